//! A Rust module that needs only `core`, and no `unsafe`. It has no inner attribute, so `include!` takes it too.

use ctlstar_logic::Type;

use super::identifiers::{EnumType, Enums, Identifiers, Names, Rules, is_among};
use super::language::{Helper, Helpers, Language, Level, Mode, Page, Syntax, Text, is_wide, plus};
use super::layout::{CLOSE, GAP, OPEN, SEAM, listed};
use super::{Naming, camel_case, marked};
use crate::program::{Class, Expr, Id, Op, Program};

/// The keywords of every edition.
const KEYWORDS: &str = "_ Self abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield";

const RULES: Rules = Rules { is_reserved: |name| is_among(KEYWORDS, name), ..Rules::PLAIN };
const TYPE_RULES: Rules = Rules { is_reserved: |name| is_among("Self Inputs Outputs OutOfRange", name), ..RULES };

/// Rules are printed alike in all languages, and not always as one would write them in this one.
const LENIENCE: &str = "#[allow(unused, nonstandard_style, clippy::all)]";
/// Signals keep their names, whatever their case, and a program need not use them all.
const ATTRIBUTES: &str =
    "#[allow(dead_code, nonstandard_style, clippy::all)]\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]";

const OUT_OF_RANGE: &str = r#"pub struct OutOfRange {
    /// As `floor` or `load[2]`.
    pub input: &'static str,
}

impl core::fmt::Display for OutOfRange {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(out, "the input {} is outside its type", self.input)
    }
}

impl core::error::Error for OutOfRange {}
"#;

struct Rust<'p> {
    program: &'p Program,
    names: Names<'p>,
    enums: Enums<'p>,
    helpers: Helpers,
}

pub(super) fn write(program: &Program, naming: &Naming) -> Vec<String> {
    let (mut names, mut types) = (Names::new(program), Identifiers::empty(TYPE_RULES));
    let controller = types.claim(&camel_case(&naming.name));
    let enums = names.enums(&mut types, camel_case, |_, _, values| Identifiers::empty(RULES).claim_all(values));
    names.give_classes(&[Class::Input, Class::Output], &mut Identifiers::empty(RULES));
    names.give_classes(&[Class::State], &mut Identifiers::empty(RULES));
    let mut scope = Identifiers::new(RULES, ["Ok", "Err", "Some", "None"]);
    let helpers = Helpers::new("", &mut Identifiers::empty(RULES));
    scope.reserve([Helper::FloorDivide, Helper::FloorModulo].iter().flat_map(|&own| helpers.names_of(own)));
    names.give_globals("", &mut scope);
    let mut labels = Names::new(program);
    let is_listed = |&id: &Id| program.declarations[id].length.is_some() && range(program, id).is_some();
    let listed_inputs: Vec<_> = program.ids(&[Class::Input]).into_iter().filter(is_listed).collect();
    labels.give(listed_inputs.clone(), &mut scope, |name| format!("{}_NAMES", name.to_ascii_uppercase()));
    names.give_parameters(&scope);
    scope.reserve(["inputs", "out"]);
    names.give_classes(&[Class::Local, Class::Counter], &mut scope);
    let rust = Rust { program, names, enums, helpers };

    let usage = format!(
        "  let mut machine = {controller}::new();\n  let outputs = machine.step(Inputs {{ /* each field */ }})?;\n\n\
         If an input is outside its type, the step gives `OutOfRange` and changes nothing.\n\
         Declare this file with `mod`. It needs only `core`, so it suits a `no_std` crate."
    );
    let mut page = Page::new(&rust, marked("//", program.opening(naming, "One call", &usage)));
    for EnumType { identifier: kind, values } in rust.enums.values() {
        page.raw(format!("\n{ATTRIBUTES}\npub enum {kind} {{"));
        page.lines.extend(values.iter().map(|(variant, _)| format!("    {variant},")).chain(["}".to_owned()]));
    }
    page.gap();
    for (id, _) in program.of_class(Class::Constant) {
        page.raw("#[allow(dead_code)]");
        page.line(0, &format!("pub const {}: {} = {};", rust.names[id], rust.kind(id), rust.initial(id)));
    }
    for id in listed_inputs {
        let length = program.declarations[id].length.unwrap_or(0);
        let open = format!("const {}: [&str; {length}] = [", labels[id]);
        page.line(0, &listed(&open, (0..length).map(|index| format!("\"{}[{index}]\"", rust.names[id])), "];"));
    }
    rust.structure(&mut page, Class::Input, "Inputs");
    rust.structure(&mut page, Class::Output, "Outputs");
    page.raw("\n/// Each input at its lowest value.\n#[allow(clippy::all)]\nimpl core::default::Default for Inputs {");
    page.raw("    fn default() -> Self {");
    rust.filled(&mut page, "Self {", Class::Input, "}");
    page.raw(format!("    }}\n}}\n\n/// An input was outside its type.\n{ATTRIBUTES}\n{}", OUT_OF_RANGE.trim_end()));
    rust.structure(&mut page, Class::State, &controller);
    page.raw(format!(
        "\nimpl core::default::Default for {controller} {{\n    fn default() -> Self {{\n        Self::new()\n    }}\n}}\n\n\
         {LENIENCE}\nimpl {controller} {{\n    pub const fn new() -> Self {{"
    ));
    rust.filled(&mut page, "Self {", Class::State, "}");
    page.raw(
        "    }\n\n    pub fn reset(&mut self) {\n        *self = Self::new();\n    }\n\n    \
         pub fn step(&mut self, inputs: Inputs) -> core::result::Result<Outputs, OutOfRange> {",
    );
    program.ids(&[Class::Input]).into_iter().for_each(|id| rust.check(&mut page, id, &labels[id]));
    rust.filled(&mut page, "let mut out = Outputs {", Class::Output, "};");
    for (id, _) in program.of_class(Class::Local).filter(|(_, own)| own.length.is_some()) {
        page.line(2, &format!("let mut {}: {} = {};", rust.names[id], rust.kind(id), rust.initial(id)));
    }
    page.step(2);
    page.gap();
    page.raw("        Ok(out)\n    }\n}");
    rust.functions(&mut page);
    page.lines
}

