//! `workspace/symbol`: the names in the open documents, and in the specifications under the workspace's folders.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use ctlstar_ide::{EntryKind, matches_query, outline};
use ctlstar_syntax::{Language, SyntaxTree};
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::session::Session;
use crate::text::{Encoding, Text};
use crate::worker::lock;

/// A workspace may be a whole home folder, so the search for files ends after this many entries, nearest first.
const MOST_ENTRIES: usize = 20_000;
/// Larger files are generated, and are searched only while they are open.
const LARGEST_FILE: u64 = 256 << 10;
const MOST_ANSWERS: usize = 1_000;
const BUILD_FOLDERS: [&str; 2] = ["node_modules", "target"];

#[derive(Default)]
pub struct Workspace {
    folders: Mutex<BTreeSet<PathBuf>>,
    /// The files that the last search found.
    indexed: Mutex<HashMap<PathBuf, Indexed>>,
}

struct Indexed {
    modified: SystemTime,
    symbols: Vec<SymbolInformation>,
}

impl Workspace {
    pub fn change_folders(&self, added: impl IntoIterator<Item = Url>, removed: impl IntoIterator<Item = Url>) {
        let mut folders = lock(&self.folders);
        for path in removed.into_iter().filter_map(|uri| uri.to_file_path().ok()) {
            folders.remove(&path);
        }
        folders.extend(added.into_iter().filter_map(|uri| uri.to_file_path().ok()));
    }

    fn files(&self) -> BTreeSet<PathBuf> {
        let mut folders: VecDeque<_> = lock(&self.folders).iter().cloned().collect();
        let (mut files, mut entries_left) = (BTreeSet::new(), MOST_ENTRIES);
        while let Some(folder) = folders.pop_front().filter(|_| entries_left > 0) {
            ctlstar_budget::check();
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(entries_left) {
                entries_left -= 1;
                let name = entry.file_name().to_string_lossy().into_owned();
                if name.starts_with('.') || BUILD_FOLDERS.contains(&name.as_str()) {
                    continue;
                }
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push_back(entry.path());
                } else if Language::from_path(name.as_ref()).is_some() {
                    files.insert(entry.path());
                }
            }
        }
        files
    }
}

pub fn answer(session: &Session, query: &str) -> Vec<SymbolInformation> {
    let open: Vec<_> = session.documents().values().map(|document| document.snapshot.clone()).collect();
    let is_match = |symbol: &SymbolInformation| matches_query(&symbol.name, query);
    let in_open = open.iter().flat_map(|snapshot| symbols(&snapshot.uri, &snapshot.text, snapshot.tree()));
    let mut found: Vec<_> = in_open.filter(is_match).collect();

    let mut files = session.workspace.files();
    for path in open.iter().filter_map(|snapshot| snapshot.uri.to_file_path().ok()) {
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
    found.sort_by_key(|symbol| (!symbol.name.starts_with(query), symbol.name.len()));
    found.truncate(MOST_ANSWERS);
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
    Some(Indexed { modified, symbols: symbols(&Url::from_file_path(path).ok()?, &Text::new(&text, encoding), &tree) })
}

fn symbols(uri: &Url, text: &Text, tree: &SyntaxTree) -> Vec<SymbolInformation> {
    let is_named = |kind| !matches!(kind, EntryKind::Section | EntryKind::Formula);
    super::document_symbols::flat(uri, text, &outline(tree), None, is_named)
}
