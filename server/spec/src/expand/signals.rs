//! Declares signals, buses, arrays, registers and enums.

use std::rc::Rc;
use std::sync::Arc;

use ctlstar_logic::{self as logic, Role, Signal, Type, Variable};
use ctlstar_syntax::{Code, Diagnostic, Expr, ItemKind, Name, Span, TextEdit, TypeSyntax, quoted};
use rustc_hash::FxHashMap;

use super::calls::Constant;
use super::node::Traits;
use super::value::{Array, Varying};
use super::{Bus, Expander, Failure, Node, Outcome, Value};
use crate::{Symbol, SymbolKind, enums, limits};

impl<'a> Expander<'a> {
    /// Numbers the inputs, the outputs and then the registers; but a bus whose width another needs comes before that.
    pub(super) fn declare_signals(&mut self, is_finite: bool) {
        for kind in [SymbolKind::Input, SymbolKind::Output, SymbolKind::Register] {
            for symbol in self.symbols.iter().filter(|symbol| symbol.kind == kind) {
                // A failure is kept with the symbol, and its error with the others.
                let _ = self.constant(symbol);
            }
            if is_finite && kind == SymbolKind::Output {
                self.declare_alive();
            }
        }
        self.check_flat_names();
    }

    fn declare_alive(&mut self) {
        self.nodes.alive = Some(self.signals.add_alive());
        if let Some(symbol) = self.symbols.find(logic::ALIVE).filter(|symbol| symbol.kind.is_variable()) {
            let message =
                format!("on finite traces, `{}` is the output that marks the steps of the trace", logic::ALIVE);
            self.errors.push(Diagnostic::new(Code::DuplicateName, symbol.span, message));
        }
    }

