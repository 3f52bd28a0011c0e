//! One `FUNCTION_BLOCK` of IEC 61131-3 with its types, in the subset of the second edition that vendors share.

use ctlstar_logic::Type;

use super::Naming;
use super::identifiers::{EnumType, Enums, Identifiers, Names, Rules, alphanumeric, is_among};
use super::language::{
    Helper, Helpers, Language, Level, Mode, Page, Syntax, Text, along, call, is_wide, within_brackets,
};
use super::layout::{CLOSE, GAP, OPEN, listed};
use crate::program::{Class, Declaration, Expr, Id, Program};

/// The standard's keywords, functions, function blocks and instructions, and the words that common dialects add.
const RESERVED: &str = "ABS ABSTRACT ACOS ACTION ADD ADR AND ANDN AND_THEN ARRAY ASIN AT ATAN ATAN2 BIT BY CAL CALC \
    CALCN CASE CLASS CONCAT CONFIGURATION CONSTANT CONTINUE COS CTD CTU CTUD DELETE DERIVATIVE DIV DO ELSE ELSIF EN ENO \
    EQ EXIT EXP EXPT EXTENDS FALSE FINAL FIND FOR FROM FUNCTION FUNCTION_BLOCK F_EDGE F_TRIG GE GT HYSTERESIS IF \
    IMPLEMENTS INITIAL_STEP INSERT INTEGRAL INTERFACE INTERNAL INTERVAL JMP JMPC JMPCN LD LDN LE LEFT LEN LIMIT LN LOG \
    LT MAX METHOD MID MIN MOD MOVE MUL MUX NAMESPACE NE NON_RETAIN NOT NULL OF ON OR ORN OR_ELSE OVERLAP OVERRIDE \
    PERSISTENT PID POINTER PRIORITY PRIVATE PROGRAM PROPERTY PROTECTED PUBLIC R RAMP READ_ONLY READ_WRITE REF \
    REFERENCE REF_TO REPEAT REPLACE RESOURCE RET RETAIN RETC RETCN RETURN RIGHT ROL ROR RS RTC R_EDGE R_TRIG S SEL \
    SEMA SHL SHR SIN SINGLE SIZEOF SQRT SR ST STEP STN STRUCT SUB SUPER TAN TASK THEN THIS TO TOF TON TP TRANSITION \
    TRUE TRUNC TYPE UNION UNTIL USING VAR VAR_ACCESS VAR_CONFIG VAR_EXTERNAL VAR_GLOBAL VAR_INPUT VAR_INST VAR_IN_OUT \
    VAR_OUTPUT VAR_STAT VAR_TEMP WHILE WITH XOR XORN";
const TYPES: &str = "ANY ANY_BIT ANY_DATE ANY_INT ANY_NUM ANY_REAL ANY_STRING BCD BOOL BYTE CHAR DATE DATE_AND_TIME \
    DINT DT DWORD INT LDATE LDT LINT LREAL LTIME LTOD LWORD REAL SINT STRING TIME TIME_OF_DAY TOD UDINT UINT ULINT \
    USINT WCHAR WORD WSTRING";

/// A name has no `_` at its end, and no two in a row.
const RULES: Rules = Rules {
    spell: |name| {
        let plain = alphanumeric(name);
        let words: Vec<_> = plain.split('_').filter(|word| !word.is_empty()).collect();
        let is_marked = words.first().is_none_or(|first| first.starts_with(|c: char| c.is_ascii_digit()));
        Vec::from_iter(is_marked.then_some("v").into_iter().chain(words)).join("_")
    },
    is_reserved: |name| {
        let is_word = |word| is_among(RESERVED, word) || is_among(TYPES, word);
        let converts = |(from, to)| is_among(TYPES, from) && is_among(TYPES, to);
        is_word(name)
            || name.strip_prefix("END_").is_some_and(is_word)
            || name.strip_prefix("TO_").is_some_and(|to| is_among(TYPES, to))
            || name.split_once("_TO_").is_some_and(converts)
    },
    has_reserved_start: |_| false,
    suffix: "_v",
    ignores_case: true,
};

