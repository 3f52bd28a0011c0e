//! `ctlstar.check` and `ctlstar.synthesize`

use std::sync::Arc;

use ctlstar_explain::Opponent;
use ctlstar_jobs::{Delivery, Limits, News, Priority, Solution, Verdict};
use ctlstar_machine::{Format, Machine};
use ctlstar_solver::Options;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::*;
use crate::state::document::Known;

pub fn check(run: &Run, _: &Value) -> Result<Answer> {
    let settings = &run.snapshot.settings;
    let solution = solve(run, settings.solver(), &settings.limits())?;
    let json = to_json(&CheckAnswer {
        report: to_json(&solution.verdict_report()),
        summary: summary(&solution),
        meaning: run.fingerprint()?,
    });
    Ok(answer(&solution, json, None))
}

pub fn synthesize(run: &Run, argument: &Value) -> Result<Answer> {
    let settings = &run.snapshot.settings;
    let minimal = read::<SynthesisOptions>(argument)?.minimal.unwrap_or(settings.minimal);
    let solution =
        solve(run, Options { machine: true, polish: true, minimal, ..settings.solver() }, &settings.limits())?;
    let report = to_json(&solution.synthesis_report(true));
    let hoa = report["machine"].as_str();
    let attachment = hoa.map(|text| Attachment { extension: Format::Hoa.extension(), text: text.into() });
    let keep = |machine| run.keep(ctlstar_jobs::subject(&run.snapshot.file().analysis), Opponent::machine(machine));
    let handle = listed(&solution).map(keep).transpose()?;
    let json = to_json(&SynthesisAnswer { report, summary: summary(&solution), handle, meaning: run.fingerprint()? });
    Ok(answer(&solution, json, attachment))
}

/// Solves in a child process, and records the verdict.
pub fn solve(run: &Run, options: Options, limits: &Limits) -> Result<Solution> {
    let problem = run.meaning()?.specification.problem();
    let delivery =
        Delivery { format: options.polish.then_some(Format::Hoa), with_size: options.polish, with_controller: true };
    let report = |(News::Progress(line) | News::Notice(line)): News<'_>| run.report(line);
    let solution = run.accept(ctlstar_jobs::solve(problem, options, delivery, limits, &run.cancel, report))?;
    let summary = match (solution.verdict, limits.priority) {
        (Verdict::Unknown, Priority::Low) => "Unknown after a quick check; click to check for longer".into(),
        _ => summary(&solution),
    };
    let known = Known { meaning: run.meaning()?.clone(), verdict: solution.verdict, summary, findings: None };
    record(run, known, listed(&solution).map(Arc::new));
    Ok(solution)
}

fn listed(solution: &Solution) -> Option<Machine> {
    solution.controller()?.listed().cloned()
}

pub fn record(run: &Run, known: Known, machine: Option<Arc<Machine>>) {
    run.update(|document| {
        document.learn(known);
        document.last_machine = machine.or(document.last_machine.take());
    });
}

pub fn verdict_summary(verdict: Verdict, machine: Option<&Machine>) -> String {
    match (verdict, machine) {
        (Verdict::Realizable, Some(machine)) => {
            format!("Realisable with {}", ctlstar_ide::count(machine.states.len(), "state"))
        }
        (Verdict::Realizable, None) => "Realisable".into(),
        (Verdict::Unrealizable, _) => "Unrealisable".into(),
        (Verdict::Unknown, _) => "Unknown".into(),
    }
}

fn summary(solution: &Solution) -> String {
    let verdict = verdict_summary(solution.verdict, listed(solution).as_ref());
    match solution.caveat() {
        Some(caveat) => format!("{verdict}: {caveat}"),
        None if solution.minimal => format!("{verdict}, the fewest possible"),
        None => verdict,
    }
}

fn answer(solution: &Solution, json: Value, attachment: Option<Attachment>) -> Answer {
    Answer { json, message: summary(solution), is_good_news: solution.verdict == Verdict::Realizable, attachment }
}
