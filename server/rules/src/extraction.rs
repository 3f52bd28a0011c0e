//! Gives each output its rule, in an order in which a step can follow them, and then the memory that those read.

use std::collections::BTreeSet;

use ctlstar_budget::{Quota, within};
use ctlstar_logic::{Expression, MachineKind, Role, Signal, Type, TypedFormula, Valuation, Variable};
use ctlstar_machine::{Circuit, Leaf, Literal};
use ctlstar_program::{Decision, Draft, Gates};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;
use crate::atoms::{Atom, Material};
use crate::choice::{Choice, Target};
use crate::expressions::previous;
use crate::invariant::{always_true, clauses_over, devices};
use crate::memory::{Goal, goals};
use crate::monitors::add_monitors;
use crate::roles::Roles;
use crate::samples::Samples;
use crate::shift::Arrays;
use crate::world::World;

/// For all searches together, and for each try at one rule. Ten million steps take about a quarter of a second.
const SEARCH_STEPS: u64 = 50_000_000;
const RULE_STEPS: u64 = 10_000_000;
const TREE_STEPS: u64 = 4_000_000;
/// A function with more gates seldom has a short rule, and nor has any once so many searches have failed. Its search
/// gets one part in so many of the steps.
const MOST_PROMISING_GATES: usize = 400;
const MOST_FAILURES: usize = 3;
const UNPROMISING_DIVISOR: u64 = 8;
const INVARIANT_STEPS: u64 = 20_000_000;
/// The invariant of a device is quadratic in these.
const MOST_FACTS: usize = 250;
/// The bits of a longer number are no facts of their own.
const WIDEST_FACT: usize = 5;
/// A longer rule gets a function of its own.
const MOST_CONDITIONS_IN_LINE: usize = 40;
/// Each function without a rule has its own copy of the gates that it shares. Past this many times the controller's
/// gates, those are the better code.
const MOST_COPIES: usize = 3;
/// A leaf of a tree takes about as many lines as this many gates.
const GATES_PER_LEAF: usize = 4;
/// A tree may have this many leaves even if the gates are shorter, and never more than the second number.
const LEAVES: [usize; 2] = [32, 160];
/// So many of an array's latest rules are tried for its next element.
const MOST_SHIFTS: usize = 3;

pub(crate) struct Extraction<'a> {
    pub source: &'a Source,
    pub controller: &'a Circuit,
    pub roles: Roles,
    pub draft: Draft,
    pub world: World,
    pub material: Material,
    pub arrays: Arrays,
    /// Made when a search first needs them.
    atoms: Vec<Atom>,
    assigned: FxHashSet<Signal>,
    /// The rules that searches have found, by the name of their array.
    found: FxHashMap<String, Vec<(Variable, Found)>>,
    quota: Quota,
    /// How many more gates the functions without a rule may have.
    gates_left: usize,
}

#[derive(Clone)]
struct Found {
    decision: Decision,
    is_apart: bool,
}

impl Found {
    fn is_gates(&self) -> bool {
        matches!(self.decision, Decision::Gates(_))
    }
}

/// An output or a piece of memory without a rule so far.
pub(crate) struct Pending {
    pub target: Target,
    /// The rules that it may well have.
    pub written: Vec<Written>,
}

/// A rule without past operators that needs no search, such as an equation of the file.
pub(crate) struct Written {
    pub value: Expression,
    pub comment: String,
}

