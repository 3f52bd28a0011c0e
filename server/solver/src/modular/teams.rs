//! A part whose devices are tied only by goals that any of them can meet, as lifts are by their landing calls.
//!
//! Each member of such a *team* gets a part of its own, with the common goals, as if the others' outputs were off. So all
//! answer a common call, and it goes out when the first arrives.

use std::collections::BTreeSet;

use ctlstar_logic::{Formula, Latch, Outline, Signal, Signals};
use ctlstar_machine::Circuit;
use petgraph::unionfind::UnionFind;

use super::parts::{Cones, Part};
use crate::translate::objective::Classes;

/// The members, each by one of its outputs.
type Members = BTreeSet<u32>;

/// The parts with each team taken apart. Nothing if there is no team.
pub(super) fn divided(parts: &[Part]) -> Option<Vec<Part>> {
    let teams: Vec<_> = parts.iter().map(members).collect();
    teams.iter().any(Option::is_some).then_some(())?;
    Some(teams.into_iter().zip(parts).flat_map(|(team, part)| team.unwrap_or_else(|| vec![part.clone()])).collect())
}

/// Nothing unless two members have a round of goals each. With fewer goals, one game for all is quick, and shares the
/// work out better.
fn members(part: &Part) -> Option<Vec<Part>> {
    let (signals, outline) = (&part.problem.signals, Outline::of(&part.problem.formula));
    let is_goal: Vec<_> =
        outline.duties.iter().map(|duty| !Classes::default().of(&duty.formula.nnf()).safety).collect();
    (is_goal.iter().filter(|&&own| own).count() >= Circuit::NARROWEST_ROUND).then_some(())?;
    let with_conditions = |number: usize| {
        let duty = &outline.duties[number];
        let conditions = duty.conditions.iter().map(|&own| &outline.premises[own].formula);
        conditions.chain([&duty.formula]).flat_map(Formula::signals).collect()
    };
    let duties: Vec<Vec<Signal>> = (0..outline.duties.len()).map(with_conditions).collect();
    let premises: Vec<_> = outline.premises.iter().map(|premise| premise.formula.signals()).collect();
    let rules = duties.iter().zip(&is_goal).filter(|(_, is_goal)| !**is_goal).map(|(named, _)| named);
    let assumptions =
        premises.iter().zip(&outline.premises).filter(|(_, own)| !own.is_condition).map(|(named, _)| named);
    let team = Team::new(signals, &Vec::from_iter(rules.chain(assumptions)))?;

    let duties: Vec<_> = duties.iter().map(|named| team.concerned(named)).collect();
    let premises: Vec<_> = premises.iter().map(|named| team.concerned(named)).collect();
    let all: Members = duties.iter().flatten().copied().collect();
    let goals =
        |member: &u32| duties.iter().zip(&is_goal).filter(|(own, is_goal)| **is_goal && own.contains(member)).count();
    (all.iter().filter(|member| goals(member) >= Circuit::NARROWEST_ROUND).count() > 1).then_some(())?;

    let share = |&member: &u32| {
        let alone = |formula: &Formula| team.with_others_off(formula, member);
        let mut own = signals.clone();
        signals
            .latches()
            .for_each(|(signal, latch)| own.define_latch(signal, Latch { next: alone(&latch.next), ..*latch }));
        let is_own = |members: &Members| members.is_empty() || members.contains(&member);
        let duty = |number: usize| is_own(&duties[number]).then(|| outline.duties[number].formula.clone());
        let mut cones = Cones::new(&own);
        let read = cones.of([&alone(&outline.formula(&duty, &|number| premises[number].contains(&member)))]);
        let bears = |number: usize| {
            let premise = &outline.premises[number];
            premise.is_condition
                || is_own(&premises[number]) && premise.formula.signals().iter().any(|own| read.contains(own))
        };
        let formula = alone(&outline.formula(&duty, &bears));
        let share = Part::of(&formula, part.problem.kind, &mut cones);
        let is_common = |signal: &Signal| team.by_signal[share.originals[signal.index()].index()].len() > 1;
        Part {
            common: share.problem.signals.all().filter(is_common).collect(),
            originals: share.originals.iter().map(|own| part.originals[own.index()]).collect(),
            ..share
        }
    };
    Some(all.iter().map(share).collect())
}

struct Team<'a> {
    signals: &'a Signals,
    /// The members whose outputs each signal depends on.
    by_signal: Vec<Members>,
}

impl<'a> Team<'a> {
    /// The outputs that a rule names are of one member, and so are those behind the latches that it names, unless several
    /// members move such a latch. Nothing if that leaves one member.
    fn new(signals: &'a Signals, rules: &[&Vec<Signal>]) -> Option<Self> {
        let (mut groups, mut cones) = (UnionFind::<u32>::new(signals.len()), Cones::new(signals));
        let mut join = |members: Members| {
            members.iter().fold(false, |is_new, &own| groups.union(own, *members.first().expect("it has one")) | is_new)
        };
        let outputs = |named: &[Signal]| named.iter().filter(|&&own| signals.is_output(own)).map(|own| own.0).collect();
        signals.typed_variables().for_each(|variable| _ = join(outputs(&variable.bits)));
        rules.iter().for_each(|named| _ = join(outputs(named)));
        let is_team =
            |groups: &UnionFind<u32>| Members::from_iter(signals.outputs().map(|own| groups.find(own.0))).len() > 1;
        is_team(&groups).then_some(())?;
        let behind: Vec<Members> =
            signals.all().map(|own| outputs(&Vec::from_iter(cones.of([&Formula::atom(own)])))).collect();
        loop {
            let by_signal =
                behind.iter().map(|outputs| outputs.iter().map(|&own| groups.find(own)).collect()).collect();
            let team = Self { signals, by_signal };
            let pair =
                |members: Members| Some((*members.first()?, *members.last()?)).filter(|(one, other)| one != other);
            let pairs: Vec<_> = rules.iter().filter_map(|named| pair(team.named(named))).collect();
            if pairs.is_empty() {
                return is_team(&groups).then_some(team);
            }
            pairs.into_iter().for_each(|(one, other)| _ = groups.union(one, other));
        }
    }

    /// The members that alone move one of the signals.
    fn named(&self, signals: &[Signal]) -> Members {
        signals.iter().map(|own| &self.by_signal[own.index()]).filter(|own| own.len() == 1).flatten().copied().collect()
    }

    /// Those that are named, or else all that move the signals.
    fn concerned(&self, signals: &[Signal]) -> Members {
        let all = || signals.iter().flat_map(|own| &self.by_signal[own.index()]).copied().collect();
        Some(self.named(signals)).filter(|named| !named.is_empty()).unwrap_or_else(all)
    }

    fn with_others_off(&self, formula: &Formula, member: u32) -> Formula {
        let is_off = |own: &Signal| self.signals.is_output(*own) && !self.by_signal[own.index()].contains(&member);
        formula.substitute(|part| part.as_atom().filter(is_off).map(|_| Formula::constant(false)))
    }
}
