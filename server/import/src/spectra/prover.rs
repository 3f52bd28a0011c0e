//! Proves facts about one step and the next, for any values of all variables.
//!
//! A question is printed below the declarations, and the analysis lowers it to bits, as it would any `.ctls` file. A
//! decision diagram then answers. Every answer is "no" if the question has an error, or takes too long.

use ctlstar_bdd::{Bdd, Bdds};
use ctlstar_budget::Budget;
use ctlstar_logic::{Formula, Kind, Role, Signal, Signals, deeper};
use ctlstar_spec::{Analysis, Overrides};
use ctlstar_syntax::{Language, SectionKind, Span, SyntaxTree};
use rustc_hash::FxHashMap;

use crate::document::{Content, Item, Variable};
use crate::expr::Expr;
use crate::files::Files;
use crate::print;

/// The work for one question.
const STEPS: u64 = 2_000_000;

#[derive(Clone)]
pub struct Prover<'a> {
    files: &'a Files,
    declarations: String,
}

impl<'a> Prover<'a> {
    /// `declarations` has the types, the definitions, and each variable as a signal.
    pub fn new(declarations: &[Item], files: &'a Files) -> Self {
        Prover { files, declarations: print::items(declarations, files) }
    }

    /// With some more outputs.
    pub fn with(&self, variables: impl IntoIterator<Item = Variable>) -> Self {
        let output =
            |variable: Variable| Content::Signal { section: SectionKind::Outputs, variable }.at(Span::default());
        let more = print::items(&Vec::from_iter(variables.into_iter().map(output)), self.files);
        Prover { files: self.files, declarations: self.declarations.clone() + &more }
    }

    pub fn is_valid(&self, formula: &Expr) -> bool {
        self.ask(formula, |steps, holds| {
            let in_type = [(Role::Input, 0), (Role::Output, 0), (Role::Input, 1), (Role::Output, 1)];
            let in_type = steps.in_type(&in_type)?;
            Some(steps.bdds.implies(in_type, holds))
        })
    }

    /// Whether there are always next inputs with which the formula holds.
    pub fn has_inputs_for(&self, formula: &Expr) -> bool {
        self.ask(formula, |steps, holds| {
            let (now, next) =
                (steps.in_type(&[(Role::Input, 0), (Role::Output, 0)])?, steps.in_type(&[(Role::Input, 1)])?);
            let inputs = Vec::from_iter(steps.signals.inputs().map(|input| steps.variable(input, 1)));
            let inputs = steps.bdds.signal_set(inputs);
            let possible = steps.bdds.and_exists(holds, next, inputs);
            Some(steps.bdds.implies(now, possible))
        })
    }

    fn ask(&self, formula: &Expr, answer: impl FnOnce(&mut TwoSteps, Bdd) -> Option<bool>) -> bool {
        let question = Content::Property { section: SectionKind::Assert, label: None, formula: formula.clone() };
        let text = self.declarations.clone() + &print::items(&[question.at(Span::default())], self.files);
        ctlstar_budget::spend(text.len() as u64);
        let work = || {
            let analysis = Analysis::new(&SyntaxTree::parse(&text, Language::Ctls), &Overrides::default());
            let lowered = (!analysis.has_errors()).then(|| analysis.specification().lowered())?;
            let (places, done) = Default::default();
            let mut steps = TwoSteps { signals: &lowered.signals, bdds: Bdds::new(), places, done };
            let holds = steps.diagram(&Formula::and(lowered.items.iter().map(|item| item.formula.clone())), 0)?;
            answer(&mut steps, holds)
        };
        Budget::unlimited().with_steps(STEPS).run(work) == Ok(Some(true))
    }
}

/// Diagrams over each signal in step 0 and in step 1.
struct TwoSteps<'a> {
    signals: &'a Signals,
    bdds: Bdds,
    /// Signals are ordered as they are met, which keeps the bits of a comparison together.
    places: FxHashMap<Signal, u32>,
    done: FxHashMap<(Formula, u32), Bdd>,
}

impl TwoSteps<'_> {
    fn variable(&mut self, signal: Signal, step: u32) -> Signal {
        let fresh = self.places.len() as u32;
        Signal(2 * *self.places.entry(signal).or_insert(fresh) + step)
    }

    /// That the signals of each role have no spare code in its step.
    fn in_type(&mut self, roles: &[(Role, u32)]) -> Option<Bdd> {
        self.diagram(&Formula::and(roles.iter().map(|&(role, step)| self.signals.in_type(role).ahead(step))), 0)
    }

    fn diagram(&mut self, formula: &Formula, step: u32) -> Option<Bdd> {
        if let Some(&known) = self.done.get(&(formula.clone(), step)) {
            return Some(known);
        }
        let inner = step + u32::from(matches!(formula.kind(), Kind::Next(_)));
        let operands = formula.children().iter().map(|operand| deeper(|| self.diagram(operand, inner)));
        let operands = operands.collect::<Option<Vec<Bdd>>>()?;
        let result = match formula.kind() {
            Kind::True | Kind::False => Bdd::constant(formula.as_constant()?),
            Kind::Atom(signal) => match (self.signals.latch(*signal), step) {
                (Some(latch), 1) => self.diagram(&latch.next, 0)?,
                (_, 0 | 1) => {
                    let variable = self.variable(*signal, step);
                    self.bdds.var(variable)
                }
                _ => return None,
            },
            Kind::Next(_) => operands[0],
            Kind::Not(_) => self.bdds.not(operands[0]),
            Kind::And(_) => self.bdds.and_all(operands),
            Kind::Or(_) => self.bdds.or_all(operands),
            Kind::Implies(_) => self.bdds.ite(operands[0], operands[1], Bdd::constant(true)),
            Kind::Iff(_) => self.bdds.iff(operands[0], operands[1]),
            _ => return None,
        };
        self.done.insert((formula.clone(), step), result);
        Some(result)
    }
}
