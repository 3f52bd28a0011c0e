//! A coalition's strategy against one controller, which can take over at any node where the coalition's formula holds.
//!
//! It is synthesised: the controller's memory joins the specification's latches, and the coalition is the system. In
//! each step it names its move, and once it has taken over, that move stands in the place of its inputs.
//! An emergency stop that is simply held needs no game, so that is tried first.

use ctlstar_logic::{
    Coalition, Formula, Latch, MachineKind, Problem, Role, Signal, Signals, Type, TypedFormula, Valuation, Value,
    Variable,
};
use ctlstar_machine::{Circuit, Controller, Lasso, Leaf, Literal, Node, StateId, Step, SymbolicChecker};
use ctlstar_solver::{InternalError, Options, Outcome, Prefer};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::lowered::{Lowered, only_assumptions};
use crate::oracle::Oracle;
use crate::runs::Runs;
use crate::stepper::{Stepper, with_latches};
use crate::subject::{ItemIndex, Subject};
use crate::witness::{Witness, looping_from, starts};
use crate::words::listed_up_to;

/// For all strategies together.
pub(crate) const EFFORT_FOR_STRATEGIES: f64 = 1.5;
/// For checking one constant move, and for the play of one strategy, each as a share of that.
const EFFORT_FOR_CONSTANT: f64 = 0.4;
const EFFORT_FOR_PLAY: f64 = 0.3;
const MOST_DESCRIBED_MEMBERS: usize = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Takeover {
    pub(crate) witness: Witness,
    /// The specification's, then the controller's memory, `start` and the moves.
    pub(crate) signals: Signals,
    /// The input that hands over, in its own step and for good.
    pub(crate) start: Signal,
    /// Each input of the coalition, and the output of the strategy that stands for it.
    pub(crate) moves: Vec<(Signal, Signal)>,
    /// The variables that those inputs belong to.
    pub(crate) members: Vec<Variable>,
    /// On the latches: that the coalition's formula holds.
    pub(crate) holds: Formula,
    /// What the strategy forces, without quantifiers.
    pub(crate) goal: Formula,
    /// The model checker has accepted it.
    pub(crate) strategy: Circuit,
}

/// One for each coalition's formula of the guarantees, as far as a limit on the steps allows.
pub fn takeovers(subject: &Subject, controller: &Controller) -> Result<Vec<Takeover>, InternalError> {
    Ok(takeovers_within(subject, controller, Oracle::new(&Options::default()).rationed(EFFORT_FOR_STRATEGIES))?.0)
}

/// Also whether none ran out of steps.
pub(crate) fn takeovers_within(
    subject: &Subject,
    controller: &Controller,
    oracle: Oracle,
) -> Result<(Vec<Takeover>, bool), InternalError> {
    let _span = tracing::info_span!("strategies").entered();
    let oracle = oracle.undivided();
    let view = controller.view();
    let (runs, mut found, mut complete) = (Runs::of_view(&view, controller), Vec::<Takeover>::new(), true);
    for item in subject.guarantees() {
        let meaning = subject.meaning(&[item]).nnf();
        for part in meaning.subformulas().into_iter().filter(|part| part.as_coalition().is_some()) {
            if found.iter().all(|known| known.witness.formula != *part) {
                let takeover =
                    oracle.limit(|| takeover(subject, &runs, (item, &meaning), part, oracle)).transpose()?.flatten();
                complete &= takeover.is_some();
                found.extend(takeover);
            }
        }
    }
    Ok((found, complete))
}

