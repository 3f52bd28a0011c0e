//! The way from a specification to a file: solve, grant the wishes, polish, and deliver.

use ctlstar_budget::within;
use ctlstar_controller::{Measure, Saboteur, decide, needs_sabotage, synthesise, with_further_effort};
use ctlstar_explain::{
    Granted, Opponent, Subject, WishStatus, assumption_warning, grant_wishes, sabotage_warning, takeovers, wish_reports,
};
use ctlstar_logic::{Alarm, Specification};
use ctlstar_machine::{Checked, Controller};
use ctlstar_rules::Source;
use ctlstar_solver::{Outcome, Prefer, Progress, StandIn};
use ctlstar_spec::Analysis;
use serde::{Deserialize, Serialize};

use super::result::Synthesis;
use super::tracker::Tracker;
use crate::certificate::certificate;
use crate::export::{Size, source};
use crate::job::{Error, Job, Reporter, Runner};
use crate::load::specification;
use crate::options::Options;
use crate::report::Verdict;
use crate::subject::subject;

/// For a controller with a short list, in the place of one that is too long to list. Several seconds.
const SHORT_LIST_STEPS: u64 = 150_000_000;
/// For counting the states that such a list must have fewer than.
const COUNTING_STEPS: u64 = 5_000_000;

/// The free choices of a stand-in follow no pattern, so the search for the rules of a larger one takes seconds in vain.
const MOST_GATES_OF_STAND_IN_WITH_RULES: usize = 2000;

const ONLY_BY_SABOTAGE: &str = "it holds only for a controller that keeps the environment from meeting its assumptions, \
    so none will be built; `explain` says which assumption, and when";
