//! LTL games that bound a CTL* problem from both sides. In each, the system *claims* quantified subformulas, and names
//! the *direction* that it hopes for: a value for each input. An `E` must hold on the path that follows the directions.
//!
//! With a coalition among the subformulas, each has a direction and a challenge of its own.
//!
//! `docs/solver.md` has the argument for what each game proves.

pub(crate) mod certifying;

use ctlstar_logic::{Atomised, Formula, Kind, Latch, MachineKind, Problem, Quantifier, Role, Signal, Signals};
use rustc_hash::{FxHashMap, FxHashSet};

use super::game::LtlGame;
use super::objective::{is_limit, recurring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    /// Each `E` is taken to be true. A loss is a proof.
    Universal,
    /// All witnesses follow one direction. A win is a proof.
    OneDirection,
    /// The same, but an `E` that must always hold is claimed without asking whether the assumptions still do, and
    /// nothing is owed once they are broken. That is far cheaper, and what `PATHS: Assumed` mostly comes to.
    Standing,
    /// Each `E` waits for its turn, and any other input than the one hoped for passes the turn on.
    InTurn,
    /// The environment challenges one claim at a time, and a challenge ends the one before. A loss is a proof.
    Challenged,
}

impl Bound {
    pub fn name(self) -> &'static str {
        match self {
            Self::Universal => "without E",
            Self::OneDirection => "one direction",
            Self::Standing => "standing claims",
            Self::InTurn => "witnesses in turn",
            Self::Challenged => "one challenge at a time",
        }
    }
}

/// Where the top-level formula asks for a claim at every node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Demand {
    UnderAssumptions,
    Always,
}

/// An LTL problem that is realisable if the given one is: the game in which the environment challenges one claim at a
/// time. Its helper signals follow the given ones. With an `E`, or with a Mealy machine's claims, its first step comes
/// before the given problem's, and only chooses the first challenge and claims.
pub fn weakening(problem: &Problem) -> Problem {
    if problem.is_ltl() {
        return problem.clone();
    }
    let witnesses = Witnesses::new(problem);
    let game = witnesses.game(if witnesses.has_witnesses() { Bound::Challenged } else { Bound::Universal });
    // A problem cannot say that the system picks a latch's first value.
    if game.chosen.is_empty() { game.problem } else { with_opening_step(game, &[]).problem }
}

/// Each input that a witness depends on, with the output of [`weakening`] by which the system names the value that it
/// hopes for. The other helpers among the outputs are claims.
pub fn weakening_hopes(problem: &Problem) -> Vec<(Signal, Signal)> {
    let LtlGame { problem, copies, .. } = Witnesses::new(problem).game(Bound::Challenged);
    let output = |hope| problem.signals.latch(hope).and_then(|held| held.next.as_atom()).unwrap_or(hope);
    copies.into_iter().map(|(input, hope)| (input, output(hope))).collect()
}

pub(crate) struct Witnesses<'a> {
    problem: &'a Problem,
    atomised: Atomised,
    /// By subformula.
    demands: Vec<Option<Demand>>,
}

