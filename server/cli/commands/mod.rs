//! The commands. The comment on each one's arguments is its `--help` and its man page.

mod check;
mod completions;
mod draw;
mod explain;
mod fmt;
mod import;
mod lint;
mod lsp;
mod man_pages;
mod monitor;
mod new;
mod play;
mod sat;
mod simulate;
mod stats;
mod synth;
mod test;
mod translate;
mod verify;

use crate::status::{Failure, Status};

const OVERVIEW: &str = "\
ctlstar builds reactive machines from specifications in CTL* or LTL, or proves that none exists.

A specification names the inputs, the outputs and the properties that must hold. A .tlsf file is in TLSF 1.2, the \
format of the synthesis competition. A .ctls file adds the path quantifiers A and E, and needs less ceremony:

  INPUTS  { r; }
  OUTPUTS { g; }
  GUARANTEE {
    response: AG (r -> F g);
    reset:    AG EFG !g;
  }

Options may precede the file or follow it, and the file `-` is standard input. Results go to standard output; \
progress and remarks go to standard error. `ctlstar help COMMAND` describes a command in full.";

const CLOSING: &str = "\
Examples:
  ctlstar new arbiter.ctls                   start from an example
  ctlstar check arbiter.ctls -p n=4          is it realisable for four clients?
  ctlstar explain arbiter.ctls               why not, or how?
  ctlstar test arbiter.ctls                  does it behave as its scenarios expect?
  ctlstar synth arbiter.ctls -o arbiter.v    a machine, in Verilog

Exit status:
  0  realisable, or nothing to report
  1  unrealisable; a lint warning, a formatting difference, a violation, a failed scenario
  2  bad usage, an error in the input, or a file that cannot be written
  3  unknown, because a limit was reached
  4  an internal error, and no verdict

Environment:
  NO_COLOR  turns colour off, which is otherwise on for a terminal";

#[derive(clap::Parser)]
#[command(name = "ctlstar", version, max_term_width = 100, arg_required_else_help = true)]
#[command(about = "Reactive synthesis from CTL* and LTL", long_about = OVERVIEW, after_long_help = CLOSING)]
pub enum Ctlstar {
    New(new::Arguments),
    Import(import::Arguments),
    Check(check::Arguments),
    Synth(synth::Arguments),
    Explain(explain::Arguments),
    Verify(verify::Arguments),
    Monitor(monitor::Arguments),
    Play(play::Arguments),
    Test(test::Arguments),
    Simulate(simulate::Arguments),
    Sat(sat::Arguments),
    Translate(translate::Arguments),
    Stats(stats::Arguments),
    Draw(draw::Arguments),
    Lint(lint::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Completions(completions::Arguments),
    #[command(hide = true)]
    ManPages(man_pages::Arguments),
}

impl Ctlstar {
    pub fn run(self) -> Result<Status, Failure> {
        match self {
            Ctlstar::New(command) => command.run(),
            Ctlstar::Import(command) => command.run(),
            Ctlstar::Check(command) => command.run(),
            Ctlstar::Synth(command) => command.run(),
            Ctlstar::Explain(command) => command.run(),
            Ctlstar::Verify(command) => command.run(),
            Ctlstar::Monitor(command) => command.run(),
            Ctlstar::Play(command) => command.run(),
            Ctlstar::Test(command) => command.run(),
            Ctlstar::Simulate(command) => command.run(),
            Ctlstar::Sat(command) => command.run(),
            Ctlstar::Translate(command) => command.run(),
            Ctlstar::Stats(command) => command.run(),
            Ctlstar::Draw(command) => command.run(),
            Ctlstar::Lint(command) => command.run(),
            Ctlstar::Fmt(command) => command.run(),
            Ctlstar::Lsp(command) => command.run(),
            Ctlstar::Completions(command) => command.run(),
            Ctlstar::ManPages(command) => command.run(),
        }
    }
}

#[test]
fn the_definitions_are_consistent() {
    <Ctlstar as clap::CommandFactory>::command().debug_assert();
}
