//! Hovers on snippets.

use insta::assert_snapshot;

use crate::Options;
use crate::testing::Fixture;

const ARBITER: &str = "
PARAMETERS { n = 2; } // unrelated
DEFINITIONS {
  // No element of the bus is high.
  idle(bus) = &&[0 <= i < SIZEOF bus] !bus[i];
  rest = EFG idle(g);
}
INPUTS { r[n]; /* requests */ }
OUTPUTS { g[n]; }
GUARANTEE {
  response: AG &&[0 <= i < n] (r[i] -> F g[i]);
  reset: AG rest;
  served: &&[0 <= j < n] EF g[j];
}";

fn plain(fixture: &Fixture) -> String {
    super::hover(&fixture.file, fixture.cursor()).map_or("nothing".into(), |hover| hover.markup.plain())
}

fn in_arbiter(place: &str) -> Fixture {
    Fixture::new(&ARBITER.replacen(&place.replace("$0", ""), place, 1))
}

#[test]
fn an_e_inside_a_definition() {
    let fixture = in_arbiter("$0EFG");
    let hover = super::hover(&fixture.file, fixture.cursor()).unwrap();
    assert_eq!(fixture.source(hover.span), "EFG idle(g)");
    assert_snapshot!(hover.markup.markdown(), @"");
}

#[test]
fn a_top_level_a() {
    assert_snapshot!(plain(&in_arbiter("$0AG rest")), @"");
}

#[test]
fn under_a_big_operator() {
    assert_snapshot!(plain(&in_arbiter("$0EF g[j]")), @"");
    assert_snapshot!(plain(&in_arbiter("r[i] $0->")), @"");
}

#[test]
fn under_a_negation_a_becomes_e() {
    assert_snapshot!(plain(&Fixture::guarantees("!$0AG g;")), @"");
    assert!(plain(&Fixture::guarantees("$0AG g -> G r;")).contains("counts as `EF !g`"));
}

#[test]
fn under_an_equivalence_it_counts_both_ways() {
    assert_snapshot!(plain(&Fixture::guarantees("G (g <-> $0EX g);")), @"");
}

#[test]
fn a_nested_a_has_a_helper_though_the_same_formula_is_top_level_elsewhere() {
    assert!(plain(&Fixture::guarantees("AG g; EF $0AG g;")).contains("Stands as `p_"));
    assert!(plain(&Fixture::guarantees("$0AG g; EF AG g;")).contains("needs no helper"));
}

#[test]
fn a_path_formula_is_measured_under_its_quantifier() {
    assert_snapshot!(plain(&Fixture::guarantees("E$0FG g;")), @"");
    assert!(plain(&Fixture::guarantees("!AG $0F g;")).contains("(NBW)"));
}

#[test]
fn an_error_in_another_item_changes_nothing() {
    let sound = plain(&Fixture::guarantees("AG $0EF g;"));
    assert_eq!(plain(&Fixture::guarantees("G (r -> ; AG $0EF g; F unknown;")), sound);
    assert_snapshot!(plain(&Fixture::guarantees("$0G (r U unknown);")), @"");
}

#[test]
fn a_large_automaton_is_given_up() {
    let hover = plain(&Fixture::guarantees("$0EG (r <-> X[12] g);"));
    assert!(hover.contains("more than "), "{hover}");
}

#[test]
fn the_settings_choose_k_and_the_parameters() {
    let options = Options { k: Some(3), parameters: [("n".into(), 4), ("absent".into(), 1)].into() };
    assert!(plain(&Fixture::with(&ARBITER.replace("EFG", "$0EFG"), &options)).contains("j = 1..3"));
    assert_snapshot!(plain(&Fixture::with(&ARBITER.replace("n = 2", "$0n = 2"), &options)), @"");
}

#[test]
fn names() {
    assert_snapshot!(plain(&in_arbiter("$0idle(bus)")), @"");
    assert_snapshot!(plain(&in_arbiter("$0r[n]")), @"");
    assert_snapshot!(plain(&in_arbiter("g[$0j]")), @"");
    assert_snapshot!(plain(&in_arbiter("$0idle(g)")), @"");
    assert!(plain(&in_arbiter("$0reset")).starts_with("`reset`: a property in `GUARANTEE`."));
}

#[test]
fn words() {
    assert_snapshot!(plain(&in_arbiter("$0GUARANTEE")), @"");
    assert_snapshot!(plain(&in_arbiter("$0SIZEOF")), @"");
    assert_snapshot!(plain(&Fixture::new("INFO { TARGET: $0Mealy }")), @"");
    assert_eq!(plain(&in_arbiter("// No $0element")), "nothing");
}

#[test]
fn readings() {
    let formulas = ["GF r -> FG g", "r U (g W X r)", "r R g", "!EX[2] g", "A[r U g] || F[1:3] g", "r <-> G[0:2] g"];
    let reading = |formula| {
        let fixture = Fixture::guarantees(&format!("$0({formula});"));
        plain(&fixture).lines().next().unwrap().to_owned()
    };
    assert_snapshot!(crate::testing::lines(formulas.map(reading)), @"");
}
