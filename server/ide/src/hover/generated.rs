//! The LTL that the reduction generates for a subformula.

use ctlstar_logic::{Dialect, Item, Kind, Quantifier, Reduction, Signals, Typed, TypedFormula, deeper};
use ctlstar_spec::{Expansion, Polarity};
use ctlstar_syntax::{Expr, ExprKind, UnaryOp};
use rustc_hash::FxHashSet;

use super::ltl;
use super::scope::Scope;
use crate::File;
use crate::markup::{Markup, quote};

const SHOWN_INSTANCES: usize = 3;
const SHOWN_RULES: usize = 4;
/// In bytes.
const SHOWN_FORMULA: usize = 200;

/// One formula that an expression stands for in the specification.
pub(super) struct Instance<'a> {
    /// The calls and the loop indices that lead to it: `idle(g), i = 0`.
    pub trail: String,
    /// With the negations around it pushed in.
    pub formula: TypedFormula,
    pub is_negated: bool,
    /// The property that it is part of, if any.
    pub item: Option<&'a Item>,
    pub place: Place,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// A property, or some of its conjuncts.
    TopLevel,
    /// A quantified formula with a helper signal, at this position in the reduction.
    Helper(usize),
    /// A part of the body of this quantifier.
    Under(Quantifier),
}

impl<'a> Instance<'a> {
    /// Each distinct formula once. Under `<->` an expansion gives two.
    pub fn all(scope: &Scope<'a>, expr: Expr, expansions: &[Expansion]) -> Vec<Self> {
        let (file, reduction) = (scope.file, &scope.sizes.reduction);
        let (quantifier, is_dualised) = enclosing_quantifier(file, expr);
        let mut seen = FxHashSet::default();
        let mut instances = Vec::new();
        for of_one_item in expansions.chunk_by(Expansion::shares_item_with) {
            let item = file.analysis.item_of(&of_one_item[0]);
            let mut top_level = FxHashSet::default();
            item.iter().for_each(|item| collect_top_level(&item.formula.nnf(), &mut top_level));
            for (expansion, is_negated) in
                of_one_item.iter().flat_map(|each| signs(each, is_dualised).map(move |sign| (each, sign)))
            {
                let written = expansion.formula.clone();
                let formula = if is_negated { (!written).nnf() } else { written };
                if !seen.insert(formula.clone()) {
                    continue;
                }
                let normal = formula.nnf();
                let is_top_level = normal.conjuncts().iter().all(|conjunct| top_level.contains(conjunct));
                let needs_helper = !(is_top_level && matches!(normal.operator(), Some(Kind::All(_))));
                let place = match reduction.position(&normal) {
                    Some(position) if normal.is_quantifier() && needs_helper => Place::Helper(position),
                    _ if is_top_level => Place::TopLevel,
                    _ => Place::Under(quantifier),
                };
                let trail = expansion.trail.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
                instances.push(Instance { trail, formula, is_negated, item, place });
            }
        }
        instances
    }
}

/// For each polarity in which an expansion occurs, whether to show it negated. A negation matters only to a quantifier,
/// which it turns into its dual.
fn signs(expansion: &Expansion, is_dualised: bool) -> impl Iterator<Item = bool> + use<> {
    let signs: &[bool] = match expansion.polarity {
        _ if !is_dualised && !expansion.formula.has_quantifier() => &[false],
        Polarity::Positive => &[false],
        Polarity::Negative => &[true],
        Polarity::Both => &[false, true],
    };
    signs.iter().copied()
}

fn collect_top_level(normal: &TypedFormula, found: &mut FxHashSet<TypedFormula>) {
    for conjunct in normal.conjuncts() {
        if let (true, Some(Kind::All(body))) = (found.insert(conjunct.clone()), conjunct.operator()) {
            deeper(|| collect_top_level(body, found));
        }
    }
}

/// The nearest quantifier around the expression, or else the top-level `A`; and whether a negation has made it the dual
/// of the one that is written.
fn enclosing_quantifier(file: &File, expr: Expr) -> (Quantifier, bool) {
    let mut around = file.whole().exprs_around(expr.span()).into_iter().rev().filter(|outer| outer.id() != expr.id());
    let nearest = around.find_map(|outer| match outer.kind() {
        ExprKind::Unary { op, .. } if op.is_quantifier() => Some((outer, op == UnaryOp::Exists)),
        // The automaton of its body is that of an `A`.
        ExprKind::Coalition { .. } => Some((outer, false)),
        _ => None,
    });
    let Some((outer, is_written_e)) = nearest else { return (Quantifier::All, false) };
    let is_dualised = file.analysis.expansions(outer).first().is_some_and(|first| first.polarity == Polarity::Negative);
    (if is_written_e != is_dualised { Quantifier::Exists } else { Quantifier::All }, is_dualised)
}

