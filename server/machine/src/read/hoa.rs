//! The grammar of HOA, as far as it can describe a machine.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_logic::{ALIVE, MachineKind, Problem, Role, Signal, deeper};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::names::{Names, Port};
use super::relation::{Factors, LabelledEdge, LabelledState, Resolver};
use super::tokens::{Token, Tokens, unescape};
use super::{Imported, Player, ReadError, error};
use crate::machine::{Edge, Machine, State, StateId};

const DEEPEST_LABEL: usize = 10_000;

pub(super) fn read(text: &str, first_line: usize, problem: &Problem, player: Player) -> Result<Imported, ReadError> {
    // Signals that are close in the formula are close in the diagrams, which keeps those small.
    let bdds = Bdds::with_order(problem.formula.signals());
    let mut parser = Parser {
        tokens: Tokens::new(text, first_line)?,
        machine: Machine { signals: problem.signals.clone(), kind: MachineKind::Mealy, bdds, states: Vec::new() },
        names: Names::new(&problem.signals, player),
        propositions: Vec::new(),
        aliases: FxHashMap::default(),
    };
    parser.tokens.skip_aborted()?;
    let header = parser.header()?;
    let mut states = parser.body(&header)?;
    let Some(position) = states.get_index_of(&header.start) else {
        return error(header.start_line, format!("the start state {} has no `State:`", header.start));
    };
    states.move_index(position, 0);
    let id = |number| states.get_index_of(&number).map(|position| StateId(position as u32));
    let mut resolver = Resolver::new(parser.machine, parser.propositions.len());
    for (&number, state) in &states {
        resolver.add_state(number, state, id)?;
    }
    let (Resolver { mut machine, open_choice, .. }, mut notes) = (resolver, parser.names.notes);
    let mut numbers: Vec<_> = states.into_keys().collect();
    let is_missing = |alive: &Signal| problem.signals.is_output(*alive) && !parser.propositions.contains(alive);
    if let Some(alive) = problem.signals.alive().filter(is_missing) {
        end_at_self_loops(&mut machine, alive);
        numbers.push(numbers.iter().max().map_or(0, |last| last.saturating_add(1)));
        notes.push(format!("the machine has no `{ALIVE}`, so its trace ends with the first self-loop that it takes"));
    }
    Ok(Imported {
        controller: machine.into(),
        numbers: Some(numbers),
        overflows: None,
        notes,
        open_choice,
        is_settled: false,
    })
}

/// A machine of `ltlfsynt` has no output that marks its trace: the step along its first self-loop is the last.
/// This adds the output, and leads each self-loop to a new state in which all outputs are off.
fn end_at_self_loops(machine: &mut Machine, alive: Signal) {
    let end = StateId(machine.states.len() as u32);
    let position = machine.signals.outputs().take_while(|&output| output != alive).count();
    for (state, id) in machine.states.iter_mut().zip(0..) {
        state.outputs[position] = Bdd::TRUE;
        state.edges.iter_mut().filter(|edge| edge.target == StateId(id)).for_each(|edge| edge.target = end);
    }
    let outputs = vec![Bdd::FALSE; machine.signals.outputs().count()];
    machine.states.push(State { outputs, edges: vec![Edge { guard: Bdd::TRUE, target: end }] });
}

struct Header {
    start: u32,
    start_line: usize,
    size: Option<u32>,
}

struct Parser<'t> {
    tokens: Tokens<'t>,
    machine: Machine,
    names: Names<'t>,
    propositions: Vec<Signal>,
    aliases: FxHashMap<&'t str, Bdd>,
}

