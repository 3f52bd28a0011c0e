//! One sentence on a play: what the environment does, and what comes of it.

use ctlstar_logic::{Role, Value, Variable};
use indexmap::IndexMap;

use super::{Defeat, Demand, Ending};
use crate::subject::Subject;
use crate::trace::Trace;
use crate::words::listed;

const MOST_DEEDS: usize = 3;
const MOST_FORCED: usize = 2;
/// An input that is raised or set more often than this is described without its steps.
const MOST_NAMED_STEPS: usize = 3;

/// What the environment does with an input. The sentence has them in this order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Deed {
    Raises {
        steps: Vec<usize>,
    },
    RaisesForEver,
    Holds {
        since: usize,
    },
    /// With a value that is no Boolean, in words.
    Sets(String),
    LeavesOff,
}

pub(super) fn cause(subject: &Subject, defeat: &Defeat) -> String {
    let trace = &defeat.trace;
    let (victim, last) = (subject.mention(trace.item), trace.settled_at.unwrap_or(trace.path.steps.len() - 1));
    let signals = &subject.specification.signals;
    let (is_finite, last, start) = (signals.is_finite(), signals.timed(last), signals.timed(trace.fails_at));
    let effect = match (defeat.ending, &trace.missing) {
        (_, Some(_)) if trace.coalition.is_some() => format!("{victim} has no strategy from step {start}"),
        (_, Some(_)) => format!("{victim} has no path from step {start}"),
        (Ending::Cornered, _) => {
            let items: Vec<_> = defeat.decisive.iter().map(|demand| demand.item).collect();
            let nor_end = if is_finite { ", and the trace cannot end before it" } else { "" };
            format!("in step {last} no outputs keep {}{nor_end}", subject.mention_all(&items))
        }
        (Ending::Starved, _) if is_finite => {
            format!("{victim} is unmet when the trace ends with step {last}, and no other end does better")
        }
        _ if trace.settled_at.is_some() => format!("{victim} fails at step {last}"),
        _ if trace.needs_other_paths => format!("{victim} fails"),
        _ => listed(&[forced(subject, defeat), vec![format!("{victim} is never met")]].concat()),
    };
    match deeds(subject, defeat).as_slice() {
        [] => format!("The environment has no part in it: {effect}."),
        deeds => format!("The environment {}, so {effect}.", listed(deeds)),
    }
}

fn deeds(subject: &Subject, defeat: &Defeat) -> Vec<String> {
    let (trace, mut inputs) = (&defeat.trace, IndexMap::<Deed, Vec<Variable>>::new());
    for input in subject.specification.signals.variables() {
        if input.role == Role::Input && trace.relevant.signals.contains(&input.bits[0]) {
            deed(&input, trace, &subject.specification.signals)
                .into_iter()
                .for_each(|deed| inputs.entry(deed).or_default().push(input.clone()));
        }
    }
    // A value mostly follows the machine, as a floor does the motor, so it tells less than a Boolean that goes on.
    if trace.settled_at.is_none() && inputs.keys().any(|deed| matches!(deed, Deed::RaisesForEver | Deed::Holds { .. }))
    {
        inputs.retain(|deed, _| !matches!(deed, Deed::Sets(_)));
    }
    // In a loop, what the environment withholds may be all that matters.
    if inputs.len() > 1 && (trace.settled_at.is_some() || inputs.contains_key(&Deed::RaisesForEver)) {
        inputs.shift_remove(&Deed::LeavesOff);
    }
    // Of too many, those stay that bring the last demands about.
    let is_decisive =
        |input: &Variable| defeat.decisive.iter().any(|own| input.bits.iter().any(|bit| own.because_of.contains(bit)));
    inputs.sort_by_cached_key(|deed, inputs| (!inputs.iter().any(is_decisive), deed.clone()));
    inputs.truncate(MOST_DEEDS);
    inputs.sort_unstable_keys();
    let timed = |step: &usize| subject.specification.signals.timed(*step);
    let words = |(deed, inputs): (Deed, Vec<Variable>)| {
        let names = listed(&inputs.iter().map(|input| format!("`{input}`")).collect::<Vec<_>>());
        match deed {
            Deed::Raises { steps } if steps.len() > 2 && steps[steps.len() - 1] - steps[0] < steps.len() => {
                format!("holds {names} on from step {} to {}", timed(&steps[0]), timed(&steps[steps.len() - 1]))
            }
            Deed::Raises { steps } if steps.len() > MOST_NAMED_STEPS => {
                format!("raises {names} in {} steps", steps.len())
            }
            Deed::Raises { steps } => {
                let steps: Vec<_> = steps.iter().map(timed).collect();
                format!("raises {names} at step{} {}", if steps.len() > 1 { "s" } else { "" }, listed(&steps))
            }
            Deed::RaisesForEver => format!("raises {names} again and again"),
            Deed::Holds { since } => format!("holds {names} on {}", span(trace, since, &timed(&since))),
            Deed::Sets(words) => words,
            Deed::LeavesOff => format!("leaves {names} off"),
        }
    };
    inputs.into_iter().map(words).collect()
}

