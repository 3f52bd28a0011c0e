//! A Python 3.11 module with type annotations, which needs only the standard library.

use ctlstar_logic::Type;

use super::identifiers::{EnumType, Enums, Identifiers, Names, Rules, is_among};
use super::language::{Helper, Language, Level, Mode, Page, Syntax, Text, plus};
use super::layout::{BRACKETS, CLOSE, COLUMNS, GAP, OPEN, TIE, filled, listed};
use super::{Naming, camel_case, marked};
use crate::program::{Class, Expr, Id, Program};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except finally \
    for from global if import in is lambda nonlocal not or pass raise return try while with yield";
/// What a field or a class would hide from the code after it. `dataclass` takes a class's own `mro` for a field's default.
const USED: &str = "self bool int list mro Outputs Sequence StrEnum ValueError";
/// What a member of a `StrEnum` would hide.
const ATTRIBUTES: &str = "name value mro capitalize casefold center count encode endswith expandtabs find format \
    format_map index isalnum isalpha isascii isdecimal isdigit isidentifier islower isnumeric isprintable isspace \
    istitle isupper join ljust lower lstrip maketrans partition removeprefix removesuffix replace rfind rindex rjust \
    rpartition rsplit rstrip split splitlines startswith strip swapcase title translate upper zfill";

const RULES: Rules = Rules {
    is_reserved: |name| is_among(KEYWORDS, name) || is_among(USED, name),
    has_reserved_start: |name| name.starts_with("__"),
    ..Rules::PLAIN
};
const MEMBER_RULES: Rules = Rules {
    is_reserved: |name| is_among(KEYWORDS, name) || is_among(ATTRIBUTES, name),
    has_reserved_start: |name| name.starts_with('_'),
    ..Rules::PLAIN
};

/// What a step calls. An input may have such a name, but within the step it goes by another.
const BUILT_IN: [&str; 4] = ["abs", "max", "min", "range"];

/// The functions that check the inputs, each with its name and what follows that.
const CHECKS: [(&str, &str); 4] = [
    (
        "_boolean",
        r#"(name: str, value: object) -> bool:
    if not isinstance(value, int) or value not in (0, 1):
        raise ValueError(f"{name} is {value!r}, but must be True or False")
    return bool(value)"#,
    ),
    (
        "_integer",
        r#"(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int) or isinstance(value, bool) or not low <= value <= high:
        raise ValueError(f"{name} is {value!r}, but must be an integer from {low} to {high}")
    return value"#,
    ),
    (
        "_member",
        r#"(name: str, value: object, members: Iterable[_T]) -> _T:
    for member in members:
        if member == value:
            return member
    raise ValueError(f"{name} is {value!r}, but must be one of {', '.join(map(str, members))}")"#,
    ),
    (
        "_array",
        r#"(name: str, value: object, length: int, check: Callable[..., _T], *bounds: object) -> list[_T]:
    if not isinstance(value, Sequence) or len(value) != length:
        raise ValueError(f"{name} is {value!r}, but must be a sequence of {length} values")
    return [check(f"{name}[{index}]", element, *bounds) for index, element in enumerate(value)]"#,
    ),
];
const ARRAY_CHECK: usize = 3;

struct Python<'p> {
    program: &'p Program,
    /// The ports as the caller knows them.
    ports: Names<'p>,
    names: Names<'p>,
    enums: Enums<'p>,
    class: String,
    checks: [String; 4],
}

