//! No file of the server depends on itself through others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Uses = BTreeMap<String, BTreeSet<String>>;

/// The source of each file without its tests, by its module's path.
fn sources(folder: &Path, prefix: &str, found: &mut BTreeMap<String, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.is_dir() {
            sources(&path, &format!("{prefix}{name}::"), found);
        } else if name != "mod" && name != "lib" {
            let text = fs::read_to_string(&path).unwrap();
            found.insert(format!("{prefix}{name}"), text.split("#[cfg(test)]").next().unwrap().into());
        }
    }
}

/// The paths that follow `crate::` in `source`, with one level of braces written out.
fn paths(source: &str) -> Vec<String> {
    let spelt_out = |rest: &str| {
        let (path, rest) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:*".contains(c)).unwrap());
        match rest.strip_prefix('{') {
            Some(list) => {
                list.split('}').next().unwrap().split(',').map(|name| format!("{path}{}", name.trim())).collect()
            }
            None => vec![path.to_owned()],
        }
    };
    source.split("crate::").skip(1).flat_map(spelt_out).collect()
}

/// The files that are in a cycle, or that use one.
fn tangled(mut uses: Uses) -> Vec<String> {
    while let Some(leaf) = uses.keys().find(|file| uses[*file].iter().all(|used| !uses.contains_key(used))).cloned() {
        uses.remove(&leaf);
    }
    uses.into_keys().collect()
}

#[test]
fn the_files_have_no_cycle() {
    let mut files = BTreeMap::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut files);
    let used_by = |source: &String| {
        assert!(!source.contains("super::"), "paths start at `crate`, so that this test can follow them");
        let paths = paths(source);
        files
            .keys()
            .filter(|file| paths.iter().any(|path| format!("{path}::").starts_with(&format!("{file}::"))))
            .cloned()
            .collect()
    };
    let mut uses: Uses = files.iter().map(|(file, source)| (file.clone(), used_by(source))).collect();
    assert_eq!(tangled(uses.clone()), [""; 0]);

    uses.get_mut("state::session").unwrap().insert("background".into());
    assert!(tangled(uses).contains(&"state::session".into()), "a cycle is noticed");
}
