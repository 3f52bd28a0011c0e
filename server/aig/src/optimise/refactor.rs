//! Refactoring: collapses the gates above a wide cut to an irredundant sum of products, and factors that.

use std::ops::{BitAnd, BitOr, Not};

use ctlstar_budget::spend;

use super::Limit;
use super::candidate::Candidate;
use super::network::Network;
use super::window::{WORD_VARIABLES, Window, variable_word};
use crate::Literal;

const MOST_LEAVES: usize = 8;
const WORDS: usize = 1 << (MOST_LEAVES - 6);
/// A longer cover seldom factors into fewer gates than it came from.
const MOST_CUBES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Table([u64; WORDS]);

/// Bit `2 * variable` for the variable, and the next bit for its negation.
type Cube = u32;

impl BitAnd for Table {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Table {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl Not for Table {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

impl Table {
    const FALSE: Self = Self([0; WORDS]);

    /// With the variable false, and with it true.
    fn cofactors(self, variable: usize) -> [Self; 2] {
        match WORD_VARIABLES.get(variable) {
            Some(&high) => [
                Self(self.0.map(|word| word & !high | (word & !high) << (1 << variable))),
                Self(self.0.map(|word| word & high | (word & high) >> (1 << variable))),
            ],
            None => {
                let bit = 1 << (variable - 6);
                [0, bit].map(|set| Self(std::array::from_fn(|word| self.0[word & !bit | set])))
            }
        }
    }
}

/// Adds the cubes of a function between `lower` and `upper`, and gives that function (Minato and Morreale).
fn cover(lower: Table, upper: Table, variables: usize, cubes: &mut Vec<Cube>) -> Option<Table> {
    if lower == Table::FALSE {
        return Some(lower);
    }
    spend(2);
    if upper == !Table::FALSE {
        cubes.push(0);
        return (cubes.len() <= MOST_CUBES).then_some(upper);
    }
    let variable = variables - 1;
    let ([lower_off, lower_on], [upper_off, upper_on]) = (lower.cofactors(variable), upper.cofactors(variable));
    let mut with_literal = |lower, upper, literal: Cube| {
        let first = cubes.len();
        let covered = cover(lower, upper, variable, cubes)?;
        cubes[first..].iter_mut().for_each(|cube| *cube |= literal);
        Some(covered)
    };
    let on = with_literal(lower_on & !upper_off, upper_on, 1 << (2 * variable))?;
    let off = with_literal(lower_off & !upper_on, upper_off, 2 << (2 * variable))?;
    let either = with_literal(lower_off & !off | lower_on & !on, upper_off & upper_on, 0)?;
    let high = Table(std::array::from_fn(|word| variable_word(variable, word)));
    Some(on & high | off & !high | either)
}

fn literals(cube: Cube) -> impl Iterator<Item = Cube> {
    (0..2 * MOST_LEAVES).map(|bit| 1 << bit).filter(move |literal| cube & literal != 0)
}

fn common(cubes: &[Cube]) -> Cube {
    cubes.iter().fold(Cube::MAX, |all, cube| all & cube)
}

/// The literal `among` these that the most cubes have, if several do.
fn most_frequent(cubes: &[Cube], among: Cube) -> Option<Cube> {
    let counts = literals(among).map(|literal| (cubes.iter().filter(|&cube| cube & literal != 0).count(), literal));
    counts.max().filter(|&(count, _)| count > 1).map(|(_, literal)| literal)
}

/// Algebraic division: the quotient and the remainder.
fn divided(cubes: &[Cube], divisor: &[Cube]) -> (Vec<Cube>, Vec<Cube>) {
    let fits = |rest: &Cube| divisor.iter().all(|part| rest & part == 0 && cubes.contains(&(rest | part)));
    let quotient: Vec<_> = cubes
        .iter()
        .filter(|&cube| cube & divisor[0] == divisor[0])
        .map(|cube| cube & !divisor[0])
        .filter(fits)
        .collect();
    let is_covered = |cube: Cube| quotient.iter().any(|rest| divisor.iter().any(|part| rest | part == cube));
    let remainder = cubes.iter().copied().filter(|&cube| !is_covered(cube)).collect();
    (quotient, remainder)
}

fn cube_free(cubes: &[Cube]) -> Vec<Cube> {
    let common = common(cubes);
    cubes.iter().map(|cube| cube & !common).collect()
}

fn product(cube: Cube, candidate: &mut Candidate) -> Literal {
    literals(cube).map(Cube::trailing_zeros).fold(Literal::TRUE, |all, bit| {
        candidate.and(all, Candidate::operand(bit as usize / 2).negated_if(bit % 2 == 1))
    })
}

/// Divides by a kernel where that leaves two sums, and otherwise by a literal.
fn factored(cubes: &[Cube], candidate: &mut Candidate) -> Literal {
    spend(2 + 2 * cubes.len() as u64);
    let mut kernel = cubes.to_vec();
    while let Some(literal) = most_frequent(&kernel, Cube::MAX) {
        kernel = cube_free(&divided(&kernel, &[literal]).0);
    }
    if kernel == cubes {
        return cubes.iter().fold(Literal::FALSE, |any, &cube| {
            let term = product(cube, candidate);
            candidate.or(any, term)
        });
    }
    let mut divisor = divided(cubes, &kernel).0;
    if divisor.len() > 1 {
        divisor = cube_free(&divisor);
    }
    let cube = if let [only] = divisor[..] { only } else { common(&divided(cubes, &divisor).0) };
    if let Some(literal) = most_frequent(cubes, cube) {
        divisor = vec![literal | common(&divided(cubes, &[literal]).0)];
    }
    let (quotient, remainder) = divided(cubes, &divisor);
    let [divisor, quotient, remainder] = [divisor, quotient, remainder].map(|part| factored(&part, candidate));
    let product = candidate.and(divisor, quotient);
    candidate.or(product, remainder)
}

pub(super) fn refactor(network: &mut Network, least_gain: usize, limit: Limit) {
    let mut window = Window::default();
    for gate in network.gate_nodes().take_while(|_| !limit.is_reached()) {
        // Rewriting has the best circuits for what frees fewer.
        if !network.is_live(gate) || network.with_cone_freed(gate, &[], |_, freed| freed.len() < 3) {
            continue;
        }
        window.open(network, gate, MOST_LEAVES);
        let function = Table(std::array::from_fn(|word| window.table(gate)[word % window.words]));
        let candidates = [false, true].into_iter().filter_map(|is_negated| {
            let (function, mut cubes) = (if is_negated { !function } else { function }, Vec::new());
            cover(function, function, window.leaves.len(), &mut cubes)?;
            let mut candidate = Candidate::new(window.leaves.len());
            candidate.root = factored(&cubes, &mut candidate).negated_if(is_negated);
            Some((candidate.gain(network, &window.leaves, gate, least_gain as isize)?, candidate))
        });
        if let Some((_, best)) = candidates.max_by_key(|(gain, _)| *gain) {
            best.replace(network, &window.leaves, gate);
        }
    }
}