/// JSON's strings are Python's too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn write(program: &Program, naming: &Naming) -> Vec<String> {
    let python = Python::new(program, naming);
    let Python { ports, names, class, .. } = &python;
    let (inputs, outputs) = (program.ids(&[Class::Input]), program.ids(&[Class::Output]));
    let mut checks: Vec<_> = inputs.iter().flat_map(|&id| python.checks_of(id)).collect();
    checks.sort_unstable();
    checks.dedup();

    let example = Vec::from_iter(inputs.iter().map(|&id| python.example(id))).join(", ");
    let usage = format!(
        "  machine = {class}()  # machine.reset() starts again\n  out = machine.step({})\n\n\
         If an input is outside its type, the step raises a ValueError and changes nothing.",
        filled(&example, COLUMNS - 25).join("\n      ")
    );
    let mut page = Page::new(&python, marked("#", program.opening(naming, "One call", &usage)));
    // mypy objects to a comparison that it can decide from an earlier one, and gates have such.
    let lenience = "\n# mypy: disable-error-code=comparison-overlap";
    page.lines.extend(python.enums.first().map(|_| lenience.to_owned()));
    let [has_member, has_array] = [2, ARRAY_CHECK].map(|check| checks.contains(&check));
    let protocols = [(has_array, "Callable"), (has_member, "Iterable"), (has_array, "Sequence")];
    let protocols: Vec<_> = protocols.into_iter().filter(|own| own.0).map(|own| own.1).collect();
    page.gap();
    page.lines.extend((!protocols.is_empty()).then(|| format!("from collections.abc import {}", protocols.join(", "))));
    page.raw("from dataclasses import dataclass");
    page.lines.extend(python.enums.first().map(|_| "from enum import StrEnum".to_owned()));
    page.lines
        .extend((has_member || has_array).then(|| "from typing import TypeVar\n\n_T = TypeVar(\"_T\")".to_owned()));
    for EnumType { identifier, values } in python.enums.values() {
        page.raw(format!("\n\nclass {identifier}(StrEnum):"));
        page.lines.extend(values.iter().map(|(member, value)| format!("    {member} = {}", quoted(value))));
    }
    for (position, (id, _)) in program.of_class(Class::Constant).enumerate() {
        page.lines.extend((position == 0).then(|| if python.enums.is_empty() { "" } else { "\n" }.to_owned()));
        page.line(0, &format!("{}: {} = {}", names[id], python.kind(id), python.initial(id)));
    }
    page.raw("\n\n@dataclass(frozen=True)\nclass Outputs:");
    outputs
        .iter()
        .for_each(|&id| page.annotated(1, &format!("{}: {}", ports[id], python.kind(id)), &python.remark(id)));
    page.lines.extend(outputs.is_empty().then(|| "    pass".to_owned()));

    page.raw(format!("\n\nclass {class}:\n    def __init__(self) -> None:\n        self.reset()\n"));
    page.raw("    def reset(self) -> None:");
    for (id, _) in program.of_class(Class::State) {
        let line = format!("self.{}: {} = {}", names[id], python.kind(id), python.initial(id));
        page.annotated(2, &line, &names.description(id));
    }
    page.lines.extend(program.reset.is_empty().then(|| "        pass".to_owned()));
    page.raw("\n    def step(\n        self,");
    inputs
        .iter()
        .for_each(|&id| page.annotated(2, &format!("{}: {},", ports[id], python.given(id)), &python.remark(id)));
    page.raw("    ) -> Outputs:\n        return self._step(");
    inputs.iter().for_each(|&id| page.line(3, &format!("{},", python.checked(id))));
    page.raw("        )\n");

    // The rules are in a method of their own, where no argument that the user has named can hide one of our names.
    let parameters = ["self".to_owned()].into_iter().chain(inputs.iter().map(|&id| python.parameter(id)));
    page.header(1, &listed("def _step(", parameters, ") -> Outputs:"));
    for id in program.ids(&[Class::Output, Class::Local]) {
        let own = &program.declarations[id];
        own.length
            .into_iter()
            .for_each(|length| page.line(2, &format!("{} = [{}] * {length}", names[id], python.lowest(own))));
    }
    page.step(2);
    page.gap();
    page.line(2, &listed("return Outputs(", outputs.iter().map(|&id| format!("{}={}", ports[id], names[id])), ")"));

    for function in &program.functions {
        let (open, close) =
            (format!("def {}(", names[function.result]), format!(") -> {}:", python.kind(function.result)));
        page.raw("\n");
        page.header(0, &listed(&open, function.parameters.iter().map(|&id| python.parameter(id)), &close));
        page.function_body(1, function, &|value| format!("return {value}"));
    }
    page.lines.extend(checks.into_iter().map(|check| format!("\n\ndef {}{}", python.checks[check], CHECKS[check].1)));
    page.lines
}

