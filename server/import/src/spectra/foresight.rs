//! Constraints that read a value before it is set: an assumption on the system's move, or `next` in an initial condition.
//!
//! Spectra means to refuse them, but misses some, so real files have them. Here the system could break such an
//! assumption, and so win any game. In Spectra's game the value stays free, and the system must win whatever it is. So
//! an assumption need only hold for some such value, and a guarantee must hold for all.

use ctlstar_logic::deeper;
use ctlstar_syntax::{BigOp, Code, Span};
use rustc_hash::FxHashMap;

use super::resolve::Resolver;
use super::symbols::{Symbols, Time};
use super::tree::{Player, When};
use crate::document::Domain;
use crate::expr::{Expr, Kind, Name};
use crate::names::Namespace;

/// The values that one kind of constraint cannot know.
pub struct Unset<'a> {
    pub player: Player,
    pub when: When,
    time: Time,
    domains: &'a FxHashMap<Name, Domain>,
}

impl<'a> Unset<'a> {
    pub fn all(outputs: &'a FxHashMap<Name, Domain>, variables: &'a FxHashMap<Name, Domain>) -> [Self; 4] {
        [
            (Player::System, When::Initially, Time::Next, variables),
            (Player::Environment, When::Initially, Time::Next, variables),
            (Player::Environment, When::Initially, Time::Now, outputs),
            (Player::Environment, When::Transition, Time::Next, outputs),
        ]
        .map(|(player, when, time, domains)| Unset { player, when, time, domains })
    }

    pub fn is_read_by(&self, symbols: &Symbols, formula: &Expr) -> bool {
        symbols.reads(formula).iter().any(|read| read.time == self.time && self.domains.contains_key(&read.name))
    }

    /// The conjuncts that read none of these values, and those that do.
    pub fn split(&self, symbols: &Symbols, formula: &Expr) -> (Vec<Expr>, Vec<Expr>) {
        if !self.is_read_by(symbols, formula) {
            return (vec![formula.clone()], Vec::new());
        }
        let parts = match symbols.unfold(formula) {
            Some(body) => vec![body],
            None if formula.kind == Kind::And => formula.operands.clone(),
            None => return (Vec::new(), vec![formula.clone()]),
        };
        let (sound, early): (Vec<_>, Vec<_>) = parts.iter().map(|part| deeper(|| self.split(symbols, part))).unzip();
        (sound.concat(), early.concat())
    }

    /// With a big operator's variable for each of these values.
    pub fn quantified(&self, resolver: &mut Resolver, formula: &Expr, span: Span) -> Expr {
        let Resolver { symbols, names, .. } = resolver;
        let (mut bound, mut has_varying_index) = (Vec::<(Name, &Domain)>::new(), false);
        let prefix = if self.time == Time::Next { "next" } else { "first" };
        let is_unset = |name: &Name| self.domains.contains_key(name);
        let body = symbols.replaced(formula, self.time, &is_unset, &mut |variable, indices| {
            let indices = indices.iter().map(|index| Some(format!("'{}", u32::try_from(symbols.number(index)?).ok()?)));
            let indices = indices.collect::<Option<String>>();
            has_varying_index |= indices.is_none();
            let name = format!("{prefix}_{variable}{}", indices.unwrap_or_default());
            let name = names.of(Namespace::MadeUp, &name.into());
            if bound.iter().all(|(own, _)| *own != name) {
                bound.push((name.clone(), &self.domains[variable]));
            }
            Expr::name(&name, span)
        });
        if has_varying_index {
            resolver.refuse(Code::MisplacedFuture, span, "this reads elements of an array before they are set");
        }
        let op = if self.player == Player::System { BigOp::And } else { BigOp::Or };
        let bind = |body: Expr, (name, domain): (Name, &Domain)| {
            Expr::new(Kind::Big(op, name), [domain.values(span), body], span)
        };
        bound.into_iter().rfold(body, bind)
    }
}