impl<'a> Witnesses<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let atomised = Atomised::new(&problem.formula, &problem.signals);
        let mut demands = vec![None; atomised.subformulas.len()];
        let (mut seen, mut stack) = (FxHashSet::default(), vec![(&atomised.top, false, Demand::Always)]);
        while let Some(visit @ (formula, always, demand)) = stack.pop() {
            ctlstar_budget::tick();
            let operands = formula.children().iter();
            match formula.kind() {
                _ if !seen.insert(visit) => {}
                Kind::And(_) => stack.extend(operands.map(|operand| (operand, always, demand))),
                Kind::Globally(body) => stack.push((body, true, demand)),
                Kind::Or(_) | Kind::Implies(_) if !always => {
                    stack.extend(operands.map(|operand| (operand, false, Demand::UnderAssumptions)));
                }
                Kind::Atom(signal) if always => {
                    let claimed = atomised.position(*signal).into_iter();
                    claimed.for_each(|position| demands[position] = demands[position].max(Some(demand)));
                }
                Kind::True
                | Kind::False
                | Kind::Atom(_)
                | Kind::Not(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::Next(_)
                | Kind::Finally(_)
                | Kind::Until(_)
                | Kind::WeakUntil(_)
                | Kind::Release(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => {}
            }
        }
        Self { problem, atomised, demands }
    }

    fn existential(&self) -> impl Iterator<Item = usize> {
        (0..self.demands.len()).filter(|&own| self.atomised.subformulas[own].quantifier.has_witness())
    }

    pub fn has_witnesses(&self) -> bool {
        self.existential().next().is_some()
    }

    fn has_coalition(&self) -> bool {
        self.atomised.subformulas.iter().any(|subformula| subformula.quantifier == Quantifier::Coalition)
    }

    fn has_assumed_claims(&self) -> bool {
        self.existential().any(|position| self.demands[position] == Some(Demand::UnderAssumptions))
    }

    /// Whether a game can add anything to the others.
    pub fn suits(&self, bound: Bound) -> bool {
        let can_wait = |part: &Formula| is_limit(part) || matches!(part.kind(), Kind::Finally(_) | Kind::Globally(_));
        match bound {
            Bound::Universal | Bound::OneDirection | Bound::Challenged => true,
            Bound::Standing => self.has_assumed_claims(),
            Bound::InTurn => {
                let mut parts = self.existential().flat_map(|own| self.atomised.subformulas[own].body.conjuncts());
                self.existential().count() > 1 && !self.has_coalition() && parts.all(can_wait)
            }
        }
    }

    pub fn game(&self, bound: Bound) -> LtlGame {
        let mut builder = Builder { game: LtlGame::plain(self.problem.clone()), rules: Vec::new(), limits: Vec::new() };
        let is_hopeful = matches!(bound, Bound::Standing | Bound::InTurn);
        // It keeps a standing claim among the guarantees, so that only a broken assumption releases the system from it.
        let standing = builder.latch("standing", true, |_| Formula::constant(true));
        let is_standing =
            |position: usize| match (self.atomised.subformulas[position].quantifier, self.demands[position]) {
                (_, Some(Demand::Always)) => true,
                (Quantifier::Exists | Quantifier::Coalition, demand) => {
                    matches!(bound, Bound::Universal | Bound::InTurn) || is_hopeful && demand.is_some()
                }
                (Quantifier::All, _) => false,
            };
        let is_waived = is_hopeful && self.has_assumed_claims();
        let claims: Vec<_> = (0..self.demands.len())
            .map(|own| if is_standing(own) { Formula::constant(true) } else { builder.choice(&format!("claim{own}")) })
            .collect();
        let with = |formula: &Formula, standing: &Formula| {
            let claim = |position| if is_standing(position) { standing } else { &claims[position] }.clone();
            formula.substitute(|f| self.atomised.position(f.as_atom()?).map(claim))
        };
        let body = |position: usize| with(&self.atomised.subformulas[position].body, &Formula::constant(true));
        let top = with(&self.atomised.top, &if is_waived { standing } else { Formula::constant(true) });
        for (position, claim) in claims.iter().enumerate() {
            if self.atomised.subformulas[position].quantifier == Quantifier::All {
                builder.rules.push(claim.clone().implies(body(position)).globally());
            }
        }
        let first_of_witnesses = builder.signals().len() as u32;
        let mut ungated = Vec::new();
        if bound != Bound::Universal && self.has_coalition() {
            for position in self.existential() {
                let directed = self.atomised.subformulas[position].directed(&self.problem.signals);
                ungated.extend(builder.own_witness(
                    directed,
                    &claims[position],
                    is_standing(position),
                    &body(position),
                    bound,
                ));
            }
        } else if bound != Bound::Universal {
            let mut follows = builder.follows(self.directed(bound == Bound::InTurn));
            let count = self.existential().count();
            let number = match bound {
                Bound::InTurn => builder.turn(count, &follows),
                Bound::Challenged => builder.challenge(count + 1, &mut follows),
                Bound::Universal | Bound::OneDirection | Bound::Standing => Vec::new(),
            };
            for (own, position) in self.existential().enumerate() {
                let turn = equals(&number, own + usize::from(bound == Bound::Challenged));
                let lasts = is_standing(position) && bound != Bound::Challenged;
                builder.witness(&Formula::and([claims[position].clone(), turn]), lasts, &body(position), &follows);
            }
            builder
                .rules
                .push(Formula::or([(!follows).finally().globally(), merged(std::mem::take(&mut builder.limits))]));
            ungated = number;
        }
        let mut game = builder.game;
        game.problem.formula = Formula::and(std::iter::once(top).chain(builder.rules));
        (game.name, game.is_given) = (bound.name().into(), false);
        if is_waived {
            game.waived = (first_of_witnesses..game.problem.signals.len() as u32).map(Signal).collect();
        }
        if bound == Bound::Challenged { with_opening_step(game, &ungated) } else { game }
    }

    /// The inputs that anything depends on. With `and_spare`, one of the others too, which can pass the turn on.
    fn directed(&self, and_spare: bool) -> Vec<Signal> {
        let signals = &self.problem.signals;
        let read = signals.cone(self.problem.formula.signals());
        let (mut directed, spare): (Vec<_>, Vec<_>) = signals.inputs().partition(|input| read.contains(input));
        directed.extend(spare.first().filter(|_| and_spare));
        directed
    }
}

