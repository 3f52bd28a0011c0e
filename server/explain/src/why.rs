//! Why an output has its value in a step: the properties judge that step again with each other value.

use ctlstar_logic::{Type, Variable};
use ctlstar_rules::Roles;
use ctlstar_runs::{Evaluator, ports, value_of};
use serde::{Deserialize, Serialize};

use crate::subject::{ItemIndex, Subject};
use crate::words::listed_up_to;

/// Of a type with more values, only the nearest so many are tried.
const MOST_VALUES: i64 = 256;
const MOST_MENTIONS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    /// Beside the step's other outputs, any other value would break a guarantee.
    Forced,
    /// It meets a goal, or a goal that it has a bearing on is waiting.
    Serves,
    /// Nothing needs it to be on, or to change.
    AtRest,
    /// It is on, and the properties do not show why in this step.
    Free,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Why {
    pub cause: Cause,
    /// The properties that force it, or the goals that it serves.
    pub items: Vec<ItemIndex>,
    /// One sentence, without its full stop.
    pub text: String,
}

/// It needs no controller, so it explains any.
pub struct Reasons {
    roles: Roles,
    ports: Vec<Variable>,
    guarantees: Vec<ItemIndex>,
    /// Each item within a sentence.
    mentions: Vec<String>,
}

/// The guarantees that a step breaks, and those that still wait after it.
struct Judgement {
    broken: Vec<ItemIndex>,
    owed: Vec<ItemIndex>,
}

impl Reasons {
    pub fn new(subject: &Subject) -> Self {
        let mention = |item: ItemIndex| match subject.cites_lines && !subject.mentions_place(item) {
            true => format!("{} ({})", subject.mention(item), subject.label(item).place()),
            false => subject.mention(item),
        };
        Self {
            roles: Roles::new(&subject.specification),
            ports: ports(&subject.specification.signals),
            guarantees: subject.guarantees(),
            mentions: (0..subject.labels.len()).map(mention).collect(),
        }
    }

    /// `before` evaluates the subject's specification, and has taken all earlier steps. `row` is this one.
    pub fn why_in(&self, before: &Evaluator, row: &[i64], output: &Variable) -> Why {
        let columns: Vec<_> = (0..row.len()).filter(|&own| output.bits.contains(&self.ports[own].bits[0])).collect();
        let shown = columns.iter().filter_map(|&column| value_of(&self.ports[column], row[column]));
        let is_off = output.kind == Type::Boolean && columns.iter().all(|&column| row[column] == 0);
        let value = match output.kind {
            Type::Boolean => if is_off { "off" } else { "on" }.to_owned(),
            _ if output.kind.patterns().is_some() => {
                let bits: Vec<_> = columns.iter().map(|&column| row[column] != 0).collect();
                output.kind.decode(&bits).map_or_else(|| "none of its values".to_owned(), |value| value.to_string())
            }
            _ => shown.map(|value| value.to_string()).collect(),
        };
        let why = |cause, items: Vec<ItemIndex>, reason: &dyn Fn(&str, bool) -> String| {
            let mentions = listed_up_to(MOST_MENTIONS, items.iter().map(|&item| self.mentions[item].clone()).collect());
            Why { cause, text: format!("{output} is {value}{}", reason(&mentions, items.len() == 1)), items }
        };

        let now = self.judged(&mut before.clone(), row);
        let defines = |item: &&ItemIndex| self.roles.defined_by(**item).any(|own| own == output.bits[0]);
        if let Some(&item) = self.guarantees.iter().filter(defines).find(|item| !now.broken.contains(item)) {
            return why(Cause::Forced, vec![item], &|item, _| format!(", as {item} defines it"));
        }
        let changes =
            columns.iter().flat_map(|&own| other_codes(&self.ports[own], row[own]).map(move |code| (own, code)));
        let others: Vec<_> = changes.map(|change| self.with_change(before, row, change, &now)).collect();
        let is_exhaustive = output.kind.patterns().is_none() && output.kind.count() <= MOST_VALUES as u128;
        if !others.is_empty() && others.iter().all(|other| !other.broken.is_empty()) {
            let what = if is_exhaustive { "nothing else" } else { "no value near it" };
            let verb = |is_one| if is_one { "allows" } else { "allow" };
            return why(Cause::Forced, excluding(&others), &|items, one| {
                format!(", because {items} {} {what}", verb(one))
            });
        }
        let allowed = || others.iter().filter(|other| other.broken.is_empty());
        let goals = self.roles.goals_by_distance(output.bits[0]);
        let is_met = |goal: &ItemIndex| !now.owed.contains(goal) && allowed().any(|other| other.owed.contains(goal));
        let met: Vec<_> = goals.iter().flatten().copied().filter(is_met).collect();
        if !met.is_empty() {
            return why(Cause::Serves, met, &|goals, _| format!(" to meet {goals} in this step"));
        }
        let waiting =
            |goals: &Vec<ItemIndex>| Vec::from_iter(goals.iter().copied().filter(|own| now.owed.contains(own)));
        match goals.iter().map(waiting).find(|waiting| !waiting.is_empty()) {
            _ if is_off => why(Cause::AtRest, Vec::new(), &|_, _| ", because nothing needs it in this step".into()),
            Some(waiting) => why(Cause::Serves, waiting, &|goals, is_one| match is_one {
                true => format!(" for {goals}, which is waiting"),
                false => format!(" for the goals that are waiting: {goals}"),
            }),
            None if output.kind == Type::Boolean => why(Cause::Free, Vec::new(), &|_, _| {
                " by the controller's choice: no property needs it in this step".into()
            }),
            None => why(Cause::AtRest, Vec::new(), &|_, _| ", and nothing needs another value in this step".into()),
        }
    }

