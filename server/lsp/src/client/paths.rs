//! Between the client's URIs and paths.
//!
//! In WebAssembly the files are in memory, and the client puts them there, so a URI of any scheme has a path:
//! `vscode-vfs://github/a/b.ctls` is `/vscode-vfs:github/a/b.ctls`.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::Url;

const IS_IN_MEMORY: bool = cfg!(target_os = "wasi");

pub fn path_of(uri: &Url) -> Option<PathBuf> {
    let on_disk = uri.to_file_path().ok().filter(|_| uri.scheme() == "file");
    on_disk.or_else(|| IS_IN_MEMORY.then(|| mounted_path(uri))?)
}

pub fn uri_of(path: &Path) -> Option<Url> {
    IS_IN_MEMORY.then(|| mounted_uri(path)).flatten().or_else(|| Url::from_file_path(path).ok())
}

fn mounted_path(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() == "untitled" || uri.cannot_be_a_base() {
        return None;
    }
    let within = Url::parse(&format!("file://{}", uri.path())).ok()?.to_file_path().ok()?;
    Some(format!("/{}:{}{}", uri.scheme(), uri.authority(), within.to_str()?).into())
}

fn mounted_uri(path: &Path) -> Option<Url> {
    let (mount, within) = path.to_str()?.strip_prefix('/')?.split_once('/')?;
    // One letter is a drive of Windows.
    let (scheme, authority) = mount.split_once(':').filter(|(scheme, _)| scheme.len() > 1)?;
    let within = Url::from_file_path(format!("/{within}")).ok()?;
    let slashes = if authority.is_empty() { "" } else { "//" };
    Url::parse(&format!("{scheme}:{slashes}{authority}{}", within.path())).ok()
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    #[test]
    fn a_uri_of_another_scheme_comes_back_from_its_path() {
        for (uri, path) in [
            ("vscode-vfs://github/a/b%20c.ctls", "/vscode-vfs:github/a/b c.ctls"),
            ("memory:/b.ctls", "/memory:/b.ctls"),
            ("vscode-remote://localhost:80/a.ctls", "/vscode-remote:localhost:80/a.ctls"),
            ("file://share/a.ctls", "/file:share/a.ctls"),
        ] {
            let uri = Url::parse(uri).unwrap();
            assert_eq!(mounted_path(&uri), Some(path.into()));
            assert_eq!(mounted_uri(path.as_ref()), Some(uri));
        }
        assert_eq!(mounted_path(&Url::parse("untitled:/a.ctls").unwrap()), None);
        assert_eq!(mounted_uri("/c:/a.ctls".as_ref()), None);
    }
}
