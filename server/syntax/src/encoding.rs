//! Reads the bytes of a file as text, and writes text back in the same encoding. Line ends stay as they are.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_16BE, UTF_16LE};

use crate::{LineIndex, limits};

/// Makes the detector expect Windows-1252. A specification has too few other characters to go by: `10 µs` looks Chinese.
const WESTERN_DOMAIN: &[u8] = b"de";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without the byte-order mark.
    pub text: String,
    pub encoding: Encoding,
}

/// How a file stores its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    form: &'static encoding_rs::Encoding,
    has_mark: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)]
    TooLarge,
    #[error("line {line} has a NUL byte, so this is not a text file; if it is meant as one, save it as UTF-8")]
    Binary { line: usize },
    #[error("the file looks like {0}, but is not valid as that; save it as UTF-8")]
    Malformed(&'static str),
}

/// Reads the encoding that a byte-order mark names, or else the one that `chardetng` finds.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let (text, form, _) = detector.guess(Some(WESTERN_DOMAIN), Utf8Detection::Allow).decode(bytes);
    if let Some(offset) = text.find('\0') {
        return Err(DecodeError::Binary { line: LineIndex::new(&text).line(offset) });
    }
    let encoding = Encoding { form, has_mark: encoding_rs::Encoding::for_bom(bytes).is_some() };
    // Saving the file must lose no byte.
    if encoding.encode(&text) != bytes {
        return Err(DecodeError::Malformed(form.name()));
    }
    Ok(Decoded { text: text.into_owned(), encoding })
}

impl Encoding {
    /// The bytes of `text`, which holds only ASCII and characters of the text that was decoded.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let text = if self.has_mark { &format!("\u{feff}{text}") } else { text };
        // `encoding_rs` writes no UTF-16.
        match self.form {
            form if form == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            form if form == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            form => form.encode(text).0.into_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{UTF_8, WINDOWS_1252};

    use super::*;

    #[test]
    fn units_in_windows_1252_are_read_as_written() {
        for unit in ["10 µs", "± 5 µm", "3 m² at 20 °C", "½ × 4 ÷ ¼", "§ 7 © ®", "5 €", "Ø 8", "1 m³/h", "µs.ctls"]
        {
            let text = format!("INFO {{ TITLE: \"{unit}\" }}");
            assert_eq!(decode(&WINDOWS_1252.encode(&text).0).unwrap().text, text);
        }
    }

    #[test]
    fn every_encoding_gives_the_text_and_the_bytes_back() {
        for text in ["// Café\r\nINPUTS { r }", "INFO { TITLE: “A lift” }", "INPUTS {\u{a0}r’ }", "// 5 °C – für Öl"]
        {
            for (form, has_mark) in
                [(UTF_8, false), (UTF_8, true), (UTF_16LE, true), (UTF_16BE, true), (WINDOWS_1252, false)]
            {
                assert_eq!(decode(&Encoding { form, has_mark }.encode(text)).unwrap().text, text, "{form:?}");
            }
        }
    }

    #[test]
    fn known_bytes_give_known_text() {
        assert_eq!(decode(b"\xFF\xFEa\0\xE9\0").unwrap().text, "aé");
        assert_eq!(decode(b"\xFE\xFF\0a\0\xE9").unwrap().text, "aé");
        assert_eq!(decode(b"\x93caf\xE9\x94").unwrap().text, "“café”");
    }

    #[test]
    fn a_comment_in_any_code_page_survives() {
        let bytes: Vec<u8> = b"// ".iter().copied().chain(0x80..=0xFF).collect();
        let decoded = decode(&bytes).unwrap();
        assert_eq!(decoded.encoding.encode(&decoded.text), bytes);
    }

    #[test]
    fn what_is_broken_or_no_text_is_refused() {
        assert_eq!(decode(b"\x7FELF\n\0\0"), Err(DecodeError::Binary { line: 2 }));
        assert_eq!(decode(b"\xFF\xFEa\0b"), Err(DecodeError::Malformed("UTF-16LE")));
        assert_eq!(decode(b"\xFF\xFE\0\0a\0\0\0"), Err(DecodeError::Binary { line: 1 }));
    }
}
