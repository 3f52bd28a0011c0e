//! The formatter: the layout of sections and items. It changes only white space, the `;` after an item, and other
//! tools' spellings.

mod expression;
mod layout;
mod writer;

use crate::span::has_line_break;
use crate::{
    Code, Definition, EnumValue, Exprs, Item, ItemKind, Language, Register, Section, Statement, SyntaxTree, TokenKind,
    TypeSyntax, limits,
};
use layout::Piece;
use writer::Writer;

/// Guards are aligned if none is wider than this.
const WIDEST_ALIGNED: usize = 40;

/// The text in the standard layout, with the line ends that it has. An item with a syntax error stays as it is, and so
/// does the whole file if an error leaves in doubt where an item or a section ends.
pub fn format<'a>(tree: &'a SyntaxTree) -> String {
    let text = tree.text();
    if !tree.items().all(has_clear_end) || tree.items().zip(tree.items().skip(1)).any(may_share_a_type) {
        return text.to_owned();
    }
    let mut writer = Writer::new(tree);
    let sections = tree.sections();
    let mut sections = sections.iter().peekable();
    let mut imports = tree.imports().peekable();
    let mut imports_before = |writer: &mut Writer<'a>, offset: usize| {
        while let Some(import) = imports.next_if(|import| import.span().start < offset) {
            writer.start_line(Piece::NewLine);
            writer.item(import, 0);
        }
    };
    while let Some(section) = sections.next() {
        imports_before(&mut writer, section.span.start);
        writer.start_line(Piece::NewLine);
        if section.kind.is_wrapper() {
            writer.braces(section.header, false, |writer| {
                while let Some(inner) = sections.next_if(|inner| section.span.contains(inner.span)) {
                    imports_before(writer, inner.span.start);
                    writer.start_line(Piece::NewLine);
                    writer.section(inner);
                }
                imports_before(writer, section.span.end);
            });
        } else {
            writer.section(section);
        }
    }
    imports_before(&mut writer, text.len());
    writer.comments();
    let first_break = &text[text.find(['\n', '\r']).unwrap_or(text.len())..];
    let line_end = ["\r\n", "\r"].into_iter().find(|end| first_break.starts_with(end)).unwrap_or("\n");
    let formatted = layout::lay_out(&writer.pieces, line_end);
    if formatted.len() <= limits::FILE_BYTES { formatted } else { text.to_owned() }
}

/// `a, b: 0..3`, where a `;` for the `,` would pick one of two readings.
fn may_share_a_type((item, next): (Item, Item)) -> bool {
    matches!(item.kind(), ItemKind::Signal { declared: None, .. })
        && item.text().ends_with(',')
        && next.tokens().any(|token| token.kind == TokenKind::Colon)
}

fn has_clear_end(item: Item) -> bool {
    let is_in_section = item.section().is_some_and(|section| !section.is_wrapper());
    item.errors().all(|error| error.code == Code::ForeignSpelling) && !item.is_broken()
        || (is_in_section
            && item.tokens().next_back().is_some_and(|last| last.kind == TokenKind::Semicolon)
            && item.tokens().all(|token| token.kind != TokenKind::String))
}

impl<'a> Writer<'a> {
    /// Goes to the next item or section, past the comments before it.
    fn start_line(&mut self, separator: Piece<'a>) {
        self.put(separator);
        self.comments();
        self.keep_blank_line();
    }

    /// A section's header and its braces around `inside`.
    fn braces(&mut self, header: Item<'a>, may_fit_line: bool, inside: impl FnOnce(&mut Self)) {
        self.group(|writer| {
            writer.token();
            if let Some(module) = header.module_header() {
                writer.put(Piece::Space);
                writer.head(module.name, TokenKind::Open(crate::Bracket::Curly));
            }
            if header.scenario_name().is_some() {
                writer.put(Piece::Space);
                writer.token();
            }
            writer.put(Piece::Space);
            writer.token();
            writer.indented(|writer| {
                inside(writer);
                writer.comments();
            });
            writer.put(if may_fit_line { Piece::Break } else { Piece::NewLine });
            writer.token();
        });
    }

