//! How a quiet controller behaves: prompt, steady, together, and otherwise at rest.

use ctlstar_controller::{Measure, synthesise};
use ctlstar_logic::{Signal, Valuation};
use ctlstar_machine::{Circuit, Memory};
use ctlstar_solver::{Options, Outcome, Prefer};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

fn outcome(text: &str) -> Outcome<Circuit> {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
    let options =
        Options { prefer: Prefer::Quiet, sequential: true, engine_steps: Some(200_000_000), ..Options::default() };
    let outcome = synthesise(analysis.specification(), &options, Measure::Gates, &|_| {}).unwrap();
    outcome.map(|own| own.unwrap().into_inner().into_plain_circuit())
}

struct Run(Circuit, Memory);

impl Run {
    fn of(text: &str) -> Self {
        let Outcome::Won(circuit) = outcome(text) else { panic!("no controller for {text}") };
        let start = circuit.start();
        Self(circuit, start)
    }

    /// The outputs that are on, given the inputs that are.
    fn step(&mut self, inputs: &str) -> String {
        let signals = &self.0.signals;
        let inputs: Valuation = inputs.split_whitespace().map(|name| signals.find(name).unwrap()).collect();
        let (values, next) = self.0.step(&self.1, &inputs);
        self.1 = next;
        let on: Vec<Signal> = signals.outputs().filter(|&output| values.get(output)).collect();
        Vec::from_iter(on.into_iter().map(|output| signals.name(output))).join(" ")
    }
}

#[test]
fn a_deadline_of_any_length_is_met_at_once() {
    for semantics in ["Mealy", "Mealy, Strict"] {
        for steps in [1, 3, 5, 7, 9, 300, 1_000_000] {
            let mut run = Run::of(&format!(
                "INFO {{ SEMANTICS: {semantics} }} INPUTS {{ stop; }} OUTPUTS {{ brake; }}
                 GUARANTEE {{ G (stop -> F[0:{steps}] brake); G (brake -> O stop); }}"
            ));
            assert_eq!(
                ["", "stop", "stop", "", ""].map(|inputs| run.step(inputs)),
                ["", "brake", "brake", "", ""],
                "{steps}"
            );
        }
    }
}

#[test]
fn a_short_window_of_any_shape_is_met_in_its_first_step() {
    for steps in [3, 6, 20] {
        for (duty, expected) in [
            (format!("G (stop -> F[1:{steps}] brake)"), ["", "", "brake", "", ""]),
            (format!("G (stop -> X F[0:{steps}] brake)"), ["", "", "brake", "", ""]),
            (format!("G (stop -> (!horn U[0:{steps}] brake))"), ["", "brake", "", "", ""]),
            ("G (stop -> (!horn U brake))".into(), ["", "brake", "", "", ""]),
            (format!("F[0:{steps}] brake"), ["brake", "", "", "", ""]),
        ] {
            let mut run = Run::of(&format!(
                "INFO {{ SEMANTICS: Mealy }} INPUTS {{ stop; }} OUTPUTS {{ brake; horn; }} GUARANTEE {{ {duty}; }}"
            ));
            assert_eq!(["", "stop", "", "", ""].map(|inputs| run.step(inputs)), expected, "{duty}");
        }
    }
}

#[test]
fn a_coil_stays_on_while_its_goal_waits_for_its_turn() {
    let mut run = Run::of(
        "INFO { SEMANTICS: Mealy } INPUTS { want[2]; is_open[2]; } OUTPUTS { coil[2]; draw[2]; }
         ASSUME { &&[0 <= v < 2] GF (coil[v] -> is_open[v]); }
         ASSERT { &&[0 <= v < 2] (draw[v] -> is_open[v] && coil[v]); count(draw) <= 1; }
         GUARANTEE { &&[0 <= v < 2] G (want[v] -> F (draw[v] || !want[v])); }",
    );
    let steps = [(); 2].map(|()| run.step("want_0 want_1 is_open_0 is_open_1"));
    assert!(steps.iter().all(|on| on.starts_with("coil_0 coil_1 draw")) && steps[0] != steps[1], "{steps:?}");
}

