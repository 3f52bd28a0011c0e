//! `ctlstar test`

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use ctlstar_library::{LogFormat, ScenarioResult, Selection, TestVerdict, Tested, TestedJson};
use ctlstar_spec::Analysis;
use ctlstar_syntax::{nearest, quoted};

use crate::diagnostics::Presenter;
use crate::files::{self, Destination};
use crate::input::InputOptions;
use crate::options::{LimitOptions, ReportOptions, SolverOptions, StatsOptions};
use crate::status::{Failure, Status, for_each};
use crate::{terminal, verdict};

/// Run a file's scenarios against its controller
///
/// Prints PASSED or FAILED for each SCENARIO. A failure shows the statement, the step, the values that matter, and why the
/// outputs were as they were. The exit status is 0 if all pass, and 1 if one fails or the file is unrealisable.
///
/// The controller is the one that `synth` gives. An input that a scenario has not set changes only as the assumptions demand.
/// A scenario that breaks an assumption says so, and goes on.
#[derive(clap::Args)]
#[command(after_long_help = "\
Examples:
  ctlstar test lift.ctls
  ctlstar test lift.ctls --only serves_a_call --vcd call.vcd
  ctlstar test *.ctls --format json")]
pub struct Arguments {
    /// The specifications, or files that import one; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, required = true)]
    files: Vec<PathBuf>,
    /// Run only the scenario of this name; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Save the runs for a waveform viewer, in this folder or as this .vcd file
    ///
    /// In a folder, each is called after its scenario. If there are several runs for one file, `run.vcd` stands for
    /// `run-NAME.vcd`.
    #[arg(long, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    stats: StatsOptions,
    #[command(flatten)]
    solver: SolverOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

/// A file without errors, and those of its scenarios that are to run.
struct Suite<'a> {
    path: &'a Path,
    analysis: Analysis,
    names: Vec<String>,
}

#[derive(serde::Serialize)]
struct FileReport {
    file: String,
    #[serde(flatten)]
    outcome: TestedJson,
}

impl Arguments {
    pub fn run(self) -> Result<Status, Failure> {
        let mut suites = Vec::new();
        let loading = for_each(&Vec::from_iter(&self.files), |&path| {
            suites.push(self.load(path)?);
            Ok(Status::Fine)
        });
        if loading == Status::Fine {
            self.check_names(&suites)?;
        }
        suites.retain(|suite| !suite.names.is_empty());
        self.prepare_runs(&suites)?;
        Ok(loading.max(for_each(&suites, |suite| self.test(suite, &suites))))
    }

