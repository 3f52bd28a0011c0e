//! Sets a long rule, or the gates of a value that has no rule, apart in a function. Equal parts share one.

use ctlstar_logic::Variable;
use ctlstar_machine::Literal;

use super::gates::with_sign;
use super::translate::{Translator, code};
use super::{Class, Expr, Function, Id, Op, Program, Sort};
use crate::draft::gates::{Gate, Gates};

/// A gate that only one other reads is written inside that one, up to about this many columns.
const WIDEST_GATES: usize = 92;
/// What an operand takes beside its name.
const COLUMNS_PER_OPERAND: usize = 6;

impl Translator<'_> {
    /// A call of a function that has this body, with a parameter for each thing that it reads.
    pub(super) fn set_apart(&mut self, value: Expr, target: Id) -> Expr {
        let (mut body, mut arguments, known) = (value.clone(), Vec::new(), self.program.declarations.len());
        self.extract_arguments(&mut body, &mut arguments);
        if arguments.is_empty() {
            return value;
        }
        let parameters = self.program.parameters(&arguments);
        body.rewrite(&mut |part| {
            if let Op::Call(position) = part.op {
                *part = Expr::element(parameters[position], None);
            }
        });
        Expr::new(Op::Call(self.program.function(target, known, parameters, Vec::new(), body)), arguments)
    }

    /// Puts `Call(n)` in place of the n-th of the distinct things that a body reads.
    fn extract_arguments(&self, body: &mut Expr, arguments: &mut Vec<Expr>) {
        let is_argument = match body.op {
            Op::Read(id) if self.program.declarations[id].class == Class::Constant => {
                body.operands.first().is_some_and(|index| index.as_number().is_some())
            }
            Op::Read(_) | Op::Fold(..) => true,
            _ => false,
        };
        if !is_argument {
            return body.operands.iter_mut().for_each(|operand| self.extract_arguments(operand, arguments));
        }
        let position = arguments.iter().position(|known| known == body).unwrap_or(arguments.len());
        let argument = std::mem::replace(body, Expr::new(Op::Call(position), []));
        arguments.extend((position == arguments.len()).then_some(argument));
    }

    /// What gives the [`code`] of a variable: a call of a function, unless the gates fit on one line.
    pub(super) fn call_of_gates(&mut self, gates: &Gates, variable: &Variable, target: Id) -> Expr {
        let draft = self.draft;
        let owner = |bit| draft.variable_of(bit).expect("a draft reads its ports and its memory");
        let mut read: Vec<&Variable> = gates.leaves().map(owner).collect();
        read.sort_by_key(|own| own.bits[0]);
        read.dedup_by_key(|own| own.bits[0]);
        let arguments: Vec<_> = read.iter().map(|own| self.variable(own)).collect();
        let known = self.program.declarations.len();
        let parameters = self.program.parameters(&arguments);

        let mut writer = GateWriter::new(&mut self.program, gates);
        for (node, &gate) in gates.nodes.iter().enumerate() {
            ctlstar_budget::tick();
            match gate {
                Gate::False => {}
                Gate::Bit(bit) => {
                    let own = owner(bit);
                    let parameter = parameters[read.partition_point(|other| other.bits[0] < own.bits[0])];
                    writer.add_bit(node, parameter, bit.0 - own.bits[0].0, own.kind.bounds().0);
                }
                Gate::And(operands) => writer.add_gate(node, operands),
            }
        }
        let mut body = code(gates.bits.iter().map(|&bit| writer.literal(bit)).collect(), &variable.kind);
        let locals = writer.locals;
        if locals.is_empty() {
            self.program.declarations.truncate(known);
            body.rewrite(&mut |part| part.as_read().into_iter().for_each(|id| *part = arguments[id - known].clone()));
            return body;
        }
        Expr::new(Op::Call(self.program.function(target, known, parameters, locals, body)), arguments)
    }
}

impl Program {
    /// Declares one for each argument, and nothing else.
    fn parameters(&mut self, arguments: &[Expr]) -> Vec<Id> {
        let parameter = |argument: &Expr| {
            let has_siblings = arguments.iter().filter(|other| other.op == argument.op).count() > 1;
            let name = match (argument.as_read(), argument.operands.first().map(Expr::as_number)) {
                (Some(id), Some(Some(index))) if has_siblings => format!("{}_{index}", self.declarations[id].name),
                (Some(id), Some(None)) => format!("selected_{}", self.declarations[id].name),
                (Some(id), _) => self.declarations[id].name.clone(),
                (None, _) => self.fold_name(argument),
            };
            self.declare_for(&name, Class::Parameter, self.sort(argument))
        };
        arguments.iter().map(parameter).collect()
    }

    /// The position of a function, whose parameters and locals are the declarations from `first` on. If an earlier
    /// function is equal, those go.
    fn function(&mut self, target: Id, first: Id, parameters: Vec<Id>, locals: Vec<(Id, Expr)>, body: Expr) -> usize {
        let is_equal = |other: &Function| {
            let is_same = |own: &Expr, expected: &Expr| {
                let mut moved = own.clone();
                moved.rewrite(&mut |part| {
                    let id = part.as_read().filter(|&id| id >= first);
                    id.into_iter().for_each(|id| part.op = Op::Read(id - first + other.parameters[0]));
                });
                moved == *expected
            };
            let sort = |&id: &Id| self.declarations[id].sort();
            parameters.iter().map(sort).eq(other.parameters.iter().map(sort))
                && locals.len() == other.locals.len()
                && locals.iter().zip(&other.locals).all(|(own, expected)| is_same(&own.1, &expected.1))
                && is_same(&body, &other.body)
        };
        if let Some(position) = self.functions.iter().position(is_equal) {
            self.declarations.truncate(first);
            return position;
        }
        let name = format!("choose_{}", self.declarations[target].name);
        let result = self.declare_for(&name, Class::Parameter, self.sort(&body));
        self.functions.push(Function { parameters, result, locals, body });
        self.functions.len() - 1
    }
}

