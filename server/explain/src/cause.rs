//! One sentence on a failing run: what the environment does, what that forces on the machine, and what fails.

use ctlstar_logic::{Formula, Role, Type, Value, Variable};
use ctlstar_machine::Lasso;

use crate::lowered::Lowered;
use crate::report::listed;
use crate::stepper::with_latches;
use crate::subject::{ItemIndex, Subject, without};
use crate::trace::Trace;

const MOST_DEEDS: usize = 3;
const MOST_FORCED: usize = 2;
/// An input that is raised more often than this is described without its steps.
const MOST_NAMED_STEPS: usize = 3;

pub(crate) fn cause(subject: &Subject, conflict: &[ItemIndex], trace: &Trace) -> String {
    let variables = subject.specification.signals.variables();
    let relevant = |role| {
        let fits =
            move |variable: &&Variable| variable.role == role && trace.relevant.signals.contains(&variable.bits[0]);
        variables.iter().filter(fits)
    };
    let mut deeds: Vec<_> = relevant(Role::Input).filter_map(|input| deed(input, trace)).collect();
    // The values of the other types mostly follow the machine, as a floor does the motor. They tell something where
    // no Boolean goes on for ever and they do, or where no Boolean does anything.
    let best = deeds.iter().map(|deed| deed.rank).min().unwrap_or(0);
    if best <= Deed::ENDLESS || (best < Deed::TYPED && trace.settled_at.is_some()) {
        deeds.retain(|deed| deed.rank < Deed::TYPED);
    }
    if deeds.is_empty() {
        deeds.extend(relevant(Role::Input).map(|input| Deed { rank: 0, text: format!("leaves `{input}` off") }));
    }
    deeds.sort_by_key(|deed| deed.rank);
    deeds.truncate(MOST_DEEDS);
    deeds.sort_by_key(|deed| deed.text.ends_with("for ever") || deed.rank <= Deed::ENDLESS);
    let deeds: Vec<_> = deeds.into_iter().map(|deed| deed.text).collect();

    let victim = subject.mention(trace.item);
    let mut effects = match trace.settled_at {
        Some(_) => Vec::new(),
        None => forced(subject, &without(conflict, trace.item), relevant(Role::Output), &trace.path),
    };
    effects.push(match (&trace.missing, trace.settled_at) {
        (Some(_), _) if trace.coalition.is_some() => format!("{victim} has no strategy from step {}", trace.fails_at),
        (Some(_), _) => format!("{victim} has no path from step {}", trace.fails_at),
        (None, Some(step)) if trace.is_cut_off => format!("{victim} is unmet when the trace ends with step {step}"),
        (None, Some(step)) => format!("{victim} fails at step {step}"),
        (None, None) if trace.needs_other_paths => format!("{victim} fails"),
        (None, None) => format!("{victim} is never met"),
    });
    match deeds.is_empty() {
        true => format!("The environment has no part in it: {}.", listed(&effects)),
        false => format!("The environment {}, so {}.", listed(&deeds), listed(&effects)),
    }
}

struct Deed {
    /// The lowest tells most.
    rank: u8,
    text: String,
}

impl Deed {
    const ENDLESS: u8 = 1;
    const TYPED: u8 = 3;
}

