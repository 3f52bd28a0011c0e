//! The rules of the game on the tree automaton, as a graph whose vertices are made on demand.
//!
//! A step walks down the decision diagrams of the word automaton and of the open witnesses, one variable at a time,
//! so the alphabet is never enumerated. Once the system has made its claims, the environment either picks the inputs
//! and leaves all witnesses behind, or follows some of them: then the system picks the inputs. That gives it no less
//! than real directions do, since whatever wins with witnesses wins without them.

use std::rc::Rc;

use ctlstar_bdd::{Bdd, Bdds};
use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::dealing::Dealing;
use super::graph::{ColoursId, Graph, VertexId};
use super::witness::{Patience, Running, Thread, Witnesses};
use super::word::{WordAutomaton, WordState};
use crate::engines::zielonka::{Acceptance, Player, Zielonka};

/// How the open witnesses share the directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// The environment follows one at a time, as if each had a direction to itself. Easier than the real game.
    Apart,
    /// All take the same direction. Harder than the real game.
    Together,
    /// The system deals them out to the real directions, with at most this many for each.
    Dealt { most: usize },
}

impl Sharing {
    pub const REAL: Self = Self::Dealt { most: usize::MAX };
}

/// The rest of a step, for the word automaton and for each witness.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Front {
    pub word: Bdd,
    pub running: Vec<Running>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// Between two steps. The word automaton has no state once it has accepted.
    Position(Option<WordState>, Vec<Thread>),
    /// The system makes its claims, and sets Moore outputs.
    Opening(Front),
    /// The environment goes on alone, to the first successor, or follows witnesses.
    Offer(Front),
    /// The system picks the rest of the letter, and then the witnesses' successors.
    Steer(Front),
    /// The system picks witnesses for a direction, among those that have none yet.
    Deal { dealing: usize, direction: usize, left: Vec<usize> },
    /// The environment takes that direction, which is the first successor, or lets the system go on dealing.
    Pick { dealing: usize, direction: usize, sent: Vec<usize>, left: Vec<usize> },
    /// The end of a step, which shows its colours on the way to a position.
    Arrive(VertexId, ColoursId),
}

#[derive(Clone)]
pub(crate) enum Meaning {
    /// A node of the word automaton's diagram, with no witness left. Most vertices are of this kind.
    Word(Bdd),
    Place(Rc<Place>),
}

pub(crate) struct Arena {
    pub alphabet: Alphabet,
    pub bdds: Bdds,
    pub graph: Graph,
    pub zielonka: Zielonka,
    pub dealings: Vec<Dealing>,
    pub sharing: Sharing,
    word: Box<dyn WordAutomaton>,
    pub witnesses: Witnesses,
    patience: Patience,
    meanings: Vec<Meaning>,
    /// By the index of the node; 0 where there is no vertex yet.
    word_vertices: Vec<u32>,
    places: FxHashMap<Rc<Place>, VertexId>,
    position_count: usize,
}

/// What an arena is made of.
pub(crate) struct Rules {
    pub alphabet: Alphabet,
    pub bdds: Bdds,
    pub zielonka: Zielonka,
    pub word: Box<dyn WordAutomaton>,
    pub witnesses: Witnesses,
    pub patience: Patience,
    pub sharing: Sharing,
}

impl Arena {
    pub fn new(rules: Rules) -> Self {
        let Rules { alphabet, bdds, zielonka, word, witnesses, patience, sharing } = rules;
        let graph = Graph::new(word.colour_count() + witnesses.claim_count());
        let meanings = vec![Meaning::Word(Bdd::TRUE), Meaning::Word(Bdd::FALSE)];
        let (dealings, word_vertices, places, position_count) = Default::default();
        Self {
            alphabet,
            bdds,
            graph,
            zielonka,
            dealings,
            sharing,
            word,
            witnesses,
            patience,
            meanings,
            word_vertices,
            places,
            position_count,
        }
    }

    pub fn start(&mut self) -> VertexId {
        let start = self.word.start(&mut self.bdds);
        self.word_vertex(start)
    }

    pub fn position_count(&self) -> usize {
        self.position_count
    }

