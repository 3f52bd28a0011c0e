//! Makes the items of the result from the declarations of a source, in their order. What it uses of its imports follows.

use std::cell::LazyCell;

use ctlstar_syntax::{BigOp, Code, Diagnostic, LineIndex, SectionKind, Span, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::foresight::Unset;
use super::monitors::{Monitor, Solved, reached};
use super::prover::Prover;
use super::resolve::Resolver;
use super::scope::name_of;
use super::symbols::Time;
use super::tree::*;
use super::{counters, patterns, triggers};
use crate::document::{Content, Document, Domain, Item, Variable};
use crate::expr::{Expr, Kind, Name, Regex};
use crate::names::{Names, Namespace};
use crate::{Dialect, Files};

/// What a declaration has become so far. All but the first need to know the whole file.
enum Draft {
    Items(Vec<Item>),
    Constraint(Player, Option<Name>, Constraint),
    Monitor(Variable, Vec<Constraint>),
    /// By its name in the source.
    Pattern(Name),
}

struct Translator<'a> {
    resolver: Resolver<'a>,
    files: &'a Files,
    labels: Names,
    patterns: FxHashMap<Name, patterns::Resolved>,
    /// For each player who needs one, the module for `alw`.
    invariant_modules: Vec<(Player, Name)>,
    /// The variables of monitors and patterns that stay outputs.
    chosen: Vec<Name>,
    remarks: Vec<String>,
}

pub fn document(modules: &[Module], mut comments: Vec<Span>, files: &Files) -> Result<Document, Vec<Diagnostic>> {
    let (labels, patterns, invariant_modules, chosen, remarks) = Default::default();
    let mut translator =
        Translator { resolver: Resolver::new(modules), files, labels, patterns, invariant_modules, chosen, remarks };
    let header = Content::Header { dialect: Dialect::Spectra, title: Some(modules[0].name.text.clone()) };
    let mut drafts = vec![(Draft::Items(vec![header.at(modules[0].header)]), modules[0].header)];
    drafts.extend(
        modules[0].declarations.iter().map(|(declaration, span)| (translator.draft(declaration, *span), *span)),
    );
    let end = Span::at(files.first().end());
    drafts.push((Draft::Items(vec![Content::Comment.at(end)]), end));
    let mut commented = vec![Span::new(0, end.end)];
    for module in &modules[1..] {
        translator.draft_import(module, &mut drafts, &mut commented);
    }
    comments.retain(|&comment| {
        commented[commented.partition_point(|own| own.start <= comment.start) - 1].contains(comment)
    });
    if !translator.resolver.errors.is_empty() {
        return Err(translator.resolver.errors);
    }

    let declarations = declarations(&drafts);
    let prover = Prover::new(&declarations, files);
    let (outputs, variables) = (domains(&declarations, false), domains(&declarations, true));
    for unset in Unset::all(&outputs, &variables) {
        drafts = translator.without_foresight(drafts, &prover, &unset);
    }
    let items = translator.finish(&drafts, &prover);
    if !translator.resolver.errors.is_empty() {
        return Err(translator.resolver.errors);
    }
    let chosen = Vec::from_iter(translator.chosen.iter().map(|name| format!("`{name}`")));
    let chosen = (!chosen.is_empty())
        .then(|| format!("these stay outputs, since their constraints do not fix their values: {}", chosen.join(", ")));
    Ok(Document {
        items,
        comments,
        remarks: translator.remarks.into_iter().chain(chosen).chain(translator.resolver.names.remark()).collect(),
    })
}