    /// The bits that a symbol declares.
    pub fn signals_of(&self, symbol: &Symbol) -> Vec<Signal> {
        match (&self.constants[symbol.id.index()], self.variables.get(&symbol.id)) {
            _ if !symbol.kind.is_variable() => Vec::new(),
            (_, Some(variables)) => variables.iter().flat_map(|variable| &variable.bits).copied().collect(),
            (Constant::Known(Ok(Value::Bus(bus))), _) => bus.signals().collect(),
            (&Constant::Known(Ok(Value::Formula(term))), _) => match *self.nodes.get(term) {
                Node::Atom(signal, _) => vec![signal],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    /// Output formats call a bit `r_0` or `load_2_0`. So two clash only if one's name is the other's and such endings.
    fn check_flat_names(&mut self) {
        let without_number = |name: &&'a str| {
            name.rsplit_once('_').filter(|(_, digits)| digits.parse::<u32>().is_ok()).map(|(stem, _)| stem)
        };
        let mut bits: FxHashMap<_, FxHashMap<&str, Signal>> = FxHashMap::default();
        let mut errors = Vec::new();
        for symbol in self.symbols.iter().filter(|symbol| symbol.kind.is_variable()) {
            let stems = std::iter::successors(without_number(&symbol.name.as_str()), without_number).take(2);
            for other in stems.filter_map(|stem| self.symbols.find(stem)).filter(|other| other.kind.is_variable()) {
                let named = |symbol| self.signals_of(symbol).into_iter().map(|bit| (self.signals.name(bit), bit));
                let taken = bits.entry(other.id).or_insert_with(|| named(other).collect());
                let Some((flat, own, theirs)) =
                    named(symbol).find_map(|(flat, own)| Some((flat, own, *taken.get(flat)?)))
                else {
                    continue;
                };
                let (own, theirs) = (self.describe_bit(own), self.describe_bit(theirs));
                let message = format!("{own} and {theirs} would both be called `{flat}` in every output");
                let noun = if self.tree.item(other.item).declared_type().is_some() { other.kind.noun() } else { "bus" };
                errors.push(
                    Diagnostic::new(Code::DuplicateName, symbol.span, message)
                        .with_label(other.span, format!("the {noun} `{}`", other.name)),
                );
            }
        }
        self.errors.append(&mut errors);
    }

    fn describe_bit(&self, bit: Signal) -> String {
        match self.signals.variable_of(bit).filter(|variable| variable.kind != Type::Boolean) {
            Some(variable) => format!("a bit of `{variable}`"),
            None => format!("`{}`", logic::TypedFormula::atom(bit).print(&self.signals, logic::Dialect::Ctls)),
        }
    }

    pub(super) fn declare_variable(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let item = self.tree.item(symbol.item);
        let kind = item.declared_type().map_or(Ok(Type::Boolean), |declared| self.declared_type(declared))?;
        let (role, size) = match item.kind() {
            ItemKind::Signal { width: Some(width), .. } if kind.patterns().is_some() => {
                return Err(self.fail_at(
                    width.span(),
                    Code::TypeMismatch,
                    "a bus of an enum type has its width from the enum",
                ));
            }
            ItemKind::Signal { width, .. } => {
                let role = if symbol.kind == SymbolKind::Input { Role::Input } else { Role::Output };
                (role, width.map(|width| self.bus_width(width)).transpose()?)
            }
            ItemKind::Register(_) if kind.patterns().is_some() => {
                return Err(self.fail_at(
                    symbol.span,
                    Code::TypeMismatch,
                    "a register cannot be of an enum with bit patterns",
                ));
            }
            ItemKind::Register(register) => {
                (Role::Latch, register.index.map(|index| self.register_count(index)).transpose()?)
            }
            _ => return Err(Failure),
        };
        if self.signals.len() + size.unwrap_or(1) * kind.width() > limits::SIGNALS {
            let message = format!("the file declares more than {} signals", limits::SIGNALS);
            let is_known = self.errors.iter().any(|error| error.message == message);
            return Err(if is_known { Failure } else { self.fail(Diagnostic::new(Code::Limit, symbol.span, message)) });
        }
        let first = Signal(self.signals.len() as u32);
        let indices = (0..size.unwrap_or(1) as u32).map(|index| size.map(|_| index));
        let variables: Vec<_> =
            indices.map(|index| self.signals.add_variable(&symbol.name, index, role, kind.clone())).collect();
        let value = match (&kind, size) {
            (Type::Boolean, None) => Value::Formula(self.nodes.add(Node::Atom(first, role))),
            _ if kind == Type::Boolean || kind.patterns().is_some() => {
                Value::Bus(Bus { symbol: symbol.id, role, first, width: self.signals.len() as u32 - first.0 })
            }
            (_, None) => typed(&variables[0]),
            (_, Some(_)) => {
                Value::Array(Rc::new(Array { symbol: symbol.id, elements: variables.iter().map(typed).collect() }))
            }
        };
        if kind != Type::Boolean || role == Role::Latch {
            self.variables.insert(symbol.id, variables);
        }
        Ok(value)
    }

    fn declared_type(&mut self, declared: TypeSyntax<'a>) -> Outcome<Type> {
        match declared {
            TypeSyntax::Range { low, high } => self.range_type(low, high),
            TypeSyntax::Names(names) => self.plain_enum(None, &names),
            TypeSyntax::Named(name) => {
                let symbol = self.symbols.find(name.text()).ok_or(Failure)?;
                if symbol.kind != SymbolKind::Enum {
                    let error = Diagnostic::new(
                        Code::TypeMismatch,
                        name.span(),
                        format!("expected a type, but {} is no enum", quoted(name.text())),
                    );
                    return Err(self.fail(error.with_help(
                        "a type is a range such as `0..9`, a list such as `{RED, GREEN}`, or the name of an enum",
                    )));
                }
                self.constant(symbol)?;
                self.enums.get(&symbol.id).cloned().ok_or(Failure)
            }
        }
    }

    fn range_type(&mut self, first: Expr<'a>, last: Expr<'a>) -> Outcome<Type> {
        let (low, high, span) = (self.number(first)?, self.number(last)?, first.span().join(last.span()));
        if high < low {
            let swap = [TextEdit::replace(first.span(), last.text()), TextEdit::replace(last.span(), first.text())];
            let error = Diagnostic::new(Code::OutOfRange, span, format!("the range {low}..{high} is empty"));
            return Err(self.fail(error.with_help("the lower bound comes first").with_fix("Swap the bounds", swap)));
        }
        let kind = Type::Range { low, high };
        if kind.width() > limits::VALUE_BITS as usize {
            let message =
                format!("the range {kind} needs {} bits, and a value has at most {}", kind.width(), limits::VALUE_BITS);
            return Err(self.fail_at(span, Code::Limit, message));
        }
        Ok(kind)
    }

    fn plain_enum(&mut self, name: Option<Name>, values: &[Name]) -> Outcome<Type> {
        if let Some(surplus) = values.get(limits::ENUM_PATTERNS) {
            return Err(self.fail_at(
                surplus.span(),
                Code::Limit,
                format!("an enum has at most {} values", limits::ENUM_PATTERNS),
            ));
        }
        // A name that is something else, or stands twice, has its error already.
        let is_value = |value: &Name| self.symbols.find(value.text()).is_some_and(|symbol| symbol.is_plain_value);
        let distinct: rustc_hash::FxHashSet<&str> = values.iter().map(|value| value.text()).collect();
        if values.is_empty() || distinct.len() < values.len() || !values.iter().all(is_value) {
            return Err(Failure);
        }
        let values = values.iter().map(|value| value.text().to_owned()).collect();
        Ok(Type::Enum(Arc::new(logic::Enum {
            name: name.map(|name| name.text().to_owned()),
            values,
            patterns: Vec::new(),
        })))
    }

    fn bus_width(&mut self, expr: Expr<'a>) -> Outcome<usize> {
        let width = self.number(expr)?;
        self.checked_width(expr.span(), width.into())
    }

    fn checked_width(&mut self, span: Span, width: i128) -> Outcome<usize> {
        match width {
            ..0 => Err(self.fail_at(span, Code::OutOfRange, format!("a bus cannot have {width} elements"))),
            _ if width <= limits::BUS_WIDTH as i128 => Ok(width as usize),
            _ => Err(self.fail_at(
                span,
                Code::Limit,
                format!("a bus has at most {} elements, not {width}", limits::BUS_WIDTH),
            )),
        }
    }

    /// The size of an array of registers, from `0 <= i < n` or from a number.
    fn register_count(&mut self, index: Expr<'a>) -> Outcome<usize> {
        let Some(binder) = index.as_binder() else { return self.bus_width(index) };
        if let ctlstar_syntax::Domain::Between { low, low_is_strict, high, high_is_strict } = binder.domain
            && i128::from(self.number(low)?) + i128::from(low_is_strict) == 0
        {
            let count = i128::from(self.number(high)?) + i128::from(!high_is_strict);
            return self.checked_width(index.span(), count);
        }
        let error = Diagnostic::new(Code::OutOfRange, index.span(), "the indices of an array run from 0");
        Err(self.fail(error.with_help(format!("write `0 <= {} < n`", binder.variable.text()))))
    }

    /// Checks the enum that declares `symbol`, once for the enum and all of its values.
    pub(super) fn declare_enum(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let ItemKind::Enum { name, values } = self.tree.item(symbol.item).kind() else { return Err(Failure) };
        if values.iter().all(|value| value.patterns.is_empty()) {
            let kind = self.plain_enum(Some(name), &values.iter().map(|value| value.name).collect::<Vec<_>>())?;
            self.enums.insert(symbol.id, kind);
            return Ok(Value::Variant(symbol.id));
        }
        let outcome = enums::check(&values).map_err(|error| self.fail(*error));
        let mut declared =
            vec![(name, values.iter().flat_map(|value| &value.patterns).map(|token| token.text).collect::<Vec<_>>())];
        declared
            .extend(values.iter().map(|value| (value.name, value.patterns.iter().map(|token| token.text).collect())));
        let kind = logic::Enum {
            name: Some(name.text().to_owned()),
            values: values.iter().map(|value| value.name.text().to_owned()).collect(),
            patterns: declared[1..]
                .iter()
                .map(|(_, patterns)| patterns.iter().map(|&bits| bits.to_owned()).collect())
                .collect(),
        };
        let own = |name: Name| self.symbols.find(name.text()).filter(|own| own.span == name.span()).map(|own| own.id);
        self.enums.extend(own(name).filter(|_| outcome.is_ok()).map(|id| (id, Type::Enum(Arc::new(kind)))));
        for (id, patterns) in declared.into_iter().filter_map(|(name, patterns)| Some((own(name)?, patterns))) {
            self.patterns.insert(id, patterns);
            self.constants[id.index()] = Constant::Known(outcome.map(|()| Value::Variant(id)));
        }
        outcome.map(|()| Value::Variant(symbol.id))
    }
}

fn typed(variable: &Variable) -> Value {
    let term = logic::Term::variable(variable);
    Value::Varying(Rc::new(Varying {
        is_declared: term.names().is_some(),
        term,
        traits: Traits::of_role(variable.role),
    }))
}
