//! The private folder for the documents that a plain client is asked to show.

use std::path::PathBuf;
use std::sync::Mutex;
use std::{fs, io};

use tempfile::TempDir;

use crate::worker::lock;

#[derive(Default)]
pub struct Scratch(Mutex<Option<TempDir>>);

impl Scratch {
    /// Each `id` has a folder of its own, so nothing that the user has open or has saved is ever overwritten.
    pub fn write(&self, id: u64, name: &str, contents: &str) -> io::Result<PathBuf> {
        let mut root = lock(&self.0);
        let folder = match root.take().filter(|folder| folder.path().exists()) {
            Some(folder) => folder,
            None => tempfile::Builder::new().prefix("ctlstar-").tempdir()?,
        };
        let folder = root.insert(folder).path().join(id.to_string());
        fs::create_dir(&folder)?;
        fs::write(folder.join(name), contents)?;
        Ok(folder.join(name))
    }

    pub fn remove(&self) {
        lock(&self.0).take();
    }
}
