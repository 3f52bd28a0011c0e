//! What the fuzz targets share.

use ctlstar_budget::Budget;
use ctlstar_machine::{Checked, Format, Player};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

/// Gives up on work that is large but lawful, such as a long loop, which would only slow the fuzzer down.
pub fn briefly<T>(work: impl FnOnce() -> T) -> Option<T> {
    Budget::unlimited().with_steps(100_000).run(work).ok()
}

pub fn analyse(tree: &SyntaxTree) -> Option<Analysis> {
    briefly(|| Analysis::new(tree, &Overrides::new()))
}

/// A machine file is refused at one of its lines, or else it gets a verdict that survives being written and read again.
pub fn read_machine(file: &[u8]) {
    let text =
        "INFO { SEMANTICS: Mealy } INPUTS { r[2]; } OUTPUTS { g[2]; } GUARANTEE { G (r[0] -> F g[0]); AG EF !g[1]; }";
    let problem = analyse(&SyntaxTree::parse(text, Language::Ctls)).unwrap().specification().problem();
    let read = |file: &[u8]| ctlstar_machine::read_machine(file, &problem, Player::System);
    briefly(|| match read(file) {
        Err(error) => assert!((1..=file.len() + 1).contains(&error.line), "{error}"),
        Ok(mut imported) => {
            imported.settle_choices();
            let accepted = imported.controller.check(&problem).is_ok();
            let anything = problem.with_formula(ctlstar_logic::Formula::constant(true));
            let Ok(machine) = Checked::new(imported.controller, &anything) else { return };
            for format in [Format::Hoa, Format::Aiger] {
                let again = read(machine.export(format).unwrap().as_bytes()).unwrap();
                assert_eq!(again.controller.check(&problem).is_ok(), accepted, "{format:?}");
            }
        }
    });
}