    fn load<'a>(&self, path: &'a Path) -> Result<Suite<'a>, Failure> {
        let analysis = self.input.load(path)?;
        let chosen = Selection { only: self.only.clone(), ..Selection::default() }.of(&analysis);
        // Under `-p` these are not among the file's own errors.
        let errors: Vec<_> = chosen.iter().flat_map(|own| &own.diagnostics).filter(|own| own.is_error()).collect();
        if !errors.is_empty() {
            Presenter::with_imports(&files::name(path), analysis.sources()).draw(errors);
            return Err(Failure::Diagnosed);
        }
        let names = chosen.iter().map(|scenario| scenario.name.clone()).collect();
        Ok(Suite { path, analysis, names })
    }

    /// A run of nothing must not pass. Among several files, some may have no scenario.
    fn check_names(&self, suites: &[Suite]) -> Result<(), Failure> {
        let known = || suites.iter().flat_map(|suite| suite.analysis.scenarios()).map(|scenario| &scenario.name[..]);
        if let Some(name) = self.only.iter().find(|&name| known().all(|own| own != name)) {
            let advice = nearest(name, known()).map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            return Err(Failure::Input(format!("there is no scenario called {}{advice}", quoted(name))));
        } else if known().next().is_none() {
            let example = "SCENARIO starts { set request; within 10 expect grant; }";
            return Err(Failure::Input(format!("there is no scenario to run; one is written as `{example}`")));
        }
        let without = suites.iter().filter(|suite| suite.analysis.scenarios().is_empty() && self.only.is_empty());
        without.for_each(|suite| terminal::remark(format_args!("{} has no scenario", files::name(suite.path))));
        Ok(())
    }

    fn test(&self, suite: &Suite, all: &[Suite]) -> Result<Status, Failure> {
        let (stats, file) = (self.stats.start(), files::name(suite.path));
        let selection = Selection { only: suite.names.clone(), with_runs: self.vcd.is_some() };
        let tested = self
            .limits
            .run(|runner| ctlstar_library::test(&suite.analysis, &selection, &self.solver.options(), runner))?;
        for result in &tested.results.found {
            if let Some((run, path)) = result.run.as_ref().zip(self.path_of_run(suite, &result.name, all)) {
                Destination::new(Some(&path))?.write_with(&mut |out| run.write(LogFormat::Vcd, out))?;
            }
        }
        if self.report.is_json() {
            terminal::print_json(&stats.added_to(FileReport { file: file.clone(), outcome: tested.json() }))?;
        }
        if let Some(synthesis) = tested.synthesis_without_controller() {
            return verdict::without_controller(synthesis, &file, self.report.is_json());
        }
        if !self.report.is_json() {
            print(&tested, &file)?;
        }
        Ok(match tested.verdict() {
            TestVerdict::Passed => Status::Fine,
            TestVerdict::Failed | TestVerdict::Unrealizable => Status::Negative,
            TestVerdict::Unknown => Status::Unknown,
        })
    }

    /// Makes the folder, and refuses a path that cannot be written before any long search.
    fn prepare_runs(&self, suites: &[Suite]) -> Result<(), Failure> {
        let Some(path) = self.vcd.as_deref().filter(|_| !suites.is_empty()) else { return Ok(()) };
        if files::is_standard_stream(path) {
            return Err(Failure::input("the report goes to standard output, so --vcd needs a real file or folder"));
        } else if !is_vcd_file(path) {
            fs::create_dir_all(path).map_err(|error| files::write_failure(path, &error))?;
        }
        let paths =
            suites.iter().flat_map(|suite| suite.names.iter().filter_map(|name| self.path_of_run(suite, name, suites)));
        let mut paths: Vec<PathBuf> = paths.collect();
        for path in &paths {
            let destination = Destination::new(Some(path))?;
            suites.iter().try_for_each(|suite| destination.spare(suite.path))?;
        }
        paths.sort();
        match paths.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Failure::Input(format!("two runs would be saved as {}", pair[0].display()))),
            None => Ok(()),
        }
    }

    fn path_of_run(&self, suite: &Suite, scenario: &str, all: &[Suite]) -> Option<PathBuf> {
        let path = self.vcd.as_deref()?;
        let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = if all.len() > 1 { format!("{}-{scenario}", stem(suite.path)) } else { scenario.to_owned() };
        Some(match all {
            _ if !is_vcd_file(path) => path.join(format!("{name}.vcd")),
            [only] if only.names.len() == 1 => path.to_owned(),
            _ => path.with_file_name(format!("{}-{name}.vcd", stem(path))),
        })
    }
}

fn is_vcd_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vcd"))
}

fn print(tested: &Tested, file: &str) -> Result<(), Failure> {
    tested.results.found.iter().try_for_each(|result| print_result(result, file))?;
    terminal::print_line(format_args!("{file}: {}", tested.summary()))
}

fn print_result(result: &ScenarioResult, file: &str) -> Result<(), Failure> {
    let word = if result.passed { "PASSED" } else { "FAILED" };
    terminal::print_verdict(word, result.passed.into(), format_args!(" {} ({})", result.name, result.length()))?;
    for broken in &result.broken_assumptions {
        terminal::print_line(format_args!("  {file}:{}: {}", broken.line, broken.message))?;
    }
    let Some(failure) = &result.failure else { return Ok(()) };
    terminal::print_line(format_args!("  {file}:{}: {}", failure.line, failure.text))?;
    failure.lines().iter().try_for_each(|line| terminal::print_line(format_args!("    {line}")))
}
