//! The system's side of a play against a controller for the dual of [`ctlstar_solver::weakening`].
//!
//! Every `E` and coalition of the conflict is owed in every step, or all only in the first.
//! Before each step the system names the inputs that it hopes for, and
//! whenever the environment challenges an `E`, following those hopes must satisfy it.

use ctlstar_logic::{Kind, MachineKind, Role, Signal, Valuation};
use ctlstar_machine::{Controller, StateId, Step};

use super::duel::ask_for_outputs;
use super::moves::Question;
use crate::offers::places;
use crate::stepper::Stepper;
use crate::subject::{ItemIndex, Subject};

/// A step in progress.
#[derive(Clone, Default)]
pub(super) struct Round {
    state: u32,
    /// The steps of the game so far.
    steps: u32,
    /// A Mealy machine hopes a step early, so its last outputs wait here for the next hope.
    held: Valuation,
    hope: Option<Valuation>,
    pub is_challenged: bool,
}

impl Round {
    pub fn state(&self) -> StateId {
        StateId(self.state)
    }
}

pub(super) struct Challenger<'a> {
    stepper: Stepper<'a>,
    kind: MachineKind,
    claims: Valuation,
    /// The claims are made in so many steps of the game.
    claiming_steps: u32,
    /// The inputs whose hopes count, if there is a coalition.
    members: Option<Vec<Signal>>,
    /// Each input that matters, and the helper that holds the hope for it.
    hopes: Vec<(Signal, Signal)>,
    challenges: Vec<Signal>,
}

impl<'a> Challenger<'a> {
    pub fn new(controller: &'a Controller, subject: &Subject, conflict: &[ItemIndex]) -> Self {
        let (declared, kind, meaning) =
            (&subject.specification.signals, subject.specification.kind, subject.meaning(conflict).nnf());
        let is_owed_at_start = places(&meaning).iter().all(|(_, place)| place.is_start());
        // A Moore machine's first claims come after the opening step, and a Mealy machine's in it.
        let claiming_steps = if is_owed_at_start { 1 + u32::from(kind == MachineKind::Moore) } else { u32::MAX };
        let game = controller.signals();
        let is_helper = |helper: &Signal| declared.get(*helper).is_none();
        let hopes = ctlstar_solver::weakening_hopes(&subject.problem(conflict));
        let parts = meaning.subformulas();
        let is_steered = |&input: &Signal| {
            parts.iter().any(|part| {
                matches!(part.operator(), Some(Kind::Exists(_)))
                    || part.as_coalition().is_some_and(|(own, _)| own.has(input))
            })
        };
        // In the dual problem, the system's helpers are inputs.
        let is_claim = |&helper: &Signal| hopes.iter().all(|&(_, hope)| hope != helper);
        Self {
            stepper: Stepper::new(controller),
            kind,
            claims: game.inputs().filter(is_helper).filter(is_claim).collect(),
            claiming_steps,
            members: meaning.has_coalition().then(|| declared.inputs().filter(is_steered).collect()),
            hopes,
            challenges: game.outputs().filter(is_helper).collect(),
        }
    }

    /// The game has a step before the first, which a Mealy machine's first hope is made in.
    pub fn start(&mut self) -> Round {
        match self.kind {
            MachineKind::Moore => self.feed(&Round::default(), &Valuation::default(), &Valuation::default()).1,
            MachineKind::Mealy => Round::default(),
        }
    }

    fn feed(&mut self, round: &Round, outputs: &Valuation, hope: &Valuation) -> (Valuation, Round) {
        let hopes = self.hopes.iter().filter(|(input, _)| hope.get(*input)).map(|&(_, helper)| helper).collect();
        let claims = if round.steps < self.claiming_steps { &self.claims } else { &Valuation::default() };
        let (values, target) = self.stepper.step(round.state(), &outputs.union(claims).union(&hopes));
        let steps = round.steps.saturating_add(1);
        let is_claimed = steps.saturating_add(u32::from(self.kind == MachineKind::Moore)) <= self.claiming_steps;
        let is_challenged = is_claimed && self.challenges.iter().any(|&challenge| values.get(challenge));
        (values, Round { state: target.0, steps, is_challenged, ..Round::default() })
    }

    pub fn question(&self, round: &Round) -> Question {
        match (&round.hope, &self.members) {
            (None, Some(members)) => {
                Question::Members("Which inputs would the coalition set, if it took over?".into(), members.clone())
            }
            (None, None) => {
                Question::Signals("Which inputs do you hope for, on the path that you promise?".into(), Role::Input)
            }
            (Some(_), _) => ask_for_outputs(),
        }
    }

    /// The round after an answer to [`Self::question`], and the step if that finishes one.
    pub fn advance(&mut self, round: &Round, answer: Valuation) -> (Round, Option<Step>) {
        let finished = |values| Some(Step { state: round.state(), values });
        match (&round.hope, self.kind) {
            (None, MachineKind::Moore) => (Round { hope: Some(answer), ..round.clone() }, None),
            (None, MachineKind::Mealy) => {
                let (_, next) = self.feed(round, &round.held, &answer);
                (Round { hope: Some(answer), ..next }, None)
            }
            (Some(hope), MachineKind::Moore) => {
                let (values, next) = self.feed(round, &answer, hope);
                (next, finished(values))
            }
            (Some(_), MachineKind::Mealy) => {
                let values = self.stepper.step(round.state(), &answer).0;
                (Round { state: round.state, steps: round.steps, held: answer, ..Round::default() }, finished(values))
            }
        }
    }

    /// The values so far, and whose they are.
    pub fn shown(&self, round: &Round) -> (Valuation, Vec<Role>) {
        match (&round.hope, self.kind) {
            (Some(_), MachineKind::Mealy) => (self.stepper.outputs(round.state()), vec![Role::Input]),
            (None, _) | (_, MachineKind::Moore) => Default::default(),
        }
    }
}
