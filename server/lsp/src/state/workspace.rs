//! The workspace's folders, and the specifications under them.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use ctlstar_spec::Disk;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::client::paths::path_of;
use crate::worker::lock;

/// A workspace may be a whole home folder, so the search for files ends after this many entries, nearest first.
const MOST_ENTRIES: usize = 20_000;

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
        for path in removed.into_iter().filter_map(|uri| path_of(&uri)) {
            folders.remove(&path);
        }
        folders.extend(added.into_iter().filter_map(|uri| path_of(&uri)));
    }

    /// With those under `also`, if that folder is outside the workspace.
    pub fn files(&self, also: Option<&Path>) -> BTreeSet<PathBuf> {
        let mut folders: VecDeque<_> = lock(&self.folders).iter().cloned().collect();
        if let Some(also) = also.filter(|also| folders.iter().all(|folder| !also.starts_with(folder))) {
            folders.push_front(also.into());
        }
        Disk::files_under(folders, MOST_ENTRIES)
    }
}
