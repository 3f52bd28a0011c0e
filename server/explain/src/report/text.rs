//! The reports of `explain` and `verify` in words. Each follows a verdict line.

use ctlstar_logic::ALIVE;

use super::table::Table;
use super::variable_name;
use crate::defeat::{Defeat, Demand, Ending};
use crate::explanation::{Explanation, Refutation, Success};
use crate::relevance::{Relevant, nearby};
use crate::subject::{ItemIndex, Label, NumberPlace, Subject};
use crate::trace::Trace;
use crate::verify::{Failure, Verification};
use crate::ways_out::{Change, WayOut};
use crate::wishes::WishStatus;
use crate::witness::Witness;
use crate::words::{counted, shortened};

const LONGEST_PROPERTY: usize = 400;
const MOST_ASSUMPTIONS: usize = 12;
/// With more variables, a witness shows only those of the devices that its property is about.
const MOST_VARIABLES: usize = 24;
/// A run must go on until all timers repeat, long after it has shown its `EF`. A longer one is shown up to that step.
const LONGEST_WHOLE_WITNESS: usize = 40;

pub(super) type Paragraph = Vec<String>;

pub(super) fn page(paragraphs: Vec<Paragraph>) -> String {
    let filled = paragraphs.iter().filter(|lines| !lines.is_empty());
    filled.map(|lines| format!("\n{}\n", lines.join("\n"))).collect()
}

impl Explanation {
    pub fn text(&self, subject: &Subject) -> String {
        page(match self {
            Explanation::Realizable(found) => success(subject, found),
            Explanation::Unrealizable(found) => refutation(subject, found),
            Explanation::Unknown { .. } => Vec::new(),
        })
    }

    /// The gist in a few words, to follow the verdict.
    pub fn summary(&self, subject: &Subject) -> String {
        match self {
            Explanation::Realizable(found) if found.checked.is_none() => "only by breaking the assumptions".into(),
            Explanation::Realizable(found) => {
                let kept = found.wishes.iter().filter(|&status| *status == WishStatus::Kept).count();
                let wishes =
                    (!found.wishes.is_empty()).then(|| format!("{kept} of {} wishes kept", found.wishes.len()));
                let parts = [Some(size(found)), wishes, Some(counted(found.warnings.len() as u64, "warning"))];
                parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
            }
            Explanation::Unrealizable(found) => match found.conflict.items.as_slice() {
                [only] => format!("no machine satisfies {}", subject.mention(*only)),
                items => format!("{} conflict", subject.mention_all(items)),
            },
            Explanation::Unknown { reason } => reason.clone(),
        }
    }
}

fn size(found: &Success) -> String {
    match found.states {
        Some(states) => counted(states, "state"),
        None => format!("{} of memory", counted(found.controller.circuit().latches.len() as u64, "bit")),
    }
}

impl WishStatus {
    /// One line on the wish with this number.
    pub fn text(&self, subject: &Subject, wish: usize) -> String {
        let name = subject.mention(subject.labels.len() + wish);
        match self {
            Self::Kept => format!("the wish {name} is kept"),
            Self::Dropped { conflicts_with } if conflicts_with.is_empty() => {
                format!("the wish {name} is dropped: no machine satisfies it")
            }
            Self::Dropped { conflicts_with } => {
                format!("the wish {name} is dropped: it conflicts with {}", subject.mention_all(conflicts_with))
            }
            Self::Open => format!("the wish {name} is open: a limit was reached before it was decided"),
        }
    }
}

fn success(subject: &Subject, found: &Success) -> Vec<Paragraph> {
    let kind = found.controller.kind();
    let mut paragraphs = vec![vec![format!("A {kind:?} machine with {} satisfies the specification.", size(found))]];
    let wishes = found.wishes.iter().enumerate().map(|(wish, status)| status.text(subject, wish));
    paragraphs.push(wishes.map(|line| format!("T{}.", &line[1..])).collect());
    paragraphs.extend(found.witnesses.iter().map(|found| witness(subject, found)));
    let warnings = found.warnings.iter().map(|warning| {
        let first = warning.items[0];
        let place =
            if subject.mentions_place(first) { String::new() } else { format!(" ({})", subject.label(first).place()) };
        format!("warning[{}]: {}{place}", warning.kind.code(), warning.message)
    });
    if found.checked.is_none() {
        return vec![warnings.collect()];
    }
    let closing = match (found.complete, found.warnings.is_empty()) {
        (false, _) => Some("Some checks were cut short, so witnesses or warnings may be missing."),
        (true, true) => Some("No guarantee was found to be vacuous or to follow from the others."),
        (true, false) => None,
    };
    paragraphs.push(warnings.chain(closing.map(String::from)).collect());
    paragraphs
}

