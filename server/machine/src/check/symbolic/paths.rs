//! Path formulas in negation normal form, whose atoms are functions of the netlist.

use ctlstar_aig::{Aig, Literal, Node};
use ctlstar_logic::{Formula, Kind, deeper};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::SymbolicChecker;
use super::netlist::Netlist;
use super::product::Scope;

/// A path formula. It is larger than those of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PathId(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Path {
    Now(Literal),
    /// Flat, with at most one `Now` and one `Next`.
    And(Vec<PathId>),
    Or(Vec<PathId>),
    Next(PathId),
    Until(PathId, PathId),
    Release(PathId, PathId),
}

/// Each formula, with the number of steps that it looks ahead if that is bounded.
#[derive(Default)]
pub(super) struct Paths(IndexMap<Path, Option<u32>, FxBuildHasher>);

impl Paths {
    pub fn get(&self, id: PathId) -> &Path {
        self.0.get_index(id.0).expect("the id is ours").0
    }

    pub fn look_ahead(&self, id: PathId) -> Option<u32> {
        self.0[id.0]
    }

    fn intern(&mut self, path: Path) -> PathId {
        ctlstar_budget::tick();
        let look_ahead = match &path {
            Path::Now(_) => Some(0),
            Path::And(operands) | Path::Or(operands) => {
                operands.iter().try_fold(0, |most, &operand| Some(most.max(self.look_ahead(operand)?)))
            }
            Path::Next(operand) => self.look_ahead(*operand).map(|steps| steps + 1),
            Path::Until(..) | Path::Release(..) => None,
        };
        PathId(self.0.insert_full(path, look_ahead).0)
    }

    pub fn now(&mut self, literal: Literal) -> PathId {
        self.intern(Path::Now(literal))
    }

    pub fn as_now(&self, id: PathId) -> Option<Literal> {
        if let Path::Now(literal) = *self.get(id) { Some(literal) } else { None }
    }

    fn as_constant(&self, id: PathId) -> Option<bool> {
        self.as_now(id)?.as_constant()
    }

    /// The operand of a `G`.
    pub fn as_globally(&self, id: PathId) -> Option<PathId> {
        let Path::Release(release, held) = *self.get(id) else { return None };
        (self.as_constant(release) == Some(false)).then_some(held)
    }

    /// The operand of an `F`.
    pub fn as_finally(&self, id: PathId) -> Option<PathId> {
        let Path::Until(held, goal) = *self.get(id) else { return None };
        (self.as_constant(held) == Some(true)).then_some(goal)
    }

    /// The operand of a `GF`, if it looks a bounded number of steps ahead.
    pub fn as_recurring(&self, id: PathId) -> Option<PathId> {
        self.as_finally(self.as_globally(id)?).filter(|&goal| self.look_ahead(goal).is_some())
    }

    /// The parts of some formulas that stand in an operand of a `Release`, at any depth.
    pub fn below_release(&self, formulas: &[PathId]) -> FxHashSet<PathId> {
        let (mut stack, mut seen): (Vec<_>, FxHashSet<_>) = Default::default();
        stack.extend(formulas.iter().map(|&formula| (formula, false)));
        while let Some((formula, is_below)) = stack.pop() {
            match *self.get(formula) {
                _ if !seen.insert((formula, is_below)) => {}
                Path::Now(_) => {}
                Path::And(ref all) | Path::Or(ref all) => stack.extend(all.iter().map(|&own| (own, is_below))),
                Path::Next(operand) => stack.push((operand, is_below)),
                Path::Until(held, goal) => stack.extend([(held, is_below), (goal, is_below)]),
                Path::Release(release, held) => stack.extend([(release, true), (held, true)]),
            }
        }
        seen.into_iter().filter_map(|(formula, is_below)| is_below.then_some(formula)).collect()
    }

    pub fn next(&mut self, operand: PathId, steps: u32) -> PathId {
        let steps = if self.as_constant(operand).is_some() { 0 } else { steps };
        (0..steps).fold(operand, |operand, _| self.intern(Path::Next(operand)))
    }

