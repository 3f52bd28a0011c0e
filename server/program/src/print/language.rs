//! Statements and expressions as text. What differs between languages is in a [`Language`].

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use ctlstar_logic::Comparison;
use indexmap::IndexMap;

use super::identifiers::Identifiers;
use super::layout::{CLOSE, COLUMNS, GAP, OPEN, TIE, filled, laid_out, listed, width};
use super::may_escape_a_comment;
use crate::program::{Class, Declaration, Expr, Function, Id, Op, Program, Sort, Statement};

/// A tool would take a comment that starts with one of these for a command.
const DIRECTIVES: [&str; 8] = ["verilator", "synopsys", "synthesis", "pragma", "cadence", "ambit", "type:", "mypy:"];

pub(super) struct Syntax {
    pub truths: [&'static str; 2],
    pub not: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    /// Gates use `&` and `|`, which need no branch.
    pub has_gate_operators: bool,
    /// Equal and unequal.
    pub equality: [&'static str; 2],
    pub divide: &'static str,
    pub modulo: &'static str,
    /// Its own division is the specification's, whatever the signs.
    pub rounds_down: bool,
    pub assign: &'static str,
    pub end: &'static str,
    pub indent: usize,
    /// What stands around a comment.
    pub comment: [&'static str; 2],
    pub before_remark: &'static str,
    /// What stands around the first condition, and around a further one.
    pub branch: [[&'static str; 2]; 2],
    pub otherwise: &'static str,
    pub end_branch: Option<&'static str>,
    pub end_loop: Option<&'static str>,
    /// Even a single choice reads better as a statement.
    pub prefers_branches: bool,
}

impl Syntax {
    pub const BRACES: Self = Self {
        truths: ["false", "true"],
        not: "!",
        and: "&&",
        or: "||",
        has_gate_operators: false,
        equality: ["==", "!="],
        divide: "/",
        modulo: "%",
        rounds_down: false,
        assign: "=",
        end: ";",
        indent: 4,
        comment: ["// ", ""],
        before_remark: " ",
        branch: [["if (", ") {"], ["} else if (", ") {"]],
        otherwise: "} else {",
        end_branch: Some("}"),
        end_loop: Some("}"),
        prefers_branches: false,
    };
}

/// How tightly an operator binds. Where languages differ, there are brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Prefix,
    Operand,
}

pub(super) struct Text {
    pub level: Level,
    pub text: String,
}

impl Text {
    pub fn new(level: Level, text: impl Into<String>) -> Self {
        Self { level, text: text.into() }
    }

    pub fn operand(text: impl Into<String>) -> Self {
        Self::new(Level::Operand, text)
    }

    pub fn number(text: String) -> Self {
        Self::new(if text.starts_with('-') { Level::Sum } else { Level::Operand }, text)
    }

    /// In brackets, unless it binds at least so tightly.
    pub fn at(self, least: Level) -> String {
        if self.level < least { format!("({})", self.text) } else { self.text }
    }
}

pub(super) fn call(function: &str, arguments: impl IntoIterator<Item = Text>) -> Text {
    Text::operand(listed(&format!("{function}("), arguments.into_iter().map(|argument| argument.text), ")"))
}

/// What all numbers of one calculation are computed in.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    /// 64 bits, and not 32.
    pub is_wide: bool,
    /// One of them can be negative.
    pub is_signed: bool,
}

fn needs_64_bits((low, high): (i64, i64)) -> bool {
    low <= i32::MIN.into() || high >= i32::MAX.into()
}

pub(super) fn is_wide(declaration: &Declaration) -> bool {
    needs_64_bits(declaration.kind.bounds())
}

/// How to reach each element of a declaration: the rounds of a loop if that takes one, and what follows the name.
/// No loop has a single round, which MATIEC would skip.
pub(super) fn along(declaration: &Declaration, counter: &str) -> (Option<u32>, String) {
    match declaration.length {
        None => (None, String::new()),
        Some(1) => (None, "[0]".to_owned()),
        rounds => (rounds, format!("[{counter}]")),
    }
}

/// A bound of a loop, moved by a little.
pub(super) fn plus(bound: &Expr, distance: i64) -> Expr {
    let (rest, sum) = match (bound.op, bound.operands.get(1).and_then(Expr::as_number)) {
        (Op::Number(number), _) => return Expr::number(number + distance),
        (Op::Add, Some(number)) => (&bound.operands[0], distance + number),
        (Op::Subtract, Some(number)) => (&bound.operands[0], distance - number),
        _ => (bound, distance),
    };
    let op = if sum < 0 { Op::Subtract } else { Op::Add };
    if sum == 0 { rest.clone() } else { Expr::new(op, [rest.clone(), Expr::number(sum.abs())]) }
}

/// An operation that a language may lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Helper {
    Min,
    Max,
    Abs,
    FloorDivide,
    FloorModulo,
}

impl Helper {
    pub const ALL: [Self; 5] = [Self::Min, Self::Max, Self::Abs, Self::FloorDivide, Self::FloorModulo];

    pub fn word(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Abs => "abs",
            Self::FloorDivide => "floor_divide",
            Self::FloorModulo => "floor_modulo",
        }
    }

    /// Its value for `a` and `b`, in the operators that C and Verilog share.
    pub fn in_c(self) -> &'static str {
        match self {
            Self::Min => "a < b ? a : b",
            Self::Max => "a > b ? a : b",
            Self::Abs => "a < 0 ? -a : a",
            Self::FloorDivide => "a % b != 0 && (a < 0) != (b < 0) ? a / b - 1 : a / b",
            Self::FloorModulo => "a % b != 0 && (a < 0) != (b < 0) ? a % b + b : a % b",
        }
    }
}

