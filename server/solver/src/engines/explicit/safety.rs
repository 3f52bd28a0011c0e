//! Bounded safety games on the tree automaton, with a growing bound.
//!
//! A player who keeps the bound wins the real game too. Failing to keep it proves nothing, so unrealisability comes
//! only from the dual game, in which the environment keeps a bound on the negated formula. That needs plain LTL.

use ctlstar_automata::Nbw;
use ctlstar_bdd::Bdds;
use ctlstar_budget::within;

use super::alphabet::Alphabet;
use super::arena::Rules;
use super::on_the_fly::OnTheFly;
use super::witness::{Liveness, Witnesses};
use super::word::Counting;
use crate::engines::zielonka::{Player, Zielonka};
use crate::engines::{Engine, Task};
use crate::outcome::Outcome;
use crate::schedule::games::{self, FIRST_TRANSLATION_STEPS, RETRY_FACTOR, SafetySeries};
use crate::schedule::turns::{Attempt, Turn, take_turns};
use crate::translate::route::{Route, Stage};

pub(crate) struct Safety;

impl Engine for Safety {
    fn name(&self) -> &'static str {
        "safety"
    }

    fn solve(&self, task: &Task) -> Outcome {
        let route = Route::new(task);
        let attempt = |series: SafetySeries| {
            let mut games = BoundedGames::new(task, &route, series);
            let player = if series.safety_player == Player::System { "of the system" } else { "of the environment" };
            let span = tracing::info_span!("bounded games", player);
            Attempt { stride: series.stride, turn: Box::new(move || span.in_scope(|| games.turn())) }
        };
        take_turns(games::safety(&route.stage(1)).into_iter().map(attempt).collect())
    }
}

struct Automata {
    alphabet: Alphabet,
    bdds: Bdds,
    /// They accept what the safety player must avoid.
    violations: Vec<Nbw>,
    witnesses: Witnesses,
}

impl Automata {
    fn new(stage: &Stage, safety_player: Player) -> Self {
        let _span = tracing::info_span!("translate").entered();
        let alphabet = Alphabet::new(&stage.problem);
        let mut bdds = alphabet.manager();
        let formula = alphabet.universal_formula();
        let objective = if safety_player == Player::System { formula } else { (!formula).nnf() };
        let violations =
            objective.conjuncts().iter().map(|conjunct| Nbw::from_ltl(&!conjunct.clone(), &mut bdds)).collect();
        Self { witnesses: Witnesses::new(&alphabet, &mut bdds), alphabet, bdds, violations }
    }
}

/// One player's games, for one bound after the other.
struct BoundedGames<'a> {
    task: &'a Task<'a>,
    route: &'a Route<'a>,
    series: SafetySeries,
    stage: Stage<'a>,
    translation_steps: u64,
    automata: Option<Automata>,
    bound: u32,
    search: Option<OnTheFly>,
}

impl<'a> BoundedGames<'a> {
    fn new(task: &'a Task, route: &'a Route<'a>, series: SafetySeries) -> Self {
        let (stage, translation_steps) = (route.stage((series.tried_k)(0)), FIRST_TRANSLATION_STEPS);
        Self { task, route, series, stage, translation_steps, automata: None, bound: 0, search: None }
    }

    fn turn(&mut self) -> Turn {
        let Some(automata) = &self.automata else {
            self.automata = within(self.translation_steps, || Automata::new(&self.stage, self.series.safety_player));
            self.translation_steps = self.translation_steps.saturating_mul(RETRY_FACTOR.into());
            return Turn::Unfinished;
        };
        tracing::info!(bound = self.bound, k = self.stage.k);
        let search = self.search.get_or_insert_with(|| {
            OnTheFly::new(Rules {
                alphabet: automata.alphabet.clone(),
                bdds: automata.bdds.clone(),
                zielonka: Zielonka::default(),
                word: Box::new(Counting::new(&automata.violations, self.bound, self.series.safety_player)),
                witnesses: automata.witnesses.clone(),
                liveness: Liveness::Within(self.bound.saturating_add(automata.witnesses.most_states() as u32)),
                sharing: self.series.sharing,
            })
        });
        let options = &self.task.options;
        let answer = match search.advance() {
            None => return Turn::Unfinished,
            Some(winner) if winner != self.series.safety_player => return self.raise_bound(),
            Some(Player::System) if options.machine => {
                Outcome::Won(Some(search.machine().expect("the directions were real").into()))
            }
            Some(Player::System) => Outcome::Won(None),
            Some(Player::Environment) => Outcome::Lost(options.counter_strategy.then(|| search.counter_strategy())),
        };
        Turn::Finished(self.stage.conclude(answer))
    }

    fn raise_bound(&mut self) -> Turn {
        if self.series.safety_player == Player::System {
            self.task.reached(&Safety, self.stage.describe(format!("no win within a bound of {}", self.bound)));
        }
        self.search = None;
        let Some(bound) = games::bound_after(self.bound) else {
            return Turn::Retired;
        };
        self.bound = bound;
        let tried_k = (self.series.tried_k)(bound);
        if !self.stage.is_last && self.stage.k != Some(tried_k) {
            (self.stage, self.automata) = (self.route.stage(tried_k), None);
        }
        Turn::Unfinished
    }
}
