//! What a line of a play asks for.

use ctlstar_explain::{Move, Prompt, ShownValue, Values};

pub enum Request<'a> {
    Move(Move),
    /// A move, or else the last one, and how long to repeat it.
    Repeat(Option<Move>, &'a str),
    /// With the output's name, if any.
    Why(&'a str),
    /// With its name.
    Scenario(&'a str),
    Undo,
    Restart,
    Help,
    Quit,
}

/// Where a signal is named as a command, the word means the signal, and `:undo` the command.
pub fn request<'a>(line: &'a str, prompt: Option<&Prompt>) -> Request<'a> {
    let line = line.trim();
    let command = |word: &'a str| {
        let is_signal =
            matches!(prompt, Some(Prompt::Signals { signals, .. }) if signals.iter().any(|name| name == word));
        if is_signal { "" } else { word.strip_prefix(':').unwrap_or(word) }
    };
    let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
    match (command(word), rest, prompt) {
        ("undo", "", _) => Request::Undo,
        ("restart", "", _) => Request::Restart,
        ("help" | "?", "", _) => Request::Help,
        ("quit" | "exit", "", _) => Request::Quit,
        ("why", name, _) => Request::Why(name),
        ("scenario", name, _) => Request::Scenario(if name.is_empty() { "played" } else { name }),
        (_, _, Some(Prompt::Options { options, .. })) => {
            let numbered = line.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let spelt = || options.iter().position(|option| !line.is_empty() && option.starts_with(line));
            Request::Move(Move::Option(numbered.or_else(spelt).unwrap_or(options.len())))
        }
        _ => {
            let words = line.split_inclusive(char::is_whitespace);
            let start = words.take_while(|word| !matches!(command(word.trim()), "for" | "until")).map(str::len).sum();
            match line.split_at(start) {
                (named, "") => Request::Move(values(named)),
                (named, length) => Request::Repeat((start > 0).then(|| values(named)), length.trim_start_matches(':')),
            }
        }
    }
}

fn values(line: &str) -> Move {
    // Spaces around `=` do not part words.
    let joined = line.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let words = joined.split([' ', '\t', ',']).filter(|word| !word.is_empty() && *word != "-");
    Move::Values(Values(words.map(assignment).collect()))
}

/// `r[0]` is on, `!r[0]` is off, and `floor=2` has its value.
fn assignment(word: &str) -> (String, ShownValue) {
    match (word.split_once('='), word.strip_prefix('!')) {
        (Some((name, value)), _) => (name.into(), ShownValue::Name(value.into())),
        (None, Some(name)) => (name.into(), ShownValue::Boolean(false)),
        (None, None) => (word.into(), ShownValue::Boolean(true)),
    }
}
