//! What a player is asked, what they answer, and how names and values become bits.

use ctlstar_bdd::Bdds;
use ctlstar_logic::{Formula, Role, Section, Signal, Signals, Specification, Type, Valuation, Variable};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::values::{ShownValue, Values, VariableReport};
use crate::words::shortened;

const LONGEST_ECHO: usize = 40;
/// Enough to read `level == 500`. A harder `INITIALLY` leaves the first values at their lowest.
const STEPS_FOR_FIRST_VALUES: u64 = 1_000_000;

/// The answer to a [`Prompt`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum Move {
    /// These bits are true, and the others false.
    On(Vec<String>),
    /// A Boolean that is left out is off, and any other variable keeps its value.
    Values(Values),
    /// Counts from 0.
    Option(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(untagged)]
pub enum Prompt {
    Signals {
        question: String,
        /// The bits of the variables.
        signals: Vec<String>,
        variables: Vec<VariableReport>,
        /// What each variable is if the move leaves it out.
        defaults: Values,
    },
    Options {
        question: String,
        options: Vec<String>,
    },
}

/// A [`Prompt`] before it is put into names.
pub(super) enum Question {
    /// For the inputs, or for the outputs.
    Signals(String, Role),
    /// For just these inputs.
    Members(String, Vec<Signal>),
    Options(String, Vec<String>),
}

/// A [`Move`] that fits its question.
pub(super) enum Choice {
    Values(Valuation),
    Option(usize),
}

/// The variables that a player can be asked for.
pub(super) struct Ports<'a> {
    signals: &'a Signals,
    variables: Vec<Variable>,
    /// What a variable keeps before it has had a value.
    first: Valuation,
}

impl<'a> Ports<'a> {
    pub fn new(specification: &'a Specification) -> Self {
        let (signals, mut first) = (&specification.signals, Valuation::default());
        let initial = signals.typed_variables().next().and_then(|_| initial_values(specification)).unwrap_or_default();
        for variable in signals.typed_variables() {
            variable.encode(&variable.decode(&initial).unwrap_or(variable.kind.lowest()), &mut first);
        }
        let mut variables = signals.variables();
        variables.retain(|variable| Some(variable.bits[0]) != signals.alive());
        Self { signals, variables, first }
    }