struct StructuredText<'p> {
    program: &'p Program,
    /// The ports as the caller knows them. The rules read a copy of an input that is a number.
    ports: Names<'p>,
    names: Names<'p>,
    enums: Enums<'p>,
    helpers: Helpers,
}

pub(super) fn write(program: &Program, naming: &Naming) -> Vec<String> {
    let (mut ports, mut names, mut scope) = (Names::new(program), Names::new(program), Identifiers::empty(RULES));
    let block = scope.claim(&naming.name);
    ports.give_classes(&[Class::Input, Class::Output], &mut scope);
    let [reset, in_type] = ["rst", "in_type"].map(|name| scope.claim(name));
    names.give_classes(&[Class::State], &mut scope);
    let values = |scope: &mut Identifiers, kind: &str, values: &[String]| {
        scope.claim_all(values.iter().map(|value| alphanumeric(&format!("{kind}_{value}")).to_ascii_uppercase()))
    };
    let enums = names.enums(&mut scope, |name| format!("{block}_{name}"), values);
    let helpers = Helpers::new(&format!("{block}_"), &mut scope);
    let (tables, constants): (Vec<_>, _) =
        program.ids(&[Class::Constant]).into_iter().partition(|&id| is_array_of_names(&program.declarations[id]));
    names.give(constants.iter().copied(), &mut scope, |name| alphanumeric(name).to_ascii_uppercase());
    names.give(tables.iter().copied(), &mut scope, |name| format!("{block}_{name}"));
    names.give(program.functions.iter().map(|function| function.result), &mut scope, |name| format!("{block}_{name}"));
    let mut globals = Identifiers::new(RULES, names.of(&[Class::Constant, Class::Parameter]).chain([&block]));
    globals.reserve(enums.values().flat_map(|own| own.values.iter().map(|value| &value.0).chain([&own.identifier])));
    globals.reserve(Helper::ALL.iter().flat_map(|&helper| helpers.names_of(helper)));
    names.give_parameters(&globals);
    let is_number = |id: &Id| matches!(program.declarations[*id].kind, Type::Range { .. });
    let numbers: Vec<_> = program.ids(&[Class::Input]).into_iter().filter(is_number).collect();
    program.ids(&[Class::Input, Class::Output]).into_iter().for_each(|id| names[id] = ports[id].clone());
    names.give(numbers.iter().copied(), &mut scope, |name| format!("{name}_in_type"));
    names.give_classes(&[Class::Local, Class::Counter], &mut scope);
    let [index, is_set_up] = ["element", "is_set_up"].map(|name| scope.claim(name));
    let text = StructuredText { program, ports, names, enums, helpers };

    let usage = format!(
        "Declare an instance of {block}, and call it once in each cycle of a task.\n\
         A call with {reset} on starts again, and takes the first step.\n\
         A number outside its type is read as the nearest value. The step is taken all the same, with {in_type} off."
    );
    let opening = program.opening(naming, "One call", &usage).into_iter();
    let opening = opening.map(|line| format!("   {}", within_brackets(&line)).trim_end().to_owned());
    let mut page = Page::new(&text, ["(*".to_owned()].into_iter().chain(opening).chain(["*)\n".to_owned()]).collect());
    for EnumType { identifier, values } in text.enums.values() {
        page.raw("TYPE");
        page.line(1, &listed(&format!("{identifier} : ("), values.iter().map(|value| value.0.clone()), ");"));
        page.raw("END_TYPE\n");
    }

    let mut rest = Page::new(&text, Vec::new());
    tables.iter().for_each(|&id| text.table(&mut rest, id, &index));
    text.functions(&mut rest, &constants);
    rest.raw(format!("FUNCTION_BLOCK {block}"));
    for (class, section, last) in [(Class::Input, "VAR_INPUT", &reset), (Class::Output, "VAR_OUTPUT", &in_type)] {
        rest.raw(section);
        for (id, _) in program.of_class(class) {
            rest.annotated(1, &format!("{} : {};", text.ports[id], text.kind(id)), &text.ports.description(id));
        }
        rest.raw(format!("    {last} : BOOL;\nEND_VAR"));
    }
    text.section(&mut rest, "VAR", &program.ids(&[Class::State]));
    let needs_setting_up = program.of_class(Class::State).any(|(_, own)| is_array_of_names(own) && !is_zero(own));
    if needs_setting_up {
        rest.lines.insert(rest.lines.len() - 1, format!("    {is_set_up} : BOOL;"));
    }
    text.section(&mut rest, "VAR CONSTANT", &constants);
    let has_arrays = numbers.iter().any(|&id| program.declarations[id].length > Some(1));
    // Not every compiler has `VAR_TEMP`, or takes an array there.
    text.section(
        &mut rest,
        "VAR (* set afresh in each call *)",
        &[&numbers[..], &program.ids(&[Class::Local, Class::Counter])].concat(),
    );
    if has_arrays {
        rest.lines.insert(rest.lines.len() - 1, format!("    {index} : DINT;"));
    }
    rest.gap();
    if !program.reset.is_empty() {
        let or_first = if needs_setting_up { format!(" OR NOT {is_set_up}") } else { String::new() };
        rest.line(1, &format!("IF {reset}{or_first} THEN"));
        rest.lines.extend(needs_setting_up.then(|| format!("        {is_set_up} := TRUE;")));
        rest.statements(2, &program.reset);
        rest.raw("    END_IF;\n");
    }
    rest.line(1, &format!("{in_type} := TRUE;"));
    numbers.iter().for_each(|&id| text.confine(&mut rest, id, &index, &in_type));
    rest.step(1);
    rest.raw("END_FUNCTION_BLOCK");
    text.helper_functions(&mut page);
    [page.lines, rest.lines].concat()
}

