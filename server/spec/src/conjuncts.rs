//! Splits the items of a specification into conjuncts that a person can find in the source.

use ctlstar_logic::{self as logic, Dialect, Section, TypedFormula, deeper};
use ctlstar_syntax::{BinaryOp, Expr, ExprId, ExprKind, ItemId, ItemKind, LineIndex, Name, Span, TextEdit, UnaryOp};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expand::{Expander, FrameId, Node, NodeId, Step, Tracing, apply_unary};
use crate::properties::Origin;
use crate::{Analysis, properties};

/// Each conjunct repeats the operators above it, so splitting stops below this many.
const MOST_OPERATORS_ABOVE: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conjunct {
    /// Its section, the name of the property that it is part of, and its formula.
    pub item: logic::Item,
    /// The name and the loop indices, if it has either: `reset`, `response[i=1]`, `[i=0,j=2]`.
    pub label: Option<String>,
    /// On one line: its source, with the operators above it and the values of its loop variables.
    pub text: String,
    /// The name of its file, if that is an import.
    pub file: Option<String>,
    /// In its file. Counts from 1.
    pub line: usize,
    /// The part of the property that it comes from: the call, if it comes from a definition.
    pub span: Span,
    /// The property; or the declaration of a bus whose enum type restricts it.
    pub source: ItemId,
    /// The instance that it belongs to, as `drain[2]`, if its property is in a module.
    pub instance: Option<String>,
}

impl Analysis {
    /// The items, split through `&&`, its big form, `G`, `X`, `A` and calls. The specification with these as its items
    /// means the same: each keeps the operators above it, so none moves into or out of the reach of the assumptions.
    pub fn conjuncts(&self) -> Vec<Conjunct> {
        let lines = LineIndex::new(self.tree.text());
        let mut expander = self.expander(Tracing::All);
        let signals = &self.specification.signals;
        let print = |formula: &TypedFormula| formula.print(signals, Dialect::Ctls).to_string();
        let mut conjuncts = Vec::new();
        // Whose an assumption is depends on all the inputs that it names.
        let mut all_items = self.specification.items.iter().chain(self.wishes.iter().map(|(_, wish)| wish));
        let keeps_assumptions =
            self.specification.paths == logic::Paths::Assumed && all_items.any(|item| item.formula.has_coalition());
        for (origin, item) in self.origins.iter().zip(&self.specification.items) {
            let source = self.tree.item(origin.item);
            let mut add = |formula, indices: &[Step], text, span: Span| {
                let item = logic::Item { section: item.section, name: item.name.clone(), formula };
                conjuncts.push(self.conjunct(origin, item, indices, text, span, &lines));
            };
            let ItemKind::Property { formula, .. } = source.kind() else {
                let text = format!("{} (from the enum type of this bus)", print(&item.formula));
                add(item.formula.clone(), &[], text, source.span());
                continue;
            };
            let is_whole = keeps_assumptions && item.section.is_assumption();
            let parts = if is_whole {
                Vec::new()
            } else {
                expander.inside(origin.instance, |expander| self.split(expander, formula, item.section))
            };
            if parts.len() < 2 {
                add(item.formula.clone(), &[], one_line(formula, &[]), source.span());
                continue;
            }
            for part in parts {
                let text = self.written(&part);
                add(properties::convert(part.formula, self.info, signals), &part.indices, text, part.quote.span);
            }
        }
        conjuncts
    }

    /// The items of `PREFER`, each whole, the most important first. Their section is `GUARANTEE`, but they are no
    /// items of the specification.
    pub fn wishes(&self) -> Vec<Conjunct> {
        let lines = std::cell::LazyCell::new(|| LineIndex::new(self.tree.text()));
        let wish = |(origin, item): &(Origin, logic::Item)| {
            let source = self.tree.item(origin.item);
            Some(self.conjunct(
                origin,
                item.clone(),
                &[],
                one_line(*source.roots().first()?, &[]),
                source.span(),
                &lines,
            ))
        };
        self.wishes.iter().filter_map(wish).collect()
    }

    fn conjunct(
        &self,
        origin: &Origin,
        item: logic::Item,
        indices: &[Step],
        text: String,
        span: Span,
        lines: &LineIndex,
    ) -> Conjunct {
        let (label, (file, line)) = (label(item.name.as_deref(), indices), self.file_and_line(lines, span));
        let instance = Some(self.layout.instances.get(origin.instance).path.clone()).filter(|path| !path.is_empty());
        // A property's name says which instance is meant.
        let text = match instance.as_ref().filter(|_| item.name.is_none()) {
            Some(path) => format!("{text} (in {path})"),
            None => text,
        };
        Conjunct { item, label, text, file, line, span, source: origin.item, instance }
    }

    /// The edit that removes a property, which may be in an imported file. There is none in a library, and none for one
    /// instance among several.
    pub fn removal(&self, property: ItemId) -> Option<TextEdit> {
        let item = self.tree.item(property);
        (!self.sources.is_in_library(item.span()) && self.copies(property).count() == 1)
            .then(|| crate::edits::remove(self.whole(), item))
    }

    /// `lines` are those of all files together.
    pub(crate) fn file_and_line(&self, lines: &LineIndex, span: Span) -> (Option<String>, usize) {
        let (file, _) = self.sources.locate(span);
        (file.name(), lines.line(span.start) + 1 - lines.line(file.start))
    }

