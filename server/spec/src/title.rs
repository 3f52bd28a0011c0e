//! What a specification calls itself.

use ctlstar_syntax::{ItemKind, SectionKind};

use crate::Analysis;

impl Analysis {
    /// The `TITLE` as it stands between its quotes, unless that is nothing: the file's own, or else the only one that its
    /// imports have.
    pub fn title(&self) -> Option<String> {
        let fields = self.whole().items().filter(|item| item.section() == Some(SectionKind::Info));
        let titles = fields.filter_map(|item| {
            let ItemKind::Field { name, values } = item.kind() else { return None };
            let text = values.first()?.text.strip_prefix('"')?.strip_suffix('"')?;
            (name.text == "TITLE" && !text.is_empty()).then_some((text, self.sources.is_in_first(item.span())))
        });
        match titles.collect::<Vec<_>>()[..] {
            [(title, true), ..] | [(title, false)] => Some(title.to_owned()),
            _ => None,
        }
    }
}
