//! Reads the bytes of a file as text, and writes text back in the same encoding. Line ends stay as they are.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::lexer::Lexer;
use crate::{Language, LineIndex, TokenKind, limits};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without the byte-order mark.
    pub text: String,
    pub encoding: Encoding,
}

/// How a file stores its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    form: Form,
    has_mark: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    #[default]
    Utf8,
    Utf16Little,
    Utf16Big,
    /// It includes Latin-1, and gives every byte back as it was, whatever code page was meant.
    Windows1252,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)]
    TooLarge,
    #[error("the file is in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("the file starts as UTF-16 but is not valid UTF-16; save it as UTF-8")]
    BrokenUtf16,
    #[error("line {line} has a NUL byte, so this is not a text file")]
    Binary { line: usize },
    #[error(
        "the file is not UTF-8, and line {line} has the byte 0x{byte:02X} outside a comment or a string, \
         where its meaning depends on the code page; save the file as UTF-8"
    )]
    UnknownCodePage { line: usize, byte: u8 },
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    // A file starts with an ASCII character, whose zero byte gives away UTF-16 without a mark.
    let (mut form, mark) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
        [0xEF, 0xBB, 0xBF, ..] => (Form::Utf8, 3),
        [0xFF, 0xFE, ..] => (Form::Utf16Little, 2),
        [0xFE, 0xFF, ..] => (Form::Utf16Big, 2),
        [1..0x80, 0, ..] => (Form::Utf16Little, 0),
        [0, 1..0x80, ..] => (Form::Utf16Big, 0),
        _ => (Form::Utf8, 0),
    };
    let body = &bytes[mark..];
    let text = match (form, str::from_utf8(body)) {
        (Form::Utf16Little | Form::Utf16Big, _) => {
            let utf16 = if form == Form::Utf16Little { UTF_16LE } else { UTF_16BE };
            utf16.decode_without_bom_handling_and_without_replacement(body).ok_or(DecodeError::BrokenUtf16)?
        }
        (_, Ok(text)) => text.into(),
        (_, Err(_)) => {
            form = Form::Windows1252;
            WINDOWS_1252.decode_without_bom_handling(body).0
        }
    };
    if let Some(offset) = text.find('\0') {
        return Err(DecodeError::Binary { line: LineIndex::new(&text).line(offset) });
    }
    if form == Form::Windows1252 {
        check_code_page(&text, body)?;
    }
    Ok(Decoded { text: text.into_owned(), encoding: Encoding { form, has_mark: mark > 0 } })
}

/// A wrong guess at the code page does no harm in a comment or a string, but it would change a name.
fn check_code_page(text: &str, bytes: &[u8]) -> Result<(), DecodeError> {
    let in_doubt = Lexer::new(text, Language::Tlsf)
        .filter(|token| matches!(token.kind, TokenKind::Name | TokenKind::Unknown))
        .find_map(|token| {
            let within = token.extent.of(text).find(|c: char| !c.is_ascii() && c != crate::lexer::CURLY_PRIME)?;
            Some(token.extent.start as usize + within)
        });
    in_doubt.map_or(Ok(()), |offset| {
        let byte = bytes[text[..offset].chars().count()];
        Err(DecodeError::UnknownCodePage { line: LineIndex::new(text).line(offset), byte })
    })
}

impl Encoding {
    /// The bytes of `text`, which holds only ASCII and characters of the text that was decoded.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let units = self.has_mark.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
        let mark: &[u8] = if self.has_mark { &[0xEF, 0xBB, 0xBF] } else { &[] };
        match self.form {
            Form::Utf8 => [mark, text.as_bytes()].concat(),
            Form::Utf16Little => units.flat_map(u16::to_le_bytes).collect(),
            Form::Utf16Big => units.flat_map(u16::to_be_bytes).collect(),
            Form::Windows1252 => [mark, &WINDOWS_1252.encode(text).0].concat(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_text_and_the_bytes_back() {
        let text = "// Café “x”\r\nINPUTS {\u{a0}r }";
        for form in [Form::Utf8, Form::Utf16Little, Form::Utf16Big, Form::Windows1252] {
            for has_mark in [false, true] {
                let encoding = Encoding { form, has_mark };
                assert_eq!(decode(&encoding.encode(text)), Ok(Decoded { text: text.into(), encoding }));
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
    fn what_is_ambiguous_or_no_text_is_refused() {
        assert_eq!(decode(b"// \xE9\nINPUTS { caf\xE9 }"), Err(DecodeError::UnknownCodePage { line: 2, byte: 0xE9 }));
        assert_eq!(decode(b"\x7FELF\n\0\0"), Err(DecodeError::Binary { line: 2 }));
        assert_eq!(decode(b"\xFF\xFEa\0b"), Err(DecodeError::BrokenUtf16));
        assert_eq!(decode(b"\xFF\xFE\0\0a\0\0\0"), Err(DecodeError::Utf32));
    }
}
