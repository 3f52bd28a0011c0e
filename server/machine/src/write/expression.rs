//! Boolean functions as text whose length is bounded by their diagrams.

use ctlstar_bdd::{Bdd, Bdds, Cube};
use ctlstar_budget::Budget;
use ctlstar_logic::{Signal, Signals, deeper};
use rustc_hash::FxHashMap;

use super::values;

/// A sum of products may be exponential, so the search for one stops after this many steps.
const COVER_STEPS: u64 = 50_000;
const LONGEST_CONDITION: usize = 80;

/// An irredundant sum of products between two functions, if a short one exists.
pub(crate) fn short_cover(bdds: &mut Bdds, lower: Bdd, upper: Bdd) -> Option<Vec<Cube>> {
    Budget::unlimited().with_steps(COVER_STEPS).run(|| bdds.cover_between(lower, upper)).ok()
}

/// How a format spells a function. All of them have `!`, `|` and brackets.
pub(super) struct Syntax {
    pub constants: [&'static str; 2],
    pub and: &'static str,
    /// By signal.
    pub names: Vec<String>,
}

impl Syntax {
    fn sum(&self, cubes: &[Cube]) -> String {
        let literal = |&(signal, value): &(Signal, bool)| {
            format!("{}{}", if value { "" } else { "!" }, self.names[signal.index()])
        };
        let product = |cube: &Cube| cube.iter().map(literal).collect::<Vec<_>>().join(self.and);
        match cubes {
            [] => self.constants[0].into(),
            [cube] if cube.is_empty() => self.constants[1].into(),
            _ => cubes.iter().map(product).collect::<Vec<_>>().join(" | "),
        }
    }
}

/// A name for a part of a long function.
pub(super) struct Definition {
    pub name: String,
    pub text: String,
}

/// Writes a function as a sum of products, or, if that is long, by naming each of its decisions.
pub(super) struct Expressions {
    pub bdds: Bdds,
    /// Each uses only earlier ones.
    pub definitions: Vec<Definition>,
    syntax: Syntax,
    prefix: String,
    texts: FxHashMap<Bdd, String>,
    decisions: FxHashMap<Bdd, usize>,
}

impl Expressions {
    /// The names of the definitions are `prefix` and a number.
    pub fn new(bdds: Bdds, syntax: Syntax, prefix: String) -> Self {
        Self { bdds, syntax, prefix, definitions: Vec::new(), texts: Default::default(), decisions: Default::default() }
    }

    pub fn text(&mut self, function: Bdd) -> String {
        if let Some(text) = self.texts.get(&function) {
            return text.clone();
        }
        let text = match short_cover(&mut self.bdds, function, function) {
            Some(cubes) => self.syntax.sum(&cubes),
            None => self.decision(function),
        };
        self.texts.insert(function, text.clone());
        text
    }

    /// [`Self::text`], fit to be an operand of a conjunction.
    pub fn factor(&mut self, function: Bdd) -> String {
        let text = self.text(function);
        if text.contains(" | ") { format!("({text})") } else { text }
    }

    fn decision(&mut self, function: Bdd) -> String {
        let Some(branch) = self.bdds.branch(function) else {
            return self.syntax.constants[usize::from(function == Bdd::TRUE)].into();
        };
        if !self.decisions.contains_key(&function) {
            let (high, low) = deeper(|| (self.decision(branch.high), self.decision(branch.low)));
            let (signal, and) = (&self.syntax.names[branch.signal.index()], self.syntax.and);
            let text = format!("{signal}{and}{high} | !{signal}{and}{low}");
            self.decisions.insert(function, self.definitions.len());
            self.definitions.push(Definition { name: format!("{}{}", self.prefix, self.definitions.len()), text });
        }
        self.definitions[self.decisions[&function]].name.clone()
    }
}

/// A function for people to read: the shorter of its sum of products and its negation's, cut off if it is long.
pub fn short_condition(bdds: &mut Bdds, function: Bdd, signals: &Signals) -> String {
    let text = if values::is_typed(signals) {
        values::condition(bdds, function, signals)
    } else {
        in_bits(bdds, function, signals)
    };
    match text.char_indices().nth(LONGEST_CONDITION) {
        Some((end, _)) => format!("{} …", text[..end].rsplit_once(' ').map_or(&text[..end], |(words, _)| words)),
        None => text,
    }
}

fn in_bits(bdds: &mut Bdds, function: Bdd, signals: &Signals) -> String {
    let names = signals.all().map(|signal| signals.name(signal).to_owned()).collect();
    let syntax = Syntax { constants: ["false", "true"], and: " & ", names };
    let negation = bdds.not(function);
    let direct = short_cover(bdds, function, function).map(|cubes| syntax.sum(&cubes));
    let negated = short_cover(bdds, negation, negation).map(|cubes| format!("!({})", syntax.sum(&cubes)));
    direct.into_iter().chain(negated).min_by_key(String::len).unwrap_or_else(|| {
        let read: Vec<_> = bdds.support(function).into_iter().map(|signal| signals.name(signal)).collect();
        format!("a function of {}", read.join(", "))
    })
}