fn witness(subject: &Subject, witness: &Witness) -> Paragraph {
    let label = subject.label(witness.item);
    let name = label.name.as_ref().map(|name| format!(" of `{name}`")).unwrap_or_default();
    let title = format!("`{}`{name} ({})", subject.quote(&witness.formula, witness.item), label.place());
    let Some(path) = &witness.path else {
        return vec![match &witness.strategy {
            Some(strategy) => format!("A strategy for {title}: {strategy}."),
            None => format!("{title} holds in no state; the machine does without it."),
        }];
    };
    let starts = if witness.strategy.is_some() { "the coalition takes over" } else { "the witness starts here" };
    let mut remarks = Vec::from_iter((witness.from > 0).then(|| (witness.from, starts.into())));
    let (signals, nearby) = (&subject.specification.signals, nearby(subject, &[witness.item]));
    let devices = (signals.variables().len() > MOST_VARIABLES).then(|| nearby.iter().copied().collect());
    let end = witness.goal_at.filter(|_| path.steps.len() > LONGEST_WHOLE_WITNESS);
    remarks.extend(end.map(|step| (step, "the goal is reached".into())));
    let table = Table { remarks, only: devices.as_ref(), nearby, end, ..Table::of_run(path, signals) };
    let leaves = "    This run breaks the assumptions. With `PATHS: Assumed`, it would be no witness.";
    [
        match &witness.strategy {
            Some(strategy) => vec![format!("A strategy for {title}: {strategy}. One play of it:")],
            None => vec![format!("A witness for {title}:")],
        },
        table.lines(),
        Vec::from_iter((!witness.is_assumed).then(|| leaves.into())),
    ]
    .concat()
}

fn refutation(subject: &Subject, found: &Refutation) -> Vec<Paragraph> {
    let conflict = &found.conflict.items;
    let rows = listing(subject, conflict);
    let heading = match (rows.len(), found.conflict.minimal) {
        (1, _) => "No machine satisfies this guarantee:".into(),
        (size, true) => format!("These {size} guarantees conflict. Without any one of them, the rest could hold:"),
        (size, false) => {
            format!("These {size} guarantees conflict. The search was cut short, so this may not be minimal:")
        }
    };
    let mut paragraphs = vec![[vec![heading], rows].concat()];
    let mut assumed = listing(subject, &Relevant::to(subject, conflict).assumptions);
    if assumed.len() > MOST_ASSUMPTIONS + 1 {
        let more = assumed.split_off(MOST_ASSUMPTIONS).len();
        assumed.push(format!("  and {more} more"));
    }
    let is_contradiction = found.contradiction == Some(true);
    if !assumed.is_empty() {
        let heading = match is_contradiction {
            true => {
                "This is a contradiction, and no lost game: nothing that the environment does would help, within these assumptions:"
            }
            false => "The environment wins although it keeps its assumptions:",
        };
        paragraphs.push([vec![heading.into()], assumed].concat());
    } else if is_contradiction {
        paragraphs.push(vec![
            "This is a contradiction, and no lost game: nothing that the environment does would help.".into(),
        ]);
    }
    for alike in found.offers.chunk_by(|one, other| one.reason == other.reason) {
        let demands = alike.iter().flat_map(|offer| {
            [
                match &offer.coalition {
                    Some(members) => format!("{} asks for a strategy of {members}", subject.mention(offer.item)),
                    None => format!("{} asks for a path", subject.mention(offer.item)),
                },
                format!("  from {}", offer.from),
                format!("  {} which `{}` holds.", if offer.coalition.is_some() { "under" } else { "on" }, offer.path),
            ]
        });
        paragraphs.push(demands.chain([alike[0].reason.clone()]).collect());
    }
    paragraphs.extend(found.play.iter().map(|found| play(subject, found, is_contradiction)));
    let ways = found.ways_out.iter().flat_map(|found| way_out(subject, found));
    paragraphs.push(match (found.ways_out.is_empty(), found.complete) {
        (false, _) => std::iter::once("The whole specification is realisable".into()).chain(ways).collect(),
        (true, true) => vec!["None of the simple changes that were tried is a way out.".into()],
        (true, false) => vec!["No way out was found before the search was cut short.".into()],
    });
    paragraphs
}

