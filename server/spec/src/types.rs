//! The types of expressions and symbols, for the editor.

use std::fmt;

use ctlstar_logic::Type;
use ctlstar_syntax::{BinaryOp, Expr, Item, ItemId, ItemKind, Token, TokenKind, TypeSyntax};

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
    /// An instance of the module with this header.
    Instance(ItemId),
    /// An array whose elements are arrays, sets or instances.
    Nested {
        size: usize,
    },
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
            ExprType::Instance(_) => write!(out, "an instance"),
            ExprType::Nested { size } => write!(out, "an array of {size}"),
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
        let symbol = item.names().next().and_then(|name| self.symbols.resolve(name));
        for &instance in self.layout.instances.of(item.module()).iter().take(MOST_PROPERTIES) {
            expander.inside(instance, |expander| match (item.kind(), symbol) {
                (ItemKind::Property { formula, .. }, _) => _ = expander.property(formula),
                (ItemKind::Statement(_), _) => _ = expander.statement(item, &self.specification.signals.variables()),
                (_, Some(symbol)) if !symbol.takes_arguments && symbol.item == item.id() => {
                    _ = expander.constant(symbol)
                }
                _ => {}
            });
        }
        let is_called =
            matches!(item.kind(), ItemKind::Definition(_)) && symbol.is_none_or(|symbol| symbol.takes_arguments);
        if is_called || matches!(item.kind(), ItemKind::Instance(_)) {
            for (property, instance) in self.properties_that_reach(item).into_iter().take(MOST_PROPERTIES) {
                expander.inside(instance, |expander| {
                    property.roots().into_iter().for_each(|formula| _ = expander.property(formula))
                });
            }
        }
        if is_called || matches!(item.kind(), ItemKind::Register(_) | ItemKind::Instance(_)) {
            expander.registers();
        }
        expander
    }

    /// The module of the first instance that `expr` gives.
    pub(crate) fn observed_module(&self, expr: Expr) -> Option<ItemId> {
        let expander = self.observe(expr);
        expander.observed.iter().find_map(|value| expander.module_in(value))
    }

    fn type_of_value(&self, expander: &Expander, value: &Value) -> ExprType {
        match value {
            Value::Formula(_) => ExprType::Formula,
            &Value::Number(number) => ExprType::Constant(Type::Range { low: number, high: number }),
            &Value::Variant(symbol) => ExprType::Constant(Type::names([&self.symbols.get(symbol).name])),
            Value::Varying(varying) => ExprType::Varying(varying.term.kind().clone()),
            Value::Bus(bus) => ExprType::Array { size: bus.width as usize, element: Type::Boolean },
            Value::Instance(_) => expander.module_in(value).map_or(ExprType::Nested { size: 0 }, ExprType::Instance),
            Value::Array(array)
                if array.depth > 1 || matches!(array.elements.first(), Some(Value::Instance(_) | Value::Bus(_))) =>
            {
                ExprType::Nested { size: array.elements.len() }
            }
            Value::Array(array) => {
                let terms: Vec<_> = array.elements.iter().filter_map(|element| expander.varying(element)).collect();
                let element = Type::union(&Vec::from_iter(terms.iter().map(|element| element.term.kind())));
                ExprType::Array { size: array.elements.len(), element: element.unwrap_or(Type::Boolean) }
            }
            Value::Set(_) => ExprType::Set,
        }
    }

    /// The type of an input, an output or a register, or of each of its elements.
    pub fn symbol_type(&self, symbol: &Symbol) -> Option<Type> {
        let first = *symbol.signals.first().filter(|_| symbol.kind.is_variable())?;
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
        let symbol_at = |token: &Token| match self.resolve(self.tree.name_at(token.span.start)?)? {
            crate::Resolution::Symbol(symbol) => Some(symbol),
            crate::Resolution::Local(_) | crate::Resolution::Label(_) => None,
        };
        let enum_of =
            |token: &Token| match self.symbol_type(symbol_at(token).filter(|_| token.kind == TokenKind::Name)?)? {
                Type::Enum(names) => Some(names),
                Type::Boolean | Type::Range { .. } => None,
            };
        let names = match (governing_operator(&before), item.kind()) {
            (Some(position), kind)
                if matches!(before[position].kind, TokenKind::Binary(_)) || matches!(kind, ItemKind::Statement(_)) =>
            {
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
                match self.symbols.resolve(name).map(|symbol| self.tree.item(symbol.item).kind()) {
                    Some(ItemKind::Enum { values, .. }) => values.iter().map(|value| value.name).collect(),
                    _ => Vec::new(),
                }
            }
            Some(TypeSyntax::Range { .. } | TypeSyntax::Numbers(_)) | None => Vec::new(),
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

/// The comparison, `IN`, `=` or `then` whose right side the end of `tokens` is a value of.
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
            TokenKind::Binary(op) if op.is_comparison() => return Some(position),
            TokenKind::Binary(BinaryOp::In) | TokenKind::Equals | TokenKind::Then => return Some(position),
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
        let is_inside = depth > 0 || matches!(token.kind, TokenKind::Name | TokenKind::Dot);
        depth -= i32::from(matches!(token.kind, TokenKind::Open(_)));
        is_inside
    });
    &tokens[tokens.len() - length.count()..]
}
