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

/// Whether patterns that do not overlap match all values of their bits. It may say no for very wide ones.
pub(crate) fn is_complete(patterns: &[&str]) -> bool {
    const WHOLE: u128 = 1 << 100;
    let share =
        |pattern: &&str| WHOLE.checked_shr(pattern.bytes().filter(|&bit| bit != b'*').count() as u32).unwrap_or(0);
    patterns.iter().map(share).sum::<u128>() == WHOLE
}
