//! What the language's own words and operators mean.

use ctlstar_syntax::{BigOp, BinaryOp, Bracket, SectionKind, TokenKind, UnaryOp, Verb};

use crate::markup::Markup;

pub(crate) fn describe(token: TokenKind) -> Option<Markup> {
    let (title, text) = match token {
        TokenKind::Section(kind) => (kind.word(), section(kind)?),
        TokenKind::Unary(op) => unary(op),
        TokenKind::Binary(op) => binary(op),
        TokenKind::Big(op) => big(op),
        TokenKind::Open(Bracket::Angles) | TokenKind::Close(Bracket::Angles) => (
            "<<inputs>> p",
            "these inputs have a strategy under which `p` holds on every path from here. It sees the past, but not the other inputs of the same step.",
        ),
        TokenKind::True => ("true", "holds at every step."),
        TokenKind::False => ("false", "holds at no step."),
        TokenKind::Otherwise => ("otherwise", "the guard of the case that applies when no other does."),
        TokenKind::Wildcard => ("_", "matches any formula in a pattern, and binds no name."),
        TokenKind::Enum => {
            ("enum", "names the values of a type, or bit patterns. A signal of this type never takes any other.")
        }
        TokenKind::Then => ("then", "before it, a register's first value; after it, its value in the next step."),
        TokenKind::Verb(verb) => statement(verb),
        TokenKind::Import => (
            "IMPORT",
            "adds all of a file but its `INFO`. `IMPORT patterns;` adds the library of patterns, such as `rises(p)`, and `IMPORT devices;` some modules.",
        ),
        _ => return None,
    };
    Some(Markup::default().titled(format!("`{title}`"), text))
}

pub(crate) fn describe_field(word: &str) -> Option<Markup> {
    let text = match word.to_ascii_uppercase().as_str() {
        "TITLE" => "the name of the specification, in quotes.",
        "DESCRIPTION" => "what the specification is about, in quotes.",
        "SEMANTICS" => {
            "the kind of machine that the formulas speak of: `Moore` or `Mealy`, and perhaps `Strict` or `Finite`."
        }
        "TARGET" => "the kind of machine to build: `Moore` or `Mealy`.",
        "TAGS" => "keywords, with commas between them. They do not change the meaning.",
        "PATHS" => "which paths `A` and `E` range over: `Assumed`, the default, or `All`.",
        "TICK" => "the length of a step, such as `100ms`. A duration such as `2.5s` then stands for a number of steps.",
        "ALL" => "`A` and `E` range over every path, even one that breaks the assumptions.",
        "ASSUMED" => "`A` and `E` range over the paths on which the whole run keeps the assumptions.",
        "MOORE" => "the outputs of a step are fixed before its inputs are seen.",
        "MEALY" => "the outputs of a step may depend on its inputs.",
        "STRICT" => "`ASSERT` must hold for as long as `REQUIRE` has held, even if an assumption fails later.",
        "FINITE" => {
            "the formulas are LTLf: the machine must end each run at a step where the trace so far satisfies them."
        }
        _ => return None,
    };
    Some(Markup::default().titled(format!("`{word}`"), text))
}

fn section(kind: SectionKind) -> Option<&'static str> {
    use SectionKind::*;
    Some(match kind {
        Info => "the title, the description and the kind of machine.",
        Global => "holds `PARAMETERS` and `DEFINITIONS`.",
        Parameters => "numbers that `-p` and the `parameters` setting can override.",
        Definitions => "named formulas, numbers, sets, functions and enums.",
        Main => "holds the signals and the properties.",
        Inputs => "the signals that the environment sets.",
        Outputs => "the signals that the machine sets.",
        Registers => "memory that the specification keeps for itself: `name: type = first then later;`.",
        Initially => "what the environment promises at the first step. Where it fails, the machine owes nothing.",
        Preset => "what the machine must meet at the first step, whatever `REQUIRE` and `ASSUME` say.",
        Require => "what the environment promises at every step. Each item stands under a `G`.",
        Assert => "what the machine must meet at every step, under the assumptions. Each item stands under a `G`.",
        Assume => "what the environment promises of each run.",
        Guarantee => "what the machine must meet on each run that keeps the assumptions.",
        Prefer => "wishes, the most important first. They never change the verdict.",
        Module => "describes a part once. It holds sections of its own, and `INSTANCES` makes copies of it.",
        Instances => "copies of modules: `inlet = valve(fill, 30s);`, whose names are then `inlet.coil` and the like.",
        Scenario => {
            "a run to try the controller on, with `set`, `for`, `within` and `expect`. It never changes the verdict."
        }
        Unknown => return None,
    })
}

