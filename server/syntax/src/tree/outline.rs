//! The nesting of a file: its sections, read off the flat list of items.

use crate::{Item, ItemKind, SectionKind, Span, SyntaxTree};

#[derive(Clone, Debug)]
pub struct Section<'a> {
    pub kind: SectionKind,
    /// Its word and its `{`.
    pub header: Item<'a>,
    /// Its `}`, unless that is missing.
    pub close: Option<Item<'a>>,
    /// From its word to its `}`; without one, to the next section or the end of the file.
    pub span: Span,
    /// The `GLOBAL`, `MAIN` or `MODULE` that it is in.
    pub wrapper: Option<SectionKind>,
    /// What it holds directly; so nothing, for a wrapper.
    pub items: Vec<Item<'a>>,
}

impl SyntaxTree {
    /// Every section, in the order of their headers: a wrapper comes before those that it holds.
    pub fn sections(&self) -> Vec<Section<'_>> {
        let mut sections: Vec<Section> = Vec::new();
        let (mut wrapper, mut inner) = (None::<usize>, None::<usize>);
        for (item, entry) in self.items().zip(self.entries.iter()) {
            match item.kind() {
                ItemKind::Open(kind) => {
                    let ended = inner.take().into_iter().chain(wrapper.take_if(|_| kind.is_wrapper()));
                    ended.for_each(|index| sections[index].span.end = item.span().start);
                    *(if kind.is_wrapper() { &mut wrapper } else { &mut inner }) = Some(sections.len());
                    let span = Span::new(item.span().start, self.text.len());
                    let wrapper = entry.context.wrapper.filter(|_| !kind.is_wrapper());
                    sections.push(Section { kind, header: item, close: None, span, wrapper, items: Vec::new() });
                }
                ItemKind::Close => {
                    if let Some(index) = inner.take().or_else(|| wrapper.take()) {
                        sections[index].close = Some(item);
                        sections[index].span.end = item.span().end;
                    }
                }
                ItemKind::Empty | ItemKind::Import(_) => {}
                _ => inner.into_iter().for_each(|index| sections[index].items.push(item)),
            }
        }
        sections
    }

    /// The innermost section that a cursor at `offset` is in: after its `{`, and not after its `}`.
    pub fn section_at(&self, offset: usize) -> Option<SectionKind> {
        let context = self.entries[self.item_at(offset).id().index()].context;
        context.section.or(context.wrapper)
    }
}
