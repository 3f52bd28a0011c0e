//! The parts of a problem: sets of duties that share no output, each with the assumptions that bear on it.

use std::collections::BTreeSet;

use ctlstar_logic::{Formula, Kind, MachineKind, Outline, Problem, Signal, Signals};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::IndexMap;
use crate::translate::objective::Classes;

#[derive(Clone)]
pub(super) struct Part {
    /// In LTL, over a table of only its own signals, so that equal parts are equal problems.
    pub problem: Problem,
    /// The whole problem's signal for each of its own.
    pub originals: Vec<Signal>,
    /// It has all of the assumptions, so every machine for the whole problem satisfies it.
    pub is_necessary: bool,
    /// Its own latches that other parts move too.
    pub common: Vec<Signal>,
}

/// An output with its formula, which may read the outputs of the parts and of the summaries before it.
pub(super) type Summary = (Signal, Formula);

/// A duty by its number, with what it depends on.
type Cone = (usize, BTreeSet<Signal>);

/// Takes out each duty that defines an output by several others, where nothing else depends on that output. Such a
/// summary, as a common alarm or a pump for all valves, is no choice, and would only tie the parts together.
fn take_summaries(problem: &Problem, outline: &Outline, duties: &mut Vec<Cone>, assumptions: &[Cone]) -> Vec<Summary> {
    let (signals, mut summaries) = (&problem.signals, Vec::new());
    let mut readers = vec![0; signals.len()];
    duties.iter().chain(assumptions).flat_map(|(_, cone)| cone).for_each(|signal| readers[signal.index()] += 1);
    let summary = |(number, cone): &Cone, readers: &[usize]| {
        let duty = &outline.duties[*number];
        let Kind::Iff([left, right]) = duty.formula.kind() else { return None };
        let spans_outputs = cone.iter().filter(|&&signal| signals.is_output(signal)).count() > 2;
        (spans_outputs && duty.conditions.is_empty() && duty.formula.is_propositional()).then_some(())?;
        [(left, right), (right, left)].into_iter().find_map(|(port, formula)| {
            let output = port.as_atom().filter(|&own| signals.is_output(own) && readers[own.index()] == 1)?;
            let is_unknown =
                |own: &Signal| *own == output || problem.kind == MachineKind::Moore && signals.is_input(*own);
            (!formula.signals().iter().any(is_unknown)).then(|| (output, formula.clone()))
        })
    };
    while let Some((place, found)) =
        duties.iter().enumerate().find_map(|(at, duty)| Some((at, summary(duty, &readers)?)))
    {
        duties.remove(place).1.iter().for_each(|signal| readers[signal.index()] -= 1);
        summaries.push(found);
    }
    summaries.reverse();
    summaries
}