impl Translator<'_> {
    /// Adds what is used of an imported file, and the places whose comments go with that.
    fn draft_import(&mut self, module: &Module, drafts: &mut Vec<(Draft, Span)>, commented: &mut Vec<Span>) {
        let name = quoted(&module.name.text);
        let has_property = module.declarations.iter().any(|(own, _)| matches!(own, Declaration::Property(_)));
        let note = if has_property { ". As in Spectra, its assumptions and guarantees do not count" } else { "" };
        let heading =
            Content::Comment.at(module.header).with_note(format!("What is used of {name}{note}.")).set_apart();
        drafts.push((Draft::Items(vec![heading]), module.header));
        let (mut start, with_heading) = (module.header.end, drafts.len());
        for (declaration, span) in &module.declarations {
            let is_used = name_of(declaration).is_some_and(|(namespace, name)| {
                let is_meant =
                    self.resolver.scope.get(namespace, &name.text).is_some_and(|own| std::ptr::eq(own, declaration));
                is_meant && self.resolver.used.contains(&(namespace, name.text.clone()))
            });
            if is_used {
                drafts.push((self.draft(declaration, *span), *span));
                commented.push(Span::new(start, span.end));
            }
            start = span.end;
        }
        if drafts.len() == with_heading && !has_property {
            drafts.pop();
        }
    }

    fn draft(&mut self, declaration: &Declaration, span: Span) -> Draft {
        let resolver = &mut self.resolver;
        let item = match declaration {
            Declaration::Variable(player, typed) => {
                signal(*player, resolver.variable(Namespace::Global, typed)).at(span)
            }
            Declaration::Type(alias) => match resolver.kind(&Expr::name(&alias.name.text, span), &[]) {
                (Domain::Enum { name: Some(name), values }, _) if alias.values.kind == Kind::Set => {
                    Content::Enum { name, values }.at(span)
                }
                _ => self.as_comment("This type is written out where it is used", span),
            },
            Declaration::Definition(definition) => {
                let name = resolver.define(definition, span);
                match resolver.symbols.definitions[&name].clone() {
                    (parameters, value) if parameters.is_empty() && matches!(value.kind, Kind::Number(_)) => {
                        Content::Parameter { name, value }.at(span)
                    }
                    (parameters, body) => Content::Definition { name, parameters, body }.at(span),
                }
            }
            Declaration::Regex(..) => self.as_comment("This is part of the triggers that use it", span),
            Declaration::Test => self.as_comment("This test has no say in the verdict", span),
            Declaration::Pattern(pattern) => {
                self.pattern(pattern);
                return Draft::Pattern(pattern.name.text.clone());
            }
            Declaration::Monitor(typed, constraints) => {
                let variable = resolver.variable(Namespace::Global, typed);
                let constraints =
                    Vec::from_iter(constraints.iter().map(|own| self.constraint(Player::System, own, &[])));
                self.resolver.refuse_looking_ahead_initially(&constraints);
                return Draft::Monitor(variable, constraints);
            }
            Declaration::Counter(typed, rules) => {
                let variable = resolver.variable(Namespace::Global, typed);
                let constraints = counters::constraints(resolver, &variable, rules, span);
                resolver.refuse_looking_ahead_initially(&constraints);
                return Draft::Monitor(variable, constraints);
            }
            Declaration::Property(property) => return self.property(property, span),
            Declaration::Weight => {
                let error = Diagnostic::new(
                    Code::ForeignSpelling,
                    span,
                    "a weight cannot be imported, since there are no costs here",
                );
                resolver
                    .errors
                    .push(error.with_help("keep the energy in a counter, and guarantee that it stays in its range"));
                return Draft::Items(Vec::new());
            }
            Declaration::Existential => {
                let message = "an existential guarantee cannot be imported, since `E` ranges over other paths here";
                let help = "leave it out, and then write it in the result, as in `GUARANTEE { AG EF (p && F q); }`";
                resolver.errors.push(Diagnostic::new(Code::ForeignSpelling, span, message).with_help(help));
                return Draft::Items(Vec::new());
            }
        };
        Draft::Items(vec![item])
    }

    fn as_comment(&self, reason: &str, span: Span) -> Item {
        Content::Comment.at(span).rearranged().with_note(format!("{reason}: {}", self.files.text(span)))
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let name = &pattern.name.text;
        self.resolver.used.insert((Namespace::Function, name.clone()));
        self.patterns.entry(name.clone()).or_insert_with(|| patterns::Resolved::new(&mut self.resolver, pattern));
    }

    fn property(&mut self, property: &Property, span: Span) -> Draft {
        let indices = Vec::from_iter(property.parameters.iter().map(|own| self.resolver.bind(Namespace::Local, own)));
        let label = property.label.as_ref().map(|label| self.labels.fresh(&label.text));
        let draft = self.body(property, label, &indices, span);
        self.resolver.locals.clear();
        draft
    }

    fn body(&mut self, property: &Property, label: Option<Name>, indices: &[Variable], span: Span) -> Draft {
        let player = property.player;
        let constraint = match &property.body {
            Body::Constraint(constraint) => constraint,
            Body::Trigger(cause, effect) => return self.trigger(player, label, [cause, effect], span),
        };
        let formula = &constraint.formula;
        match (&formula.kind, constraint.when) {
            (Kind::Regex(Regex::Match), When::Transition | When::Invariant | When::Justice) => {
                let any_step = Expr::constant(true, span).under(Kind::Regex(Regex::Step));
                let any_run = Expr::new(Kind::Regex(Regex::Repeat), [any_step, Expr::number(0, span)], span);
                let mut effect = formula.operands[0].clone();
                if constraint.when == When::Justice {
                    effect = Expr::new(Kind::Regex(Regex::Sequence), [any_run.clone(), effect], span);
                }
                self.trigger(player, label, [&any_run, &effect], span)
            }
            // Spectra ignores a `G` or a `GF` before a pattern.
            (Kind::Call(name), _)
                if let Some(Declaration::Pattern(pattern)) = self.resolver.scope.get(Namespace::Function, name) =>
            {
                self.pattern(pattern);
                self.resolver.check_arguments(formula, pattern.parameters.len());
                let call = formula.map(|argument| self.resolver.expr(argument));
                let resolved = self.patterns.get_mut(name).expect("it has just been resolved");
                let wanted = label.clone().unwrap_or_else(|| format!("{}_use", resolved.name).into());
                let (instances, formula) = resolved.apply(&mut self.resolver, &wanted, &call, indices);
                let duty = (formula.as_constant().is_none()).then_some(Content::Property {
                    section: section(player, When::Justice),
                    label,
                    formula,
                });
                Draft::Items(instances.into_iter().chain(duty).map(|content| content.at(span)).collect())
            }
            _ => Draft::Constraint(player, label, Constraint { span, ..self.constraint(player, constraint, indices) }),
        }
    }

    fn trigger(&mut self, player: Player, label: Option<Name>, regexes: [&Expr; 2], span: Span) -> Draft {
        if !self.resolver.locals.is_empty() {
            self.resolver.refuse(Code::ForeignSpelling, span, "a trigger cannot have parameters");
        }
        let name = self.resolver.names.fresh(&format!("{}_state", label.as_deref().unwrap_or("trigger")));
        let (register, waits) = triggers::translate(&mut self.resolver, &name, regexes, span);
        let duty = Content::Property {
            section: section(player, When::Justice),
            label,
            formula: waits.under(Kind::InfinitelyOften),
        };
        let mut items = Vec::from_iter(register.into_iter().chain([duty]).map(|content| content.at(span).rearranged()));
        items[0].note = Some(format!("The automaton of: {}", self.files.text(span)));
        Draft::Items(items)
    }

    /// Resolved, for all values of the `indices`, and with `GF` in its formula. It is an invariant only if Spectra
    /// takes it for one.
    fn constraint(&mut self, player: Player, written: &Constraint, indices: &[Variable]) -> Constraint {
        let (mut formula, mut when) = (self.resolver.expr(&written.formula), written.when);
        let span = formula.span;
        if when == When::Justice {
            formula = formula.under(Kind::InfinitelyOften);
        }
        for index in indices.iter().rev() {
            formula = Expr::new(Kind::Big(BigOp::And, index.name.clone()), [index.domain.values(span), formula], span);
        }
        let symbols = &self.resolver.symbols;
        let reads = symbols.reads(&formula);
        let looks_ahead = reads.iter().any(|read| read.time == Time::Next);
        // Spectra keeps the past in variables of the system.
        let reads_system =
            reads.iter().any(|read| read.time == Time::Past || symbols.variables[&read.name] == Player::System);
        if when == When::Invariant && (looks_ahead || (player == Player::Environment && reads_system)) {
            when = When::Transition;
        }
        Constraint { when, formula, span: written.span }
    }

    /// Rewrites the constraints that read unset values. Those must suit all of them, so what reads them is joined in
    /// the last.
    fn without_foresight(&mut self, drafts: Vec<(Draft, Span)>, prover: &Prover, unset: &Unset) -> Vec<(Draft, Span)> {
        let is_meant = |(draft, _): &(Draft, Span)| {
            matches!(draft, Draft::Constraint(player, _, own)
                if (*player, own.when) == (unset.player, unset.when) && unset.is_read_by(&self.resolver.symbols, &own.formula))
        };
        let meant = Vec::from_iter(drafts.iter().map(is_meant));
        let last = meant.iter().rposition(|&is_meant| is_meant);
        let lines = LazyCell::new(|| LineIndex::new(&self.files.first().text));
        let (mut rewritten, mut all_early) = (Vec::new(), Vec::new());
        for (position, (draft, span)) in drafts.into_iter().enumerate() {
            let (Draft::Constraint(player, label, written), true) = (&draft, meant[position]) else {
                rewritten.push((draft, span));
                continue;
            };
            let (mut kept, early) = unset.split(&self.resolver.symbols, &written.formula);
            all_early.extend(early);
            if Some(position) == last {
                let early = Expr::all(std::mem::take(&mut all_early), span);
                let quantified = unset.quantified(&mut self.resolver, &early, span);
                kept.extend((!prover.is_valid(&quantified)).then_some(quantified));
            }
            let meaning =
                if *player == Player::System { "must hold for every value" } else { "need only hold for some value" };
            let reason = format!("This reads a variable before it is set, so it {meaning} of that");
            rewritten.push((Draft::Items(vec![self.as_comment(&reason, span)]), span));
            if !kept.is_empty() {
                let constraint = Constraint { when: unset.when, formula: Expr::all(kept, span), span };
                rewritten.push((Draft::Constraint(*player, label.clone(), constraint), span));
            }
            self.remarks.push(format!(
                "line {} reads a variable before it is set, so it {meaning} of that",
                lines.line(span.start)
            ));
        }
        rewritten
    }

    /// Turns the remaining drafts into items.
    fn finish(&mut self, drafts: &[(Draft, Span)], prover: &Prover) -> Vec<Item> {
        let never_stuck = LazyCell::new(|| prover.has_inputs_for(&environment_move(drafts)));
        let written = Vec::from_iter(drafts.iter().filter_map(|(draft, span)| match draft {
            Draft::Monitor(variable, constraints) => Some((variable, &constraints[..], *span)),
            _ => None,
        }));
        let (read, read_by_environment) = self.monitors_read(drafts, &written);
        let monitors = Vec::from_iter(written.iter().enumerate().map(|(position, &(variable, constraints, span))| {
            let may_cheat = read_by_environment.contains(&position) && !*never_stuck;
            Monitor { variable: variable.clone(), constraints, may_cheat, span }
        }));
        let solved = Solved::new(&monitors, &self.resolver.symbols, prover, &mut self.resolver.names);
        let solved = Vec::from_iter(monitors.iter().enumerate().map(|(position, monitor)| {
            let left = monitor.constraints.iter().filter(|own| !solved.is_kept([position].into_iter(), own));
            (solved.items(position), Vec::from_iter(left), solved.is_chosen(position), read.contains(&position))
        }));

        let (mut items, mut solved) = (Vec::new(), solved.into_iter());
        for (draft, span) in drafts {
            match draft {
                Draft::Items(own) => items.extend_from_slice(own),
                Draft::Constraint(player, label, own) => {
                    items.push(self.item(*player, label.clone(), own, &|| *never_stuck))
                }
                Draft::Pattern(name) => {
                    let (modules, chosen) = self.patterns[name].modules(&mut self.resolver, prover, *span);
                    items.extend(modules);
                    self.chosen.extend(chosen);
                }
                Draft::Monitor(variable, _) => {
                    let (declared, left, is_chosen, is_read) = solved.next().expect("each monitor is solved");
                    items.extend(declared);
                    self.chosen.extend(is_chosen.then(|| variable.name.clone()));
                    if !is_read && !left.is_empty() {
                        self.remarks.push(format!(
                            "the constraints of `{}` are kept, though Spectra's tools skip a monitor or a counter that nothing reads",
                            variable.name
                        ));
                    }
                    items.extend(left.into_iter().map(|own| self.item(Player::System, None, own, &|| *never_stuck)));
                }
            }
        }
        let end = self.files.all().last().map_or(0, |last| last.end());
        items
            .extend(self.invariant_modules.iter().map(|(player, name)| invariant_module(*player, name, Span::at(end))));
        items
    }

    /// The positions of the monitors that any property depends on, and of those that the environment's moves do.
    fn monitors_read(
        &self,
        drafts: &[(Draft, Span)],
        monitors: &[(&Variable, &[Constraint], Span)],
    ) -> (FxHashSet<usize>, FxHashSet<usize>) {
        let positions =
            FxHashMap::from_iter(monitors.iter().enumerate().map(|(position, own)| (&own.0.name, position)));
        let read_by = |formula: &Expr| {
            Vec::from_iter(
                self.resolver.symbols.reads(formula).iter().filter_map(|read| positions.get(&read.name).copied()),
            )
        };
        let needs = monitors
            .iter()
            .map(|(_, constraints, _)| constraints.iter().flat_map(|own| read_by(&own.formula)).collect());
        let needs: Vec<Vec<usize>> = needs.collect();
        let formulas = drafts.iter().filter(|_| !monitors.is_empty()).flat_map(|(draft, _)| match draft {
            Draft::Constraint(.., constraint) => vec![&constraint.formula],
            Draft::Items(items) => Vec::from_iter(items.iter().filter_map(|item| match &item.content {
                Content::Instance { call: formula, .. } | Content::Register { later: formula, .. } => Some(formula),
                _ => None,
            })),
            _ => Vec::new(),
        });
        let read = Vec::from_iter(formulas.flat_map(read_by));
        (reached(&needs, &read), reached(&needs, &read_by(&environment_move(drafts))))
    }

    /// Spectra binds a player to an invariant as soon as it sets the values, and `G` only together with the next
    /// step. For the system that is the same, unless the environment can be left without a move.
    fn item(
        &mut self,
        player: Player,
        label: Option<Name>,
        constraint: &Constraint,
        never_stuck: &dyn Fn() -> bool,
    ) -> Item {
        let Constraint { when, formula, span } = constraint.clone();
        if when != When::Invariant || (player == Player::System && never_stuck()) {
            return Content::Property { section: section(player, when), label, formula }.at(span);
        }
        let (names, is_system) = (&mut self.resolver.names, player == Player::System);
        let module = names.made_up(if is_system { "always_guaranteed" } else { "always_assumed" });
        if !self.invariant_modules.iter().any(|&(own, _)| own == player) {
            self.invariant_modules.push((player, module.clone()));
        }
        let name = names.fresh(label.as_deref().unwrap_or(if is_system { "guarantee" } else { "assumption" }));
        Content::Instance { name, indices: Vec::new(), call: formula.under(Kind::Call(module)) }.at(span)
    }
}

