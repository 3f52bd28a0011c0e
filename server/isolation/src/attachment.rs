//! A stream of bytes that follows a job's request, so that only the child, which is watched, ever holds them all.
//!
//! It travels in pieces, each after its length. A length of 0 ends it.

use std::io::{self, Read, Write};

use ctlstar_library::Attachment;

const PIECE_BYTES: usize = 1 << 16;

/// Fails only if the attachment cannot be read. A child that stops listening has ended, and says why itself.
pub(crate) fn send(mut attachment: Attachment, child: &mut impl Write) -> io::Result<()> {
    let mut piece = vec![0; PIECE_BYTES];
    loop {
        let length = match attachment.read(&mut piece) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            length => length?,
        };
        let sent = child.write_all(&(length as u32).to_le_bytes()).and_then(|()| child.write_all(&piece[..length]));
        if sent.is_err() || length == 0 {
            return Ok(());
        }
    }
}

pub(crate) fn receive(parent: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        let mut length = [0; 4];
        parent.read_exact(&mut length)?;
        let (start, length) = (bytes.len(), u32::from_le_bytes(length) as usize);
        if length == 0 {
            return Ok(bytes);
        }
        bytes.resize(start + length, 0);
        parent.read_exact(&mut bytes[start..])?;
    }
}
