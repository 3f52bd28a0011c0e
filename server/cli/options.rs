//! The options that several commands share.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ctlstar_isolation::{Isolated, Limits, MemorySize};
use ctlstar_library::{Cancel, EngineChoice, MAX_K, Naming, Options, Shortcuts, ViaLtl};

use crate::profiler::Profiler;
use crate::terminal::Progress;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct ReportOptions {
    /// The report, for people or for scripts
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

impl ReportOptions {
    pub fn is_json(&self) -> bool {
        self.format == ReportFormat::Json
    }
}

/// The format of a drawing.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Drawing {
    /// For Graphviz
    Dot,
}

impl Drawing {
    pub const BY_EXTENSION: &[(&str, Drawing)] = &[("dot", Drawing::Dot), ("gv", Drawing::Dot)];
}

#[derive(clap::Args)]
pub struct StatsOptions {
    /// Show where the time went: each engine and phase, with its sizes
    #[arg(long)]
    stats: bool,
}

impl StatsOptions {
    pub fn start(&self) -> Profiler {
        Profiler::start(self.stats)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// Give up after this long [default: 0, which is never]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,

    /// Give up at this much memory, such as 500M or 2G [default: half of the machine's]
    #[arg(long, value_name = "SIZE")]
    memory: Option<MemorySize>,

    /// Log each step of progress, in place of the live line that a terminal gets
    #[arg(short, long)]
    verbose: bool,
}

impl LimitOptions {
    /// Calls the library with a runner that keeps these limits, and shows progress.
    pub fn run<T>(&self, call: impl FnOnce(&Isolated) -> T) -> T {
        let timeout = self.timeout.filter(|limit| !limit.is_zero());
        let limits = Limits { timeout, memory: self.memory, ..Limits::default() };
        let progress = Progress::new(self.verbose);
        call(&Isolated { limits, cancel: Cancel::default(), on_news: &|news| progress.tell(news) })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverOptions {
    /// The method; `auto` races the others, and the first proof wins
    #[arg(long, default_value = "auto", value_parser = one_of(&EngineChoice::ALL, EngineChoice::name))]
    engine: EngineChoice,

    /// Solve the LTL problem that `translate` prints, in place of the specification
    #[arg(long)]
    via_ltl: bool,

    /// Use exactly N witness IDs under --via-ltl [default: grow it along with the search]
    ///
    /// Below the complete k, an unrealisable LTL problem proves nothing, and the verdict is UNKNOWN.
    #[arg(long, value_name = "N", requires = "via_ltl", value_parser = witness_ids)]
    k: Option<u32>,

    /// Switch off steps ahead of the engines; none of them changes a verdict
    #[arg(long, value_name = "SHORTCUT", value_enum, value_delimiter = ',')]
    without: Vec<Shortcut>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Shortcut {
    /// Rewriting the formula to a simpler one
    Rewrite,
    /// Fixing the signals that occur with one polarity
    Polarity,
    /// Merging the signals that are always equal
    Equivalence,
    /// Solving apart the conjuncts that share no output
    Decompose,
    /// Every one of them
    All,
}

impl SolverOptions {
    pub fn options(&self) -> Options {
        let on = |shortcut| !self.without.contains(&shortcut) && !self.without.contains(&Shortcut::All);
        let shortcuts = Shortcuts {
            rewrite: on(Shortcut::Rewrite),
            polarity: on(Shortcut::Polarity),
            equivalence: on(Shortcut::Equivalence),
            decompose: on(Shortcut::Decompose),
        };
        let via_ltl = self.via_ltl.then_some(ViaLtl { k: self.k });
        Options { engine: self.engine, via_ltl, shortcuts, ..Options::default() }
    }
}

/// Takes the name of one of these values.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let named = move |given: String| *all.iter().find(|&&own| name(own) == given).expect("the name is listed");
    PossibleValuesParser::new(all.iter().copied().map(name)).map(named)
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected seconds, such as 10 or 0.5")
}

#[derive(clap::Args)]
pub struct WitnessOptions {
    /// The number of witness IDs [default: the complete k, at which the LTL problem is equirealisable]
    #[arg(long, value_name = "N", value_parser = witness_ids)]
    pub k: Option<u32>,
}

pub fn witness_ids(text: &str) -> Result<u32, String> {
    let k = text.parse().ok().filter(|k| *k <= MAX_K);
    k.ok_or_else(|| format!("k must be a whole number up to the limit of {MAX_K}"))
}

pub fn code_name(text: &str) -> Result<String, &'static str> {
    Naming::is_valid(text).then(|| text.to_owned()).ok_or("expected a letter, and then letters, digits or `_`")
}