fn signal(player: Player, variable: Variable) -> Content {
    Content::Signal {
        section: if player == Player::System { SectionKind::Outputs } else { SectionKind::Inputs },
        variable,
    }
}

fn section(player: Player, when: When) -> SectionKind {
    match (player, when) {
        (Player::Environment, When::Initially) => SectionKind::Initially,
        (Player::Environment, When::Transition | When::Invariant) => SectionKind::Require,
        (Player::Environment, When::Justice) => SectionKind::Assume,
        (Player::System, When::Initially) => SectionKind::Preset,
        (Player::System, When::Transition | When::Invariant) => SectionKind::Assert,
        (Player::System, When::Justice) => SectionKind::Guarantee,
    }
}

/// The types and definitions, and each variable as a signal.
fn declarations(drafts: &[(Draft, Span)]) -> Vec<Item> {
    let declares = |item: &&Item| {
        use Content::*;
        matches!(item.content, Parameter { .. } | Enum { .. } | Definition { .. } | Signal { .. })
    };
    let of_draft = |(draft, span): &(Draft, Span)| match draft {
        Draft::Items(items) => items.iter().filter(declares).cloned().collect(),
        Draft::Monitor(variable, _) => vec![signal(Player::System, variable.clone()).at(*span)],
        _ => Vec::new(),
    };
    drafts.iter().flat_map(of_draft).collect()
}

