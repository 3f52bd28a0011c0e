//! The program that every language prints: variables and arrays, assignments, and counted loops.
//!
//! `translate` makes an assignment of each rule and definition of a draft, or `gates` of each gate of a circuit.
//! `functions` sets long rules apart. `order`
//! sorts them so that equal parts stand side by side, `roll` makes loops of those, `tidy` puts the last touches, and
//! `lower` makes a circuit of the result.

mod declare;
mod functions;
mod gates;
mod lower;
mod order;
mod roll;
mod tidy;
mod translate;

use ctlstar_logic::{Comparison, MachineKind, Type, Variable};

pub use self::lower::Lowered;
use self::translate::Translator;
use crate::draft::{Draft, Unfit};

#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) kind: MachineKind,
    pub(crate) is_monitor: bool,
    /// Of a monitor, the bits of those inputs that are the specification's outputs.
    pub(crate) watched: Vec<ctlstar_logic::Signal>,
    /// It is a circuit's gates, which a language may print without branches.
    pub(crate) is_gates: bool,
    /// The ports come first, in their order.
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) functions: Vec<Function>,
    /// Sets the state to its first values.
    pub(crate) reset: Vec<Statement>,
    /// Sets the locals and the outputs.
    pub(crate) step: Vec<Statement>,
    /// Sets the state. Nothing is read after it is set, so all assignments may as well take effect at once.
    pub(crate) update: Vec<Statement>,
    /// For each [`crate::Claim`], whether it is assumed, what holds after `step`, and its comment.
    pub(crate) claims: Vec<(bool, Expr, String)>,
}

/// A place in [`Program::declarations`].
pub(crate) type Id = usize;

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub name: String,
    pub class: Class,
    /// It holds the values of all elements.
    pub kind: Type,
    /// For an enum, the declaration after which its type and its values are named.
    pub owner: Id,
    /// If it is an array.
    pub length: Option<u32>,
    /// For each element of a constant its value, and of the state its first: a number, 0 or 1, or a name's position.
    pub values: Vec<i64>,
    /// What each element of a port or of the state is in the draft.
    pub elements: Vec<Option<Variable>>,
    pub comment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Input,
    Output,
    State,
    Local,
    Constant,
    /// Of a function, or one of its locals.
    Parameter,
    /// Of a loop.
    Counter,
}

/// It reads only its parameters and constants.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub parameters: Vec<Id>,
    /// Its name and its type are those of this parameter, which is not in the list.
    pub result: Id,
    /// Booleans that are set once, in this order. Only a function of gates has any.
    pub locals: Vec<(Id, Expr)>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// The target is an [`Op::Read`].
    Assign { target: Expr, value: Expr, comment: String },
    /// From `low` to `high`, both included, or from `high` down to `low`.
    Loop { counter: Id, low: Expr, high: Expr, is_descending: bool, body: Vec<Statement> },
}

/// A tree of bounded depth. Integers are mathematical, and each fits in 64 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr {
    pub op: Op,
    pub operands: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Truth(bool),
    Number(i64),
    /// The value at this position of a declaration's enum.
    Name(Id, u32),
    /// An array has the index as its operand.
    Read(Id),
    Not,
    And,
    Or,
    /// Booleans and names have only `==` and `!=`.
    Compare(Comparison),
    Negate,
    Abs,
    Add,
    Subtract,
    Multiply,
    /// Rounds down.
    Divide,
    /// Has the divisor's sign.
    Modulo,
    Min,
    Max,
    /// A condition and two branches. One of names is a whole value, or a branch of such.
    Choice,
    /// A bit of what a variable exceeds `low` by, or of its name's position.
    Bit {
        place: u32,
        low: i64,
    },
    /// `low` plus the number that has these bits, the lowest first. It is at most `high`.
    Code {
        low: i64,
        high: i64,
    },
    Call(usize),
    /// The third operand, joined over the values of a counter from the first to the second. `tidy` makes a loop of it.
    Fold(Joint, Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Joint {
    All,
    Any,
    Sum,
}

/// What an expression can give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Boolean,
    /// From one to the other, both included.
    Number(i64, i64),
    /// By its [owner](Declaration::owner).
    Name(Id),
}

impl Joint {
    pub fn op(self) -> Op {
        match self {
            Self::All => Op::And,
            Self::Any => Op::Or,
            Self::Sum => Op::Add,
        }
    }

