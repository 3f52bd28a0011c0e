//! The sizes of a specification's automata, in total and for each item and subformula.

mod count;
mod sizer;

use ctlstar_logic::{Atoms, Formula, Item, LONGEST_CHAIN, Quantifier, Reduction, Specification, Typed, TypedFormula};
use rustc_hash::FxHashMap;

pub use self::count::Count;
pub use self::sizer::Sizer;

/// One word automaton of the AHT: a quantified subformula, or what an item puts under the top-level `A`.
#[derive(Clone, Debug)]
pub struct Part {
    pub quantifier: Quantifier,
    pub formula: TypedFormula,
    /// What is under the quantifier, over the propositions of the reduction.
    pub body: TypedFormula,
    /// Whether it is an item's top-level `A`. It may be a subformula of another item as well.
    pub top_level: bool,
    /// The first item that uses it, as an index into the specification's.
    pub first_item: Option<usize>,
}

impl Part {
    pub(crate) fn language(&self) -> TypedFormula {
        self.quantifier.language(&self.body)
    }

    /// With propositions for its predicates, unless a window is too long.
    pub(crate) fn unrolled_body(&self, atoms: &mut Atoms) -> Option<Formula> {
        (self.body.farthest_window() <= LONGEST_CHAIN).then(|| atoms.replace(&self.body))
    }

    pub fn states(&self, sizer: &Sizer) -> Count {
        sizer.states(&self.language())
    }
}

/// The parts of a specification. Making it builds no automaton: each question builds those that it needs.
#[derive(Clone, Debug)]
pub struct Sizes {
    pub reduction: Reduction<Typed>,
    /// The subformulas at their positions in the reduction, then the other top-level `A`s.
    pub parts: Vec<Part>,
    /// What must hold at the root, over the propositions.
    pub(crate) root: TypedFormula,
    /// For each item of the specification, the positions of its parts. An assumption has none.
    parts_by_item: Vec<Vec<usize>>,
}

impl Sizes {
    pub fn new(specification: &Specification) -> Self {
        let reduction = Reduction::new(specification);
        let mut atomised = reduction.atomised.clone();
        let nested = atomised.subformulas.iter().map(|subformula| Part {
            quantifier: subformula.quantifier,
            formula: subformula.formula.clone(),
            body: subformula.body.clone(),
            top_level: false,
            first_item: None,
        });
        let mut parts: Vec<_> = nested.collect();
        let mut known: FxHashMap<_, _> = parts.iter().map(|part| part.formula.clone()).zip(0..).collect();
        let assumptions: Vec<_> = specification.assumptions().collect();
        let alone = |item: &Item| specification.path_formula(assumptions.iter().copied().chain([item]));
        let (mut roots, mut parts_by_item) = (Vec::new(), vec![Vec::new(); specification.items.len()]);
        for (index, item) in specification.items.iter().enumerate().filter(|(_, item)| !item.section.is_assumption()) {
            let (path, root) = (alone(item), atomised.add(&specification.root_part(item)));
            let body = atomised.add(&path);
            let mut used = match item.formula.has_quantifier() {
                true => atomised.used_by(&Formula::and([body.clone(), root.clone()])),
                false => Vec::new(),
            };
            if path.as_constant() != Some(true) {
                let normal = alone(&Item { formula: item.formula.nnf(), ..item.clone() }).all();
                let position = *known.entry(normal).or_insert_with(|| {
                    let formula = path.all();
                    parts.push(Part { quantifier: Quantifier::All, formula, body, top_level: true, first_item: None });
                    parts.len() - 1
                });
                parts[position].top_level = true;
                used.extend((!used.contains(&position)).then_some(position));
            }
            used.iter().for_each(|&position| _ = parts[position].first_item.get_or_insert(index));
            parts_by_item[index] = used;
            roots.push(root);
        }
        Self { reduction, parts, root: Formula::and(roots), parts_by_item }
    }

    pub fn aht_states(&self, sizer: &Sizer) -> Count {
        self.parts.iter().map(|part| part.states(sizer)).sum()
    }

    /// The number of witness IDs at which the reduction loses no machine. With a coalition none is known to be complete,
    /// and this is only the default.
    pub fn complete_k(&self, sizer: &Sizer) -> Count {
        let ids = |part: &Part| match part.quantifier {
            Quantifier::All => Count::Exactly(0),
            Quantifier::Exists => part.states(sizer),
            Quantifier::Coalition => part.states(sizer).map(|states| states.max(1)),
        };
        self.parts.iter().map(ids).sum()
    }

    pub fn item_states(&self, item: usize, sizer: &Sizer) -> Count {
        self.parts_by_item[item].iter().map(|&position| self.parts[position].states(sizer)).sum()
    }

    /// The states of the UCW for the LTL problem, built rule by rule.
    pub fn ucw_states(&self, k: usize, sizer: &Sizer) -> Count {
        let parts = (0..self.parts.len()).map(|position| self.part_ucw_states(position, k, sizer));
        parts.chain([sizer.states(&!self.reduction.timed(&self.root))]).sum()
    }

    /// What one part adds to [`Self::ucw_states`]. A rule takes the states of its body's UCW, and one that waits for a claim.
    pub fn part_ucw_states(&self, position: usize, k: usize, sizer: &Sizer) -> Count {
        let part = &self.parts[position];
        let rules = match self.reduction.atomised.subformulas.get(position).map(|subformula| subformula.quantifier) {
            Some(Quantifier::Exists | Quantifier::Coalition) => k as u64,
            Some(Quantifier::All) => 1,
            None => 0,
        };
        sizer.states(&!self.reduction.timed(&part.body)).map(|body| match body {
            0 => 0,
            _ => rules.saturating_mul(body + 1).saturating_add(if part.top_level { body } else { 0 }),
        })
    }
}
