//! Rewrites Spectra's expressions and types in the names and the operators of the result.
//!
//! It knows just enough of types to tell `<->` from `==`. A definition or a type is resolved when it is first needed,
//! so the result gets from an import only what it uses.

use std::rc::Rc;

use ctlstar_logic::deeper;
use ctlstar_syntax::{BigOp, BinaryOp, Code, Diagnostic, Span, nearest, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Scope, variable_of};
use super::symbols::{Earlier, Symbols};
use super::tree::{Constraint, Declaration, Definition, Module, Player, Typed, When};
use crate::document::{Domain, Variable};
use crate::expr::{Expr, Kind, Name};
use crate::names::{Names, Namespace};
use crate::tokens::too_deep;

/// The type of an expression, or of each element if it is an array.
#[derive(Clone, PartialEq)]
enum Sort {
    Formula,
    Number,
    /// A variable with these values.
    Enum(Rc<[Name]>),
    EnumValue,
}

impl Sort {
    fn of(domain: &Domain) -> Sort {
        match domain {
            Domain::Boolean => Sort::Formula,
            Domain::Range(..) | Domain::Numbers(_) => Sort::Number,
            Domain::Enum { values, .. } => Sort::Enum(values.clone()),
        }
    }
}

pub struct Resolver<'a> {
    pub scope: Scope<'a>,
    pub names: Names,
    pub symbols: Symbols,
    pub errors: Vec<Diagnostic>,
    /// The parameters and bound variables at hand, each under its name in the source. The last hides the others.
    pub locals: Vec<(Name, Variable)>,
    /// The definitions and types that have been needed, by their names in the source.
    pub used: FxHashSet<(Namespace, Name)>,
    sorts: FxHashMap<Name, Sort>,
    /// The declarations that are being resolved.
    open: FxHashSet<(Namespace, Name)>,
}

impl<'a> Resolver<'a> {
    pub fn new(modules: &'a [Module]) -> Self {
        let (mut names, mut errors, mut symbols) = (Names::default(), Vec::new(), Symbols::default());
        let scope = Scope::new(modules, &mut names, &mut errors);
        for (variable, player) in modules[0].declarations.iter().filter_map(|(own, _)| variable_of(own)) {
            symbols.variables.insert(names.of(Namespace::Global, &variable.name.text), player);
        }
        let (locals, used, sorts, open) = Default::default();
        Resolver { scope, names, symbols, errors, locals, used, sorts, open }
    }

