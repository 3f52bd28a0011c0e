//! A short way to an `E` for a controller that takes many requests in turn, as in `AG EFG parked`.
//!
//! A backward search would have to describe how long each set of open requests takes. But with its buttons left alone, a
//! request can only go out. So if one can always be made to go out, all can, and it is enough to find the path from the
//! states with none. That path seldom needs more than one request at a time.

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_bdd::Set;
use ctlstar_logic::{Formula, Kind, Signal};
use rustc_hash::FxHashSet;

use super::SymbolicChecker;
use super::diagrams::Variable;
use super::objective::is_of_one_step;
use super::product::{Product, Scope};
use super::steps::Steps;
use crate::sat::GateSolver;

/// The most requests that the path from the states with none may have open at once.
const MOST_OPEN_REQUESTS: usize = 2;

/// A path formula that holds if it holds from a later step, and the steps until then keep the invariant.
struct Patient {
    invariant: Formula,
    /// It also holds on a path that keeps one of these from some step on.
    waits: Vec<Formula>,
}

impl Patient {
    fn of(body: &Formula) -> Option<Self> {
        let lasting = |part: &Formula| match (part.kind(), part.children().first().map(Formula::kind)) {
            (Kind::Finally(_), Some(Kind::Globally(held))) if held.is_propositional() => Some(held.clone()),
            _ => None,
        };
        let mut rest = body.disjuncts().iter().filter(|part| lasting(part).is_none());
        let (conjuncts, None) = (rest.next().map_or(&[][..], Formula::conjuncts), rest.next()) else { return None };
        let invariant = |part: &Formula| match part.kind() {
            Kind::Globally(held) if is_of_one_step(held) => Some(held.clone()),
            _ => can_wait(part).then(|| Formula::constant(true)),
        };
        let invariant = Formula::and(conjuncts.iter().map(invariant).collect::<Option<Vec<_>>>()?);
        Some(Self { invariant, waits: body.disjuncts().iter().filter_map(lasting).collect() })
    }
}

/// Whether a formula in negation normal form holds on each path on which it holds later.
fn can_wait(formula: &Formula) -> bool {
    match formula.kind() {
        Kind::Finally(_) => true,
        Kind::Globally(body) => matches!(body.kind(), Kind::Finally(_)),
        Kind::And(parts) | Kind::Or(parts) => parts.iter().all(can_wait),
        _ => false,
    }
}

impl SymbolicChecker {
    /// The states of a scope from which the inputs that are not foreseen can bring about a formula, if this way finds them.
    /// Where some inputs are foreseen, it may leave out a state that wins only by waiting.
    pub(super) fn by_homing(&mut self, body: &Formula, scope: &Scope) -> Option<Set> {
        let round = Vec::from_iter(self.netlist.rounds().filter(|latch| scope.latches.binary_search(latch).is_ok()));
        (!round.is_empty()).then_some(())?;
        let Patient { invariant, waits } = Patient::of(body)?;
        (waits.is_empty() || invariant.as_constant().is_some() || !self.diagrams.foreseen.is_empty()).then_some(())?;
        let _span = tracing::info_span!("homing").entered();
        let product = self.product(&[], scope, None);
        let mut compilation = product.scope(&self.diagrams).into();
        let kept = self.steps_with(&invariant, &mut compilation);
        let waits: Vec<_> = waits.iter().map(|wait| self.steps_with(wait, &mut compilation)).collect();
        let (requests, resting) = self.requests(&product, kept);
        (requests.len() > MOST_OPEN_REQUESTS).then_some(())?;

        let (alive, settled) = self.alive_and_settled(&product, [kept, resting], &waits, &requests, &round)?;
        let reached = product.scope(&self.diagrams);
        let settled = Scope { states: self.diagrams.projected(&settled, &settled, &reached.latches), ..reached };
        let is_enough = |most: usize| {
            let [open, served] = [&requests, &round].map(|latches| self.with_few_on(latches, most));
            let within = self.diagrams.space.and(&open, &served);
            self.diagrams.space.implies(&settled.states, &within) && {
                let won = self.states_winning(None, body, &settled, Some(&within));
                self.diagrams.space.implies(&settled.states, &won)
            }
        };
        (1..=MOST_OPEN_REQUESTS).any(is_enough).then_some(())?;
        let start = self.start_in(&product, scope);
        Some(self.diagrams.space.simplify(&self.diagrams.projected(&alive, &start, &scope.latches), &scope.states))
    }

