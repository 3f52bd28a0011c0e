//! Where the server takes imported files from, and what tells it that an analysis is out of date.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use ctlstar_spec::{Disk, Loader};
use ctlstar_syntax::{Language, SyntaxTree};
use tower_lsp::lsp_types::Url;

use crate::client::paths::{path_of, uri_of};
use crate::client::text::Text;
use crate::worker::lock;

/// The open documents that are files, by their [`identity`].
#[derive(Default)]
pub struct Buffers(Mutex<HashMap<PathBuf, (Url, Text)>>);

impl Buffers {
    pub fn set(&self, identity: &Path, uri: &Url, text: &Text) {
        lock(&self.0).insert(identity.into(), (uri.clone(), text.clone()));
    }

    pub fn remove(&self, identity: &Path) {
        lock(&self.0).remove(identity);
    }

    /// What the client calls the file, which it may have opened by another path.
    pub fn uri(&self, path: &Path) -> Option<Url> {
        let real = identity(path);
        if let Some((uri, _)) = lock(&self.0).get(&real) {
            return Some(uri.clone());
        }
        // Parsing a URL drops each `..`, which changes the file only if it follows a symbolic link.
        let short = Url::parse(uri_of(path)?.as_str()).ok()?;
        if identity(&path_of(&short)?) == real { Some(short) } else { uri_of(&real) }
    }
}

/// The canonical path of a file, even of one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.into())
}

/// When a file was written, and its length. A missing one has none.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).and_then(|file| Ok((file.modified()?, file.len()))).ok()
}

/// The files that one analysis has asked for, whether they were there or not.
#[derive(Default)]
pub struct Dependencies {
    identities: Mutex<Vec<PathBuf>>,
    on_disk: Mutex<Vec<(PathBuf, Stamp)>>,
}

impl Dependencies {
    pub fn include(&self, identity: &Path) -> bool {
        lock(&self.identities).iter().any(|known| known == identity)
    }

    pub fn have_changed_on_disk(&self) -> bool {
        let files = lock(&self.on_disk).clone();
        files.iter().any(|(path, old)| stamp(path) != *old)
    }
}

/// The trees of a document's imports, from one analysis to the next.
pub type Trees = HashMap<PathBuf, Loaded>;

pub struct Loaded {
    tree: SyntaxTree,
    /// `None` for a tree that came from an open document.
    stamp: Stamp,
}

/// Prefers an open buffer to the disk, and parses only what has changed.
pub struct Importer<'a> {
    pub buffers: &'a Buffers,
    pub dependencies: &'a Dependencies,
    pub trees: &'a mut Trees,
}

impl Loader for Importer<'_> {
    fn load(&mut self, path: &Path) -> Result<SyntaxTree, String> {
        let identity = identity(path);
        // The dependency is noted before the buffer is read. So an edit is either seen here, or starts a new analysis.
        lock(&self.dependencies.identities).push(identity.clone());
        let buffer = lock(&self.buffers.0).get(&identity).map(|(_, text)| text.clone());
        let last = self.trees.get(path);
        let (text, stamp) = match buffer {
            Some(text) => (text.contents(), None),
            None => {
                let stamp = stamp(path);
                lock(&self.dependencies.on_disk).push((path.into(), stamp));
                if let Some(last) = last.filter(|last| stamp.is_some() && last.stamp == stamp) {
                    return Ok(last.tree.clone());
                }
                (Disk::read(path)?, stamp)
            }
        };
        let tree = match last {
            Some(last) => last.tree.reparse(&text),
            None => SyntaxTree::parse(&text, Language::from_path(path).unwrap_or_default()),
        };
        self.trees.insert(path.into(), Loaded { tree: tree.clone(), stamp });
        Ok(tree)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}
