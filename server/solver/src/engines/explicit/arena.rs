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
use super::assignment::Assignment;
use super::graph::{ColoursId, Graph, VertexId};
use super::witness::{Liveness, MovingToken, Token, Witnesses};
use super::word::{WordAutomaton, WordState};
use crate::engines::zielonka::{Acceptance, Player, Zielonka};

/// How the open witnesses share the directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// The environment follows one at a time, as if each had a direction to itself. Easier than the real game.
    Apart,
    /// All take the same direction. Harder than the real game.
    Together,
    /// The system assigns them to the real directions, with at most this many for each.
    Assigned { most: usize },
}

impl Sharing {
    pub const REAL: Self = Self::Assigned { most: usize::MAX };

    /// For `--stats`, after the word "game".
    pub fn name(self) -> &'static str {
        match self {
            Self::Apart => "with the witnesses apart",
            Self::Together => "with the witnesses together",
            Self::REAL => "in full",
            Self::Assigned { .. } => "with distinct directions",
        }
    }
}

/// The rest of a step, for the word automaton and for each witness.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Residual {
    pub word: Bdd,
    pub moving: Vec<MovingToken>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VertexKind {
    /// Between two steps. The word automaton has no state once it has accepted.
    Position(Option<WordState>, Vec<Token>),
    /// The system makes its claims, and sets Moore outputs.
    Opening(Residual),
    /// The environment goes on alone, to the first successor, or follows witnesses.
    Follow(Residual),
    /// The system picks the rest of the letter, and then the witnesses' successors.
    Extend(Residual),
    /// The system picks witnesses for a direction, among those that have none yet.
    Assign { assignment: usize, direction: usize, left: Vec<usize> },
    /// The environment takes that direction, which is the first successor, or lets the system go on assigning.
    Challenge { assignment: usize, direction: usize, sent: Vec<usize>, left: Vec<usize> },
    /// The end of a step, which shows its colours on the way to a position.
    Arrive(VertexId, ColoursId),
}

#[derive(Clone)]
pub(crate) enum Label {
    /// A node of the word automaton's diagram, with no witness left. Most vertices are of this kind.
    Word(Bdd),
    Other(Rc<VertexKind>),
}

pub(crate) struct Arena {
    pub alphabet: Alphabet,
    pub bdds: Bdds,
    pub graph: Graph,
    pub zielonka: Zielonka,
    pub assignments: Vec<Assignment>,
    pub sharing: Sharing,
    word: Box<dyn WordAutomaton>,
    pub witnesses: Witnesses,
    liveness: Liveness,
    labels: Vec<Label>,
    /// By the index of the node; 0 where there is no vertex yet.
    word_vertices: Vec<u32>,
    by_kind: FxHashMap<Rc<VertexKind>, VertexId>,
    position_count: usize,
}

/// What an arena is made of.
pub(crate) struct Rules {
    pub alphabet: Alphabet,
    pub bdds: Bdds,
    pub zielonka: Zielonka,
    pub word: Box<dyn WordAutomaton>,
    pub witnesses: Witnesses,
    pub liveness: Liveness,
    pub sharing: Sharing,
}

