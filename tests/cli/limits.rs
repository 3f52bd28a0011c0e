//! Input that is far too large gets a clear refusal. `benches/run limits` measures how soon.

use crate::specifications::guarantee;
use crate::support::Folder;

#[track_caller]
fn is_refused(text: &str) {
    let folder = Folder::with("large.ctls", text);
    for command in ["check", "lint", "translate", "stats"] {
        let run = folder.ctlstar(&[command, "large.ctls"]).exits(2).remarks("large.ctls").remarks("limit");
        assert!(run.stderr.len() < 20_000, "{command} printed {} bytes", run.stderr.len());
    }
}

#[test]
fn deep_nesting() {
    is_refused(&guarantee(&format!("{}g{}", "(".repeat(100_000), ")".repeat(100_000))));
    is_refused(&guarantee(&format!("{}g", "X ".repeat(100_000))));
    is_refused(&guarantee(&format!("{}g", "r U ".repeat(100_000))));
}

#[test]
fn a_long_chain_is_within_the_limits() {
    let folder = Folder::with("chain.ctls", guarantee(&format!("{}G (r -> X g)", "g && ".repeat(100_000))));
    for command in ["check", "translate", "stats", "fmt"] {
        folder.ctlstar(&[command, "chain.ctls"]).exits(0);
    }
}

#[test]
fn a_definition_that_doubles_sixty_times() {
    let definitions: String = (0..60).map(|i| format!("d{} = d{i} U X d{i};\n", i + 1)).collect();
    is_refused(&format!("DEFINITIONS {{ d0 = g; {definitions} }}\n{}", guarantee("d60")));
    is_refused(&format!(
        "DEFINITIONS {{ f(n) = n == 0 : g otherwise : f(n - 1) U X f(n - 1); }}\n{}",
        guarantee("f(60)")
    ));
}

#[test]
fn sixty_nested_equivalences() {
    is_refused(&guarantee(&format!("{}g{}", "(F r <-> X ".repeat(60), ")".repeat(60))));
}

#[test]
fn deep_recursion() {
    let definition = "DEFINITIONS { f(n) = n == 0 : g otherwise : f(n - 1); }";
    let folder = Folder::with("deep.ctls", format!("{definition}\n{}", guarantee("f(1000000000)")));
    folder.ctlstar(&["check", "deep.ctls"]).exits(2).remarks("deep.ctls:1:").remarks("recursion");
}

#[test]
fn a_billion_steps() {
    for formula in
        ["G (g <-> X[1000000000] g)", "G (F[0:1000000000] g || F[0:1000000000] !g)", "&&[0 <= i < 1000000000] g"]
    {
        is_refused(&guarantee(formula));
    }
}

#[test]
fn a_billion_wires() {
    is_refused("INPUTS { r[1000000000]; }");
}

#[test]
fn a_number_past_sixty_four_bits() {
    is_refused(&guarantee("X[99999999999999999999] g"));
    is_refused(&guarantee("X[4000000000 * 4000000000 * 4000000000] g"));
}

#[test]
fn a_file_past_the_size_limit() {
    is_refused(&" ".repeat(17 << 20));
}

#[cfg(unix)]
#[test]
fn a_file_without_end() {
    Folder::new().ctlstar(&["lint", "/dev/zero"]).exits(2).remarks("limit");
}

#[test]
fn a_billion_witnesses() {
    let folder = Folder::with("small.ctls", guarantee("AG EF g"));
    for command in [&["translate"][..], &["stats"], &["check", "--via-ltl"]] {
        folder.ctlstar(&[command, &["small.ctls", "--k", "1000000000"]].concat()).exits(2).remarks("limit of 10000");
    }
    folder.ctlstar(&["stats", "small.ctls", "--k", "10000"]).exits(0);
}
