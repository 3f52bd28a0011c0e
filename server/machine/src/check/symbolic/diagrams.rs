//! The netlist's functions as decision diagrams.

use ctlstar_aig::{Leaf, Literal, Node};
use ctlstar_bdd::{Bdd, Bdds, Set, Space, Substitution};
use ctlstar_logic::{Signal, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::netlist::Netlist;
use super::placement::place;

/// An output with a larger diagram gets a variable, and its readers read that.
const LARGEST_INLINED_OUTPUT: usize = 12;

/// What a variable of the diagrams stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variable {
    /// A latch's present value. Its next value is the following variable.
    Present(u32),
    Next(u32),
    Input(u32),
    /// The output with this node.
    Output(usize),
}

pub(super) struct Diagrams {
    pub space: Space,
    /// Inputs that stand for state which an abstraction has left out, so that a coalition may see them before it moves.
    pub foreseen: FxHashSet<Signal>,
    /// By the diagrams' signal, and with the node of each.
    variables: Vec<(Variable, usize)>,
    /// By node.
    signals: FxHashMap<usize, Signal>,
    /// By latch.
    present: FxHashMap<u32, Signal>,
    /// By node: the outputs, the labels, and the functions that were asked for.
    functions: FxHashMap<usize, Set>,
    /// By node: what ties an output's variable to its function.
    definitions: FxHashMap<usize, Set>,
    to_next: Substitution,
    to_present: Substitution,
}

impl Diagrams {
    pub fn new() -> Self {
        let space = Space::new(Vec::new());
        Self {
            to_next: space.renaming([]),
            to_present: space.renaming([]),
            space,
            foreseen: FxHashSet::default(),
            variables: Vec::new(),
            signals: FxHashMap::default(),
            present: FxHashMap::default(),
            functions: FxHashMap::default(),
            definitions: FxHashMap::default(),
        }
    }

    pub fn variable(&self, signal: Signal) -> Variable {
        self.variables[signal.index()].0
    }

    /// The netlist's input that a variable stands for, if it does.
    pub fn input(&self, signal: Signal) -> Option<Signal> {
        if let (Variable::Input(number), _) = self.variables.get(signal.index())? {
            Some(Signal(*number))
        } else {
            None
        }
    }

    /// Whether a variable is a latch's present value, or a foreseen input.
    pub fn is_seen(&self, signal: Signal) -> bool {
        matches!(self.variable(signal), Variable::Present(_)) || self.is_foreseen(signal)
    }

    pub fn is_foreseen(&self, signal: Signal) -> bool {
        self.input(signal).is_some_and(|input| self.foreseen.contains(&input))
    }

    pub fn present(&self, latch: u32) -> Signal {
        self.present[&latch]
    }

    pub fn next(&self, latch: u32) -> Signal {
        Signal(self.present(latch).0 + 1)
    }

    pub fn to_next(&self, states: &Set) -> Set {
        self.space.substitute(states, &self.to_next)
    }

    pub fn to_present(&self, states: &Set) -> Set {
        self.space.substitute(states, &self.to_present)
    }

    /// A literal of the netlist that stands for a set of states, or of steps.
    pub fn label(&mut self, netlist: &mut Netlist, states: Set) -> Literal {
        if states.bdd().is_constant() {
            return Literal::constant(states.is_full());
        }
        let label = netlist.fresh_input();
        self.functions.insert(label.node(), states);
        label
    }

