//! Numbers, lists and long texts within a sentence.

use std::ops::RangeInclusive;

use ctlstar_logic::Signals;

/// A number with its noun.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b and c`
pub(crate) fn listed(parts: &[String]) -> String {
    match parts.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => parts.concat(),
    }
}

/// `a, b and 5 more`, if there are at least two more than `most`.
pub fn listed_up_to(most: usize, mut parts: Vec<String>) -> String {
    if parts.len() > most + 1 {
        let more = parts.split_off(most).len();
        parts.push(format!("{more} more"));
    }
    listed(&parts)
}

pub(crate) fn shortened(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// When some steps start, if a step has a length: `2s`, or `2s–30s`.
pub(crate) fn times(signals: &Signals, steps: RangeInclusive<usize>) -> Option<String> {
    let (first, last) = (signals.time_of(*steps.start() as u64)?, signals.time_of(*steps.end() as u64)?);
    Some(if first == last { first } else { format!("{first}–{last}") })
}