/// An input's values as a range, if it is a number.
fn range(program: &Program, id: Id) -> Option<String> {
    let Type::Range { low, high } = program.declarations[id].kind else { return None };
    Some(format!("({low}..={high})"))
}

fn integer(is_wide: bool) -> &'static str {
    if is_wide { "i64" } else { "i32" }
}

impl Rust<'_> {
    fn enum_of(&self, id: Id) -> Option<&EnumType> {
        self.enums.get(&self.program.enum_key(id)?)
    }

    fn kind(&self, id: Id) -> String {
        let own = &self.program.declarations[id];
        let plain = if own.kind == Type::Boolean { "bool" } else { integer(is_wide(own)) };
        let element = self.enum_of(id).map_or(plain, |own| &own.identifier);
        own.length.map_or_else(|| element.to_owned(), |length| format!("[{element}; {length}]"))
    }

    /// The value of a constant, the first of some state, or else the lowest.
    fn initial(&self, id: Id) -> String {
        let (own, mut values) = (&self.program.declarations[id], self.values(id));
        values.extend(values.is_empty().then(|| self.lowest(own)));
        match own.length {
            None => values.swap_remove(0),
            Some(length) if values.iter().all(|value| *value == values[0]) => format!("[{}; {length}]", values[0]),
            Some(_) => listed("[", values, "]"),
        }
    }

    fn structure(&self, page: &mut Page<Self>, class: Class, name: &str) {
        page.gap();
        page.raw(format!("{ATTRIBUTES}\npub struct {name} {{"));
        for (id, _) in self.program.of_class(class) {
            page.annotated(1, &format!("pub {}: {},", self.names[id], self.kind(id)), &self.names.description(id));
        }
        page.raw("}");
    }

    /// A structure with each field at its [initial](Self::initial) value.
    fn filled(&self, page: &mut Page<Self>, open: &str, class: Class, close: &str) {
        page.line(2, open);
        self.program
            .of_class(class)
            .for_each(|(id, _)| page.line(3, &format!("{}: {},", self.names[id], self.initial(id))));
        page.line(2, close);
    }

    /// `labels` is the constant that names an array's elements.
    fn check(&self, page: &mut Page<Self>, id: Id, labels: &str) {
        let (Some(range), name) = (range(self.program, id), &self.names[id]) else { return };
        let (condition, label) = match self.program.declarations[id].length {
            Some(_) => (
                format!(
                    "let Some(at) = inputs.{name}.iter(){OPEN}{SEAM}.position(|value| !{range}.contains(value)){CLOSE}"
                ),
                format!("{labels}[at]"),
            ),
            None => (format!("!{range}.contains(&inputs.{name})"), format!("\"{name}\"")),
        };
        page.header(2, &format!("if {condition} {{"));
        page.line(3, &format!("return Err(OutOfRange {{ input: {label} }});"));
        page.line(2, "}");
    }

    fn functions(&self, page: &mut Page<Self>) {
        for function in &self.program.functions {
            let parameters = function.parameters.iter().map(|&id| format!("{}: {}", self.names[id], self.kind(id)));
            let (open, close) = (format!("fn {}(", self.names[function.result]), self.kind(function.result));
            page.raw(format!("\n{LENIENCE}"));
            page.header(0, &listed(&open, parameters, &format!(") -> {close} {{")));
            page.function_body(1, function, &|value| value);
            page.raw("}");
        }
        for (helper, is_wide, name) in self.helpers.used() {
            let kind = integer(is_wide);
            let value =
                if helper == Helper::FloorDivide { "a / b - 1 } else { a / b" } else { "a % b + b } else { a % b" };
            page.raw(format!("\nfn {name}(a: {kind}, b: {kind}) -> {kind} {{"));
            page.raw(format!("    if a % b != 0 && (a < 0) != (b < 0) {{ {value} }}\n}}"));
        }
    }

    /// As a `usize`, which is what a counter is.
    fn position(&self, index: &Expr) -> Text {
        self.counted_position(index, true)
            .unwrap_or_else(|| Text::new(Level::Product, format!("{} as usize", self.whole(index).at(Level::Operand))))
    }

    /// Arithmetic on counters alone, if no part of it can be negative. The whole never is.
    fn counted_position(&self, index: &Expr, is_whole: bool) -> Option<Text> {
        let (symbol, level) = match index.op {
            Op::Number(number @ 0..) => return Some(Text::operand(number.to_string())),
            Op::Read(id) if self.program.declarations[id].class == Class::Counter => {
                return Some(Text::operand(&self.names[id]));
            }
            Op::Add => ("+", Level::Sum),
            Op::Subtract if is_whole => ("-", Level::Sum),
            Op::Multiply => ("*", Level::Product),
            _ => return None,
        };
        let [left, right] = [0, 1].map(|position| self.counted_position(&index.operands[position], false));
        Some(Text::new(level, format!("{} {symbol} {}", left?.at(level), right?.at(Level::Product))))
    }
}

