//! Specifications that several tests use.

/// With two clients, the fewest states are 3.
pub const ARBITER: &str = "\
PARAMETERS { n = 2; }
INPUTS { r[n]; }
OUTPUTS { g[n]; }
GUARANTEE {
  exclusion: AG &&[0 <= i < n] &&[i < j < n] !(g[i] && g[j]);
  response: AG &&[0 <= i < n] (r[i] -> F g[i]);
  reset: AG EFG &&[0 <= i < n] !g[i];
}
";

/// A file with the input `r`, the output `g`, and this guarantee on line 3 from column 13.
pub fn guarantee(formula: &str) -> String {
    format!("INPUTS {{ r; }}\nOUTPUTS {{ g; }}\nGUARANTEE {{ {formula}; }}\n")
}

/// Realisable, but only with 2^`steps` states.
pub fn delay(steps: u32) -> String {
    guarantee(&format!("G (r <-> X[{steps}] g)"))
}

/// No solver ends on it.
pub fn undecided() -> &'static str {
    include_str!("../editors/fixtures/endless.ctls")
}

/// No solver can list its machine's states.
pub fn endless() -> String {
    delay(40)
}

/// Asks for two factors of a prime, whose absence no engine proves in hours. Its section is `GUARANTEE`.
pub const FACTORS: &str =
    "INPUTS { r; }\nOUTPUTS { a: 2..1000000000; b: 2..1000000000; }\nGUARANTEE { a * b == 999999999999999989; }\n";

/// Realisable, but not without its `GF !beam`.
pub const LIFT: &str = "\
INFO { SEMANTICS: Mealy  PATHS: Assumed }
DEFINITIONS { served(f) = floor == f && open; }
INPUTS { floor: 0..2; button[3]; beam; }
OUTPUTS { motor: {HALT, RISE, SINK}; open; }
REGISTERS { wanted[0 <= f < 3] = false then (wanted[f] || button[f]) && !served(f); }
INITIALLY { floor == 0; }
REQUIRE { physics: next(floor) == ite(motor == RISE, min(floor + 1, 2), ite(motor == SINK, max(floor - 1, 0), floor)); }
ASSUME { GF !beam; }
ASSERT {
  still: open -> motor == HALT;
  no_trap: Y (open && beam) -> open;
}
GUARANTEE {
  service: &&[0 <= f < 3] G (wanted[f] -> F served(f));
  parks: AG EFG (floor == 0 && !open);
}
";
