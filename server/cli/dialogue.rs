//! A play as lines of text, on a terminal or through pipes.

use std::io::{self, BufRead, IsTerminal, Read};

use ctlstar_explain::{
    Move, NamedBits, NamedStep, Opponent, Play, Prompt, ShownValue, Subject, TypeReport, Values, VariableReport,
    VariableRole, View, variables,
};
use serde::Serialize;

use crate::status::Failure;
use crate::terminal;

const LONGEST_LINE: u64 = 1 << 20;

const HELP: &str = "\
Name the signals that are on, and give the others their values, as in `button[1] floor=2`. A Boolean that you leave
out is off, and any other keeps its value. `-` or nothing leaves out all. Pick an option by its number.
`undo` takes a move back, `restart` all of them, and `quit` ends the play.
";

#[derive(Debug, PartialEq, Eq)]
enum Request {
    Move(Move),
    Undo,
    Restart,
    Help,
    Quit,
}

/// One line of `--format json`.
#[derive(Serialize)]
struct Position<'a> {
    steps_taken: usize,
    /// The step that the move has finished, if it has.
    step: Option<&'a NamedStep>,
    state: u32,
    shown: &'a NamedBits,
    shown_values: &'a Values,
    notes: &'a [String],
    prompt: Option<&'a Prompt>,
}

pub struct Dialogue<'a> {
    pub play: Play<'a>,
    variables: Vec<VariableReport>,
    json: bool,
    /// Somebody types the moves, and can mend a bad one.
    interactive: bool,
    /// The user plays the system. The questions then differ from step to step, so a transcript needs them.
    plays_system: bool,
    shown_steps: usize,
    shown_notes: Vec<String>,
}

impl<'a> Dialogue<'a> {
    pub fn new(subject: &'a Subject, opponent: &'a Opponent, json: bool) -> Self {
        let (interactive, plays_system) = (io::stdin().is_terminal(), !matches!(opponent, Opponent::Machine { .. }));
        Self {
            play: Play::new(subject, opponent),
            variables: variables(&subject.specification.signals),
            json,
            interactive,
            plays_system,
            shown_steps: 0,
            shown_notes: Vec::new(),
        }
    }

    pub fn run(&mut self) -> Result<(), Failure> {
        if self.interactive {
            terminal::aside(HELP);
        }
        let mut prompt = self.show()?;
        for number in 1.. {
            let Some(line) = self.next_line()? else { break };
            let outcome = match request(&line, prompt.as_ref()) {
                Request::Quit => break,
                // A script cannot know when the play will end, so its further moves are no error.
                Request::Move(_) if prompt.is_none() && !self.interactive => continue,
                Request::Move(next) => self.play.answer(&next),
                Request::Undo => self.play.undo().then_some(()).ok_or("there is no move to take back".into()),
                Request::Restart => {
                    while self.play.undo() {}
                    Ok(())
                }
                Request::Help => {
                    terminal::aside(HELP);
                    continue;
                }
            };
            match outcome {
                Ok(()) => prompt = self.show()?,
                Err(cause) if self.interactive => terminal::error(cause),
                Err(cause) => return Err(Failure::Input(format!("<stdin>: line {number}: {cause}"))),
            }
        }
        Ok(())
    }

