//! What a specification calls itself.

use ctlstar_syntax::{ItemKind, SectionKind};

use crate::Analysis;

impl Analysis {
    /// The `TITLE` of the first file, as it stands between its quotes, unless that is nothing.
    pub fn title(&self) -> Option<String> {
        let mut fields = self.tree().items().filter(|item| item.section() == Some(SectionKind::Info));
        fields.find_map(|item| {
            let ItemKind::Field { name, values } = item.kind() else { return None };
            let text = values.first()?.text.strip_prefix('"')?.strip_suffix('"')?;
            (name.text == "TITLE" && !text.is_empty()).then(|| text.to_owned())
        })
    }
}
