//! The states from which a coalition can force a path formula: a game on the netlist and the formula's `objective`.
//!
//! It is solved by one fixpoint for each node of the condition's Zielonka tree (Hausmann, Lehaut and Piterman,
//! "Symbolic solution of Emerson-Lei games for reactive synthesis", 2024).

use std::rc::Rc;

use ctlstar_aig::Literal;
use ctlstar_bdd::{Bdd, Bdds, Set};
use ctlstar_logic::{Coalition, Formula, Signal, Signals, Valuation, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::SymbolicChecker;
use super::diagrams::Variable;
use super::monitor::Monitor;
use super::objective::Objective;
use super::paths::Compilation;
use super::product::{Key, Scope};
use super::steps::{Moves, Steps};

impl SymbolicChecker {
    /// The states of a scope in which `<<coalition>> body` holds. Elsewhere it is arbitrary.
    pub(super) fn states_forcing(&mut self, coalition: &Coalition, body: &Formula, scope: &Scope) -> Set {
        let is_opponent = |input: &Signal| !coalition.has(*input) && !self.diagrams.foreseen.contains(input);
        let moves_last = !self.diagrams.foreseen.is_empty() && !self.netlist.inputs.iter().any(is_opponent);
        let homing = moves_last.then(|| self.by_homing(body, scope)).flatten();
        homing.unwrap_or_else(|| self.states_winning((!moves_last).then_some(coalition), body, scope, None))
    }

    /// As [`Self::states_forcing`]. Without a coalition, it is that of all inputs that are not foreseen, and a play that
    /// leaves the states `within` is lost.
    pub(super) fn states_winning(
        &mut self,
        coalition: Option<&Coalition>,
        body: &Formula,
        scope: &Scope,
        within: Option<&Set>,
    ) -> Set {
        let _span = tracing::info_span!("coalition game").entered();
        let product = self.product(&[], scope, None);
        let reached = product.scope(&self.diagrams);
        let (mut objective, domain) = (Objective::default(), reached.states.clone());
        let condition = self.acceptance(body, &mut objective, &mut reached.clone().into());

        let own = objective.latches.iter().map(|&latch| self.netlist.latch(latch));
        let read = reached.latches.iter().map(|&latch| self.netlist.latch(latch));
        let roots: Vec<_> = read.chain(own).chain(objective.colours.iter().copied()).collect();
        self.diagrams.declare(&self.netlist, &roots);
        let latches = self.netlist.latch_cone(roots);
        let colours = Vec::from_iter(objective.colours);
        let (colours, steps) = match coalition {
            Some(coalition) => {
                let colours = self.over_inputs_and_latches(&colours, &domain);
                let moves = self.moving_first(coalition, &latches, &colours, &domain);
                (colours, Steps { diagrams: &self.diagrams, played: domain.clone(), domain, moves })
            }
            None => {
                let colours = self.diagrams.functions(&self.netlist, &colours);
                let whole = self.build(Key::NONE, Monitor::default(), &latches, Some(&product));
                let steps = Steps::moving_last(&self.diagrams, &whole, &colours, &domain, within);
                (colours, steps)
            }
        };
        let (diagrams, space) = (steps.diagrams, &steps.diagrams.space);
        let mut conditions = Bdds::new();
        let condition = conditions.of_formula(&condition);
        let all_colours = (0..colours.len() as u32).map(Signal).collect();
        let mut game = Game { steps, colours, conditions, condition, children: FxHashMap::default() };
        let won = game.won(&all_colours, &space.constant(true), &space.constant(false));

        let start = space.and(&scope.states, &diagrams.state(&objective.latches, |_| false));
        space.simplify(&diagrams.projected(&won, &start, &scope.latches), &scope.states)
    }

    fn moving_first(&mut self, coalition: &Coalition, latches: &[u32], colours: &[Set], domain: &Set) -> Moves {
        let next = Vec::from_iter(latches.iter().map(|&latch| self.netlist.next[latch as usize]));
        let next = self.over_inputs_and_latches(&next, domain);
        let (diagrams, space) = (&self.diagrams, &self.diagrams.space);
        let read: FxHashSet<_> = next.iter().chain(colours).flat_map(|function| space.support(function)).collect();
        let [own, others] = [true, false].map(|is_own| {
            let fits = |&signal: &Signal| diagrams.input(signal).is_some_and(|input| coalition.has(input) == is_own);
            space.signal_set(read.iter().copied().filter(fits))
        });
        Moves::First {
            own,
            others,
            step: space.substitution(latches.iter().map(|&own| diagrams.present(own)).zip(next)),
        }
    }

    /// With each output's function in the place of its variable. Outside the domain they are arbitrary.
    fn over_inputs_and_latches(&mut self, roots: &[Literal], domain: &Set) -> Vec<Set> {
        let mut functions = self.diagrams.functions(&self.netlist, roots);
        let (diagrams, space) = (&self.diagrams, &self.diagrams.space);
        let node = |signal| if let Variable::Output(node) = diagrams.variable(signal) { Some(node) } else { None };
        // A gate comes after all that it reads, so a definition's own output is its last.
        let inlined = diagrams.definitions(&functions, &mut FxHashSet::default()).into_iter().map(|definition| {
            let output = space.support(&definition).into_iter().max_by_key(|&signal| node(signal));
            let output = output.expect("a definition reads its output");
            (output, space.cofactor(&definition, output, true))
        });
        let inlining = space.substitution(inlined);
        for function in &mut functions {
            while space.support(function).into_iter().any(|signal| node(signal).is_some()) {
                *function = space.substitute(function, &inlining);
            }
            *function = space.simplify(function, domain);
        }
        functions
    }

    /// A formula without temporal operators that agrees with a state formula at every reachable node. The circuit must
    /// have no latch of its own, and `signals` are the checker's.
    pub fn condition(&mut self, formula: &Formula, signals: &Signals) -> Formula {
        let mut names = FxHashMap::default();
        for signal in signals.all().filter(|&signal| !signals.is_output(signal)) {
            let literal = self.netlist.signal(signal);
            names.insert(literal.node(), Formula::literal(signal, !literal.is_negated()));
        }
        self.either_way(|checker| {
            let roots = checker.netlist.signals_of(formula);
            let start = checker.scope_at(&checker.start(), &roots);
            let reached = checker.product(&[], &start, None).scope(&checker.diagrams);
            let label = checker.steps_with(&formula.nnf(), &mut Compilation::from(reached));
            let states = checker.diagrams.function(&checker.netlist, label);
            let latches = checker.diagrams.latches_of(&states).expect("it is a state formula");
            let name =
                |&latch: &u32| (checker.diagrams.present(latch), names[&checker.netlist.latch(latch).node()].clone());
            let names = latches.iter().map(name).collect();
            checker.diagrams.space.with(|bdds| decisions(bdds, states.bdd(), &names, &mut FxHashMap::default()))
        })
    }
}

fn decisions(
    bdds: &Bdds,
    function: Bdd,
    names: &FxHashMap<Signal, Formula>,
    done: &mut FxHashMap<Bdd, Formula>,
) -> Formula {
    let Some(branch) = bdds.branch(function) else { return Formula::constant(function == Bdd::TRUE) };
    if !done.contains_key(&function) {
        let [high, low] = [branch.high, branch.low].map(|side| deeper(|| decisions(bdds, side, names, done)));
        done.insert(function, names[&branch.signal].clone().ite(high, low));
    }
    done[&function].clone()
}

/// The coalition wins a play if the colours that recur meet the condition.
struct Game<'a> {
    steps: Steps<'a>,
    colours: Vec<Set>,
    conditions: Bdds,
    condition: Bdd,
    children: FxHashMap<Valuation, Rc<[Valuation]>>,
}

