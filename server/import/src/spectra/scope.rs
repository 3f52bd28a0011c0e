//! What each name of a Spectra file declares.

use std::rc::Rc;

use ctlstar_syntax::{Code, Diagnostic, Span, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Declaration, Module, Player, Typed, Word};
use crate::expr::{Kind, Name};
use crate::names::{Names, Namespace};

pub struct Scope<'a> {
    declarations: FxHashMap<(Namespace, Name), &'a Declaration>,
    enum_values: FxHashSet<Name>,
}

impl<'a> Scope<'a> {
    /// The source's own names hide those of its imports, and are the first to be given a name in the result.
    /// As in Spectra, an import brings no variables.
    pub fn new(modules: &'a [Module], names: &mut Names, errors: &mut Vec<Diagnostic>) -> Self {
        let mut scope = Scope { declarations: FxHashMap::default(), enum_values: FxHashSet::default() };
        let own = || modules[0].declarations.iter().map(|(declaration, _)| declaration);
        for variable in own().filter_map(variable_of).map(|(variable, _)| variable) {
            if !variable.sizes.is_empty() || variable.values.as_name().is_none_or(|name| &**name != "boolean") {
                names.add_stem(&variable.name.text);
            }
        }
        for (position, module) in modules.iter().enumerate() {
            let mut places: FxHashMap<(Namespace, Name), Span> = FxHashMap::default();
            for (declaration, _) in &module.declarations {
                let Some((namespace, name)) = name_of(declaration) else { continue };
                if position > 0 && variable_of(declaration).is_some() {
                    continue;
                }
                if let Some(first) = places.insert((namespace, name.text.clone()), name.span) {
                    let message = format!("{} is declared twice", quoted(&name.text));
                    errors
                        .push(Diagnostic::new(Code::DuplicateName, name.span, message).with_label(first, "first here"));
                }
                scope.declarations.entry((namespace, name.text.clone())).or_insert(declaration);
                scope.enum_values.extend(listed_values(declaration).cloned());
            }
        }
        for namespace in [Namespace::Global, Namespace::Function, Namespace::EnumValue, Namespace::Type] {
            for declaration in own() {
                let declared = name_of(declaration).filter(|&(own, _)| own == namespace).map(|(_, name)| &name.text);
                let values = listed_values(declaration).filter(|_| namespace == Namespace::EnumValue);
                // A type of numbers or Booleans has no name in the result.
                let is_named = namespace != Namespace::Type || listed_values(declaration).next().is_some();
                declared
                    .filter(|_| is_named)
                    .into_iter()
                    .chain(values)
                    .for_each(|name| drop(names.of(namespace, name)));
            }
        }
        scope
    }

    pub fn get(&self, namespace: Namespace, name: &Name) -> Option<&'a Declaration> {
        self.declarations.get(&(namespace, Rc::clone(name))).copied()
    }

    pub fn has_enum_value(&self, name: &Name) -> bool {
        self.enum_values.contains(name)
    }

    /// What a misspelt name may have meant.
    pub fn names(&self, namespace: Namespace) -> Vec<&str> {
        let declared = self.declarations.keys().filter(|(own, _)| *own == namespace).map(|(_, name)| name);
        let values = self.enum_values.iter().filter(|_| namespace == Namespace::Global);
        let mut names = Vec::from_iter(declared.chain(values).map(|name| &**name));
        names.sort_unstable();
        names
    }
}

pub fn variable_of(declaration: &Declaration) -> Option<(&Typed, Player)> {
    match declaration {
        Declaration::Variable(player, variable) => Some((variable, *player)),
        Declaration::Monitor(variable, _) | Declaration::Counter(variable, _) => Some((variable, Player::System)),
        _ => None,
    }
}

pub fn name_of(declaration: &Declaration) -> Option<(Namespace, &Word)> {
    match declaration {
        Declaration::Type(alias) => Some((Namespace::Type, &alias.name)),
        Declaration::Definition(own) if own.parameters.is_some() => Some((Namespace::Function, &own.name)),
        Declaration::Definition(own) => Some((Namespace::Global, &own.name)),
        Declaration::Regex(name, _) => Some((Namespace::Global, name)),
        Declaration::Pattern(pattern) => Some((Namespace::Function, &pattern.name)),
        _ => variable_of(declaration).map(|(variable, _)| (Namespace::Global, &variable.name)),
    }
}

/// The enum values that a declaration brings.
fn listed_values(declaration: &Declaration) -> impl Iterator<Item = &Name> {
    let types: Vec<&Typed> = match declaration {
        Declaration::Type(alias) => vec![alias],
        Declaration::Pattern(pattern) => pattern.variables.iter().map(|(variable, _)| variable).collect(),
        _ => variable_of(declaration).map(|(variable, _)| variable).into_iter().collect(),
    };
    let sets = types.into_iter().map(|own| &own.values).filter(|values| values.kind == Kind::Set);
    sets.flat_map(|set| &set.operands).filter_map(|value| value.as_name())
}
