//! Long timers and many devices. Each file here has far too many states for a game or a check on the whole.

use crate::support::Folder;

/// A door opens on request, stays open for an hour at 10 ms, and then sounds its alarm until it is shut.
const DOORS: &str = "INFO { SEMANTICS: Mealy PATHS: Assumed }
PARAMETERS { doors = 40; }
INPUTS { fire; wanted[doors]; is_open[doors]; }
OUTPUTS { motor[doors]; alarm[doors]; }
REGISTERS { open_t[0 <= d < doors]: 0..360000 = 0 then ite(is_open[d], min(open_t[d] + 1, 360000), 0); }
REQUIRE { stays: &&[0 <= d < doors] (motor[d] && is_open[d] -> X is_open[d]); }
ASSERT {
  alarms: &&[0 <= d < doors] (alarm[d] <-> open_t[d] == 360000);
  on_demand: &&[0 <= d < doors] (motor[d] -> wanted[d] && !fire);
}
GUARANTEE {
  opens: &&[0 <= d < doors] GF (motor[d] || !wanted[d] || fire);
  can_sound: &&[0 <= d < doors] AG EF alarm[d];
  stoppable: AG <<fire>> FG count(motor) == 0;
}
";

#[test]
fn forty_doors_with_timers_of_an_hour_are_built_and_verified() {
    let folder = Folder::with("doors.ctls", DOORS);
    folder.ctlstar(&["check", "doors.ctls", "--timeout", "100"]).exits(0);
    folder.ctlstar(&["synth", "doors.ctls", "-o", "doors.aag", "--timeout", "100"]).exits(0);
    folder.ctlstar(&["verify", "doors.ctls", "doors.aag", "--timeout", "100"]).exits(0);
}

#[test]
fn a_conflict_that_shows_only_after_an_hour_is_found() {
    let text = "INFO { SEMANTICS: Mealy } INPUTS { hot; } OUTPUTS { fan; }
        REGISTERS { hot_t: 0..360000 = 0 then ite(hot, min(hot_t + 1, 360000), 0); }
        ASSERT { hot_t == 360000 -> fan; fan -> !hot; }";
    Folder::with("fan.ctls", text).ctlstar(&["check", "fan.ctls", "--timeout", "100"]).exits(1);
}

#[test]
fn hundreds_of_wires_and_a_long_line_of_devices_get_a_quiet_controller() {
    let wires = "INPUTS { r[300]; } OUTPUTS { g[300]; } ASSERT { &&[0 <= i < 300] (r[i] -> X g[i]); }";
    let line = "INFO { SEMANTICS: Mealy } INPUTS { call[60]; } OUTPUTS { run[60]; }
        REGISTERS { run_t[0 <= i < 60]: 0..999 = 0 then ite(run[i], min(run_t[i] + 1, 999), 0); }
        ASSERT { &&[0 <= i < 59] !(run[i] && run[i + 1]); &&[0 <= i < 60] (run[i] -> run_t[i] < 999); }
        GUARANTEE { &&[0 <= i < 59] G (call[i] && !call[i + 1] && run_t[i] < 999 -> F run[i]); }";
    for text in [wires, line] {
        let folder = Folder::with("plant.ctls", text);
        assert_eq!(folder.ctlstar(&["synth", "plant.ctls", "-o", "plant.c", "--timeout", "100"]).exits(0).stderr, "");
    }
}

#[test]
fn a_timer_that_the_rule_against_sabotage_reads_exactly_proves_no_loss() {
    let text = "INFO { SEMANTICS: Mealy } INPUTS { a; } OUTPUTS { go; } REGISTERS { t: 0..40 = 0 then min(t + 1, 40); }
        ASSUME { G (go -> X X X (a && t == 40)); } GUARANTEE { F (go && X t < 39); }";
    Folder::with("late.ctls", text).ctlstar(&["synth", "late.ctls", "--timeout", "100"]).exits(0);
}

#[test]
fn a_contradiction_that_reads_a_timer_is_explained() {
    let text = "INPUTS { hot; } OUTPUTS { fan; } REGISTERS { t: 0..33 = 0 then ite(hot, min(t + 1, 33), 0); }
        GUARANTEE { EX (fan && !Y hot && t < 33); EX (!fan && !Y hot); }";
    Folder::with("fan.ctls", text).ctlstar(&["explain", "fan.ctls", "--timeout", "100"]).exits(1);
}

#[test]
fn a_common_pump_leaves_its_beds_apart() {
    let text = "IMPORT patterns; INFO { SEMANTICS: Mealy TICK: 10ms }
        MODULE bed(soak) {
          INPUTS { dry; } OUTPUTS { water; }
          ASSERT { water -> dry && !frost; !held_for(water, soak); }
          GUARANTEE { GF (water || !dry || frost); AG EF water; }
        }
        DEFINITIONS { soaks = [10min, 1h]; } INPUTS { frost; } OUTPUTS { pump; }
        INSTANCES { row[0 <= i < 30] = bed(soaks[i % 2]); }
        ASSERT { pump <-> count(row.water) > 0; }";
    Folder::with("beds.ctls", text).ctlstar(&["synth", "beds.ctls", "-o", "beds.c", "--timeout", "100"]).exits(0);
}
