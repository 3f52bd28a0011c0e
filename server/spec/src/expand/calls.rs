//! Names and calls: parameters, definitions, their guards and their patterns.

use ctlstar_logic::deeper;
use ctlstar_syntax::{
    BinaryOp, Code, Definition, Diagnostic, Expr, ExprKind, Exprs, Item, ItemKind, Name, Span, UnaryOp, quoted,
};

use super::trail::Cause;
use super::{Expander, Failure, InstanceId, Node, NodeId, Outcome, Value};
use crate::{ParameterValue, Symbol, SymbolKind, limits};

#[derive(Clone)]
pub(super) enum Constant {
    UnderEvaluation,
    Known(Outcome<Value>),
}

impl<'a> Expander<'a> {
    pub(super) fn name(&mut self, name: Name<'a>) -> Outcome<Value> {
        if let Some(local) = name.local() {
            return Ok(self.locals[self.base + local.index()].clone());
        }
        let symbol = self.symbols.resolve(name).ok_or(Failure)?;
        self.value_of(name, symbol, self.instance)
    }

    /// The value in an instance of the symbol that `name` stands for.
    pub(super) fn value_of(&mut self, name: Name<'a>, symbol: &'a Symbol, instance: InstanceId) -> Outcome<Value> {
        match (self.constants.get(&(Self::owner(instance, symbol), symbol.id)), self.function(symbol)) {
            (Some(Constant::UnderEvaluation), _) => {
                let message = format!("{} is defined in terms of itself", quoted(name.text()));
                Err(self.fail(Diagnostic::new(Code::EndlessRecursion, name.span(), message)))
            }
            (_, Some(function)) => Err(self.wrong_count(name.span(), function, 0)),
            _ if symbol.kind == SymbolKind::Enum => {
                let message = format!("{} is an enum, not one of its values", quoted(name.text()));
                Err(self.fail(Diagnostic::new(Code::TypeMismatch, name.span(), message)))
            }
            _ => self.constant_in(instance, symbol),
        }
    }