pub(super) fn parts(problem: &Problem) -> (Vec<Part>, Vec<Summary>) {
    let (outline, signals) = (Outline::of(&problem.formula), &problem.signals);
    let mut cones = Cones::new(signals);
    // The model checker has the say on what the quantifiers ask.
    let duties = outline.duties.iter().enumerate().filter(|(_, duty)| !duty.formula.has_quantifier());
    let mut duties: Vec<_> = duties
        .map(|(number, duty)| {
            let conditions = duty.conditions.iter().map(|&own| &outline.premises[own].formula);
            (number, cones.of(conditions.chain([&duty.formula])))
        })
        .collect();
    let assumptions = outline.premises.iter().enumerate().filter(|(_, premise)| !premise.is_condition);
    let assumptions: Vec<_> = assumptions.map(|(number, premise)| (number, cones.of([&premise.formula]))).collect();
    let summaries = take_summaries(problem, &outline, &mut duties, &assumptions);

    // Outputs that stand together in a duty or an assumption belong together, and so do the inputs of an assumption.
    let (mut outputs, mut inputs) = (UnionFind::<u32>::new(signals.len()), UnionFind::<u32>::new(signals.len()));
    let some = |cone: &BTreeSet<Signal>, is_own: fn(&Signals, Signal) -> bool| -> Vec<Signal> {
        cone.iter().copied().filter(|&signal| is_own(signals, signal)).collect()
    };
    let join =
        |groups: &mut UnionFind<u32>, own: Vec<Signal>| own.iter().for_each(|one| _ = groups.union(own[0].0, one.0));
    duties.iter().chain(&assumptions).for_each(|(_, cone)| join(&mut outputs, some(cone, Signals::is_output)));
    // A duty that waits for a device's sensor, or reads no output at all, depends on the outputs that move that sensor.
    let mut movers = FxHashMap::<Signal, FxHashMap<u32, Signal>>::default();
    for (_, cone) in &assumptions {
        let Some(&output) = some(cone, Signals::is_output).first() else { continue };
        some(cone, Signals::is_input)
            .into_iter()
            .for_each(|own| _ = movers.entry(own).or_default().insert(outputs.find(output.0), output));
    }
    for (number, cone) in &mut duties {
        if some(cone, Signals::is_output).is_empty()
            || !Classes::default().of(&outline.duties[*number].formula.nnf()).safety
        {
            let of_one_device = cone.iter().filter_map(|own| movers.get(own)).filter(|own| own.len() == 1);
            cone.extend(Vec::from_iter(of_one_device.flat_map(|own| own.values().copied())));
            join(&mut outputs, some(cone, Signals::is_output));
        }
    }
    let on_inputs = assumptions.iter().filter(|(_, cone)| some(cone, Signals::is_output).is_empty());
    on_inputs.for_each(|(_, cone)| join(&mut inputs, some(cone, Signals::is_input)));
    let owner = |cone: &BTreeSet<Signal>| some(cone, Signals::is_output).first().map(|output| outputs.find(output.0));
    let sensors = |cone: &BTreeSet<Signal>| some(cone, Signals::is_input).into_iter().map(|input| inputs.find(input.0));

    let mut groups = IndexMap::<Option<u32>, Group>::default();
    for (number, cone) in &duties {
        let group = groups.entry(owner(cone)).or_default();
        group.duties.insert(*number);
        group.sensors.extend(sensors(cone));
    }
    for (_, cone) in assumptions.iter().filter(|(_, cone)| owner(cone).is_some()) {
        groups.entry(owner(cone)).or_default().sensors.extend(sensors(cone));
    }
    let read: FxHashSet<u32> = groups.values().flat_map(|group| group.sensors.iter().copied()).collect();
    let places: Vec<_> =
        assumptions.iter().map(|(number, cone)| (*number, owner(cone), sensors(cone).next())).collect();

    let part = |(&leader, group): (&Option<u32>, &Group)| {
        // An assumption on inputs that no duty reads may bear on any, as `GF r` does in `GF r -> GF g`.
        let is_foreign = |&&(_, owner, sensor): &&(usize, Option<u32>, Option<u32>)| match owner {
            Some(_) => owner != leader,
            None => sensor.is_some_and(|own| read.contains(&own) && !group.sensors.contains(&own)),
        };
        let foreign = places.iter().filter(is_foreign).map(|&(number, ..)| number).collect();
        Part::new(problem, &outline, &group.duties, &foreign, &mut cones)
    };
    (groups.iter().map(part).collect(), summaries)
}

#[derive(Default)]
struct Group {
    duties: FxHashSet<usize>,
    /// The inputs that it reads, each by the leader of those that assumptions tie to it.
    sensors: FxHashSet<u32>,
}

impl Part {
    fn new(
        whole: &Problem,
        outline: &Outline,
        duties: &FxHashSet<usize>,
        foreign: &FxHashSet<usize>,
        cones: &mut Cones,
    ) -> Self {
        let duty = |number| duties.contains(&number).then(|| outline.duties[number].formula.clone());
        let is_own = |number| !foreign.contains(&number);
        let formula = outline.formula(&duty, &is_own).without_quantifiers();
        Self { is_necessary: foreign.is_empty(), ..Self::of(&formula, whole.kind, cones) }
    }

    /// A formula with only the signals that it depends on.
    pub fn of(formula: &Formula, kind: MachineKind, cones: &mut Cones) -> Self {
        let originals = Vec::from_iter(cones.of([formula]));
        let problem =
            Problem { signals: cones.signals.restricted(&originals), kind, formula: formula.restricted(&originals) };
        Self { problem, originals, is_necessary: false, common: Vec::new() }
    }
}

/// What formulas read, at any distance, and with all bits of each value.
pub(super) struct Cones<'a> {
    signals: &'a Signals,
    /// By a value's lowest bit, or by a signal that is no such bit.
    known: FxHashMap<Signal, BTreeSet<Signal>>,
}

impl<'a> Cones<'a> {
    pub fn new(signals: &'a Signals) -> Self {
        Self { signals, known: FxHashMap::default() }
    }

    pub fn of<'f>(&mut self, formulas: impl IntoIterator<Item = &'f Formula>) -> BTreeSet<Signal> {
        let signals = self.signals;
        let bits = |signal| signals.variable_of(signal).map_or_else(|| vec![signal], |value| value.bits.clone());
        let read: BTreeSet<_> = formulas.into_iter().flat_map(Formula::signals).map(|own| bits(own)[0]).collect();
        let mut all = BTreeSet::new();
        for signal in read {
            all.extend(
                self.known
                    .entry(signal)
                    .or_insert_with(|| {
                        let mut cone = BTreeSet::from_iter(bits(signal));
                        loop {
                            let wider: BTreeSet<_> =
                                signals.cone(cone.iter().copied().collect()).into_iter().flat_map(bits).collect();
                            if std::mem::replace(&mut cone, wider) == cone {
                                return cone;
                            }
                        }
                    })
                    .iter(),
            );
        }
        all
    }
}
