//! Finds expressions that differ only in their numbers, and writes them once, over a counter.

use ctlstar_logic::Comparison;
use indexmap::IndexMap;

use super::translate::junction;
use super::{Expr, Id, Joint, Op, Program, Sort};

/// Fewer operands than this stay as they are, unless they cover an array.
const SHORTEST_FOLD: usize = 4;

/// Some expressions, as their shapes and their numbers.
pub(super) struct Pattern {
    /// Each number in them is 0.
    pub shapes: Vec<Expr>,
    pub holes: Vec<Hole>,
}

#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub number: i64,
    role: HoleRole,
}

#[derive(Clone, Copy, PartialEq)]
enum HoleRole {
    Index(Id),
    /// Of a fold.
    Bound,
    Value,
}

impl Pattern {
    pub fn of(expressions: impl IntoIterator<Item = Expr>) -> Self {
        fn blank(expr: &mut Expr, role: HoleRole, holes: &mut Vec<Hole>) {
            if let Op::Number(number) = &mut expr.op {
                holes.push(Hole { number: std::mem::take(number), role });
            }
            for (position, operand) in expr.operands.iter_mut().enumerate() {
                let role = match expr.op {
                    Op::Read(id) => HoleRole::Index(id),
                    Op::Fold(..) if position < 2 => HoleRole::Bound,
                    _ => HoleRole::Value,
                };
                blank(operand, role, holes);
            }
        }
        let (mut shapes, mut holes) = (Vec::from_iter(expressions), Vec::new());
        shapes.iter_mut().for_each(|shape| blank(shape, HoleRole::Value, &mut holes));
        Self { shapes, holes }
    }

    /// By how much each index and bound grows from this pattern to another, if the two have one shape.
    pub fn strides(&self, next: &Self) -> Option<Vec<i64>> {
        let pairs = self.holes.iter().zip(&next.holes).filter(|(hole, _)| hole.role != HoleRole::Value);
        (self.shapes == next.shapes).then(|| pairs.map(|(hole, later)| later.number - hole.number).collect())
    }

    /// Whether each number stays as it is or goes along with the counter, which takes this step to the next pattern.
    pub fn keeps_pace(&self, next: &Self, step: i64) -> bool {
        let follows =
            |(hole, later): (&Hole, &Hole)| [Some(0), Some(step)].contains(&later.number.checked_sub(hole.number));
        self.holes.iter().zip(&next.holes).all(follows)
    }
}

/// The slope and the offset of the line through these points, of which there are at least two.
fn line(points: &[(i64, i64)]) -> Option<(i64, i64)> {
    let [(x, y), (next_x, next_y), ..] = *points else { return None };
    let slope = next_y.checked_sub(y)?.checked_div(next_x - x)?;
    let offset = y.checked_sub(slope.checked_mul(x)?)?;
    points
        .iter()
        .all(|&(x, y)| slope.checked_mul(x).and_then(|own| own.checked_add(offset)) == Some(y))
        .then_some((slope, offset))
}

impl Program {
    /// The expressions that each pattern is, where the counter has the value beside it. Numbers that are not linear in
    /// the counter become a table, which is named after `name`.
    pub(super) fn rolled(&mut self, rows: &[(i64, &Pattern)], counter: Id, name: &str) -> Vec<Expr> {
        let (mut shapes, mut hole) = (rows[0].1.shapes.clone(), 0);
        let mut fill = |part: &mut Expr| {
            if part.as_number().is_none() {
                return;
            }
            let points: Vec<_> = rows.iter().map(|(count, pattern)| (*count, pattern.holes[hole].number)).collect();
            hole += 1;
            let counter = Expr::element(counter, None);
            *part = match line(&points) {
                Some((0, offset)) => Expr::number(offset),
                // In full, so that its shape does not depend on its numbers. `tidy` shortens it.
                Some((slope, offset)) => {
                    let multiple = Expr::new(Op::Multiply, [Expr::number(slope), counter]);
                    Expr::new(Op::Add, [multiple, Expr::number(offset)])
                }
                None => {
                    let length = points.iter().map(|&(count, _)| count as usize + 1).max().unwrap_or(0);
                    let mut values = vec![0; length];
                    points.iter().for_each(|&(count, number)| values[count as usize] = number);
                    Expr::new(Op::Read(self.table(&format!("{name}_numbers"), Sort::Number(0, 0), values)), [counter])
                }
            };
        };
        shapes.iter_mut().for_each(|shape| shape.rewrite(&mut fill));
        shapes
    }

