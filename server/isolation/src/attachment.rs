//! A stream of bytes that follows a job's request, so that only the child, which is watched, ever holds them all, if any does.
//!
//! It travels in pieces, each after its length. A length of 0 ends it.

use std::io::{self, Cursor, Read, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};

use ctlstar_library::Attachment;

const PIECE_BYTES: usize = 1 << 16;
const QUEUED_PIECES: usize = 4;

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

/// Hands on each piece, and ends with the last. It waits while the job has no room for more.
pub(crate) fn receive(parent: &mut impl Read, pieces: SyncSender<Vec<u8>>) -> io::Result<()> {
    loop {
        let mut length = [0; 4];
        parent.read_exact(&mut length)?;
        let mut piece = vec![0; u32::from_le_bytes(length) as usize];
        parent.read_exact(&mut piece)?;
        let is_last = piece.is_empty();
        if pieces.send(piece).is_err() || is_last {
            return Ok(());
        }
    }
}

/// The attachment as the job reads it.
pub(crate) struct Received {
    pieces: Receiver<Vec<u8>>,
    piece: Cursor<Vec<u8>>,
    is_over: bool,
}

impl Received {
    pub(crate) fn new() -> (SyncSender<Vec<u8>>, Self) {
        let (sender, pieces) = mpsc::sync_channel(QUEUED_PIECES);
        (sender, Self { pieces, piece: Cursor::default(), is_over: false })
    }
}

impl Read for Received {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_over && self.piece.position() == self.piece.get_ref().len() as u64 {
            // Without the last piece, the parent is gone or could not read on. What came so far must not pass for all.
            let Ok(piece) = self.pieces.recv() else { crate::os::exit_now(0) };
            (self.is_over, self.piece) = (piece.is_empty(), Cursor::new(piece));
        }
        self.piece.read(buffer)
    }
}
