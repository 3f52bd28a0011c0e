//! Puts the assignments of each array side by side, as far as what they read allows, and makes loops of them.

use std::ops::RangeInclusive;

use ctlstar_graph::for_each_component;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::roll::Pattern;
use super::translate::Assignment;
use super::{Class, Expr, Id, Op, Program, Statement};

/// A loop's comment names this many different things at most.
const MOST_COMMENTS: usize = 4;

/// Assignments by their positions in a list, which one round of a loop would make.
type Row = Vec<usize>;

/// A statement, and the assignments that it stands for, round by round.
struct Block {
    statement: Statement,
    rows: Vec<Row>,
}

impl From<Assignment> for Statement {
    fn from(Assignment { target, index, value, comment }: Assignment) -> Self {
        Self::Assign { target: Expr::element(target, index), value, comment }
    }
}

impl Program {
    /// Fills the three lists of statements. Each of the `assignments` reads only earlier ones.
    pub(super) fn arrange(&mut self, mut assignments: Vec<Assignment>, mut updates: Vec<Assignment>) {
        // Where no order reads all of the state before it is set, the next values wait in locals.
        let needs = self.readers(&updates);
        let mut cyclic = parts(&updates, &needs);
        cyclic.retain(|part| rows(&updates, &needs, part).is_none());
        for part in cyclic {
            let mut buffers = FxHashMap::default();
            for position in part {
                let update = &mut updates[position];
                let target = *buffers.entry(update.target).or_insert_with(|| {
                    let own = self.declarations[update.target].clone();
                    let id = self.declare_for(&format!("next_{}", own.name), Class::Local, own.sort());
                    self.declarations[id].length = own.length;
                    id
                });
                let value = std::mem::replace(&mut update.value, Expr::element(target, update.index));
                assignments.push(Assignment {
                    target,
                    value,
                    index: update.index,
                    comment: std::mem::take(&mut update.comment),
                });
            }
        }
        self.update = self.statements(&updates, &self.readers(&updates));
        let mut needs = self.reads(&assignments);
        needs.iter_mut().enumerate().for_each(|(position, needs)| needs.retain(|&other| other < position));
        self.step = self.statements(&assignments, &needs);
        self.arrange_reset();
    }

    pub(super) fn arrange_reset(&mut self) {
        let mut firsts = Vec::new();
        for (target, own) in self.of_class(Class::State) {
            let first =
                |(index, &value)| Assignment { target, index, value: own.constant(value), comment: String::new() };
            firsts.extend(own.indices().zip(&own.values).map(first));
        }
        self.reset = self.statements(&firsts, &vec![Vec::new(); firsts.len()]);
    }

    /// For each assignment, the others whose targets it may read.
    fn reads(&self, assignments: &[Assignment]) -> Vec<Vec<usize>> {
        let mut writers: FxHashMap<Id, Vec<Option<usize>>> = FxHashMap::default();
        for (position, own) in assignments.iter().enumerate() {
            let length = self.declarations[own.target].length.unwrap_or(1) as usize;
            writers.entry(own.target).or_insert_with(|| vec![None; length])[own.index.unwrap_or(0) as usize] =
                Some(position);
        }
        let read_by = |(position, own): (usize, &Assignment)| {
            let mut found = IndexSet::new();
            elements_read(&own.value, &mut Vec::new(), &mut |id, indices| {
                let elements = writers.get(&id).map_or(&[][..], Vec::as_slice);
                let (low, high) = (*indices.start().max(&0), *indices.end().min(&(elements.len() as i64 - 1)));
                ctlstar_budget::spend((high - low).max(0) as u64);
                found.extend(
                    (low..=high).filter_map(|index| elements[index as usize]).filter(|&other| other != position),
                );
            });
            found.into_iter().collect()
        };
        assignments.iter().enumerate().map(read_by).collect()
    }

    /// For each assignment, the others that may read its target.
    fn readers(&self, assignments: &[Assignment]) -> Vec<Vec<usize>> {
        let mut readers = vec![Vec::new(); assignments.len()];
        for (reader, read) in self.reads(assignments).into_iter().enumerate() {
            read.into_iter().for_each(|position| readers[position].push(reader));
        }
        readers
    }

