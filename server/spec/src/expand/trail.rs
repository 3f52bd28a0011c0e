//! The calls and loop iterations that lead to an expression, for errors and for tracing.

use std::fmt;

use ctlstar_logic::{Dialect, TypedFormula};
use ctlstar_syntax::{Code, Diagnostic, Expr, ExprKind, Label, Name, Span};

use super::node::Node;
use super::value::{Selection, Value};
use super::{Expander, Failure, InstanceId, Tracing};

/// One step on the way from an item to an expression that it expands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// An iteration of a big operator. The span is that of its variable.
    Loop { variable: String, value: String, span: Span },
    /// A call of a definition, with the values of its arguments: `mutex(g, 2)`.
    Call { call: String, span: Span },
    /// An instance of a module: `drain[2]`.
    Instance { path: String },
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Step::Loop { variable, value, .. } => write!(out, "{variable} = {value}"),
            Step::Call { call, .. } => write!(out, "{call}"),
            Step::Instance { path } => write!(out, "{path}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameId(u32);

pub(super) struct Frame<'a> {
    parent: Option<FrameId>,
    cause: Cause<'a>,
}

pub(super) enum Cause<'a> {
    Loop { variable: Name<'a>, value: Value },
    Call { site: Expr<'a>, arguments: Vec<Value> },
    Instance(InstanceId),
}

/// Of a long trail, this many steps are shown at each end.
const STEPS_AT_EACH_END: usize = 4;

impl<'a> Expander<'a> {
    /// Runs `work` in a new frame.
    pub(super) fn within<T>(&mut self, cause: Cause<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let parent = self.frame.replace(FrameId(self.frames.len() as u32));
        self.frames.push(Frame { parent, cause });
        let outcome = work(self);
        self.frame = parent;
        if self.tracing == Tracing::Off {
            self.frames.pop();
        }
        outcome
    }

    /// An error in the current frame, with the calls and the loop indices that led there.
    #[cold]
    pub(super) fn fail(&mut self, mut error: Diagnostic) -> Failure {
        for step in self.trail(self.frame).into_iter().rev() {
            let (span, message) = match &step {
                Step::Loop { span, .. } => (*span, format!("where {step}")),
                Step::Call { span, .. } => (*span, format!("in the call {step}")),
                Step::Instance { .. } => continue,
            };
            if error.labels.iter().all(|label| label.span != span) {
                error.labels.push(Label { span, message, is_call: matches!(step, Step::Call { .. }) });
            }
        }
        self.report(error);
        Failure
    }

    /// An error or a warning in the instance at hand.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.errors.push(self.layout.instances.blame(self.symbols, self.instance, diagnostic));
    }

    #[cold]
    pub(super) fn fail_at(&mut self, span: Span, code: Code, message: impl Into<String>) -> Failure {
        self.fail(Diagnostic::new(code, span, message))
    }

    /// The steps to a frame, outermost first.
    pub fn trail(&self, frame: Option<FrameId>) -> Vec<Step> {
        let mut frames: Vec<FrameId> =
            std::iter::successors(frame, |frame| self.frames[frame.0 as usize].parent).collect();
        if frames.len() > 2 * STEPS_AT_EACH_END {
            frames.drain(STEPS_AT_EACH_END..frames.len() - STEPS_AT_EACH_END);
        }
        frames.into_iter().rev().map(|frame| self.step(frame)).collect()
    }

    /// The iterations that a frame is in since the last call, innermost first.
    pub fn loops(&self, frame: Option<FrameId>) -> impl Iterator<Item = FrameId> {
        std::iter::successors(frame, |frame| self.frames[frame.0 as usize].parent)
            .take_while(|frame| matches!(self.frames[frame.0 as usize].cause, Cause::Loop { .. }))
    }

    pub fn step(&self, frame: FrameId) -> Step {
        match &self.frames[frame.0 as usize].cause {
            Cause::Loop { variable, value } => {
                Step::Loop { variable: variable.text().to_owned(), value: self.describe(value), span: variable.span() }
            }
            &Cause::Instance(instance) => Step::Instance { path: self.layout.instances.get(instance).path.clone() },
            Cause::Call { site, arguments } => {
                let name = match site.kind() {
                    ExprKind::Call { function, .. } => function.text(),
                    ExprKind::Member { name, .. } => &site.text()[..name.span().end - site.span().start],
                    _ => site.text(),
                };
                Step::Call { call: format!("{name}({})", self.describe_all(arguments)), span: site.span() }
            }
        }
    }

    /// A value in a few words.
    pub(super) fn describe(&self, value: &Value) -> String {
        match *value {
            Value::Number(number) => number.to_string(),
            Value::Bus(super::Bus { symbol, .. }) | Value::Variant(symbol) => self.symbols.get(symbol).name.clone(),
            Value::Array(ref array) => match array.symbol {
                Some(symbol) => self.symbols.get(symbol).name.clone(),
                None if array.depth == 1 => format!("[{}]", self.describe_all(&array.elements)),
                None => "[…]".to_owned(),
            },
            Value::Instance(Selection::Fixed(instance)) => self.layout.instances.get(instance).path.clone(),
            Value::Instance(Selection::Indexed(_)) => "…".to_owned(),
            Value::Varying(ref varying) => match varying.term.operator() {
                ctlstar_logic::Operator::Variable(variable) => variable.to_string(),
                _ => "…".to_owned(),
            },
            Value::Set(ref set) if set.depth == 1 => format!("{{{}}}", self.describe_all(&set.elements)),
            Value::Set(_) => "{…}".to_owned(),
            Value::Formula(term) => match *self.nodes.bare(term) {
                Node::Constant(value) => value.to_string(),
                Node::Atom(signal, _) => {
                    TypedFormula::atom(signal).print(&self.layout.signals, Dialect::Ctls).to_string()
                }
                _ => "…".to_owned(),
            },
        }
    }

    fn describe_all(&self, values: &[Value]) -> String {
        const SHOWN: usize = 6;
        let words = values.iter().take(SHOWN).map(|value| self.describe(value));
        words.chain((values.len() > SHOWN).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
    }
}
