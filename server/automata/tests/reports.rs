//! Sizes against the paper's figures, and what the reports say when an automaton is too large.

use ctlstar_automata::{Count, ReportError, Sizer, Sizes, Translation, draw, stats};
use ctlstar_logic::{Formula, Item, Role, Section, Signal, Signals, Specification, TypedFormula};

fn specification(guarantees: impl IntoIterator<Item = TypedFormula>) -> Specification {
    let items = guarantees.into_iter().map(|formula| Item { section: Section::Guarantee, name: None, formula });
    Specification { signals: Signals::new(&["r"], &["g"]), items: items.collect(), ..Specification::default() }
}

fn g() -> TypedFormula {
    Formula::atom(Signal(1))
}

fn three_witnesses() -> Specification {
    specification([(!g()).globally().exists(), (!g()).finally().exists().globally().all(), g().finally().exists()])
}

#[test]
fn the_papers_three_witnesses_have_a_complete_k_of_five() {
    let stats = stats(&three_witnesses(), None, false, &Sizer::for_commands()).unwrap();
    assert_eq!((stats.ctlstar_size, stats.k, stats.aht_states), (15, 5, Count::Exactly(7)));
    assert_eq!(stats.items.iter().map(|item| item.aht_states.counted()).collect::<Vec<_>>(), [1, 4, 2]);
    // The root and the top-level `A` take 2 states each. Each ID adds three rules, of 2 + 1, 1 + 1 and 1 + 1 states.
    assert_eq!((stats.ucw_states_at_k_1, stats.ucw_states), (Count::Exactly(11), Count::Exactly(39)));
}

#[test]
fn a_repeated_subformula_counts_once() {
    let always = g().globally().all();
    let sizes = Sizes::new(&specification([always.clone(), !(!g()).finally(), always.finally().exists()]));
    let sizer = Sizer::for_commands();
    assert_eq!([0, 1, 2].map(|item| sizes.item_states(item, &sizer).counted()), [2, 2, 4]);
    assert_eq!(sizes.aht_states(&sizer), Count::Exactly(4));
}

#[test]
fn an_items_automaton_holds_the_assumptions() {
    let mut specification = specification([g().finally()]);
    assert_eq!(Sizes::new(&specification).aht_states(&Sizer::for_commands()), Count::Exactly(1));
    specification.items.push(Item {
        section: Section::Assume,
        name: None,
        formula: Formula::atom(Signal(0)).finally(),
    });
    assert_eq!(Sizes::new(&specification).aht_states(&Sizer::for_commands()), Count::Exactly(2));
}

#[test]
fn an_automaton_that_is_too_large_is_reported_as_such() {
    let mut specification = specification([]);
    let goals =
        (0..12).map(|index| Formula::atom(specification.signals.add(format!("o{index}"), Role::Output)).finally());
    let formula = Formula::and(goals).exists();
    specification.items.push(Item { section: Section::Guarantee, name: None, formula });
    let sizer = Sizer::new(100, u64::MAX);
    assert_eq!(Sizes::new(&specification).aht_states(&sizer).to_string(), "more than 100");
    assert_eq!(Translation::new(&specification, None, &sizer).err(), Some(ReportError::UnknownCompleteK));
    assert!(Translation::new(&specification, Some(2), &sizer).is_ok());
    assert!(matches!(draw(&specification, &sizer), Err(ReportError::AutomatonTooLarge(_))));
}

#[test]
fn a_formula_that_is_exponential_as_a_tree_is_not_written_out() {
    let doubled = (0..60).fold(g(), |formula, _| formula.clone().next().until(formula));
    let specification = specification([doubled]);
    let translation = Translation::new(&specification, None, &Sizer::for_commands());
    assert!(matches!(translation, Err(ReportError::FormulaTooLarge(_))));
}
