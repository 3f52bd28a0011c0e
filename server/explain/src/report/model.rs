//! The report of `sat`: in words, as JSON and as a drawing.

use ctlstar_logic::{Role, Signals};
use ctlstar_machine::{DOT_STYLE, Structure, StructureState, dot_string};
use serde::Serialize;
use ts_rs::TS;

use super::json::{ItemReport, item, items};
use super::text::{Paragraph, listing, page};
use crate::satisfiability::{Decision, Evidence, Query};
use crate::subject::Subject;
use crate::values::Values;
use crate::words::counted;

/// The words list no more states.
const MOST_ROWS: usize = 100;
const LINE_WIDTH: usize = 24;

/// All that `sat` reports but the limit.
#[derive(Clone, Debug, Default, Serialize, TS)]
#[ts(optional_fields)]
pub struct SatisfiabilityReport {
    #[ts(type = r#""SATISFIABLE" | "UNSATISFIABLE" | "VALID" | "INVALID" | "UNKNOWN""#)]
    pub verdict: &'static str,
    /// After `INVALID` it is the countermodel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<ModelReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breaks_assumptions: Option<bool>,
    /// A guarantee that the countermodel violates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violated: Option<ItemReport>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core: Option<Vec<ItemReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimal: Option<bool>,
}

/// The first state is the root.
#[derive(Clone, Debug, Serialize, TS)]
pub struct ModelReport {
    pub states: Vec<StateReport>,
}

#[derive(Clone, Debug, Serialize, TS)]
pub struct StateReport {
    /// In bits.
    pub on: Vec<String>,
    pub next: Vec<usize>,
}

