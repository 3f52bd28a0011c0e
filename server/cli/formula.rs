//! A specification that is one formula and two lists of names, as `ltlsynt` and Strix take it.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_logic::Specification;
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::spot::{self, Converted, Declared};
use ctlstar_syntax::{Code, Diagnostic, Language, Span, SyntaxTree, limits, quoted};
use regex_lite::Regex;

use crate::diagnostics::Presenter;
use crate::files;
use crate::input::{self, InputOptions};
use crate::status::Failure;

/// What stands for the file, where a formula takes its place.
const NAME: &str = "<formula>";

const HEADING: &str = "A formula in place of a file";

/// Makes a command's `FILE` give way to `-f` and `-F`.
pub fn or_formula(file: clap::Arg) -> clap::Arg {
    let sources = ["formula", "formula_file"];
    let defaults = sources.map(|source| (source, clap::builder::ArgPredicate::IsPresent, NAME));
    file.required(false).required_unless_present_any(sources).conflicts_with_all(sources).default_value_ifs(defaults)
}

/// The options of a command that takes a file or a formula.
#[derive(clap::Args)]
pub struct ProblemOptions {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    formula: FormulaOptions,
}

impl ProblemOptions {
    /// For a question that treats inputs and outputs alike, so that a formula needs neither list.
    pub fn without_sides(mut self) -> Self {
        if self.formula.ins.is_none() && self.formula.outs.is_none() {
            self.formula.ins = Some(NameList::default());
        }
        self
    }

    /// The file that is read.
    pub fn path<'a>(&'a self, file: &'a Path) -> &'a Path {
        self.formula.formula_file.as_deref().unwrap_or(file)
    }

    /// As [`InputOptions::load`].
    pub fn load(&self, file: &Path) -> Result<Analysis, Failure> {
        match (&self.formula.formula, &self.formula.formula_file) {
            (Some(text), _) => self.formula.load(NAME, text),
            (_, Some(path)) => {
                let name = files::name(path);
                let decoded = ctlstar_syntax::decode(&files::read(path, limits::FILE_BYTES)?)
                    .map_err(|error| Failure::Input(format!("{name}: {error}")))?;
                self.formula.load(&name, &decoded.text)
            }
            (None, None) => self.input.load(file),
        }
    }

    /// As [`InputOptions::origin`].
    pub fn origin(&self, file: &Path, analysis: &Analysis) -> Vec<(String, String)> {
        self.input.origin(self.path(file), analysis)
    }

    pub fn specification(&self, file: &Path) -> Result<Specification, Failure> {
        Ok(self.load(file)?.specification().clone())
    }
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("formula_source").conflicts_with_all(["parameters", "language"]))]
struct FormulaOptions {
    /// A formula in Spot's syntax and precedence, which may also have `A` and `E`
    #[arg(short = 'f', long, group = "formula_source", help_heading = HEADING)]
    formula: Option<String>,

    /// A file that holds such a formula; `-` is standard input
    #[arg(short = 'F', long = "file", value_name = "FILE", group = "formula_source", help_heading = HEADING)]
    #[arg(value_hint = ValueHint::FilePath)]
    formula_file: Option<PathBuf>,

    /// Its inputs, with commas between them; `/^r/` is a regular expression [default: all but the outputs]
    #[arg(long, value_name = "NAMES", value_parser = NameList::parse, requires = "formula_source", help_heading = HEADING)]
    ins: Option<NameList>,

    /// Its outputs, likewise [default: all but the inputs]
    #[arg(long, value_name = "NAMES", value_parser = NameList::parse, requires = "formula_source", help_heading = HEADING)]
    outs: Option<NameList>,