/// Those of the outputs, and perhaps of the inputs.
fn domains(declarations: &[Item], with_inputs: bool) -> FxHashMap<Name, Domain> {
    let domain = |item: &Item| match &item.content {
        Content::Signal { section, variable } if with_inputs || *section == SectionKind::Outputs => {
            Some((variable.name.clone(), variable.domain.clone()))
        }
        _ => None,
    };
    declarations.iter().filter_map(domain).collect()
}

/// What the environment must keep to in a move from a step in which its invariants hold.
fn environment_move(drafts: &[(Draft, Span)]) -> Expr {
    let assumed = |when: When| {
        let formulas = drafts.iter().filter_map(|(draft, _)| match draft {
            Draft::Constraint(Player::Environment, _, own) if own.when == when => Some(own.formula.clone()),
            _ => None,
        });
        Expr::all(formulas, Span::default())
    };
    let invariants = assumed(When::Invariant);
    invariants.implies(&Expr::all([assumed(When::Transition), invariants.under(Kind::Next)], Span::default()))
}

fn invariant_module(player: Player, name: &Name, span: Span) -> Item {
    let parameter: Name = "condition".into();
    let holds = Expr::name(&parameter, span);
    let items = [(When::Initially, "first", holds.clone()), (When::Transition, "later", holds.under(Kind::Next))].map(
        |(when, label, formula)| {
            Content::Property { section: section(player, when), label: Some(label.into()), formula }.at(span)
        },
    );
    let module = Content::Module { name: name.clone(), parameters: vec![parameter], items: items.into() };
    module
        .at(span)
        .with_note("Spectra's `alw`, which binds a player in the very move that sets the values.")
        .set_apart()
}
