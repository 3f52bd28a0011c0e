//! The workspace's folders, and the specifications under them.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use ctlstar_syntax::Language;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::worker::lock;

/// A workspace may be a whole home folder, so the search for files ends after this many entries, nearest first.
const MOST_ENTRIES: usize = 20_000;
const BUILD_FOLDERS: [&str; 2] = ["node_modules", "target"];

#[derive(Default)]
pub struct Workspace {
    folders: Mutex<BTreeSet<PathBuf>>,
    /// The files that the last search found.
    pub indexed: Mutex<HashMap<PathBuf, Indexed>>,
}

pub struct Indexed {
    pub modified: SystemTime,
    pub symbols: Vec<SymbolInformation>,
}

impl Workspace {
    pub fn change_folders(&self, added: impl IntoIterator<Item = Url>, removed: impl IntoIterator<Item = Url>) {
        let mut folders = lock(&self.folders);
        for path in removed.into_iter().filter_map(|uri| uri.to_file_path().ok()) {
            folders.remove(&path);
        }
        folders.extend(added.into_iter().filter_map(|uri| uri.to_file_path().ok()));
    }

    /// With those under `also`, if that folder is outside the workspace.
    pub fn files(&self, also: Option<&Path>) -> BTreeSet<PathBuf> {
        let mut folders: VecDeque<_> = lock(&self.folders).iter().cloned().collect();
        if let Some(also) = also.filter(|also| folders.iter().all(|folder| !also.starts_with(folder))) {
            folders.push_front(also.into());
        }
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
