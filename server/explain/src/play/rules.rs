//! A controller's rules, with the value of each term in one step of a play.

use ctlstar_logic::{Expression, Kind, Operator, Relation, Role, Signal, Valuation, Value, Variable, deeper};
use ctlstar_program::{Draft, Interpreter, Phrase, Phrases, Piece, Slot, read};
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;
use ts_rs::TS;

use super::history::Stretch;

#[derive(Clone, Debug, Serialize, TS)]
pub struct RuleReport {
    pub kind: RuleKind,
    /// What it defines. Memory has the value that it gets for the next step.
    pub target: TermReport,
    /// Together they are the text of its right side.
    pub terms: Vec<TermReport>,
    /// The properties that it serves, or what the memory holds.
    pub comment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum RuleKind {
    Output,
    Definition,
    Memory,
}

/// A name, a comparison, or what stands between those.
#[derive(Clone, Debug, Serialize, TS)]
pub struct TermReport {
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub holds: Option<bool>,
    /// Its number or name. That of a comparison is those of its sides which are no constants, such as `3` or `3, 5`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub value: Option<String>,
}

/// A [`TermReport`] with the places of its values.
struct Term {
    text: String,
    slots: Vec<Slot>,
}

struct Rule {
    kind: RuleKind,
    target: Term,
    terms: Vec<Term>,
    comment: String,
}

/// The rules run beside the machine, on the same inputs, but only when somebody looks.
pub(super) struct Rules {
    rules: Vec<Rule>,
    inputs: Vec<(Variable, Slot)>,
    /// The interpreter after so many stretches of the history, at the start and wherever it was looked at.
    stops: Vec<(usize, Interpreter)>,
}

impl Rules {
    /// `None` if the draft is no program.
    pub fn new(draft: &Draft) -> Option<Self> {
        let phrases = Phrases::new(draft);
        let mut writer = Writer { interpreter: Interpreter::new(draft).ok()?, definitions: IndexMap::new() };
        let mut rules = Vec::new();
        let mut read_bits: IndexSet<Signal> = draft.registers().iter().map(|own| own.variable.bits[0]).collect();
        for rule in draft.rules() {
            read_bits.extend(rule.value.expressions().iter().flat_map(Expression::signals));
            let target = writer.term(rule.target.to_string(), &[read(&rule.target)]);
            rules.push(writer.rule(RuleKind::Output, target, &phrases.of(&rule.value), &rule.comment));
        }
        // A draft may have memory that no rule reads, and that is no part of the program.
        let mut done = 0;
        while let Some(&bit) = read_bits.get_index(done) {
            done += 1;
            if let Some(memory) = draft.memories().iter().find(|memory| memory.variable.bits[0] == bit) {
                read_bits.extend(memory.next.expressions().iter().flat_map(Expression::signals));
            }
        }
        for memory in draft.memories().iter().filter(|memory| read_bits.contains(&memory.variable.bits[0])) {
            let target = writer.term(memory.variable.to_string(), &[read(&memory.variable)]);
            rules.push(writer.rule(RuleKind::Memory, target, &phrases.of(&memory.next), &memory.comment));
        }
        let mut done = 0;
        while let Some((expression, name)) = writer.definitions.get_index(done) {
            done += 1;
            let (body, name, expression) = (phrases.body(expression), name.clone(), expression.clone());
            let target = writer.term(name, &[expression]);
            rules.push(writer.rule(RuleKind::Definition, target, &body, ""));
        }
        rules.sort_by_key(|rule| rule.kind as u8);
        let inputs = draft.variables().iter().filter(|variable| variable.role == Role::Input);
        let inputs = inputs.map(|input| (input.clone(), writer.interpreter.slot(&read(input)))).collect();
        Some(Self { rules, inputs, stops: vec![(0, writer.interpreter)] })
    }

    /// The history now has only so many stretches.
    pub fn truncate(&mut self, stretches: usize) {
        self.stops.retain(|(passed, _)| *passed <= stretches);
    }

