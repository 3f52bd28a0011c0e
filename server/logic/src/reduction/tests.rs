//! The encoding's text, its names and its traps.

use crate::{
    Dialect, Formula, Item, Kind, MachineKind, Reduction, Section, Signal, Signals, Specification, TypedFormula,
    Valuation,
};

fn specification(outputs: &[&str], kind: MachineKind, items: Vec<(Option<&str>, TypedFormula)>) -> Specification {
    let item =
        |(name, formula): (Option<&str>, _)| Item { section: Section::Guarantee, name: name.map(Into::into), formula };
    Specification {
        signals: Signals::new(&["r"], outputs),
        kind,
        strict: false,
        forbids_sabotage: false,
        paths: crate::Paths::All,
        items: items.into_iter().map(item).collect(),
    }
}

fn g() -> TypedFormula {
    Formula::atom(Signal(1))
}

fn ltl(specification: &Specification, k: usize) -> String {
    let problem = Reduction::new(specification).encode(k).problem;
    problem.formula.print(&problem.signals, Dialect::Ctls).to_string()
}

fn outputs(specification: &Specification, k: usize) -> Vec<String> {
    let signals = Reduction::new(specification).encode(k).problem.signals;
    signals.outputs().map(|output| signals.name(output).to_owned()).collect()
}

fn holds(formula: &TypedFormula, values: &Valuation) -> bool {
    let mut operands = formula.children().iter().map(|operand| holds(operand, values));
    match formula.operator().unwrap() {
        Kind::Atom(signal) => values.get(*signal),
        Kind::Not(_) => !operands.all(|value| value),
        Kind::True | Kind::And(_) => operands.all(|value| value),
        Kind::False | Kind::Or(_) => operands.any(|value| value),
        _ => panic!("{formula:?} is no claim"),
    }
}

#[test]
fn only_a_top_level_a_goes_without_a_helper() {
    let always = || g().globally().all();
    let moore = |formula| specification(&["g"], MachineKind::Moore, vec![(None, formula)]);
    assert_eq!(ltl(&moore(always()), 3), "G g");
    assert_eq!(ltl(&moore(Formula::or([always(), !g()])), 3), "(p_1 || !g) && G (p_1 -> G g)");
    assert_eq!(ltl(&moore(!always()), 1), "v_1[0] && G (v_1[0] -> (G (r <-> d_1_r) -> F !g))");
}

#[test]
fn a_mealy_machine_claims_before_it_reads() {
    let mealy = |formula| specification(&["g"], MachineKind::Mealy, vec![(None, formula)]);
    let kind = |specification| Reduction::new(specification).encode(1).problem.kind;
    let (plain, branching) = (mealy(g().finally().all()), mealy(g().finally().exists()));
    assert_eq!((ltl(&plain, 1).as_str(), kind(&plain)), ("F g", MachineKind::Mealy));
    assert_eq!(ltl(&branching, 1), "v_1[0] && G (v_1[0] -> (G (r <-> d_1_r) -> FX g))");
    assert_eq!(kind(&branching), MachineKind::Moore);
}

#[test]
fn just_the_values_from_one_to_k_are_claims() {
    let reduction = Reduction::new(&specification(&["g"], MachineKind::Moore, vec![(None, g().finally().exists())]));
    for k in 0..20_usize {
        let encoding = reduction.encode(k);
        assert_eq!(encoding.rules[0].len(), k);
        for value in 0..(k + 1).next_power_of_two() {
            let bits = (0..5).filter(|bit| value >> bit & 1 == 1).map(|bit| Signal(2 + bit)).collect();
            assert_eq!(holds(&encoding.top, &bits), (1..=k).contains(&value), "v = {value}, k = {k}");
        }
    }
}

#[test]
fn helpers_take_their_items_names_and_avoid_the_users() {
    let items = || vec![(Some("reset"), g().next().exists().globally().exists()), (None, g().finally().exists())];
    let plain = specification(&["g"], MachineKind::Moore, items());
    assert_eq!(outputs(&plain, 1), ["g", "v_reset_2_0", "v_reset_0", "v_1_0", "d_1_r"]);
    let crowded = specification(&["g", "v_reset_1", "v_1", "d_7_r"], MachineKind::Moore, items());
    assert_eq!(outputs(&crowded, 1)[4..], ["v_reset_2_0", "v_reset__0", "v_1__0", "d__1_r"]);
}

#[test]
fn a_subformula_has_one_position_however_it_is_written() {
    let inner = g().next().exists();
    let outer = inner.clone().globally().exists();
    let reduction = Reduction::new(&specification(&["g"], MachineKind::Moore, vec![(Some("on"), outer.clone())]));
    assert_eq!([&inner, &outer].map(|part| reduction.position(part)), [Some(0), Some(1)]);
    assert_eq!(reduction.position(&!(!g()).next().all()), reduction.position(&inner));
    assert_eq!(reduction.position(&g().finally().exists()), None);
}