    pub fn neutral(self) -> Expr {
        if self == Self::Sum { Expr::number(0) } else { Expr::new(Op::Truth(self == Self::All), []) }
    }
}

impl Expr {
    pub fn new(op: Op, operands: impl Into<Vec<Expr>>) -> Self {
        Self { op, operands: operands.into() }
    }

    /// A conjunction or a disjunction, which takes over the operands of those of its own kind.
    pub fn chain(op: Op, operands: impl IntoIterator<Item = Expr>) -> Self {
        let flat = operands.into_iter().flat_map(|own| if own.op == op { own.operands } else { vec![own] });
        Self { op, operands: flat.collect() }
    }

    pub fn number(number: i64) -> Self {
        Self::new(Op::Number(number), [])
    }

    pub fn element(id: Id, index: Option<u32>) -> Self {
        Self::new(Op::Read(id), Vec::from_iter(index.map(|index| Self::number(index.into()))))
    }

    pub fn as_number(&self) -> Option<i64> {
        if let Op::Number(number) = self.op { Some(number) } else { None }
    }

    pub fn as_read(&self) -> Option<Id> {
        if let Op::Read(id) = self.op { Some(id) } else { None }
    }

    pub fn negated(mut self) -> Self {
        let op = match self.op {
            Op::Not => return self.operands.swap_remove(0),
            Op::Truth(holds) => Op::Truth(!holds),
            // By De Morgan's laws, where that takes no more negations.
            Op::And | Op::Or
                if 2 * self.operands.iter().filter(|own| own.op == Op::Not).count() >= self.operands.len() =>
            {
                let op = if self.op == Op::And { Op::Or } else { Op::And };
                return Self::chain(op, self.operands.into_iter().map(Self::negated));
            }
            Op::Compare(comparison) => Op::Compare(match comparison {
                Comparison::Equal => Comparison::NotEqual,
                Comparison::NotEqual => Comparison::Equal,
                Comparison::Less => Comparison::GreaterOrEqual,
                Comparison::LessOrEqual => Comparison::Greater,
                Comparison::Greater => Comparison::LessOrEqual,
                Comparison::GreaterOrEqual => Comparison::Less,
            }),
            _ => return Self::new(Op::Not, [self]),
        };
        Self { op, ..self }
    }

    /// Shows each node, before its operands.
    pub fn visit<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.operands.iter().for_each(|operand| operand.visit(visit));
    }

    pub fn has(&self, is_wanted: &impl Fn(&Expr) -> bool) -> bool {
        is_wanted(self) || self.operands.iter().any(|operand| operand.has(is_wanted))
    }

    /// Lets `change` at each node, after its operands.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        self.operands.iter_mut().for_each(|operand| operand.rewrite(change));
        change(self);
    }

    /// That a value of an enum with so many names has a position in which this bit is set.
    pub fn has_bit(&self, owner: Id, names: usize, place: u32) -> Self {
        let positions = (0..names as u32).filter(|position| position >> place & 1 == 1);
        translate::junction(Joint::Any, positions.map(|own| translate::is_named(self.clone(), owner, own)).collect())
    }

    pub fn height(&self) -> usize {
        1 + self.operands.iter().map(Self::height).max().unwrap_or(0)
    }
}

impl Statement {
    /// Shows the target and the value of each assignment, and the bounds of each loop as values without a target.
    pub fn visit<'s>(&'s self, visit: &mut impl FnMut(Option<&'s Expr>, &'s Expr)) {
        match self {
            Self::Assign { target, value, .. } => visit(Some(target), value),
            Self::Loop { low, high, body, .. } => {
                visit(None, low);
                visit(None, high);
                body.iter().for_each(|statement| statement.visit(visit));
            }
        }
    }

    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        match self {
            Self::Assign { target, value, .. } => [target, value].into_iter().for_each(|own| own.rewrite(change)),
            Self::Loop { low, high, body, .. } => {
                [low, high].into_iter().for_each(|bound| bound.rewrite(change));
                body.iter_mut().for_each(|statement| statement.rewrite(change));
            }
        }
    }
}

impl Declaration {
    pub fn sort(&self) -> Sort {
        match self.kind {
            Type::Boolean => Sort::Boolean,
            Type::Range { low, high } => Sort::Number(low, high),
            Type::Enum(_) => Sort::Name(self.owner),
        }
    }

