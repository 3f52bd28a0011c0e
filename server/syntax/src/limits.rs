//! The limits on a file's text. `docs/limits.md` lists them.

/// The size of a file, in bytes.
pub const FILE_BYTES: usize = 16 << 20;

/// The items of a file. Each takes some hundreds of bytes, however short it is.
pub const ITEMS: usize = 500_000;

/// The tokens of a file, comments included.
pub const TOKENS: usize = 5_000_000;

/// How deep brackets and operators nest within one item. A chain of `&&` or `||` is one level.
/// A browser's stack cannot grow, and Chromium's holds some 700 levels.
pub const NESTING: usize = if cfg!(target_family = "wasm") { 300 } else { 5_000 };

/// How many syntax errors are reported for one item.
pub(crate) const ERRORS_PER_ITEM: usize = 20;
