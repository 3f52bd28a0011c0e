//! The simple assumptions that are worth trying against a conflict.

use ctlstar_logic::{Formula, Kind, Section, Signal};

use crate::subject::{ItemIndex, Subject, has_exists};

/// Pairs are tried among this many signals of the conflict.
const MOST_PAIRED: usize = 6;

/// The shape of an assumption on a literal `#1`, and perhaps on a second one, `#2`.
struct Pattern {
    text: &'static str,
    formula: fn(Formula, Formula) -> Formula,
    second: Second,
    /// It means the same with an `X` before each input, or before each output.
    timeless: bool,
}

#[derive(PartialEq)]
enum Second {
    None,
    Input,
    Output,
    /// An output, with `#1` not negated.
    Answer,
}

const fn pattern(text: &'static str, second: Second, formula: fn(Formula, Formula) -> Formula) -> Pattern {
    Pattern { text, formula, second, timeless: false }
}

/// Those that ask least of the environment come first.
const PATTERNS: [Pattern; 10] = [
    Pattern { timeless: true, ..pattern("GF #1", Second::None, |a, _| a.finally().globally()) },
    pattern("#1", Second::None, |a, _| a),
    Pattern {
        timeless: true,
        ..pattern("GF (#1 && #2)", Second::Input, |a, b| Formula::and([a, b]).finally().globally())
    },
    pattern("G !(#1 && #2)", Second::Input, |a, b| (!Formula::and([a, b])).globally()),
    pattern("G ((#1 && !#2) -> X #1)", Second::Answer, |a, b| {
        Formula::and([a.clone(), !b]).implies(a.next()).globally()
    }),
    pattern("G (#2 -> X #1)", Second::Output, |a, b| b.implies(a.next()).globally()),
    pattern("G (#1 || X #1)", Second::None, |a, _| Formula::or([a.clone(), a.next()]).globally()),
    pattern("G (#1 -> X #1)", Second::None, |a, _| a.clone().implies(a.next()).globally()),
    Pattern { timeless: true, ..pattern("FG #1", Second::None, |a, _| a.globally().finally()) },
    pattern("G #1", Second::None, |a, _| a.globally()),
];

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pattern: &'static Pattern,
    input: Signal,
    value: bool,
    second: Signal,
    pub section: Section,
}

impl Candidate {
    /// As an item of its section, so `REQUIRE` supplies the `G`.
    pub fn formula(self) -> Formula {
        let whole = (self.pattern.formula)(Formula::literal(self.input, self.value), Formula::atom(self.second));
        match whole.kind() {
            Kind::Globally(body) if self.section == Section::Require => body.clone(),
            _ => whole,
        }
    }

    pub fn text(self, subject: &Subject) -> String {
        let text = self.pattern.text;
        let text = text.strip_prefix("G ").filter(|_| self.section == Section::Require).unwrap_or(text);
        let text = if subject.tlsf { text.replace("GF", "G F").replace("FG", "F G") } else { text.into() };
        let first = subject.print(&Formula::literal(self.input, self.value));
        text.replace("#1", &first).replace("#2", &subject.print(&Formula::atom(self.second)))
    }

    /// The same assumption for each index of the input's bus, since a conflict names only one client of many.
    pub fn for_whole_bus(self, subject: &Subject) -> Vec<Self> {
        let signals = &subject.specification.signals;
        let bit = |signal| signals.get(signal).and_then(|info| info.bus.as_ref());
        let sibling = |of: Signal, index| {
            let bus = &bit(of)?.bus;
            signals.all().find(|&signal| bit(signal).is_some_and(|bit| bit.bus == *bus && bit.index == index))
        };
        let aligned = bit(self.input).map(|bit| bit.index) == bit(self.second).map(|bit| bit.index);
        let second = |index| if aligned { sibling(self.second, index) } else { Some(self.second) };
        let all =
            (0..).map_while(|index| Some(Self { input: sibling(self.input, index)?, second: second(index)?, ..self }));
        all.filter(|other| other.input != other.second || self.pattern.second == Second::None).collect()
    }
}

/// `ASSUME` excuses neither a `PRESET` nor a strict `ASSERT`, so against those an assumption goes where it does.
fn section_for(pattern: &Pattern, subject: &Subject, conflict: &[ItemIndex]) -> Section {
    let has = |section| conflict.iter().any(|&index| subject.item(index).section == section);
    let has_strict_assert = subject.specification.strict && has(Section::Assert);
    match pattern.text {
        "#1" if has_strict_assert || has(Section::Preset) => Section::Initially,
        text if has_strict_assert && text.starts_with("G ") => Section::Require,
        _ => Section::Assume,
    }
}

/// Whether a path that the items ask for starts later than the run does.
fn has_later_path(subject: &Subject, items: &[ItemIndex]) -> bool {
    let normal = subject.meaning(items).nnf();
    normal.subformulas().iter().any(|part| part.kind().is_temporal() && has_exists(part))
}

pub(super) fn candidates(subject: &Subject, conflict: &[ItemIndex]) -> Vec<Candidate> {
    let signals = &subject.specification.signals;
    let mentioned = subject.signals_of(&[conflict, &subject.assumptions()].concat());
    let (inputs, outputs): (Vec<_>, Vec<_>) = mentioned.into_iter().partition(|&signal| signals.is_input(signal));
    let outputs = &outputs[..outputs.len().min(MOST_PAIRED)];
    let mut candidates = Vec::new();
    // Such a path could break an assumption on two steps where it sets out, and no formula under its `E` sees that.
    let has_later_path = has_later_path(subject, conflict);
    let patterns = PATTERNS.iter().filter(|pattern| !(has_later_path && pattern.text.contains('X')));
    for pattern in patterns.filter(|pattern| pattern.timeless || !subject.converted) {
        let section = section_for(pattern, subject, conflict);
        for (position, &input) in inputs.iter().enumerate() {
            let (partners, values): (&[Signal], &[bool]) = match pattern.second {
                Second::None => (&[input], &[false, true]),
                _ if position >= MOST_PAIRED => continue,
                Second::Input => (&inputs[..position], &[true]),
                Second::Output => (outputs, &[false, true]),
                Second::Answer => (outputs, &[true]),
            };
            for &second in partners {
                candidates.extend(values.iter().map(|&value| Candidate { pattern, input, value, second, section }));
            }
        }
    }
    candidates
}