    /// Each assignment comes after those that it `needs`.
    fn statements(&mut self, assignments: &[Assignment], needs: &[Vec<usize>]) -> Vec<Statement> {
        let mut blocks = Vec::new();
        for part in parts(assignments, needs) {
            let rows = rows(assignments, needs, &part).unwrap_or_else(|| part.iter().map(|&own| vec![own]).collect());
            self.blocks(assignments, &rows).into_iter().for_each(|block| append(&mut blocks, block, needs));
        }
        blocks.into_iter().map(|block| block.statement).collect()
    }

    /// A loop for each run of rows that differ only in their numbers, and single statements for the rest.
    fn blocks(&mut self, assignments: &[Assignment], rows: &[Row]) -> Vec<Block> {
        let expressions = |&position: &usize| {
            let own: &Assignment = &assignments[position];
            [Expr::element(own.target, own.index), own.value.clone()]
        };
        let patterns: Vec<_> = rows.iter().map(|row| Pattern::of(row.iter().flat_map(expressions))).collect();
        let count = |row: usize| assignments[rows[row][0]].index.map_or(0, i64::from);
        // From each row to the next. The first stride is that of the target.
        let strides: Vec<_> = (1..rows.len())
            .map(|row| patterns[row - 1].strides(&patterns[row]).filter(|_| (count(row) - count(row - 1)).abs() == 1))
            .collect();
        let run_from = |row: usize| match strides.get(row) {
            Some(first @ Some(_)) => 1 + strides[row..].iter().take_while(|&own| own == first).count(),
            _ => 1,
        };
        let (mut blocks, mut start) = (Vec::new(), 0);
        while start < rows.len() {
            let mut length = run_from(start);
            // Any two rows of one shape lie on a line, so the end of a line would take the first of the rest along.
            let step = || count(start + 1) - count(start);
            if length == 2 && (run_from(start + 1) > 2 || !patterns[start].keeps_pace(&patterns[start + 1], step())) {
                length = 1;
            }
            let run = start..start + length;
            start = run.end;
            if length == 1 {
                let single = |&own: &usize| Block { statement: assignments[own].clone().into(), rows: vec![vec![own]] };
                blocks.extend(rows[run.start].iter().map(single));
                continue;
            }
            let (first, last) = (count(run.start), count(run.end - 1));
            let counter = self.counter(0, first.max(last));
            let name = self.declarations[assignments[rows[run.start][0]].target].name.clone();
            let counted: Vec<_> = run.clone().map(|row| (count(row), &patterns[row])).collect();
            let mut rolled = self.rolled(&counted, counter, &name).into_iter();
            let statement = |column: usize| {
                let comment = common_comment(rows[run.clone()].iter().map(|row| &assignments[row[column]].comment[..]));
                Some(Statement::Assign { target: rolled.next()?, value: rolled.next()?, comment })
            };
            let body = (0..rows[run.start].len()).filter_map(statement).collect();
            let [low, high] = [first.min(last), first.max(last)].map(Expr::number);
            let statement = Statement::Loop { counter, low, high, is_descending: last < first, body };
            blocks.push(Block { statement, rows: rows[run].to_vec() });
        }
        blocks
    }
}

/// Shows each variable that is read, with bounds on its index. `counters` has the bounds of the folds around it.
fn elements_read(expr: &Expr, counters: &mut Vec<(Id, i64, i64)>, show: &mut impl FnMut(Id, RangeInclusive<i64>)) {
    fn bounds(index: &Expr, counters: &[(Id, i64, i64)]) -> Option<(i64, i64)> {
        match index.op {
            Op::Number(number) => Some((number, number)),
            Op::Read(id) => counters.iter().find(|own| own.0 == id).map(|&(_, low, high)| (low, high)),
            Op::Add | Op::Multiply => {
                let [(a, b), (c, d)] = [bounds(&index.operands[0], counters)?, bounds(&index.operands[1], counters)?];
                let apply = if index.op == Op::Add { i64::saturating_add } else { i64::saturating_mul };
                let corners = [apply(a, c), apply(a, d), apply(b, c), apply(b, d)];
                Some((*corners.iter().min()?, *corners.iter().max()?))
            }
            _ => None,
        }
    }
    let outer = counters.len();
    let bounds_of = |operand: &Expr, counters: &[_]| bounds(operand, counters).unwrap_or((0, i64::MAX));
    match expr.op {
        Op::Read(id) => {
            let (low, high) = expr.operands.first().map_or((0, 0), |index| bounds_of(index, counters));
            show(id, low..=high);
        }
        Op::Fold(_, counter) => {
            counters.push((
                counter,
                bounds_of(&expr.operands[0], counters).0,
                bounds_of(&expr.operands[1], counters).1,
            ));
        }
        _ => {}
    }
    expr.operands.iter().for_each(|operand| elements_read(operand, counters, show));
    counters.truncate(outer);
}

