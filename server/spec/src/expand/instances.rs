//! The instances of modules. Nothing is copied: a module's items are expanded once in each instance, which has its own values
//! of the module's names. An argument is such a name, whose value is worked out where the instance is made.

use std::ops::Range;
use std::sync::Arc;

use ctlstar_logic::deeper;
use ctlstar_syntax::{Code, Diagnostic, Expr, Exprs, ItemId, ItemKind, Label, Name, nearest, quoted};
use rustc_hash::FxHashMap;

use super::signals::indices_at;
use super::trail::Cause;
use super::value::Selection;
use super::{Expander, Failure, Outcome, Value};
use crate::{Symbol, SymbolId, SymbolKind, Symbols, limits};

/// Every expander of a file numbers its instances alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct InstanceId(u32);

impl InstanceId {
    /// What lies outside all modules.
    pub const OUTERMOST: Self = Self(0);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    /// `line[1].drain[2]`
    pub path: String,
    /// The path without its indices, as it starts a name in generated code: `line_drain_`.
    pub prefix: String,
    /// The indices in the path.
    pub indices: Vec<u32>,
    /// The outermost instance has none.
    pub origin: Option<InstanceOrigin>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct InstanceOrigin {
    /// The instance that it is made in.
    pub parent: InstanceId,
    pub symbol: SymbolId,

    /// The header of its module.
    pub module: ItemId,
}

impl Instance {
    /// What one of its names is called from outside all modules.
    pub fn qualified(&self, name: &str) -> String {
        if self.path.is_empty() { name.to_owned() } else { format!("{}.{name}", self.path) }
    }

    /// The name that its path starts with.
    pub fn outermost_name(&self) -> Option<&str> {
        self.path.split(['.', '[']).next().filter(|name| !name.is_empty())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Instances {
    all: Vec<Instance>,
    by_module: FxHashMap<ItemId, Vec<InstanceId>>,
    /// Those that each declaration makes in each instance.
    made: FxHashMap<(InstanceId, SymbolId), Range<u32>>,
}

impl Default for Instances {
    fn default() -> Self {
        Self { all: vec![Instance::default()], by_module: FxHashMap::default(), made: FxHashMap::default() }
    }
}

impl Instances {
    pub fn get(&self, id: InstanceId) -> &Instance {
        &self.all[id.0 as usize]
    }

    /// Those in which an item of this module, or of none, is expanded.
    pub fn of(&self, module: Option<ItemId>) -> &[InstanceId] {
        module.map_or(&[InstanceId::OUTERMOST], |module| self.by_module.get(&module).map_or(&[], Vec::as_slice))
    }

    /// Those that a declaration makes in an instance, row by row.
    pub fn made_by(&self, parent: InstanceId, symbol: SymbolId) -> impl Iterator<Item = InstanceId> {
        self.made.get(&(parent, symbol)).cloned().into_iter().flatten().map(InstanceId)
    }

    /// An instance and those around it, from the inside out, without the outermost.
    pub fn lineage(&self, id: InstanceId) -> impl Iterator<Item = (&Instance, InstanceOrigin)> {
        let with_origin = |id| Some((self.get(id), self.get(id).origin?));
        std::iter::successors(with_origin(id), move |(_, origin)| with_origin(origin.parent))
    }

    /// The diagnostic with the instance that it is about, in its message and in a label.
    pub fn blame(&self, symbols: &Symbols, id: InstanceId, mut diagnostic: Diagnostic) -> Diagnostic {
        if id != InstanceId::OUTERMOST {
            diagnostic.message += &format!(" (in {})", quoted(&self.get(id).path));
        }
        let label = |(instance, origin): (&Instance, InstanceOrigin)| Label {
            span: symbols.get(origin.symbol).span,
            message: format!("in the instance {}", instance.path),
            is_call: true,
        };
        diagnostic.labels.extend(self.lineage(id).map(label));
        diagnostic
    }
}

impl<'a> Expander<'a> {
    pub fn current_instance(&self) -> &Instance {
        self.layout.instances.get(self.instance)
    }

    /// Runs `work` with the names of an instance.
    pub fn inside<T>(&mut self, instance: InstanceId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.instance, instance);
        let result =
            if instance == InstanceId::OUTERMOST { work(self) } else { self.within(Cause::Instance(instance), work) };
        self.instance = outer;
        result
    }

    /// The instance that has a symbol's value, where the symbol is named in `instance`.
    pub(super) fn owner(instance: InstanceId, symbol: &Symbol) -> InstanceId {
        let is_shared = symbol.module.is_none() || matches!(symbol.kind, SymbolKind::Enum | SymbolKind::EnumValue);
        if is_shared { InstanceId::OUTERMOST } else { instance }
    }

    /// The symbols of the instance at hand.
    pub(super) fn own_symbols(&self) -> Vec<&'a Symbol> {
        match self.current_instance().origin {
            Some(origin) => self.symbols.members(origin.module).collect(),
            None => self.symbols.iter().filter(|symbol| symbol.module.is_none()).collect(),
        }
    }

