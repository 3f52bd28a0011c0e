//! Integers as circuits: ripple-carry adders, comparators, shift-and-add multiplication and restoring division.

use crate::formula::{Formula, Kind};
use crate::variable::bits_for;

/// The integer `offset` plus the unsigned number in `bits`, lowest first. So adding a constant costs no gate.
///
/// It lies in `low..=high` as long as the variables hold values of their types, and is unspecified otherwise.
#[derive(Clone, Debug)]
pub(super) struct Word {
    bits: Vec<Formula>,
    offset: i128,
    low: i128,
    high: i128,
}

impl Word {
    pub fn new(mut bits: Vec<Formula>, low: i128, high: i128) -> Self {
        bits.truncate(bits_for(high - low));
        Self { bits, offset: low, low, high }
    }

    pub fn constant(value: i128) -> Self {
        Self::new(Vec::new(), value, value)
    }

    /// The value minus `base`, modulo 2 to the `width`.
    pub fn encode(&self, base: i128, width: usize) -> Vec<Formula> {
        add(&self.bits, &constant_bits(self.offset - base, width), width)
    }

    /// The same value, now known to lie in these bounds too. It has one spare bit at most, so widths do not creep up.
    pub fn within(mut self, low: i128, high: i128) -> Self {
        (self.low, self.high) = (self.low.max(low), self.high.min(high));
        self.bits.truncate(bits_for(self.high - self.offset));
        let needed = bits_for(self.high - self.low);
        if self.bits.len() > needed + 1 { Self::new(self.encode(self.low, needed), self.low, self.high) } else { self }
    }

    pub fn next(&self) -> Self {
        Self { bits: self.bits.iter().cloned().map(Formula::next).collect(), ..*self }
    }

    pub fn negate(&self) -> Self {
        let bits = self.bits.iter().map(|bit| !bit.clone()).collect();
        Self { bits, offset: 1 - self.offset - (1 << self.bits.len()), low: -self.high, high: -self.low }
    }

    pub fn add(&self, other: &Self) -> Self {
        let (offset, high) = (self.offset + other.offset, self.high + other.high);
        Self { bits: add(&self.bits, &other.bits, bits_for(high - offset)), offset, low: self.low + other.low, high }
    }

    /// Adds in a balanced tree, which keeps most adders narrow.
    pub fn sum(words: &[Self]) -> Self {
        match words {
            [] => Self::constant(0),
            [word] => word.clone(),
            _ => {
                let (left, right) = words.split_at(words.len() / 2);
                Self::sum(left).add(&Self::sum(right))
            }
        }
    }

    /// The product, which lies in `low..=high`.
    pub fn multiply(&self, other: &Self, low: i128, high: i128) -> Self {
        if other.bits.len() > self.bits.len() {
            return other.multiply(self, low, high);
        }
        if other.high < 0 {
            return self.multiply(&other.negate(), -high, -low).negate();
        }
        let width = bits_for(high - low);
        let factor = self.encode(0, width);
        let mut product = constant_bits(-low, width);
        for (shift, bit) in other.encode(0, width).into_iter().enumerate() {
            let row = factor.iter().map(|own| Formula::and([own.clone(), bit.clone()]));
            let row: Vec<_> = constant_bits(0, shift).into_iter().chain(row).take(width).collect();
            product = add(&product, &row, width);
        }
        Self::new(product, low, high)
    }

    /// The quotient, rounded down, and the remainder.
    pub fn divide(&self, divisor: i128) -> (Self, Self) {
        if divisor < 0 {
            let (quotient, remainder) = self.negate().divide(-divisor);
            return (quotient, remainder.negate());
        }
        let (least, most) = (self.low.div_euclid(divisor), self.high.div_euclid(divisor));
        let dividend = self.encode(least * divisor, bits_for(self.high - least * divisor));
        let width = bits_for(divisor - 1);
        let (mut quotient, mut remainder) = (Vec::new(), Vec::new());
        for bit in dividend.into_iter().rev() {
            remainder.insert(0, bit);
            let fits = !less(&remainder, &constant_bits(divisor, width + 1));
            let reduced = add(&remainder, &constant_bits(-divisor, width), width);
            remainder = reduced.into_iter().zip(remainder).map(|(new, old)| fits.clone().ite(new, old)).collect();
            quotient.insert(0, fits);
        }
        (Self::new(quotient, least, most), Self::new(remainder, 0, divisor - 1))
    }

    /// As [`Self::divide`], by a value. Both are unspecified where that is 0.
    pub fn divide_by(&self, divisor: &Self) -> (Self, Self) {
        let largest = |word: &Self| word.low.abs().max(word.high.abs());
        let (most, widest, minus_one) = (largest(self), largest(divisor), Self::constant(-1));
        let complement = |word: &Self| word.negate().add(&minus_one);
        // With a positive divisor d, a negative dividend a goes by -a - 1, whose quotient q stands for -q - 1.
        let is_flipped = divisor.less(&Self::constant(0));
        let divisor = Self::ite(&is_flipped, &divisor.negate(), divisor, 0, widest);
        let dividend = Self::ite(
            &is_flipped,
            &self.negate(),
            self,
            if is_flipped.as_constant() == Some(false) { self.low } else { -most },
            most,
        );
        let is_negative = dividend.less(&Self::constant(0));
        let dividend = Self::ite(&is_negative, &complement(&dividend), &dividend, 0, most);
        let width = bits_for(widest);
        let subtrahend = divisor.negate().encode(0, width);
        let (mut quotient, mut remainder) = (Vec::new(), Vec::new());
        for bit in dividend.bits.into_iter().rev() {
            remainder.insert(0, bit);
            let fits = !less(&remainder, &divisor.bits);
            let reduced = add(&remainder, &subtrahend, width);
            remainder = reduced.into_iter().zip(remainder).map(|(new, old)| fits.clone().ite(new, old)).collect();
            quotient.insert(0, fits);
        }
        let (quotient, remainder) = (Self::new(quotient, 0, most), Self::new(remainder, 0, widest - 1));
        let remainder = Self::ite(&is_negative, &divisor.add(&complement(&remainder)), &remainder, 0, widest - 1);
        (
            Self::ite(&is_negative, &complement(&quotient), &quotient, -most, most),
            Self::ite(&is_flipped, &remainder.negate(), &remainder, 1 - widest, widest - 1),
        )
    }

