//! Expanded formulas exactly as they were written, which is what `~` matches on and what can be traced to the source.
//! [`Terms::lower`] turns them into hash-consed formulas, which fold constants and forget their origin.

use std::ops::Range;

use ctlstar_logic::{Coalition, Formula, Past, Paths, Role, Signal, deeper};
use ctlstar_syntax::{BinaryOp, ExprId, Span, UnaryOp};

use super::trail::FrameId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Constant(bool),
    Atom(Signal, Role),
    /// A comparison of values, or an element that a value selects.
    Predicate(Formula, Traits),
    /// `!`, a temporal operator or a quantifier.
    Unary(UnaryOp, TermId),
    Coalition {
        members: Coalition,
        body: TermId,
        span: Span,
    },
    /// `Y[k]`, `O[a:b]` or `H[a:b]`.
    BoundedPast(Past, TermId),
    /// `->`, `<->` or a temporal operator.
    Binary(BinaryOp, TermId, TermId),
    /// `&&` or `||`; see [`Terms::operands`].
    Chain(BinaryOp, Range<u32>),
    /// A window of the library on finite traces, in its strong and its weak form. It stands for the strong one.
    Deadline {
        strong: TermId,
        weak: TermId,
    },
    /// The inner term, which an expression gave in a frame. Only tracing makes these.
    Source {
        expr: ExprId,
        frame: Option<FrameId>,
        inner: TermId,
    },
}

/// What is known of a term without walking it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    /// As [`crate::limits::EXPANDED_SIZE`] counts. It saturates.
    pub size: u32,
    pub depth: u32,
    /// A quantifier has only Boolean operators above it.
    pub has_outer_quantifier: bool,
    pub one_step_patterns: OneStepPatterns,
    pub traits: Traits,
}

/// Which of a formula's conjuncts are calls of the library that speak of one step, such as `at_most_one(g)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum OneStepPatterns {
    #[default]
    None,
    Some,
    All,
}

/// What occurs in a term or a value, as it is written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub has_input: bool,
    pub has_output: bool,
    pub has_register: bool,
    /// How deep `next` nests.
    pub nexts: u32,
    /// A future operator or a quantifier.
    pub has_future: bool,
    /// A future operator.
    pub has_temporal: bool,
    pub has_coalition: bool,
    /// A [`Term::Deadline`].
    pub has_deadline: bool,
}

impl Traits {
    pub fn of_role(role: Role) -> Traits {
        let (has_input, has_output, has_register) = (role == Role::Input, role == Role::Output, role == Role::Latch);
        Traits { has_input, has_output, has_register, ..Traits::default() }
    }

    pub fn with(self, other: Traits) -> Traits {
        Traits {
            has_input: self.has_input || other.has_input,
            has_output: self.has_output || other.has_output,
            has_register: self.has_register || other.has_register,
            nexts: self.nexts.max(other.nexts),
            has_future: self.has_future || other.has_future,
            has_temporal: self.has_temporal || other.has_temporal,
            has_coalition: self.has_coalition || other.has_coalition,
            has_deadline: self.has_deadline || other.has_deadline,
        }
    }
}

#[derive(Default)]
pub(crate) struct Terms {
    pub paths: Paths,
    /// If traces are finite.
    pub alive: Option<Signal>,
    /// How many input bits there are.
    pub inputs: usize,
    terms: Vec<Term>,
    summaries: Vec<Summary>,
    operands: Vec<TermId>,
    lowered: Vec<Option<Formula>>,
}

impl Terms {
    pub fn new(paths: Paths) -> Terms {
        Terms { paths, ..Terms::default() }
    }