fn equals(bits: &[Signal], value: usize) -> Formula {
    Formula::and(bits.iter().enumerate().map(|(place, &bit)| Formula::literal(bit, value >> place & 1 == 1)))
}

/// The conjunction, with all its `FG`s as one, since each would cost the game a colour.
fn merged(limits: Vec<Formula>) -> Formula {
    let (often, lasting): (Vec<_>, Vec<_>) = limits.into_iter().partition(|limit| recurring(limit).is_some());
    let lasting = Formula::and(lasting.iter().map(|limit| limit.children()[0].children()[0].clone()));
    Formula::and(often.into_iter().chain([lasting.globally().finally()]))
}

/// Puts a step before the first, in which the environment challenges the root and the system makes its first choices.
fn with_opening_step(mut game: LtlGame, ungated: &[Signal]) -> LtlGame {
    let signals = &mut game.problem.signals;
    let free: FxHashSet<_> = game.chosen.drain(..).chain(ungated.iter().copied()).collect();
    let waiting: Vec<_> =
        signals.latches().filter(|(own, _)| !free.contains(own)).map(|(own, latch)| (own, latch.clone())).collect();
    let started = add(signals, "started", Role::Latch);
    signals.define_latch(started, Latch { first: false, next: Formula::constant(true) });
    for (signal, Latch { first, next }) in waiting {
        signals.define_latch(
            signal,
            Latch { first, next: Formula::junction(!first, [Formula::literal(started, !first), next]) },
        );
    }
    game.problem.formula = game.problem.formula.clone().next();
    game
}

fn add(signals: &mut Signals, stem: &str, role: Role) -> Signal {
    let mut name = stem.to_owned();
    while signals.find(&name).is_some() {
        name.push('_');
    }
    signals.add(name, role)
}

struct Builder {
    game: LtlGame,
    rules: Vec<Formula>,
    /// What must hold if the directions are followed from some step on.
    limits: Vec<Formula>,
}

impl Builder {
    fn signals(&mut self) -> &mut Signals {
        &mut self.game.problem.signals
    }

    fn latch(&mut self, name: &str, first: bool, next: impl FnOnce(Formula) -> Formula) -> Formula {
        let latch = add(self.signals(), name, Role::Latch);
        self.signals().define_latch(latch, Latch { first, next: next(Formula::atom(latch)) });
        Formula::atom(latch)
    }

    /// A bit that the system sets before it sees the step's inputs. So a Mealy machine sets it a step early.
    fn choice(&mut self, name: &str) -> Formula {
        let output = Formula::atom(add(self.signals(), name, Role::Output));
        if self.game.problem.kind == MachineKind::Moore {
            return output;
        }
        let held = self.latch(&format!("{name}_held"), false, |_| output);
        self.game.chosen.extend(held.as_atom());
        held
    }

    /// Whether this step's inputs are the ones hoped for.
    fn follows(&mut self, inputs: Vec<Signal>) -> Formula {
        Formula::and(inputs.into_iter().map(|input| {
            let name = format!("hope_{}", self.signals().name(input));
            let hope = self.choice(&name);
            self.game.copies.extend(hope.as_atom().map(|hope| (input, hope)));
            Formula::atom(input).iff(hope)
        }))
    }

    /// The bits of a number below `count` that goes up, and round, whenever the direction is not followed.
    fn turn(&mut self, count: usize, follows: &Formula) -> Vec<Signal> {
        let places = 0..count.next_power_of_two().ilog2();
        let bits: Vec<_> = places.map(|place| add(self.signals(), &format!("turn{place}"), Role::Latch)).collect();
        for (place, &bit) in bits.iter().enumerate() {
            let before = (0..count).filter(|turn| ((turn + 1) % count) >> place & 1 == 1);
            let raised = Formula::or(before.map(|turn| equals(&bits, turn)));
            let next = Formula::ite(follows.clone(), Formula::atom(bit), raised);
            self.signals().define_latch(bit, Latch { first: false, next });
        }
        bits
    }