/// The names of the helpers for 32 and for 64 bits, and which of them have been asked for.
pub(super) struct Helpers {
    names: BTreeMap<(Helper, bool), String>,
    used: RefCell<BTreeSet<(Helper, bool)>>,
}

impl Helpers {
    pub fn new(prefix: &str, scope: &mut Identifiers) -> Self {
        let keys = Helper::ALL.into_iter().flat_map(|helper| [(helper, false), (helper, true)]);
        let entry = |key @ (helper, is_wide): (Helper, bool)| {
            (key, scope.claim(&format!("{prefix}{}{}", helper.word(), if is_wide { "64" } else { "" })))
        };
        Self { names: keys.map(entry).collect(), used: RefCell::default() }
    }

    pub fn name(&self, helper: Helper, is_wide: bool) -> String {
        self.used.borrow_mut().insert((helper, is_wide));
        self.names[&(helper, is_wide)].clone()
    }

    pub fn names_of(&self, helper: Helper) -> [&String; 2] {
        [false, true].map(|is_wide| &self.names[&(helper, is_wide)])
    }

    pub fn used(&self) -> Vec<(Helper, bool, &String)> {
        self.used.borrow().iter().map(|key| (key.0, key.1, &self.names[key])).collect()
    }
}

pub(super) trait Language: Sized {
    const SYNTAX: Syntax;

    fn program(&self) -> &Program;

    /// How a statement refers to a declaration.
    fn variable(&self, id: Id) -> String;

    /// The value at this position of the owner's enum.
    fn name(&self, owner: Id, position: u32) -> String;

    fn helper(&self, helper: Helper, mode: Mode) -> String;

    /// See [`Op::Bit`]. The value is that of the declaration, or of one of its elements.
    fn bit(&self, value: Text, id: Id, place: u32, low: i64) -> Text;

    /// See [`Op::Code`].
    fn code(&self, bits: Vec<Text>, low: i64, high: i64, mode: Mode) -> Text;

    /// The line that opens a loop.
    fn counted(&self, counter: &str, low: &Expr, high: &Expr, is_descending: bool) -> String;

    fn element(&self, id: Id, index: &Expr) -> String {
        format!("{}[{}]", self.variable(id), self.whole(index).text)
    }

    fn literal(&self, number: i64, _: Mode) -> Text {
        Text::number(number.to_string())
    }

    /// A number of a declaration's type, as one of the calculation that it is in.
    fn widened(&self, value: Text, _: Id, _: Mode) -> Text {
        value
    }

    /// A number of 64 bits that fits in 32, as one of those.
    fn narrowed(&self, value: Text) -> Text {
        value
    }