    /// The kind of machine [default: mealy]
    #[arg(long, value_enum, ignore_case = true, requires = "formula_source", help_heading = HEADING)]
    semantics: Option<Semantics>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Semantics {
    Mealy,
    Moore,
}

#[derive(Clone, Default)]
struct NameList {
    names: Vec<String>,
    listed: HashSet<String>,
    patterns: Vec<Regex>,
}

impl NameList {
    fn parse(text: &str) -> Result<NameList, String> {
        let mut list = NameList::default();
        for entry in text.split(',').map(|entry| entry.trim().trim_matches('"')).filter(|entry| !entry.is_empty()) {
            match entry.strip_prefix('/').and_then(|rest| rest.strip_suffix('/')) {
                Some(pattern) => list.patterns.push(Regex::new(pattern).map_err(|error| error.to_string())?),
                None if !spot::is_port_name(entry) => {
                    return Err(format!(
                        "{} is no name: one is made of letters, digits, `_`, `.`, `[` and `]`",
                        quoted(entry)
                    ));
                }
                None => list.names.extend(list.listed.insert(entry.to_owned()).then(|| entry.to_owned())),
            }
        }
        Ok(list)
    }

    fn matches(&self, name: &str) -> bool {
        self.patterns.iter().any(|pattern| pattern.is_match(name))
    }
}

impl FormulaOptions {
    fn load(&self, name: &str, text: &str) -> Result<Analysis, Failure> {
        let has = |name: &str| [&self.ins, &self.outs].into_iter().flatten().any(|list| list.listed.contains(name));
        let declared = Declared { has: &has, is_complete: self.ins.is_some() && self.outs.is_some() };
        let diagnosed = |error: Box<Diagnostic>| {
            Presenter::new(name, text).draw([&*error]);
            Failure::Diagnosed
        };
        let converted = spot::convert(text, &declared).map_err(diagnosed)?;
        let listed = |list: &Option<NameList>| list.as_ref().map(|list| list.names.clone()).unwrap_or_default();
        let (mut inputs, mut outputs) = (listed(&self.ins), listed(&self.outs));
        if let Some(both) =
            inputs.iter().find(|name| self.outs.as_ref().is_some_and(|outs| outs.listed.contains(*name)))
        {
            return Err(Failure::Input(format!("{} is in both --ins and --outs", quoted(both))));
        }
        let Converted { formula, names } = converted;
        for (name, span) in names.into_iter().filter(|(name, _)| !has(name)) {
            if self.is_input(&name, span).map_err(diagnosed)? { &mut inputs } else { &mut outputs }.push(name);
        }

        let declarations = |names: &[String]| names.iter().map(|name| spot::stand_in(name) + "; ").collect::<String>();
        let (kind, ins, outs) =
            (self.semantics.unwrap_or(Semantics::Mealy), declarations(&inputs), declarations(&outputs));
        // On one line, so that what cites a line cites the formula's first.
        let file =
            format!("INFO {{ SEMANTICS: {kind:?} }} INPUTS {{ {ins}}} OUTPUTS {{ {outs}}} GUARANTEE {{ {formula}; }}");
        let tree = SyntaxTree::parse(&file, Language::Ctls);
        let analysis = Analysis::new(&tree, &Overrides::new());
        input::report(&format!("{name} as .ctls"), &analysis)?;
        let originals: HashMap<String, &String> =
            inputs.iter().chain(&outputs).map(|name| (spot::stand_in(name), name)).collect();
        Ok(analysis.with_signal_names(|name| originals[name].clone()))
    }

    /// For a name that neither list spells out.
    fn is_input(&self, name: &str, span: Span) -> Result<bool, Box<Diagnostic>> {
        let matches = |list: &Option<NameList>| list.as_ref().map(|list| list.matches(name));
        let (problem, help) = match (matches(&self.ins), matches(&self.outs)) {
            (Some(true), Some(true)) => ("matches both --ins and --outs", "spell it out in one of them"),
            (Some(true), _) | (None, Some(false)) => return Ok(true),
            (_, Some(true)) | (Some(false), None) => return Ok(false),
            (Some(false), Some(false)) => {
                ("is in neither --ins nor --outs", "add it to one, or leave out one list, which then takes the rest")
            }
            (None, None) if name.starts_with(['i', 'I']) => return Ok(true),
            (None, None) if name.starts_with(['o', 'O']) => return Ok(false),
            (None, None) => (
                "may be an input or an output",
                "give --ins or --outs; without them, inputs start with `i` and outputs with `o`",
            ),
        };
        Err(Box::new(Diagnostic::new(Code::UnknownName, span, format!("{} {problem}", quoted(name))).with_help(help)))
    }
}
