//! Matching a file's names with the specification's inputs and outputs.

use ctlstar_logic::{Role, Signal, Signals, Type, Variable};
use rustc_hash::FxHashMap;

use super::{Player, ReadError, error};

/// A name in a file.
#[derive(Clone)]
pub(super) struct Port {
    pub name: String,
    /// `None` if the file does not say.
    pub role: Option<Role>,
    pub line: usize,
}

/// Finds the signal for each name of a file, and refuses a second name for the same one.
pub(super) struct Names<'s> {
    pub signals: &'s Signals,
    player: Player,
    declared: FxHashMap<String, Signal>,
    in_lower_case: FxHashMap<String, Vec<Signal>>,
    taken: Vec<bool>,
    pub notes: Vec<String>,
}

impl<'s> Names<'s> {
    pub fn new(signals: &'s Signals, player: Player) -> Self {
        let mut declared = FxHashMap::default();
        let ports = || signals.inputs().chain(signals.outputs());
        // The wires of a hardware port are our bits only if its type counts from 0.
        let counts_from_zero = |kind: &Type| !matches!(kind, Type::Range { low, .. } if *low != 0);
        for variable in signals.typed_variables().filter(|own| own.role != Role::Latch && counts_from_zero(&own.kind)) {
            let stem = variable.stem();
            declared.extend(variable.bits.iter().enumerate().map(|(bit, &signal)| (format!("{stem}[{bit}]"), signal)));
            declared.extend((variable.bits.len() == 1).then(|| (stem, variable.bits[0])));
        }
        for signal in ports() {
            let bus = signals.get(signal).and_then(|info| info.bus.as_ref());
            declared.extend(bus.map(|bit| (format!("{}[{}]", bit.bus, bit.index), signal)));
        }
        declared.extend(ports().map(|signal| (signals.name(signal).to_owned(), signal)));
        let mut in_lower_case = FxHashMap::<_, Vec<_>>::default();
        declared.iter().for_each(|(name, &signal)| in_lower_case.entry(name.to_lowercase()).or_default().push(signal));
        Self { signals, player, declared, in_lower_case, taken: vec![false; signals.len()], notes: Vec::new() }
    }

    /// The signals that a name may stand for. Yosys gives all the names of a wire, with spaces between them.
    fn candidates(&self, name: &str) -> Vec<Signal> {
        let spellings = || std::iter::once(name).chain(name.split(' '));
        let exact = spellings().find_map(|name| self.declared.get(name)).map(|&signal| vec![signal]);
        let mut found =
            exact.or_else(|| spellings().find_map(|name| self.in_lower_case.get(name)).cloned()).unwrap_or_default();
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn knows(&self, name: &str) -> bool {
        !self.candidates(name).is_empty()
    }

    /// The signal of each port, unless the specification has none of that name.
    pub fn claim_all(&mut self, ports: &[Port]) -> Result<Vec<Option<Signal>>, ReadError> {
        let signals = ports.iter().map(|port| self.claim(port)).collect::<Result<Vec<_>, _>>()?;
        let with_role = || ports.iter().zip(&signals).filter_map(|(port, &signal)| Some((port, signal?, port.role?)));
        let is_swapped =
            |&(_, signal, role): &(&Port, Signal, Role)| self.signals.is_input(signal) != (role == Role::Input);
        let Some((port, signal, role)) = with_role().find(is_swapped) else { return Ok(signals) };
        let (name, sets_some) = (self.signals.name(signal), with_role().any(|(.., role)| role == Role::Output));
        let (own, others, opposite) = match self.player {
            Player::System => {
                ("output", "input", "; it seems to be a counter-strategy, which `verify --counter-strategy` checks")
            }
            Player::Environment => ("input", "output", "; it seems to play the system, and not the environment"),
        };
        let fault = match role {
            Role::Input => format!("the machine reads `{name}`, which is declared as an {own}"),
            Role::Output | Role::Latch => format!("the machine sets `{name}`, which is declared as an {others}"),
        };
        let guess = if sets_some && with_role().all(|own| is_swapped(&own)) {
            opposite
        } else if !sets_some && ports.iter().any(|port| port.role == Some(Role::Output)) {
            BAD_STATE_FLAG
        } else {
            ""
        };
        error(port.line, fault + guess)
    }

    fn claim(&mut self, Port { name, line, .. }: &Port) -> Result<Option<Signal>, ReadError> {
        let signal = match self.candidates(name)[..] {
            [] => return Ok(None),
            [signal] => signal,
            [first, second, ..] => {
                let [first, second] = [first, second].map(|signal| self.signals.name(signal));
                return error(*line, format!("`{name}` may be `{first}` or `{second}`, which differ only in case"));
            }
        };
        if std::mem::replace(&mut self.taken[signal.index()], true) {
            return error(*line, format!("the signal `{name}` is named twice"));
        }
        if !self.declared.contains_key(name) && !name.contains(' ') && self.notes.is_empty() {
            self.notes.push(format!("names in lower case are matched: `{name}` is `{}`", self.signals.name(signal)));
        }
        Ok(Some(signal))
    }

    /// Accepts an output that the specification lacks, such as a status flag, if it cannot be a misspelt one.
    pub fn ignore_output(&mut self, port: &Port) -> Result<(), ReadError> {
        // To ignore a further bit of a number would be to check another number.
        if self.variable_like(&port.name).is_some() {
            return self.unknown(port, "");
        }
        if self.signals.outputs().any(|output| !self.taken[output.index()]) {
            return self.unknown(port, "");
        }
        self.notes
            .push(format!("the output `{}` is not in the specification, and is ignored", port.name.escape_debug()));
        Ok(())
    }

    pub fn sets_no_output(&self) -> bool {
        self.signals.outputs().next().is_some() && self.signals.outputs().all(|output| !self.taken[output.index()])
    }

    /// The integer or enum of which a name such as `level_7` or `level[7]` would be a bit.
    fn variable_like(&self, name: &str) -> Option<&'s Variable> {
        let (stem, _) =
            name.trim_end_matches(']').rsplit_once(['[', '_']).filter(|own| own.1.parse::<u32>().is_ok())?;
        self.signals.typed_variables().find(|own| own.role != Role::Latch && own.stem().eq_ignore_ascii_case(stem))
    }

    pub fn unknown<T>(&self, port: &Port, advice: &str) -> Result<T, ReadError> {
        let advice = self.variable_like(&port.name).map_or(advice.into(), |own| {
            let [first, last] = [0, own.bits.len() - 1].map(|bit| self.signals.name(own.bits[bit]));
            format!("; `{own}` is read as the bits `{first}` to `{last}`, which hold its value minus its lowest")
        });
        let owner = if self.player == Player::System { "the specification" } else { "the dual problem" };
        error(port.line, format!("{owner} declares no signal `{}`{advice}", port.name.escape_debug()))
    }
}

pub(super) const BAD_STATE_FLAG: &str = "; it seems to be a circuit for a model checker or a safety game, whose output flags a bad state, and no controller";
