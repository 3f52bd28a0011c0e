//! The rule by which a name becomes an identifier. `docs/code.md` states it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Class, Id, Program};

/// What a language refuses in an identifier.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Replaces the characters that it has no place for.
    pub spell: fn(&str) -> String,
    pub is_reserved: fn(&str) -> bool,
    pub has_reserved_start: fn(&str) -> bool,
    /// What a name gains until it is free.
    pub suffix: &'static str,
    pub ignores_case: bool,
}

impl Rules {
    /// Letters, digits and `_`, and nothing is reserved.
    pub const PLAIN: Self = Self {
        spell: alphanumeric,
        is_reserved: |_| false,
        has_reserved_start: |_| false,
        suffix: "_",
        ignores_case: false,
    };
}

/// The identifiers of one scope.
#[derive(Clone)]
pub(super) struct Identifiers {
    rules: Rules,
    taken: FxHashSet<String>,
}

impl Identifiers {
    pub fn new(rules: Rules, taken: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut identifiers = Self::empty(rules);
        identifiers.reserve(taken);
        identifiers
    }

    pub fn empty(rules: Rules) -> Self {
        Self { rules, taken: FxHashSet::default() }
    }

    pub fn reserve(&mut self, taken: impl IntoIterator<Item = impl AsRef<str>>) {
        taken.into_iter().for_each(|name| _ = self.take(name.as_ref()));
    }

    /// Whether the identifier was free.
    fn take(&mut self, identifier: &str) -> bool {
        let key = if self.rules.ignores_case { identifier.to_ascii_uppercase() } else { identifier.to_owned() };
        !(self.rules.is_reserved)(&key) && self.taken.insert(key)
    }

    pub fn claim(&mut self, name: &str) -> String {
        let mut identifier = self.spelled(name);
        while !self.take(&identifier) {
            identifier = self.spelled(&(identifier + self.rules.suffix));
        }
        identifier
    }

    /// The names that are fine as they are go first, so that a changed name never takes one of theirs.
    pub fn claim_all(&mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
        let mut keep = |name: &str| (name.to_owned(), self.spelled(name) == name && self.take(name));
        let kept: Vec<_> = names.into_iter().map(|name| keep(name.as_ref())).collect();
        kept.into_iter().map(|(name, is_kept)| if is_kept { name } else { self.claim(&name) }).collect()
    }

    fn spelled(&self, name: &str) -> String {
        let spelled = (self.rules.spell)(name);
        if (self.rules.has_reserved_start)(&spelled) { format!("v{spelled}") } else { spelled }
    }
}

/// The identifier of each declaration of a program, as far as it has been given one.
pub(super) struct Names<'p> {
    program: &'p Program,
    identifiers: Vec<String>,
}

/// An enum as a type of its own.
pub(super) struct EnumType {
    pub identifier: String,
    /// Each value's identifier, and its name in the specification.
    pub values: Vec<(String, String)>,
}

/// The distinct enums of a program, by [`Program::enum_key`].
pub(super) type Enums<'p> = IndexMap<(&'p str, &'p [String]), EnumType>;

