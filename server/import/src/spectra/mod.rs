//! Spectra (Maoz and Ringert, "Spectra: A Specification Language for Reactive Systems").
//!
//! `parse` reads each file into a `tree`. `resolve` looks up its names and rewrites its expressions in our operators.
//! `translate` then makes items of each declaration, with `monitors`, `patterns` and `triggers` for those that have memory.

mod counters;
mod foresight;
mod monitors;
mod parse;
mod patterns;
mod prover;
mod resolve;
mod scope;
mod symbols;
mod translate;
mod tree;
mod triggers;
mod update;

use std::path::{Path, PathBuf};

use ctlstar_spec::{Disk, Loader, limits::IMPORTS};
use ctlstar_syntax::{Code, Diagnostic, Span, limits::FILE_BYTES, quoted};

use crate::document::Document;
use crate::tokens::{self, Lexed};
use crate::{Dialect, Files, Reader};

pub fn translate(files: &mut Files, read: Reader) -> Result<Document, Vec<Diagnostic>> {
    let (modules, comments) = gather(files, read)?;
    translate::document(&modules, comments, files)
}

/// The tree of the source and of each file that it leads to, and the comments of all.
fn gather(files: &mut Files, read: Reader) -> Result<(Vec<tree::Module>, Vec<Span>), Vec<Diagnostic>> {
    let (mut modules, mut all_comments) = (Vec::new(), Vec::new());
    let mut identities: Vec<PathBuf> = vec![Disk.identity(&files.first().path)];
    while let Some(file) = files.all().get(modules.len()) {
        let Lexed { tokens, comments } = tokens::lex(file, Dialect::Spectra)?;
        if tokens.is_empty() {
            return Err(vec![Diagnostic::new(Code::Syntax, Span::at(file.start), "expected `module` or `spec`")]);
        }
        let module = tokens::parse(&parse::module(), &tokens, "file")?;
        let folder = file.path.parent().unwrap_or(Path::new("")).to_owned();
        for import in &module.imports {
            let path = folder.join(import.text.replace('\\', "/"));
            let identity = Disk.identity(&path);
            if identities.contains(&identity) {
                continue;
            }
            let refuse = |code: Code, cause: String| {
                vec![Diagnostic::new(code, import.span, format!("cannot import {}: {cause}", quoted(&import.text)))]
            };
            let text = read(&path).map_err(|cause| refuse(Code::InvalidImport, cause))?;
            let bytes = text.len() + files.all().iter().map(|file| file.text.len()).sum::<usize>();
            if identities.len() > IMPORTS || bytes > FILE_BYTES {
                let cause = format!("that makes more than {IMPORTS} imports, or more than {} MiB", FILE_BYTES >> 20);
                return Err(refuse(Code::Limit, cause));
            }
            files.add(&path, &text);
            identities.push(identity);
        }
        modules.push(module);
        all_comments.extend(comments);
    }
    Ok((modules, all_comments))
}
