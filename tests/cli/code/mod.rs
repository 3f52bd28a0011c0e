//! Generated code, compiled and run against the circuit that it was made from.

mod command;
mod drivers;
mod monitors;
mod names;
mod programs;
mod synthesised;
mod trial;

use ctlstar_logic::{MachineKind, Role, Signal, Signals, Type};
use ctlstar_machine::{Circuit, Leaf, Literal, Node, formula_gates};
use ctlstar_program::{Decision, Draft, Gates, Naming, Program};
use fastrand::Rng;

use self::trial::{Stray, Trial};

fn range(low: i64, high: i64) -> Type {
    Type::Range { low, high }
}

/// Random gates and latches. An output that would leave its type has its lowest value.
fn random_circuit(signals: Signals, gates: usize, latches: u32) -> Circuit {
    let mut rng = Rng::with_seed(3);
    let mut circuit = Circuit::new(signals.clone(), MachineKind::Mealy);
    let aig = &mut circuit.aig;
    let mut pool: Vec<_> = signals.inputs().map(|input| aig.input(input.0)).collect();
    pool.extend((0..latches).map(|latch| aig.latch(latch)));
    let mut pick = |pool: &[Literal]| rng.choice(pool).copied().unwrap_or(Literal::FALSE).negated_if(rng.bool());
    for _ in 0..gates {
        let gate = aig.ite(pick(&pool), pick(&pool), pick(&pool));
        pool.push(gate);
    }
    circuit.latches = (0..latches).map(|_| pick(&pool)).collect();
    circuit.outputs.clear();
    for output in signals.variables().iter().filter(|variable| variable.role == Role::Output) {
        let bits: Vec<_> = output.bits.iter().map(|_| pick(&pool)).collect();
        let mut bit =
            |_: &mut _, atom: &ctlstar_logic::Formula| bits[atom.as_atom().unwrap().index() - output.bits[0].index()];
        let in_type = formula_gates(aig, &output.in_type(), &mut Default::default(), &mut bit);
        circuit.outputs.extend(bits.iter().map(|&bit| aig.and(bit, in_type)));
    }
    circuit
}

/// Gates for every kind of type, up to the `widest`, under names and a title that trouble one language or another.
fn awkward(widest: Type) -> Trial {
    let mut signals = Signals::default();
    let modes = || Type::names(["idle", "Idle", "None", "name", "match", "_x_", "on'"]);
    let declarations = [
        (Role::Input, "x'", None, Type::Boolean),
        (Role::Input, "x_prime", None, range(0, 5)),
        (Role::Input, "class", Some(3), Type::Boolean),
        (Role::Input, "self", None, range(-3, 2)),
        (Role::Input, "len", Some(2), range(5, 9)),
        (Role::Input, "result", None, modes()),
        (Role::Input, "code", None, widest.clone()),
        (Role::Input, "__x", None, range(i32::MIN.into(), 7)),
        (Role::Input, "clk", None, range(4, 4)),
        (Role::Input, "process", None, range(-4, -3)),
        (Role::Input, "lift", None, Type::Boolean),
        (Role::Output, "mro", None, Type::Boolean),
        (Role::Output, "@y", None, Type::Boolean),
        (Role::Output, "int", None, range(-2, 2)),
        (Role::Output, "Int", Some(2), range(100, 103)),
        (Role::Output, "state", None, modes()),
        (Role::Output, "inputs", Some(2), Type::names(["ONLY"])),
        (Role::Output, "type", Some(2), Type::Boolean),
        (Role::Output, "INT8_MAX", None, widest.clone()),
        (Role::Output, "g0", None, range(-2_000_000_000, 2_000_000_000)),
        (Role::Latch, "timer", None, range(0, 9)),
    ];
    for (role, name, length, kind) in declarations {
        let indices = length.map_or(vec![None], |length| (0..length).map(Some).collect());
        indices.into_iter().for_each(|index| _ = signals.add_variable(name, index, role, kind.clone()));
    }
    let title = "coding: none *) (* */ /* \"\"\" ??/ `define \u{202e}\n#error out\r type: ignore \\";
    let naming = Naming { name: "lift".into(), origin: vec![("Title".into(), title.into())], header: false };
    let renamed = [
        (("all", "x'"), "x_prime_"),
        (("all", "on'"), "on_prime"),
        (("all", "@y"), "at_y"),
        (("c", "class"), "class_"),
        (("c", "int"), "int_"),
        (("c", "__x"), "v__x"),
        (("c", "INT8_MAX"), "INT8_MAX_"),
        (("python", "class"), "class_"),
        (("python", "self"), "self_"),
        (("python", "mro"), "mro_"),
        (("python", "int"), "int_"),
        (("python", "__x"), "v__x"),
        (("rust", "self"), "self_"),
        (("rust", "type"), "type_"),
        (("rust", "match"), "match_"),
        (("st", "x'"), "x_prime_v"),
        (("st", "class"), "class_v"),
        (("st", "len"), "len_v"),
        (("st", "__x"), "x"),
        (("st", "lift"), "lift_v"),
        (("st", "int"), "int_v"),
        (("st", "Int"), "Int_v_v"),
        (("st", "type"), "type_v"),
    ];
    Trial { renamed: renamed.into(), ..Trial::of_gates(random_circuit(signals, 300, 12), naming) }
}

