//! Source snippets for tests. `$0` marks the cursor, and two of them a selection.

use ctlstar_syntax::{Language, Span};

use crate::{Analyser, File, Options};

pub const SIGNALS: &str = "INPUTS { r; }\nOUTPUTS { g; }\n";

pub struct Fixture {
    pub file: File,
    pub selection: Span,
}

impl Fixture {
    /// A snippet with a `MAIN` is TLSF.
    pub fn new(snippet: &str) -> Self {
        Self::with(snippet, &Options::default())
    }

    pub fn with(snippet: &str, options: &Options) -> Self {
        let start = snippet.find("$0").unwrap_or(0);
        let end = snippet.replacen("$0", "", 1).find("$0").unwrap_or(start);
        let analyser = Analyser::new(if snippet.contains("MAIN") { Language::Tlsf } else { Language::Ctls });
        let file = analyser.analyse(&analyser.parse(&snippet.replace("$0", "")), options);
        Self { file, selection: Span::new(start, end) }
    }

    /// Over the input `r` and the output `g`.
    pub fn guarantees(items: &str) -> Self {
        Self::new(&format!("{SIGNALS}GUARANTEE {{ {items} }}"))
    }

    pub fn cursor(&self) -> usize {
        self.selection.start
    }

    pub fn text(&self) -> &str {
        self.file.tree().text()
    }

    pub fn source(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }
}

pub fn lines(lines: impl IntoIterator<Item = impl ToString>) -> String {
    lines.into_iter().map(|line| line.to_string()).collect::<Vec<_>>().join("\n")
}