impl<'a> Extraction<'a> {
    /// The draft, and the world that explains it. Nothing if some function cannot be written over its variables.
    pub fn of(controller: &'a Circuit, source: &'a Source) -> Option<(Draft, World)> {
        let Source { specification, vocabulary } = source;
        let roles = Roles::new(specification);
        let mut draft = Draft::new(&specification.signals, controller.kind, vocabulary.clone());
        let mut material = Material::gather(&mut draft, specification, vocabulary, &roles);
        let known = draft.memories().len();
        let goals = goals(&mut draft, source, &roles);
        add_monitors(&mut draft, source, &roles);
        material.add_memory(&draft.memories()[known..]);
        let outputs: Vec<_> = draft.variables().iter().filter(|own| own.role == Role::Output).cloned().collect();
        let first_step = controller.step(&controller.start(), &Valuation::default()).0;
        let mut written = FxHashMap::<Signal, Vec<Written>>::default();
        for equation in &roles.equations {
            let output = draft.variable_of(equation.output).expect("it is an output").clone();
            let delayed = || previous(&equation.value, output.decode(&first_step)?);
            if let Some(value) = if equation.is_delayed { delayed() } else { Some(equation.value.clone()) } {
                let value = draft.present(&value, &output);
                written
                    .entry(equation.output)
                    .or_default()
                    .push(Written { value, comment: source.cited(&[equation.item]) });
            }
        }
        let mut arrays = Arrays::default();
        draft.variables().iter().for_each(|variable| arrays.add_variable(variable));
        // Of two names for one thing, that without an index says more.
        let (indexed, single): (Vec<_>, Vec<_>) = vocabulary.definitions.iter().partition(|own| own.index.is_some());
        for definition in single.into_iter().chain(indexed) {
            let context = Variable::new(&definition.name, definition.index, Role::Output, Type::Boolean);
            arrays.add(&definition.name, definition.index, draft.present(&definition.expression, &context));
        }
        let mut world = World::new(controller, &draft.with_registers());
        let pending = outputs.into_iter().map(|variable| Pending {
            written: written.remove(&variable.bits[0]).unwrap_or_default(),
            target: Target { bits: world.bits(&variable), variable },
        });
        let pending = pending.collect();
        let (atoms, assigned, found, quota) = (Vec::new(), Default::default(), Default::default(), Quota(SEARCH_STEPS));
        let gates_left = MOST_COPIES * controller.gate_count();
        let mut extraction = Self {
            source,
            controller,
            roles,
            draft,
            world,
            material,
            arrays,
            atoms,
            assigned,
            found,
            quota,
            gates_left,
        };
        extraction.run(pending, &goals)?;
        Some((extraction.draft, extraction.world))
    }

    fn run(&mut self, mut pending: Vec<Pending>, goals: &[Goal]) -> Option<()> {
        let (mut memory, turns) = self.declare_memory(goals);
        self.assume_types();
        self.learn_invariant(&pending);
        self.name_turns(turns, &mut memory);
        for Pending { target, written } in pending.iter_mut().chain(&mut memory) {
            written.retain(|own| target.always_is(&mut self.world, &own.value));
        }
        loop {
            while self.assign_written(&mut pending) {}
            if pending.is_empty() {
                return self.update_memory(memory);
            }
            for Pending { target, .. } in self.next_free(&mut pending) {
                let Found { decision, is_apart } = self.rule(&target)?;
                let comment = self.source.purpose(&self.roles, target.variable.bits[0]);
                let assign = if is_apart { Draft::assign_apart } else { Draft::assign };
                assign(&mut self.draft, &target.variable, decision, comment);
                self.assigned.extend(&target.variable.bits);
            }
        }
    }

    fn assume_types(&mut self) {
        let memory = self.draft.memories().iter().map(|own| own.variable.in_type().typed());
        let expected: Vec<_> = memory.chain(self.material.expected.iter().cloned()).collect();
        let mut conditions: Vec<_> = expected.iter().map(|formula| self.world.literal(formula)).collect();
        conditions.retain(|&own| self.world.support([own]).iter().all(|leaf| matches!(leaf, Leaf::Latch(_))));
        let proved = always_true(&self.world, &conditions);
        self.world.assume(proved);
    }

    /// For each device in which some output is not plainly what the file says.
    fn learn_invariant(&mut self, pending: &[Pending]) {
        let _span = tracing::info_span!("invariant").entered();
        let mut open = Vec::new();
        for Pending { target, written } in pending {
            let is_open = !written.iter().any(|own| target.always_is(&mut self.world, &own.value));
            open.extend(target.bits.iter().map(|&bit| (bit, is_open)));
        }
        if open.iter().all(|&(_, is_open)| !is_open) {
            return;
        }
        self.make_atoms();
        let mut facts: Vec<_> =
            self.atoms.iter().filter(|atom| atom.is_about_the_state()).map(|own| own.literal).collect();
        for memory in self.draft.memories() {
            let in_type = self.world.of_bits(&memory.variable.in_type());
            let bits = self.world.bits(&memory.variable);
            let is_short = bits.len() <= WIDEST_FACT;
            facts.extend(bits.into_iter().filter(|_| is_short).chain([in_type]));
        }
        let nodes = BTreeSet::from_iter(facts.into_iter().map(Literal::node).filter(|&node| node != 0));
        let facts: Vec<_> =
            nodes.into_iter().map(Literal::of_node).map(|own| (own, self.world.support([own]))).collect();
        let mut quota = Quota(INVARIANT_STEPS);
        for device in devices(&self.world, &Vec::from_iter(open.iter().map(|own| own.0))) {
            let is_own = |leaf: &Leaf| matches!(leaf, Leaf::Latch(latch) if device.latches.contains(latch));
            let own: Vec<_> = facts.iter().filter(|fact| fact.1.iter().all(is_own)).map(|fact| fact.0).collect();
            if own.len() <= MOST_FACTS && device.outputs.iter().any(|&output| open[output].1) {
                let clauses = quota.run(|| clauses_over(&mut self.world, &own));
                self.world.assume(clauses.unwrap_or_default());
            }
        }
        tracing::info!(facts = facts.len(), clauses = self.world.invariant.len());
    }

