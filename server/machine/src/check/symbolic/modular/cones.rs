//! Which duties and premises belong together, by the latches and inputs that they depend on.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use ctlstar_aig::Leaf;
use ctlstar_logic::{Duty, Formula, Outline, Signal};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::check::symbolic::netlist::Netlist;

/// An input that more groups of latches read is no single device's sensor.
const MOST_READERS: usize = 4;
/// A latch is *common* if one output in so many reads it, and it depends on no more than one latch in so many.
const COMMON_SHARE: usize = 4;

#[derive(Default)]
pub(super) struct Cones {
    /// The leaves that each signal depends on, in this step or an earlier one.
    by_signal: FxHashMap<Signal, Rc<[Leaf]>>,
    common: Option<FxHashSet<Leaf>>,
}

/// By their numbers in an outline.
#[derive(Default)]
pub(super) struct Group {
    pub duties: FxHashSet<usize>,
    pub premises: FxHashSet<usize>,
}

pub(super) fn is_latch(leaf: &Leaf) -> bool {
    matches!(leaf, Leaf::Latch(_))
}

/// The latches that tie a cone to others. One that only remembers inputs, or that this is the first step, may serve any
/// number of devices, and ties nothing.
pub(super) fn own_latches(netlist: &Netlist, cone: &BTreeSet<Leaf>) -> Vec<Leaf> {
    cone.iter().copied().filter(|&leaf| netlist.reads_other_latch(leaf)).collect()
}

/// For each cone, one that it is joined to by shared leaves, at any remove.
pub(super) fn leaders<'a, C: IntoIterator<Item = &'a Leaf>>(cones: impl ExactSizeIterator<Item = C>) -> Vec<usize> {
    let (mut groups, mut readers) = (UnionFind::new(cones.len()), FxHashMap::default());
    for (number, cone) in cones.enumerate() {
        for leaf in cone {
            ctlstar_budget::tick();
            groups.union(*readers.entry(leaf).or_insert(number), number);
        }
    }
    groups.into_labeling()
}

/// For each cone, one of its device. Cones with common `ties` are of one device, and so are the few that read one sensor.
/// An input that more of them read, such as an emergency stop, joins nothing.
pub(super) fn devices(cones: &[&BTreeSet<Leaf>], mut ties: Vec<Vec<Leaf>>) -> Vec<usize> {
    let mut readers = FxHashMap::<Leaf, FxHashSet<usize>>::default();
    for (cone, leader) in cones.iter().zip(leaders(ties.iter())).filter(|&(_, leader)| !ties[leader].is_empty()) {
        cone.iter()
            .filter(|leaf| !is_latch(leaf))
            .for_each(|&input| _ = readers.entry(input).or_default().insert(leader));
    }
    for (cone, ties) in cones.iter().zip(&mut ties).filter(|(_, ties)| !ties.is_empty()) {
        ties.extend(cone.iter().filter(|input| readers.get(input).is_some_and(|own| own.len() <= MOST_READERS)));
    }
    leaders(ties.iter())
}

impl Cones {
    pub fn of(&mut self, netlist: &mut Netlist, formula: &Formula) -> BTreeSet<Leaf> {
        let mut leaves = BTreeSet::new();
        for signal in formula.signals() {
            let root = netlist.signal(signal);
            leaves.extend(
                self.by_signal
                    .entry(signal)
                    .or_insert_with(|| netlist.aig.leaves(&netlist.cone([root])).collect())
                    .iter(),
            );
        }
        leaves
    }

    /// A cone without the common latches, such as a plant's mode, or how long the mains have been sound. Each device may
    /// as well have a copy of those.
    pub fn of_device(&mut self, netlist: &mut Netlist, formula: &Formula) -> BTreeSet<Leaf> {
        if self.common.is_none() {
            self.common = Some(self.common_latches(netlist));
        }
        let mut cone = self.of(netlist, formula);
        cone.retain(|leaf| !self.common.as_ref().is_some_and(|common| common.contains(leaf)));
        cone
    }

