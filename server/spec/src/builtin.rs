//! The functions that `.ctls` has without a definition. A definition with the same name takes their place.

use ctlstar_syntax::{Language, Name, NameRole};

use crate::{Sources, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Next,
    Prev,
    Min,
    Max,
    Abs,
    Ite,
    Count,
}

impl Builtin {
    pub const ALL: [Builtin; 7] =
        [Builtin::Next, Builtin::Prev, Builtin::Min, Builtin::Max, Builtin::Abs, Builtin::Ite, Builtin::Count];

    pub fn named(name: &str) -> Option<Builtin> {
        Builtin::ALL.into_iter().find(|builtin| builtin.name() == name)
    }

    /// The function that this occurrence of a name calls. No definition takes its place within the library.
    pub(crate) fn called_by(name: Name, sources: &Sources, symbols: &Symbols) -> Option<Builtin> {
        let builtin = Builtin::named(name.text()).filter(|_| name.role() == NameRole::Use)?;
        let mut following = name.item().tokens_from(name.span().end).filter(|token| !token.kind.is_comment());
        following.next().filter(|token| token.text == "(")?;
        // `count()` calls a definition `count` without arguments.
        let is_empty = following.next().is_some_and(|token| token.text == ")");
        let is_defined = symbols.resolve(name).is_some_and(|symbol| symbol.takes_arguments || is_empty);
        let is_ctls = sources.locate(name.span()).0.tree.language() == Language::Ctls;
        (is_ctls && (!is_defined || sources.is_in_library(name.span()))).then_some(builtin)
    }

    pub fn name(self) -> &'static str {
        match self {
            Builtin::Next => "next",
            Builtin::Prev => "prev",
            Builtin::Min => "min",
            Builtin::Max => "max",
            Builtin::Abs => "abs",
            Builtin::Ite => "ite",
            Builtin::Count => "count",
        }
    }

    /// `count` also takes several, and `prev` a second.
    pub fn arguments(self) -> &'static [&'static str] {
        match self {
            Builtin::Next | Builtin::Prev => &["e"],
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
            Builtin::Prev => {
                "The value of `e` a step ago. In the first step it is that of `e` itself, or `first` in `prev(e, first)`."
            }
            Builtin::Min => "The lesser of `a` and `b`.",
            Builtin::Max => "The greater of `a` and `b`.",
            Builtin::Abs => "`a` without its sign.",
            Builtin::Ite => "`a` if `p` holds now, and otherwise `b`.",
            Builtin::Count => "How many elements of `bus` hold now. It also takes several formulas or buses.",
        }
    }
}
