//! Reading and writing the user's files. A write either completes or leaves the old file whole.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use ctlstar_import::Dialect;
use ctlstar_library::{Attachment, Error, Format};
use ctlstar_syntax::{Decoded, Language, limits};
use same_file::Handle;

use crate::status::Failure;
use crate::terminal;

/// The longest chain of symbolic links that is followed, as in Linux.
const MAX_LINKS: usize = 40;
const MACHINE_BYTES: usize = 1 << 30;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call an input file.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// Reads a text file, or standard input for `-`. It refuses one that only `import` can read.
pub fn read_text(path: &Path) -> Result<Decoded, Failure> {
    match Dialect::from_path(path) {
        Some(dialect) => Err(Failure::Input(format!(
            "{0} is a {1} file; turn it into a specification with `ctlstar import {0} -o {2}`",
            path.display(),
            dialect.name(),
            path.with_extension("ctls").display()
        ))),
        None => read_any_text(path),
    }
}

pub fn read_any_text(path: &Path) -> Result<Decoded, Failure> {
    let mut bytes = Vec::new();
    Stream::open(path, limits::FILE_BYTES)?.read_to_end(&mut bytes).map_err(Failure::input)?;
    ctlstar_syntax::decode(&bytes).map_err(|error| Failure::Input(format!("{}: {error}", name(path))))
}

/// Opens a HOA or AIGER file. Only the child process reads it, under the limits.
pub fn open_machine(path: &Path) -> Result<Attachment, Failure> {
    Ok(Box::new(Stream::open(path, MACHINE_BYTES)?))
}

/// Opens a CSV or VCD file. It is never held whole, so it may have any length.
pub fn open_log(path: &Path) -> Result<Attachment, Failure> {
    Ok(Box::new(Stream::open(path, usize::MAX)?))
}

/// Names the file of a machine or of a log in an error that is about it.
pub fn bad_file(path: &Path, error: Error) -> Failure {
    match error {
        Error::Machine(_) | Error::Log(_) => Failure::Input(format!("{}: {error}", name(path))),
        error => error.into(),
    }
}

/// A file or standard input. It fails past `limit` bytes, since a stream may have no end, and its errors name it.
struct Stream {
    source: Box<dyn Read + Send>,
    name: String,
    limit: usize,
    length: usize,
}

impl Stream {
    fn open(path: &Path, limit: usize) -> Result<Self, Failure> {
        let name = name(path);
        let source: Box<dyn Read + Send> = match is_standard_stream(path) {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).map_err(|error| Failure::input(read_error(&name, &error)))?),
        };
        Ok(Self { source, name, limit, length: 0 })
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer).map_err(|error| read_error(&self.name, &error))?;
        self.length = self.length.saturating_add(length);
        if self.length > self.limit {
            return Err(io::Error::other(format!(
                "{} is larger than the limit of {} MiB",
                self.name,
                self.limit >> 20
            )));
        }
        Ok(length)
    }
}

fn read_error(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read {name}: {}", cause(error)))
}

/// Where a result goes: the file of `-o`, or standard output.
pub struct Destination<'a>(Option<&'a Path>);

impl<'a> Destination<'a> {
    /// Refuses a path that cannot be written, so that no long search is wasted on it.
    pub fn new(output: Option<&'a Path>) -> Result<Self, Failure> {
        let Some(path) = output.filter(|&path| !is_standard_stream(path) && path != Path::new("/dev/stdout")) else {
            return Ok(Destination(None));
        };
        let refuse = |why: &str| Err(write_failure(path, &io::Error::other(why)));
        if path.is_dir() {
            return refuse("it is a folder");
        }
        if !folder_of(path).is_dir() {
            return refuse("its folder does not exist");
        }
        Ok(Destination(Some(path)))
    }