    /// The latches that can stay on, but cannot come on while some inputs are off, and that those are off. The invariant
    /// has no say in those inputs.
    fn requests(&mut self, product: &Product, kept: Literal) -> (Vec<u32>, Literal) {
        let netlist = &self.netlist;
        let is_output = |node: usize| netlist.output_nodes.contains(&node);
        let (mut bound, mut stack) = (FxHashSet::default(), vec![kept]);
        while let Some(root) = stack.pop() {
            for node in netlist.cone_above([root], is_output).into_iter().filter(|&node| bound.insert(node)) {
                if let Node::Leaf(Leaf::Latch(latch)) = netlist.aig.nodes()[node] {
                    stack.push(netlist.next[latch as usize]);
                }
            }
        }
        let is_free = |&node: &usize| match netlist.aig.nodes()[node] {
            Node::Leaf(Leaf::Input(number)) => {
                let signal = Signal(number);
                netlist.inputs.contains(&signal) && !self.diagrams.foreseen.contains(&signal) && !bound.contains(&node)
            }
            Node::Leaf(Leaf::Latch(_)) | Node::And(_) | Node::False => false,
        };
        let (mut solver, mut requests, mut off) =
            (GateSolver::above(netlist.output_nodes.clone()), Vec::new(), Vec::new());
        for &latch in &product.latches {
            let (now, next) = (netlist.latch(latch), netlist.next[latch as usize]);
            let buttons = netlist.cone_above([next], is_output).into_iter().filter(is_free);
            let buttons: Vec<_> = buttons.map(|node| !Literal::of_node(node)).collect();
            let mut never = |was: Literal| solver.refutes(&netlist.aig, &[&buttons[..], &[was, next]].concat());
            if !buttons.is_empty() && never(!now) && !never(now) {
                requests.push(latch);
                off.extend(buttons);
            }
        }
        (requests, self.netlist.aig.and_all(off))
    }

    /// The states in which the invariant can be kept for ever, and some of them that can be forced from each, or else a
    /// wait: those in which resting steps can put out no request, and if need be a step later, when the round is over.
    fn alive_and_settled(
        &mut self,
        product: &Product,
        [kept, resting]: [Literal; 2],
        waits: &[Literal],
        requests: &[u32],
        round: &[u32],
    ) -> Option<(Set, Set)> {
        let mut sets = self.diagrams.functions(&self.netlist, &[&[kept, resting], waits].concat());
        let (diagrams, space) = (&self.diagrams, &self.diagrams.space);
        let is_known = |signal| match diagrams.variable(signal) {
            Variable::Present(latch) => product.latches.binary_search(&latch).is_ok(),
            Variable::Next(_) | Variable::Input(_) | Variable::Output(_) => true,
        };
        sets.iter().flat_map(|set| space.support(set)).all(is_known).then_some(())?;
        let mut steps = Steps::moving_last(diagrams, product, &sets, &product.domain, None);
        let (waits, [kept, resting]) = (sets.split_off(2), [&sets[0], &sets[1]]);

        let mut alive = product.domain.clone();
        loop {
            let onward = steps.entering(kept, &alive);
            let staying = space.and(&alive, &steps.forcing(&onward));
            if std::mem::replace(&mut alive, staying) == alive {
                break;
            }
        }
        let resting = space.and(kept, resting);
        let goes_out = requests.iter().fold(space.constant(false), |any, &latch| {
            space.or(&any, &space.cube([(diagrams.present(latch), true), (diagrams.next(latch), false)]))
        });
        let (mut good, mut busy) = (steps.entering(&space.and(&resting, &goes_out), &alive), space.constant(false));
        let waits: Vec<_> = waits.iter().map(|wait| space.and(&resting, wait)).collect();
        loop {
            let before = busy.clone();
            busy = space.and(&alive, &steps.forcing(&good));
            for wait in waits.iter().filter(|_| busy == before).collect::<Vec<_>>() {
                let mut waiting = alive.clone();
                loop {
                    let onward = space.or(&good, &steps.entering(wait, &waiting));
                    let staying = space.and(&waiting, &steps.forcing(&onward));
                    if std::mem::replace(&mut waiting, staying) == waiting {
                        good = onward;
                        break;
                    }
                }
                busy = space.or(&busy, &waiting);
            }
            if busy == before {
                let settled = space.and_not(&alive, &busy);
                let fresh = space.and(&settled, &diagrams.state(round, |_| false));
                let onward = steps.entering(kept, &fresh);
                let rest = space.and_not(&settled, &steps.forcing(&onward));
                return Some((alive, space.or(&fresh, &rest)));
            }
            good = space.or(&good, &steps.entering(&resting, &busy));
        }
    }

    /// The states in which at most so many of the latches are on.
    fn with_few_on(&self, latches: &[u32], most: usize) -> Set {
        let space = &self.diagrams.space;
        let mut at_most = vec![space.constant(true); most + 1];
        for &latch in latches {
            let is_open = space.literal(self.diagrams.present(latch), true);
            let fewer = std::iter::once(space.constant(false)).chain(at_most.clone());
            at_most = at_most.iter().zip(fewer).map(|(same, fewer)| space.ite(&is_open, &fewer, same)).collect();
        }
        at_most.swap_remove(most)
    }
}