    /// Makes all instances, the outer ones first.
    pub(super) fn make_instances(&mut self) {
        let mut next = 0;
        while next < self.layout.instances.all.len() {
            self.inside(InstanceId(next as u32), |expander| {
                for symbol in expander.own_symbols().into_iter().filter(|symbol| symbol.kind == SymbolKind::Instance) {
                    // A failure is kept with the symbol, and its error with the others.
                    let _ = expander.constant(symbol);
                }
            });
            next += 1;
        }
    }

    /// The instance, or the array of them, that a symbol declares.
    pub(super) fn instantiate(&mut self, symbol: &'a Symbol) -> Outcome<Value> {
        let ItemKind::Instance(declared) = self.tree.item(symbol.item).kind() else { return Err(Failure) };
        let module = self
            .symbols
            .module_of(self.tree, symbol)
            .filter(|_| !self.refused.contains(&symbol.item))
            .ok_or(Failure)?
            .item;
        let (sizes, key) = (self.sizes(declared.indices)?, (self.instance, symbol.id));
        if !self.is_laid_out {
            self.add_instances(symbol, module, &sizes)?;
        }
        let mut made = self.layout.instances.made.get(&key).ok_or(Failure)?.clone();
        Ok(self.array_of(symbol, &sizes, &mut |_| {
            Value::Instance(Selection::Fixed(InstanceId(made.next().unwrap_or_default())))
        }))
    }

    fn add_instances(&mut self, symbol: &Symbol, module: ItemId, sizes: &[usize]) -> Outcome<()> {
        let count = sizes.iter().fold(1_usize, |count, &size| count.saturating_mul(size));
        let items = self.tree.items_of_module(module);
        let refusal = if self.layout.instances.all.len().saturating_add(count) > limits::INSTANCES + 1 {
            Some(format!("there are more than {} instances", limits::INSTANCES))
        } else if self.layout.instances.lineage(self.instance).count() == limits::INSTANCE_DEPTH {
            Some(format!("instances nest more than {} deep", limits::INSTANCE_DEPTH))
        } else {
            let is_too_many = self.spent.copied_items + count * items > limits::COPIED_ITEMS;
            is_too_many.then(|| format!("all instances together have more than {} items", limits::COPIED_ITEMS))
        };
        if let Some(message) = refusal {
            let is_known = self.errors.iter().any(|error| error.code == Code::Limit);
            return Err(if is_known { Failure } else { self.fail_at(symbol.span, Code::Limit, message) });
        }
        self.spent.copied_items += count * items;
        let origin = InstanceOrigin { parent: self.instance, symbol: symbol.id, module };
        let instances = &mut Arc::make_mut(&mut self.layout).instances;
        let (parent, first) = (instances.get(self.instance).clone(), instances.all.len() as u32);
        instances.all.extend((0..count).map(|position| indices_at(position, sizes)).map(|indices| Instance {
            path: parent.qualified(&symbol.name) + &subscripts(&indices),
            prefix: format!("{}{}_", parent.prefix, symbol.name),
            indices: [&parent.indices[..], &indices].concat(),
            origin: Some(origin),
        }));
        let made = first..instances.all.len() as u32;
        instances.by_module.entry(module).or_default().extend(made.clone().map(InstanceId));
        instances.made.insert((self.instance, symbol.id), made);
        Ok(())
    }