    pub fn add(&mut self, term: Term) -> TermId {
        let summary = match term {
            Term::Source { inner, .. } => self.summary(inner),
            Term::Deadline { strong, .. } => {
                let summary = self.summary(strong);
                Summary { traits: Traits { has_deadline: true, ..summary.traits }, ..summary }
            }
            Term::Atom(_, role) => Summary { size: 1, depth: 1, traits: Traits::of_role(role), ..Summary::default() },
            Term::Predicate(ref formula, traits) => {
                let size = formula.size().try_into().unwrap_or(u32::MAX);
                Summary { size, depth: formula.depth(), traits, ..Summary::default() }
            }
            _ => {
                let weight = if matches!(term, Term::Binary(BinaryOp::Equivalent, ..)) { 2 } else { 1 };
                let has_coalition = matches!(term, Term::Coalition { .. });
                let has_temporal = match term {
                    Term::Unary(op, _) => op.is_temporal(),
                    Term::Binary(op, ..) => op.is_temporal(),
                    _ => false,
                };
                let is_quantifier = has_coalition || matches!(term, Term::Unary(op, _) if op.is_quantifier());
                let has_future = has_temporal || is_quantifier;
                let traits = Traits { has_future, has_temporal, has_coalition, ..Traits::default() };
                let one_step_patterns = match term {
                    Term::Chain(BinaryOp::And, _) | Term::Unary(UnaryOp::All, _) => {
                        let parts = self.children(&term).map(|child| self.summary(child).one_step_patterns);
                        parts.reduce(|one, other| if one == other { one } else { OneStepPatterns::Some })
                    }
                    _ => None,
                };
                let one_step_patterns = one_step_patterns.unwrap_or_default();
                let leaf =
                    Summary { size: 1, depth: 1, has_outer_quantifier: is_quantifier, one_step_patterns, traits };
                self.children(&term).map(|child| self.summary(child)).fold(leaf, |sum, child| Summary {
                    size: sum.size.saturating_add(child.size.saturating_mul(weight)),
                    depth: sum.depth.max(child.depth + 1),
                    has_outer_quantifier: sum.has_outer_quantifier || child.has_outer_quantifier && !has_future,
                    traits: sum.traits.with(child.traits),
                    one_step_patterns,
                })
            }
        };
        self.terms.push(term);
        self.summaries.push(summary);
        TermId(self.terms.len() as u32 - 1)
    }

    /// Records that a term was written `next(operand)`, which may stand where `X` may not.
    pub fn mark_as_next(&mut self, id: TermId, operand: TermId) {
        let traits = self.summary(operand).traits;
        self.summaries[id.0 as usize].traits = Traits { nexts: traits.nexts + 1, ..traits };
    }

    /// Records that a pattern of the library which speaks of one step gave a term.
    pub fn mark_as_pattern(&mut self, id: TermId) {
        self.summaries[id.0 as usize].one_step_patterns = OneStepPatterns::All;
    }

    /// Records that a term was written with a bounded future operator, even if that reads no later step.
    pub fn marked_as_temporal(&mut self, id: TermId) -> TermId {
        let copy = self.add(self.get(id).clone());
        let summary = self.summary(id);
        let traits = Traits { has_temporal: true, ..summary.traits };
        self.summaries[copy.0 as usize] = Summary { traits, one_step_patterns: OneStepPatterns::None, ..summary };
        copy
    }

    /// Records that a term stands for another, of which the same is known.
    pub fn keep_summary(&mut self, id: TermId, original: TermId) {
        self.summaries[id.0 as usize] = self.summary(original);
    }

    /// A chain of these operands, ready to be added.
    pub fn chain(&mut self, op: BinaryOp, operands: &[TermId]) -> Term {
        let start = self.operands.len() as u32;
        self.operands.extend_from_slice(operands);
        Term::Chain(op, start..self.operands.len() as u32)
    }

    pub fn get(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }

    /// The term within any marks of its source.
    pub fn bare(&self, mut id: TermId) -> &Term {
        while let Term::Source { inner, .. } = *self.get(id) {
            id = inner;
        }
        self.get(id)
    }

    pub fn summary(&self, id: TermId) -> Summary {
        self.summaries[id.0 as usize]
    }

    pub fn operands(&self, range: &Range<u32>) -> &[TermId] {
        &self.operands[range.start as usize..range.end as usize]
    }

