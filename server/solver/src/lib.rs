//! The synthesis engines and their race.
