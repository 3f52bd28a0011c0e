//! The inputs that a plant chooses, held against trying every value on the evaluator.

use ctlstar_logic::{Role, Specification, Valuation, Value, Variable};
use ctlstar_runs::{Evaluator, Monitor, Property, ports, row_of};
use ctlstar_simulation::{Plant, PlantState};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};
use fastrand::Rng;

/// A plant, and the steps that it has taken.
struct Run {
    specification: Specification,
    plant: Plant,
    state: PlantState,
    /// The last inputs.
    inputs: Valuation,
}

impl Run {
    fn new(text: &str) -> Self {
        let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Overrides::new());
        assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics());
        let specification = analysis.specification().clone();
        let plant = Plant::new(&specification);
        Self { state: plant.start(), inputs: plant.lowest_inputs(), plant, specification }
    }

    fn variable(&self, name: &str) -> Variable {
        self.specification.signals.variables().into_iter().find(|own| own.to_string() == name).unwrap()
    }

    /// Takes a step with some inputs and outputs, as in `x=3 g=1`. Gives all inputs, and what would have kept an assumption.
    fn step(&mut self, given: &str) -> String {
        let (mut wanted, mut set) = (self.inputs.clone(), Vec::new());
        for (name, text) in given.split_whitespace().filter_map(|pair| pair.split_once('=')) {
            let variable = self.variable(name);
            assert!(variable.encode(&variable.kind.parse(text).unwrap(), &mut wanted));
            set.push(variable);
        }
        self.inputs = self.plant.inputs(&self.state, &set, &wanted);
        let outputs: Valuation = self.specification.signals.outputs().filter(|&bit| wanted.get(bit)).collect();
        let breaches = self.plant.advance(&mut self.state, &self.inputs.union(&outputs));
        let inputs =
            self.specification.signals.decode(&self.inputs).into_iter().filter(|own| own.0.role == Role::Input);
        let values = inputs.map(|(variable, value)| format!("{variable}={}", value.unwrap()));
        let remedies = breaches.iter().map(|own| format!("[{}: {}]", own.item, own.remedy().unwrap_or_default()));
        values.chain(remedies).collect::<Vec<_>>().join(" ")
    }
}

#[test]
fn an_input_follows_the_physics_however_wide_it_is() {
    let mut run = Run::new(
        "INPUTS { x: -5..2000000000; gain: 1..60000; } OUTPUTS { g; }
         INITIALLY { x == 7; } REQUIRE { next(x) == min(x * gain + ite(g, 1, 0), 2000000000); }",
    );
    assert_eq!(run.step("g=1"), "x=7 gain=1");
    assert_eq!(run.step("gain=50000"), "x=8 gain=50000");
    assert_eq!(run.step(""), "x=400000 gain=50000");
    assert_eq!(run.step(""), "x=2000000000 gain=50000");
}

#[test]
fn a_value_that_breaks_an_assumption_is_taken_and_the_run_goes_on() {
    let mut run = Run::new(
        "INPUTS { x: 0..20; gear: {LOW, MID, HIGH}; } OUTPUTS { g; }
         REQUIRE { abs(next(x) - x) <= 2; g -> next(x) > x; gear == HIGH -> x != 10 && x != 11; }",
    );
    assert_eq!(run.step("x=5"), "x=5 gear=LOW");
    assert_eq!(run.step("x=9 g=1"), "x=9 gear=LOW [0: `x` in 3..7 would have kept it]");
    assert_eq!(run.step(""), "x=10 gear=LOW");
    assert_eq!(
        run.step("x=10 gear=HIGH"),
        "x=10 gear=HIGH [2: `x` in {0..9, 12..20} or `gear` in {LOW, MID} would have kept it]"
    );
    assert_eq!(run.step("gear=HIGH"), "x=9 gear=HIGH");
}

#[test]
fn several_inputs_may_be_needed_to_keep_an_assumption_and_none_may_do() {
    let mut run = Run::new("INPUTS { a; b; } OUTPUTS { g; h; } REQUIRE { g -> a && b; !h || a && !a; }");
    assert_eq!(run.step("g=1 a=0 b=0"), "a=false b=false [0: `a = true` with `b = true` would have kept it]");
    assert_eq!(run.step("h=1"), "a=false b=false [1: ]");
}

