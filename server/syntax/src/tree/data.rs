//! How an item is stored. Nothing here depends on where the item stands in its file.

use std::ops::Range;

use crate::parse::PastWords;
use crate::span::Extent;
use crate::token::Lexeme;
use crate::{BigOp, BinaryOp, Code, Diagnostic, LocalKind, NameRole, SectionKind, UnaryOp};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ItemData {
    /// With the white space and the comments before it.
    pub text: Box<str>,
    /// From the first token that is no comment to the last.
    pub code: Extent,
    pub code_hash: u64,
    pub section: Option<SectionKind>,
    pub tokens: Box<[Lexeme]>,
    pub shape: Shape,
    pub nodes: Box<[Node]>,
    pub names: Names,
    /// Their spans count from the start of the item.
    pub errors: Box<[Diagnostic]>,
}

/// What every pass over a file asks of each item. A tree keeps these side by side, which saves a cache miss each time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Glance {
    pub section: Option<SectionKind>,
    pub has_errors: bool,
    pub is_broken: bool,
    pub is_import: bool,
    /// Whether it is the header of a section.
    pub opens: bool,
    /// The word of a past operator that it defines as a function.
    pub defines: PastWords,
}

impl ItemData {
    pub fn glance(&self) -> Glance {
        let is_harmless = |error: &Diagnostic| matches!(error.code, Code::MissingSemicolon | Code::ForeignSpelling);
        let is_broken = self.shape == Shape::Invalid || !self.errors.iter().all(is_harmless);
        let defines = match &self.shape {
            Shape::Definition(definition) if !definition.arguments.is_empty() => {
                PastWords::of(self.names.occurrences[definition.name.0 as usize].extent.of(&self.text))
            }
            _ => PastWords::default(),
        };
        let is_import = self.shape == Shape::Import;
        let opens = matches!(self.shape, Shape::Open(_) | Shape::Module { .. } | Shape::Scenario { .. });
        Glance { section: self.section, has_errors: !self.errors.is_empty(), is_broken, is_import, opens, defines }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

/// An index into [`Names::occurrences`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NameId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Open(SectionKind),
    /// The header of a module that has its name.
    Module {
        name: NameId,
        arguments: Vec<NameId>,
    },
    /// The header of a scenario that has its name.
    Scenario {
        name: NameId,
    },
    Close,
    Import,
    Field,
    Definition(DefinitionData),
    Enum {
        name: NameId,
        values: Vec<EnumValueData>,
    },
    Signal {
        name: NameId,
        sizes: Vec<NodeId>,
        declared: Option<TypeData>,
    },
    Instance {
        name: NameId,
        indices: Vec<NodeId>,
        call: NodeId,
    },
    Register(RegisterData),
    Property {
        label: Option<NameId>,
        formula: NodeId,
    },
    Statement(StatementData),
    Empty,
    Invalid,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StatementData {
    /// Each target, and what follows its `=`.
    Set(Vec<(NodeId, Option<NodeId>)>),
    For {
        steps: NodeId,
        expectation: Option<NodeId>,
    },
    Within {
        steps: NodeId,
        expectation: NodeId,
    },
    Expect(NodeId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TypeData {
    Range { low: NodeId, high: NodeId },
    Names(Vec<NameId>),
    Numbers(NodeId),
    Named(NameId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RegisterData {
    pub name: NameId,
    pub indices: Vec<NodeId>,
    pub declared: Option<TypeData>,
    pub first: NodeId,
    pub later: NodeId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct DefinitionData {
    pub name: NameId,
    pub arguments: Vec<NameId>,
    pub cases: Vec<CaseData>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CaseData {
    pub guard: Option<NodeId>,
    pub value: NodeId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct EnumValueData {
    pub name: NameId,
    pub patterns: Vec<Extent>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub kind: NodeKind,
    pub extent: Extent,
    /// In the order of the text.
    pub children: Vec<NodeId>,
}

/// [`crate::ExprKind`] says what the children of each kind are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Invalid,
    Bool(bool),
    Number,
    Duration,
    Wildcard,
    Otherwise,
    Name(NameId),
    Index(NameId),
    Element,
    Member { name: NameId, is_call: bool },
    Call(NameId),
    List,
    Group,
    Unary(UnaryOp),
    Bounded { op: UnaryOp, strong: bool },
    Binary(BinaryOp),
    BoundedBinary(BinaryOp),
    Chain(BinaryOp),
    Big(BigOp),
    Coalition,
    Set,
    Range,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    /// The distinct spellings.
    pub words: Vec<Box<str>>,
    /// In the order of the text.
    pub occurrences: Vec<NameData>,
    pub locals: Vec<LocalData>,
    /// The first use of each word that no local binds.
    pub free: Vec<NameId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NameData {
    pub extent: Extent,
    /// An index into [`Names::words`].
    pub word: u32,
    pub role: NameRole,
    /// An index into [`Names::locals`].
    pub local: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LocalData {
    pub name: NameId,
    pub kind: LocalKind,
    pub scope: Range<u32>,
}

/// The parts of `low <= name < high` or of `name <- set`.
pub(crate) enum BinderData {
    Between { name: NameId, low: NodeId, low_is_strict: bool, high: NodeId, high_is_strict: bool },
    In { name: NameId, set: NodeId },
}

impl BinderData {
    /// Reads an expression between the square brackets of a big operator.
    pub fn read(nodes: &[Node], id: NodeId) -> Option<BinderData> {
        let binary = |id: NodeId| match (nodes[id.0 as usize].kind, &nodes[id.0 as usize].children[..]) {
            (NodeKind::Binary(op), &[left, right]) => Some((left, op, right)),
            _ => None,
        };
        let name = |id: NodeId| match nodes[id.0 as usize].kind {
            NodeKind::Name(name) => Some(name),
            _ => None,
        };
        let is_strict = |op| matches!(op, BinaryOp::Less | BinaryOp::LessOrEqual).then_some(op == BinaryOp::Less);
        let (left, op, right) = binary(id)?;
        if op == BinaryOp::In {
            return Some(BinderData::In { name: name(left)?, set: right });
        }
        let (low, low_op, middle) = binary(left)?;
        let (low_is_strict, high_is_strict) = (is_strict(low_op)?, is_strict(op)?);
        Some(BinderData::Between { name: name(middle)?, low, low_is_strict, high: right, high_is_strict })
    }

    pub fn name(&self) -> NameId {
        match *self {
            BinderData::Between { name, .. } | BinderData::In { name, .. } => name,
        }
    }
}
