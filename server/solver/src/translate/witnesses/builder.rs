//! The helper signals and the rules that a game with witnesses adds to a problem.

use ctlstar_logic::{Formula, Kind, Latch, MachineKind, Problem, Role, Signal, Signals};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::translate::game::LtlGame;
use crate::translate::objective::{is_limit, recurring};

/// The paths on which the system has promised the body of an `E`.
pub(super) struct Promise {
    /// The steps in which such a path begins.
    pub starts: Formula,
    /// The later steps that stay on it.
    pub goes_on: Formula,
    /// Whether a new path begins in each step that stays on an older one, so that no latch need remember those.
    pub restarts: bool,
}

pub(super) struct Builder {
    pub game: LtlGame,
    pub rules: Vec<Formula>,
    /// The `GF` and `FG` formulas that must hold if the play stays on a promised path for ever.
    limits: Vec<Formula>,
}

/// That the bits, lowest first, hold a number.
pub(super) fn equals(bits: &[Signal], value: usize) -> Formula {
    ctlstar_logic::equals(&Vec::from_iter(bits.iter().copied().map(Formula::atom)), value as u64)
}

/// Adds a signal whose name is the stem, with as many `_` after it as make it new.
fn add(signals: &mut Signals, stem: &str, role: Role) -> Signal {
    let mut name = stem.to_owned();
    while signals.find(&name).is_some() {
        name.push('_');
    }
    signals.add(name, role)
}

/// Puts a step before the first, in which the system makes its first choices. The latches wait for the second step,
/// but for those that hold the choices, and those that are `running`.
pub(super) fn with_opening_step(mut game: LtlGame, running: &[Signal]) -> LtlGame {
    let signals = &mut game.problem.signals;
    let free: FxHashSet<_> = game.chosen.drain(..).chain(running.iter().copied()).collect();
    let waiting: Vec<_> =
        signals.latches().filter(|(own, _)| !free.contains(own)).map(|(own, latch)| (own, latch.clone())).collect();
    let started = add(signals, "started", Role::Latch);
    signals.define_latch(started, Latch { first: false, next: Formula::constant(true) });
    for (signal, Latch { first, next }) in waiting {
        let next = Formula::junction(!first, [Formula::literal(started, !first), next]);
        signals.define_latch(signal, Latch { first, next });
    }
    game.problem.formula = game.problem.formula.clone().next();
    game
}

impl Builder {
    pub fn new(problem: &Problem) -> Self {
        Self { game: LtlGame::plain(problem.clone()), rules: Vec::new(), limits: Vec::new() }
    }

    pub fn signals(&mut self) -> &mut Signals {
        &mut self.game.problem.signals
    }

    /// The bits of a new number below `count`.
    pub fn number(&mut self, stem: &str, count: usize, role: Role) -> Vec<Signal> {
        let places = 0..count.next_power_of_two().ilog2();
        places.map(|place| add(self.signals(), &format!("{stem}{place}"), role)).collect()
    }

    /// A new latch. `next` gives its next value from its present one.
    pub fn latch(&mut self, name: &str, first: bool, next: impl FnOnce(Formula) -> Formula) -> Formula {
        let latch = add(self.signals(), name, Role::Latch);
        self.signals().define_latch(latch, Latch { first, next: next(Formula::atom(latch)) });
        Formula::atom(latch)
    }

    /// A bit that the system sets before it sees the step's inputs. So a Mealy machine sets it a step early.
    pub fn choice(&mut self, name: &str) -> Formula {
        let output = Formula::atom(add(self.signals(), name, Role::Output));
        if self.game.problem.kind == MachineKind::Moore {
            return output;
        }
        let held = self.latch(&format!("{name}_held"), false, |_| output);
        self.game.chosen.extend(held.as_atom());
        held
    }

    /// Lets the system name a value for each of the inputs, and says whether this step follows that direction.
    pub fn direction(&mut self, stem: &str, inputs: &[Signal]) -> Formula {
        Formula::and(inputs.iter().map(|&input| {
            let name = format!("{stem}_{}", self.signals().name(input));
            let named = self.choice(&name);
            self.game.copies.extend(named.as_atom().map(|named| (input, named)));
            Formula::atom(input).iff(named)
        }))
    }