#[test]
fn an_empty_tank_is_filled_again_whatever_its_neighbours_sensor_shows() {
    let mut run = Run::of(
        "INFO { SEMANTICS: Mealy } INPUTS { level[2]: 0..15; } OUTPUTS { fill[2]; }
         INITIALLY { &&[0 <= t < 2] level[t] == 4; }
         REQUIRE { &&[0 <= t < 2] ite(fill[t], next(level[t]) == min(level[t] + 1, 15), next(level[t]) <= level[t] && next(level[t]) >= level[t] - 1); }
         ASSERT { &&[0 <= t < 2] (level[t] >= 4 && level[t] <= 8); }",
    );
    let bits = Vec::from_iter(run.0.signals.typed_variables().map(|own| own.bits.clone()));
    let name = |tank: usize, place: usize| run.0.signals.name(bits[tank][place]).to_owned();
    let (start, fault) = (format!("{} {}", name(0, 2), name(1, 2)), [0, 1, 2, 3].map(|place| name(0, place)).join(" "));
    run.step(&start);
    assert_eq!([(); 3].map(|()| run.step(&fault)), ["fill_1"; 3]);
}

#[test]
fn a_moore_machine_answers_what_it_has_seen_and_guesses_nothing() {
    for (duty, expected) in [
        ("G (want -> F[0:3] pump)", ["", "", "pump", "", ""]),
        ("G (want -> F[0:900] pump)", ["", "", "pump", "", ""]),
        ("GF (pump || !want)", ["", "", "pump", "pump", ""]),
    ] {
        let mut run = Run::of(&format!("INPUTS {{ want; }} OUTPUTS {{ pump; }} GUARANTEE {{ {duty}; }}"));
        assert_eq!(["", "want", "want", "", ""].map(|inputs| run.step(inputs)), expected, "{duty}");
    }
}

#[test]
fn a_limit_on_a_running_time_is_no_deadline() {
    let mut run = Run::of(
        "INFO { SEMANTICS: Mealy } INPUTS { want; } OUTPUTS { motor; }
         ASSERT { !H[0:100] motor; motor -> want; } GUARANTEE { G (want -> F (motor || !want)); }",
    );
    assert_eq!((0..101).filter(|_| run.step("want") == "motor").count(), 100);
}

#[test]
fn what_is_owed_once_is_done_once() {
    let mut run = Run::of("INFO { SEMANTICS: Mealy } INPUTS { a; } OUTPUTS { home; } GUARANTEE { F home; }");
    assert_eq!(["", "a", ""].map(|inputs| run.step(inputs)), ["home", "", ""]);
}

#[test]
fn both_coils_are_set_at_once_and_held_while_their_valves_travel() {
    for (semantics, proof) in [("Mealy", 3), ("Mealy, Strict", 3), ("Mealy, Strict", 500)] {
        let mut run = Run::of(&format!(
            "INFO {{ SEMANTICS: {semantics} }} INPUTS {{ want; is_open[2]; is_shut[2]; }} OUTPUTS {{ coil[2]; pump; }}
             REQUIRE {{ &&[0 <= v < 2] (!(is_open[v] && is_shut[v]) && (coil[v] && is_open[v] -> X is_open[v])); }}
             ASSUME {{ &&[0 <= v < 2] GF ite(coil[v], is_open[v], is_shut[v]); }}
             ASSERT {{ pump -> want && coil[0] && coil[1] && H[0:{proof}] (is_open[0] && is_open[1]); }}
             GUARANTEE {{ GF (pump || !want); }}"
        ));
        assert_eq!(run.step("is_shut_0 is_shut_1"), "");
        let open = "want is_open_0 is_open_1";
        let travel = ["want is_shut_0 is_shut_1", "want is_shut_0", "want", "want is_open_1", "want is_open_1"];
        for inputs in travel.into_iter().chain(vec![open; proof]) {
            assert_eq!(run.step(inputs), "coil_0 coil_1", "{semantics}: {inputs}");
        }
        assert_eq!([open, "is_open_0 is_open_1"].map(|inputs| run.step(inputs)), ["coil_0 coil_1 pump", ""]);
    }
}

