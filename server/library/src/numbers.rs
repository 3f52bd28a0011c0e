//! The numbers of a file that a way out may change, and the file as a way out changes it.

use std::cell::OnceCell;

use ctlstar_explain::{Exception, ItemIndex, Number, NumberPlace, Source};
use ctlstar_logic::{Specification, Value, Variable};
use ctlstar_spec::{Analysis, Conjunct, Overrides, SourceText, Sources, SymbolKind, one_line};
use ctlstar_syntax::{BinaryOp, Expr, ExprKind, Span, TextEdit, apply_edits};
use serde::{Deserialize, Serialize};

use crate::exceptions::{exception_edits, exceptions};

/// Bytes of a longer expression are not repeated around its number.
const LONGEST_CONTEXT: usize = 40;

/// The parameters, then the bounds of the guarantees, each with its place. Imported files are left as they are.
pub(crate) fn numbers(analysis: &Analysis, conjuncts: &[Conjunct]) -> Vec<(Number, Span)> {
    let (tree, is_own) = (analysis.whole(), |span| analysis.sources().is_in_first(span));
    let parameters =
        analysis.symbols().iter().filter(|symbol| symbol.kind == SymbolKind::Parameter && is_own(symbol.span));
    let mut found: Vec<_> = parameters
        .filter_map(|symbol| {
            let written = *tree.item(symbol.item).roots().first()?;
            let place = NumberPlace::Parameter { name: symbol.name.clone() };
            Some((Number { value: symbol.number?, is_duration: has_duration(written), place }, written.span()))
        })
        .collect();
    let mut seen = std::collections::BTreeSet::new();
    for (item, conjunct) in conjuncts.iter().enumerate() {
        if !conjunct.item.section.is_assumption()
            && let Some(instance) =
                conjunct.instance.as_deref().and_then(|path| analysis.symbols().find(path.split(['.', '[']).next()?))
            && is_own(instance.span)
            && seen.insert(instance.item)
            && let Some(call) = tree.item(instance.item).roots().pop()
        {
            let durations = call.children().filter(|argument| matches!(argument.kind(), ExprKind::Duration(_)));
            found.extend(durations.filter_map(|argument| bound(analysis, item, argument, call.span())));
        }
        let is_first_part = seen.insert(conjunct.source);
        if !is_first_part || conjunct.item.section.is_assumption() || !is_own(conjunct.span) {
            continue;
        }
        let mut open = tree.item(conjunct.source).roots().to_vec();
        while let Some(expr) = open.pop() {
            let (bounds, context) = bounds_of(analysis, expr);
            found.extend(bounds.into_iter().filter_map(|own| bound(analysis, item, own, context)));
            match expr.kind() {
                ExprKind::Big { body, .. } => open.push(body),
                _ => open.extend(expr.children().rev()),
            }
        }
    }
    found
}

/// A literal that bounds an item, in steps if it is a duration. `context` is the text that shows it in its place.
fn bound(analysis: &Analysis, item: ItemIndex, literal: Expr, context: Span) -> Option<(Number, Span)> {
    let value = match literal.kind() {
        ExprKind::Number(value) => value,
        ExprKind::Duration(duration) => {
            (duration.as_nanos() / analysis.specification().signals.tick?.as_nanos()).try_into().ok()?
        }
        _ => return None,
    };
    let (span, text) = (literal.span(), analysis.whole().text());
    let context = if context.len() > LONGEST_CONTEXT { span } else { context };
    let (before, after) = (&text[context.start..span.start], &text[span.end..context.end]);
    let place = NumberPlace::Bound { item, before: before.into(), after: after.trim_end().into() };
    Some((Number { value, is_duration: has_duration(literal), place }, span))
}

fn has_duration(expr: Expr) -> bool {
    let mut open = vec![expr];
    while let Some(expr) = open.pop() {
        if matches!(expr.kind(), ExprKind::Duration(_)) {
            return true;
        }
        open.extend(expr.children());
    }
    false
}

