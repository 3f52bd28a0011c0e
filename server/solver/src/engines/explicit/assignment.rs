//! Assigning the open witnesses to the real directions, one direction after the other.
//!
//! Inputs that no diagram tells apart form a class, which counts as one direction for each of its valuations,
//! but for no more than there are witnesses to use them.

use ctlstar_bdd::Bdd;

use super::arena::{Arena, Residual, Sharing, VertexKind};
use super::graph::VertexId;
use crate::engines::zielonka::Player;

pub(crate) struct Direction {
    pub class: Bdd,
    /// Its place among the directions of the class.
    pub rank: usize,
    /// The residual once the inputs are in the class.
    residual: Residual,
}

pub(crate) struct Assignment {
    pub directions: Vec<Direction>,
    /// For each witness, how many directions there are up to the last one in which it does not fail at once.
    last_suitable: Vec<usize>,
}

impl Direction {
    fn suits(&self, witness: usize) -> bool {
        self.residual.moving[witness].diagram != Bdd::FALSE
    }
}

impl Arena {
    /// A single witness needs no assignment: the system just picks its inputs.
    pub(super) fn needs_assignment(&self, residual: &Residual) -> bool {
        matches!(self.sharing, Sharing::Assigned { .. }) && residual.moving.len() > 1
    }

    pub(super) fn start_assignment(&mut self, residual: &Residual) -> VertexId {
        let inputs: Vec<_> = self.alphabet.problem.signals.inputs().collect();
        let mut directions = Vec::new();
        for (class, residual) in self.input_classes(residual) {
            let users = residual.moving.iter().filter(|moving| moving.diagram != Bdd::FALSE).count();
            let count = self.bdds.pick_several(class, &inputs, users).len();
            directions.extend((0..count).map(|rank| Direction { class, rank, residual: residual.clone() }));
        }
        let witnesses = 0..residual.moving.len();
        let last_suitable =
            |witness| directions.iter().rposition(|direction| direction.suits(witness)).map_or(0, |last| last + 1);
        self.assignments.push(Assignment { last_suitable: witnesses.clone().map(last_suitable).collect(), directions });
        self.assign_vertex(self.assignments.len() - 1, 0, witnesses.collect())
    }

    fn input_classes(&mut self, residual: &Residual) -> Vec<(Bdd, Residual)> {
        let cut = self.alphabet.inputs.end;
        let by_word = self.bdds.cases(residual.word, cut).into_iter();
        let mut classes: Vec<_> = by_word.map(|(class, word)| (class, Residual { word, ..residual.clone() })).collect();
        for (witness, moving) in residual.moving.iter().enumerate() {
            let cases = self.bdds.cases(moving.diagram, cut);
            for (class, residual) in std::mem::take(&mut classes) {
                for &(condition, diagram) in &cases {
                    let finer = self.bdds.and(class, condition);
                    if finer != Bdd::FALSE {
                        let mut residual = residual.clone();
                        residual.moving[witness].diagram = diagram;
                        classes.push((finer, residual));
                    }
                }
            }
        }
        classes
    }

    fn most_for_a_direction(&self) -> usize {
        if let Sharing::Assigned { most } = self.sharing { most } else { usize::MAX }
    }

    fn assign_vertex(&mut self, assignment: usize, direction: usize, left: Vec<usize>) -> VertexId {
        let Assignment { directions, last_suitable } = &self.assignments[assignment];
        let room = (directions.len() - direction).saturating_mul(self.most_for_a_direction());
        if left.is_empty() || left.len() > room || left.iter().any(|&witness| last_suitable[witness] <= direction) {
            return VertexId::won_by(Player::winning_if(left.is_empty()));
        }
        self.vertex(VertexKind::Assign { assignment, direction, left })
    }

    /// Small groups come first, and skipping the direction last.
    pub(super) fn assign_successors(&mut self, assignment: usize, direction: usize, left: &[usize]) -> Vec<VertexId> {
        let mut groups = vec![Vec::new()];
        for &witness in
            left.iter().filter(|&&witness| self.assignments[assignment].directions[direction].suits(witness))
        {
            ctlstar_budget::spend(groups.len() as u64);
            let with_room = groups.iter().filter(|group| group.len() < self.most_for_a_direction());
            let larger: Vec<_> = with_room.map(|group| [group.as_slice(), &[witness]].concat()).collect();
            groups.extend(larger);
        }
        groups.sort_by_key(|group| (group.is_empty(), group.len()));
        let successor = |sent: Vec<usize>| {
            let left = left.iter().copied().filter(|witness| !sent.contains(witness)).collect();
            match sent.is_empty() {
                true => self.assign_vertex(assignment, direction + 1, left),
                false => self.vertex(VertexKind::Challenge { assignment, direction, sent, left }),
            }
        };
        groups.into_iter().map(successor).collect()
    }

    pub(super) fn challenge_successors(
        &mut self,
        assignment: usize,
        direction: usize,
        sent: &[usize],
        left: &[usize],
    ) -> Vec<VertexId> {
        let Residual { word, moving } = &self.assignments[assignment].directions[direction].residual;
        let taken = Residual { word: *word, moving: sent.iter().map(|&witness| moving[witness]).collect() };
        vec![self.extend_vertex(taken), self.assign_vertex(assignment, direction + 1, left.to_vec())]
    }
}