impl<'p> Python<'p> {
    fn new(program: &'p Program, naming: &Naming) -> Self {
        let (mut ports, mut names, mut scope) = (Names::new(program), Names::new(program), Identifiers::empty(RULES));
        ports.give_classes(&[Class::Input, Class::Output], &mut scope);
        let imported = ["Callable", "Iterable", "TypeVar", "_T"];
        let class = Identifiers::new(RULES, imported).claim(&camel_case(&naming.name));
        scope.reserve(imported.into_iter().chain(BUILT_IN).chain([&class[..]]));
        let enums =
            names.enums(&mut scope, camel_case, |_, _, values| Identifiers::empty(MEMBER_RULES).claim_all(values));
        let checks = CHECKS.map(|(name, _)| scope.claim(name));
        names.give_globals("", &mut scope);
        let mut globals = Identifiers::new(RULES, names.of(&[Class::Constant]));
        globals.reserve(enums.values().map(|own| &own.identifier[..]).chain(BUILT_IN));
        names.give_parameters(&globals);
        for id in program.ids(&[Class::Input, Class::Output]) {
            names[id] = if BUILT_IN.contains(&&ports[id][..]) { scope.claim(&ports[id]) } else { ports[id].clone() };
        }
        names.give_classes(&[Class::Local, Class::Counter], &mut scope);
        let members = ["reset", "step", "_step"].into_iter().chain(enums.values().map(|own| &own.identifier[..]));
        names.give_classes(&[Class::State], &mut Identifiers::new(RULES, members));
        Self { program, ports, names, enums, class, checks }
    }

    fn enum_of(&self, id: Id) -> Option<&EnumType> {
        self.enums.get(&self.program.enum_key(id)?)
    }

    fn element_kind(&self, id: Id) -> &str {
        let plain = if self.program.declarations[id].kind == Type::Boolean { "bool" } else { "int" };
        self.enum_of(id).map_or(plain, |own| &own.identifier)
    }

    fn kind(&self, id: Id) -> String {
        let element = self.element_kind(id);
        if self.program.declarations[id].length.is_some() { format!("list[{element}]") } else { element.to_owned() }
    }

    /// What the caller may pass for an input.
    fn given(&self, id: Id) -> String {
        let element = format!("{}{}", self.element_kind(id), if self.enum_of(id).is_some() { " | str" } else { "" });
        if self.program.declarations[id].length.is_some() { format!("Sequence[{element}]") } else { element }
    }

    fn parameter(&self, id: Id) -> String {
        format!("{}: {}", self.names[id], self.kind(id))
    }

    fn remark(&self, id: Id) -> String {
        let length = self.program.declarations[id].length.map(|length| format!("{length} values"));
        Vec::from_iter(length.into_iter().chain([self.ports.description(id)]).filter(|own| !own.is_empty())).join("; ")
    }

    /// The value of a constant, or the first of some state.
    fn initial(&self, id: Id) -> String {
        let mut values = self.values(id);
        match self.program.declarations[id].length {
            None => values.swap_remove(0),
            Some(length) if values.iter().all(|value| *value == values[0]) => format!("[{}] * {length}", values[0]),
            Some(_) => listed("[", values, "]"),
        }
    }

    /// An input as an argument of `step`, with its lowest value.
    fn example(&self, id: Id) -> String {
        let own = &self.program.declarations[id];
        let value = own.names().first().map_or_else(|| self.lowest(own), |name| quoted(name));
        let value = own.length.map_or(value.clone(), |length| format!("[{value}]{TIE}*{TIE}{length}"));
        format!("{}={value}", self.ports[id])
    }

