//! Ways out that change a parameter or a bound, by as little as will do.

use std::collections::BTreeSet;

use ctlstar_logic::{Item, Role, Specification};
use ctlstar_solver::InternalError;

use super::{Change, Rank, Trial};
use crate::defeat::Defeat;
use crate::subject::{ItemIndex, NumberPlace};

const MOST_NUMBERS: usize = 2;
/// A number is raised to at most this many times itself, plus the margin.
const GREATEST_FACTOR: i64 = 4;
const MARGIN: i64 = 16;
/// For asking about the conflict alone, which mostly refutes a value at once, before the whole file is asked.
const EFFORT_FOR_CONFLICT_FIRST: f64 = 0.2;

/// The search along one number, in one direction.
struct Line {
    number: usize,
    direction: i64,
    /// The distances from the file's value that are proved unrealisable.
    refuted: BTreeSet<i64>,
}

impl Line {
    fn new(number: usize, direction: i64) -> Self {
        Self { number, direction, refuted: BTreeSet::from([0]) }
    }
}

impl Trial<'_> {
    /// The numbers that bear on the conflict: the deadlines, and the others. A deadline stands only in properties that
    /// ask for something to be done in the step in which the play is lost.
    pub(super) fn numbers_to_try(&self, play: Option<&Defeat>) -> (Vec<usize>, Vec<usize>) {
        let subject = self.subject;
        let is_in_conflict = |item: ItemIndex| {
            self.conflict.iter().any(|&other| subject.labels[other].property == subject.labels[item].property)
        };
        let urges = |item: ItemIndex| {
            play.iter().flat_map(|play| &play.decisive).any(|own| own.item == item && !own.is_met_at_rest)
        };
        let (as_written, mut deadlines, mut others) =
            (self.conflict_in(&subject.specification), Vec::new(), Vec::new());
        for (number, own) in subject.numbers.iter().enumerate() {
            if matches!(own.place, NumberPlace::Bound { item, .. } if !is_in_conflict(item)) {
                continue;
            }
            let changed = [1, -1].into_iter().find_map(|direction| self.varied(&Line::new(number, direction), 1));
            let Some(changed) = changed.filter(|changed| self.conflict_in(changed) != as_written) else { continue };
            let touched: Vec<_> =
                self.conflict.iter().filter(|&&item| changed.items[item] != *subject.item(item)).collect();
            let is_deadline = !touched.is_empty() && touched.iter().all(|&&item| urges(item));
            if is_deadline { &mut deadlines } else { &mut others }.push(number);
        }
        (deadlines, others)
    }

    /// Tries to raise each number, for a `direction` of 1, or to lower it.
    pub(super) fn numbers(&mut self, numbers: &[usize], direction: i64) -> Result<(), InternalError> {
        for &number in numbers {
            let found = self.found.iter().filter(|own| matches!(own.change, Change::Number { .. })).count();
            if found == MOST_NUMBERS || self.is_spent() {
                break;
            }
            self.along(&mut Line::new(number, direction))?;
        }
        Ok(())
    }

    pub(super) fn conflict_in(&self, specification: &Specification) -> Specification {
        let items = specification.assumptions().chain(self.conflict.iter().map(|&item| &specification.items[item]));
        Specification { signals: specification.signals.clone(), items: items.cloned().collect(), ..*specification }
    }

    fn value(&self, line: &Line, distance: i64) -> Option<i64> {
        self.subject.numbers[line.number].value.checked_add(line.direction * distance)
    }

    fn varied(&self, line: &Line, distance: i64) -> Option<Specification> {
        let changed = self.oracle.limit(|| self.source.with_number(line.number, self.value(line, distance)?))??;
        self.has_same_shape(&changed).then_some(changed)
    }

    /// Whether it has the same ports and items: a lift with fewer floors is another design, and no repair.
    pub(super) fn has_same_shape(&self, changed: &Specification) -> bool {
        let shape = |specification: &Specification| {
            let mut ports = specification.signals.variables();
            ports.retain(|variable| variable.role != Role::Latch);
            let heads = specification.items.iter().map(|Item { section, name, .. }| (*section, name.clone()));
            (ports, heads.collect::<Vec<_>>())
        };
        let ((ports, heads), (old_ports, old_heads)) = (shape(changed), shape(&self.subject.specification));
        let names = |ports: &[ctlstar_logic::Variable]| ports.iter().map(ToString::to_string).collect::<Vec<_>>();
        heads == old_heads && names(&ports) == names(&old_ports)
    }

    /// `None` if the file has an error or another shape with that value, or if the answer stays open.
    fn helps(&mut self, line: &mut Line, distance: i64) -> Result<Option<bool>, InternalError> {
        let Some(changed) = self.varied(line, distance) else { return Ok(None) };
        let (part, is_whole) = (self.conflict_in(&changed).problem(), self.conflict == self.subject.guarantees());
        let quick = if is_whole { self.oracle } else { self.oracle.rationed(EFFORT_FOR_CONFLICT_FIRST) };
        let answer = match quick.is_realizable(&part)? {
            answer if is_whole || answer == Some(false) => answer,
            Some(_) => self.oracle.is_realizable(&changed.problem())?,
            // The other guarantees may be what leads a solver to a controller that wins a race of timers.
            None => {
                self.is_hard = true;
                match self.oracle.is_realizable(&changed.problem())? {
                    None => self.oracle.is_realizable(&part)?.filter(|&is_realizable| !is_realizable),
                    answer => answer,
                }
            }
        };
        self.complete &= answer.is_some();
        line.refuted.extend((answer == Some(false)).then_some(distance));
        Ok(answer)
    }

    /// Doubles the distance until the file is realisable, then halves the gap. Returns whether that gave a way out.
    fn along(&mut self, line: &mut Line) -> Result<bool, InternalError> {
        let number = &self.subject.numbers[line.number];
        let size = number.value.saturating_abs();
        // Downwards it stops short of 0, where a count or a delay is gone.
        let farthest =
            if line.direction > 0 { size.saturating_mul(GREATEST_FACTOR - 1).saturating_add(MARGIN) } else { size - 1 };
        let (mut lost, mut distance) = (0, 1);
        let mut won = loop {
            if lost >= farthest {
                return Ok(false);
            }
            match self.helps(line, distance)? {
                Some(true) => break distance,
                Some(false) => (lost, distance) = (distance, distance.saturating_mul(2).min(farthest)),
                None => return Ok(false),
            }
        };
        while won - lost > 1 {
            let middle = lost + (won - lost) / 2;
            match self.helps(line, middle)? {
                Some(true) => won = middle,
                Some(false) => lost = middle,
                None => break,
            }
        }
        // Nothing makes realisability monotone in a number, so "no less" takes a proof for each value in between.
        let (outer, was_complete) = (self.oracle, self.complete);
        self.oracle = outer.rationed(0.5);
        for distance in 1..won {
            match if line.refuted.contains(&distance) { Some(false) } else { self.helps(line, distance)? } {
                Some(true) => {
                    won = distance;
                    break;
                }
                Some(false) => {}
                None => break,
            }
        }
        (self.oracle, self.complete) = (outer, was_complete);
        let nearest = line.refuted.range(..won).count() as i64 == won;
        let refuted = line.refuted.range(..won).next_back().and_then(|&distance| self.value(line, distance));

        let (Some(changed), Some(value), Some(refuted)) = (self.varied(line, won), self.value(line, won), refuted)
        else {
            return Ok(false);
        };
        let text = number.text(value, &self.subject.specification.signals);
        let title = match number.place {
            NumberPlace::Parameter { .. } => format!("Set `{text}`"),
            NumberPlace::Bound { item, .. } => format!("Write `{text}` in {}", self.subject.mention_property(item)),
        };
        self.offer(&changed, Change::Number { number: line.number, value, nearest, refuted }, Rank::Number, title)
    }
}
