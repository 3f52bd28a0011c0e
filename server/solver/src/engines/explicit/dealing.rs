//! Dealing the open witnesses out to the real directions, one direction after the other.
//!
//! Inputs that no diagram tells apart form a class, which counts as one direction for each of its valuations,
//! but for no more than there are witnesses to use them.

use ctlstar_bdd::Bdd;

use super::arena::{Arena, Front, Place, Sharing};
use super::graph::VertexId;
use crate::engines::zielonka::Player;

pub(crate) struct Direction {
    pub class: Bdd,
    /// Its place among the directions of the class.
    pub rank: usize,
    /// The front once the inputs are in the class.
    front: Front,
}

pub(crate) struct Dealing {
    pub directions: Vec<Direction>,
    /// For each witness, how many directions there are up to the last one in which it does not fail at once.
    chances: Vec<usize>,
}

impl Direction {
    fn suits(&self, witness: usize) -> bool {
        self.front.running[witness].diagram != Bdd::FALSE
    }
}

impl Arena {
    /// A single witness needs no dealing: the system just steers it.
    pub(super) fn deals_out(&self, front: &Front) -> bool {
        matches!(self.sharing, Sharing::Dealt { .. }) && front.running.len() > 1
    }

    pub(super) fn start_dealing(&mut self, front: &Front) -> VertexId {
        let inputs: Vec<_> = self.alphabet.problem.signals.inputs().collect();
        let mut directions = Vec::new();
        for (class, front) in self.input_classes(front) {
            let users = front.running.iter().filter(|running| running.diagram != Bdd::FALSE).count();
            let count = self.bdds.pick_several(class, &inputs, users).len();
            directions.extend((0..count).map(|rank| Direction { class, rank, front: front.clone() }));
        }
        let witnesses = 0..front.running.len();
        let chances =
            |witness| directions.iter().rposition(|direction| direction.suits(witness)).map_or(0, |last| last + 1);
        self.dealings.push(Dealing { chances: witnesses.clone().map(chances).collect(), directions });
        self.deal(self.dealings.len() - 1, 0, witnesses.collect())
    }

    fn input_classes(&mut self, front: &Front) -> Vec<(Bdd, Front)> {
        let cut = self.alphabet.inputs.end;
        let by_word = self.bdds.cases(front.word, cut).into_iter();
        let mut classes: Vec<_> = by_word.map(|(class, word)| (class, Front { word, ..front.clone() })).collect();
        for (witness, running) in front.running.iter().enumerate() {
            let cases = self.bdds.cases(running.diagram, cut);
            for (class, front) in std::mem::take(&mut classes) {
                for &(condition, diagram) in &cases {
                    let finer = self.bdds.and(class, condition);
                    if finer != Bdd::FALSE {
                        let mut front = front.clone();
                        front.running[witness].diagram = diagram;
                        classes.push((finer, front));
                    }
                }
            }
        }
        classes
    }

    fn most_for_a_direction(&self) -> usize {
        if let Sharing::Dealt { most } = self.sharing { most } else { usize::MAX }
    }

    fn deal(&mut self, dealing: usize, direction: usize, left: Vec<usize>) -> VertexId {
        let Dealing { directions, chances } = &self.dealings[dealing];
        let room = (directions.len() - direction).saturating_mul(self.most_for_a_direction());
        if left.is_empty() || left.len() > room || left.iter().any(|&witness| chances[witness] <= direction) {
            return VertexId::won_by(Player::winning_if(left.is_empty()));
        }
        self.vertex(Place::Deal { dealing, direction, left })
    }

    /// Small groups come first, and skipping the direction last.
    pub(super) fn deals(&mut self, dealing: usize, direction: usize, left: &[usize]) -> Vec<VertexId> {
        let mut groups = vec![Vec::new()];
        for &witness in left.iter().filter(|&&witness| self.dealings[dealing].directions[direction].suits(witness)) {
            ctlstar_budget::spend(groups.len() as u64);
            let with_room = groups.iter().filter(|group| group.len() < self.most_for_a_direction());
            let larger: Vec<_> = with_room.map(|group| [group.as_slice(), &[witness]].concat()).collect();
            groups.extend(larger);
        }
        groups.sort_by_key(|group| (group.is_empty(), group.len()));
        let successor = |sent: Vec<usize>| {
            let left = left.iter().copied().filter(|witness| !sent.contains(witness)).collect();
            match sent.is_empty() {
                true => self.deal(dealing, direction + 1, left),
                false => self.vertex(Place::Pick { dealing, direction, sent, left }),
            }
        };
        groups.into_iter().map(successor).collect()
    }

    pub(super) fn picks(&mut self, dealing: usize, direction: usize, sent: &[usize], left: &[usize]) -> Vec<VertexId> {
        let Front { word, running } = &self.dealings[dealing].directions[direction].front;
        let taken = Front { word: *word, running: sent.iter().map(|&witness| running[witness]).collect() };
        vec![self.steer(taken), self.deal(dealing, direction + 1, left.to_vec())]
    }
}