/// The operands of an expression that are bounds if they are numbers, and the text that shows them in their place.
fn bounds_of<'a>(analysis: &Analysis, expr: Expr<'a>) -> (Vec<Expr<'a>>, Span) {
    use BinaryOp::{Greater, GreaterOrEqual, Less, LessOrEqual};
    match expr.kind() {
        ExprKind::Bounded { from, to, operand, .. } => {
            (vec![to.unwrap_or(from)], Span::new(expr.span().start, operand.span().start))
        }
        ExprKind::BoundedBinary { left, to, right, .. } => {
            (vec![to], Span::new(left.span().end + 1, right.span().start))
        }
        ExprKind::Binary { op: Less | LessOrEqual | Greater | GreaterOrEqual, left, right } => {
            (vec![left, right], expr.span())
        }
        // The numbers that the library's patterns take are all numbers of steps.
        ExprKind::Call { function, arguments } => {
            let is_pattern = analysis
                .symbols()
                .resolve(function)
                .is_some_and(|symbol| analysis.sources().is_in_library(symbol.span));
            (arguments.filter(|_| is_pattern).collect(), expr.span())
        }
        _ => (Vec::new(), expr.span()),
    }
}

/// The edit that gives one of `Subject::numbers` another value.
pub fn number_edit(analysis: &Analysis, number: usize, value: i64) -> Option<TextEdit> {
    let (number, span) = numbers(analysis, &analysis.conjuncts()).into_iter().nth(number)?;
    Some(TextEdit::replace(span, number.literal(value, &analysis.specification().signals)))
}

/// What a child process needs to analyse the file again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Original {
    texts: Vec<SourceText>,
    overrides: Overrides,
    #[serde(skip)]
    analysed: OnceCell<(Analysis, Vec<Conjunct>)>,
}

impl Original {
    pub fn new(analysis: &Analysis) -> Self {
        Self { texts: analysis.sources().texts(), overrides: analysis.overrides().clone(), analysed: OnceCell::new() }
    }

    fn analysed(&self) -> &(Analysis, Vec<Conjunct>) {
        self.analysed.get_or_init(|| {
            let analysis = Analysis::of(Sources::from_texts(&self.texts), &self.overrides, None);
            let conjuncts = analysis.conjuncts();
            (analysis, conjuncts)
        })
    }

    /// The edits are in the offsets of [`Analysis::whole`]. `None` if the file then has an error.
    fn edited(&self, edits: &[TextEdit], overrides: &Overrides) -> Option<Analysis> {
        let (sources, mut texts) = (self.analysed().0.sources(), self.texts.clone());
        for (file, text) in sources.files().iter().zip(&mut texts) {
            let own = edits.iter().filter(|edit| file.span().contains(edit.span));
            let own = own.map(|edit| TextEdit { span: sources.locate(edit.span).1, ..edit.clone() });
            text.text = apply_edits(&text.text, &own.collect::<Vec<_>>());
        }
        Some(Analysis::of(Sources::from_texts(&texts), overrides, None)).filter(|edited| !edited.has_errors())
    }
}

impl Source for Original {
    fn with_number(&self, number: usize, value: i64) -> Option<Specification> {
        let ((analysis, conjuncts), mut overrides) = (self.analysed(), self.overrides.clone());
        let mut edits = Vec::new();
        match numbers(analysis, conjuncts).into_iter().nth(number)? {
            (Number { place: NumberPlace::Parameter { name }, .. }, _) => _ = overrides.insert(name, value.into()),
            (_, span) => edits.push(TextEdit::replace(span, value.to_string())),
        }
        Some(crate::subject(&self.edited(&edits, &overrides)?).specification)
    }

    fn exceptions(&self, item: ItemIndex, other: ItemIndex, inputs: &[(Variable, Value)]) -> Vec<Exception> {
        let (analysis, conjuncts) = self.analysed();
        exceptions(analysis, [&conjuncts[item], &conjuncts[other]], inputs)
    }

    fn with_exception(&self, item: ItemIndex, exception: &Exception) -> Option<(String, Specification)> {
        let (analysis, conjuncts) = self.analysed();
        let edited = self.edited(&exception_edits(analysis, &conjuncts[item], exception)?, &self.overrides)?;
        let property = *edited.whole().item(conjuncts[item].source).roots().first()?;
        Some((one_line(property, &[]), crate::subject(&edited).specification))
    }
}
