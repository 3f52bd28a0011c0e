//! Declares signals, buses, arrays, registers and enums.

use std::rc::Rc;
use std::sync::Arc;

use ctlstar_logic::{self as logic, Role, Signal, Type, Variable};
use ctlstar_syntax::{Code, Diagnostic, Expr, Exprs, ItemKind, Name, Span, TextEdit, TypeSyntax, quoted};

use super::calls::Constant;
use super::instances::subscripts;
use super::node::Traits;
use super::value::Varying;
use super::{Bus, Expander, Failure, InstanceId, Node, Outcome, Value};
use crate::{Symbol, SymbolKind, enums, limits};

/// A symbol in one instance.
pub(super) struct Declared<'a> {
    pub instance: InstanceId,
    pub symbol: &'a Symbol,
}

impl<'a> Expander<'a> {
    /// Numbers the inputs, the outputs and then the registers; but a bus whose width another needs comes before that.
    pub(super) fn declare_signals(&mut self, is_finite: bool) {
        let mut declared = self.all_variables();
        for kind in [SymbolKind::Input, SymbolKind::Output, SymbolKind::Register] {
            for own in declared.iter().filter(|own| own.symbol.kind == kind) {
                // A failure is kept with the symbol, and its error with the others.
                let _ = self.constant_in(own.instance, own.symbol);
            }
            if is_finite && kind == SymbolKind::Output {
                self.declare_alive();
            }
        }
        declared.retain(|own| self.layout.variables.contains_key(&(own.instance, own.symbol.id)));
        self.check_flat_names(&declared);
    }

