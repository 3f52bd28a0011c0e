//! A path formula as deterministic latches of the netlist, and a condition on the colours that recur.

use ctlstar_aig::Literal;
use ctlstar_logic::{Formula, Kind, Signal};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::SymbolicChecker;
use super::paths::Compilation;
use crate::check::parity::ParityAutomaton;
use crate::circuit::diagram_gates;

#[derive(Default)]
pub(super) struct Objective {
    /// They are false where a path starts.
    pub latches: Vec<u32>,
    /// The steps that have each colour.
    pub colours: IndexSet<Literal, FxBuildHasher>,
}

impl Objective {
    /// That the steps recur, as the signal with the number of their colour.
    fn recur(&mut self, steps: Literal) -> Formula {
        let colour = || Formula::atom(Signal(self.colours.insert_full(steps).0 as u32));
        steps.as_constant().map_or_else(colour, Formula::constant)
    }
}

/// Whether the node that a step leaves, and that step, settle a formula.
pub(super) fn is_of_one_step(formula: &Formula) -> bool {
    let without_quantifiers = formula.substitute(|part| part.kind().is_quantifier().then(|| Formula::atom(Signal(0))));
    !without_quantifiers.has_temporal()
}

fn is_bounded(formula: &Formula) -> bool {
    is_of_one_step(formula) || formula.look_ahead().is_some() && !formula.has_quantifier()
}

impl SymbolicChecker {
    /// The condition on the colours under which a path satisfies a formula in negation normal form. Each operand of
    /// its Boolean operators gets an automaton of its own, since one for them all could be as large as their product.
    pub(super) fn acceptance(
        &mut self,
        formula: &Formula,
        objective: &mut Objective,
        compilation: &mut Compilation,
    ) -> Formula {
        formula.substitute(|part| {
            let operand = part.children().first();
            Some(match (part.kind(), operand.map(Formula::kind)) {
                (Kind::And(_) | Kind::Or(_), _) if part.look_ahead().is_none() => return None,
                (Kind::Globally(_), Some(Kind::Finally(often))) if is_bounded(often) => {
                    objective.recur(self.steps_after(often, compilation))
                }
                (Kind::Finally(_), Some(Kind::Globally(lasting))) if is_bounded(lasting) => {
                    !objective.recur(!self.steps_after(lasting, compilation))
                }
                (Kind::Globally(body), _) if body.conjuncts().len() > 1 && !is_of_one_step(body) => {
                    let parts = body.conjuncts().iter().map(|part| part.clone().globally());
                    self.acceptance(&Formula::and(parts), objective, compilation)
                }
                _ => self.by_automaton(part, objective, compilation),
            })
        })
    }

    pub(super) fn steps_with(&mut self, formula: &Formula, compilation: &mut Compilation) -> Literal {
        let compiled = self.compile(formula, compilation);
        self.paths.as_now(compiled).expect("one step settles it")
    }

    /// The steps that show a bounded formula to have held. The first few are arbitrary, which no recurrence minds.
    fn steps_after(&mut self, formula: &Formula, compilation: &mut Compilation) -> Literal {
        let compiled = self.compile(formula, compilation);
        self.paths.in_hindsight(&mut self.netlist, compiled)
    }

    fn by_automaton(&mut self, formula: &Formula, objective: &mut Objective, compilation: &mut Compilation) -> Formula {
        let mut letters = IndexSet::<Literal, FxBuildHasher>::default();
        let shape = formula.substitute(|part| {
            let steps = is_of_one_step(part).then(|| self.steps_with(part, compilation))?;
            let mut letter = || Signal(letters.insert_full(Literal::of_node(steps.node())).0 as u32);
            Some(steps.as_constant().map_or_else(|| Formula::literal(letter(), !steps.is_negated()), Formula::constant))
        });
        let ParityAutomaton { bdds, states, edges } = ParityAutomaton::new(&shape, letters.len() as u32);

        let netlist = &mut self.netlist;
        let bits: Vec<_> = (0..states.next_power_of_two().ilog2()).map(|_| netlist.fresh_latch()).collect();
        let (aig, mut done) = (&mut netlist.aig, FxHashMap::default());
        let taken = edges.iter().map(|edge| {
            let guard = diagram_gates(aig, &bdds, edge.guard, &mut done, &mut |_, letter| letters[letter.index()]);
            let here = bits.iter().enumerate().map(|(place, (_, bit))| bit.negated_if(edge.source >> place & 1 == 0));
            let here = aig.and_all(here);
            aig.and(here, guard)
        });
        let taken: Vec<_> = edges.iter().zip(taken).collect();
        for (place, &(latch, _)) in bits.iter().enumerate() {
            let raising = taken.iter().filter(|(edge, _)| edge.target >> place & 1 == 1);
            netlist.next[latch as usize] = aig.or_all(raising.map(|&(_, steps)| steps));
            objective.latches.push(latch);
        }
        let ranks = || edges.iter().map(|edge| edge.rank);
        let (lowest, highest) = (ranks().min().unwrap_or(0), ranks().max().unwrap_or(0));
        (lowest + 1..=highest).fold(Formula::constant(lowest % 2 == 1), |below, rank| {
            let steps = aig.or_all(taken.iter().filter(|(edge, _)| edge.rank == rank).map(|&(_, steps)| steps));
            let recurs = objective.recur(steps);
            if rank % 2 == 1 { Formula::or([recurs, below]) } else { Formula::and([!recurs, below]) }
        })
    }
}
