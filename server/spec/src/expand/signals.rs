//! Declares signals, buses and enums.

use ctlstar_logic::{Role, Signal};
use ctlstar_syntax::{Code, Diagnostic, Expr, ItemKind, Name, quoted};

use super::calls::Constant;
use super::{Bus, Expander, Failure, Outcome, Term, Value};
use crate::{Symbol, SymbolKind, enums, limits};

impl<'a> Expander<'a> {
    /// Numbers the inputs and then the outputs; but a bus whose width another needs comes before that.
    pub(super) fn declare_signals(&mut self) {
        for kind in [SymbolKind::Input, SymbolKind::Output] {
            for symbol in self.symbols.iter().filter(|symbol| symbol.kind == kind) {
                // A failure is kept with the symbol, and its error with the others.
                let _ = self.constant(symbol);
            }
        }
        for symbol in self.symbols.iter().filter(|symbol| symbol.kind.is_signal()) {
            self.errors.extend(self.clash_with_bus(symbol));
        }
    }

    /// The signals that a symbol declares.
    pub fn signals_of(&self, symbol: &Symbol) -> Vec<Signal> {
        match self.constants[symbol.id.index()] {
            Constant::Known(Ok(Value::Bus(bus))) if symbol.kind.is_signal() => bus.signals().collect(),
            Constant::Known(Ok(Value::Formula(term))) if symbol.kind.is_signal() => match *self.terms.get(term) {
                Term::Atom(signal, _) => vec![signal],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    fn clash_with_bus(&self, symbol: &Symbol) -> Option<Diagnostic> {
        let (stem, digits) = symbol.name.rsplit_once('_')?;
        let other = self.symbols.find(stem).filter(|other| other.kind.is_signal())?;
        let (Constant::Known(Ok(Value::Formula(_))), Constant::Known(Ok(Value::Bus(bus)))) =
            (&self.constants[symbol.id.index()], &self.constants[other.id.index()])
        else {
            return None;
        };
        let index = digits.parse::<u32>().ok().filter(|index| *index < bus.width && index.to_string() == digits)?;
        let message = format!("`{0}` and `{stem}[{index}]` would both be called `{0}` in every output", symbol.name);
        Some(
            Diagnostic::new(Code::DuplicateName, symbol.span, message)
                .with_label(other.span, format!("the bus `{stem}`")),
        )
    }

    pub(super) fn declare_signal(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let ItemKind::Signal { width, declared, .. } = self.tree.item(symbol.item).kind() else { return Err(Failure) };
        let enum_type = match declared {
            None => None,
            Some(ctlstar_syntax::TypeSyntax::Named(name)) => Some(name),
            Some(_) => return Err(self.fail_at(symbol.span, Code::TypeMismatch, "types cannot be expanded yet")),
        };
        let width = match (width, enum_type) {
            (None, None) => None,
            (Some(width), None) => Some(self.bus_width(width)?),
            (None, Some(enum_type)) => Some(self.enum_patterns(enum_type)?.first().map_or(0, |pattern| pattern.len())),
            (Some(width), Some(enum_type)) => {
                self.enum_patterns(enum_type)?;
                return Err(self.fail_at(
                    width.span(),
                    Code::TypeMismatch,
                    "a bus of an enum type has its width from the enum",
                ));
            }
        };
        if self.signals.len() + width.unwrap_or(1) > limits::SIGNALS {
            let message = format!("the file declares more than {} signals", limits::SIGNALS);
            let is_known = self.errors.iter().any(|error| error.message == message);
            return Err(if is_known { Failure } else { self.fail(Diagnostic::new(Code::Limit, symbol.span, message)) });
        }
        let role = if symbol.kind == SymbolKind::Input { Role::Input } else { Role::Output };
        let Some(width) = width else {
            return Ok(Value::Formula(self.terms.add(Term::Atom(self.signals.add(&symbol.name, role), role))));
        };
        let bus = Bus { symbol: symbol.id, role, first: Signal(self.signals.len() as u32), width: width as u32 };
        for index in 0..bus.width {
            self.signals.add_bus_bit(&symbol.name, index, role);
        }
        Ok(Value::Bus(bus))
    }

    fn bus_width(&mut self, expr: Expr<'a>) -> Outcome<usize> {
        let width = self.number(expr)?;
        match usize::try_from(width) {
            Ok(width) if width <= limits::BUS_WIDTH => Ok(width),
            Ok(_) => Err(self.fail_at(
                expr.span(),
                Code::Limit,
                format!("a bus has at most {} elements, not {width}", limits::BUS_WIDTH),
            )),
            Err(_) => Err(self.fail_at(expr.span(), Code::OutOfRange, format!("a bus cannot have {width} elements"))),
        }
    }

    /// All the patterns of the enum that a declaration names.
    pub(super) fn enum_patterns(&mut self, name: Name) -> Outcome<Vec<&'a str>> {
        let symbol = self.symbols.find(name.text()).ok_or(Failure)?;
        if symbol.kind != SymbolKind::Enum {
            let message =
                format!("expected an enum before the name of the bus, but {} is no enum", quoted(name.text()));
            return Err(self.fail(Diagnostic::new(Code::TypeMismatch, name.span(), message)));
        }
        self.constant(symbol)?;
        self.patterns.get(&symbol.id).cloned().ok_or(Failure)
    }

    /// Checks the enum that declares `symbol`, once for the enum and all of its values.
    pub(super) fn declare_enum(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let ItemKind::Enum { name, values } = self.tree.item(symbol.item).kind() else { return Err(Failure) };
        if values.iter().any(|value| value.patterns.is_empty()) {
            return Err(self.fail_at(name.span(), Code::TypeMismatch, "types cannot be expanded yet"));
        }
        let outcome = enums::check(&values).map_err(|error| self.fail(*error));
        let mut declared =
            vec![(name, values.iter().flat_map(|value| &value.patterns).map(|token| token.text).collect())];
        declared
            .extend(values.iter().map(|value| (value.name, value.patterns.iter().map(|token| token.text).collect())));
        for (name, patterns) in declared {
            if let Some(id) = self.symbols.find(name.text()).filter(|own| own.span == name.span()).map(|own| own.id) {
                self.patterns.insert(id, patterns);
                self.constants[id.index()] = Constant::Known(outcome.map(|()| Value::Variant(id)));
            }
        }
        outcome.map(|()| Value::Variant(symbol.id))
    }
}