    /// The inputs, outputs and registers in the order of the text, with those of an instance in its place. A member has all
    /// elements of an array of instances side by side, as an array of its own would.
    pub(super) fn all_variables(&self) -> Vec<Declared<'a>> {
        let mut found = Vec::new();
        self.list_variables(
            self.symbols.iter().filter(|symbol| symbol.module.is_none()).collect(),
            &[InstanceId::OUTERMOST],
            &mut found,
        );
        found
    }

    fn list_variables(&self, symbols: Vec<&'a Symbol>, instances: &[InstanceId], found: &mut Vec<Declared<'a>>) {
        for symbol in symbols.into_iter().filter(|_| !instances.is_empty()) {
            if symbol.kind.is_variable() {
                found.extend(instances.iter().map(|&instance| Declared { instance, symbol }));
            } else if let Some(module) = self.symbols.module_of(self.tree, symbol) {
                let made: Vec<_> =
                    instances.iter().flat_map(|&parent| self.layout.instances.made_by(parent, symbol.id)).collect();
                self.list_variables(self.symbols.members(module.item).collect(), &made, found);
            }
        }
    }

    fn declare_alive(&mut self) {
        self.nodes.alive = Some(Arc::make_mut(&mut self.layout).signals.add_alive());
        if let Some(symbol) = self.symbols.find(logic::ALIVE).filter(|symbol| symbol.kind.is_variable()) {
            let message =
                format!("on finite traces, `{}` is the output that marks the steps of the trace", logic::ALIVE);
            self.errors.push(Diagnostic::new(Code::DuplicateName, symbol.span, message));
        }
    }

    /// Works out a symbol without arguments in each instance, and gives its [number](Symbol::number) and its
    /// [signals](Symbol::signals).
    pub fn evaluate_everywhere(&mut self, symbol: &'a Symbol) -> (Option<i64>, Vec<Signal>) {
        if symbol.takes_arguments || symbol.kind == SymbolKind::Module {
            return (None, Vec::new());
        }
        let instances = self.layout.instances.of(symbol.module).to_vec();
        let mut numbers: Vec<_> =
            instances.iter().map(|&instance| self.constant_in(instance, symbol).ok()?.as_number()).collect();
        numbers.dedup();
        let mut declared = Vec::new();
        if symbol.kind.is_variable() || symbol.module.is_none() {
            self.list_variables(vec![symbol], &instances[..instances.len().min(1)], &mut declared);
        }
        let variables =
            declared.iter().filter_map(|own| self.layout.variables.get(&(own.instance, own.symbol.id))).flatten();
        (
            if let [only] = numbers[..] { only } else { None },
            variables.flat_map(|variable| &variable.bits).copied().collect(),
        )
    }

    pub(super) fn declare_variable(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let item = self.tree.item(symbol.item);
        let (kind, members) = match item.declared_type() {
            None => (Type::Boolean, None),
            Some(TypeSyntax::Numbers(set)) => self.numbers_type(set)?,
            Some(declared) => (self.declared_type(declared)?, None),
        };
        let (role, sizes) = match item.kind() {
            ItemKind::Signal { sizes, .. }
                if kind.patterns().is_some()
                    && let Some(width) = sizes.clone().next() =>
            {
                return Err(self.fail_at(
                    width.span(),
                    Code::TypeMismatch,
                    "a bus of an enum type has its width from the enum",
                ));
            }
            ItemKind::Signal { sizes, .. } => {
                (if symbol.kind == SymbolKind::Input { Role::Input } else { Role::Output }, self.sizes(sizes)?)
            }
            ItemKind::Register(_) if kind.patterns().is_some() => {
                return Err(self.fail_at(
                    symbol.span,
                    Code::TypeMismatch,
                    "a register cannot be of an enum with bit patterns",
                ));
            }
            ItemKind::Register(register) => (Role::Latch, self.sizes(register.indices)?),
            _ => return Err(Failure),
        };
        let key = (self.instance, symbol.id);
        if !self.is_laid_out {
            let count = sizes.iter().fold(1_usize, |count, &size| count.saturating_mul(size));
            if count.saturating_mul(kind.width()).saturating_add(self.layout.signals.len()) > limits::SIGNALS {
                let message = format!("the file declares more than {} signals", limits::SIGNALS);
                let is_known = self.errors.iter().any(|error| error.message.starts_with(&message));
                return Err(if is_known {
                    Failure
                } else {
                    self.fail(Diagnostic::new(Code::Limit, symbol.span, message))
                });
            }
            let model = |position| Variable {
                members: members.clone(),
                ..self.named(symbol, &indices_at(position, &sizes), role, kind.clone())
            };
            let models: Vec<_> = (0..count).map(model).collect();
            let layout = Arc::make_mut(&mut self.layout);
            layout.variables.insert(key, models.into_iter().map(|model| layout.signals.add_like(model)).collect());
        }
        let layout = self.layout.clone();
        let mut variables = &layout.variables.get(&key).ok_or(Failure)?[..];
        // The last dimension of Booleans is a bus.
        let (rows, width) = match sizes.split_last().filter(|_| kind == Type::Boolean) {
            Some((&width, rows)) => (rows, Some(width)),
            None => (&sizes[..], None),
        };
        Ok(self.array_of(symbol, rows, &mut |expander| {
            let own = variables.split_off(..width.unwrap_or(1)).unwrap_or_default();
            let first = own.first().map_or(Signal(0), |variable| variable.bits[0]);
            match (&kind, width) {
                (Type::Boolean, None) => Value::Formula(expander.nodes.add(Node::Atom(first, role))),
                _ if width.is_some() || kind.patterns().is_some() => {
                    Value::Bus(Bus { symbol: symbol.id, role, first, width: width.unwrap_or(kind.width()) as u32 })
                }
                _ => typed(&own[0]),
            }
        }))
    }

    /// An element of a symbol in the instance at hand, without its bits. All indices on the way to it follow all names, and
    /// the last is that of an array in generated code: `line[1].lamp[2]` is element 2 of `line_lamp_1`.
    fn named(&self, symbol: &Symbol, indices: &[u32], role: Role, kind: Type) -> Variable {
        let instance = self.current_instance();
        let mut all = [&instance.indices, indices].concat();
        // The bits of an enum of TLSF's are a bus themselves.
        let last = all.pop_if(|_| kind.patterns().is_none());
        let name =
            all.iter().fold(format!("{}{}", instance.prefix, symbol.name), |name, index| format!("{name}_{index}"));
        let written = (instance.origin.is_some() || indices.len() > 1)
            .then(|| instance.qualified(&symbol.name) + &subscripts(indices));
        Variable { written, ..Variable::new(&name, last, role, kind) }
    }

    /// The array with these sizes whose elements `make` gives, row by row. Without sizes, it is the only element.
    pub(super) fn array_of(
        &mut self,
        symbol: &Symbol,
        sizes: &[usize],
        make: &mut dyn FnMut(&mut Self) -> Value,
    ) -> Value {
        let Some((&size, inner)) = sizes.split_first() else { return make(self) };
        Value::array(Some(symbol.id), (0..size).map(|_| self.array_of(symbol, inner, make)).collect())
    }

    /// The size of each dimension of an array.
    pub(super) fn sizes(&mut self, dimensions: Exprs<'a>) -> Outcome<Vec<usize>> {
        let Some(span) = dimensions.clone().map(Expr::span).reduce(Span::join) else { return Ok(Vec::new()) };
        self.check_depth(span, dimensions.len())?;
        let sizes = dimensions.map(|dimension| self.size(dimension)).collect::<Outcome<Vec<_>>>()?;
        // Its rows take room even if they are empty.
        let rows = sizes[..sizes.len() - 1]
            .iter()
            .take_while(|&&size| size > 0)
            .fold(1_usize, |rows, &size| rows.saturating_mul(size));
        if rows > limits::SIGNALS {
            return Err(self.fail_at(span, Code::Limit, format!("an array has at most {} rows", limits::SIGNALS)));
        }
        self.spend(rows.saturating_mul(sizes.len()), span).map(|()| sizes)
    }

    /// `{0, 30, 50}`: the range from the least to the greatest, and the numbers unless they fill it.
    fn numbers_type(&mut self, written: Expr<'a>) -> Outcome<(Type, Option<Arc<[i64]>>)> {
        let numbers: Option<Vec<i64>> = self.set(written)?.elements.iter().map(Value::as_number).collect();
        let Some(numbers) = numbers.filter(|numbers| !numbers.is_empty()) else {
            return Err(self.fail_at(
                written.span(),
                Code::TypeMismatch,
                "a type lists some constant numbers, or some names",
            ));
        };
        if numbers.len() > limits::ENUM_PATTERNS {
            return Err(self.fail_at(
                written.span(),
                Code::Limit,
                format!("a type lists at most {} numbers", limits::ENUM_PATTERNS),
            ));
        }
        let kind =
            self.within_value_bits(Type::Range { low: numbers[0], high: numbers[numbers.len() - 1] }, written.span())?;
        let has_gaps = kind.count() > numbers.len() as u128;
        Ok((kind, has_gaps.then(|| numbers.into())))
    }

    fn declared_type(&mut self, declared: TypeSyntax<'a>) -> Outcome<Type> {
        match declared {
            TypeSyntax::Range { low, high } => self.range_type(low, high),
            TypeSyntax::Numbers(set) => self.numbers_type(set).map(|(kind, _)| kind),
            TypeSyntax::Names(names) => self.plain_enum(None, &names),
            TypeSyntax::Named(name) => {
                let symbol = self.symbols.resolve(name).ok_or(Failure)?;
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
        self.within_value_bits(Type::Range { low, high }, span)
    }

    fn within_value_bits(&mut self, kind: Type, span: Span) -> Outcome<Type> {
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

    /// The size of one dimension, from `0 <= i < n` or from a number.
    fn size(&mut self, index: Expr<'a>) -> Outcome<usize> {
        let is_signal = index.item().section().is_some_and(|section| section.holds_signals());
        let Some(binder) = index.as_binder().filter(|_| !is_signal) else { return self.bus_width(index) };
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
        let own = |name: Name| self.symbols.resolve(name).filter(|own| own.span == name.span()).map(|own| own.id);
        self.enums.extend(own(name).filter(|_| outcome.is_ok()).map(|id| (id, Type::Enum(Arc::new(kind)))));
        for (id, patterns) in declared.into_iter().filter_map(|(name, patterns)| Some((own(name)?, patterns))) {
            self.patterns.insert(id, patterns);
            self.constants.insert((InstanceId::OUTERMOST, id), Constant::Known(outcome.map(|()| Value::Variant(id))));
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

/// The indices of an array's element at this position, counted row by row.
pub(super) fn indices_at(mut position: usize, sizes: &[usize]) -> Vec<u32> {
    let mut indices = vec![0; sizes.len()];
    for (index, &size) in indices.iter_mut().zip(sizes).rev() {
        (*index, position) = ((position % size) as u32, position / size);
    }
    indices
}
