//! The sizes of a subformula beside those of the whole file.

use std::collections::BTreeSet;

use ctlstar_automata::{Count, Part, Sizes};
use ctlstar_budget::Budget;
use ctlstar_logic::{Item, Quantifier, Section, Specification, TypedFormula};

use super::generated::{Instance, Place, helpers_in};
use super::scope::{STEPS_FOR_CONTEXT, Scope};
use crate::File;
use crate::markup::{Markup, quote};
use crate::meaning::{ProblemSize, SIZER, UNCOUNTED, problem_sizes};

struct Column {
    title: String,
    aht_states: String,
    /// One for each k.
    ucw_states: Vec<Count>,
    ltl_size: Vec<Count>,
}

pub(super) fn describe(scope: &Scope, instances: &[Instance]) -> Markup {
    let totals = scope.totals;
    let problems = totals.map_or(&[][..], |totals| &totals.problems);
    let first = &instances[0];
    let mut title = match instances.len() {
        1 => "this subformula".into(),
        _ if first.trail.is_empty() => "the first".into(),
        _ => quote(&first.trail),
    };
    if matches!(first.place, Place::Under(_)) {
        title += ", on its own";
    }
    let mut columns = vec![measure(scope, &instances[..1], problems, title)];
    if instances.len() > 1 {
        let all = || measure(scope, instances, problems, format!("all {}", instances.len()));
        columns.extend(Budget::unlimited().with_steps(STEPS_FOR_CONTEXT).run(all));
    }
    columns.push(Column {
        title: if scope.file.meaning().is_some() { "whole file" } else { "whole file, errors aside" }.into(),
        aht_states: totals.map_or("counting…".into(), |totals| totals.aht_states.to_string()),
        ucw_states: problems.iter().map(|problem| problem.ucw_states).collect(),
        ltl_size: problems.iter().map(|problem| problem.ltl_size).collect(),
    });

    let has_k = scope.sizes.reduction.needs_witnesses();
    let row = |label: String, cell: &dyn Fn(&Column) -> String| -> Vec<String> {
        [label].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let mut rows = vec![
        row(String::new(), &|column| column.title.clone()),
        row("AHT states".into(), &|column| column.aht_states.clone()),
    ];
    let mut add_rows = |name: &str, figures: fn(&Column) -> &[Count]| {
        for (place, k) in ks(problems).into_iter().enumerate() {
            let label = if has_k { format!("{name} at k = {k}") } else { name.into() };
            rows.push(row(label, &|column| figures(column).get(place).map_or("…".into(), Count::to_string)));
        }
    };
    add_rows("UCW states", |column| &column.ucw_states);
    add_rows("LTL size", |column| &column.ltl_size);
    let on_k = if has_k { ", in which the machine can promise k paths at once" } else { "" };
    Markup::default()
        .table(rows)
        .prose(format!("The AHT is the tree automaton, and the UCW the automaton of the LTL{on_k}."))
}

fn ks(problems: &[ProblemSize]) -> Vec<usize> {
    if problems.is_empty() { vec![1] } else { problems.iter().map(|problem| problem.k).collect() }
}

fn measure(scope: &Scope, instances: &[Instance], problems: &[ProblemSize], title: String) -> Column {
    let helper = |instance: &Instance| if let Place::Helper(position) = instance.place { Some(position) } else { None };
    match instances.iter().map(helper).collect::<Option<BTreeSet<_>>>() {
        Some(own) => share_of_helpers(&scope.sizes, &own, problems, title),
        None => {
            let sizes = Sizes::new(&on_their_own(scope.file, instances));
            let problems = problem_sizes(&sizes, ks(problems));
            let is_own = |(position, part): &(usize, &Part)| match instances[0].place {
                Place::Under(Quantifier::Exists) => position + 1 == sizes.parts.len(),
                _ => part.top_level,
            };
            let mut own: BTreeSet<_> = sizes.parts.iter().enumerate().filter(is_own).map(|(at, _)| at).collect();
            // With several instances we cannot tell a nested part from another instance's own, so all count as own.
            own.extend((0..sizes.parts.len()).filter(|_| instances.len() > 1));
            Column {
                title,
                aht_states: aht_states(&sizes, &own, &(0..sizes.parts.len()).collect()),
                ucw_states: problems.iter().map(|problem| problem.ucw_states).collect(),
                ltl_size: problems.iter().map(|problem| problem.ltl_size).collect(),
            }
        }
    }
}

/// What these quantified formulas, and those in them, add to the file's sizes.
fn share_of_helpers(sizes: &Sizes, own: &BTreeSet<usize>, problems: &[ProblemSize], title: String) -> Column {
    let within = |&position: &usize| helpers_in(&sizes.reduction, &sizes.parts[position].formula);
    let all: BTreeSet<_> = own.iter().flat_map(within).collect();
    let ucw_states = |k| all.iter().map(|&position| sizes.part_ucw_states(position, k, &SIZER)).sum();
    let ltl_size = |problem: &ProblemSize| match &problem.rule_sizes {
        Some(rules) => all.iter().map(|&position| Count::Exactly(rules[position])).sum(),
        None => UNCOUNTED,
    };
    Column {
        title,
        aht_states: aht_states(sizes, own, &all),
        ucw_states: ks(problems).into_iter().map(ucw_states).collect(),
        ltl_size: problems.iter().map(ltl_size).collect(),
    }
}

/// A specification with nothing but these formulas as its guarantees. Those at the top level keep the assumptions.
fn on_their_own(file: &File, instances: &[Instance]) -> Specification {
    let whole = &file.sound.specification;
    let guarantee = |instance: &Instance| {
        let item = instance.item.filter(|item| instance.place == Place::TopLevel && !item.section.is_assumption());
        let formula = instance.formula.clone();
        let is_existential = instance.place == Place::Under(Quantifier::Exists);
        let formula: TypedFormula = if is_existential { formula.exists() } else { formula };
        (item.is_some(), Item { section: item.map_or(Section::Guarantee, |item| item.section), name: None, formula })
    };
    let (assumed, mut items): (Vec<_>, Vec<_>) = instances.iter().map(guarantee).unzip();
    if assumed.contains(&true) {
        items.extend(whole.assumptions().cloned());
    }
    Specification { signals: whole.signals.clone(), items, ..**whole }
}

/// `2 (NBW)`, or `3 = 1 (UCW) + 2 nested`.
fn aht_states(sizes: &Sizes, own: &BTreeSet<usize>, all: &BTreeSet<usize>) -> String {
    let sum = |positions: &BTreeSet<usize>| positions.iter().map(|&at| sizes.parts[at].states(&SIZER)).sum::<Count>();
    let is_nbw = |&position: &usize| sizes.parts[position].quantifier == Quantifier::Exists;
    let kind = match (own.iter().all(is_nbw), !own.iter().any(is_nbw)) {
        (true, false) => "NBW",
        (false, true) => "UCW",
        _ => return sum(all).to_string(),
    };
    match all - own {
        nested if nested.is_empty() => format!("{} ({kind})", sum(own)),
        nested => format!("{} = {} ({kind}) + {} nested", sum(all), sum(own), sum(&nested)),
    }
}
