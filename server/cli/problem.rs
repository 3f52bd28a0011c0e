//! What a command works on: a specification's file, or a formula and two lists of names, as `ltlsynt` takes them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::ValueHint;
use ctlstar_spec::{Analysis, FilePlace, Overrides};
use ctlstar_syntax::{Language, SyntaxTree, quoted, spot};

use crate::diagnostics::Presenter;
use crate::files::{self, Destination};
use crate::input::{self, InputOptions};
use crate::partition::{NameList, Partition};
use crate::status::Failure;

/// What messages call the text of `-f`.
const NAME: &str = "<formula>";
const HEADING: &str = "A formula in place of a file";
/// The group of `-f` and `-F`.
pub const SOURCE: &str = "formula_source";

/// Makes a command's `FILE` give way to `-f` and `-F`.
pub fn or_formula(file: clap::Arg) -> clap::Arg {
    file.required_unless_present(SOURCE).conflicts_with(SOURCE)
}

/// The options of a command that takes a file or a formula.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new(SOURCE).conflicts_with_all(["parameters", "language"]))]
pub struct ProblemOptions {
    #[command(flatten)]
    input: InputOptions,

    /// A formula in Spot's syntax and precedence, which may also have `A`, `E` and past operators; may be repeated
    #[arg(short = 'f', long, group = SOURCE, help_heading = HEADING)]
    formula: Vec<String>,

    /// A file with one such formula on each line; `-` is standard input
    #[arg(short = 'F', long = "file", value_name = "FILE", group = SOURCE, help_heading = HEADING)]
    #[arg(value_hint = ValueHint::FilePath)]
    formula_file: Option<PathBuf>,

    /// Its inputs, with commas between them; `/^r/` is a regular expression [default: all but the outputs]
    #[arg(long, value_name = "NAMES", value_parser = NameList::parse, requires = SOURCE, help_heading = HEADING)]
    ins: Option<NameList>,

    /// Its outputs, likewise [default: all but the inputs]
    #[arg(long, value_name = "NAMES", value_parser = NameList::parse, requires = SOURCE, help_heading = HEADING)]
    outs: Option<NameList>,

    /// A file that lists them instead, after `.inputs` and `.outputs`
    #[arg(long, value_name = "FILE", requires = SOURCE, conflicts_with_all = ["ins", "outs"], help_heading = HEADING)]
    #[arg(value_hint = ValueHint::FilePath)]
    part_file: Option<PathBuf>,

    /// The kind of machine [default: mealy]
    #[arg(long, value_enum, ignore_case = true, requires = SOURCE, help_heading = HEADING)]
    semantics: Option<Semantics>,

    /// Read it on finite traces, as `ltlfsynt` does
    #[arg(long, requires = SOURCE, help_heading = HEADING)]
    finite: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Semantics {
    Mealy,
    Moore,
}

/// One file or one formula, which is not yet parsed.
pub struct Problem<'a> {
    options: &'a ProblemOptions,
    /// The specification, or the file of formulas.
    path: Option<&'a Path>,
    formula: Option<FormulaLine>,
}

struct FormulaLine {
    text: String,
    /// Counts from 0.
    line: usize,
    partition: Rc<Partition>,
}

impl ProblemOptions {
    /// For a question that treats inputs and outputs alike, so that a formula needs neither list.
    pub fn without_sides(mut self) -> Self {
        if self.ins.is_none() && self.outs.is_none() {
            self.ins = Some(NameList::default());
        }
        self
    }

    fn has_formula(&self) -> bool {
        !self.formula.is_empty() || self.formula_file.is_some()
    }