impl Decision {
    pub fn word(&self) -> &'static str {
        match self.evidence {
            Evidence::Model { .. } => "SATISFIABLE",
            Evidence::Contradiction(_) => "UNSATISFIABLE",
            Evidence::Countermodel { .. } => "INVALID",
            Evidence::NoCountermodel => "VALID",
            Evidence::Unknown { .. } => "UNKNOWN",
        }
    }

    /// The answer to its query, if there is one.
    pub fn holds(&self) -> Option<bool> {
        match self.evidence {
            Evidence::Model { .. } | Evidence::NoCountermodel => Some(true),
            Evidence::Contradiction(_) | Evidence::Countermodel { .. } => Some(false),
            Evidence::Unknown { .. } => None,
        }
    }

    fn structure(&self) -> Option<&Structure> {
        match &self.evidence {
            Evidence::Model { structure, .. } | Evidence::Countermodel { structure, .. } => Some(structure),
            Evidence::Contradiction(_) | Evidence::NoCountermodel | Evidence::Unknown { .. } => None,
        }
    }

    /// The gist in a few words, with the verdict.
    pub fn summary(&self, subject: &Subject) -> String {
        let size = |structure: &Structure| counted(structure.states.len() as u64, "state");
        match &self.evidence {
            Evidence::Model { structure, breaks_assumptions } => {
                let how = if *breaks_assumptions { " that breaks the assumptions" } else { "" };
                format!("Satisfiable: a model with {}{how}", size(structure))
            }
            Evidence::Contradiction(conflict) => match conflict.items.as_slice() {
                [only] => format!("Unsatisfiable: {} contradicts itself", subject.mention(*only)),
                items => format!("Unsatisfiable: {} contradict each other", subject.mention_all(items)),
            },
            Evidence::Countermodel { structure, .. } => format!("Invalid: a countermodel with {}", size(structure)),
            Evidence::NoCountermodel => "Valid: every structure satisfies the specification".into(),
            Evidence::Unknown { reason } => format!("Unknown: {reason}"),
        }
    }

    /// What follows the verdict line.
    pub fn text(&self, subject: &Subject) -> String {
        let noun = if self.query == Query::Valid { "countermodel" } else { "model" };
        let table = self.structure().map_or_else(Vec::new, |structure| {
            let heading = format!("A {noun} with {}, from state 0:", counted(structure.states.len() as u64, "state"));
            [vec![heading], table(structure, &subject.specification.signals)].concat()
        });
        let remarks = match &self.evidence {
            Evidence::Model { breaks_assumptions: true, .. } => {
                vec!["It breaks the assumptions on some path. No model that keeps them was found.".into()]
            }
            Evidence::Countermodel { violated: Some(item), .. } => {
                [vec!["It violates this guarantee:".into()], listing(subject, &[*item])].concat()
            }
            Evidence::Contradiction(conflict) => {
                let rows = listing(subject, &conflict.items);
                let heading = match (rows.len(), conflict.minimal) {
                    (1, _) => "No structure satisfies this guarantee:".into(),
                    (size, true) => format!(
                        "These {size} guarantees contradict each other. Without any one of them, the rest could hold:"
                    ),
                    (size, false) => format!(
                        "These {size} guarantees contradict each other. The search was cut short, so this may not be minimal:"
                    ),
                };
                [vec![heading], rows].concat()
            }
            Evidence::Model { .. }
            | Evidence::Countermodel { .. }
            | Evidence::NoCountermodel
            | Evidence::Unknown { .. } => Vec::new(),
        };
        page(vec![table, remarks])
    }

    pub fn report(&self, subject: &Subject) -> SatisfiabilityReport {
        let state = |StructureState { on, next }: &StructureState| StateReport {
            on: on.iter().map(|signal| subject.specification.signals.name(signal).to_owned()).collect(),
            next: next.iter().copied().collect(),
        };
        let model =
            self.structure().map(|structure| ModelReport { states: structure.states.iter().map(state).collect() });
        let bare = SatisfiabilityReport { verdict: self.word(), model, ..SatisfiabilityReport::default() };
        match &self.evidence {
            Evidence::Model { breaks_assumptions, .. } => {
                SatisfiabilityReport { breaks_assumptions: Some(*breaks_assumptions), ..bare }
            }
            Evidence::Countermodel { violated, .. } => {
                SatisfiabilityReport { violated: violated.map(|own| item(subject, own)), ..bare }
            }
            Evidence::Contradiction(conflict) => SatisfiabilityReport {
                core: Some(items(subject, &conflict.items)),
                minimal: Some(conflict.minimal),
                ..bare
            },
            Evidence::NoCountermodel | Evidence::Unknown { .. } => bare,
        }
    }

    /// The model or the countermodel, for Graphviz.
    pub fn dot(&self, subject: &Subject) -> Option<String> {
        let structure = self.structure()?;
        let mut lines = vec!["digraph model {".to_owned(), DOT_STYLE.into()];
        for (number, (state, label)) in
            structure.states.iter().zip(labels(structure, &subject.specification.signals)).enumerate()
        {
            let label = super::table::wrapped(&label, LINE_WIDTH).join("\n");
            lines.push(format!("  {number} [label={}]", dot_string(&format!("{number}\n{label}"))));
            lines.extend(state.next.iter().map(|next| format!("  {number} -> {next}")));
        }
        Some(lines.join("\n") + "\n}\n")
    }
}

/// For each state, the Booleans that are on and the values of the others.
fn labels(structure: &Structure, signals: &Signals) -> Vec<String> {
    let mut variables = signals.variables();
    variables.retain(|variable| variable.role != Role::Latch);
    structure.states.iter().map(|state| Values::of(&state.on, &variables).to_string()).collect()
}

fn table(structure: &Structure, signals: &Signals) -> Paragraph {
    let next = |state: &StructureState| state.next.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    let states = structure.states.iter().zip(labels(structure, signals)).enumerate().take(MOST_ROWS);
    let mut rows = vec![["state", "next", "signals"].map(String::from)];
    rows.extend(states.map(|(number, (state, label))| [number.to_string(), next(state), label]));
    let width = rows.iter().map(|row| row[1].len()).max().unwrap_or(0);
    let more = structure.states.len().saturating_sub(MOST_ROWS);
    let lines = rows.iter().map(|[state, next, label]| format!("  {state:>5}  {next:width$}  {label}"));
    lines.chain((more > 0).then(|| format!("  and {more} more, which `--format json` and `--to dot` give"))).collect()
}