    fn common_latches(&mut self, netlist: &mut Netlist) -> FxHashSet<Leaf> {
        let mut readers = BTreeMap::<Leaf, usize>::new();
        for (output, _) in netlist.outputs.clone() {
            self.of(netlist, &Formula::atom(output))
                .into_iter()
                .for_each(|leaf| *readers.entry(leaf).or_default() += 1);
        }
        let (outputs, mut common, mut large) = (netlist.outputs.len(), FxHashSet::default(), FxHashSet::default());
        for (leaf, readers) in readers {
            let Leaf::Latch(latch) = leaf else { continue };
            if readers <= 2 * MOST_READERS
                || readers * COMMON_SHARE <= outputs
                || common.contains(&leaf)
                || large.contains(&latch)
            {
                continue;
            }
            // Latches of one large cone mostly have the same cone, so each such is walked once.
            let cone = netlist.latch_cone([netlist.latch(latch)]);
            if cone.len() * COMMON_SHARE <= netlist.next.len() {
                common.extend(cone.into_iter().map(Leaf::Latch));
            } else {
                large.extend(cone);
            }
        }
        common
    }

    /// The duties that share latches. Each group gets all premises but those that are about other groups.
    pub fn groups(&mut self, netlist: &mut Netlist, outline: &Outline) -> Vec<Group> {
        let formulas =
            outline.duties.iter().map(|own| &own.formula).chain(outline.premises.iter().map(|own| &own.formula));
        let cones: Vec<_> = formulas.map(|formula| self.of_device(netlist, formula)).collect();
        let (duties, premises) = cones.split_at(outline.duties.len());
        // In `G (run -> auto)` it is the condition that does the work.
        let with_conditions = |(duty, cone): (&Duty, &BTreeSet<Leaf>)| {
            let conditions =
                duty.conditions.iter().filter(|&&own| outline.premises[own].formula.look_ahead().is_some());
            let read: BTreeSet<Leaf> = conditions.flat_map(|&own| &premises[own]).copied().collect();
            let stands_alone = duty.formula.has_quantifier() || !own_latches(netlist, &(&read & cone)).is_empty();
            if stands_alone { cone.clone() } else { &read | cone }
        };
        let duties: Vec<_> = outline.duties.iter().zip(duties).map(with_conditions).collect();
        // Duties without such latches go together if they read the same ones at all.
        let ties = |cone| Some(own_latches(netlist, cone)).filter(|own| !own.is_empty());
        let of_duty = |cone| ties(cone).unwrap_or_else(|| Vec::from_iter(cone.iter().copied().filter(is_latch)));
        let ties = duties.iter().map(of_duty).chain(premises.iter().map(|cone| own_latches(netlist, cone)));
        let owners = devices(&Vec::from_iter(duties.iter().chain(premises)), ties.collect());
        let (duty_owners, premise_owners) = owners.split_at(duties.len());

        let mut groups = IndexMap::<usize, (Group, FxHashSet<Leaf>), FxBuildHasher>::default();
        for (number, (owner, cone)) in duty_owners.iter().zip(&duties).enumerate() {
            let (group, read) = groups.entry(*owner).or_default();
            group.duties.insert(number);
            read.extend(cone);
        }
        let mut unowned = Vec::new();
        for (number, (owner, cone)) in premise_owners.iter().zip(premises).enumerate() {
            match groups.get_mut(owner) {
                Some((group, read)) => {
                    group.premises.insert(number);
                    read.extend(cone);
                }
                None => unowned.push((number, cone)),
            }
        }
        // The other premises bear on a group through the inputs that it reads, directly or by way of each other.
        let ties = leaders(unowned.iter().map(|&(_, cone)| cone));
        let tie_of: FxHashMap<Leaf, usize> =
            unowned.iter().zip(&ties).flat_map(|((_, cone), &tie)| cone.iter().map(move |&leaf| (leaf, tie))).collect();
        let with_unowned = |(mut group, read): (Group, FxHashSet<Leaf>)| {
            let touched: FxHashSet<_> = read.iter().filter_map(|leaf| tie_of.get(leaf)).collect();
            let conditions = group.duties.iter().flat_map(|&duty| &outline.duties[duty].conditions);
            let conditions: FxHashSet<_> = conditions.copied().collect();
            let bears =
                |((number, _), tie): &(&(usize, _), &usize)| touched.contains(tie) || conditions.contains(number);
            group.premises.extend(unowned.iter().zip(&ties).filter(bears).map(|((number, _), _)| number));
            group
        };
        groups.into_values().map(with_unowned).collect()
    }
}
