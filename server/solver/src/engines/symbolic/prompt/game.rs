//! The steps that the system may take, and the states from which it can force some of them.

use ctlstar_bdd::{Set, Space};
use ctlstar_logic::{Formula, MachineKind, Problem, Role};

use super::terms::Terms;
use crate::engines::symbolic::arena::Arena;

/// A *position* is what the system knows when it moves: a state and, for a Mealy machine, the inputs.
pub(super) struct Game {
    pub arena: Arena,
    pub inputs: Set,
    pub outputs: Set,
    pub is_mealy: bool,
    /// What the outputs keep to in every state. That is mostly their types.
    pub always: Set,
    /// The steps that break no guarantee.
    pub harmless: Set,
    /// The steps after which only `always` matters.
    pub releasing: Set,
    /// The positions of a Mealy machine in which an assumption is broken whatever it does, and it has a releasing step.
    pub excused: Set,
    /// That the inputs are within their types.
    in_type: Set,
    /// Whether inputs within their types can release the system.
    pub can_be_released: bool,
}

/// What still keeps the system from winning the step: for a Mealy machine the positions without a good move, and for a
/// Moore machine the steps that are not good.
#[derive(Clone, PartialEq)]
pub(super) struct Open(Set);

impl Game {
    pub fn new(arena: Arena, problem: &Problem, terms: &Terms) -> Self {
        let (space, signals) = (&arena.space, &problem.signals);
        let [inputs, outputs] = [space.signal_set(signals.inputs()), space.signal_set(signals.outputs())];
        let (mut always, mut harmless, mut kept_always) = (space.constant(true), space.constant(true), Vec::new());
        for &goal in &terms.harmful {
            let monitor = &arena.monitors[goal];
            harmless = space.and_not(&harmless, monitor);
            if space.support(monitor).into_iter().all(|own| signals.is_output(own)) && !space.implies(&always, monitor)
            {
                always = space.and_not(&always, monitor);
                kept_always.push(goal);
            }
        }
        // Whether a goal may count as reached after this step: if the system does its best in it, and as the step is.
        let (letters, mut reached) = (space.and(&inputs, &outputs), vec![None; terms.goals.len()]);
        for goal in terms.release.signals().into_iter().map(|own| own.index()) {
            let monitor = &arena.monitors[goal];
            reached[goal] = Some(if kept_always.contains(&goal) {
                [space.constant(false), space.constant(false)]
            } else if terms.harmful.contains(&goal) {
                let later = arena.entering(&arena.leading_to(monitor, &letters));
                [later.clone(), space.or(&later, monitor)]
            } else {
                [monitor.clone(), monitor.clone()]
            });
        }
        let [broken, releasing] = [0, 1].map(|case| {
            let literal = |own: &Formula| match own.as_literal() {
                Some((goal, value)) => {
                    let steps = &reached[goal.index()].as_ref().expect("the release reads it")[case];
                    if value { steps.clone() } else { space.not(steps) }
                }
                None => space.constant(own.as_constant() == Some(true)),
            };
            let cube = |own: &Formula| {
                own.conjuncts().iter().fold(space.constant(true), |all, own| space.and(&all, &literal(own)))
            };
            terms.release.disjuncts().iter().fold(space.constant(false), |any, own| space.or(&any, &cube(own)))
        });
        let avoidable = space.and_exists(&always, &space.not(&broken), &outputs);
        let is_mealy = problem.kind == MachineKind::Mealy;
        let excused = match is_mealy {
            true => space.and_not(&space.and_exists(&always, &releasing, &outputs), &avoidable),
            false => space.constant(false),
        };
        let in_type = space.make(|bdds| bdds.of_formula(&signals.in_type(Role::Input)));
        let can_be_released = space.intersects(&in_type, &releasing);
        Self { arena, inputs, outputs, is_mealy, always, harmless, releasing, excused, in_type, can_be_released }
    }

    pub fn space(&self) -> &Space {
        &self.arena.space
    }

    /// The inputs within their types, unless others leave some guarantee in force.
    pub fn heeded_inputs(&self) -> Set {
        let space = self.space();
        let is_spare_free = space.implies(&space.and_not(&self.always, &self.in_type), &self.releasing);
        if is_spare_free { self.in_type.clone() } else { space.constant(true) }
    }

    /// While only a release is good.
    pub fn all_open(&self) -> Open {
        Open(self.space().not(if self.is_mealy { &self.excused } else { &self.releasing }))
    }

    /// Once the steps that are in both sets are good too. One of the sets must be within `harmless`.
    pub fn closed(&self, Open(open): &Open, steps: &Set, more: &Set) -> Open {
        let space = self.space();
        let good = if self.is_mealy { space.and_exists(steps, more, &self.outputs) } else { space.and(steps, more) };
        Open(space.and_not(open, &good))
    }

    /// The states from which the system can force a good step.
    pub fn won(&self, Open(open): &Open) -> Set {
        let space = self.space();
        let forced = space.not(&space.exists(open, &self.inputs));
        if self.is_mealy { forced } else { space.and_exists(&self.always, &forced, &self.outputs) }
    }

    /// The moves that make some steps, which have left this much open. A Moore machine's may also make earlier good ones.
    pub fn moves(&self, steps: &Set, Open(open): &Open) -> Set {
        let space = self.space();
        if self.is_mealy { steps.clone() } else { space.not(&space.exists(open, &self.inputs)) }
    }

    /// The moves that are sure to make one of the steps. A Moore machine need not mind inputs that release it.
    pub fn sure_of(&self, steps: &Set) -> Set {
        let space = self.space();
        if self.is_mealy { steps.clone() } else { space.forall(&space.or(steps, &self.releasing), &self.inputs) }
    }
}