    fn make_atoms(&mut self) {
        let conditions = std::mem::take(&mut self.material.conditions).into_iter();
        self.atoms.extend(conditions.filter_map(|(formula, cost)| Atom::new(&mut self.world, formula, cost)));
    }

    /// Whether a rule that comes next may read these signals. A Moore machine's outputs read no input.
    pub fn may_read(&self, signals: &[Signal], target: &Variable) -> bool {
        let sees_inputs = self.controller.kind == MachineKind::Mealy || target.role == Role::Latch;
        signals.iter().all(|signal| match self.draft.signals().get(*signal).map(|info| info.role) {
            Some(Role::Input) => sees_inputs,
            Some(Role::Output) => self.assigned.contains(signal),
            Some(Role::Latch) | None => true,
        })
    }

    /// Assigns the outputs whose equations read only what is known. Says whether there were any.
    fn assign_written(&mut self, pending: &mut Vec<Pending>) -> bool {
        let before = pending.len();
        pending.retain(|Pending { target: Target { variable, .. }, written }| {
            let Some(ready) = written.iter().find(|own| self.may_read(&own.value.signals(), variable)) else {
                return true;
            };
            self.draft.assign(variable, ready.value.clone(), &ready.comment);
            self.assigned.extend(&variable.bits);
            false
        });
        pending.len() < before
    }

    /// The elements of the array whose turn it is: one without an equation that needs no other, and depends on least.
    /// They start at the end that depends on less, since the others may build on it.
    fn next_free(&mut self, pending: &mut Vec<Pending>) -> Vec<Pending> {
        let waits: Vec<_> = pending.iter().map(|own| self.needs_another(&own.target.variable)).collect();
        let reach = |own: &Pending| self.world.support(own.target.bits.iter().copied()).len();
        let first = pending.iter().zip(waits).min_by_key(|(own, waits)| (!own.written.is_empty(), *waits, reach(own)));
        let (first, _) = first.expect("some output is pending");
        let (name, is_free) = (first.target.variable.name.clone(), first.written.is_empty());
        let belongs = |own: &mut Pending| own.target.variable.name == name && own.written.is_empty() == is_free;
        let mut elements: Vec<_> = pending.extract_if(.., belongs).collect();
        if reach(&elements[elements.len() - 1]) < reach(&elements[0]) {
            elements.reverse();
        }
        elements
    }

    /// Gives a rule to each piece of added memory that some rule reads.
    fn update_memory(&mut self, mut waiting: Vec<Pending>) -> Option<()> {
        let signals = |decision: &Decision| decision.expressions().into_iter().flat_map(|own| own.signals());
        let mut read: FxHashSet<_> = self.draft.rules().iter().flat_map(|rule| signals(&rule.value)).collect();
        while let Some(position) = waiting.iter().position(|own| read.contains(&own.target.variable.bits[0])) {
            let Pending { target, written } = waiting.remove(position);
            let decision = match written.into_iter().next() {
                Some(written) => written.value.into(),
                None => self.rule(&target)?.decision,
            };
            read.extend(signals(&decision));
            self.draft.set_next(&target.variable, decision);
        }
        Some(())
    }

    /// An earlier element's rule, or a new one, or else the controller's gates.
    fn rule(&mut self, target: &Target) -> Option<Found> {
        let Target { variable, bits } = target;
        let earlier = self.found.get(&variable.name).cloned().unwrap_or_default();
        for (element, Found { decision, is_apart }) in earlier.iter().rev().take(MOST_SHIFTS) {
            let Some(decision) = self.arrays.shifted(decision, element, variable) else { continue };
            let value = decision.expression(&variable.kind);
            if self.may_read(&value.signals(), variable) && target.always_is(&mut self.world, &value) {
                return Some(Found { decision, is_apart: *is_apart });
            }
        }
        let gates = self.world.gates(bits, &self.assigned);
        let count = gates.as_ref().map_or(0, Gates::count);
        let is_hopeless = earlier.iter().any(|(_, found)| found.is_gates());
        let found = match (!is_hopeless).then(|| self.search(target, count)).flatten() {
            Some(found) => found,
            None => {
                self.gates_left = self.gates_left.checked_sub(count)?;
                Found { decision: Decision::Gates(gates?), is_apart: true }
            }
        };
        self.found.entry(variable.name.clone()).or_default().push((variable.clone(), found.clone()));
        Some(found)
    }

