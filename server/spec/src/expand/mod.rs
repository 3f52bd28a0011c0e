//! Expansion: evaluates parameters, definitions, sets and big operators, until only formulas over signals are left.
//! Types are checked on the way, on the values that occur.

mod builtins;
mod buses;
mod calls;
mod coalitions;
mod comparisons;
mod deadlines;
mod durations;
mod flat_names;
mod formulas;
mod instances;
mod lists;
mod loops;
mod mismatches;
mod node;
mod numbers;
mod order;
mod registers;
mod roots;
mod sets;
mod signals;
mod statements;
mod trail;
mod value;
mod varying;
mod words;

use std::sync::Arc;

use ctlstar_budget::Budget;
use ctlstar_logic::{Section, Signals, Type, TypedFormula, Variable, deeper};
use ctlstar_syntax::{
    BinaryOp, Code, Diagnostic, Expr, ExprId, ExprKind, Item, ItemId, SectionKind, Span, SyntaxTree, UnaryOp,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use instances::{Instance, InstanceId, Instances};
pub(crate) use node::{Node, NodeId, Nodes, OneStepPatterns, Summary, apply_unary};
pub(crate) use trail::FrameId;
pub use trail::Step;
pub(crate) use value::{Bus, Value};
pub(crate) use varying::Fits;

use crate::info::Info;
use crate::{Overrides, Sources, SymbolId, Symbols, limits};
use calls::Constant;
use trail::Frame;

/// Expansion stopped. The cause is among the expander's errors, or is one that another pass reports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure;

pub(crate) type Outcome<T> = Result<T, Failure>;

/// Which expressions leave a [`Node::Source`] around the formulas that they give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tracing {
    Off,
    Only(ExprId),
    All,
}

/// The instances and the signals of a file. One expander lays them out, and later ones take them over.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub instances: Instances,
    /// Nothing is said here of what the registers hold.
    pub signals: Signals,
    /// Those of each input, output and register, element by element.
    variables: FxHashMap<(InstanceId, SymbolId), Vec<Variable>>,
}

pub(crate) struct Expander<'a> {
    sources: &'a Sources,
    tree: &'a SyntaxTree,
    symbols: &'a Symbols,
    overrides: &'a Overrides,
    /// The declarations of instances that have an error.
    refused: FxHashSet<ItemId>,
    info: Info,
    tracing: Tracing,
    pub layout: Arc<Layout>,
    /// Whether the layout is complete, so that a declaration finds its signals or its instances there.
    is_laid_out: bool,
    /// The one whose names are in force.
    pub instance: InstanceId,
    /// Whether some value has depended on all enums, and not only on those that its names lead to.
    pub has_searched_enums: bool,
    pub nodes: Nodes,
    /// Also some warnings.
    pub errors: Vec<Diagnostic>,
    pub fits: Fits,
    /// The values that the expression of [`Tracing::Only`] has given.
    pub observed: Vec<Value>,
    /// Only for [`crate::Analysis::vocabulary`].
    pub words: Option<words::Words>,
    /// The enums that have been checked.
    enums: FxHashMap<SymbolId, Type>,
    /// The value of each symbol without arguments, once it has been asked for.
    constants: FxHashMap<(InstanceId, SymbolId), Constant>,
    /// The patterns of each value of the enums that have been checked.
    patterns: FxHashMap<SymbolId, Vec<&'a str>>,
    /// The values of the locals of the items under evaluation. Those of the current one start at `base`.
    locals: Vec<Value>,
    base: usize,
    frames: Vec<Frame<'a>>,
    frame: Option<FrameId>,
    spent: Spent,
}

/// How much of each limit is used.
#[derive(Default)]
struct Spent {
    steps: usize,
    nodes: usize,
    depth: usize,
    calls: usize,
    copied_items: usize,
}

impl<'a> Expander<'a> {
    /// Makes the instances but for the `refused` ones, and declares the signals.
    pub fn new(
        sources: &'a Sources,
        symbols: &'a Symbols,
        overrides: &'a Overrides,
        info: Info,
        refused: FxHashSet<ItemId>,
    ) -> Self {
        let mut expander = Expander {
            refused,
            is_laid_out: false,
            ..Self::resume(sources, symbols, overrides, info, Arc::default(), Tracing::Off)
        };
        Arc::make_mut(&mut expander.layout).signals.tick = info.tick;
        expander.make_instances();
        expander.declare_signals(info.finite);
        expander.nodes.inputs = expander.layout.signals.inputs().count();
        expander.is_laid_out = true;
        expander
    }

