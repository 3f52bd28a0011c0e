//! What we write reads back as the same machine; other tools' habits are read; faults name their line.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{Formula, MachineKind, Role, Signal, Signals, Type, Valuation};
use fastrand::Rng;

use super::*;
use crate::{Checker, Circuit, Edge, Format, Machine, State, StateId, random};

fn problem(signals: Signals) -> Problem {
    Problem { signals, kind: MachineKind::Mealy, formula: Formula::constant(true) }
}

fn read(text: &str) -> Result<Imported, ReadError> {
    import(text.as_bytes(), &problem(Signals::new(&["r", "s"], &["g", "h"])))
}

fn import(file: &[u8], problem: &Problem) -> Result<Imported, ReadError> {
    read_machine(file, problem, Player::System)
}

fn listed(imported: &Imported) -> Machine {
    match &imported.controller {
        crate::Controller::Circuit(circuit) => circuit.to_machine(usize::MAX).unwrap(),
        crate::Controller::Machine(machine) => machine.clone(),
    }
}

fn hoa(body: &str) -> String {
    format!(
        "HOA: v1\nStart: 0\nAP: 3 \"g\" \"r\" \"h\"\nAcceptance: 0 t\ncontrollable-AP: 0 2\n--BODY--\n{body}\n--END--\n"
    )
}

fn assert_reads_back(machine: &Machine, rng: &mut Rng) {
    for format in [Format::Hoa, Format::Aiger] {
        let text = export(machine, format);
        let copy = import(text.as_bytes(), &problem(machine.signals.clone())).unwrap();
        assert!(machine.kind == MachineKind::Mealy || copy.mealy_output().is_none());
        let copy = listed(&copy);
        assert_eq!(copy.shape_fault(), None);
        let (mut here, mut there) = (StateId::START, StateId::START);
        for _ in 0..300 {
            let inputs: Valuation = machine.signals.inputs().filter(|_| rng.bool()).collect();
            let (original, copied) = (machine.step(here, &inputs), copy.step(there, &inputs));
            assert_eq!(original.0.values, copied.0.values, "{text}");
            (here, there) = (original.1, copied.1);
        }
    }
}

fn export(machine: &Machine, format: Format) -> String {
    crate::Checked(crate::Controller::from(machine.clone())).export(format).unwrap()
}

#[test]
fn random_machines_read_back() {
    let mut rng = Rng::with_seed(3);
    for round in 0..60 {
        let signals = Signals::new(&["r", "x'", "@\"y\\"][..rng.usize(..=3)], &["g", "wire", "h"][..rng.usize(..=3)]);
        let kind = if rng.bool() { MachineKind::Moore } else { MachineKind::Mealy };
        let size = if round == 0 { 300 } else { rng.usize(1..=6) };
        assert_reads_back(&random::machine(&mut rng, &signals, kind, size), &mut rng);
    }
}

#[test]
fn functions_without_a_short_sum_of_products_read_back() {
    let mut signals = Signals::default();
    let mut bdds = Bdds::new();
    let inputs: Vec<_> = (0..60).map(|index| bdds.var(signals.add_bus_bit("r", index, Role::Input))).collect();
    (0..61).for_each(|index| _ = signals.add_bus_bit("g", index, Role::Output));
    let parity = inputs.iter().fold(Bdd::FALSE, |sum, &input| bdds.xor(sum, input));
    let edges = vec![Edge { guard: Bdd::TRUE, target: StateId::START }];
    let states = vec![State { outputs: [inputs, vec![parity]].concat(), edges }];
    let machine = Machine { signals, kind: MachineKind::Mealy, bdds, states };
    let formats = [Format::Aiger, Format::Hoa, Format::Dot, Format::Json];
    assert!(formats.into_iter().all(|format| export(&machine, format).len() < 30_000));
    assert_reads_back(&machine, &mut Rng::with_seed(4));
}

#[test]
fn a_ring_of_grants_needs_one_gate() {
    let state = |number: u32| State {
        outputs: (0..3).map(|client| Bdd::constant(client == number)).collect(),
        edges: vec![Edge { guard: Bdd::TRUE, target: StateId((number + 1) % 3) }],
    };
    let signals = Signals::new(&["r"], &["a", "b", "c"]);
    let machine = Machine { signals, kind: MachineKind::Moore, bdds: Bdds::new(), states: (0..3).map(state).collect() };
    let circuit = export(&machine, Format::Aiger);
    assert!(circuit.lines().next().unwrap().rsplit(' ').next().unwrap().parse::<u32>().unwrap() <= 1, "{circuit}");
}