    /// Gives a variable to all that the roots depend on. The first call also takes the netlist's hint.
    pub fn declare(&mut self, netlist: &Netlist, roots: &[Literal]) {
        let is_new = |&node: &usize| {
            node != 0
                && netlist.is_signal(node)
                && !self.signals.contains_key(&node)
                && !self.functions.contains_key(&node)
        };
        let mut seen = FxHashSet::default();
        let hinted = netlist.hint.iter().copied().filter(|_| self.variables.is_empty());
        let is_free = |&node: &usize| matches!(netlist.aig.nodes()[node], Node::Leaf(Leaf::Input(_)));
        let inputs = roots.iter().map(|root| root.node()).filter(|_| self.variables.is_empty()).filter(is_free);
        let leading: Vec<_> = hinted.chain(inputs).filter(|node| is_new(node) && seen.insert(*node)).collect();
        let cone = netlist.cone(roots.iter().copied());
        let others: Vec<_> = cone.into_iter().filter(|node| is_new(node) && seen.insert(*node)).collect();
        if seen.is_empty() {
            return;
        }
        let placed = self.space.order().into_iter().filter_map(|signal| self.variables.get(signal.index()));
        let mut order: Vec<_> = placed.map(|&(_, node)| node).chain(leading).collect();
        order.dedup();
        place(netlist, &mut order, &others);

        // Nothing is recorded until the steps that a budget can interrupt are over.
        let (mut variables, mut signals, mut present) =
            (self.variables.clone(), self.signals.clone(), self.present.clone());
        let mut levels = Vec::new();
        for node in order {
            let first = *signals.entry(node).or_insert_with(|| {
                let first = Signal(variables.len() as u32);
                match netlist.aig.nodes()[node] {
                    Node::Leaf(Leaf::Latch(latch)) => {
                        present.insert(latch, first);
                        variables.extend([(Variable::Present(latch), node), (Variable::Next(latch), node)]);
                    }
                    Node::Leaf(Leaf::Input(number)) => variables.push((Variable::Input(number), node)),
                    Node::And(_) | Node::False => variables.push((Variable::Output(node), node)),
                }
                first
            });
            levels.push(first);
            levels.extend(matches!(variables[first.index()].0, Variable::Present(_)).then_some(Signal(first.0 + 1)));
        }
        let pairs: Vec<_> = present.values().map(|&first| (first, Signal(first.0 + 1))).collect();
        self.space.put_on_top(&levels);
        let to_next = self.space.renaming(pairs.iter().copied());
        let to_present = self.space.renaming(pairs.iter().map(|&(first, second)| (second, first)));
        pairs.iter().for_each(|&(first, second)| self.space.group(&[first, second]));
        (self.variables, self.signals, self.present, self.to_next, self.to_present) =
            (variables, signals, present, to_next, to_present);
    }

    pub fn function(&mut self, netlist: &Netlist, literal: Literal) -> Set {
        self.functions(netlist, &[literal]).remove(0)
    }

    /// Over the inputs, the latches, and the variables of large outputs.
    pub fn functions(&mut self, netlist: &Netlist, roots: &[Literal]) -> Vec<Set> {
        let cone = netlist.cone_above(roots.iter().copied(), |node| self.functions.contains_key(&node));
        let unknown: Vec<_> = cone.into_iter().filter(|node| !self.functions.contains_key(node)).collect();
        if unknown.iter().any(|node| netlist.is_signal(*node) && !self.signals.contains_key(node)) {
            self.declare(netlist, roots);
        }
        // A gate's diagram is dropped after its last use, so that sifting does not work for it.
        let mut uses = FxHashMap::<usize, usize>::default();
        let operands = |&node: &usize| if let Node::And(pair) = netlist.aig.nodes()[node] { Some(pair) } else { None };
        let read = unknown.iter().filter_map(operands).flatten().chain(roots.iter().copied());
        read.for_each(|operand| *uses.entry(operand.node()).or_default() += 1);
        let mut gates = FxHashMap::from_iter([(0, self.space.constant(false))]);
        for node in unknown {
            let function = match netlist.aig.nodes()[node] {
                Node::And(operands) => {
                    let [left, right] = operands.map(|operand| self.take(&mut gates, &mut uses, operand));
                    self.space.apply(|bdds| bdds.and(signed(&left), signed(&right)))
                }
                Node::Leaf(_) | Node::False => self.space.literal(self.signals[&node], true),
            };
            if !netlist.is_signal(node) {
                gates.insert(node, function);
            } else if self.space.size(&function) <= LARGEST_INLINED_OUTPUT {
                self.functions.insert(node, function);
            } else {
                let variable = self.space.literal(self.signals[&node], true);
                self.definitions.insert(node, self.space.iff(&variable, &function));
                self.functions.insert(node, variable);
            }
        }
        let roots: Vec<_> = roots.iter().map(|&root| self.take(&mut gates, &mut uses, root)).collect();
        roots.iter().map(|root| self.space.make(|_| signed(root))).collect()
    }

