//! The value in a cell, as spreadsheets and loggers spell it.

use ctlstar_logic::{Type, Variable};

use super::fields::Fields;
use crate::row::is_in_type;

const BOOLEANS: [(&str, i64); 4] = [("false", 0), ("true", 1), ("off", 0), ("on", 1)];
const LONGEST_QUOTE: usize = 40;
/// The code of a name that is of another enum.
const NO_POSITION: i64 = -1;

/// Without the spaces around it, and the zeros that a logger leaves when its power fails.
pub(super) fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|character: char| {
        character.is_whitespace() || matches!(character, '\0' | '\u{feff}' | '\u{200b}')
    })
}

/// A cell's text for a message.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(LONGEST_QUOTE).map(|own| if own.is_control() { '?' } else { own }).collect();
    format!("`{shown}{}`", if text.chars().nth(LONGEST_QUOTE).is_some() { "…" } else { "" })
}

/// The number for a trimmed cell, which may be outside the type; or why the cell is no value.
/// `has_decimal_point` says that a `.` cannot separate thousands.
pub(super) fn code(text: &str, variable: &Variable, fields: &Fields, has_decimal_point: bool) -> Result<i64, String> {
    let refuse = |expected: &str| match text {
        "" => Err(format!("the cell is empty, and `{variable}` needs {expected}")),
        _ => Err(format!("{} is no value for `{variable}`, which needs {expected}", quoted(text))),
    };
    match &variable.kind {
        Type::Boolean => {
            let word = BOOLEANS.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)).map(|&(_, code)| code);
            let number = || Decimal::parse(text)?.whole().filter(|code| matches!(code, 0 | 1)).map(|code| code as i64);
            word.or_else(number).map_or_else(|| refuse("0 or 1, true or false, or on or off"), Ok)
        }
        Type::Range { .. } => {
            let saturated = |number: i128| number.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            let whole = Decimal::parse(text).and_then(|number| number.whole());
            if let Some(grouped) = as_thousands(text, has_decimal_point)
                && (whole.is_none() || is_in_type(variable, grouped))
            {
                let why = "may have a decimal mark or a thousands separator; save the log without either";
                return Err(format!("{} {why}", quoted(text)));
            }
            let fits = |&number: &i128| i64::try_from(number).is_ok() || !is_in_type(variable, saturated(number));
            whole.filter(fits).map(saturated).map_or_else(|| refuse("a whole number"), Ok)
        }
        Type::Enum(names) => {
            let name = text.strip_prefix('\'').unwrap_or(text);
            let position = |fits: &dyn Fn(&String) -> bool| {
                let mut fitting = names.values.iter().enumerate().filter(|(_, own)| fits(own));
                fitting.next().filter(|_| fitting.next().is_none()).map(|(position, _)| position as i64)
            };
            let is_foreign = || variable.kind.patterns().is_none() && fields.enum_values.contains(name);
            position(&|own| own == name)
                .or_else(|| is_foreign().then_some(NO_POSITION))
                .or_else(|| position(&|own| own.eq_ignore_ascii_case(name)))
                .map_or_else(|| refuse(&format!("one of {}", names.values.join(", "))), Ok)
        }
    }
}

/// Whether a cell that is no value may be the start of one.
pub(super) fn may_be_cut(text: &str, kind: &Type) -> bool {
    let starts = |word: &str| word.to_lowercase().starts_with(&text.to_lowercase());
    match kind {
        Type::Boolean => BOOLEANS.iter().any(|(word, _)| starts(word)),
        Type::Range { .. } => may_start_a_number(text),
        Type::Enum(names) => names.values.iter().any(|name| starts(name)),
    }
}

pub(super) fn may_start_a_number(text: &str) -> bool {
    Decimal::parse(&format!("{text}0")).is_some()
}

/// What `1,000` or `1.000` is if its mark separates thousands.
fn as_thousands(text: &str, has_decimal_point: bool) -> Option<i64> {
    let (high, low) = text.split_once(|mark| mark == ',' || mark == '.' && !has_decimal_point)?;
    let digits = high.trim_start_matches(['-', '+']);
    let is_grouped = (1..=3).contains(&digits.len()) && !digits.starts_with('0') && low.len() == 3;
    format!("{high}{low}").parse().ok().filter(|_| is_grouped)
}

/// `digits` times ten to the `exponent`. A time stamp has more digits than a float keeps.
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    digits: i128,
    exponent: i32,
}

impl Decimal {
    /// Takes `-12`, `0.5`, `0,5` and `1.5E+03`.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '−']);
        let sign = if unsigned.is_some() { -1 } else { 1 };
        let text = unsigned.or_else(|| text.strip_prefix('+')).unwrap_or(text);
        let (mut digits, mut exponent, mut has_mark, mut has_digit) = (0_i128, 0_i32, false, false);
        for (at, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' if digits < 10_i128.pow(36) => {
                    digits = digits * 10 + i128::from(byte - b'0');
                    exponent -= i32::from(has_mark);
                    has_digit = true;
                }
                b'0'..=b'9' => exponent += i32::from(!has_mark),
                b'.' | b',' if !has_mark => has_mark = true,
                b'e' | b'E' => {
                    exponent += i32::from(text[at + 1..].parse::<i16>().ok()?);
                    break;
                }
                _ => return None,
            }
        }
        has_digit.then_some(Self { digits: sign * digits, exponent })
    }

    /// The number times ten to the `power`, rounded towards 0. It saturates.
    pub fn scaled(self, power: i32) -> i128 {
        let exponent = self.exponent + power;
        let factor = 10_i128.saturating_pow(exponent.unsigned_abs());
        if exponent >= 0 { self.digits.saturating_mul(factor) } else { self.digits / factor }
    }

    fn whole(self) -> Option<i128> {
        let is_whole = self.exponent >= 0 || self.digits % 10_i128.saturating_pow(self.exponent.unsigned_abs()) == 0;
        is_whole.then(|| self.scaled(0))
    }
}
