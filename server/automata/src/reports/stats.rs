//! The sizes of the paper's table. [`Stats`] serialises as `stats --format json` and displays as `stats`.

use std::fmt;

use ctlstar_logic::{Atoms, Dialect, Quantifier, Specification};
use serde::{Deserialize, Serialize};

use super::hoa::hoa;
use super::{PRINTED_NODES, ReportError, chosen_k};
use crate::sizes::{Count, Part, Sizer, Sizes};

/// The longest `text`, in bytes.
const TEXT: usize = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stats {
    pub ctlstar_size: u64,
    pub aht_states: Count,
    pub complete_k: Count,
    pub k: usize,
    pub ltl_size: u64,
    pub ucw_states: Count,
    pub ltl_size_at_k_1: u64,
    pub ucw_states_at_k_1: Count,
    pub subformulas: Vec<PartStats>,
    /// The guarantees.
    pub items: Vec<ItemStats>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PartStats {
    pub text: String,
    pub quantifier: Quantifier,
    /// In Spot's syntax. Left out if the bodies together are too large to write.
    pub body: Option<String>,
    pub states: Count,
    /// The helper that claims it. A top-level `A` has none.
    pub helper: Option<String>,
    pub ucw_states: Count,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hoa: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ItemStats {
    pub name: Option<String>,
    pub text: String,
    pub size: u64,
    pub aht_states: Count,
}

/// `k` defaults to the complete k.
pub fn stats(
    specification: &Specification,
    k: Option<usize>,
    with_automata: bool,
    sizer: &Sizer,
) -> Result<Stats, ReportError> {
    if specification.signals.is_finite() {
        return Err(ReportError::FiniteTraces);
    }
    let sizes = Sizes::new(specification);
    let (reduction, names) = (&sizes.reduction, &sizes.reduction.names);
    let mut atoms = Atoms::new(names);
    let bodies: Vec<_> = sizes.parts.iter().map(|part| part.unrolled_body(&mut atoms)).collect();
    let automaton = |(part, body): (&Part, &Option<_>)| {
        sizer.automaton(&part.quantifier.language(body.as_ref().filter(|_| with_automata)?)).ok()
    };
    let mut automata: Vec<_> = sizes.parts.iter().zip(&bodies).map(automaton).collect();
    let k = chosen_k(k, &sizes, sizer)?;
    let with_bodies = sizes.parts.iter().fold(0, |total, part| part.body.size().saturating_add(total)) <= PRINTED_NODES;
    let subformulas = sizes.parts.iter().enumerate().map(|(position, part)| {
        let automaton = automata[position].take();
        PartStats {
            text: part.formula.print(names, Dialect::Ctls).abbreviated(TEXT),
            quantifier: part.quantifier,
            body: bodies[position]
                .as_ref()
                .filter(|_| with_bodies)
                .map(|body| body.print(&atoms.names, Dialect::Spot).to_string()),
            states: part.states(sizer),
            helper: reduction
                .atomised
                .subformulas
                .get(position)
                .map(|nested| names.name(nested.proposition).to_owned()),
            ucw_states: sizes.part_ucw_states(position, k, sizer),
            hoa: automaton.map(|(automaton, mut bdds)| hoa(&automaton, &mut bdds, &atoms.names)),
        }
    });
    let guarantees = specification.items.iter().enumerate().filter(|(_, item)| !item.section.is_assumption());
    let items = guarantees.map(|(index, item)| ItemStats {
        name: item.name.clone(),
        text: item.formula.print(names, Dialect::Ctls).abbreviated(TEXT),
        size: item.formula.size(),
        aht_states: sizes.item_states(index, sizer),
    });
    Ok(Stats {
        ctlstar_size: specification.size(),
        aht_states: sizes.aht_states(sizer),
        complete_k: sizes.complete_k(sizer),
        k,
        ltl_size: reduction.encode(k).problem.formula.size(),
        ucw_states: sizes.ucw_states(k, sizer),
        ltl_size_at_k_1: reduction.encode(1).problem.formula.size(),
        ucw_states_at_k_1: sizes.ucw_states(1, sizer),
        subformulas: subformulas.collect(),
        items: items.collect(),
    })
}

impl fmt::Display for Stats {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "CTL* size   {}", self.ctlstar_size)?;
        writeln!(out, "AHT states  {}", self.aht_states)?;
        match self.subformulas.iter().any(|part| part.quantifier == Quantifier::Coalition) {
            true => writeln!(out, "default k   {}; under a coalition, no k is known to be complete", self.complete_k)?,
            false => writeln!(out, "complete k  {}", self.complete_k)?,
        }
        let k = self.k;
        if k == 1 || self.subformulas.iter().all(|part| part.quantifier == Quantifier::All) {
            writeln!(out, "LTL size    {}\nUCW states  {}", self.ltl_size, self.ucw_states)?;
        } else {
            writeln!(out, "LTL size    {} at k = 1, {} at k = {k}", self.ltl_size_at_k_1, self.ltl_size)?;
            writeln!(out, "UCW states  {} at k = 1, {} at k = {k}", self.ucw_states_at_k_1, self.ucw_states)?;
        }
        let named =
            |name: &Option<String>, text: &str| name.as_ref().map_or(text.to_owned(), |name| format!("{name}: {text}"));
        let items = self
            .items
            .iter()
            .map(|item| [item.aht_states.to_string(), item.size.to_string(), named(&item.name, &item.text)]);
        table(["AHT", "size", "item"], items.collect(), out)?;
        let parts = self
            .subformulas
            .iter()
            .map(|part| [part.states.to_string(), part.ucw_states.to_string(), named(&part.helper, &part.text)]);
        table(["AHT", "UCW", "subformula"], parts.collect(), out)?;
        let mut automata = self.subformulas.iter().filter_map(|part| Some((&part.text, part.hoa.as_ref()?)));
        automata.try_for_each(|(text, hoa)| write!(out, "\n/* {text} */\n{hoa}"))
    }
}

/// Two columns of numbers and one of text, after an empty line.
fn table(head: [&str; 3], rows: Vec<[String; 3]>, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    let rows = [vec![head.map(str::to_owned)], rows].concat();
    let [first, second] = [0, 1].map(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    writeln!(out)?;
    rows.iter().try_for_each(|[a, b, text]| writeln!(out, "{a:>first$}  {b:>second$}  {text}"))
}
