//! Lists the names of an item, and binds those that the item declares for itself.

use rustc_hash::FxHashMap;

use crate::lexer::CURLY_PRIME;
use crate::token::Lexeme;
use crate::tree::data::{
    BinderData, LocalData, NameData, NameId, Names, Node, NodeId, NodeKind, RegisterData, Shape, TypeData,
};
use crate::{BinaryOp, LocalKind, NameRole, TokenKind};

/// Every name among the tokens, each as a use or a member so far.
pub(super) fn list_names(text: &str, tokens: &[Lexeme]) -> Names {
    let mut names = Names::default();
    let mut known = FxHashMap::default();
    for (position, token) in tokens.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Name) {
        let spelling = token.extent.of(text);
        let spelling = if spelling.is_ascii() { spelling.into() } else { spelling.replace(CURLY_PRIME, "'").into() };
        let word = *known.entry(spelling).or_insert_with_key(|spelling: &std::borrow::Cow<str>| {
            names.words.push(spelling.as_ref().into());
            names.words.len() as u32 - 1
        });
        let is_member = position > 0 && tokens[position - 1].kind == TokenKind::Dot;
        let role = if is_member { NameRole::Member } else { NameRole::Use };
        names.occurrences.push(NameData { extent: token.extent, word, role, local: None });
    }
    names
}

/// Gives each name its role, and each use the innermost local with its spelling.
pub(super) fn bind(names: &mut Names, shape: &Shape, nodes: &[Node], item_end: u32) {
    let mut set_role = |name: NameId, role| names.occurrences[name.0 as usize].role = role;
    match shape {
        Shape::Definition(definition) => set_role(definition.name, NameRole::Declaration),
        Shape::Signal { name, declared, .. } | Shape::Register(RegisterData { name, declared, .. }) => {
            let values = if let Some(TypeData::Names(values)) = declared { &values[..] } else { &[] };
            values.iter().chain([name]).for_each(|&name| set_role(name, NameRole::Declaration));
        }
        Shape::Enum { name, values } => {
            values.iter().map(|value| value.name).chain([*name]).for_each(|name| set_role(name, NameRole::Declaration));
        }
        Shape::Module { name, arguments } => {
            arguments.iter().chain([name]).for_each(|&name| set_role(name, NameRole::Declaration))
        }
        &Shape::Instance { name, call, .. } => {
            set_role(name, NameRole::Declaration);
            if let NodeKind::Name(module) | NodeKind::Call(module) = nodes[call.0 as usize].kind {
                set_role(module, NameRole::Module);
            }
        }
        Shape::Property { label: Some(label), .. } | Shape::Scenario { name: label } => {
            set_role(*label, NameRole::Label)
        }
        _ => {}
    }
    names.locals = locals(names, shape, nodes, item_end);
    names.locals.sort_by_key(|local| local.scope.start);
    for (index, local) in names.locals.iter().enumerate() {
        let name = &mut names.occurrences[local.name.0 as usize];
        (name.role, name.local) = (NameRole::Declaration, Some(index as u32));
    }

    let mut in_scope = vec![Vec::new(); names.words.len()];
    let mut is_listed = vec![false; names.words.len()];
    let mut waiting = names.locals.iter().enumerate().peekable();
    for index in 0..names.occurrences.len() {
        let NameData { extent, word, role, .. } = names.occurrences[index];
        while let Some((local, data)) = waiting.next_if(|(_, local)| local.scope.start <= extent.start) {
            in_scope[names.occurrences[data.name.0 as usize].word as usize].push(local);
        }
        if role == NameRole::Use {
            let visible = &mut in_scope[word as usize];
            while visible.pop_if(|&mut local| names.locals[local].scope.end <= extent.start).is_some() {}
            names.occurrences[index].local = visible.last().map(|&local| local as u32);
            if visible.is_empty() && !std::mem::replace(&mut is_listed[word as usize], true) {
                names.free.push(NameId(index as u32));
            }
        }
    }
}

fn locals(names: &Names, shape: &Shape, nodes: &[Node], item_end: u32) -> Vec<LocalData> {
    let node = |id: NodeId| &nodes[id.0 as usize];
    let mut locals = Vec::new();
    for big in nodes.iter().filter(|node| matches!(node.kind, NodeKind::Big(_))) {
        for &binder in &big.children[..big.children.len() - 1] {
            let scope = node(binder).extent.end..big.extent.end;
            let variable = BinderData::read(nodes, binder).map(|binder| binder.name());
            locals.extend(variable.map(|name| LocalData { name, kind: LocalKind::LoopVariable, scope }));
        }
    }
    if let Shape::Register(RegisterData { indices, first, .. }) | Shape::Instance { indices, call: first, .. } = shape {
        let scope = node(*first).extent.start..item_end;
        let variable =
            |binder: BinderData| LocalData { name: binder.name(), kind: LocalKind::LoopVariable, scope: scope.clone() };
        locals.extend(indices.iter().filter_map(|&index| BinderData::read(nodes, index)).map(variable));
    }
    let Shape::Definition(definition) = shape else { return locals };
    if let Some(last) = definition.arguments.last() {
        let scope = names.occurrences[last.0 as usize].extent.end..item_end;
        let argument = |&name| LocalData { name, kind: LocalKind::Argument, scope: scope.clone() };
        locals.extend(definition.arguments.iter().map(argument));
    }
    for case in &definition.cases {
        // Each node of the guard, with the end of the pattern that it is in.
        let mut pending: Vec<(NodeId, Option<u32>)> = case.guard.map(|guard| (guard, None)).into_iter().collect();
        while let Some((id, pattern_end)) = pending.pop() {
            match (node(id).kind, &node(id).children[..], pattern_end) {
                (NodeKind::Binary(BinaryOp::Matches), &[subject, pattern], None) => {
                    pending.extend([(subject, None), (pattern, Some(node(pattern).extent.end))]);
                }
                (NodeKind::Name(name), _, Some(start)) => {
                    let scope = start..node(case.value).extent.end;
                    locals.push(LocalData { name, kind: LocalKind::PatternVariable, scope });
                }
                (_, children, _) => pending.extend(children.iter().map(|&child| (child, pattern_end))),
            }
        }
    }
    locals
}