    /// Fails if this is a file that the command reads, under whatever name.
    pub fn spare(&self, input: &Path) -> Result<(), Failure> {
        // Telling files apart opens them, and opening a pipe would wait for its other end.
        let identity = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let input = if is_standard_stream(input) { Handle::stdin().ok() } else { identity(input) };
        match self.0 {
            Some(path) if input.is_some() && identity(path) == input => {
                Err(write_failure(path, &io::Error::other("this command reads that file")))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a `.ctls` or `.tlsf` file, for a result that is no specification.
    pub fn sparing_specifications(self) -> Result<Self, Failure> {
        match self.0.filter(|path| Language::from_path(path).is_some()) {
            Some(path) => Err(write_failure(path, &io::Error::other("that is the name of a specification"))),
            None => Ok(self),
        }
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.0.and_then(Path::extension).is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    /// The format that the file's extension names, or the first one if it has no extension.
    pub fn format<F: Copy>(&self, by_extension: &[(&str, F)]) -> Result<F, Failure> {
        let Some(path) = self.0.filter(|path| path.extension().is_some()) else { return Ok(by_extension[0].1) };
        let known = by_extension.iter().find(|(extension, _)| self.has_extension(extension));
        known.map(|&(_, format)| format).ok_or_else(|| {
            let known: Vec<_> = by_extension.iter().map(|(extension, _)| format!(".{extension}")).collect();
            let why = format!("its extension is none of {}; `--to` names a format for any file", known.join(", "));
            write_failure(path, &io::Error::other(why))
        })
    }

    /// [`Self::format`] for a machine or for code.
    pub fn format_among(&self, formats: &[Format]) -> Result<Format, Failure> {
        let by_extension = formats.iter().flat_map(|&format| format.extensions().iter().map(move |&own| (own, format)));
        self.format(&Vec::from_iter(by_extension))
    }

    pub fn is_file(&self) -> bool {
        self.0.is_some()
    }

    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.0.map_or_else(|| terminal::print_bytes(contents.as_ref()), |path| replace(path, contents.as_ref()))
    }

    /// For contents that may be too large to hold.
    pub fn write_with(&self, contents: &mut Contents) -> Result<(), Failure> {
        match self.0 {
            Some(path) => replace_with(path, contents),
            None => buffered(io::stdout().lock(), contents).map_err(terminal::output_failure),
        }
    }
}

/// Writes all that a file is to hold.
type Contents<'a> = dyn FnMut(&mut dyn Write) -> io::Result<()> + 'a;

fn buffered(out: impl Write, contents: &mut Contents) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    contents(&mut out).and_then(|()| out.flush())
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    let result = ctlstar_isolation::uninterrupted(|| {
        let written = File::create_new(path)?.write_all(contents);
        written.inspect_err(|_| drop(fs::remove_file(path)))
    });
    result.map_err(|error| write_failure(path, &error))
}

/// Writes beside the file and renames, keeping its permissions and any symbolic link to it.
pub fn replace(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    replace_with(path, &mut |out| out.write_all(contents))
}

fn replace_with(path: &Path, contents: &mut Contents) -> Result<(), Failure> {
    let result = match fs::metadata(path) {
        // A device or a pipe must stay what it is.
        Ok(metadata) if !metadata.is_file() => File::create(path).and_then(|file| buffered(file, contents)),
        _ => follow_links(path).and_then(|target| ctlstar_isolation::uninterrupted(|| swap_in(&target, contents))),
    };
    result.map_err(|error| write_failure(path, &error))
}

pub fn write_failure(path: &Path, error: &io::Error) -> Failure {
    Failure::Input(format!("cannot write {}: {}", path.display(), cause(error)))
}

fn swap_in(path: &Path, contents: &mut Contents) -> io::Result<()> {
    // A rename would go through even where we have no right to write the file, so ask for that right.
    let old = match File::options().write(true).open(path) {
        Ok(file) => Some(file.metadata()?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let mut new =
        tempfile::Builder::new().prefix(".ctlstar").make_in(folder_of(path), |path| File::create_new(path))?;
    let file = new.as_file_mut();
    if let Some(old) = old {
        ctlstar_isolation::copy_owner(&old, file);
        file.set_permissions(old.permissions())?;
    }
    buffered(&mut *file, contents)?;
    file.sync_all()?;
    new.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The operating system's message, without its error number.
fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}
