//! The moves of a GR(1) game.
//!
//! A *state* is the latches, the held outputs, and what the rules read of the step before. In a *position* the environment
//! has added the inputs, and in a *step* the system its outputs too. A step *releases* the system if it breaks a rule of
//! the environment or leaves that no move. It must still keep the rules that reach over from the step before.

use ctlstar_bdd::{Clusters, Set, Sifting, Space, Substitution};
use ctlstar_logic::Signal;
use ctlstar_machine::HeldOutput;

use super::form::Form;
use super::held::held_outputs;
use super::rules::{Diagrams, Rules};
use crate::{IndexMap, IndexSet};

pub(super) struct Game {
    pub space: Space,
    pub environment: Rules,
    pub system: Rules,
    pub held: Vec<HeldOutput>,
    /// The outputs that are not held, and the same for a quantifier.
    pub chosen: Vec<Signal>,
    pub outputs: Set,
    pub releasing: Set,
    /// The first positions that the environment's initial condition allows, and the steps from there that the system's does.
    pub first_positions: Set,
    pub first_steps: Set,
    /// Outside these states, the moves and the steps that enter some states are arbitrary.
    reachable: Set,
    signal_count: u32,
    inputs: Vec<Signal>,
    /// The next value of each variable of the state, and what puts that in its place.
    next: IndexMap<Signal, Set>,
    step: Substitution,
    /// The system's moves, which quantify the outputs.
    answers: Clusters,
    /// The environment's moves after which the system cannot be released, which quantify the inputs.
    challenges: Clusters,
}

impl Game {
    /// There is none if a player has no values of its types, since the formula then means something else.
    pub fn new(form: &Form) -> Option<Self> {
        let _span = tracing::info_span!("rules").entered();
        let (signals, diagrams) = (&form.problem.signals, Diagrams::new(form));
        let space = &diagrams.space;
        let [assumed, guaranteed] = [&diagrams.environment, &diagrams.system].map(|rules| {
            let types = space.and_each(&space.constant(true), &rules.types);
            (!types.is_empty()).then(|| space.and_each(&types, rules.initial.iter().rev()))
        });
        let first_latches = space.cube(signals.latches().map(|(own, latch)| (own, latch.first)));
        let (assumed, guaranteed) = (assumed?, space.and(&guaranteed?, &first_latches));
        let held = held_outputs(&diagrams, signals, &guaranteed);
        let start = space.and(&first_latches, &space.cube(held.iter().map(|own| (own.output, own.first))));
        let first_positions = space.and(&start, &assumed);
        let first_steps = space.and(&first_positions, &guaranteed);

        let Diagrams { space, mut environment, mut system, mut next } = diagrams;
        next.extend(held.iter().map(|own| (own.output, own.next.clone())));
        let step = space.substitution(next.clone());
        let inputs = Vec::from_iter(signals.inputs());
        let chosen = Vec::from_iter(signals.outputs().filter(|output| !next.contains_key(output)));
        environment.join(&space, &next, &step, &inputs);
        system.join(&space, &next, &step, &chosen);
        let moves = Clusters::scheduled(&space, environment.across.clone(), &inputs);
        let leaves_move = space.substitute(&moves.and_exists(&space, space.constant(true)), &step);
        let releasing = space.not(&space.and_each(&leaves_move, &environment.within));
        let released =
            Clusters::scheduled(&space, system.across.clone(), &chosen).and_exists(&space, releasing.clone());
        let answers = Clusters::scheduled(&space, system.across.iter().chain(&system.within).cloned(), &chosen);
        let challenges = Clusters::scheduled(&space, moves.parts().chain([space.not(&released)]), &inputs);
        space.set_sifting(Sifting::Tolerant);
        tracing::info!(held_outputs = held.len());
        Some(Self {
            outputs: space.signal_set(chosen.iter().copied()),
            reachable: space.constant(true),
            space,
            signal_count: signals.len() as u32,
            inputs,
            next,
            environment,
            system,
            held,
            chosen,
            releasing,
            first_positions,
            first_steps,
            step,
            answers,
            challenges,
        })
    }

