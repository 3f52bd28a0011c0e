//! The rules of random controllers, held against those controllers by running both; and what some rules read like.

use ctlstar_controller::{Measure, build};
use ctlstar_logic::{Formula, Problem, Role, Valuation};
use ctlstar_machine::{Checked, Circuit, Controller, Format, Implementation, random};
use ctlstar_program::{Decision, Phrases};
use ctlstar_rules::{Rules, Source, rules};
use ctlstar_solver::{Options, Outcome, Prefer};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};
use fastrand::Rng;

fn source(text: &str) -> Source {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::default());
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
    Source { specification: analysis.specification().clone(), vocabulary: analysis.vocabulary("plant.ctls") }
}

fn controller(source: &Source) -> Option<Checked<Controller>> {
    let options = Options { prefer: Prefer::Quiet, polish: true, sequential: true, ..Options::default() };
    match build(&source.specification.problem(), &options, Measure::Gates, &|_| {}).unwrap() {
        Outcome::Won(controller) => Some(controller),
        Outcome::Lost(_) => None,
        Outcome::GaveUp(reason) => panic!("{reason}"),
    }
}

/// `coil[0] = …` for each output, in the order of the rules.
fn lines(rules: &Rules) -> Vec<String> {
    let phrases = Phrases::new(&rules.draft);
    rules.draft.rules().iter().map(|rule| format!("{} = {}", rule.target, phrases.of(&rule.value))).collect()
}

fn has_gates(rules: &Rules) -> bool {
    let (outputs, memories) = (rules.draft.rules().iter(), rules.draft.memories().iter());
    outputs.map(|own| &own.value).chain(memories.map(|own| &own.next)).any(|own| matches!(own, Decision::Gates(_)))
}

/// The inputs change now and then, so that timers get to run out. They keep no assumption.
fn assert_alike(rng: &mut Rng, controller: &Circuit, rules: &Rules, context: &str) {
    let program = rules.lowered_circuit(&controller.signals).unwrap();
    let (mut states, mut inputs) = ([controller.start(), program.start()], Valuation::default());
    let variables = controller.signals.variables();
    for step in 0..400 {
        for input in variables.iter().filter(|variable| variable.role == Role::Input) {
            if rng.u8(..if step < 200 { 3 } else { 30 }) == 0 {
                input.encode(&input.kind.value(rng.u64(..input.kind.count() as u64)).unwrap(), &mut inputs);
            }
        }
        let [(expected, next), (got, other)] =
            [controller.step(&states[0], &inputs), program.step(&states[1], &inputs)];
        assert_eq!(got, expected, "step {step} of {context}\n{:#?}", lines(rules));
        states = [next, other];
    }
}

/// A controller that is right for any specification over these signals, since nothing is asked of it.
fn unconstrained(circuit: Circuit) -> Checked<Controller> {
    let problem = Problem { signals: circuit.signals.clone(), kind: circuit.kind, formula: Formula::constant(true) };
    Checked::new(circuit.into(), &problem).unwrap()
}

