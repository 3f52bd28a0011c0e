//! Generates the extension's types, and tests that its copy is current.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use ctlstar_machine::Format;
use ts_rs::{Config, TS, TypeVisitor};

use crate::protocol::*;

const HEADER: &str =
    "// Generated from the server's types by `CTLSTAR_UPDATE=1 cargo test -p ctlstar-lsp typescript`.\n";

struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only a type of ours has a declaration.
        if T::output_path().is_some() {
            let declaration = format!("{}export {}", T::docs().unwrap_or_default(), T::decl(&self.config));
            match self.by_name.insert(T::ident(&self.config), declaration.clone()) {
                Some(known) => assert_eq!(known, declaration, "two types have one name"),
                None => T::visit_dependencies(self),
            }
        }
    }
}

fn generate() -> String {
    let mut all = Declarations { config: Config::new().with_large_int("number"), by_name: BTreeMap::new() };
    <(OnDocument, SynthesisOptions, TranslationOptions, StopArgument, OnResult, ExportOptions, PlayOptions)>::visit_generics(&mut all);
    <(CheckAnswer, SynthesisAnswer, ExplanationAnswer, TranslationAnswer, DrawingAnswer)>::visit_generics(&mut all);
    <(ExportAnswer, WitnessesAnswer, PlayAnswer, Status, ConflictEntry)>::visit_generics(&mut all);
    <(ScenarioOptions, SatOptions, SatAnswer, VerifyOptions, LogAnswer, MonitorOptions, MonitorAnswer)>::visit_generics(
        &mut all,
    );
    <(ImportArgument, ImportAnswer)>::visit_generics(&mut all);
    <(TestOptions, TestAnswer, ScenariosAnswer, SimulationOptions, SimulationAnswer)>::visit_generics(&mut all);
    let formats = Format::ALL.map(|format| to_json(&format).to_string()).join(" | ");
    all.by_name.insert("Format".into(), format!("export type Format = {formats};"));
    let text = all.by_name.values().fold(HEADER.to_owned(), |text, declaration| format!("{text}\n{declaration}\n"));
    text.lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}

#[test]
fn the_extension_has_the_current_types() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../vscode-extension/src/generated.ts");
    if env::var_os("CTLSTAR_UPDATE").is_some() {
        fs::write(&path, generate()).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == generate(), "they are out of date:\n{HEADER}");
}