    pub fn children(&self, term: &Term) -> impl DoubleEndedIterator<Item = TermId> + use<'_> {
        let (few, many) = match term {
            Term::Constant(_) | Term::Atom(..) | Term::Predicate(..) => ([None, None], &[][..]),
            &(Term::Unary(_, inner)
            | Term::BoundedPast(_, inner)
            | Term::Coalition { body: inner, .. }
            | Term::Deadline { strong: inner, .. }
            | Term::Source { inner, .. }) => ([Some(inner), None], &[][..]),
            &Term::Binary(_, left, right) => ([Some(left), Some(right)], &[][..]),
            Term::Chain(_, range) => ([None, None], self.operands(range)),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }

    pub fn lower(&mut self, id: TermId) -> Formula {
        self.lowered.resize(self.terms.len(), None);
        if let Some(formula) = &self.lowered[id.0 as usize] {
            return formula.clone();
        }
        ctlstar_budget::tick();
        let formula = deeper(|| match *self.bare(id) {
            Term::Constant(value) => Formula::constant(value),
            Term::Atom(signal, _) => Formula::atom(signal),
            Term::Predicate(ref formula, _) => formula.clone(),
            Term::Unary(op, operand) => {
                let operand = self.lower(operand);
                apply_unary(op, operand, self.paths, self.alive)
            }
            Term::Coalition { ref members, body, .. } => {
                let members = members.clone();
                self.paths.forced_by(&members, self.inputs, self.lower(body))
            }
            Term::BoundedPast(operator, operand) => past(operator, vec![self.lower(operand)]),
            Term::Binary(op, left, right) => apply_binary(op, self.lower(left), self.lower(right)),
            Term::Chain(op, _) => {
                let operands: Vec<Formula> =
                    self.flatten(op, id).into_iter().map(|operand| self.lower(operand)).collect();
                Formula::junction(op == BinaryOp::And, operands)
            }
            Term::Deadline { strong: inner, .. } | Term::Source { inner, .. } => self.lower(inner),
        });
        self.lowered[id.0 as usize] = Some(formula.clone());
        formula
    }

    /// The operands of nested chains of one operator. Lowering each of those chains would take quadratic time.
    pub(super) fn flatten(&self, op: BinaryOp, id: TermId) -> Vec<TermId> {
        let (mut flat, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            ctlstar_budget::tick();
            match self.bare(id) {
                Term::Chain(inner, range) if *inner == op => pending.extend(self.operands(range).iter().rev()),
                _ => flat.push(id),
            }
        }
        flat
    }
}

pub(crate) fn apply_unary(op: UnaryOp, operand: Formula, paths: Paths, alive: Option<Signal>) -> Formula {
    match op {
        UnaryOp::Not => !operand,
        UnaryOp::Next => operand.weak_next(alive),
        UnaryOp::StrongNext => operand.strong_next(alive),
        UnaryOp::Finally => operand.finally(),
        UnaryOp::Globally => operand.globally(),
        UnaryOp::Yesterday => past(Past::Previous(1), vec![operand]),
        UnaryOp::Once => past(Past::Once, vec![operand]),
        UnaryOp::Historically => past(Past::Historically, vec![operand]),
        UnaryOp::All => paths.all(operand),
        UnaryOp::Exists => paths.exists(operand),
        UnaryOp::Negate | UnaryOp::SizeOf | UnaryOp::Size | UnaryOp::Min | UnaryOp::Max => {
            unreachable!("{op:?} gives a number")
        }
    }
}

fn past(operator: Past, operands: Vec<Formula>) -> Formula {
    Formula::past(operator, operands).expect("expansion refuses the future under a past operator")
}

fn apply_binary(op: BinaryOp, left: Formula, right: Formula) -> Formula {
    match op {
        BinaryOp::Implies => left.implies(right),
        BinaryOp::Equivalent => left.iff(right),
        BinaryOp::Until => left.until(right),
        BinaryOp::WeakUntil => left.weak_until(right),
        BinaryOp::Release => left.release(right),
        BinaryOp::Since => past(Past::Since, vec![left, right]),
        BinaryOp::Triggered => past(Past::Triggered, vec![left, right]),
        _ => unreachable!("{op:?} is evaluated during expansion"),
    }
}