impl Parser<'_> {
    fn header(&mut self) -> Result<Header, ReadError> {
        self.tokens.expect(Token::Header("HOA"))?;
        let (mut start, mut size, mut controllable) = (None, None, None);
        let (mut ports, mut aliases, mut accepts) = (Vec::new(), Vec::new(), false);
        match self.tokens.current {
            Token::Word(version) if version == "v1" || version.starts_with("v1.") => self.skip_values()?,
            _ => return self.tokens.unexpected("the version `v1`"),
        }
        while let Token::Header(name) = self.tokens.current {
            let line = self.tokens.line;
            if name == "State" {
                break;
            }
            self.tokens.advance()?;
            match name {
                "States" => size = Some(self.tokens.number("the number of states")?),
                "Start" => {
                    let earlier = start.replace((self.tokens.number("a state")?, line));
                    if earlier.is_some() || self.tokens.current == Token::Symbol('&') {
                        return error(line, "a machine has one start state");
                    }
                }
                "AP" => self.ports(&mut ports, line)?,
                // An alias may come before the `AP:` that it uses, so it is parsed after the header.
                "Alias" => {
                    aliases.push(self.tokens.clone());
                    self.skip_values()?;
                }
                "Acceptance" => {
                    self.tokens.number("the number of acceptance sets")?;
                    accepts = self.accepts_everything()?;
                    if !accepts {
                        return error(line, "a machine accepts every run: expected `Acceptance: 0 t`");
                    }
                }
                "controllable-AP" => {
                    let mut indices = Vec::new();
                    while let Token::Number(index) = self.tokens.current {
                        indices.push(index);
                        self.tokens.advance()?;
                    }
                    controllable = Some((indices, line));
                }
                // The format says that a header in upper case changes the meaning.
                _ if name.starts_with(char::is_uppercase) => return error(line, format!("unknown header `{name}:`")),
                _ => self.skip_values()?,
            }
        }
        self.claim(ports, controllable)?;
        let body = self.tokens.clone();
        for alias in aliases {
            self.tokens = alias;
            self.alias()?;
        }
        self.tokens = body;
        let line = self.tokens.line;
        self.tokens.expect(Token::Word("--BODY--"))?;
        if !accepts {
            return error(line, "the header has no `Acceptance:`; a machine has `Acceptance: 0 t`");
        }
        let Some((start, start_line)) = start else { return error(line, "the header has no `Start:`") };
        Ok(Header { start, start_line, size })
    }

    fn skip_values(&mut self) -> Result<(), ReadError> {
        while !matches!(self.tokens.current, Token::Header(_) | Token::Word("--BODY--") | Token::End) {
            self.tokens.advance()?;
        }
        Ok(())
    }

    /// Whether the condition is `t`, in any brackets.
    fn accepts_everything(&mut self) -> Result<bool, ReadError> {
        let mut depth = 0_usize;
        while self.tokens.eat(Token::Symbol('('))? {
            depth += 1;
        }
        let is_true = self.tokens.eat(Token::Word("t"))?;
        while depth > 0 && self.tokens.eat(Token::Symbol(')'))? {
            depth -= 1;
        }
        Ok(is_true && depth == 0 && !matches!(self.tokens.current, Token::Symbol(_)))
    }

    fn alias(&mut self) -> Result<(), ReadError> {
        let Token::Word(alias) = self.tokens.current else { return self.tokens.unexpected("`@name`") };
        self.tokens.advance()?;
        let label = self.disjunction(0)?;
        self.aliases.insert(alias, self.machine.bdds.and_all(label));
        match self.tokens.current {
            Token::Header(_) | Token::Word("--BODY--") | Token::End => Ok(()),
            _ => self.tokens.unexpected("the end of the alias"),
        }
    }

    fn ports(&mut self, ports: &mut Vec<Port>, line: usize) -> Result<(), ReadError> {
        let count = self.tokens.number("the number of signals")?;
        while let Token::Quoted(name) = self.tokens.current {
            ports.push(Port { name: unescape(name), role: None, line: self.tokens.line });
            self.tokens.advance()?;
        }
        match ports.len() {
            named if named == count as usize => Ok(()),
            named => error(line, format!("`AP:` announces {count} signals, and names {named}")),
        }
    }

    /// Finds the signal for each name of `AP:`. An output that the specification lacks gets a fresh one.
    fn claim(&mut self, mut ports: Vec<Port>, controllable: Option<(Vec<u32>, usize)>) -> Result<(), ReadError> {
        if let Some((outputs, line)) = controllable {
            if let Some(index) = outputs.iter().find(|&&index| index as usize >= ports.len()) {
                return error(line, format!("`AP:` has no signal number {index}"));
            }
            for (port, index) in ports.iter_mut().zip(0..) {
                port.role = Some(if outputs.contains(&index) { Role::Output } else { Role::Input });
                port.line = if self.names.knows(&port.name) { line } else { port.line };
            }
        }
        let signals = self.names.claim_all(&ports)?;
        for ((port, signal), extra) in ports.iter().zip(signals).zip(self.machine.signals.len() as u32..) {
            match (signal, port.role) {
                (Some(_), _) => {}
                (None, Some(Role::Output)) => self.names.ignore_output(port)?,
                (None, _) => return self.names.unknown(port, ""),
            }
            self.propositions.push(signal.unwrap_or(Signal(extra)));
        }
        Ok(())
    }

    fn proposition(&self, index: u32, line: usize) -> Result<Signal, ReadError> {
        match self.propositions.get(index as usize) {
            Some(&signal) => Ok(signal),
            None => error(line, format!("`AP:` has no signal number {index}")),
        }
    }

    fn body(&mut self, header: &Header) -> Result<IndexMap<u32, LabelledState>, ReadError> {
        let mut states = IndexMap::new();
        while self.tokens.current == Token::Header("State") {
            let line = self.tokens.line;
            self.tokens.advance()?;
            let common = self.label()?;
            let number = self.tokens.number("a state")?;
            if let Some(size) = header.size.filter(|&size| number >= size) {
                return error(line, format!("there is no state {number}, since the header says `States: {size}`"));
            }
            if let Token::Quoted(_) = self.tokens.current {
                self.tokens.advance()?;
            }
            self.skip_marks()?;
            let mut edges = Vec::new();
            while matches!(self.tokens.current, Token::Symbol('[') | Token::Number(_)) {
                edges.push(self.edge(common.as_ref())?);
            }
            if states.insert(number, LabelledState { line, edges }).is_some() {
                return error(line, format!("state {number} is defined twice"));
            }
        }
        if !self.tokens.eat(Token::Word("--END--"))? {
            return self.tokens.unexpected("an edge, `State:` or `--END--`");
        }
        if self.tokens.current != Token::End {
            return self.tokens.unexpected("one machine, with nothing after its `--END--`");
        }
        Ok(states)
    }

    fn edge(&mut self, of_state: Option<&Factors>) -> Result<LabelledEdge, ReadError> {
        let line = self.tokens.line;
        let label = match (self.label()?, of_state) {
            (Some(label), None) => label,
            (None, Some(label)) => label.clone(),
            _ => return error(line, "either an edge or its state needs a label such as `[0&!1]`, and not both"),
        };
        let target = self.tokens.number("the target of the edge")?;
        if self.tokens.current == Token::Symbol('&') {
            return error(line, "an edge of a machine has one target");
        }
        self.skip_marks()?;
        Ok(LabelledEdge { line, label, target })
    }

    fn skip_marks(&mut self) -> Result<(), ReadError> {
        if self.tokens.eat(Token::Symbol('{'))? {
            while !self.tokens.eat(Token::Symbol('}'))? {
                self.tokens.number("an acceptance set or `}`")?;
            }
        }
        Ok(())
    }

    fn label(&mut self) -> Result<Option<Factors>, ReadError> {
        if !self.tokens.eat(Token::Symbol('['))? {
            return Ok(None);
        }
        let label = self.disjunction(0)?;
        self.tokens.expect(Token::Symbol(']'))?;
        Ok(Some(label))
    }

    fn disjunction(&mut self, depth: usize) -> Result<Factors, ReadError> {
        let mut terms = Vec::new();
        loop {
            let mut factors = self.operand(depth)?;
            while self.tokens.eat(Token::Symbol('&'))? {
                factors.extend(self.operand(depth)?);
            }
            let more = self.tokens.eat(Token::Symbol('|'))?;
            if !more && terms.is_empty() {
                return Ok(factors);
            }
            terms.push(self.machine.bdds.and_all(factors));
            if !more {
                return Ok(vec![self.machine.bdds.or_all(terms)]);
            }
        }
    }

    fn operand(&mut self, depth: usize) -> Result<Factors, ReadError> {
        let line = self.tokens.line;
        if depth > DEEPEST_LABEL {
            return error(line, format!("this label nests more than {DEEPEST_LABEL} deep"));
        }
        let function = match self.tokens.advance()? {
            Token::Word("t") => Bdd::TRUE,
            Token::Word("f") => Bdd::FALSE,
            Token::Number(index) => self.machine.bdds.var(self.proposition(index, line)?),
            Token::Word(alias) if alias.starts_with('@') => match self.aliases.get(alias) {
                Some(&function) => function,
                None => return error(line, format!("no `Alias:` defines `{alias}` before this line")),
            },
            Token::Symbol('!') => {
                let factors = deeper(|| self.operand(depth + 1))?;
                let operand = self.machine.bdds.and_all(factors);
                self.machine.bdds.not(operand)
            }
            Token::Symbol('(') => {
                let inner = deeper(|| self.disjunction(depth + 1))?;
                self.tokens.expect(Token::Symbol(')'))?;
                return Ok(inner);
            }
            other => return error(line, format!("expected a signal's number, `t`, `f`, `!` or `(`, found {other}")),
        };
        Ok(vec![function])
    }
}