    /// A conjunction, or else a disjunction.
    pub fn junction(&mut self, aig: &mut Aig, conjunction: bool, operands: &[PathId]) -> PathId {
        let (mut now, mut later, mut others) = (Vec::new(), Vec::new(), IndexSet::<_, FxBuildHasher>::default());
        let mut stack: Vec<_> = operands.iter().rev().copied().collect();
        while let Some(operand) = stack.pop() {
            match self.get(operand) {
                Path::Now(literal) => now.push(literal.negated_if(!conjunction)),
                Path::Next(inner) => later.push(*inner),
                Path::And(inner) if conjunction => stack.extend(inner.iter().rev()),
                Path::Or(inner) if !conjunction => stack.extend(inner.iter().rev()),
                Path::And(_) | Path::Or(_) | Path::Until(..) | Path::Release(..) => _ = others.insert(operand),
            }
        }
        if !later.is_empty() {
            let joint = if let [only] = later[..] { only } else { deeper(|| self.junction(aig, conjunction, &later)) };
            match self.as_constant(joint) {
                Some(value) => now.push(Literal::constant(value == conjunction)),
                None => _ = others.insert(self.next(joint, 1)),
            }
        }
        let neutral = aig.and_all(now);
        let now = self.now(neutral.negated_if(!conjunction));
        if neutral == Literal::FALSE || others.is_empty() {
            return now;
        }
        let operands: Vec<_> = (neutral != Literal::TRUE).then_some(now).into_iter().chain(others).collect();
        match operands[..] {
            [only] => only,
            _ => self.intern(if conjunction { Path::And(operands) } else { Path::Or(operands) }),
        }
    }

    pub fn until(&mut self, held: PathId, goal: PathId) -> PathId {
        let is_goal = self.as_constant(goal).is_some() || self.as_constant(held) == Some(false);
        if is_goal { goal } else { self.intern(Path::Until(held, goal)) }
    }

    pub fn release(&mut self, release: PathId, held: PathId) -> PathId {
        let is_held = self.as_constant(held).is_some() || self.as_constant(release) == Some(true);
        if is_held { held } else { self.intern(Path::Release(release, held)) }
    }

    pub fn finally(&mut self, goal: PathId) -> PathId {
        let always = self.now(Literal::TRUE);
        self.until(always, goal)
    }

    pub fn globally(&mut self, held: PathId) -> PathId {
        let never = self.now(Literal::FALSE);
        self.release(never, held)
    }

    /// A formula that looks `n` steps ahead, as the function that says `n` steps later whether it held.
    pub fn in_hindsight(&self, netlist: &mut Netlist, id: PathId) -> Literal {
        let steps = self.look_ahead(id).expect("the formula is bounded");
        let mut parts = IndexSet::<(PathId, u32), FxBuildHasher>::from_iter([(id, steps)]);
        let mut explored = 0;
        while let Some(&(part, age)) = parts.get_index(explored) {
            ctlstar_budget::tick();
            match self.get(part) {
                Path::Now(_) => {}
                Path::And(operands) | Path::Or(operands) => parts.extend(operands.iter().map(|&inner| (inner, age))),
                Path::Next(operand) => _ = parts.insert((*operand, age - 1)),
                Path::Until(..) | Path::Release(..) => unreachable!("the formula is bounded"),
            }
            explored += 1;
        }
        let mut delays = FxHashMap::default();
        parts.sort_unstable();
        let mut values = FxHashMap::default();
        for (part, age) in parts {
            let value = match self.get(part) {
                Path::Now(literal) => delayed(netlist, *literal, age, &mut delays),
                Path::And(operands) => netlist.aig.and_all(operands.iter().map(|&inner| values[&(inner, age)])),
                Path::Or(operands) => netlist.aig.or_all(operands.iter().map(|&inner| values[&(inner, age)])),
                Path::Next(operand) => values[&(*operand, age - 1)],
                Path::Until(..) | Path::Release(..) => unreachable!("the formula is bounded"),
            };
            values.insert((part, age), value);
        }
        values[&(id, steps)]
    }
}