fn takeover(
    subject: &Subject,
    runs: &Runs,
    (item, property): (ItemIndex, &TypedFormula),
    formula: &TypedFormula,
    oracle: Oracle,
) -> Result<Option<Takeover>, InternalError> {
    let (coalition, body) = formula.as_coalition().expect("the caller has picked it");
    let mut asked = vec![formula.clone()];
    asked.extend(starts(body, property).into_iter().filter(|start| !start.has_quantifier()));
    let lowered = Lowered::new(&only_assumptions(&subject.specification), &asked);
    let mut plant = Plant::new(lowered.signals(), runs.circuit());

    let constant = constant_move(runs, &lowered, oracle);
    let closed = plant.put_in(&lowered.formulas[0]);
    let body = closed.as_coalition().map_or(&closed, |(_, body)| body);
    let (holds, body) = if constant.is_some() {
        (Formula::constant(true), body.clone())
    } else {
        let mut checker =
            SymbolicChecker::new(&Circuit::new(plant.signals.clone(), MachineKind::Moore), &plant.signals);
        let holds = checker.condition(&closed, &plant.signals);
        (holds, body.substitute(|part| part.kind().is_quantifier().then(|| checker.condition(part, &plant.signals))))
    };

    let Handover { start, begins, moves, variables } = plant.hand_over(coalition);
    let (goal, begins) = (plant.put_in(&body), Formula::and([begins, holds.clone()]));
    let strategy = match constant {
        Some(is_on) => {
            let mut circuit = Circuit::new(plant.signals.clone(), MachineKind::Moore);
            let is_move = |output| moves.iter().any(|&(_, own)| own == output);
            circuit.outputs =
                plant.signals.outputs().map(|output| Literal::constant(is_on && is_move(output))).collect();
            circuit
        }
        None => {
            let duty = begins.clone().implies(goal.clone()).globally();
            let Some(circuit) = synthesised(&plant.signals, duty, &variables, oracle)? else { return Ok(None) };
            circuit
        }
    };

    let mut checker = SymbolicChecker::new(&strategy, &plant.signals);
    let words = (holds.as_constant() != Some(false)).then(|| match constant {
        Some(is_on) => described(&variables, |_| Some(Value::Boolean(is_on))),
        None => {
            let last = checker.path(&begins.clone().finally()).and_then(|mut run| run.lasso.steps.pop());
            described(&variables, |own| steady_value(&mut checker, &begins, own, &last.as_ref()?.values))
        }
    });
    let starts = lowered.formulas[1..].iter().map(|start| Formula::and([begins.clone(), plant.put_in(start)]));
    let starts = Vec::from_iter(starts.chain([begins.clone()]));
    let others = subject.specification.signals.inputs().filter(|&input| !coalition.has(input));
    let booleans: Vec<_> =
        others.filter(|&input| plant.signals.variable_of(input).is_none()).map(Formula::atom).collect();
    // A long play may take longer to find than the strategy, which is worth having without it.
    let search = || {
        let play = telling_play(&mut checker, &plant.put_in(&lowered.assumed()), &starts, &booleans)?;
        let from = play.steps.iter().position(|step| step.values.get(start)).unwrap_or(0);
        Some((looping_from(as_played(subject, runs.controller, &play, &moves, from), from), from))
    };
    let (path, from) = oracle.rationed(EFFORT_FOR_PLAY).limit(search).flatten().unzip();
    let from = from.unwrap_or(0);
    let witness =
        Witness { item, formula: formula.clone(), strategy: words, path, from, goal_at: None, is_assumed: true };
    let mut members = subject.specification.signals.variables();
    members.retain(|variable| variable.bits.iter().any(|&bit| coalition.has(bit)));
    Ok(Some(Takeover { witness, signals: plant.signals, start, moves, members, holds, goal: goal.nnf(), strategy }))
}

/// Whether the coalition of the first lowered formula wins from every state by holding all its Booleans on, or all off.
/// The model checker takes that question part by part, which it cannot do with the game.
fn constant_move(runs: &Runs, lowered: &Lowered, oracle: Oracle) -> Option<bool> {
    let (coalition, body) = lowered.formulas[0].as_coalition()?;
    let signals = lowered.signals();
    let is_typed = coalition.inputs().iter().any(|&input| signals.variable_of(input).is_some());
    if is_typed || body.has_quantifier() || signals.is_finite() {
        return None;
    }
    [true, false].into_iter().find(|&is_on| {
        let held = Formula::and(coalition.inputs().iter().map(|&input| Formula::literal(input, is_on))).globally();
        let formula = held.implies(body.clone()).all().globally();
        let problem = Problem { signals: signals.clone(), kind: lowered.specification.kind, formula };
        oracle.rationed(EFFORT_FOR_CONSTANT).limit(|| runs.satisfy(&problem)) == Some(true)
    })
}

