//! Makes an assignment of each rule of a draft, and of each definition and piece of memory that a rule needs.

use ctlstar_logic::{
    Comparison, Expression, Kind, Operator, Predicate, Relation, Signal, Term, Type, TypedFormula, Variable, deeper,
};
use ctlstar_ranges::Fit;
use ctlstar_spec::Preset;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Class, Expr, Id, Joint, Op, Program, Sort};
use crate::draft::wording::{Form, Wording};
use crate::draft::{Decision, Draft, Memory, bit_read, is_plain, read};

/// An expression that occurs twice gets a name if it has more nodes than this.
const LARGEST_REPEATED: u64 = 24;
/// Compilers limit nesting, so what is higher, or has more operands, is cut into named parts.
const HIGHEST_EXPRESSION: usize = 16;
/// Python takes 100 levels of indentation.
const HIGHEST_DECISION: usize = 80;
const MOST_OPERANDS: usize = 100;

/// Sets one variable, or one element of an array.
#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub target: Id,
    pub index: Option<u32>,
    pub value: Expr,
    pub comment: String,
}

pub(super) struct Translator<'d> {
    pub draft: &'d Draft,
    wording: Wording,
    pub program: Program,
    /// Of the locals and the outputs, each after those that it reads.
    pub assignments: Vec<Assignment>,
    /// What reads each variable of the draft, by its first bit.
    places: FxHashMap<Signal, Expr>,
    /// The arrays by their names. There is another of a name only where an element does not fit the first.
    arrays: FxHashMap<(Class, String), Vec<Id>>,
    taken: FxHashSet<(Id, Option<u32>)>,
    /// How many parts have wanted each name.
    parts: FxHashMap<(String, Option<u32>), u32>,
    /// The memory that is read, in the order in which it was met.
    needed: Vec<&'d Memory>,
    /// What reads each expression that has got a name.
    named: FxHashMap<Expression, Expr>,
    uses: FxHashMap<Expression, u32>,
    /// The values of each named number, by their indices.
    presets: FxHashMap<(String, bool), Vec<Option<i64>>>,
    constants: FxHashMap<(String, bool), Id>,
    /// The name and the index of what is being assigned, after which its parts are named.
    context: (String, Option<u32>),
}

impl<'d> Translator<'d> {
    pub fn new(draft: &'d Draft) -> Self {
        let program = Program::with_ports(draft);
        let mut places = FxHashMap::default();
        for (id, port) in program.declarations.iter().enumerate() {
            let elements = port.elements.iter().flatten().zip(port.indices());
            places.extend(elements.map(|(variable, index)| (variable.bits[0], Expr::element(id, index))));
        }
        let wording = Wording::new(draft);
        let mut presets: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut open: Vec<_> = wording.presets().collect();
        while let Some(preset) = open.pop() {
            match preset {
                Preset::Number(_) => {}
                Preset::Computed(_, operands) => open.extend(&**operands),
                Preset::Named { name, index, value, .. } => {
                    let values = presets.entry((name.clone(), index.is_some())).or_default();
                    let index = index.unwrap_or(0) as usize;
                    values.resize(values.len().max(index + 1), None);
                    values[index] = Some(*value);
                }
            }
        }
        Self {
            draft,
            wording,
            program,
            assignments: Vec::new(),
            places,
            arrays: FxHashMap::default(),
            taken: FxHashSet::default(),
            parts: FxHashMap::default(),
            needed: Vec::new(),
            named: FxHashMap::default(),
            uses: FxHashMap::default(),
            presets,
            constants: FxHashMap::default(),
            context: (String::new(), None),
        }
    }

