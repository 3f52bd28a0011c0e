//! A play as lines of text, on a terminal or through pipes.

use std::io::{self, BufRead, IsTerminal, Read};

use ctlstar_explain::{
    Move, NamedBits, Opponent, Play, PlayedStep, Prompt, ShownValue, Subject, TypeReport, Values, VariableReport,
    VariableRole, View, variables,
};
use ctlstar_library::{LengthReader, Naming};
use serde::Serialize;

use crate::request::{Request, request};
use crate::status::Failure;
use crate::terminal;

const LONGEST_LINE: u64 = 1 << 20;

/// Among more registers, a step shows only those that are not 0.
const MOST_REGISTERS: usize = 6;

const HELP: &str = "\
Name the signals that are on, and give the others their values, as in `button[1] floor=2`. A Boolean that you leave
out is off, and any other keeps its value, as far as the assumptions allow. `-` or nothing leaves out all.
`for 30s` or `until open` repeats the values before it, or else those of the last line. Pick an option by its number.
`why motor` says why an output had its value, and `scenario NAME` prints the run as a scenario.
`undo` takes a move back, `restart` all of them, and `quit` ends the play.
";

/// One line of `--format json`.
#[derive(Serialize)]
struct Position<'a> {
    steps_taken: usize,
    /// The last step that the move has finished, if it has finished one.
    step: Option<&'a PlayedStep>,
    /// All of them, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<&'a [PlayedStep]>,
    state: u32,
    shown: &'a NamedBits,
    shown_values: &'a Values,
    notes: &'a [String],
    prompt: Option<&'a Prompt>,
}

pub struct Dialogue<'a> {
    pub play: Play<'a>,
    variables: Vec<VariableReport>,
    lengths: LengthReader,
    /// Those that have not been taken back.
    moves: Vec<Move>,
    json: bool,
    /// Somebody types the moves, and can mend a bad one.
    interactive: bool,
    /// The user plays the system. The questions then differ from step to step, so a transcript needs them.
    plays_system: bool,
    shown_steps: usize,
    shown_notes: Vec<String>,
}

impl<'a> Dialogue<'a> {
    pub fn new(subject: &'a Subject, opponent: &'a Opponent, lengths: LengthReader, json: bool) -> Self {
        let (interactive, plays_system) = (io::stdin().is_terminal(), !matches!(opponent, Opponent::Machine { .. }));
        Self {
            play: Play::new(subject, opponent),
            variables: variables(&subject.specification.signals),
            lengths,
            moves: Vec::new(),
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
                Request::Move(_) | Request::Repeat(..) if prompt.is_none() && !self.interactive => continue,
                Request::Move(next) => self.play.answer(&next).map(|()| self.moves.push(next)),
                Request::Repeat(next, length) => self.repeat(next, length),
                Request::Undo => self.undo().then_some(()).ok_or("there is no move to take back".into()),
                Request::Restart => {
                    while self.undo() {}
                    Ok(())
                }
                Request::Why(output) => match self.play.why(output) {
                    Ok(text) => {
                        self.reply("why", &text)?;
                        continue;
                    }
                    Err(cause) => Err(cause),
                },
                Request::Scenario(name) => match self.scenario(name) {
                    Ok(text) => {
                        self.reply("scenario", &text)?;
                        continue;
                    }
                    Err(cause) => Err(cause),
                },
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

    fn repeat(&mut self, next: Option<Move>, length: &str) -> Result<(), String> {
        let next = next.or(self.moves.last().cloned()).unwrap_or(Move::Values(Values::default()));
        self.play.repeat(&next, &self.lengths.read(length)?)?;
        self.moves.push(next);
        Ok(())
    }

    fn undo(&mut self) -> bool {
        self.moves.pop();
        self.play.undo()
    }

    fn scenario(&self, name: &str) -> Result<String, String> {
        if !Naming::is_valid(name) {
            return Err("a scenario's name is a letter, and then letters, digits or `_`".into());
        }
        self.play.scenario(name)
    }

    /// Prints the answer to a request that is no move.
    fn reply(&self, key: &str, text: &str) -> Result<(), Failure> {
        match self.json {
            true => terminal::print_json(&serde_json::json!({ key: text })),
            false => terminal::print(format!("{}\n", text.trim_end())),
        }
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
                steps: (view.steps.len() > 1).then_some(&view.steps),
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

    /// `target` is the state that it leads to. A timer that moves is shown as `t=1…249`.
    fn step_line(&self, PlayedStep { step, first, last, time, moved }: &PlayedStep, target: u32) -> String {
        let [inputs, outputs, mut registers] = [VariableRole::Input, VariableRole::Output, VariableRole::Register]
            .map(|role| step.values.with_role(role, &self.variables));
        for (name, end) in &moved.0 {
            registers.0[name] = ShownValue::Name(format!("{}…{end}", registers.0[name]));
        }
        let count = registers.0.len();
        registers.0.retain(|_, value| count <= MOST_REGISTERS || *value != ShownValue::Number(0));
        let registers = if count == 0 { String::new() } else { format!("  registers: {registers}") };
        let states = if self.plays_system { String::new() } else { format!("  state {} -> {target}", step.state) };
        let numbers = if first == last { format!("step {first}") } else { format!("steps {first}–{last}") };
        let time = time.as_ref().map(|time| format!(" ({time})")).unwrap_or_default();
        format!("{numbers}{time}{states}  inputs: {inputs}  outputs: {outputs}{registers}")
    }

    fn lines(&self, view: &View) -> Vec<String> {
        let count = self.play.step_count();
        let mut lines = Vec::from_iter((count < self.shown_steps).then(|| format!("back at step {count}")));
        let targets = view.steps.iter().skip(1).map(|next| next.step.state).chain([view.state]);
        lines.extend(view.steps.iter().zip(targets).map(|(step, target)| self.step_line(step, target)));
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

/// A variable, with the values that it takes.
fn offer(VariableReport { name, kind, .. }: &VariableReport) -> String {
    match kind {
        TypeReport::Boolean => name.clone(),
        TypeReport::Range { low, high } => format!("{name}={low}..{high}"),
        TypeReport::Enum { names } => format!("{name}={}", names.join("|")),
    }
}
