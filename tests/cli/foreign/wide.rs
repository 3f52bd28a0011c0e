//! GR(1) games with too many states to list, which have an engine of their own.

use crate::support::Folder;

const NOT_QUIET: &str = "a quiet controller was out of reach";

/// Rain falls on a ring of basins, and a pump empties two neighbours in each step.
fn basins(count: u32, depth: u32, rain: u32) -> String {
    format!(
        "// ctlstar: allow-file(broken-assumptions)
        INFO {{ SEMANTICS: Mealy, Strict }}
        PARAMETERS {{ n = {count}; }}
        INPUTS {{ rain[n]: 0..{rain}; }}
        OUTPUTS {{ level[n]: 0..{depth}; pump: 0..n - 1; }}
        REQUIRE {{ X (+[0 <= i < n] rain[i] == {rain}); }}
        PRESET {{ &&[0 <= i < n] (level[i] == 0); }}
        ASSERT {{
          &&[0 <= i < n] (pump == i || pump == (i + 1) % n -> next(level[i]) == next(rain[i]));
          &&[0 <= i < n] (pump != i && pump != (i + 1) % n -> next(level[i]) == level[i] + next(rain[i]));
        }}"
    )
}

#[test]
fn a_small_game_gets_the_quiet_controller() {
    let folder = Folder::with("basins.ctls", basins(4, 3, 2));
    let raced = folder.ctlstar(&["synth", "basins.ctls", "--to", "aiger", "--stats"]).exits(0).remarks("engine gr1");
    assert!(!raced.stderr.contains(NOT_QUIET), "{}", raced.stderr);
    assert_eq!(raced.stdout, folder.ctlstar(&["synth", "basins.ctls", "--to", "aiger", "--engine", "symbolic"]).stdout);
}

#[test]
fn a_large_game_gets_a_checked_stand_in_and_a_note() {
    let folder = Folder::with("basins.ctls", basins(6, 14, 6));
    folder
        .ctlstar(&["synth", "basins.ctls", "--to", "aiger", "--stats"])
        .exits(0)
        .remarks(NOT_QUIET)
        .remarks("by layers");
}

#[test]
fn shallow_basins_overflow() {
    Folder::with("basins.ctls", basins(6, 7, 5)).ctlstar(&["check", "basins.ctls"]).exits(1);
}
