//! The plant plays itself: the inputs that the user leaves alone follow the assumptions.

use std::sync::Arc;

use ctlstar_logic::{Valuation, Variable};
use ctlstar_simulation::{Breach, Plant, PlantState};

use crate::subject::{ItemIndex, Subject};

#[derive(Clone)]
pub(super) struct Follower {
    plant: Arc<Plant>,
    state: PlantState,
    /// The first time that each assumption was broken in the last move, with its step.
    recent: Vec<(usize, Breach)>,
    /// The first of the whole play.
    first: Option<(usize, Breach)>,
}

impl PartialEq for Follower {
    fn eq(&self, other: &Self) -> bool {
        self.state == other.state
    }
}

impl Follower {
    /// There is none without assumptions.
    pub fn new(subject: &Subject) -> Option<Self> {
        subject.specification.assumptions().next()?;
        let plant = Arc::new(Plant::new(&subject.specification));
        Some(Self { state: plant.start(), plant, recent: Vec::new(), first: None })
    }

    pub fn for_next_move(self) -> Self {
        Self { recent: Vec::new(), ..self }
    }

    /// Those that are `set` are as `wanted`, and the others as near to that as the assumptions allow.
    pub fn inputs(&self, set: &[Variable], wanted: &Valuation, reply: &dyn Fn(&Valuation) -> Valuation) -> Valuation {
        self.plant.inputs_against(&self.state, set, wanted, reply)
    }

    pub fn advance(&mut self, number: usize, step: &Valuation) {
        for breach in self.plant.advance(&mut self.state, step) {
            self.first.get_or_insert_with(|| (number, breach.clone()));
            if self.recent.iter().all(|(_, known)| known.item != breach.item) {
                self.recent.push((number, breach));
            }
        }
    }

    /// The values that would have kept the first assumption to be broken, if that is one of these.
    pub fn first_remedy(&self, items: &[ItemIndex]) -> Option<String> {
        self.first.as_ref().filter(|(_, breach)| items.contains(&breach.item))?.1.remedy()
    }

    /// A sentence on each assumption that the last move has broken. The play's first is left out if it `is_told`.
    pub fn notes(&self, subject: &Subject, is_told: bool) -> Vec<String> {
        let note = |(number, breach): &(usize, Breach)| {
            let remedy = breach.remedy().map(|remedy| format!("; {remedy}")).unwrap_or_default();
            format!(
                "Step {} breaks {}{remedy}.",
                subject.specification.signals.timed(*number),
                subject.mention(breach.item)
            )
        };
        self.recent.iter().filter(|&own| !is_told || self.first.as_ref() != Some(own)).map(note).collect()
    }
}