/// Writes gates such that lowering gives the very same ones back, which makes their proof trivial: a junction is taken
/// from the left, and a choice is three gates.
struct GateWriter<'p> {
    program: &'p mut Program,
    /// How many gates and bits of the code read each node.
    uses: Vec<u32>,
    /// For the top gate of each choice, its condition and its branches. The gate is the choice's negation.
    choices: Vec<Option<[Literal; 3]>>,
    /// For each node but the lower two of a choice.
    written: Vec<Expr>,
    locals: Vec<(Id, Expr)>,
}

impl<'p> GateWriter<'p> {
    fn new(program: &'p mut Program, Gates { nodes, bits }: &Gates) -> Self {
        let operands = |node: usize| if let Gate::And(pair) = nodes[node] { Some(pair) } else { None };
        let mut uses = vec![0; nodes.len()];
        (0..nodes.len()).filter_map(operands).flatten().chain(bits.clone()).for_each(|own| uses[own.node()] += 1);
        let mut choices = vec![None; nodes.len()];
        for node in (0..nodes.len()).rev() {
            let is_side = |own: &Literal| own.is_negated() && uses[own.node()] == 1;
            let sides = operands(node).filter(|pair| uses[node] > 0 && pair.iter().all(is_side));
            let Some(sides @ [one, other]) = sides else { continue };
            let (Some([a, b]), Some([c, d])) = (operands(one.node()), operands(other.node())) else { continue };
            let pairings = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
            if let Some([condition, then, _, otherwise]) = pairings.into_iter().find(|own| own[0] == !own[2]) {
                choices[node] = Some([condition, then, otherwise]);
                sides.iter().for_each(|side| uses[side.node()] = 0);
            }
        }
        Self { program, uses, choices, written: vec![Expr::new(Op::Truth(false), []); nodes.len()], locals: Vec::new() }
    }

    fn literal(&self, literal: Literal) -> Expr {
        with_sign(self.written[literal.node()].clone(), literal)
    }

    fn local(&mut self, name: &str, value: Expr) -> Expr {
        let id = self.program.declare_for(name, Class::Parameter, Sort::Boolean);
        self.locals.push((id, value));
        Expr::element(id, None)
    }

    fn add_bit(&mut self, node: usize, parameter: Id, place: u32, low: i64) {
        let (whole, own) = (Expr::element(parameter, None), &self.program.declarations[parameter]);
        self.written[node] = match own.sort() {
            Sort::Boolean => whole,
            Sort::Number(..) | Sort::Name(_) => {
                self.local(&format!("{}_bit{place}", own.name), Expr::new(Op::Bit { place, low }, [whole]))
            }
        };
    }

    fn add_gate(&mut self, node: usize, pair: [Literal; 2]) {
        if self.uses[node] == 0 {
            return;
        }
        let operands = self.choices[node].map_or(pair.to_vec(), Vec::from);
        let width = |writer: &Self, own: &Literal| writer.width(&writer.written[own.node()]);
        while operands.iter().map(|own| width(self, own)).sum::<usize>() > WIDEST_GATES {
            let inner = operands.iter().filter(|own| self.written[own.node()].has(&|part| part.operands.len() > 1));
            let Some(widest) = inner.max_by_key(|own| width(self, own)) else { break };
            self.name(widest.node());
        }
        self.written[node] = match self.choices[node].map(|own| own.map(|literal| self.literal(literal))) {
            Some([condition, then, otherwise]) if condition.op == Op::Not => {
                Expr::new(Op::Choice, [condition.negated(), otherwise, then]).negated()
            }
            Some(parts) => Expr::new(Op::Choice, parts).negated(),
            None => {
                let mut sides = pair.map(|literal| self.literal(literal));
                sides.sort_by_key(|side| side.op != Op::And);
                let [first, second] = sides;
                let mut chain = Expr::chain(Op::And, [first]);
                chain.operands.push(second);
                chain
            }
        };
        if self.uses[node] > 1 {
            self.name(node);
        }
    }

    /// Gives a local to a gate or to its negation, whichever has fewer negations.
    fn name(&mut self, node: usize) {
        let negations = |&literal: &Literal| {
            let mut count = 0;
            self.literal(literal).visit(&mut |part| count += u32::from(part.op == Op::Not));
            count
        };
        let own = Literal::of_node(node);
        let literal = std::cmp::min_by_key(own, !own, negations);
        let local = self.local(&format!("g{}", self.locals.len()), self.literal(literal));
        self.written[node] = with_sign(local, literal);
    }

    fn width(&self, value: &Expr) -> usize {
        let own = value.as_read().map_or(0, |id| self.program.declarations[id].name.len() + COLUMNS_PER_OPERAND);
        own + value.operands.iter().map(|operand| self.width(operand)).sum::<usize>()
    }
}
