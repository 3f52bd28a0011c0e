//! Source snippets for tests. `$0` marks the cursor, and two of them a selection.

use std::path::Path;

use ctlstar_spec::Loader;
use ctlstar_syntax::{Language, Span, SyntaxTree};

use crate::{Analyser, File, Options};

pub const SIGNALS: &str = "INPUTS { r; }\nOUTPUTS { g; }\n";

/// What `IMPORT "plant.ctls";` finds.
const PLANT: &str = "INPUTS {\n  level: 0..9; // in decimetres\n}\nDEFINITIONS { full = level == 9; }\n";

struct Plant;

impl Loader for Plant {
    fn load(&mut self, _: &Path) -> Result<SyntaxTree, String> {
        Ok(SyntaxTree::parse(PLANT, Language::Ctls))
    }
}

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
        let language = if snippet.contains("MAIN") { Language::Tlsf } else { Language::Ctls };
        let analyser = Analyser::new(language, Some("main.ctls".into()));
        let file = analyser.analyse(analyser.gather(&analyser.parse(&snippet.replace("$0", "")), &mut Plant), options);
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