#[test]
fn a_deadline_is_met_in_its_last_step_and_a_fair_promise_is_left_to_the_user() {
    let mut run = Run::new("INPUTS { a; b; } OUTPUTS { g; } ASSUME { G (g -> F[0:300] a); GF b; }");
    assert_eq!(run.step("g=1"), "a=false b=false");
    (1..300).for_each(|_| assert_eq!(run.step(""), "a=false b=false"));
    assert_eq!(run.step(""), "a=true b=false");
}

#[test]
fn a_step_that_would_leave_two_assumptions_no_way_on_is_avoided() {
    let mut run = Run::new("INPUTS { a; b; } OUTPUTS { g; } REQUIRE { !a -> X b; g -> X !b; }");
    assert_eq!(run.step("g=1"), "a=true b=false");
}

#[test]
fn an_input_stays_in_a_type_with_gaps() {
    let mut run = Run::new("INPUTS { x: {10, 30, 70}; } OUTPUTS { g; } REQUIRE { g -> x > 12; }");
    assert_eq!(run.step(""), "x=10");
    assert_eq!(run.step("g=1"), "x=30");
}

#[test]
fn the_reply_of_a_mealy_machine_is_taken_into_account() {
    let run = Run::new(
        "INFO { SEMANTICS: Mealy } INPUTS { x: 0..9; } OUTPUTS { g; } REQUIRE { ite(g, x < 2, x > 4) || x == 8; }",
    );
    let (x, g) = (run.variable("x"), run.variable("g"));
    // Whichever side the input goes to, the controller answers so that only 8 will do.
    let reply =
        |inputs: &Valuation| g.bits.iter().copied().filter(|_| x.decode(inputs) > Some(Value::Integer(3))).collect();
    let Run { plant, state, inputs, .. } = &run;
    assert_eq!(x.decode(&plant.inputs_against(state, &[], inputs, &reply)), Some(Value::Integer(8)));
}

/// An assumption that reads `x`, so that all of them are of one part.
fn random_assumption(random: &mut Rng) -> String {
    let mut condition = || {
        let (bound, forms) =
            (random.i64(-2..=5), ["x > N", "x < N", "x != N", "g && x > N", "(!g || x == N)", "Y (x < N)"]);
        forms[random.usize(..forms.len())].replace('N', &bound.to_string())
    };
    let (p, q) = (condition(), condition());
    let forms = [
        format!("G ({p} -> X ({q}))"),
        format!("G ({p} -> F[0:3] ({q}))"),
        format!("G ({p} -> X (({q}) W g))"),
        format!("G ({p} -> abs(next(x) - x) <= 1)"),
        format!("G ({p} -> next(x) > x)"),
        format!("G ({p} || {q})"),
        p.clone(),
    ];
    forms[random.usize(..forms.len())].clone()
}

#[test]
fn the_choice_is_the_nearest_value_that_the_evaluator_allows() {
    let (mut random, mut moves) = (Rng::with_seed(23), 0);
    for _ in 0..150 {
        let assumptions: Vec<String> = (0..random.usize(1..=3)).map(|_| random_assumption(&mut random)).collect();
        let text = format!("INPUTS {{ x: -3..6; }} OUTPUTS {{ g; }} ASSUME {{ {}; }}", assumptions.join("; "));
        let mut run = Run::new(&text);
        let whole = Property { name: "all".into(), cited: String::new(), items: 0..assumptions.len() };
        let mut evaluator =
            Evaluator::new(&Monitor::of_properties(&run.specification, vec![whole], Default::default(), &[]));
        let (x, g, ports) = (run.variable("x"), run.variable("g"), ports(&run.specification.signals));
        for _ in 0..20 {
            let (wanted, is_on) = (random.i64(-3..=6), random.bool());
            let is_allowed = |value: &i64| {
                evaluator.evaluate(&[*value, i64::from(is_on)]);
                !evaluator.breaks_any()
            };
            let Some(nearest) = (-3..=6).filter(is_allowed).min_by_key(|value| value.abs_diff(wanted)) else { break };
            let mut step = Valuation::default();
            x.encode(&Value::Integer(wanted), &mut step);
            step.set(g.bits[0], is_on);
            step = run.plant.inputs(&run.state, &[], &step);
            assert_eq!(x.decode(&step), Some(Value::Integer(nearest)), "{text}");
            step.set(g.bits[0], is_on);
            assert_eq!(run.plant.advance(&mut run.state, &step), [], "{text}");
            evaluator.step(&row_of(&ports, &step));
            moves += usize::from(nearest != wanted);
        }
    }
    assert!(moves > 200, "{moves}");
}