/// A strategy that sets the second of each pair of `variables`; `None` if the steps run out.
fn synthesised(
    signals: &Signals,
    duty: Formula,
    variables: &[(Variable, Variable)],
    oracle: Oracle,
) -> Result<Option<Circuit>, InternalError> {
    let in_type = Formula::and(variables.iter().map(|(_, own)| own.in_type()));
    let formula = Formula::and([in_type.globally(), duty]);
    let problem = Problem { signals: signals.clone(), kind: MachineKind::Moore, formula };
    // One move for ever is the easiest strategy to read, and mostly there is one.
    let moves = variables.iter().flat_map(|(_, own)| &own.bits).map(|&bit| Formula::atom(bit));
    let is_steady = Formula::and(moves.map(|own| own.clone().iff(own.next())));
    let steady = problem.with_formula(Formula::and([is_steady.globally(), problem.formula.clone()]));
    let outcome = match oracle.solve(&steady, Some(Prefer::Quiet))? {
        Some(Outcome::Lost(_)) => oracle.solve(&problem, Some(Prefer::Quiet))?,
        outcome => outcome,
    };
    match outcome {
        Some(Outcome::Won(controller)) => Ok(Some(controller.expect("one was asked for").circuit().into_owned())),
        Some(Outcome::Lost(_)) => {
            Err(InternalError::Disagreement { realizable: "checking".into(), unrealizable: "solving".into() })
        }
        Some(Outcome::GaveUp(_)) | None => Ok(None),
    }
}

/// A play from the first of the starts that has one. It tells most if the `others` among the inputs do something.
fn telling_play(
    checker: &mut SymbolicChecker,
    assumed: &Formula,
    starts: &[Formula],
    others: &[Formula],
) -> Option<Lasso> {
    let (all, any) = (Formula::and(others.to_vec()), Formula::or(others.to_vec()));
    let busy = [all.globally(), any.finally().globally(), Formula::constant(true)];
    let mut goals =
        starts.iter().flat_map(|start| busy.iter().map(move |busy| Formula::and([start.clone(), busy.clone()])));
    goals.find_map(|goal| checker.path(&Formula::and([assumed.clone(), goal.finally()]))).map(|run| run.lasso)
}

/// The controller's run, if the moves stand in for the coalition's inputs from a step on.
fn as_played(
    subject: &Subject,
    controller: &Controller,
    play: &Lasso,
    moves: &[(Signal, Signal)],
    from: usize,
) -> Lasso {
    let lowered = subject.only(&[]).lowered();
    let step = |(at, step): (usize, &Step)| {
        let mut values: Valuation = step.values.iter().filter(|&signal| lowered.signals.is_input(signal)).collect();
        moves.iter().filter(|_| at >= from).for_each(|&(input, own)| values.set(input, step.values.get(own)));
        Step { state: StateId::START, values }
    };
    let inputs = Lasso { steps: play.steps.iter().enumerate().map(step).collect(), loop_start: play.loop_start };
    let mut stepper = Stepper::new(controller);
    let answered = with_latches(&stepper.answered(&inputs), &lowered.signals);
    let run = stepper.numbered(&answered).tightened();
    // Tightening may have rolled the step of the takeover into the loop.
    let length = run.steps.len().max(from + 1);
    let positions = std::iter::successors(Some(0), |&at| Some(run.after(at))).take(length);
    Lasso {
        steps: positions.map(|at| run.steps[at].clone()).collect(),
        loop_start: run.loop_start + length - run.steps.len(),
    }
}

/// The value that a move has in `step`, if it has that one in all steps of every play.
fn steady_value(checker: &mut SymbolicChecker, begins: &Formula, own: &Variable, step: &Valuation) -> Option<Value> {
    let same = Formula::and(own.bits.iter().map(|&bit| Formula::literal(bit, step.get(bit))));
    own.decode(step).filter(|_| checker.holds(&begins.clone().implies(same.globally()).globally()))
}

/// What the strategy does with each member, in every play.
fn described(variables: &[(Variable, Variable)], mut steady_value: impl FnMut(&Variable) -> Option<Value>) -> String {
    let (mut steady, mut reacting) = (Vec::new(), Vec::new());
    for (input, own) in variables {
        match (steady_value(own), &own.kind) {
            (Some(value), Type::Boolean) => {
                steady.push(format!("`{input}` {}", if value == own.kind.lowest() { "off" } else { "on" }));
            }
            (Some(value), Type::Range { .. } | Type::Enum(_)) => steady.push(format!("`{input}={value}`")),
            (None, _) => reacting.push(format!("`{input}`")),
        }
    }
    let short = |names| listed_up_to(MOST_DESCRIBED_MEMBERS, names);
    let steady = (!steady.is_empty()).then(|| format!("holds {}", short(steady)));
    let reacting = (!reacting.is_empty()).then(|| format!("sets {} by what it has seen", short(reacting)));
    format!("the coalition {}", steady.into_iter().chain(reacting).collect::<Vec<_>>().join(", and "))
}