fn way_out(subject: &Subject, way_out: &WayOut) -> Paragraph {
    let change = match &way_out.change {
        Change::Mealy => "as a Mealy machine, which sees a step's inputs before it sets that step's outputs".into(),
        Change::Assume { section, text, .. } => format!("with  {} {{ {text}; }}", section.word()),
        &Change::Number { number, value, nearest, refuted } => {
            let (number, signals) = (&subject.numbers[number], &subject.specification.signals);
            let place = match number.place {
                NumberPlace::Parameter { .. } => String::new(),
                NumberPlace::Bound { item, .. } => format!(" in {}", subject.mention_property(item)),
            };
            let limit = match (nearest, value > refuted) {
                (true, true) => "and with no less".into(),
                (true, false) => "and with no more".into(),
                (false, _) => format!("but not with {}", number.literal(refuted, signals)),
            };
            format!("with  `{}`{place}, {limit}", number.text(value, signals))
        }
        Change::GiveWay { item, to, text, .. } => {
            let name = subject.item(*item).name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
            format!(
                "with  `{name}{}`, which gives way to {}",
                shortened(text, LONGEST_PROPERTY),
                subject.mention_property(*to)
            )
        }
        Change::Drop { item } => format!("without {}", subject.mention_property(*item)),
    };
    std::iter::once(format!("  {change}"))
        .chain(way_out.caveat.iter().map(|caveat| format!("        but {caveat}")))
        .collect()
}

/// One line for each item. Parts of a call have the same text, which stands once.
pub(super) fn listing(subject: &Subject, items: &[ItemIndex]) -> Paragraph {
    let mut labels: Vec<_> = items.iter().map(|&index| subject.label(index)).collect();
    let is_same = |one: &Label, other: &Label| one.property == other.property && one.text == other.text;
    labels.dedup_by(|one, other| is_same(one, other) && one.own_name() == other.own_name());
    let name = |label: &Label| label.own_name().map(|name| format!("{name}: ")).unwrap_or_default();
    let places = labels.iter().map(|label| label.place().chars().count()).max().unwrap_or(0);
    let names = labels.iter().map(|label| name(label).len()).max().unwrap_or(0);
    let line = |(row, label): (usize, &&Label)| {
        let repeats = row > 0 && is_same(labels[row - 1], label);
        let text = if repeats { "another part of the same".into() } else { shortened(&label.text, LONGEST_PROPERTY) };
        format!("  {:places$}  {:names$}{text}", label.place(), name(label))
    };
    labels.iter().enumerate().map(line).collect()
}

fn play(subject: &Subject, play: &Defeat, is_contradiction: bool) -> Paragraph {
    let machine = match play.ending {
        Ending::Cornered | Ending::Answered | Ending::Pathless => "a machine that holds out as long as it can".into(),
        Ending::Starved => "a machine that breaks no safety rule and keeps trying".into(),
        Ending::OneMachine => format!("a machine that keeps all but {}", subject.mention(play.trace.item)),
    };
    let heading = match play.ending {
        _ if is_contradiction => format!("A run that fails, of {machine}:"),
        Ending::OneMachine => format!("The winning play depends on the machine. Here it beats {machine}:"),
        _ => format!("The environment's winning play, against {machine}:"),
    };
    let demands = last_demands(play).iter().map(|demand| format!("      {}", demand.text(subject)));
    let answered =
        "    A Moore machine sets its outputs before it sees the inputs. Other outputs would meet other inputs.";
    let answered = (play.ending == Ending::Answered).then(|| answered.into());
    [vec![heading], play_table(subject, play).lines(), cause(&play.trace), demands.chain(answered).collect()].concat()
}

/// The demands of the step in which a play is lost, if it has such a step.
pub(super) fn last_demands(play: &Defeat) -> &[Demand] {
    if matches!(play.ending, Ending::Cornered | Ending::Answered) { &play.decisive } else { &[] }
}

impl Demand {
    pub(super) fn text(&self, subject: &Subject) -> String {
        crate::demand::in_words(&subject.mention(self.item), self.outputs.as_deref())
    }
}

