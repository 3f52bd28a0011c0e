//! Finds the specifications on the disk, and those that import a file.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use ctlstar_syntax::{ItemKind, Language, SyntaxTree};

use super::gather::imported_path;
use super::{Disk, Loader};

const BUILD_FOLDERS: [&str; 2] = ["node_modules", "target"];

/// Importers are looked for under a file's own folder and the two above it, among this many entries for each.
const NEARBY_FOLDERS: usize = 3;
const NEARBY_ENTRIES: usize = 500;

impl Disk {
    /// The specifications under some folders. One may be a whole home folder, so the search ends after `most_entries`,
    /// nearest first.
    pub fn files_under(mut folders: VecDeque<PathBuf>, mut most_entries: usize) -> BTreeSet<PathBuf> {
        let mut files = BTreeSet::new();
        while let Some(folder) = folders.pop_front().filter(|_| most_entries > 0) {
            ctlstar_budget::check();
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(most_entries) {
                most_entries -= 1;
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

    /// Whether a specification near this file imports it.
    pub fn is_imported(path: &Path) -> bool {
        let Ok(path) = fs::canonicalize(path) else { return false };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let imports_it = |other: &PathBuf| {
            let Some(text) = Disk::read(other).ok().filter(|text| text.contains(&*name)) else { return false };
            let folder = other.parent().unwrap_or(other);
            SyntaxTree::parse(&text, Language::Ctls).imports().any(|item| {
                matches!(item.kind(), ItemKind::Import(target) if Disk.identity(&imported_path(target, folder).1) == path)
            })
        };
        let folders = path.ancestors().skip(1).take(NEARBY_FOLDERS);
        let nearby: BTreeSet<_> =
            folders.flat_map(|folder| Disk::files_under([folder.to_owned()].into(), NEARBY_ENTRIES)).collect();
        nearby.iter().filter(|other| Language::from_path(other) == Some(Language::Ctls)).any(imports_it)
    }
}
