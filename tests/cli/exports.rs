//! Our machines in the real tools: Icarus Verilog, Yosys, Graphviz and Spot.

use serde_json::Value;

use crate::specifications::ARBITER;
use crate::support::Folder;

/// A Mealy specification whose names Verilog would refuse, or would use itself.
const AWKWARD: &str = "\
INFO { TARGET: Mealy }
INPUTS { x'; wire[2]; clk; }
OUTPUTS { @y; x_; state[2]; }
GUARANTEE {
  G (@y <-> (x' <-> clk));
  G (wire[0] <-> X x_);
  G ((wire[1] && x') -> F state[1]) && G (state[1] -> X !state[1]);
  G (state[0] <-> (x_ && !wire[1]));
}
";

/// Synthesises once and exports in each format. `--minimal` makes every run give the same machine.
fn exported(specification: &str) -> Folder {
    let folder = Folder::with("a.ctls", specification);
    for file in ["m.hoa", "m.aag", "m.v", "m.dot", "m.json"] {
        folder.ctlstar(&["synth", "a.ctls", "--minimal", "-o", file]).exits(0);
    }
    folder
}

/// Inputs without a short period, as bits in the order of the declaration.
fn stimuli(width: usize) -> Vec<Vec<bool>> {
    let next = |seed: &u32| Some(seed.wrapping_mul(1_103_515_245).wrapping_add(12_345));
    let seeds = std::iter::successors(Some(1), next).take(200);
    seeds.map(|seed| (0..width).map(|bit| seed >> (16 + bit) & 1 == 1).collect()).collect()
}

/// The outputs of each step as `play` gives them, as bits in the order of the declaration.
fn played(folder: &Folder, machine: &str, inputs: &[&str]) -> Vec<String> {
    let line = |bits: Vec<bool>| {
        inputs.iter().zip(bits).filter(|(_, on)| *on).map(|(name, _)| format!("{name} ")).collect::<String>() + "\n"
    };
    let moves: String = stimuli(inputs.len()).into_iter().map(line).collect();
    let run = folder.ctlstar_with_input(&["play", "a.ctls", machine, "--format", "json"], moves).exits(0);
    let outputs = |line: &str| {
        let position: Value = serde_json::from_str(line).unwrap();
        position["step"]["outputs"]
            .as_object()
            .unwrap()
            .values()
            .map(|on| if *on == true { '1' } else { '0' })
            .collect()
    };
    run.stdout.lines().skip(1).map(outputs).collect()
}

/// Resets the module, and then prints its outputs before each rising edge. Bit 0 comes first in `in` and `out`.
fn simulated(folder: &Folder, (inputs, outputs): (usize, usize), ports: &str) -> Vec<String> {
    let step = |bits: Vec<bool>| {
        let value: String = bits.iter().rev().map(|&on| if on { '1' } else { '0' }).collect();
        format!("in = 'b{value}; #1 $display(\"%b\", out); clock = 1; #1 clock = 0;\n")
    };
    let steps: String = stimuli(inputs).into_iter().map(step).collect();
    let bench = format!(
        "module bench; reg clock = 0, reset = 0; reg [{inputs}-1:0] in = ~0; wire [{outputs}-1:0] out;\n\
         controller machine(clock, reset, {ports});\n\
         initial begin #1 clock = 1; #1 clock = 0; reset = 1; #1 clock = 1; #1 clock = 0; reset = 0;\n{steps}end endmodule\n"
    );
    folder.write("bench.v", bench);
    assert_eq!(folder.tool("iverilog", &["-g2001", "-o", "bench", "bench.v", "m.v"]).stderr, "");
    folder.tool("vvp", &["bench"]).stdout.lines().map(|bits| bits.chars().rev().collect()).collect()
}

#[test]
fn icarus_simulates_a_moore_module_as_play_steps_it() {
    let folder = exported(ARBITER);
    assert!(folder.read("m.v").contains("input wire [1:0] r,\n  output wire [1:0] g\n"));
    let expected = played(&folder, "m.hoa", &["r_0", "r_1"]);
    assert!(["00", "10", "01"].iter().all(|&outputs| expected.contains(&outputs.into())));
    assert_eq!(simulated(&folder, (2, 2), "in, out"), expected);
    assert_eq!(played(&folder, "m.aag", &["r_0", "r_1"]), expected);
}

#[test]
fn icarus_simulates_a_mealy_module_with_awkward_names() {
    let folder = exported(AWKWARD);
    let inputs = ["x'", "wire_0", "wire_1", "clk"];
    let expected = played(&folder, "m.hoa", &inputs);
    assert_eq!(simulated(&folder, (4, 4), "in[0], in[2:1], in[3], out[0], out[1], out[3:2]"), expected);
    assert_eq!(played(&folder, "m.aag", &inputs), expected);
}

#[test]
fn the_outputs_are_right_from_the_first_step_in_system_verilog_too() {
    let folder = exported("OUTPUTS { g; }\nGUARANTEE { G g; }\n");
    let bench = "module bench; reg low = 0; wire g; controller machine(low, low, g);\n\
                 initial #1 $display(\"%b\", g); endmodule\n";
    folder.write("bench.v", bench);
    for standard in ["-g2001", "-g2012"] {
        folder.tool("iverilog", &[standard, "-o", "bench", "bench.v", "m.v"]);
        assert_eq!(folder.tool("vvp", &["bench"]).stdout, "1\n", "{standard}");
    }
}

#[test]
fn yosys_synthesises_the_module_and_rewrites_the_circuit() {
    for specification in [ARBITER, AWKWARD, "INPUTS { }\nOUTPUTS { }\n"] {
        let folder = exported(specification);
        let script = "read_verilog m.v; synth -top controller; check -assert; select -assert-none t:$_DLATCH*";
        folder.tool("yosys", &["-q", "-p", script]);
        folder.tool("verilator", &["--lint-only", "m.v"]);
        folder.tool("yosys", &["-q", "-p", "read_aiger m.aag; check -assert; aigmap; write_aiger -symbols copy.aig"]);
        folder.ctlstar(&["verify", "a.ctls", "copy.aig"]).exits(0);
    }
}

#[test]
fn abc_reads_the_binary_circuit() {
    // Past 64 variables, a gate's differences take more than one byte.
    let long = "INPUTS { r; s; } OUTPUTS { g; } GUARANTEE { G (X[81] g <-> r && X[80] s); }";
    for specification in [ARBITER, AWKWARD, long, "OUTPUTS { g; } GUARANTEE { G g; }"] {
        let folder = Folder::with("a.ctls", specification);
        folder.ctlstar(&["synth", "a.ctls", "-o", "m.aig"]).exits(0);
        folder.tool("berkeley-abc", &["-q", "read m.aig; strash; write_aiger -s copy.aig"]);
        for machine in ["m.aig", "copy.aig"] {
            folder.ctlstar(&["verify", "a.ctls", machine]).exits(0);
        }
    }
}

#[test]
fn graphviz_draws_the_machine_with_its_names() {
    for (specification, name) in [(ARBITER, "g_1"), (AWKWARD, "@y")] {
        let run = exported(specification).tool("dot", &["-Tsvg", "m.dot"]).prints("<title>0</title>").prints(name);
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn spot_reads_the_same_machine_from_hoa_and_aiger() {
    let script = "import spot; print(spot.are_equivalent(spot.automaton('m.hoa'), spot.automaton(spot.aiger_circuit('m.aag').as_automaton(False).to_str() + '\\n')))";
    for specification in [ARBITER, AWKWARD] {
        exported(specification).tool("python3", &["-c", script]).prints("True");
    }
}

#[test]
fn the_json_can_be_stepped() {
    let folder = exported(AWKWARD);
    let machine: Value = serde_json::from_str(&folder.read("m.json")).unwrap();
    let inputs: Vec<_> = machine["inputs"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect();
    let mut state = &machine["states"][0];
    for (bits, expected) in stimuli(inputs.len()).into_iter().zip(played(&folder, "m.hoa", &inputs)) {
        let holds = |function: &Value| {
            let mut function = function;
            while let Some(index) = function.as_u64() {
                let decision = &machine["decisions"][index as usize];
                let on = bits[inputs.iter().position(|&name| decision["if"] == name).unwrap()];
                function = &decision[if on { "then" } else { "else" }];
            }
            *function == true
        };
        let outputs =
            state["outputs"].as_object().unwrap().values().map(|function| if holds(function) { '1' } else { '0' });
        assert_eq!(outputs.collect::<String>(), expected);
        let edge = state["edges"].as_array().unwrap().iter().find(|edge| holds(&edge["guard"])).unwrap();
        state = &machine["states"][edge["target"].as_u64().unwrap() as usize];
    }
}