    /// Fills [`Self::assignments`], and gives those of the state.
    pub fn translate(&mut self) -> Vec<Assignment> {
        let draft = self.draft;
        self.count_uses();
        draft.registers().iter().for_each(|register| _ = self.place(&register.variable));
        for rule in draft.rules() {
            let mut assignment = self.assignment(&rule.target, &rule.value, true, &rule.comment);
            if rule.is_apart && !matches!(rule.value, Decision::Gates(_)) {
                assignment.value = self.set_apart(assignment.value, assignment.target);
            }
            self.assignments.push(assignment);
        }
        for claim in draft.claims() {
            self.context = ("claim".to_owned(), None);
            let mut holds = self.formula(&claim.formula);
            if holds.has(&|part| matches!(part.op, Op::Fold(..))) {
                holds = self.part(holds);
            }
            self.program.claims.push((claim.is_assumed, holds, claim.comment.clone()));
        }
        let mut updates = Vec::new();
        while let Some(&memory) = self.needed.get(updates.len()) {
            // Expansion has proved that a register stays in its type.
            let may_leave = !self.is_register(&memory.variable);
            let is_copy = may_leave && matches!(&memory.next, Decision::Value(value) if self.is_name(value));
            let comment = if is_copy { "" } else { &memory.comment };
            updates.push(self.assignment(&memory.variable, &memory.next, may_leave, comment));
        }
        updates.retain(|update| update.value != Expr::element(update.target, update.index));
        updates
    }

    fn is_register(&self, memory: &Variable) -> bool {
        self.draft.registers().last().is_some_and(|last| memory.bits[0] <= last.variable.bits[0])
    }

    fn is_name(&self, expression: &Expression) -> bool {
        is_plain(expression) || self.wording.definition(expression).is_some()
    }

    /// Counts the users of each expression, in the rules and in the memory that those need.
    fn count_uses(&mut self) {
        let draft = self.draft;
        let mut open: Vec<_> = draft.rules().iter().flat_map(|rule| rule.value.expressions()).collect();
        open.extend(draft.registers().iter().map(|register| read(&register.variable)));
        open.extend(draft.claims().iter().map(|claim| Expression::Formula(claim.formula.clone())));
        while let Some(expression) = open.pop() {
            ctlstar_budget::tick();
            if *self.uses.entry(expression.clone()).and_modify(|uses| *uses += 1).or_insert(1) > 1 {
                continue;
            }
            if let Some(variable) = bit_read(&expression).and_then(|bit| draft.variable_of(bit)) {
                match read(variable) {
                    whole if whole != expression => open.push(whole),
                    _ => open.extend(draft.memory_of(variable).iter().flat_map(|memory| memory.next.expressions())),
                }
            }
            let form = if let Expression::Formula(own) = &expression { self.wording.form(own) } else { Form::Other };
            match form {
                Form::Junction(_, parts) => open.extend(parts.into_iter().map(Expression::Formula)),
                Form::Choice(parts) => open.extend(parts.map(Expression::Formula)),
                Form::Other => open.extend(expression.operands()),
            }
        }
    }

    pub fn assignment(&mut self, target: &Variable, value: &Decision, may_leave: bool, comment: &str) -> Assignment {
        let (id, index) = self.element(target);
        self.context = (target.name.clone(), target.index);
        let value = self.decision(value, target, id, may_leave);
        Assignment { target: id, index, value, comment: comment.to_owned() }
    }

    pub fn element(&mut self, variable: &Variable) -> (Id, Option<u32>) {
        let place = self.place(variable);
        let index = place.operands.first().and_then(Expr::as_number).map(|index| index as u32);
        (place.as_read().expect("a place is read"), index)
    }

    fn decision(&mut self, decision: &Decision, target: &Variable, id: Id, may_leave: bool) -> Expr {
        match decision {
            Decision::Value(Expression::Formula(value)) => self.formula(value),
            Decision::Value(Expression::Term(value)) => match target.kind {
                Type::Range { low, high } if may_leave => self.confined(value, low, high),
                _ => self.term(value, Some(self.program.declarations[id].owner)),
            },
            Decision::Gates(gates) => {
                let code = self.call_of_gates(gates, target, id);
                self.decoded(code, target, id)
            }
            Decision::If(condition, then, otherwise) => {
                let condition = self.formula(condition);
                let [then, otherwise] =
                    [then, otherwise].map(|own| deeper(|| self.decision(own, target, id, may_leave)));
                self.cut(Expr::new(Op::Choice, [condition, then, otherwise]), HIGHEST_DECISION)
            }
        }
    }

    /// The value of a variable for what [`code`] gives.
    pub fn decoded(&mut self, code: Expr, variable: &Variable, id: Id) -> Expr {
        let sort @ Sort::Name(owner) = self.program.declarations[id].sort() else { return code };
        let (high, last) = ((1 << variable.bits.len()) - 1, variable.kind.bounds().1);
        let name = format!("{}_by_code", self.program.declarations[owner].name);
        let table = self.program.table(&name, sort, (0..=high).map(|code| code.min(last)).collect());
        let code = self.local(&format!("{}_code", variable.name), variable.index, code, String::new());
        Expr::new(Op::Read(table), [code])
    }

