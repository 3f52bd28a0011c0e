//! From CTL* synthesis to LTL synthesis (Bloem, Schewe and Khalimov, "CTL* Synthesis via LTL Synthesis", 2017).

mod atomised;

pub use atomised::{Atomised, Quantified, Quantifier};
