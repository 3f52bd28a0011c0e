//! The last play against a kept machine or strategy.
//!
//! A client sends all its moves each time, and one of them may stand for an hour. So the server goes on from the moves
//! that are the same as last time.

use std::sync::{Arc, Mutex, PoisonError};

use ctlstar_explain::{Opponent, Play, Subject};
use ctlstar_library::LengthReader;
use ctlstar_program::Draft;

use crate::protocol::PlayMove;

self_cell::self_cell! {
    struct OwnedPlay {
        owner: (Arc<Subject>, Arc<Opponent>),
        #[covariant]
        dependent: Play,
    }
}

pub struct LastPlay {
    sides: (Arc<Subject>, Arc<Opponent>),
    pub rules: Option<Draft>,
    lengths: LengthReader,
    /// With its moves. It is taken out while it is in use, so work that is interrupted leaves nothing half done.
    play: Mutex<Option<(OwnedPlay, Vec<PlayMove>)>>,
}

impl LastPlay {
    pub fn new(subject: Arc<Subject>, opponent: Arc<Opponent>, rules: Option<Draft>, lengths: LengthReader) -> Self {
        Self { sides: (subject, opponent), rules, lengths, play: Mutex::default() }
    }

    /// Looks at the play after these moves, or says why one of them cannot be made.
    pub fn after<T>(&self, moves: &[PlayMove], look: impl FnOnce(&mut Play) -> T) -> Result<T, String> {
        let mut slot = self.play.lock().unwrap_or_else(PoisonError::into_inner);
        let start = || {
            (
                OwnedPlay::new(self.sides.clone(), |(subject, opponent)| {
                    Play::new(subject, opponent).with_rules(self.rules.as_ref())
                }),
                Vec::new(),
            )
        };
        let (mut play, mut made) = slot.take().unwrap_or_else(start);
        let seen = play.with_dependent_mut(|_, play| {
            while !moves.starts_with(&made) {
                made.pop();
                play.undo();
            }
            for next in &moves[made.len()..] {
                match &next.length {
                    Some(length) => play.repeat(&next.each, &self.lengths.read(length)?)?,
                    None => play.answer(&next.each)?,
                }
                made.push(next.clone());
            }
            Ok(look(play))
        });
        *slot = Some((play, made));
        seen
    }
}