    fn judged(&self, evaluator: &mut Evaluator, row: &[i64]) -> Judgement {
        evaluator.evaluate(row);
        let those =
            |holds: &dyn Fn(ItemIndex) -> bool| self.guarantees.iter().copied().filter(|&own| holds(own)).collect();
        Judgement { broken: those(&|item| evaluator.breaks(item)), owed: those(&|item| evaluator.is_owed(item)) }
    }

    /// The step with another code in one column. The outputs that the file defines follow it, so their equations are
    /// no reason. Nor is a guarantee that the step breaks as it is.
    fn with_change(&self, before: &Evaluator, row: &[i64], (column, code): (usize, i64), now: &Judgement) -> Judgement {
        let (mut evaluator, mut row) = (before.clone(), row.to_vec());
        row[column] = code;
        let follower = |item: ItemIndex| {
            let mut defined = self.roles.defined_by(item).filter(|&own| own != self.ports[column].bits[0]);
            defined.find_map(|output| self.ports.iter().position(|port| port.bits[0] == output))
        };
        let mut judgement = self.judged(&mut evaluator, &row);
        for _ in 0..self.ports.len() {
            let mut lagging = judgement.broken.iter().filter(|item| !now.broken.contains(item));
            let is_flag = |own: &usize| self.ports[*own].kind == Type::Boolean;
            let Some(own) = lagging.find_map(|&item| follower(item).filter(is_flag)) else { break };
            row[own] ^= 1;
            judgement = self.judged(&mut evaluator, &row);
        }
        judgement.broken.retain(|&item| !now.broken.contains(&item) && follower(item).is_none());
        judgement
    }
}

fn other_codes(port: &Variable, code: i64) -> impl Iterator<Item = i64> {
    let near = code.saturating_sub(MOST_VALUES)..=code.saturating_add(MOST_VALUES);
    near.filter(move |&other| other != code && value_of(port, other).is_some())
}

/// Few guarantees of which each of these steps breaks one.
fn excluding(steps: &[Judgement]) -> Vec<ItemIndex> {
    let (mut left, mut items) = (Vec::from_iter(steps), Vec::new());
    while let Some(first) = left.first() {
        let count = |item: &&ItemIndex| left.iter().filter(|step| step.broken.contains(item)).count();
        let item = *first.broken.iter().rev().max_by_key(count).expect("each step breaks something");
        left.retain(|step| !step.broken.contains(&item));
        items.push(item);
    }
    items.sort_unstable();
    items
}
