//! Gives each name of a source one that a `.ctls` file can use, which is nearly always the same.

use ctlstar_spec::Builtin;
use ctlstar_syntax::{Language, is_valid_name};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expr::Name;

/// Spectra keeps these kinds of name apart, and a `.ctls` file has one namespace.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Variables, monitors, counters and defines.
    Global,
    /// Predicates and patterns.
    Function,
    Type,
    EnumValue,
    /// A predicate's parameters, and the variables of quantifiers.
    Local,
    /// A pattern's parameters and variables.
    Member,
    /// What the translation adds, and several modules may share.
    MadeUp,
}

#[derive(Default)]
pub struct Names {
    given: FxHashMap<(Namespace, Name), Name>,
    taken: FxHashSet<Name>,
    /// The signals whose bits or elements are called `name_0`, `name_1` and so on.
    stems: FxHashSet<Name>,
    /// For each stem of a made-up name, the last number that it was given.
    numbers: FxHashMap<String, usize>,
    /// The names that had to change, other than local ones.
    changed: Vec<(Name, Name)>,
}

impl Names {
    pub fn add_stem(&mut self, name: &Name) {
        self.stems.insert(name.clone());
    }

    /// The first to ask for a name keeps it. A later one, and a reserved word, gets a `_` at its end.
    pub fn of(&mut self, namespace: Namespace, source: &Name) -> Name {
        if let Some(name) = self.given.get(&(namespace, source.clone())) {
            return name.clone();
        }
        let mut name = source.replace(['.', '@'], "_");
        let hides_builtin = |name: &str| Builtin::ALL.iter().any(|builtin| builtin.name() == name);
        while !self.is_free(&name) || (namespace == Namespace::Function && hides_builtin(&name)) {
            name.push('_');
        }
        let name = self.take(name);
        if name != *source && !matches!(namespace, Namespace::Local | Namespace::Member | Namespace::MadeUp) {
            self.changed.push((source.clone(), name.clone()));
        }
        self.given.insert((namespace, source.clone()), name.clone());
        name
    }

    /// The same for each who asks, and no name of the source.
    pub fn made_up(&mut self, wanted: &str) -> Name {
        self.of(Namespace::MadeUp, &wanted.into())
    }

    /// A name that nothing else has: `wanted`, or else that with a number.
    pub fn fresh(&mut self, wanted: &str) -> Name {
        let mut name = wanted.to_owned();
        while !self.is_free(&name) {
            let number = self.numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            name = if wanted.ends_with(|last: char| last.is_ascii_digit() || last == '_') {
                format!("{wanted}_n{number}")
            } else {
                format!("{wanted}{number}")
            };
        }
        self.take(name)
    }

    pub fn remark(&self) -> Option<String> {
        let changes: Vec<String> = self.changed.iter().map(|(old, new)| format!("`{old}` is `{new}`")).collect();
        (!changes.is_empty()).then(|| format!("some names are reserved or taken here, so {}", changes.join(", ")))
    }

    fn take(&mut self, name: String) -> Name {
        let name = Name::from(name);
        self.taken.insert(name.clone());
        name
    }

    fn is_free(&self, name: &str) -> bool {
        is_valid_name(name, Language::Ctls) && name != "then" && !self.taken.contains(name) && !self.names_a_bit(name)
    }

    fn names_a_bit(&self, mut name: &str) -> bool {
        while let Some((stem, _)) = name.rsplit_once('_').filter(|(_, index)| index.parse::<u32>().is_ok()) {
            if self.stems.contains(stem) {
                return true;
            }
            name = stem;
        }
        false
    }
}
