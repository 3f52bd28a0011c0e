//! The definition whose call the cursor is in. It is read off the tokens, since the call is seldom complete.

use std::ops::Range;

use ctlstar_spec::{Builtin, Resolution};
use ctlstar_syntax::{Bracket, ItemKind, Language, Name, TokenKind};

use crate::File;
use crate::hover::names::about;
use crate::markup::Markup;
use crate::source::typed_before;

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    /// `mutex(bus, n)`
    pub label: String,
    /// Where each argument is in `label`, in bytes.
    pub arguments: Vec<Range<usize>>,
    pub active: usize,
    pub documentation: Markup,
}

pub fn signature(file: &File, offset: usize) -> Option<Signature> {
    let before = typed_before(file.tree(), offset);
    let (mut depth, mut commas) = (0_usize, 0);
    for (token, previous) in before.iter().zip(before.iter().skip(1)) {
        match token.kind {
            TokenKind::Semicolon => return None,
            TokenKind::Comma if depth == 0 => commas += 1,
            TokenKind::Close(_) => depth += 1,
            TokenKind::Open(_) if depth > 0 => depth -= 1,
            TokenKind::Open(Bracket::Round) if previous.kind == TokenKind::Name => {
                return of_function(file, file.tree().name_at(previous.span.start)?, commas);
            }
            TokenKind::Open(_) => commas = 0,
            _ => {}
        }
    }
    None
}

fn of_function(file: &File, called: Name, commas: usize) -> Option<Signature> {
    let name = called.text();
    let Some(Resolution::Symbol(symbol)) = file.analysis.resolve(called) else {
        let builtin = Builtin::named(name).filter(|_| file.tree().language() == Language::Ctls)?;
        let documentation = Markup::default().prose(builtin.sentence());
        return Some(labelled(name, builtin.arguments().iter().copied(), commas, documentation));
    };
    if let Some(header) =
        file.whole().item(symbol.item).module_header().filter(|header| header.name.span() == symbol.span)
    {
        return Some(labelled(name, header.arguments.into_iter().map(Name::text), commas, about(file, symbol)));
    }
    let ItemKind::Definition(definition) = file.whole().item(symbol.item).kind() else { return None };
    Some(labelled(name, definition.arguments().map(Name::text), commas, about(file, symbol)))
}

fn labelled<'a>(name: &str, names: impl Iterator<Item = &'a str>, active: usize, documentation: Markup) -> Signature {
    let (mut label, mut arguments) = (format!("{name}("), Vec::new());
    for argument in names {
        label += if arguments.is_empty() { "" } else { ", " };
        arguments.push(label.len()..label.len() + argument.len());
        label += argument;
    }
    Signature { label: label + ")", arguments, active, documentation }
}

#[cfg(test)]
mod tests {
    use insta::assert_snapshot;

    use super::*;
    use crate::testing::Fixture;

    fn shown(call: &str) -> String {
        let fixture =
            Fixture::new(&format!("DEFINITIONS {{\n// Waits.\nf(a, bus) = a; h(x) = x; }} GUARANTEE {{ {call} }}"));
        signature(&fixture.file, fixture.cursor()).map_or("nothing".into(), |found| {
            format!(
                "{} at {} {}",
                found.label,
                &found.label[found.arguments[found.active].clone()],
                found.documentation.plain()
            )
        })
    }

    #[test]
    fn finds_the_call_and_the_argument() {
        assert_snapshot!(shown("f($0"), @"f(a, bus) at a Waits.");
        assert_snapshot!(shown("f(h(r), (g || $0"), @"f(a, bus) at bus Waits.");
        assert_snapshot!(shown("f(r, h($0));"), @"h(x) at x");
        assert_snapshot!(shown("f(&&[i <- S, $0"), @"f(a, bus) at a Waits.");
        assert_snapshot!(shown("ite(r, $0"), @"ite(p, a, b) at a `a` if `p` holds now, and otherwise `b`.");
        assert_eq!(shown("f(r, g)$0"), "nothing");
        assert_eq!(shown("f(r; $0"), "nothing");
    }
}