impl Language for Rust<'_> {
    const SYNTAX: Syntax =
        Syntax { has_gate_operators: true, branch: [["if ", " {"], ["} else if ", " {"]], ..Syntax::BRACES };

    fn program(&self) -> &Program {
        self.program
    }

    fn variable(&self, id: Id) -> String {
        let structure = match self.program.declarations[id].class {
            Class::Input => "inputs.",
            Class::Output => "out.",
            Class::State => "self.",
            Class::Local | Class::Constant | Class::Parameter | Class::Counter => "",
        };
        format!("{structure}{}", self.names[id])
    }

    fn element(&self, id: Id, index: &Expr) -> String {
        format!("{}[{}]", self.variable(id), self.position(index).text)
    }

    fn name(&self, owner: Id, position: u32) -> String {
        let own = self.enum_of(owner).expect("each enum has a type");
        format!("{}::{}", own.identifier, own.values[position as usize].0)
    }

    fn literal(&self, number: i64, mode: Mode) -> Text {
        Text::number(format!("{number}{}", if mode.is_wide { "_i64" } else { "" }))
    }

    fn helper(&self, helper: Helper, mode: Mode) -> String {
        match helper {
            Helper::Min | Helper::Max | Helper::Abs => format!("{}::{}", integer(mode.is_wide), helper.word()),
            Helper::FloorDivide | Helper::FloorModulo => self.helpers.name(helper, mode.is_wide),
        }
    }

    fn widened(&self, value: Text, id: Id, mode: Mode) -> Text {
        let own = &self.program.declarations[id];
        match own.class {
            Class::Counter => Text::operand(format!("({} as {})", value.text, integer(mode.is_wide))),
            _ if mode.is_wide && !is_wide(own) => Text::operand(format!("i64::from({})", value.text)),
            _ => value,
        }
    }

    fn narrowed(&self, value: Text) -> Text {
        Text::new(Level::Product, format!("{} as i32", value.at(Level::Operand)))
    }

    fn choice(&self, condition: Text, then: Text, otherwise: Text) -> Text {
        let [condition, then, otherwise] = [condition.at(Level::Or), then.text, otherwise.text];
        Text::new(Level::Choice, format!("{OPEN}if {condition}{GAP}{{ {then} }}{GAP}else {{ {otherwise} }}{CLOSE}"))
    }

    fn bit(&self, value: Text, _: Id, place: u32, low: i64) -> Text {
        let code = if low == 0 { value.text } else { format!("{}.wrapping_sub({low})", value.text) };
        Text::new(Level::Comparison, format!("{code} >> {place} & 1 == 1"))
    }

    fn code(&self, bits: Vec<Text>, low: i64, _: i64, mode: Mode) -> Text {
        let shifted = |(bit, place): (Text, u32)| format!("{}::from({}) << {place}", integer(mode.is_wide), bit.text);
        let code = Vec::from_iter(bits.into_iter().zip(0..).map(shifted)).join(&format!("{GAP}| "));
        let offset = if low == 0 { String::new() } else { format!(".wrapping_add({low})") };
        Text::operand(format!("({OPEN}{code}{CLOSE}){offset}"))
    }

    fn declared(&self, id: Id, is_constant: bool) -> Option<String> {
        Some(format!("let {}{}: {}", if is_constant { "" } else { "mut " }, self.names[id], self.kind(id)))
    }

    fn counted(&self, counter: &str, low: &Expr, high: &Expr, is_descending: bool) -> String {
        let [first, end] = [low, &plus(high, 1)].map(|bound| self.position(bound).text);
        let first = if low.as_number().is_some() { format!("{first}_usize") } else { first };
        match is_descending {
            true => format!("for {counter} in ({first}..{end}).rev() {{"),
            false => format!("for {counter} in {first}..{end} {{"),
        }
    }
}
