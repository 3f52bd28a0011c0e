//! A slice of several devices that each take their own goals in turn, and share some requests, as a group of lifts does.
//!
//! Each duty is proved in the [`View`] of one such member. An `E` may need all members at once, and gets stronger
//! questions that do not.

use std::collections::BTreeSet;

use ctlstar_aig::{Leaf, Node};
use ctlstar_logic::{Coalition, Formula, Kind, Outline, Signal};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Timing;
use super::cones::{is_latch, leaders};
use super::slice::Slice;
use super::views::{Member, View};
use crate::check::symbolic::tasks::premises_and_goal;

struct Team<'a> {
    slice: &'a Slice,
    members: Vec<Member>,
}

impl Slice {
    /// False too if it has fewer than two members.
    pub(super) fn holds_for_each_member(&self, timing: Timing) -> bool {
        let Some(team) = Team::of(self) else { return false };
        let _span = tracing::info_span!("team", members = team.members.len()).entered();
        let outline = Outline::of(&self.formula);
        let duty = |number: usize| outline.duties[number].formula.clone();
        let path = |number: usize| if let Kind::Exists(body) = duty(number).kind() { Some(body.clone()) } else { None };
        team.holds(&outline.formula(&|number| path(number).is_none().then(|| duty(number)), &|_| true), timing)
            && (0..outline.duties.len()).all(|number| {
                let alone = |own: Formula| outline.formula(&|other| (other == number).then(|| own.clone()), &|_| true);
                path(number).is_none_or(|body| team.has_path(&body, &alone))
            })
    }
}

impl<'a> Team<'a> {
    /// Nothing unless each of several counters has outputs of its own. Foreseen inputs would be lost in a view.
    fn of(slice: &'a Slice) -> Option<Self> {
        let circuit = &slice.circuit;
        (circuit.counters.len() > 1 && slice.foreseen.is_empty()).then_some(())?;
        let member = |_| Member { outputs: Vec::new(), read: FxHashSet::default() };
        let mut members: Vec<_> = circuit.counters.iter().map(member).collect();
        for (port, gate) in
            circuit.output_functions().filter(|(_, gate)| matches!(circuit.aig.node(*gate), Node::And(_)))
        {
            let read: FxHashSet<_> = circuit.aig.leaves(&circuit.aig.cone([gate])).collect();
            let is_read = |&own: &usize| circuit.counters[own].iter().any(|&latch| read.contains(&Leaf::Latch(latch)));
            if let [owner] = Vec::from_iter((0..members.len()).filter(is_read))[..] {
                members[owner].outputs.push((port, gate));
                members[owner].read.extend(read);
            }
        }
        members.iter().all(|member| !member.outputs.is_empty()).then_some(Self { slice, members })
    }

    /// Each duty goes to the first member that moves it, or else its conditions.
    fn holds(&self, formula: &Formula, timing: Timing) -> bool {
        let outline = Outline::of(formula);
        let mut views: Vec<_> =
            (0..self.members.len()).map(|member| View::new(self.slice, &self.members, Some(member))).collect();
        let mut owner = |number: usize| {
            let duty = &outline.duties[number];
            let conditions = duty.conditions.iter().map(|&own| &outline.premises[own].formula);
            let mut formulas = std::iter::once(&duty.formula).chain(conditions);
            formulas.find_map(|formula| views.iter_mut().position(|view| view.is_moved(formula))).unwrap_or(0)
        };
        let owners: Vec<_> = (0..outline.duties.len()).map(&mut owner).collect();
        views.iter_mut().enumerate().all(|(member, view)| view.holds(&outline, &|duty| owners[duty] == member, timing))
    }

    /// Whether `E body` holds where `at` puts it. That is so if the inputs can keep the body's premises whatever the members
    /// do, and all such paths meet its goal while the other inputs are held off, or held on.
    fn has_path(&self, body: &Formula, at: &dyn Fn(Formula) -> Formula) -> bool {
        let (premises, goal) = premises_and_goal(body);
        let (mut plant, inputs) = (View::new(self.slice, &self.members, None), || self.slice.circuit.signals.inputs());
        let read: Vec<BTreeSet<_>> = premises.iter().map(|own| plant.cone(own)).collect();
        let read: Vec<Vec<_>> =
            read.into_iter().map(|cone| cone.into_iter().filter(|own| !is_latch(own)).collect()).collect();
        let mut devices = IndexMap::<usize, Vec<Formula>, FxBuildHasher>::default();
        for (premise, device) in premises.iter().zip(leaders(read.iter())) {
            devices.entry(device).or_default().push(premise.clone());
        }
        let can_be_kept = |premises: Vec<Formula>| {
            let outline = Outline::of(&at(Coalition::new(inputs()).forces(Formula::and(premises))));
            plant.holds(&outline, &|_| true, Timing::Abstracted)
        };
        let named = goal.signals();
        let is_free =
            |input: &Signal| !named.contains(input) && !read.iter().any(|own| own.contains(&Leaf::Input(input.0)));
        let meets_goal = |value: bool| {
            let held = inputs().filter(is_free).map(|input| Formula::literal(input, value).globally());
            self.holds(
                &at(Formula::and(premises.iter().cloned().chain(held)).implies(goal.clone()).all()),
                Timing::Abstracted,
            )
        };
        devices.into_values().all(can_be_kept) && [false, true].into_iter().any(meets_goal)
    }
}
