//! A goal that is reached stays reached. So a play goes through phases, each named by what is left of the acceptance
//! condition, and the later phases are solved first.

use ctlstar_bdd::Set;
use ctlstar_logic::deeper;
use rustc_hash::FxHashMap;

use super::board::{Board, Exits, Subgame};
use crate::engines::zielonka::{Acceptance, Game, Part, Player, Solution, Zielonka};
use crate::translate::objective::Goal;

pub(super) struct Phases {
    pub board: Board,
    pub goals: Vec<Goal>,
    pub zielonka: Zielonka,
    pub solved: FxHashMap<Acceptance, Solution<Board>>,
}

impl Phases {
    /// Who wins from the start, where all latches are false.
    pub fn winner(&mut self, first: Acceptance) -> Player {
        let won = self.won_by_system(first, true);
        Player::winning_if(self.board.holds_start(&won))
    }

    /// With `start_only`, the answer is right for the start alone.
    fn won_by_system(&mut self, phase: Acceptance, start_only: bool) -> Set {
        if let Some(winner) = phase.settled() {
            return self.board.space.constant(winner == Player::System);
        }
        if !self.solved.contains_key(&phase) {
            let solution = deeper(|| self.solve(phase, start_only));
            self.solved.insert(phase, solution);
        }
        self.solved[&phase][Player::System].states.clone().unwrap_or_else(|| self.board.space.constant(false))
    }

    /// Each phase that one step can lead to, with the edges that do. This phase is always among them, and first.
    fn successors(&mut self, phase: Acceptance, reachable: &[usize]) -> Vec<(Acceptance, Set)> {
        let (space, conditions) = (&self.board.space, &mut self.zielonka.conditions);
        let mut successors = vec![(phase, space.constant(true))];
        for &goal in reachable {
            let mut finer = indexmap::IndexMap::<_, Set, rustc_hash::FxBuildHasher>::default();
            for (before, edges) in successors {
                let (after, monitor) = (conditions.given(before, goal, true), &self.board.monitors[goal]);
                let halves = match after == before {
                    true => vec![(before, edges)],
                    false => vec![(before, space.and_not(&edges, monitor)), (after, space.and(&edges, monitor))],
                };
                for (next, edges) in halves.into_iter().filter(|(next, edges)| *next == phase || !edges.is_empty()) {
                    finer.entry(next).and_modify(|known| *known = space.or(known, &edges)).or_insert(edges);
                }
            }
            successors = finer.into_iter().collect();
        }
        successors
    }

    fn solve(&mut self, phase: Acceptance, start_only: bool) -> Solution<Board> {
        let goals = self.zielonka.conditions.colours(phase).into_iter();
        let (reachable, recurring): (Vec<_>, Vec<_>) =
            goals.partition(|&goal| matches!(self.goals[goal], Goal::Reach(_)));
        let mut successors = self.successors(phase, &reachable);
        let (_, staying) = successors.remove(0);
        let nothing = self.board.space.constant(false);
        let (mut won, mut lost) = (nothing.clone(), nothing.clone());
        for (next, edges) in successors {
            let won_there = self.won_by_system(next, false);
            let (space, entering) = (&self.board.space, self.board.entering(&won_there));
            won = space.or(&won, &space.and(&edges, &entering));
            lost = space.or(&lost, &space.and_not(&edges, &entering));
        }
        self.board.colours = recurring;
        let board = &self.board;
        let mut solution = Solution::new();
        let mut open = board.whole(staying);
        let is_answered = |open: &Subgame| start_only && !board.holds_start(&open.states);
        for (player, exits) in [
            (Player::Environment, Exits { wanted: lost, escapes: won.clone() }),
            (Player::System, Exits { wanted: won, escapes: nothing.clone() }),
        ] {
            let before = open.states.clone();
            let (rest, moves) = board.attractor(player, &exits, &nothing, open);
            solution.add(board, player, board.space.and_not(&before, &rest.states), [Part::Moves(moves)]);
            open = rest;
            if board.is_empty(&open) || is_answered(&open) {
                return solution;
            }
        }
        self.zielonka.solve(board, open, phase, &mut solution, &is_answered);
        solution
    }
}