    /// `then` if the condition holds, or else `otherwise`. The chosen one lies in `low..=high`.
    pub fn ite(condition: &Formula, then: &Self, otherwise: &Self, low: i128, high: i128) -> Self {
        let width = bits_for(high - low);
        let pairs = then.encode(low, width).into_iter().zip(otherwise.encode(low, width));
        Self::new(pairs.map(|(then, otherwise)| condition.clone().ite(then, otherwise)).collect(), low, high)
    }

    /// The element at this index, by a tree of multiplexers.
    pub fn select(&self, mut elements: Vec<Formula>) -> Formula {
        for bit in self.encode(0, bits_for(elements.len() as i128 - 1)) {
            let choose = |pair: &[Formula]| bit.clone().ite(pair[pair.len() - 1].clone(), pair[0].clone());
            elements = elements.chunks(2).map(choose).collect();
        }
        elements.swap_remove(0)
    }

    /// As [`Self::select`], among words that lie in `low..=high`.
    pub fn select_word(&self, elements: &[Self], low: i128, high: i128) -> Self {
        let width = bits_for(high - low);
        let rows: Vec<_> = elements.iter().map(|element| element.encode(low, width)).collect();
        Self::new(
            (0..width).map(|bit| self.select(rows.iter().map(|row| row[bit].clone()).collect())).collect(),
            low,
            high,
        )
    }

    pub fn equals(&self, other: &Self) -> Formula {
        let (left, right) = self.aligned(other);
        Formula::and(left.into_iter().zip(right).map(|(left, right)| !xor(left, right)))
    }

    pub fn less(&self, other: &Self) -> Formula {
        let (left, right) = self.aligned(other);
        less(&left, &right)
    }

    fn aligned(&self, other: &Self) -> (Vec<Formula>, Vec<Formula>) {
        let base = self.offset.min(other.offset);
        let width = bits_for(self.high.max(other.high) - base);
        (self.encode(base, width), other.encode(base, width))
    }
}

/// In two's complement, the lowest bit first.
pub fn constant_bits(value: i128, width: usize) -> Vec<Formula> {
    (0..width).map(|bit| Formula::constant(value >> bit & 1 == 1)).collect()
}

fn bit(bits: &[Formula], position: usize) -> Formula {
    bits.get(position).cloned().unwrap_or_else(|| Formula::constant(false))
}

fn add(left: &[Formula], right: &[Formula], width: usize) -> Vec<Formula> {
    let mut carry = Formula::constant(false);
    let column = |position| {
        let (left, right) = (bit(left, position), bit(right, position));
        let sum = xor(xor(left.clone(), right.clone()), carry.clone());
        carry = majority(left, right, carry.clone());
        sum
    };
    (0..width).map(column).collect()
}

/// How many of the conditions hold, in as many bits as that can take.
pub(crate) fn count_bits(conditions: impl Iterator<Item = Formula>) -> Vec<Formula> {
    let count = Word::sum(&Vec::from_iter(conditions.map(|bit| Word::new(vec![bit], 0, 1))));
    count.encode(0, bits_for(count.high))
}

/// That the bits, the lowest first, hold a number.
pub fn equals(bits: &[Formula], value: u64) -> Formula {
    Formula::and(bits.iter().zip(constant_bits(value.into(), bits.len())).map(|(bit, own)| bit.clone().iff(own)))
}

/// Compares unsigned numbers.
pub fn less(left: &[Formula], right: &[Formula]) -> Formula {
    let columns = 0..left.len().max(right.len());
    columns.fold(Formula::constant(false), |lower, at| majority(!bit(left, at), bit(right, at), lower))
}

/// Names `carry` once, so that the tree of a chain is linear too.
fn majority(left: Formula, right: Formula, carry: Formula) -> Formula {
    match (left.as_constant(), right.as_constant(), carry.as_constant()) {
        _ if left == right => left,
        (Some(value), _, _) => Formula::junction(!value, [right, carry]),
        (_, Some(value), _) => Formula::junction(!value, [left, carry]),
        (_, _, Some(value)) => Formula::junction(!value, [left, right]),
        _ => {
            let both = Formula::and([left.clone(), right.clone()]);
            Formula::or([both, Formula::and([Formula::or([left, right]), carry])])
        }
    }
}

fn xor(left: Formula, right: Formula) -> Formula {
    match (left.kind(), right.kind()) {
        _ if left == right => Formula::constant(false),
        (Kind::Not(inner), _) => !xor(inner.clone(), right),
        (_, Kind::Not(inner)) => !xor(left, inner.clone()),
        _ => !left.iff(right),
    }
}
