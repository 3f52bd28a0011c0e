//! Letting a coalition take over while a machine is stepped, so that the user can try to beat it with the other inputs.

use ctlstar_logic::{Formula, Signals, Valuation};
use ctlstar_machine::Memory;

use super::moves::{Move, Prompt};
use super::progress::progressed_within;
use crate::subject::Subject;
use crate::takeover::Takeover;
use crate::values::{ShownValue, TypeReport, VariableReport, VariableRole};

#[derive(Clone)]
struct Stage {
    /// For each takeover, its strategy's memory and its latches.
    states: Vec<(Memory, Valuation)>,
    /// The one that plays, and what it has still to force; false once that is no longer followed.
    playing: Option<(usize, Formula)>,
}

pub(super) struct Coalitions<'a> {
    subject: &'a Subject,
    /// Each with the name of the switch that hands over to it.
    takeovers: Vec<(String, &'a Takeover)>,
    /// Before the first step, and after each.
    stages: Vec<Stage>,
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
        let states = takeovers.iter().map(|own| (own.strategy.start(), own.signals.first_latches())).collect();
        Self {
            subject,
            takeovers: (1..).map(switch).zip(takeovers).collect(),
            stages: vec![Stage { states, playing: None }],
        }
    }

    fn stage(&self) -> &Stage {
        &self.stages[self.stages.len() - 1]
    }

    fn title(&self, takeover: &Takeover) -> String {
        format!("`{}`", self.subject.quote(&takeover.witness.formula, takeover.witness.item))
    }

    /// The move without the switches, and the coalition that it hands over to.
    pub fn handover(&self, next: &Move) -> Result<(Move, Option<usize>), String> {
        let (mut next, mut chosen) = (next.clone(), None);
        for (number, (switch, takeover)) in self.takeovers.iter().enumerate() {
            let is_on = match &mut next {
                Move::On(names) => names.extract_if(.., |name| name == switch).count() > 0,
                Move::Values(values) => {
                    match values.0.shift_remove(switch).as_ref().map(ShownValue::to_string).as_deref() {
                        None | Some("0" | "false") => false,
                        Some("1" | "true") => true,
                        Some(_) => return Err(format!("`{switch}` is on or off")),
                    }
                }
                Move::Option(_) => false,
            };
            if is_on && (chosen.replace(number).is_some() || self.stage().playing.is_some()) {
                return Err("only one coalition can take over, and only once".into());
            }
            if is_on && !takeover.holds.holds_in(&self.stage().states[number].1) {
                return Err(format!("{} does not hold here, so there is no strategy", self.title(takeover)));
            }
        }
        Ok((next, chosen))
    }

    /// Takes a step, and gives its inputs with the move of the coalition that plays.
    pub fn advance(&mut self, mut inputs: Valuation, chosen: Option<usize>) -> Valuation {
        let mut stage = self.stage().clone();
        stage.playing = stage.playing.or(chosen.map(|number| (number, self.takeovers[number].1.goal.clone())));
        let given = inputs.clone();
        for (number, ((_, takeover), (memory, latches))) in self.takeovers.iter().zip(&mut stage.states).enumerate() {
            let mut own = given.clone();
            own.set(takeover.start, chosen == Some(number));
            let (values, after) = takeover.strategy.step(memory, &own);
            let values = values.union(latches);
            if let Some((_, left)) = stage.playing.as_mut().filter(|(playing, _)| *playing == number) {
                takeover.moves.iter().for_each(|&(input, own)| inputs.set(input, values.get(own)));
                *left = progressed_within(&takeover.goal, left, &values).unwrap_or(Formula::constant(false));
            }
            (*memory, *latches) = (after, takeover.signals.next_latches(&values));
        }
        self.stages.push(stage);
        inputs
    }

    pub fn undo(&mut self) {
        self.stages.pop();
    }

    /// With the switches, or else without the inputs of the coalition that plays.
    pub fn prompt(&self, mut prompt: Prompt, declared: &Signals) -> Prompt {
        let Prompt::Signals { signals, variables, defaults, .. } = &mut prompt else { return prompt };
        let Some((number, _)) = self.stage().playing else {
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

    pub fn notes(&self) -> Vec<String> {
        let Some((number, left)) = &self.stage().playing else {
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
