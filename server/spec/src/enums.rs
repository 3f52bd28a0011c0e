//! Checks the bit patterns of an enum.

use ctlstar_syntax::{Code, Diagnostic, EnumValue, Token, quoted};

use crate::limits;

/// Patterns must be of one width, and no two may match the same bits.
pub(crate) fn check(values: &[EnumValue]) -> Result<(), Box<Diagnostic>> {
    let patterns: Vec<&Token> = values.iter().flat_map(|value| &value.patterns).collect();
    for (index, pattern) in patterns.iter().enumerate() {
        ctlstar_budget::spend(index as u64);
        let invalid = |message: String| Diagnostic::new(Code::InvalidEnum, pattern.span, message);
        let error = if index == limits::ENUM_PATTERNS {
            Diagnostic::new(
                Code::Limit,
                pattern.span,
                format!("an enum has at most {} patterns", limits::ENUM_PATTERNS),
            )
        } else if !pattern.text.chars().all(|bit| "01*".contains(bit)) {
            invalid(format!("a pattern is made of `0`, `1` and `*`, unlike {}", quoted(pattern.text)))
        } else if pattern.text.len() != patterns[0].text.len() {
            invalid(format!("this pattern has a width of {}", pattern.text.len()))
                .with_label(patterns[0].span, format!("but this one has a width of {}", patterns[0].text.len()))
        } else if let Some(earlier) = patterns[..index].iter().find(|earlier| overlap(earlier.text, pattern.text)) {
            invalid("this pattern overlaps another".to_owned()).with_label(earlier.span, "this one")
        } else {
            continue;
        };
        return Err(Box::new(error));
    }
    Ok(())
}

fn overlap(left: &str, right: &str) -> bool {
    left.bytes().zip(right.bytes()).all(|(left, right)| left == right || left == b'*' || right == b'*')
}

/// The values that match none of the patterns, if listing those is shorter.
pub(crate) fn few_unlisted(patterns: &[&str]) -> Option<Vec<String>> {
    const WIDEST: usize = 8;
    let width = patterns.first().map(|pattern| pattern.len()).filter(|&width| width <= WIDEST)?;
    let values = (0..1 << width).map(|value| format!("{value:0width$b}"));
    let unlisted: Vec<String> =
        values.filter(|value| !patterns.iter().any(|pattern| overlap(pattern, value))).collect();
    (unlisted.len() <= patterns.len()).then_some(unlisted)
}
