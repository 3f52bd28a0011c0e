//! Formulas as text.

mod typed;

use std::fmt::{self, Formatter};

use crate::formula::{Formula, Kind, Logic, Shape, deeper};
use crate::predicate::{Past, Relation};
use crate::signal::{Signal, Signals};
use crate::term::Term;
use crate::window::Window;

/// Who reads the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// People, and `.ctls`: buses as `r[0]`, chains as `AG EF`.
    Ctls,
    /// Basic TLSF: flat names, and brackets around every operation.
    Tlsf,
    /// Spot: flat names, quoted where Spot would misread them.
    Spot,
}

/// A formula that `Display` writes out as a tree, so check [`Formula::size`] first.
pub struct Printed<'a, L: Logic> {
    formula: Formula<L>,
    printer: Printer<'a>,
}

struct Printer<'a> {
    signals: &'a Signals,
    dialect: Dialect,
}

impl<L: Logic> Formula<L> {
    pub fn print<'a>(&self, signals: &'a Signals, dialect: Dialect) -> Printed<'a, L> {
        Printed { formula: self.clone(), printer: Printer { signals, dialect } }
    }
}

impl<L: Logic> Printed<'_, L> {
    /// The text, cut off with `…` after about `most` bytes. Takes no longer for a larger formula.
    pub fn abbreviated(&self, most: usize) -> String {
        struct Bounded(String, usize);
        impl fmt::Write for Bounded {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                if self.0.len() >= self.1 {
                    return Err(fmt::Error);
                }
                self.0.write_str(text)
            }
        }
        let mut text = Bounded(String::new(), most);
        if fmt::write(&mut text, format_args!("{self}")).is_err() {
            text.0.push('…');
        }
        text.0
    }
}

impl<L: Logic> fmt::Display for Printed<'_, L> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.printer.write(&self.formula, out)
    }
}

impl<L: Logic> fmt::Debug for Formula<L> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.print(&Signals::default(), Dialect::Ctls))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        Printer { signals: &Signals::default(), dialect: Dialect::Ctls }.write_term(self, out)
    }
}

fn symbol<L: Logic>(kind: &Kind<L>) -> &'static str {
    match kind {
        Kind::True => "true",
        Kind::False => "false",
        Kind::Atom(_) | Kind::Coalition(..) => "",
        Kind::Not(_) => "!",
        Kind::And(_) => "&&",
        Kind::Or(_) => "||",
        Kind::Implies(_) => "->",
        Kind::Iff(_) => "<->",
        Kind::Next(_) => "X",
        Kind::Finally(_) => "F",
        Kind::Globally(_) => "G",
        Kind::Until(_) => "U",
        Kind::WeakUntil(_) => "W",
        Kind::Release(_) => "R",
        Kind::All(_) => "A",
        Kind::Exists(_) => "E",
    }
}

impl Printer<'_> {
    fn write<L: Logic>(&self, formula: &Formula<L>, out: &mut Formatter<'_>) -> fmt::Result {
        let kind = match formula.shape() {
            Shape::Operator(kind) => kind,
            Shape::Predicate(predicate, _) => return self.write_predicate(predicate, out),
            &Shape::Window(Window { every, first, last, strong, .. }, ref operand, _) => {
                let mark = if strong { "!" } else { "" };
                match (first == last, every) {
                    (true, _) => write!(out, "X[{mark}{last}] "),
                    (false, true) => write!(out, "G[{mark}{first}:{last}] "),
                    (false, false) => write!(out, "F[{mark}{first}:{last}] "),
                }?;
                return self.write_prefixed(operand, out);
            }
        };
        let symbol = symbol(kind);
        // The dual of a finite problem is plain LTL, which names the signal.
        let alive = self.signals.alive().filter(|&alive| self.signals.is_output(alive));
        match (kind, formula.children()) {
            (Kind::Next(operand), _) if alive.is_some() => {
                let (is_strong, operand) = alive.map_or((false, operand.clone()), |alive| operand.unguarded(alive));
                out.write_str(if is_strong { "X[!] " } else { "X " })?;
                self.write_prefixed(&operand, out)
            }
            (Kind::Atom(signal), _) => self.write_name(*signal, out),
            (Kind::Not(operand), _) if relation(operand) == Some(Relation::Truth) => out.write_str("false"),
            (Kind::Coalition(coalition, body), _) => {
                write!(out, "<<{}>> ", coalition.names(self.signals).join(", "))?;
                self.write_prefixed(body, out)
            }
            (_, []) => out.write_str(symbol),
            (kind, [operand]) => {
                let chained = operand.is_temporal() && operand.children().len() == 1;
                let tight = matches!(kind, Kind::Not(_)) || (chained && self.dialect == Dialect::Ctls);
                write!(out, "{symbol}{}", if tight { "" } else { " " })?;
                self.write_prefixed(operand, out)
            }
            (_, operands) => operands.iter().enumerate().try_for_each(|(position, operand)| {
                if position > 0 {
                    write!(out, " {symbol} ")?;
                }
                self.write_operand(operand, out)
            }),
        }
    }

    /// Brackets every binary operand, since tools disagree on precedence.
    fn write_operand<L: Logic>(&self, operand: &Formula<L>, out: &mut Formatter<'_>) -> fmt::Result {
        let bare_arity = if self.dialect == Dialect::Tlsf { 0 } else { 1 };
        let is_binary = matches!(relation(operand), Some(Relation::Past(Past::Since | Past::Triggered)));
        bracketed(is_binary || operand.children().len() > bare_arity, out, |out| self.write(operand, out))
    }

    /// The operand of a prefix operator. `!(x == 1)` is clearer than `!x == 1`, which means the same.
    fn write_prefixed<L: Logic>(&self, operand: &Formula<L>, out: &mut Formatter<'_>) -> fmt::Result {
        let is_comparison = matches!(relation(operand), Some(Relation::Compare(_)));
        bracketed(is_comparison, out, |out| self.write_operand(operand, out))
    }

    fn write_name(&self, signal: Signal, out: &mut Formatter<'_>) -> fmt::Result {
        let Some(info) = self.signals.get(signal) else { return write!(out, "p{}", signal.0) };
        match (self.dialect, &info.bus) {
            (Dialect::Ctls, _) if let Some(written) = &info.written => out.write_str(written),
            (Dialect::Ctls, Some(bit)) => write!(out, "{}[{}]", bit.bus, bit.index),
            (Dialect::Spot, _) if !spot_reads(&info.name) => write!(out, "\"{}\"", info.name),
            _ => out.write_str(&info.name),
        }
    }
}

fn relation<L: Logic>(formula: &Formula<L>) -> Option<Relation> {
    formula.as_predicate().map(|predicate| predicate.operator)
}

fn bracketed(
    brackets: bool,
    out: &mut Formatter<'_>,
    write: impl FnOnce(&mut Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    out.write_str(if brackets { "(" } else { "" })?;
    deeper(|| write(out))?;
    out.write_str(if brackets { ")" } else { "" })
}

fn spot_reads(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !["true", "false", "xor", "first_match"].iter().any(|word| name.eq_ignore_ascii_case(word))
}
