//! Records a space's operations, for `benches/diagrams.py` to replay on other packages. Only with the feature `trace`.
//!
//! Each space leaves a file in the folder `$CTLSTAR_TRACE`. A line is an operation, its result and its operands.

use std::cell::Cell;
use std::fmt::Write;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use ctlstar_logic::Signal;
use rustc_hash::FxHashMap;

use crate::manager::{Bdd, Bdds};
use crate::space::Set;

/// So many new sets pass between two searches for those that are gone.
const FREEING_INTERVAL: usize = 64;

#[derive(Default)]
pub(crate) struct Trace {
    text: String,
    /// By address, which the weak pointer keeps from being used again.
    numbers: FxHashMap<*const Cell<Bdd>, (Weak<Cell<Bdd>>, usize)>,
    count: usize,
    first_order: Vec<Signal>,
    last_order: Vec<Signal>,
    spent: Duration,
}

fn listed(signals: impl IntoIterator<Item = Signal>) -> String {
    signals.into_iter().map(|signal| format!(" {}", signal.0)).collect()
}

impl Trace {
    /// `replaced` has the signals of a substitution, whose functions follow the first operand.
    pub fn record(
        &mut self,
        bdds: &Bdds,
        name: &str,
        operands: &[&Set],
        replaced: &[Signal],
        result: &Set,
        spent: Duration,
    ) {
        if self.first_order.is_empty() {
            self.first_order.clone_from(&bdds.order);
        }
        self.last_order.clone_from(&bdds.order);
        self.spent += spent;
        let operands: String = operands.iter().map(|set| format!(" {}", self.known(bdds, set))).collect();
        let result = self.number(result);
        _ = writeln!(self.text, "{name} {result}{operands}{}", listed(replaced.iter().copied()));
        if result.is_multiple_of(FREEING_INTERVAL) {
            for (_, (_, number)) in self.numbers.extract_if(|_, (set, _)| set.strong_count() == 0) {
                _ = writeln!(self.text, "free {number}");
            }
        }
    }

    fn number(&mut self, set: &Set) -> usize {
        self.count += 1;
        self.numbers.insert(Rc::as_ptr(&set.0), (Rc::downgrade(&set.0), self.count));
        self.count
    }

    /// A set that no recorded operation has made is written out: each decision as its signal and its two sides.
    fn known(&mut self, bdds: &Bdds, set: &Set) -> usize {
        fn write(bdds: &Bdds, f: Bdd, done: &mut FxHashMap<Bdd, usize>, text: &mut String) -> usize {
            let Some(branch) = bdds.branch(f).filter(|_| !done.contains_key(&f)) else { return done[&f] };
            let [low, high] = [branch.low, branch.high].map(|side| write(bdds, side, done, text));
            _ = write!(text, " {} {low} {high}", branch.signal.0);
            done.insert(f, done.len());
            done.len() - 1
        }
        if let Some(&(_, number)) = self.numbers.get(&Rc::as_ptr(&set.0)) {
            return number;
        }
        let (number, mut nodes) = (self.number(set), String::new());
        let root = write(bdds, set.bdd(), &mut FxHashMap::from_iter([(Bdd::FALSE, 0), (Bdd::TRUE, 1)]), &mut nodes);
        _ = writeln!(self.text, "load {number} {root}{nodes}");
        number
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        static WRITTEN: AtomicU32 = AtomicU32::new(0);
        let Some(folder) = std::env::var_os("CTLSTAR_TRACE") else { return };
        let file = std::path::Path::new(&folder).join(format!("{}.trace", WRITTEN.fetch_add(1, Ordering::Relaxed)));
        let (first, last) = (listed(self.first_order.drain(..)), listed(self.last_order.drain(..)));
        _ = std::fs::write(file, format!("{}\n{first}\n{last}\n{}", self.spent.as_secs_f64(), self.text));
    }
}
