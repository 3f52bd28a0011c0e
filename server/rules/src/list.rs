//! Decision lists: cubes with values, of which the first that holds decides. Priorities that need very many products in a
//! sum need few in a list, since no cube has to say that the earlier ones fail.

use std::cmp::Reverse;

use ctlstar_machine::Literal;

use crate::factor::{Condition, Cube, Factored};
use crate::samples::{Samples, Set, size};

const MOST_LINKS: usize = 120;
/// A longer list is not looked for a second time.
const MOST_LINKS_TO_RETRY: usize = 40;
/// A search for a short cube follows so many first conditions, then second ones, and ends with the third.
const BEAM: [usize; 3] = [4, 1, 0];

/// The batches that have open samples, each with those in which a value is right, and those in which it is wrong.
type Sides = Vec<(usize, u64, u64)>;

/// A value is a position among those that were given.
pub(crate) struct List {
    /// Neighbours have different values.
    pub links: Vec<(Factored, usize)>,
    pub otherwise: usize,
}

impl List {
    /// For a list whose first value is true, and whose second is false.
    pub fn into_condition(self) -> Factored {
        let before = |later, (condition, value): (Factored, usize)| match value {
            0 => Factored::Junction(false, vec![condition, later]),
            _ => Factored::Junction(true, vec![condition.negated(), later]),
        };
        self.links.into_iter().rev().fold(Factored::Junction(self.otherwise == 0, Vec::new()), before).tidied()
    }
}

impl Samples<'_> {
    /// In each step `among` some it gives a value that is right there.
    pub fn list(&mut self, among: Literal, is_right: &[Literal]) -> Option<List> {
        // The second try has the samples of the first to go by.
        let first = self.links(among, is_right)?;
        let second = (first.0.len() <= MOST_LINKS_TO_RETRY).then(|| self.links(among, is_right)).flatten();
        let length = |(links, _): &(Vec<(Cube, usize)>, usize)| links.iter().map(|own| own.0.len()).sum::<usize>();
        let (mut links, otherwise) = [first].into_iter().chain(second).min_by_key(length)?;
        for position in (0..links.len()).rev() {
            let (mut cube, value) = links.remove(position);
            if self.is_right(among, is_right, &links, otherwise) {
                continue;
            }
            for condition in cube.clone() {
                let shorter: Cube = cube.iter().copied().filter(|&own| own != condition).collect();
                let tried = [&links[..position], &[(shorter.clone(), value)], &links[position..]].concat();
                if self.is_right(among, is_right, &tried, otherwise) {
                    cube = shorter;
                }
            }
            links.insert(position, (cube, value));
        }
        let joined = |run: &[(Cube, usize)]| {
            (Factored::of(&Vec::from_iter(run.iter().map(|own| own.0.clone()))).tidied(), run[0].1)
        };
        Some(List { links: links.chunk_by(|one, other| one.1 == other.1).map(joined).collect(), otherwise })
    }

    /// Each link is the cube that settles the most open samples for its cost.
    fn links(&mut self, among: Literal, is_right: &[Literal]) -> Option<(Vec<(Cube, usize)>, usize)> {
        self.watch([is_right, &[among]].concat());
        let (mut links, mut is_open) = (Vec::<(Cube, usize)>::new(), among);
        while links.len() <= MOST_LINKS {
            let open = self.outside(&self.sets[is_right.len()], links.iter().map(|(cube, _)| cube));
            let split =
                |right: &Set| -> (Set, Set) { open.iter().zip(right).map(|(own, on)| (own & on, own & !on)).unzip() };
            let sides: Vec<_> = self.sets[..is_right.len()].iter().map(split).collect();
            if let Some(value) = sides.iter().rposition(|(_, wrong)| size(wrong) == 0) {
                if self.find(&[is_open, !is_right[value]]) {
                    continue;
                }
                return Some((links, value));
            }
            let mut short = Vec::new();
            for (value, (right, wrong)) in sides.iter().enumerate() {
                let words = (0..open.len()).filter(|&batch| open[batch] != 0).map(|own| (own, right[own], wrong[own]));
                short.extend(self.short_cubes(&[], &words.collect()).into_iter().map(|cube| (cube, value)));
            }
            let possible = sides.iter().enumerate().filter(|(_, (right, _))| size(right) > 0);
            let cubes = possible.map(|(value, (right, wrong))| Ok((self.best_cube(right, wrong)?, value)));
            match if short.is_empty() { cubes.collect() } else { Ok(short) } {
                Err(alike) => self.separate(alike).then_some(())?,
                Ok(cubes) => {
                    let (cube, value) = cubes.into_iter().max_by_key(|(cube, _)| self.worth(cube, &open))?;
                    let holds = self.product(&cube);
                    if !self.find(&[is_open, holds, !is_right[value]]) {
                        is_open = self.world.aig.and(is_open, !holds);
                        links.push((cube, value));
                    }
                }
            }
        }
        None
    }

    /// Some cubes of few conditions that start as given, and hold in right samples only. Unlike those of a sum, they
    /// are grown for their precision, since the first link of a list covers only a small part of its value's samples.
    fn short_cubes(&self, start: &[Condition], sides: &Sides) -> Vec<Cube> {
        let count = |sides: &mut dyn Iterator<Item = (u64, u64)>| {
            sides.fold([0_u64; 2], |[right, wrong], own| {
                [right + u64::from(own.0.count_ones()), wrong + u64::from(own.1.count_ones())]
            })
        };
        let all = count(&mut sides.iter().map(|&(_, right, wrong)| (right, wrong)));
        ctlstar_budget::spend((self.atoms.len() * (4 + sides.len()) / 8) as u64);
        let (mut pure, mut mixed) = (Vec::new(), Vec::new());
        for (atom, row) in self.rows.iter().enumerate() {
            let on = count(&mut sides.iter().map(|&(batch, right, wrong)| (right & row[batch], wrong & row[batch])));
            for (value, [right, wrong]) in [(true, on), (false, [all[0] - on[0], all[1] - on[1]])] {
                if right > 0 && wrong < all[1] {
                    let precise = (u128::from(right).pow(4) << 16) / u128::from(right + wrong).pow(3);
                    let worth = Reverse(precise / u128::from(self.atoms[atom].cost));
                    if wrong == 0 { &mut pure } else { &mut mixed }.push((worth, (atom, value)));
                }
            }
        }
        let longer = |condition: Condition| [start, &[condition]].concat();
        let mut cubes = Vec::from_iter(pure.into_iter().min().map(|(_, condition)| longer(condition)));
        mixed.sort_unstable();
        for &(_, condition @ (atom, value)) in mixed.iter().take(BEAM[start.len()]) {
            let narrowed = sides.iter().map(|&(batch, right, wrong)| {
                let holds = if value { self.rows[atom][batch] } else { !self.rows[atom][batch] };
                (batch, right & holds, wrong & holds)
            });
            cubes.extend(self.short_cubes(&longer(condition), &narrowed.filter(|own| own.1 | own.2 != 0).collect()));
        }
        cubes.iter_mut().for_each(|cube| cube.sort_unstable());
        cubes
    }

    fn is_right(&mut self, among: Literal, is_right: &[Literal], links: &[(Cube, usize)], otherwise: usize) -> bool {
        let whole = links.iter().rev().fold(is_right[otherwise], |later, (cube, value)| {
            let holds = self.product(cube);
            self.world.aig.ite(holds, is_right[*value], later)
        });
        !self.world.is_possible(&[among, !whole])
    }
}