    /// The first operand of some arithmetic, such that the language computes that in enough bits.
    fn first_operand(&self, value: Text, _: &Expr, _: Mode) -> Text {
        value
    }

    fn choice(&self, condition: Text, then: Text, otherwise: Text) -> Text {
        let (condition, then) = (condition.at(Level::Not), then.at(Level::Not));
        let otherwise = if otherwise.level == Level::Choice { otherwise.text } else { otherwise.at(Level::Not) };
        Text::new(Level::Choice, format!("{OPEN}{condition}{GAP}? {then}{GAP}: {otherwise}{CLOSE}"))
    }

    /// A whole value or condition, such that it may run over several lines.
    fn enclosed(&self, value: Text) -> String {
        value.text
    }

    /// How a local that is no array is declared where it is first set, if that is where the language does it.
    fn declared(&self, _: Id, _is_constant: bool) -> Option<String> {
        None
    }

    /// The declaration that a read refers to, and its text.
    fn place(&self, read: &Expr) -> (Id, String) {
        let id = read.as_read().expect("it is a variable or an element");
        (id, read.operands.first().map_or_else(|| self.variable(id), |index| self.element(id, index)))
    }

    /// [`Declaration::values`] as text.
    fn values(&self, id: Id) -> Vec<String> {
        let own = &self.program().declarations[id];
        own.values.iter().map(|&value| self.fitted(&own.constant(value), id).text).collect()
    }

    /// A constant array's distinct values, each after the list of its indices.
    fn cases(&self, id: Id) -> Vec<(String, String)> {
        let mut cases: IndexMap<String, Vec<String>> = IndexMap::new();
        self.values(id)
            .into_iter()
            .zip(0..)
            .for_each(|(value, index)| cases.entry(value).or_default().push(format!("{index}")));
        let case = |(value, indices): (String, Vec<String>)| {
            (format!("{OPEN}{}{CLOSE}", indices.join(&format!(",{GAP}"))), value)
        };
        cases.into_iter().map(case).collect()
    }

    fn lowest(&self, own: &Declaration) -> String {
        self.whole(&own.constant(own.kind.bounds().0)).text
    }

    /// An expression that is no part of a calculation.
    fn whole(&self, expr: &Expr) -> Text {
        self.value(expr, self.program().mode(expr, Mode::default()))
    }

    /// An expression as a value for a declaration.
    fn fitted(&self, expr: &Expr, target: Id) -> Text {
        match is_wide(&self.program().declarations[target]) {
            true => self.value(expr, self.program().mode(expr, Mode { is_wide: true, is_signed: false })),
            false => self.narrow(expr),
        }
    }

    /// An expression whose value needs no 64 bits, although its parts may.
    fn narrow(&self, expr: &Expr) -> Text {
        let mode = self.program().mode(expr, Mode::default());
        if mode.is_wide { self.narrowed(self.value(expr, mode)) } else { self.value(expr, mode) }
    }

