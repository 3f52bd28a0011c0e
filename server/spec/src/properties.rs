//! Expands the properties of a file into the items of a specification.

use ctlstar_logic::{
    self as logic, Expression, GateCount, MachineKind, Role, Section, Signals, Specification, TypedFormula,
};
use ctlstar_syntax::{
    Code, Diagnostic, Expr, ExprKind, Item, ItemId, ItemKind, SectionKind, Span, SyntaxTree, TypeSyntax, UnaryOp,
};

use crate::barrier::Barrier;
use crate::expand::{Expander, InstanceId, NodeId, Summary};
use crate::info::Info;
use crate::{Cache, Sources, SymbolKind, Symbols, first_step, limits};

/// A property after expansion, before any conversion between Moore and Mealy semantics.
#[derive(Clone, Debug)]
pub(crate) struct Expanded {
    pub formula: TypedFormula,
    /// The cache goes by an item's text, which may move to another section.
    pub as_guarantee: TypedFormula,
    pub summary: Summary,
}

/// Where an item of the specification comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// A property, or the declaration of a bus whose enum type restricts it.
    pub item: ItemId,
    pub instance: InstanceId,
    pub summary: Summary,
}

/// The items of a specification, as they are collected.
pub(crate) struct Properties {
    pub specification: Specification,
    pub origins: Vec<Origin>,
    pub wishes: Vec<(Origin, logic::Item)>,
    /// The items that had something wrong with them.
    pub noted: Vec<ItemId>,
    info: Info,
    size: usize,
    gates: GateCount,
}

impl Properties {
    /// The registers, and no item yet.
    pub fn of_registers(info: Info, expander: &mut Expander) -> Properties {
        let (mut signals, mut gates) = (expander.layout.signals.clone(), GateCount::default());
        for (mut register, span) in expander.registers() {
            if let Some(role) = delayed(info) {
                register.later =
                    register.later.delay(|signal| signals.get(signal).is_some_and(|info| info.role == role));
            }

            if !has_gates_for(register.later.clone(), &mut gates, span, expander) {
                break;
            }
            signals.define_register(register).expect("expansion has checked the register's types");
        }
        Properties::new(info, signals, gates)
    }

    /// The same as [`Properties::of_registers`] gave for these signals.
    pub fn with_signals(info: Info, signals: &Signals) -> Properties {
        let mut gates = GateCount::default();
        signals.registers().for_each(|register| _ = gates.add(register.later.clone(), limits::GATES));
        Properties::new(info, signals.clone(), gates)
    }

    fn new(info: Info, signals: Signals, gates: GateCount) -> Properties {
        let specification = Specification {
            signals,
            kind: info.target,
            strict: info.strict,
            paths: info.paths,
            ..Specification::default()
        };
        Properties { specification, origins: Vec::new(), wishes: Vec::new(), noted: Vec::new(), info, size: 0, gates }
    }