fn statement(verb: Verb) -> (&'static str, &'static str) {
    match verb {
        Verb::Set => (
            "set a, !b, level = 3;",
            "sets inputs, which then hold. It takes no step. The other inputs change only as the assumptions demand.",
        ),
        Verb::For => {
            ("for n expect p;", "takes `n` steps. `p` must hold in each, and may be left out with its `expect`.")
        }
        Verb::Within => ("within n expect p;", "takes steps until one in which `p` holds, and at most `n`."),
        Verb::Expect => {
            ("expect p", "`p`, a formula about the present and the past, must hold. Alone, it takes one step.")
        }
    }
}

fn unary(op: UnaryOp) -> (&'static str, &'static str) {
    use UnaryOp::*;
    match op {
        Not => ("!p", "`p` does not hold."),
        Next => ("X p", "`p` holds in the next step. `X[n] p` looks `n` steps ahead."),
        StrongNext => (
            "X[!] p",
            "there is a next step, and `p` holds in it. In the last step of a finite trace it fails, and `X p` holds.",
        ),
        Finally => ("F p", "`p` holds now or at some later step. `F[a:b] p` looks from `a` to `b` steps ahead."),
        Globally => ("G p", "`p` holds now and at every later step. `G[a:b] p` looks from `a` to `b` steps ahead."),
        Yesterday => ("Y p", "`p` held a step ago; false at the first step. `Y[n] p` looks `n` steps back."),
        Once => ("O p", "`p` holds now or held at some earlier step. `O[a:b] p` looks from `a` to `b` steps back."),
        Historically => {
            ("H p", "`p` holds now and held at every earlier step. `H[a:b] p` looks from `a` to `b` steps back.")
        }
        Negate => ("-a", "the number with the other sign."),
        All => ("A p", "`p` holds on every path from here, whatever the inputs."),
        Exists => ("E p", "`p` holds on some path from here, for some choice of the inputs."),
        SizeOf => ("SIZEOF bus", "the number of signals in the bus."),
        Size => ("SIZE set", "the number of elements of the set, also written `|set|`."),
        Min => ("MIN set", "the least number in the set."),
        Max => ("MAX set", "the greatest number in the set."),
    }
}

fn binary(op: BinaryOp) -> (&'static str, &'static str) {
    use BinaryOp::*;
    match op {
        And => ("p && q", "both hold."),
        Or => ("p || q", "at least one holds."),
        Implies => ("p -> q", "if `p` holds, so does `q`. It binds tighter than `U`, `W` and `R`."),
        Equivalent => ("p <-> q", "both hold, or neither. It binds tighter than `U`, `W` and `R`."),
        Until => ("p U q", "`q` holds at some step, and `p` at each step before it."),
        WeakUntil => ("p W q", "`p` holds at each step before the first `q`; for ever, if there is none."),
        Release => ("p R q", "`q` holds up to and including the first `p`; for ever, if there is none."),
        Since => ("p S q", "`q` held at some step up to now, and `p` at each step after it."),
        Triggered => {
            ("p T q", "`q` has held from the last `p` on, that step included; from the start, if there was none.")
        }
        Multiply => ("a * b", "the product. It binds tighter than `/`."),
        Divide => ("a / b", "the quotient, rounded down. It groups to the right, so `8/4/2` is 4."),
        Modulo => ("a % b", "the remainder of a division."),
        Add => ("a + b", "the sum."),
        Subtract => ("a - b", "the difference."),
        Difference => ("S (\\) T", "the elements of `S` that are not in `T`."),
        Intersection => ("S (*) T", "the elements that are in both sets."),
        Union => ("S (+) T", "the elements that are in either set."),
        Equal => ("a == b", "the two numbers, or values of an enum, are equal."),
        NotEqual => ("a != b", "the two numbers, or values of an enum, differ."),
        Less => ("a < b", "`a` is less than `b`."),
        LessOrEqual => ("a <= b", "`a` is at most `b`."),
        Greater => ("a > b", "`a` is greater than `b`."),
        GreaterOrEqual => ("a >= b", "`a` is at least `b`."),
        In => ("x IN S", "`x` is an element of the set. In a big operator, `x` takes each element in turn."),
        Matches => ("f ~ pattern", "a guard that holds if the formula has this shape, and names its parts."),
    }
}

fn big(op: BigOp) -> (&'static str, &'static str) {
    match op {
        BigOp::And => ("&&[0 <= i < n] p", "`p` holds for every value of `i`."),
        BigOp::Or => ("||[0 <= i < n] p", "`p` holds for some value of `i`."),
        BigOp::Sum => ("+[0 <= i < n] a", "the sum of `a` over the values of `i`."),
        BigOp::Product => ("*[0 <= i < n] a", "the product of `a` over the values of `i`."),
        BigOp::Union => ("(+)[0 <= i < n] S", "the union of `S` over the values of `i`."),
        BigOp::Intersection => ("(*)[0 <= i < n] S", "the intersection of `S` over the values of `i`."),
    }
}