#[test]
fn free_outputs_take_every_value_that_the_label_allows() {
    let mut imported = read(&format!("REALIZABLE\n{}", hoa("State: 0\n[1&(0&!2 | !0&2)] 0\n[!1&!0] 0"))).unwrap();
    let [request, _, first, second] = [0, 1, 2, 3].map(|signal| Formula::atom(Signal(signal)));
    let holds = |imported: &Imported, formula: Formula| Checker::new(&listed(imported)).holds(&formula.globally());
    assert_eq!(imported.free_outputs(), [Signal(2), Signal(3)]);
    assert!(holds(&imported, request.clone().implies(first.clone().iff(!second.clone()))));
    assert!(!holds(&imported, !first.clone()) && !holds(&imported, second.clone().implies(request.clone())));
    imported.settle_choices();
    assert!(holds(&imported, Formula::and([!first, second.iff(request)])));
    assert_eq!(imported.mealy_output(), Some((0, Signal(3))));
}

#[test]
fn reads_the_rest_of_the_hoa_grammar() {
    let text = "/* a /* nested */ comment */ HOA: v1 tool: \"x\" \"1.0\" States: 9 Start: 7 AP: 1 \"g\" Alias: @on 0 \
        Acceptance: 1 t spot.highlight.states: 1 2 --BODY-- State: [!@on] 2 \"idle\" {0} 7 \
        State: 7 [@on] 2 {0} [f] 7 [(t & 0)] 2 --END--";
    let imported = read(text).unwrap();
    assert_eq!(imported.numbers, Some(vec![7, 2]));
    let grant = Formula::atom(Signal(2));
    assert!(
        Checker::new(&listed(&imported))
            .holds(&Formula::and([grant.clone(), grant.clone().iff(!grant.next()).globally()]))
    );
}

#[test]
fn reads_binary_circuits_and_latches_that_start_on() {
    let imported = read("aig 3 1 1 1 1\n6 1\n4\n\x02\x02i0 s\no0 h\nc\nanything").unwrap();
    let (input, output) = (Formula::atom(Signal(1)), Formula::atom(Signal(3)));
    let rule = output.clone().next().iff(Formula::and([input, output.clone()])).globally();
    assert!(Checker::new(&listed(&imported)).holds(&Formula::and([output, rule])));
    assert_eq!(imported.free_outputs(), [Signal(2)]);
}

