//! Steps that the SAT solver has found, and steps near them. A search guesses on these, and the solver checks the guess.

use ctlstar_aig::{Leaf, Literal, Simulation};
use ctlstar_budget::spend;
use ctlstar_logic::{Comparison, Formula, Term, Variable};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::atoms::{Atom, Cost};
use crate::factor::{Condition, Cube};
use crate::world::World;

/// A set of samples. Each word is for one batch of 64.
pub(crate) type Set = Vec<u64>;
/// A sample: its batch, and its bit there.
pub(crate) type Point = (usize, u32);

pub(crate) struct Samples<'a> {
    pub world: &'a mut World,
    pub atoms: Vec<Atom>,
    /// Where each atom holds.
    pub rows: Vec<Set>,
    /// The numbers of which the atoms do not tell all values apart.
    wide: Vec<Variable>,
    batches: Vec<FxHashMap<Leaf, u64>>,
    /// The functions that the search at hand is about, and where each holds among the samples that count.
    functions: Vec<Literal>,
    pub sets: Vec<Set>,
    rng: Rng,
}

impl<'a> Samples<'a> {
    pub fn new(world: &'a mut World, atoms: Vec<Atom>, wide: Vec<Variable>) -> Self {
        let (rows, rng) = (vec![Set::new(); atoms.len()], Rng::with_seed(0));
        Self { world, atoms, rows, wide, batches: Vec::new(), functions: Vec::new(), sets: Vec::new(), rng }
    }

    /// From now on, [`Self::sets`] has one set for each of these.
    pub fn watch(&mut self, functions: Vec<Literal>) {
        self.sets = vec![Set::new(); functions.len()];
        self.functions = functions;
        self.rows = vec![Set::new(); self.atoms.len()];
        (0..self.batches.len()).for_each(|batch| self.record(batch));
    }

    fn simulate(&self, batch: usize) -> Simulation {
        self.world.aig.simulate(|leaf| self.batches[batch].get(&leaf).copied().unwrap_or(0))
    }

    fn record(&mut self, batch: usize) {
        let values = self.simulate(batch);
        let counts = values.word(self.world.care);
        self.rows.iter_mut().zip(&self.atoms).for_each(|(row, atom)| row.push(values.word(atom.literal)));
        self.sets.iter_mut().zip(&self.functions).for_each(|(set, &own)| set.push(values.word(own) & counts));
    }

    /// Whether the literals hold together in some step that counts. That step then is the first of a new batch, whose
    /// others differ from it in a few leaves.
    pub fn find(&mut self, literals: &[Literal]) -> bool {
        if !self.world.is_possible(literals) {
            return false;
        }
        let mut batch = FxHashMap::default();
        for (leaf, value) in self.world.solution() {
            batch.insert(leaf, if value { u64::MAX } else { 0 });
        }
        for leaf in self.atoms.iter().flat_map(|atom| &atom.support) {
            batch.entry(*leaf).or_insert_with(|| self.rng.u64(..));
        }
        for lane in (1..64).filter(|_| !self.atoms.is_empty()) {
            for _ in 0..=lane / 8 {
                let support = &self.atoms[self.rng.u32(..self.atoms.len() as u32) as usize].support;
                let leaf = support[self.rng.u32(..support.len() as u32) as usize];
                batch.entry(leaf).and_modify(|word| *word ^= 1 << lane);
            }
        }
        spend(200 + batch.len() as u64);
        self.batches.push(batch);
        self.record(self.batches.len() - 1);
        true
    }

    pub fn literal(&self, (atom, value): Condition) -> Literal {
        self.atoms[atom].literal.negated_if(!value)
    }

    pub fn holds(&self, atom: usize, (batch, lane): Point) -> bool {
        self.rows[atom][batch] >> lane & 1 == 1
    }

    /// The samples of a set that meet a condition.
    pub fn meeting<'s>(&'s self, set: &'s Set, (atom, value): Condition) -> impl Iterator<Item = u64> + 's {
        spend(1 + set.len() as u64 / 16);
        set.iter().zip(&self.rows[atom]).map(move |(own, &row)| own & if value { row } else { !row })
    }

    pub fn count(&self, set: &Set, condition: Condition) -> u32 {
        self.meeting(set, condition).map(u64::count_ones).sum()
    }

    pub fn within(&self, set: &Set, cube: &[Condition]) -> Set {
        cube.iter().fold(set.clone(), |set, &condition| self.meeting(&set, condition).collect())
    }

    /// The samples of a set in which none of the cubes holds.
    pub fn outside<'c>(&self, set: &Set, cubes: impl IntoIterator<Item = &'c Cube>) -> Set {
        let without =
            |set: Set, cube: &Cube| set.iter().zip(self.within(&set, cube)).map(|(all, own)| all & !own).collect();
        cubes.into_iter().fold(set.clone(), without)
    }

    pub fn product(&mut self, cube: &[Condition]) -> Literal {
        let literals: Vec<_> = cube.iter().map(|&condition| self.literal(condition)).collect();
        self.world.aig.and_all(literals)
    }

    pub fn cost(&self, conditions: &[Condition]) -> u32 {
        conditions.iter().map(|&(atom, _)| self.atoms[atom].cost).sum()
    }

    /// Adds atoms that tell two samples apart, each a threshold halfway between their values of a number. Says whether
    /// there are any.
    pub fn separate(&mut self, points: [Point; 2]) -> bool {
        let before = self.atoms.len();
        let steps = points.map(|(batch, lane)| (self.simulate(batch), lane));
        for variable in self.wide.clone() {
            let bits = self.world.bits(&variable);
            let [one, other] = steps
                .each_ref()
                .map(|(values, lane)| bits.iter().rev().fold(0, |code, &bit| code << 1 | values.word(bit) >> lane & 1));
            let middle = Term::number(variable.kind.bounds().0.wrapping_add_unsigned(one.midpoint(other)));
            let formula = Formula::compare(Comparison::LessOrEqual, Term::variable(&variable), middle);
            let atom =
                formula.ok().filter(|_| one != other).and_then(|own| Atom::new(self.world, own, Cost::Threshold));
            let is_new = |new: &Atom| self.atoms.iter().all(|old| old.literal.node() != new.literal.node());
            self.atoms.extend(atom.filter(is_new));
        }
        self.watch(self.functions.clone());
        self.atoms.len() > before
    }
}

pub(crate) fn size(set: &Set) -> u32 {
    set.iter().map(|word| word.count_ones()).sum()
}

/// The first sample of each batch that has one.
pub(crate) fn points(set: &Set) -> impl DoubleEndedIterator<Item = Point> + '_ {
    set.iter().enumerate().filter(|own| *own.1 != 0).map(|(batch, word)| (batch, word.trailing_zeros()))
}
