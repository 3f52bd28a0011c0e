//! The environment's winning strategy, as data that can be stepped, walked and drawn.
//!
//! One step of a play:
//! 1. The system makes its claims, and sets its outputs if it is a Moore machine. That picks an [`Opening`].
//! 2. It gives a direction for each open [`Witness`] of the opening. That picks a [`Reply`], and with it the inputs.
//! 3. A Mealy machine sets its outputs. That picks a [`Continuation`].
//! 4. The system says how the witnesses that were followed go on, by picking one of the continuation's targets.
//!
//! Any move is legal, a missing claim too: it leads to a violation. Every play ends in a violation, or goes on for
//! ever and breaks the formula or a claim.

use ctlstar_automata::Nbw;
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, MachineKind, Signal, Signals, Valuation};
use serde::{Deserialize, Serialize};

/// An index into [`CounterStrategy::positions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PositionId(pub u32);

impl PositionId {
    pub const START: Self = Self(0);
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CounterStrategy {
    pub signals: Signals,
    /// The kind of the machine that it plays against.
    pub kind: MachineKind,
    /// Innermost first. None for plain LTL.
    pub claims: Vec<Claim>,
    pub bdds: Bdds,
    pub positions: Vec<Position>,
}

/// A quantified subformula that the system may claim at a step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Claim {
    /// Past the end of the problem's signals.
    pub proposition: Signal,
    /// In negation normal form.
    pub formula: Formula,
    /// For an `E`, the automaton of its body, whose guards are in [`CounterStrategy::bdds`]. Empty for an `A`.
    pub automaton: Nbw,
}

/// A path that the system has promised for an `E`, and not yet delivered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Witness {
    /// An index into [`CounterStrategy::claims`].
    pub claim: usize,
    /// How far the path has got: a state of the subformula's automaton, which starts in 0.
    pub state: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Position {
    /// The witnesses that the environment has followed up to here.
    pub followed: Vec<Witness>,
    /// Their conditions partition the system's first half-moves.
    pub openings: Vec<Opening>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Opening {
    /// A condition on the claims' propositions, and on the outputs of a Moore machine.
    pub when: Bdd,
    /// What needs a direction now. It leaves out claims that nothing depends on.
    pub witnesses: Vec<Witness>,
    /// The first one whose trigger fits applies, and one always does.
    pub replies: Vec<Reply>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reply {
    pub trigger: Trigger,
    /// The reply is the same for all these inputs.
    pub inputs: Bdd,
    /// Their conditions partition the outputs of a Mealy machine. A Moore machine has just one.
    pub continuations: Vec<Continuation>,
}

/// When a reply applies, and which of its inputs it plays. Witnesses are indices into [`Opening::witnesses`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Trigger {
    /// Whatever the directions are, play any of the inputs.
    Always,
    /// If this witness's direction is among the inputs, play it.
    Follow(usize),
    /// There are too few directions to go round: play one that several witnesses must share.
    Shared(SharedDirection),
}

/// Applies if the witnesses that go to the `rank`-th direction among the reply's inputs are exactly `sent`, and
/// `earlier` went to the directions before it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SharedDirection {
    pub rank: usize,
    pub sent: Vec<usize>,
    pub earlier: Vec<usize>,
    /// The inputs whose directions come before all of the reply's.
    pub earlier_inputs: Bdd,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Continuation {
    /// A condition on the outputs of a Mealy machine.
    pub when: Bdd,
    /// The system picks one. With none, the play so far is a violation, however it goes on.
    pub targets: Vec<PositionId>,
}

/// What the system has fixed before it sees the inputs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SystemMove {
    /// The propositions of its claims, and the outputs of a Moore machine.
    pub values: Valuation,
    /// A valuation of the inputs for each of [`Opening::witnesses`].
    pub directions: Vec<Valuation>,
}

impl CounterStrategy {
    pub fn position(&self, id: PositionId) -> &Position {
        &self.positions[id.0 as usize]
    }

    /// The opening that the system's claims and Moore outputs pick.
    pub fn opening(&self, position: PositionId, values: &Valuation) -> &Opening {
        let mut openings = self.position(position).openings.iter();
        openings.find(|opening| self.bdds.eval(opening.when, values)).expect("the openings cover every move")
    }

    /// The environment's reply to a move, and the inputs that it plays.
    pub fn reply(&self, position: PositionId, system: &SystemMove) -> (&Reply, Valuation) {
        let mut replies = self.opening(position, &system.values).replies.iter();
        let played = replies.find_map(|reply| Some((reply, self.inputs_played(reply, &system.directions)?)));
        played.expect("the replies cover all directions")
    }

    /// Where the play can go after a reply, given the step's outputs.
    pub fn targets<'a>(&self, reply: &'a Reply, outputs: &Valuation) -> &'a [PositionId] {
        let fitting = reply.continuations.iter().find(|continuation| self.bdds.eval(continuation.when, outputs));
        &fitting.expect("the continuations cover all outputs").targets
    }

    fn inputs_played(&self, reply: &Reply, directions: &[Valuation]) -> Option<Valuation> {
        let fits = |direction: &&Valuation| self.bdds.eval(reply.inputs, direction);
        match &reply.trigger {
            Trigger::Always => self.bdds.pick(reply.inputs),
            Trigger::Follow(witness) => directions.get(*witness).filter(fits).cloned(),
            Trigger::Shared(shared) => {
                let used: std::collections::BTreeSet<_> = directions.iter().filter(fits).collect();
                let played = used.iter().nth(shared.rank).copied();
                let comes_earlier = |direction: &Valuation| {
                    self.bdds.eval(shared.earlier_inputs, direction)
                        || (fits(&direction) && played.is_none_or(|played| direction < played))
                };
                let going = |test: &dyn Fn(&Valuation) -> bool| -> Vec<usize> {
                    (0..directions.len()).filter(|&witness| test(&directions[witness])).collect()
                };
                let fitting = going(&|direction| Some(direction) == played) == shared.sent
                    && going(&comes_earlier) == shared.earlier;
                played.filter(|_| fitting).cloned()
            }
        }
    }
}
