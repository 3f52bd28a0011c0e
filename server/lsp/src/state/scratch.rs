//! The temporary folder for the documents that a plain client is asked to show.

use std::io::Write;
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
        // Unlike a plain file, this one is made for the user's eyes alone.
        let mut file = tempfile::Builder::new().prefix(name).rand_bytes(0).tempfile_in(folder)?;
        file.write_all(contents.as_bytes())?;
        Ok(file.keep()?.1)
    }

    pub fn remove(&self) {
        lock(&self.0).take();
    }
}
