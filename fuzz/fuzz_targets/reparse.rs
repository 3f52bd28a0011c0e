//! After any edit, reparsing and cached analysis give what a fresh start gives.

#![no_main]

use ctlstar_fuzz::{analyse, briefly};
use ctlstar_spec::{Analysis, Cache, Overrides, Sources};
use ctlstar_syntax::{Language, SyntaxTree};

// The last bytes choose the edits, so that any specification serves as a seed.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((body, &[a, b, length, c, d])) = bytes.split_last_chunk() else { return };
    let text = String::from_utf8_lossy(body);
    let place = |bytes| text.floor_char_boundary(usize::from(u16::from_le_bytes(bytes)) % (text.len() + 1));
    let (start, target) = (place([a, b]), place([c, d]));
    let end = text.ceil_char_boundary(start + usize::from(length / 2));
    let cut = [&text[..start], &text[end..]].concat();
    let pasted = [&text[..target], &text[start..end], &text[target..]].concat();

    let language = if length % 2 == 0 { Language::Ctls } else { Language::Tlsf };
    let (mut tree, mut cache) = (SyntaxTree::parse("", language), Cache::default());
    for version in [&*text, &cut, &text, &pasted, &cut] {
        tree = tree.reparse(version);
        assert!(tree == SyntaxTree::parse(version, language), "the trees differ for {version:?}");
        let cached = briefly(|| Analysis::of(Sources::alone(&tree), &Overrides::new(), Some(&mut cache)));
        if let Some((cached, fresh)) = cached.zip(analyse(&tree)) {
            assert_eq!(cached.diagnostics(), fresh.diagnostics());
            assert_eq!(cached.specification(), fresh.specification());
        }
    }
});
