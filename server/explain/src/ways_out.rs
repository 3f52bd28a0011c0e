//! Small changes under which the whole specification is proved realisable.

use ctlstar_logic::{Formula, Item, MachineKind, Section, Signal, Specification};
use ctlstar_solver::InternalError;
use serde::{Deserialize, Serialize};

use crate::oracle::{Oracle, is_contradiction};
use crate::subject::{ItemIndex, Subject};

const MOST_ASSUMPTIONS: usize = 3;
/// Pairs are tried among this many signals of the conflict.
const MOST_PAIRED: usize = 6;
const TIME_FOR_ASSUMPTIONS: u32 = 2;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum WayOut {
    /// With Mealy semantics and a Mealy target.
    Mealy,
    /// With one more item in `ASSUME`. The environment can keep it, and the others, against every machine.
    Assume { text: String, formula: Formula },
}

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
    pattern("G ((#1 && !#2) -> X #1)", Second::Output, |a, b| {
        Formula::and([a.clone(), !b]).implies(a.next()).globally()
    }),
    pattern("G (#2 -> X #1)", Second::Output, |a, b| b.implies(a.next()).globally()),
    pattern("G (#1 || X #1)", Second::None, |a, _| Formula::or([a.clone(), a.next()]).globally()),
    pattern("G (#1 -> X #1)", Second::None, |a, _| a.clone().implies(a.next()).globally()),
    Pattern { timeless: true, ..pattern("FG #1", Second::None, |a, _| a.globally().finally()) },
    pattern("G #1", Second::None, |a, _| a.globally()),
];

#[derive(Clone, Copy)]
struct Candidate {
    pattern: &'static Pattern,
    input: Signal,
    value: bool,
    second: Signal,
}

impl Candidate {
    fn formula(self) -> Formula {
        (self.pattern.formula)(Formula::literal(self.input, self.value), Formula::atom(self.second))
    }

    fn text(self, subject: &Subject) -> String {
        let text = self.pattern.text;
        let text = if subject.tlsf { text.replace("GF", "G F").replace("FG", "F G") } else { text.into() };
        let first = subject.print(&Formula::literal(self.input, self.value));
        text.replace("#1", &first).replace("#2", &subject.print(&Formula::atom(self.second)))
    }

    /// The same assumption for each index of the input's bus, since a conflict names only one client of many.
    fn for_whole_bus(self, subject: &Subject) -> Vec<Self> {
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

/// Hands each way out to `found`. Returns whether it tried all that it meant to.
pub(crate) fn ways_out(
    subject: &Subject,
    conflict: &[ItemIndex],
    oracle: Oracle,
    found: &mut dyn FnMut(WayOut),
) -> Result<bool, InternalError> {
    let mut trial = Trial { subject, conflict, oracle, complete: true };
    if subject.specification.kind == MachineKind::Moore && !subject.converted {
        let as_mealy = |specification| Specification { kind: MachineKind::Mealy, ..specification };
        if trial.is_realizable(as_mealy(subject.restricted(conflict)))? == Some(true)
            && trial.is_realizable(as_mealy(subject.specification.clone()))? == Some(true)
        {
            found(WayOut::Mealy);
        }
    }
    trial.oracle = oracle.rationed(TIME_FOR_ASSUMPTIONS);
    let mut accepted: Vec<Formula> = Vec::new();
    for candidate in candidates(subject, conflict) {
        if accepted.len() == MOST_ASSUMPTIONS || trial.oracle.is_spent() {
            return Ok(accepted.len() == MOST_ASSUMPTIONS);
        }
        for parts in [vec![candidate], candidate.for_whole_bus(subject)].into_iter().filter(|parts| !parts.is_empty()) {
            let formula = Formula::and(parts.iter().map(|part| part.formula()));
            let asks_more = |known: &Formula| is_contradiction(&Formula::and([formula.clone(), !known.clone()]));
            if accepted.iter().any(asks_more) || !trial.resolves(conflict, &formula)? {
                break;
            }
            if trial.is_way_out(&formula)? {
                let texts: Vec<_> = parts.iter().map(|part| part.text(subject)).collect();
                found(WayOut::Assume { text: texts.join(" && "), formula: formula.clone() });
                accepted.push(formula);
            }
        }
    }
    Ok(trial.complete)
}

fn candidates(subject: &Subject, conflict: &[ItemIndex]) -> Vec<Candidate> {
    let signals = &subject.specification.signals;
    let mentioned = subject.signals_of(&[conflict, &subject.assumptions()].concat());
    let (inputs, outputs): (Vec<_>, Vec<_>) = mentioned.into_iter().partition(|&signal| signals.is_input(signal));
    let mut candidates = Vec::new();
    for pattern in PATTERNS.iter().filter(|pattern| pattern.timeless || !subject.converted) {
        for (position, &input) in inputs.iter().enumerate() {
            let (partners, values): (&[Signal], &[bool]) = match pattern.second {
                Second::None => (&[input], &[false, true]),
                _ if position >= MOST_PAIRED => continue,
                Second::Input => (&inputs[..position], &[true]),
                Second::Output => (&outputs[..outputs.len().min(MOST_PAIRED)], &[true, false]),
            };
            for &second in partners {
                candidates.extend(values.iter().map(|&value| Candidate { pattern, input, value, second }));
            }
        }
    }
    candidates
}

struct Trial<'a> {
    subject: &'a Subject,
    conflict: &'a [ItemIndex],
    oracle: Oracle,
    complete: bool,
}

impl Trial<'_> {
    fn is_realizable(&mut self, specification: Specification) -> Result<Option<bool>, InternalError> {
        let answer = self.oracle.is_realizable(&specification.problem())?;
        self.complete &= answer.is_some();
        Ok(answer)
    }

    fn assuming(&self, guarantees: &[ItemIndex], assumption: &Formula) -> Specification {
        let mut specification = self.subject.restricted(guarantees);
        specification.items.push(Item { section: Section::Assume, name: None, formula: assumption.clone() });
        specification
    }

    fn resolves(&mut self, guarantees: &[ItemIndex], assumption: &Formula) -> Result<bool, InternalError> {
        Ok(self.is_realizable(self.assuming(guarantees, assumption))? == Some(true))
    }

    /// For an assumption that resolves the conflict.
    fn is_way_out(&mut self, assumption: &Formula) -> Result<bool, InternalError> {
        // Only a machine that breaks the assumptions can guarantee `false`.
        let mut cheating = self.assuming(&[], assumption);
        cheating.items.push(Item { section: Section::Guarantee, name: None, formula: Formula::constant(false) });
        let guarantees = self.subject.guarantees();
        Ok(self.is_realizable(cheating)? == Some(false)
            && (guarantees == self.conflict || self.resolves(&guarantees, assumption)?))
    }
}
