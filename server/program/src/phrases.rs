//! A draft's rules in the specification's own notation, as trees in which each part knows its expression.

use std::fmt;

use ctlstar_logic::{Expression, Kind, Operator, Relation, Term, TypedFormula, deeper};
use ctlstar_spec::Preset;

use crate::draft::wording::{Form, Wording};
use crate::draft::{Decision, Draft, bit_read};

/// A phrase of more parts than this ends in `…`, since the tree of an expression can be exponentially large.
const MOST_PARTS: usize = 2_000;

#[derive(Clone, Debug)]
pub struct Phrase {
    /// The [`crate::Interpreter`] gives its value. A decision has none, nor has what only groups other parts.
    pub expression: Option<Expression>,
    pub pieces: Vec<Piece>,
    /// It is just a name, which [`Phrases::body`] opens.
    pub is_definition: bool,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    Phrase(Phrase),
}

pub struct Phrases<'d> {
    draft: &'d Draft,
    wording: Wording,
}

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Quotient,
    Product,
    Operand,
}

impl<'d> Phrases<'d> {
    pub fn new(draft: &'d Draft) -> Self {
        Self { draft, wording: Wording::new(draft) }
    }

    /// A tree of conditions reads `if a then x else if b then y else z`.
    pub fn of(&self, decision: &Decision) -> Phrase {
        Writer { phrases: self, parts: 0 }.decision(decision)
    }

    pub fn of_expression(&self, expression: &Expression) -> Phrase {
        Writer { phrases: self, parts: 0 }.phrase(expression).0
    }

    /// The same, but if the expression is a definition, what that stands for.
    pub fn body(&self, expression: &Expression) -> Phrase {
        Writer { phrases: self, parts: 0 }.body(expression).0
    }
}

struct Writer<'p> {
    phrases: &'p Phrases<'p>,
    parts: usize,
}

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

fn bracketed(piece: Piece) -> Piece {
    Piece::Phrase(Phrase { expression: None, pieces: vec![text("("), piece, text(")")], is_definition: false })
}

fn joined(pieces: Vec<Piece>, separator: &str) -> Vec<Piece> {
    pieces.into_iter().flat_map(|piece| [text(separator), piece]).skip(1).collect()
}

fn call(name: &str, arguments: Vec<Piece>) -> (Vec<Piece>, Level) {
    ([vec![text(format!("{name}("))], joined(arguments, ", "), vec![text(")")]].concat(), Level::Operand)
}

fn preset_text(preset: &Preset) -> (String, Level) {
    match preset {
        Preset::Number(number) => (number.to_string(), Level::Operand),
        Preset::Named { written, .. } => (written.clone(), Level::Operand),
        Preset::Computed(operator, operands) => {
            let (symbol, [left, right], level) = infix(operator);
            let side = |preset, least| match preset_text(preset) {
                (text, level) if level < least => format!("({text})"),
                (text, _) => text,
            };
            (format!("{} {symbol} {}", side(&operands[0], left), side(&operands[1], right)), level)
        }
    }
}

/// The symbol, the loosest operands that need no brackets, and the operator's own level.
fn infix(operator: &Operator) -> (&'static str, [Level; 2], Level) {
    match operator {
        Operator::Add => ("+", [Level::Sum, Level::Quotient], Level::Sum),
        Operator::Subtract => ("-", [Level::Sum, Level::Quotient], Level::Sum),
        Operator::Multiply => ("*", [Level::Product, Level::Operand], Level::Product),
        Operator::Divide(_) | Operator::Quotient => ("/", [Level::Operand; 2], Level::Quotient),
        _ => ("%", [Level::Operand; 2], Level::Quotient),
    }
}

