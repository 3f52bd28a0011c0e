//! Drafts of files in which `ASSERT` defines each output.

use ctlstar_logic::{Kind, Lowering, Role, Specification, Valuation};
use ctlstar_program::{Draft, Interpreter, Phrases, read};
use ctlstar_spec::Analysis;
use ctlstar_syntax::{Language, SyntaxTree};

fn drafted(text: &str) -> (Specification, Draft) {
    let analysis = Analysis::new(&SyntaxTree::parse(text, Language::Ctls), &Default::default());
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
    let (specification, vocabulary) = (analysis.specification(), analysis.vocabulary("a.ctls"));
    let mut draft = Draft::new(&specification.signals, specification.kind, vocabulary.clone());
    for (item, cited) in specification.items.iter().zip(&vocabulary.properties) {
        for part in item.formula.conjuncts() {
            let Some(Kind::Iff([output, value])) = part.operator() else { panic!("{part:?} defines nothing") };
            let output = draft.variable_of(output.as_atom().unwrap()).unwrap().clone();
            draft.assign(&output, value.clone(), cited.to_string());
        }
    }
    (specification.clone(), serde_json::from_str(&serde_json::to_string(&draft).unwrap()).unwrap())
}

const VALVES: &str = "IMPORT patterns; INFO { SEMANTICS: Mealy }
    PARAMETERS { travel = 20; hz = 2; }
    DEFINITIONS { command(v) = ite(manual, hand[v], auto); permitted = !estop && !reset; }
    INPUTS { estop; reset; manual; auto; hand[2]; }
    OUTPUTS { fault[2]; coil[2]; late; }
    REGISTERS { t[0 <= v < 2]: 0..travel = 0 then ite(coil[v], min(t[v] + 1, travel), 0); }
    ASSERT {
      latches: &&[0 <= v < 2] (fault[v] <-> t[v] == travel || Y fault[v] && !reset);
      drives: &&[0 <= v < 2] (coil[v] <-> command(v) && permitted && !fault[v]);
      late <-> held_for(auto, 3 * hz);
    }";

#[test]
fn rules_read_as_they_were_written() {
    let (_, draft) = drafted(VALVES);
    let phrases = Phrases::new(&draft);
    let rules =
        draft.rules().iter().map(|rule| format!("{} = {} // {}", rule.target, phrases.of(&rule.value), rule.comment));
    let updates = draft.memories().iter().map(|own| format!("{} then {}", own.variable, phrases.of(&own.next)));
    let lines: Vec<_> = rules.chain(updates).collect();
    for wanted in [
        "fault[1] = t[1] == travel || was_fault[1] && !reset // latches (a.ctls:8)",
        "coil[0] = command(0) && permitted && !fault[0] // drives (a.ctls:9)",
        "late = auto_held // a.ctls:10",
        "t[1] then ite(coil[1], min(t[1] + 1, travel), 0)",
        "was_fault[0] then fault[0]",
        "auto_on_for then ite(auto, min(auto_on_for + 1, 3 * hz), 0)",
    ] {
        assert!(lines.iter().any(|line| line == wanted), "{wanted} is not in {lines:#?}");
    }
}

const EVERY_OPERATOR: &str = "IMPORT patterns; INFO { SEMANTICS: Mealy }
    PARAMETERS { n = 2; }
    DEFINITIONS { before = Y (p && q); seen = O (x == 3); enum colour = RED, GREEN, BLUE; }
    INPUTS { p; q; r[3]; x: -4..5; y: 1..3; c: colour; }
    OUTPUTS { o[16]; }
    REGISTERS { kept: colour = GREEN then ite(p, c, kept); }
    ASSERT {
      o[0] <-> before || Y[5] p && !Y[2] p;
      o[1] <-> seen && Y seen && H (p || q || x > -4);
      o[2] <-> (p S q) && !Y (p S q);
      o[3] <-> (p T q);
      o[4] <-> H[0:n] p || O[2:6] (q && x < 0);
      o[5] <-> H[1:2] q || O[0:1] p && Y H[1:5] (p || q);
      o[6] <-> prev(x) < x && prev(c, BLUE) != kept;
      o[7] <-> prev(x + y, 0) / y == x % 3 - 1;
      o[8] <-> x / -2 * y >= abs(x) - max(y, -x);
      o[9] <-> r[y - 1] && count(r) == y;
      o[10] <-> debounce(p, 1) || pulse(q, 3);
      o[11] <-> [3, -1, 2][y - 1] < x % y;
      o[12] <-> prev(p, q) && Y (c == RED);
      o[13] <-> latch(p && o[0], q && o[1]);
      o[14] <-> latch(r[0], r[1] || r[2]) && (p S p) && (Y o[14] <-> (p -> q));
      o[15] <-> Y Y (ite(p, RED, BLUE) == c);
    }";

#[test]
fn the_interpreter_keeps_every_definition_as_lowering_reads_it() {
    for text in [VALVES, EVERY_OPERATOR] {
        let (specification, draft) = drafted(text);
        let mut lowering = Lowering::new(&specification.signals, specification.paths);
        let items: Vec<_> = specification.items.iter().map(|item| lowering.formula(&item.formula)).collect();
        let signals = lowering.into_signals();
        let (mut interpreter, mut rng) = (Interpreter::new(&draft).unwrap(), fastrand::Rng::with_seed(1));
        let mut step = Valuation::default();
        for time in 0..2_000 {
            if time % 40 == 0 {
                interpreter.reset();
                step = signals.first_latches();
            }
            for input in draft.variables().iter().filter(|own| own.role == Role::Input) {
                let value =
                    input.kind.value(rng.u64(..input.kind.count() as u64 + 1).min(input.kind.count() as u64 - 1));
                let (value, slot) = (value.unwrap(), interpreter.slot(&read(input)));
                interpreter.set(slot, interpreter.code(&value));
                input.encode(&value, &mut step);
            }
            interpreter.step();
            for rule in draft.rules() {
                let slot = interpreter.slot(&read(&rule.target));
                rule.target.encode(&interpreter.value(slot), &mut step);
            }
            assert_eq!(items.iter().position(|item| !item.holds_in(&step)), None, "in step {time}");
            step = signals.next_latches(&step);
        }
    }
}