/// The controller as the coalition sees it: latches, and formulas in the place of its outputs.
struct Plant {
    signals: Signals,
    replaced: FxHashMap<Signal, Formula>,
}

struct Handover {
    start: Signal,
    /// That the coalition takes over in this step.
    begins: Formula,
    moves: Vec<(Signal, Signal)>,
    /// The same by variable.
    variables: Vec<(Variable, Variable)>,
}

impl Plant {
    fn new(signals: &Signals, circuit: &Circuit) -> Self {
        let mut signals = signals.clone();
        let memory: Vec<_> =
            (0..circuit.latches.len()).map(|bit| signals.add(format!("memory {bit}"), Role::Latch)).collect();
        let mut nodes: Vec<Formula> = Vec::new();
        let read = |nodes: &[Formula], literal: Literal| {
            nodes[literal.node()].clone().iff(Formula::constant(!literal.is_negated()))
        };
        for node in circuit.aig.nodes() {
            nodes.push(match *node {
                Node::False => Formula::constant(false),
                Node::Leaf(Leaf::Input(number)) => Formula::atom(Signal(number)),
                Node::Leaf(Leaf::Latch(number)) => {
                    memory.get(number as usize).map_or(Formula::constant(false), |&bit| Formula::atom(bit))
                }
                Node::And(operands) => Formula::and(operands.map(|operand| read(&nodes, operand))),
            });
        }
        for (&bit, &next) in memory.iter().zip(&circuit.latches) {
            signals.define_latch(bit, Latch { first: false, next: read(&nodes, next) });
        }
        let mut plant = Self { signals, replaced: FxHashMap::default() };
        plant.replace(circuit.output_functions().map(|(output, function)| (output, read(&nodes, function))).collect());
        plant
    }

    fn put_in(&self, formula: &Formula) -> Formula {
        substituted(formula, &self.replaced)
    }

    /// From now on, these signals stand for these formulas.
    fn replace(&mut self, more: FxHashMap<Signal, Formula>) {
        let latches: Vec<_> = self.signals.latches().map(|(signal, latch)| (signal, latch.clone())).collect();
        for (signal, Latch { first, next }) in latches {
            self.signals.define_latch(signal, Latch { first, next: substituted(&next, &more) });
        }
        self.replaced.values_mut().for_each(|formula| *formula = substituted(formula, &more));
        self.replaced.extend(more);
    }

    fn hand_over(&mut self, coalition: &Coalition) -> Handover {
        let signals = &mut self.signals;
        let members =
            signals.variables().into_iter().filter(|variable| variable.bits.iter().any(|&bit| coalition.has(bit)));
        // A coalition may hold only some bits of one of TLSF's enums, so those go bit by bit.
        let members = members.flat_map(|variable| match variable.kind.patterns() {
            None => vec![variable],
            Some(_) => {
                let bits = (0..).zip(variable.bits.clone()).filter(|&(_, bit)| coalition.has(bit));
                bits.map(|(index, bit)| Variable {
                    index: Some(index),
                    kind: Type::Boolean,
                    bits: vec![bit],
                    written: variable.written.as_ref().map(|bus| format!("{bus}[{index}]")),
                    ..variable.clone()
                })
                .collect()
            }
        });
        let copy = |input: Variable| {
            let own = signals.add_like(Variable {
                members: input.members.clone(),
                ..Variable::new(&format!("move {input}"), None, Role::Output, input.kind.clone())
            });
            (input, own)
        };
        let variables: Vec<_> = members.map(copy).collect();
        variables.iter().for_each(|(input, own)| signals.add_meeting(input.bits[0], own.bits[0]));
        let moves: Vec<_> = variables
            .iter()
            .flat_map(|(input, own)| input.bits.iter().copied().zip(own.bits.iter().copied()))
            .collect();
        let (start, started) = (signals.add("take over", Role::Input), signals.add("taken over", Role::Latch));
        let is_active = Formula::or([start, started].map(Formula::atom));
        signals.define_latch(started, Latch { first: false, next: is_active.clone() });
        self.replace(
            moves
                .iter()
                .map(|&(input, own)| (input, is_active.clone().ite(Formula::atom(own), Formula::atom(input))))
                .collect(),
        );
        Handover {
            start,
            begins: Formula::and([Formula::atom(start), Formula::literal(started, false)]),
            moves,
            variables,
        }
    }
}

fn substituted(formula: &Formula, by: &FxHashMap<Signal, Formula>) -> Formula {
    formula.substitute(|part| by.get(&part.as_atom()?).cloned())
}
