//! The types of expressions and symbols, for the editor.

use std::fmt;

use ctlstar_logic::Type;
use ctlstar_syntax::{BinaryOp, Expr, Item, ItemKind, Token, TokenKind, TypeSyntax};

use crate::expand::{Expander, Tracing, Value};
use crate::{Analysis, Symbol, SymbolKind};

/// Enough of the properties that reach an expression to tell its type, while a hover stays quick.
const MOST_PROPERTIES: usize = 200;

/// What an expression gives, over all the calls and loop iterations that reach it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprType {
    Formula,
    /// Known during expansion: a range of numbers, or a list of enum values.
    Constant(Type),
    /// It depends on signals. A range holds every value, but interval arithmetic may have made it wider than need be.
    Varying(Type),
    /// A bus is an array of Booleans.
    Array {
        size: usize,
        element: Type,
    },
    Set,
}

impl fmt::Display for ExprType {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ExprType::Formula => write!(out, "a formula"),
            ExprType::Constant(Type::Range { low, high }) if low == high => write!(out, "the constant {low}"),
            ExprType::Constant(kind) => write!(out, "a constant in {kind}"),
            ExprType::Varying(kind @ Type::Range { .. }) => write!(out, "a number in {kind}"),
            ExprType::Varying(kind) => write!(out, "a value of {kind}"),
            ExprType::Array { size, element: Type::Boolean } => write!(out, "a bus of {size}"),
            ExprType::Array { size, element } => write!(out, "an array of {size} in {element}"),
            ExprType::Set => write!(out, "a set"),
        }
    }
}

impl Analysis {
    /// It is `None` if nothing reaches the expression, or if it gives values of several sorts.
    pub fn type_of(&self, expr: Expr) -> Option<ExprType> {
        let expander = self.observe(expr);
        let mut types = expander.observed.iter().map(|value| self.type_of_value(&expander, value));
        let first = types.next()?;
        types.try_fold(first, joined)
    }

    /// Expands what reaches `expr`. What it gave before an error still counts.
    fn observe(&self, expr: Expr) -> Expander<'_> {
        let mut expander = self.expander(Tracing::Only(expr.id()));
        let item = self.tree.item(expr.item().id());
        match item.kind() {
            ItemKind::Property { formula, .. } => _ = expander.property(formula),
            ItemKind::Register(_) => _ = expander.registers(),
            ItemKind::Definition(definition) => match self.symbols.find(definition.name().text()) {
                Some(symbol) if !symbol.takes_arguments => _ = expander.constant(symbol),
                _ => {
                    let properties = self.properties_that_reach(item).into_iter().take(MOST_PROPERTIES);
                    properties.flat_map(|property| property.roots()).for_each(|formula| _ = expander.property(formula));
                    expander.registers();
                }
            },
            _ => {}
        }
        expander
    }

    fn type_of_value(&self, expander: &Expander, value: &Value) -> ExprType {
        match value {
            Value::Formula(_) => ExprType::Formula,
            &Value::Number(number) => ExprType::Constant(Type::Range { low: number, high: number }),
            &Value::Variant(symbol) => ExprType::Constant(Type::names([&self.symbols.get(symbol).name])),
            Value::Varying(varying) => ExprType::Varying(varying.term.kind().clone()),
            Value::Bus(bus) => ExprType::Array { size: bus.width as usize, element: Type::Boolean },
            Value::Array(array) => {
                let element = array.elements.first().and_then(|element| expander.varying(element));
                ExprType::Array {
                    size: array.elements.len(),
                    element: element.map_or(Type::Boolean, |element| element.term.kind().clone()),
                }
            }
            Value::Set(_) => ExprType::Set,
        }
    }

    /// The type of an input, an output or a register, or of each of its elements.
    pub fn symbol_type(&self, symbol: &Symbol) -> Option<Type> {
        let first = *symbol.signals.first()?;
        Some(self.specification.signals.variable_of(first).map_or(Type::Boolean, |variable| variable.kind.clone()))
    }

    /// The enum values that can stand at `offset`: after `motor ==`, in an `ite` there, or in a register of an enum type.
    /// It reads tokens, so it works in an item that is half typed.
    pub fn values_that_fit(&self, offset: usize) -> Vec<&Symbol> {
        // White space belongs to the item after it.
        let typed = self.tree.text().get(..offset).map_or(offset, |text| text.trim_end().len());
        let item = self.tree.item_at(typed.saturating_sub(1));
        let before: Vec<Token> =
            item.tokens().filter(|token| !token.kind.is_comment() && token.span.end <= offset).collect();
        let enum_of = |token: &Token| match self.symbol_type(self.symbols.find(token.text)?)? {
            Type::Enum(names) => Some(names),
            Type::Boolean | Type::Range { .. } => None,
        };
        let names = match (governing_operator(&before), item.kind()) {
            (Some(position), _) if matches!(before[position].kind, TokenKind::Binary(_)) => {
                left_operand(&before[..position]).iter().find_map(enum_of)
            }
            (Some(_), ItemKind::Register(_)) => return self.values_of_register(item),
            _ => None,
        };
        names.iter().flat_map(|names| &names.values).filter_map(|name| self.symbols.find(name)).collect()
    }

    /// From its text, since a register that is half typed has no signals yet.
    fn values_of_register(&self, item: Item) -> Vec<&Symbol> {
        let names = match item.declared_type() {
            Some(TypeSyntax::Names(names)) => names,
            Some(TypeSyntax::Named(name)) => {
                match self.symbols.find(name.text()).map(|symbol| self.tree.item(symbol.item).kind()) {
                    Some(ItemKind::Enum { values, .. }) => values.iter().map(|value| value.name).collect(),
                    _ => Vec::new(),
                }
            }
            Some(TypeSyntax::Range { .. }) | None => Vec::new(),
        };
        names
            .iter()
            .filter_map(|name| self.symbols.find(name.text()))
            .filter(|symbol| symbol.kind == SymbolKind::EnumValue)
            .collect()
    }
}

