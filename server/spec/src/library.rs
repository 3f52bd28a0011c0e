//! `IMPORT patterns;`: definitions that come with the binary.

use std::sync::LazyLock;

use ctlstar_syntax::{Item, ItemKind, Language, SyntaxTree, TokenKind};

/// The word after `IMPORT`.
pub const NAME: &str = "patterns";

pub const TEXT: &str = include_str!("patterns.ctls");

pub fn tree() -> &'static SyntaxTree {
    static TREE: LazyLock<SyntaxTree> = LazyLock::new(|| SyntaxTree::parse(TEXT, Language::Ctls));
    &TREE
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: &'static str,
    pub arguments: Vec<&'static str>,
    /// What it says, in plain words, with its arguments between backticks.
    pub sentence: String,
}

/// In the order of the library.
pub fn entries() -> impl Iterator<Item = Entry> {
    tree().items().filter_map(|item| {
        let ItemKind::Definition(definition) = item.kind() else { return None };
        let arguments = definition.arguments().map(|argument| argument.text()).collect();
        Some(Entry { name: definition.name().text(), arguments, sentence: sentence(item) })
    })
}

/// The `///` comments before an entry.
fn sentence(item: Item) -> String {
    let comments = item.tokens().take_while(|token| token.kind == TokenKind::LineComment);
    comments.filter_map(|comment| comment.text.strip_prefix("/// ")).collect::<Vec<_>>().join(" ")
}
