//! `ctlstar verify`

use serde_json::json;

use crate::specifications::{ARBITER, guarantee};
use crate::support::{Folder, Run};

fn verify(specification: &str, machine: &str, flags: &[&str]) -> Run {
    let folder = Folder::with("a.ctls", specification);
    folder.write("m", machine);
    folder.ctlstar(&[&["verify", "a.ctls", "m"], flags].concat())
}

/// A machine over `r` and `g`, whose body starts on line 7.
fn hoa(body: &str) -> String {
    format!("HOA: v1\nStart: 0\nAP: 2 \"r\" \"g\"\nAcceptance: 0 t\ncontrollable-AP: 1\n--BODY--\n{body}\n--END--\n")
}

#[test]
fn accepts_our_own_machines_from_a_pipe() {
    let folder = Folder::with("a.ctls", ARBITER);
    for format in ["hoa", "aiger"] {
        let machine = folder.ctlstar(&["synth", "a.ctls", "--to", format]).exits(0).stdout;
        assert_eq!(folder.ctlstar_with_input(&["verify", "a.ctls", "-"], machine).exits(0).stdout, "SATISFIED\n");
    }
}

#[test]
fn a_failure_names_the_property_and_gives_a_trace_in_the_files_states() {
    let machine = hoa("State: 0\n[!0&!1] 0\n[0&!1] 7\nState: 7\n[!1] 7");
    let expected = "\
VIOLATED

The machine violates this guarantee:
  line 3  response: G (r -> F g)

    step  state  inputs on  outputs on
       0      0  r          -           ← fails from here
  ↻    1      7  -          -
    Step 1 repeats for ever.
    So `response` fails.
";
    assert_eq!(verify(&guarantee("EG !g; response: G (r -> F g)"), &machine, &[]).exits(1).stdout, expected);
}

#[test]
fn a_missing_path_is_traced_to_the_state_that_lacks_it() {
    let machine = hoa("State: 0\n[!0&!1] 0\n[0&!1] 1\nState: 1\n[1] 1");
    let report = verify(&guarantee("reset: AG EF !g"), &machine, &["--format", "json"]).exits(1).json();
    let trace = &report["trace"];
    assert_eq!((&trace["property"]["name"], &trace["missing_path"]), (&json!("reset"), &json!("F !g")));
    assert_eq!(trace["steps"][trace["fails_at"].as_u64().unwrap() as usize]["state"], 1);
}

#[test]
fn ltl_must_hold_for_every_choice_of_a_free_output() {
    let machine = hoa("State: 0\n[!0] 0\n[0] 1\nState: 1\n[1&!0] 0\n[1&0] 1");
    verify(&guarantee("G (r -> X g)"), &machine, &[]).exits(0).remarks("every choice");
    verify(&guarantee("!g"), &machine, &[]).exits(1);
    verify(&guarantee("g"), &machine, &[]).exits(1);
}

#[test]
fn under_e_a_free_output_is_false() {
    let machine = hoa("State: 0\n[t] 0");
    verify(&guarantee("EF g"), &machine, &[]).exits(1).remarks("read as false");
    verify(&guarantee("EF !g; G !g"), &machine, &[]).exits(0).remarks("read as false");
}

#[test]
fn a_mealy_machine_does_not_pass_for_a_moore_machine() {
    let (file, copier) = (guarantee("G (r <-> g)"), hoa("State: 0\n[0&1 | !0&!1] 0"));
    verify(&file, &copier, &[]).exits(1).prints("the output `g` depends on the inputs");
    verify(&format!("INFO {{ TARGET: Mealy }}\n{file}"), &copier, &[]).exits(0);
}

#[test]
fn a_bad_machine_file_gets_its_line_or_its_signal() {
    let file = guarantee("G g");
    verify(&file, &hoa("State: 0\n[0&1] 0"), &[]).exits(2).remarks("m: line 7: state 0 has no move");
    verify(&file, &hoa("State: 0\n[1] 0").replace("\"r\"", "\"req\""), &[]).exits(2).remarks("no signal `req`");
    verify(&file, "aag 1 1 0 1 0\n2\nx\n", &[]).exits(2).remarks("line 3");
    Folder::with("a.ctls", file).ctlstar(&["verify", "a.ctls", "absent.hoa"]).exits(2).remarks("absent.hoa");
}