    /// The number, held within the bounds unless it is sure to be. So code and circuit agree whatever a rule gives.
    fn confined(&mut self, term: &Term, low: i64, high: i64) -> Expr {
        let (mut value, (least, most)) = (self.term(term, None), term.range().unwrap_or_default());
        let stays =
            || matches!(ctlstar_ranges::fit(term, &Type::Range { low, high }, self.draft.signals()), Fit::Stays);
        if (least < low || most > high) && !stays() {
            for (op, bound, can_pass) in [(Op::Min, high, most > high), (Op::Max, low, least < low)] {
                value = if can_pass { Expr::new(op, [value, Expr::number(bound)]) } else { value };
            }
        }
        value
    }

    /// A place in the array of this name, which is declared or grows as it must.
    fn claim(&mut self, class: Class, name: &str, index: Option<u32>, sort: Sort) -> Id {
        let known = self.arrays.get(&(class, name.to_owned())).filter(|_| index.is_some());
        let mut fitting = known.into_iter().flatten().copied();
        let id = fitting.find(|&id| !self.taken.contains(&(id, index)) && self.program.widen(id, index, sort));
        let id = id.unwrap_or_else(|| {
            let id = self.program.declare_for(name, class, sort);
            self.program.widen(id, index, sort);
            self.arrays.entry((class, name.to_owned())).or_default().extend(index.map(|_| id));
            id
        });
        self.taken.insert((id, index));
        id
    }

    /// Assigns a value to a new local, and gives what reads that.
    pub fn local(&mut self, name: &str, index: Option<u32>, value: Expr, comment: String) -> Expr {
        let target = self.claim(Class::Local, name, index, self.program.sort(&value));
        self.assignments.push(Assignment { target, index, value, comment });
        Expr::element(target, index)
    }

    /// The same for a part of what is being assigned.
    fn part(&mut self, value: Expr) -> Expr {
        if matches!(value.op, Op::Fold(..)) {
            return self.local(&self.program.fold_name(&value), None, value, String::new());
        }
        let (name, index) = self.context.clone();
        let word = if self.program.sort(&value) == Sort::Boolean { "condition" } else { "value" };
        let name = self.free_name(&format!("{name}_{word}"), index);
        self.local(&name, index, value, String::new())
    }

    /// The name, or else the first of `name_2`, `name_3`, … that no local has at this index.
    fn free_name(&mut self, name: &str, index: Option<u32>) -> String {
        let count = self.parts.entry((name.to_owned(), index)).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { name.to_owned() } else { format!("{name}_{count}") }
    }

    fn cut(&mut self, value: Expr, highest: usize) -> Expr {
        if value.height() > highest { self.part(value) } else { value }
    }

    /// What reads a variable of the draft. Memory is declared when it is first read.
    fn place(&mut self, variable: &Variable) -> Expr {
        if let Some(place) = self.places.get(&variable.bits[0]) {
            return place.clone();
        }
        let memory = self.draft.memory_of(variable).expect("a draft reads its ports and its memory");
        let Variable { name, index, kind, .. } = &memory.variable;
        let id = match *kind {
            Type::Boolean => self.claim(Class::State, name, *index, Sort::Boolean),
            Type::Range { low, high } => self.claim(Class::State, name, *index, Sort::Number(low, high)),
            Type::Enum(_) => {
                let owner = self.owner(kind, name, true);
                self.claim(Class::State, name, *index, Sort::Name(owner))
            }
        };
        let (own, position) = (&mut self.program.declarations[id], index.unwrap_or(0) as usize);
        let first = kind.bounds().0.wrapping_add_unsigned(kind.position(&memory.first).unwrap_or(0));
        own.values.resize(own.values.len().max(position + 1), first);
        own.elements.resize(own.values.len(), None);
        (own.values[position], own.elements[position]) = (first, Some(memory.variable.clone()));
        if own.comment.is_empty() {
            own.comment = memory.comment.clone();
        }
        self.needed.push(memory);
        self.places.insert(variable.bits[0], Expr::element(id, *index));
        Expr::element(id, *index)
    }

