//! Tests of the front end through its public interface, on source snippets.

mod expansion;
mod tracing;

use ctlstar_logic::{Dialect, Formula};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

fn analyse_as(text: &str, language: Language) -> Analysis {
    Analysis::new(&SyntaxTree::parse(text, language), &Overrides::new())
}

fn analyse(text: &str) -> Analysis {
    analyse_as(text, Language::Ctls)
}

fn sound(text: &str) -> Analysis {
    let analysis = analyse(text);
    assert!(!analysis.has_errors(), "{text}\n{:#?}", analysis.diagnostics());
    analysis
}

/// A file with some signals, these definitions and these guarantees.
fn file(definitions: &str, guarantees: &str) -> String {
    format!(
        "INPUTS {{ a; b; r[3] }} OUTPUTS {{ c; d; g[3] }}\nDEFINITIONS {{ {definitions} }}\nGUARANTEE {{ {guarantees} }}"
    )
}

fn show(analysis: &Analysis, formula: &Formula) -> String {
    formula.print(&analysis.specification().signals, Dialect::Ctls).to_string()
}
