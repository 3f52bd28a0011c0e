//! The `ctlstar` command.

fn main() {}