    /// The places in [`CHECKS`] of an input's, the outer one first.
    fn checks_of(&self, id: Id) -> Vec<usize> {
        let own = &self.program.declarations[id];
        let element = match own.kind {
            Type::Boolean => 0,
            Type::Range { .. } => 1,
            Type::Enum(_) => 2,
        };
        own.length.map(|_| ARRAY_CHECK).into_iter().chain([element]).collect()
    }

    fn checked(&self, id: Id) -> String {
        let (own, checks) = (&self.program.declarations[id], self.checks_of(id));
        let mut arguments = vec![quoted(&self.ports[id]), self.ports[id].clone()];
        arguments
            .extend(own.length.into_iter().flat_map(|length| [length.to_string(), self.checks[checks[1]].clone()]));
        arguments.extend(self.enum_of(id).map(|own| own.identifier.clone()));
        if let Type::Range { low, high } = own.kind {
            arguments.extend([low.to_string(), high.to_string()]);
        }
        listed(&format!("{}(", self.checks[checks[0]]), arguments, ")")
    }
}

impl Language for Python<'_> {
    const SYNTAX: Syntax = Syntax {
        truths: ["False", "True"],
        not: "not ",
        and: "and",
        or: "or",
        divide: "//",
        rounds_down: true,
        comment: ["# ", ""],
        before_remark: "  ",
        end: "",
        branch: [["if ", ":"], ["elif ", ":"]],
        otherwise: "else:",
        end_branch: None,
        end_loop: None,
        ..Syntax::BRACES
    };

    fn program(&self) -> &Program {
        self.program
    }

    fn variable(&self, id: Id) -> String {
        format!("{}{}", if self.program.declarations[id].class == Class::State { "self." } else { "" }, self.names[id])
    }

    fn name(&self, owner: Id, position: u32) -> String {
        let own = self.enum_of(owner).expect("each enum has a type");
        format!("{}.{}", own.identifier, own.values[position as usize].0)
    }

    fn helper(&self, helper: Helper, _: Mode) -> String {
        helper.word().to_owned()
    }

    fn choice(&self, condition: Text, then: Text, otherwise: Text) -> Text {
        let [condition, then, otherwise] = [condition, then, otherwise].map(|part| part.at(Level::Or));
        Text::new(Level::Choice, format!("{OPEN}{then}{GAP}if {condition}{GAP}else {otherwise}{CLOSE}"))
    }

    fn bit(&self, value: Text, _: Id, place: u32, low: i64) -> Text {
        let code = if low == 0 { value.text } else { format!("({} - {low})", value.text) };
        Text::operand(format!("bool({code} >> {place} & 1)"))
    }

    fn code(&self, bits: Vec<Text>, low: i64, _: i64, _: Mode) -> Text {
        let shifted = |(bit, place): (Text, u32)| format!("int({}) << {place}", bit.text);
        let code = Vec::from_iter(bits.into_iter().zip(0..).map(shifted)).join(&format!("{GAP}| "));
        Text::new(
            Level::Sum,
            format!("{}({OPEN}{code}{CLOSE})", if low == 0 { String::new() } else { format!("{low} + ") }),
        )
    }

    fn enclosed(&self, value: Text) -> String {
        if value.level == Level::Operand { value.text } else { format!("{}{}{}", BRACKETS[0], value.text, BRACKETS[1]) }
    }

    fn counted(&self, counter: &str, low: &Expr, high: &Expr, is_descending: bool) -> String {
        let [first, last, before, end] =
            [low, high, &plus(low, -1), &plus(high, 1)].map(|bound| self.whole(bound).text);
        match is_descending {
            true => format!("for {counter} in range({last}, {before}, -1):"),
            false if low.as_number() == Some(0) => format!("for {counter} in range({end}):"),
            false => format!("for {counter} in range({first}, {end}):"),
        }
    }
}
