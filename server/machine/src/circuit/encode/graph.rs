//! An and-inverter graph in which no two gates compute the same function in the reachable states.

use ctlstar_aig::{Aig, Leaf, Literal};
use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::Signal;
use rustc_hash::FxHashMap;

pub(super) struct Graph<'b> {
    pub bdds: &'b mut Bdds,
    /// The codes that stand for a state. Elsewhere any value will do.
    pub care: Bdd,
    pub aig: Aig,
    leaves: FxHashMap<Signal, Literal>,
    /// By literal, and false outside `care`.
    functions: Vec<Bdd>,
    literals: FxHashMap<Bdd, Literal>,
}

impl<'b> Graph<'b> {
    /// `leaves` are the inputs, then the latches.
    pub fn new(bdds: &'b mut Bdds, care: Bdd, leaves: impl Iterator<Item = (Signal, Leaf)>) -> Self {
        let mut graph = Self {
            bdds,
            care,
            aig: Aig::new(),
            leaves: FxHashMap::default(),
            functions: Vec::new(),
            literals: FxHashMap::default(),
        };
        graph.add_variable(Bdd::FALSE);
        for (signal, leaf) in leaves {
            graph.aig.leaf(leaf);
            let function = graph.bdds.var(signal);
            let literal = graph.add_variable(function);
            graph.leaves.insert(signal, literal);
        }
        graph
    }

    fn add_variable(&mut self, function: Bdd) -> Literal {
        let literal = Literal::from_code(self.functions.len());
        for function in [self.bdds.and(self.care, function), self.bdds.and_not(self.care, function)] {
            self.literals.entry(function).or_insert(Literal::from_code(self.functions.len()));
            self.functions.push(function);
        }
        literal
    }

    pub fn gate_count(&self) -> usize {
        self.aig.nodes().len() - self.leaves.len() - 1
    }

    pub fn leaf(&self, signal: Signal, value: bool) -> Literal {
        if value { self.leaves[&signal] } else { !self.leaves[&signal] }
    }

    /// The literal that already computes a function, if there is one.
    pub fn find(&mut self, function: Bdd) -> Option<Literal> {
        self.literals.get(&self.bdds.and(self.care, function)).copied()
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let function = self.bdds.and(self.functions[left.code()], self.functions[right.code()]);
        self.literals.get(&function).copied().unwrap_or_else(|| {
            self.aig.and(left, right);
            self.add_variable(function)
        })
    }

    pub fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    /// The function as a conjunction of literals that exist, chosen greedily.
    pub fn conjunction_of_existing(&mut self, function: Bdd) -> Option<Literal> {
        let wanted = self.bdds.and(self.care, function);
        let mut factors: Vec<_> = (2..self.functions.len()).map(Literal::from_code).collect();
        factors.retain(|factor| self.bdds.implies(wanted, self.functions[factor.code()]));
        let mut suffices = |factors: &[Literal]| {
            let product = self.bdds.and_all(factors.iter().map(|factor| self.functions[factor.code()]));
            product == wanted
        };
        if !suffices(&factors) {
            return None;
        }
        // The early literals go first, since a later gate tends to do the work of several.
        for factor in factors.clone() {
            let others: Vec<_> = factors.iter().copied().filter(|&other| other != factor).collect();
            if suffices(&others) {
                factors = others;
            }
        }
        factors.into_iter().reduce(|left, right| self.and(left, right))
    }

    /// Takes back all but the first gates.
    pub fn truncate(&mut self, gates: usize) {
        let literals = self.functions.len() - 2 * (self.gate_count() - gates);
        self.functions.drain(literals..).for_each(|function| _ = self.literals.remove(&function));
        self.aig.truncate(literals / 2);
    }
}