/// Outputs of each kind of type that have no rule, and so a function of gates each.
fn without_rules() -> Trial {
    let mut signals = Signals::default();
    for (role, names) in [(Role::Input, ["g1", "level", "mode"]), (Role::Output, ["on", "speed", "gear"])] {
        let kinds = [Type::Boolean, range(-3, 9), Type::names(["LOW", "MID", "HIGH", "BACK", "PARK"])];
        names.into_iter().zip(kinds).for_each(|(name, kind)| _ = signals.add_variable(name, None, role, kind));
    }
    let circuit = random_circuit(signals.clone(), 400, 0);
    let mut draft = Draft::new(&signals, circuit.kind, Default::default());
    let input = |node: usize| match circuit.aig.nodes()[node] {
        Node::Leaf(Leaf::Input(number)) => Some((Signal(number), true)),
        _ => None,
    };
    for output in signals.variables().iter().filter(|variable| variable.role == Role::Output) {
        let functions = circuit.output_functions().filter(|(bit, _)| output.bits.contains(bit));
        let gates = Gates::new(&circuit.aig, &Vec::from_iter(functions.map(|own| own.1)), &input).unwrap();
        draft.assign_apart(output, Decision::Gates(gates), "");
    }
    Trial::new(Program::new(&draft).unwrap(), circuit, Naming::default())
}

#[test]
fn a_function_of_gates_is_lowered_to_the_very_same_gates() {
    let Trial { mut circuit, program, .. } = without_rules();
    assert!(program.print(ctlstar_machine::Format::C, &Naming::default()).contains("controller_choose_speed("));
    let lowered = program.lowered(&circuit.signals).unwrap().circuit;
    let again = circuit.aig.import(&lowered.aig, &lowered.outputs, |aig, leaf| aig.leaf(leaf));
    // The enum's three bits come last, and pass through a table.
    assert_eq!(again[..5], circuit.outputs[..5]);
}

/// Structured Text takes numbers apart by arithmetic, which the 32 bits of a specification's types leave room for.
fn trials(is_for_plc: bool) -> Vec<Trial> {
    let awkward =
        awkward(if is_for_plc { range(1 << 40, (1 << 40) + i64::from(u32::MAX)) } else { range(i64::MIN, i64::MAX) });
    assert!(awkward.expected(Stray::Refused).contains("refused"));
    let empty = Trial::of_gates(Circuit::new(Signals::default(), MachineKind::Moore), Naming::default());
    [awkward, empty, without_rules()].into_iter().chain(programs::trials()).collect()
}

#[test]
fn c_answers_as_the_circuit_does() {
    trials(false).iter().for_each(drivers::c);
}

#[test]
fn python_answers_as_the_circuit_does() {
    trials(false).iter().for_each(drivers::python);
}

#[test]
fn rust_answers_as_the_circuit_does() {
    trials(false).iter().for_each(drivers::rust);
}

#[test]
fn verilog_answers_as_the_circuit_does() {
    trials(false).iter().for_each(drivers::verilog);
}

#[test]
fn another_parser_reads_the_structured_text() {
    trials(true).iter().for_each(drivers::structured_text);
}

#[test]
#[ignore = "needs MATIEC, built in the folder CTLSTAR_MATIEC"]
fn in_matiec_structured_text_answers_as_the_circuit_does() {
    trials(true).iter().for_each(drivers::matiec);
}

#[test]
fn gates_come_back_from_their_program() {
    let Trial { circuit, program, .. } = awkward(range(-5, 1 << 20));
    let lowered = program.lowered(&circuit.signals).unwrap().circuit;
    let [before, after] =
        [circuit, lowered].map(|own| Trial::of_gates(own, Naming::default()).expected(Stray::Clamped));
    assert_eq!(before, after);
}

#[test]
fn a_large_circuit_is_printed_in_few_steps() {
    let circuit = random_circuit(Signals::new(&["a", "b", "c"], &["g"]), 60_000, 30_000);
    assert!(circuit.gate_count() > 100_000);
    for format in ctlstar_machine::Format::ALL.into_iter().filter(|format| format.is_code()) {
        let print = || Program::of_circuit(&circuit).print(format, &Naming::default());
        assert!(ctlstar_budget::within(2_000_000, print).is_some_and(|text| text.lines().count() < 200_000));
    }
}
