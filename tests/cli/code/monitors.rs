//! `ctlstar monitor`: its code against the evaluator, and a design proved against it.

use ctlstar_logic::Role;
use ctlstar_program::{Naming, Program};
use ctlstar_runs::{Evaluator, Monitor, Property};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

use super::drivers;
use super::trial::{Stray, Trial};
use crate::support::{Folder, run};

/// Each way of watching: a present formula, a counter, `U`, a lag, an automaton, and foresight. They seldom break.
const STATION: &str = "\
INFO { SEMANTICS: Mealy }
INPUTS { r[3]; level: -3..4; }
OUTPUTS { g[3]; mode: {OFF, SLOW, FAST}; }
REGISTERS { busy_t: 0..5 = 0 then ite(g[0], min(busy_t + 1, 5), 0); }
REQUIRE { gently: level == 4 && r[0] && r[1] -> next(level) == level + 1 || next(mode) == OFF; }
ASSERT {
  tires: busy_t < 5;
  for_cause: &&[0 <= i < 3] (g[i] && mode == FAST -> O[0:4] r[i]);
}
GUARANTEE {
  in_time: &&[0 <= i < 3] G (r[i] -> F[1:6] g[i]);
  waits: G (r[0] && r[1] && r[2] && mode == SLOW -> (level > -3 U g[2]));
  either: G (level == 0 && mode == SLOW -> G[0:2] g[1] || X (r[1] W g[0]));
  served: G (r[0] -> F g[0]);
}
";
const ERRAND: &str = "\
INFO { SEMANTICS: Finite, Mealy }
INPUTS { r; x: 0..3; }
OUTPUTS { g; }
GUARANTEE { delivers: G (r -> F g); goes_on: G (x == 1 && r -> X[!] next(x) > 0); }
";

/// A program of the monitor, whose circuit gives the flags that the evaluator does.
fn trial(text: &str) -> Trial {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
    let specification = analysis.specification();
    let name = |item: usize| specification.items[item].name.clone().unwrap();
    let property = |item| Property { name: name(item), cited: name(item), items: item..item + 1 };
    let properties = (0..specification.items.len()).map(property).collect();
    let monitor = Monitor::of_properties(specification, properties, analysis.vocabulary("a.ctls"), &[]);
    let draft = monitor.with_flags();
    let program = Program::new(&draft).unwrap();
    let circuit = program.lowered(draft.signals()).unwrap().circuit;
    let trial = Trial::new(program, circuit, Naming { name: "watch".into(), ..Naming::default() });

    let (mut evaluator, mut was_broken) = (Evaluator::new(&monitor), vec![false; monitor.checks.len()]);
    let mut seen = vec![[false; 2]; trial.outputs.len()];
    for (step, answer) in trial.steps.iter().zip(trial.expected(Stray::Clamped).lines()) {
        let Some(row) = step else {
            evaluator.reset();
            was_broken.fill(false);
            continue;
        };
        evaluator.step(row);
        was_broken.iter_mut().enumerate().for_each(|(check, was)| *was |= evaluator.breaks(check));
        let any =
            |side: bool| monitor.checks.iter().zip(&was_broken).any(|(own, &was)| was && own.is_assumption == side);
        for ((flag, value), seen) in trial.outputs.iter().zip(answer.split(' ')).zip(&mut seen) {
            let item = |own: &str| (0..specification.items.len()).find(|&item| name(item) == own).unwrap();
            let expected = match (flag.name.as_str(), flag.name.strip_suffix("_unmet")) {
                ("assumptions_broken", _) => any(true),
                ("guarantees_broken", _) => any(false),
                (_, Some(own)) => evaluator.is_owed(item(own)),
                (own, None) => was_broken[item(own)],
            };
            assert_eq!(value == "1", expected, "{flag}");
            seen[usize::from(expected)] = true;
        }
    }
    let is_tried =
        |(flag, seen): (&ctlstar_logic::Variable, &[bool; 2])| flag.name.ends_with("s_broken") || *seen == [true; 2];
    assert!(trial.outputs.iter().zip(&seen).all(is_tried), "{seen:?}");
    assert!(trial.inputs.iter().all(|input| input.role == Role::Input && !input.name.contains("Alive")));
    trial
}

#[test]
fn in_each_language_the_flags_are_the_evaluators() {
    for trial in [STATION, ERRAND].map(trial) {
        let drivers = [drivers::c, drivers::python, drivers::rust, drivers::verilog, drivers::structured_text];
        drivers.iter().for_each(|driver| driver(&trial));
    }
}

