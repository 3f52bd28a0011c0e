//! Machines that other tools wrote, in HOA or AIGER.

mod aiger;
mod aiger_grammar;
mod hardware;
mod hoa;
mod imported;
mod names;
mod relation;
#[cfg(test)]
mod tests;
mod tokens;

use ctlstar_logic::Problem;
use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

pub use self::imported::{Imported, Overflows};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct ReadError {
    /// Counts from 1.
    pub line: usize,
    pub message: String,
}

fn error<T>(line: usize, message: impl Into<String>) -> Result<T, ReadError> {
    Err(ReadError { line, message: message.into() })
}

/// Whose part a file should play.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Player {
    System,
    /// Its machine is a counter-strategy, and its problem the dual.
    Environment,
}

/// The verdict that a line gives, as synthesis tools print it: `REALIZABLE`, or `result: realizable`.
fn verdict(line: &[u8]) -> Option<&'static str> {
    let line = String::from_utf8_lossy(line.get(..64).unwrap_or(line)).to_ascii_lowercase();
    let word = line.trim().trim_start_matches("result:").trim_start();
    ["realizable", "unrealizable", "unknown"].into_iter().find(|known| *known == word)
}

/// Reads HOA, or ASCII or binary AIGER, between the verdicts that synthesis tools print.
pub fn read_machine(file: &[u8], problem: &Problem, player: Player) -> Result<Imported, ReadError> {
    // Windows PowerShell's `>` writes UTF-16 with a byte-order mark. Binary AIGER never has one.
    let decoded = Encoding::for_bom(file).map(|(encoding, _)| encoding.decode(file).0);
    let mut rest = decoded.as_ref().map_or(file, |text| text.as_bytes());
    let last_line = rest.trim_ascii_end().iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let mut claimed = verdict(&rest[last_line..]);
    if claimed.is_some() {
        rest = &rest[..last_line];
    }
    let mut line = 1;
    loop {
        let end = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |at| at + 1);
        claimed = verdict(&rest[..end]).or(claimed);
        match rest[..end].trim_ascii() {
            _ if rest.is_empty() && claimed.is_some() => return error(1, "the file holds a verdict, and no machine"),
            _ if rest.is_empty() => return error(line, "the file holds no machine"),
            text if text.is_empty() || verdict(text).is_some() => (rest, line) = (&rest[end..], line + 1),
            _ if claimed == Some("unrealizable") && player == Player::System => {
                return error(
                    line,
                    "the file says that the specification is unrealisable, so this seems to be a counter-strategy, which `verify --counter-strategy` checks",
                );
            }
            [b'a', b'a' | b'i', b'g', ..] => return aiger::read(rest, line, problem, player),
            [b'H', b'O', b'A', ..] | [b'/', b'*', ..] => {
                return hoa::read(&String::from_utf8_lossy(rest), line, problem, player);
            }
            _ => return error(line, "expected `HOA: v1`, or an AIGER header such as `aag 3 1 1 1 1`"),
        }
    }
}
