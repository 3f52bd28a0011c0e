//! Queries at several sizes side by side, since finding a roomy machine is far easier than refuting the sizes below
//! it. Time is shared by budget steps, so the search goes the same way in every run.

use ctlstar_budget::steps_taken;

use super::instance::Instance;
use super::query::{Query, QueryResult};
use super::template::Shape;
use crate::schedule::sizes::{CLAUSES_AHEAD, size_after, size_pass, turn_steps};

pub(super) struct Sizes {
    shape: Shape,
    /// By size.
    queries: Vec<Query>,
    /// No machine of the shape has this many states or fewer.
    pub refuted: usize,
    /// The budget steps that it has had.
    pub work: u64,
}

impl Sizes {
    pub fn new(shape: Shape) -> Self {
        Self { shape, queries: Vec::new(), refuted: 0, work: 0 }
    }

    /// Gives a turn to a query below the ceiling. Gives nothing if no size is left, or the lowest is too large.
    pub fn advance(&mut self, ceiling: usize, most_clauses: u64, instance: &mut Instance) -> Option<QueryResult> {
        let lowest = if self.shape == Shape::Any { self.refuted + 1 } else { self.size_after(self.refuted, ceiling) };
        if self.refuted + 1 >= ceiling {
            return None;
        }
        self.queries.retain(|query| (self.refuted + 1..ceiling).contains(&query.states));
        if self.queries.first().is_none_or(|query| self.shape == Shape::Any && query.states > lowest) {
            self.queries.insert(0, Query::new(lowest, self.shape));
        }
        if self.shape == Shape::Any {
            self.queries[0].make_exact();
        }
        if self.queries[0].clauses(instance) > most_clauses {
            return None;
        }
        let index = self.next_turn(ceiling, instance);
        let (query, before) = (&mut self.queries[index], steps_taken());
        let shape = if self.shape == Shape::Any { "for any machine" } else { "for a chain" };
        let _span = tracing::info_span!("query", shape, states = query.states).entered();
        let result = query.run(turn_steps(query.work), instance);
        tracing::info!(clauses = query.clauses(instance));
        query.work += steps_taken() - before;
        self.work += steps_taken() - before;
        if let QueryResult::NoMachine = result {
            self.refuted = query.states;
        }
        Some(result)
    }

    fn size_after(&self, states: usize, ceiling: usize) -> usize {
        size_after(self.shape, states).min(ceiling.saturating_sub(1))
    }

    /// The query that is furthest behind its share, which is smaller for a larger size. It may be a new one.
    fn next_turn(&mut self, ceiling: usize, instance: &Instance) -> usize {
        let pass = |index, work| size_pass(self.shape, index, work);
        let passes = self.queries.iter().enumerate().map(|(index, query)| (pass(index, query.work), index));
        let (least_pass, index) = passes.min().expect("there is a query at the lowest size");
        let largest = self.queries[self.queries.len() - 1].states;
        let next = Query::new(self.size_after(largest, ceiling), self.shape);
        let clauses: u64 = self.queries.iter().chain([&next]).map(|query| query.clauses(instance)).sum();
        let is_due = pass(self.queries.len(), turn_steps(0).saturating_add(next.cost_to_begin(instance))) < least_pass;
        if next.states > largest && is_due && clauses <= CLAUSES_AHEAD {
            self.queries.push(next);
            return self.queries.len() - 1;
        }
        index
    }
}
