//! Letting a coalition take over while a machine is stepped, so that the user can try to beat it with the other inputs.

use std::sync::Arc;

use ctlstar_logic::{Formula, Signals, Valuation};
use ctlstar_machine::Memory;

use super::history::{Stretch, latches_after};
use super::moves::{Given, Move, Prompt};
use super::progress::progressed_within;
use crate::stepper::{Latches, ports};
use crate::subject::Subject;
use crate::takeover::Takeover;
use crate::values::{ShownValue, TypeReport, VariableReport, VariableRole};

/// The coalition that has taken over.
#[derive(Clone)]
pub(super) struct Playing {
    number: usize,
    gates: Arc<Latches>,
    /// Its strategy's.
    memory: Memory,
    latches: Valuation,
    /// What it has still to force; false once that is no longer followed.
    left: Formula,
    has_begun: bool,
}

impl PartialEq for Playing {
    fn eq(&self, other: &Self) -> bool {
        (&self.memory, &self.latches, &self.left) == (&other.memory, &other.latches, &other.left)
    }
}

pub(super) struct Coalitions<'a> {
    subject: &'a Subject,
    /// Each with the name of the switch that hands over to it.
    takeovers: Vec<(String, &'a Takeover)>,
}

impl<'a> Coalitions<'a> {
    pub fn new(subject: &'a Subject, takeovers: &'a [Takeover]) -> Self {
        let variables = subject.specification.signals.variables();
        let switch = |number: usize| {
            let mut name = if takeovers.len() == 1 { "takeover".into() } else { format!("takeover{number}") };
            while variables.iter().any(|variable| variable.name == name) {
                name.push('_');
            }
            name
        };
        Self { subject, takeovers: (1..).map(switch).zip(takeovers).collect() }
    }

    fn title(&self, takeover: &Takeover) -> String {
        format!("`{}`", self.subject.quote(&takeover.witness.formula, takeover.witness.item))
    }

    /// The move without the switches, and the coalition that it hands over to after the steps of `history`.
    pub fn handover(
        &self,
        next: &Move,
        history: &[Stretch],
        playing: Option<&Playing>,
    ) -> Result<(Move, Option<Playing>), String> {
        let (mut next, mut chosen) = (next.clone(), None);
        for (number, (switch, _)) in self.takeovers.iter().enumerate() {
            let is_on = match &mut next {
                Move::On(names) => names.extract_if(.., |name| name == switch).count() > 0,
                Move::Values(values) | Move::Set(values) => {
                    match values.0.shift_remove(switch).as_ref().map(ShownValue::to_string).as_deref() {
                        None | Some("0" | "false") => false,
                        Some("1" | "true") => true,
                        Some(_) => return Err(format!("`{switch}` is on or off")),
                    }
                }
                Move::Option(_) => false,
            };
            if is_on && (chosen.replace(number).is_some() || playing.is_some()) {
                return Err("only one coalition can take over, and only once".into());
            }
        }
        Ok((next, chosen.map(|number| self.caught_up(number, history)).transpose()?))
    }

    /// A strategy reads the run from its start, but most runs never call on it. So it catches up when it takes over.
    fn caught_up(&self, number: usize, history: &[Stretch]) -> Result<Playing, String> {
        let (takeover, declared) = (self.takeovers[number].1, &self.subject.specification.signals);
        let gates = Latches::new(&takeover.signals);
        let latches = latches_after(history, declared, &gates);
        if !takeover.holds.holds_in(&latches) {
            return Err(format!("{} does not hold here, so there is no strategy", self.title(takeover)));
        }
        let mut memory = takeover.strategy.start();
        for stretch in history {
            let inputs = ports(&stretch.step.values, declared);
            for _ in 0..stretch.length {
                let after = takeover.strategy.step(&memory, &inputs).1;
                if after == memory {
                    break;
                }
                memory = after;
            }
        }
        Ok(Playing { number, gates: Arc::new(gates), memory, latches, left: takeover.goal.clone(), has_begun: false })
    }

    /// Puts the coalition's next move in the place of what the user has given for its inputs.
    pub fn overrule(&self, playing: &Playing, given: &mut Given, wanted: &mut Valuation) {
        let takeover = self.takeovers[playing.number].1;
        let moves = takeover.strategy.step(&playing.memory, &Valuation::default()).0;
        takeover.moves.iter().for_each(|&(input, own)| wanted.set(input, moves.get(own)));
        given.set.extend(takeover.members.iter().cloned());
    }

    /// Takes a step with these inputs, which hold the coalition's move.
    pub fn advance(&self, playing: &mut Playing, inputs: &Valuation) {
        let (takeover, mut inputs) = (self.takeovers[playing.number].1, inputs.clone());
        inputs.set(takeover.start, !playing.has_begun);
        let (values, memory) = takeover.strategy.step(&playing.memory, &inputs);
        let values = values.union(&playing.latches);
        playing.left = progressed_within(&takeover.goal, &playing.left, &values).unwrap_or(Formula::constant(false));
        (playing.memory, playing.latches, playing.has_begun) = (memory, playing.gates.next(&values), true);
    }

    /// With the switches, or else without the inputs of the coalition that plays.
    pub fn prompt(&self, mut prompt: Prompt, declared: &Signals, playing: Option<&Playing>) -> Prompt {
        let Prompt::Signals { signals, variables, defaults, .. } = &mut prompt else { return prompt };
        let Some(&Playing { number, .. }) = playing else {
            for (switch, _) in &self.takeovers {
                signals.push(switch.clone());
                variables.push(VariableReport {
                    name: switch.clone(),
                    role: VariableRole::Input,
                    kind: TypeReport::Boolean,
                });
                defaults.0.insert(switch.clone(), ShownValue::Boolean(false));
            }
            return prompt;
        };
        let is_member = |bit| self.takeovers[number].1.moves.iter().any(|&(input, _)| input == bit);
        for member in declared.variables().iter().filter(|variable| variable.bits.iter().all(|&bit| is_member(bit))) {
            let name = member.to_string();
            signals.retain(|own| member.bits.iter().all(|&bit| declared.name(bit) != own));
            variables.retain(|variable| variable.name != name);
            defaults.0.shift_remove(&name);
        }
        prompt
    }

    pub fn notes(&self, playing: Option<&Playing>) -> Vec<String> {
        let Some(Playing { number, left, .. }) = playing else {
            let offer = |(switch, takeover): &(String, &Takeover)| {
                format!("Turn on `{switch}` to let the coalition play for {}.", self.title(takeover))
            };
            return self.takeovers.iter().map(offer).collect();
        };
        let title = self.title(self.takeovers[*number].1);
        vec![match left.as_constant() {
            Some(true) => format!("The coalition has won {title}, however the run goes on."),
            _ => format!("The coalition plays for {title}. Try to beat it with the other inputs."),
        }]
    }
}
