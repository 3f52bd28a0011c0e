//! The simple assumptions that are worth trying against a conflict.
//!
//! A condition is a Boolean, a value of an enum with up to four, or a comparison in the conflict. Under `PATHS: All`,
//! the paths that the conflict's `E`s ask for must keep the assumption too, so shapes with an `X` are left out if such
//! a path starts after the first step.

use ctlstar_logic::{Comparison, Formula, Kind, Predicate, Relation, Role, Section, Term, Type, Variable};
use indexmap::IndexSet;

use crate::relevance::Relevant;
use crate::subject::{ItemIndex, Subject, has_exists};

/// Pairs are tried among this many conditions of the conflict.
const MOST_PAIRED: usize = 6;
/// Each value of an enum is a condition, if it has no more than this.
const MOST_NAMES: usize = 4;

/// The shape of an assumption on a literal `#1`, and perhaps on a second one, `#2`.
struct Pattern {
    text: &'static str,
    formula: fn(Formula, Formula) -> Formula,
    second: Second,
    /// It means the same with an `X` before each input, or before each output.
    timeless: bool,
}

#[derive(PartialEq)]
enum Second {
    None,
    Input,
    Output,
    /// An output, with `#1` not negated.
    Answer,
}

const fn pattern(text: &'static str, second: Second, formula: fn(Formula, Formula) -> Formula) -> Pattern {
    Pattern { text, formula, second, timeless: false }
}

/// Those that ask least of the environment come first.
const PATTERNS: [Pattern; 10] = [
    Pattern { timeless: true, ..pattern("GF #1", Second::None, |a, _| a.finally().globally()) },
    Pattern {
        timeless: true,
        ..pattern("GF (#1 && #2)", Second::Input, |a, b| Formula::and([a, b]).finally().globally())
    },
    pattern("#1", Second::None, |a, _| a),
    pattern("G !(#1 && #2)", Second::Input, |a, b| (!Formula::and([a, b])).globally()),
    pattern("G ((#1 && !#2) -> X #1)", Second::Answer, |a, b| {
        Formula::and([a.clone(), !b]).implies(a.next()).globally()
    }),
    pattern("G (#2 -> X #1)", Second::Output, |a, b| b.implies(a.next()).globally()),
    pattern("G (#1 || X #1)", Second::None, |a, _| Formula::or([a.clone(), a.next()]).globally()),
    pattern("G (#1 -> X #1)", Second::None, |a, _| a.clone().implies(a.next()).globally()),
    Pattern { timeless: true, ..pattern("FG #1", Second::None, |a, _| a.globally().finally()) },
    pattern("G #1", Second::None, |a, _| a.globally()),
];

/// Something that one step's inputs, or its outputs, may satisfy.
#[derive(Clone, PartialEq)]
pub(super) struct Condition {
    pub formula: Formula,
    /// It can be the operand of any operator.
    pub text: String,
    /// The Boolean that it is, if it is one.
    variable: Option<Variable>,
}

impl Condition {
    fn of_boolean(variable: &Variable) -> Self {
        Self { formula: Formula::atom(variable.bits[0]), text: variable.to_string(), variable: Some(variable.clone()) }
    }

    /// That a Boolean is on, or that an enum has one of its few names.
    pub fn all_of(variable: &Variable) -> Vec<Self> {
        let names = match &variable.kind {
            Type::Boolean => return vec![Self::of_boolean(variable)],
            Type::Enum(names) if names.values.len() <= MOST_NAMES => names,
            Type::Enum(_) | Type::Range { .. } => return Vec::new(),
        };
        let matching = |pattern: &String| {
            let fixed = variable.bits.iter().zip(pattern.bytes()).filter(|&(_, bit)| bit != b'*');
            Formula::and(fixed.map(|(&signal, bit)| Formula::literal(signal, bit == b'1')))
        };
        let has_name = |(position, name): (usize, &String)| {
            let formula = match variable.kind.patterns() {
                Some(patterns) => Formula::or(patterns[position].iter().map(matching)),
                None => Formula::compare(Comparison::Equal, Term::variable(variable), Term::name(name)).ok()?,
            };
            Some(Self { formula, text: format!("({variable} == {name})"), variable: None })
        };
        names.values.iter().enumerate().filter_map(has_name).collect()
    }
}

#[derive(Clone)]
pub(super) struct Candidate {
    pattern: &'static Pattern,
    input: Condition,
    value: bool,
    second: Condition,
    pub section: Section,
}

impl Candidate {
    pub fn is_fairness(&self) -> bool {
        self.pattern.text.starts_with("GF")
    }

    /// As an item of its section, so `REQUIRE` supplies the `G`.
    pub fn formula(&self) -> Formula {
        let first = if self.value { self.input.formula.clone() } else { !self.input.formula.clone() };
        let whole = (self.pattern.formula)(first, self.second.formula.clone());
        match whole.kind() {
            Kind::Globally(body) if self.section == Section::Require => body.clone(),
            _ => whole,
        }
    }