    pub fn place(&self, vertex: VertexId) -> Option<&Rc<Place>> {
        match &self.meanings[vertex.index()] {
            Meaning::Word(_) => None,
            Meaning::Place(place) => Some(place),
        }
    }

    /// The level of the variable that a vertex decides: its successors are those for false and for true.
    /// `u32::MAX` if it decides something else.
    pub fn level(&self, vertex: VertexId) -> u32 {
        match &self.meanings[vertex.index()] {
            Meaning::Word(node) => self.bdds.level(*node),
            Meaning::Place(place) => match &**place {
                Place::Opening(front) | Place::Steer(front) => self.top_level(front),
                _ => u32::MAX,
            },
        }
    }

    /// The condition for plays that keep coming back to a vertex, if it is a position.
    pub fn acceptance(&mut self, vertex: VertexId) -> Option<Acceptance> {
        let &Place::Position(state, _) = &**self.place(vertex)? else { return None };
        let conditions = &mut self.zielonka.conditions;
        let word = state.map_or(Acceptance::won_by(Player::System), |state| self.word.acceptance(state));
        let first = self.word.colour_count();
        Some(conditions.and_recurring(word, first..first + self.witnesses.claim_count()))
    }

    pub fn expand(&mut self, vertex: VertexId) {
        match self.meanings[vertex.index()].clone() {
            Meaning::Word(node) => {
                let branch = self.bdds.branch(node).expect("a leaf's vertex is made with its successor");
                let successors = [branch.low, branch.high].map(|child| self.word_vertex(child));
                self.graph.expand(vertex, &successors);
            }
            Meaning::Place(place) => {
                let successors = self.successors(&place);
                self.graph.expand(vertex, &successors);
            }
        }
    }

    fn successors(&mut self, place: &Place) -> Vec<VertexId> {
        match place {
            Place::Position(state, threads) => {
                let conditions = &mut self.zielonka.conditions;
                let word = state.map_or(Bdd::TRUE, |state| self.word.step(state, &mut self.bdds, conditions));
                let running = threads.iter().map(|&thread| self.witnesses.run(thread)).collect();
                vec![self.opening(Front { word, running })]
            }
            Place::Opening(front) => {
                let [low, mut high] = self.split(front);
                let promised = self.witnesses.promised_by(self.alphabet.signal_at(self.top_level(front)));
                if let Some(new) = promised
                    && let Err(at) = high.running.binary_search_by_key(&new.thread.witness, |old| old.thread.witness)
                {
                    high.running.insert(at, new);
                }
                vec![self.opening(low), self.opening(high)]
            }
            Place::Offer(front) => {
                let mut successors = vec![self.word_vertex(front.word)];
                let alone = |&running: &Running| Front { word: front.word, running: vec![running] };
                match self.sharing {
                    Sharing::Apart => successors.extend(front.running.iter().map(|running| self.steer(alone(running)))),
                    _ if self.deals_out(front) => successors.push(self.start_dealing(front)),
                    _ => successors.push(self.steer(front.clone())),
                }
                successors
            }
            Place::Steer(front) if self.top_level(front) < u32::MAX => {
                self.split(front).map(|half| self.steer(half)).to_vec()
            }
            Place::Steer(front) => self.arrivals(front),
            Place::Deal { dealing, direction, left } => self.deals(*dealing, *direction, left),
            Place::Pick { dealing, direction, sent, left } => self.picks(*dealing, *direction, sent, left),
            Place::Arrive(position, _) => vec![*position],
        }
    }

    fn top_level(&self, front: &Front) -> u32 {
        front.running.iter().map(|running| self.bdds.level(running.diagram)).fold(self.bdds.level(front.word), u32::min)
    }

    /// The front with its top variable false, and with it true.
    fn split(&self, front: &Front) -> [Front; 2] {
        let level = self.top_level(front);
        [false, true].map(|value| {
            let fixed = |f: Bdd| match self.bdds.branch(f).filter(|_| self.bdds.level(f) == level) {
                Some(branch) => {
                    if value {
                        branch.high
                    } else {
                        branch.low
                    }
                }
                None => f,
            };
            let running = front.running.iter().map(|&old| Running { diagram: fixed(old.diagram), ..old }).collect();
            Front { word: fixed(front.word), running }
        })
    }

