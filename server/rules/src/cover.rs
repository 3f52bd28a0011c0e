//! A short condition over the atoms that holds in one set of steps and fails in another.
//!
//! Cubes are grown on the samples, each time by the condition that shuts out the most wrong samples and the fewest right
//! ones. The SAT solver then accepts the cube, or adds a sample that refutes it.

use ctlstar_logic::{Formula, TypedFormula};
use ctlstar_machine::Literal;

use crate::expressions::opposite;
use crate::factor::{Condition, Cube, Factored};
use crate::list::List;
use crate::samples::{Point, Samples, Set, points, size};

/// For each round of tries. A sum of more products is no short rule.
const MOST_CUBES: [usize; 2] = [4, 24];
/// A rule with no more conditions is not worth another kind of search.
pub(crate) const SHORT: usize = 8;
/// Each cube is the best of those that are grown around so many samples.
const SEEDS: usize = 4;
const ON: usize = 0;
const OFF: usize = 1;

pub(crate) struct Cover {
    pub formula: TypedFormula,
    pub cost: u32,
    pub conditions: usize,
}

impl Samples<'_> {
    /// It holds wherever `on` does, and nowhere that `off` does.
    pub fn cover(&mut self, on: Literal, off: Literal) -> Option<Cover> {
        let mut best = None::<(u32, Factored)>;
        let length = |best: &Option<(u32, Factored)>| best.as_ref().map_or(usize::MAX, |own| own.1.conditions().len());
        // A small limit first, since one of the two signs often needs far more cubes than the other.
        for most_cubes in MOST_CUBES {
            // The second try of each sign has the samples of the first to go by.
            for (is_negated, short_enough) in [(false, 1), (true, 1), (false, 4), (true, 4)] {
                let (on, off) = if is_negated { (off, on) } else { (on, off) };
                if let Some(cubes) = (length(&best) > short_enough).then(|| self.cubes(on, off, most_cubes)).flatten() {
                    let form = self.pruned(Factored::of(&cubes).tidied(), on, off);
                    let found = (self.cost(&form.conditions()), if is_negated { form.negated() } else { form });
                    best = best.into_iter().chain([found]).min_by_key(|(cost, _)| *cost);
                }
            }
            if best.is_some() {
                break;
            }
        }
        if length(&best) > SHORT {
            let among = self.world.aig.or(on, off);
            let form = self.list(among, &[on, off]).map(List::into_condition);
            // It nests more deeply.
            let found = form.map(|form| (self.cost(&form.conditions()) * 9 / 8, form));
            best = best.into_iter().chain(found).min_by_key(|(cost, _)| *cost);
        }
        best.map(|(cost, form)| Cover { formula: self.formula(&form), cost, conditions: form.conditions().len() })
    }

    fn cubes(&mut self, on: Literal, off: Literal, most: usize) -> Option<Vec<Cube>> {
        self.watch(vec![on, off]);
        let (mut cubes, mut products) = (Vec::<Cube>::new(), Vec::<Literal>::new());
        loop {
            let open = self.outside(&self.sets[ON], &cubes);
            if size(&open) == 0 {
                if self.find(&Vec::from_iter(products.iter().map(|&own| !own).chain([on]))) {
                    continue;
                }
                return Some(self.irredundant(cubes, products, on));
            }
            if cubes.len() == most {
                return None;
            }
            match self.best_cube(&open, &self.sets[OFF]) {
                Err(alike) if self.separate(alike) => {}
                Err(_) => return None,
                Ok(cube) => {
                    let holds = self.product(&cube);
                    if !self.find(&[holds, off]) {
                        products.push(holds);
                        cubes.push(cube);
                    }
                }
            }
        }
    }

    /// A cube that holds in many of the open samples and in no wrong one, or else two samples that no atom tells apart.
    pub fn best_cube(&self, open: &Set, wrong: &Set) -> Result<Cube, [Point; 2]> {
        let seeds: Vec<_> = points(open).collect();
        let seeds = seeds.iter().step_by(seeds.len().div_ceil(SEEDS));
        let cubes = seeds.map(|&seed| self.cube_around(seed, open, wrong)).collect::<Result<Vec<_>, _>>()?;
        Ok(cubes.into_iter().rev().max_by_key(|cube| self.worth(cube, open)).expect("some sample is open"))
    }

    /// How many open samples a cube settles for its cost.
    pub fn worth(&self, cube: &Cube, open: &Set) -> u64 {
        (u64::from(size(&self.within(open, cube))) << 16) / u64::from(self.cost(cube) + 1)
    }

    fn cube_around(&self, seed: Point, open: &Set, all_wrong: &Set) -> Result<Cube, [Point; 2]> {
        let mut candidates: Vec<_> = (0..self.atoms.len()).map(|atom| (atom, self.holds(atom, seed))).collect();
        let (mut cube, mut right, mut wrong) = (Cube::new(), open.clone(), all_wrong.clone());
        loop {
            let Some(other) = points(&wrong).next() else { break };
            let (all, mut best) = (size(&wrong), None::<(u128, Condition)>);
            candidates.retain(|&condition| {
                let shut_out = all - self.count(&wrong, condition);
                if shut_out > 0 {
                    let kept = u128::from(self.count(&right, condition));
                    let cost = u128::from(self.atoms[condition.0].cost);
                    let gain = ((kept.pow(3) * u128::from(shut_out)) << 16) / cost.pow(2);
                    if best.is_none_or(|(most, _)| gain > most) {
                        best = Some((gain, condition));
                    }
                }
                shut_out > 0
            });
            let (_, condition) = best.ok_or([seed, other])?;
            (right, wrong) = (self.within(&right, &[condition]), self.within(&wrong, &[condition]));
            cube.push(condition);
        }
        Ok(self.shortened(cube, seed, open, all_wrong))
    }

    /// Without needless conditions, and with one in the place of two wherever that loses no open sample.
    fn shortened(&self, mut cube: Cube, seed: Point, open: &Set, wrong: &Set) -> Cube {
        let without = |cube: &Cube, dropped: [Condition; 2]| -> Cube {
            cube.iter().copied().filter(|own| !dropped.contains(own)).collect()
        };
        cube.sort_by_key(|&(atom, _)| std::cmp::Reverse((self.atoms[atom].cost, atom)));
        for condition in cube.clone() {
            let rest = without(&cube, [condition; 2]);
            if size(&self.within(wrong, &rest)) == 0 {
                cube = rest;
            }
        }
        let covered = self.within(open, &cube);
        let all = size(&covered);
        let implied = (0..self.atoms.len()).map(|atom| (atom, self.holds(atom, seed)));
        let mut implied: Vec<_> = implied.filter(|&own| self.count(&covered, own) == all).collect();
        implied.sort_by_key(|&(atom, _)| self.atoms[atom].cost);
        let given = cube.clone();
        for pair in (0..given.len()).flat_map(|one| (0..one).map(move |other| [one, other])) {
            let pair = pair.map(|position| given[position]);
            if pair.iter().all(|own| cube.contains(own)) {
                let rest = without(&cube, pair);
                let wrong = self.within(wrong, &rest);
                let saved = self.cost(&pair);
                let serves = |own: &&Condition| self.atoms[own.0].cost < saved && self.count(&wrong, **own) == 0;
                if let Some(&single) = implied.iter().find(serves) {
                    cube = [rest, vec![single]].concat();
                }
            }
        }
        cube.sort_unstable();
        cube.dedup();
        cube
    }

    fn irredundant(&mut self, mut cubes: Vec<Cube>, mut products: Vec<Literal>, on: Literal) -> Vec<Cube> {
        for position in (0..cubes.len()).rev() {
            let alone = products.iter().enumerate().map(|(own, product)| product.negated_if(own != position));
            if !self.world.is_possible(&Vec::from_iter(alone.chain([on]))) {
                cubes.remove(position);
                products.remove(position);
            }
        }
        cubes
    }

    /// Without the conditions that factoring has made needless.
    fn pruned(&mut self, mut form: Factored, on: Literal, off: Literal) -> Factored {
        for position in (0..form.conditions().len()).rev() {
            let fewer = form.with_constant(position, true).tidied();
            let holds = self.gates(&fewer);
            if !self.world.is_possible(&[holds, off]) && !self.world.is_possible(&[!holds, on]) {
                form = fewer;
            }
        }
        form
    }

    fn gates(&mut self, form: &Factored) -> Literal {
        match form {
            Factored::Condition(condition) => self.literal(*condition),
            Factored::Junction(all, parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.gates(part)).collect();
                if *all { self.world.aig.and_all(parts) } else { self.world.aig.or_all(parts) }
            }
        }
    }

    pub fn formula(&self, form: &Factored) -> TypedFormula {
        match form {
            Factored::Condition((atom, true)) => self.atoms[*atom].formula.clone(),
            Factored::Condition((atom, false)) if self.atoms[*atom].is_named => !self.atoms[*atom].formula.clone(),
            Factored::Condition((atom, false)) => opposite(&self.atoms[*atom].formula),
            Factored::Junction(all, parts) => Formula::junction(*all, parts.iter().map(|part| self.formula(part))),
        }
    }
}
