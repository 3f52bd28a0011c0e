//! The words that other tools have for our operators. They are ordinary names here, so they only explain an error.

use crate::{Code, Diagnostic, Language, Span, quoted};

/// How other tools spell an operator, and how we do.
#[derive(Clone, Copy, Debug)]
pub struct Habit {
    pub theirs: &'static str,
    /// Who writes it so.
    pub tools: &'static str,
    pub ours: &'static str,
}

const fn habit(theirs: &'static str, tools: &'static str, ours: &'static str) -> Habit {
    Habit { theirs, tools, ours }
}

const PREFIXES: &[Habit] = &[
    habit("[]", "SPIN and Spot", "G"),
    habit("<>", "SPIN and Spot", "F"),
    habit("not", "Python and VHDL", "!"),
    habit("next", "SPIN and PSL", "X"),
    habit("WX", "LTLf2DFA and Lydia", "X"),
    habit("wX", "BLACK", "X"),
    habit("always", "SPIN and Spectra", "G"),
    habit("alw", "Spectra", "G"),
    habit("eventually", "SPIN", "F"),
    habit("alwEv", "Spectra", "G F"),
    habit("alwaysEventually", "Spectra", "G F"),
    habit("never", "PSL", "G !"),
    habit("PREV", "Spectra", "Y"),
    habit("ONCE", "Spectra", "O"),
    habit("HISTORICALLY", "Spectra", "H"),
    habit("Z", "NuSMV", "!Y !"),
];

const INFIXES: &[Habit] = &[
    habit("/\\", "SPIN and Spot", "&&"),
    habit("\\/", "SPIN and Spot", "||"),
    habit("-->", "Spot", "->"),
    habit("<-->", "Spot", "<->"),
    habit("<>", "Pascal and SQL", "!="),
    habit("and", "Spectra and Python", "&&"),
    habit("or", "Spectra and Python", "||"),
    habit("implies", "SPIN and Spectra", "->"),
    habit("iff", "Spectra", "<->"),
    habit("equivalent", "SPIN", "<->"),
    habit("xnor", "NuSMV", "<->"),
    habit("V", "SPIN, Spot and NuSMV", "R"),
    habit("release", "SPIN", "R"),
    habit("until", "SPIN", "U"),
    habit("stronguntil", "SPIN", "U"),
    habit("weakuntil", "SPIN", "W"),
    habit("SINCE", "Spectra", "S"),
    habit("TRIGGERED", "Spectra", "T"),
    habit("mod", "NuSMV and Spectra", "%"),
    habit("in", "NuSMV", "IN"),
    habit("union", "NuSMV", "CUP"),
];

/// The operator before an operand that other tools spell so.
pub fn prefix_habit(spelling: &str) -> Option<Habit> {
    PREFIXES.iter().copied().find(|habit| habit.theirs == spelling)
}

pub(crate) fn infix_habit(spelling: &str) -> Option<Habit> {
    INFIXES.iter().copied().find(|habit| habit.theirs == spelling)
}

/// Whether other tools write this word between two operands.
pub(crate) fn is_foreign_infix(word: &str) -> bool {
    infix_habit(word).is_some() || matches!(word, "xor" | "XOR" | "M")
}

/// NuSMV's operators that take a range of steps.
pub(crate) fn is_bounded_prefix(word: &str) -> bool {
    matches!(word, "EBF" | "ABF" | "EBG" | "ABG")
}

/// Whether other tools have an operator that is spelt like this name.
pub fn is_foreign_word(word: &str) -> bool {
    is_foreign_infix(word) || prefix_habit(word).is_some() || is_bounded_prefix(word) || word == "BU"
}

/// What to write for the value that a number or an enum had a step ago, where other tools have `PREV` or `pre`.
pub fn earlier_value(value: &str) -> String {
    format!("`Y` takes only formulas, unlike Spectra's `PREV`; the value a step ago is `prev({value})`")
}

impl Habit {
    /// The error for this habit at `span` of `text`, with our spelling as its fix.
    pub fn error(self, code: Code, text: &str, span: Span, language: Language) -> Diagnostic {
        let ours = if language == Language::Ctls && self.ours == "G F" { "GF" } else { self.ours };
        let message = format!("{} is how {} it; here it is `{ours}`", quoted(self.theirs), self.subject());
        // A letter must not run into its neighbours.
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let touches_before = ours.starts_with(is_word) && text[..span.start].ends_with(is_word);
        let touches_after = ours.ends_with(is_word) && text[span.end..].starts_with(|c: char| !c.is_whitespace());
        let spaces = if ours.ends_with('!') { text[span.end..].bytes().take_while(|&c| c == b' ').count() } else { 0 };
        let gap = |is_needed| if is_needed { " " } else { "" };
        let edit = crate::TextEdit::replace(
            Span::new(span.start, span.end + spaces),
            format!("{}{ours}{}", gap(touches_before), gap(touches_after)),
        );
        let error = Diagnostic::new(code, span, message).with_fix(format!("Change to `{ours}`"), [edit]);
        match self.theirs {
            "WX" | "wX" => error.with_help("`X` is weak here, as in TLSF; the strong next, their `X`, is `X[!]`"),
            _ => error,
        }
    }

    fn subject(self) -> String {
        format!("{} {}", self.tools, if self.tools.contains(" and ") { "write" } else { "writes" })
    }
}
