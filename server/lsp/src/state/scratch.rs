//! The temporary folder for the documents that a plain client is asked to show, and for the library.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Mutex;
use std::{fs, io};

use ctlstar_spec::Library;
use tempfile::TempDir;

use crate::worker::lock;

#[derive(Default)]
pub struct Scratch {
    root: Mutex<Option<TempDir>>,
    libraries: Mutex<std::collections::HashMap<Library, PathBuf>>,
}

impl Scratch {
    /// Each `id` has a folder of its own, so nothing that the user has open or has saved is ever overwritten.
    pub fn write(&self, id: impl ToString, name: &str, contents: &str) -> io::Result<PathBuf> {
        let mut root = lock(&self.root);
        let folder = match root.take().filter(|folder| folder.path().exists()) {
            Some(folder) => folder,
            None => tempfile::Builder::new().prefix("ctlstar-").tempdir()?,
        };
        let folder = root.insert(folder).path().join(id.to_string());
        fs::create_dir_all(&folder)?;
        // Unlike a plain file, this one is made for the user's eyes alone.
        let mut file = tempfile::Builder::new().prefix(name).rand_bytes(0).tempfile_in(folder)?;
        file.write_all(contents.as_bytes())?;
        Ok(file.keep()?.1)
    }

    /// A read-only copy, for going to a pattern's definition.
    pub fn library(&self, library: Library) -> io::Result<PathBuf> {
        let mut known = lock(&self.libraries);
        if let Some(path) = known.get(&library).cloned().filter(|path| path.exists()) {
            return Ok(path);
        }
        let path = self.write("library", &format!("{}.ctls", library.name()), library.text())?;
        let mut permissions = fs::metadata(&path)?.permissions();
        permissions.set_readonly(true);
        // Files in memory have no permissions, and the client cannot write to them.
        if !cfg!(target_os = "wasi") {
            fs::set_permissions(&path, permissions)?;
        }
        known.insert(library, path.clone());
        Ok(path)
    }

    pub fn remove(&self) {
        lock(&self.root).take();
    }
}
