//! Each language's tools accept a file in which the signals are named as their own keywords, types and libraries are.

use ctlstar_logic::{MachineKind, Role, Signals, Type};
use ctlstar_machine::{Circuit, Format};
use ctlstar_program::{Naming, Program};

use crate::support::Folder;

const NAMES: &str = "_ __ _1 BUILTINS Clone Controller Copy Debug Default Err Inputs MISSING NULL None Ok Option \
    OutOfRange Outputs Result Self Sequence Some StrEnum TOP True ValueError _VALUES0 __class__ __init__ _boolean \
    _latches _step array bool class clk code controller controller_inputs controller_state controller_step core \
    dataclass delete enum false g0 g0_ i0 i32 in in_type inputs int int32_t isinstance latches len list logic mailbox \
    main mro name new null object out process process_ randomize reset rst s0 sc_in self semaphore state std step str \
    super this type u32 uint32_t unused value wire Iterable Callable _T _member abs min range given confined end_if int_to_bool a__b a_b i";

/// Every name in one role, each as an enum with every name for a value, after one Boolean of either role.
fn controller(role: Role) -> Program {
    let mut signals = Signals::new(&["first"], &["second"]);
    for (position, name) in NAMES.split(' ').enumerate() {
        let kind = if position == 0 { Type::names(NAMES.split(' ')) } else { Type::names(["ON", "OFF"]) };
        signals.add_variable(name, None, role, kind);
    }
    let mut circuit = Circuit::new(signals, MachineKind::Mealy);
    let (input, latch) = (circuit.aig.input(0), circuit.aig.latch(0));
    let gate = circuit.aig.and(input, !latch);
    (circuit.latches, circuit.outputs[0]) = (vec![gate], gate);
    Program::of_circuit(&circuit)
}

fn each_file(format: Format, file: &str, accept: impl Fn(&Folder)) {
    for (role, name) in [(Role::Input, "controller"), (Role::Output, "controller"), (Role::Output, "process")] {
        let naming = Naming { name: name.into(), ..Naming::default() };
        accept(&Folder::with(file, controller(role).print(format, &naming)));
    }
}

#[test]
fn in_c() {
    each_file(Format::C, "m.c", |folder| {
        for compiler in ["gcc", "g++"] {
            folder.tool(compiler, &["-Wall", "-Wextra", "-Werror", "-fsyntax-only", "m.c"]);
        }
    });
}

#[test]
fn in_python() {
    let script = "import inspect, m; machine = next(own for own in vars(m).values() if hasattr(own, '_step'))(); \
        machine.step(*[False, '_', *['ON'] * 999][:len(inspect.signature(machine.step).parameters)])";
    each_file(Format::Python, "m.py", |folder| {
        folder.tool("python3", &["-W", "error", "-c", script]);
        folder.tool("mypy", &["--strict", concat!("--cache-dir=", env!("CARGO_TARGET_TMPDIR"), "/mypy-names"), "m.py"]);
    });
}

#[test]
fn in_rust() {
    each_file(Format::Rust, "m.rs", |folder| {
        folder.tool("rustc", &["--edition=2024", "--crate-type=lib", "--emit=metadata", "-Dwarnings", "m.rs"]);
    });
}

#[test]
fn in_verilog() {
    each_file(Format::Verilog, "m.v", |folder| {
        folder.tool("verilator", &["--lint-only", "m.v"]);
        folder.tool("iverilog", &["-g2012", "-o", "compiled", "m.v"]);
        folder.tool("yosys", &["-q", "-p", "read_verilog -sv m.v; check -assert"]);
    });
}

#[test]
fn in_structured_text() {
    // The parser is slow, and the rule is the same for inputs and outputs.
    let text = controller(Role::Input).print(Format::St, &Naming::default());
    Folder::with("m.st", text).tool("blark", &["parse", "m.st"]);
}

#[test]
#[ignore = "needs MATIEC, built in the folder CTLSTAR_MATIEC"]
fn in_matiec() {
    let home = std::env::var("CTLSTAR_MATIEC").unwrap();
    let compile = |folder: &Folder| _ = folder.tool(&format!("{home}/iec2c"), &["-I", &format!("{home}/lib"), "m.st"]);
    each_file(Format::St, "m.st", compile);
}
