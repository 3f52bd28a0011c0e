//! Notes, for the [`Vocabulary`], which definitions and constants an expansion passes through.

use ctlstar_logic::{Expression, Operator, Relation, TypedFormula, duration_text};
use ctlstar_syntax::{BinaryOp, Definition as Function, Expr, ExprKind, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expander, InstanceId, Value};
use crate::vocabulary::{Definition, Preset, PresetUse, Vocabulary};
use crate::{Symbol, SymbolKind, limits};

/// A computed number of more operations than this is just its value.
const MOST_OPERATIONS: usize = 3;

#[derive(Default)]
pub(crate) struct Words {
    /// What the operands of the expressions under evaluation have given, the latest last.
    operands: Vec<Operand>,
    /// How the arguments of the calls under evaluation were written, by their places among the expander's locals.
    arguments: FxHashMap<usize, Preset>,
    definitions: Vec<Found>,
    comparisons: Vec<TypedFormula>,
    presets: Vec<PresetUse>,
    known_definitions: FxHashSet<(String, Expression)>,
    known_comparisons: FxHashSet<TypedFormula>,
    known_presets: FxHashSet<(Expression, i64)>,
}

/// Both are there for a number, except that a loop's variable has no preset.
#[derive(Clone, Default)]
struct Operand {
    value: Option<i64>,
    preset: Option<Preset>,
}

struct Found {
    written: String,
    name: String,
    indices: Vec<u32>,
    expression: Expression,
    span: Span,
}

impl Words {
    /// Where the operands of the expression that is evaluated next will start.
    pub fn mark(&self) -> usize {
        self.operands.len()
    }

    pub fn forget_local(&mut self, local: usize) {
        self.arguments.remove(&local);
    }

    pub fn into_vocabulary(self, place: &dyn Fn(Span) -> String) -> Vocabulary {
        let mut sizes: FxHashMap<(String, usize), Vec<u32>> = FxHashMap::default();
        for Found { name, indices, .. } in &self.definitions {
            let sizes = sizes.entry((name.clone(), indices.len())).or_insert_with(|| vec![0; indices.len()]);
            sizes.iter_mut().zip(indices).for_each(|(size, index)| *size = (*size).max(index + 1));
        }
        let definition = |Found { written, name, indices, expression, span }| {
            let sizes = &sizes[&(name.clone(), indices.len())];
            let position = |row: u32, (&index, &size): (&u32, &u32)| row.checked_mul(size)?.checked_add(index);
            let index = indices.iter().zip(sizes).try_fold(0, position).filter(|_| !indices.is_empty());
            Definition { written, name, index, expression, place: Some(place(span)) }
        };
        let definitions = self.definitions.into_iter().map(definition).collect();
        Vocabulary { definitions, comparisons: self.comparisons, presets: self.presets, ..Vocabulary::default() }
    }
}

fn operations(preset: &Preset) -> usize {
    match preset {
        Preset::Number(_) | Preset::Named { .. } => 0,
        Preset::Computed(_, operands) => 1 + operands.iter().map(operations).sum::<usize>(),
    }
}

impl<'a> Expander<'a> {
    /// Notes what an expression has given. Its operands are those from `mark` on.
    pub(super) fn note_value(&mut self, expr: Expr<'a>, value: &Value, mark: usize) {
        let Some(operands) = self.words.as_mut().map(|words| words.operands.split_off(mark)) else { return };
        let is_operator = match expr.kind() {
            ExprKind::Binary { .. } | ExprKind::Bounded { .. } | ExprKind::BoundedBinary { .. } => true,
            ExprKind::Call { function, .. } => self.builtin(function).is_some(),
            _ => false,
        };
        let user = if is_operator { self.present_expression(value) } else { None };
        let preset = value.as_number().and_then(|number| self.preset(expr, number, &operands));
        let Some(words) = &mut self.words else { return };
        words.operands.push(Operand { value: value.as_number(), preset });
        let Some(user) = user else { return };
        if let Expression::Formula(formula) = &user
            && formula.as_predicate().is_some_and(|predicate| matches!(predicate.operator, Relation::Compare(_)))
            && words.known_comparisons.insert(formula.clone())
        {
            words.comparisons.push(formula.clone());
        }
        for Operand { value, preset } in operands {
            if let Some(value) = value.filter(|&value| words.known_presets.insert((user.clone(), value))) {
                let preset = preset.unwrap_or(Preset::Number(value));
                words.presets.push(PresetUse { user: user.clone(), value, preset });
            }
        }
    }

