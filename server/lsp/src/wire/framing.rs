//! The `Content-Length` frames around each message.
//!
//! tower-lsp's own reader stops for good at the first malformed message, so we read the frames ourselves.

use std::io::{self, BufRead, Read, Write};

const LONGEST_HEADER: u64 = 8 << 10;
const LENGTH_HEADER: &str = "content-length:";

#[derive(Debug, PartialEq)]
pub enum Frame {
    Body(Vec<u8>),
    /// The headers ended without a usable length.
    Unreadable,
}

/// The next frame, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        if input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_headers {
            break;
        }
        has_headers |= !line.is_empty();
        // After an unreadable frame, its body runs into the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else { return Ok(Some(Frame::Unreadable)) };
    let mut body = Vec::new();
    let complete = input.by_ref().take(length).read_to_end(&mut body)? as u64 == length;
    Ok(complete.then_some(Frame::Body(body)))
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(mut input: &[u8]) -> Vec<Frame> {
        std::iter::from_fn(|| read(&mut input).unwrap()).collect()
    }

    #[test]
    fn finds_the_next_frame_after_one_without_a_length() {
        let input = b"Content-Length: two\r\n\r\n{}content-length: 2\r\nContent-Type: x\r\n\r\n[]";
        assert_eq!(frames(input), [Frame::Unreadable, Frame::Body(b"[]".to_vec())]);
    }

    #[test]
    fn a_huge_length_allocates_nothing() {
        assert_eq!(frames(b"Content-Length: 99999999999999\r\n\r\n{}"), []);
    }
}
