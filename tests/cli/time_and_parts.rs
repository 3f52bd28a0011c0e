//! Time and parts, end to end.

use crate::support::Folder;

/// Whether a formula holds in each step, whatever the inputs do.
fn is_valid(declarations: &str, formula: &str) -> bool {
    let text = format!("IMPORT patterns; {declarations} ASSERT {{ {formula}; }}");
    let run = Folder::new().ctlstar_with_input(&["check", "-"], text);
    assert!(run.first_line().ends_with("REALIZABLE"), "{formula}: {}", run.stderr);
    run.first_line() == "REALIZABLE"
}

#[test]
fn bounded_until_and_since_are_as_defined() {
    let inputs = "INPUTS { p; q; }";
    for (a, b) in [(0, 0), (0, 3), (1, 1), (2, 4)] {
        let until = format!("(p U[{a}:{b}] q) <-> ||[{a} <= i <= {b}] (X[i] q && &&[0 <= j < i] X[j] p)");
        let since = format!("(p S[{a}:{b}] q) <-> ||[{a} <= i <= {b}] (Y[i] q && &&[0 <= j < i] Y[j] p)");
        assert!(is_valid(inputs, &format!("({until}) && ({since})")), "{a}:{b}");
    }
    assert!(!is_valid(inputs, "(p U[1:2] q) <-> (p U[0:2] q)"));
}

#[test]
fn earlier_values_divisors_orders_and_listed_numbers() {
    let declarations = "INPUTS { x: -3..2; d: {-2, 1, 3}; p; a: {LOW, MID, HIGH}; b: {LOW, MID, HIGH}; }
        REGISTERS { old: -3..2 = 1 then x; begun = false then true; was = true then p; }
        DEFINITIONS { rank(v) = ite(v == LOW, 0, ite(v == MID, 1, 2)); }";
    for formula in [
        "prev(x, 1) == old && prev(x) == ite(begun, old, x) && prev(p, true) == was && prev(p) == ite(begun, was, p)",
        "&&[c <- {-2, 1, 3}] (d == c -> x / d == x / c && x % d == x % c) && d IN {-2, 1, 3}",
        "(a < b <-> rank(a) < rank(b)) && (a >= MID <-> a != LOW) && (MID > b <-> b == LOW)",
    ] {
        assert!(is_valid(declarations, formula), "{formula}");
    }
    assert!(!is_valid(declarations, "prev(x) == old"));
    assert!(!is_valid(declarations, "d != 3"));
    let check = |goal: &str| {
        Folder::new().ctlstar_with_input(
            &["check", "-"],
            format!("INPUTS {{ i: {{0, 5}}; }} OUTPUTS {{ o: {{0, 5}}; }} GUARANTEE {{ {goal}; }}"),
        )
    };
    for (goal, verdict) in
        [("F o == 3", "UNREALIZABLE"), ("EF i == 3", "UNREALIZABLE"), ("EF (i == 5 && o == 5)", "REALIZABLE")]
    {
        assert_eq!(check(goal).first_line(), verdict, "{goal}");
    }
}

/// For each output, a `#` for each step of a play in which it is on. Each input comes in the same form.
fn waves<const N: usize>(text: &str, inputs: &[(&str, &str)], outputs: [&str; N]) -> [String; N] {
    let line = |step: usize| {
        let values = inputs.iter().map(|(name, wave)| format!("{name}={}", u8::from(wave.as_bytes()[step] == b'#')));
        values.collect::<Vec<_>>().join(" ") + "\n"
    };
    let moves: String = (0..inputs[0].1.len()).map(line).collect();
    let run = Folder::with("a.ctls", text).ctlstar_with_input(&["play", "a.ctls"], moves).exits(0);
    let steps = || run.stdout.lines().filter_map(|line| Some(line.split_once("outputs:")?.1));
    outputs.map(|name| steps().map(|on| if on.split(' ').any(|word| word == name) { '#' } else { '.' }).collect())
}

#[test]
fn the_librarys_timers() {
    let text = "IMPORT patterns; INFO { SEMANTICS: Mealy } INPUTS { p; r; } OUTPUTS { on; off; once; calm; kept; }
        ASSERT { on <-> held_for(p, 2); off <-> off_delay(p, 2); once <-> pulse(p, 2); calm <-> debounce(p, 2); kept <-> latch(p, r); }";
    assert_eq!(
        waves(text, &[("p", "#....####.#....."), ("r", "..#..#.......#..")], ["on", "off", "once", "calm", "kept"]),
        [".......##.......", "###..########...", "##...##...##....", ".......######...", "##....#######..."]
    );
}

#[test]
fn the_librarys_devices() {
    let with = |instance: &str| {
        format!("IMPORT devices; INFO {{ TICK: 1s }} INPUTS {{ a; b; }} INSTANCES {{ d = {instance}; }}")
    };
    // The valve opens in time, then sticks open, and the fault stays until the reset.
    let inputs =
        [("a", ".####......."), ("b", "..........#."), ("d.is_open", "...######..."), ("d.is_shut", "##.......###")];
    assert_eq!(waves(&with("valve(a, 2s, b)"), &inputs, ["d.coil", "d.fault"]), [".####.......", ".........#.."]);
    let inputs = [
        ("a", "#......#....."),
        ("b", ".....#......."),
        ("d.is_running", ".###........."),
        ("d.overload", "...#........."),
    ];
    assert_eq!(
        waves(&with("motor(a, false, 1s, b)"), &inputs, ["d.contactor", "d.fault"]),
        ["###....###...", "...##.....###"]
    );
    let inputs = [("a", ".###..#...."), ("b", "..######.#.")];
    assert_eq!(waves(&with("alarm(a, b)"), &inputs, ["d.horn", "d.lamp"]), [".#....###..", ".###..###.."]);
}