impl<'p> Names<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self { program, identifiers: vec![String::new(); program.declarations.len()] }
    }

    /// Names these declarations in a scope, after what `wanted` makes of their own names. Where several have one name,
    /// the later ones are numbered.
    pub fn give(
        &mut self,
        ids: impl IntoIterator<Item = Id>,
        scope: &mut Identifiers,
        wanted: impl Fn(&str) -> String,
    ) {
        let (ids, mut counts) = (Vec::from_iter(ids), FxHashMap::default());
        let name = |&id: &Id| {
            let own = &self.program.declarations[id];
            match *counts.entry((own.class, &own.name)).and_modify(|count| *count += 1).or_insert(1) {
                1 => wanted(&own.name),
                count => wanted(&format!("{}_{count}", own.name)),
            }
        };
        let identifiers = scope.claim_all(ids.iter().map(name));
        ids.into_iter().zip(identifiers).for_each(|(id, identifier)| self.identifiers[id] = identifier);
    }

    /// Gives all declarations of these classes their own names, as far as the scope allows.
    pub fn give_classes(&mut self, classes: &[Class], scope: &mut Identifiers) {
        self.give(self.program.ids(classes), scope, str::to_owned);
    }

    /// Names the constants, in capitals, and the functions. Each name starts with the prefix.
    pub fn give_globals(&mut self, prefix: &str, scope: &mut Identifiers) {
        let program = self.program;
        self.give(program.ids(&[Class::Constant]), scope, |name| {
            alphanumeric(&format!("{prefix}{name}")).to_uppercase()
        });
        self.give(program.functions.iter().map(|function| function.result), scope, |name| format!("{prefix}{name}"));
    }

    /// Names each function's parameters and locals in a scope of its own, within the one given.
    pub fn give_parameters(&mut self, outer: &Identifiers) {
        for function in &self.program.functions {
            let locals = function.locals.iter().map(|&(id, _)| id);
            self.give(function.parameters.iter().copied().chain(locals), &mut outer.clone(), str::to_owned);
        }
    }

    pub fn of<'n>(&'n self, classes: &'n [Class]) -> impl Iterator<Item = &'n String> {
        self.program.ids(classes).into_iter().map(|id| &self.identifiers[id])
    }

    /// A type for each distinct enum, whose name `wanted` makes. `values` names the values of a type.
    pub fn enums(
        &self,
        scope: &mut Identifiers,
        wanted: impl Fn(&str) -> String,
        mut values: impl FnMut(&mut Identifiers, &str, &[String]) -> Vec<String>,
    ) -> Enums<'p> {
        let program = self.program;
        let keys: IndexSet<_> = (0..program.declarations.len()).filter_map(|id| program.enum_key(id)).collect();
        let identifiers = scope.claim_all(keys.iter().map(|(name, _)| wanted(name)));
        let entry = |(key @ (_, names), identifier): ((&'p str, &'p [String]), String)| {
            let values = values(scope, &identifier, names).into_iter().zip(names.to_vec()).collect();
            (key, EnumType { identifier, values })
        };
        keys.into_iter().zip(identifiers).map(entry).collect()
    }

    /// For a language without a type for an enum: a constant for each value, by the enum's owner.
    pub fn enum_constants(&self, prefix: &str, scope: &mut Identifiers) -> IndexMap<Id, Vec<String>> {
        let owners = self.program.declarations.iter().enumerate();
        let constants = |(id, owner): (Id, &crate::program::Declaration)| {
            let wanted = |value| (scope.rules.spell)(&format!("{prefix}{}_{value}", owner.name)).to_ascii_uppercase();
            let wanted: Vec<_> = owner.names().iter().map(wanted).collect();
            (id, wanted.iter().map(|name| scope.claim(name)).collect())
        };
        owners.filter(|(id, own)| own.owner == *id && !own.names().is_empty()).map(constants).collect()
    }

    /// What a comment says of a declaration: its range, its name if the identifier is another, and what it holds.
    pub fn description(&self, id: Id) -> String {
        let own = &self.program.declarations[id];
        let range = matches!(own.kind, ctlstar_logic::Type::Range { .. }).then(|| own.kind.to_string());
        let name = (self.identifiers[id] != own.name).then(|| format!("{:?} in the specification", own.name));
        let comment = (!own.comment.is_empty()).then(|| own.comment.clone());
        Vec::from_iter(range.into_iter().chain(name).chain(comment)).join("; ")
    }
}

impl std::ops::Index<Id> for Names<'_> {
    type Output = String;

    fn index(&self, id: Id) -> &String {
        &self.identifiers[id]
    }
}

impl std::ops::IndexMut<Id> for Names<'_> {
    fn index_mut(&mut self, id: Id) -> &mut String {
        &mut self.identifiers[id]
    }
}

/// The name in letters, digits and `_`, and not with a digit first.
pub(super) fn alphanumeric(name: &str) -> String {
    let plain = name.replace('\'', "_prime").replace('@', "at_").replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if plain.starts_with(|first: char| !first.is_ascii_digit()) { plain } else { format!("v{plain}") }
}

pub(super) fn is_among(words: &str, name: &str) -> bool {
    words.contains(name) && words.split(' ').any(|word| word == name)
}
