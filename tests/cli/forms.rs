//! Files as people save them: each form reads as the clean file does.

use crate::support::Folder;

/// `fmt` changes only the spacing of the last property.
const CLEAN: &str = r#"// Café: a request is answered.
INFO {
  TITLE: "Café"
  DESCRIPTION: "d"
  SEMANTICS: Mealy
  TARGET: Mealy
}
MAIN {
  INPUTS { r; }
  OUTPUTS { g; }
  GUARANTEE {
    G (r->F   g);
  }
}
"#;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

type Saver = fn(&str) -> Vec<u8>;

/// The encodings and line ends.
const SAVERS: [(&str, Saver); 8] = [
    ("UTF-8 with a mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16LE with CRLF", |text| utf16(&format!("\u{feff}{text}").replace('\n', "\r\n"), u16::to_le_bytes)),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("Latin-1", latin_1),
    ("Windows-1252", |text| latin_1(&text.replace("answered", "\u{93}answered\u{94} \u{80}"))),
];

fn translation(name: &str, contents: impl AsRef<[u8]>) -> String {
    Folder::with(name, contents).ctlstar(&["translate", name, "--to", "json"]).exits(0).stdout
}

#[test]
fn every_encoding_and_line_end_means_the_same() {
    for name in ["a.tlsf", "a.ctls"] {
        let expected = translation(name, CLEAN);
        assert!(expected.contains("G (r -> F g)"), "{expected}");
        for (form, save) in SAVERS {
            assert_eq!(translation(name, save(CLEAN)), expected, "{form}");
        }
    }
}

#[test]
fn tabs_pasted_text_and_a_missing_last_line_end_mean_the_same() {
    let pasted = CLEAN.replace(' ', "\u{a0}").replace("\"Café\"", "“Café”").replace("\"d\"", "“d”");
    for name in ["a.tlsf", "a.ctls"] {
        for text in [&CLEAN.replace(' ', "\t"), CLEAN.trim_end(), &pasted] {
            assert_eq!(translation(name, text), translation(name, CLEAN), "{text}");
        }
    }
}

#[test]
fn the_extension_counts_in_any_case_and_the_name_may_be_anything() {
    // Only TLSF lets a signal be called `E`.
    let tlsf = CLEAN.replace("{ r; }", "{ E; }").replace("(r->", "(E->");
    assert_eq!(translation("Mon spéc.TLSF", &tlsf), translation("a.tlsf", &tlsf));
    Folder::with("a.CTLS", &tlsf).ctlstar(&["translate", "a.CTLS"]).exits(2);
    assert_eq!(translation("spec.txt", CLEAN), translation("a.ctls", CLEAN));
}

#[test]
fn an_error_has_the_same_place_in_every_form() {
    for (_, save) in SAVERS {
        let folder = Folder::with("a.tlsf", save(&CLEAN.replace("   g)", " oops)")));
        folder.ctlstar(&["check", "a.tlsf"]).exits(2).remarks("a.tlsf:12:13").remarks("G (r->F oops);");
    }
}

#[test]
fn what_is_broken_or_no_text_is_refused_with_the_cause() {
    let cases: [(&[u8], &str); 3] = [
        (b"\xEF\xBB\xBFINPUTS { caf\xE9; }", "not valid"),
        (b"\x7FELF\x02\0\0", "not a text file"),
        (b"\xFF\xFE\0\0", "save it as UTF-8"),
    ];
    for (bytes, cause) in cases {
        let folder = Folder::with("a.ctls", bytes);
        for command in ["check", "lint", "fmt"] {
            folder.ctlstar(&[command, "a.ctls"]).exits(2).remarks("a.ctls").remarks(cause);
        }
    }
}

#[test]
fn fmt_keeps_the_encoding_and_the_line_ends() {
    let formatted = Folder::new().ctlstar_with_input(&["fmt", "-", "--language", "tlsf"], CLEAN).exits(0).stdout;
    assert!(formatted.contains("G (r -> F g);"), "{formatted}");
    for (form, save) in SAVERS {
        let folder = Folder::with("a.tlsf", save(CLEAN));
        folder.ctlstar(&["fmt", "a.tlsf"]).exits(0);
        assert_eq!(std::fs::read(folder.path("a.tlsf")).unwrap(), save(&formatted), "{form}");
    }
}