    /// Forgets the witnesses that are delivered, and gives the vertex of a front that settles the play.
    fn settled(front: &mut Front) -> Option<VertexId> {
        front.running.retain(|running| running.diagram != Bdd::TRUE);
        if front.word == Bdd::FALSE || front.running.iter().any(|running| running.diagram == Bdd::FALSE) {
            return Some(VertexId::won_by(Player::Environment));
        }
        (front.word == Bdd::TRUE && front.running.is_empty()).then_some(VertexId::won_by(Player::System))
    }

    fn opening(&mut self, mut front: Front) -> VertexId {
        if let Some(sink) = Self::settled(&mut front) {
            return sink;
        }
        let level = self.top_level(&front);
        if front.running.is_empty() && level as usize >= self.witnesses.claim_count() {
            self.word_vertex(front.word)
        } else if level < self.alphabet.inputs.start {
            self.vertex(Place::Opening(front))
        } else {
            self.vertex(Place::Offer(front))
        }
    }

    pub(super) fn steer(&mut self, mut front: Front) -> VertexId {
        match Self::settled(&mut front) {
            Some(sink) => sink,
            None if front.running.is_empty() && self.bdds.level(front.word) >= self.alphabet.inputs.end => {
                self.word_vertex(front.word)
            }
            None => self.vertex(Place::Steer(front)),
        }
    }

    /// The ends of a step whose letter is complete: one for each way in which the witnesses can go on.
    fn arrivals(&mut self, front: &Front) -> Vec<VertexId> {
        let mut choices = vec![Vec::new()];
        for &running in &front.running {
            let successors = self.witnesses.successors(running, self.patience, &self.bdds);
            ctlstar_budget::spend((choices.len() * successors.len()) as u64);
            let extended = |chosen: &Vec<Thread>| {
                successors.iter().map(|&next| [chosen.as_slice(), &[next]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extended).collect();
        }
        let arrive = |threads| {
            let (position, colours) = self.arrival(front.word, threads);
            self.vertex(Place::Arrive(position, colours))
        };
        choices.into_iter().map(arrive).collect()
    }

    fn arrival(&mut self, word_leaf: Bdd, mut threads: Vec<Thread>) -> (VertexId, ColoursId) {
        let mut colours = self.graph.no_colours();
        let state = self.bdds.leaf_value(word_leaf).map(|leaf| self.word.transition(leaf, &mut colours));
        self.witnesses.arrive(&mut threads, self.patience, self.word.colour_count(), &mut colours);
        (self.vertex(Place::Position(state, threads)), ColoursId(self.graph.palette.insert_full(colours).0 as u32))
    }

    fn word_vertex(&mut self, node: Bdd) -> VertexId {
        if node.is_constant() {
            return VertexId::won_by(Player::winning_if(node == Bdd::TRUE));
        }
        if let Some(&known) = self.word_vertices.get(node.index()).filter(|&&known| known != 0) {
            return VertexId(known);
        }
        let level = self.bdds.level(node);
        let (position, colours) = (level == u32::MAX).then(|| self.arrival(node, Vec::new())).unzip();
        let vertex =
            self.graph.add(Player::winning_if(!self.alphabet.inputs.contains(&level)), colours.unwrap_or_default());
        self.meanings.push(Meaning::Word(node));
        position.into_iter().for_each(|position| self.graph.expand(vertex, &[position]));
        self.word_vertices.resize(self.bdds.index_bound(), 0);
        self.word_vertices[node.index()] = vertex.0;
        vertex
    }

    pub(super) fn vertex(&mut self, place: Place) -> VertexId {
        ctlstar_budget::spend(4);
        if let Some(&known) = self.places.get(&place) {
            return known;
        }
        let owner = Player::winning_if(!matches!(place, Place::Offer(_) | Place::Pick { .. }));
        let vertex =
            self.graph.add(owner, if let Place::Arrive(_, colours) = place { colours } else { ColoursId::default() });
        self.position_count += usize::from(matches!(place, Place::Position(..)));
        let place = Rc::new(place);
        self.meanings.push(Meaning::Place(place.clone()));
        self.places.insert(place, vertex);
        vertex
    }
}
