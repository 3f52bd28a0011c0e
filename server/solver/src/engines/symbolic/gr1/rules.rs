//! A GR(1) form in diagrams. A signal stands for its value in the present step, and [`last_values`] for the step before.

use ctlstar_aig::Aig;
use ctlstar_bdd::{Set, Space};
use ctlstar_logic::{Formula, Kind, Signal};
use ctlstar_machine::{formula_gates, last_values};
use rustc_hash::FxHashMap;

use super::form::{Form, Side};
use crate::IndexMap;
use crate::engines::symbolic::monitors::Monitors;
use crate::engines::symbolic::order::Order;

/// One player's [`Side`], in small conjuncts.
pub(super) struct Rules {
    pub types: Vec<Set>,
    pub initial: Vec<Set>,
    pub justice: Vec<Set>,
    /// The transitions that read only one step.
    pub within: Vec<Set>,
    /// Those that reach over from the step before.
    pub across: Vec<Set>,
}

pub(super) struct Diagrams {
    pub space: Space,
    pub environment: Rules,
    pub system: Rules,
    /// The next value of each latch, and of each signal's last value.
    pub next: IndexMap<Signal, Set>,
}

/// The formulas for each field of [`Rules`].
fn conditions(side: &Side, last: &[Signal]) -> [Vec<Formula>; 5] {
    let looking_back = |rule: &Formula| match rule.is_propositional() {
        true => rule.clone(),
        false => rule.substitute(|part| match part.kind() {
            Kind::Next(body) => Some(body.clone()),
            _ => part.as_atom().map(|signal| Formula::atom(last[signal.index()])),
        }),
    };
    let conjuncts = |formulas: &[Formula]| Vec::from_iter(formulas.iter().flat_map(Formula::split));
    let (within, across): (Vec<_>, Vec<_>) =
        conjuncts(&side.transitions).into_iter().partition(Formula::is_propositional);
    let [justice, across] = [&side.justice, &across].map(|rules| rules.iter().map(looking_back).collect());
    [conjuncts(&side.types), conjuncts(&side.initial), justice, within, across]
}

impl Diagrams {
    pub fn new(form: &Form) -> Self {
        let (problem, signals) = (&form.problem, &form.problem.signals);
        let (last, count) = (last_values(signals), signals.len() as u32);
        let sides = [&form.environment, &form.system].map(|side| conditions(side, &last));
        let (mut aig, mut done) = (Aig::new(), FxHashMap::default());
        let mut gates = |formula: &Formula| {
            formula_gates(&mut aig, formula, &mut done, &mut |aig, atom| {
                aig.input(atom.as_atom().expect("it has no `X`").0)
            })
        };
        // The order looks at what breaks each rule, as it does at a monitor.
        let goals = Vec::from_iter(sides.iter().flatten().flatten().map(|rule| !gates(rule)));
        let latches: IndexMap<_, _> = signals.latches().map(|(signal, latch)| (signal, gates(&latch.next))).collect();
        let (first, meanings) = (signals.first_latches(), IndexMap::default());
        let circuit = Monitors { aig, latches, first, goals, variables: 2 * count, meanings };
        let copies = Vec::from_iter(signals.all().map(|own| (own, Signal(count + own.0))));
        let order =
            Order::clustered(problem, &circuit, &copies).unwrap_or_else(|| Order::new(problem, &circuit, &copies));
        let space = order.space();

        let roots =
            Vec::from_iter(circuit.goals.iter().map(|&broken| !broken).chain(circuit.latches.values().copied()));
        let mut sets = circuit.diagrams(&space, &roots).into_iter();
        let [environment, system] = sides.map(|lists| {
            let [types, initial, justice, within, across] = lists.map(|list| sets.by_ref().take(list.len()).collect());
            Rules { types, initial, justice, within, across }
        });
        let mut next = IndexMap::from_iter(circuit.latches.keys().copied().zip(sets));
        next.extend(copies.iter().map(|&(own, last)| (last, space.literal(own, true))));
        Self { space, environment, system, next }
    }
}
