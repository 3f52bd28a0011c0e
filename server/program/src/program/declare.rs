//! Declares a program's variables, and gathers the elements that share a name into arrays.

use ctlstar_logic::{Comparison, Role, Type, Variable};
use indexmap::IndexMap;

use super::{Class, Declaration, Expr, Id, Joint, Op, Program, Sort};
use crate::draft::Draft;
use crate::draft::past::comparing;

/// The counters of loops, from the outside in. Further ones repeat the last, and gain `_` when they are printed.
const COUNTERS: [&str; 3] = ["i", "j", "k"];
/// The longest description that becomes part of a name.
const LONGEST_WORDS: usize = 32;

impl Program {
    /// One that has only the draft's ports.
    pub(super) fn with_ports(draft: &Draft) -> Self {
        let mut program = Self {
            kind: draft.kind(),
            is_monitor: draft.is_monitor(),
            watched: draft.watched().to_vec(),
            is_gates: false,
            declarations: Vec::new(),
            functions: Vec::new(),
            reset: Vec::new(),
            step: Vec::new(),
            update: Vec::new(),
            claims: Vec::new(),
        };
        let mut arrays: IndexMap<(&str, bool), Vec<&Variable>> = IndexMap::new();
        for variable in draft.variables().iter().filter(|variable| variable.role != Role::Latch) {
            arrays.entry((&variable.name, variable.role == Role::Input)).or_default().push(variable);
        }
        for ((name, is_input), mut elements) in arrays {
            elements.sort_by_key(|element| element.index);
            let class = if is_input { Class::Input } else { Class::Output };
            let is_alike = |(own, index): (&&Variable, u32)| own.index == Some(index) && own.kind == elements[0].kind;
            if elements.iter().zip(0..).all(is_alike) {
                let id = program.declare(name, class, elements[0].kind.clone());
                program.declarations[id].length = Some(elements.len() as u32);
                program.declarations[id].elements = elements.into_iter().cloned().map(Some).collect();
                continue;
            }
            // Instances in an array may give one member different types.
            for element in elements {
                let id = program.declare(&element.stem(), class, element.kind.clone());
                program.declarations[id].elements = vec![Some(element.clone())];
            }
        }
        program
    }

    pub(super) fn declare(&mut self, name: &str, class: Class, kind: Type) -> Id {
        let (name, owner) = (name.to_owned(), self.declarations.len());
        let (values, elements, comment) = (Vec::new(), Vec::new(), String::new());
        self.declarations.push(Declaration { name, class, kind, owner, length: None, values, elements, comment });
        owner
    }

    pub(super) fn declare_for(&mut self, name: &str, class: Class, sort: Sort) -> Id {
        let kind = match sort {
            Sort::Boolean => Type::Boolean,
            Sort::Number(low, high) => Type::Range { low, high },
            Sort::Name(owner) => self.declarations[owner].kind.clone(),
        };
        let id = self.declare(name, class, kind);
        if let Sort::Name(owner) = sort {
            self.declarations[id].owner = owner;
        }
        id
    }

    /// Makes room in a declaration for an element of this sort, unless it is of another.
    pub(super) fn widen(&mut self, id: Id, index: Option<u32>, sort: Sort) -> bool {
        let own = &mut self.declarations[id];
        match (own.sort(), sort) {
            (Sort::Number(low, high), Sort::Number(least, most)) => {
                own.kind = Type::Range { low: low.min(least), high: high.max(most) };
            }
            (own, other) if own == other => {}
            _ => return false,
        }
        own.length = own.length.max(index.map(|index| index + 1));
        true
    }

    /// A constant array. An equal one is shared.
    pub(super) fn table(&mut self, name: &str, sort: Sort, values: Vec<i64>) -> Id {
        let sort = match sort {
            Sort::Number(..) => {
                let (low, high) = values.iter().fold((values[0], values[0]), |(a, b), &own| (a.min(own), b.max(own)));
                Sort::Number(low, high)
            }
            other => other,
        };
        let is_equal = |own: &Declaration| own.name == name && own.sort() == sort && own.values == values;
        if let Some((id, _)) = self.of_class(Class::Constant).find(|(_, own)| own.length.is_some() && is_equal(own)) {
            return id;
        }
        let id = self.declare_for(name, Class::Constant, sort);
        (self.declarations[id].length, self.declarations[id].values) = (Some(values.len() as u32), values);
        id
    }

    /// The counter for this depth of loops, which runs no further than `highest`.
    pub(super) fn counter(&mut self, depth: usize, highest: i64) -> Id {
        while self.of_class(Class::Counter).nth(depth).is_none() {
            let known = self.of_class(Class::Counter).count();
            self.declare_for(COUNTERS[known.min(COUNTERS.len() - 1)], Class::Counter, Sort::Number(0, 0));
        }
        let (id, _) = self.of_class(Class::Counter).nth(depth).expect("it has just been declared");
        self.widen(id, None, Sort::Number(0, highest));
        id
    }

    /// A name for what a fold works out: `any_call`, `all_light_red`, `count_of_run`.
    pub(super) fn fold_name(&self, fold: &Expr) -> String {
        let (Op::Fold(joint, _), body) = (fold.op, &fold.operands[2]) else { unreachable!("it is a fold") };
        let (word, subject) = match (joint, body.op) {
            (Joint::All, Op::Not) => ("no", &body.operands[0]),
            (Joint::All, _) => ("all", body),
            (Joint::Any, _) => ("any", body),
            (Joint::Sum, Op::Choice) if body.operands[1].as_number() == Some(1) => ("count_of", &body.operands[0]),
            (Joint::Sum, _) => ("sum_of", body),
        };
        let mut arrays = Vec::new();
        body.visit(&mut |part| arrays.extend(part.as_read().filter(|_| !part.operands.is_empty())));
        let vaguely = || arrays.first().map_or("parts".to_owned(), |&id| format!("by_{}", self.declarations[id].name));
        format!(
            "{word}_{}",
            self.described(subject).filter(|words| words.len() <= LONGEST_WORDS).unwrap_or_else(vaguely)
        )
    }

    /// A short expression in words, without its indices.
    fn described(&self, expr: &Expr) -> Option<String> {
        let part = |position: usize| self.described(&expr.operands[position]);
        let is_counter = |own: &Expr| own.as_read().is_some_and(|id| self.declarations[id].class == Class::Counter);
        let is_gap = |own: &Expr| matches!(own.op, Op::Compare(_)) && is_counter(&own.operands[0]);
        Some(match expr.op {
            Op::Read(id) => self.declarations[id].name.clone(),
            Op::Number(number @ 0..) => number.to_string(),
            Op::Name(owner, position) => self.declarations[owner].names()[position as usize].to_ascii_lowercase(),
            Op::Not => format!("not_{}", part(0)?),
            Op::And | Op::Or if is_gap(&expr.operands[0]) => {
                format!("other_{}", part(1)?)
            }
            Op::And | Op::Or => {
                let parts: Option<Vec<_>> = (0..expr.operands.len()).map(part).collect();
                parts?.join(if expr.op == Op::And { "_and_" } else { "_or_" })
            }
            Op::Compare(Comparison::Equal) if matches!(expr.operands[1].op, Op::Name(..)) => {
                format!("{}_{}", part(0)?, part(1)?)
            }
            Op::Compare(comparison) => format!("{}_{}{}", part(0)?, comparing(comparison), part(1)?),
            _ => return None,
        })
    }
}
