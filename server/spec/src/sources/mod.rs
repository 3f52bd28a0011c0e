//! A file and all that it imports.
//!
//! The files are laid end to end in one tree, the importing file first. So one [`Span`] names a place in any of them, and
//! the spans and item ids of the first file are the same as in its own tree. [`Sources::locate`] leads back to a file.

mod gather;
mod loader;
mod search;

use std::path::{Path, PathBuf};

use ctlstar_syntax::{Diagnostic, Label, Language, Span, SyntaxTree};
use serde::{Deserialize, Serialize};

pub use loader::{Disk, Loader};

use crate::Library;

#[derive(Clone, Debug)]
pub struct Sources {
    files: Vec<SourceFile>,
    whole: SyntaxTree,
    errors: Vec<Diagnostic>,
    /// The name of the first file, without its folder.
    first_name: Option<String>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub place: FilePlace,
    pub tree: SyntaxTree,
    /// Where its text starts in [`Sources::whole`].
    pub start: usize,
    /// The `IMPORT` of the first file that leads to it.
    entrance: Span,
    /// The folder that its [name](SourceFile::name) leaves out.
    named_from: PathBuf,
    /// The positions of the files that it imports itself. There is no cycle.
    pub(crate) imports: Vec<usize>,
}

/// Where the text of a file is from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FilePlace {
    /// The file that is analysed.
    First,
    /// An import, by the path of the importing file's folder and the path that it gives.
    Path(PathBuf),
    Library(Library),
}

/// A file as plain data, for another process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceText {
    pub place: FilePlace,
    pub text: String,
    pub is_tlsf: bool,
    imports: Vec<usize>,
}

impl SourceFile {
    fn new(place: FilePlace, tree: SyntaxTree, start: usize, entrance: Span) -> Self {
        Self { place, tree, start, entrance, named_from: PathBuf::new(), imports: Vec::new() }
    }

    /// What reports call it. The first file needs no name there.
    pub fn name(&self) -> Option<String> {
        match &self.place {
            FilePlace::First => None,
            FilePlace::Path(path) => Some(path.strip_prefix(&self.named_from).unwrap_or(path).display().to_string()),
            FilePlace::Library(library) => Some(format!("<{}>", library.name())),
        }
    }

    /// Its text's place in [`Sources::whole`].
    pub fn span(&self) -> Span {
        Span::new(self.start, self.start + self.tree.text().len())
    }
}

impl Sources {
    /// Follows the imports of `tree`, which is the file at `path`. What cannot be imported becomes an error of the analysis.
    pub fn gather(tree: &SyntaxTree, path: &Path, loader: &mut dyn Loader) -> Sources {
        let first_name = path.file_name().map(|name| name.to_string_lossy().into_owned());
        Sources { first_name, ..gather::gather(tree, Some((path, loader))) }
    }

    /// For a text that is no file, and so can import the library alone.
    pub fn alone(tree: &SyntaxTree) -> Sources {
        gather::gather(tree, None)
    }

    /// Makes reports name each import by its path from `folder`.
    pub fn named_from(mut self, folder: &Path) -> Sources {
        self.files.iter_mut().for_each(|file| file.named_from = folder.into());
        self
    }

    /// The files of a specification whose imports are sound.
    pub fn texts(&self) -> Vec<SourceText> {
        let text = |file: &SourceFile| SourceText {
            place: file.place.clone(),
            text: file.tree.text().to_owned(),
            is_tlsf: file.tree.language() == Language::Tlsf,
            imports: file.imports.clone(),
        };
        self.files.iter().map(text).collect()
    }

    /// The reverse of [`Sources::texts`], which reads no file. The texts may be edited, but for their imports.
    pub fn from_texts(texts: &[SourceText]) -> Sources {
        let mut files = Vec::new();
        for SourceText { place, text, is_tlsf, imports } in texts {
            let tree = SyntaxTree::parse(text, if *is_tlsf { Language::Tlsf } else { Language::Ctls });
            let file = SourceFile::new(place.clone(), tree, next_start(&files), Span::at(0));
            files.push(SourceFile { imports: imports.clone(), ..file });
        }
        Sources::new(files, Vec::new())
    }

    fn new(files: Vec<SourceFile>, errors: Vec<Diagnostic>) -> Sources {
        let whole = match &files[..] {
            [] => return Sources::alone(&SyntaxTree::parse("", Language::Ctls)),
            [only] => only.tree.clone(),
            [first, others @ ..] => first.tree.followed_by(others.iter().map(|file| &file.tree)),
        };
        Sources { files, whole, errors, first_name: None }
    }

    /// The first file, and then each import once.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// Nothing for a text that is no file.
    pub fn first_name(&self) -> Option<&str> {
        self.first_name.as_deref()
    }

    pub fn first(&self) -> &SyntaxTree {
        &self.files[0].tree
    }

    /// The items of all files.
    pub fn whole(&self) -> &SyntaxTree {
        &self.whole
    }

    /// The file that a place is in, and the place in that file's own text.
    pub fn locate(&self, span: Span) -> (&SourceFile, Span) {
        let file = &self.files[self.files.partition_point(|file| file.start <= span.start) - 1];
        (file, Span::new(span.start - file.start, span.end - file.start))
    }

    pub fn is_in_first(&self, span: Span) -> bool {
        span.start <= self.first().text().len()
    }

    pub fn is_in_library(&self, span: Span) -> bool {
        matches!(self.locate(span).0.place, FilePlace::Library(_))
    }

    /// The place itself if it is in the first file, and otherwise the `IMPORT` there that leads to it.
    pub fn in_first(&self, span: Span) -> Span {
        if self.is_in_first(span) { span } else { self.locate(span).0.entrance }
    }

    /// The diagnostic as the first file shows it. One that is in another file moves to the call or the `IMPORT` that
    /// leads there, and gets a label at its own place.
    pub fn shown_in_first(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.moved(diagnostic, |span| self.is_in_first(span))
    }

    /// Nobody can mend the library, so an error there is the fault of the call.
    pub(crate) fn out_of_library(&self, diagnostic: Diagnostic) -> Diagnostic {
        self.moved(diagnostic, |span| !self.is_in_library(span))
    }

    fn moved(&self, mut diagnostic: Diagnostic, may_hold: impl Fn(Span) -> bool) -> Diagnostic {
        let own = diagnostic.span;
        if may_hold(own) {
            return diagnostic;
        }
        let is_call = |label: &Label| may_hold(label.span) && label.is_call;
        let cause = diagnostic.labels.iter().position(is_call);
        diagnostic.span = cause.map_or_else(|| self.in_first(own), |index| diagnostic.labels.remove(index).span);
        diagnostic.labels.insert(0, Label::new(own, "here"));
        diagnostic.message = format!("in {}: {}", self.locate(own).0.name().unwrap_or_default(), diagnostic.message);
        diagnostic.fixes.clear();
        diagnostic
    }

    pub(crate) fn errors(&self) -> &[Diagnostic] {
        &self.errors
    }
}

fn next_start(files: &[SourceFile]) -> usize {
    files.last().map_or(0, |last| last.span().end + 1)
}
