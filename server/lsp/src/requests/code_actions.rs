//! `textDocument/codeAction`: quick fixes, refactorings and the commands.

use ctlstar_ide::RefactoringKind;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::client::abilities::Abilities;
use crate::diagnostics;
use crate::protocol::{self, APPLY_EDIT, ApplyEditArgument, CHECK, EXPLAIN, SYNTHESIZE, TRANSLATE};
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

const COMMANDS: [(&str, &str); 4] = [
    ("Check realisability", CHECK),
    ("Synthesise a machine", SYNTHESIZE),
    ("Explain the verdict", EXPLAIN),
    ("Translate to LTL", TRANSLATE),
];

pub fn answer(
    session: &Session,
    snapshot: &Snapshot,
    range: Range,
    only: Option<Vec<CodeActionKind>>,
) -> Result<Option<CodeActionResponse>> {
    let commands = COMMANDS.map(|(title, name)| protocol::command(title, name, &snapshot.uri));
    let commands = commands.into_iter().filter(|_| snapshot.file().meaning().is_some());
    let mut actions = quick_fixes(session, snapshot, range);
    actions.extend(refactorings(snapshot, range));
    actions.extend(commands.map(|command| CodeAction {
        title: command.title.clone(),
        // VS Code leaves `source` actions out of the light bulb's menu, and so keeps it quiet on ordinary lines.
        kind: Some(CodeActionKind::SOURCE),
        command: Some(command),
        ..Default::default()
    }));
    let is_wanted = |action: &CodeAction| {
        let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
        let is_within =
            |wanted: &CodeActionKind| wanted.as_str().is_empty() || kind.starts_with(&format!("{}.", wanted.as_str()));
        only.as_ref().is_none_or(|only| only.iter().any(is_within))
    };
    Ok(Some(
        actions.into_iter().filter(is_wanted).filter_map(|action| declared_form(action, snapshot.abilities)).collect(),
    ))
}

/// A client that takes no literals gets a command that asks it to make the edit, if it can be asked.
fn declared_form(action: CodeAction, abilities: Abilities) -> Option<CodeActionOrCommand> {
    if abilities.action_literals {
        let kind = action.kind.as_ref().and_then(|kind| abilities.action_kind(kind));
        let is_preferred = action.is_preferred.filter(|_| abilities.preferred_actions);
        return Some(CodeAction { kind, is_preferred, ..action }.into());
    }
    let asking = |edit| {
        Command::new(action.title, APPLY_EDIT.into(), Some(vec![protocol::to_json(&ApplyEditArgument { edit })]))
    };
    Some(action.command.or(action.edit.filter(|_| abilities.apply_edit).map(asking))?.into())
}

/// The fixes of every diagnostic on the range's lines. Those of diagnostics that touch the range come first.
fn quick_fixes(session: &Session, snapshot: &Snapshot, range: Range) -> Vec<CodeAction> {
    let asked = snapshot.span(range);
    let lines = snapshot.span(Range::new(Position::new(range.start.line, 0), Position::new(range.end.line, u32::MAX)));
    let mut remarks = [diagnostics::of_text(snapshot), diagnostics::of_solver(session, snapshot)].concat();
    remarks.retain(|remark| remark.span.start <= lines.end && lines.start <= remark.span.end);
    remarks.sort_by_key(|remark| remark.span.start > asked.end || asked.start > remark.span.end);
    let mut actions: Vec<CodeAction> = Vec::new();
    for remark in remarks {
        for (rank, fix) in remark.fixes.iter().enumerate() {
            let edit = Some(snapshot.workspace_edit(&fix.edits));
            if actions.iter().all(|action| action.edit != edit) {
                actions.push(CodeAction {
                    title: fix.title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![remark.to_lsp(snapshot)]),
                    is_preferred: Some(rank == 0 && !fix.only_silences),
                    edit,
                    ..Default::default()
                });
            }
        }
    }
    actions
}

fn refactorings(snapshot: &Snapshot, range: Range) -> impl Iterator<Item = CodeAction> {
    ctlstar_ide::refactorings(snapshot.file(), snapshot.span(range)).into_iter().map(|refactoring| CodeAction {
        title: refactoring.title,
        kind: Some(match refactoring.kind {
            RefactoringKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
            RefactoringKind::Inline => CodeActionKind::REFACTOR_INLINE,
            RefactoringKind::Rewrite | RefactoringKind::Strengthen => CodeActionKind::REFACTOR_REWRITE,
        }),
        edit: Some(snapshot.workspace_edit(&refactoring.edits)),
        ..Default::default()
    })
}