    fn next_line(&self) -> Result<Option<String>, Failure> {
        if self.interactive {
            terminal::aside("> ");
        }
        let mut line = Vec::new();
        match io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line) {
            Err(error) => Err(Failure::Input(format!("cannot read <stdin>: {error}"))),
            Ok(length) if length as u64 == LONGEST_LINE => {
                Err(Failure::input("a line of <stdin> is longer than 1 MiB"))
            }
            Ok(length) => Ok((length > 0).then(|| String::from_utf8_lossy(&line).into_owned())),
        }
    }

    /// Prints what is new, and returns the prompt.
    fn show(&mut self) -> Result<Option<Prompt>, Failure> {
        let (view, count) = (self.play.view_since(self.shown_steps), self.play.step_count());
        if self.json {
            terminal::print_json(&Position {
                steps_taken: count,
                step: view.steps.last(),
                state: view.state,
                shown: &view.shown,
                shown_values: &view.shown_values,
                notes: &view.notes,
                prompt: view.prompt.as_ref(),
            })?;
        } else {
            terminal::print(self.lines(&view).into_iter().map(|line| line + "\n").collect::<String>())?;
        }
        (self.shown_steps, self.shown_notes) = (count, view.notes);
        Ok(view.prompt)
    }

    fn lines(&self, view: &View) -> Vec<String> {
        let count = self.play.step_count();
        let mut lines = Vec::from_iter((count < self.shown_steps).then(|| format!("back at step {count}")));
        for (number, step) in (self.shown_steps..).zip(&view.steps) {
            let [inputs, outputs, registers] = [VariableRole::Input, VariableRole::Output, VariableRole::Register]
                .map(|role| step.values.with_role(role, &self.variables));
            let registers = if registers.0.is_empty() { String::new() } else { format!("  registers: {registers}") };
            let states =
                if self.plays_system { String::new() } else { format!("  state {} -> {}", step.state, view.state) };
            let number = self.play.signals().timed(number);
            lines.push(format!("step {number}{states}  inputs: {inputs}  outputs: {outputs}{registers}"));
        }
        let is_news =
            |note: &&String| !self.shown_notes.contains(note) || (self.plays_system && !view.steps.is_empty());
        lines.extend(view.notes.iter().filter(is_news).cloned());
        if self.interactive || self.plays_system {
            let fixed = view.shown_values.spelt_out();
            let fixed = if fixed.is_empty() { fixed } else { format!("[{fixed}] ") };
            match &view.prompt {
                Some(Prompt::Signals { question, variables, .. }) => {
                    let choices = variables.iter().map(offer).collect::<Vec<_>>().join(" ");
                    let choices = if choices.is_empty() { "there are none" } else { &choices };
                    lines.push(format!("{fixed}{question} ({choices})"));
                }
                Some(Prompt::Options { question, options }) => {
                    lines.push(format!("{fixed}{question}"));
                    lines.extend((1..).zip(options).map(|(number, option)| format!("  {number}. {option}")));
                }
                None => lines.extend(self.interactive.then(|| "Type `undo`, `restart` or `quit`.".into())),
            }
        }
        lines
    }
}

/// Where a signal is named as a command, the word means the signal, and `:undo` the command.
fn request(line: &str, prompt: Option<&Prompt>) -> Request {
    let line = line.trim();
    let is_signal = matches!(prompt, Some(Prompt::Signals { signals, .. }) if signals.iter().any(|name| name == line));
    match (line.strip_prefix(':').unwrap_or(line), prompt) {
        ("undo", _) if !is_signal => Request::Undo,
        ("restart", _) if !is_signal => Request::Restart,
        ("help" | "?", _) if !is_signal => Request::Help,
        ("quit" | "exit", _) if !is_signal => Request::Quit,
        (_, Some(Prompt::Options { options, .. })) => {
            let numbered = line.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let spelt = || options.iter().position(|option| !line.is_empty() && option.starts_with(line));
            Request::Move(Move::Option(numbered.or_else(spelt).unwrap_or(options.len())))
        }
        _ => {
            // Spaces around `=` do not part words.
            let joined = line.split('=').map(str::trim).collect::<Vec<_>>().join("=");
            let words = joined.split([' ', '\t', ',']).filter(|word| !word.is_empty() && *word != "-");
            Request::Move(Move::Values(Values(words.map(assignment).collect())))
        }
    }
}

/// `r[0]` is on, `!r[0]` is off, and `floor=2` has its value.
fn assignment(word: &str) -> (String, ShownValue) {
    match (word.split_once('='), word.strip_prefix('!')) {
        (Some((name, value)), _) => (name.into(), ShownValue::Name(value.into())),
        (None, Some(name)) => (name.into(), ShownValue::Boolean(false)),
        (None, None) => (word.into(), ShownValue::Boolean(true)),
    }
}

/// A variable, with the values that it takes.
fn offer(VariableReport { name, kind, .. }: &VariableReport) -> String {
    match kind {
        TypeReport::Boolean => name.clone(),
        TypeReport::Range { low, high } => format!("{name}={low}..{high}"),
        TypeReport::Enum { names } => format!("{name}={}", names.join("|")),
    }
}
