//! A small conflict-driven SAT solver that keeps its memory from one formula to the next.
//!
//! The optimiser asks thousands of easy questions, each about another cone of a circuit that keeps changing. So this
//! solver is made to be filled and cleared quickly, and has no restarts, no preprocessing and no forgetting.

use ctlstar_budget::spend;

use crate::Literal;

const NO_CLAUSE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Literal,
}

#[derive(Clone, Copy)]
struct Variable {
    level: u32,
    reason: u32,
    phase: bool,
    is_seen: bool,
    /// Its latest place in the queue.
    place: u32,
}

/// Variable 0 is false, so that [`Literal::FALSE`] and [`Literal::TRUE`] keep their meaning.
#[derive(Default)]
pub(super) struct Solver {
    /// Each clause's length as a literal's code, then its literals, the two watched ones first.
    clauses: Vec<Literal>,
    /// By literal.
    watches: Vec<Vec<Watch>>,
    values: Vec<Option<bool>>,
    variables: Vec<Variable>,
    trail: Vec<Literal>,
    propagated: usize,
    /// Where each decision is on the trail.
    decisions: Vec<usize>,
    /// Move-to-front: the last variable here that has no value is decided next. None has from `undecided` on.
    queue: Vec<u32>,
    undecided: usize,
    is_refuted: bool,
}

impl Solver {
    pub fn clear(&mut self) {
        self.watches.iter_mut().take(self.values.len()).for_each(Vec::clear);
        self.clauses.clear();
        self.values.clear();
        self.variables.clear();
        self.trail.clear();
        self.decisions.clear();
        self.queue.clear();
        (self.propagated, self.is_refuted) = (0, false);
        self.variable(false);
        self.assign(Literal::TRUE, NO_CLAUSE);
    }

    /// A new variable, which is first tried with the value `phase`.
    pub fn variable(&mut self, phase: bool) -> Literal {
        self.variables.push(Variable { level: 0, reason: NO_CLAUSE, phase, is_seen: false, place: 0 });
        self.values.extend([None; 2]);
        if self.watches.len() < self.values.len() {
            self.watches.resize(self.values.len(), Vec::new());
        }
        let literal = Literal::of_node(self.variables.len() - 1);
        self.prefer(literal);
        literal
    }

    /// Has it decided before all others so far.
    pub fn prefer(&mut self, literal: Literal) {
        self.variables[literal.node()].place = self.queue.len() as u32;
        self.queue.push(literal.node() as u32);
        self.undecided = self.queue.len();
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let gate = self.variable(false);
        self.add(&[!gate, left]);
        self.add(&[!gate, right]);
        self.add(&[gate, !left, !right]);
        gate
    }

    /// Only before [`Self::solve`].
    pub fn add(&mut self, clause: &[Literal]) {
        if clause.iter().any(|&literal| self.is_true(literal)) {
            return;
        }
        let start = self.clauses.len();
        self.clauses.push(Literal::FALSE);
        for &literal in clause {
            if !self.is_true(!literal) && !self.clauses[start + 1..].contains(&literal) {
                self.clauses.push(literal);
            }
        }
        match self.clauses[start + 1..] {
            [] => self.is_refuted = true,
            [only] => self.assign(only, NO_CLAUSE),
            _ => self.watch(start),
        }
    }

    /// Finishes the last clause, which begins at `start`.
    fn watch(&mut self, start: usize) {
        self.clauses[start] = Literal::from_code(self.clauses.len() - start - 1);
        let (first, second) = (self.clauses[start + 1], self.clauses[start + 2]);
        self.watches[first.code()].push(Watch { clause: start as u32, blocker: second });
        self.watches[second.code()].push(Watch { clause: start as u32, blocker: first });
    }

    /// Also of the solution, once there is one.
    pub fn is_true(&self, literal: Literal) -> bool {
        self.values[literal.code()] == Some(true)
    }

    fn assign(&mut self, literal: Literal, reason: u32) {
        (self.values[literal.code()], self.values[(!literal).code()]) = (Some(true), Some(false));
        let variable = &mut self.variables[literal.node()];
        (variable.level, variable.reason, variable.phase) =
            (self.decisions.len() as u32, reason, !literal.is_negated());
        self.trail.push(literal);
    }

