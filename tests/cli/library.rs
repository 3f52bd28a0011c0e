//! The Rust interface, in this process.

use std::cell::RefCell;
use std::io::Cursor;
use std::path::Path;
use std::time::Duration;

use ctlstar::{
    Analysis, Depth, Error, Export, Format, InProcess, Language, LimitKind, Loader, News, Options, Overrides,
    SyntaxTree, Verdict,
};

use crate::support::Folder;

struct Memory(&'static [(&'static str, &'static str)]);

impl Loader for Memory {
    fn load(&mut self, path: &Path) -> Result<SyntaxTree, String> {
        let (_, text) = self.0.iter().find(|(name, _)| path.ends_with(name)).ok_or("there is no such file")?;
        Ok(SyntaxTree::parse(text, Language::Ctls))
    }
}

fn load(name: &str) -> Result<Analysis, Error> {
    let mut files = Memory(&[
        ("ports.ctls", "INPUTS { r; } OUTPUTS { g; }"),
        ("good.ctls", "IMPORT \"ports.ctls\"; GUARANTEE { G (r -> X g); G (!r -> X !g); }"),
        ("conflict.ctls", "IMPORT \"ports.ctls\"; GUARANTEE { serves: G (r -> F g); rests: G !g; }"),
        ("foresight.ctls", "IMPORT \"ports.ctls\"; GUARANTEE { G (g <-> X r); }"),
        ("wrong.ctls", "IMPORT \"ports.ctls\";\nGUARANTEE { G grant; }"),
    ]);
    ctlstar::load(Path::new(name), &Overrides::new(), &mut files)
}

fn limited() -> InProcess<'static> {
    InProcess { timeout: Some(Duration::from_secs(120)), ..InProcess::default() }
}

#[test]
fn files_in_memory_are_checked_synthesised_verified_and_explained() {
    for single_threaded in [false, true] {
        does_each_job(InProcess { single_threaded, ..limited() });
    }
}

fn does_each_job(runner: InProcess) {
    let (good, conflict) = (load("good.ctls").unwrap(), load("conflict.ctls").unwrap());
    let options = Options { export: Some(Export { format: Format::Aiger, ..Export::default() }), ..Options::default() };
    assert_eq!(ctlstar::check(&conflict, &options, &runner).unwrap().verdict(), Verdict::Unrealizable);
    let file = ctlstar::synthesise(&good, &options, &runner).unwrap().found.file.unwrap();
    let holds =
        |analysis| ctlstar::verify(analysis, Box::new(Cursor::new(file.text.to_string())), &runner).unwrap().holds();
    assert_eq!([holds(&good), holds(&conflict)], [true, false]);
    assert!(ctlstar::explain(&conflict, &options, Depth::Report, &runner).unwrap().text().contains("rests"));
}

#[test]
fn an_error_comes_with_its_place() {
    assert!(load("wrong.ctls").unwrap_err().to_string().starts_with("line 2: "));
    assert_eq!(load("absent.ctls").unwrap_err().to_string(), "cannot read absent.ctls: there is no such file");
}

/// `sat` refutes nothing, so it would go on for ever.
#[test]
fn progress_is_heard_and_can_cancel() {
    let (runner, heard) = (limited(), RefCell::new(Vec::new()));
    let on_news = |news: News<'_>| {
        heard.borrow_mut().push(format!("{news:?}"));
        runner.cancel.cancel();
    };
    let options = Options { engine: ctlstar::EngineChoice::Sat, ..Options::default() };
    let listening = InProcess { on_news: Some(&on_news), ..runner.clone() };
    let report = ctlstar::check(&load("foresight.ctls").unwrap(), &options, &listening).unwrap();
    assert_eq!((report.verdict(), report.shortfall.unwrap().limit), (Verdict::Unknown, LimitKind::Cancelled));
    assert!(heard.borrow()[0].contains("sat: "), "{heard:?}");
}

/// Each format is written by a process of its own, so they agree only if the format has no say in the controller.
#[test]
fn every_format_holds_the_same_controller() {
    let text = "// ctlstar: allow-file(broken-assumptions)
        INFO { PATHS: All } INPUTS { a; x; } OUTPUTS { g; y; } REQUIRE { g -> O[1:2] x; !y -> !x || !a; }
        GUARANTEE { (g U !y) <-> FG !y; } PREFER { G (!y -> !g); !(g U y); }";
    let arbiter = "INPUTS { r[3]; } OUTPUTS { g[3]; } ASSERT { count(g) <= 1; }
        GUARANTEE { &&[0 <= i < 3] G (r[i] -> F g[i]); }";
    let cases = [(text, "a\nx\n-\na x\nx\n-\n-\na\n"), (arbiter, "r[0]\n-\nr[1] r[2]\n-\nr[0] r[2]\n-\n-\n")];
    for ((text, moves), prefer) in cases.into_iter().flat_map(|case| [(case, "quiet"), (case, "small")]) {
        let folder = Folder::with("a.ctls", text);
        let outputs = |file: &str| {
            folder.ctlstar(&["synth", "a.ctls", "--engine", "symbolic", "--prefer", prefer, "-o", file]).exits(0);
            folder.ctlstar_with_input(&["play", "a.ctls", file, "--vcd", "run.vcd"], moves).exits(0);
            folder.read("run.vcd")
        };
        assert_eq!(outputs("a.hoa"), outputs("a.aag"), "{prefer}: {text}");
    }
}
