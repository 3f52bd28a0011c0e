//! The syntax tree: a file as a list of items, and how to reparse it after an edit.

pub(crate) mod data;
mod draft;
mod expr;
mod item;
mod name;
mod outline;
mod statement;
mod store;

use std::sync::Arc;

pub use expr::{Binder, Domain, Expr, ExprId, ExprKind, Exprs};
pub use item::{
    Case, Definition, EnumValue, Instance, Item, ItemContent, ItemId, ItemKind, ModuleHeader, Register, TypeSyntax,
};
pub use name::{Local, LocalKind, Name, NameRole};
pub use outline::Section;
pub use statement::{Assignment, Statement};

use crate::parse::{Context, PastWords};
use crate::{Diagnostic, Language, Span, Token};
use draft::Draft;
use store::{Slot, Store};

/// A parsed file. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct SyntaxTree {
    text: Arc<str>,
    language: Language,
    /// The words of past operators that the file defines as functions: `Y (p)` is then a call, in every item.
    functions: PastWords,
    /// Never empty: the last one holds what follows the last token.
    entries: Arc<Vec<Entry>>,
    store: Arc<Store>,
}

/// What decides, besides its section, how the text of an item is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reading(Language, PastWords);

impl PartialEq for SyntaxTree {
    fn eq(&self, other: &SyntaxTree) -> bool {
        let is_same = |(left, right): (&Entry, &Entry)| {
            (left.start, left.reach, left.context) == (right.start, right.reach, right.context)
                && self.store.get(left.slot) == other.store.get(right.slot)
        };
        (self.language, &self.text, self.entries.len()) == (other.language, &other.text, other.entries.len())
            && self.entries.iter().zip(other.entries.iter()).all(is_same)
    }
}

impl Eq for SyntaxTree {}

/// An item in its place.
#[derive(Clone, Copy, Debug)]
struct Entry {
    start: usize,
    /// How many bytes from `start` on had a say in the item. This may be more than the item's length.
    reach: usize,
    /// The sections that are open before it.
    context: Context,
    tokens: u32,
    slot: Slot,
    glance: data::Glance,
    /// How many items before it the header of its module is.
    module_distance: Option<u32>,
}

impl SyntaxTree {
    pub fn parse(text: &str, language: Language) -> SyntaxTree {
        SyntaxTree::parse_with(text, language, PastWords::default()).settled()
    }

    fn parse_with(text: &str, language: Language, functions: PastWords) -> SyntaxTree {
        let mut draft = Draft { text, language, functions, entries: Vec::new(), store: Store::default() };
        draft.parse(0, Context::default(), |_, _| false);
        draft.finish()
    }

    /// Parses the text again if it defines other functions than it was parsed for. Neither where an item ends nor what
    /// it defines depends on those, so once is enough.
    fn settled(self) -> SyntaxTree {
        let defined = self.entries.iter().fold(PastWords::default(), |all, entry| all.union(entry.glance.defines));
        if defined == self.functions { self } else { SyntaxTree::parse_with(&self.text, self.language, defined) }
    }

    /// The same tree as [`SyntaxTree::parse`] gives for `text`. Only the items between the first and the last
    /// difference from this tree's text are parsed; the others are shared.
    pub fn reparse(&self, text: &str) -> SyntaxTree {
        if self.entries[0].reach == draft::OVERSIZED {
            return SyntaxTree::parse(text, self.language);
        }
        let (old, new) = (self.text.as_bytes(), text.as_bytes());
        let prefix = common_prefix(old, new);
        let unchanged_from = new.len() - common_suffix(&old[prefix..], &new[prefix..]);
        // The last entry reaches past the end of the text, so one is always found.
        let first = self.entries.iter().position(|entry| entry.start + entry.reach > prefix).unwrap_or(0);

        let mut entries = Vec::with_capacity(self.entries.len() + 1);
        entries.extend_from_slice(&self.entries[..first]);
        let mut draft = Draft {
            text,
            language: self.language,
            functions: self.functions,
            entries,
            store: Store::clone(&self.store),
        };
        let mut reusable: &[Entry] = &[];
        let Entry { start, context, .. } = self.entries[first];
        draft.parse(start, context, |start, context| {
            if start >= unchanged_from
                && let Ok(found) = self.entries.binary_search_by_key(&(start + old.len() - new.len()), |old| old.start)
                && self.entries[found].context == context
            {
                reusable = &self.entries[found..];
            }
            !reusable.is_empty()
        });
        let moved = |entry: &Entry| Entry { start: entry.start + new.len() - old.len(), ..*entry };
        draft.entries.extend(reusable.iter().map(moved));
        draft.finish().settled()
    }