fn joined(one: ExprType, other: ExprType) -> Option<ExprType> {
    let union = |one: Type, other: Type| Type::union(&[&one, &other]);
    match (one, other) {
        (one, other) if one == other => Some(one),
        (ExprType::Constant(one), ExprType::Constant(other)) => union(one, other).map(ExprType::Constant),
        (ExprType::Constant(one) | ExprType::Varying(one), ExprType::Constant(other) | ExprType::Varying(other)) => {
            union(one, other).map(ExprType::Varying)
        }
        _ => None,
    }
}

/// The `==`, `!=`, `IN`, `=` or `then` whose right side the end of `tokens` is a value of.
fn governing_operator(tokens: &[Token]) -> Option<usize> {
    let (mut depth, mut is_earlier_argument) = (0, false);
    for (position, token) in tokens.iter().enumerate().rev() {
        match token.kind {
            TokenKind::Close(_) => depth += 1,
            TokenKind::Open(_) if depth > 0 => depth -= 1,
            // The condition of `ite`, and an index, are no values of the enum.
            TokenKind::Open(_)
                if token.text == "["
                    || (!is_earlier_argument && position > 0 && tokens[position - 1].text == "ite") =>
            {
                return None;
            }
            TokenKind::Open(_) => is_earlier_argument = false,
            _ if depth > 0 || is_earlier_argument => {}
            TokenKind::Comma => is_earlier_argument = true,
            TokenKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual | BinaryOp::In)
            | TokenKind::Equals
            | TokenKind::Then => return Some(position),
            TokenKind::Name => {}
            _ => return None,
        }
    }
    None
}

/// The tokens of the name, element or call at the end of `tokens`.
fn left_operand<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let mut depth = 0;
    let length = tokens.iter().rev().take_while(|token| {
        depth += i32::from(matches!(token.kind, TokenKind::Close(_)));
        let is_inside = depth > 0 || token.kind == TokenKind::Name;
        depth -= i32::from(matches!(token.kind, TokenKind::Open(_)));
        is_inside
    });
    &tokens[tokens.len() - length.count()..]
}