impl Game<'_> {
    /// The states from which the coalition can keep to the steps `inside`, which have only these colours, and win there
    /// or take one of the `exits`.
    fn won(&mut self, colours: &Valuation, inside: &Set, exits: &Set) -> Set {
        let (space, is_accepted) = (&self.steps.diagrams.space, self.conditions.eval(self.condition, colours));
        let children = self.children(colours);
        let narrowed = |child: &Valuation| {
            let dropped = colours.iter().filter(|&colour| !child.get(colour));
            dropped.fold(inside.clone(), |steps, colour| space.and_not(&steps, &self.colours[colour.index()]))
        };
        let narrower: Vec<_> = children.iter().map(narrowed).collect();
        let [mut won, last] = [is_accepted, !is_accepted]
            .map(|is_all| if is_all { self.steps.played.clone() } else { space.constant(false) });
        loop {
            let before = won.clone();
            if children.is_empty() {
                let steps = space.or(exits, &self.steps.entering(inside, &won));
                won = self.steps.forcing(&steps);
            }
            // Each child starts from what the one before has found, so one round often does the work of many.
            for (child, inner) in children.iter().zip(&narrower) {
                let exits = space.or(exits, &self.steps.entering(&space.and_not(inside, inner), &won));
                let below = deeper(|| self.won(child, inner, &exits));
                won = if is_accepted { space.and(&won, &below) } else { space.or(&won, &below) };
                if won == last {
                    return won;
                }
            }
            if won == before {
                return won;
            }
        }
    }

    /// The largest subsets of some colours that the other player wins with.
    fn children(&mut self, colours: &Valuation) -> Rc<[Valuation]> {
        if let Some(known) = self.children.get(colours) {
            return known.clone();
        }
        let bdds = &mut self.conditions;
        let all = || (0..self.colours.len() as u32).map(Signal);
        let within =
            |bdds: &mut Bdds, set: &Valuation| bdds.cube(all().filter(|&own| !set.get(own)).map(|own| (own, false)));
        let other = if bdds.eval(self.condition, colours) { !self.condition } else { self.condition };
        let subsets = within(bdds, colours);
        let (mut left, mut children) = (bdds.and(other, subsets), Vec::new());
        while left != Bdd::FALSE {
            let (mut larger, mut child) = (left, Valuation::default());
            for colour in colours.iter() {
                let present = bdds.var(colour);
                if bdds.intersects(larger, present) {
                    larger = bdds.and(larger, present);
                    child.set(colour, true);
                }
            }
            let covered = within(bdds, &child);
            left = bdds.and_not(left, covered);
            children.push(child);
        }
        self.children.entry(colours.clone()).or_insert(children.into()).clone()
    }
}
