//! A trigger, `cause |=> effect`, as a register with the state of its automaton.
//!
//! The automaton waits for the shortest match of the cause, then from the next step for the shortest match of the
//! effect, and then starts again. The trigger holds if it waits for the cause infinitely often. Each state is what is
//! left of a regular expression: a derivative (Brzozowski, 1964).

use std::collections::BTreeSet;
use std::rc::Rc;

use ctlstar_logic::deeper;
use ctlstar_syntax::{BinaryOp, Code, Span};

use super::resolve::Resolver;
use super::tree::Declaration;
use crate::document::{Content, Domain, Variable};
use crate::expr::{Expr, Kind, Name, Regex};
use crate::names::Namespace;
use crate::tokens::too_deep;

const MOST_STATES: usize = 500;

/// A set of finite runs. Unions and intersections are sets, so that there are only finitely many derivatives.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Language {
    /// The run without steps.
    Empty,
    AnyStep,
    /// One step, in which the condition at this position has this value.
    Step(usize, bool),
    Sequence(Rc<Language>, Rc<Language>),
    Union(BTreeSet<Language>),
    Intersection(BTreeSet<Language>),
    Complement(Rc<Language>),
    Repeat(Rc<Language>, u32, Option<u32>),
}

const NOTHING: Language = Language::Union(BTreeSet::new());

impl Language {
    fn then(self, rest: Language) -> Language {
        match (self, rest) {
            (first, rest) if first == NOTHING || rest == NOTHING => NOTHING,
            (Language::Empty, only) | (only, Language::Empty) => only,
            (first, rest) => Language::Sequence(first.into(), rest.into()),
        }
    }

    fn union(parts: impl IntoIterator<Item = Language>) -> Language {
        let flat =
            parts.into_iter().flat_map(|part| if let Language::Union(inner) = part { inner } else { [part].into() });
        let mut parts = BTreeSet::from_iter(flat);
        if parts.len() == 1 { parts.pop_first().unwrap_or(NOTHING) } else { Language::Union(parts) }
    }

    fn intersection(parts: impl IntoIterator<Item = Language>) -> Language {
        let parts = BTreeSet::from_iter(parts);
        if parts.contains(&NOTHING) { NOTHING } else { Language::Intersection(parts) }
    }

    fn repeat(inner: Rc<Language>, least: u32, most: Option<u32>) -> Language {
        if most == Some(0) { Language::Empty } else { Language::Repeat(inner, least, most) }
    }

    fn has_empty_run(&self) -> bool {
        ctlstar_budget::tick();
        deeper(|| match self {
            Language::Empty => true,
            Language::AnyStep | Language::Step(..) => false,
            Language::Sequence(first, rest) => first.has_empty_run() && rest.has_empty_run(),
            Language::Union(parts) => parts.iter().any(Language::has_empty_run),
            Language::Intersection(parts) => parts.iter().all(Language::has_empty_run),
            Language::Complement(inner) => !inner.has_empty_run(),
            Language::Repeat(inner, least, _) => *least == 0 || inner.has_empty_run(),
        })
    }

    /// What is left after a step in which these conditions have these values, or else a further one that it depends on.
    fn after(&self, step: &[(usize, bool)]) -> Result<Language, usize> {
        const STEPS: u64 = 20;
        ctlstar_budget::spend(STEPS);
        let each =
            |parts: &BTreeSet<Language>| parts.iter().map(|part| part.after(step)).collect::<Result<Vec<_>, usize>>();
        deeper(|| {
            Ok(match self {
                Language::Empty => NOTHING,
                Language::AnyStep => Language::Empty,
                Language::Step(condition, wanted) => {
                    let (_, value) = step.iter().find(|(own, _)| own == condition).ok_or(*condition)?;
                    if value == wanted { Language::Empty } else { NOTHING }
                }
                Language::Sequence(first, rest) => {
                    let within_first = first.after(step)?.then(Language::clone(rest));
                    Language::union([within_first, if first.has_empty_run() { rest.after(step)? } else { NOTHING }])
                }
                Language::Union(parts) => Language::union(each(parts)?),
                Language::Intersection(parts) => Language::intersection(each(parts)?),
                Language::Complement(inner) => Language::Complement(inner.after(step)?.into()),
                Language::Repeat(inner, least, most) => inner.after(step)?.then(Language::repeat(
                    inner.clone(),
                    least.saturating_sub(1),
                    most.map(|most| most - 1),
                )),
            })
        })
    }
}

/// Which of the two is being matched, and what is left of it.
#[derive(Clone, PartialEq)]
enum State {
    Cause(Language),
    Effect(Language),
}

struct Automaton<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    conditions: Vec<Expr>,
    /// A state's number is its position. The first is where it starts.
    states: Vec<State>,
    span: Span,
}

