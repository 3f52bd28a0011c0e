//! `workspace/symbol`: the names in the open documents, and in the specifications under the workspace's folders.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use ctlstar_ide::{EntryKind, matches_query, outline};
use ctlstar_syntax::{Language, SyntaxTree};
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::client::paths::{path_of, uri_of};
use crate::client::text::{Encoding, Text};
use crate::requests::document_symbols;
use crate::state::session::Session;
use crate::state::workspace::Indexed;
use crate::worker::lock;

/// Larger files are generated, and are searched only while they are open.
const LARGEST_FILE: u64 = 256 << 10;
const MOST_ANSWERS: usize = 1_000;

pub fn answer(session: &Session, query: &str) -> Vec<SymbolInformation> {
    let mut found = all(session, |symbol| matches_query(&symbol.name, query));
    found.sort_by_key(|symbol| (!symbol.name.starts_with(query), symbol.name.len()));
    found.truncate(MOST_ANSWERS);
    found
}

/// Those that match, file by file and in the order of the text.
pub fn all(session: &Session, is_match: impl Fn(&SymbolInformation) -> bool) -> Vec<SymbolInformation> {
    let open = session.snapshots();
    let in_open = open.iter().flat_map(|snapshot| symbols(&snapshot.uri, &snapshot.text, snapshot.tree()));
    let mut found: Vec<_> = in_open.filter(&is_match).collect();

    let mut files = session.workspace.files(None);
    for path in open.iter().filter_map(|snapshot| path_of(&snapshot.uri)) {
        files.remove(&path);
    }
    let mut indexed = lock(&session.workspace.indexed);
    indexed.retain(|path, file| files.contains(path) && modified(path) == Some(file.modified));
    for path in files {
        ctlstar_budget::check();
        if !indexed.contains_key(&path) {
            indexed.extend(index(&path, session.abilities().encoding).map(|file| (path.clone(), file)));
        }
        found.extend(
            indexed.get(&path).into_iter().flat_map(|file| &file.symbols).filter(|each| is_match(each)).cloned(),
        );
    }
    found
}

/// It is `None` for what we do not read.
fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= LARGEST_FILE)?.modified().ok()
}

fn index(path: &Path, encoding: Encoding) -> Option<Indexed> {
    let modified = modified(path)?;
    let text = ctlstar_syntax::decode(&fs::read(path).ok()?).ok()?.text;
    let tree = SyntaxTree::parse(&text, Language::from_path(path)?);
    Some(Indexed { modified, symbols: symbols(&uri_of(path)?, &Text::new(&text, encoding), &tree) })
}

fn symbols(uri: &Url, text: &Text, tree: &SyntaxTree) -> Vec<SymbolInformation> {
    let is_named = |kind| !matches!(kind, EntryKind::Section | EntryKind::Import | EntryKind::Formula);
    document_symbols::flat(uri, text, &outline(tree), None, is_named)
}
