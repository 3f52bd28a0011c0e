//! An item in its place: a declaration, a property, a statement, a field of `INFO`, or a section's header or closing brace.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::data::{DefinitionData, Glance, ItemData, NameId, NodeId, Shape, TypeData};
use crate::token::Lexeme;
use crate::{Diagnostic, Expr, ExprKind, Exprs, Local, Name, SectionKind, Span, Statement, Token, TokenKind};

/// The position of an item in one tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(pub(crate) u32);

impl ItemId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    pub(crate) id: ItemId,
    pub(crate) glance: Glance,
    pub(crate) start: usize,
    pub(crate) module: Option<ItemId>,
    pub(crate) data: &'a Arc<ItemData>,
}

#[derive(Clone, Debug)]
pub enum ItemKind<'a> {
    /// `GUARANTEE {`. See also [`Item::module_header`] and [`Item::scenario_name`].
    Open(SectionKind),
    /// The `}` of a section.
    Close,
    /// `IMPORT "plant.ctls";` or `IMPORT patterns;`. The token is a string or a name.
    Import(Token<'a>),
    /// `SEMANTICS: Mealy, Strict`. The values are names, strings, numbers and durations.
    Field {
        name: Token<'a>,
        values: Vec<Token<'a>>,
    },
    /// An item of `PARAMETERS` or `DEFINITIONS`; [`Item::section`] says which.
    Definition(Definition<'a>),
    /// `enum mode = IDLE: 00 BUSY: 01, 1*;`, or `enum colour = RED, GREEN;`, whose values have no patterns.
    Enum {
        name: Name<'a>,
        values: Vec<EnumValue<'a>>,
    },
    /// `r;`, `r[n];`, `mode m;` or `load[4]: 0..9;`
    Signal {
        name: Name<'a>,
        /// One for each dimension.
        sizes: Exprs<'a>,
        declared: Option<TypeSyntax<'a>>,
    },
    Register(Register<'a>),
    Instance(Instance<'a>),
    /// `reset: AG EF idle;`
    Property {
        label: Option<Name<'a>>,
        formula: Expr<'a>,
    },
    Statement(Statement<'a>),
    /// A lone `;`, or the white space and the comments at the end of the file.
    Empty,
    /// Text of which no sense could be made.
    Invalid,
}

/// The type of a signal or a register, as it is written.
#[derive(Clone, Debug)]
pub enum TypeSyntax<'a> {
    /// `0..9`
    Range { low: Expr<'a>, high: Expr<'a> },
    /// `{RED, GREEN}`, which declares those names.
    Names(Vec<Name<'a>>),
    /// `{0, 30, 50}`: a set of numbers.
    Numbers(Expr<'a>),
    /// The name of an enum, before the signal's name or after its `:`.
    Named(Name<'a>),
}

impl<'a> TypeSyntax<'a> {
    fn roots(declared: Option<&Self>) -> Vec<Expr<'a>> {
        match declared {
            Some(&TypeSyntax::Range { low, high }) => vec![low, high],
            Some(&TypeSyntax::Numbers(set)) => vec![set],
            Some(TypeSyntax::Names(_) | TypeSyntax::Named(_)) | None => Vec::new(),
        }
    }
}

/// `MODULE name(arguments) {`
#[derive(Clone, Debug)]
pub struct ModuleHeader<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<Name<'a>>,
}

/// `name[0 <= i < n] = module(arguments);`
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    pub name: Name<'a>,
    /// As those of a [`Register`].
    pub indices: Exprs<'a>,
    /// What follows the `=`.
    pub call: Expr<'a>,
}

impl<'a> Instance<'a> {
    /// The module and its arguments. It is `None` only in a broken item.
    pub fn module(&self) -> Option<(Name<'a>, Exprs<'a>)> {
        match self.call.kind() {
            ExprKind::Name(module) | ExprKind::Call { function: module, .. } => Some((module, self.call.children())),
            _ => None,
        }
    }
}

/// `name[0 <= i < n]: type = first then later;`
#[derive(Clone, Debug)]
pub struct Register<'a> {
    pub name: Name<'a>,
    /// For each dimension of an array, a binder (see [`Expr::as_binder`]) or else its size.
    pub indices: Exprs<'a>,
    pub declared: Option<TypeSyntax<'a>>,
    pub first: Expr<'a>,
    pub later: Expr<'a>,
}

/// `name = value;` or `name(arguments) = guard : value …;`
#[derive(Clone, Copy, Debug)]
pub struct Definition<'a> {
    item: Item<'a>,
    data: &'a DefinitionData,
}

#[derive(Clone, Copy, Debug)]
pub struct Case<'a> {
    pub guard: Option<Expr<'a>>,
    pub value: Expr<'a>,
}

#[derive(Clone, Debug)]
pub struct EnumValue<'a> {
    pub name: Name<'a>,
    /// Runs of `0`, `1` and `*`, unchecked. The first character is for element 0 of a bus.
    pub patterns: Vec<Token<'a>>,
}

