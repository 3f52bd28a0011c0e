//! A pattern as a module, and each use of it as an instance.
//!
//! Whoever uses a pattern, its variables and its safety constraints are the system's, and only its justice constraints
//! are the user's. So the module defines those as `holds`, and the assumption or guarantee is `instance.holds`.

use ctlstar_syntax::{BigOp, BinaryOp, Code, SectionKind, Span};

use super::monitors::{Monitor, Solved};
use super::prover::Prover;
use super::resolve::Resolver;
use super::symbols::Earlier;
use super::tree::{Constraint, Pattern, Typed, When};
use crate::document::{Content, Domain, Item, Variable};
use crate::expr::{Expr, Kind, Name};
use crate::names::Namespace;

/// A pattern with its names resolved.
pub struct Resolved {
    pub name: Name,
    parameters: Vec<Name>,
    variables: Vec<Variable>,
    constraints: Vec<Constraint>,
    holds: Name,
    /// The modules that are needed, each with the parameters that it reads a step ahead.
    ///
    /// A register cannot read `next`. So a use with `next(p)` passes `p` to a module that has the `next` inside.
    modules: Vec<(Vec<bool>, Name)>,
}

impl Resolved {
    pub fn new(resolver: &mut Resolver, pattern: &Pattern) -> Resolved {
        let outer = std::mem::take(&mut resolver.locals);
        let parameters = pattern.parameters.iter().map(|name| {
            let typed =
                Typed { name: name.clone(), values: Expr::name(&"boolean".into(), name.span), sizes: Vec::new() };
            resolver.bind(Namespace::Member, &typed).name
        });
        let parameters = parameters.collect();
        let variables = pattern.variables.iter().map(|(typed, _)| resolver.bind(Namespace::Member, typed)).collect();
        let constraints = pattern.constraints.iter().map(|own| Constraint {
            // In a pattern, Spectra reads `alw` as `G`.
            when: if own.when == When::Invariant { When::Transition } else { own.when },
            formula: resolver.expr(&own.formula),
            span: own.span,
        });
        let constraints = constraints.collect();
        resolver.locals = outer;
        let (name, holds) =
            (resolver.names.of(Namespace::Function, &pattern.name.text), resolver.names.made_up("holds"));
        Resolved { name, parameters, variables, constraints, holds, modules: Vec::new() }
    }

    /// The instances for a use with resolved arguments, and what they ask of its player. It has one for all values of
    /// the `indices`.
    pub fn apply(
        &mut self,
        resolver: &mut Resolver,
        name: &str,
        call: &Expr,
        indices: &[Variable],
    ) -> (Vec<Content>, Expr) {
        let span = call.span;
        // The indices of an array are numbers, so any other value gets an instance of its own.
        if let Some(position) = indices.iter().position(|index| !matches!(index.domain, Domain::Range(..))) {
            let (index, others) = (&indices[position], [&indices[..position], &indices[position + 1..]].concat());
            let values = index.domain.values(span);
            let each = values.operands.iter().map(|value| {
                let name = value.as_name().map_or_else(|| name.to_owned(), |value| format!("{name}_{value}"));
                self.apply(resolver, &name, &call.substitute(&[(index.name.clone(), value.clone())]), &others)
            });
            let (instances, duties): (Vec<Vec<Content>>, Vec<Expr>) = each.unzip();
            return (instances.concat(), Expr::all(duties, span));
        }
        let name = resolver.names.fresh(name);
        let (mut call, mut instance, mut sizes) = (self.call(resolver, call), Expr::name(&name, span), Vec::new());
        for Variable { name: index, domain, .. } in indices {
            let Domain::Range(least, greatest) = domain else { continue };
            let (position, one) = (Expr::name(index, span), Expr::number(1, span));
            let (last, value) = match least.kind {
                Kind::Number(0) => (greatest.clone(), position.clone()),
                _ => (greatest.binary(BinaryOp::Subtract, least), position.binary(BinaryOp::Add, least)),
            };
            let size = match &last.kind {
                Kind::Number(last) => Expr::number(last.saturating_add(1), span),
                Kind::Binary(BinaryOp::Subtract) if last.operands[1] == one => last.operands[0].clone(),
                _ => last.binary(BinaryOp::Add, &one),
            };
            call = call.substitute(&[(index.clone(), value)]);
            instance = Expr::new(Kind::Index, [instance, position], span);
            sizes.push((index.clone(), size));
        }
        let duty = sizes.iter().rfold(instance.under(Kind::Member(self.holds.clone())), |body, (index, size)| {
            let all = Domain::Range(Expr::number(0, span), size.binary(BinaryOp::Subtract, &Expr::number(1, span)));
            Expr::new(Kind::Big(BigOp::And, index.clone()), [all.values(span), body], span)
        });
        let has_justice = self.constraints.iter().any(|constraint| constraint.when == When::Justice);
        (
            vec![Content::Instance { name, indices: sizes, call }],
            if has_justice { duty } else { Expr::constant(true, span) },
        )
    }