    fn search(&mut self, target: &Target, gates: usize) -> Option<Found> {
        let _span = tracing::info_span!("rule", target = %target.variable, gates).entered();
        if self.quota.0 == 0 {
            return None;
        }
        let failures = self.found.values().filter(|found| found.iter().any(|(_, own)| own.is_gates())).count();
        let divisor = if gates > MOST_PROMISING_GATES || failures >= MOST_FAILURES { UNPROMISING_DIVISOR } else { 1 };
        self.make_atoms();
        let (atoms, wide) = self.atoms_for(target);
        let values = self.material.values.get(&target.variable.bits[0]).into_iter().flatten();
        let values: Vec<_> = values.filter(|own| self.may_read(&own.signals(), &target.variable)).cloned().collect();
        let is_boolean = target.variable.kind == Type::Boolean;
        let interlocks = self.interlocks(target);
        let mut samples = Samples::new(&mut self.world, atoms, wide);
        let declared = self.source.specification.signals.len();
        let costs_memory = |formula: &TypedFormula| formula.signals().iter().any(|own| own.index() >= declared);
        let short = || match is_boolean {
            true => samples.condition(target.bits[0], &interlocks, &costs_memory),
            false => samples.shortest_chain(target, &interlocks, &values),
        };
        let steps = if is_boolean { RULE_STEPS } else { 2 * RULE_STEPS };
        let short = self.quota.run(|| within(steps / divisor, short)).flatten();
        if let Some(Choice { decision, conditions, .. }) = short.flatten() {
            tracing::info!(conditions);
            return Some(Found { decision, is_apart: conditions > MOST_CONDITIONS_IN_LINE });
        }
        let tree = || {
            let cases = target.cases(samples.world, Literal::TRUE, if is_boolean { &[] } else { &values })?;
            samples.tree(&cases, (gates / GATES_PER_LEAF).clamp(LEAVES[0], LEAVES[1]))
        };
        Some(Found { decision: self.quota.run(|| within(TREE_STEPS / divisor, tree))???, is_apart: true })
    }

    /// What an output's properties and goals name, and the memory that was added for those or for the strategy.
    fn topic(&self, target: &Variable) -> FxHashSet<Signal> {
        let (output, specification) = (target.bits[0], &self.source.specification);
        let goals = self.roles.goals(output);
        let goals = self.roles.parts.iter().filter(|part| part.is_goal && goals.contains(&part.item));
        let mut topic: FxHashSet<_> =
            self.roles.parts_with(output).chain(goals).flat_map(|own| own.formula.signals()).collect();
        for memory in
            self.draft.memories().iter().filter(|own| own.variable.bits[0].index() >= specification.signals.len())
        {
            let is_own = |signal: &Signal| memory.variable.bits.contains(signal) || topic.contains(signal);
            if !topic.is_empty()
                && memory.next.expressions().iter().flat_map(Expression::signals).all(|own| is_own(&own))
            {
                topic.extend(&memory.variable.bits);
            }
        }
        topic
    }

    /// The atoms that have to do with a target, each once; and the wide numbers that it depends on.
    fn atoms_for(&mut self, target: &Target) -> (Vec<Atom>, Vec<Variable>) {
        let support = self.world.support(target.bits.iter().copied());
        let related = self.world.related(&support);
        let is_related = |leaf: &Leaf| related.contains(leaf);
        let usable = |own: &&Atom| own.support.iter().any(is_related) && self.may_read(&own.signals, &target.variable);
        let mut atoms: Vec<_> = self.atoms.iter().filter(usable).cloned().collect();
        // A condition that happens to work, but is about something else, misleads a reader.
        let topic = self.topic(&target.variable);
        for atom in &mut atoms {
            let is_off_topic = !topic.is_empty() && !atom.signals.iter().all(|signal| topic.contains(signal));
            atom.cost += atom.cost * (u32::from(is_off_topic) + u32::from(!atom.support.iter().all(is_related))) / 2;
        }
        let mut cheapest = FxHashMap::<usize, (u32, usize)>::default();
        for (position, atom) in atoms.iter().enumerate() {
            let best = cheapest.entry(atom.literal.node()).or_insert((atom.cost, position));
            *best = (atom.cost, position).min(*best);
        }
        let kept =
            atoms.into_iter().enumerate().filter(|(position, atom)| cheapest[&atom.literal.node()].1 == *position);
        let mut wide = self.material.wide.clone();
        wide.retain(|variable| {
            let bits = self.world.bits(variable);
            self.may_read(&variable.bits, &target.variable) && self.world.support(bits).iter().any(is_related)
        });
        (kept.map(|(_, atom)| atom).collect(), wide)
    }
}
