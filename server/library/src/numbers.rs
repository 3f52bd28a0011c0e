//! The numbers of a file that a way out may change, and the file with one of them changed.

use ctlstar_explain::{Number, NumberPlace};
use ctlstar_logic::Specification;
use ctlstar_spec::{Analysis, Conjunct, Overrides, SourceText, Sources, SymbolKind};
use ctlstar_syntax::{BinaryOp, Expr, ExprKind, Span, TextEdit, apply_edits};
use serde::{Deserialize, Serialize};

/// Bytes of a longer expression are not repeated around its number.
const LONGEST_CONTEXT: usize = 40;

/// The parameters, then the bounds of the guarantees, each with its place. Imported files are left as they are.
pub(crate) fn numbers(analysis: &Analysis, conjuncts: &[Conjunct]) -> Vec<(Number, Span)> {
    let (tree, is_own) = (analysis.whole(), |span| analysis.sources().is_in_first(span));
    let parameters =
        analysis.symbols().iter().filter(|symbol| symbol.kind == SymbolKind::Parameter && is_own(symbol.span));
    let mut found: Vec<_> = parameters
        .filter_map(|symbol| {
            let number = Number { value: symbol.number?, place: NumberPlace::Parameter { name: symbol.name.clone() } };
            Some((number, tree.item(symbol.item).roots().first()?.span()))
        })
        .collect();
    for (item, conjunct) in conjuncts.iter().enumerate() {
        let is_first_part = item == 0 || conjuncts[item - 1].source != conjunct.source;
        if !is_first_part || conjunct.item.section.is_assumption() || !is_own(conjunct.span) {
            continue;
        }
        let mut open = tree.item(conjunct.source).roots().to_vec();
        while let Some(expr) = open.pop() {
            let (bounds, context) = bounds_of(analysis, expr);
            for bound in bounds {
                let (ExprKind::Number(value), span) = (bound.kind(), bound.span()) else { continue };
                let context = if context.len() > LONGEST_CONTEXT { span } else { context };
                let (before, after) = (&tree.text()[context.start..span.start], &tree.text()[span.end..context.end]);
                let place = NumberPlace::Bound { item, before: before.into(), after: after.trim_end().into() };
                found.push((Number { value, place }, span));
            }
            match expr.kind() {
                ExprKind::Big { body, .. } => open.push(body),
                _ => open.extend(expr.children().rev()),
            }
        }
    }
    found
}

/// The operands of an expression that are bounds if they are numbers, and the text that shows them in their place.
fn bounds_of<'a>(analysis: &Analysis, expr: Expr<'a>) -> (Vec<Expr<'a>>, Span) {
    use BinaryOp::{Greater, GreaterOrEqual, Less, LessOrEqual};
    match expr.kind() {
        ExprKind::Bounded { from, to, operand, .. } => {
            (vec![to.unwrap_or(from)], Span::new(expr.span().start, operand.span().start))
        }
        ExprKind::Binary { op: Less | LessOrEqual | Greater | GreaterOrEqual, left, right } => {
            (vec![left, right], expr.span())
        }
        // The numbers that the library's patterns take are all numbers of steps.
        ExprKind::Call { function, arguments } => {
            let symbol = analysis.symbols().find(function.text());
            let is_pattern = symbol.is_some_and(|symbol| {
                analysis.sources().locate(symbol.span).0.place == ctlstar_spec::FilePlace::Library
            });
            (arguments.filter(|_| is_pattern).collect(), expr.span())
        }
        _ => (Vec::new(), expr.span()),
    }
}

/// The edit that gives one of `Subject::numbers` another value.
pub fn number_edit(analysis: &Analysis, number: usize, value: i64) -> Option<TextEdit> {
    let (_, span) = *numbers(analysis, &analysis.conjuncts()).get(number)?;
    Some(TextEdit::replace(span, value.to_string()))
}

/// What a child process needs to analyse the file again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Original {
    texts: Vec<SourceText>,
    overrides: Overrides,
    /// For each number, the name of its parameter, and its bytes.
    places: Vec<(Option<String>, usize, usize)>,
}

impl Original {
    pub fn new(analysis: &Analysis) -> Self {
        let place = |(number, span): (Number, Span)| match number.place {
            NumberPlace::Parameter { name } => (Some(name), span.start, span.end),
            NumberPlace::Bound { .. } => (None, span.start, span.end),
        };
        let places = numbers(analysis, &analysis.conjuncts()).into_iter().map(place).collect();
        Self { texts: analysis.sources().texts(), overrides: analysis.overrides().clone(), places }
    }

    /// With the conjuncts for its items; `None` if the file then has an error.
    pub fn with(&self, number: usize, value: i64) -> Option<Specification> {
        let (mut texts, mut overrides) = (self.texts.clone(), self.overrides.clone());
        match self.places.get(number)? {
            (Some(name), ..) => _ = overrides.insert(name.clone(), value),
            &(None, start, end) => {
                texts[0].text =
                    apply_edits(&texts[0].text, &[TextEdit::replace(Span::new(start, end), value.to_string())]);
            }
        }
        let analysis = Analysis::of(Sources::from_texts(&texts), &overrides, None);
        (!analysis.has_errors()).then(|| crate::subject(&analysis).specification)
    }
}
