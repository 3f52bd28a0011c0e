//! The system's side of a play against a counter-strategy, one question at a time.

mod promises;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, MachineKind, Role, Signals, Valuation};
use ctlstar_machine::{StateId, Step};
use ctlstar_solver::{CounterStrategy, Opening, PositionId, SystemMove};

use super::moves::{Choice, Question};
use crate::subject::{ItemIndex, Subject};

/// What the system is asked next, in the order of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    MooreOutputs,
    /// Claims are made from the outermost, which is the last, to the innermost. This many are left.
    Claims(usize),
    Directions,
    MealyOutputs,
    Target,
    Lost,
}

/// A step in progress.
#[derive(Clone, Debug)]
pub(super) struct Turn {
    position: PositionId,
    phase: Phase,
    system: SystemMove,
    /// The outputs of a Mealy machine.
    outputs: Valuation,
    /// The strategy may take them for outputs, which are set for the user.
    latches: Valuation,
    /// The claims that were made for the user, since the play would be lost without them.
    forced: Vec<usize>,
}

impl Turn {
    fn at(position: PositionId, kind: MachineKind, claims: usize, latches: Valuation) -> Self {
        let phase = if kind == MachineKind::Moore { Phase::MooreOutputs } else { Phase::Claims(claims) };
        Self {
            position,
            phase,
            system: SystemMove { values: latches.clone(), directions: Vec::new() },
            outputs: Valuation::default(),
            latches,
            forced: Vec::new(),
        }
    }

    pub fn state(&self) -> StateId {
        StateId(self.position.0)
    }
}

pub(super) fn ask_for_outputs() -> Question {
    Question::Signals("Which outputs do you set?".into(), Role::Output)
}

pub(super) struct Duel<'a> {
    subject: &'a Subject,
    strategy: &'a CounterStrategy,
    /// With the latches.
    signals: &'a Signals,
    conflict: &'a [ItemIndex],
    /// For each item of the conflict, its quantified subformulas as the strategy knows them.
    lowered: Vec<Vec<Formula>>,
    bdds: Bdds,
}

impl<'a> Duel<'a> {
    pub fn new(
        subject: &'a Subject,
        strategy: &'a CounterStrategy,
        signals: &'a Signals,
        conflict: &'a [ItemIndex],
    ) -> Self {
        let explicit = subject.restricted(conflict).explicit();
        let quantified = |item| {
            let meaning = Formula::and([explicit.path_part(item), explicit.root_part(item)]);
            meaning.subformulas().into_iter().filter(|part| part.kind().is_quantifier()).cloned().collect()
        };
        let lowered = explicit.guarantees().map(quantified).collect();
        Self { subject, strategy, signals, conflict, lowered, bdds: strategy.bdds.clone() }
    }

    pub fn start(&mut self) -> Turn {
        self.enter(PositionId::START, self.signals.first_latches())
    }

    fn enter(&mut self, position: PositionId, latches: Valuation) -> Turn {
        let turn = Turn::at(position, self.strategy.kind, self.strategy.claims.len(), latches);
        self.skip_needless(turn)
    }