    /// This tree with the items of `others` after its own, each file one byte after the end of the one before. Its own
    /// items keep their ids and their spans. The result is for reading, and not to be reparsed or formatted.
    pub fn followed_by<'a>(&self, others: impl IntoIterator<Item = &'a SyntaxTree>) -> SyntaxTree {
        let (mut text, mut entries, mut store) =
            (self.text.to_string(), Vec::clone(&self.entries), Store::clone(&self.store));
        for other in others {
            text.push('\n');
            let file = store.append(other.store.clone());
            entries.extend(other.entries.iter().map(|entry| Entry {
                start: text.len() + entry.start,
                slot: entry.slot.in_file(file),
                ..*entry
            }));
            text.push_str(&other.text);
        }
        SyntaxTree { text: text.into(), entries: Arc::new(entries), store: Arc::new(store), ..*self }
    }

    pub fn reading(&self) -> Reading {
        Reading(self.language, self.functions)
    }

    /// How many tokens it has, comments included.
    pub fn token_count(&self) -> usize {
        self.entries.iter().map(|entry| entry.tokens as usize).sum()
    }

    /// Its `IMPORT` items.
    pub fn imports(&self) -> impl Iterator<Item = Item<'_>> {
        let imports = self.entries.iter().zip(0..).filter(|(entry, _)| entry.glance.is_import);
        imports.map(|(_, index)| self.item(ItemId(index)))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// Every item, in the order of the text. Section headers and closing braces are items too.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = Item<'_>> + ExactSizeIterator + Clone {
        (0..self.entries.len() as u32).map(|index| self.item(ItemId(index)))
    }

    #[inline]
    pub fn item(&self, id: ItemId) -> Item<'_> {
        let entry = &self.entries[id.index()];
        let module = entry.module_distance.map(|distance| ItemId(id.0 - distance));
        Item { id, glance: entry.glance, start: entry.start, module, data: self.store.get(entry.slot) }
    }

    pub fn expr(&self, id: ExprId) -> Expr<'_> {
        Expr { item: self.item(id.item), node: id.node }
    }

    /// The item that holds the byte at `offset`. White space and comments belong to the item after them.
    pub fn item_at(&self, offset: usize) -> Item<'_> {
        self.item(ItemId(self.entries.partition_point(|entry| entry.start <= offset) as u32 - 1))
    }

    /// Every token, comments included.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        self.items().flat_map(Item::tokens)
    }

    /// The token that holds the byte at `offset`.
    pub fn token_at(&self, offset: usize) -> Option<Token<'_>> {
        self.item_at(offset).tokens_from(offset).next().filter(|token| token.span.start <= offset)
    }

    /// The name that a cursor at `offset` is in or next to.
    pub fn name_at(&self, offset: usize) -> Option<Name<'_>> {
        [offset, offset.saturating_sub(1)].into_iter().find_map(|at| self.item_at(at).name_at(offset))
    }

    /// The expressions that hold all of `span`, outermost first. An empty span stands for the byte after it.
    pub fn exprs_around(&self, span: Span) -> Vec<Expr<'_>> {
        let span = Span::new(span.start, span.end.max(span.start + 1));
        let holds = |expr: &Expr| expr.span().contains(span);
        let root = self.item_at(span.start).roots().into_iter().find(holds);
        std::iter::successors(root, |expr| expr.children().find(holds)).collect()
    }

    /// How many items a module has, from its header to its `}`.
    pub fn items_of_module(&self, header: ItemId) -> usize {
        let following = self.entries[header.index()..].iter().zip(0..);
        following.take_while(|(entry, distance)| entry.module_distance == Some(*distance)).count()
    }

    /// The header of the module that a cursor at `offset` is in.
    pub fn module_at(&self, offset: usize) -> Option<ItemId> {
        let id = self.item_at(offset).id();
        let is_inside = self.entries[id.index()].context.wrapper == Some(crate::SectionKind::Module);
        is_inside.then(|| self.item(ItemId(id.0 - 1)).module()).flatten()
    }

    /// The syntax errors, in the order of the items.
    pub fn errors(&self) -> impl Iterator<Item = Diagnostic> {
        self.items().flat_map(Item::errors)
    }
}

/// Blocks of this many bytes are compared at once.
const BLOCK: usize = 256;

fn common_prefix(left: &[u8], right: &[u8]) -> usize {
    let whole = BLOCK * left.chunks_exact(BLOCK).zip(right.chunks_exact(BLOCK)).take_while(|(l, r)| l == r).count();
    whole + left[whole..].iter().zip(&right[whole..]).take_while(|(l, r)| l == r).count()
}

fn common_suffix(left: &[u8], right: &[u8]) -> usize {
    let whole = BLOCK * left.rchunks_exact(BLOCK).zip(right.rchunks_exact(BLOCK)).take_while(|(l, r)| l == r).count();
    let (left, right) = (&left[..left.len() - whole], &right[..right.len() - whole]);
    whole + left.iter().rev().zip(right.iter().rev()).take_while(|(l, r)| l == r).count()
}
