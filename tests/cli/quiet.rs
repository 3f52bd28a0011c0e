//! What a quiet controller does, step by step, in values.

use std::time::Duration;

use ctlstar_budget::Budget;
use ctlstar_controller::{Measure, build};
use ctlstar_logic::{Role, Valuation};
use ctlstar_machine::{Circuit, Memory};
use ctlstar_solver::{EngineChoice, Options, Outcome, Prefer};
use ctlstar_spec::Analysis;
use ctlstar_syntax::{Language, SyntaxTree};

const LIFT: &str = "
    INFO { SEMANTICS: Mealy  PATHS: Assumed }
    DEFINITIONS { served(f) = floor == f && open; }
    INPUTS { floor: 0..2; button[3]; }
    OUTPUTS { motor: {HALT, RISE, SINK}; open; }
    REGISTERS { wanted[0 <= f < 3] = false then (wanted[f] || button[f]) && !served(f); }
    INITIALLY { floor == 0; }
    REQUIRE { next(floor) == ite(motor == RISE, min(floor + 1, 2), ite(motor == SINK, max(floor - 1, 0), floor)); }
    PRESET { !open; }
    ASSERT { open -> motor == HALT; }
    GUARANTEE { &&[0 <= f < 3] G (wanted[f] -> F served(f)); }";

const LIGHTS: &str = "
    INPUTS { a; b; }
    OUTPUTS { north; east; stop; }
    REQUIRE { !(a && b); }
    ASSERT { !(north && east); stop <-> !(north || east); a -> X north; b -> X east; }";

struct Run(Circuit, Memory);

impl Run {
    fn new(text: &str) -> Self {
        let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Default::default());
        assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
        let (engine, prefer) = (EngineChoice::Symbolic, Prefer::Quiet);
        let options = Options { engine, prefer, machine: true, polish: true, ..Options::default() };
        let limit = Budget::unlimited().with_timeout(Duration::from_secs(120));
        let outcome = limit
            .run(|| build(&analysis.specification().problem(), &options, Measure::Gates, &|_| {}))
            .unwrap()
            .unwrap();
        let Outcome::Won(controller) = outcome else { panic!("{outcome:?}") };
        let circuit = controller.circuit().into_owned();
        let start = circuit.start();
        Self(circuit, start)
    }

    /// Inputs and outputs as `floor=2 open`; what is left out is off.
    fn step(&mut self, given: &str) -> String {
        let (variables, mut inputs) = (self.0.signals.variables(), Valuation::default());
        for word in given.split_whitespace() {
            let (name, value) = word.split_once('=').unwrap_or((word, "true"));
            let variable = variables.iter().find(|variable| variable.to_string() == name).unwrap();
            assert!(variable.encode(&variable.kind.parse(value).unwrap(), &mut inputs));
        }
        let (step, next) = self.0.step(&self.1, &inputs);
        self.1 = next;
        let shown = variables.iter().filter(|variable| variable.role == Role::Output).filter_map(|variable| {
            match variable.decode(&step).unwrap().to_string().as_str() {
                "false" => None,
                "true" => Some(variable.to_string()),
                value => Some(format!("{variable}={value}")),
            }
        });
        shown.collect::<Vec<_>>().join(" ")
    }

    /// Lets the lift move as it asks to for a while, and gives the floors at which it opened, and where it ends.
    fn ride(&mut self, mut floor: i32, call: usize) -> (Vec<i32>, i32) {
        let (mut opened, mut outputs) = (Vec::new(), self.step(&format!("floor={floor} button[{call}]")));
        for _ in 0..12 {
            floor = (floor + i32::from(outputs.contains("RISE")) - i32::from(outputs.contains("SINK"))).clamp(0, 2);
            outputs = self.step(&format!("floor={floor}"));
            opened.extend(outputs.contains("open").then_some(floor));
        }
        assert_eq!(outputs, "motor=HALT");
        (opened, floor)
    }
}

#[test]
fn a_lift_stands_still_until_it_is_called_and_opens_once() {
    let mut lift = Run::new(LIFT);
    for _ in 0..10 {
        assert_eq!(lift.step("floor=0"), "motor=HALT");
    }
    assert_eq!(lift.ride(0, 2), (vec![2], 2));
    assert_eq!(lift.ride(2, 1), (vec![1], 1));
}

#[test]
fn a_lift_goes_back_to_work_after_a_wrong_reading() {
    for text in [
        LIFT.to_owned(),
        LIFT.replace("Mealy", "Mealy, Strict"),
        LIFT.replace("GUARANTEE {", "GUARANTEE { AG EFG (floor == 0 && !open);"),
    ] {
        let mut lift = Run::new(&text);
        for reading in ["floor=1", "floor=0", "floor=2", "floor=0"] {
            assert_eq!(lift.step(reading), "motor=HALT");
        }
        assert_eq!(lift.ride(0, 2), (vec![2], 2));
    }
}

#[test]
fn lights_keep_their_invariants_on_outputs_through_a_fault() {
    let mut lights = Run::new(LIGHTS);
    assert_eq!([lights.step("a"), lights.step(""), lights.step("a b")], ["stop", "north", "stop"]);
    assert!(["stop", "north", "east"].contains(&lights.step("b").as_str()));
    assert_eq!([lights.step(""), lights.step("")], ["east", "stop"]);
}

#[test]
fn an_output_that_could_stay_on_for_ever_is_raised_only_when_needed() {
    let mut server = Run::new("INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r -> F g); }");
    assert_eq!(["", "", "r", "", ""].map(|inputs| server.step(inputs)), ["", "", "", "g", ""]);
}