/// What a function was so many steps ago. It delays the signals that it reads, since other formulas can share those.
fn delayed(
    netlist: &mut Netlist,
    literal: Literal,
    steps: u32,
    done: &mut FxHashMap<(usize, u32), Literal>,
) -> Literal {
    let node = literal.node();
    let earlier = match (netlist.aig.node(literal), done.get(&(node, steps))) {
        (_, Some(&known)) => known,
        (Node::And(operands), _) if steps > 0 && !netlist.is_signal(node) => {
            let [left, right] = operands.map(|operand| deeper(|| delayed(netlist, operand, steps, done)));
            netlist.aig.and(left, right)
        }
        _ => netlist.delayed(Literal::of_node(node), steps),
    };
    done.insert((node, steps), earlier);
    earlier.negated_if(literal.is_negated())
}

/// Formulas that are compiled for the same states: their quantified parts have their true values only there.
pub(super) struct Compilation {
    /// Needed only by a quantifier.
    scope: Option<Scope>,
    done: FxHashMap<Formula, PathId>,
}

impl From<Option<Scope>> for Compilation {
    fn from(scope: Option<Scope>) -> Self {
        Self { scope, done: FxHashMap::default() }
    }
}

impl From<Scope> for Compilation {
    fn from(scope: Scope) -> Self {
        Some(scope).into()
    }
}

impl SymbolicChecker {
    /// Takes a formula in negation normal form, and evaluates its quantified parts.
    pub(super) fn compile(&mut self, formula: &Formula, compilation: &mut Compilation) -> PathId {
        if let Some(&id) = compilation.done.get(formula) {
            return id;
        }
        let children = if formula.kind().is_quantifier() { &[] } else { formula.children() };
        let operands: Vec<_> = children.iter().map(|operand| deeper(|| self.compile(operand, compilation))).collect();
        let (paths, aig) = (&mut self.paths, &mut self.netlist.aig);
        let id = match formula.kind() {
            Kind::True | Kind::And(_) => paths.junction(aig, true, &operands),
            Kind::False | Kind::Or(_) => paths.junction(aig, false, &operands),
            Kind::Atom(signal) => paths.now(self.netlist.signal(*signal)),
            Kind::Not(_) => paths.now(!paths.as_now(operands[0]).expect("only signals are negated")),
            Kind::Next(_) => paths.next(operands[0], 1),
            Kind::Finally(_) => paths.finally(operands[0]),
            Kind::Globally(_) => paths.globally(operands[0]),
            Kind::Until(_) => paths.until(operands[0], operands[1]),
            Kind::Release(_) => paths.release(operands[0], operands[1]),
            Kind::WeakUntil(_) => {
                let either = paths.junction(aig, false, &operands);
                paths.release(operands[1], either)
            }
            Kind::All(body) | Kind::Exists(body) => {
                let is_universal = matches!(formula.kind(), Kind::All(_));
                let body = if is_universal { (!body.clone()).nnf() } else { body.clone() };
                let scope = compilation.scope.as_ref().expect("a formula with a quantifier has a scope");
                let states = deeper(|| self.states_with_path(&body, scope));
                let label = self.diagrams.label(&mut self.netlist, states);
                self.paths.now(label.negated_if(is_universal))
            }
            Kind::Coalition(coalition, body) => {
                let scope = compilation.scope.as_ref().expect("a formula with a quantifier has a scope");
                let states = deeper(|| self.states_forcing(coalition, body, scope));
                let label = self.diagrams.label(&mut self.netlist, states);
                self.paths.now(label)
            }
            Kind::Implies(_) | Kind::Iff(_) => unreachable!("{formula:?} is not in normal form"),
        };
        compilation.done.insert(formula.clone(), id);
        id
    }
}