    /// In the step with these inputs that follows the history.
    pub fn report(&mut self, history: &[Stretch], inputs: &Valuation) -> Vec<RuleReport> {
        let (passed, mut now) = self.stops.last().expect("the start stays").clone();
        for stretch in &history[passed..] {
            self.load(&mut now, &stretch.step.values);
            for _ in 0..stretch.length {
                now.evaluate();
                if !now.commit() {
                    break;
                }
            }
        }
        self.stops.extend((passed < history.len()).then(|| (history.len(), now.clone())));
        self.load(&mut now, inputs);
        now.evaluate();
        let mut next = now.clone();
        next.commit();
        next.evaluate();
        let report = |rule: &Rule| RuleReport {
            kind: rule.kind,
            target: rule.target.report(if rule.kind == RuleKind::Memory { &next } else { &now }),
            terms: rule.terms.iter().map(|term| term.report(&now)).collect(),
            comment: rule.comment.clone(),
        };
        self.rules.iter().map(report).collect()
    }

    fn load(&self, interpreter: &mut Interpreter, step: &Valuation) {
        for (input, slot) in &self.inputs {
            let value = input.decode(step).unwrap_or_else(|| input.kind.lowest());
            interpreter.set(*slot, interpreter.code(&value));
        }
    }
}

impl Term {
    fn report(&self, interpreter: &Interpreter) -> TermReport {
        let (mut holds, mut values) = (None, Vec::new());
        for &slot in &self.slots {
            match interpreter.value(slot) {
                Value::Boolean(truth) => holds = Some(truth),
                value => values.push(value.to_string()),
            }
        }
        TermReport { text: self.text.clone(), holds, value: (!values.is_empty()).then(|| values.join(", ")) }
    }
}

/// Cuts phrases into terms.
struct Writer {
    interpreter: Interpreter,
    /// Those that were met, with their names.
    definitions: IndexMap<Expression, String>,
}

impl Writer {
    fn term(&mut self, text: String, expressions: &[Expression]) -> Term {
        let varying = expressions.iter().filter(|expression| !expression.signals().is_empty());
        Term { text, slots: varying.map(|expression| self.interpreter.slot(expression)).collect() }
    }

    fn rule(&mut self, kind: RuleKind, target: Term, phrase: &Phrase, comment: &str) -> Rule {
        let mut terms = Vec::new();
        self.cut(phrase, &mut terms);
        Rule { kind, target, terms, comment: comment.into() }
    }

    fn cut(&mut self, phrase: &Phrase, terms: &mut Vec<Term>) {
        if let Some(expression) = phrase.expression.as_ref().filter(|_| is_one_term(phrase)) {
            self.note_definitions(phrase);
            let is_comparison = matches!(expression, Expression::Formula(formula)
                if formula.as_predicate().is_some_and(|predicate| matches!(predicate.operator, Relation::Compare(_))));
            let sides = if is_comparison && !phrase.is_definition { expression.operands() } else { Vec::new() };
            return terms.push(self.term(phrase.to_string(), &[vec![expression.clone()], sides].concat()));
        }
        for piece in &phrase.pieces {
            match (piece, terms.last_mut()) {
                (Piece::Phrase(part), _) => deeper(|| self.cut(part, terms)),
                (Piece::Text(text), Some(last)) if last.slots.is_empty() => last.text += text,
                (Piece::Text(text), _) => terms.push(Term { text: text.clone(), slots: Vec::new() }),
            }
        }
    }

    fn note_definitions(&mut self, phrase: &Phrase) {
        if let Some(expression) = phrase.expression.as_ref().filter(|_| phrase.is_definition) {
            self.definitions.insert(expression.clone(), phrase.to_string());
        }
        parts(phrase).for_each(|part| deeper(|| self.note_definitions(part)));
    }
}

fn parts(phrase: &Phrase) -> impl Iterator<Item = &Phrase> {
    phrase.pieces.iter().filter_map(|piece| if let Piece::Phrase(part) = piece { Some(part) } else { None })
}

/// A name, an element, a comparison, or the negation of one. `!stop` is lit as a whole, like a contact that is closed.
fn is_one_term(phrase: &Phrase) -> bool {
    match &phrase.expression {
        None => false,
        Some(_) if phrase.is_definition => true,
        Some(Expression::Term(term)) => {
            matches!(term.operator(), Operator::Variable(_) | Operator::Select | Operator::Count)
        }
        Some(Expression::Formula(formula)) => match formula.operator() {
            Some(Kind::Not(_)) => parts(phrase).all(is_one_term),
            Some(Kind::And(_) | Kind::Or(_) | Kind::Implies(_) | Kind::Iff(_)) => false,
            Some(_) | None => true,
        },
    }
}
