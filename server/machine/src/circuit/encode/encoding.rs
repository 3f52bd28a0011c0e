//! The values of the latches in each state. The first state's are all 0, as AIGER starts them.

use ctlstar_bdd::Bdd;
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::machine::Machine;

pub(super) const MOST_LATCHES: u32 = u32::BITS;

#[derive(Clone)]
pub(super) struct Encoding {
    /// By state, and distinct. Bit `n` is latch `n`.
    pub codes: Vec<u32>,
}

impl Encoding {
    pub fn latches(&self) -> u32 {
        u32::BITS - self.codes.iter().fold(0, |bits, code| bits | code).leading_zeros()
    }

    /// Each state's own number.
    pub fn binary(machine: &Machine) -> Self {
        Self { codes: machine.state_ids().map(|state| state.0).collect() }
    }

    /// A latch for each output that the state settles, which then costs no gate, and more to tell the states apart.
    pub fn by_outputs(machine: &Machine) -> Option<Self> {
        let mut columns = indexmap::IndexSet::<Vec<bool>>::new();
        for (position, &first) in machine.states[0].outputs.iter().enumerate() {
            let values = machine.states.iter().map(|state| state.outputs[position]);
            if values.clone().all(Bdd::is_constant) && values.clone().any(|value| value != first) {
                columns.insert(values.map(|value| value != first).collect());
            }
        }
        let width = columns.len() as u32;
        if width == 0 || width + Self::binary(machine).latches() >= MOST_LATCHES {
            return None;
        }
        let mut seen = FxHashMap::<u32, u32>::default();
        let code = |state: usize| {
            let outputs = columns.iter().fold(0, |bits, column| bits << 1 | u32::from(column[state]));
            let earlier = seen.entry(outputs).or_default();
            *earlier += 1;
            (*earlier - 1) << width | outputs
        };
        Some(Self { codes: (0..machine.states.len()).map(code).collect() })
    }

    /// The encoding with one state given another code, which it swaps with the state that has it.
    pub fn mutated(&self, rng: &mut Rng) -> Self {
        let mut codes = self.codes.clone();
        let (state, code) = (rng.usize(1..codes.len()), rng.u32(1..=u32::MAX >> (u32::BITS - self.latches())));
        match codes.iter().position(|&taken| taken == code) {
            Some(owner) => codes.swap(state, owner),
            None => codes[state] = code,
        }
        Self { codes }
    }
}