const SABOTAGE_IS_OPEN: &str =
    "it is not yet known whether a controller can do that and let the environment meet its assumptions";

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Wanted {
    Verdict,
    /// As evidence, which nobody reads.
    AnyController,
    Controller,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Solve {
    specification: Specification,
    /// Only if there are wishes or assumptions to speak of, or an editor asks.
    subject: Option<Subject>,
    /// Only for code.
    source: Option<Source>,
    alarm: Option<Alarm>,
    options: Options,
    solver: ctlstar_solver::Options,
    wanted: Wanted,
    /// What a run had found when a limit ended it. Only its delivery is left to do.
    pub(super) resumed: Option<Synthesis>,
}

impl Job for Solve {
    const NAME: &'static str = "solve";
    type Output = Synthesis;

    fn work(&self, reporter: &Reporter<Synthesis>) -> Result<Synthesis, Error> {
        let tracker = Tracker::new(self.resumed.clone().unwrap_or_default(), reporter);
        match self.wanted {
            _ if self.resumed.is_some() => {}
            Wanted::Verdict => self.decide(&tracker)?,
            Wanted::AnyController | Wanted::Controller => self.build(&tracker)?,
        }
        let is_stand_in = tracker.has_stand_in();
        let mut found = tracker.into_found();
        if self.options.with_counter_strategy && found.verdict == Some(Verdict::Unrealizable) {
            reporter.interim(found.clone());
            match certificate(&self.specification, &self.options, &self.solver, reporter)? {
                Ok(certificate) => found.certificate = Some(certificate),
                Err(reason) => found.gave_up = Some(reason),
            }
        }
        match found.controller.take() {
            Some(controller) => self.deliver(controller, is_stand_in, found, reporter),
            None => Ok(found),
        }
    }
}

impl Solve {
    pub(super) fn new(
        analysis: &Analysis,
        options: &Options,
        wanted: Wanted,
        runner: &impl Runner,
    ) -> Result<Self, Error> {
        let specification = specification(analysis)?.clone();
        let is_read = wanted == Wanted::Controller;
        let speaks_of_items = specification.forbids_sabotage && specification.assumptions().next().is_some()
            || is_read && !analysis.wishes().is_empty();
        let subject = (wanted != Wanted::Verdict && (speaks_of_items || options.for_editor))
            .then(|| Subject { cites_lines: !options.for_editor, ..subject(analysis) });
        let alarm = options.export.as_ref().map(|export| export.alarm(&specification)).transpose()?.flatten();
        let is_code = is_read && options.export.as_ref().is_some_and(|export| export.format.is_code());
        let source = is_code.then(|| source(analysis, options)).flatten();
        let mut solver = ctlstar_solver::Options { polish: is_read, ..options.for_solver(analysis, runner) };
        solver.prefer = if is_read { solver.prefer } else { Prefer::Small };
        solver.stand_in = match options.prefer {
            // Each wish takes a synthesis of its own, of which no note tells.
            _ if is_read && !analysis.wishes().is_empty() => StandIn::Never,
            // A file that allows sabotage is not yet meant for a plant.
            None if !is_read || !specification.forbids_sabotage => StandIn::Soon,
            Some(_) | None => StandIn::AtLimit,
        };
        Ok(Self { specification, subject, source, alarm, options: options.clone(), solver, wanted, resumed: None })
    }

    /// Whether the verdict lacks the controller or the counter-strategy that was asked for.
    pub(super) fn is_wanting(&self, found: &Synthesis) -> bool {
        match (found.verdict, self.wanted) {
            (Some(Verdict::Realizable), Wanted::AnyController) => found.controller.is_none() && !found.needs_sabotage,
            (Some(Verdict::Realizable), Wanted::Controller) => !found.is_delivered && !found.needs_sabotage,
            (Some(Verdict::Unrealizable), _) => self.options.with_counter_strategy && found.certificate.is_none(),
            (Some(Verdict::Realizable), Wanted::Verdict) | (Some(Verdict::Unknown) | None, _) => false,
        }
    }

    /// The solver may try a quiet controller unasked, and nobody need hear how that went.
    fn record(&self, news: Progress, tracker: &Tracker) {
        if self.solver.prefer == Prefer::Quiet || !matches!(news, Progress::NotPrompt) {
            tracker.record(news);
        }
    }

    fn decide(&self, tracker: &Tracker) -> Result<(), Error> {
        let progress = |news| self.record(news, tracker);
        if tracker.conclude(decide(&self.specification.problem(), &self.solver, &progress)?).is_none() {
            return Ok(());
        }
        if self.specification.forbids_sabotage && self.specification.assumptions().next().is_some() {
            tracker.update(|found| found.notes = vec![SABOTAGE_IS_OPEN.into()]);
            if let Some(is_needed) = needs_sabotage(&self.specification, &self.solver, &progress)? {
                let warning = is_needed.then(|| ONLY_BY_SABOTAGE.to_owned());
                tracker
                    .update(|found| (found.notes, found.needs_sabotage, found.warning) = (vec![], is_needed, warning));
            }
        }
        Ok(())
    }

    fn build(&self, tracker: &Tracker) -> Result<(), Error> {
        let progress = |news| self.record(news, tracker);
        let wishes = self.subject.as_ref().filter(|own| self.wanted == Wanted::Controller && !own.wishes.is_empty());
        let measure = if self.options.minimal { Measure::FewestStates } else { Measure::Gates };
        let controller = match tracker.conclude(synthesise(&self.specification, &self.solver, measure, &progress)?) {
            Some(Ok(controller)) => controller,
            Some(Err(Saboteur(saboteur))) => {
                let subject = self.subject.as_ref().expect("there are assumptions");
                tracker.update(|found| (found.needs_sabotage, found.warning) = (true, Some(ONLY_BY_SABOTAGE.into())));
                let warning = sabotage_warning(subject, &saboteur);
                tracker.update(|found| found.warning = Some(warning.message));
                return Ok(());
            }
            None => return Ok(()),
        };
        let (specification, controller) = match wishes {
            Some(subject) => {
                tracker.phase("trying the wishes");
                let adopt = |granted: &Granted| tracker.adopt(granted.controller.clone(), granted.wishes.clone());
                let granted = grant_wishes(subject, controller, &self.solver, measure, &adopt)?;
                tracker.set_wishes(granted.wishes.clone());
                (subject.with_kept(&granted.wishes), granted.controller)
            }
            None => (self.specification.clone(), controller),
        };
        let mut controller = self.listable(controller, &specification, tracker)?;
        if !self.options.effort.is_zero() {
            tracker.best_so_far(&controller, "looking for fewer gates");
            controller = with_further_effort(&controller, &specification.problem(), self.options.effort)?;
        }
        tracker.finish(controller, self.options.minimal);
        Ok(())
    }

    /// The controller, or another if the format lists states and only that one has a short list. A quiet controller
    /// remembers each request, where another may serve all clients in turn with a state for each.
    fn listable(
        &self,
        controller: Checked<Controller>,
        specification: &Specification,
        tracker: &Tracker,
    ) -> Result<Checked<Controller>, Error> {
        let lists_states = self.options.export.as_ref().is_some_and(|export| export.format.lists_states());
        let may_differ = self.options.prefer != Some(Prefer::Quiet) && controller.signals().is_boolean();
        if !lists_states || !may_differ || controller.short_list().is_some() {
            return Ok(controller);
        }
        tracker.best_so_far(&controller, "looking for a controller with fewer states");
        let options = ctlstar_solver::Options { sequential: true, ..self.solver };
        let other =
            within(SHORT_LIST_STEPS, || synthesise(specification, &options, Measure::States, &|_| {})).transpose()?;
        let Some(Outcome::Won(Ok(other))) = other else { return Ok(controller) };
        let is_shorter = other.short_list().is_some_and(|list| {
            controller.circuit().count_states(COUNTING_STEPS).is_none_or(|states| states > list.states.len() as u128)
        });
        if !is_shorter {
            return Ok(controller);
        }
        tracker.note(match self.solver.prefer {
            Prefer::Quiet => {
                "the quiet controller has too many states to list, so this one is correct, but may act without need"
            }
            Prefer::Small => "the controller with the fewest gates has too many states to list, so this is another",
        });
        Ok(other)
    }

    /// Adds all that is made from the controller. The file comes first, since the rest can be done without.
    fn deliver(
        &self,
        controller: Checked<Controller>,
        is_stand_in: bool,
        mut found: Synthesis,
        reporter: &Reporter<Synthesis>,
    ) -> Result<Synthesis, Error> {
        let Self { subject, options, .. } = self;
        if let Some(export) = &options.export {
            // If a limit ends the search for rules, the run that resumes has just the time to write the gates.
            let has_no_rules = is_stand_in && controller.circuit().gate_count() > MOST_GATES_OF_STAND_IN_WITH_RULES;
            let source = self.source.as_ref().filter(|_| self.resumed.is_none() && !has_no_rules);
            reporter.interim(Synthesis { controller: source.map(|_| controller.clone()), ..found.clone() });
            reporter.progress("realisable; writing the controller out");
            found.file = Some(export.write(&controller, source, self.alarm.as_ref(), reporter));
        }
        let controller = self.alarm.as_ref().map(|alarm| controller.with_monitor(alarm)).unwrap_or(controller);
        found.controller = options.export.is_none().then(|| controller.clone());
        found.is_delivered = true;
        if let Some(subject) = subject.as_ref().filter(|_| self.wanted == Wanted::Controller) {
            found.wishes.resize(subject.wishes.len(), WishStatus::Open);
            found.notes.extend(found.wishes.iter().enumerate().map(|(wish, status)| status.text(subject, wish)));
            found.preferences = wish_reports(subject, &found.wishes);
        }
        if options.with_details {
            reporter.interim(found.clone());
            found.size = Some(Size::of(&controller, options.export.as_ref().map(|export| export.format)));
        }
        if let Some(subject) = subject.as_ref().filter(|_| options.for_editor) {
            let opponent = |takeovers| Opponent::Machine { controller: controller.view(), numbers: None, takeovers };
            found.opponent = (self.wanted == Wanted::Controller).then(|| opponent(Vec::new()));
            reporter.interim(found.clone());
            found.warning = assumption_warning(subject, &controller).map(|warning| warning.message);
            found.is_audited = true;
            if let Some(Opponent::Machine { takeovers: strategies, .. }) = &mut found.opponent {
                *strategies = takeovers(subject, &controller)?;
            }
        }
        Ok(found)
    }
}
