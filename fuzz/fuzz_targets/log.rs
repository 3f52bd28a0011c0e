//! Reading a log as CSV and as VCD. It is refused at one of its lines, or else each failure lies within its steps.

#![no_main]

use std::sync::LazyLock;

use ctlstar_logic::Specification;
use ctlstar_runs::{LogFormat, LogOptions, Monitor, check_log};
use ctlstar_syntax::{Language, SyntaxTree};

const SPECIFICATION: &str = "INFO { SEMANTICS: Mealy TICK: 100ms }
    DEFINITIONS { enum light = RED: 00 GREEN: 1*; }
    INPUTS { level: -5..100; r[2]; speed: {0, 30}; } OUTPUTS { pump: {OFF, ON}; light north; }
    REQUIRE { abs(next(level) - level) <= 5; }
    GUARANTEE { G (r[0] -> F[0:3] pump == ON); G (r[1] -> F north == GREEN); G (speed > 0 -> r[speed / 30]); }";

static WATCHED: LazyLock<(Specification, Monitor)> = LazyLock::new(|| {
    let analysis = ctlstar_fuzz::analyse(&SyntaxTree::parse(SPECIFICATION, Language::Ctls)).unwrap();
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
    (analysis.specification().clone(), Monitor::new(analysis.specification(), &[]))
});

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let (specification, monitor) = &*WATCHED;
    for (format, clock) in [(LogFormat::Csv, None), (LogFormat::Vcd, None), (LogFormat::Vcd, Some("clk".into()))] {
        let options = LogOptions { format, clock, ..LogOptions::default() };
        ctlstar_fuzz::briefly(|| match check_log(specification, monitor, &mut &file[..], &options, &|_| {}) {
            Err(error) => assert!((1..=file.len() as u64 + 2).contains(&error.line), "{error}"),
            Ok(found) => assert!(found.steps > 0 && found.failures.iter().all(|failure| failure.step < found.steps)),
        });
    }
});