#[test]
fn a_duty_on_sensors_alone_is_solved_with_the_outputs_that_move_them() {
    let mut run = Run::of(
        "INFO { SEMANTICS: Mealy } INPUTS { car; at_top; } OUTPUTS { lift; lamp; }
         ASSUME { GF (lift -> at_top); } ASSERT { lift -> H[0:1000000] lamp; } GUARANTEE { GF (at_top || !car); }",
    );
    assert_eq!(["", "car", "car", ""].map(|inputs| run.step(inputs)), ["", "lamp", "lamp", ""]);
}

const LIFT: &str =
    "INFO { SEMANTICS: Mealy PATHS: Assumed } INPUTS { floor: 0..7; button[8]; } OUTPUTS { up; down; open; }
    REGISTERS { call[0 <= f < 8] = false then (call[f] || button[f]) && !(open && floor == f); }
    INITIALLY { floor == 0; }
    REQUIRE { next(floor) == ite(up, min(floor + 1, 7), ite(down, max(floor - 1, 0), floor)); }
    ASSERT { ite(up, 1, 0) + ite(down, 1, 0) + ite(open, 1, 0) <= 1; }
    GUARANTEE { &&[0 <= f < 8] G (call[f] -> F (open && floor == f)); AG EFG (!up && !down && !open); }";

/// The floors at which the lift opens, where `pressed` gives the buttons of each step.
fn stops(pressed: impl Fn(usize) -> Vec<usize>, steps: usize) -> Vec<usize> {
    let (mut run, mut floor, mut stops) = (Run::of(LIFT), 0_usize, Vec::new());
    let bits = run.0.signals.typed_variables().next().unwrap().bits.clone();
    for step in 0..steps {
        let on = bits.iter().enumerate().filter(|(place, _)| floor >> place & 1 == 1);
        let on = on.map(|(_, &bit)| run.0.signals.name(bit).to_owned());
        let inputs = Vec::from_iter(on.chain(pressed(step).into_iter().map(|own| format!("button_{own}"))));
        match run.step(&inputs.join(" ")).as_str() {
            "up" => floor += 1,
            "down" => floor -= 1,
            "open" => stops.push(floor),
            rest => assert_eq!(rest, ""),
        }
    }
    stops
}

#[test]
fn a_lift_takes_a_call_on_its_way_and_then_rests() {
    let pressed = |step| match step {
        0 => vec![7],
        2 => vec![5, 3],
        _ => Vec::new(),
    };
    assert_eq!(stops(pressed, 30), [3, 5, 7]);
}

#[test]
fn a_button_that_is_held_keeps_no_other_floor_waiting() {
    assert!(stops(|step| if step == 3 { vec![0, 7] } else { vec![0] }, 25).contains(&7));
}

#[test]
fn a_deadline_that_races_two_long_timers_is_decided_to_the_step() {
    for (first, second) in [(40, 33), (700, 2900)] {
        let is_realizable = |deadline: u32| {
            let text = format!(
                "INFO {{ SEMANTICS: Mealy }} INPUTS {{ want; }} OUTPUTS {{ heat; mix; pour; }}
                 REGISTERS {{
                   heat_t: 0..{first} = 0 then ite(heat, min(heat_t + 1, {first}), 0);
                   cool_t: 0..{second} = {second} then ite(mix, max(cool_t - 1, 0), {second});
                   waited: 0..{deadline} = 0 then ite(want && !pour, min(waited + 1, {deadline}), 0);
                 }}
                 ASSERT {{ heat -> want; mix -> heat && heat_t == {first}; pour -> mix && cool_t == 0; waited < {deadline}; }}"
            );
            outcome(&text).is_realizable()
        };
        assert_eq!([first + second, first + second + 1].map(is_realizable), [Some(false), Some(true)]);
    }
}
