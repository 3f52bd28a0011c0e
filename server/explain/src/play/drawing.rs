//! The environment's strategy in DOT. An edge reads "what the system does ⇒ what the environment does".

use ctlstar_bdd::Bdd;
use ctlstar_logic::{Dialect, MachineKind, Role};
use ctlstar_machine::{DOT_STYLE, dot_string, short_condition};
use ctlstar_solver::{CounterStrategy, Trigger};
use indexmap::{IndexMap, IndexSet};

const MOST_CASES: usize = 3;
const LONGEST_CLAIM: usize = 80;
const LOST: &str = "lost";

pub(super) fn dot(strategy: &CounterStrategy) -> String {
    let (mut bdds, mut signals) = (strategy.bdds.clone(), strategy.signals.clone());
    let mut legend = vec![match strategy.kind {
        MachineKind::Moore => "edges: the system's move ⇒ the environment's inputs".to_owned(),
        MachineKind::Mealy => "edges: the system's claims ⇒ the environment's inputs / the system's outputs".to_owned(),
    }];
    for (number, claim) in (1..).zip(&strategy.claims) {
        while signals.len() <= claim.proposition.index() {
            signals.add(format!("#{number}"), Role::Output);
        }
        let text = claim.formula.print(&strategy.signals, Dialect::Ctls).abbreviated(LONGEST_CLAIM);
        legend.push(format!("#{number}: the claim {text}"));
    }
    let mut text = |condition| short_condition(&mut bdds, condition, &signals);
    let mut lines = vec!["digraph strategy {".into(), DOT_STYLE.into()];
    lines.push(format!("  fontname=\"Helvetica\"; fontsize=11; label={}", dot_string(&legend.join("\n"))));
    let mut can_lose = false;
    for (number, position) in strategy.positions.iter().enumerate() {
        let mut edges = IndexMap::<String, IndexSet<String>>::new();
        for (opening, reply) in position.openings.iter().flat_map(|o| o.replies.iter().map(move |reply| (o, reply))) {
            let cause = if opening.when == Bdd::TRUE { String::new() } else { format!("{} ⇒ ", text(opening.when)) };
            let inputs = match (&reply.trigger, reply.inputs) {
                (Trigger::Always, Bdd::TRUE) => "any".into(),
                (Trigger::Always, inputs) => text(inputs),
                (_, Bdd::TRUE) => "the promised way".into(),
                (_, inputs) => format!("the promised way, {}", text(inputs)),
            };
            for continuation in &reply.continuations {
                let outputs = if continuation.when == Bdd::TRUE {
                    String::new()
                } else {
                    format!(" / {}", text(continuation.when))
                };
                let targets = continuation.targets.iter().map(|target| target.0.to_string());
                for target in targets.chain(continuation.targets.is_empty().then(|| LOST.into())) {
                    edges.entry(target).or_default().insert(format!("{cause}{inputs}{outputs}"));
                }
            }
        }
        can_lose |= edges.contains_key(LOST);
        lines.push(format!("  {number}"));
        for (target, cases) in edges {
            let shown =
                cases.iter().take(MOST_CASES).map(String::as_str).chain((cases.len() > MOST_CASES).then_some("…"));
            lines.push(format!("  {number} -> {target} [label={}]", dot_string(&shown.collect::<Vec<_>>().join("\n"))));
        }
    }
    lines.extend(can_lose.then(|| format!("  {LOST} [label=\"the system\\nhas lost\", peripheries=2]")));
    lines.join("\n") + "\n}\n"
}