/// Nothing for a Boolean that stays off.
fn deed(input: &Variable, trace: &Trace) -> Option<Deed> {
    let path = &trace.path;
    let length = trace.settled_at.map_or(path.steps.len(), |last| last + 1);
    let positions = std::iter::successors(Some(0), |&at| Some(path.after(at))).take(length);
    let values: Vec<_> = positions.map(|at| input.decode(&path.steps[at].values)).collect::<Option<_>>()?;
    let last = values.last()?;
    let since = values.iter().rposition(|value| value != last).map_or(0, |at| at + 1);
    let is_endless = trace.settled_at.is_none();
    let is_steady = if is_endless { since <= path.loop_start } else { since + 1 < length };
    let span = match (is_endless, since) {
        (true, _) => "for ever".to_owned(),
        (false, 0) => "throughout".to_owned(),
        (false, _) => format!("from step {since}"),
    };
    let raised: Vec<_> =
        (0..length).filter(|&at| values[at] == Value::Boolean(true)).map(|at| at.to_string()).collect();
    let (rank, text) = match last {
        Value::Boolean(_) if raised.is_empty() => return None,
        Value::Boolean(true) if is_steady => (0, format!("holds `{input}` on {span}")),
        Value::Boolean(_) if is_endless && !is_steady => (Deed::ENDLESS, format!("raises `{input}` again and again")),
        Value::Boolean(_) if raised.len() > MOST_NAMED_STEPS => (2, format!("raises `{input}` {} times", raised.len())),
        Value::Boolean(_) => {
            (2, format!("raises `{input}` at step{} {}", if raised.len() > 1 { "s" } else { "" }, listed(&raised)))
        }
        // What comes after the step to blame may be only there to fill the run.
        Value::Integer(_) | Value::Name(_) if !is_endless && since > trace.fails_at => {
            let changes = (trace.fails_at..length).filter(|&at| at == trace.fails_at || values[at] != values[at - 1]);
            let settings = changes.take(MOST_NAMED_STEPS).map(|at| format!("`{input}={}` at step {at}", values[at]));
            (Deed::TYPED, format!("sets {}", listed(&Vec::from_iter(settings))))
        }
        Value::Integer(_) | Value::Name(_) if is_steady => (Deed::TYPED, format!("holds `{input}={last}` {span}")),
        Value::Integer(_) | Value::Name(_) if is_endless => (Deed::TYPED, format!("keeps changing `{input}`")),
        Value::Integer(_) | Value::Name(_) => (Deed::TYPED, format!("takes `{input}` to `{last}`")),
    };
    Some(Deed { rank, text })
}

/// The outputs that stay the same in the loop, each with a guarantee that a change in one step would break.
fn forced<'a>(
    subject: &Subject,
    kept: &[ItemIndex],
    outputs: impl Iterator<Item = &'a Variable>,
    path: &Lasso,
) -> Vec<String> {
    let linear: Vec<_> = kept.iter().copied().filter(|&item| !subject.meaning(&[item]).has_quantifier()).collect();
    let meanings: Vec<Formula> = linear.iter().map(|&item| subject.meaning(&[item])).collect();
    let lowered = Lowered::new(&subject.restricted(&[]), &meanings);
    let holds = |path: &Lasso| -> Vec<bool> {
        let path = with_latches(path, lowered.signals());
        lowered.formulas.iter().map(|formula| path.satisfies(formula)).collect()
    };
    let (cycle, before) = (&path.steps[path.loop_start..], holds(path));
    let force = |output: &Variable| {
        let value = output.decode(&cycle[0].values)?;
        cycle.iter().all(|step| output.decode(&step.values).as_ref() == Some(&value)).then_some(())?;
        let position = output.kind.position(&value)?;
        let other = output.kind.value(position + 1).or_else(|| output.kind.value(position.checked_sub(1)?))?;
        // The change is made in the loop's second round, so that the first one leads up to it.
        let mut changed =
            Lasso { steps: [&path.steps, cycle, cycle].concat(), loop_start: path.steps.len() + cycle.len() };
        output.encode(&other, &mut changed.steps[path.steps.len()].values);
        let after = holds(&changed);
        let guard = (0..linear.len()).find(|&index| before[index] && !after[index])?;
        let state = match (&output.kind, &value) {
            (Type::Boolean, Value::Boolean(on)) => format!("`{output}` {}", if *on { "on" } else { "off" }),
            _ => format!("`{output}={value}`"),
        };
        let label = subject.label(linear[guard]);
        let name = match label.own_name() {
            None if subject.cites_lines => label.place(),
            Some(_) | None => subject.mention(linear[guard]),
        };
        // What keeps its lowest value tells least.
        Some((position == 0, guard, format!("{name} keeps {state}")))
    };
    let mut found: Vec<_> = outputs.filter_map(force).collect();
    found.sort_by_key(|&(is_lowest, guard, _)| (is_lowest, guard));
    found.dedup_by_key(|(_, guard, _)| *guard);
    found.into_iter().take(MOST_FORCED).map(|(.., text)| text).collect()
}
