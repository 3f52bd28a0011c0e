//! The rule by which a name becomes an identifier. `docs/code.md` states it.

use rustc_hash::FxHashSet;

/// What a language refuses in an identifier.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Replaces the characters that it has no place for.
    pub spell: fn(&str) -> String,
    pub is_reserved: fn(&str) -> bool,
    pub has_reserved_start: fn(&str) -> bool,
}

/// The identifiers of one scope.
pub(super) struct Identifiers {
    rules: Rules,
    taken: FxHashSet<String>,
}

impl Identifiers {
    pub fn new<'a>(rules: Rules, taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self { rules, taken: taken.into_iter().cloned().collect() }
    }

    pub fn claim(&mut self, name: &str) -> String {
        let mut identifier = self.spelled(name);
        while (self.rules.is_reserved)(&identifier) || self.taken.contains(&identifier) {
            identifier = self.spelled(&(identifier + "_"));
        }
        self.taken.insert(identifier.clone());
        identifier
    }

    /// The names that are fine as they are go first, so that a changed name never takes one of theirs.
    pub fn claim_all<'a>(&mut self, names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
        let mut keep = |name: &'a String| {
            let is_fine = self.spelled(name) == *name && !(self.rules.is_reserved)(name);
            (name, is_fine && self.taken.insert(name.clone()))
        };
        let kept: Vec<_> = names.into_iter().map(&mut keep).collect();
        kept.into_iter().map(|(name, is_kept)| if is_kept { name.clone() } else { self.claim(name) }).collect()
    }

    fn spelled(&self, name: &str) -> String {
        let spelled = (self.rules.spell)(name);
        if (self.rules.has_reserved_start)(&spelled) { format!("v{spelled}") } else { spelled }
    }
}

/// The name in letters, digits and `_`, and not with a digit first.
pub(super) fn alphanumeric(name: &str) -> String {
    let plain = name.replace('\'', "_prime").replace('@', "at_").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if plain.starts_with(|first: char| !first.is_ascii_digit()) { plain } else { format!("v{plain}") }
}

pub(super) fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}
