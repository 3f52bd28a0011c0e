//! The jobs behind `translate`, `stats` and `draw`. Automata can be exponential, so these run under limits too.

use ctlstar_automata::{LtlProblem, ReportError, Sizer, Translation};
use ctlstar_logic::Specification;
use serde::{Deserialize, Serialize};

use crate::job::{Error, Job, Reporter};

/// The largest k that a user may ask for. The LTL problem has k copies of every input, and k rules for each `E`.
pub const MAX_K: u32 = 10_000;

#[derive(Serialize, Deserialize)]
pub struct Translate {
    pub specification: Specification,
    /// The complete k by default.
    pub k: Option<u32>,
    /// The environment's problem. It has no k by default.
    pub dual: bool,
    pub with_json: bool,
    pub with_tlsf: bool,
}

/// The forms that were asked for. The JSON holds the bare formula too.
#[derive(Serialize, Deserialize)]
pub struct Translated {
    pub json: Option<LtlProblem>,
    pub tlsf: Option<String>,
}

impl Job for Translate {
    const NAME: &'static str = "translate";
    type Output = Translated;

    fn work(&self, _: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        let translation = match self.dual {
            true => crate::certificate::dual(&self.specification, self.k).and_then(|dual| dual.translation()),
            false => Translation::new(&self.specification, self.k.map(|k| k as usize), &Sizer::for_commands()),
        }?;
        Ok(Translated {
            json: self.with_json.then(|| translation.json()),
            tlsf: self.with_tlsf.then(|| translation.tlsf()),
        })
    }
}

#[derive(Serialize, Deserialize)]
pub struct Stats {
    pub specification: Specification,
    /// The complete k by default.
    pub k: Option<u32>,
    pub with_automata: bool,
}

impl Job for Stats {
    const NAME: &'static str = "stats";
    type Output = ctlstar_automata::Stats;

    fn work(&self, _: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        let k = self.k.map(|k| k as usize);
        Ok(ctlstar_automata::stats(&self.specification, k, self.with_automata, &Sizer::for_commands())?)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Draw {
    pub specification: Specification,
}

impl Job for Draw {
    const NAME: &'static str = "draw";
    /// The AHT in DOT.
    type Output = String;

    fn work(&self, _: &Reporter<Self::Output>) -> Result<Self::Output, Error> {
        if self.specification.signals.is_finite() {
            return Err(ReportError::FiniteTraces.into());
        }
        Ok(ctlstar_automata::draw(&self.specification, &Sizer::for_commands())?)
    }
}