pub(super) fn describe(scope: &Scope, instances: &[Instance]) -> Markup {
    let shown = &instances[..instances.len().min(SHOWN_INSTANCES)];
    let (mut markup, mut helpers) = (Markup::default(), Vec::new());
    for instance in shown {
        markup = markup.then(describe_one(scope, instance, &mut helpers));
    }
    if instances.len() > shown.len() {
        markup = markup.prose(format!("And {} more like these.", instances.len() - shown.len()));
    }
    ltl::key(scope, &helpers).into_iter().fold(markup, Markup::prose)
}

/// Finite traces have no reduction, so there is only the expanded formula to show.
pub(super) fn in_ltlf(signals: &Signals, expansions: &[Expansion]) -> Markup {
    let mut seen = FxHashSet::default();
    let formulas: Vec<_> =
        expansions.iter().map(|each| &each.formula).filter(|formula| seen.insert(*formula)).collect();
    let print = |formula: &&TypedFormula| formula.print(signals, Dialect::Ctls).abbreviated(SHOWN_FORMULA);
    let more = (formulas.len() > SHOWN_INSTANCES).then(|| format!("// and {} more", formulas.len() - SHOWN_INSTANCES));
    let lines: Vec<_> = formulas.iter().take(SHOWN_INSTANCES).map(print).chain(more).collect();
    Markup::default().prose("In LTLf:").code(lines.join("\n"))
}

/// Adds the positions of the rules that it shows to `shown_helpers`.
fn describe_one(scope: &Scope, instance: &Instance, shown_helpers: &mut Vec<usize>) -> Markup {
    let reduction = &scope.sizes.reduction;
    let print = |formula: &TypedFormula| formula.print(&reduction.names, Dialect::Ctls).abbreviated(SHOWN_FORMULA);
    let mut words = Vec::new();
    words.extend((!instance.trail.is_empty()).then(|| format!("For {}.", quote(&instance.trail))));
    if instance.is_negated {
        words.push(format!("Under a negation it counts as {}.", quote(&print(&instance.formula))));
    }
    let (lines, helpers) = match instance.place {
        Place::Helper(position) => {
            words.push(format!("Stands as {}.", quote(&ltl::stand_in(reduction, position))));
            (Vec::new(), helpers_in(reduction, &instance.formula))
        }
        _ => {
            let formula = without_top_level_quantifiers(scope.file, instance);
            if formula != instance.formula && matches!(instance.formula.operator(), Some(Kind::All(_))) {
                words.push("A top-level `A` needs no helper signal.".into());
            }
            let Some(text) = ltl::generated(reduction, &formula) else {
                words.push(format!("{} is no part of the LTL problem.", quote(&print(&formula))));
                return Markup::default().prose(words.join(" "));
            };
            (vec![text], helpers_in(reduction, &formula))
        }
    };
    let has_witness = |&position: &usize| reduction.atomised.subformulas[position].quantifier.has_witness();
    words.push(match helpers.iter().any(has_witness) {
        true => format!("Generated LTL, for each j from 1 to {}:", scope.k()),
        false => "Generated LTL:".into(),
    });
    let rules = helpers.iter().take(SHOWN_RULES).map(|&position| ltl::rule(reduction, position, &instance.formula));
    shown_helpers.extend(helpers.iter().take(SHOWN_RULES));
    let more = (helpers.len() > SHOWN_RULES).then(|| format!("// and {} more rules", helpers.len() - SHOWN_RULES));
    let code: Vec<_> = lines.into_iter().chain(rules).chain(more).collect();
    Markup::default().prose(words.join(" ")).code(code.join("\n"))
}

fn without_top_level_quantifiers(file: &File, instance: &Instance) -> TypedFormula {
    let Some(item) = instance.item.filter(|_| instance.place == Place::TopLevel) else {
        return instance.formula.clone();
    };
    let (specification, alone) =
        (&file.sound.specification, Item { formula: instance.formula.clone(), ..item.clone() });
    TypedFormula::and([specification.path_part(&alone), specification.root_part(&alone)])
}

/// The positions of the quantified formulas in `formula`, outermost first.
pub(super) fn helpers_in(reduction: &Reduction<Typed>, formula: &TypedFormula) -> Vec<usize> {
    let normal = formula.nnf();
    let quantified = normal.subformulas().into_iter().rev().filter(|inner| inner.is_quantifier());
    quantified.filter_map(|inner| reduction.position(inner)).collect()
}
