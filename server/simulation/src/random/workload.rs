//! The inputs that a random environment wants.
//!
//! Inputs that flip at random would never let a purge end. So the run is a series of *episodes*. In each, a few inputs are
//! restless, each at a pace of its own, and the others stand still. Most episodes start from the inputs with which something
//! rare has happened, and so go on from the deepest point that the run has reached.

use ctlstar_logic::{Expression, Specification, Type, Value, Variable};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::tally::Event;
use crate::Plant;
use crate::plant::{code, code_of, set_code};

/// The paces that every specification gets, beside those of its timers.
const SHORT_PACES: [u64; 3] = [1, 4, 16];
/// A short run still has about this many episodes, even if they are then shorter than a timer.
const FEWEST_EPISODES: u64 = 8;
/// One episode in so many starts from random inputs.
const FRESH_START_ODDS: u32 = 5;

/// The lengths of time that mean something to a specification, in steps and in ascending order.
pub(super) struct Paces(Vec<u64>);

impl Paces {
    pub fn of(specification: &Specification) -> Self {
        let signals = specification.lowered().signals;
        let timers = signals.timers().flat_map(|timer| timer.thresholds.iter().copied().chain([timer.top]));
        let windows = specification.items.iter().map(|item| u64::from(item.formula.farthest_window()));
        let mut paces: Vec<u64> = timers.chain(windows).filter(|&steps| steps > 0).chain(SHORT_PACES).collect();
        paces.sort_unstable();
        paces.dedup();
        Self(paces)
    }

    pub fn longest(&self) -> u64 {
        self.0[self.0.len() - 1]
    }

    fn draw(&self, random: &mut Rng) -> u64 {
        self.0[below(self.0.len(), random)]
    }
}

pub(super) struct Workload<'a> {
    inputs: &'a [Variable],
    paces: Paces,
    /// The numbers that the specification names. Something is likely to happen at one, or next to it.
    constants: Vec<i64>,
    longest_episode: u64,
    episode: u64,
    episode_end: u64,
    /// The most steps that a promise waits in this episode.
    patience: u64,
    restless: Vec<Restless>,
    /// The inputs that are on their way to a value.
    journeys: Vec<Journey>,
    landmarks: Vec<Landmark>,
    landmark_of: FxHashMap<Event, usize>,
}

struct Restless {
    input: usize,
    /// Its code at the start of the episode.
    home: u64,
    /// How long it stays there on average, and how long anywhere else.
    paces: [u64; 2],
    next_change: u64,
}

/// The assumptions may let an input move only a little in each step. It is wanted at its goal for as long as it moves.
struct Journey {
    input: usize,
    goal: u64,
    last: u64,
}

/// The step in which an event last came about.
struct Landmark {
    step: Vec<bool>,
    /// In how many episodes it has, and the last of those.
    episodes: u64,
    last_episode: u64,
    /// How many episodes have started from here.
    visits: u64,
}

impl<'a> Workload<'a> {
    pub fn new(plant: &'a Plant, specification: &Specification, steps: u64) -> Self {
        Self {
            inputs: &plant.inputs,
            paces: Paces::of(specification),
            constants: constants(specification),
            longest_episode: (steps / FEWEST_EPISODES).max(1),
            episode: 0,
            episode_end: 0,
            patience: 1,
            restless: Vec::new(),
            journeys: Vec::new(),
            landmarks: Vec::new(),
            landmark_of: FxHashMap::default(),
        }
    }

    /// Changes the inputs of the step before into those that are wanted in step `now`.
    pub fn want(&mut self, now: u64, step: &mut [bool], random: &mut Rng) {
        if now >= self.episode_end {
            self.begin_episode(now, step, random);
        }
        for position in 0..self.restless.len() {
            let Restless { input, home, paces, next_change } = self.restless[position];
            if now >= next_change {
                let present = code(&self.inputs[input], step);
                let returns = present != home && (self.inputs[input].kind == Type::Boolean || random.bool());
                let goal = if returns { home } else { self.other_code(input, present, random) };
                self.restless[position].next_change = now + random.u64(1..=2 * paces[usize::from(!returns)]);
                self.send(input, goal, step);
            }
        }
        self.journeys.iter().for_each(|journey| set_code(&self.inputs[journey.input], journey.goal, step));
    }

    /// Hears of the inputs that the plant has made of those.
    pub fn observe(&mut self, step: &[bool]) {
        self.journeys.retain_mut(|journey| {
            let present = code(&self.inputs[journey.input], step);
            let before = std::mem::replace(&mut journey.last, present);
            present != journey.goal && present.abs_diff(journey.goal) < before.abs_diff(journey.goal)
        });
    }