    /// The definition of a symbol that takes arguments.
    pub fn function(&self, symbol: &Symbol) -> Option<Definition<'a>> {
        match (symbol.kind == SymbolKind::Definition).then(|| self.tree.item(symbol.item).kind()) {
            Some(ItemKind::Definition(definition)) if definition.arguments().len() > 0 => Some(definition),
            _ => None,
        }
    }

    /// The value of a symbol without arguments. It is worked out once, and its errors owe nothing to who asked.
    pub fn constant(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        self.constant_in(self.instance, symbol)
    }

    pub(super) fn constant_in(&mut self, instance: InstanceId, symbol: &'a Symbol) -> Outcome<Value> {
        if symbol.is_plain_value {
            // It is only a name, whatever is wrong with the types that have it.
            return Ok(Value::Variant(symbol.id));
        }
        let key = (Self::owner(instance, symbol), symbol.id);
        match self.constants.get(&key) {
            Some(Constant::Known(outcome)) => return outcome.clone(),
            Some(Constant::UnderEvaluation) => return Err(Failure),
            None => self.constants.insert(key, Constant::UnderEvaluation),
        };
        let frame = self.frame.take();
        let outcome = self.inside(key.0, |expander| expander.work_out(symbol));
        self.frame = frame;
        outcome.iter().for_each(|value| self.note_definition(symbol, key.0, &[], value));
        self.constants.insert(key, Constant::Known(outcome.clone()));
        outcome
    }

    fn work_out(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let item = self.tree.item(symbol.item);
        self.enter(item, |expander| match symbol.kind {
            SymbolKind::Input | SymbolKind::Output | SymbolKind::Register => expander.declare_variable(symbol),
            SymbolKind::Enum | SymbolKind::EnumValue => expander.declare_enum(symbol),
            SymbolKind::Instance => expander.instantiate(symbol),
            SymbolKind::Argument => expander.argument(symbol),
            SymbolKind::Module => Err(Failure),
            SymbolKind::Parameter | SymbolKind::Definition => {
                let ItemKind::Definition(definition) = item.kind() else { return Err(Failure) };
                if symbol.kind == SymbolKind::Parameter {
                    expander.parameter(definition)
                } else {
                    expander.cases(definition)
                }
            }
        })
    }

    fn parameter(&mut self, definition: Definition<'a>) -> Outcome<Value> {
        let name = definition.name();
        let mismatch =
            |message| Diagnostic::new(Code::TypeMismatch, name.span(), message).with_help("move it to `DEFINITIONS`");
        if definition.arguments().len() > 0 {
            return Err(self.fail(mismatch("a parameter takes no arguments".to_owned())));
        }
        let value = match self.overrides.get(name.text()) {
            Some(&ParameterValue::Number(number)) => Value::Number(number),
            Some(&ParameterValue::Duration(duration)) => Value::Number(self.steps_in(duration, name.span(), false)?),
            None => self.cases(definition)?,
        };
        match value {
            number @ Value::Number(_) => Ok(number),
            other => Err(self.fail(mismatch(format!("a parameter is a number, but this is {}", other.noun())))),
        }
    }

    pub(super) fn call(&mut self, expr: Expr<'a>, name: Name<'a>, arguments: Exprs<'a>) -> Outcome<Value> {
        if let Some(builtin) = self.builtin(name) {
            return self.call_builtin(expr, builtin, arguments);
        }
        let symbol = if name.local().is_some() { None } else { Some(self.symbols.resolve(name).ok_or(Failure)?) };
        self.call_symbol(expr, name, symbol, self.instance, arguments)
    }

    /// Calls the symbol that `name` stands for, in an instance. A local is no symbol.
    pub(super) fn call_symbol(
        &mut self,
        expr: Expr<'a>,
        name: Name<'a>,
        symbol: Option<&'a Symbol>,
        instance: InstanceId,
        arguments: Exprs<'a>,
    ) -> Outcome<Value> {
        let Some(function) = symbol.and_then(|symbol| self.function(symbol)) else {
            if let Some(symbol) = symbol.filter(|symbol| arguments.len() == 0 && symbol.kind == SymbolKind::Definition)
            {
                return self.value_of(name, symbol, instance);
            }
            if symbol.is_some_and(|symbol| self.is_in_doubt(self.tree.item(symbol.item))) {
                return Err(Failure);
            }
            let error =
                Diagnostic::new(Code::TypeMismatch, name.span(), format!("{} takes no arguments", quoted(name.text())));
            return Err(
                self.fail(error.with_help("an operator or a `;` may be missing; an element of a bus is `r[0]`"))
            );
        };
        if arguments.len() != function.arguments().len() {
            return Err(self.wrong_count(expr.span(), function, arguments.len()));
        }
        if self.spent.calls == limits::RECURSION {
            let message = format!("calls of {} nest more than {} deep", quoted(name.text()), limits::RECURSION);
            let help = "a recursive definition needs a guard that ends it, as in `n <= 0 : true`";
            return Err(self.fail(Diagnostic::new(Code::EndlessRecursion, expr.span(), message).with_help(help)));
        }
        let values = arguments.map(|argument| self.evaluate(argument)).collect::<Outcome<Vec<_>>>()?;
        let noted = self.words.is_some().then(|| values.clone());
        self.spent.calls += 1;
        let caller = std::mem::replace(&mut self.instance, instance);
        let value = self.enter(function.item(), |expander| {
            function.arguments().zip(&values).for_each(|(name, value)| expander.assign(name, value.clone()));
            expander.note_arguments(function);
            expander.within(Cause::Call { site: expr, arguments: values }, |expander| expander.cases(function))
        });
        self.instance = caller;
        self.spent.calls -= 1;
        if let (Some(symbol), Some(arguments), Ok(value)) = (symbol, noted, &value) {
            self.note_definition(symbol, instance, &arguments, value);
        }
        if let Ok(Value::Formula(node)) = value
            && self.sources.is_in_library(function.item().span())
            && !self.nodes.summary(node).traits.has_temporal
        {
            self.nodes.mark_as_pattern(node);
        }
        value
    }

    /// Whether a declaration has an error that may hide an argument, so that its callers are not to blame.
    fn is_in_doubt(&self, item: Item) -> bool {
        item.is_broken()
            || item.free_names().any(|name| self.symbols.resolve(name).is_none() && self.builtin(name).is_none())
    }

    fn wrong_count(&mut self, span: Span, function: Definition, given: usize) -> Failure {
        if self.is_in_doubt(function.item()) {
            return Failure;
        }
        let (name, count) = (function.name(), function.arguments().len());
        let message =
            format!("{} takes {count} argument{}, not {given}", quoted(name.text()), if count == 1 { "" } else { "s" });
        self.fail(Diagnostic::new(Code::TypeMismatch, span, message).with_label(name.span(), "defined here"))
    }

    /// The value of the first case whose guard holds, or else of `otherwise`, wherever that stands.
    fn cases(&mut self, definition: Definition<'a>) -> Outcome<Value> {
        let mut fallback = None;
        for case in definition.cases() {
            match case.guard {
                Some(guard) if matches!(guard.ungrouped().kind(), ExprKind::Otherwise) => {
                    fallback = fallback.or(Some(case.value))
                }
                Some(guard) if !self.holds(guard)? => {}
                _ => return self.evaluate(case.value),
            }
        }
        if let Some(value) = fallback {
            return self.evaluate(value);
        }
        let name = definition.name();
        let error =
            Diagnostic::new(Code::NoMatchingCase, name.span(), format!("no guard of {} holds", quoted(name.text())));
        Err(self.fail(error.with_help("add a case `otherwise : …`")))
    }

    /// Whether a guard holds. `&&`, `||` and `->` look no further than they must.
    fn holds(&mut self, guard: Expr<'a>) -> Outcome<bool> {
        self.spend(1, guard.span())?;
        deeper(|| match guard.kind() {
            ExprKind::Group(inner) => self.holds(inner),
            ExprKind::Unary { op: UnaryOp::Not, operand } => Ok(!self.holds(operand)?),
            ExprKind::Binary { op: BinaryOp::Implies, left, right } => Ok(!self.holds(left)? || self.holds(right)?),
            ExprKind::Chain { op, mut operands } => {
                let neutral = op == BinaryOp::And;
                operands.try_fold(
                    neutral,
                    |so_far, operand| if so_far == neutral { self.holds(operand) } else { Ok(so_far) },
                )
            }
            ExprKind::Binary { op: BinaryOp::Matches, left, right } => {
                let subject = self.formula(left)?;
                self.matches(subject, right)
            }
            _ => {
                let node = self.formula(guard)?;
                let truth = match *self.nodes.bare(node) {
                    Node::Constant(value) => Some(value),
                    _ => self.formula_of(node, guard.span())?.as_constant(),
                };
                let message = "a guard is decided during expansion, so it cannot depend on signals";
                truth.ok_or_else(|| self.fail_at(guard.span(), Code::TypeMismatch, message))
            }
        })
    }

    /// Whether a node has the form of a pattern, whose names then stand for its parts.
    fn matches(&mut self, node: NodeId, pattern: Expr<'a>) -> Outcome<bool> {
        self.spend(1, pattern.span())?;
        let is_name = matches!(pattern.ungrouped().kind(), ExprKind::Name(_));
        let node = if is_name { node } else { self.unrolled_once(node, pattern.span())? };
        deeper(|| match (pattern.ungrouped().kind(), self.nodes.bare(node).clone()) {
            (ExprKind::Wildcard, _) => Ok(true),
            (ExprKind::Name(name), _) => {
                self.assign(name, Value::Formula(node));
                Ok(true)
            }
            (ExprKind::Bool(wanted), Node::Constant(value)) => Ok(wanted == value),
            (ExprKind::Unary { op, operand }, Node::Unary(found, inner)) if op == found => self.matches(inner, operand),
            (ExprKind::Binary { op, left, right }, Node::Binary(found, first, second)) if op == found => {
                Ok(self.matches(first, left)? && self.matches(second, right)?)
            }
            (ExprKind::Chain { op, operands }, Node::Chain(found, _)) if op == found => {
                self.matches_chain(op, node, operands)
            }
            (ExprKind::Bool(_) | ExprKind::Unary { .. } | ExprKind::Binary { .. } | ExprKind::Chain { .. }, _) => {
                Ok(false)
            }
            _ => Err(self.fail_at(
                pattern.span(),
                Code::TypeMismatch,
                "a pattern is made of names, `_` and the operators of formulas",
            )),
        })
    }

    /// Chains group to the left, so the first pattern takes the operands that the others leave.
    fn matches_chain(&mut self, op: BinaryOp, mut node: NodeId, mut patterns: Exprs<'a>) -> Outcome<bool> {
        while let Some(pattern) = patterns.next_back() {
            if patterns.len() == 0 {
                return self.matches(node, pattern);
            }
            let mut operands = match self.nodes.bare(node) {
                Node::Chain(found, range) if *found == op => self.nodes.operands(range).to_vec(),
                _ => return Ok(false),
            };
            self.spend(operands.len(), pattern.span())?;
            if !self.matches(operands.pop().ok_or(Failure)?, pattern)? {
                return Ok(false);
            }
            node = self.chain(op, &operands, pattern.span())?;
        }
        Ok(false)
    }
}
