//! Decision lists: cubes with values, of which the first that holds decides. Priorities that need very many products in a
//! sum need few in a list, since no cube has to say that the earlier ones fail.

use ctlstar_machine::Literal;

use crate::factor::{Cube, Factored};
use crate::samples::{Samples, Set, size};

const MOST_LINKS: usize = 80;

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
        let tries = [self.links(among, is_right)?].into_iter().chain(self.links(among, is_right));
        let (mut links, otherwise) =
            tries.min_by_key(|(links, _)| links.iter().map(|own| own.0.len()).sum::<usize>())?;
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
            let possible = sides.iter().enumerate().filter(|(_, (right, _))| size(right) > 0);
            let cubes = possible.map(|(value, (right, wrong))| Ok((self.best_cube(right, wrong)?, value)));
            match cubes.collect::<Result<Vec<_>, _>>() {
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

    fn is_right(&mut self, among: Literal, is_right: &[Literal], links: &[(Cube, usize)], otherwise: usize) -> bool {
        let whole = links.iter().rev().fold(is_right[otherwise], |later, (cube, value)| {
            let holds = self.product(cube);
            self.world.aig.ite(holds, is_right[*value], later)
        });
        !self.world.is_possible(&[among, !whole])
    }
}
