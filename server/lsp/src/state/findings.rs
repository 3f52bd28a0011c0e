//! What `explain` found, as diagnostics. It refers to properties by index, so it outlasts an edit of comments or layout.

use ctlstar_explain::{Change, Conflict, Explanation, ItemIndex, Warning, WayOut};
use ctlstar_ide::File;
use ctlstar_library::Explained;
use ctlstar_logic::Item;
use ctlstar_spec::Conjunct;
use ctlstar_syntax::{Diagnostic, Fix, Label, quoted};
use tower_lsp::lsp_types::DiagnosticSeverity;

use crate::state::remark::Remark;

/// A conflict that was cut short may hold the whole file. Each of its items links to this many others.
const MOST_LINKS: usize = 20;
const MOST_MENTIONS: usize = 4;

pub struct Findings {
    /// The properties, split at each `&&`, that the indices refer to.
    conjuncts: Vec<Item>,
    conflict: Option<Conflict>,
    ways_out: Vec<WayOut>,
    warnings: Vec<Warning>,
}

impl Findings {
    pub fn of(explained: &Explained) -> Option<Self> {
        let (conflict, ways_out, warnings) = match &explained.explanation {
            Explanation::Realizable(success) => (None, Vec::new(), success.warnings.clone()),
            Explanation::Unrealizable(refutation) => {
                (Some(refutation.conflict.clone()), refutation.ways_out.clone(), Vec::new())
            }
            Explanation::Unknown { .. } => return None,
        };
        Some(Self { conjuncts: explained.subject.specification.items.clone(), conflict, ways_out, warnings })
    }

    /// `file` has the meaning that was explained.
    pub fn remarks(&self, file: &File) -> Vec<Remark> {
        if self.conflict.is_none() && self.warnings.is_empty() {
            return Vec::new();
        }
        let conjuncts = file.analysis.conjuncts();
        if !conjuncts.iter().map(|conjunct| &conjunct.item).eq(&self.conjuncts) {
            return Vec::new();
        }
        let fixes: Vec<_> = self.ways_out.iter().filter_map(|way_out| fix(file, &conjuncts, way_out)).collect();
        let of_conflict = self.conflict.iter().flat_map(|conflict| {
            conflict.items.iter().map(|&item| conflict_remark(&conjuncts, conflict, item, fixes.clone()))
        });
        let warnings = self
            .warnings
            .iter()
            .flat_map(|warning| warning.items.iter().map(|&item| warning_on(&conjuncts, warning, item)));
        let warnings = file.analysis.allowances().apply(file.tree(), warnings);
        of_conflict
            .chain(warnings.iter().map(Remark::from))
            .map(|remark| remark.in_first(file.analysis.sources()))
            .collect()
    }
}

fn conflict_remark(conjuncts: &[Conjunct], conflict: &Conflict, item: ItemIndex, fixes: Vec<Fix>) -> Remark {
    let others = || conflict.items.iter().filter(|&&other| other != item).map(|&other| &conjuncts[other]);
    let mut mentions: Vec<_> = others().take(MOST_MENTIONS).map(mention).collect();
    mentions.extend(conflict.items.len().checked_sub(MOST_MENTIONS + 2).map(|more| format!("{} more", more + 1)));
    let company = match mentions.split_last() {
        None => String::new(),
        Some((only, [])) => format!(" together with {only}"),
        Some((last, first)) => format!(" together with {} and {last}", first.join(", ")),
    };
    let doubt = if conflict.minimal { "" } else { "\ntime ran out, so this conflict may not be minimal" };
    let link = |other: &Conjunct| Label::new(other.span, format!("{} is part of the conflict", mention(other)));
    Remark {
        code: "conflict",
        severity: DiagnosticSeverity::ERROR,
        marks_unused: false,
        span: conjuncts[item].span,
        message: format!("unrealisable: no machine keeps {}{company}{doubt}", mention(&conjuncts[item])),
        labels: others().take(MOST_LINKS).map(link).collect(),
        fixes,
    }
}

fn warning_on(conjuncts: &[Conjunct], warning: &Warning, item: ItemIndex) -> Diagnostic {
    let related =
        warning.causes.iter().chain(&warning.items).filter(|&&other| other != item).map(|&other| &conjuncts[other]);
    let link = |other: &Conjunct| Label::new(other.span, format!("because of {}", mention(other)));
    let code = ctlstar_library::lint_code(warning.kind);
    Diagnostic {
        labels: related.take(MOST_LINKS).map(link).collect(),
        ..Diagnostic::new(code, conjuncts[item].span, &warning.message)
    }
}

fn mention(conjunct: &Conjunct) -> String {
    quoted(conjunct.label.as_deref().filter(|_| conjunct.item.name.is_some()).unwrap_or(&conjunct.text))
}

/// The edits that take a way out. They may be in imported files.
fn fix(file: &File, conjuncts: &[Conjunct], way_out: &WayOut) -> Option<Fix> {
    let edits = match way_out.change {
        Change::Mealy => ctlstar_ide::make_mealy(file),
        Change::Assume { section, ref text, .. } => vec![ctlstar_ide::add_assumption(file.tree(), section, text)],
        Change::Number { number, value, .. } => vec![ctlstar_library::number_edit(&file.analysis, number, value)?],
        Change::GiveWay { item, ref exception, .. } => {
            ctlstar_library::exception_edits(&file.analysis, &conjuncts[item], exception)?
        }
        Change::Drop { item } => vec![file.analysis.removal(conjuncts[item].source)?],
    };
    let caveat = way_out.caveat.as_ref().map(|caveat| format!(", but {caveat}")).unwrap_or_default();
    Some(Fix::new(format!("{}{caveat}", way_out.title), edits))
}
