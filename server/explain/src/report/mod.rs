//! Explanations and verifications, for people and as JSON.

pub(crate) mod json;
mod table;
mod text;

/// A number with its noun.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