    /// The call of the module that fits the arguments.
    fn call(&mut self, resolver: &mut Resolver, call: &Expr) -> Expr {
        let ahead = Vec::from_iter(call.operands.iter().map(|argument| resolver.symbols.looks_ahead(argument)));
        let arguments = call.operands.iter().zip(&ahead).map(|(argument, &is_ahead)| {
            let passed = if is_ahead {
                resolver.symbols.delayed(argument, true, &Earlier::default())
            } else {
                Some(argument.clone())
            };
            passed.unwrap_or_else(|| {
                resolver.refuse(
                    Code::MisplacedFuture,
                    argument.span,
                    "an index with `next` cannot be passed to a pattern",
                );
                argument.clone()
            })
        });
        let arguments = Vec::from_iter(arguments);
        let module =
            self.modules.iter().find(|(own, _)| *own == ahead).map(|(_, name)| name.clone()).unwrap_or_else(|| {
                let name = match &self.read_ahead(&ahead)[..] {
                    [] => self.name.clone(),
                    parameters => resolver.names.fresh(&format!("{}_next_{}", self.name, parameters.join("_"))),
                };
                self.modules.push((ahead, name.clone()));
                name
            });
        Expr::new(if arguments.is_empty() { Kind::Name(module) } else { Kind::Call(module) }, arguments, call.span)
    }

    fn read_ahead(&self, ahead: &[bool]) -> Vec<Name> {
        self.parameters.iter().zip(ahead).filter(|&(_, &is_ahead)| is_ahead).map(|(name, _)| name.clone()).collect()
    }

    /// One for each way in which it is used, and the names of the variables that stay outputs.
    pub fn modules(&self, resolver: &mut Resolver, prover: &Prover, span: Span) -> (Vec<Item>, Vec<Name>) {
        let mut needed =
            if self.modules.is_empty() { vec![(Vec::new(), self.name.clone())] } else { self.modules.clone() };
        needed.sort();
        let parameter = |name: &Name| Variable { name: name.clone(), domain: Domain::Boolean, sizes: Vec::new() };
        let prover = prover.with(self.parameters.iter().map(parameter).chain(self.variables.clone()));
        let mut chosen = Vec::new();
        let modules = needed.into_iter().map(|(ahead, name)| {
            let ahead = self.read_ahead(&ahead);
            let items = self.body(resolver, &prover, &ahead, span);
            chosen.extend(items.iter().filter_map(|item| match &item.content {
                Content::Signal { variable, .. } => Some(Name::from(format!("{name}.{}", variable.name))),
                _ => None,
            }));
            let module = Content::Module { name, parameters: self.parameters.clone(), items }.at(span).set_apart();
            let nexts = Vec::from_iter(ahead.iter().map(|name| format!("`next({name})` for `{name}`")));
            if ahead.is_empty() {
                module
            } else {
                module.with_note(format!("`{}`, with {}.", self.name, nexts.join(" and ")))
            }
        });
        (modules.collect(), chosen)
    }

    fn body(&self, resolver: &mut Resolver, prover: &Prover, ahead: &[Name], span: Span) -> Vec<Item> {
        let nexts = Vec::from_iter(ahead.iter().map(|name| (name.clone(), Expr::name(name, span).under(Kind::Next))));
        let constraints =
            self.constraints.iter().map(|own| Constraint { formula: own.formula.substitute(&nexts), ..*own });
        let (justice, safety): (Vec<_>, Vec<_>) = constraints.partition(|own| own.when == When::Justice);
        resolver.refuse_looking_ahead_initially(&safety);
        let place = safety.iter().map(|own| own.span).reduce(Span::join).unwrap_or(Span::at(span.start));
        let monitor = |variable: &Variable| Monitor {
            variable: variable.clone(),
            constraints: &safety,
            may_cheat: false,
            span: place,
        };
        let monitors = Vec::from_iter(self.variables.iter().map(monitor));
        let solved = Solved::new(&monitors, &resolver.symbols, prover, &mut resolver.names);
        let mut items = Vec::from_iter((0..monitors.len()).flat_map(|position| solved.items(position)));
        for own in safety.iter().filter(|own| !solved.is_kept(0..monitors.len(), own)) {
            let section = if own.when == When::Initially { SectionKind::Preset } else { SectionKind::Assert };
            items.push(Content::Property { section, label: None, formula: own.formula.clone() }.at(own.span));
        }
        if let Some(place) = justice.iter().map(|own| own.span).reduce(Span::join) {
            let body = Expr::all(justice.iter().map(|own| own.formula.under(Kind::InfinitelyOften)), place);
            items.push(Content::Definition { name: self.holds.clone(), parameters: Vec::new(), body }.at(place));
        }
        items
    }
}
