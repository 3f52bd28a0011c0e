//! The sections of a file and the words that open them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SectionKind {
    Info,
    Global,
    Parameters,
    Definitions,
    Main,
    Inputs,
    Outputs,
    Registers,
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
    /// Wishes, which never change the verdict.
    Prefer,
    /// `MODULE name(arguments)`, which holds other sections.
    Module,
    Instances,
    /// `SCENARIO name`, a run to try the controller on. It is no part of the specification's meaning.
    Scenario,
    /// One whose word is missing or misspelt beyond recognition.
    Unknown,
}

/// The fields of the `INFO` section.
pub const INFO_FIELDS: [&str; 7] = ["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS", "PATHS", "TICK"];

impl SectionKind {
    /// Every word that opens a section; aliases come last.
    pub const WORDS: [(&str, SectionKind); 22] = [
        ("INFO", SectionKind::Info),
        ("GLOBAL", SectionKind::Global),
        ("PARAMETERS", SectionKind::Parameters),
        ("DEFINITIONS", SectionKind::Definitions),
        ("MAIN", SectionKind::Main),
        ("INPUTS", SectionKind::Inputs),
        ("OUTPUTS", SectionKind::Outputs),
        ("REGISTERS", SectionKind::Registers),
        ("INITIALLY", SectionKind::Initially),
        ("PRESET", SectionKind::Preset),
        ("REQUIRE", SectionKind::Require),
        ("ASSERT", SectionKind::Assert),
        ("ASSUME", SectionKind::Assume),
        ("GUARANTEE", SectionKind::Guarantee),
        ("PREFER", SectionKind::Prefer),
        ("MODULE", SectionKind::Module),
        ("INSTANCES", SectionKind::Instances),
        ("SCENARIO", SectionKind::Scenario),
        ("REQUIREMENTS", SectionKind::Require),
        ("INVARIANTS", SectionKind::Assert),
        ("ASSUMPTIONS", SectionKind::Assume),
        ("GUARANTEES", SectionKind::Guarantee),
    ];

    pub(crate) fn from_word(word: &str) -> Option<SectionKind> {
        Self::WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, kind)| kind)
    }

    /// The main word for the section.
    pub fn word(self) -> &'static str {
        Self::WORDS.iter().find(|&&(_, kind)| kind == self).map_or("section", |&(word, _)| word)
    }

    /// Whether it holds other sections.
    pub fn is_wrapper(self) -> bool {
        matches!(self, SectionKind::Global | SectionKind::Main | SectionKind::Module)
    }

    /// Whether only `.ctls` has it.
    pub fn extends_tlsf(self) -> bool {
        use SectionKind::*;
        matches!(self, Registers | Prefer | Module | Instances | Scenario)
    }

    pub fn holds_signals(self) -> bool {
        matches!(self, SectionKind::Inputs | SectionKind::Outputs)
    }

    pub fn holds_definitions(self) -> bool {
        matches!(self, SectionKind::Parameters | SectionKind::Definitions)
    }

    pub fn holds_properties(self) -> bool {
        use SectionKind::*;
        matches!(self, Initially | Preset | Require | Assert | Assume | Guarantee | Prefer)
    }

    /// Whether its items are properties or statements, which use names and declare none.
    pub fn holds_formulas(self) -> bool {
        self.holds_properties() || self == SectionKind::Scenario
    }
}
