//! One circuit from the circuits of the parts, which read the specification's latches as inputs.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_logic::{Formula, Problem, Signal};
use ctlstar_machine::{Circuit, Meaning, formula_gates};
use rustc_hash::FxHashMap;

use super::parts::{Part, Summary};

/// The circuit keeps the latches that the parts read, with the gates that the specification gives them. So the model
/// checker sees at a glance that they are the specification's, timers included.
pub(super) fn joined<'a>(
    problem: &Problem,
    parts: impl Iterator<Item = (&'a Part, &'a Circuit)>,
    summaries: &[Summary],
) -> Circuit {
    let signals = &problem.signals;
    let mut whole = Circuit::new(signals.clone(), problem.kind);
    let numbers: FxHashMap<Signal, u32> = signals.latches().map(|(signal, _)| signal).zip(0..).collect();
    whole.meanings = numbers.iter().map(|(&signal, &number)| (number, Meaning::Copy(signal))).collect();
    // A circuit's latches start false, so one that starts true is kept negated.
    let wire = |aig: &mut Aig, signal: Signal| match signals.latch(signal) {
        Some(latch) => aig.latch(numbers[&signal]).negated_if(latch.first),
        None => aig.input(signal.0),
    };
    let mut outputs: FxHashMap<_, _> = signals.outputs().map(|output| (output, Literal::FALSE)).collect();
    let (mut own_latches, mut common_calls) = (Vec::new(), Vec::new());
    for (part, circuit) in parts {
        let before = (numbers.len() + own_latches.len()) as u32;
        let mut copies = whole.aig.import(&circuit.aig, &circuit.roots(), |aig, leaf| match leaf {
            Leaf::Input(number) => wire(aig, part.originals[number as usize]),
            Leaf::Latch(number) => aig.latch(before + number),
        });
        own_latches.extend(copies.split_off(circuit.outputs.len()));
        outputs.extend(circuit.signals.outputs().map(|output| part.originals[output.index()]).zip(copies));
        whole.order.extend(circuit.order.iter().map(|&leaf| match leaf {
            Leaf::Input(number) => Leaf::Input(part.originals[number as usize].0),
            Leaf::Latch(number) => Leaf::Latch(before + number),
        }));
        for (latch, meaning) in circuit.meanings.iter().filter(|(_, own)| matches!(own, Meaning::Served(_))) {
            let calls = meaning.signals().into_iter().filter(|own| part.common.contains(own));
            common_calls.extend(calls.map(|call| (before + latch, part.originals[call.index()])));
        }
        whole.describe_latches(circuit, before, &|signal| Formula::atom(part.originals[signal.index()]));
    }
    let mut done = FxHashMap::default();
    let mut gates = |aig: &mut Aig, outputs: &FxHashMap<Signal, Literal>, formula: &Formula| {
        formula_gates(aig, formula, &mut done, &mut |aig, atom| {
            let signal = atom.as_atom().expect("the formula is propositional");
            outputs.get(&signal).copied().unwrap_or_else(|| wire(aig, signal))
        })
    };
    for (output, formula) in summaries {
        let function = gates(&mut whole.aig, &outputs, formula);
        outputs.insert(*output, function);
    }
    for (_, latch) in signals.latches() {
        whole.latches.push(gates(&mut whole.aig, &outputs, &latch.next).negated_if(latch.first));
    }
    whole.latches.extend(own_latches);
    // A call that another part answers has had its turn too, or such calls could lead a part on for ever.
    for (served, call) in common_calls {
        let stays = whole.latches[numbers[&call] as usize].negated_if(signals.latch(call).is_some_and(|own| own.first));
        let is_on = wire(&mut whole.aig, call);
        let goes_out = whole.aig.and(is_on, !stays);
        whole.latches[served as usize] = whole.aig.or(whole.latches[served as usize], goes_out);
    }
    whole.outputs = signals.outputs().map(|output| outputs[&output]).collect();
    whole.trimmed()
}
