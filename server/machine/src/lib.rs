//! Machines, model checking and their formats.