#[test]
fn any_circuit_gets_rules_that_behave_the_same_whatever_the_file_says() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..60 {
        let source = source(&format!(
            "INFO {{ SEMANTICS: {} }} INPUTS {{ a[2]; x: 0..2; }} OUTPUTS {{ g[2]; m: {{P, Q, R, S}}; }}
             DEFINITIONS {{ both = a[0] && a[1]; }} REGISTERS {{ t: 0..5 = 1 then ite(g[0], min(t + 1, 5), 0); }}
             ASSERT {{ g[0] <-> both || Y g[1]; g[1] -> x < 2; t == 5 -> m == Q; }}",
            ["Mealy", "Moore"][round % 2]
        ));
        let problem = source.specification.problem();
        let circuit = random::circuit(rng, &problem.signals, problem.kind, round % 5);
        let found = rules(&unconstrained(circuit.clone()), &source, None).unwrap_or_else(|| panic!("round {round}"));
        assert_alike(rng, &circuit, &found, &format!("round {round}"));
        assert!(!has_gates(&found), "round {round}");
    }
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// A property of device `d`, with a condition in the place of each `#`, and an output's literal in that of each `$`.
fn property(rng: &mut Rng) -> String {
    let patterns = [
        "ASSERT { @ (g[d] <-> # && #); }",
        "ASSERT { @ ($ -> #); }",
        "ASSERT { @ (# && # -> $); }",
        "ASSERT { @ (# -> X $); }",
        "ASSERT { @ (# -> n[d] == prev(x, 2)); }",
        "GUARANTEE { @ G (# -> F $); }",
        "GUARANTEE { @ G (# -> F[0:6] $); }",
        "GUARANTEE { @ G (# -> ($ W #)); }",
        "GUARANTEE { @ GF ($ || #); }",
        "REQUIRE { @ ($ && a[d] -> X a[d]); }",
    ];
    let conditions = ["a[d]", "stop", "t[d] == 9", "x > 1", "Y g[d]", "O[0:5] a[d]", "(a[d] S stop)", "x == prev(x)"];
    let pattern = pick(rng, &patterns);
    let fill = |character| match character {
        '@' => "&&[0 <= d < 2]".to_owned(),
        '#' => format!("{}({})", pick(rng, &["", "!"]), pick(rng, &conditions)),
        '$' => format!("{}({})", pick(rng, &["", "", "!"]), pick(rng, &["g[d]", "h[d]", "n[d] == 2"])),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

#[test]
fn the_controllers_of_random_plants_get_rules_that_the_model_checker_accepts() {
    let (rng, mut built, mut with_gates) = (&mut Rng::with_seed(2), 0, 0);
    for _ in 0..60 {
        let text = format!(
            "INFO {{ SEMANTICS: {} }} INPUTS {{ stop; a[2]; x: 0..2; }} OUTPUTS {{ g[2]; h[2]; n[2]: 0..2; }}
             REGISTERS {{ t[0 <= d < 2]: 0..9 = 0 then ite(h[d], min(t[d] + 1, 9), 0); }} {}",
            pick(rng, &["Mealy", "Mealy", "Mealy, Strict", "Moore"]),
            [(); 3].map(|()| property(rng)).join("\n"),
        );
        let source = source(&text);
        let Some(controller) = controller(&source) else { continue };
        let found = rules(&controller, &source, None).unwrap_or_else(|| panic!("no rules for {text}"));
        assert_alike(rng, &controller.circuit(), &found, &text);
        let problem = source.specification.problem();
        Controller::from(found.lowered_circuit(&problem.signals).unwrap()).check(&problem).expect(&text);
        assert_eq!(lines(&rules(&controller, &source, None).unwrap()), lines(&found), "{text}");
        (built, with_gates) = (built + 1, with_gates + u32::from(has_gates(&found)));
    }
    assert!(built >= 20 && with_gates <= built / 10, "{with_gates} of {built} have gates");
}

fn rules_of(text: &str) -> Checked<Rules> {
    let source = source(text);
    let found = rules(&controller(&source).unwrap(), &source, None).unwrap();
    assert!(!has_gates(&found), "{:#?}", lines(&found));
    found
}

#[test]
fn equations_and_cases_stand_as_written_and_each_interlock_is_spelled_out() {
    let expected = [
        "phase = if previous_phase == IDLE then ite(start && !abort, FILL, IDLE) \
         else if previous_phase == FILL then ite(abort, DRAIN, ite(full, HEAT, FILL)) \
         else if previous_phase == HEAT then ite(abort || cooked, DRAIN, HEAT) else ite(empty, IDLE, DRAIN)",
        "inlet = phase == FILL",
        "outlet = phase == DRAIN",
    ];
    let lines = lines(&rules_of(include_str!("plants/reactor.ctls")));
    assert_eq!(lines[..3], expected);
    assert_eq!(lines[4], "heater = phase == HEAT && full && stirrer && !too_hot && temperature < boiling");
}

#[test]
fn equal_parts_get_equal_rules_and_say_what_they_are_for() {
    let found = rules_of(include_str!("plants/gates.ctls"));
    for lane in 0..3 {
        let rule = "lane[#].green = lane[#].raise && lane[#].is_up && lane[#].paid && !is_full";
        assert!(lines(&found).contains(&rule.replace('#', &lane.to_string())), "{:#?}", lines(&found));
    }
    let last = found.draft.rules().last().unwrap();
    assert_eq!(last.comment, "for admits (plant.ctls:23); within invites (plant.ctls:21)");
    let length = |lanes: &str| {
        let found = rules_of(&include_str!("plants/gates.ctls").replace("lanes = 3", lanes));
        found.program.print(Format::Python, &Default::default()).lines().count()
    };
    assert_eq!(length("lanes = 20"), length("lanes = 10"));
}

#[test]
fn choices_that_take_several_steps_have_short_rules_over_named_memory() {
    for text in [include_str!("plants/crane.ctls"), include_str!("../../../examples/lift/lift.ctls")] {
        let code = rules_of(text).program.print(Format::Python, &Default::default());
        assert!(code.lines().count() < 180 && !code.contains("strategy"), "{code}");
    }
}

#[test]
fn a_threshold_that_the_file_lacks_is_found() {
    let source = source("INFO { SEMANTICS: Mealy } INPUTS { x: 0..1023; } OUTPUTS { g; } ASSERT { g -> true; }");
    let hidden =
        self::source("INFO { SEMANTICS: Mealy } INPUTS { x: 0..1023; } OUTPUTS { g; } ASSERT { g <-> x > 700; }");
    let found = rules(&controller(&hidden).unwrap(), &source, None).unwrap();
    assert_eq!(lines(&found), ["g = x > 700"]);
}
