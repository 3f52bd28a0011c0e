//! A specification apart from its text, with its sizes. It outlives the edits that change only comments and layout.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, OnceLock};

use ctlstar_automata::{Count, Sizer, Sizes};
use ctlstar_budget::Budget;
use ctlstar_logic::{Item, Specification};
use ctlstar_spec::Analysis;

/// Counting gives up on an automaton past this many states, or steps.
const MOST_STATES: usize = 500;
const STEPS_PER_AUTOMATON: u64 = 3_000_000;
/// It gives up on a whole file past this many steps.
pub(crate) const STEPS_PER_FILE: u64 = 60_000_000;
/// The most rules and copies of inputs that an LTL problem may have for us to build it, only to measure it.
const LARGEST_ENCODING: usize = 5_000;

pub(crate) const UNCOUNTED: Count = Count::Unfinished { more_than: 0 };

/// One bounded cache for all documents.
pub(crate) static SIZER: LazyLock<Sizer> = LazyLock::new(|| Sizer::new(MOST_STATES, STEPS_PER_AUTOMATON));

pub struct Meaning {
    pub specification: Arc<Specification>,
    /// The items of `PREFER`. They change the machine, though never the verdict.
    wishes: Vec<Item>,
    k: Option<u32>,
    fingerprint: OnceLock<u64>,
    sizes: OnceLock<Sizes>,
    totals: OnceLock<Totals>,
}

pub(crate) struct Totals {
    pub aht_states: Count,
    pub complete_k: Count,
    /// The k in force: that of the settings, or else the complete k if that is known.
    pub k: Option<usize>,
    /// For k = 1, and for the k in force if that is another.
    pub problems: Vec<ProblemSize>,
}

/// The size of the LTL problem for one k.
pub(crate) struct ProblemSize {
    pub k: usize,
    pub ucw_states: Count,
    pub ltl_size: Count,
    /// Of each subformula's rules, unless the problem is too large to build.
    pub rule_sizes: Option<Vec<u64>>,
}

impl Meaning {
    pub(crate) fn new(analysis: &Analysis, k: Option<u32>) -> Self {
        let (specification, wishes) = (analysis.shared_specification(), wishes(analysis));
        Self { specification, wishes, k, fingerprint: OnceLock::new(), sizes: OnceLock::new(), totals: OnceLock::new() }
    }

    pub(crate) fn is_of(&self, analysis: &Analysis, k: Option<u32>) -> bool {
        self.k == k && *self.specification == *analysis.specification() && self.wishes == wishes(analysis)
    }

    pub fn fingerprint(&self) -> String {
        let hash = self.fingerprint.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            (&self.specification, &self.wishes).hash(&mut hasher);
            hasher.finish()
        });
        format!("{hash:016x}")
    }

    /// The AHT size, if it has been counted to the end.
    pub fn aht_states(&self) -> Option<u64> {
        self.totals.get()?.aht_states.exact()
    }

    /// Counts ahead of the requests for sizes.
    pub fn count_sizes(&self) {
        if !self.specification.signals.is_finite() {
            self.totals();
        }
    }

    pub(crate) fn is_counted(&self) -> bool {
        self.totals.get().is_some()
    }

    pub(crate) fn sizes(&self) -> &Sizes {
        self.sizes.get_or_init(|| Sizes::new(&self.specification))
    }

    pub(crate) fn totals(&self) -> &Totals {
        self.totals_within(STEPS_PER_FILE).unwrap_or_else(|| {
            self.totals.get_or_init(|| Totals {
                aht_states: UNCOUNTED,
                complete_k: UNCOUNTED,
                k: None,
                problems: Vec::new(),
            })
        })
    }

    /// The file's sizes, if they are known or take at most `steps` to count. It never waits for another thread.
    pub(crate) fn totals_within(&self, steps: u64) -> Option<&Totals> {
        if let Some(totals) = self.totals.get() {
            return Some(totals);
        }
        let sizes = self.sizes();
        let count = || {
            let complete_k = sizes.complete_k(&SIZER);
            let k = self.k.map(u64::from).or(complete_k.exact()).map(|k| k as usize);
            let other = k.filter(|&k| k != 1 && sizes.reduction.needs_witnesses());
            let problems = problem_sizes(sizes, [1].into_iter().chain(other));
            Totals { aht_states: sizes.aht_states(&SIZER), complete_k, k, problems }
        };
        let totals = Budget::unlimited().with_steps(steps).run(count).ok()?;
        Some(self.totals.get_or_init(|| totals))
    }
}

impl PartialEq for Meaning {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.specification == other.specification && self.wishes == other.wishes)
    }
}

fn wishes(analysis: &Analysis) -> Vec<Item> {
    analysis.wishes().into_iter().map(|wish| wish.item).collect()
}

pub(crate) fn problem_sizes(sizes: &Sizes, ks: impl IntoIterator<Item = usize>) -> Vec<ProblemSize> {
    let reduction = &sizes.reduction;
    let per_witness = reduction.atomised.subformulas.len() + reduction.problem.signals.inputs().count();
    let mut problems: Vec<ProblemSize> = Vec::new();
    for k in ks {
        let fits = k <= 1 || !reduction.needs_witnesses() || k.saturating_mul(per_witness) <= LARGEST_ENCODING;
        let encoding = fits.then(|| reduction.encode(k));
        let smaller = problems.last().map_or(0, |problem| problem.ltl_size.counted());
        let total = |rules: &Vec<ctlstar_logic::TypedFormula>| {
            rules.iter().fold(0, |sum, rule| rule.size().saturating_add(sum))
        };
        problems.push(ProblemSize {
            k,
            ucw_states: sizes.ucw_states(k, &SIZER),
            ltl_size: match &encoding {
                Some(encoding) => Count::Exactly(encoding.problem.formula.size()),
                None => Count::Unfinished { more_than: smaller },
            },
            rule_sizes: encoding.map(|encoding| encoding.rules.iter().map(total).collect()),
        });
    }
    problems
}

/// `3 states`, `more than 500 states`.
pub(crate) fn states_text(states: Count) -> String {
    let counted = |states: u64| format!("{states} state{}", if states == 1 { "" } else { "s" });
    match states {
        Count::Exactly(states) => counted(states),
        Count::Extrapolated { about } => format!("about {}", counted(about)),
        UNCOUNTED => "too many states to count".into(),
        Count::Unfinished { more_than } => format!("more than {}", counted(more_than)),
    }
}