    /// A section that was written on one line stays so, if it fits.
    fn section(&mut self, section: &Section<'a>) {
        let field_width =
            |item: &Item| if let ItemKind::Field { name, .. } = item.kind() { name.text.len() } else { 0 };
        let widest_field = section.items.iter().map(field_width).max().unwrap_or(0).min(WIDEST_ALIGNED);
        self.braces(section.header, !has_line_break(&self.tree.text()[section.span.range()]), |writer| {
            for &item in &section.items {
                writer.start_line(Piece::Break);
                writer.item(item, widest_field.saturating_sub(field_width(&item)));
            }
        });
    }

    fn item(&mut self, item: Item<'a>, field_padding: usize) {
        match item.kind() {
            _ if item.is_broken() => return self.verbatim(item),
            ItemKind::Field { name, values } => {
                self.tokens(2);
                for position in 0..values.len() {
                    self.tokens(position.min(1));
                    if position == 0 {
                        self.put(Piece::Padding(field_padding));
                    } else if self.tree.language() == Language::Ctls || name.text != "SEMANTICS" {
                        // syfco reads `Mealy,Strict` as one word.
                        self.put(Piece::Space);
                    }
                    self.token();
                }
                return;
            }
            ItemKind::Import(_) => {
                self.word();
                self.token();
            }
            ItemKind::Signal { name, sizes, declared: Some(TypeSyntax::Named(enum_type)) }
                if enum_type.span() < name.span() =>
            {
                self.word();
                self.declaration(sizes, None);
            }
            ItemKind::Signal { sizes, declared, .. } => self.declaration(sizes, declared),
            ItemKind::Instance(instance) => {
                self.declaration(instance.indices, None);
                self.put(Piece::Space);
                self.word();
                self.expression(instance.call);
            }
            ItemKind::Register(register) => self.group(|writer| writer.register(register)),
            ItemKind::Property { label: None, formula } => self.operand(formula),
            ItemKind::Property { formula, .. } => self.group(|writer| {
                writer.tokens(2);
                writer.indented(|writer| {
                    writer.put(Piece::Break);
                    writer.expression(formula);
                });
            }),
            ItemKind::Definition(definition) => self.group(|writer| writer.definition(definition)),
            ItemKind::Statement(statement) => self.group(|writer| writer.statement(statement)),
            ItemKind::Enum { values, .. } => self.enumeration(&values),
            ItemKind::Open(_) | ItemKind::Close | ItemKind::Empty | ItemKind::Invalid => return,
        }
        self.pieces.push(Piece::Text(";".into()));
    }

    pub(super) fn tokens(&mut self, count: usize) {
        (0..count).for_each(|_| self.token());
    }

    /// A token and a space.
    fn word(&mut self) {
        self.token();
        self.put(Piece::Space);
    }

    /// The name of a signal, a register or an instance, with its sizes and its type.
    fn declaration(&mut self, sizes: Exprs<'a>, declared: Option<TypeSyntax<'a>>) {
        self.token();
        sizes.for_each(|size| self.subscript(|writer| writer.operand(size)));
        let Some(declared) = declared else { return };
        self.word();
        match declared {
            TypeSyntax::Named(_) => self.token(),
            TypeSyntax::Range { low, high } => {
                self.operand(low);
                self.token();
                self.operand(high);
            }
            TypeSyntax::Numbers(set) => self.expression(set),
            TypeSyntax::Names(names) => self.subscript(|writer| writer.names(names.len())),
        }
    }

    /// Names between commas, which fill their lines.
    fn names(&mut self, count: usize) {
        self.group(|writer| {
            writer.indented(|writer| {
                for position in 0..count {
                    if position > 0 {
                        writer.token();
                        writer.put(Piece::FillBreak);
                    }
                    writer.token();
                }
            })
        });
    }