    fn value(&self, expr: &Expr, mode: Mode) -> Text {
        let (program, syntax, operands) = (self.program(), &Self::SYNTAX, &expr.operands);
        let part = |position: usize| self.value(&operands[position], mode);
        let of_type = |value: Text, id: Id| match program.declarations[id].sort() {
            Sort::Number(..) => self.widened(value, id, mode),
            Sort::Boolean | Sort::Name(_) => value,
        };
        let infix = |symbol: &str, level: Level, tighter: Level| {
            let left = self.first_operand(part(0), expr, mode).at(level);
            Text::new(level, format!("{OPEN}{left}{GAP}{symbol} {}{CLOSE}", part(1).at(tighter)))
        };
        let helper = |helper| call(&self.helper(helper, mode), (0..operands.len()).map(part));
        let is_natural =
            || syntax.rounds_down || program.range(&operands[0]).0 >= 0 && program.range(&operands[1]).0 > 0;
        match expr.op {
            Op::Truth(holds) => Text::operand(syntax.truths[usize::from(holds)]),
            Op::Number(number) => self.literal(number, mode),
            Op::Name(owner, position) => Text::operand(self.name(owner, position)),
            Op::Read(id) => of_type(Text::operand(self.place(expr).1), id),
            Op::Not => Text::new(Level::Not, format!("{}{}", syntax.not, self.whole(&operands[0]).at(Level::Operand))),
            Op::And | Op::Or => {
                let (level, word, gate) =
                    if expr.op == Op::And { (Level::And, syntax.and, "&") } else { (Level::Or, syntax.or, "|") };
                let (word, least) = if program.is_gates && syntax.has_gate_operators {
                    (gate, Level::Operand)
                } else {
                    (word, Level::Not)
                };
                let parts: Vec<_> = operands.iter().map(|operand| self.whole(operand).at(least)).collect();
                Text::new(level, format!("{OPEN}{}{CLOSE}", parts.join(&format!("{GAP}{word} "))))
            }
            Op::Compare(comparison) => {
                let mode = operands.iter().fold(Mode::default(), |mode, side| program.mode(side, mode));
                let symbol = match comparison {
                    Comparison::Equal => syntax.equality[0],
                    Comparison::NotEqual => syntax.equality[1],
                    _ => comparison.symbol(),
                };
                let [left, right] = [0, 1].map(|side| self.value(&operands[side], mode).at(Level::Sum));
                Text::new(Level::Comparison, format!("{OPEN}{left}{GAP}{symbol} {right}{CLOSE}"))
            }
            Op::Negate => {
                Text::new(Level::Sum, format!("-{}", self.first_operand(part(0), expr, mode).at(Level::Operand)))
            }
            Op::Add => infix("+", Level::Sum, Level::Product),
            Op::Subtract => infix("-", Level::Sum, Level::Product),
            Op::Multiply => infix("*", Level::Product, Level::Prefix),
            Op::Divide if is_natural() => infix(syntax.divide, Level::Product, Level::Prefix),
            Op::Modulo if is_natural() => infix(syntax.modulo, Level::Product, Level::Prefix),
            Op::Divide => helper(Helper::FloorDivide),
            Op::Modulo => helper(Helper::FloorModulo),
            Op::Abs => helper(Helper::Abs),
            Op::Min => helper(Helper::Min),
            Op::Max => helper(Helper::Max),
            Op::Choice => self.choice(self.whole(&operands[0]), part(1), part(2)),
            Op::Bit { place, .. } if let Sort::Name(owner) = program.sort(&operands[0]) => {
                self.whole(&operands[0].has_bit(owner, program.declarations[owner].names().len(), place))
            }
            Op::Bit { place, low } => {
                let (id, value) = self.place(&operands[0]);
                self.bit(Text::operand(value), id, place, low)
            }
            Op::Code { low, high } => self.code(operands.iter().map(|bit| self.whole(bit)).collect(), low, high, mode),
            Op::Call(function) => {
                let function = &program.functions[function];
                let arguments = operands.iter().zip(&function.parameters).map(|(own, &id)| self.fitted(own, id));
                of_type(call(&self.variable(function.result), arguments), function.result)
            }
            Op::Fold(..) => unreachable!("a program has loops in place of folds"),
        }
    }
}

impl Program {
    /// What suffices for the calculation of a number, and for what `mode` does.
    fn mode(&self, expr: &Expr, mode: Mode) -> Mode {
        let Sort::Number(low, high) = self.sort(expr) else { return mode };
        let mode = Mode { is_wide: mode.is_wide || needs_64_bits((low, high)), is_signed: mode.is_signed || low < 0 };
        let is_leaf = matches!(expr.op, Op::Read(_) | Op::Call(_));
        expr.operands.iter().filter(|_| !is_leaf).fold(mode, |mode, operand| self.mode(operand, mode))
    }
}

/// The lines of a file.
pub(super) struct Page<'l, L> {
    pub language: &'l L,
    pub lines: Vec<String>,
    /// The state is set with Verilog's `<=`.
    pub sets_state_later: bool,
    /// For each local that is not yet declared, how many statements set it.
    undeclared: Vec<u32>,
    /// The comment that the last statement stands under.
    heading: String,
    /// No statement has followed the opening of the present block.
    is_at_start: bool,
}