    /// Gives a clause that has become false, if there is one.
    fn propagate(&mut self) -> Option<u32> {
        let (mut conflict, mut visits) = (None, 0);
        while let Some(&literal) = self.trail.get(self.propagated).filter(|_| conflict.is_none()) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).code()]);
            visits += 1 + watches.len() as u64;
            watches.retain_mut(|watch| {
                if conflict.is_some() || self.is_true(watch.blocker) {
                    return true;
                }
                let start = watch.clause as usize;
                let length = self.clauses[start].code();
                let clause = &mut self.clauses[start + 1..][..length];
                if clause[0] == !literal {
                    clause.swap(0, 1);
                }
                watch.blocker = clause[0];
                if self.values[watch.blocker.code()] == Some(true) {
                    return true;
                }
                if let Some(other) = (2..length).find(|&at| self.values[clause[at].code()] != Some(false)) {
                    clause.swap(1, other);
                    self.watches[clause[1].code()].push(*watch);
                    return false;
                }
                match self.values[watch.blocker.code()] {
                    None => self.assign(watch.blocker, watch.clause),
                    Some(_) => conflict = Some(watch.clause),
                }
                true
            });
            self.watches[(!literal).code()] = watches;
        }
        spend(visits / 3);
        conflict
    }

    /// The clause of the first unique implication point, with the literal that it implies first.
    fn analyse(&mut self, mut clause: u32) -> Vec<Literal> {
        let (mut learnt, mut seen) = (vec![Literal::FALSE], Vec::new());
        let (mut open, mut at) = (0, self.trail.len());
        loop {
            let start = clause as usize;
            for &literal in &self.clauses[start + 1..][..self.clauses[start].code()] {
                let variable = &mut self.variables[literal.node()];
                if variable.level > 0 && !std::mem::replace(&mut variable.is_seen, true) {
                    seen.push(literal);
                    if variable.level as usize == self.decisions.len() { open += 1 } else { learnt.push(literal) }
                }
            }
            let is_seen = |literal: &Literal| self.variables[literal.node()].is_seen;
            at = self.trail[..at].iter().rposition(is_seen).expect("a conflict has a literal of the last level");
            open -= 1;
            if open == 0 {
                break;
            }
            clause = self.variables[self.trail[at].node()].reason;
        }
        learnt[0] = !self.trail[at];
        spend(4 + seen.len() as u64);
        seen.sort_unstable_by_key(|literal| self.variables[literal.node()].place);
        for literal in seen {
            self.variables[literal.node()].is_seen = false;
            self.prefer(literal);
        }
        learnt
    }

    fn learn(&mut self, mut clause: Vec<Literal>) {
        let level = |literal: Literal| self.variables[literal.node()].level as usize;
        let latest = (1..clause.len()).max_by_key(|&at| level(clause[at]));
        let kept_decisions = latest.map_or(0, |at| level(clause[at]));
        self.propagated = self.decisions[kept_decisions];
        self.decisions.truncate(kept_decisions);
        for literal in self.trail.drain(self.propagated..) {
            (self.values[literal.code()], self.values[(!literal).code()]) = (None, None);
        }
        self.undecided = self.queue.len();
        let Some(latest) = latest else { return self.assign(clause[0], NO_CLAUSE) };
        clause.swap(1, latest);
        let start = self.clauses.len();
        self.clauses.push(Literal::FALSE);
        self.clauses.extend(&clause);
        self.watch(start);
        self.assign(clause[0], start as u32);
    }

    /// Whether the clauses have a solution. None if that takes more conflicts.
    pub fn solve(&mut self, mut most_conflicts: u32) -> Option<bool> {
        spend(self.clauses.len() as u64 / 8);
        while !self.is_refuted {
            if let Some(conflict) = self.propagate() {
                if self.decisions.is_empty() {
                    break;
                }
                most_conflicts = most_conflicts.checked_sub(1)?;
                let learnt = self.analyse(conflict);
                self.learn(learnt);
                continue;
            }
            let is_open = |&variable: &u32| self.values[2 * variable as usize].is_none();
            let Some(place) = self.queue[..self.undecided].iter().rposition(is_open) else { return Some(true) };
            spend(1 + (self.undecided - place) as u64 / 32);
            self.undecided = place;
            self.decisions.push(self.trail.len());
            let variable = self.queue[place] as usize;
            self.assign(Literal::of_node(variable).negated_if(!self.variables[variable].phase), NO_CLAUSE);
        }
        Some(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_an_enumeration() {
        let (mut rng, mut solver, mut counts) = (fastrand::Rng::with_seed(1), Solver::default(), [0, 0]);
        for _ in 0..2000 {
            solver.clear();
            let variables = rng.usize(3..11);
            (0..variables).for_each(|_| _ = solver.variable(rng.bool()));
            let mut clause = |_| {
                let length = if rng.u8(..30) == 0 { rng.usize(1..6) } else { 3 };
                (0..length).map(|_| Literal::from_code(rng.usize(1..2 * variables + 2))).collect::<Vec<_>>()
            };
            let clauses: Vec<_> = (0..5 * variables).map(&mut clause).collect();
            clauses.iter().for_each(|clause| solver.add(clause));
            let hold =
                |is_true: &dyn Fn(Literal) -> bool| clauses.iter().all(|clause| clause.iter().any(|&l| is_true(l)));
            let expected =
                (0..1 << variables).any(|bits| hold(&|l| ((2 * bits) >> l.node() & 1 == 1) != l.is_negated()));
            assert_eq!(solver.solve(u32::MAX), Some(expected), "{clauses:?}");
            assert!(!expected || hold(&|literal| solver.is_true(literal)));
            counts[usize::from(expected)] += 1;
        }
        assert!(counts.iter().all(|&count| count > 400), "{counts:?}");
    }
}