    /// The owner of an enum that has these names: all and only these in this order, if it must be `exact`.
    fn owner(&mut self, kind: &Type, name: &str, exact: bool) -> Id {
        let names = if let Type::Enum(names) = kind { &names.values[..] } else { &[] };
        let declarations = &self.program.declarations;
        let equal = declarations.iter().find(|own| own.kind == *kind);
        let larger = || declarations.iter().find(|own| !exact && names.iter().all(|name| own.names().contains(name)));
        match equal.or_else(larger) {
            Some(declaration) => declaration.owner,
            // A parameter of no function only lends its name to the type.
            None => self.program.declare(name, Class::Parameter, kind.clone()),
        }
    }

    /// The same, except that a number between two of an input's counts as the nearer, or else as the lower.
    pub fn variable(&mut self, variable: &Variable) -> Expr {
        let place = self.place(variable);
        let is_input = place.as_read().is_some_and(|id| self.program.declarations[id].class == Class::Input);
        let Some(members) = variable.members.as_deref().filter(|_| is_input) else { return place };
        let comment = format!("the nearest of {}", variable.type_text());
        let snapped =
            self.local(&format!("{}_nearest", variable.name), variable.index, nearest(&place, members), comment);
        self.places.insert(variable.bits[0], snapped.clone());
        snapped
    }

    /// A Boolean, or one bit of the code of another variable.
    pub fn bit(&mut self, bit: Signal) -> Expr {
        let variable = self.draft.variable_of(bit).expect("a draft reads its ports and its memory");
        let (whole, place) = (self.variable(variable), bit.0 - variable.bits[0].0);
        match self.program.sort(&whole) {
            Sort::Boolean => whole,
            Sort::Number(..) => Expr::new(Op::Bit { place, low: variable.kind.bounds().0 }, [whole]),
            Sort::Name(owner) => whole.has_bit(owner, variable.kind.count() as usize, place),
        }
    }

    /// What reads an expression that has a name, or is given one, and else the expression itself.
    fn shared(&mut self, expression: &Expression, owner: Option<Id>) -> Expr {
        if let Some(place) = self.named.get(expression) {
            return place.clone();
        }
        ctlstar_budget::tick();
        let definition = self.wording.definition(expression).cloned();
        let is_repeated = self.uses.get(expression).is_some_and(|&uses| uses > 1) && !is_plain(expression);
        let owner = match expression {
            // What is kept must hold all its names, whatever this user can take.
            Expression::Term(term) if term.names().is_some() && (definition.is_some() || is_repeated) => {
                let is_declared = term.names().is_some_and(|names| names.name.is_some());
                Some(self.owner_for(std::slice::from_ref(term), owner.filter(|_| !is_declared)))
            }
            _ => owner,
        };
        let outer = definition.as_ref().map(|own| std::mem::replace(&mut self.context, (own.name.clone(), own.index)));
        let value = deeper(|| match expression {
            Expression::Formula(formula) => self.formula_body(formula),
            Expression::Term(term) => self.term_body(term, owner),
        });
        if let Some(outer) = outer {
            self.context = outer;
        }
        let mut size = 0;
        value.visit(&mut |part| size += u64::from(!matches!(part.op, Op::Number(_) | Op::Not)));
        let place = match definition {
            Some(own) => {
                let comment = own.place.map(|place| format!("defined at {place}")).unwrap_or_default();
                self.local(&own.name, own.index, value, comment)
            }
            None if is_repeated && (size > LARGEST_REPEATED || matches!(value.op, Op::Fold(..))) => self.part(value),
            None if value.height() > HIGHEST_EXPRESSION => self.part(value),
            None => return value,
        };
        if owner.is_none() || self.wording.definition(expression).is_some() || is_repeated {
            self.named.insert(expression.clone(), place.clone());
        }
        place
    }

    fn formula(&mut self, formula: &TypedFormula) -> Expr {
        self.shared(&Expression::Formula(formula.clone()), None)
    }

