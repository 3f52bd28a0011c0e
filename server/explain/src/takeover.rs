//! A coalition's strategy against one controller, which can take over at any node where the coalition's formula holds.
//!
//! It is synthesised: the controller's memory joins the specification's latches, and the coalition is the system. In
//! each step it names its move, and once it has taken over, that move stands in the place of its inputs.

use ctlstar_logic::{
    Coalition, Formula, Latch, MachineKind, Problem, Role, Signal, Signals, Type, TypedFormula, Valuation, Variable,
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
const EFFORT_FOR_STRATEGIES: f64 = 4.0;
/// For the play of one, as a share of that.
const EFFORT_FOR_PLAY: f64 = 0.5;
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
    /// On the latches: that the coalition's formula holds.
    pub(crate) holds: Formula,
    /// What the strategy forces, without quantifiers.
    pub(crate) goal: Formula,
    /// The model checker has accepted it.
    pub(crate) strategy: Circuit,
}

/// One for each coalition's formula of the guarantees, as far as a limit on the steps allows.
pub fn takeovers(subject: &Subject, controller: &Controller) -> Result<Vec<Takeover>, InternalError> {
    Ok(takeovers_within(subject, controller, Oracle::new(&Options::default()))?.0)
}

/// Also whether none ran out of steps.
pub(crate) fn takeovers_within(
    subject: &Subject,
    controller: &Controller,
    oracle: Oracle,
) -> Result<(Vec<Takeover>, bool), InternalError> {
    let _span = tracing::info_span!("strategies").entered();
    let oracle = oracle.extended(EFFORT_FOR_STRATEGIES).rationed(1.0);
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

    let closed = plant.put_in(&lowered.formulas[0]);
    let mut checker = SymbolicChecker::new(&Circuit::new(plant.signals.clone(), MachineKind::Moore), &plant.signals);
    let holds = checker.condition(&closed, &plant.signals);
    let body = closed.as_coalition().map_or(&closed, |(_, body)| body);
    let body = body.substitute(|part| part.kind().is_quantifier().then(|| checker.condition(part, &plant.signals)));

    let Handover { start, begins, moves, variables } = plant.hand_over(coalition);
    let (goal, begins) = (plant.put_in(&body), Formula::and([begins, holds.clone()]));
    let in_type = Formula::and(variables.iter().map(|(_, own)| own.in_type()));
    let duty = Formula::and([in_type.globally(), begins.clone().implies(goal.clone()).globally()]);
    let problem = Problem { signals: plant.signals.clone(), kind: MachineKind::Moore, formula: duty };
    // One move for ever is the easiest strategy to read, and mostly there is one.
    let is_steady = Formula::and(moves.iter().map(|&(_, own)| Formula::atom(own).iff(Formula::atom(own).next())));
    let steady = problem.with_formula(Formula::and([is_steady.globally(), problem.formula.clone()]));
    let outcome = match oracle.solve(&steady, Some(Prefer::Quiet))? {
        Some(Outcome::Lost(_)) => oracle.solve(&problem, Some(Prefer::Quiet))?,
        outcome => outcome,
    };
    let strategy = match outcome {
        Some(Outcome::Won(controller)) => controller.expect("one was asked for").circuit().into_owned(),
        Some(Outcome::Lost(_)) => {
            return Err(InternalError::Disagreement { realizable: "checking".into(), unrealizable: "solving".into() });
        }
        Some(Outcome::GaveUp(_)) | None => return Ok(None),
    };

    let mut checker = SymbolicChecker::new(&strategy, &plant.signals);
    let words = (holds.as_constant() != Some(false)).then(|| described(&mut checker, &begins, &variables));
    let starts = lowered.formulas[1..].iter().map(|start| Formula::and([begins.clone(), plant.put_in(start)]));
    let starts = Vec::from_iter(starts.chain([begins.clone()]));
    let others = subject.specification.signals.inputs().filter(|&input| !coalition.has(input));
    let booleans: Vec<_> =
        others.filter(|&input| plant.signals.variable_of(input).is_none()).map(Formula::atom).collect();
    // A long play may take longer to find than the strategy, which is worth having without it.
    let search = || telling_play(&mut checker, &plant.put_in(&lowered.assumed()), &starts, &booleans);
    let play = oracle.rationed(EFFORT_FOR_PLAY).limit(search).flatten();
    let from = play.iter().find_map(|play| play.steps.iter().position(|step| step.values.get(start))).unwrap_or(0);
    let path = play.map(|play| looping_from(as_played(subject, runs.controller, &play, &moves, from), from));
    let witness = Witness { item, formula: formula.clone(), strategy: words, path, from, is_assumed: true };
    Ok(Some(Takeover { witness, signals: plant.signals, start, moves, holds, goal: goal.nnf(), strategy }))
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

/// What the strategy does with each member, in every play.
fn described(checker: &mut SymbolicChecker, begins: &Formula, variables: &[(Variable, Variable)]) -> String {
    let (mut steady, mut reacting) = (Vec::new(), Vec::new());
    let first = checker.path(&begins.clone().finally());
    let last = first.iter().flat_map(|run| run.lasso.steps.last()).next();
    for (input, own) in variables {
        let kept = last.filter(|step| {
            let same = Formula::and(own.bits.iter().map(|&bit| Formula::literal(bit, step.values.get(bit))));
            checker.holds(&begins.clone().implies(same.globally()).globally())
        });
        match (kept.and_then(|step| own.decode(&step.values)), &own.kind) {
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