    /// Tells `FILE` from `MACHINE`: beside a formula, the first path on the command line is the machine's.
    pub fn file_and_machine<'a>(
        &self,
        first: &'a Option<PathBuf>,
        second: &'a Option<PathBuf>,
    ) -> Result<(&'a [PathBuf], Option<&'a Path>), Failure> {
        match (self.has_formula(), second) {
            (false, _) => Ok((first.as_slice(), second.as_deref())),
            (true, None) => Ok((&[], first.as_deref())),
            (true, Some(_)) => Err(Failure::input("a formula takes the place of FILE, so name only the machine")),
        }
    }

    /// How many of the specifications, the formulas and the partition are to come from standard input.
    pub fn uses_of_standard_input(&self, files: &[PathBuf]) -> usize {
        let paths = files.iter().chain(&self.formula_file).chain(&self.part_file);
        paths.filter(|path| files::is_standard_stream(path)).count()
    }

    /// The files, or else the formulas. There is at least one.
    pub fn problems<'a>(&'a self, files: &'a [PathBuf]) -> Result<Vec<Problem<'a>>, Failure> {
        if !self.has_formula() {
            return Ok(files.iter().map(|file| Problem { options: self, path: Some(file), formula: None }).collect());
        }
        let (partition, path) = (Rc::new(self.partition()?), self.formula_file.as_deref());
        let problem = |line: usize, text: &str| {
            let formula = FormulaLine { text: text.to_owned(), line, partition: partition.clone() };
            Problem { options: self, path, formula: Some(formula) }
        };
        let Some(path) = path else { return Ok(self.formula.iter().map(|text| problem(0, text)).collect()) };
        let text = files::read_text(path)?.text;
        let lines = text.lines().enumerate().filter(|(_, text)| !text.trim().is_empty());
        let problems: Vec<_> = lines.map(|(line, text)| problem(line, text)).collect();
        if problems.is_empty() { Err(Failure::Input(format!("{} is empty", files::name(path)))) } else { Ok(problems) }
    }

    /// For a command that takes one formula at a time.
    pub fn only_problem<'a>(&'a self, files: &'a [PathBuf]) -> Result<Problem<'a>, Failure> {
        <[Problem; 1]>::try_from(self.problems(files)?).map(|[problem]| problem).map_err(|all| {
            let advice = "join them with `&`, or give each its own run";
            Failure::Input(format!("there are {} formulas, and room for the result of one; {advice}", all.len()))
        })
    }

    /// Standard output takes any number of results, and a file one.
    pub fn problems_for<'a>(&'a self, files: &'a [PathBuf], output: &Destination) -> Result<Vec<Problem<'a>>, Failure> {
        if output.is_file() { Ok(vec![self.only_problem(files)?]) } else { self.problems(files) }
    }

    fn partition(&self) -> Result<Partition, Failure> {
        let partition = match &self.part_file {
            Some(path) => Partition::parse(&files::read_text(path)?.text)
                .map_err(|(line, why)| Failure::Input(format!("{}: line {line}: {why}", files::name(path))))?,
            None => Partition { ins: self.ins.clone(), outs: self.outs.clone() },
        };
        match partition.name_in_both_lists() {
            Some(name) => Err(Failure::Input(format!("{} is in both the inputs and the outputs", quoted(name)))),
            None => Ok(partition),
        }
    }
}

impl Problem<'_> {
    /// What messages and reports call it.
    pub fn name(&self) -> String {
        self.path.map_or(NAME.into(), files::name)
    }

    /// What a generated file says of where it comes from. The file's folder would only make builds differ.
    pub fn origin(&self, analysis: &Analysis) -> Vec<(String, String)> {
        ctlstar_library::origin(&self.file_name(), analysis)
    }

    /// Its name without its folder.
    pub fn file_name(&self) -> String {
        let path = self.path.unwrap_or(Path::new(NAME));
        files::name(path.file_name().map_or(path, Path::new))
    }

    /// As [`InputOptions::load`].
    pub fn load(&self) -> Result<Analysis, Failure> {
        match &self.formula {
            Some(formula) => self.load_formula(formula),
            None => self.options.input.load(self.path.expect("what is no formula is a file")),
        }
    }

    /// [`Self::load`] for a command that writes. It fails if that would replace a file which it has read.
    pub fn load_sparing(&self, destination: &Destination) -> Result<Analysis, Failure> {
        self.path.into_iter().chain(self.options.part_file.as_deref()).try_for_each(|path| destination.spare(path))?;
        let analysis = self.load()?;
        for file in analysis.sources().files() {
            if let FilePlace::Path(import) = &file.place {
                destination.spare(import)?;
            }
        }
        Ok(analysis)
    }

    fn load_formula(&self, FormulaLine { text, line, partition }: &FormulaLine) -> Result<Analysis, Failure> {
        // Both texts start on the formula's line of its file, so that messages and reports cite that line.
        let lines_before = "\n".repeat(*line);
        let (name, text) = (self.name(), format!("{lines_before}{text}"));
        let (formula, sides) = partition.convert(&text).map_err(|error| {
            Presenter::new(&name, &text).draw([&*error]);
            Failure::Diagnosed
        })?;
        let [ins, outs] =
            sides.each_ref().map(|names| String::from_iter(names.iter().map(|own| spot::stand_in(own) + "; ")));
        let kind = self.options.semantics.unwrap_or(Semantics::Mealy);
        let finite = if self.options.finite { ", Finite" } else { "" };
        // A formula has no sections, so no assumptions, and nowhere else to speak of the first step.
        let info =
            format!("/* ctlstar: allow-file(first-step-only) */ INFO {{ SEMANTICS: {kind:?}{finite} PATHS: All }}");
        let file = format!("{lines_before}{info} INPUTS {{ {ins}}} OUTPUTS {{ {outs}}} GUARANTEE {{ {formula}; }}");
        let analysis = Analysis::new(&SyntaxTree::parse(&file, Language::Ctls), &Overrides::new());
        input::report(&format!("{name} as .ctls"), &analysis)?;
        let originals: HashMap<String, &String> =
            sides.iter().flatten().map(|own| (spot::stand_in(own), own)).collect();
        Ok(analysis.with_signal_names(|name| originals[name].clone()))
    }
}