    /// One of [`Self::values`] as an expression.
    pub fn constant(&self, value: i64) -> Expr {
        let op = match self.sort() {
            Sort::Boolean => Op::Truth(value != 0),
            Sort::Number(..) => Op::Number(value),
            Sort::Name(owner) => Op::Name(owner, value as u32),
        };
        Expr::new(op, [])
    }

    /// For an enum.
    pub fn names(&self) -> &[String] {
        if let Type::Enum(names) = &self.kind { &names.values } else { &[] }
    }

    pub fn indices(&self) -> impl Iterator<Item = Option<u32>> + use<> {
        let length = self.length;
        (0..length.unwrap_or(1)).map(move |index| length.map(|_| index))
    }
}

impl Program {
    /// The draft's rules, with the registers and what other memory they need.
    pub fn new(draft: &Draft) -> Result<Self, Unfit> {
        draft.check()?;
        let mut translator = Translator::new(draft);
        let updates = translator.translate();
        let Translator { mut program, assignments, .. } = translator;
        program.arrange(assignments, updates);
        program.tidy();
        Ok(program)
    }

    /// What two enums must share to be one type: the enum's own name or else its owner's, and its values.
    pub(crate) fn enum_key(&self, id: Id) -> Option<(&str, &[String])> {
        let owner = &self.declarations[self.declarations[id].owner];
        let Type::Enum(names) = &owner.kind else { return None };
        Some((names.name.as_ref().unwrap_or(&owner.name), &names.values))
    }

    pub(crate) fn ids(&self, classes: &[Class]) -> Vec<Id> {
        (0..self.declarations.len()).filter(|&id| classes.contains(&self.declarations[id].class)).collect()
    }

    pub(crate) fn of_class(&self, class: Class) -> impl Iterator<Item = (Id, &Declaration)> + Clone {
        self.declarations.iter().enumerate().filter(move |(_, own)| own.class == class)
    }

    /// By interval arithmetic, so a number may have fewer values.
    pub(crate) fn sort(&self, expr: &Expr) -> Sort {
        let range = |position: usize| self.range(&expr.operands[position]);
        let largest = |(low, high): (i128, i128)| low.abs().max(high.abs());
        let corners = |function: fn(i128, i128) -> i128| {
            let ((a, b), (c, d)) = (range(0), range(1));
            let values = [function(a, c), function(a, d), function(b, c), function(b, d)];
            values.into_iter().fold((values[0], values[0]), |(low, high), value| (low.min(value), high.max(value)))
        };
        let (low, high) = match expr.op {
            Op::Truth(_) | Op::Not | Op::And | Op::Or | Op::Compare(_) | Op::Bit { .. } => return Sort::Boolean,
            Op::Fold(Joint::All | Joint::Any, _) => return Sort::Boolean,
            Op::Name(owner, _) => return Sort::Name(owner),
            Op::Read(id) => return self.declarations[id].sort(),
            Op::Call(function) => return self.declarations[self.functions[function].result].sort(),
            Op::Number(number) => return Sort::Number(number, number),
            Op::Code { low, high } => return Sort::Number(low, high),
            Op::Choice => match self.sort(&expr.operands[1]) {
                Sort::Number(low, high) => {
                    let (least, most) = range(2);
                    (least.min(low.into()), most.max(high.into()))
                }
                other => return other,
            },
            Op::Negate => {
                let (low, high) = range(0);
                (-high, -low)
            }
            Op::Abs => (0, largest(range(0))),
            Op::Add => corners(|left, right| left + right),
            Op::Subtract => corners(|left, right| left - right),
            Op::Multiply => corners(|left, right| left * right),
            Op::Min => corners(i128::min),
            Op::Max => corners(i128::max),
            Op::Divide => match (range(0), range(1)) {
                ((low @ 0.., high), (least @ 1.., most)) => (low / most, high / least),
                (dividend, _) => (-largest(dividend), largest(dividend)),
            },
            Op::Modulo => {
                let (low, high) = range(1);
                ((low + 1).min(0), (high - 1).max(0))
            }
            Op::Fold(Joint::Sum, _) => {
                let (count, (low, high)) = (range(1).1 - range(0).0 + 1, range(2));
                (count * low.min(0), count * high.max(0))
            }
        };
        let [low, high] = [low, high].map(|bound| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Sort::Number(low, high)
    }

    /// The bounds of a number.
    pub(crate) fn range(&self, expr: &Expr) -> (i128, i128) {
        if let Sort::Number(low, high) = self.sort(expr) { (low.into(), high.into()) } else { (0, 0) }
    }
}
