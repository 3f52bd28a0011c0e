//! What a log must hold, and the names under which it may.

use std::ops::Range;

use ctlstar_logic::{Signals, Type, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::row::{code_of, ports};

const MOST_NAMED: usize = 8;

/// What one column can give: a port, or all bits of an enum of TLSF's by the name of its value.
pub(super) struct Field {
    pub variable: Variable,
    pub ports: Range<usize>,
}

impl Field {
    pub fn set(&self, row: &mut [i64], code: i64) {
        match self.variable.kind.patterns() {
            None => row[self.ports.start] = code,
            Some(patterns) => {
                let bits = patterns[code as usize][0].bytes().map(|bit| i64::from(bit == b'1'));
                row[self.ports.clone()].iter_mut().zip(bits).for_each(|(port, bit)| *port = bit);
            }
        }
    }

    /// A number for the first step, until the log gives one.
    pub fn lowest(variable: &Variable) -> i64 {
        let member = variable.members.as_ref().map(|members| members[0]);
        member.or_else(|| code_of(variable, &variable.kind.lowest())).expect("no type is empty")
    }
}

/// How well a name fits a field. The better comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    OtherCase,
}

pub(super) struct Fields {
    /// The ports come first, in their order.
    pub all: Vec<Field>,
    pub port_count: usize,
    /// The values of all enums. One of another enum is a value outside the type, and any other word is no value.
    pub enum_values: FxHashSet<String>,
    /// A name that several fields have leads to none.
    exact: FxHashMap<String, Option<usize>>,
    lower_case: FxHashMap<String, Option<usize>>,
}

impl Fields {
    pub fn new(signals: &Signals) -> Self {
        let ports = ports(signals);
        let place = |variable: &Variable| ports.iter().position(|port| port.bits[0] == variable.bits[0]);
        let buses = signals.typed_variables().filter(|variable| variable.kind.patterns().is_some());
        let buses = buses.filter_map(|bus| Some((place(bus)?, bus.bits.len(), bus)));
        let singles = ports.iter().enumerate().map(|(place, port)| (place, 1, port));
        let field = |(first, count, variable): (usize, usize, &Variable)| Field {
            variable: variable.clone(),
            ports: first..first + count,
        };
        let all: Vec<_> = singles.chain(buses).map(field).collect();

        let (mut exact, mut lower_case) = (FxHashMap::default(), FxHashMap::default());
        for (number, Field { variable, .. }) in all.iter().enumerate() {
            for name in [flat(&variable.to_string()), flat(&variable.stem())] {
                for (names, name) in [(&mut lower_case, name.to_lowercase()), (&mut exact, name)] {
                    let known: &mut Option<usize> = names.entry(name).or_insert(Some(number));
                    *known = known.filter(|&known| known == number);
                }
            }
        }
        let values = |variable: &Variable| match &variable.kind {
            Type::Enum(names) => names.values.clone(),
            _ => Vec::new(),
        };
        let enum_values = signals.typed_variables().flat_map(values).collect();
        Self { all, port_count: ports.len(), enum_values, exact, lower_case }
    }

    pub fn first_row(&self) -> Vec<i64> {
        self.all[..self.port_count].iter().map(|field| Field::lowest(&field.variable)).collect()
    }

    /// The field that a column of this name gives.
    pub fn find(&self, name: &str) -> Option<(usize, Fit)> {
        let name = flat(name);
        match self.exact.get(&name) {
            Some(&field) => Some((field?, Fit::Exact)),
            None => Some(((*self.lower_case.get(&name.to_lowercase())?)?, Fit::OtherCase)),
        }
    }

    /// Picks a column for each port, from each field's best candidates. `what` is the word for a column.
    pub fn choose<C>(
        &self,
        mut candidates: Vec<Vec<C>>,
        what: &str,
        doubled: impl Fn(&Variable, &C, &C) -> String,
    ) -> Result<Vec<(usize, C)>, String> {
        let mut is_given: Vec<_> = candidates[..self.port_count].iter().map(|own| !own.is_empty()).collect();
        for (number, Field { ports, .. }) in self.all.iter().enumerate().skip(self.port_count) {
            if is_given[ports.clone()].contains(&false) && !candidates[number].is_empty() {
                is_given[ports.clone()].fill(true);
                candidates[ports.clone()].iter_mut().for_each(Vec::clear);
            } else {
                candidates[number].clear();
            }
        }
        for (field, own) in self.all.iter().zip(&candidates) {
            if let [one, other, ..] = &own[..] {
                return Err(doubled(&field.variable, one, other));
            }
        }
        let missing = self.all.iter().zip(is_given).filter(|(_, is_given)| !is_given);
        let mut missing: Vec<_> = missing.map(|(field, _)| format!("`{}`", field.variable)).collect();
        if missing.len() > MOST_NAMED {
            let more = missing.split_off(MOST_NAMED).len();
            missing.push(format!("and {more} more"));
        }
        match missing.is_empty() {
            true => Ok(candidates
                .into_iter()
                .enumerate()
                .filter_map(|(field, mut own)| Some((field, own.pop()?)))
                .collect()),
            false => Err(format!("there is no {what} for {}", missing.join(", "))),
        }
    }
}

/// `inlet.coil` and `button[1]` as `inlet_coil` and `button_1`, and `'` and `@` as generated code spells them.
fn flat(name: &str) -> String {
    name.replace(']', "").replace(['[', '.'], "_").replace('\'', "_prime").replace('@', "at_")
}
