//! `ctlstar.check` and `ctlstar.synthesize`

use std::sync::Arc;

use ctlstar_budget::Budget;
use ctlstar_explain::{Opponent, Subject};
use ctlstar_jobs::{
    AuditAssumptions, Delivery, EmbeddedFile, Ending, ExportedFile, Goal, Limits, News, Solution, SynthesisReport,
    Verdict,
};
use ctlstar_machine::{Controller, Format};
use ctlstar_solver::{Options, Prefer};
use serde_json::Value;
use tower_lsp::jsonrpc::Result;

use crate::commands::present::{Answer, Attachment};
use crate::commands::run::Run;
use crate::protocol::*;
use crate::state::document::{Audit, Evidence, Known};

/// A circuit with more states, or whose states take more steps to list, stays a circuit.
const MOST_LISTED_STATES: usize = 300;
const STEPS_FOR_LISTING: u64 = 2_000_000;

pub fn check(run: &Run, _: &Value) -> Result<Answer> {
    let settings = &run.snapshot.settings;
    let solution = solve(run, settings.solver(), &settings.limits())?;
    let audit = audit(run, solution.controller(), &settings.limits())?;
    let headline = conclude(run, &solution, summary(&solution, None), audit)?;
    let (verdict, message) = (solution.verdict, message(&headline));
    let is_good_news = verdict == Verdict::Realizable && headline.warning.is_none();
    let json = to_json(&CheckAnswer { report: solution.verdict_report(), headline });
    Ok(Answer { json, message, is_good_news, attachment: None })
}

pub fn synthesize(run: &Run, argument: &Value) -> Result<Answer> {
    let settings = &run.snapshot.settings;
    let minimal = read::<SynthesisOptions>(argument)?.minimal.unwrap_or(settings.minimal);
    let prefer = if minimal { Prefer::Small } else { settings.prefer(run.snapshot.tree().language()) };
    let options = Options { machine: true, polish: true, minimal, prefer, ..settings.solver() };
    let solution = solve(run, options, &settings.limits())?;
    let controller = solution.controller().cloned().map(listed_if_small);
    let audit = audit(run, controller.as_ref(), &settings.limits())?;

    let file = controller.as_ref().map(|controller| {
        let format = if controller.listed().is_some() { Format::Hoa } else { Format::Aiger };
        (format, controller.export(format))
    });
    let (format, machine) =
        file.clone().map(|(format, text)| (format, EmbeddedFile(ExportedFile { format, text: text.into() }))).unzip();
    let mut report = SynthesisReport { format, machine, ..solution.synthesis_report(false) };
    if let Some(machine) = controller.as_ref().and_then(Controller::listed) {
        report.states = Some(Some(machine.states.len().into()));
    }
    let keep =
        |controller: Controller| run.keep(subject(run), opponent(run, &controller)?, Some(controller), solution.size());
    let handle = controller.map(keep).transpose()?;
    let headline = conclude(run, &solution, summary(&solution, handle.as_ref()), audit)?;
    let (message, is_good_news) =
        (message(&headline), solution.verdict == Verdict::Realizable && headline.warning.is_none());
    let attachment = file.map(|(format, text)| Attachment { extension: format.extension(), text });
    Ok(Answer { json: to_json(&SynthesisAnswer { report, headline, handle }), message, is_good_news, attachment })
}

/// The machine to step, with the strategies of its coalitions unless a limit is in the way.
fn opponent(run: &Run, controller: &Controller) -> Result<Opponent> {
    let mut takeovers = Vec::new();
    if run.meaning()?.specification.items.iter().any(|item| item.formula.has_coalition()) {
        let job = ctlstar_jobs::Takeovers { subject: subject(run), controller: controller.clone() };
        if let ctlstar_jobs::Ending::Done(found) = run.job(&job, &run.snapshot.settings.limits())? {
            takeovers = found;
        }
    }
    Ok(Opponent::Machine { controller: controller.clone(), numbers: None, takeovers })
}

