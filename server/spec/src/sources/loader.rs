//! Where the text of an import comes from.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ctlstar_syntax::{Language, SyntaxTree, decode, limits};

pub trait Loader {
    /// The file at `path`, or the reason why it cannot be had, in a few words.
    fn load(&mut self, path: &Path) -> Result<SyntaxTree, String>;

    /// The same for all paths that lead to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}

/// Reads each import from the disk.
pub struct Disk;

impl Disk {
    /// The text of a regular file. Anything else is refused unopened, since opening a pipe waits for a writer.
    pub fn read(path: &Path) -> Result<String, String> {
        let metadata = fs::metadata(path).map_err(cause)?;
        if !metadata.is_file() {
            return Err(if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }.to_owned());
        }
        let (mut bytes, most) = (Vec::new(), limits::FILE_BYTES as u64);
        if metadata.len() <= most {
            File::open(path).and_then(|file| file.take(most + 1).read_to_end(&mut bytes)).map_err(cause)?;
        }
        if metadata.len().max(bytes.len() as u64) > most {
            return Err(format!("it is larger than the limit of {} MiB", most >> 20));
        }
        decode(&bytes).map(|decoded| decoded.text).map_err(|error| error.to_string())
    }
}

impl Loader for Disk {
    fn load(&mut self, path: &Path) -> Result<SyntaxTree, String> {
        Ok(SyntaxTree::parse(&Disk::read(path)?, Language::from_path(path).unwrap_or_default()))
    }
}

fn cause(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        kind => kind.to_string(),
    }
}
