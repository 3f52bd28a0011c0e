//! What a source expression expands to: one formula for each call and loop iteration that reaches it.

use ctlstar_logic::TypedFormula;
use ctlstar_syntax::{BinaryOp, Expr, Item, ItemId, ItemKind, UnaryOp};
use rustc_hash::FxHashMap;

use crate::expand::{InstanceId, Node, NodeId, Nodes, Step, Tracing, Value};
use crate::{Analysis, SymbolKind, properties};

/// How many expansions of one expression are listed.
const MOST_EXPANSIONS: usize = 1_000;

/// Whether a formula stands under an even or an odd number of negations within its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Polarity {
    Positive,
    /// Also on the left of `->`.
    Negative,
    /// Under `<->`, or an argument that a definition uses both ways.
    Both,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    /// As it stands in the specification, without the negations around it.
    pub formula: TypedFormula,
    pub polarity: Polarity,
    /// The property that it is part of. If there is none, it is the register or the definition that it is written in.
    pub item: ItemId,
    instance: InstanceId,
    /// The instances, the loop iterations and the calls on the way to it, outermost first. A very long one lacks its middle.
    pub trail: Vec<Step>,
}

impl Expansion {
    /// Whether both are part of one property in one instance.
    pub fn shares_item_with(&self, other: &Expansion) -> bool {
        (self.item, self.instance) == (other.item, other.instance)
    }
}

impl Analysis {
    /// The first thousand formulas that `expr` expands to, in the order of the text and the loops. There are none if it
    /// is no formula, or if no sound property reaches it.
    pub fn expansions(&self, expr: Expr) -> Vec<Expansion> {
        let mut expander = self.expander(Tracing::Only(expr.id()));
        let mut expansions = Vec::new();
        let mut collect = |expander: &mut crate::expand::Expander, item: ItemId, root: NodeId| {
            for (node, polarity) in
                marked_nodes(&expander.nodes, root).into_iter().take(MOST_EXPANSIONS - expansions.len())
            {
                let (&Node::Source { frame, .. }, Ok(formula)) =
                    (&expander.nodes.get(node).clone(), expander.formula_of(node, expr.span()))
                else {
                    continue;
                };
                let formula = properties::convert(formula, self.info, &self.specification.signals);
                expansions.push(Expansion {
                    formula,
                    polarity,
                    item,
                    instance: expander.instance,
                    trail: expander.trail(frame),
                });
            }
            expansions.len()
        };
        let mut found = 0;
        for (item, instance) in self.properties_that_reach(expr.item()) {
            expander.inside(instance, |expander| {
                if let Some(root) = item.roots().first().and_then(|&formula| expander.property(formula).ok()) {
                    found = collect(expander, item.id(), root);
                }
            });
            if found == MOST_EXPANSIONS {
                break;
            }
        }
        if let (0, ItemKind::Definition(definition)) = (found, expr.item().kind())
            && definition.arguments().len() == 0
            && let Some(symbol) = self.symbols.resolve(definition.name())
        {
            for &instance in self.layout.instances.of(symbol.module) {
                if let Ok(Value::Formula(root)) = expander.inside(instance, |expander| expander.constant(symbol)) {
                    found = collect(&mut expander, symbol.item, root);
                }
            }
        }
        if found == 0 && matches!(expr.item().kind(), ItemKind::Register(_) | ItemKind::Definition(_)) {
            expander.observed.clear();
            expander.registers();
            for value in std::mem::take(&mut expander.observed) {
                if let Value::Formula(root) = value {
                    collect(&mut expander, expr.item().id(), root);
                }
            }
            // The bits of a register's next value have no polarity.
            expansions.iter_mut().for_each(|expansion| expansion.polarity = Polarity::Both);
        }
        expansions
    }

    /// The property of an expansion, in its instance.
    pub fn item_of(&self, expansion: &Expansion) -> Option<&ctlstar_logic::Item> {
        self.copies(expansion.item).find(|&(instance, _)| instance == expansion.instance).map(|(_, item)| item)
    }

    /// The properties whose expansion may evaluate a part of `item`, each with its instance.
    pub(crate) fn properties_that_reach(&self, item: Item) -> Vec<(Item<'_>, InstanceId)> {
        let origins = self.origins.iter().chain(self.wishes.iter().map(|(origin, _)| origin));
        let properties = origins.map(|origin| (self.tree.item(origin.item), origin.instance));
        let properties = properties.filter(|(property, _)| matches!(property.kind(), ItemKind::Property { .. }));
        let name = match item.kind() {
            ItemKind::Definition(definition) => definition.name(),
            ItemKind::Instance(instance) => instance.name,
            _ => {
                return self
                    .copies(item.id())
                    .filter(|_| !item.section().is_some_and(|section| section.holds_signals()))
                    .map(|(instance, _)| (self.tree.item(item.id()), instance))
                    .collect();
            }
        };
        let instances =
            self.symbols.outermost().filter(|symbol| symbol.kind == SymbolKind::Instance && item.module().is_some());
        let names = self
            .symbols
            .with_dependants(&self.tree, instances.map(|symbol| &symbol.name[..]).chain([name.text()]).collect());
        let reaches = |(property, instance): &(Item, InstanceId)| {
            let mut used = property
                .free_names()
                .map(|name| name.text())
                .chain(self.layout.instances.get(*instance).outermost_name());
            used.any(|name| names.contains(name))
        };
        properties.filter(reaches).collect()
    }
}

/// The marks below `root`, left to right.
fn marked_nodes(nodes: &Nodes, root: NodeId) -> Vec<(NodeId, Polarity)> {
    let mut polarities: FxHashMap<NodeId, Polarity> = FxHashMap::default();
    let (mut marks, mut pending) = (Vec::new(), vec![(root, Polarity::Positive)]);
    while let Some((id, reached)) = pending.pop() {
        ctlstar_budget::tick();
        let node = nodes.get(id);
        let polarity = match polarities.get(&id) {
            Some(&known) if known == reached || known == Polarity::Both => continue,
            Some(_) => Polarity::Both,
            None => {
                marks.extend(matches!(node, Node::Source { .. }).then_some(id));
                reached
            }
        };
        polarities.insert(id, polarity);
        match *node {
            Node::Unary(UnaryOp::Not, operand) => pending.push((operand, polarity.negated())),
            Node::Binary(BinaryOp::Implies, left, right) => {
                pending.extend([(right, polarity), (left, polarity.negated())])
            }
            Node::Binary(BinaryOp::Equivalent, left, right) => {
                pending.extend([right, left].map(|side| (side, Polarity::Both)))
            }
            _ => pending.extend(nodes.children(node).rev().map(|child| (child, polarity))),
        }
    }
    marks.into_iter().map(|id| (id, polarities[&id])).collect()
}

impl Polarity {
    fn negated(self) -> Polarity {
        match self {
            Polarity::Positive => Polarity::Negative,
            Polarity::Negative => Polarity::Positive,
            Polarity::Both => Polarity::Both,
        }
    }
}
