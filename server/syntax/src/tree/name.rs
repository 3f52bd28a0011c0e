//! Names, and the locals that an item binds. Names that no local binds are resolved by `ctlstar_spec`.

use super::data::{LocalData, NameData, NameId};
use crate::{Item, Span};

/// One occurrence of a name.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub(crate) item: Item<'a>,
    pub(crate) id: NameId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameRole {
    Use,
    /// Of a signal, a parameter, a definition, an enum, one of its values, a module, an instance, or a local.
    Declaration,
    /// The name of a property or a scenario.
    Label,
    /// After the `.` of an instance.
    Member,
    /// The module that an instance is a copy of. Modules have a namespace of their own.
    Module,
}

/// A name that is bound within one item.
#[derive(Clone, Copy, Debug)]
pub struct Local<'a> {
    pub(crate) item: Item<'a>,
    pub(crate) index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    Argument,
    LoopVariable,
    PatternVariable,
}

impl<'a> Name<'a> {
    /// Its spelling, with `'` for a curly prime.
    pub fn text(self) -> &'a str {
        let written = self.data().extent.of(&self.item.data.text);
        if written.is_ascii() { written } else { &self.item.data.names.words[self.data().word as usize] }
    }

    pub fn span(self) -> Span {
        self.data().extent.span(self.item.start)
    }

    pub fn role(self) -> NameRole {
        self.data().role
    }

    pub fn item(self) -> Item<'a> {
        self.item
    }

    /// The local that it declares or refers to.
    pub fn local(self) -> Option<Local<'a>> {
        self.data().local.map(|index| Local { item: self.item, index })
    }

    fn data(self) -> &'a NameData {
        &self.item.data.names.occurrences[self.id.0 as usize]
    }
}

impl<'a> Local<'a> {
    /// Its position among [`Item::locals`].
    pub fn index(self) -> usize {
        self.index as usize
    }

    pub fn declaration(self) -> Name<'a> {
        self.item.name(self.data().name)
    }

    pub fn kind(self) -> LocalKind {
        self.data().kind
    }

    /// Where it can be used. It hides any outer name with its spelling there.
    pub fn scope(self) -> Span {
        let scope = &self.data().scope;
        Span::new(scope.start as usize, scope.end as usize).shifted(self.item.start)
    }

    fn data(self) -> &'a LocalData {
        &self.item.data.names.locals[self.index()]
    }
}