    /// The bits of a number below `count` that goes up, and round, in each step that does not follow the direction.
    pub fn turn(&mut self, count: usize, follows: &Formula) -> Vec<Signal> {
        let bits = self.number("turn", count, Role::Latch);
        for (place, &bit) in bits.iter().enumerate() {
            let before = (0..count).filter(|turn| ((turn + 1) % count) >> place & 1 == 1);
            let raised = Formula::or(before.map(|turn| equals(&bits, turn)));
            let next = Formula::ite(follows.clone(), Formula::atom(bit), raised);
            self.signals().define_latch(bit, Latch { first: false, next });
        }
        bits
    }

    /// The bits of a number below `count` that the environment gave a step ago. A step in which it gives any but 0 no
    /// longer `follows` the direction.
    pub fn challenge(&mut self, count: usize, follows: &mut Formula) -> Vec<Signal> {
        let bit = |place| {
            let given = Formula::atom(add(self.signals(), &format!("challenge{place}"), Role::Input));
            *follows = Formula::and([follows.clone(), !given.clone()]);
            self.latch(&format!("challenged{place}"), false, |_| given).as_atom()
        };
        (0..count.next_power_of_two().ilog2()).filter_map(bit).collect()
    }

    /// Requires `G (starts -> X F !goes_on || body)`, with the usual bodies in forms that cost the game no colour each.
    /// `invariant` gives what a step on the path must meet for the `p` of a `G p`.
    pub fn require(&mut self, promise: Promise, body: &Formula, invariant: fn(&Formula, &Signals) -> Formula) {
        let Promise { starts, goes_on, restarts } = promise;
        let since_start = |earlier| Formula::or([starts.clone(), Formula::and([earlier, goes_on.clone()])]);
        let open = if restarts { starts.clone() } else { self.latch("open", false, since_start) };
        let on_path = if restarts { starts.clone() } else { since_start(open.clone()) };
        let split =
            |part: &Formula| if matches!(part.kind(), Kind::Globally(_)) { part.split() } else { vec![part.clone()] };
        for part in body.conjuncts().iter().flat_map(split) {
            let rule = match part.kind() {
                _ if part.is_propositional() => starts.clone().implies(part),
                Kind::Globally(held) if held.is_propositional() => {
                    on_path.clone().implies(invariant(held, self.signals()))
                }
                _ if is_limit(&part) => {
                    let when_open = |inner: &Formula| inner.map_children(|body| open.clone().implies(body.clone()));
                    self.limits.push(part.map_children(when_open));
                    continue;
                }
                Kind::Finally(target) if restarts => starts.clone().implies(target.clone()).finally(),
                Kind::Finally(target) if target.is_propositional() => {
                    let waits = |waited| Formula::and([since_start(waited), !target.clone()]);
                    let waited = self.latch("waits", false, waits);
                    Formula::or([!waits(waited), !goes_on.clone()]).finally()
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
                | Kind::Coalition(..) => {
                    starts.clone().implies(Formula::or([(!goes_on.clone()).finally().next(), part]))
                }
            };
            self.rules.push(rule.globally());
        }
    }

    /// Requires the limits that [`Self::require`] has gathered, unless the play leaves the path again and again. All
    /// their `FG`s become one, since each would cost the game a colour.
    pub fn require_limits(&mut self, goes_on: Formula) {
        let (often, lasting): (Vec<_>, Vec<_>) = self.limits.drain(..).partition(|limit| recurring(limit).is_some());
        let lasting = Formula::and(lasting.iter().map(|limit| limit.children()[0].children()[0].clone()));
        let limits = Formula::and(often.into_iter().chain([lasting.globally().finally()]));
        self.rules.push(Formula::or([(!goes_on).finally().globally(), limits]));
    }
}

/// A condition, and if it reads only latches, the same of their next values. Then a direction that breaks an
/// assumption fails the promise in the very step that would release the system from it.
pub(super) fn now_and_next(condition: &Formula, signals: &Signals) -> Formula {
    let next = |signal| Some((signal, signals.latch(signal)?.next.clone()));
    let Some(next) = condition.signals().into_iter().map(next).collect::<Option<FxHashMap<_, _>>>() else {
        return condition.clone();
    };
    Formula::and([condition.clone(), condition.substitute(|f| next.get(&f.as_atom()?).cloned())])
}