    fn formula_body(&mut self, formula: &TypedFormula) -> Expr {
        match self.wording.form(formula) {
            Form::Choice(parts) => return Expr::new(Op::Choice, parts.map(|part| self.formula(&part))),
            Form::Junction(conjunction, parts) => {
                let parts = parts.iter().map(|part| self.formula(part)).collect();
                return self.joined(if conjunction { Joint::All } else { Joint::Any }, parts);
            }
            Form::Other => {}
        }
        let whole = Expression::Formula(formula.clone());
        match (formula.operator(), formula.as_predicate()) {
            (Some(&Kind::Atom(bit)), _) => self.bit(bit),
            (Some(Kind::Not(operand)), _) => self.formula(operand).negated(),
            (Some(Kind::Implies([premise, conclusion])), _) => {
                let parts = vec![self.formula(premise).negated(), self.formula(conclusion)];
                self.joined(Joint::Any, parts)
            }
            (Some(Kind::Iff([left, right])), _) => {
                Expr::new(Op::Compare(Comparison::Equal), [self.formula(left), self.formula(right)])
            }
            (_, Some(predicate))
                if let Some((counted, is_some)) = asks_for_any(predicate)
                    && !self.is_name(&Expression::Term(predicate.terms[0].clone())) =>
            {
                let parts = counted.iter().map(|part| self.formula(part)).collect();
                let any = self.joined(Joint::Any, parts);
                if is_some { any } else { any.negated() }
            }
            (_, Some(predicate)) if let Relation::Compare(comparison) = predicate.operator => {
                let owner = predicate.terms[0].names().map(|_| self.owner_for(&predicate.terms, None));
                let side = |side| match self.operand(&whole, side, owner) {
                    choice if owner.is_some() && choice.op == Op::Choice => self.part(choice),
                    value => value,
                };
                Expr::new(Op::Compare(comparison), Vec::from_iter(predicate.terms.iter().map(side)))
            }
            (_, Some(predicate)) if predicate.operator == Relation::Select => {
                let elements = predicate.formulas.iter().map(|element| self.formula(element)).collect();
                self.selection(&predicate.terms[0], elements)
            }
            _ => Expr::new(Op::Truth(formula.as_constant() != Some(false)), []),
        }
    }

    /// An enum that has the names of all these terms: the `preferred` one, or that of a variable among them, if it can be.
    fn owner_for(&mut self, terms: &[Term], preferred: Option<Id>) -> Id {
        let kinds: Vec<_> = terms.iter().map(Term::kind).collect();
        let all = Type::union(&kinds).expect("names are compared with names");
        let names = if let Type::Enum(names) = &all { &names.values[..] } else { &[] };
        let mut candidates = Vec::from_iter(preferred);
        for term in terms {
            if let Operator::Variable(variable) = term.operator() {
                let (id, _) = self.element(variable);
                candidates.push(self.program.declarations[id].owner);
            }
        }
        let has_all = |&owner: &Id| {
            let own = self.program.declarations[owner].names();
            own == names || names.iter().all(|name| own.contains(name))
        };
        candidates.into_iter().find(has_all).unwrap_or_else(|| self.owner(&all, &self.context.0.clone(), false))
    }

    /// A number, or a value of the `owner`'s enum.
    fn term(&mut self, term: &Term, owner: Option<Id>) -> Expr {
        let owner = owner.filter(|_| term.names().is_some());
        let value = self.shared(&Expression::Term(term.clone()), owner);
        match (owner, self.program.sort(&value)) {
            (Some(to), Sort::Name(from)) if self.program.enum_key(to) != self.program.enum_key(from) => {
                self.converted(value, from, to)
            }
            _ => value,
        }
    }

    /// The value of the same name in another enum. A name that it lacks is never reached.
    fn converted(&mut self, value: Expr, from: Id, to: Id) -> Expr {
        let value = if value.op == Op::Choice { self.part(value) } else { value };
        let [own, wanted] = [from, to].map(|owner| self.program.declarations[owner].names());
        let positions: FxHashMap<_, _> = wanted.iter().zip(0..).collect();
        let mut pairs: Vec<_> =
            own.iter().zip(0..).filter_map(|(name, old)| Some((old, *positions.get(name)?))).collect();
        let last = Expr::new(Op::Name(to, pairs.pop().map_or(0, |(_, new)| new)), []);
        pairs.into_iter().rev().fold(last, |later, (old, new)| {
            let case = [is_named(value.clone(), from, old), Expr::new(Op::Name(to, new), []), later];
            self.cut(Expr::new(Op::Choice, case), HIGHEST_DECISION)
        })
    }

    /// An operand of `user`, which knows how its numbers were written.
    fn operand(&mut self, user: &Expression, term: &Term, owner: Option<Id>) -> Expr {
        match term.as_number() {
            Some(number) => self.preset(&self.wording.preset(user, number)),
            None => self.term(term, owner),
        }
    }

