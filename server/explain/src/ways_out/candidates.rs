//! The simple assumptions that are worth trying against a conflict.
//!
//! A condition is a Boolean, a value of an enum with up to four, or a comparison in the conflict. Under `PATHS: All`,
//! the paths that the conflict's `E`s ask for must keep the assumption too, so shapes with an `X` are left out if such
//! a path starts after the first step.

use ctlstar_logic::{Comparison, Formula, Relation, Role, Section, Term, Type, TypedFormula, Variable};
use indexmap::IndexSet;

use super::Rank;
use crate::relevance::Relevant;
use crate::subject::{ItemIndex, Subject, has_exists};

/// Pairs are tried among this many conditions of the conflict.
const MOST_PAIRED: usize = 6;
/// Each value of an enum is a condition, if it has no more than this.
const MOST_NAMES: usize = 4;

/// The shape of an assumption on a literal `#1`, and perhaps on a second one, `#2`.
struct Pattern {
    scope: Scope,
    /// What stands below the operators of the scope.
    text: &'static str,
    formula: fn(TypedFormula, TypedFormula) -> TypedFormula,
    second: Second,
}

/// The steps in which a pattern must hold.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    First,
    All,
    AgainAndAgain,
    InTheEnd,
}

#[derive(PartialEq)]
enum Second {
    None,
    Input,
    Output,
    /// An output, with `#1` not negated.
    Answer,
}

const fn pattern(
    scope: Scope,
    text: &'static str,
    second: Second,
    formula: fn(TypedFormula, TypedFormula) -> TypedFormula,
) -> Pattern {
    Pattern { scope, text, formula, second }
}

/// Those that ask least of the environment come first.
const PATTERNS: [Pattern; 10] = [
    pattern(Scope::AgainAndAgain, "#1", Second::None, |a, _| a),
    pattern(Scope::AgainAndAgain, "(#1 && #2)", Second::Input, |a, b| Formula::and([a, b])),
    pattern(Scope::First, "#1", Second::None, |a, _| a),
    pattern(Scope::All, "!(#1 && #2)", Second::Input, |a, b| !Formula::and([a, b])),
    pattern(Scope::All, "((#1 && !#2) -> X #1)", Second::Answer, |a, b| {
        Formula::and([a.clone(), !b]).implies(a.next())
    }),
    pattern(Scope::All, "(#2 -> X #1)", Second::Output, |a, b| b.implies(a.next())),
    pattern(Scope::All, "(#1 || X #1)", Second::None, |a, _| Formula::or([a.clone(), a.next()])),
    pattern(Scope::All, "(#1 -> X #1)", Second::None, |a, _| a.clone().implies(a.next())),
    pattern(Scope::InTheEnd, "#1", Second::None, |a, _| a),
    pattern(Scope::All, "#1", Second::None, |a, _| a),
];

/// Something that one step's inputs, or its outputs, may satisfy.
#[derive(Clone, PartialEq)]
pub(super) struct Condition {
    pub formula: TypedFormula,
    pub text: String,
    /// The Boolean that it is, if it is one.
    variable: Option<Variable>,
}

impl Condition {
    fn of_boolean(variable: &Variable) -> Self {
        Self { formula: Formula::atom(variable.bits[0]), text: variable.to_string(), variable: Some(variable.clone()) }
    }

    /// Its text, in brackets unless it is a Boolean.
    fn operand(&self) -> String {
        if self.variable.is_some() { self.text.clone() } else { format!("({})", self.text) }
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
            Some(Self { formula, text: format!("{variable} == {name}"), variable: None })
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
        self.pattern.scope == Scope::AgainAndAgain
    }

    pub fn rank(&self) -> Rank {
        match self.pattern.scope {
            Scope::AgainAndAgain => Rank::Fairness,
            Scope::InTheEnd => Rank::Persistence,
            Scope::First | Scope::All => Rank::HazardAssumedAway,
        }
    }

    fn body(&self) -> TypedFormula {
        let first = if self.value { self.input.formula.clone() } else { !self.input.formula.clone() };
        (self.pattern.formula)(first, self.second.formula.clone())
    }

    /// As an item of its section, so `REQUIRE` supplies the `G`.
    pub fn formula(&self) -> TypedFormula {
        match self.pattern.scope {
            Scope::All if self.section != Section::Require => self.body().globally(),
            Scope::First | Scope::All => self.body(),
            Scope::AgainAndAgain => self.body().finally().globally(),
            Scope::InTheEnd => self.body().globally().finally(),
        }
    }

    pub fn text(&self, subject: &Subject) -> String {
        let operators: &[&str] = match self.pattern.scope {
            Scope::All if self.section != Section::Require => &["G", " "],
            Scope::First | Scope::All => &[],
            Scope::AgainAndAgain => &["G", if subject.tlsf { " F " } else { "F " }],
            Scope::InTheEnd => &["F", if subject.tlsf { " G " } else { "G " }],
        };
        let text = operators.concat() + self.pattern.text;
        let first = format!("{}{}", if self.value { "" } else { "!" }, self.input.operand());
        text.replace("#1", &first).replace("#2", &self.second.operand())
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
    match pattern.scope {
        Scope::First if has_strict_assert || has(Section::Preset) => Section::Initially,
        Scope::All if has_strict_assert => Section::Require,
        _ => Section::Assume,
    }
}

/// Whether a path that the items ask for starts later than the run does.
fn has_later_path(subject: &Subject, items: &[ItemIndex]) -> bool {
    let normal = subject.meaning(items).nnf();
    normal.subformulas().iter().any(|part| part.is_temporal() && has_exists(part))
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
    let is_comparison = |part: &&TypedFormula| {
        part.as_predicate().is_some_and(|predicate| matches!(predicate.operator, Relation::Compare(_)))
            && part.look_ahead() == Some(0)
            && part.signals().into_iter().all(is_number)
    };
    let meaning = subject.meaning(conflict);
    let comparisons = meaning.subformulas().into_iter().filter(is_comparison).map(|part| Condition {
        formula: part.clone(),
        text: part.print(signals, ctlstar_logic::Dialect::Ctls).to_string(),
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
    // Only these mean the same with an `X` before each input, or before each output.
    let is_timeless = |pattern: &Pattern| matches!(pattern.scope, Scope::AgainAndAgain | Scope::InTheEnd);
    for pattern in PATTERNS.iter().filter(|pattern| is_timeless(pattern) || !subject.converted) {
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
    candidates.retain(|candidate| !(is_unseen && candidate.body().has_temporal()));
    candidates
}