/// The register, and the formula that must hold infinitely often. A trigger that always holds needs no register.
pub fn translate(
    resolver: &mut Resolver,
    name: &Name,
    [cause, effect]: [&Expr; 2],
    span: Span,
) -> (Option<Content>, Expr) {
    let mut automaton = Automaton { resolver, conditions: Vec::new(), states: Vec::new(), span };
    let (cause, effect) = (automaton.language(cause), automaton.language(effect));
    if effect.has_empty_run() {
        return (None, Expr::constant(true, span));
    }
    automaton.states.push(State::Cause(cause));
    let mut successors: Vec<Expr> = Vec::new();
    while let Some(state) = automaton.states.get(successors.len()).cloned() {
        if automaton.states.len() > MOST_STATES {
            automaton.resolver.refuse(Code::Limit, span, format!("this trigger needs more than {MOST_STATES} states"));
            return (None, Expr::constant(true, span));
        }
        // A cause that is matched without a step is over at once.
        let state = if matches!(&state, State::Cause(left) if left.has_empty_run()) {
            State::Effect(effect.clone())
        } else {
            state
        };
        successors.push(automaton.successor(&state, &effect, &mut Vec::new()));
    }
    let (register, number) = (Expr::name(name, span), |state: usize| Expr::number(state as i64, span));
    let is_at = |state: usize| register.binary(BinaryOp::Equal, &number(state));
    let cases = successors.into_iter().enumerate().rev();
    let later = cases.reduce(|(_, otherwise), (state, next)| (state, is_at(state).ite(&next, &otherwise)));
    let waiting = automaton.states.iter().enumerate().filter(|(_, state)| matches!(state, State::Cause(_)));
    let waits = Expr::any(waiting.map(|(state, _)| is_at(state)), span);
    let domain = Domain::Range(number(0), number(automaton.states.len() - 1));
    let variable = Variable { name: name.clone(), domain, sizes: Vec::new() };
    (later.map(|(_, later)| Content::Register { variable, first: number(0), later }), waits)
}

impl Automaton<'_, '_> {
    /// The number of the next state, as a tree of the conditions that `step` leaves open.
    fn successor(&mut self, state: &State, effect: &Language, step: &mut Vec<(usize, bool)>) -> Expr {
        let (State::Cause(left) | State::Effect(left)) = state;
        let next = match (left.after(step), state) {
            (Err(condition), _) => {
                let [then, otherwise] = [true, false].map(|value| {
                    step.push((condition, value));
                    let next = deeper(|| self.successor(state, effect, step));
                    step.pop();
                    next
                });
                return self.conditions[condition].ite(&then, &otherwise);
            }
            (Ok(left), State::Cause(_)) if left.has_empty_run() => State::Effect(effect.clone()),
            (Ok(left), State::Cause(_)) => State::Cause(left),
            (Ok(left), State::Effect(_)) if left.has_empty_run() => self.states[0].clone(),
            (Ok(left), State::Effect(_)) => State::Effect(left),
        };
        ctlstar_budget::spend(self.states.len() as u64);
        let number = self.states.iter().position(|known| *known == next).unwrap_or_else(|| {
            self.states.push(next);
            self.states.len() - 1
        });
        Expr::number(number as i64, self.span)
    }

    fn language(&mut self, regex: &Expr) -> Language {
        let mut operand = |position: usize| deeper(|| self.language(&regex.operands[position]));
        match &regex.kind {
            Kind::Regex(Regex::Empty) => Language::Empty,
            Kind::Regex(Regex::Sequence) => operand(0).then(operand(1)),
            Kind::Regex(Regex::Either) => Language::union([operand(0), operand(1)]),
            Kind::Regex(Regex::Both) => Language::intersection([operand(0), operand(1)]),
            Kind::Regex(Regex::Complement) => Language::Complement(operand(0).into()),
            Kind::Regex(Regex::Repeat) => {
                let inner = operand(0);
                self.repetition(inner, regex)
            }
            Kind::Regex(Regex::Step) => {
                let condition = self.resolver.expr(&regex.operands[0]);
                self.step(&condition, true)
            }
            Kind::Name(name) => self.named(name, regex.span),
            _ => {
                self.resolver.errors.push(too_deep(regex.span));
                NOTHING
            }
        }
    }

    fn step(&mut self, condition: &Expr, value: bool) -> Language {
        match condition.kind {
            Kind::Constant(own) => {
                if own == value {
                    Language::AnyStep
                } else {
                    NOTHING
                }
            }
            Kind::Not => self.step(&condition.operands[0], !value),
            _ => {
                let known = self.conditions.iter().position(|known| known == condition);
                self.conditions.extend(known.is_none().then(|| condition.clone()));
                Language::Step(known.unwrap_or(self.conditions.len() - 1), value)
            }
        }
    }

    fn repetition(&mut self, inner: Language, regex: &Expr) -> Language {
        let bounds = regex.operands[1..].iter().map(|bound| {
            let bound = self.resolver.expr(bound);
            u32::try_from(self.resolver.symbols.number(&bound)?).ok()
        });
        match bounds.collect::<Option<Vec<u32>>>().as_deref() {
            Some(&[least]) => Language::repeat(inner.into(), least, None),
            Some(&[least, most]) if least <= most => Language::repeat(inner.into(), least, Some(most)),
            _ => {
                let message = "the bounds of a repetition are constants from 0 up, the lesser first";
                self.resolver.refuse(Code::OutOfRange, regex.span, message);
                NOTHING
            }
        }
    }

    fn named(&mut self, name: &Name, span: Span) -> Language {
        let Some(Declaration::Regex(_, regex)) = self.resolver.scope.get(Namespace::Global, name) else {
            self.resolver.refuse(
                Code::UnknownName,
                span,
                "no `regexp` has this name; a formula goes in square brackets",
            );
            return NOTHING;
        };
        let conditions = self.conditions.clone();
        let resolved = self.resolver.within((Namespace::Global, name.clone()), span, |resolver| {
            let mut inner = Automaton { resolver, conditions, states: Vec::new(), span };
            (inner.language(regex), inner.conditions)
        });
        let Some((language, conditions)) = resolved else { return NOTHING };
        self.conditions = conditions;
        language
    }
}