    fn take(
        &self,
        gates: &mut FxHashMap<usize, Set>,
        uses: &mut FxHashMap<usize, usize>,
        operand: Literal,
    ) -> (Set, bool) {
        let (node, left) = (operand.node(), uses.entry(operand.node()).or_default());
        *left -= 1;
        let gate = if *left == 0 { gates.remove(&node) } else { gates.get(&node).cloned() };
        (gate.unwrap_or_else(|| self.functions[&node].clone()), operand.is_negated())
    }

    /// What ties each latch's next value to its function.
    pub fn transitions(&mut self, netlist: &Netlist, latches: &[u32]) -> Vec<Set> {
        self.declare(netlist, &latches.iter().map(|&latch| netlist.latch(latch)).collect::<Vec<_>>());
        let next: Vec<_> = latches.iter().map(|&latch| netlist.next[latch as usize]).collect();
        let functions = self.functions(netlist, &next);
        let tie = |(&latch, function)| self.space.iff(&self.space.literal(self.next(latch), true), &function);
        latches.iter().zip(functions).map(tie).collect()
    }

    /// The definitions of the outputs that some sets read, directly or not, but for those that are `defined` already.
    pub fn definitions(&self, sets: &[Set], defined: &mut FxHashSet<usize>) -> Vec<Set> {
        let mut all = sets.to_vec();
        let mut explored = 0;
        while let Some(set) = all.get(explored).filter(|_| defined.len() < self.definitions.len()) {
            for signal in self.space.support(set) {
                if let Variable::Output(node) = self.variable(signal)
                    && defined.insert(node)
                {
                    all.push(self.definitions[&node].clone());
                }
            }
            explored += 1;
        }
        all.split_off(sets.len())
    }

    /// The latches whose present values a set reads, or nothing if it reads any other variable.
    pub fn latches_of(&self, set: &Set) -> Option<Vec<u32>> {
        let latch = |signal| if let Variable::Present(latch) = self.variable(signal) { Some(latch) } else { None };
        self.space.support(set).into_iter().map(latch).collect()
    }

    /// The states in both sets, as far as the sorted latches that are `kept` describe them.
    pub fn projected(&self, first: &Set, second: &Set, kept: &[u32]) -> Set {
        let read = [first, second].into_iter().flat_map(|states| self.latches_of(states).expect("a set of states"));
        let others: FxHashSet<_> = read.filter(|latch| kept.binary_search(latch).is_err()).collect();
        self.space.and_exists(
            first,
            second,
            &self.space.signal_set(others.into_iter().map(|latch| self.present(latch))),
        )
    }

    pub fn state(&self, latches: &[u32], value: impl Fn(u32) -> bool) -> Set {
        self.space.make(|bdds| bdds.cube(latches.iter().map(|&latch| (self.present(latch), value(latch)))))
    }

    /// How many values of the latches lie in a set that reads no others, if the number fits.
    pub fn count(&self, states: &Set, latches: &[u32]) -> Option<u128> {
        fn count(bdds: &Bdds, f: Bdd, levels: &[u32], done: &mut FxHashMap<Bdd, u128>) -> Option<u128> {
            let (skipped, below) = levels.split_at(levels.partition_point(|&level| level < bdds.level(f)));
            let own = match (bdds.branch(f), done.get(&f)) {
                _ if f == Bdd::FALSE => return Some(0),
                (_, Some(&known)) => known,
                (None, _) => 1,
                (Some(branch), _) => {
                    // An overflow is not remembered, so it must end the whole count at once.
                    let mut of_side = |side| deeper(|| count(bdds, side, &below[1..], done));
                    of_side(branch.low)?.checked_add(of_side(branch.high)?)?
                }
            };
            done.insert(f, own);
            own.checked_mul(1_u128.checked_shl(skipped.len() as u32)?)
        }
        self.space.with(|bdds| {
            let mut levels: Vec<_> = latches.iter().map(|&latch| bdds.level_of(self.present(latch))).collect();
            levels.sort_unstable();
            count(bdds, states.bdd(), &levels, &mut FxHashMap::default())
        })
    }
}

fn signed((set, negated): &(Set, bool)) -> Bdd {
    if *negated { !set.bdd() } else { set.bdd() }
}
