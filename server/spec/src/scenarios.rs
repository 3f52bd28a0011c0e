//! The scenarios of a file, with their inputs, steps and expectations worked out.

use ctlstar_logic::{Expression, GateCount, TypedFormula, Value, Variable};
use ctlstar_syntax::{Code, Diagnostic, Item, ItemKind, SectionKind, Span};
use serde::{Deserialize, Serialize};

use crate::expand::Expander;
use crate::properties::has_gates_for;
use crate::{Sources, limits};

#[derive(Clone, Debug)]
pub struct Scenario {
    pub name: String,
    /// Its name in its header.
    pub span: Span,
    /// Only the sound ones.
    pub statements: Vec<Statement>,
    /// What expanding it found. Under overrides these are not among the file's diagnostics, since a scenario that was written
    /// for other parameters must not keep the specification from being solved.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    pub action: Action,
}

/// An expectation speaks of the present and the past, and of the machine's signals as they are, whatever the semantics.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// Inputs, each with a value of its type. Of two values for one input, the later counts.
    Set(Vec<(Variable, Value)>),
    /// So many steps, in each of which the expectation holds. It is `true` if none is written.
    For { steps: u64, expectation: TypedFormula },
    /// Steps until one in which the expectation holds, and at most so many.
    Within { steps: u64, expectation: TypedFormula },
}

impl Scenario {
    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.statements.iter().map(|statement| &statement.action)
    }
}

impl Action {
    /// The most steps that it takes.
    pub fn steps(&self) -> u64 {
        match *self {
            Action::Set(_) => 0,
            Action::For { steps, .. } | Action::Within { steps, .. } => steps,
        }
    }

    pub fn expectation(&self) -> Option<&TypedFormula> {
        match self {
            Action::Set(_) => None,
            Action::For { expectation, .. } | Action::Within { expectation, .. } => Some(expectation),
        }
    }
}

/// Those of the first file. An imported file's scenarios are for its own controller.
pub(crate) fn expand<'a>(sources: &'a Sources, expander: &mut Expander<'a>) -> Vec<Scenario> {
    let own = sources.whole().items().take(sources.first().items().len());
    let items: Vec<Item> =
        own.filter(|item| item.section() == Some(SectionKind::Scenario) && item.module().is_none()).collect();
    let variables = if items.is_empty() { Vec::new() } else { expander.layout.signals.variables() };
    let sections = items.chunk_by(|_, next| !matches!(next.kind(), ItemKind::Open(_)));
    sections.filter_map(|section| scenario(section, &variables, expander)).collect()
}

/// `items` start with the header.
fn scenario<'a>(items: &[Item<'a>], variables: &[Variable], expander: &mut Expander<'a>) -> Option<Scenario> {
    let (name, known) = (items[0].scenario_name()?, expander.errors.len());
    let (mut statements, mut steps, mut gates) = (Vec::new(), 0, GateCount::default());
    for &item in items {
        let Ok(action) = expander.statement(item, variables) else { continue };
        if steps + action.steps() > limits::SCENARIO_STEPS {
            let message = format!("with this, the scenario takes more than {} steps", limits::SCENARIO_STEPS);
            expander.errors.push(Diagnostic::new(Code::Limit, item.span(), message));
            continue;
        }
        steps += action.steps();
        let formula = action.expectation().cloned().map(Expression::Formula);
        if formula.is_none_or(|formula| has_gates_for(formula, &mut gates, item.span(), expander)) {
            statements.push(Statement { span: item.span(), action });
        }
    }
    let diagnostics = expander.errors.split_off(known);
    Some(Scenario { name: name.text().to_owned(), span: name.span(), statements, diagnostics })
}