    pub fn text(&self, subject: &Subject) -> String {
        let text = self.pattern.text;
        let text = text.strip_prefix("G ").filter(|_| self.section == Section::Require).unwrap_or(text);
        let text = if subject.tlsf { text.replace("GF", "G F").replace("FG", "F G") } else { text.into() };
        let first = format!("{}{}", if self.value { "" } else { "!" }, self.input.text);
        text.replace("#1", &first).replace("#2", &self.second.text)
    }

    /// The same assumption for each index of the input's bus, since a conflict names only one client of many.
    pub fn for_whole_bus(&self, subject: &Subject) -> Vec<Self> {
        let variables = subject.specification.signals.variables();
        let index = |condition: &Condition| condition.variable.as_ref()?.index;
        let sibling = |of: &Condition, index| {
            let name = &of.variable.as_ref()?.name;
            variables.iter().find(|other| other.name == *name && other.index == Some(index)).map(Condition::of_boolean)
        };
        let aligned = index(&self.input) == index(&self.second);
        let second = |index| if aligned { sibling(&self.second, index) } else { Some(self.second.clone()) };
        let all = (0..)
            .map_while(|index| Some(Self { input: sibling(&self.input, index)?, second: second(index)?, ..*self }));
        all.filter(|other| other.input != other.second || self.pattern.second == Second::None).collect()
    }
}

/// `ASSUME` excuses neither a `PRESET` nor a strict `ASSERT`, so against those an assumption goes where it does.
fn section_for(pattern: &Pattern, subject: &Subject, conflict: &[ItemIndex]) -> Section {
    let has = |section| conflict.iter().any(|&index| subject.item(index).section == section);
    let has_strict_assert = subject.specification.strict && has(Section::Assert);
    match pattern.text {
        "#1" if has_strict_assert || has(Section::Preset) => Section::Initially,
        text if has_strict_assert && text.starts_with("G ") => Section::Require,
        _ => Section::Assume,
    }
}

/// Whether a path that the items ask for starts later than the run does.
fn has_later_path(subject: &Subject, items: &[ItemIndex]) -> bool {
    let normal = subject.meaning(items).nnf();
    normal.subformulas().iter().any(|part| part.kind().is_temporal() && has_exists(part))
}

/// The variables of a role that bear on the conflict, those that it names first; then its comparisons of numbers.
pub(super) fn conditions(subject: &Subject, conflict: &[ItemIndex], role: Role) -> Vec<Condition> {
    let signals = &subject.specification.signals;
    let named = subject.signals_of(conflict);
    let order: IndexSet<_> = named.into_iter().chain(Relevant::to(subject, conflict).signals).collect();
    let mut variables = signals.variables();
    variables.retain(|variable| variable.role == role && variable.bits.iter().any(|bit| order.contains(bit)));
    variables.sort_by_key(|variable| (variable.kind != Type::Boolean, order.get_index_of(&variable.bits[0])));

    let is_number = |signal| {
        signals.variable_of(signal).is_some_and(|own| own.role == role && matches!(own.kind, Type::Range { .. }))
    };
    let is_comparison = |part: &&Formula| {
        matches!(part.kind(), Kind::Predicate(predicate) if matches!(**predicate, Predicate { operator: Relation::Compare(_), .. }))
            && part.look_ahead() == Some(0)
            && part.signals().into_iter().all(is_number)
    };
    let meaning = subject.meaning(conflict);
    let comparisons = meaning.subformulas().into_iter().filter(is_comparison).map(|part| Condition {
        formula: part.clone(),
        text: format!("({})", part.print(signals, ctlstar_logic::Dialect::Ctls)),
        variable: None,
    });
    variables.iter().flat_map(Condition::all_of).chain(comparisons).collect()
}

pub(super) fn candidates(subject: &Subject, conflict: &[ItemIndex]) -> Vec<Candidate> {
    let (inputs, outputs) = (conditions(subject, conflict, Role::Input), conditions(subject, conflict, Role::Output));
    let outputs = &outputs[..outputs.len().min(MOST_PAIRED)];
    let mut candidates = Vec::new();
    // Such a path could break an assumption on two steps where it sets out, and no formula under its `E` sees that.
    let is_unseen = subject.specification.paths == ctlstar_logic::Paths::All && has_later_path(subject, conflict);
    let patterns = PATTERNS.iter().filter(|pattern| !(is_unseen && pattern.text.contains('X')));
    for pattern in patterns.filter(|pattern| pattern.timeless || !subject.converted) {
        let section = section_for(pattern, subject, conflict);
        for (position, input) in inputs.iter().enumerate() {
            let (partners, values): (&[Condition], &[bool]) = match pattern.second {
                Second::None => (std::slice::from_ref(input), &[false, true]),
                _ if position >= MOST_PAIRED => continue,
                Second::Input => (&inputs[..position], &[true]),
                Second::Output => (outputs, &[false, true]),
                Second::Answer => (outputs, &[true]),
            };
            for second in partners {
                let candidate =
                    |&value| Candidate { pattern, input: input.clone(), value, second: second.clone(), section };
                candidates.extend(values.iter().map(candidate));
            }
        }
    }
    candidates
}