    /// The states that a play can be in while the system keeps its rules and cannot be released.
    pub fn reachable_states(&self) -> Set {
        let _span = tracing::info_span!("reachable states").entered();
        let (space, count) = (&self.space, self.signal_count);
        let last_values = Vec::from_iter((count..2 * count).map(Signal));
        let moves = Clusters::scheduled(space, self.answers.parts().chain(self.challenges.parts()), &last_values);
        // A step becomes the last values, of which the latches are a function. Those that no rule reads then go.
        let to_last = space.renaming((0..count).map(Signal).zip(last_values.iter().copied()));
        let latches = self.next.iter().filter(|(own, _)| own.0 < count);
        let ties = latches.map(|(&own, next)| space.iff(&space.literal(own, true), &space.substitute(next, &to_last)));
        let read = IndexSet::from_iter(moves.parts().flat_map(|part| space.support(&part)));
        let unread = Vec::from_iter(last_values.iter().copied().filter(|own| !read.contains(own)));
        let ties = Clusters::scheduled(space, ties, &unread);
        let after = |steps: &Set| ties.and_exists(space, space.substitute(steps, &to_last));

        let (mut reached, mut steps) = (space.constant(false), space.and_each(&self.first_steps, &self.system.within));
        loop {
            let new = space.and_not(&after(&steps), &reached);
            if new.is_empty() {
                return reached;
            }
            steps = moves.and_exists(space, space.simplify(&new, &space.not(&reached)));
            reached = space.or(&reached, &new);
        }
    }

    /// Lets all sets and rules be arbitrary outside the [`Self::reachable_states`], where that makes them smaller.
    pub fn confine(&mut self, reachable: Set) {
        let space = &self.space;
        let simplified = |rule: Set| space.simplify(&rule, &reachable);
        self.answers = Clusters::scheduled(space, self.answers.parts().map(simplified), &self.chosen);
        self.challenges = Clusters::scheduled(space, self.challenges.parts().map(simplified), &self.inputs);
        self.system.across = self.system.across.iter().cloned().map(simplified).collect();
        self.reachable = reachable;
    }

    /// The steps that lead to these states.
    pub fn entering(&self, states: &Set) -> Set {
        self.space.substitute(&self.space.simplify(states, &self.reachable), &self.step)
    }

    /// The `open` positions in which the system's rules allow it none of the steps.
    pub fn still_open(&self, open: &Set, steps: Set) -> Set {
        self.space.and_not(open, &self.answers.and_exists(&self.space, steps))
    }

    /// Those of the states from which the environment has no move to an open position.
    pub fn closed(&self, states: &Set, open: &Set) -> Set {
        self.space.and_not(states, &self.challenges.and_exists(&self.space, open.clone()))
    }

    /// The first steps that release the system, or keep its rules and are among `staying`.
    pub fn first_moves(&self, staying: &Set) -> Set {
        let space = &self.space;
        let keeping = space.and(&space.and_each(&self.first_steps, &self.system.within), staying);
        space.or(&space.and(&self.first_steps, &self.releasing), &keeping)
    }
}

impl Rules {
    /// Joins the transitions and the next step's types in clusters. One that reads only the next state is settled by the
    /// step that leads there.
    fn join(&mut self, space: &Space, next: &IndexMap<Signal, Set>, step: &Substitution, own: &[Signal]) {
        let (settled, across): (Vec<_>, Vec<_>) = (self.across.drain(..).chain(self.types.drain(..)))
            .partition(|rule| space.support(rule).iter().all(|signal| next.contains_key(signal)));
        let within = self.within.drain(..).chain(settled.into_iter().map(|rule| space.substitute(&rule, step)));
        (self.within, self.across) = (Clusters::joined(space, within, own), Clusters::joined(space, across, own));
        self.initial.clear();
    }
}