/// Some compilers take no first values for such an array. So a constant one is a function, and state is set by the first call.
fn is_array_of_names(own: &Declaration) -> bool {
    own.length.is_some() && matches!(own.kind, Type::Enum(_))
}

/// Whether it starts as what is given no value does: at 0, at `FALSE` or at its first name.
fn is_zero(own: &Declaration) -> bool {
    own.values.iter().all(|&value| value == 0)
}

fn integer(is_wide: bool) -> &'static str {
    if is_wide { "LINT" } else { "DINT" }
}

/// A literal with its type, where nothing else would settle that.
fn typed(value: Text) -> Text {
    if value.text.parse::<i64>().is_ok() { Text::operand(format!("DINT#{}", value.text)) } else { value }
}

impl StructuredText<'_> {
    fn enum_of(&self, id: Id) -> Option<&EnumType> {
        self.enums.get(&self.program.enum_key(id)?)
    }

    fn kind(&self, id: Id) -> String {
        let own = &self.program.declarations[id];
        let plain = if own.kind == Type::Boolean { "BOOL" } else { integer(is_wide(own)) };
        let element = self.enum_of(id).map_or(plain, |own| &own.identifier);
        own.length.map_or_else(|| element.to_owned(), |length| format!("ARRAY [0..{}] OF {element}", length - 1))
    }

    /// Some declarations with their first values, unless there are none.
    fn section(&self, page: &mut Page<Self>, section: &str, ids: &[Id]) {
        page.lines.extend(ids.first().map(|_| section.to_owned()));
        for &id in ids {
            let (own, mut values) = (&self.program.declarations[id], self.values(id));
            let first = match own.length {
                _ if own.class != Class::Constant && is_zero(own) || is_array_of_names(own) => String::new(),
                Some(_) => listed(" := [", values, "]"),
                None => format!(" := {}", values.swap_remove(0)),
            };
            let remark = if own.class == Class::State { self.names.description(id) } else { String::new() };
            page.annotated(1, &format!("{} : {}{first};", self.names[id], self.kind(id)), &remark);
        }
        page.lines.extend(ids.first().map(|_| "END_VAR".to_owned()));
    }

    fn table(&self, page: &mut Page<Self>, id: Id, index: &str) {
        let (name, kind) = (&self.names[id], self.enum_of(id).map_or("", |own| &own.identifier));
        page.raw(format!("FUNCTION {name} : {kind}\nVAR_INPUT\n    {index} : DINT;\nEND_VAR\n    CASE {index} OF"));
        self.cases(id).into_iter().for_each(|(indices, value)| page.line(2, &format!("{indices}: {name} := {value};")));
        page.raw("    END_CASE;\nEND_FUNCTION\n");
    }

    /// A function sees nothing of the block, so it declares those of the `constants` that it reads.
    fn functions(&self, page: &mut Page<Self>, constants: &[Id]) {
        for function in &self.program.functions {
            let (name, mut constants) = (&self.names[function.result], constants.to_vec());
            constants.retain(|&id| function.body.has(&|part| part.as_read() == Some(id)));
            page.raw(format!("FUNCTION {name} : {}", self.kind(function.result)));
            self.section(page, "VAR_INPUT", &function.parameters);
            self.section(page, "VAR CONSTANT", &constants);
            if !function.locals.is_empty() {
                page.raw("VAR");
                let locals = function.locals.iter().map(|&(id, _)| self.names[id].clone());
                page.line(1, &listed("", locals, " : BOOL;"));
                page.raw("END_VAR");
            }
            page.function_body(1, function, &|value| format!("{name} := {value};"));
            page.raw("END_FUNCTION\n");
        }
    }

    fn helper_functions(&self, page: &mut Page<Self>) {
        for (helper, is_wide, name) in self.helpers.used() {
            let kind = integer(is_wide);
            let (value, correction) = if helper == Helper::FloorDivide { ("a / b", "- 1") } else { ("a MOD b", "+ b") };
            page.raw(format!(
                "FUNCTION {name} : {kind}\nVAR_INPUT\n    a : {kind};\n    b : {kind};\nEND_VAR\n    \
                 IF a MOD b <> 0 AND (a < 0) <> (b < 0) THEN\n        {name} := {value} {correction};\n    \
                 ELSE\n        {name} := {value};\n    END_IF;\nEND_FUNCTION\n"
            ));
        }
    }

    fn confine(&self, page: &mut Page<Self>, id: Id, index: &str, in_type: &str) {
        let own = &self.program.declarations[id];
        let (rounds, subscript) = along(own, index);
        let depth = 1 + usize::from(rounds.is_some());
        let [given, copy] = [&self.ports[id], &self.names[id]].map(|name| format!("{name}{subscript}"));
        let [low, high] = <[i64; 2]>::from(own.kind.bounds()).map(|bound| self.fitted(&Expr::number(bound), id).text);
        rounds.into_iter().for_each(|length| page.line(1, &format!("FOR {index} := 0 TO {} DO", length - 1)));
        page.line(depth, &listed(&format!("{copy} := LIMIT("), [low, given.clone(), high], ");"));
        page.line(depth, &format!("{in_type} := {OPEN}{in_type}{GAP}AND {copy} = {given}{CLOSE};"));
        rounds.into_iter().for_each(|_| page.line(1, "END_FOR;"));
    }
}

