//! `IMPORT patterns;` and `IMPORT devices;`: the definitions and the modules that come with the binary.

use std::sync::LazyLock;

use ctlstar_syntax::{Item, ItemKind, Language, Name, SyntaxTree, TokenKind};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Library {
    Patterns,
    Devices,
}

/// A pattern or a device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: &'static str,
    pub arguments: Vec<&'static str>,
    /// What it says, in plain words, with its arguments between backticks.
    pub sentence: String,
}

impl Library {
    pub const ALL: [Self; 2] = [Self::Patterns, Self::Devices];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|library| library.name() == name)
    }

    /// The word after `IMPORT`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Patterns => "patterns",
            Self::Devices => "devices",
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Patterns => include_str!("patterns.ctls"),
            Self::Devices => include_str!("devices.ctls"),
        }
    }

    pub fn tree(self) -> &'static SyntaxTree {
        static TREES: LazyLock<[SyntaxTree; 2]> =
            LazyLock::new(|| Library::ALL.map(|library| SyntaxTree::parse(library.text(), Language::Ctls)));
        &TREES[self as usize]
    }

    /// In the order of the text.
    pub fn entries(self) -> impl Iterator<Item = Entry> {
        self.tree().items().filter_map(|item| {
            let (name, arguments) = match item.kind() {
                ItemKind::Definition(own) if item.module().is_none() => (own.name(), own.arguments().collect()),
                _ => item.module_header().map(|header| (header.name, header.arguments))?,
            };
            Some(Entry {
                name: name.text(),
                arguments: arguments.into_iter().map(Name::text).collect(),
                sentence: sentence(item),
            })
        })
    }
}

/// The `///` comments before an item of a library.
pub fn sentence(item: Item) -> String {
    let comments = item.tokens().take_while(|token| token.kind == TokenKind::LineComment);
    comments.filter_map(|comment| comment.text.strip_prefix("/// ")).collect::<Vec<_>>().join(" ")
}
