//! Durations such as `250ms`, `2.5s`, `10min` and `1h`.

use std::time::Duration;

/// Each unit with its nanoseconds, the longest first.
const UNITS: [(&str, u128); 6] = [
    ("h", 3_600_000_000_000),
    ("min", 60_000_000_000),
    ("s", 1_000_000_000),
    ("ms", 1_000_000),
    ("us", 1_000),
    ("ns", 1),
];

pub(crate) const UNITS_HELP: &str = "the units are `h`, `min`, `s`, `ms`, `us` and `ns`, right after the number";

pub(crate) fn is_unit(word: &str) -> bool {
    UNITS.iter().any(|&(unit, _)| unit == word)
}

/// The unit that a word is, or that it is another name for.
pub(crate) fn meant_unit(word: &str) -> Option<&'static str> {
    Some(match &word.to_lowercase()[..] {
        "h" | "hr" | "hrs" | "hour" | "hours" => "h",
        "min" | "m" | "mins" | "minute" | "minutes" => "min",
        "s" | "sec" | "secs" | "second" | "seconds" => "s",
        "ms" | "msec" | "milliseconds" => "ms",
        "us" | "µs" | "μs" | "usec" => "us",
        "ns" => "ns",
        _ => return None,
    })
}

/// It is `None` for what is no duration, no whole number of nanoseconds, or more than 2^64 of them.
pub fn parse_duration(text: &str) -> Option<Duration> {
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.')?);
    let (_, scale) = UNITS.into_iter().find(|&(known, _)| known == unit)?;
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let scaled = format!("{whole}{fraction}").parse::<u128>().ok()?.checked_mul(scale)?;
    let divisor = 10_u128.checked_pow(fraction.len().try_into().ok()?)?;
    scaled.is_multiple_of(divisor).then_some(())?;
    Some(Duration::from_nanos((scaled / divisor).try_into().ok()?))
}