impl Language for StructuredText<'_> {
    const SYNTAX: Syntax = Syntax {
        truths: ["FALSE", "TRUE"],
        not: "NOT ",
        and: "AND",
        or: "OR",
        equality: ["=", "<>"],
        modulo: "MOD",
        assign: ":=",
        comment: ["(* ", " *)"],
        branch: [["IF ", " THEN"], ["ELSIF ", " THEN"]],
        otherwise: "ELSE",
        end_branch: Some("END_IF;"),
        end_loop: Some("END_FOR;"),
        prefers_branches: true,
        ..Syntax::BRACES
    };

    fn program(&self) -> &Program {
        self.program
    }

    fn variable(&self, id: Id) -> String {
        self.names[id].clone()
    }

    fn element(&self, id: Id, index: &Expr) -> String {
        let (own, name, index) = (&self.program.declarations[id], &self.names[id], self.narrow(index).text);
        let is_function = own.class == Class::Constant && is_array_of_names(own);
        if is_function { format!("{name}({index})") } else { format!("{name}[{index}]") }
    }

    fn name(&self, owner: Id, position: u32) -> String {
        self.enum_of(owner).expect("each enum has a type").values[position as usize].0.clone()
    }

    fn literal(&self, number: i64, mode: Mode) -> Text {
        if mode.is_wide { Text::operand(format!("LINT#{number}")) } else { Text::number(number.to_string()) }
    }

    fn helper(&self, helper: Helper, mode: Mode) -> String {
        match helper {
            Helper::Min | Helper::Max | Helper::Abs => helper.word().to_ascii_uppercase(),
            Helper::FloorDivide | Helper::FloorModulo => self.helpers.name(helper, mode.is_wide),
        }
    }

    fn widened(&self, value: Text, id: Id, mode: Mode) -> Text {
        if mode.is_wide && !is_wide(&self.program.declarations[id]) { call("DINT_TO_LINT", [value]) } else { value }
    }

    fn narrowed(&self, value: Text) -> Text {
        call("LINT_TO_DINT", [value])
    }

    fn choice(&self, condition: Text, then: Text, otherwise: Text) -> Text {
        call("SEL", [condition, typed(otherwise), typed(then)])
    }

    /// By arithmetic, since the standard has no bits of integers.
    fn bit(&self, value: Text, id: Id, place: u32, low: i64) -> Text {
        let high = self.program.declarations[id].kind.bounds().1;
        let is_wide = is_wide(&self.program.declarations[id]) || high.abs_diff(low) >= i32::MAX as u64;
        let mode = Mode { is_wide, is_signed: true };
        let (value, literal) =
            (self.widened(value, id, mode).text, |number| self.literal(number, mode).at(Level::Operand));
        let code = if low == 0 { value } else { format!("({value} - {})", literal(low)) };
        let shifted = if place == 0 { code } else { format!("({code} / {})", literal(1 << place)) };
        Text::new(Level::Comparison, format!("{shifted} MOD {} = {}", literal(2), literal(1)))
    }

    /// From the lowest value upwards, so no sum passes the highest. The weight of a 32nd bit is added in two halves.
    fn code(&self, bits: Vec<Text>, low: i64, _: i64, mode: Mode) -> Text {
        let mut summands = Vec::from_iter((low != 0).then(|| self.literal(low, mode).text));
        for (bit, place) in bits.into_iter().zip(0..) {
            let halves = u32::from(place == 31 && !mode.is_wide);
            let weighed = self.choice(bit, self.literal(1 << (place - halves), mode), self.literal(0, mode)).text;
            summands.extend(vec![weighed; 1 << halves]);
        }
        Text::new(Level::Sum, format!("{OPEN}{}{CLOSE}", summands.join(&format!("{GAP}+ "))))
    }

    fn counted(&self, counter: &str, low: &Expr, high: &Expr, is_descending: bool) -> String {
        let [first, last] = [low, high].map(|bound| self.whole(bound).text);
        match is_descending {
            true => format!("FOR {counter} := {last} TO {first} BY -1 DO"),
            false => format!("FOR {counter} := {first} TO {last} DO"),
        }
    }
}
