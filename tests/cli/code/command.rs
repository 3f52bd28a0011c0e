//! `synth` as the source of code: its flags, the monitor, and the example that links a controller.

use std::fs;

use crate::support::{BINARY, Folder, project_root};

/// A Moore machine, so the monitor alone reads the step's own inputs.
const COUNTER: &str = r#"
INFO { TITLE: "ends */ here" }
PARAMETERS { top = 3; }
INPUTS { level: 1..top; }
OUTPUTS { pump: {OFF, ON}; }
INITIALLY { level == 1; }
REQUIRE { abs(next(level) - level) <= 1; }
ASSERT { level == 1 <-> next(pump) == ON; }
"#;

#[test]
fn the_extension_chooses_the_language_and_the_file_says_where_it_is_from() {
    let folder = Folder::with("a.ctls", COUNTER);
    let files = [
        ("m.c", "\nbool tank_pump_step("),
        ("m.h", "\nTANK_PUMP_FUNCTION bool tank_pump_step("),
        ("m.py", "\nclass TankPump:"),
        ("m.rs", "\npub struct TankPump {"),
        ("m.v", "\nmodule tank_pump ("),
        ("m.st", "\nFUNCTION_BLOCK tank_pump\n"),
    ];
    for (file, mark) in files {
        folder.ctlstar(&["synth", "a.ctls", "-p", "top=5", "--name", "tank_pump", "-o", file]).exits(0);
        let text = folder.read(file);
        let wanted = [mark, "Specification: \"a.ctls\"", "Title: \"ends */ here\"", "Parameter: \"top = 5\"", "1..5"];
        assert!(wanted.iter().all(|part| text.contains(part)) && !text.contains("level_0"), "{text}");
    }
    folder.tool("yosys", &["-q", "-p", "read_verilog m.v; synth -top tank_pump; check -assert"]);
}

#[test]
fn a_name_must_suit_every_language_and_needs_code() {
    let folder = Folder::with("a.ctls", COUNTER);
    folder.ctlstar(&["synth", "a.ctls", "--to", "c", "--name", "x; y"]).exits(2).remarks("expected a letter");
    folder.ctlstar(&["synth", "a.ctls", "--name", "tank"]).exits(2).remarks("`--name` names generated code");
}

#[test]
fn the_monitor_rises_with_the_fault_and_python_refuses_what_is_outside_a_type() {
    let folder = Folder::with("a.ctls", COUNTER);
    folder.ctlstar(&["synth", "a.ctls", "--monitor", "-o", "m.py"]).exits(0);
    let script = "
from m import Controller
for levels in [1, 2, 3, 3, 1, 1, 2], [2, 1]:
    machine = Controller()
    print([int(machine.step(level=level).assumptions_broken) for level in levels])
machine.reset()
machine.step(level=1)
for wrong in 0, 4, True, 1.0, '1', None:
    try:
        machine.step(level=wrong)
    except ValueError as error:
        print(error)
print(machine.step(level=2).pump == 'ON')";
    let run = folder.tool("python3", &["-c", script]).prints("[0, 0, 0, 0, 1, 1, 1]\n[1, 1]\n").prints("\nTrue\n");
    assert_eq!(run.stdout.matches("but must be an integer from 1 to 3").count(), 6);
}

#[test]
fn the_monitor_watches_what_a_finite_run_can_break_in_any_section() {
    let script = "import sys, m; machine = m.Controller()\n\
        print(*[int(machine.step('a' in on, 'b' in on).assumptions_broken) for on in sys.argv[1].split()], sep='')";
    for (section, inputs, flags) in [
        ("ASSUME { G !(a && b); }", "a b ab -", "0011"),
        ("ASSUME { !a; GF b; }", "a b", "11"),
        ("ASSUME { !a; GF b; G (a -> F b); }", "- a a a", "0000"),
        ("ASSUME { !a U b; }", "- a b", "011"),
        ("ASSUME { AG (a -> F[1:2] b); }", "a - b a - - b", "0000011"),
        ("ASSUME { G (a -> F[0:300] b); }", "a - b", "000"),
        ("ASSUME { G !a || G !b; }", "a a b -", "0011"),
        ("INITIALLY { G (b -> O a); }", "- b", "01"),
        ("REQUIRE { a -> X (!a W b); }", "a b a - a", "00001"),
    ] {
        let folder = Folder::with("a.ctls", format!("INPUTS {{ a; b; }} OUTPUTS {{ g; }} ASSERT {{ g; }} {section}"));
        folder.ctlstar(&["synth", "a.ctls", "--monitor", "-o", "m.py"]).exits(0);
        assert_eq!(folder.tool("python3", &["-c", script, inputs]).stdout.trim(), flags, "{section}");
    }
}

