//! A log's bytes as text in which `\n` ends each line, the last one too.

use std::io::{self, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// A row of a CSV file, or a command of a VCD file, may be this long. So memory stays bounded on any input.
pub(super) const LONGEST_ENTRY: usize = 4 << 20;

pub(super) struct Source<R> {
    text: DecodeReaderBytes<R, Vec<u8>>,
    last: u8,
    /// The file has ended within a line.
    pub is_unterminated: bool,
    /// The bytes that were read since the reader last set this to 0.
    pub entry: usize,
}

impl<R: Read> Source<R> {
    pub fn new(bytes: R) -> Self {
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes);
        Self { text, last: b'\n', is_unterminated: false, entry: 0 }
    }

    /// Rewrites the line ends in place, and gives the new length.
    fn normalise(&mut self, bytes: &mut [u8]) -> usize {
        if self.last != b'\r' && !bytes.contains(&b'\r') {
            self.last = bytes[bytes.len() - 1];
            return bytes.len();
        }
        let mut length = 0;
        for at in 0..bytes.len() {
            let byte = bytes[at];
            bytes[length] = if byte == b'\r' { b'\n' } else { byte };
            length += usize::from(byte != b'\n' || self.last != b'\r');
            self.last = byte;
        }
        length
    }
}

impl<R: Read> Read for Source<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            if self.entry > LONGEST_ENTRY {
                return Err(io::Error::other(format!("it is longer than the limit of {} MiB", LONGEST_ENTRY >> 20)));
            }
            let length = match self.text.read(buffer)? {
                0 if matches!(self.last, b'\n' | b'\r') => break,
                0 => {
                    (buffer[0], self.last, self.is_unterminated) = (b'\n', b'\n', true);
                    1
                }
                length => self.normalise(&mut buffer[..length]),
            };
            self.entry += length;
            if length > 0 {
                return Ok(length);
            }
        }
        Ok(0)
    }
}
