//! Properties on the wrong side: a guarantee on inputs alone, an assumption on outputs alone.

use std::cell::LazyCell;

use ctlstar_logic::{Kind, Section, Signal, Specification, TypedFormula};
use ctlstar_syntax::{Code, Diagnostic, ItemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Analysis;
use crate::properties::has_inner_quantifier;

pub(super) fn check(analysis: &Analysis) -> impl Iterator<Item = Diagnostic> {
    let specification = &analysis.specification;
    let mut last_warned = None;
    let steering = LazyCell::new(|| Steering::new(specification));
    analysis.items().zip(analysis.origins.iter()).filter_map(move |((source, item), origin)| {
        let traits = origin.summary.traits;
        let names_any = |ports: &FxHashSet<Signal>| item.formula.signals().iter().any(|signal| ports.contains(signal));
        let (code, message, help) = match (item.section.is_assumption(), traits.has_input, traits.has_output) {
            // `EF r` only asks that the inputs can go some way.
            (false, true, false) if !has_inner_quantifier(specification, item) && !names_any(&steering.steered) => (
                Code::GuaranteeOnInputs,
                "this guarantee speaks of inputs alone, which the system does not control",
                "if it is what the environment promises, it belongs in `ASSUME`, `REQUIRE` or `INITIALLY`",
            ),
            (true, false, true) if !names_any(&steering.fed_by_inputs) => (
                Code::AssumptionOnOutputs,
                "this assumption speaks of outputs alone, so the system can win by breaking it",
                "if it is what the system must do, it belongs in `GUARANTEE`, `ASSERT` or `PRESET`",
            ),
            _ => return None,
        };
        let ItemKind::Property { formula, .. } = source.kind() else { return None };
        // One instance will do.
        (item.formula.as_constant().is_none() && last_warned.replace(origin.item) != Some(origin.item)).then_some(())?;
        Some(analysis.in_instance(origin, Diagnostic::new(code, formula.span(), message).with_help(help)))
    })
}

/// Which signals have a say in which.
struct Steering {
    /// The outputs, the registers that read a steered signal, and the inputs that an assumption names beside one.
    steered: FxHashSet<Signal>,
    /// The inputs, and the registers and monitors that read them.
    fed_by_inputs: FxHashSet<Signal>,
}

/// If any signal of the first list is reached, so are all of the second.
type Influence = (Vec<Signal>, Vec<Signal>);

impl Steering {
    fn new(specification: &Specification) -> Steering {
        let signals = &specification.signals;
        let registers =
            || signals.registers().map(|register| (register.later.signals(), register.variable.bits.clone()));
        let assumptions =
            specification.assumptions().flat_map(|item| item.formula.conjuncts()).map(TypedFormula::signals).map(
                |named| {
                    let inputs = named.iter().copied().filter(|&signal| signals.is_input(signal)).collect();
                    (named, inputs)
                },
            );
        Steering {
            steered: reached(
                signals.outputs().filter(|&output| Some(output) != signals.alive()),
                registers().chain(assumptions).collect(),
            ),
            fed_by_inputs: reached(signals.inputs(), registers().chain(monitors(specification)).collect()),
        }
    }
}

/// The outputs that the system's invariants set, as GR(1) files keep their memory, each with the signals that set it.
/// Such an output is asked to be one thing in some cases and another in others, by invariants that look equally far ahead.
fn monitors(specification: &Specification) -> Vec<Influence> {
    let mut demands: FxHashMap<(Signal, u32), (FxHashSet<TypedFormula>, Vec<Signal>)> = FxHashMap::default();
    for item in specification.guarantees() {
        let whole =
            if item.section == Section::Assert { item.formula.clone().globally() } else { item.formula.clone() };
        let whole = whole.nnf();
        let invariants = whole.conjuncts().iter().flat_map(|part| match part.operator() {
            Some(Kind::Globally(body)) => body.conjuncts(),
            _ => &[],
        });
        for (invariant, steps) in invariants.filter_map(|invariant| Some((invariant, invariant.look_ahead()?))) {
            let causes = invariant.signals();
            for literal in last_literals(invariant) {
                for output in literal.signals().into_iter().filter(|&own| specification.signals.is_output(own)) {
                    ctlstar_budget::spend(causes.len() as u64);
                    let (literals, sources) = demands.entry((output, steps)).or_default();
                    literals.insert(literal.clone());
                    sources.extend(&causes);
                }
            }
        }
    }
    let set = demands.into_iter().filter(|(_, (literals, _))| literals.len() > 1);
    set.map(|((output, _), (_, sources))| (sources, vec![output])).collect()
}

/// The literals and comparisons that a bounded formula in negation normal form reads in its last step.
fn last_literals(formula: &TypedFormula) -> Vec<&TypedFormula> {
    let (mut literals, mut seen, mut open) = (Vec::new(), FxHashSet::default(), vec![formula]);
    while let Some(part) = open.pop() {
        match part.operator() {
            _ if !seen.insert(part) => {}
            Some(Kind::Next(operand)) => open.push(operand),
            Some(Kind::And(operands) | Kind::Or(operands)) => {
                open.extend(operands.iter().filter(|operand| operand.look_ahead() == part.look_ahead()));
            }
            _ => literals.push(part),
        }
    }
    literals
}

fn reached(start: impl Iterator<Item = Signal>, mut influences: Vec<Influence>) -> FxHashSet<Signal> {
    let mut readers: FxHashMap<Signal, Vec<usize>> = FxHashMap::default();
    for (position, (causes, _)) in influences.iter().enumerate() {
        causes.iter().for_each(|&cause| readers.entry(cause).or_default().push(position));
    }
    let mut pending: Vec<Signal> = start.collect();
    let mut found: FxHashSet<Signal> = pending.iter().copied().collect();
    while let Some(signal) = pending.pop() {
        for &position in readers.get(&signal).into_iter().flatten() {
            pending
                .extend(std::mem::take(&mut influences[position].1).into_iter().filter(|&effect| found.insert(effect)));
        }
    }
    found
}