    /// The bits of a number below `count` that the environment gave a step ago. Any but 0 ends the running witness.
    fn challenge(&mut self, count: usize, follows: &mut Formula) -> Vec<Signal> {
        let bit = |place| {
            let given = Formula::atom(add(self.signals(), &format!("challenge{place}"), Role::Input));
            *follows = Formula::and([follows.clone(), !given.clone()]);
            self.latch(&format!("challenged{place}"), false, |_| given).as_atom()
        };
        (0..count.next_power_of_two().ilog2()).filter_map(bit).collect()
    }

    /// A witness with a direction of its own, and under [`Bound::Challenged`] with a challenge of its own, whose bits it
    /// gives. Two coalitions' strategies can meet on one path, which one challenge at a time would never show. No input
    /// is left out as unread, since two of them may need it to differ.
    fn own_witness(
        &mut self,
        directed: Vec<Signal>,
        claim: &Formula,
        is_standing: bool,
        body: &Formula,
        bound: Bound,
    ) -> Vec<Signal> {
        let mut follows = self.follows(directed);
        let challenge = if bound == Bound::Challenged { self.challenge(2, &mut follows) } else { Vec::new() };
        let claim = Formula::and([claim.clone(), equals(&challenge, 1)]);
        self.witness(&claim, is_standing && challenge.is_empty(), body, &follows);
        let limits = merged(std::mem::take(&mut self.limits));
        self.rules.push(Formula::or([(!follows).finally().globally(), limits]));
        challenge
    }

    /// From each step with the `claim`, the body must hold if the directions are followed for ever. A claim that
    /// `lasts` stays while they are.
    fn witness(&mut self, claim: &Formula, lasts: bool, body: &Formula, follows: &Formula) {
        let and_follows = |condition: Formula| Formula::and([condition, follows.clone()]);
        let mut active = claim.clone();
        if !lasts {
            let open = self.latch("open", false, |open| and_follows(Formula::or([open, claim.clone()])));
            active = Formula::or([open, claim.clone()]);
        }
        let split =
            |part: &Formula| if matches!(part.kind(), Kind::Globally(_)) { part.split() } else { vec![part.clone()] };
        for part in body.conjuncts().iter().flat_map(split) {
            let rule = match part.kind() {
                _ if part.is_propositional() => and_follows(claim.clone()).implies(part),
                Kind::Globally(held) if held.is_propositional() => {
                    and_follows(active.clone()).implies(self.now_and_next(held))
                }
                _ if is_limit(&part) => {
                    let when_active = |inner: &Formula| inner.map_children(|body| active.clone().implies(body.clone()));
                    self.limits.push(part.map_children(when_active));
                    continue;
                }
                Kind::Finally(goal) if lasts => and_follows(claim.clone()).implies(goal.clone()).finally(),
                Kind::Finally(goal) if goal.is_propositional() => {
                    let waits =
                        |waited| and_follows(Formula::and([Formula::or([waited, claim.clone()]), !goal.clone()]));
                    (!waits(self.latch("waits", false, waits))).finally()
                }
                Kind::True
                | Kind::False
                | Kind::Atom(_)
                | Kind::Not(_)
                | Kind::And(_)
                | Kind::Or(_)
                | Kind::Implies(_)
                | Kind::Iff(_)
                | Kind::Next(_)
                | Kind::Finally(_)
                | Kind::Globally(_)
                | Kind::Until(_)
                | Kind::WeakUntil(_)
                | Kind::Release(_)
                | Kind::All(_)
                | Kind::Exists(_)
                | Kind::Coalition(..) => claim.clone().implies(Formula::or([(!follows.clone()).finally(), part])),
            };
            self.rules.push(rule.globally());
        }
    }

    /// A condition on latches is decided a step ahead. So hoping for an input that breaks an assumption fails in the
    /// very step that would release the system.
    fn now_and_next(&self, condition: &Formula) -> Formula {
        let signals = &self.game.problem.signals;
        let next = |signal| Some((signal, signals.latch(signal)?.next.clone()));
        let Some(next) = condition.signals().into_iter().map(next).collect::<Option<FxHashMap<_, _>>>() else {
            return condition.clone();
        };
        Formula::and([condition.clone(), condition.substitute(|f| next.get(&f.as_atom()?).cloned())])
    }
}