    /// How the number that an expression has given was written.
    fn preset(&self, expr: Expr<'a>, value: i64, operands: &[Operand]) -> Option<Preset> {
        let named = |symbol: &Symbol, element: Option<u32>| {
            let instance = self.layout.instances.get(Self::owner(self.instance, symbol));
            let mut indices: Vec<_> = instance.indices.iter().copied().chain(element).collect();
            let index = indices.pop();
            let stem = format!("{}{}", instance.prefix, symbol.name);
            let name = indices.iter().fold(stem, |name, index| format!("{name}_{index}"));
            let written = instance.qualified(&symbol.name) + &super::instances::subscripts(element.as_slice());
            Preset::Named { written, name, index, value }
        };
        match expr.kind() {
            ExprKind::Number(_) => Some(Preset::Number(value)),
            ExprKind::Duration(duration) => {
                let written = duration_text(duration);
                let name = format!("steps_in_{}", written.replace('.', "_"));
                Some(Preset::Named { written, name, index: None, value })
            }
            ExprKind::Name(name) => match name.local() {
                Some(local) => self.words.as_ref()?.arguments.get(&(self.base + local.index())).cloned(),
                None => Some(named(self.symbols.resolve(name)?, None)),
            },
            ExprKind::Index { bus, .. } if bus.local().is_none() => {
                Some(named(self.symbols.resolve(bus)?, Some(operands.last()?.value?.try_into().ok()?)))
            }
            ExprKind::Group(_) => operands.last()?.preset.clone(),
            ExprKind::Binary { op, .. } => {
                let operator = match op {
                    BinaryOp::Add => Operator::Add,
                    BinaryOp::Subtract => Operator::Subtract,
                    BinaryOp::Multiply => Operator::Multiply,
                    _ => return None,
                };
                let [left, right] = operands else { return None };
                let computed = Preset::Computed(operator, Box::new([left.preset.clone()?, right.preset.clone()?]));
                Some(computed).filter(|computed| operations(computed) <= MOST_OPERATIONS)
            }
            _ => None,
        }
    }

    /// Notes how the arguments of a call were written, which have just been evaluated and assigned.
    pub(super) fn note_arguments(&mut self, function: Function<'a>) {
        let Some(words) = &mut self.words else { return };
        let given = &words.operands[words.operands.len() - function.arguments().len()..];
        for (name, operand) in function.arguments().zip(given) {
            if let Some((local, preset)) = name.local().zip(operand.preset.clone()) {
                words.arguments.insert(self.base + local.index(), preset);
            }
        }
    }

    /// Notes the value of a symbol in an instance. A call counts if its arguments can be part of a name.
    pub(super) fn note_definition(
        &mut self,
        symbol: &Symbol,
        instance: InstanceId,
        arguments: &[Value],
        value: &Value,
    ) {
        if self.words.is_none() || !matches!(symbol.kind, SymbolKind::Definition | SymbolKind::Argument) {
            return;
        }
        let Some(expression) = self.present_expression(value) else { return };
        let instance = self.layout.instances.get(Self::owner(instance, symbol));
        let (mut name, mut indices) = (format!("{}{}", instance.prefix, symbol.name), instance.indices.clone());
        let mut texts = Vec::new();
        for argument in arguments {
            let word = match argument {
                &Value::Number(number) if (0..=limits::BUS_WIDTH as i64).contains(&number) => {
                    indices.push(number as u32);
                    texts.push(number.to_string());
                    continue;
                }
                &Value::Variant(variant) => variant,
                Value::Bus(bus) if self.symbols.get(bus.symbol).module.is_none() => bus.symbol,
                _ => return,
            };
            name = format!("{name}_{}", self.symbols.get(word).name.to_ascii_lowercase());
            texts.push(self.symbols.get(word).name.clone());
        }
        let call = if texts.is_empty() { String::new() } else { format!("({})", texts.join(", ")) };
        let written = instance.qualified(&symbol.name) + &call;
        if let Some(words) = &mut self.words
            && words.known_definitions.insert((written.clone(), expression.clone()))
        {
            words.definitions.push(Found { written, name, indices, expression, span: symbol.span });
        }
    }

    /// The value, if it depends on signals of the present and the past alone.
    fn present_expression(&mut self, value: &Value) -> Option<Expression> {
        let (traits, expression) = match value {
            &Value::Formula(node) if !self.nodes.summary(node).traits.has_future => {
                let formula = Some(self.nodes.formula_of(node)).filter(|formula| formula.as_constant().is_none())?;
                (self.nodes.summary(node).traits, Expression::Formula(formula))
            }
            Value::Varying(varying) => (varying.traits, Expression::Term(varying.term.clone())),
            _ => return None,
        };
        (traits.nexts == 0).then_some(expression)
    }
}
