//! The functions that `.ctls` has without a definition. A definition with the same name takes their place.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Next,
    Min,
    Max,
    Abs,
    Ite,
    Count,
}

impl Builtin {
    pub const ALL: [Builtin; 6] =
        [Builtin::Next, Builtin::Min, Builtin::Max, Builtin::Abs, Builtin::Ite, Builtin::Count];

    pub fn named(name: &str) -> Option<Builtin> {
        Builtin::ALL.into_iter().find(|builtin| builtin.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Builtin::Next => "next",
            Builtin::Min => "min",
            Builtin::Max => "max",
            Builtin::Abs => "abs",
            Builtin::Ite => "ite",
            Builtin::Count => "count",
        }
    }

    /// `count` also takes several.
    pub fn arguments(self) -> &'static [&'static str] {
        match self {
            Builtin::Next => &["e"],
            Builtin::Min | Builtin::Max => &["a", "b"],
            Builtin::Abs => &["a"],
            Builtin::Ite => &["p", "a", "b"],
            Builtin::Count => &["bus"],
        }
    }

    /// What it gives, in plain words.
    pub fn sentence(self) -> &'static str {
        match self {
            Builtin::Next => "The value of `e` one step later. For a formula it is `X`.",
            Builtin::Min => "The lesser of `a` and `b`.",
            Builtin::Max => "The greater of `a` and `b`.",
            Builtin::Abs => "`a` without its sign.",
            Builtin::Ite => "`a` if `p` holds now, and otherwise `b`.",
            Builtin::Count => "How many elements of `bus` hold now. It also takes several formulas or buses.",
        }
    }
}