    /// Takes over the layout of an expander of the same declarations. It works out only the names that it meets.
    pub fn resume(
        sources: &'a Sources,
        symbols: &'a Symbols,
        overrides: &'a Overrides,
        info: Info,
        layout: Arc<Layout>,
        tracing: Tracing,
    ) -> Self {
        let mut nodes = Nodes::new(info.paths);
        (nodes.alive, nodes.inputs) = (layout.signals.alive(), layout.signals.inputs().count());
        Expander {
            sources,
            tree: sources.whole(),
            symbols,
            overrides,
            refused: FxHashSet::default(),
            info,
            tracing,
            layout,
            is_laid_out: true,
            instance: InstanceId::OUTERMOST,
            has_searched_enums: false,
            nodes,
            errors: Vec::new(),
            fits: Fits::default(),
            observed: Vec::new(),
            words: None,
            enums: FxHashMap::default(),
            constants: FxHashMap::default(),
            patterns: FxHashMap::default(),
            locals: Vec::new(),
            base: 0,
            frames: Vec::new(),
            frame: None,
            spent: Spent::default(),
        }
    }

    /// Expands the formula of a property.
    pub fn property(&mut self, formula: Expr<'a>) -> Outcome<NodeId> {
        let node = self.enter(formula.item(), |expander| expander.formula(formula))?;
        self.refuse_negated_coalition(formula, node)?;
        let is_assumed = matches!(
            formula.item().section(),
            Some(SectionKind::Initially | SectionKind::Require | SectionKind::Assume)
        );
        Ok(self.nodes.with_deadlines_for(node, !is_assumed, &mut FxHashMap::default()))
    }

    /// The formula of a node that the expression at `span` gave.
    pub fn formula_of(&mut self, node: NodeId, span: Span) -> Outcome<TypedFormula> {
        self.intern_within_limit(span, |nodes| nodes.formula_of(node))
    }

    /// [`Self::formula_of`] for a whole item.
    pub fn guarantee_of(&mut self, node: NodeId, span: Span) -> Outcome<TypedFormula> {
        self.intern_within_limit(span, |nodes| nodes.item_of(node, Section::Guarantee))
    }

    fn intern_within_limit(
        &mut self,
        span: Span,
        intern: impl FnOnce(&mut Nodes) -> TypedFormula,
    ) -> Outcome<TypedFormula> {
        let before = ctlstar_budget::steps_taken();
        let interned = Budget::unlimited().with_steps(4 * limits::STEPS as u64).run(|| intern(&mut self.nodes));
        self.spend((ctlstar_budget::steps_taken() - before).div_ceil(4) as usize, span)?;
        interned.map_err(|_| Failure)
    }

    /// Runs `work` with room for the locals of `item`.
    fn enter<T>(&mut self, item: Item, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if item.is_broken() {
            return Err(Failure);
        }
        let outer = std::mem::replace(&mut self.base, self.locals.len());
        self.spent.steps += item.locals().len() / 4;
        self.locals.resize(self.base + item.locals().len(), Value::Number(0));
        let outcome = work(self);
        self.locals.truncate(self.base);
        self.base = outer;
        outcome
    }

    fn spend(&mut self, steps: usize, span: Span) -> Outcome<()> {
        ctlstar_budget::tick();
        self.spent.steps += steps;
        if self.spent.steps <= limits::STEPS {
            return Ok(());
        }
        let message = format!("expanding the file takes more than {} steps", limits::STEPS);
        Err(self.exceed(span, message, "look for a loop over too many values, or a definition that calls itself twice"))
    }

    /// Reports a limit on the whole file, unless one has been reported: every later item would hit it too.
    #[cold]
    fn exceed(&mut self, span: Span, message: String, help: &str) -> Failure {
        if self.errors.last().is_some_and(|last| last.message.starts_with(&message)) {
            return Failure;
        }
        self.fail(Diagnostic::new(Code::Limit, span, message).with_help(help))
    }

    fn evaluate(&mut self, expr: Expr<'a>) -> Outcome<Value> {
        self.spend(1, expr.span())?;
        if self.spent.depth == limits::DEPTH {
            let message = format!("expressions nest more than {} deep through these calls", limits::DEPTH);
            return Err(self.fail_at(expr.span(), Code::EndlessRecursion, message));
        }
        self.spent.depth += 1;
        let mark = self.words.as_ref().map(words::Words::mark);
        let value = deeper(|| self.dispatch(expr));
        self.spent.depth -= 1;
        if let (Some(mark), Ok(value)) = (mark, &value) {
            self.note_value(expr, value, mark);
        }
        let is_observed = self.tracing == Tracing::Only(expr.id());
        let value = match value? {
            Value::Formula(inner) if is_observed || self.tracing == Tracing::All => {
                Value::Formula(self.nodes.add(Node::Source { expr: expr.id(), frame: self.frame, inner }))
            }
            value => value,
        };
        if is_observed {
            self.observed.push(value.clone());
        }
        Ok(value)
    }