#[test]
fn a_circuit_with_a_hundred_latches_is_checked() {
    let latches: String = (2..102).map(|variable| format!("{} {}\n", 2 * variable, 2 * variable - 2)).collect();
    let shift_register = format!("aag 101 1 100 1 0\n2\n{latches}202\ni0 r\no0 g\n");
    verify(&guarantee("G (r <-> X[100] g); G (r -> F g); AG EFG !g"), &shift_register, &[]).exits(0);
    let report = verify(&guarantee("G (r -> X[99] g)"), &shift_register, &["--format", "json"]).exits(1).json();
    assert!(report["trace"]["steps"].as_array().unwrap().len() > 99);
}

#[test]
fn every_successor_of_a_nondeterministic_strategy_is_checked() {
    let machine = hoa("State: 0\n[1] 0\n[0&1] 5\nState: 5\n[!1] 0");
    verify(&guarantee("GF g; G (X !g -> r)"), &machine, &[]).exits(0).remarks("several successors");
    let report = verify(&guarantee("G g"), &machine, &["--format", "json"]).exits(1).json();
    assert_eq!(report["trace"]["steps"][1]["state"], 5);
    verify(&guarantee("EF !g"), &machine, &[]).exits(1).remarks("the first successor is taken");
}

#[cfg(unix)]
#[test]
fn the_limits_hold_while_a_machine_is_read() {
    let folder = Folder::with("a.ctls", guarantee("G g"));
    folder.ctlstar(&["verify", "a.ctls", "/dev/zero", "--memory", "50M"]).exits(3).remarks("memory limit");
    folder.ctlstar(&["verify", "a.ctls", "."]).exits(2).remarks("cannot read .");
    let (silent, _still_open) = std::io::pipe().unwrap();
    let mut command = folder.command(crate::support::BINARY, &["verify", "a.ctls", "-", "--timeout", "0.2"]);
    assert_eq!(command.stdin(silent).output().unwrap().status.code(), Some(3));
}

const CONTROLLER: &str = r#"
import sys, spot
game = spot.ltl_to_game(sys.argv[1], ["g_0", "g_1", "spare"])
assert spot.solve_game(game)
machine = spot.solved_game_to_separated_mealy(game)
spot.reduce_mealy_here(machine, True)
print("REALIZABLE")
print(spot.mealy_machine_to_aig(machine, "isop").to_str() if sys.argv[2] == "aiger" else machine.to_str("hoa"))
"#;

#[test]
fn accepts_spots_controllers_and_rejects_broken_ones() {
    let folder = Folder::with(
        "a.ctls",
        "INFO { TARGET: Mealy }\nINPUTS { r[2]; unused; }\nOUTPUTS { g[2]; spare; }\nGUARANTEE {\n\
         exclusion: G !(g[0] && g[1]);\nresponse: G &&[0 <= i < 2] (r[i] -> F g[i]);\n\
         patience: &&[0 <= i < 2] (!g[i] W r[i]);\n}\n",
    );
    let right = "G!(g_0 & g_1) & G(r_0 -> F g_0) & G(r_1 -> F g_1) & (!g_0 W r_0) & (!g_1 W r_1)";
    let starving = right.replace("G(r_1 -> F g_1)", "G!g_1");
    for format in ["hoa", "aiger"] {
        let verify = |formula: &str| {
            let machine = folder.tool("python3", &["-c", CONTROLLER, formula, format]).stdout;
            folder.ctlstar_with_input(&["verify", "a.ctls", "-"], machine)
        };
        verify(right).exits(0);
        verify(&starving).exits(1).prints("response[i=1]");
    }
}

#[test]
fn the_run_that_fails_is_saved_for_a_viewer() {
    let folder = Folder::with("a.ctls", guarantee("echo: G (r -> X g)"));
    folder.write("m", hoa("State: 0\n[!1] 0"));
    folder.ctlstar(&["verify", "a.ctls", "m", "--vcd", "failure.vcd"]).exits(1);
    folder.ctlstar(&["verify", "a.ctls", "failure.vcd"]).exits(1).prints("breaks the guarantee `echo`");
    folder.write("m", hoa("State: 0\n[1] 0"));
    folder.ctlstar(&["verify", "a.ctls", "m", "--vcd", "none.vcd"]).exits(0).remarks("no waveform is written");
    assert!(!folder.path("none.vcd").exists());
}

#[test]
fn at_a_limit_there_is_json_too() {
    // The machine fails only after a billion steps.
    let text = "INPUTS { r; } OUTPUTS { g; } REGISTERS { t: 0..3000000000 = 0 then min(t + 3, 3000000000); }
        ASSERT { t == 3000000000 -> !g; }";
    let report = verify(text, &hoa("State: 0\n[1] 0"), &["--timeout", "0.3", "--format", "json"]).exits(3).json();
    assert_eq!((&report["verdict"], &report["limit"]), (&json!("UNKNOWN"), &json!("timeout")));
}