    /// The same operands of a junction or a sum, with a fold in place of those that run along an array.
    pub(super) fn with_folds(&mut self, joint: Joint, operands: Vec<Expr>) -> Vec<Expr> {
        let patterns: Vec<_> = operands.iter().map(|operand| Pattern::of([operand.clone()])).collect();
        let mut groups: IndexMap<&Expr, Vec<usize>> = IndexMap::new();
        for (position, pattern) in patterns.iter().enumerate() {
            groups.entry(&pattern.shapes[0]).or_default().push(position);
        }
        let mut operands: Vec<_> = operands.into_iter().map(Some).collect();
        let mut folds: Vec<usize> = Vec::new();
        for mut members in groups.values().map(Vec::as_slice) {
            while members.len() >= 2 {
                let rows: Vec<_> = members.iter().map(|&position| &patterns[position]).collect();
                let (length, fold) = self.fold_from_start(joint, &rows);
                let (run, rest) = members.split_at(length);
                members = rest;
                let Some(mut fold) = fold else { continue };
                run.iter().for_each(|&position| operands[position] = None);
                let has_same_range = |own: &Expr| own.op == fold.op && own.operands[..2] == fold.operands[..2];
                let twin = folds.iter().find(|&&position| operands[position].as_ref().is_some_and(has_same_range));
                match twin.and_then(|&position| operands[position].as_mut()) {
                    Some(twin) => {
                        let bodies = [&mut *twin, &mut fold].map(|own| own.operands.swap_remove(2));
                        twin.operands.push(Expr::new(joint.op(), bodies));
                    }
                    None => {
                        operands[run[0]] = Some(fold);
                        folds.push(run[0]);
                    }
                }
            }
        }
        operands.into_iter().flatten().collect()
    }

    /// How many of the first operands run along one array, with one gap at most, and their fold if it is worth having.
    fn fold_from_start(&mut self, joint: Joint, patterns: &[&Pattern]) -> (usize, Option<Expr>) {
        let leading =
            patterns[0].holes.iter().zip(&patterns[1].holes).enumerate().find_map(|(position, (hole, next))| {
                let HoleRole::Index(array) = hole.role else { return None };
                (1..=2).contains(&(next.number - hole.number)).then_some((position, array))
            });
        let Some((leading, array)) = leading else { return (1, None) };
        let count = |pattern: &Pattern| pattern.holes[leading].number;
        let (mut rows, mut gap) = (vec![(count(patterns[0]), patterns[0])], None);
        for &pattern in &patterns[1..] {
            let (last, own) = (rows[rows.len() - 1].0, count(pattern));
            let is_linear = |position: usize| {
                let points = rows.iter().take(2).copied().chain([(own, pattern)]);
                line(&Vec::from_iter(points.map(|(count, row)| (count, row.holes[position].number)))).is_some()
            };
            let mut indices = (0..pattern.holes.len()).filter(|&at| pattern.holes[at].role != HoleRole::Value);
            if own != last + 1 && (own != last + 2 || gap.is_some()) || !indices.all(is_linear) {
                break;
            }
            gap = gap.or((own == last + 2).then_some(last + 1));
            rows.push((own, pattern));
        }
        let (length, size) = (rows.len(), self.declarations[array].length.unwrap_or(0) as usize);
        let (mut low, mut high) = (rows[0].0, rows[length - 1].0);
        // A local array may still grow, but an array of the specification's is known.
        let is_whole = length >= 2 && length == size && (length > 2 || rows[0].1.keeps_pace(rows[1].1, 1));
        let is_simple = patterns[0].holes.iter().filter(|hole| hole.role != HoleRole::Value).count() == 1;
        let lacks_one = length >= 3 && length + 1 == size && is_simple;
        if !is_whole && !lacks_one && length < SHORTEST_FOLD {
            return (length, None);
        }
        if lacks_one && gap.is_none() {
            (gap, low, high) = (Some(if low == 0 { high + 1 } else { 0 }), 0, length as i64);
        }
        // A table would have nothing for the gap.
        let is_linear = |hole: usize| {
            line(&Vec::from_iter(rows.iter().map(|(count, row)| (*count, row.holes[hole].number)))).is_some()
        };
        if gap.is_some() && !(0..patterns[0].holes.len()).all(is_linear) {
            return (length, None);
        }
        let counter = self.counter(1 + nested_folds(&patterns[0].shapes[0]), high);
        let name = self.declarations[array].name.clone();
        let mut body = self.rolled(&rows, counter, &name).swap_remove(0);
        if let Some(gap) = gap {
            let counts =
                Expr::new(Op::Compare(Comparison::NotEqual), [Expr::element(counter, None), Expr::number(gap)]);
            body = match joint {
                Joint::All => junction(Joint::Any, vec![counts.negated(), body]),
                Joint::Any => junction(Joint::All, vec![counts, body]),
                Joint::Sum => Expr::new(Op::Choice, [counts, body, joint.neutral()]),
            };
        }
        (length, Some(Expr::new(Op::Fold(joint, counter), [Expr::number(low), Expr::number(high), body])))
    }
}

fn nested_folds(expr: &Expr) -> usize {
    expr.operands.iter().map(nested_folds).max().unwrap_or(0) + usize::from(matches!(expr.op, Op::Fold(..)))
}