    pub fn refuse(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::new(code, span, message));
    }

    /// For a monitor's constraints, from which its first value is taken.
    pub fn refuse_looking_ahead_initially(&mut self, constraints: &[Constraint]) {
        for constraint in constraints.iter().filter(|own| own.when == When::Initially) {
            if self.symbols.looks_ahead(&constraint.formula) {
                self.refuse(Code::MisplacedFuture, constraint.span, "an initial condition cannot look ahead");
            }
        }
    }

    fn unknown(&mut self, namespace: Namespace, name: &Name, span: Span) {
        // Each suggestion costs a look at every name.
        const MOST_SUGGESTIONS: usize = 50;
        let meant =
            (self.errors.len() < MOST_SUGGESTIONS).then(|| nearest(name, self.scope.names(namespace))).flatten();
        let error = Diagnostic::new(Code::UnknownName, span, format!("{} is not declared", quoted(name)));
        self.errors.push(error.with_suggestion(meant));
    }

    /// Does `work` for a declaration, where no locals are seen. It gives nothing if that is under way already.
    pub fn within<T>(&mut self, key: (Namespace, Name), span: Span, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        ctlstar_budget::tick();
        if !self.open.insert(key.clone()) {
            self.refuse(Code::EndlessRecursion, span, format!("{} depends on itself", quoted(&key.1)));
            return None;
        }
        let outer = std::mem::take(&mut self.locals);
        let result = deeper(|| work(self));
        self.locals = outer;
        self.open.remove(&key);
        self.used.insert(key);
        Some(result)
    }

    pub fn variable(&mut self, namespace: Namespace, typed: &Typed) -> Variable {
        let (domain, sizes) = self.kind(&typed.values, &typed.sizes);
        Variable { name: self.names.of(namespace, &typed.name.text), domain, sizes }
    }

    /// Makes a parameter or a bound variable known, until the caller takes it from `locals`.
    pub fn bind(&mut self, namespace: Namespace, typed: &Typed) -> Variable {
        let variable = self.variable(namespace, typed);
        if namespace == Namespace::Member {
            self.symbols.variables.insert(variable.name.clone(), Player::System);
        }
        self.locals.push((typed.name.text.clone(), variable.clone()));
        variable
    }

    /// A type's domain, and its sizes as an array.
    pub fn kind(&mut self, values: &Expr, sizes: &[Expr]) -> (Domain, Vec<Expr>) {
        let mut sizes = Vec::from_iter(sizes.iter().map(|size| self.expr(size)));
        let domain = match (&values.kind, &values.operands[..]) {
            (Kind::Name(name), _) if &**name == "boolean" => Domain::Boolean,
            (Kind::Name(name), _) => {
                let (domain, inner) = self.named_kind(name, values.span).unwrap_or((Domain::Boolean, Vec::new()));
                sizes.extend(inner);
                domain
            }
            (Kind::Range, [least, greatest]) => Domain::Range(self.expr(least), self.expr(greatest)),
            (Kind::Set, listed) if listed.iter().all(|value| value.as_name().is_none()) => {
                Domain::Numbers(listed.to_vec())
            }
            (Kind::Set, listed) => {
                if let Some(number) = listed.iter().find(|value| value.as_name().is_none()) {
                    self.refuse(
                        Code::TypeMismatch,
                        number.span,
                        "a type with both names and numbers cannot be imported",
                    );
                }
                let values =
                    listed.iter().filter_map(Expr::as_name).map(|name| self.names.of(Namespace::EnumValue, name));
                Domain::Enum { name: None, values: values.collect() }
            }
            _ => {
                self.errors.push(too_deep(values.span));
                Domain::Boolean
            }
        };
        (domain, sizes)
    }

    fn named_kind(&mut self, name: &Name, span: Span) -> Option<(Domain, Vec<Expr>)> {
        let Some(Declaration::Type(alias)) = self.scope.get(Namespace::Type, name) else {
            self.unknown(Namespace::Type, name, span);
            return None;
        };
        let mut kind =
            self.within((Namespace::Type, name.clone()), span, |own| own.kind(&alias.values, &alias.sizes))?;
        if let Domain::Enum { name: own @ None, .. } = &mut kind.0 {
            *own = Some(self.names.of(Namespace::Type, name));
        }
        Some(kind)
    }

    /// Enters a define or a predicate among the symbols, and gives its name there.
    pub fn define(&mut self, definition: &Definition, span: Span) -> Name {
        let namespace = if definition.parameters.is_some() { Namespace::Function } else { Namespace::Global };
        let name = self.names.of(namespace, &definition.name.text);
        if !self.sorts.contains_key(&name) {
            self.within((namespace, definition.name.text.clone()), span, |own| {
                let parameters = definition.parameters.iter().flatten();
                let parameters = parameters.map(|parameter| own.bind(Namespace::Local, parameter).name).collect();
                let known = own.errors.len();
                let (body, sort) = own.sorted(&definition.body);
                // One with an error may depend on itself, and nothing must unfold it.
                let body = if own.errors.len() == known { body } else { Expr::constant(true, span) };
                own.symbols.definitions.insert(name.clone(), (parameters, body));
                own.sorts.insert(name.clone(), sort);
            });
        }
        name
    }

    pub fn expr(&mut self, expr: &Expr) -> Expr {
        self.sorted(expr).0
    }

    fn sorted(&mut self, expr: &Expr) -> (Expr, Sort) {
        let (result, sort) = deeper(|| self.rewrite(expr));
        if result.kind == Kind::TooDeep {
            self.errors.push(too_deep(expr.span));
        }
        (result.grouped(expr.is_grouped).placed(expr.span), sort)
    }

    fn rewrite(&mut self, expr: &Expr) -> (Expr, Sort) {
        use BinaryOp::*;
        let formula = |expr: Expr| (expr, Sort::Formula);
        match (&expr.kind, &expr.operands[..]) {
            (Kind::Name(name), _) => self.reference(name, expr.span),
            (Kind::Call(name), _) => self.call(name, expr),
            (Kind::Member(function), [array]) => self.array_function(function, array, expr.span),
            (Kind::Binary(op @ (Equal | NotEqual)), [left, right]) => {
                let left = self.sorted(left);
                formula(self.equality(&left, right, *op == Equal))
            }
            (Kind::Binary(In), [element, set]) => formula(self.membership(element, set)),
            // Spectra builds it as a `SINCE` that may also have held from the start.
            (Kind::Binary(Triggered), [left, right]) => {
                let (left, right) = (self.expr(left), self.expr(right));
                formula(Expr::any([left.binary(Since, &right), left.under(Kind::Historically)], expr.span))
            }
            (Kind::Yesterday, [operand]) => {
                let operand = self.expr(operand);
                let delayed = self
                    .symbols
                    .looks_ahead(&operand)
                    .then(|| self.symbols.delayed(&operand, true, &Earlier::default()));
                formula(match delayed.flatten() {
                    Some(delayed) => Expr::all([after_first_step(expr.span), delayed], expr.span),
                    None => operand.under(Kind::Yesterday),
                })
            }
            (Kind::Big(op, variable), [values, body]) => {
                let (domain, name) = (self.kind(values, &[]).0, self.names.of(Namespace::Local, variable));
                let values = domain.values(values.span);
                self.locals.push((variable.clone(), Variable { name: name.clone(), domain, sizes: Vec::new() }));
                let body = self.expr(body);
                self.locals.pop();
                formula(Expr::new(Kind::Big(*op, name), [values, body], expr.span))
            }
            (Kind::Regex(_), _) => {
                self.refuse(Code::Syntax, expr.span, "`regexp` must be all that follows `G` or `GF`");
                formula(Expr::constant(true, expr.span))
            }
            (kind, operands) => {
                let (operands, sorts): (Vec<Expr>, Vec<Sort>) = operands.iter().map(|own| self.sorted(own)).unzip();
                let sort = match kind {
                    Kind::Next | Kind::Index | Kind::List => sorts[0].clone(),
                    Kind::Number(_) | Kind::Negate | Kind::Binary(Add | Subtract | Multiply | Divide | Modulo) => {
                        Sort::Number
                    }
                    _ => Sort::Formula,
                };
                (expr.with_operands(operands), sort)
            }
        }
    }

    fn declared(&mut self, name: &Name, span: Span) -> Option<Variable> {
        if let Some((_, local)) = self.locals.iter().rfind(|(own, _)| own == name) {
            return Some(local.clone());
        }
        let (typed, _) = variable_of(self.scope.get(Namespace::Global, name)?)?;
        self.within((Namespace::Global, name.clone()), span, |own| own.variable(Namespace::Global, typed))
    }

    fn reference(&mut self, name: &Name, span: Span) -> (Expr, Sort) {
        if let Some(variable) = self.declared(name, span) {
            return (Expr::name(&variable.name, span), Sort::of(&variable.domain));
        }
        if let Some(Declaration::Definition(definition)) = self.scope.get(Namespace::Global, name) {
            let name = self.define(definition, span);
            return (Expr::name(&name, span), self.sorts.get(&name).cloned().unwrap_or(Sort::Formula));
        }
        if self.scope.has_enum_value(name) {
            return (Expr::name(&self.names.of(Namespace::EnumValue, name), span), Sort::EnumValue);
        }
        self.unknown(Namespace::Global, name, span);
        (Expr::constant(true, span), Sort::Formula)
    }

    fn call(&mut self, name: &Name, call: &Expr) -> (Expr, Sort) {
        match self.scope.get(Namespace::Function, name) {
            Some(Declaration::Definition(predicate)) => {
                self.check_arguments(call, predicate.parameters.iter().flatten().count());
                let name = self.define(predicate, call.span);
                let arguments = Vec::from_iter(call.operands.iter().map(|argument| self.expr(argument)));
                let kind = if arguments.is_empty() { Kind::Name(name.clone()) } else { Kind::Call(name.clone()) };
                return (
                    Expr::new(kind, arguments, call.span),
                    self.sorts.get(&name).cloned().unwrap_or(Sort::Formula),
                );
            }
            Some(_) => self.refuse(Code::TypeMismatch, call.span, "a pattern must be a whole assumption or guarantee"),
            None => self.unknown(Namespace::Function, name, call.span),
        }
        (Expr::constant(true, call.span), Sort::Formula)
    }

    pub fn check_arguments(&mut self, call: &Expr, wanted: usize) {
        if call.operands.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("this takes {wanted} argument{plural}, and is given {}", call.operands.len());
            self.refuse(Code::TypeMismatch, call.span, message);
        }
    }

    /// What `right` is beside something of that sort. There, a value of an enum comes before a variable of its name.
    fn beside(&mut self, sort: &Sort, right: &Expr) -> (Expr, Sort) {
        if let (Sort::Enum(values), Some(name)) = (sort, right.as_name())
            && self.scope.has_enum_value(name)
        {
            let value = self.names.of(Namespace::EnumValue, name);
            if values.contains(&value) && self.locals.iter().all(|(own, _)| own != name) {
                return (Expr::name(&value, right.span), Sort::EnumValue);
            }
        }
        self.sorted(right)
    }

    fn equality(&mut self, (left, sort): &(Expr, Sort), right: &Expr, is_equal: bool) -> Expr {
        let (right, other) = self.beside(sort, right);
        let equal = match (sort, &other) {
            (Sort::Formula, Sort::Formula) => left.iff(&right),
            // Variables of two enums are equal where their values have one name.
            (Sort::Enum(ours), Sort::Enum(theirs))
                if ours.len() != theirs.len() || ours.iter().any(|value| !theirs.contains(value)) =>
            {
                let shared =
                    ours.iter().filter(|value| theirs.contains(value)).map(|value| Expr::name(value, left.span));
                let both =
                    |value: Expr| Expr::all([left, &right].map(|side| side.binary(BinaryOp::Equal, &value)), left.span);
                Expr::any(shared.map(both), left.span)
            }
            _ => left.binary(BinaryOp::Equal, &right),
        };
        if is_equal { equal } else { equal.negated() }
    }

    fn membership(&mut self, element: &Expr, set: &Expr) -> Expr {
        let element = self.sorted(element);
        if element.1 != Sort::Formula && set.operands.iter().all(|member| member.kind != Kind::Range) {
            return element.0.binary(BinaryOp::In, &set.map(|member| self.beside(&element.1, member).0));
        }
        let cases = set.operands.iter().map(|member| match &member.operands[..] {
            [least, greatest] => {
                let at_most = |small: &Expr, large: &Expr| small.binary(BinaryOp::LessOrEqual, large);
                Expr::all([at_most(least, &element.0), at_most(&element.0, greatest)], member.span)
            }
            _ => self.equality(&element, member, true),
        });
        Expr::any(Vec::from_iter(cases), set.span)
    }

    /// `array.all`, `.any`, `.sum`, `.prod`, `.min` and `.max`, which range over all dimensions.
    fn array_function(&mut self, function: &str, array: &Expr, span: Span) -> (Expr, Sort) {
        let variable = array.as_name().and_then(|name| self.declared(name, span)).filter(|own| !own.sizes.is_empty());
        let (Some(variable), "all" | "any" | "sum" | "prod" | "min" | "max") = (variable, function) else {
            self.refuse(Code::TypeMismatch, span, "expected an array, and `all`, `any`, `sum`, `prod`, `min` or `max`");
            return (Expr::constant(true, span), Sort::Formula);
        };
        (self.over_elements(function, &Expr::name(&variable.name, span), &variable.sizes), Sort::of(&variable.domain))
    }

    fn over_elements(&mut self, function: &str, array: &Expr, sizes: &[Expr]) -> Expr {
        let Some((size, inner)) = sizes.split_first() else { return array.clone() };
        let span = array.span;
        let element = |index: Expr| Expr::new(Kind::Index, [array.clone(), index], span);
        let op = match function {
            "all" => BigOp::And,
            "any" => BigOp::Or,
            "sum" => BigOp::Sum,
            "prod" => BigOp::Product,
            _ => {
                let indices = 0..self.symbols.number(size).unwrap_or(0);
                let elements = indices
                    .map(|index| deeper(|| self.over_elements(function, &element(Expr::number(index, span)), inner)));
                return elements
                    .reduce(|one, other| Expr::call(function, [one, other], span))
                    .unwrap_or_else(|| array.clone());
            }
        };
        let index = self.names.of(Namespace::Local, &format!("i{}", "'".repeat(inner.len())).into());
        let domain = Domain::Range(Expr::number(0, span), size.binary(BinaryOp::Subtract, &Expr::number(1, span)));
        let body = deeper(|| self.over_elements(function, &element(Expr::name(&index, span)), inner));
        Expr::new(Kind::Big(op, index), [domain.values(span), body], span)
    }
}

/// `Y true`
pub fn after_first_step(span: Span) -> Expr {
    Expr::constant(true, span).under(Kind::Yesterday)
}
