//! Rankings: wide registers that a specification compares with each other, as it does the hours of its pumps.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::formula::Formula;
use crate::lower::{constant_bits, count_bits, less};
use crate::signal::Signal;
use crate::variable::bits_for;

/// Two values cost a decision diagram little if their bits are interleaved. Each further one multiplies that.
const FEWEST_VALUES: usize = 3;

/// Registers of one type. A comparison among them, or with a threshold, can tell only the *place* of each: how many of the
/// others are below it, and which stretch between two thresholds it is in.
///
/// It is a hint. Other formulas may still compute with the registers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Ranking {
    /// The bits of each, the lowest first.
    pub values: Vec<Vec<Signal>>,
    /// The lowest value of each stretch but the first, in ascending order.
    pub thresholds: Vec<u64>,
}

impl Ranking {
    /// Nothing if the values are too few, or their places have no fewer bits than they do.
    pub(crate) fn new(values: Vec<Vec<Signal>>, thresholds: impl IntoIterator<Item = u64>) -> Option<Self> {
        let mut ranking = Self { values, thresholds: Vec::new() };
        let highest = ranking.highest();
        ranking.thresholds.extend(thresholds.into_iter().filter(|value| (1..=highest).contains(value)));
        ranking.thresholds.sort_unstable();
        ranking.thresholds.dedup();
        (ranking.values.len() >= FEWEST_VALUES && ranking.place_width() < ranking.width()).then_some(ranking)
    }

    pub fn width(&self) -> usize {
        self.values[0].len()
    }

    fn highest(&self) -> u64 {
        u64::MAX >> (64 - self.width())
    }

    fn rank_width(&self) -> usize {
        bits_for(self.values.len() as i128 - 1)
    }

    pub fn place_width(&self) -> usize {
        self.rank_width() + bits_for(self.stretches().len() as i128 - 1)
    }

    /// In ascending order. Each has room for all ranks, or else just one value.
    fn stretches(&self) -> Vec<RangeInclusive<u64>> {
        let lows = std::iter::once(0).chain(self.thresholds.iter().copied());
        let highs = self.thresholds.iter().map(|threshold| threshold - 1).chain([self.highest()]);
        let split = |(low, high): (u64, u64)| match (high - low) >> self.rank_width() {
            0 => (low..=high).map(|value| value..=value).collect(),
            _ => vec![low..=high],
        };
        lows.zip(highs).flat_map(split).collect()
    }

    /// The place of each value, over the values' bits: its rank, and then the number of its stretch.
    pub fn places(&self) -> Vec<Vec<Formula>> {
        let values: Vec<Vec<_>> =
            self.values.iter().map(|bits| bits.iter().copied().map(Formula::atom).collect()).collect();
        let starts: Vec<_> =
            self.stretches()[1..].iter().map(|own| constant_bits((*own.start()).into(), self.width())).collect();
        let place = |value: &Vec<Formula>| {
            let lower = values.iter().filter(|&other| other != value).map(|other| less(other, value));
            [count_bits(lower), count_bits(starts.iter().map(|start| !less(value, start)))].concat()
        };
        values.iter().map(place).collect()
    }

    /// The bits of a value that stands for all in a place. Two stand-ins compare as the values do that have those places.
    pub fn stand_in(&self, place: &[Formula]) -> Vec<Formula> {
        let ranked = |stretch: RangeInclusive<u64>| {
            (0..1 << self.rank_width()).map(move |rank| (*stretch.end()).min(stretch.start().saturating_add(rank)))
        };
        let by_place: Vec<u64> = self.stretches().into_iter().flat_map(ranked).collect();
        let bit = |position: usize| {
            let halve = |cases: Vec<Formula>, chooser: &Formula| {
                cases.chunks(2).map(|pair| chooser.clone().ite(pair[pair.len() - 1].clone(), pair[0].clone())).collect()
            };
            let cases = by_place.iter().map(|value| Formula::constant(value >> position & 1 == 1));
            place.iter().fold(cases.collect(), halve).swap_remove(0)
        };
        (0..self.width()).map(bit).collect()
    }

    /// The same over other signals, if it has all of its bits there.
    pub fn renamed(&self, name: impl Fn(Signal) -> Option<Signal>) -> Option<Self> {
        let values = self.values.iter().map(|bits| bits.iter().map(|&bit| name(bit)).collect());
        Some(Self { values: values.collect::<Option<_>>()?, thresholds: self.thresholds.clone() })
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashMap;

    use super::*;
    use crate::signal::Valuation;

    #[test]
    fn stand_ins_compare_as_the_values_do() {
        const WIDTH: u32 = 7;
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let count = rng.u32(3..=5);
            let values = (0..count).map(|value| (0..WIDTH).map(|bit| Signal(value * WIDTH + bit)).collect()).collect();
            let thresholds = Vec::from_iter([rng.u64(..12), rng.u64(..140)].into_iter().take(rng.usize(..3)));
            let Some(ranking) = Ranking::new(values, thresholds) else { continue };
            let stand_ins: Vec<_> = ranking.places().iter().map(|place| ranking.stand_in(place)).collect();
            for _ in 0..20 {
                let most = [4, 14, 128][rng.usize(..3)];
                let real: Vec<_> = (0..count).map(|_| rng.u64(..most)).collect();
                let is_on = |bit: &Signal| real[(bit.0 / WIDTH) as usize] >> (bit.0 % WIDTH) & 1 == 1;
                let step = Valuation::from_iter((0..count * WIDTH).map(Signal).filter(is_on));
                let number = |bits: &Vec<Formula>| {
                    let mut done = FxHashMap::default();
                    bits.iter().rev().fold(0, |sum, bit| 2 * sum + u64::from(bit.evaluate(&step, &mut done)))
                };
                let abstracted: Vec<_> = stand_ins.iter().map(number).collect();
                let order = |values: &[u64]| {
                    let to_others = values.iter().flat_map(|one| values.iter().map(move |other| one < other));
                    let to_thresholds =
                        values.iter().flat_map(|one| ranking.thresholds.iter().map(move |own| one < own));
                    to_others.chain(to_thresholds).collect::<Vec<_>>()
                };
                assert_eq!(order(&real), order(&abstracted), "{real:?} {:?}", ranking.thresholds);
            }
        }
    }
}