    pub fn expand<'a>(
        &mut self,
        sources: &'a Sources,
        symbols: &'a Symbols,
        expander: &mut Expander<'a>,
        mut cache: Option<&mut Cache>,
        barrier: Option<&Barrier>,
    ) {
        let (tree, layout) = (sources.whole(), expander.layout.clone());
        let mut earlier = barrier
            .into_iter()
            .flat_map(|barrier| barrier.before.origins.iter().zip(&barrier.before.specification.items))
            .peekable();
        for item in tree.items().filter(|item| !item.is_broken()) {
            ctlstar_budget::tick();
            let (instances, known) = (layout.instances.of(item.module()), expander.errors.len());
            let count = self.origins.len() + self.wishes.len();
            // There are few wishes, so they are not worth taking over.
            if barrier.is_some_and(|barrier| barrier.is_settled(item.id()))
                && item.section() != Some(SectionKind::Prefer)
            {
                while let Some((&origin, property)) = earlier.next_if(|(origin, _)| origin.item <= item.id()) {
                    if origin.item == item.id() && self.admits(expander, item, origin.summary, &property.formula) {
                        self.specification.items.push(property.clone());
                        self.origins.push(origin);
                    }
                }
                self.noted.extend((expander.errors.len() > known).then_some(item.id()));
                continue;
            }
            for &instance in instances {
                let known = expander.errors.len();
                expander
                    .inside(instance, |expander| self.add_item(sources, symbols, item, expander, cache.as_deref_mut()));
                // The other instances most likely have the same mistake.
                if expander.errors[known..].iter().any(Diagnostic::is_error) {
                    break;
                }
            }
            let is_left_out = self.origins.len() + self.wishes.len() < count + instances.len()
                && matches!(item.kind(), ItemKind::Property { .. });
            self.noted.extend((is_left_out || expander.errors.len() > known).then_some(item.id()));
        }
        self.refuse_unmonitorable(tree, expander);
    }

    /// Adds what an item of the tree says in the instance at hand.
    fn add_item<'a>(
        &mut self,
        sources: &Sources,
        symbols: &'a Symbols,
        item: Item<'a>,
        expander: &mut Expander<'a>,
        mut cache: Option<&mut Cache>,
    ) {
        match (item.kind(), item.section().and_then(section)) {
            (ItemKind::Property { label, formula }, Some(section)) => {
                let expanded = cache
                    .as_mut()
                    .and_then(|cache| cache.get(item, expander.current_instance(), symbols))
                    .or_else(|| {
                        let known = expander.errors.len();
                        let node = expander.property(formula).ok()?;
                        let expanded = self.expanded(expander, node, formula.span())?;
                        // The cache keeps no warnings, and goes by the item's text. But a coalition depends on all inputs, and
                        // a deadline on the item's section.
                        let traits = expanded.summary.traits;
                        let is_kept = expander.errors.len() == known
                            && !traits.has_coalition
                            && !traits.has_deadline
                            && !expander.has_searched_enums;
                        if let Some(cache) = cache.as_mut().filter(|_| is_kept) {
                            cache.insert(item, expander.current_instance(), expanded.clone());
                        }
                        Some(expanded)
                    });
                if let Some(expanded) = expanded {
                    first_step::check(sources, item, &expanded).into_iter().for_each(|found| expander.report(found));
                    let name = label.map(|label| expander.current_instance().qualified(label.text()));
                    self.add(expander, item, section, name, expanded);
                }
            }
            (ItemKind::Signal { name, declared: Some(TypeSyntax::Named(_)), .. }, _) => {
                let Some(symbol) = symbols.resolve(name).filter(|symbol| symbol.item == item.id()) else { return };
                let section = if symbol.kind == SymbolKind::Input { Section::Require } else { Section::Assert };
                let node = expander.enum_constraint(symbol);
                if let Some(expanded) = node.and_then(|node| self.expanded(expander, node, symbol.span)) {
                    self.add(expander, item, section, None, expanded);
                }
            }
            _ => {}
        }
    }

    /// Under `PATHS: Assumed`, a quantifier needs a monitor of each assumption. So does one in a wish.
    fn refuse_unmonitorable(&mut self, tree: &SyntaxTree, expander: &mut Expander) {
        if self.specification.paths == logic::Paths::All {
            return;
        }
        self.specification.items.extend(self.wishes.iter().map(|(_, wish)| wish.clone()));
        while let Some(index) = self.specification.unmonitorable_assumption() {
            self.specification.items.remove(index);
            let item = self.origins.remove(index).item;
            self.noted.push(item);
            let span = tree.item(item).span();
            let error = Diagnostic::new(
                Code::Limit,
                span,
                "this assumption is too involved for the path quantifiers to follow",
            );
            expander
                .errors
                .push(error.with_help("split it into several items, or keep what it remembers in a register"));
        }
        self.specification.items.truncate(self.origins.len());
    }

    fn expanded(&self, expander: &mut Expander, node: NodeId, span: Span) -> Option<Expanded> {
        let summary = expander.nodes.summary(node);
        self.has_room(expander, summary, span).then_some(())?;
        let formula = expander.formula_of(node, span).ok()?;
        Some(Expanded { formula, as_guarantee: expander.guarantee_of(node, span).ok()?, summary })
    }

    fn has_room(&self, expander: &mut Expander, summary: Summary, span: Span) -> bool {
        let fits = self.size + summary.size as usize <= limits::EXPANDED_SIZE;
        if !fits {
            expander.too_large(span);
        }
        fits
    }

    /// A window that no counter keeps is unrolled, and counts as its chain of `X`.
    fn has_room_for_chains(&mut self, expander: &mut Expander, item: Item, property: &logic::Item) -> bool {
        if property.formula.widest_window().is_none() {
            return true;
        }
        let span = item.roots().first().map_or(item.span(), |formula| formula.span());
        let counted = self.specification.counted(property);
        let may_be_long = property.formula.farthest_window() as usize > limits::DELAY;
        let steps = if may_be_long { counted.longest_chain() } else { 0 };
        let size = counted.size().saturating_add(self.size as u64);
        if steps as usize > limits::DELAY {
            expander.too_long(steps, span);
        } else if size > limits::EXPANDED_SIZE as u64 {
            expander.too_large(span);
        } else {
            self.size = size as usize;
            return true;
        }
        false
    }

    /// Counts a formula towards the limits, and tells whether it is within them.
    fn admits(&mut self, expander: &mut Expander, item: Item, summary: Summary, formula: &TypedFormula) -> bool {
        let size = self.size + summary.size as usize;
        if size > limits::EXPANDED_SIZE {
            expander.too_large(item.roots().first().map_or(item.span(), |formula| formula.span()));
            return false;
        }
        let fits = !formula.has_predicate()
            || has_gates_for(Expression::Formula(formula.clone()), &mut self.gates, item.span(), expander);
        self.size = if fits { size } else { self.size };
        fits
    }

    fn add(&mut self, expander: &mut Expander, item: Item, section: Section, name: Option<String>, expanded: Expanded) {
        let Expanded { formula, as_guarantee, summary } = expanded;
        let formula = if section == Section::Guarantee { as_guarantee } else { formula };
        let formula = convert(formula, self.info, &self.specification.signals);
        if !self.admits(expander, item, summary, &formula) {
            return;
        }
        let property = logic::Item { section, name, formula };
        if !self.has_room_for_chains(expander, item, &property) {
            return;
        }
        if section.is_assumption() && summary.traits.has_coalition {
            let error = Diagnostic::new(
                Code::MisplacedQuantifier,
                likely_coalition(item),
                "this coalition is in an assumption",
            );
            let help = "an assumption speaks of the one run at hand; what inputs can force belongs in `GUARANTEE`";
            return expander.report(error.with_help(help));
        }
        if let Some(error) = self.misplaced_quantifier(item, &property) {
            return expander.report(error);
        }
        let origin = Origin { item: item.id(), instance: expander.instance, summary };
        if item.section() == Some(SectionKind::Prefer) {
            return self.wishes.push((origin, property));
        }
        self.specification.items.push(property);
        self.origins.push(origin);
    }

    fn misplaced_quantifier(&self, item: Item, property: &logic::Item) -> Option<Diagnostic> {
        if self.info.finite && property.formula.has_quantifier() {
            let message = "a path quantifier has no meaning on finite traces";
            let error = Diagnostic::new(Code::FiniteSemantics, likely_quantifier(item), message);
            return Some(error.with_help("remove it, or remove `Finite` from `SEMANTICS`"));
        }
        let (message, help) = if property.section.is_assumption() {
            let help = "an assumption speaks of the one run at hand, so it can have no quantifier but a leading `A`";
            ("this path quantifier is in an assumption", help)
        } else if self.info.semantics != self.info.target {
            let help =
                "converting between Moore and Mealy is unsound under a quantifier; give both fields the same value";
            ("this path quantifier needs `SEMANTICS` and `TARGET` to agree", help)
        } else {
            return None;
        };
        has_inner_quantifier(&self.specification, property)
            .then(|| Diagnostic::new(Code::MisplacedQuantifier, likely_quantifier(item), message).with_help(help))
    }
}

