//! After any edits, the server says what it says of the same text freshly opened.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::specifications::ARBITER;

const FRAGMENTS: [&str; 20] = [
    "", "😀", "é", "\r\n", "\n", "\r", "/*", "*/", "//", "{", "}", "(", ")", ";", " g[0] ", " && ", "EF ", "n", "\"",
    "ASSUME {",
];

/// A position, worked out apart from the server's way. Lines end in LF, CRLF or CR.
fn position(text: &str, offset: usize, is_utf8: bool) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let line = before.rsplit('\n').next().unwrap();
    json!({"line": before.matches('\n').count(), "character": if is_utf8 { line.len() } else { line.encode_utf16().count() }})
}

fn view(client: &mut Client, uri: &str) -> [Value; 3] {
    ["diagnostic", "semanticTokens/full", "documentSymbol"].map(|feature| {
        let answer = client.request(&format!("textDocument/{feature}"), json!({"textDocument": {"uri": uri}}));
        serde_json::from_str(&answer.to_string().replace(uri, "")).unwrap()
    })
}

#[test]
fn random_edits_give_what_a_fresh_document_gives() {
    const FRESH: &str = "file:///fresh.ctls";
    for (seed, encoding) in [(1, "utf-8"), (2, "utf-16")] {
        let mut random = fastrand::Rng::with_seed(seed);
        let abilities = json!({"general": {"positionEncodings": [encoding]}, "textDocument": {"diagnostic": {}}});
        let mut client = Client::start(abilities, json!({}));
        let mut text = String::new();
        for round in 0..200 {
            if round % 10 == 0 {
                text = ARBITER.into();
                client.open_only(URI, &text);
            }
            let mut changes = Vec::new();
            for _ in 0..random.usize(1..=3) {
                let is_place = |&at: &usize| {
                    text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
                };
                let places: Vec<_> = (0..=text.len()).filter(is_place).collect();
                let first = random.usize(..places.len());
                let range = places[first]..places[(first + random.usize(..4)).min(places.len() - 1)];
                let [start, end] = [range.start, range.end].map(|offset| position(&text, offset, encoding == "utf-8"));
                let fragment = random.choice(FRAGMENTS).unwrap();
                changes.push(json!({"range": {"start": start, "end": end}, "text": fragment}));
                text.replace_range(range, fragment);
            }
            client.change_only(URI, changes.into());
            client.open_only(FRESH, &text);
            assert_eq!(view(&mut client, URI), view(&mut client, FRESH), "{text:?}");
        }
    }
}
