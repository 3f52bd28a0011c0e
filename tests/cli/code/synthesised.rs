//! The code of whole plants and designs, against the circuits of their checked controllers.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use ctlstar_controller::{Measure, build};
use ctlstar_machine::Format;
use ctlstar_program::{Naming, Program};
use ctlstar_rules::{Source, rules};
use ctlstar_solver::{Options, Outcome, Prefer};
use ctlstar_spec::Analysis;
use ctlstar_syntax::{Language, SyntaxTree};

use super::drivers;
use super::trial::Trial;
use crate::support::{Folder, project_root};

/// With the monitor of the assumptions, if that is asked for. Also says whether the code is rules, and not gates.
fn synthesised(path: &Path, is_watched: bool) -> Option<(Trial, bool)> {
    let tree = SyntaxTree::parse(&fs::read_to_string(path).unwrap(), Language::Ctls);
    let analysis = Analysis::new(&tree, &Default::default());
    assert!(!analysis.has_errors(), "{path:?}");
    let specification = analysis.specification().clone();
    let options = Options { prefer: Prefer::Quiet, machine: true, ..Options::default() };
    let controller = match build(&specification.problem(), &options, Measure::Gates, &|_| {}).unwrap() {
        Outcome::Won(controller) => controller,
        Outcome::Lost(_) => return None,
        Outcome::GaveUp(reason) => panic!("{path:?}: {reason}"),
    };
    let alarm = is_watched.then(|| specification.alarm().unwrap());
    let source = Source { specification, vocabulary: analysis.vocabulary("a.ctls") };
    let program = rules(&controller, &source, alarm.as_ref()).map(|rules| rules.program.clone());
    let circuit = alarm.map_or(controller.clone(), |alarm| controller.with_monitor(&alarm)).circuit().into_owned();
    let has_rules = program.is_some();
    let program = program.unwrap_or_else(|| Program::of_circuit(&circuit));
    let renamed = [(("rust", "loop"), "loop_"), (("c", "auto"), "auto_")].into();
    Some((Trial { renamed, ..Trial::new(program, circuit, Naming::default()) }, has_rules))
}

static PLANTS: LazyLock<Vec<Trial>> = LazyLock::new(|| {
    let trial = |name: &str| {
        let path = project_root().join(format!("tests/cli/code/plants/{name}.ctls"));
        synthesised(&path, name == "valve_pump").unwrap().0
    };
    ["brake", "burner", "conveyor", "junction", "lifts", "pumps", "valve_pump", "valves"].map(trial).into()
});

#[test]
fn the_plants_in_c() {
    PLANTS.iter().for_each(drivers::c);
}

#[test]
fn the_plants_in_python() {
    PLANTS.iter().for_each(drivers::python);
}

#[test]
fn the_plants_in_rust() {
    PLANTS.iter().for_each(drivers::rust);
}

#[test]
fn the_plants_in_verilog() {
    PLANTS.iter().for_each(drivers::verilog);
}

#[test]
fn the_plants_in_structured_text() {
    PLANTS.iter().for_each(drivers::structured_text);
}

#[test]
#[ignore = "needs MATIEC, built in the folder CTLSTAR_MATIEC"]
fn the_plants_in_matiec() {
    PLANTS.iter().for_each(drivers::matiec);
}

#[test]
fn no_line_of_a_plant_is_too_long() {
    for (trial, format) in PLANTS.iter().flat_map(|trial| Format::ALL.map(|format| (trial, format))) {
        let text = if format.is_code() { trial.program.print(format, &trial.naming) } else { String::new() };
        assert_eq!(text.lines().find(|line| line.chars().count() > 120), None, "{}", format.name());
    }
}

#[test]
fn outputs_without_a_short_rule_get_short_functions_of_their_own() {
    for (name, output, most_lines) in [("lift", "motor", 800), ("robot", "x", 2000)] {
        let path = project_root().join(format!("tests/cli/code/tangled/{name}.ctls"));
        let code = Folder::new().ctlstar(&["synth", path.to_str().unwrap(), "--to", "c"]).exits(0).stdout;
        assert!(code.lines().count() < most_lines, "{name} has {} lines", code.lines().count());
        assert!(!code.contains("choose_lamp"), "the file defines each lamp: {code}");
        let function = code.split_once(&format!("controller_choose_{output}(")).unwrap().1;
        assert!(function.split_once("\n}\n").unwrap().0.contains("const bool g"), "{code}");
    }
}

#[test]
#[ignore = "needs a folder of specifications in CTLSTAR_DESIGNS; tests/designs runs it"]
fn the_code_of_each_design_answers_as_its_circuit_does() {
    let folder = std::env::var_os("CTLSTAR_DESIGNS").expect("CTLSTAR_DESIGNS names a folder");
    let plc = if std::env::var_os("CTLSTAR_MATIEC").is_some() { drivers::matiec } else { drivers::structured_text };
    let mut tried = 0;
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let Some((trial, has_rules)) = synthesised(&path, true) else { continue };
        println!("{}: {}", path.file_name().unwrap().display(), if has_rules { "rules" } else { "gates" });
        [drivers::c, drivers::python, drivers::rust, drivers::verilog, plc].iter().for_each(|drive| drive(&trial));
        tried += 1;
    }
    assert!(tried > 0);
}