impl<'l, L: Language> Page<'l, L> {
    pub fn new(language: &'l L, lines: Vec<String>) -> Self {
        let program = language.program();
        let mut undeclared = vec![0; program.declarations.len()];
        for statement in program.step.iter().chain(&program.update) {
            statement.visit(&mut |target, _| {
                let single = target.filter(|target| target.operands.is_empty()).and_then(Expr::as_read);
                single.filter(|&id| program.declarations[id].class == Class::Local).inspect(|&id| undeclared[id] += 1);
            });
        }
        Self { language, lines, sets_state_later: false, undeclared, heading: String::new(), is_at_start: true }
    }

    /// Lines as they are.
    pub fn raw(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    pub fn line(&mut self, depth: usize, text: &str) {
        self.lines.push(laid_out(text, depth * L::SYNTAX.indent, 4));
    }

    /// A line that opens a block. Where it is broken, it is indented further than that.
    pub fn header(&mut self, depth: usize, text: &str) {
        self.lines.push(laid_out(text, depth * L::SYNTAX.indent, 8));
    }

    /// An empty line, unless there is one, or a block has just opened.
    pub fn gap(&mut self) {
        if self.lines.last().is_some_and(|last| !last.is_empty() && !last.ends_with(['\n', '{', ':'])) {
            self.lines.push(String::new());
        }
    }

    /// The text may be anything, and stays a comment.
    fn comment_lines(text: &str, most: usize) -> Vec<String> {
        let [open, close] = L::SYNTAX.comment;
        let line = |line: String| {
            let is_directive = DIRECTIVES.iter().any(|word| line.to_ascii_lowercase().starts_with(word));
            format!("{open}{}{line}{close}", if is_directive { "- " } else { "" })
        };
        // In C, a backslash or its trigraph would join the next line to the comment.
        let text = text.replace(may_escape_a_comment, " ").replace('\\', "/").replace("?/", "? /");
        let text = text.replace(" (", &format!("{TIE}("));
        filled(&within_brackets(&text), most.saturating_sub(open.len() + close.len() + 2))
            .into_iter()
            .map(line)
            .collect()
    }

    pub fn comment(&mut self, depth: usize, text: &str) {
        let indent = " ".repeat(depth * L::SYNTAX.indent);
        self.lines
            .extend(Self::comment_lines(text, COLUMNS - indent.len().min(60)).iter().map(|line| indent.clone() + line));
    }

    /// A line with a comment after it, or else above it.
    pub fn annotated(&mut self, depth: usize, text: &str, remark: &str) {
        let room = COLUMNS.saturating_sub(depth * L::SYNTAX.indent + width(text) + L::SYNTAX.before_remark.len());
        match &Self::comment_lines(remark, COLUMNS)[..] {
            [only] if width(only) <= room => self.line(depth, &format!("{text}{}{only}", L::SYNTAX.before_remark)),
            _ => {
                self.comment(depth, remark);
                self.line(depth, text);
            }
        }
    }

    /// Starts a paragraph of statements under this comment, unless the last one stands under it too.
    pub fn heading(&mut self, depth: usize, comment: &str) {
        if self.heading != comment {
            if !self.is_at_start {
                self.gap();
            }
            self.comment(depth, comment);
            self.heading = comment.to_owned();
        }
        self.is_at_start = false;
    }

    /// The statements that set the outputs, and those that set the state.
    pub fn step(&mut self, depth: usize) {
        let program = self.language.program();
        self.gap();
        self.statements(depth, &program.step);
        if !program.update.is_empty() {
            self.gap();
            self.comment(depth, "The state for the next step.");
            (self.heading, self.is_at_start) = (String::new(), false);
            self.block(depth, &program.update);
        }
    }

    pub fn statements(&mut self, depth: usize, statements: &[Statement]) {
        (self.heading, self.is_at_start) = (String::new(), true);
        self.block(depth, statements);
    }

    fn block(&mut self, depth: usize, statements: &[Statement]) {
        let language = self.language;
        for statement in statements {
            ctlstar_budget::tick();
            match statement {
                Statement::Assign { target, value, comment } => {
                    self.heading(depth, comment);
                    self.assignment(depth, target, value);
                }
                Statement::Loop { counter, low, high, is_descending, body } => {
                    // A comment that holds for the whole loop stands above it.
                    let shared = only_comment(body);
                    match shared {
                        Some(comment) => self.heading(depth, comment),
                        None if !self.is_at_start => self.gap(),
                        None => {}
                    }
                    self.header(depth, &language.counted(&language.variable(*counter), low, high, *is_descending));
                    (self.heading, self.is_at_start) = (shared.unwrap_or_default().to_owned(), true);
                    self.block(depth + 1, body);
                    L::SYNTAX.end_loop.into_iter().for_each(|end| self.line(depth, end));
                    if shared.is_none() {
                        // No comment is this, so what follows is a paragraph of its own.
                        self.heading = "\n".to_owned();
                    }
                }
            }
        }
    }

    fn assignment(&mut self, depth: usize, target: &Expr, value: &Expr) {
        let (language, Syntax { assign, end, .. }) = (self.language, &L::SYNTAX);
        let (id, mut place) = language.place(target);
        let assignments = std::mem::take(&mut self.undeclared[id]);
        match (assignments > 0).then(|| language.declared(id, assignments == 1 && !self.has_branches(value))).flatten()
        {
            Some(declaration) if self.has_branches(value) => self.line(depth, &format!("{declaration}{end}")),
            Some(declaration) => place = declaration,
            None => {}
        }
        let is_later = self.sets_state_later && language.program().declarations[id].class == Class::State;
        self.decision(depth, id, value, &|value| {
            format!("{place} {} {value}{end}", if is_later { "<=" } else { assign })
        });
    }

    /// The statements of a function, of which `finish` makes the one that gives a value.
    pub fn function_body(&mut self, depth: usize, function: &Function, finish: &dyn Fn(String) -> String) {
        let (language, Syntax { assign, end, .. }) = (self.language, &L::SYNTAX);
        for (id, value) in &function.locals {
            ctlstar_budget::tick();
            let place = language.declared(*id, true).unwrap_or_else(|| language.variable(*id));
            self.line(depth, &format!("{place} {assign} {}{end}", language.enclosed(language.whole(value))));
        }
        self.decision(depth, function.result, &function.body, finish);
    }

    /// Whether a value reads better as an `if` statement.
    fn has_branches(&self, value: &Expr) -> bool {
        value.op == Op::Choice
            && (L::SYNTAX.prefers_branches
                || value.operands[1..].iter().any(|branch| branch.op == Op::Choice)
                || matches!(self.language.program().sort(value), Sort::Name(_)))
    }

    /// A value for a declaration, as the statement that `finish` makes of it, or as a tree of `if` with those at its leaves.
    fn decision(&mut self, depth: usize, target: Id, value: &Expr, finish: &dyn Fn(String) -> String) {
        let language = self.language;
        if !self.has_branches(value) {
            return self.line(depth, &finish(language.enclosed(language.fitted(value, target))));
        }
        let (mut rest, mut words) = (value, L::SYNTAX.branch[0]);
        while let (Op::Choice, [condition, then, otherwise]) = (rest.op, &rest.operands[..]) {
            self.header(depth, &format!("{}{}{}", words[0], language.enclosed(language.whole(condition)), words[1]));
            self.decision(depth + 1, target, then, finish);
            (rest, words) = (otherwise, L::SYNTAX.branch[1]);
        }
        self.line(depth, L::SYNTAX.otherwise);
        self.decision(depth + 1, target, rest, finish);
        L::SYNTAX.end_branch.into_iter().for_each(|end| self.line(depth, end));
    }
}

/// A text that neither opens nor closes a comment of the form `(* … *)`.
pub(super) fn within_brackets(text: &str) -> String {
    text.replace("(*", "( *").replace("*)", "* )")
}

/// The comment of some statements, if they all have the same.
fn only_comment(statements: &[Statement]) -> Option<&str> {
    let mut comments = statements.iter().map(|statement| match statement {
        Statement::Assign { comment, .. } => Some(&comment[..]),
        Statement::Loop { body, .. } => only_comment(body),
    });
    let first = comments.next()??;
    comments.all(|comment| comment == Some(first)).then_some(first)
}
