//! Checks that no two signals have one name in an output, where `r[0]` is `r_0` and `inlet.coil` is `inlet_coil`.

use ctlstar_logic::{Signal, Type, Variable};
use ctlstar_syntax::{Code, Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::signals::Declared;
use super::{Expander, InstanceId};
use crate::SymbolId;

/// A declaration in all elements of the arrays of instances that it is in: the symbols on the way to it.
type Family = Vec<SymbolId>;

/// Who has a name: a bit, or a whole port of generated code.
#[derive(Clone, Copy)]
struct Holder<'v> {
    declared: usize,
    variable: &'v Variable,
    bit: Option<Signal>,
}

impl Expander<'_> {
    pub(super) fn check_flat_names(&mut self, declared: &[Declared]) {
        let families: Vec<Family> = declared.iter().map(|own| self.family(own)).collect();
        let variables =
            |position: usize| self.layout.variables.get(&(declared[position].instance, declared[position].symbol.id));
        let (mut bits, mut ports) = (FxHashMap::<&str, Holder>::default(), FxHashMap::<&str, Holder>::default());
        let (mut clashes, mut reported) = (Vec::new(), FxHashSet::default());
        for position in 0..declared.len() {
            for variable in variables(position).into_iter().flatten() {
                let holder = |bit| Holder { declared: position, variable, bit };
                let names = variable.bits.iter().map(|&bit| (self.layout.signals.name(bit), holder(Some(bit))));
                for (name, own) in names.chain([(&variable.name[..], holder(None))]) {
                    let first = *if own.bit.is_some() { &mut bits } else { &mut ports }.entry(name).or_insert(own);
                    let is_clash = match own.bit {
                        Some(_) => first.bit != own.bit,
                        None => {
                            families[first.declared] != families[position]
                                && (variable.written.is_some() || first.variable.written.is_some())
                        }
                    };
                    if is_clash && reported.insert((&families[first.declared], &families[position])) {
                        clashes.push((name, [own, first]));
                    }
                }
            }
        }
        let error = |(name, mut holders): (&str, [Holder; 2])| {
            // The error goes to the name that was spelt like the other's flat one.
            holders.sort_by_key(|holder| {
                (holder.variable.written.is_some(), std::cmp::Reverse(declared[holder.declared].symbol.name.len()))
            });
            let [own, theirs] = holders.map(|holder| self.describe_holder(holder));
            let [span, other_span] = holders.map(|holder| self.place(&declared[holder.declared]));
            let other = &declared[holders[1].declared];
            let (noun, outermost) = match self.layout.instances.get(other.instance).outermost_name() {
                Some(instance) => ("instance", instance),
                None if self.tree.item(other.symbol.item).declared_type().is_some() => {
                    (other.symbol.kind.noun(), &other.symbol.name[..])
                }
                None => ("bus", &other.symbol.name[..]),
            };
            let outputs = if holders[0].bit.is_some() { "every output" } else { "generated code" };
            let message = format!("{own} and {theirs} would both be called `{name}` in {outputs}");
            Diagnostic::new(Code::DuplicateName, span, message)
                .with_label(other_span, format!("the {noun} `{outermost}`"))
        };
        let errors: Vec<_> = clashes.into_iter().map(error).collect();
        self.errors.extend(errors);
    }

    fn family(&self, declared: &Declared) -> Family {
        self.layout
            .instances
            .lineage(declared.instance)
            .map(|(_, origin)| origin.symbol)
            .chain([declared.symbol.id])
            .collect()
    }

    /// The declaration outside all modules that leads to it.
    fn place(&self, declared: &Declared) -> Span {
        match declared.instance {
            InstanceId::OUTERMOST => declared.symbol.span,
            instance => self
                .layout
                .instances
                .lineage(instance)
                .last()
                .map_or(declared.symbol.span, |(_, origin)| self.symbols.get(origin.symbol).span),
        }
    }

    fn describe_holder(&self, Holder { variable, bit, .. }: Holder) -> String {
        if bit.is_some() && variable.kind != Type::Boolean {
            format!("a bit of `{variable}`")
        } else {
            format!("`{variable}`")
        }
    }
}
