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
    /// A Boolean that is left out is off, and any other variable keeps its value, as far as the assumptions allow.
    Values(Values),
    /// Every variable that is left out keeps its value, as far as the assumptions allow.
    Set(Values),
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
#[derive(PartialEq)]
pub(super) enum Question {
    /// For the inputs, or for the outputs.
    Signals(String, Role),
    /// For just these inputs.
    Members(String, Vec<Signal>),
    Options(String, Vec<String>),
}

/// What a move says of the variables that it is asked for.
#[derive(Clone, Default)]
pub(super) struct Given {
    /// The variables that it names, and their values.
    pub set: Vec<Variable>,
    pub values: Valuation,
    /// The bits of the others that would keep their values. The rest would be off.
    kept: Vec<Signal>,
}

/// A [`Move`] that fits its question; or the same with a value for every variable.
#[derive(Clone)]
pub(super) enum Choice<V = Valuation> {
    Values(V),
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

    fn asked(&self, question: &Question) -> Vec<&Variable> {
        let is_asked = |variable: &&Variable| match question {
            Question::Signals(_, role) => variable.role == *role,
            Question::Members(_, bits) => bits.contains(&variable.bits[0]),
            Question::Options(..) => false,
        };
        self.variables.iter().filter(is_asked).collect()
    }

    /// The output of this name, or the elements of this array; or all outputs, for no name.
    pub fn outputs(&self, name: &str) -> Result<Vec<&Variable>, String> {
        let is_named = |own: &&Variable| {
            name.is_empty() || [&own.to_string(), &own.stem(), &own.name].iter().any(|own| *own == name)
        };
        let found: Vec<_> = self.variables.iter().filter(|own| own.role == Role::Output).filter(is_named).collect();
        if found.is_empty() { Err(format!("`{}` is no output", echo(name))) } else { Ok(found) }
    }

    /// The values of a move if no assumption has a say. `previous` is the last finished step.
    pub fn wanted(&self, given: &Given, previous: Option<&Valuation>) -> Valuation {
        let kept = given.kept.iter().copied().filter(|&bit| previous.unwrap_or(&self.first).get(bit));
        kept.chain(given.values.iter()).collect()
    }

    /// Those of the variables that a question asks for.
    pub fn values(&self, question: &Question, step: &Valuation) -> Values {
        Values::of(step, self.asked(question))
    }

    /// `defaults` are the values of a move that leaves out all.
    pub fn prompt(&self, question: Question, defaults: &Valuation) -> Prompt {
        let asked = self.asked(&question);
        match question {
            Question::Signals(question, _) | Question::Members(question, _) => Prompt::Signals {
                question,
                signals: asked.iter().flat_map(|own| &own.bits).map(|&bit| self.signals.name(bit).into()).collect(),
                variables: asked.iter().copied().map(VariableReport::new).collect(),
                defaults: Values::of(defaults, asked),
            },
            Question::Options(question, options) => Prompt::Options { question, options },
        }
    }

    /// Or says why the move does not answer the question.
    pub fn read(&self, question: &Question, next: &Move) -> Result<Choice<Given>, String> {
        let asked = self.asked(question);
        let (set, values) = match (question, next) {
            (Question::Options(_, options), &Move::Option(chosen)) if chosen < options.len() => {
                return Ok(Choice::Option(chosen));
            }
            (Question::Options(_, options), _) => return Err(format!("expected one of the {} options", options.len())),
            (_, Move::Option(_)) => return Err("expected the signals that are on".into()),
            (_, Move::On(names)) => (asked.clone(), self.read_bits(&asked, names)?),
            (_, Move::Values(given) | Move::Set(given)) => self.read_values(&asked, given)?,
        };
        if let Some(variable) = set.iter().find(|variable| variable.decode(&values).is_none()) {
            return Err(format!("those bits are no value of `{variable}`: {}", choices(variable)));
        }
        let keeps = |own: &&Variable| !set.contains(own) && (own.kind != Type::Boolean || matches!(next, Move::Set(_)));
        let kept = asked.into_iter().filter(keeps).flat_map(|variable| variable.bits.iter().copied()).collect();
        Ok(Choice::Values(Given { set: set.into_iter().cloned().collect(), values, kept }))
    }

    fn read_bits(&self, asked: &[&Variable], names: &[String]) -> Result<Valuation, String> {
        let bit = |name: &String| {
            let mut bits = asked.iter().flat_map(|variable| &variable.bits).copied();
            bits.find(|&bit| self.signals.name(bit) == name).ok_or_else(|| unknown(name))
        };
        names.iter().map(bit).collect()
    }

    /// The variables that are named, and their values.
    fn read_values<'v>(
        &self,
        asked: &[&'v Variable],
        given: &Values,
    ) -> Result<(Vec<&'v Variable>, Valuation), String> {
        let (mut set, mut values) = (Vec::new(), Valuation::default());
        for (name, value) in &given.0 {
            let text = value.to_string();
            if let Some(&variable) = asked.iter().find(|variable| variable.to_string() == *name) {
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
                set.push(variable);
                continue;
            }
            // A bit goes by its name in HOA and AIGER too. The other bits of its variable are then off.
            let flat = name.replace('[', "_").replace(']', "");
            let is_named = |bit: &&Signal| self.signals.name(**bit) == flat;
            let found = asked.iter().find_map(|&variable| Some((variable, *variable.bits.iter().find(is_named)?)));
            let (variable, bit) = found.ok_or_else(|| unknown(name))?;
            let on = Type::Boolean
                .parse(&text)
                .ok_or_else(|| format!("`{name}` is on or off, and not `{}`", echo(&text)))?;
            values.set(bit, on == ctlstar_logic::Value::Boolean(true));
            set.extend((!set.contains(&variable)).then_some(variable));
        }
        Ok((set, values))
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