    fn register(&mut self, register: Register<'a>) {
        self.declaration(register.indices, register.declared);
        self.put(Piece::Space);
        self.word();
        self.operand(register.first);
        self.indented(|writer| {
            writer.put(Piece::Break);
            writer.word();
            writer.operand(register.later);
        });
    }

    fn statement(&mut self, statement: Statement<'a>) {
        self.word();
        let (first, expectation) = match statement {
            Statement::Set(assignments) => {
                return self.indented(|writer| {
                    for (position, assignment) in assignments.into_iter().enumerate() {
                        if position > 0 {
                            writer.token();
                            writer.put(Piece::FillBreak);
                        }
                        writer.operand(assignment.target);
                        if let Some(value) = assignment.value {
                            writer.put(Piece::Space);
                            writer.word();
                            writer.operand(value);
                        }
                    }
                });
            }
            Statement::For { steps, expectation } => (steps, expectation),
            Statement::Within { steps, expectation } => (steps, Some(expectation)),
            Statement::Expect(expectation) => (expectation, None),
        };
        self.operand(first);
        if let Some(expectation) = expectation {
            self.indented(|writer| {
                writer.put(Piece::Break);
                writer.word();
                writer.operand(expectation);
            });
        }
    }

    /// A name and the names of its arguments, up to the token `end`.
    fn head(&mut self, name: crate::Name<'a>, end: TokenKind) {
        let head = name.item().tokens_from(name.span().start).filter(|token| !token.kind.is_comment());
        for token in head.take_while(|token| token.kind != end) {
            if token.kind == TokenKind::Comma { self.word() } else { self.token() }
        }
    }

    fn definition(&mut self, definition: Definition<'a>) {
        self.head(definition.name(), TokenKind::Equals);
        self.put(Piece::Space);
        self.token();
        let mut heads = Vec::new();
        self.indented(|writer| {
            for case in definition.cases() {
                let Some(guard) = case.guard else {
                    writer.put(Piece::Break);
                    return writer.expression(case.value);
                };
                heads.push(writer.aligned_head(|writer| writer.operand(guard)));
                writer.word();
                writer.operand(case.value);
            }
        });
        self.align(&heads);
    }

    fn enumeration(&mut self, values: &[EnumValue<'a>]) {
        self.word();
        self.word();
        if values.iter().all(|value| value.patterns.is_empty()) {
            self.word();
            return self.names(values.len());
        }
        self.token();
        let mut heads = Vec::new();
        self.indented(|writer| {
            for value in values {
                heads.push(writer.aligned_head(|writer| writer.tokens(2)));
                for (position, pattern) in value.patterns.iter().enumerate() {
                    if position > 0 {
                        writer.word();
                    }
                    writer.pattern(pattern.span);
                }
            }
        });
        self.align(&heads);
    }

    /// The tokens of a bit pattern. A space among them is an error, which must not vanish unseen.
    fn pattern(&mut self, span: crate::Span) {
        self.comments();
        while let Some(token) = self.peek().filter(|token| token.span.end <= span.end) {
            self.token();
            if token.span.end < span.end && self.peek().is_some_and(|next| next.span.start > token.span.end) {
                self.put(Piece::Space);
            }
        }
    }

    /// Starts a line with `head`, and leaves room for padding after it.
    fn aligned_head(&mut self, head: impl FnOnce(&mut Self)) -> Head {
        self.put(Piece::NewLine);
        self.comments();
        let start = self.pieces.len();
        head(self);
        self.put(Piece::Space);
        let padding = self.pieces.len() - 1;
        Head { width: self.pieces[start..padding].iter().map(Piece::width).sum(), padding }
    }

    fn align(&mut self, heads: &[Head]) {
        if let Some(widest) = heads.iter().map(|head| head.width).max().filter(|&widest| widest <= WIDEST_ALIGNED) {
            heads.iter().for_each(|head| self.pieces[head.padding] = Piece::Padding(widest - head.width));
        }
    }
}

/// A guard, or the name of an enum value.
struct Head {
    width: usize,
    /// The position of the space after it among the pieces.
    padding: usize,
}