    fn written(&self, Part { indices, above, quote, .. }: &Part) -> String {
        let expr = self.tree.expr(quote.expr).ungrouped();
        let letter = |op: &UnaryOp| match op {
            UnaryOp::Globally => "G",
            UnaryOp::Next => "X",
            _ => "A",
        };
        let operators: Vec<_> = above[..quote.above].iter().map(letter).collect();
        let (operators, text) = (operators.join(if self.is_tlsf() { " " } else { "" }), one_line(expr, indices));
        match expr.kind() {
            _ if operators.is_empty() => text,
            ExprKind::Binary { .. } | ExprKind::BoundedBinary { .. } | ExprKind::Chain { .. } => {
                format!("{operators} ({text})")
            }
            _ => format!("{operators} {text}"),
        }
    }

    /// The distinct parts that are not simply true; none if a limit is in the way.
    fn split<'a>(&'a self, expander: &mut Expander<'a>, formula: Expr<'a>, section: Section) -> Vec<Part> {
        let Ok(root) = expander.property(formula) else { return Vec::new() };
        let mut splitter =
            Splitter { analysis: self, expander, section, above: Vec::new(), loops: Vec::new(), parts: Vec::new() };
        splitter.split(root, Quote { expr: formula.id(), span: formula.span(), above: 0 });
        let mut seen = FxHashSet::default();
        splitter.parts.retain(|part| part.formula.as_constant() != Some(true) && seen.insert(part.formula.clone()));
        splitter.parts
    }
}

struct Part {
    formula: TypedFormula,
    indices: Vec<Step>,
    /// The operators above it, outermost first.
    above: Vec<UnaryOp>,
    quote: Quote,
}

/// The smallest expression of the property that holds a part.
#[derive(Clone, Copy)]
struct Quote {
    expr: ExprId,
    span: Span,
    /// How many of the part's operators stand above the expression.
    above: usize,
}

struct Splitter<'s, 'a> {
    analysis: &'a Analysis,
    expander: &'s mut Expander<'a>,
    section: Section,
    /// The operators and the loop iterations on the way to the current node, outermost first.
    above: Vec<UnaryOp>,
    loops: Vec<FrameId>,
    parts: Vec<Part>,
}

impl Splitter<'_, '_> {
    fn split(&mut self, id: NodeId, quote: Quote) {
        ctlstar_budget::tick();
        deeper(|| match self.expander.nodes.get(id).clone() {
            Node::Source { expr, frame, inner } => {
                let outer = self.loops.len();
                let entered: Vec<FrameId> =
                    self.expander.loops(frame).take_while(|frame| !self.loops.contains(frame)).collect();
                self.loops.extend(entered.into_iter().rev());
                let own = self.analysis.tree.expr(expr).span();
                let narrower = Quote { expr, span: own, above: self.above.len() };
                self.split(inner, if quote.span.contains(own) { narrower } else { quote });
                self.loops.truncate(outer);
            }
            Node::Chain(BinaryOp::And, operands) => {
                self.expander
                    .nodes
                    .operands(&operands)
                    .to_vec()
                    .into_iter()
                    .for_each(|operand| self.split(operand, quote));
            }
            Node::Unary(op @ (UnaryOp::Globally | UnaryOp::Next | UnaryOp::All), operand)
                if self.above.len() < MOST_OPERATORS_ABOVE =>
            {
                let before = self.parts.len();
                self.above.push(op);
                self.split(operand, quote);
                self.above.pop();
                if let [only] = &mut self.parts[before..] {
                    only.quote = quote;
                }
            }
            _ => {
                let nodes = &mut self.expander.nodes;
                let inner = if self.above.is_empty() { nodes.item_of(id, self.section) } else { nodes.formula_of(id) };
                let formula = self.above.iter().rfold(inner, |formula, &op| {
                    apply_unary(op, formula, self.analysis.specification.paths, self.expander.nodes.alive)
                });
                let indices = self.loops.iter().map(|&frame| self.expander.step(frame)).collect();
                self.parts.push(Part { formula, indices, above: self.above.clone(), quote });
            }
        });
    }
}

fn label(name: Option<&str>, indices: &[Step]) -> Option<String> {
    if indices.is_empty() {
        return name.map(str::to_owned);
    }
    let indices: Vec<String> = indices.iter().map(|index| index.to_string().replacen(" = ", "=", 1)).collect();
    Some(format!("{}[{}]", name.unwrap_or_default(), indices.join(",")))
}

/// The source of an expression without its comments and line breaks, and with values for outer loop variables.
pub fn one_line(expr: Expr, indices: &[Step]) -> String {
    let value_of = |name: Name| {
        let declared =
            name.local().map(|local| local.declaration().span()).filter(|&span| !expr.span().contains(span))?;
        indices.iter().find_map(|step| match step {
            Step::Loop { value, span, .. } if *span == declared => Some((name.span().start, value.as_str())),
            Step::Loop { .. } | Step::Call { .. } | Step::Instance { .. } => None,
        })
    };
    let mut values = FxHashMap::default();
    let mut open = Vec::from_iter((!indices.is_empty()).then_some(expr));
    while let Some(inner) = open.pop() {
        if let ExprKind::Name(name) = inner.kind() {
            values.extend(value_of(name));
        }
        open.extend(inner.children());
    }
    let tokens = expr.item().tokens_from(expr.span().start).take_while(|token| token.span.start < expr.span().end);
    let (mut text, mut end) = (String::new(), expr.span().start);
    for token in tokens.filter(|token| !token.kind.is_comment()) {
        text.extend((token.span.start > end).then_some(' '));
        text += values.get(&token.span.start).copied().unwrap_or(token.text);
        end = token.span.end;
    }
    text
}
