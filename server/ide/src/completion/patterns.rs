//! The common specification patterns, as snippets. Most of the names are those of Dwyer, Avrunin and Corbett.

pub(super) struct Pattern {
    pub name: &'static str,
    pub snippet: &'static str,
    pub meaning: &'static str,
}

const fn pattern(name: &'static str, snippet: &'static str, meaning: &'static str) -> Pattern {
    Pattern { name, snippet, meaning }
}

pub(super) const LINEAR: &[Pattern] = &[
    pattern("response", "G (${1:request} -> F ${2:grant});", "Each request is granted, sooner or later."),
    pattern("bounded response", "G (${1:request} -> F[0:${2:3}] ${3:grant});", "Each request is granted in time."),
    pattern("precedence", "!${1:grant} W ${2:request};", "There is no grant before the first request."),
    pattern("mutual exclusion", "G !(${1:first} && ${2:second});", "The two never hold at once."),
    pattern(
        "mutual exclusion on a bus",
        "G &&[0 <= i < SIZEOF ${1:bus}] &&[i < j < SIZEOF ${1:bus}] !(${1:bus}[i] && ${1:bus}[j]);",
        "At most one signal of the bus is on at a time.",
    ),
    pattern("absence", "G !${1:fault};", "It never happens."),
    pattern("invariance", "G ${1:safe};", "It always holds."),
    pattern("existence", "F ${1:goal};", "It happens at least once."),
    pattern("fairness", "G F ${1:progress};", "It happens infinitely often."),
    pattern("persistence", "F G ${1:stable};", "From some step on, it holds for ever."),
    pattern(
        "hold until",
        "G (${1:request} -> (${1:request} W ${2:grant}));",
        "A request stays on until it is granted.",
    ),
];

/// Only guarantees of `.ctls` files can say these.
pub(super) const BRANCHING: &[Pattern] = &[
    pattern("resettable", "AG EF ${1:idle};", "From every state, some inputs lead back to rest."),
    pattern("reachable", "EF ${1:goal};", "Some inputs lead there, whatever the assumptions."),
    pattern("avoidable", "EG !${1:fault};", "Some inputs keep it from ever happening."),
    pattern("can stay", "AG EFG ${1:idle};", "From every state, some inputs lead to rest and keep it there."),
];
