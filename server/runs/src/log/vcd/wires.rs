//! Finds the ports, the clock and the reset among the variables that a VCD file declares.

use std::cmp::Reverse;

use ctlstar_logic::Type;
use rustc_hash::FxHashMap;
use vcd::{IdCode, ReferenceIndex, VarType};

use crate::log::LogOptions;
use crate::log::fields::{Fields, Fit};

/// What designs call their reset, with the value at which it acts.
const RESETS: [(&str, bool); 4] = [("rst", true), ("reset", true), ("rst_n", false), ("reset_n", false)];
/// How many scopes around a variable may be part of its name, as `inlet` is of `inlet.coil`.
const MOST_SCOPES_IN_A_NAME: usize = 8;

pub(super) struct Declared {
    /// The scopes around it, joined by dots.
    pub scope: String,
    pub name: String,
    pub index: Option<ReferenceIndex>,
    pub kind: VarType,
    pub width: u32,
    pub code: IdCode,
}

impl Declared {
    fn path(&self) -> String {
        let bit =
            if let Some(ReferenceIndex::BitSelect(bit)) = self.index { format!("[{bit}]") } else { String::new() };
        // An escaped identifier starts with a backslash.
        format!(
            "{}{}{}{bit}",
            self.scope,
            if self.scope.is_empty() { "" } else { "." },
            self.name.trim_start_matches('\\')
        )
    }

    fn depth(&self) -> usize {
        self.scope.split_terminator('.').count()
    }
}

/// A variable of the file, or one of its bits.
#[derive(Clone, Copy)]
pub(super) struct Wire<'a> {
    pub declared: &'a Declared,
    /// Counted from the last digit of a value.
    pub bit: Option<usize>,
    fit: Fit,
}

pub(super) struct Wires<'a> {
    /// Each after its field.
    pub ports: Vec<(usize, Wire<'a>)>,
    pub clock: Option<&'a Declared>,
    /// With the value at which it acts.
    pub reset: Option<(&'a Declared, bool)>,
}

impl<'a> Wires<'a> {
    pub fn new(declared: &'a [Declared], fields: &Fields, options: &LogOptions) -> Result<Self, String> {
        let is_inside = |own: &&Declared| {
            options.scope.as_ref().is_none_or(|scope| format!(".{}.", own.scope).contains(&format!(".{scope}.")))
        };
        if let Some(scope) = options.scope.as_ref().filter(|_| !declared.iter().any(|own| is_inside(&own))) {
            return Err(format!("there is no scope `{scope}`"));
        }
        let mut candidates = vec![Vec::new(); fields.all.len()];
        for (field, wire) in declared.iter().filter(is_inside).flat_map(|own| matches(own, fields)) {
            candidates[field].push(wire);
        }
        let home = home(&candidates);
        let distance = |own: &Declared| (Some(own.scope.as_str()) != home, own.depth());
        for own in &mut candidates {
            let best = own.iter().map(|wire| (wire.fit, distance(wire.declared))).min();
            own.retain(|wire| Some((wire.fit, distance(wire.declared))) == best);
            own.dedup_by_key(|wire| (wire.declared.code, wire.bit));
        }
        let ports = fields.choose(candidates, "variable", |variable, one, other| {
            let (one, other) = (one.declared.path(), other.declared.path());
            format!("`{one}` and `{other}` could both be `{variable}`; name the scope that holds the design")
        })?;

        let find = |name: &str| {
            let is_named =
                |own: &&Declared| own.width == 1 && format!(".{}", own.path()).ends_with(&format!(".{name}"));
            declared.iter().filter(is_named).min_by_key(|own| distance(own))
        };
        let named = |name: &str| find(name).ok_or_else(|| format!("there is no variable `{name}` of one bit"));
        let clock = options.clock.as_deref().map(named).transpose()?;
        let reset = match options.reset.as_deref() {
            Some(name) => Some((named(name.trim_start_matches('!'))?, !name.starts_with('!'))),
            None => {
                let usual = RESETS.into_iter().filter(|(name, _)| clock.is_some() && fields.find(name).is_none());
                usual.filter_map(|(name, acts_at)| Some((find(name)?, acts_at))).next()
            }
        };
        Ok(Self { ports, clock, reset })
    }
}

/// The fields that a variable may give: itself, or each of its bits. A bus's element 0 is the lowest index.
fn matches<'a>(declared: &'a Declared, fields: &Fields) -> Vec<(usize, Wire<'a>)> {
    let path = declared.path();
    let starts = path.rmatch_indices('.').map(|(dot, _)| dot + 1).chain([0]).take(MOST_SCOPES_IN_A_NAME);
    let names: Vec<_> = starts.map(|start| &path[start..]).collect();
    let find = |suffix: &str| names.iter().rev().find_map(|name| fields.find(&format!("{name}{suffix}")));
    let kind = |field: usize| &fields.all[field].variable.kind;
    if let Some((field, fit)) =
        find("").filter(|&(field, _)| kind(field).patterns().is_none() || declared.kind == VarType::String)
    {
        return vec![(field, Wire { declared, bit: None, fit })];
    }
    let ascends = matches!(declared.index, Some(ReferenceIndex::Range(left, right)) if left < right);
    let width = declared.width as usize;
    let element = |element: usize| {
        let (field, fit) = find(&format!("[{element}]")).filter(|&(field, _)| *kind(field) == Type::Boolean)?;
        Some((field, Wire { declared, bit: Some(if ascends { width - 1 - element } else { element }), fit }))
    };
    (0..width).map_while(element).collect()
}

/// The outermost scope that has the most ports, unless another is as good. A test bench and its design share names.
fn home<'a>(candidates: &[Vec<Wire<'a>>]) -> Option<&'a str> {
    let mut merits = FxHashMap::<&str, (usize, Reverse<usize>)>::default();
    for Wire { declared, .. } in candidates.iter().flatten() {
        merits.entry(&declared.scope).or_insert((0, Reverse(declared.depth()))).0 += 1;
    }
    let best = *merits.values().max()?;
    let mut scopes = merits.into_iter().filter(|&(_, merit)| merit == best).map(|(scope, _)| scope);
    scopes.next().filter(|_| scopes.next().is_none())
}