/// After an error the count starts again, so that the items after it are not all blamed.
pub(crate) fn has_gates_for(
    expression: Expression,
    gates: &mut GateCount,
    span: Span,
    expander: &mut Expander,
) -> bool {
    let fits = gates.add(expression, limits::GATES);
    if !fits {
        *gates = GateCount::default();
        let message = format!("with this, the file's arithmetic and memory take more than {} gates", limits::GATES);
        let help = "products, divisions, selections by a value and `Y[n]` cost most; narrow the ranges, or use fewer";
        expander.errors.push(Diagnostic::new(Code::Limit, span, message).with_help(help));
    }
    fits
}

/// Whether an item has a quantifier besides a leading `A`, which means nothing.
pub(crate) fn has_inner_quantifier(specification: &Specification, item: &logic::Item) -> bool {
    if matches!(item.formula.operator(), Some(logic::Kind::All(body)) if !body.has_quantifier()) {
        return false;
    }
    specification.path_part(item).has_quantifier() || specification.root_part(item).has_quantifier()
}

/// The first coalition of an item, or else the item, which then has it from a definition.
pub(crate) fn likely_coalition(item: Item) -> Span {
    first_coalition(item).unwrap_or(item.span())
}

fn first_coalition(item: Item) -> Option<Span> {
    item.exprs().filter(|expr| matches!(expr.kind(), ExprKind::Coalition { .. })).map(Expr::span).min()
}

/// The first `E` or coalition of an item, or else its last `A`, or else the item, which then has it from a definition.
pub(crate) fn likely_quantifier(item: Item) -> Span {
    let spans = |wanted| {
        let is_wanted = move |expr: &Expr| matches!(expr.kind(), ExprKind::Unary { op, .. } if op == wanted);
        item.exprs().filter(is_wanted).map(Expr::span)
    };
    spans(UnaryOp::Exists)
        .chain(first_coalition(item))
        .min()
        .or_else(|| spans(UnaryOp::All).max())
        .unwrap_or(item.span())
}

/// The formula for a machine of the target's kind.
pub(crate) fn convert(formula: TypedFormula, info: Info, signals: &Signals) -> TypedFormula {
    match delayed(info) {
        Some(role) => formula.delay(|signal| signals.get(signal).is_some_and(|info| info.role == role)),
        None => formula,
    }
}

/// The signals that a conversion between Moore and Mealy semantics reads a step later.
fn delayed(info: Info) -> Option<Role> {
    match (info.semantics, info.target) {
        (MachineKind::Moore, MachineKind::Mealy) => Some(Role::Input),
        (MachineKind::Mealy, MachineKind::Moore) => Some(Role::Output),
        _ => None,
    }
}

fn section(kind: SectionKind) -> Option<Section> {
    Some(match kind {
        SectionKind::Initially => Section::Initially,
        SectionKind::Preset => Section::Preset,
        SectionKind::Require => Section::Require,
        SectionKind::Assert => Section::Assert,
        SectionKind::Assume => Section::Assume,
        SectionKind::Guarantee | SectionKind::Prefer => Section::Guarantee,
        _ => return None,
    })
}
