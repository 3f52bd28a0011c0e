//! A formula as duties under premises, so that it can be taken a few duties at a time.
//!
//! The formula is the conjunction of its restrictions to each duty. Leaving out a premise only asks for more.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::formula::{Formula, Kind, deeper};

/// Conditions below a temporal operator nest no deeper than this, so that the outline of an adder stays small.
const MOST_CONDITIONS: usize = 3;

pub struct Outline {
    pub duties: Vec<Duty>,
    pub premises: IndexSet<Premise, FxBuildHasher>,
    shape: Shape,
}

/// A subformula in a positive place that is taken apart no further.
pub struct Duty {
    pub formula: Formula,
    /// The numbers of the premises that excuse it, and that are [`Premise::is_condition`].
    pub conditions: Vec<usize>,
}

/// What excuses some duties if it fails. It has no quantifier.
#[derive(PartialEq, Eq, Hash)]
pub struct Premise {
    pub formula: Formula,
    /// It stands below a temporal operator, as `r` in `G (r -> X g)`. Any other is an assumption.
    pub is_condition: bool,
}

enum Shape {
    Duty(usize),
    All(Vec<Shape>),
    /// Below an operator that distributes over `&&`.
    Below(fn(Formula) -> Formula, Box<Shape>),
    /// `premises -> rest`
    Given(Vec<usize>, Box<Shape>),
    /// `rest W !premises`, of the strict semantics.
    While(Vec<usize>, Box<Shape>),
}

/// Where a subformula stands.
#[derive(Clone, Default)]
struct Place {
    is_at_start: bool,
    is_excused: bool,
    conditions: Vec<usize>,
    nesting: usize,
}

impl Outline {
    /// For a path formula under an implicit `A`.
    pub fn of(formula: &Formula) -> Self {
        let mut outline = Self { duties: Vec::new(), premises: IndexSet::default(), shape: Shape::All(Vec::new()) };
        outline.shape = outline.shape_of(formula, &Place { is_at_start: true, ..Place::default() });
        outline
    }

    /// The formula with what `duty` gives in the place of each duty, and with only the premises that are `kept`.
    pub fn formula(&self, duty: &dyn Fn(usize) -> Option<Formula>, kept: &dyn Fn(usize) -> bool) -> Formula {
        self.rebuilt(&self.shape, duty, kept).unwrap_or_else(|| Formula::constant(true))
    }

    fn shape_of(&mut self, formula: &Formula, place: &Place) -> Shape {
        ctlstar_budget::tick();
        let later = Place { is_at_start: false, ..place.clone() };
        let may_nest = place.nesting < MOST_CONDITIONS;
        deeper(|| match formula.kind() {
            Kind::True | Kind::And(_) => {
                Shape::All(formula.children().iter().map(|part| self.shape_of(part, place)).collect())
            }
            Kind::Not(operand) if operand.disjuncts().len() > 1 => {
                Shape::All(operand.children().iter().map(|part| self.shape_of(&!part.clone(), place)).collect())
            }
            Kind::All(body) if place.is_at_start && !place.is_excused => self.shape_of(body, place),
            Kind::All(body) => Shape::Below(Formula::all, self.shape_of(body, place).into()),
            Kind::Globally(body) => Shape::Below(Formula::globally, self.shape_of(body, &later).into()),
            Kind::Next(body) => Shape::Below(Formula::next, self.shape_of(body, &later).into()),
            Kind::Finally(body) if matches!(body.kind(), Kind::Globally(_)) => {
                Shape::Below(|own| own.globally().finally(), self.shape_of(&body.children()[0], &later).into())
            }
            Kind::Implies([premise, rest]) if may_nest && !premise.has_quantifier() => {
                let (premises, place) = self.add_premises(premise, place);
                Shape::Given(premises, self.shape_of(rest, &place).into())
            }
            Kind::Or(operands) if may_nest && !formula.is_propositional() => {
                let rest = operands.iter().max_by_key(|own| (own.has_quantifier(), own.conjuncts().len() > 1));
                let rest = rest.expect("a disjunction has operands");
                let excuse = Formula::or(operands.iter().filter(|&own| own != rest).cloned());
                if excuse.has_quantifier() || !rest.has_quantifier() && rest.conjuncts().len() == 1 {
                    return self.add_duty(formula, place);
                }
                let (premises, place) = self.add_premises(&(!excuse).nnf(), place);
                Shape::Given(premises, self.shape_of(rest, &place).into())
            }
            Kind::WeakUntil([held, escape]) if place.is_at_start && !escape.has_quantifier() => {
                let (premises, place) = self.add_premises(&!escape.clone(), place);
                Shape::While(premises, self.shape_of(held, &Place { is_at_start: false, ..place }).into())
            }
            _ => self.add_duty(formula, place),
        })
    }

    fn add_duty(&mut self, formula: &Formula, place: &Place) -> Shape {
        self.duties.push(Duty { formula: formula.clone(), conditions: place.conditions.clone() });
        Shape::Duty(self.duties.len() - 1)
    }

    /// Their numbers, and the place of what they excuse.
    fn add_premises(&mut self, premise: &Formula, place: &Place) -> (Vec<usize>, Place) {
        let is_condition = !place.is_at_start;
        let add = |formula| self.premises.insert_full(Premise { formula, is_condition }).0;
        let premises: Vec<_> = premise.split().into_iter().map(add).collect();
        let mut place = Place { is_excused: true, ..place.clone() };
        if is_condition {
            place.conditions.extend(&premises);
            place.nesting += 1;
        }
        (premises, place)
    }

    /// Nothing if no duty is left.
    fn rebuilt(
        &self,
        shape: &Shape,
        duty: &dyn Fn(usize) -> Option<Formula>,
        kept: &dyn Fn(usize) -> bool,
    ) -> Option<Formula> {
        let rebuilt = |shape| deeper(|| self.rebuilt(shape, duty, kept));
        let premise = |premises: &[usize]| {
            Formula::and(premises.iter().filter(|&&own| kept(own)).map(|&own| self.premises[own].formula.clone()))
        };
        match shape {
            Shape::Duty(number) => duty(*number),
            Shape::All(parts) => {
                let parts: Vec<_> = parts.iter().filter_map(rebuilt).collect();
                (!parts.is_empty()).then(|| Formula::and(parts))
            }
            Shape::Below(operator, rest) => rebuilt(rest).map(operator),
            Shape::Given(premises, rest) => rebuilt(rest).map(|rest| premise(premises).implies(rest)),
            Shape::While(premises, rest) => rebuilt(rest).map(|rest| rest.weak_until(!premise(premises))),
        }
    }
}
