//! Follows a name into every specification that shares it: open documents, and files in the workspace.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ctlstar_ide::occurrences;
use ctlstar_spec::{Disk, FilePlace, SourceFile};
use tower_lsp::lsp_types::TextDocumentItem;

use crate::client::paths::uri_of;
use crate::state::imports::identity;
use crate::state::session::Session;
use crate::state::snapshot::Snapshot;

/// A file's identity, and an offset in its own text.
type Place = (PathBuf, usize);

/// The other specifications that hold an occurrence of the name at `offset`, each with the offset of one. A file that
/// two specifications import ties their names together, so the search goes on from each that it finds.
pub fn sharing(session: &Session, snapshot: &Snapshot, offset: usize) -> Vec<(Arc<Snapshot>, usize)> {
    let Some(path) = snapshot.identity().filter(|_| ctlstar_ide::is_shared(snapshot.file(), offset)) else {
        return Vec::new();
    };
    let mut others = importers(session, path);
    let mut places: HashSet<Place> = places_of(snapshot, offset).collect();
    let mut found = Vec::new();
    while let Some((index, offset)) =
        others.iter().enumerate().find_map(|(index, other)| Some((index, offset_of_any(other, &places)?)))
    {
        let other = others.swap_remove(index);
        places.extend(places_of(&other, offset));
        found.push((other, offset));
    }
    found
}

/// The specifications that import any file, but for the one at `own`.
fn importers(session: &Session, own: &Path) -> Vec<Arc<Snapshot>> {
    let mut all = session.snapshots();
    let mut seen: HashSet<_> = all.iter().filter_map(|open| open.identity().map(Path::to_owned)).collect();
    for path in session.workspace.files(own.parent()) {
        ctlstar_budget::check();
        // TLSF has no imports.
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ctls"))
            || !seen.insert(identity(&path))
        {
            continue;
        }
        if let (Ok(text), Some(uri)) = (Disk::read(&path), uri_of(&path)) {
            all.push(session.read(&TextDocumentItem::new(uri, "ctlstar".into(), 0, text)));
        }
    }
    all.retain(|other| other.identity() != Some(own) && other.sources().files().len() > 1);
    all
}

fn identity_of(snapshot: &Snapshot, file: &SourceFile) -> Option<PathBuf> {
    match &file.place {
        FilePlace::First => snapshot.identity().map(Path::to_owned),
        FilePlace::Path(path) => Some(identity(path)),
        FilePlace::Library(_) => None,
    }
}

fn places_of(snapshot: &Snapshot, offset: usize) -> impl Iterator<Item = Place> {
    occurrences(snapshot.file(), offset).into_iter().filter_map(|occurrence| {
        let (file, span) = snapshot.sources().locate(occurrence.span);
        Some((identity_of(snapshot, file)?, span.start))
    })
}

fn offset_of_any(snapshot: &Snapshot, places: &HashSet<Place>) -> Option<usize> {
    snapshot.sources().files().iter().find_map(|file| {
        let identity = identity_of(snapshot, file)?;
        let mut offsets = places.iter().filter(|(path, _)| *path == identity).map(|(_, offset)| file.start + offset);
        offsets.find(|&offset| offset <= file.span().end && ctlstar_ide::is_shared(snapshot.file(), offset))
    })
}
