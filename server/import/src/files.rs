//! A source and all that it imports, laid end to end, so that one [`Span`] names a place in any of them.

use std::path::{Path, PathBuf};

use ctlstar_syntax::Span;

#[derive(Debug, Default)]
pub struct Files(Vec<File>);

#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub text: String,
    /// The offset that spans give to its first byte.
    pub start: usize,
}

impl File {
    pub(crate) fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

impl Files {
    pub(crate) fn add(&mut self, path: &Path, text: &str) {
        let start = self.0.last().map_or(0, |last| last.end() + 1);
        self.0.push(File { path: path.to_owned(), text: text.to_owned(), start });
    }

    /// The source, and then each import once.
    pub fn all(&self) -> &[File] {
        &self.0
    }

    pub(crate) fn first(&self) -> &File {
        &self.0[0]
    }

    /// The file that a place is in, and the place in that file's own text.
    pub fn locate(&self, span: Span) -> (&File, Span) {
        let file = &self.0[self.0.partition_point(|file| file.start <= span.start) - 1];
        (file, Span::new(span.start - file.start, span.end - file.start))
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        let (file, span) = self.locate(span);
        &file.text[span.range()]
    }

    /// The line ends in the white space before an offset. The start of a file counts as one.
    pub(crate) fn line_ends_before(&self, offset: usize) -> usize {
        let (file, span) = self.locate(Span::at(offset));
        let before = &file.text[..span.start];
        let space = &before[before.trim_end().len()..];
        if space.len() == before.len() { 1 } else { space.matches('\n').count().max(space.matches('\r').count()) }
    }
}
