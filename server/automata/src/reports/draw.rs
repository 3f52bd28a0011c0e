//! The AHT in Graphviz's DOT: a box for each word automaton, and dashed arrows to the subformulas that a state tests.

use std::collections::BTreeSet;

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Atoms, Dialect, Quantifier, Signal, Signals, Specification};

use super::{ReportError, quoted};
use crate::sizes::{Sizer, Sizes};

/// The longest label, in bytes.
const LABEL: usize = 100;
/// The most edges of one automaton. Graphviz takes hours to lay out more, and nobody could read it.
const DRAWN_EDGES: usize = 5000;

pub fn draw(specification: &Specification, sizer: &Sizer) -> Result<String, ReportError> {
    let sizes = Sizes::new(specification);
    let mut lines = vec![
        "digraph aht {".to_owned(),
        "  rankdir=LR; fontname=Helvetica; labeljust=l;".to_owned(),
        "  node [shape=circle, fontname=Helvetica]; edge [fontname=Helvetica, fontsize=11];".to_owned(),
    ];
    let at_root = sizes.root.print(&sizes.reduction.names, Dialect::Ctls).abbreviated(LABEL);
    let label = if sizes.root.as_constant().is_some() { "root".to_owned() } else { format!("root: {at_root}") };
    lines.push(format!("  root [shape=box, style=rounded, label={}];", quoted(&label)));
    lines.extend(tests("root", sizes.root.signals(), &sizes));
    for (position, part) in sizes.parts.iter().enumerate() {
        lines.extend(cluster(position, specification, &sizes, sizer)?);
        lines.extend(part.top_level.then(|| format!("  root -> q{position}_0;")));
    }
    lines.push("}\n".to_owned());
    Ok(lines.join("\n"))
}

fn cluster(
    position: usize,
    specification: &Specification,
    sizes: &Sizes,
    sizer: &Sizer,
) -> Result<Vec<String>, ReportError> {
    let (part, names) = (&sizes.parts[position], &sizes.reduction.names);
    let text = part.formula.print(names, Dialect::Ctls).abbreviated(LABEL);
    let mut atoms = Atoms::new(names);
    let drawable = part
        .unrolled_body(&mut atoms)
        .and_then(|body| sizer.automaton(&part.quantifier.language(&body)).ok())
        .filter(|(nbw, _)| nbw.edges().count() <= DRAWN_EDGES);
    let (automaton, mut bdds) = drawable.ok_or_else(|| ReportError::AutomatonTooLarge(text.clone()))?;
    let name = match sizes.reduction.atomised.subformulas.get(position) {
        Some(subformula) => Some(names.name(subformula.proposition)),
        None => part.first_item.and_then(|item| specification.items[item].name.as_deref()),
    };
    let (colour, reading, if_empty) = match part.quantifier {
        Quantifier::Exists => {
            ("darkgreen", "NBW: some run on some path visits a double circle infinitely often", "false")
        }
        Quantifier::Coalition => (
            "darkorange3",
            "UCW: under some strategy, no run on any path visits a double circle infinitely often",
            "true",
        ),
        Quantifier::All => ("firebrick", "UCW: no run on any path visits a double circle infinitely often", "true"),
    };
    let title = quoted(&name.map_or(text.clone(), |name| format!("{name}: {text}")));
    let mut lines = vec![
        format!("  subgraph cluster_{position} {{"),
        format!("    label={title} + \"\\l{reading}\\l\"; color={colour}; style=rounded;"),
    ];
    lines.extend(automaton.is_empty().then(|| format!("    q{position}_0 [shape=plaintext, label={if_empty:?}];")));
    let mut outgoing = Vec::new();
    for (number, state) in automaton.states.iter().enumerate() {
        let node = format!("q{position}_{number}");
        let shape = if state.accepting { "doublecircle" } else { "circle" };
        lines.push(format!(
            "    {node} [label={number}, shape={shape}, color={colour}{}];",
            if number == 0 { ", style=bold" } else { "" }
        ));
        for edge in &state.edges {
            let label = guard_text(edge.guard, &mut bdds, &atoms.names);
            lines.push(format!("    {node} -> q{position}_{} [label={}];", edge.target, quoted(&label)));
        }
        outgoing.extend(tests(&node, state.edges.iter().flat_map(|edge| bdds.support(edge.guard)), sizes));
    }
    lines.push("  }".to_owned());
    Ok([lines, outgoing].concat())
}

fn guard_text(guard: Bdd, bdds: &mut Bdds, names: &Signals) -> String {
    bdds.formula(guard).print(names, Dialect::Ctls).abbreviated(LABEL)
}

/// An arrow to the start of each subformula among the signals.
fn tests(node: &str, signals: impl IntoIterator<Item = Signal>, sizes: &Sizes) -> Vec<String> {
    let known = signals.into_iter().filter(|&signal| sizes.reduction.names.get(signal).is_some());
    let tested: BTreeSet<_> = known.filter_map(|signal| sizes.reduction.atomised.position(signal)).collect();
    tested.into_iter().map(|position| format!("  {node} -> q{position}_0 [style=dashed, color=gray40];")).collect()
}