fn span(trace: &Trace, since: usize, timed: &str) -> String {
    match (trace.settled_at, since) {
        (None, _) => "for ever".into(),
        (Some(_), 0) => "throughout".into(),
        (Some(_), _) => format!("from step {timed}"),
    }
}

fn deed(input: &Variable, trace: &Trace, signals: &ctlstar_logic::Signals) -> Option<Deed> {
    let (path, is_endless) = (&trace.path, trace.settled_at.is_none());
    let length = trace.settled_at.map_or(path.steps.len(), |last| last + 1);
    let positions = std::iter::successors(Some(0), |&at| Some(path.after(at))).take(length);
    let values: Vec<_> = positions.map(|at| input.decode(&path.steps[at].values)).collect::<Option<_>>()?;
    let last = values.last()?;
    let since = values.iter().rposition(|value| value != last).map_or(0, |at| at + 1);
    let is_steady = if is_endless { since <= path.loop_start } else { since + 1 < length };
    let raised: Vec<_> = (0..length).filter(|&at| values[at] == Value::Boolean(true)).collect();
    let changes: Vec<_> = (0..length).filter(|&at| at == 0 || values[at] != values[at - 1]).collect();
    Some(match last {
        Value::Boolean(_) if raised.is_empty() => Deed::LeavesOff,
        Value::Boolean(true) if is_steady => Deed::Holds { since: if is_endless { 0 } else { since } },
        Value::Boolean(_) if is_endless && !is_steady => Deed::RaisesForEver,
        Value::Boolean(_) => Deed::Raises { steps: raised },
        _ if is_endless && is_steady => Deed::Sets(format!("holds `{input}={last}` for ever")),
        _ if is_endless => Deed::Sets(format!("keeps changing `{input}`")),
        _ if length == 1 || changes.len() > MOST_NAMED_STEPS => Deed::Sets(format!("takes `{input}` to `{last}`")),
        _ => {
            let settings: Vec<_> =
                changes.iter().map(|&at| format!("`{input}={}` at step {}", values[at], signals.timed(at))).collect();
            Deed::Sets(format!("sets {}", listed(&settings)))
        }
    })
}

/// The Boolean outputs that some guarantee holds in place in each step of the loop, those that it holds on first.
fn forced(subject: &Subject, defeat: &Defeat) -> Vec<String> {
    let mut held = IndexMap::<_, usize>::new();
    for Demand { item, fixed, .. } in &defeat.decisive {
        fixed.iter().for_each(|&(bit, on)| *held.entry((!on, *item, bit)).or_default() += 1);
    }
    held.retain(|_, count| *count == defeat.decisive_steps);
    held.sort_unstable_keys();
    let words = |&(is_off, item, bit)| {
        let output = subject.print(&ctlstar_logic::TypedFormula::atom(bit));
        format!("{} keeps `{output}` {}", subject.mention(item), if is_off { "off" } else { "on" })
    };
    let any_on = held.keys().any(|&(is_off, ..)| !is_off);
    held.keys().filter(|&&(is_off, ..)| !(is_off && any_on)).take(MOST_FORCED).map(words).collect()
}