    fn dispatch(&mut self, expr: Expr<'a>) -> Outcome<Value> {
        use BinaryOp::*;
        let span = expr.span();
        let node = match expr.kind() {
            ExprKind::Invalid => Err(Failure),
            ExprKind::Number(number) => return Ok(Value::Number(number)),
            ExprKind::Duration(duration) => return self.steps_in(duration, span, true).map(Value::Number),
            ExprKind::List(elements) => return self.list(span, elements),
            ExprKind::Member { instance, name, arguments } => return self.member(expr, instance, name, arguments),
            ExprKind::BoundedBinary { op, left, from, to, right } => {
                self.bounded_binary(span, op, [left, right], [from, to])
            }
            ExprKind::Name(name) => return self.name(name),
            ExprKind::Call { function, arguments } => return self.call(expr, function, arguments),
            ExprKind::Group(inner) => return self.evaluate(inner),
            ExprKind::Big { op, binders, body } => return self.big(span, op, binders, body),
            ExprKind::Set(elements) => return self.listed_set(span, elements),
            ExprKind::Range { first, second, last } => return self.range(span, first, second, last),
            ExprKind::Bool(value) => self.build(Node::Constant(value), span),
            ExprKind::Index { bus, index } => {
                let whole = self.name(bus)?;
                return self.element(span, &whole, bus.span(), index);
            }
            ExprKind::Element { array, index } => {
                let whole = self.evaluate(array)?;
                return self.element(span, &whole, array.span(), index);
            }
            ExprKind::Bounded { op, strong, from, to, operand } => self.bounded(span, op, strong, from, to, operand),
            ExprKind::Coalition { members, body } => self.coalition(span, members, body),
            ExprKind::Chain { op, operands } => {
                let operands = operands.map(|operand| self.formula(operand)).collect::<Outcome<Vec<_>>>()?;
                self.chain(op, &operands, span)
            }
            ExprKind::Unary { op, operand } => match op {
                UnaryOp::SizeOf | UnaryOp::Size | UnaryOp::Min | UnaryOp::Max => {
                    return self.measure(span, op, operand).map(Value::Number);
                }
                UnaryOp::Negate => return self.negation(span, operand),
                UnaryOp::Yesterday | UnaryOp::Once | UnaryOp::Historically => {
                    self.past_operand(operand).and_then(|operand| self.build(Node::Unary(op, operand), span))
                }
                UnaryOp::Not
                | UnaryOp::Next
                | UnaryOp::StrongNext
                | UnaryOp::Finally
                | UnaryOp::Globally
                | UnaryOp::All
                | UnaryOp::Exists => {
                    self.formula(operand).and_then(|operand| self.build(Node::Unary(op, operand), span))
                }
            },
            ExprKind::Binary { op, left, right } => match op {
                Add | Subtract | Multiply | Divide | Modulo => {
                    let (left, divisor, right) = (self.numeric(left)?, right, self.numeric(right)?);
                    if matches!(op, Divide | Modulo) && right.as_number().is_none() {
                        self.check_divisor(divisor, &right)?;
                    }
                    return self.arithmetic(span, op, &left, &right);
                }
                Union | Intersection | Difference => {
                    let (left, right) = (self.set(left)?, self.set(right)?);
                    return self.combine(span, op, &left, &right).map(Value::Set);
                }
                Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | In => {
                    self.comparison(expr, op, left, right)
                }
                Matches => {
                    Err(self.fail_at(span, Code::TypeMismatch, "`~` can only stand in the guard of a definition"))
                }
                Since | Triggered => {
                    let (left, right) = (self.past_operand(left)?, self.past_operand(right)?);
                    self.build(Node::Binary(op, left, right), span)
                }
                And | Or | Implies | Equivalent | WeakUntil | Until | Release => {
                    let (left, right) = (self.formula(left)?, self.formula(right)?);
                    self.build(Node::Binary(op, left, right), span)
                }
            },
            ExprKind::Wildcard => {
                Err(self.fail_at(span, Code::TypeMismatch, "`_` can only stand in a pattern after `~`"))
            }
            ExprKind::Otherwise => Err(self.fail_at(span, Code::TypeMismatch, "`otherwise` can only be a whole guard")),
        };
        node.map(Value::Formula)
    }
}
