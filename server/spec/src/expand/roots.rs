//! The quantifiers outside all temporal operators decide which parts of a guarantee hold whatever the assumptions.
//! Folding constants must not take those away: `EF false` is unrealisable, where `false` may be excused.

use ctlstar_logic::{Formula, Section, deeper, unfolded};
use ctlstar_syntax::{BinaryOp, UnaryOp};

use super::term::{Term, TermId, Terms};

/// Where a term stands in a guarantee.
#[derive(Clone, Copy)]
struct Place {
    /// The value that helps the guarantee, unless the term is below a `<->`.
    helpful: Option<bool>,
    /// Once negations are pushed in, only `&&` stands above it.
    is_part: bool,
}

impl Place {
    fn negated(self) -> Self {
        Self { helpful: self.helpful.map(|value| !value), ..self }
    }

    fn kept(self, formula: Formula) -> Formula {
        formula.as_constant().filter(|&value| Some(value) != self.helpful).map_or(formula, unfolded)
    }
}

fn is_universal(quantifier: &Term) -> bool {
    matches!(quantifier, Term::Unary(UnaryOp::All, _))
        || matches!(quantifier, Term::Coalition { members, .. } if members.inputs().is_empty())
}

impl Terms {
    /// [`Self::lower`] for a whole item.
    pub fn lower_item(&mut self, id: TermId, section: Section) -> Formula {
        match section == Section::Guarantee {
            true => self.lower_at(id, Place { helpful: Some(true), is_part: true }),
            false => self.lower(id),
        }
    }

    fn lower_at(&mut self, id: TermId, place: Place) -> Formula {
        ctlstar_budget::tick();
        let folded = self.lower(id);
        let is_helpful = folded.as_constant().is_some_and(|value| Some(value) == place.helpful);
        if is_helpful || !self.summary(id).has_outer_quantifier {
            return folded;
        }
        deeper(|| match *self.bare(id) {
            Term::Unary(UnaryOp::Not, operand) => !self.lower_at(operand, place.negated()),
            Term::Chain(op, _) => {
                let operands: Vec<_> = self.flatten(op, id).into_iter().map(|operand| (operand, true)).collect();
                Formula::junction(op == BinaryOp::And, self.lower_operands(op == BinaryOp::And, &operands, place))
            }
            Term::Binary(BinaryOp::Implies, premise, conclusion) => {
                let sides = self.lower_operands(false, &[(premise, false), (conclusion, true)], place);
                sides[0].clone().implies(sides[1].clone())
            }
            Term::Binary(BinaryOp::Equivalent, left, right) => {
                let place = Place { helpful: None, is_part: false };
                self.lower_at(left, place).iff(self.lower_at(right, place))
            }
            // What is left is a quantifier. Over a constant, `A` and `E` differ only in whether they make a root part.
            ref quantifier => match (folded.as_constant(), is_universal(quantifier)) {
                (None, _) => folded,
                (Some(_), true) if place.is_part && place.helpful == Some(true) => folded,
                (Some(value), true) => unfolded(value).all(),
                (Some(value), false) => unfolded(value).exists(),
            },
        })
    }

    /// Each operand comes with whether it stands in the junction as it is, or negated.
    fn lower_operands(&mut self, conjunction: bool, operands: &[(TermId, bool)], place: Place) -> Vec<Formula> {
        let splits = place.is_part && place.helpful == Some(conjunction);
        let mut matters = |&&(operand, positive): &&(TermId, bool)| {
            self.summary(operand).has_outer_quantifier
                || self.lower(operand).as_constant() != Some(conjunction == positive)
        };
        let is_part = splits || place.is_part && operands.iter().filter(|operand| matters(operand)).count() == 1;
        let lower = |&(operand, positive): &(TermId, bool)| {
            let place = Place { is_part, ..if positive { place } else { place.negated() } };
            let formula = self.lower_at(operand, place);
            if splits { place.kept(formula) } else { formula }
        };
        operands.iter().map(lower).collect()
    }
}