    fn preset(&mut self, preset: &Preset) -> Expr {
        let (name, index, value) = match preset {
            Preset::Number(number) => return Expr::number(*number),
            Preset::Computed(operator, operands) => {
                return Expr::new(arithmetic(operator), [self.preset(&operands[0]), self.preset(&operands[1])]);
            }
            Preset::Named { name, index, value, .. } => (name, *index, *value),
        };
        let key = (name.clone(), index.is_some());
        let values = &self.presets[&key];
        if values[index.unwrap_or(0) as usize] != Some(value) {
            return Expr::number(value);
        }
        let is_single = values.iter().flatten().all(|&own| own == value);
        let id = *self.constants.entry(key).or_insert_with(|| {
            if !is_single {
                let values = values.iter().map(|own| own.unwrap_or(0)).collect();
                return self.program.table(name, Sort::Number(value, value), values);
            }
            let id = self.program.declare_for(name, Class::Constant, Sort::Number(value, value));
            self.program.declarations[id].values = vec![value];
            id
        });
        Expr::element(id, index.filter(|_| !is_single))
    }

    fn term_body(&mut self, term: &Term, owner: Option<Id>) -> Expr {
        let whole = Expression::Term(term.clone());
        let ctlstar_logic::Application { operator, terms, formulas } = term.application();
        match operator {
            Operator::Number(number) => Expr::number(*number),
            Operator::Name(name) => {
                let owner = owner.expect("a name is of its user's enum");
                let position = self.program.declarations[owner].names().iter().position(|own| own == name);
                Expr::new(Op::Name(owner, position.unwrap_or(0) as u32), [])
            }
            Operator::Variable(variable) => self.variable(variable),
            Operator::Ite => {
                let condition = self.formula(&formulas[0]);
                let [then, otherwise] = [0, 1].map(|position| self.operand(&whole, &terms[position], owner));
                Expr::new(Op::Choice, [condition, then, otherwise])
            }
            Operator::Count => {
                let one_if = |own| Expr::new(Op::Choice, [self.formula(own), Expr::number(1), Expr::number(0)]);
                let summands = formulas.iter().map(one_if).collect();
                self.joined(Joint::Sum, summands)
            }
            Operator::Add => {
                let (mut sum, mut summands) = (term, Vec::new());
                let last = loop {
                    let (user, [left, right]) = (Expression::Term(sum.clone()), &sum.application().terms[..]) else {
                        unreachable!("a sum has two operands")
                    };
                    summands.push((user.clone(), right));
                    let key = Expression::Term(left.clone());
                    let is_shared = self.is_name(&key) || self.uses.get(&key).is_some_and(|&uses| uses > 1);
                    if *left.operator() != Operator::Add || is_shared {
                        break (user, left);
                    }
                    sum = left;
                };
                summands.push(last);
                let summands = summands.iter().rev().map(|(user, own)| self.operand(user, own, None)).collect();
                self.joined(Joint::Sum, summands)
            }
            Operator::Select => {
                let elements = terms[1..].iter().map(|element| self.term(element, owner)).collect();
                self.selection(&terms[0], elements)
            }
            &(Operator::Divide(divisor) | Operator::Modulo(divisor)) => {
                let operands = [&terms[0], &Term::number(divisor)].map(|own| self.operand(&whole, own, None));
                Expr::new(arithmetic(operator), operands)
            }
            _ => {
                Expr::new(arithmetic(operator), Vec::from_iter(terms.iter().map(|own| self.operand(&whole, own, None))))
            }
        }
    }

    /// A junction or a sum, in which operands that differ only in their indices are a fold.
    fn joined(&mut self, joint: Joint, operands: Vec<Expr>) -> Expr {
        let flat = if joint == Joint::Sum { operands } else { Expr::chain(joint.op(), operands).operands };
        let mut operands = self.program.with_folds(joint, flat);
        if joint == Joint::Sum {
            let add = |sum, next| Expr::new(Op::Add, [self.cut(sum, HIGHEST_EXPRESSION), next]);
            return operands.into_iter().reduce(add).unwrap_or_else(|| joint.neutral());
        }
        while operands.len() > MOST_OPERANDS {
            let chunks: Vec<_> = operands.chunks(MOST_OPERANDS).map(|chunk| junction(joint, chunk.to_vec())).collect();
            operands = chunks.into_iter().map(|chunk| self.part(chunk)).collect();
        }
        junction(joint, operands)
    }

