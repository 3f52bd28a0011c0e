//! A circuit as a program: `i0` is an input's bit, `s0` a latch, and `g0` a gate.

use ctlstar_logic::{Role, Signal};
use ctlstar_machine::{Circuit, Leaf, Literal, Node};
use rustc_hash::FxHashMap;

use super::translate::{Assignment, Translator, code};
use super::{Class, Expr, Op, Program, Sort, Statement};
use crate::draft::Draft;

/// A gate that only one other reads is written inside that one, up to this many operands in an expression.
const LONGEST_EXPRESSION: usize = 6;

impl Program {
    pub fn of_circuit(circuit: &Circuit) -> Self {
        let draft = Draft::new(&circuit.signals.without_registers(), circuit.kind, Default::default());
        let mut translator = Translator::new(&draft);
        let latches = (!circuit.latches.is_empty()).then(|| {
            let id = translator.program.declare_for("latches", Class::State, Sort::Boolean);
            let own = &mut translator.program.declarations[id];
            (own.length, own.values) = (Some(circuit.latches.len() as u32), vec![0; circuit.latches.len()]);
            id
        });
        let (roots, nodes) = (circuit.roots(), circuit.aig.nodes());
        let mut cone = circuit.aig.cone(roots.iter().copied());
        cone.sort_unstable();
        let mut uses = vec![0_u32; nodes.len()];
        let operands =
            cone.iter().filter_map(|&node| if let Node::And(pair) = nodes[node] { Some(pair) } else { None });
        operands.flatten().chain(roots).for_each(|literal| uses[literal.node()] += 1);

        // For each node, its expression and how many operands that has.
        let mut written = vec![(Expr::new(Op::Truth(false), []), 1); nodes.len()];
        let of = |written: &[(Expr, usize)], literal: Literal| with_sign(written[literal.node()].0.clone(), literal);
        let mut gates = 0;
        for node in cone {
            ctlstar_budget::tick();
            let (name, value) = match nodes[node] {
                Node::False => continue,
                Node::Leaf(Leaf::Input(number)) => (format!("i{number}"), translator.bit(Signal(number))),
                Node::Leaf(Leaf::Latch(number)) => {
                    (format!("s{number}"), Expr::element(latches.expect("a circuit has its latches"), Some(number)))
                }
                Node::And(pair) => {
                    let gate = Expr::chain(Op::And, pair.map(|literal| of(&written, literal)));
                    let size = pair.iter().map(|literal| written[literal.node()].1).sum();
                    if uses[node] == 1 && 2 * size <= LONGEST_EXPRESSION {
                        written[node] = (gate, size);
                        continue;
                    }
                    gates += 1;
                    (format!("g{}", gates - 1), gate)
                }
            };
            written[node] = (translator.local(&name, None, value, String::new()), 1);
        }

        let functions: FxHashMap<_, _> = circuit.output_functions().collect();
        for output in draft.variables().iter().filter(|variable| variable.role == Role::Output) {
            let (target, index) = translator.element(output);
            let bits = output.bits.iter().map(|bit| of(&written, functions[bit])).collect();
            let value = translator.decoded(code(bits, &output.kind), output, target);
            translator.assignments.push(Assignment { target, index, value, comment: String::new() });
        }
        let Translator { mut program, assignments, .. } = translator;
        program.step = assignments.into_iter().map(Statement::from).collect();
        for ((&next, index), latches) in circuit.latches.iter().zip(0..).zip(latches.into_iter().cycle()) {
            let (target, value) = (Expr::element(latches, Some(index)), of(&written, next));
            program.update.push(Statement::Assign { target, value, comment: String::new() });
        }
        program.arrange_reset();
        program.tidy();
        Self { is_gates: true, ..program }
    }
}

/// A negated conjunction is written as a disjunction.
pub(super) fn with_sign(value: Expr, literal: Literal) -> Expr {
    if literal.is_negated() { opposite(value) } else { value }
}

fn opposite(value: Expr) -> Expr {
    match value.op {
        Op::And | Op::Or => {
            let op = if value.op == Op::And { Op::Or } else { Op::And };
            Expr::new(op, Vec::from_iter(value.operands.into_iter().map(opposite)))
        }
        _ => value.negated(),
    }
}
