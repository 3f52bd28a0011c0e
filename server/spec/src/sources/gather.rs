//! Follows `IMPORT`s, depth first.

use std::path::{Component, Path, PathBuf};

use ctlstar_syntax::{Code, Diagnostic, ItemKind, Span, SyntaxTree, Token, TokenKind, limits as text, nearest, quoted};

use super::{FilePlace, Loader, SourceFile, Sources, next_start};
use crate::{Library, limits};

struct Gathering<'a> {
    loader: Option<&'a mut dyn Loader>,
    files: Vec<SourceFile>,
    /// Of each file that has a path, and its position among the files.
    identities: Vec<(PathBuf, usize)>,
    /// The files whose imports are being followed, outermost first, each with the import at hand.
    open: Vec<(usize, Span)>,
    errors: Vec<Diagnostic>,
    imports: usize,
    is_past_limit: bool,
}

pub(super) fn gather(tree: &SyntaxTree, origin: Option<(&Path, &mut dyn Loader)>) -> Sources {
    let files = vec![SourceFile::new(FilePlace::First, tree.clone(), 0, Span::at(0))];
    if tree.imports().next().is_none() {
        return Sources::new(files, Vec::new());
    }
    let (path, loader) = origin.unzip();
    let identities = path.zip(loader.as_ref()).map(|(path, loader)| (loader.identity(path), 0)).into_iter().collect();
    let (open, errors) = (Vec::new(), Vec::new());
    let mut gathering = Gathering { loader, files, identities, open, errors, imports: 0, is_past_limit: false };
    gathering.follow(0, path.and_then(Path::parent).unwrap_or(Path::new("")));
    Sources::new(gathering.files, gathering.errors)
}

/// The text between the quotes of an `IMPORT` in a file of this folder, and the path that it stands for.
pub(super) fn imported_path<'a>(target: Token<'a>, folder: &Path) -> (&'a str, PathBuf) {
    let mut characters = target.text.chars();
    let written = characters.next().and(characters.next_back()).map_or("", |_| characters.as_str());
    // Either slash parts folders on every system, so that a specification can move between them.
    let path = folder.join(written.replace('\\', "/"));
    (written, path.components().filter(|&part| part != Component::CurDir).collect())
}

impl Gathering<'_> {
    fn follow(&mut self, file: usize, folder: &Path) {
        let SourceFile { tree, start, .. } = self.files[file].clone();
        for item in tree.imports() {
            ctlstar_budget::tick();
            let ItemKind::Import(target) = item.kind() else { continue };
            if self.is_past_limit {
                return;
            }
            let span = Span::new(start + target.span.start, start + target.span.end);
            self.open.push((file, span));
            self.imports += 1;
            let outcome =
                match target.kind {
                    _ if item.is_broken() => Ok(()),
                    _ if self.imports > limits::IMPORTS => Err(self
                        .limit(span, format!("there are more than {} imports in all files together", limits::IMPORTS))),
                    TokenKind::String => {
                        self.import_file(target, span, folder).map(|import| self.files[file].imports.push(import))
                    }
                    _ => self.import_library(target.text, span).map(|import| self.files[file].imports.push(import)),
                };
            self.open.pop();
            self.errors.extend(outcome.err().map(|error| *error));
        }
    }

    /// Gives the position of the library.
    fn import_library(&mut self, name: &str, span: Span) -> Result<usize, Box<Diagnostic>> {
        let Some(library) = Library::named(name) else {
            let error =
                Diagnostic::new(Code::InvalidImport, span, format!("there is no library called {}", quoted(name)))
                    .with_help("the libraries are `patterns` and `devices`; the path of a file goes in double quotes");
            return Err(Box::new(match nearest(name, Library::ALL.map(Library::name)) {
                Some(meant) => error.with_replacement(meant),
                None => error.with_replacement(&format!("\"{name}.ctls\"")),
            }));
        };
        if let Some(known) = self.files.iter().position(|file| file.place == FilePlace::Library(library)) {
            return Ok(known);
        }
        let position = self.files.len();
        self.add(FilePlace::Library(library), library.tree().clone(), span)?;
        self.follow(position, Path::new(""));
        Ok(position)
    }

    /// Gives the position of the file.
    fn import_file(&mut self, target: Token, span: Span, folder: &Path) -> Result<usize, Box<Diagnostic>> {
        let (written, path) = imported_path(target, folder);
        let refusal = |why: &str| {
            Box::new(Diagnostic::new(Code::InvalidImport, span, format!("cannot import {}: {why}", quoted(written))))
        };
        let Some(loader) = self.loader.as_deref_mut() else { return Err(refusal("this text is not saved as a file")) };
        if written.is_empty() || written.contains(char::is_control) {
            return Err(refusal("this is no path"));
        }
        let identity = loader.identity(&path);
        if let Some(&(_, known)) = self.identities.iter().find(|(known, _)| *known == identity) {
            let Some(position) = self.open.iter().position(|&(file, _)| file == known) else { return Ok(known) };
            let earlier = &self.open[position..self.open.len() - 1];
            let error =
                refusal(if earlier.is_empty() { "it is this very file" } else { "it imports this file in turn" });
            let add = |error: Diagnostic, &(_, span): &(usize, Span)| error.with_label(span, "through this import");
            return Err(Box::new(earlier.iter().fold(*error, add).with_help("move what both need into a third file")));
        }
        let tree = loader.load(&path).map_err(|why| {
            Box::new(refusal(&why).with_help(match Library::named(written.trim_end_matches(".ctls")) {
                Some(library) => format!("the library is `IMPORT {};`, without quotes", library.name()),
                None => format!("a path starts at the importing file's folder, so this is {}", path.display()),
            }))
        })?;
        let position = self.files.len();
        self.add(FilePlace::Path(path.clone()), tree, span)?;
        self.identities.push((identity, position));
        self.follow(position, path.parent().unwrap_or(folder));
        Ok(position)
    }

    fn add(&mut self, place: FilePlace, tree: SyntaxTree, span: Span) -> Result<(), Box<Diagnostic>> {
        let total = |size: fn(&SyntaxTree) -> usize| {
            size(&tree) + self.files.iter().map(|file| size(&file.tree)).sum::<usize>()
        };
        if total(|tree| tree.text().len()) > text::FILE_BYTES
            || total(|tree| tree.items().len()) > text::ITEMS
            || total(SyntaxTree::token_count) > text::TOKENS
        {
            let (mebibytes, items, tokens) = (text::FILE_BYTES >> 20, text::ITEMS, text::TOKENS);
            let limits = format!("the limits are {mebibytes} MiB, {items} items and {tokens} tokens");
            return Err(self.limit(span, format!("with this import, the files are too large together: {limits}")));
        }
        self.files.push(SourceFile::new(place, tree, next_start(&self.files), self.open[0].1));
        Ok(())
    }

    fn limit(&mut self, span: Span, message: String) -> Box<Diagnostic> {
        self.is_past_limit = true;
        Box::new(Diagnostic::new(Code::Limit, span, message))
    }
}