    /// The value of an argument of the instance at hand.
    pub(super) fn argument(&mut self, symbol: &Symbol) -> Outcome<Value> {
        let origin = self.current_instance().origin.ok_or(Failure)?;
        let header = self.tree.item(symbol.item).module_header().ok_or(Failure)?;
        let item = self.tree.item(self.symbols.get(origin.symbol).item);
        let ItemKind::Instance(declared) = item.kind() else { return Err(Failure) };
        let position = header.arguments.iter().position(|argument| argument.span() == symbol.span).ok_or(Failure)?;
        let argument = declared.call.children().nth(position).ok_or(Failure)?;
        let indices =
            self.current_instance().indices[self.layout.instances.get(origin.parent).indices.len()..].to_vec();
        let frame = self.frame.take();
        let outcome = self.inside(origin.parent, |expander| {
            expander.enter(item, |expander| {
                expander.at_indices(declared.indices, &indices, &mut |expander| expander.evaluate(argument))
            })
        });
        self.frame = frame;
        outcome
    }

    /// `instance.name`, or `instance.name(arguments)`.
    pub(super) fn member(
        &mut self,
        expr: Expr<'a>,
        instance: Expr<'a>,
        name: Name<'a>,
        arguments: Option<Exprs<'a>>,
    ) -> Outcome<Value> {
        let whole = self.evaluate(instance)?;
        self.member_of(&whole, expr, name, &arguments)
    }

    /// An array of instances gives the array of their members.
    fn member_of(
        &mut self,
        whole: &Value,
        expr: Expr<'a>,
        name: Name<'a>,
        arguments: &Option<Exprs<'a>>,
    ) -> Outcome<Value> {
        self.spend(1, expr.span())?;
        let mut of_each = |instances: &[Value]| -> Outcome<Vec<Value>> {
            instances.iter().map(|instance| deeper(|| self.member_of(instance, expr, name, arguments))).collect()
        };
        let instance = match whole {
            &Value::Instance(Selection::Fixed(instance)) => instance,
            Value::Instance(Selection::Indexed(selection)) => {
                let members = of_each(&selection.1)?;
                return self.select(expr.span(), selection.0.clone(), members);
            }
            Value::Array(array) => {
                let members = of_each(&array.elements)?;
                self.check_depth(expr.span(), Value::depth_around(&members))?;
                return Ok(Value::array(array.symbol, members));
            }
            other => {
                return Err(self.fail_at(
                    expr.span(),
                    Code::TypeMismatch,
                    format!("only an instance has members, and not {}", other.noun()),
                ));
            }
        };
        let module = self.layout.instances.get(instance).origin.ok_or(Failure)?.module;
        let symbol = self.symbols.member(module, name.text()).ok_or_else(|| self.unknown_member(module, name))?;
        match arguments {
            Some(arguments) => self.call_symbol(expr, name, Some(symbol), instance, arguments.clone()),
            None => self.value_of(name, symbol, instance),
        }
    }

    #[cold]
    fn unknown_member(&mut self, module: ItemId, name: Name) -> Failure {
        let items = self.tree.items().skip(module.index()).take(self.tree.items_of_module(module));
        let Some(header) =
            self.tree.item(module).module_header().filter(|_| !items.clone().any(|item| item.is_broken()))
        else {
            return Failure;
        };
        let message = format!("the module {} has no member {}", quoted(header.name.text()), quoted(name.text()));
        let error =
            Diagnostic::new(Code::UnknownName, name.span(), message).with_label(header.name.span(), "declared here");
        let members = self
            .symbols
            .members(module)
            .filter(|member| member.kind != SymbolKind::Argument)
            .map(|member| &member.name[..]);
        let is_property = items
            .map(|item| item.kind())
            .any(|kind| matches!(kind, ItemKind::Property { label: Some(label), .. } if label.text() == name.text()));
        let error = match is_property {
            true => {
                error.with_help("that is the name of a property; for a formula that others can use, write a definition")
            }
            false => {
                let listed: Vec<_> = members.clone().take(12).map(quoted).collect();
                let help =
                    if listed.is_empty() { "it has none".to_owned() } else { format!("it has {}", listed.join(", ")) };
                error.with_help(help).with_suggestion(nearest(name.text(), members))
            }
        };
        self.fail(error)
    }

    /// The module of an instance, or of the first in an array.
    pub fn module_in(&self, value: &Value) -> Option<ItemId> {
        match value {
            &Value::Instance(Selection::Fixed(instance)) => Some(self.layout.instances.get(instance).origin?.module),
            Value::Instance(Selection::Indexed(selection)) => self.module_in(selection.1.first()?),
            Value::Array(array) => self.module_in(array.elements.first()?),
            _ => None,
        }
    }
}

/// `[1][2]`
pub(super) fn subscripts(indices: &[u32]) -> String {
    indices.iter().map(|index| format!("[{index}]")).collect()
}
