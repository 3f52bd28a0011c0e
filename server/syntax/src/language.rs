//! The two kinds of specification file.

use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Language {
    /// TLSF with path quantifiers and less ceremony.
    #[default]
    Ctls,
    /// TLSF 1.2, as other tools read it.
    Tlsf,
}

impl Language {
    /// The language that a file's extension names, in any case.
    pub fn from_path(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ctls" => Some(Language::Ctls),
            "tlsf" => Some(Language::Tlsf),
            _ => None,
        }
    }
}