    fn of(&self, role: Role) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(move |variable| variable.role == role)
    }

    fn only(&self, bits: &[Signal]) -> Self {
        let variables = self.variables.iter().filter(|variable| bits.contains(&variable.bits[0])).cloned().collect();
        Self { signals: self.signals, variables, first: self.first.clone() }
    }

    fn defaults(&self, role: Role, previous: Option<&Valuation>) -> Valuation {
        let typed = self.of(role).filter(|variable| variable.kind != Type::Boolean);
        typed
            .flat_map(|variable| &variable.bits)
            .copied()
            .filter(|&bit| previous.unwrap_or(&self.first).get(bit))
            .collect()
    }

    /// `previous` is the last finished step.
    pub fn prompt(&self, question: Question, previous: Option<&Valuation>) -> Prompt {
        match question {
            Question::Signals(question, role) => Prompt::Signals {
                question,
                signals: self.of(role).flat_map(|own| &own.bits).map(|&bit| self.signals.name(bit).into()).collect(),
                variables: self.of(role).map(VariableReport::new).collect(),
                defaults: Values::of(&self.defaults(role, previous), self.of(role)),
            },
            Question::Members(question, bits) => {
                self.only(&bits).prompt(Question::Signals(question, Role::Input), previous)
            }
            Question::Options(question, options) => Prompt::Options { question, options },
        }
    }

    /// Or says why the move does not answer the question.
    pub fn answer(&self, question: Question, next: &Move, previous: Option<&Valuation>) -> Result<Choice, String> {
        match (question, next) {
            (Question::Members(question, bits), _) => {
                self.only(&bits).answer(Question::Signals(question, Role::Input), next, previous)
            }
            (Question::Signals(_, role), Move::On(names)) => self.read_bits(role, names).map(Choice::Values),
            (Question::Signals(_, role), Move::Values(given)) => {
                self.read_values(role, given, self.defaults(role, previous)).map(Choice::Values)
            }
            (Question::Signals(..), Move::Option(_)) => Err("expected the signals that are on".into()),
            (Question::Options(_, options), &Move::Option(chosen)) if chosen < options.len() => {
                Ok(Choice::Option(chosen))
            }
            (Question::Options(_, options), _) => Err(format!("expected one of the {} options", options.len())),
        }
    }

    fn read_bits(&self, role: Role, names: &[String]) -> Result<Valuation, String> {
        let bit = |name: &String| {
            let mut bits = self.of(role).flat_map(|variable| &variable.bits).copied();
            bits.find(|&bit| self.signals.name(bit) == name).ok_or_else(|| unknown(name))
        };
        self.in_type(role, names.iter().map(bit).collect::<Result<_, _>>()?)
    }

    fn read_values(&self, role: Role, given: &Values, mut values: Valuation) -> Result<Valuation, String> {
        let mut set_by_bits = Vec::new();
        for (name, value) in &given.0 {
            let text = value.to_string();
            if let Some(variable) = self.of(role).find(|variable| variable.to_string() == *name) {
                let is_bare = matches!(value, ShownValue::Boolean(_)) && variable.kind != Type::Boolean;
                let parsed =
                    variable.kind.parse(&text).filter(|value| !is_bare && variable.takes(value)).ok_or_else(|| {
                        match is_bare {
                            true => {
                                format!("`{variable}` needs a value, as in `{variable}={}`", variable.kind.lowest())
                            }
                            false => format!("`{variable}` cannot be `{}`: {}", echo(&text), choices(variable)),
                        }
                    })?;
                variable.encode(&parsed, &mut values);
                continue;
            }
            // A bit goes by its name in HOA and AIGER too. The other bits of its variable are then off.
            let flat = name.replace('[', "_").replace(']', "");
            let is_named = |bit: &&Signal| self.signals.name(**bit) == flat;
            let found = self.of(role).find_map(|variable| Some((variable, *variable.bits.iter().find(is_named)?)));
            let (variable, bit) = found.ok_or_else(|| unknown(name))?;
            let on = Type::Boolean
                .parse(&text)
                .ok_or_else(|| format!("`{name}` is on or off, and not `{}`", echo(&text)))?;
            if !set_by_bits.contains(&variable) {
                variable.bits.iter().for_each(|&bit| values.set(bit, false));
                set_by_bits.push(variable);
            }
            values.set(bit, on == ctlstar_logic::Value::Boolean(true));
        }
        self.in_type(role, values)
    }

    fn in_type(&self, role: Role, values: Valuation) -> Result<Valuation, String> {
        match self.of(role).find(|variable| variable.decode(&values).is_none()) {
            Some(variable) => Err(format!("those bits are no value of `{variable}`: {}", choices(variable))),
            None => Ok(values),
        }
    }
}

fn echo(text: &str) -> String {
    shortened(&text.escape_debug().to_string(), LONGEST_ECHO)
}

fn unknown(name: &str) -> String {
    format!("`{}` is not among the signals to set here", echo(name))
}

fn choices(variable: &Variable) -> String {
    match &variable.kind {
        Type::Boolean => "it is 0 or 1".into(),
        Type::Range { .. } if variable.members.is_some() => format!("its values are {}", variable.type_text()),
        Type::Range { low, high } => format!("its values are {low} to {high}"),
        Type::Enum(names) => format!("its values are {}", crate::words::listed(&names.values)),
    }
}

/// Values that `INITIALLY` and `PRESET` allow.
fn initial_values(specification: &Specification) -> Option<Valuation> {
    let is_initial = |item: &&ctlstar_logic::Item| {
        matches!(item.section, Section::Initially | Section::Preset) && item.formula.is_propositional()
    };
    let items = specification.items.iter().filter(is_initial).cloned().collect();
    let pick = || {
        let lowered = Specification { signals: specification.signals.clone(), items, ..*specification }.lowered();
        let types = [Role::Input, Role::Output].map(|role| lowered.signals.in_type(role));
        let allowed = Formula::and(lowered.items.into_iter().map(|item| item.formula).chain(types));
        // The highest bit comes first, so that a pick is the lowest value.
        let mut bdds = Bdds::with_order(lowered.signals.all().rev());
        let allowed = bdds.of_formula(&allowed);
        bdds.pick(allowed)
    };
    ctlstar_budget::within(STEPS_FOR_FIRST_VALUES, pick)?
}