impl Arena {
    pub fn new(rules: Rules) -> Self {
        let Rules { alphabet, bdds, zielonka, word, witnesses, liveness, sharing } = rules;
        let graph = Graph::new(word.colour_count() + witnesses.claim_count());
        let labels = vec![Label::Word(Bdd::TRUE), Label::Word(Bdd::FALSE)];
        let (assignments, word_vertices, by_kind, position_count) = Default::default();
        Self {
            alphabet,
            bdds,
            graph,
            zielonka,
            assignments,
            sharing,
            word,
            witnesses,
            liveness,
            labels,
            word_vertices,
            by_kind,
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

    pub fn kind(&self, vertex: VertexId) -> Option<&Rc<VertexKind>> {
        match &self.labels[vertex.index()] {
            Label::Word(_) => None,
            Label::Other(kind) => Some(kind),
        }
    }

    /// The level of the variable that a vertex decides: its successors are those for false and for true.
    /// `u32::MAX` if it decides something else.
    pub fn level(&self, vertex: VertexId) -> u32 {
        match &self.labels[vertex.index()] {
            Label::Word(node) => self.bdds.level(*node),
            Label::Other(kind) => match &**kind {
                VertexKind::Opening(residual) | VertexKind::Extend(residual) => self.top_level(residual),
                _ => u32::MAX,
            },
        }
    }

    /// The condition for plays that keep coming back to a vertex, if it is a position.
    pub fn acceptance(&mut self, vertex: VertexId) -> Option<Acceptance> {
        let &VertexKind::Position(state, _) = &**self.kind(vertex)? else { return None };
        let conditions = &mut self.zielonka.conditions;
        let word = state.map_or(Acceptance::won_by(Player::System), |state| self.word.acceptance(state));
        let first = self.word.colour_count();
        Some(conditions.and_recurring(word, first..first + self.witnesses.claim_count()))
    }

    pub fn expand(&mut self, vertex: VertexId) {
        match self.labels[vertex.index()].clone() {
            Label::Word(node) => {
                let branch = self.bdds.branch(node).expect("a leaf's vertex is made with its successor");
                let successors = [branch.low, branch.high].map(|child| self.word_vertex(child));
                self.graph.expand(vertex, &successors);
            }
            Label::Other(kind) => {
                let successors = self.successors(&kind);
                self.graph.expand(vertex, &successors);
            }
        }
    }

    fn successors(&mut self, kind: &VertexKind) -> Vec<VertexId> {
        match kind {
            VertexKind::Position(state, tokens) => {
                let conditions = &mut self.zielonka.conditions;
                let word = state.map_or(Bdd::TRUE, |state| self.word.step(state, &mut self.bdds, conditions));
                let moving = tokens.iter().map(|&token| self.witnesses.run(token)).collect();
                vec![self.opening(Residual { word, moving })]
            }
            VertexKind::Opening(residual) => {
                let [low, mut high] = self.split(residual);
                let promised = self.witnesses.promised_by(self.alphabet.signal_at(self.top_level(residual)));
                if let Some(new) = promised
                    && let Err(at) = high.moving.binary_search_by_key(&new.token.witness, |old| old.token.witness)
                {
                    high.moving.insert(at, new);
                }
                vec![self.opening(low), self.opening(high)]
            }
            VertexKind::Follow(residual) => {
                let mut successors = vec![self.word_vertex(residual.word)];
                let alone = |&moving: &MovingToken| Residual { word: residual.word, moving: vec![moving] };
                match self.sharing {
                    Sharing::Apart => {
                        successors.extend(residual.moving.iter().map(|moving| self.extend_vertex(alone(moving))))
                    }
                    _ if self.needs_assignment(residual) => successors.push(self.start_assignment(residual)),
                    _ => successors.push(self.extend_vertex(residual.clone())),
                }
                successors
            }
            VertexKind::Extend(residual) if self.top_level(residual) < u32::MAX => {
                self.split(residual).map(|half| self.extend_vertex(half)).to_vec()
            }
            VertexKind::Extend(residual) => self.arrivals(residual),
            VertexKind::Assign { assignment, direction, left } => self.assign_successors(*assignment, *direction, left),
            VertexKind::Challenge { assignment, direction, sent, left } => {
                self.challenge_successors(*assignment, *direction, sent, left)
            }
            VertexKind::Arrive(position, _) => vec![*position],
        }
    }

    fn top_level(&self, residual: &Residual) -> u32 {
        residual
            .moving
            .iter()
            .map(|moving| self.bdds.level(moving.diagram))
            .fold(self.bdds.level(residual.word), u32::min)
    }

    /// The residual with its top variable false, and with it true.
    fn split(&self, residual: &Residual) -> [Residual; 2] {
        let level = self.top_level(residual);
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
            let moving =
                residual.moving.iter().map(|&old| MovingToken { diagram: fixed(old.diagram), ..old }).collect();
            Residual { word: fixed(residual.word), moving }
        })
    }