pub(super) fn play_table<'a>(subject: &'a Subject, play: &'a Defeat) -> Table<'a> {
    let (plain, trace) = (table(subject, &play.trace), &play.trace);
    let last = match (play.ending, trace.settled_at) {
        (Ending::Cornered, Some(last)) => vec![(last, "no outputs fit".into())],
        (Ending::Answered, Some(last)) => vec![(last, format!("{} fails", subject.mention(trace.item)))],
        (Ending::Starved, _) if plain.signals.is_finite() => Vec::new(),
        (Ending::Starved, _) => vec![(trace.fails_at, format!("{} fails from here", subject.mention(trace.item)))],
        _ => plain.remarks.clone(),
    };
    let offered = play.offered.map(|(item, step)| (step, format!("{} asks for such a path", subject.mention(item))));
    let remarks =
        play.earlier.iter().map(|demand| (demand.step, demand.text(subject))).chain(offered).chain(last).collect();
    let lacks_last_outputs = play.ending == Ending::Cornered;
    let items: Vec<_> = play.decisive.iter().map(|demand| demand.item).chain([trace.item]).collect();
    let mut nearby = nearby(subject, &items);
    nearby.extend(&trace.relevant.signals);
    Table { only: Some(&trace.relevant.signals), nearby, with_states: false, remarks, lacks_last_outputs, ..plain }
}

/// What a machine from a file does may depend on any input, so this hides none.
fn table<'a>(subject: &'a Subject, trace: &'a Trace) -> Table<'a> {
    let remark = trace.missing.as_ref().map_or_else(
        || if trace.settled_at == Some(trace.fails_at) { "fails here" } else { "fails from here" }.into(),
        |body| match &trace.coalition {
            Some(members) => format!("from here {members} cannot force `{}`", subject.quote(body, trace.item)),
            None => format!("no path from here satisfies `{}`", subject.quote(body, trace.item)),
        },
    );
    let whole = Table::of_run(&trace.path, &subject.specification.signals);
    Table {
        remarks: vec![(trace.fails_at, remark)],
        end: trace.settled_at,
        nearby: nearby(subject, &[trace.item]),
        ..whole
    }
}

fn cause(trace: &Trace) -> Paragraph {
    let others = trace.needs_other_paths.then_some("It fails not by this run alone: other paths refute an `A` in it.");
    std::iter::once(trace.cause.as_str()).chain(others).map(|line| format!("    {line}")).collect()
}

impl Verification {
    pub fn word(&self) -> &'static str {
        if self.holds() { "SATISFIED" } else { "VIOLATED" }
    }

    pub fn text(&self, subject: &Subject) -> String {
        let signals = &subject.specification.signals;
        page(match &self.failure {
            None => Vec::new(),
            Some(Failure::ReadsInputs { state, output }) => vec![vec![
                format!(
                    "In state {state}, the output `{}` depends on the inputs of the same step.",
                    variable_name(signals, *output)
                ),
                "The specification asks for a Moore machine, which sets its outputs first.".into(),
            ]],
            Some(Failure::LeavesType { path, step, output }) => {
                let heading = format!(
                    "The machine gives `{}` a code that is no value of its type:",
                    variable_name(signals, *output)
                );
                let remarks = vec![(*step, "here".into())];
                vec![vec![heading], Table { remarks, end: Some(*step), ..Table::of_run(path, signals) }.lines()]
            }
            Some(Failure::NoTrace(path)) => vec![
                vec![format!("On this run, `{ALIVE}` is not on for one or more steps and then off for ever:")],
                Table::of_run(path, signals).lines(),
            ],
            Some(Failure::Violation(found)) => vec![
                [vec!["The machine violates this guarantee:".into()], listing(subject, &[found.item])].concat(),
                [table(subject, found).lines(), cause(found)].concat(),
            ],
        })
    }

    /// The run that fails, as a value change dump. A loop is in it once.
    pub fn vcd(&self, subject: &Subject) -> Option<String> {
        let path = match self.failure.as_ref()? {
            Failure::ReadsInputs { .. } => return None,
            Failure::LeavesType { path, .. } | Failure::NoTrace(path) => path,
            Failure::Violation(found) => &found.path,
        };
        Some(super::vcd(&subject.specification.signals, &path.steps))
    }

    /// How the file was read, and what was made of the outputs that it leaves free.
    pub fn remarks(&self, subject: &Subject) -> Vec<String> {
        let name = |&output| format!("`{}`", variable_name(&subject.specification.signals, output));
        let mut names: Vec<_> = self.free_outputs.iter().map(name).collect();
        names.dedup();
        let reading = match self.free_as_false {
            true => "since the specification has an `E`, a free output is read as false",
            false => "every choice was checked",
        };
        let free = format!("the machine leaves {} free in some steps; {reading}", names.join(", "));
        self.notes.iter().cloned().chain((!names.is_empty()).then_some(free)).collect()
    }
}
