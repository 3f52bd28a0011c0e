//! Whether a controller keeps the environment from meeting assumptions that speak of its outputs.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_logic::{Formula, Item, Lowering, MachineKind, Role, Section, Signal, Signals, Specification};
use ctlstar_machine::{Circuit, formula_gates};
use rustc_hash::FxHashMap;

use crate::relevance::cone;
use crate::runs::Model;
use crate::warnings::always_goes_on;

/// False only if no machine at all can break the assumptions. That is so for the physics of most plants: the outputs
/// occur only in `REQUIRE`s that always leave a next step, and nothing else binds their inputs after the first step.
pub(crate) fn may_be_broken(specification: &Specification) -> bool {
    let signals = &specification.signals;
    // Ending a trace too early breaks what the environment promises for later.
    if signals.is_finite() {
        return specification.assumptions().next().is_some();
    }
    let read = |item: &Item| cone(signals, item.formula.signals());
    let (steered, others): (Vec<Item>, Vec<Item>) = specification
        .assumptions()
        .cloned()
        .partition(|item| read(item).into_iter().any(|signal| signals.is_output(signal)));
    let bound: Vec<_> = steered.iter().flat_map(read).collect();
    let is_apart = |item: &Item| {
        item.section != Section::Require && item.formula.is_propositional()
            || read(item).iter().all(|signal| !bound.contains(signal))
    };
    !(steered.is_empty()
        || steered.iter().all(|item| item.section == Section::Require)
            && others.iter().all(is_apart)
            && always_goes_on(&Specification { signals: signals.clone(), items: steered, ..*specification }))
}

/// Whether some finite run of the circuit could still keep the assumptions with other outputs, but not with its own.
///
/// That is one question in CTL* to a circuit with a switch, which hands the outputs to the environment.
pub(crate) fn breaks_on_the_way(circuit: &Circuit, specification: &Specification) -> bool {
    if !may_be_broken(specification) {
        return false;
    }
    let assumption = specification.assumption();
    let mut lowering = Lowering::new(&specification.signals, specification.paths);
    let assumption = lowering.formula(&assumption);
    let whole_run = lowering.whole_run(&assumption);
    let signals = lowering.into_signals();
    let in_type = Formula::and([signals.in_type(Role::Input), signals.in_type(Role::Output)]).globally();
    let kept = Formula::and([in_type, whole_run]);

    let (switched, switch) = with_switch(circuit, &signals);
    let own = Formula::literal(switch, false);
    let doomed = !Formula::and([own.clone().globally(), kept.clone()]).exists();
    // A machine need not end a finite trace to save the environment from a step that breaks the assumptions.
    let doomed = Formula::and([signals.within_trace(), doomed]);
    let run = Formula::and([kept, signals.trace_ends(), own.until(doomed)]).next();
    Model::of_circuit(&switched, &switched.signals).path(&run).is_some()
}

/// A circuit whose outputs are all of `signals`, latches included. It starts with an idle step.
///
/// A Mealy machine answers the inputs, so it is also to blame for a step that only its answer makes fatal. Its inputs
/// are therefore chosen a step early, which makes them part of the state from which the `E` sets out.
fn with_switch(circuit: &Circuit, signals: &Signals) -> (Circuit, Signal) {
    let mut table = Signals::default();
    signals.all().for_each(|signal| _ = table.add(signals.name(signal), Role::Output));
    let chosen: Vec<_> = signals.all().map(|signal| table.add(format!("chosen {}", signal.0), Role::Input)).collect();
    let switch = table.add("switch", Role::Input);

    // The circuit's own latches come first, then one for each signal, then the one that ends the idle step.
    let own = circuit.latches.len() as u32;
    let stored = |signal: Signal| Leaf::Latch(own + signal.0);
    let choice = |signal: Signal| Leaf::Input(chosen[signal.index()].0);
    let is_early = |signal| circuit.kind == MachineKind::Mealy && signals.is_input(signal);
    let leaf = |signal| if is_early(signal) || signals.is_latch(signal) { stored(signal) } else { choice(signal) };
    let renamed = |old| match old {
        Leaf::Input(number) => leaf(Signal(number)),
        Leaf::Latch(_) => old,
    };

    let mut aig = Aig::new();
    let (started, handed_over) = (aig.latch(own + signals.len() as u32), aig.input(switch.0));
    let mut values: Vec<_> = signals.all().map(|signal| aig.leaf(leaf(signal))).collect();
    let mut roots = aig.import(&circuit.aig, &circuit.roots(), |aig, old| aig.leaf(renamed(old)));
    let mut latches = roots.split_off(circuit.outputs.len());
    latches.iter_mut().for_each(|next| *next = aig.and(started, *next));
    for (output, function) in signals.outputs().zip(roots) {
        values[output.index()] = aig.ite(handed_over, values[output.index()], function);
    }
    let mut done = FxHashMap::default();
    for signal in signals.all() {
        latches.push(match signals.latch(signal) {
            Some(latch) => {
                let mut read =
                    |_: &mut Aig, atom: &Formula| values[atom.as_atom().expect("it is propositional").index()];
                let next = formula_gates(&mut aig, &latch.next, &mut done, &mut read);
                aig.ite(started, next, Literal::constant(latch.first))
            }
            None if is_early(signal) => aig.leaf(choice(signal)),
            None => Literal::FALSE,
        });
    }
    latches.push(Literal::TRUE);
    let order = circuit.order.iter().flat_map(|&old| match old {
        Leaf::Input(number) if is_early(Signal(number)) => vec![renamed(old), choice(Signal(number))],
        Leaf::Input(number) if number as usize >= signals.len() => Vec::new(),
        Leaf::Input(_) | Leaf::Latch(_) => vec![renamed(old)],
    });
    let (kind, order) = (MachineKind::Mealy, order.collect());
    (Circuit { signals: table, kind, aig, latches, outputs: values, order, counters: circuit.counters.clone() }, switch)
}
