//! The limits on expansion. `docs/limits.md` lists them.

/// A browser's stack cannot grow. Chromium's holds some 700 levels of expansion, or a formula that is 1,200 deep.
const HAS_SMALL_STACK: bool = cfg!(target_family = "wasm");

/// How deep calls of definitions nest.
pub const RECURSION: usize = if HAS_SMALL_STACK { 200 } else { 10_000 };

/// How deep expressions nest during expansion, through all calls; and how deep the expanded formula is.
pub const DEPTH: usize = if HAS_SMALL_STACK { 350 } else { 100_000 };

/// The operators and signals of all expanded items. The operands of `<->` count twice, as in negation normal form.
pub const EXPANDED_SIZE: usize = 5_000_000;

/// The gates of all arithmetic and all memory, by an estimate. Building them takes a few seconds.
pub const GATES: u64 = 2_000_000;

/// The expressions that are evaluated for one file.
pub const STEPS: usize = 10_000_000;

pub const BUS_WIDTH: usize = 10_000;

/// Inputs and outputs, with each element of a bus.
pub const SIGNALS: usize = 100_000;

/// The last step that `X[n]`, `F[a:b]`, `G[a:b]` and their twins in the past can name.
pub const TIME_STEPS: usize = u32::MAX as usize;

/// The steps of such an operator that no counter can keep.
pub const DELAY: usize = if HAS_SMALL_STACK { 500 } else { ctlstar_logic::LONGEST_CHAIN as usize };

/// The steps that one scenario may take: eleven days at 10 ms.
pub const SCENARIO_STEPS: u64 = 100_000_000;

pub const SET_SIZE: usize = 1_000_000;

/// How deep sets, lists and arrays nest in each other.
pub const SET_DEPTH: usize = 100;

/// The patterns, or the names, of one enum.
pub const ENUM_PATTERNS: usize = 4_096;

/// The bits of a signal or a register with a range.
pub const VALUE_BITS: u32 = 32;

/// The instances of modules, with those inside other instances.
pub const INSTANCES: usize = 10_000;

/// How deep instances nest.
pub const INSTANCE_DEPTH: usize = 32;

/// The items of all instances together.
pub const COPIED_ITEMS: usize = 500_000;

/// The `IMPORT`s of all files together.
pub const IMPORTS: usize = 256;

/// How many errors are reported for a file, and how many warnings.
pub const DIAGNOSTICS: usize = 1_000;