impl<'a> Definition<'a> {
    pub fn item(self) -> Item<'a> {
        self.item
    }

    pub fn name(self) -> Name<'a> {
        self.item.name(self.data.name)
    }

    pub fn arguments(self) -> impl ExactSizeIterator<Item = Name<'a>> + Clone {
        self.data.arguments.iter().map(move |&name| self.item.name(name))
    }

    /// At least one. A definition without guards has exactly one.
    pub fn cases(self) -> impl ExactSizeIterator<Item = Case<'a>> + Clone {
        let expr = move |node| self.item.expr(node);
        self.data.cases.iter().map(move |case| Case { guard: case.guard.map(expr), value: expr(case.value) })
    }
}

impl<'a> Item<'a> {
    pub fn id(self) -> ItemId {
        self.id
    }

    pub fn kind(self) -> ItemKind<'a> {
        match &self.data.shape {
            &Shape::Open(kind) => ItemKind::Open(kind),
            Shape::Module { .. } => ItemKind::Open(SectionKind::Module),
            Shape::Scenario { .. } => ItemKind::Open(SectionKind::Scenario),
            Shape::Statement(data) => ItemKind::Statement(Statement::of(self, data)),
            Shape::Instance { name, indices, call } => ItemKind::Instance(Instance {
                name: self.name(*name),
                indices: Exprs::new(self, indices),
                call: self.expr(*call),
            }),
            Shape::Close => ItemKind::Close,
            Shape::Import => self
                .tokens()
                .find(|token| matches!(token.kind, TokenKind::Name | TokenKind::String))
                .map_or(ItemKind::Invalid, ItemKind::Import),
            Shape::Field => {
                let is_word = |kind| {
                    matches!(kind, TokenKind::Name | TokenKind::String | TokenKind::Number | TokenKind::Duration)
                };
                let mut words = self.tokens().filter(|token| is_word(token.kind));
                words.next().map_or(ItemKind::Invalid, |name| ItemKind::Field { name, values: words.collect() })
            }
            Shape::Definition(data) => ItemKind::Definition(Definition { item: self, data }),
            Shape::Enum { name, values } => {
                let pattern = |&extent| self.token(Lexeme { kind: TokenKind::Number, extent });
                let values = values.iter().map(|value| EnumValue {
                    name: self.name(value.name),
                    patterns: value.patterns.iter().map(pattern).collect(),
                });
                ItemKind::Enum { name: self.name(*name), values: values.collect() }
            }
            Shape::Signal { name, sizes, declared } => ItemKind::Signal {
                name: self.name(*name),
                sizes: Exprs::new(self, sizes),
                declared: declared.as_ref().map(|data| self.type_syntax(data)),
            },
            Shape::Register(data) => ItemKind::Register(Register {
                name: self.name(data.name),
                indices: Exprs::new(self, &data.indices),
                declared: data.declared.as_ref().map(|data| self.type_syntax(data)),
                first: self.expr(data.first),
                later: self.expr(data.later),
            }),
            &Shape::Property { label, formula } => {
                ItemKind::Property { label: label.map(|name| self.name(name)), formula: self.expr(formula) }
            }
            Shape::Empty => ItemKind::Empty,
            Shape::Invalid => ItemKind::Invalid,
        }
    }

    /// The header of the module that the item is in, opens or closes.
    pub fn module(self) -> Option<ItemId> {
        self.module
    }

    /// It is `None` for any other item, and for a header without a name.
    pub fn module_header(self) -> Option<ModuleHeader<'a>> {
        let Shape::Module { name, arguments } = &self.data.shape else { return None };
        Some(ModuleHeader {
            name: self.name(*name),
            arguments: arguments.iter().map(|&name| self.name(name)).collect(),
        })
    }

    /// It is `None` for any item but the header of a scenario, and for a header without a name.
    pub fn scenario_name(self) -> Option<Name<'a>> {
        if let Shape::Scenario { name } = self.data.shape { Some(self.name(name)) } else { None }
    }

    /// The type that a signal or a register is declared with.
    pub fn declared_type(self) -> Option<TypeSyntax<'a>> {
        match &self.data.shape {
            Shape::Signal { declared, .. } => declared.as_ref().map(|data| self.type_syntax(data)),
            Shape::Register(data) => data.declared.as_ref().map(|data| self.type_syntax(data)),
            _ => None,
        }
    }

    fn type_syntax(self, data: &TypeData) -> TypeSyntax<'a> {
        match data {
            &TypeData::Range { low, high } => TypeSyntax::Range { low: self.expr(low), high: self.expr(high) },
            TypeData::Names(names) => TypeSyntax::Names(names.iter().map(|&name| self.name(name)).collect()),
            &TypeData::Numbers(set) => TypeSyntax::Numbers(self.expr(set)),
            &TypeData::Named(name) => TypeSyntax::Named(self.name(name)),
        }
    }

    /// The innermost section that the item is in, opens or closes.
    pub fn section(self) -> Option<SectionKind> {
        self.glance.section
    }

    /// From its first token to its last, with the `;` but without the comments before it.
    pub fn span(self) -> Span {
        self.data.code.span(self.start)
    }

    /// With the white space and the comments before it. These spans tile the file.
    pub fn full_span(self) -> Span {
        Span::new(self.start, self.start + self.data.text.len())
    }

    /// The text of [`Item::span`].
    pub fn text(self) -> &'a str {
        self.data.code.of(&self.data.text)
    }

    /// The tokens of [`Item::full_span`], comments included.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'a>> + Clone {
        self.tokens_from(0)
    }

    /// Those tokens that end after `offset`.
    pub fn tokens_from(self, offset: usize) -> impl DoubleEndedIterator<Item = Token<'a>> + Clone {
        let skipped = self.data.tokens.partition_point(|token| token.extent.span(self.start).end <= offset);
        self.data.tokens[skipped..].iter().map(move |&lexeme| self.token(lexeme))
    }

    /// Its outermost expressions, in the order of the text.
    pub fn roots(self) -> Vec<Expr<'a>> {
        match self.kind() {
            ItemKind::Definition(definition) => {
                definition.cases().flat_map(|case| case.guard.into_iter().chain([case.value])).collect()
            }
            ItemKind::Signal { sizes, declared, .. } => sizes.chain(TypeSyntax::roots(declared.as_ref())).collect(),
            ItemKind::Register(Register { indices, declared, first, later, .. }) => {
                indices.chain(TypeSyntax::roots(declared.as_ref())).chain([first, later]).collect()
            }
            ItemKind::Instance(Instance { indices, call, .. }) => indices.chain([call]).collect(),
            ItemKind::Property { formula, .. } => vec![formula],
            ItemKind::Statement(statement) => statement.roots(),
            _ => Vec::new(),
        }
    }

    /// All of its expressions at any depth, in no particular order.
    pub fn exprs(self) -> impl Iterator<Item = Expr<'a>> {
        (0..self.data.nodes.len() as u32).map(move |index| self.expr(NodeId(index)))
    }

    /// Every name that it declares or uses, in the order of the text.
    pub fn names(self) -> impl Iterator<Item = Name<'a>> {
        (0..self.data.names.occurrences.len() as u32).map(move |index| self.name(NameId(index)))
    }

    /// The first use of each name that the item does not bind itself.
    pub fn free_names(self) -> impl Iterator<Item = Name<'a>> {
        self.data.names.free.iter().map(move |&name| self.name(name))
    }

    /// The arguments, loop variables and pattern variables that it binds.
    pub fn locals(self) -> impl ExactSizeIterator<Item = Local<'a>> {
        (0..self.data.names.locals.len() as u32).map(move |index| Local { item: self, index })
    }

    pub fn errors(self) -> impl Iterator<Item = Diagnostic> {
        let errors = if self.glance.has_errors { &self.data.errors[..] } else { &[] };
        errors.iter().map(move |error| error.clone().shifted(self.start))
    }

    /// Whether an error leaves the meaning of the item in doubt. A missing `;` or a foreign spelling does not.
    pub fn is_broken(self) -> bool {
        self.glance.is_broken
    }

    /// Whether the two have the same code in the same section, and are equally sound. It is quick for items that trees share.
    pub fn says_the_same_as(self, other: Item) -> bool {
        Arc::ptr_eq(self.data, other.data)
            || (self.is_broken() == other.is_broken() && self.content() == other.content())
    }

    pub fn content(self) -> ItemContent {
        ItemContent(self.data.clone())
    }

    pub(crate) fn name_at(self, offset: usize) -> Option<Name<'a>> {
        let names = &self.data.names.occurrences;
        let index = names.partition_point(|name| name.extent.span(self.start).end < offset);
        names.get(index)?.extent.span(self.start).touches(offset).then(|| self.name(NameId(index as u32)))
    }

    pub(crate) fn expr(self, node: NodeId) -> Expr<'a> {
        Expr { item: self, node }
    }

    pub(crate) fn name(self, id: NameId) -> Name<'a> {
        Name { item: self, id }
    }

    fn token(self, lexeme: Lexeme) -> Token<'a> {
        Token { kind: lexeme.kind, span: lexeme.extent.span(self.start), text: lexeme.extent.of(&self.data.text) }
    }
}

/// A key for caches: items are equal if their text and their section are, wherever they stand.
#[derive(Clone, Debug)]
pub struct ItemContent(Arc<ItemData>);

impl PartialEq for ItemContent {
    fn eq(&self, other: &ItemContent) -> bool {
        let (left, right) = (&self.0, &other.0);
        Arc::ptr_eq(left, right)
            || (left.section == right.section && left.code.of(&left.text) == right.code.of(&right.text))
    }
}

impl Eq for ItemContent {}

impl Hash for ItemContent {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.code_hash);
    }
}