const DRAINS: &str = "INFO { SEMANTICS: Mealy TICK: 250ms }
PARAMETERS { wait = 500ms; }
MODULE valve(command, top) {
  OUTPUTS { coil; flow: 0..top; }
  GUARANTEE { opens: G (command -> X[wait] coil); G (coil <-> flow == top); }
}
INPUTS { empty[2]; speed: {0, 30, 80}; }
OUTPUTS { shown: 0..80; }
INSTANCES { drain[0 <= i < 2] = valve(empty[i], i + 1); }
ASSERT { shown == speed; }
";

#[test]
fn exports_have_flat_names_and_the_tick() {
    let folder = Folder::with("a.ctls", DRAINS);
    folder.ctlstar(&["synth", "a.ctls", "-p", "wait=0.25s", "-o", "a.aag"]).exits(0);
    assert!(folder.read("a.aag").contains(" drain_coil_1\n") && folder.read("a.aag").contains(" drain_flow_1_0\n"));
    folder.ctlstar(&["verify", "a.ctls", "a.aag", "-p", "wait=1"]).exits(0);
    folder.ctlstar(&["synth", "a.ctls", "-o", "plant.h", "--name", "plant"]).exits(0);
    assert!(folder.read("plant.h").contains("\"250ms\""));
    let driver = r#"#include <stdio.h>
        #include "plant.h"
        int main(void) {
          plant_state state; plant_inputs in = {0}; plant_outputs out;
          plant_reset(&state);
          for (int speed = 15; speed < 80; speed += 20) {
            in.speed = speed; in.empty[1] = speed == 15;
            plant_step(&state, &in, &out);
            printf("%d:%d:%d ", (int)out.shown, out.drain_coil[1], out.drain_flow_1 == 2);
          }
        }"#;
    folder.write("main.c", driver);
    folder.tool("gcc", &["main.c", "-o", "main"]).exits(0);
    folder.tool(folder.path("main").to_str().unwrap(), &[]).prints("0:0:0 30:0:0 30:1:1 80:0:0");
}

#[test]
fn plays_and_conflicts_show_times_and_instances() {
    let folder = Folder::with("a.ctls", DRAINS);
    let play = folder.ctlstar_with_input(&["play", "a.ctls", "--vcd", "run.vcd"], "empty[1] speed=30\n-\n-\n");
    play.exits(0).prints("step 2 (500ms)").prints("drain[1].coil");
    assert!(folder.read("run.vcd").contains("$timescale 1 ms $end") && folder.read("run.vcd").contains("#750"));
    folder.ctlstar_with_input(&["play", "a.ctls"], "speed=31\n").remarks("its values are {0, 30, 80}");
    folder.write("a.ctls", format!("{DRAINS} ASSERT {{ dry: drain[1].flow == 0; }}"));
    folder.ctlstar(&["explain", "a.ctls"]).prints("drain[1].opens").prints("(in drain[1])").prints("step 2 (500ms)");
    folder.ctlstar(&["check", "a.ctls", "-p", "wait=0.3s"]).exits(2).remarks("the nearest are `250ms` and `500ms`");
}

#[test]
fn the_plants_among_the_examples_give_code_and_translate() {
    let folder = Folder::new();
    for (name, parameter) in [("batch", "drains=1"), ("belts", "belts=2")] {
        let file = format!("{name}.ctls");
        folder.ctlstar(&["new", &file]).exits(0);
        folder.ctlstar(&["lint", &file]).exits(0);
        folder.ctlstar(&["synth", &file, "-p", parameter, "--to", "c"]).exits(0);
        folder.write("flat.tlsf", folder.ctlstar(&["translate", &file, "-p", parameter, "--k", "1"]).exits(0).stdout);
        folder.ctlstar(&["fmt", "flat.tlsf"]).exits(0);
    }
}

#[test]
fn an_explanation_of_many_devices_shows_those_that_matter() {
    let valves = "INFO { SEMANTICS: Mealy }  INPUTS { stop; want[12]; is_open[12]; }  OUTPUTS { coil[12]; }
        REGISTERS { t[0 <= v < 12]: 0..3 = 0 then ite(coil[v] && !is_open[v], min(t[v] + 1, 3), 0);
                    age: 0..99 = 0 then min(age + 1, 99); }
        ASSERT { &&[0 <= v < 12] (coil[v] <-> want[v] && !stop && t[v] < 3); age < 100; }
        GUARANTEE { opens: AG EF (coil[7] && is_open[7]); stops: AG <<stop>> FG count(coil) == 0; }";
    let run = Folder::with("a.ctls", valves).ctlstar(&["explain", "a.ctls", "--timeout", "100"]).exits(0);
    let paragraph = |start: &str| run.stdout.split("\n\n").find(|text| text.starts_with(start)).expect(&run.stdout);
    let witness = paragraph("A witness");
    assert!(witness.contains("t[7]=") && witness.matches('[').count() == witness.matches("[7]").count(), "{witness}");
    assert!(witness.ends_with("the goal is reached") && witness.lines().count() < 12, "{witness}");
    let strategy = paragraph("A strategy");
    assert!(strategy.contains("holds `stop` on"), "{strategy}");
    assert!((0..12).filter(|v| strategy.contains(&format!(" t[{v}]="))).count() <= 6, "{strategy}");
}
