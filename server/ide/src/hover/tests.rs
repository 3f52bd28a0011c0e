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
    assert_snapshot!(hover.markup.markdown(true), @r"
    **`EFG idle(g)`**: there is a path from here on which, eventually and for ever after, `idle(g)` holds.

    Stands as `v_reset != 0`. Generated LTL, for each j from 1 to 6:

    ```ctlstar
    G (v_reset = j -> (G follows(d_j) -> FG (!g[0] && !g[1])))
    ```

    With the helper output `v_reset`, the machine promises a path and gives it a number j. `follows(d_j)`: the inputs go the way that it points out for that path.

    |  | &emsp;this subformula | &emsp;whole file |
    |:--|--:|--:|
    | AHT states | &emsp;2 (NBW) | &emsp;11 |
    | UCW states at k = 1 | &emsp;3 | &emsp;14 |
    | UCW states at k = 6 | &emsp;18 | &emsp;49 |
    | LTL size at k = 1 | &emsp;19 | &emsp;69 |
    | LTL size at k = 6 | &emsp;147 | &emsp;457 |

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    **`E p`**: `p` holds on some path from here, for some choice of the inputs.
    ");
}

#[test]
fn a_top_level_a() {
    assert_snapshot!(plain(&in_arbiter("$0AG rest")), @r"
    `AG rest`: on every path from here, at every step, `rest` holds.

    A top-level `A` needs no helper signal. Generated LTL, for each j from 1 to 6:

    G (v_reset != 0)
    G (v_reset = j -> (G follows(d_j) -> FG (!g[0] && !g[1])))

    With the helper output `v_reset`, the machine promises a path and gives it a number j. `follows(d_j)`: the inputs go the way that it points out for that path.

                          this subformula          whole file
    AHT states            4 = 2 (UCW) + 2 nested   11
    UCW states at k = 1   5                        14
    UCW states at k = 6   20                       49
    LTL size at k = 1     22                       69
    LTL size at k = 6     168                      457

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    `A p`: `p` holds on every path from here, whatever the inputs.
    ");
}

#[test]
fn under_a_big_operator() {
    assert_snapshot!(plain(&in_arbiter("$0EF g[j]")), @r"
    `EF g[j]`: there is a path from here on which, eventually, `g[j]` holds.

    For `j = 0`. Stands as `v_served != 0`. Generated LTL, for each j from 1 to 6:

    G (v_served = j -> (G follows(d_j) -> F g[0]))

    For `j = 1`. Stands as `v_served_2 != 0`. Generated LTL, for each j from 1 to 6:

    G (v_served_2 = j -> (G follows(d_j) -> F g[1]))

    With the helper output `v_served`, the machine promises a path and gives it a number j. `follows(d_j)`: the inputs go the way that it points out for that path.

                          `j = 0`   all 2     whole file
    AHT states            2 (NBW)   4 (NBW)   11
    UCW states at k = 1   2         4         14
    UCW states at k = 6   12        24        49
    LTL size at k = 1     14        28        69
    LTL size at k = 6     117       234       457

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    `E p`: `p` holds on some path from here, for some choice of the inputs.
    ");
    assert_snapshot!(plain(&in_arbiter("r[i] $0->")), @r"
    `r[i] -> F g[i]`: if `r[i]` holds, then eventually, `g[i]` holds.

    For `i = 0`. Generated LTL:

    r[0] -> F g[0]

    For `i = 1`. Generated LTL:

    r[1] -> F g[1]

                          `i = 0`, on its own   all 2     whole file
    AHT states            2 (UCW)               4 (UCW)   11
    UCW states at k = 1   2                     4         14
    UCW states at k = 6   2                     4         49
    LTL size at k = 1     4                     9         69
    LTL size at k = 6     4                     9         457

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    `p -> q`: if `p` holds, so does `q`. It binds tighter than `U`, `W` and `R`.
    ");
}

#[test]
fn under_a_negation_a_becomes_e() {
    assert_snapshot!(plain(&Fixture::guarantees("!$0AG g;")), @r"
    `AG g`: on every path from here, at every step, `g` holds.

    Under a negation it counts as `EF !g`. Stands as `v_1 != 0`. Generated LTL, for each j from 1 to 2:

    G (v_1 = j -> (G follows(d_j) -> F !g))

    With the helper output `v_1`, the machine promises a path and gives it a number j. `follows(d_j)`: the inputs go the way that it points out for that path.

                          this subformula   whole file
    AHT states            2 (NBW)           2
    UCW states at k = 1   2                 4
    UCW states at k = 2   4                 6
    LTL size at k = 1     11                13
    LTL size at k = 2     28                39

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    `A p`: `p` holds on every path from here, whatever the inputs.
    ");
    assert!(plain(&Fixture::guarantees("$0AG g -> G r;")).contains("counts as `EF !g`"));
}

#[test]
fn under_an_equivalence_it_counts_both_ways() {
    assert_snapshot!(plain(&Fixture::guarantees("G (g <-> $0EX g);")), @r"
    `EX g`: there is a path from here on which, in the next step, `g` holds.

    Stands as `v_1 != 0`. Generated LTL, for each j from 1 to 3:

    G (v_1 = j -> (G follows(d_j) -> X g))

    Under a negation it counts as `AX !g`. Stands as `p_1`. Generated LTL:

    G (p_1 -> X !g)

    With the helper output `p_1`, the machine claims that an `A` holds. With the helper output `v_1`, the machine promises a path and gives it a number j. `follows(d_j)`: the inputs go the way that it points out for that path.

                          the first   all 2   whole file
    AHT states            3 (NBW)     6       8
    UCW states at k = 1   4           8       10
    UCW states at k = 3   12          16      18
    LTL size at k = 1     10          16      27
    LTL size at k = 3     38          44      59

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    `E p`: `p` holds on some path from here, for some choice of the inputs.
    ");
}

#[test]
fn a_nested_a_has_a_helper_though_the_same_formula_is_top_level_elsewhere() {
    assert!(plain(&Fixture::guarantees("AG g; EF $0AG g;")).contains("Stands as `p_"));
    assert!(plain(&Fixture::guarantees("$0AG g; EF AG g;")).contains("needs no helper"));
}

#[test]
fn a_path_formula_is_measured_under_its_quantifier() {
    assert_snapshot!(plain(&Fixture::guarantees("E$0FG g;")), @r"
    `FG g`: eventually and for ever after, `g` holds.

    Generated LTL:

    FG g

                          this subformula, on its own   whole file
    AHT states            2 (NBW)                       2
    UCW states at k = 1   5                             5
    UCW states at k = 2   8                             8
    LTL size at k = 1     13                            13
    LTL size at k = 2     39                            39

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.

    `F p`: `p` holds now or at some later step. `F[a:b] p` looks from `a` to `b` steps ahead.
    ");
    assert!(plain(&Fixture::guarantees("!AG $0F g;")).contains("(NBW)"));
}

#[test]
fn an_error_in_another_item_changes_only_a_heading() {
    let sound = plain(&Fixture::guarantees("AG $0EF g;"));
    assert_eq!(
        plain(&Fixture::guarantees("G (r -> ; AG $0EF g; F unknown;")),
        sound.replace("whole file", "whole file, errors aside")
    );
    assert_snapshot!(plain(&Fixture::guarantees("$0G (r U unknown);")), @r"
    `G (r U unknown)`: at every step, `r` holds until `unknown` holds, which must happen.

    It has no LTL and no sizes, since no property without errors uses it.

    `G p`: `p` holds now and at every later step. `G[a:b] p` looks from `a` to `b` steps ahead.
    ");
}

#[test]
fn a_large_automaton_is_given_up() {
    let hover = plain(&Fixture::guarantees("$0EG (r <-> X[12] g);"));
    assert!(hover.contains("more than "), "{hover}");
}

#[test]
fn a_large_file_gets_its_totals_once_they_are_counted() {
    let fixture = Fixture::guarantees(&format!("{} reset: AG $0EF g;", "G (r -> F g);".repeat(1_000)));
    let early = plain(&fixture);
    assert!(early.contains("v_reset != 0") && early.contains("2 (NBW)") && early.contains("counting…"), "{early}");
    fixture.file.sound.count_sizes();
    assert_eq!(plain(&fixture), plain(&Fixture::guarantees("G (r -> F g); reset: AG $0EF g;")));
}

#[test]
fn the_settings_choose_k_and_the_parameters() {
    let options = Options { k: Some(3), parameters: [("n".into(), 4.into()), ("absent".into(), 1.into())].into() };
    assert!(plain(&Fixture::with(&ARBITER.replace("EFG", "$0EFG"), &options)).contains("for each j from 1 to 3"));
    assert_snapshot!(plain(&Fixture::with(&ARBITER.replace("n = 2", "$0n = 2"), &options)), @r"
    n = 2;

    A parameter, with the value 4 from the settings.
    ");
}

#[test]
fn names() {
    assert_snapshot!(plain(&in_arbiter("$0idle(bus)")), @r"
    idle(bus) = &&[0 <= i < SIZEOF bus] !bus[i];

    A definition.

    No element of the bus is high.
    ");
    assert_snapshot!(plain(&in_arbiter("$0r[n]")), @r"
    r[n];

    An input bus of 2 signals: the environment sets it.

    requests
    ");
    assert_snapshot!(plain(&in_arbiter("g[$0j]")), @r"
    `j`: the variable of a big operator.

    `j`: a number from 0 to 1.
    ");
    assert_snapshot!(plain(&in_arbiter("$0idle(g)")), @r"
    idle(bus) = &&[0 <= i < SIZEOF bus] !bus[i];

    A definition.

    No element of the bus is high.

    Generated LTL:

    !g[0] && !g[1]

                          this subformula, on its own   whole file
    AHT states            2 (NBW)                       11
    UCW states at k = 1   5                             14
    UCW states at k = 6   20                            49
    LTL size at k = 1     19                            69
    LTL size at k = 6     155                           457

    The AHT is the tree automaton, and the UCW the automaton of the LTL, in which the machine can promise k paths at once.
    ");
    assert!(plain(&in_arbiter("$0reset")).starts_with("`reset`: a property in `GUARANTEE`."));
}

#[test]
fn words() {
    assert_snapshot!(plain(&in_arbiter("$0GUARANTEE")), @"`GUARANTEE`: what the machine must meet on each run that keeps the assumptions.");
    assert_snapshot!(plain(&in_arbiter("$0SIZEOF")), @r"
    `SIZEOF bus`: the number 2.

    `SIZEOF bus`: the number of signals in the bus.
    ");
    assert_snapshot!(plain(&Fixture::new("INFO { TARGET: $0Mealy }")), @"`Mealy`: the outputs of a step may depend on its inputs.");
    assert_eq!(plain(&in_arbiter("// No $0element")), "nothing");
}

#[test]
fn readings() {
    let formulas = ["GF r -> FG g", "r U (g W X r)", "r R g", "!EX[2] g", "A[r U g] || F[1:3] g", "r <-> G[0:2] g"];
    let reading = |formula| {
        let fixture = Fixture::guarantees(&format!("$0({formula});"));
        plain(&fixture).lines().next().unwrap().to_owned()
    };
    assert_snapshot!(crate::testing::lines(formulas.map(reading)), @r"
    `GF r -> FG g`: if (infinitely often, `r` holds), then eventually and for ever after, `g` holds.
    `r U (g W X r)`: `r` holds until (`g` holds until (in the next step, `r` holds), or else for ever), which must happen.
    `r R g`: `g` holds up to and including the first step at which `r` holds, or else for ever.
    `!EX[2] g`: it is not the case that there is a path from here on which, `2` steps ahead, `g` holds.
    `A[r U g] || F[1:3] g`: (on every path from here, `r` holds until `g` holds, which must happen) or (at some step from `1` to `3` steps ahead, `g` holds).
    `r <-> G[0:2] g`: `r` holds exactly when (at every step from `0` to `2` steps ahead, `g` holds).
    ");
}

fn in_lift(item: &str) -> String {
    plain(&Fixture::new(&format!(
        "IMPORT patterns; IMPORT \"plant.ctls\"; INPUTS {{ floor: 0..5; call[6]; }} OUTPUTS {{ motor: {{HALT, RISE, SINK}}; open; }}
         REGISTERS {{ timer: 0..9 = 0 then min(timer + 1, 9); }} GUARANTEE {{ {item}; }}"
    )))
}

#[test]
fn a_value_has_its_type_and_its_range() {
    assert!(in_lift("G (floor $0- timer < 3)").starts_with("`floor - timer`: a number from -9 to 5."));
    assert!(in_lift("G $0count(call) < 3").ends_with("`count(call)`: a number from 0 to 6."));
    assert!(in_lift("G motor == $0ite(open, HALT, RISE)").ends_with(": one of `HALT` and `RISE`."));
    assert!(in_lift("&&[1 <= f < 4] F floor == 1 $0+ f").starts_with("`1 + f`: a number from 2 to 4."));
    assert_snapshot!(in_lift("G $0floor < 5"), @r"
    floor: 0..5;

    An input from 0 to 5: the environment sets it.
    ");
    assert!(in_lift("G $0timer < 5").contains("A register from 0 to 9"));
}

#[test]
fn the_generated_ltl_names_values_and_no_bits() {
    let hover = in_lift("AG $0EF (floor == 0 && Y motor == SINK && timer > 2)");
    assert!(hover.contains("F (floor == 0 && Y") && hover.contains("(NBW)"), "{hover}");
    assert!(["floor_", "floor[", "motor_", "timer_", "past"].iter().all(|bit| !hover.contains(bit)), "{hover}");
}

#[test]
fn imported_names_say_where_they_are_from() {
    assert_snapshot!(in_lift("G $0level < 5"), @r"
    level: 0..9;

    An input from 0 to 9: the environment sets it. It is declared on line 2 of `plant.ctls`.

    in decimetres
    ");
    let sentence =
        ctlstar_spec::Library::Patterns.entries().find(|entry| entry.name == "recoverable").unwrap().sentence;
    assert!(in_lift("$0recoverable(open)").contains(&format!("A pattern of the library.\n\n{sentence}")));
}

#[test]
fn the_past_is_read_out() {
    assert!(in_lift("G (open $0S H[0:2] call[0])").starts_with(
        "`open S H[0:2] call[0]`: (at every step from `0` to `2` steps back, `call[0]` holds) at some step so far, and `open`"
    ));
}

#[test]
fn the_ltl_is_as_it_was_written_and_its_helpers_are_explained() {
    let lift =
        "INFO { SEMANTICS: Mealy  PATHS: Assumed } INPUTS { floor: 0..3; call; } OUTPUTS { motor: {HALT, RISE}; open; }
        REQUIRE { motor == HALT -> next(floor) == floor; }
        GUARANTEE { parks: AG EG (call -> F open); EF AG (open -> motor == HALT); }";
    let at = |place: &str| plain(&Fixture::new(&lift.replacen(place, &format!("$0{place}"), 1)));
    assert!(at("-> next").contains("\nmotor == HALT -> next(floor) == floor\n"), "{}", at("-> next"));
    let parks = at("EG");
    for part in [
        "\nG (v_parks = j -> (G follows(d_j) -> G (call -> F open)))\n",
        "`follows(d_j)`: the inputs go the way",
        "Only paths that keep the assumptions count.",
        "can promise k paths at once",
    ] {
        assert!(parks.contains(part), "{part} in {parks}");
    }
    assert!(!parks.contains("broken") && !parks.contains(" : "), "{parks}");
    let nested = at("AG (open");
    assert!(
        nested.contains("\nG (p_1 -> G (open -> motor == HALT))\n") && nested.contains("`p_1`, the machine claims")
    );
}
