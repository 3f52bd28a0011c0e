//! The memory that a monitor adds, named after the item that it serves.

use ctlstar_logic::{Expression, Role, Signal, Type, TypedFormula, Variable};
use ctlstar_program::Draft;

pub(super) struct Memory {
    pub draft: Draft,
    /// On finite traces, the signal that is on in each of their steps.
    pub alive: Option<Signal>,
    /// The item's name, and its place among those of that name.
    owner: Variable,
}

impl Memory {
    pub fn new(draft: Draft, alive: Option<Signal>) -> Self {
        Self { draft, alive, owner: Variable::new("", None, Role::Output, Type::Boolean) }
    }

    pub fn is_finite(&self) -> bool {
        self.alive.is_some()
    }

    /// What is added from now on serves this item.
    pub fn serve(&mut self, name: &str, index: Option<u32>) {
        (self.owner.name, self.owner.index) = (name.to_owned(), index);
    }

    /// Memory that starts at its lowest value, and that the caller goes on to [define](Self::define).
    pub fn declare(&mut self, suffix: &str, kind: Type, holds: &str) -> Variable {
        let (Variable { name, index, .. }, first) = (&self.owner, kind.lowest());
        self.draft.add_memory(&format!("{name}_{suffix}"), *index, kind, first, format!("for {name}: {holds}"))
    }

    pub fn define(&mut self, variable: &Variable, later: Expression) {
        self.draft.set_next(variable, later);
    }

    /// Gives a value a name, wherever it is printed.
    pub fn name(&mut self, suffix: &str, formula: &TypedFormula) {
        let name = format!("{}_{suffix}", self.owner.name);
        self.draft.name(&name, self.owner.index, Expression::Formula(formula.clone()));
    }

    /// The same value, with memory in the place of its past operators.
    pub fn value(&mut self, expression: &Expression) -> Expression {
        self.draft.present(expression, &self.owner)
    }

    pub fn present(&mut self, formula: &TypedFormula) -> TypedFormula {
        match self.value(&Expression::Formula(formula.clone())) {
            Expression::Formula(formula) => formula,
            Expression::Term(_) => unreachable!("a formula stays one"),
        }
    }
}