#[test]
fn it_reads_as_the_specification_does() {
    let text =
        "PARAMETERS { axes = 4; n = 300; } INFO { SEMANTICS: Mealy } INPUTS { estop[axes]; } OUTPUTS { brake[axes]; }
GUARANTEE {
  in_time: &&[0 <= a < axes] G (estop[a] -> F[0:n] brake[a]);
  for_cause: &&[0 <= a < axes] G (brake[a] -> O estop[a]);
  releases: GF (estop[0] || !brake[0]);
}";
    let folder = Folder::with("brake.ctls", text);
    let few = folder.ctlstar(&["monitor", "brake.ctls"]).exits(0).remarks("only an endless run can break `releases`");
    insta::assert_snapshot!(few.stdout);
    let many = folder.ctlstar(&["monitor", "brake.ctls", "-p", "axes=40"]).exits(0);
    assert_eq!(many.stdout.lines().count(), few.stdout.lines().count() + 1);
}

#[test]
fn a_property_that_cannot_be_watched_is_refused() {
    let folder = Folder::with(
        "a.ctls",
        "INPUTS { a; c; } OUTPUTS { b; } GUARANTEE { vast: G (a <-> X[40] b) || G (c <-> X[40] b); }",
    );
    folder.ctlstar(&["monitor", "a.ctls", "-o", "m.py"]).exits(2).remarks("too large for a monitor").remarks("`vast`");
    folder.ctlstar(&["monitor", "a.ctls", "-o", "m.hoa"]).exits(2);
    assert_eq!(folder.file_names(), ["a.ctls"]);
    folder.write("run.csv", "a,b,c\n0,0,0\n");
    folder.ctlstar(&["verify", "a.ctls", "run.csv"]).exits(3).prints("UNKNOWN").prints("`vast`");
}

const BUS: &str = "\
INFO { SEMANTICS: Mealy }
INPUTS { r[2]; load: 0..5; }
OUTPUTS { g[2]; owner: {NOBODY, FIRST, SECOND}; fee: 1..6; }
REQUIRE { insists: &&[0 <= i < 2] (r[i] && !g[i] -> X r[i]); }
ASSERT {
  exclusive: !(g[0] && g[1]);
  asked: &&[0 <= i < 2] (g[i] -> r[i]);
  names: (owner == FIRST <-> g[0]) && (owner == SECOND <-> g[1]);
  charges: fee > load;
}
GUARANTEE { in_time: &&[0 <= i < 2] G (r[i] -> F[0:3] g[i]); }
";

/// Each client has one of four slots. It relies on `insists`, and on the type of `load`.
const ARBITER: &str = "\
module proof (input clk, input rst, input [1:0] r, input [2:0] load);
  reg [2:0] slot = 0;
  always @(posedge clk) slot <= rst || slot >= 3 ? 0 : slot + 1;
  wire [1:0] g = r & {slot == 2, slot == 0};
  wire [1:0] owner = g[0] ? 1 : g[1] ? 2 : 0;
  wire [2:0] fee = load + 1;
  monitor watch (.clk(clk), .rst(rst), .r(r), .load(load), .g(g), .owner(owner), .fee(fee));
endmodule
";

#[test]
fn yosys_proves_a_design_against_its_monitor_and_refutes_a_broken_one() {
    let proof = |specification: &str, design: &str| {
        let folder = Folder::with("bus.ctls", specification);
        folder.write("proof.v", design);
        folder.ctlstar(&["monitor", "bus.ctls", "-o", "watch.v"]).exits(0);
        let script = "read_verilog -formal watch.v proof.v; prep -flatten -top proof; memory; \
            sat -tempinduct -prove-asserts -set-assumes -maxsteps 20";
        run(&mut folder.command("yosys", &["-p", script]), b"").exits(0)
    };
    proof(BUS, ARBITER).prints("Induction step proven: SUCCESS!");
    for (specification, design) in [
        (BUS.to_owned(), ARBITER.replace("slot >= 3", "slot >= 4")),
        (BUS.to_owned(), ARBITER.replace("? 2 : 0", "? 2 : 3")),
        (BUS.to_owned(), ARBITER.replace("load + 1", "load + 2")),
        (BUS.replace("-> X r[i]", "-> true"), ARBITER.to_owned()),
    ] {
        proof(&specification, &design).prints("model found for base case: FAIL!");
    }
}