    /// Reads an array: the one that has these elements in a row, or else a new one.
    fn selection(&mut self, index: &Term, elements: Vec<Expr>) -> Expr {
        let position = self.confined(index, 0, elements.len() as i64 - 1);
        let start = elements[0].as_read().zip(elements[0].operands.first().and_then(Expr::as_number));
        let is_row = |&(id, first): &(Id, i64)| {
            elements.iter().zip(first as u32..).all(|(own, index)| *own == Expr::element(id, Some(index)))
        };
        if let Some((id, first)) = start.filter(is_row) {
            return Expr::new(Op::Read(id), [Expr::new(Op::Add, [position, Expr::number(first)])]);
        }
        let constant = |element: &Expr| match element.op {
            Op::Truth(holds) => Some(i64::from(holds)),
            Op::Number(number) => Some(number),
            Op::Name(_, position) => Some(position.into()),
            _ => None,
        };
        let (name, sort) = (self.context.0.clone(), self.program.sort(&elements[0]));
        if let Some(values) = elements.iter().map(constant).collect() {
            return Expr::new(Op::Read(self.program.table(&format!("{name}_table"), sort, values)), [position]);
        }
        let name = self.free_name(&format!("{name}_options"), None);
        let target = self.program.declare_for(&name, Class::Local, sort);
        for (value, index) in elements.into_iter().zip((0..).map(Some)) {
            self.program.widen(target, index, self.program.sort(&value));
            self.assignments.push(Assignment { target, index, value, comment: String::new() });
        }
        Expr::new(Op::Read(target), [position])
    }
}

/// The Boolean or the number that has these bits. For an enum it is a position, or a spare code.
pub(super) fn code(mut bits: Vec<Expr>, kind: &Type) -> Expr {
    match *kind {
        Type::Boolean => bits.swap_remove(0),
        Type::Range { low, high } => Expr::new(Op::Code { low, high }, bits),
        Type::Enum(_) => Expr::new(Op::Code { low: 0, high: (1 << bits.len()) - 1 }, bits),
    }
}

pub(super) fn junction(joint: Joint, mut operands: Vec<Expr>) -> Expr {
    match operands.len() {
        0 => joint.neutral(),
        1 => operands.swap_remove(0),
        _ => Expr::new(joint.op(), operands),
    }
}

/// For a comparison of a `count` with 0: what is counted, and whether it holds if any of that does.
fn asks_for_any(predicate: &Predicate) -> Option<(&[TypedFormula], bool)> {
    let (Relation::Compare(comparison), [count, zero]) = (predicate.operator, &predicate.terms[..]) else {
        return None;
    };
    let is_count = *count.operator() == Operator::Count && zero.as_number() == Some(0);
    let is_some = comparison.holds(1, 0);
    (is_count && is_some != comparison.holds(0, 0)).then_some((&count.application().formulas, is_some))
}

pub(super) fn is_named(value: Expr, owner: Id, position: u32) -> Expr {
    Expr::new(Op::Compare(Comparison::Equal), [value, Expr::new(Op::Name(owner, position), [])])
}

fn nearest(value: &Expr, members: &[i64]) -> Expr {
    if let [only] = members {
        return Expr::number(*only);
    }
    let (lower, upper) = members.split_at(members.len() / 2);
    let last = lower[lower.len() - 1];
    let middle = Expr::number(last + (upper[0] - last) / 2);
    let is_lower = Expr::new(Op::Compare(Comparison::LessOrEqual), [value.clone(), middle]);
    Expr::new(Op::Choice, [is_lower, nearest(value, lower), nearest(value, upper)])
}

fn arithmetic(operator: &Operator) -> Op {
    match operator {
        Operator::Negate => Op::Negate,
        Operator::Abs => Op::Abs,
        Operator::Add => Op::Add,
        Operator::Subtract => Op::Subtract,
        Operator::Multiply => Op::Multiply,
        Operator::Divide(_) | Operator::Quotient => Op::Divide,
        Operator::Modulo(_) | Operator::Remainder => Op::Modulo,
        Operator::Min => Op::Min,
        Operator::Max => Op::Max,
        _ => unreachable!("{operator:?} is no arithmetic on the present"),
    }
}