    /// Forgets the witnesses that are delivered, and gives the vertex of a residual that settles the play.
    fn settled(residual: &mut Residual) -> Option<VertexId> {
        residual.moving.retain(|moving| moving.diagram != Bdd::TRUE);
        if residual.word == Bdd::FALSE || residual.moving.iter().any(|moving| moving.diagram == Bdd::FALSE) {
            return Some(VertexId::won_by(Player::Environment));
        }
        (residual.word == Bdd::TRUE && residual.moving.is_empty()).then_some(VertexId::won_by(Player::System))
    }

    fn opening(&mut self, mut residual: Residual) -> VertexId {
        if let Some(sink) = Self::settled(&mut residual) {
            return sink;
        }
        let level = self.top_level(&residual);
        if residual.moving.is_empty() && level as usize >= self.witnesses.claim_count() {
            self.word_vertex(residual.word)
        } else if level < self.alphabet.inputs.start {
            self.vertex(VertexKind::Opening(residual))
        } else {
            self.vertex(VertexKind::Follow(residual))
        }
    }

    pub(super) fn extend_vertex(&mut self, mut residual: Residual) -> VertexId {
        match Self::settled(&mut residual) {
            Some(sink) => sink,
            None if residual.moving.is_empty() && self.bdds.level(residual.word) >= self.alphabet.inputs.end => {
                self.word_vertex(residual.word)
            }
            None => self.vertex(VertexKind::Extend(residual)),
        }
    }

    /// The ends of a step whose letter is complete: one for each way in which the witnesses can go on.
    fn arrivals(&mut self, residual: &Residual) -> Vec<VertexId> {
        let mut choices = vec![Vec::new()];
        for &moving in &residual.moving {
            let successors = self.witnesses.successors(moving, self.liveness, &self.bdds);
            ctlstar_budget::spend((choices.len() * successors.len()) as u64);
            let extended = |chosen: &Vec<Token>| {
                successors.iter().map(|&next| [chosen.as_slice(), &[next]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extended).collect();
        }
        let arrive = |tokens| {
            let (position, colours) = self.arrival(residual.word, tokens);
            self.vertex(VertexKind::Arrive(position, colours))
        };
        choices.into_iter().map(arrive).collect()
    }

    fn arrival(&mut self, word_leaf: Bdd, mut tokens: Vec<Token>) -> (VertexId, ColoursId) {
        let mut colours = self.graph.no_colours();
        let state = self.bdds.leaf_value(word_leaf).map(|leaf| self.word.transition(leaf, &mut colours));
        self.witnesses.arrive(&mut tokens, self.liveness, self.word.colour_count(), &mut colours);
        (
            self.vertex(VertexKind::Position(state, tokens)),
            ColoursId(self.graph.colour_sets.insert_full(colours).0 as u32),
        )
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
        self.labels.push(Label::Word(node));
        position.into_iter().for_each(|position| self.graph.expand(vertex, &[position]));
        self.word_vertices.resize(self.bdds.index_bound(), 0);
        self.word_vertices[node.index()] = vertex.0;
        vertex
    }

    pub(super) fn vertex(&mut self, kind: VertexKind) -> VertexId {
        ctlstar_budget::spend(4);
        if let Some(&known) = self.by_kind.get(&kind) {
            return known;
        }
        let owner = Player::winning_if(!matches!(kind, VertexKind::Follow(_) | VertexKind::Challenge { .. }));
        let vertex = self
            .graph
            .add(owner, if let VertexKind::Arrive(_, colours) = kind { colours } else { ColoursId::default() });
        self.position_count += usize::from(matches!(kind, VertexKind::Position(..)));
        let kind = Rc::new(kind);
        self.labels.push(Label::Other(kind.clone()));
        self.by_kind.insert(kind, vertex);
        vertex
    }
}
