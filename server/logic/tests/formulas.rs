use ctlstar_logic::{
    Dialect, Formula, Item, MachineKind, Section, Signal, Signals, Specification, TypedFormula, random,
};

fn atoms() -> (Signals, TypedFormula, TypedFormula) {
    (Signals::new(&["r"], &["Grant"]), Formula::atom(Signal(0)), Formula::atom(Signal(1)))
}

#[test]
fn negation_turns_a_into_e() {
    let (signals, r, g) = atoms();
    let formula = !r.implies(g.finally()).globally().all();
    assert_eq!(formula.nnf().print(&signals, Dialect::Ctls).to_string(), "EF (r && G !Grant)");
}

#[test]
fn names_that_spot_misreads_are_quoted() {
    let (signals, r, g) = atoms();
    assert_eq!(r.until(g.next()).print(&signals, Dialect::Spot).to_string(), "r U X \"Grant\"");
}

#[test]
fn a_root_formula_escapes_the_assumptions() {
    let (signals, r, g) = atoms();
    let item = |section, formula| Item { section, name: None, formula };
    let items = vec![
        item(Section::Assume, r.globally().all()),
        item(Section::Guarantee, Formula::and([g.clone().finally().exists(), g.next().all()])),
    ];
    let problem = Specification { signals, kind: MachineKind::Moore, items, ..Specification::default() }.problem();
    assert_eq!(problem.formula.print(&problem.signals, Dialect::Ctls).to_string(), "(G r -> X Grant) && EF Grant");
}

#[test]
fn serialising_keeps_a_formula() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let formula = random::problem(&mut rng, true).formula;
        assert_eq!(serde_json::from_str::<Formula>(&serde_json::to_string(&formula).unwrap()).unwrap(), formula);
    }
}

#[test]
fn deep_and_shared_formulas_stay_cheap() {
    let (_, r, g) = atoms();
    let deep = (0..100_000).fold(r.clone(), |f, _| f.next());
    assert_eq!((!deep).nnf().size(), 100_002);
    let shared = (0..80).fold(r, |f, _| f.iff(g.clone()));
    assert_eq!(shared.nnf().size(), u64::MAX);
}