/// The assignments of each set of variables that need each other, after those that they need.
fn parts(assignments: &[Assignment], needs: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut families: IndexMap<Id, Vec<usize>> = IndexMap::new();
    assignments.iter().enumerate().for_each(|(position, own)| families.entry(own.target).or_default().push(position));
    let needed = |family: usize| {
        let others = families[family].iter().flat_map(|&position| &needs[position]);
        others.filter_map(|&other| families.get_index_of(&assignments[other].target))
    };
    let mut parts = Vec::new();
    for_each_component(families.len(), 0..families.len(), needed, |members| {
        let mut part: Vec<_> = members.iter().flat_map(|&family| &families[family]).copied().collect();
        part.sort_unstable();
        parts.push(part);
    });
    parts
}

/// A part's assignments by their indices, upwards or else downwards, if each then follows those that it needs.
fn rows(assignments: &[Assignment], needs: &[Vec<usize>], part: &[usize]) -> Option<Vec<Row>> {
    let index = |position: usize| assignments[position].index;
    let within_row = |own: usize| {
        let others = needs[part[own]].iter().filter(move |&&other| index(other) == index(part[own]));
        others.filter_map(|other| part.binary_search(other).ok())
    };
    let mut order = Vec::new();
    for_each_component(part.len(), 0..part.len(), within_row, |members| {
        order.extend(members.iter().map(|&own| part[own]))
    });
    [1, -1].into_iter().find_map(|direction| {
        order.sort_by_key(|&position| index(position).map(|index| direction * i64::from(index)));
        let places: FxHashMap<_, _> = order.iter().zip(0..).collect();
        let is_late =
            |own: &usize| needs[*own].iter().all(|other| places.get(other).is_none_or(|at| *at < places[own]));
        let rows = order.chunk_by(|&one, &other| index(one).is_some() && index(one) == index(other));
        order.iter().all(is_late).then(|| rows.map(<[usize]>::to_vec).collect())
    })
}

/// Adds a block. A loop joins the last one if they have one range, and all that is read is still set in time.
fn append(blocks: &mut Vec<Block>, block: Block, needs: &[Vec<usize>]) {
    let range = |block: &Block| match &block.statement {
        Statement::Loop { low, high, is_descending, .. } => Some((low.as_number(), high.as_number(), *is_descending)),
        Statement::Assign { .. } => None,
    };
    let last = range(&block).and_then(|_| blocks.iter().rposition(|own| range(own).is_some()));
    let Some(last) = last.filter(|&last| range(&blocks[last]) == range(&block)) else { return blocks.push(block) };
    let numbered = blocks[last].rows.iter().enumerate();
    let rounds: FxHashMap<_, _> = numbered.flat_map(|(round, row)| row.iter().map(move |&own| (own, round))).collect();
    let latest_needed = |row: &Row| row.iter().flat_map(|&own| &needs[own]).filter_map(|other| rounds.get(other)).max();
    let can_move_up = blocks[last + 1..].iter().all(|between| latest_needed(&between.rows[0]).is_none());
    if !can_move_up || block.rows.iter().enumerate().any(|(round, row)| latest_needed(row) > Some(&round)) {
        return blocks.push(block);
    }
    let mut joined = blocks.remove(last);
    joined.rows.iter_mut().zip(block.rows).for_each(|(row, more)| row.extend(more));
    if let (Statement::Loop { body, .. }, Statement::Loop { body: more, .. }) = (&mut joined.statement, block.statement)
    {
        body.extend(more);
    }
    blocks.push(joined);
}

/// What the comments of equal parts say, without the indices in which they differ.
fn common_comment<'c>(comments: impl Iterator<Item = &'c str>) -> String {
    let comments: IndexSet<_> = comments.collect();
    if comments.len() == 1 {
        return comments[0].to_owned();
    }
    let without_indices = |comment: &&str| {
        let mut pieces = comment.split('[');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| text + piece.split_once(']').map_or(piece, |(_, rest)| rest))
    };
    let distinct: IndexSet<_> = comments.iter().filter(|comment| !comment.is_empty()).map(without_indices).collect();
    let rest = (distinct.len() > MOST_COMMENTS).then(|| "and others".to_owned());
    Vec::from_iter(distinct.into_iter().take(MOST_COMMENTS).chain(rest)).join("; ")
}
