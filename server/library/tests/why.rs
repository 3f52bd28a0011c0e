//! Why an output has its value, on runs that are written out.

use ctlstar_explain::{Cause, Reasons};
use ctlstar_library::subject;
use ctlstar_runs::{Evaluator, Monitor};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

const PLANT: &str = "INFO { SEMANTICS: Mealy }
INPUTS { want; is_open; }
OUTPUTS { coil; pump; lamp; gear: {LOW, MID, HIGH}; }
ASSUME { arrives: GF (coil -> is_open); }
ASSERT { proven: pump -> coil && is_open; }
ASSERT { shows: lamp <-> pump; }
ASSERT { gently: !is_open -> gear != HIGH; slowly: !coil -> gear != MID; }
GUARANTEE { fills: G (want -> F pump); }
GUARANTEE { lingers: G (pump -> X coil); }";

/// For the last of these rows of `want`, `is_open`, `coil`, `pump`, `lamp` and `gear`.
fn why(rows: &[[i64; 6]], output: &str) -> (Cause, String) {
    let subject = subject(&Analysis::new(&SyntaxTree::parse(PLANT, Language::Ctls), &Overrides::default()));
    let mut evaluator = Evaluator::new(&Monitor::new(&subject.specification, &[]));
    let (last, earlier) = rows.split_last().unwrap();
    earlier.iter().for_each(|row| _ = evaluator.step(row));
    let output = subject.specification.signals.variables().into_iter().find(|own| own.name == output).unwrap();
    let why = Reasons::new(&subject).why_in(&evaluator, last, &output);
    (why.cause, why.text)
}

const IDLE: [i64; 6] = [0; 6];
const OPENING: [i64; 6] = [1, 0, 1, 0, 0, 0];
const PUMPING: [i64; 6] = [1, 1, 1, 1, 1, 0];
const HOLDING: [i64; 6] = [0, 1, 1, 0, 0, 0];

#[test]
fn a_property_that_leaves_no_choice_is_named() {
    let forced = |text: &str| (Cause::Forced, text.to_owned());
    assert_eq!(why(&[PUMPING], "lamp"), forced("lamp is on, as `shows` (line 6) defines it"));
    assert_eq!(why(&[OPENING], "pump"), forced("pump is off, because `proven` (line 5) allows nothing else"));
    assert_eq!(why(&[PUMPING, HOLDING], "coil"), forced("coil is on, because `lingers` (line 9) allows nothing else"));
    assert_eq!(
        why(&[IDLE], "gear"),
        forced("gear is LOW, because `gently` (line 7) and `slowly` (line 7) allow nothing else")
    );
}

#[test]
fn a_goal_is_named_while_it_waits_and_when_it_is_met() {
    let serves = |text: &str| (Cause::Serves, text.to_owned());
    assert_eq!(why(&[OPENING], "coil"), serves("coil is on for `fills` (line 8), which is waiting"));
    // The lamp follows the pump, so its equation is no reason for the pump.
    assert_eq!(why(&[OPENING, PUMPING], "pump"), serves("pump is on to meet `fills` (line 8) in this step"));
}

#[test]
fn no_reason_is_made_up() {
    assert_eq!(why(&[IDLE], "coil"), (Cause::AtRest, "coil is off, because nothing needs it in this step".into()));
    assert_eq!(why(&[HOLDING], "gear").0, Cause::AtRest);
    assert_eq!(why(&[HOLDING], "coil").0, Cause::Free);
}
