//! Expresses a function with don't-cares in few gates over given divisors, all as vectors of bits.
//!
//! It follows Lee, Riener, Mishchenko, Brayton and De Micheli, "A simulation-guided paradigm for logic synthesis and
//! verification" (2022): the function or its negation is a sum of *cubes*, each a divisor or the product of two.

use ctlstar_budget::spend;

use super::candidate::Candidate;
use super::window::mask;
use crate::Literal;

/// The searches among pairs are quadratic in these.
const MOST_FACTORS: usize = 48;
const MOST_CUBES: usize = 32;

/// Where the function must be true, and where it must be false.
pub(super) type Target = [Vec<u64>; 2];

/// Two literals whose product is false wherever the sum must be. A single one is taken twice.
#[derive(Clone, Copy)]
struct Cube {
    factors: [Literal; 2],
    /// How many of the bits that the sum must have it gives.
    covered: u32,
}

struct Search<'a> {
    divisors: &'a [&'a [u64]],
    candidate: Candidate,
}

/// Operand `n` of the result is divisor `n`. Earlier divisors are preferred.
pub(super) fn resynthesise(target: &Target, divisors: &[&[u64]], most_gates: usize) -> Option<Candidate> {
    let mut search = Search { divisors, candidate: Candidate::new(divisors.len()) };
    let root = search.find([&target[0], &target[1]], most_gates)?;
    Some(Candidate { root, ..search.candidate })
}

impl<'a> Search<'a> {
    fn words(&self, [left, right]: [Literal; 2]) -> impl Iterator<Item = u64> + use<'a> {
        let (left_sign, right_sign) = (mask(left.is_negated()), mask(right.is_negated()));
        let pairs = self.divisors[left.node() - 1].iter().zip(self.divisors[right.node() - 1]);
        pairs.map(move |(left, right)| (left ^ left_sign) & (right ^ right_sign))
    }

    fn meets(&self, factors: [Literal; 2], set: &[u64]) -> bool {
        self.words(factors).zip(set).any(|(word, set)| word & set != 0)
    }

    fn cube(&self, factors: [Literal; 2], wanted: &[u64]) -> Option<Cube> {
        let covered = self.words(factors).zip(wanted).map(|(word, wanted)| (word & wanted).count_ones()).sum();
        spend(1 + wanted.len() as u64 / 16);
        (covered > 0).then_some(Cube { factors, covered })
    }

    fn build(&mut self, Cube { factors: [left, right], .. }: Cube) -> Literal {
        if left == right { left } else { self.candidate.and(left, right) }
    }

    /// A cube of each list such that the two give all of `wanted`. The lists are sorted, the best first.
    fn sum_of_two(&mut self, firsts: &[Cube], seconds: &[Cube], wanted: &[u64], total: u32) -> Option<Literal> {
        let mut tries = 0;
        let pairs = firsts.iter().flat_map(|&first| {
            seconds
                .iter()
                .take_while(move |second| first.covered + second.covered >= total)
                .map(move |&second| (first, second))
        });
        let found = pairs.inspect(|_| tries += 1).find(|(first, second)| {
            self.words(first.factors)
                .zip(self.words(second.factors))
                .zip(wanted)
                .all(|((a, b), wanted)| wanted & !(a | b) == 0)
        });
        spend(tries / 3);
        let (first, second) = found?;
        let (first, second) = (self.build(first), self.build(second));
        Some(self.candidate.or(first, second))
    }

    /// Side 0 is the function as a sum, and side 1 its negation.
    fn find(&mut self, sets: [&[u64]; 2], most_gates: usize) -> Option<Literal> {
        let totals = sets.map(|set| set.iter().map(|word| word.count_ones()).sum::<u32>());
        if let Some(side) = totals.iter().position(|&total| total == 0) {
            return Some(Literal::constant(side == 1));
        }
        let (mut singles, mut factors) = ([Vec::new(), Vec::new()], Vec::new());
        spend((self.divisors.len() * (8 + sets[0].len() / 4) / 12) as u64);
        for divisor in (0..self.divisors.len()).map(Candidate::operand) {
            let meets = [divisor, !divisor].map(|literal| sets.map(|set| self.meets([literal; 2], set)));
            for (sign, literal) in [divisor, !divisor].into_iter().enumerate() {
                match (meets[sign], meets[1 - sign]) {
                    ([true, false], [false, true]) => return Some(literal),
                    _ if most_gates == 0 => {}
                    ([true, true], [true, true]) => factors.push(literal),
                    ([true, false], _) => singles[0].extend(self.cube([literal; 2], sets[0])),
                    ([false, true], _) => singles[1].extend(self.cube([literal; 2], sets[1])),
                    _ => {}
                }
            }
        }
        for side in 0..2 {
            keep_best(&mut singles[side]);
            if let Some(sum) = self.sum_of_two(&singles[side], &singles[side], sets[side], totals[side]) {
                return Some(sum.negated_if(side == 1));
            }
        }
        if most_gates < 2 {
            return None;
        }
        factors.truncate(MOST_FACTORS);
        let products = [0, 1].map(|side| self.products(&factors, sets[side], sets[1 - side]));
        for (firsts, gates) in [(&singles, 2), (&products, 3)] {
            for side in (0..2).filter(|_| gates <= most_gates) {
                if let Some(sum) = self.sum_of_two(&firsts[side], &products[side], sets[side], totals[side]) {
                    return Some(sum.negated_if(side == 1));
                }
            }
        }
        // Takes the cube that gives the largest share for its gates, and goes on with what is left.
        let best = [(&singles, 1), (&products, 2)].into_iter().filter(|&(_, gates)| gates < most_gates);
        let best =
            best.flat_map(|(cubes, gates)| (0..2).filter_map(move |side| Some((*cubes[side].first()?, side, gates))));
        let share = |&(cube, side, gates): &(Cube, usize, usize)| {
            (u64::from(cube.covered) << 20) / u64::from(totals[side]) / gates as u64
        };
        let (cube, side, gates) = best.max_by_key(share)?;
        let left: Vec<_> = self.words(cube.factors).zip(sets[side]).map(|(word, wanted)| wanted & !word).collect();
        let rest = self.find([&left, sets[1 - side]], most_gates - gates)?;
        let cube = self.build(cube);
        Some(self.candidate.or(cube, rest).negated_if(side == 1))
    }

    fn products(&self, factors: &[Literal], wanted: &[u64], forbidden: &[u64]) -> Vec<Cube> {
        // One word in which much is forbidden rules out most pairs.
        let word = (0..forbidden.len()).max_by_key(|&word| forbidden[word].count_ones()).unwrap_or(0);
        let sample =
            |factor: &Literal| (self.divisors[factor.node() - 1][word] ^ mask(factor.is_negated())) & forbidden[word];
        let samples: Vec<_> = factors.iter().map(sample).collect();
        let (mut cubes, mut tries) = (Vec::new(), 0);
        for (later, &one) in factors.iter().enumerate() {
            for earlier in (0..later & !1).filter(|&earlier| samples[earlier] & samples[later] == 0) {
                tries += 1;
                if !self.meets([one, factors[earlier]], forbidden) {
                    cubes.extend(self.cube([one, factors[earlier]], wanted));
                }
            }
        }
        spend((factors.len() * factors.len() / 64 + tries * (8 + wanted.len()) / 32) as u64);
        keep_best(&mut cubes);
        cubes
    }
}

fn keep_best(cubes: &mut Vec<Cube>) {
    cubes.sort_by_key(|cube| std::cmp::Reverse(cube.covered));
    cubes.truncate(MOST_CUBES);
}
