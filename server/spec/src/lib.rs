//! Names, types, expansion and lints.