#[test]
fn faults_name_their_line_and_cause() {
    let deep = format!("State: 0\n[{}t] 0", "(".repeat(100_000));
    for (text, expected) in [
        (String::new(), "line 1: the file holds no machine"),
        ("UNREALIZABLE\n".into(), "line 1: the file holds a verdict"),
        ("\ndigraph {}".into(), "line 2: expected `HOA: v1`"),
        (hoa("State: 0\n[1] 0"), "line 7: state 0 has no move when no input is on"),
        (hoa("").replace("v1", "v2"), "line 1: expected the version `v1`, found `v2`"),
        (hoa("").replace("Acceptance: 0 t", ""), "line 6: the header has no `Acceptance:`"),
        (hoa("").replace("0 t", "1 (t) & Inf(0)"), "line 4: a machine accepts every run"),
        (hoa("").replace("--END--", "--ABORT--"), "line 9: expected `HOA:`"),
        (hoa("State: 0\n[t] 4"), "line 8: this edge leads to state 4"),
        (hoa("State: 0\n[3] 0"), "line 8: `AP:` has no signal number 3"),
        (hoa("State: 0\n[t 0"), "line 8: expected `]`, found `0`"),
        (hoa("State: 0\n[t] 0\nState: 0"), "line 9: state 0 is defined twice"),
        (hoa("State: 1\n[t] 1"), "line 2: the start state 0 has no `State:`"),
        (hoa("State: 0\n[t] 99999999999"), "line 8: this number is too large"),
        (hoa(&deep), "line 8: this label nests more than"),
        (hoa("").replace("\"r\"", "\"q\""), "line 3: the specification declares no signal `q`"),
        (hoa("").replace("AP: 0 2", "AP: 0 1 2"), "line 5: the machine sets `r`"),
        (hoa("").replace("0 t", "1 Inf(0)"), "line 4: a machine accepts every run"),
        ("aag 1 1 0 1 0\n2\n".into(), "line 3: the file ends before the literal of an output"),
        ("aag 1 1 0 1 0\n2\n2\ni0 q\no0 g\n".into(), "line 4: the specification declares no signal `q`"),
        ("aag 1 1 0 1 0\n2\n2\ni0 g\no0 h\n".into(), "line 4: the machine reads `g`"),
        ("aag 1 1 0 1 0\n2\n2\ni0 r\n".into(), "line 1: output 0 has no name"),
        ("aag 2 0 0 1 0\n4\no0 g\n".into(), "line 2: no input, latch or gate defines the literal 4"),
        ("aag 1 0 0 1 1\n2\n2 3 1\no0 g\n".into(), "line 3: this gate depends on itself"),
        ("aag 1 0 1 0 0\n2 2 2\n".into(), "line 2: a latch must start at 0 or 1"),
        ("aig 4000000000 4000000000 0 0 0\n".into(), "line 1: a circuit may have at most"),
    ] {
        let message = read(&text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn names_in_lower_case_match_where_that_is_unambiguous() {
    let file = b"aag 1 1 0 1 0\n2\n2\ni0 req\no0 ack\n";
    let imported = import(file, &problem(Signals::new(&["Req"], &["ACK"]))).unwrap();
    assert_eq!(imported.notes(), ["names in lower case are matched: `req` is `Req`"]);
    assert!(imported.free_outputs().is_empty());
    let exact = import(file, &problem(Signals::new(&["req"], &["ACK", "ack"]))).unwrap();
    assert_eq!(exact.free_outputs(), [Signal(1)]);
    let error = import(file, &problem(Signals::new(&["Req", "REQ"], &["ack"]))).unwrap_err();
    assert_eq!(error.to_string(), "line 4: `req` may be `Req` or `REQ`, which differ only in case");
}

#[test]
fn a_hardware_port_holds_the_value_and_our_bits_its_distance_from_the_lowest() {
    let read = |low, names: &str| {
        let mut signals = Signals::default();
        signals.add_variable("x", None, Role::Output, Type::Range { low, high: low + 3 });
        import(format!("aag 0 0 0 3 0\n0\n1\n0\n{names}").as_bytes(), &problem(signals))
    };
    let two = |low| listed(&read(low, "o0 x[0]\no1 x[1]\no2 x[2]\n").unwrap()).states[0].outputs.clone();
    assert_eq!([two(0), two(1), two(-1)], [[Bdd::FALSE, Bdd::TRUE], [Bdd::TRUE, Bdd::FALSE], [Bdd::TRUE; 2]]);
    assert!(read(0, "o0 x_0\no1 x_1\no2 x_2\n").unwrap_err().message.contains("its value minus its lowest"));
    assert!(read(0, "o0 x[0]\no1 x[1]\no2 x[3]\n").unwrap_err().message.contains("lacks a bit"));
}

#[test]
fn other_tools_habits_leave_the_machine_as_it_is() {
    let (circuit, body) = ("aag 2 2 0 2 0\n2\n4\n2\n0\n", "State: 0\n[0&1&!2 | !0&!1&!2] 0");
    let named = format!("{circuit}i0 r\ni1 s\no0 g\no1 h\n");
    let with_flag =
        hoa("State: 0\n[0&1&!2&3 | !0&!1&!2&!3] 0").replace("3 \"g", "4 \"g").replace("\"h\"", "\"h\" \"flag\"");
    for (text, note) in [
        (format!("{named}result: realizable\n"), ""),
        (format!("{named}cn\0\0\0\x05top\0\nThis file was produced by ABC\n"), ""),
        (format!("{named}WINNING_REGION\naag 0 0 0 1 0\n1\n"), ""),
        (format!("realizable\r\n{circuit}i0 pi0\ni1 pi1\no0 po0\no1 po1\n"), ""),
        (format!("{circuit}i0 r\ni1 clk\no0 g alias\no1 h\n"), "no output depends on are ignored: `clk`"),
        ("aag 1 1 0 3 0\n2\n2\n0\n3\ni0 r\no0 g\no1 h\no2 flag\n".into(), "the output `flag` is not in"),
        (with_flag.replace("AP: 0 2", "AP: 0 2 3"), "the output `flag` is not in"),
        (hoa(body) + "REALIZABLE", ""),
        (hoa(body).replace("0 t", "0 ((t))").replace("v1", "v1.1"), ""),
        (hoa("State: 0\n[@same&!2] 0").replace("Start:", "Alias: @same 0&1 | !0&!1\nStart:"), ""),
        (
            format!("HOA: v1 name: \"--ABORT--\" AP: 1 --ABORT--\nHOA: v1 --BODY-- State: 0 [t--ABORT-- {}", hoa(body)),
            "",
        ),
    ] {
        let imported = read(&text).unwrap_or_else(|error| panic!("{error} in {text}"));
        let [request, _, grant, other] = [0, 1, 2, 3].map(|signal| Formula::atom(Signal(signal)));
        assert!(
            Checker::new(&listed(&imported)).holds(&Formula::and([request.iff(grant), !other]).globally()),
            "{text}"
        );
        assert!(
            imported.notes().concat().contains(note) && imported.notes().is_empty() == note.is_empty(),
            "{:?}",
            imported.notes()
        );
    }
}

#[test]
fn every_successor_that_a_state_offers_is_checked() {
    let body = "State: 0\n[!0&!2] 0\n[1&!0&!2] 1\n[1&!0&2] 2\nState: 1\n[0&!2] 0\nState: 2\n[!0&2] 0";
    let mut imported = read(&hoa(body)).unwrap();
    assert_eq!(imported.notes(), ["state 0 has several successors when just `r` is on; every choice is checked"]);
    let [request, _, first, second] = [0, 1, 2, 3].map(|signal| Formula::atom(Signal(signal)));
    let holds = |imported: &Imported, formula: &Formula| {
        let machine = listed(imported);
        let symbolic = crate::SymbolicChecker::new(&Circuit::numbering(&machine), &machine.signals).holds(formula);
        assert_eq!(Checker::new(&machine).holds(formula), symbolic);
        symbolic
    };
    let never = [!first.clone(), !second.clone()].map(Formula::globally);
    assert!(!holds(&imported, &never[0]) && !holds(&imported, &never[1]));
    assert!(holds(&imported, &Formula::and([first.next().implies(request), second.clone().implies(second.next())])));
    imported.settle_choices();
    assert!(holds(&imported, &Formula::and(never)));
    assert!(listed(&imported).shape_fault().is_none() && imported.notes().concat().contains("the first successor"));
}

#[test]
fn what_is_no_controller_is_named() {
    for (text, guess) in [
        (format!("UNREALIZABLE\n{}", hoa("State: 0\n[t] 0")), "counter-strategy"),
        (hoa("State: 0\n[t] 0").replace("AP: 0 2", "AP: 1"), "counter-strategy"),
        ("aag 1 1 0 1 0\n2\n2\ni0 g\no0 r\n".into(), "counter-strategy"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni0 r\ni1 g\no0 x\n".into(), "flags a bad state"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni0 r\ni1 controllable_g\n".into(), "flags a bad state"),
        ("aag 1 1 0 1 0\n2\n2\ni0 r\no0 err\n".into(), "flags a bad state"),
        ("aag 1 1 0 0 0 1\n2\n2\n".into(), "a circuit for a model checker"),
        ("aag 1 1 0 1 0\n2\n2\ni0 rst\no0 g\n".into(), "tie a reset"),
    ] {
        let message = read(&text).unwrap_err().message;
        assert!(message.contains(guess), "{message}");
    }
}

#[test]
fn damaged_files_give_an_error_or_a_sound_machine() {
    let mut rng = Rng::with_seed(5);
    let problem = problem(Signals::new(&["r", "s"], &["g", "h"]));
    let machine = random::machine(&mut rng, &problem.signals, MachineKind::Mealy, 3);
    for text in [Format::Hoa, Format::Aiger].map(|format| export(&machine, format)) {
        for _ in 0..3000 {
            let mut bytes = text.clone().into_bytes();
            let at = rng.usize(..bytes.len());
            match rng.u8(..4) {
                0 => bytes.truncate(at),
                1 => _ = bytes.remove(at),
                2 => bytes[at] = rng.u8(..),
                _ => bytes[at] = bytes[rng.usize(..bytes.len())],
            }
            if let Ok(mut imported) = import(&bytes, &problem) {
                imported.settle_choices();
                assert_eq!(listed(&imported).shape_fault(), None);
            }
        }
    }
}
