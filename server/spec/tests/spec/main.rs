//! Tests of the front end through its public interface, on source snippets.

mod diagnostics;
mod editing;
mod expansion;
mod formatting;
mod habits;
mod imports;
mod library;
mod limits;
mod plants;
mod released;
mod scenarios;
mod tracing;
mod values;

use std::path::{Path, PathBuf};

use ctlstar_logic::{Dialect, TypedFormula};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SyntaxTree, decode};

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

fn show(analysis: &Analysis, formula: &TypedFormula) -> String {
    formula.print(&analysis.specification().signals, Dialect::Ctls).to_string()
}

/// The text of each specification under a folder.
fn files_under(folder: &Path) -> Vec<(PathBuf, String, Language)> {
    let mut paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let read = |path: PathBuf| match Language::from_path(&path) {
        Some(language) => vec![(path.clone(), decode(&std::fs::read(&path).unwrap()).unwrap().text, language)],
        None if path.is_dir() => files_under(&path),
        None => Vec::new(),
    };
    paths.into_iter().flat_map(read).collect()
}

fn manual(page: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(page)).unwrap()
}

fn examples() -> Vec<(PathBuf, String, Language)> {
    let examples = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples"));
    assert!(examples.len() >= 10);
    examples
}

/// Uses most of the language.
const EVERYTHING: &str = r#"INFO { TITLE: "All 😀 of it" SEMANTICS: Mealy, Strict }
GLOBAL {
  PARAMETERS { n = 2; m = n + 1 }
  DEFINITIONS {
    enum mode = OFF: 00 ON: 1*, 01; /* nested /* comment */ */
    odd = {1, 3 .. m} (+) {5};
    last(bus) = bus[SIZEOF bus - 1];
    swap(p, k) = p ~ x U y : y U x  k > |odd| : !p  otherwise : X[k] p;
  }
}
MAIN {
  INPUTS { r[n], mode state }
  OUTPUTS { g[m]; done; }
  ASSUME { GF (state == ON); }
  GUARANTEE {
    // The first.
    one: AG &&[0 <= i < n, j <- odd] (r[i] => F[1:j] g[i]);
    two: E[¬done U last(g)];
    swap(done U r[0], +[0 <= i < n] i) || swap(done, 1)
  }
}
"#;

/// Uses what `.ctls` has for values.
const VALUES: &str = r#"IMPORT patterns;
INFO { SEMANTICS: Mealy PATHS: Assumed }
PARAMETERS { n = 3 }
DEFINITIONS { enum colour = RED,GREEN; half(x) = x/2; S = {0, 1} }
INPUTS { x: -n .. n-1; load[2]:0..9, b[n]; }
OUTPUTS { colour light; mode:{RED,OFF}; Y; }
REGISTERS {
  t:0..n=0 then ite(t<n&&Y b[0],t+1,0);
  seen[0<=i<n]=false then seen[i]||b[i] S O[1:2]Y;
}
REQUIRE { abs(next(x) - - -x) <= 1 }
ASSERT { light==RED->H(count(b)>half(load[t%2])); (mode IN {OFF}) T Y[2] Y }
GUARANTEE { can_rest(seen[min(t, n - 1)]) }
PREFER { calm: G stable(mode) }
"#;

/// Uses what `.ctls` has for time and parts.
const PLANTS: &str = r#"IMPORT devices;
INFO { TICK:500ms }
PARAMETERS { n = 2 }
module  pump( run,limit ){
  inputs { flow:{0,30,50} }
  REGISTERS { seen[0<=i<2][0<=j<n]=false then i==j&&run }
  DEFINITIONS { above(x) = flow>x; }
  INSTANCES { gate=valve(run,limit,reset) }
  ASSERT { slow: above(prev(flow,0)) -> (gate . coil S[ 1:1.5s ]seen[0][1]); }
}
DEFINITIONS { times=[1s,1.5s] }
INPUTS { reset; go[n][2]; gear:{LOW,HIGH}; d:1..3 }
INSTANCES { p[0<=i<n]=pump(go[i][1]&&gear<HIGH,times[i%2]); horn = alarm(p[1].gate.fault, reset) }
GUARANTEE { G (p[d%n].above(60/d) U[0:1s] (horn.lamp || count(p.gate.coil)==0)) }
"#;

/// Uses every statement, and their words as names.
const SCENARIOS: &str = r#"INFO { TICK:500ms }
PARAMETERS { T = 2 }
MODULE valve { INPUTS { is_open } }
INPUTS { set; expect; load[2]:0..9; gear:{LOW,HIGH}; go[2] }
OUTPUTS { scenario }
INSTANCES { inlet = valve }
scenario  starts{
  set set,!expect,load=[1,T],gear=HIGH , inlet.is_open,!go,go[1];
  for T; // settles
  for T expect expect&&Y set;
  within 1.5s
    expect scenario S load[0]<prev(load[1]);
  expect &&[0<=i<2] H[0:1s] go[i]
}
SCENARIO idle { for 1 }
"#;
