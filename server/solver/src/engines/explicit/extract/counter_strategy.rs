//! The strategy of an environment that has won a game in which the witnesses were apart, or assigned without limit.

use ctlstar_bdd::Bdd;
use rustc_hash::FxHashMap;

use super::Walk;
use crate::counter_strategy::{
    Claim, Continuation, CounterStrategy, Opening, Position, PositionId, Reply, SharedDirection, Trigger,
};
use crate::engines::explicit::arena::{Residual, VertexKind};
use crate::engines::explicit::graph::VertexId;
use crate::engines::explicit::on_the_fly::OnTheFly;
use crate::engines::zielonka::Player;

impl OnTheFly {
    pub fn counter_strategy(&self) -> CounterStrategy {
        let _span = tracing::info_span!("extract counter-strategy").entered();
        let mut walk = Walk::new(self);
        let mut positions = Vec::new();
        while let Some(position) = walk.enter(positions.len()) {
            positions.push(walk.position(position));
        }
        let alphabet = &self.arena.alphabet;
        let mut claims = Vec::new();
        for (index, claim) in alphabet.atomised.subformulas.iter().enumerate() {
            let mut automaton = self.arena.witnesses.automaton(index).cloned().unwrap_or_default();
            let edges = automaton.states.iter_mut().flat_map(|state| &mut state.edges);
            edges.for_each(|edge| edge.guard = walk.import(edge.guard));
            claims.push(Claim { proposition: claim.proposition, formula: claim.formula.clone(), automaton });
        }
        CounterStrategy {
            signals: alphabet.problem.signals.clone(),
            kind: alphabet.problem.kind,
            claims,
            bdds: walk.bdds,
            positions,
        }
    }
}

impl Walk<'_> {
    /// Each vertex that the system's choices above a level lead to, after their condition.
    fn choices(&mut self, vertex: VertexId, above: u32) -> Vec<(Bdd, VertexId)> {
        let diagram = self.branch_out((vertex, above), &mut FxHashMap::default(), &mut |_, next| next.0);
        self.cases(diagram).into_iter().map(|(when, next)| (when, VertexId(next))).collect()
    }

    fn position(&mut self, position: VertexId) -> Position {
        let followed = match self.kind(position) {
            Some(VertexKind::Position(_, tokens)) => tokens.iter().map(|token| token.witness).collect(),
            _ => Vec::new(),
        };
        let choices = self.choices(self.next(position), self.search.arena.alphabet.inputs.start);
        Position { followed, openings: choices.into_iter().map(|(when, follow)| self.opening(when, follow)).collect() }
    }

    fn opening(&mut self, when: Bdd, follow: VertexId) -> Opening {
        let Some(VertexKind::Follow(residual)) = self.kind(follow) else {
            return Opening { when, witnesses: Vec::new(), replies: vec![self.going_alone(follow)] };
        };
        let chosen = self.next(follow);
        let challenge =
            self.successors(follow).iter().position(|&next| next == chosen).and_then(|at| at.checked_sub(1));
        let replies = match challenge {
            None => vec![self.going_alone(chosen)],
            Some(_) if self.search.arena.needs_assignment(residual) => self.shared_directions(residual, chosen),
            Some(witness) => {
                let directions = self.choices(chosen, self.search.arena.alphabet.inputs.end).into_iter();
                directions.map(|(inputs, next)| self.reply(Trigger::Follow(witness), inputs, next)).collect()
            }
        };
        Opening { when, witnesses: residual.moving.iter().map(|moving| moving.token.witness).collect(), replies }
    }

    fn going_alone(&mut self, vertex: VertexId) -> Reply {
        let (inputs, next) = self.follow(vertex, self.search.arena.alphabet.inputs.end);
        let inputs = self.bdds.cube(inputs);
        self.reply(Trigger::Always, inputs, next)
    }

    fn shared_directions(&mut self, residual: &Residual, first_assign: VertexId) -> Vec<Reply> {
        let arena = &self.search.arena;
        let mut replies = Vec::new();
        // The game has no move that sends a witness where it fails at once.
        for (witness, moving) in residual.moving.iter().enumerate() {
            let diagram = self.import(moving.diagram);
            let cases = self.bdds.cases(diagram, arena.alphabet.inputs.end);
            if let Some(&(inputs, _)) = cases.iter().find(|&&(_, rest)| rest == Bdd::FALSE) {
                replies.push(self.reply(Trigger::Follow(witness), inputs, VertexId::won_by(Player::Environment)));
            }
        }
        let mut reached: crate::IndexSet<_> = [first_assign].into_iter().collect();
        let mut taken = Vec::new();
        for index in 0.. {
            let Some(&vertex) = reached.get_index(index) else { break };
            match self.kind(vertex) {
                Some(VertexKind::Challenge { assignment, direction, sent, left })
                    if self.next(vertex) == self.successors(vertex)[0] =>
                {
                    taken.push((direction, &arena.assignments[*assignment].directions, sent, left, self.next(vertex)));
                }
                Some(VertexKind::Challenge { .. }) => reached.extend([self.next(vertex)]),
                _ => reached.extend(self.successors(vertex)),
            }
        }
        taken.sort_by_key(|&(direction, ..)| direction);
        for (&direction, directions, sent, left, next) in taken {
            let rank = directions[direction].rank;
            let earlier_classes: Vec<_> =
                directions[..direction - rank].iter().map(|earlier| self.import(earlier.class)).collect();
            let earlier =
                (0..residual.moving.len()).filter(|witness| !sent.contains(witness) && !left.contains(witness));
            let shared = SharedDirection {
                rank,
                sent: sent.clone(),
                earlier: earlier.collect(),
                earlier_inputs: self.bdds.or_all(earlier_classes),
            };
            let inputs = self.import(directions[direction].class);
            replies.push(self.reply(Trigger::Shared(shared), inputs, next));
        }
        replies
    }

    fn reply(&mut self, trigger: Trigger, inputs: Bdd, after_inputs: VertexId) -> Reply {
        let continuations = self.choices(after_inputs, u32::MAX).into_iter().map(|(when, end)| {
            let ends = match self.kind(end) {
                Some(VertexKind::Extend(_)) => self.successors(end),
                _ => std::slice::from_ref(&end),
            };
            let targets = ends.iter().filter(|end| !end.is_settled()).map(|&end| PositionId(self.arrive(end)));
            Continuation { when, targets: targets.collect() }
        });
        Reply { trigger, inputs, continuations: continuations.collect() }
    }
}