pub fn subject(run: &Run) -> Subject {
    Subject { cites_lines: false, ..ctlstar_jobs::subject(&run.snapshot.file().analysis) }
}

/// Solves in a child process.
pub fn solve(run: &Run, options: Options, limits: &Limits) -> Result<Solution> {
    let problem = run.meaning()?.specification.problem();
    // Only a controller that somebody gets is worth the search for its wishes.
    let goal = if options.polish { Goal::with_wishes(&run.snapshot.file().analysis) } else { problem.into() };
    let delivery = Delivery { with_size: options.polish, with_controller: true, ..Delivery::default() };
    let report = |(News::Progress(line) | News::Notice(line)): News<'_>| run.report(line);
    run.accept(ctlstar_jobs::solve(goal, options, delivery, limits, &run.cancel, report))
}

pub fn listed_if_small(controller: Controller) -> Controller {
    let Controller::Circuit(circuit) = &controller else { return controller };
    let list = || controller.machine(MOST_LISTED_STATES).map(|machine| machine.into_owned());
    match Budget::unlimited().with_steps(STEPS_FOR_LISTING).run(list) {
        Ok(Some(machine)) => Controller::Both(circuit.clone(), machine),
        Ok(None) | Err(_) => controller,
    }
}

/// Asks a child process whether the controller wins by breaking the assumptions.
pub fn audit(run: &Run, controller: Option<&Controller>, limits: &Limits) -> Result<Audit> {
    if run.meaning()?.specification.assumptions().next().is_none() {
        return Ok(Audit::Passed);
    }
    let Some(controller) = controller.cloned() else { return Ok(Audit::Due) };
    Ok(match run.job(&AuditAssumptions { subject: subject(run), controller }, limits)? {
        Ending::Done(Some(warning)) => Audit::Warning(sentence(&warning.message)),
        Ending::Done(None) => Audit::Passed,
        Ending::Stopped { .. } => Audit::Due,
    })
}

/// Records the verdict.
pub fn conclude(run: &Run, solution: &Solution, summary: String, audit: Audit) -> Result<Headline> {
    let verdict = solution.known.unwrap_or(solution.verdict);
    let evidence = Evidence::of(solution.controller());
    let known = Known { meaning: run.meaning()?.clone(), verdict, summary, findings: None, audit, evidence };
    record(run, known, solution.controller().cloned().map(Arc::new))
}

/// The headline has a warning that was known already, if this run brought no machine.
pub fn record(run: &Run, known: Known, machine: Option<Arc<Controller>>) -> Result<Headline> {
    let mut headline =
        Headline { summary: known.summary.clone(), warning: known.audit.warning(), meaning: run.fingerprint()? };
    run.update(|document| {
        let meaning = known.meaning.clone();
        document.learn(known);
        document.last_machine = machine.or(document.last_machine.take());
        if let Some(known) = document.known.as_ref().filter(|known| known.meaning == meaning) {
            headline.warning = known.audit.warning();
        }
    });
    Ok(headline)
}

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Realizable => "Realisable",
        Verdict::Unrealizable => "Unrealisable",
        Verdict::Unknown => "Unknown",
    }
}

/// Only the machine that the user gets has its size told. That behind a check is another, and often larger.
pub fn summary(solution: &Solution, machine: Option<&Handle>) -> String {
    let size = machine.map(|handle| format!(" with {}", handle.size)).unwrap_or_default();
    let fewest = if solution.minimal { ", the fewest possible" } else { "" };
    let remarks: Vec<_> = solution.caveat().into_iter().chain(solution.notes.clone()).collect();
    let remarks = if remarks.is_empty() { String::new() } else { format!(": {}", remarks.join("; ")) };
    format!("{}{size}{fewest}{remarks}", verdict_name(solution.verdict))
}

pub fn message(Headline { summary, warning, .. }: &Headline) -> String {
    warning.as_ref().map_or(summary.clone(), |warning| format!("{summary}. {}", warning.trim_end_matches('.')))
}

pub fn sentence(clause: &str) -> String {
    let mut letters = clause.trim_end_matches('.').chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}