impl Writer<'_> {
    fn decision(&mut self, decision: &Decision) -> Phrase {
        let pieces = match decision {
            Decision::Value(value) => return self.phrase(value).0,
            Decision::Gates(gates) => vec![text(format!("({} gates, and no short rule)", gates.count()))],
            Decision::If(..) if self.parts > MOST_PARTS => vec![text("…")],
            Decision::If(condition, then, otherwise) => {
                let condition = self.formula(condition, Level::Arrow);
                let [first, second] = [then, otherwise].map(|own| Piece::Phrase(deeper(|| self.decision(own))));
                let first = if matches!(**then, Decision::If(..)) { bracketed(first) } else { first };
                vec![text("if "), condition, text(" then "), first, text(" else "), second]
            }
        };
        Phrase { expression: None, pieces, is_definition: false }
    }

    fn phrase(&mut self, expression: &Expression) -> (Phrase, Level) {
        self.parts += 1;
        let definition = self.phrases.wording.definition(expression);
        let name = match definition {
            Some(definition) => &definition.written,
            None if self.parts > MOST_PARTS => "…",
            None => return deeper(|| self.body(expression)),
        };
        let expression = Some(expression.clone());
        (Phrase { expression, pieces: vec![text(name)], is_definition: definition.is_some() }, Level::Operand)
    }

    fn operand(&mut self, expression: &Expression, least: Level) -> Piece {
        let (phrase, level) = self.phrase(expression);
        if level < least { bracketed(Piece::Phrase(phrase)) } else { Piece::Phrase(phrase) }
    }

    fn formula(&mut self, formula: &TypedFormula, least: Level) -> Piece {
        self.operand(&Expression::Formula(formula.clone()), least)
    }

    /// An operand of `user`, which knows how its numbers were written.
    fn term(&mut self, user: &Expression, term: &Term, least: Level) -> Piece {
        let expression = Expression::Term(term.clone());
        let Some(number) = term.as_number() else { return self.operand(&expression, least) };
        let (written, level) = preset_text(&self.phrases.wording.preset(user, number));
        let pieces = vec![text(if level < least { format!("({written})") } else { written })];
        Piece::Phrase(Phrase { expression: Some(expression), pieces, is_definition: false })
    }

    fn body(&mut self, expression: &Expression) -> (Phrase, Level) {
        let (pieces, level) = match (bit_read(expression), expression) {
            (Some(bit), _) => {
                let draft = self.phrases.draft;
                let is_whole = |own: &&ctlstar_logic::Variable| {
                    own.kind == ctlstar_logic::Type::Boolean || matches!(expression, Expression::Term(_))
                };
                let whole = draft.variable_of(bit).filter(is_whole).map(ToString::to_string);
                (vec![text(whole.unwrap_or_else(|| draft.signals().name(bit).to_owned()))], Level::Operand)
            }
            (None, Expression::Formula(formula)) => self.formula_body(expression, formula),
            (None, Expression::Term(term)) => self.term_body(expression, term),
        };
        (Phrase { expression: Some(expression.clone()), pieces, is_definition: false }, level)
    }

    fn formula_body(&mut self, whole: &Expression, formula: &TypedFormula) -> (Vec<Piece>, Level) {
        match self.phrases.wording.form(formula) {
            Form::Choice(parts) => {
                return call("ite", parts.iter().map(|own| self.formula(own, Level::Arrow)).collect());
            }
            Form::Junction(conjunction, operands) => {
                let (symbol, level) = if conjunction { (" && ", Level::And) } else { (" || ", Level::Or) };
                return (joined(operands.iter().map(|own| self.formula(own, level)).collect(), symbol), level);
            }
            Form::Other => {}
        }
        match (formula.operator(), formula.as_predicate()) {
            (Some(Kind::Not(operand)), _) => (vec![text("!"), self.formula(operand, Level::Operand)], Level::Not),
            (Some(kind @ (Kind::Implies(pair) | Kind::Iff(pair))), _) => {
                let symbol = if matches!(kind, Kind::Iff(_)) { " <-> " } else { " -> " };
                (joined(pair.iter().map(|own| self.formula(own, Level::Or)).collect(), symbol), Level::Arrow)
            }
            (_, Some(predicate)) if let Relation::Compare(comparison) = predicate.operator => {
                let sides = predicate.terms.iter().map(|side| self.term(whole, side, Level::Sum)).collect();
                (joined(sides, &format!(" {} ", comparison.symbol())), Level::Comparison)
            }
            (_, Some(predicate)) if predicate.operator == Relation::Select => self.selection(&whole.operands()),
            _ => (vec![text((formula.as_constant() != Some(false)).to_string())], Level::Operand),
        }
    }

    fn term_body(&mut self, whole: &Expression, term: &Term) -> (Vec<Piece>, Level) {
        let ctlstar_logic::Application { operator, terms, formulas } = term.application();
        let function = match operator {
            Operator::Number(number) => return (vec![text(number.to_string())], Level::Operand),
            Operator::Name(name) => return (vec![text(name)], Level::Operand),
            Operator::Negate => return (vec![text("-"), self.term(whole, &terms[0], Level::Operand)], Level::Product),
            Operator::Select => return self.selection(&whole.operands()),
            Operator::Count if let Some(array) = self.array_name(&whole.operands()) => {
                return call("count", vec![text(array)]);
            }
            Operator::Count => "count",
            Operator::Abs => "abs",
            Operator::Min => "min",
            Operator::Max => "max",
            Operator::Ite => "ite",
            _ => {
                let right = match *operator {
                    Operator::Divide(divisor) | Operator::Modulo(divisor) => Term::number(divisor),
                    _ => terms[terms.len() - 1].clone(),
                };
                let (symbol, least, level) = infix(operator);
                let sides = vec![self.term(whole, &terms[0], least[0]), self.term(whole, &right, least[1])];
                return (joined(sides, &format!(" {symbol} ")), level);
            }
        };
        let mut arguments: Vec<_> = formulas.iter().map(|own| self.formula(own, Level::Arrow)).collect();
        arguments.extend(terms.iter().map(|own| self.term(whole, own, Level::Arrow)));
        call(function, arguments)
    }

    /// The first operand selects one of the others.
    fn selection(&mut self, operands: &[Expression]) -> (Vec<Piece>, Level) {
        let mut pieces = match self.array_name(&operands[1..]).or_else(|| self.definition_name(&operands[1..])) {
            Some(array) => vec![text(array)],
            None => {
                let elements = operands[1..].iter().map(|own| self.operand(own, Level::Arrow)).collect();
                [vec![text("[")], joined(elements, ", "), vec![text("]")]].concat()
            }
        };
        pieces.extend([text("["), self.operand(&operands[0], Level::Arrow), text("]")]);
        (pieces, Level::Operand)
    }

    /// The definition that gives these elements for 0, 1 and so on.
    fn definition_name(&self, elements: &[Expression]) -> Option<String> {
        let definition = |element| self.phrases.wording.definition(element);
        let name = &definition(elements.first()?)?.name;
        let is_at =
            |(element, index)| definition(element).is_some_and(|own| own.name == *name && own.index == Some(index));
        elements.iter().zip(0..).all(is_at).then(|| name.clone())
    }

    /// The array that has just these elements.
    fn array_name(&self, elements: &[Expression]) -> Option<String> {
        let draft = self.phrases.draft;
        let variable = |element| draft.variable_of(bit_read(element)?).filter(|own| own.written.is_none());
        let name = &variable(elements.first()?)?.name;
        let is_at =
            |(element, index)| variable(element).is_some_and(|own| own.name == *name && own.index == Some(index));
        let length = || draft.variables().iter().filter(|own| own.name == *name).count();
        (elements.iter().zip(0..).all(is_at) && length() == elements.len()).then(|| name.clone())
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces.iter().try_for_each(|piece| match piece {
            Piece::Text(text) => out.write_str(text),
            Piece::Phrase(phrase) => deeper(|| phrase.fmt(out)),
        })
    }
}
