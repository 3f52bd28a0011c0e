//! A part that only constrains each step, and whose constraints some outputs meet in every state. It needs no game.
//!
//! The outputs are eliminated one by one, each from only the constraints that read it (bucket elimination: Dechter,
//! 1999). So devices that stand in a line cost what each costs alone, where one diagram for them all would not be small.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, Kind, MachineKind, Outline, Problem, Signal};
use ctlstar_machine::{Circuit, diagram_gates};
use rustc_hash::FxHashMap;

use crate::IndexSet;

/// A signal with more neighbours is no single device's.
const MOST_NEIGHBOURS: usize = 20;

/// The quiet circuit, which reads the problem's latches as inputs: an output is on only where the constraints force it,
/// given the outputs before it. Nothing if the problem is not of that kind.
pub(super) fn open_circuit(problem: &Problem) -> Option<Circuit> {
    let signals = &problem.signals;
    if problem.kind != MachineKind::Mealy || signals.outputs().any(|output| signals.variable_of(output).is_some()) {
        return None;
    }
    let outline = Outline::of(&problem.formula);
    let duty = |number: usize| Some(outline.duties[number].formula.clone());
    let unconditional = outline.formula(&duty, &|number| outline.premises[number].is_condition);
    let constraint = |part: &Formula| match part.kind() {
        Kind::Globally(body) if body.is_propositional() => Some(body.clone()),
        _ => None,
    };
    let mut constraints: Vec<_> = unconditional.split().iter().map(constraint).collect::<Option<_>>()?;

    // Each elimination has diagrams of its own, in the order in which its constraints name their signals.
    let mut forced = Vec::new();
    for output in signals.outputs().rev() {
        let bucket = Formula::and(constraints.extract_if(.., |own| own.signals().contains(&output)));
        let mut bdds = Bdds::with_order(bucket.signals());
        let (bucket, own) = (bdds.of_formula(&bucket), bdds.signal_set([output]));
        let (off, rest) = (bdds.literal(output, false), bdds.exists(bucket, own));
        let may_be_off = bdds.restrict(bucket, off);
        let function = bdds.simplify(!may_be_off, rest);
        constraints.extend((rest != Bdd::TRUE).then(|| bdds.formula(rest)));
        forced.push((output, bdds, function));
    }
    let is_valid = |rest: &Formula| Bdds::with_order(rest.signals()).of_formula(rest) == Bdd::TRUE;
    constraints.iter().all(is_valid).then_some(())?;

    let (mut circuit, mut outputs) =
        (Circuit::new(signals.clone(), problem.kind), FxHashMap::<Signal, Literal>::default());
    for (output, bdds, function) in forced.iter().rev() {
        let mut wire =
            |aig: &mut Aig, signal: Signal| outputs.get(&signal).copied().unwrap_or_else(|| aig.input(signal.0));
        let gates = diagram_gates(&mut circuit.aig, bdds, *function, &mut FxHashMap::default(), &mut wire);
        outputs.insert(*output, gates);
    }
    circuit.outputs = signals.outputs().map(|output| outputs[&output]).collect();
    circuit.order = in_a_line(problem, &forced).into_iter().map(|signal| Leaf::Input(signal.0)).collect();
    Some(circuit)
}

/// An order for decision diagrams: what many devices read comes first, and then the devices from one end of their line to
/// the other (Cuthill and McKee, 1969).
fn in_a_line(problem: &Problem, forced: &[(Signal, Bdds, Bdd)]) -> Vec<Signal> {
    let outputs = forced.iter().map(|(output, bdds, function)| (*output, bdds.support(*function)));
    let latches = problem.signals.latches().map(|(signal, latch)| (signal, latch.next.signals()));
    let mut neighbours = vec![Vec::new(); problem.signals.len()];
    for (own, read) in outputs.chain(latches) {
        read.iter().for_each(|source| neighbours[source.index()].push(own));
        neighbours[own.index()].extend(read);
    }
    let is_shared = |signal: &Signal| neighbours[signal.index()].len() > MOST_NEIGHBOURS;
    let search = |start: Signal| {
        let (mut found, mut done) = (IndexSet::from_iter([start]), 0);
        while let Some(signal) = found.get_index(done) {
            found.extend(neighbours[signal.index()].iter().filter(|own| !is_shared(own)));
            done += 1;
        }
        found
    };
    let mut order: IndexSet<_> = problem.signals.all().filter(is_shared).collect();
    for signal in problem.signals.all() {
        if !order.contains(&signal) {
            order.extend(search(*search(signal).last().expect("a search finds its start")));
        }
    }
    order.into_iter().collect()
}