    /// Hears of something that has come about in a step.
    pub fn note(&mut self, event: Event, step: &[bool]) {
        let position = *self.landmark_of.entry(event).or_insert(self.landmarks.len());
        if position == self.landmarks.len() {
            self.landmarks.push(Landmark { step: Vec::new(), episodes: 0, last_episode: 0, visits: 0 });
        }
        let landmark = &mut self.landmarks[position];
        if landmark.last_episode != self.episode {
            (landmark.episodes, landmark.last_episode) = (landmark.episodes + 1, self.episode);
            step.clone_into(&mut landmark.step);
        }
    }

    pub fn draw_patience(&self, random: &mut Rng) -> u64 {
        random.u64(1..=self.patience)
    }

    fn begin_episode(&mut self, now: u64, step: &[bool], random: &mut Rng) {
        let pace = if random.bool() { self.paces.longest() } else { self.paces.draw(random) };
        let length = random.u64(pace + 1..=3 * pace).min(self.longest_episode);
        (self.episode, self.episode_end) = (self.episode + 1, now + length);
        self.patience = self.paces.draw(random).min(self.paces.draw(random)).min(length);

        let (landmark, percent_on) = (self.rare_landmark(random), [10, 50, 90][below(3, random)]);
        let count = self.inputs.len();
        // So many are restless on average.
        let restless = [1, 2, 4, count.div_ceil(4), count.div_ceil(2)][below(5, random)];
        self.restless.clear();
        for (input, variable) in self.inputs.iter().enumerate() {
            let home = match landmark {
                Some(landmark) => code(variable, &self.landmarks[landmark].step),
                None if variable.kind == Type::Boolean => u64::from(random.u32(..100) < percent_on),
                None => self.any_code(input, random),
            };
            self.send(input, home, step);
            if below(count, random) < restless {
                let paces = [(); 2].map(|()| self.paces.draw(random).min(length));
                self.restless.push(Restless { input, home, paces, next_change: now + random.u64(..=paces[0]) });
            }
        }
    }

    /// The rarer an event is, and the less the run has gone on from it, the likelier it is drawn.
    fn rare_landmark(&mut self, random: &mut Rng) -> Option<usize> {
        let weight = |landmark: &Landmark| 1.0 / ((landmark.episodes + landmark.visits) as f64).powi(2);
        let mut left = random.f64() * self.landmarks.iter().map(weight).sum::<f64>();
        let is_drawn = |landmark: &Landmark| {
            left -= weight(landmark);
            left <= 0.0
        };
        let position = self.landmarks.iter().position(is_drawn).filter(|_| random.u32(..FRESH_START_ODDS) > 0)?;
        self.landmarks[position].visits += 1;
        Some(position)
    }

    fn send(&mut self, input: usize, goal: u64, step: &[bool]) {
        self.journeys.retain(|journey| journey.input != input);
        let last = code(&self.inputs[input], step);
        self.journeys.extend((last != goal).then_some(Journey { input, goal, last }));
    }

    fn other_code(&self, input: usize, present: u64, random: &mut Rng) -> u64 {
        if self.inputs[input].kind == Type::Boolean { 1 - present } else { self.any_code(input, random) }
    }

    /// Of a range, half of the values are drawn at its bounds and around the specification's constants.
    fn any_code(&self, input: usize, random: &mut Rng) -> u64 {
        let variable = &self.inputs[input];
        let value = match (&variable.members, &variable.kind) {
            (Some(members), _) => Some(Value::Integer(members[below(members.len(), random)])),
            (None, &Type::Range { low, high }) if random.bool() => {
                let marks = self.constants.get(below(self.constants.len() + 2, random));
                let mark = marks.copied().unwrap_or(if random.bool() { low } else { high });
                Some(Value::Integer(mark.saturating_add(random.i64(-1..=1)).clamp(low, high)))
            }
            (None, kind) => kind.value(random.u64(..kind.count() as u64)),
        };
        value.and_then(|value| code_of(variable, &value)).expect("it is of the type")
    }
}

fn constants(specification: &Specification) -> Vec<i64> {
    let formulas = specification.items.iter().map(|item| Expression::Formula(item.formula.clone()));
    let all = formulas.chain(specification.signals.registers().map(|register| register.later.clone()));
    let number = |part| if let Expression::Term(term) = part { term.as_number() } else { None };
    let mut numbers: Vec<i64> = all.flat_map(|whole| whole.subexpressions()).filter_map(number).collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// `Rng::usize` draws other numbers where `usize` has 32 bits, and a seed must give one run everywhere.
fn below(count: usize, random: &mut Rng) -> usize {
    random.u64(..count as u64) as usize
}