    fn opening(&self, turn: &Turn) -> &'a Opening {
        self.strategy.opening(turn.position, &turn.system.values)
    }

    fn targets(&self, turn: &Turn) -> &'a [PositionId] {
        self.strategy.targets(self.strategy.reply(turn.position, &turn.system).0, &turn.outputs)
    }

    pub fn question(&self, turn: &Turn) -> Option<Question> {
        Some(match turn.phase {
            Phase::MooreOutputs | Phase::MealyOutputs => ask_for_outputs(),
            Phase::Claims(left) => {
                let question = format!("Do you claim that {} holds here?", self.claim_text(left - 1));
                Question::Options(question, vec!["yes".into(), "no".into()])
            }
            Phase::Directions => {
                let witness = self.opening(turn).witnesses[turn.system.directions.len()];
                let (path, stage) = (self.claim_text(witness.claim), self.stage(witness));
                let question = format!("Your path for {path} is at {stage}. Which way does it go? Name its inputs.");
                Question::Signals(question, Role::Input)
            }
            Phase::Target => {
                let option = |&target: &PositionId| {
                    let followed = self.strategy.position(target).followed.iter();
                    let parts = followed.map(|&w| format!("{} to {}", self.claim_text(w.claim), self.stage(w)));
                    Some(parts.collect::<Vec<_>>().join("; "))
                        .filter(|text| !text.is_empty())
                        .unwrap_or("it is delivered".into())
                };
                let options = self.targets(turn).iter().map(option).collect();
                Question::Options("The environment took your path. Where does that go next?".into(), options)
            }
            Phase::Lost => return None,
        })
    }

    /// The turn after an answer to [`Self::question`], and the step if that finishes one.
    pub fn advance(&mut self, turn: &Turn, answer: Choice) -> (Turn, Option<Step>) {
        let mut turn = turn.clone();
        match (turn.phase, answer) {
            (Phase::MooreOutputs, Choice::Values(outputs)) => {
                (turn.system.values, turn.phase) =
                    (outputs.union(&turn.latches), Phase::Claims(self.strategy.claims.len()));
            }
            (Phase::Claims(left), Choice::Option(chosen)) => {
                turn.system.values.set(self.strategy.claims[left - 1].proposition, chosen == 0);
                turn.phase = Phase::Claims(left - 1);
            }
            (Phase::Directions, Choice::Values(inputs)) => turn.system.directions.push(inputs),
            (Phase::MealyOutputs, Choice::Values(outputs)) => {
                (turn.outputs, turn.phase) = (outputs.union(&turn.latches), Phase::Target)
            }
            (Phase::Target, Choice::Option(chosen)) => {
                return self.finish(&turn, Some(self.targets(&turn)[chosen]));
            }
            _ => unreachable!("the answer fits the question"),
        }
        let turn = self.skip_needless(turn);
        match (turn.phase == Phase::Target).then(|| self.targets(&turn)) {
            Some(targets) if targets.len() < 2 => self.finish(&turn, targets.first().copied()),
            _ => (turn, None),
        }
    }

    fn finish(&mut self, turn: &Turn, target: Option<PositionId>) -> (Turn, Option<Step>) {
        let values = self.values(turn);
        let next = match target {
            Some(target) => self.enter(target, self.signals.next_latches(&values)),
            None => Turn { phase: Phase::Lost, ..turn.clone() },
        };
        (next, Some(Step { state: turn.state(), values }))
    }

    /// The signals so far, once the environment has replied.
    fn values(&self, turn: &Turn) -> Valuation {
        let inputs = self.strategy.reply(turn.position, &turn.system).1;
        let all = inputs.union(&turn.system.values).union(&turn.outputs);
        all.iter().filter(|&signal| self.strategy.signals.get(signal).is_some()).collect()
    }

    /// Answers for the user wherever there is no real choice. Outputs are always asked for, so this finishes no step.
    fn skip_needless(&mut self, mut turn: Turn) -> Turn {
        while let Phase::Claims(left) = turn.phase {
            let Some(claim) = left.checked_sub(1) else {
                turn.phase = Phase::Directions;
                break;
            };
            let Some(made) = self.only_choice(&turn, claim) else { return turn };
            turn.system.values.set(self.strategy.claims[claim].proposition, made);
            turn.forced.extend(made.then_some(claim));
            turn.phase = Phase::Claims(claim);
        }
        if turn.phase == Phase::Directions {
            let open = self.opening(&turn).witnesses.len();
            if self.strategy.signals.inputs().next().is_none() {
                turn.system.directions.resize(open, Valuation::default());
            }
            if turn.system.directions.len() == open {
                turn.phase = if self.strategy.kind == MachineKind::Moore { Phase::Target } else { Phase::MealyOutputs };
            }
        }
        turn
    }

    /// Whether to make a claim, unless the user has a real choice.
    fn only_choice(&mut self, turn: &Turn, claim: usize) -> Option<bool> {
        let strategy = self.strategy;
        let made = strategy.claims[claim + 1..].iter().map(|claim| claim.proposition);
        let fixed = self.bdds.cube(strategy.signals.outputs().chain(made).map(|s| (s, turn.system.values.get(s))));
        let proposition = strategy.claims[claim].proposition;
        let (mut matters, mut survives_without) = (false, false);
        let unclaimed = self.bdds.literal(proposition, false);
        for opening in &strategy.position(turn.position).openings {
            let when = self.bdds.restrict(opening.when, fixed);
            let goes_on = opening.replies.iter().flat_map(|reply| &reply.continuations).any(|c| !c.targets.is_empty());
            matters |= self.bdds.support(when).contains(&proposition);
            survives_without |= goes_on && when != Bdd::FALSE && self.bdds.intersects(when, unclaimed);
        }
        (!matters || !survives_without).then_some(matters)
    }

    /// The values so far, and whose they are.
    pub fn shown(&self, turn: &Turn) -> (Valuation, Vec<Role>) {
        let is_moore = self.strategy.kind == MachineKind::Moore;
        match turn.phase {
            Phase::Claims(_) | Phase::Directions if is_moore => (turn.system.values.clone(), vec![Role::Output]),
            Phase::MealyOutputs => (self.values(turn), vec![Role::Input]),
            Phase::Target => (self.values(turn), vec![Role::Input, Role::Output]),
            Phase::MooreOutputs | Phase::Claims(_) | Phase::Directions | Phase::Lost => Default::default(),
        }
    }

    pub fn forced_claims(&self, turn: &Turn) -> Vec<String> {
        turn.forced.iter().map(|&claim| format!("You must claim {} here.", self.claim_text(claim))).collect()
    }
}