#[test]
fn c_and_verilog_take_the_step_with_the_nearest_number_and_the_first_name() {
    let file = "INFO { SEMANTICS: Mealy } INPUTS { crash; volts: 100..1000; mode: {OFF, SLOW, FAST}; }\n\
        OUTPUTS { closed; idle; was_closed; }\n\
        ASSERT { closed <-> !crash && volts >= 700; idle <-> mode == OFF; was_closed <-> Y closed; }";
    let folder = Folder::with("a.ctls", file);
    let steps = [(0, 1001, 1), (1, 1023, 2), (0, 99, 0), (0, 800, 3), (0, 800, 1)];
    let expected = "100\n001\n010\n110\n101\n";

    folder.ctlstar(&["synth", "a.ctls", "-o", "m.h"]).exits(0);
    let calls = steps.map(|(crash, volts, mode)| format!("step((controller_inputs){{{crash}, {volts}, {mode}}});"));
    let main = "#include <stdio.h>\n#include \"m.h\"\ncontroller_state state; controller_outputs out;\n\
        void step(controller_inputs in) { fprintf(stderr, \"%d\", controller_step(&state, &in, &out));\n\
        printf(\"%d%d%d\\n\", out.closed, out.idle, out.was_closed); }\n";
    folder.write("main.c", format!("{main}int main(void) {{ {} }}", calls.concat()));
    folder.tool("gcc", &["main.c", "-o", "main"]);
    let run = folder.tool("./main", &[]);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), (expected, "00001"));

    folder.ctlstar(&["synth", "a.ctls", "-o", "m.v"]).exits(0);
    let calls = steps.map(|(crash, volts, mode)| {
        format!("c = {crash}; v = {volts}; m = {mode}; #1 $display(\"%b\", out); clock = 1; #1 clock = 0;")
    });
    let bench = "module bench; reg clock = 0, c; reg [9:0] v; reg [1:0] m; wire [2:0] out;\n\
        controller machine(clock, 1'b0, c, v, m, out[2], out[1], out[0]);";
    folder.write("bench.v", format!("{bench} initial begin {} end endmodule", calls.concat()));
    folder.tool("iverilog", &["-o", "bench", "bench.v", "m.v"]);
    assert_eq!(folder.tool("vvp", &["bench"]).stdout, expected);
}

#[test]
fn every_format_has_the_monitor_and_still_passes_verify() {
    let folder = Folder::with("a.ctls", COUNTER);
    for file in ["m.hoa", "m.aag", "m.v", "m.dot", "m.json", "m.c", "m.rs", "m.st"] {
        folder.ctlstar(&["synth", "a.ctls", "--monitor", "-o", file]).exits(0);
        assert!(folder.read(file).contains("assumptions_broken"), "{file}");
    }
    for file in ["m.hoa", "m.aag"] {
        folder.ctlstar(&["verify", "a.ctls", file]).exits(0);
    }
}

#[test]
fn the_example_runs_a_lift_until_everybody_has_arrived() {
    let folder = Folder::new();
    for file in ["Makefile", "building.c", "lift.ctls"] {
        folder.write(file, fs::read(project_root().join("examples/lift").join(file)).unwrap());
    }
    let run = folder.tool("make", &[&format!("CTLSTAR={BINARY}")]).prints("Everybody has arrived.");
    assert_eq!(run.stderr, "");
}
