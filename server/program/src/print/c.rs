//! C99 that is C++ too, with no allocation, and right also where `int` has 16 bits.

use ctlstar_logic::Type;
use indexmap::IndexMap;

use super::identifiers::{Identifiers, Names, Rules, is_among};
use super::language::{Helper, Helpers, Language, Level, Mode, Page, Syntax, Text, along, is_wide, plus};
use super::layout::{CLOSE, GAP, OPEN, listed};
use super::{Naming, marked};
use crate::program::{Class, Expr, Id, Op, Program};

/// The keywords of C23 and C++23, the types that we use, and the macros of common headers and compilers.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t \
    char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue \
    decltype default delete do double dynamic_cast else enum explicit export extern false float for friend goto if \
    inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct \
    switch template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned \
    using virtual void volatile wchar_t while xor xor_eq int32_t int64_t EOF NULL errno i386 linux stderr stdin stdout unix";

const RULES: Rules = Rules {
    is_reserved: |name| is_among(RESERVED, name) || is_limit_macro(name),
    has_reserved_start: |name| {
        name.strip_prefix('_').is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()))
    },
    ..Rules::PLAIN
};

/// As `INT8_MAX`, from `stdint.h`.
fn is_limit_macro(name: &str) -> bool {
    ["INT", "UINT", "SIZE_", "PTRDIFF_", "SIG_ATOMIC_", "WCHAR_", "WINT_"].iter().any(|start| name.starts_with(start))
        && ["_MIN", "_MAX", "_WIDTH"].iter().any(|end| name.ends_with(end))
}

struct C<'p> {
    program: &'p Program,
    names: Names<'p>,
    enums: IndexMap<Id, Vec<String>>,
    helpers: Helpers,
}

pub(super) fn write(program: &Program, naming: &Naming) -> Vec<String> {
    let (name, upper) = (&naming.name, naming.name.to_ascii_uppercase());
    let macros = ["INCLUDED", "DECLARATIONS_ONLY", "DEFINED", "FUNCTION"].map(|word| format!("{upper}_{word}"));
    let [included, declarations_only, defined, function] = &macros;
    let c = C::new(program, name, &macros);

    let linking = match naming.header {
        true => "Include this header wherever you need it.".to_owned(),
        false => format!(
            "Include this file in one file of your program. Or compile it on its own, and\n\
             define {declarations_only} wherever you include it."
        ),
    };
    let usage = format!(
        "  {name}_state state;\n  {name}_reset(&state);\n  {name}_inputs in;   // set each field before each step\n  \
         {name}_outputs out;\n  bool in_type = {name}_step(&state, &in, &out);\n\n\
         A number outside its type is read as the nearest value, and an enum as its first.\n\
         The step is taken all the same, and gives false.\n{linking}"
    );
    let mut page = Page::new(&c, marked("//", program.opening(naming, "One call", &usage)));
    page.raw(format!("\n#ifndef {included}\n#define {included}\n\n#include <stdbool.h>\n#include <stdint.h>\n"));
    c.constants(&mut page);
    for (class, word) in [(Class::Input, "inputs"), (Class::Output, "outputs"), (Class::State, "state")] {
        c.structure(&mut page, class, &format!("{name}_{word}"));
    }

    let checked: Vec<_> = program.of_class(Class::Input).filter(|(id, _)| c.stray(*id, "").is_some()).collect();
    let inputs = if checked.is_empty() { "in" } else { "given" };
    let reset = format!("void {name}_reset({name}_state *state)");
    let parameters =
        [format!("{name}_state *state"), format!("const {name}_inputs *{inputs}"), format!("{name}_outputs *out")];
    let step = listed(&format!("bool {name}_step("), parameters, ")");
    let linkage = if naming.header { format!("{function} ") } else { String::new() };
    if naming.header {
        page.raw(format!(
            "#ifdef __GNUC__\n#define {function} __attribute__((unused)) static inline\n#else\n\
             #define {function} static inline\n#endif\n"
        ));
    } else {
        page.raw(format!("#ifdef __cplusplus\nextern \"C\" {{\n#endif\n{reset};"));
        page.line(0, &format!("{step};"));
        page.raw(format!(
            "#ifdef __cplusplus\n}}\n#endif\n\n#endif\n\n\
             #if !defined({declarations_only}) && !defined({defined})\n#define {defined}\n"
        ));
    }

    let mut rest = Page::new(&c, Vec::new());
    c.functions(&mut rest);
    if !checked.is_empty() {
        rest.raw("// Brings each input into its type, and says whether all were in it.");
        rest.raw(format!("static inline bool {name}_confine({name}_inputs *in)\n{{\n    bool in_type = true;"));
        checked.iter().for_each(|&(id, _)| c.confine(&mut rest, id));
        rest.raw("    return in_type;\n}\n");
    }
    rest.raw(format!("{linkage}{reset}\n{{"));
    rest.statements(1, &program.reset);
    if program.reset.is_empty() {
        rest.raw("    state->unused = false;");
    }
    rest.raw("}\n");
    rest.line(0, &format!("{linkage}{step}"));
    rest.raw("{");
    if !checked.is_empty() {
        rest.raw(format!("    {name}_inputs confined = *given;\n    const bool in_type = {name}_confine(&confined);"));
        rest.raw(format!("    const {name}_inputs *const in = &confined;"));
    }
    c.body(&mut rest);
    rest.raw(format!("    return {};\n}}\n\n#endif", if checked.is_empty() { "true" } else { "in_type" }));

    c.helper_functions(&mut page);
    [page.lines, rest.lines].concat()
}

impl<'p> C<'p> {
    fn new(program: &'p Program, name: &str, macros: &[String]) -> Self {
        let mut names = Names::new(program);
        names.give_classes(&[Class::Input, Class::Output], &mut Identifiers::new(RULES, macros));
        names.give_classes(&[Class::State], &mut Identifiers::new(RULES, macros));
        let (prefix, mut scope) = (format!("{name}_"), Identifiers::new(RULES, macros));
        scope.reserve(["inputs", "outputs", "state", "reset", "step", "confine"].map(|word| format!("{prefix}{word}")));
        let enums = names.enum_constants(&prefix, &mut scope);
        let helpers = Helpers::new(&prefix, &mut scope);
        // A constant is a macro, which would replace a field of its name too.
        let mut with_fields = scope.clone();
        with_fields.reserve(names.of(&[Class::Input, Class::Output, Class::State]));
        names.give_globals(&prefix, &mut with_fields);
        scope.reserve(names.of(&[Class::Constant, Class::Parameter]));
        scope.reserve(["main"]);
        names.give_parameters(&scope);
        scope.reserve(["state", "in", "out", "given", "confined", "in_type"]);
        names.give_classes(&[Class::Local, Class::Counter], &mut scope);
        Self { program, names, enums, helpers }
    }

    /// An integer is roomy, so that a wrong value is noticed rather than cut down to a right one on its way in. An enum is
    /// an integer too, since the size of a C `enum` varies, and a wrong value in one is undefined behaviour in C++.
    fn kind(&self, id: Id) -> &'static str {
        let own = &self.program.declarations[id];
        if own.kind == Type::Boolean { "bool" } else { integer(is_wide(own)) }
    }

    fn declarator(&self, id: Id) -> String {
        let length = self.program.declarations[id].length.map(|length| format!("[{length}]")).unwrap_or_default();
        format!("{} {}{length}", self.kind(id), self.names[id])
    }

    fn constants(&self, page: &mut Page<Self>) {
        for (&owner, values) in &self.enums {
            let own = &self.program.declarations[owner];
            page.comment(0, &format!("The values of {}.", own.name));
            page.raw("enum {");
            let comma = |position: usize| if position + 1 < values.len() { "," } else { "" };
            page.lines.extend(values.iter().enumerate().map(|(at, value)| format!("    {value} = {at}{}", comma(at))));
            page.raw("};\n");
        }
        for (id, own) in self.program.of_class(Class::Constant).filter(|(_, own)| own.length.is_none()) {
            let value = self.literal(own.values[0], Mode::default()).at(Level::Operand);
            page.raw(format!("#define {} {value}", self.names[id]));
        }
        page.gap();
    }

    fn structure(&self, page: &mut Page<Self>, class: Class, name: &str) {
        page.raw("typedef struct {");
        for (id, _) in self.program.of_class(class) {
            page.annotated(1, &format!("{};", self.declarator(id)), &self.names.description(id));
        }
        if self.program.of_class(class).next().is_none() {
            page.raw("    bool unused; // C has no empty structure");
        }
        page.raw(format!("}} {name};\n"));
    }

    /// The tables and the functions.
    fn functions(&self, page: &mut Page<Self>) {
        for (id, _) in self.program.of_class(Class::Constant).filter(|(_, own)| own.length.is_some()) {
            page.line(0, &listed(&format!("static const {} = {{", self.declarator(id)), self.values(id), "};"));
            page.gap();
        }
        for function in &self.program.functions {
            let parameters = function.parameters.iter().map(|&id| self.declarator(id));
            page.line(0, &listed(&format!("static inline {}(", self.declarator(function.result)), parameters, ")"));
            page.raw("{");
            page.function_body(1, function, &|value| format!("return {value};"));
            page.raw("}\n");
        }
    }

    fn helper_functions(&self, page: &mut Page<Self>) {
        for (helper, is_wide, name) in self.helpers.used() {
            let kind = integer(is_wide);
            let parameters = if helper == Helper::Abs { format!("{kind} a") } else { format!("{kind} a, {kind} b") };
            let value = helper.in_c();
            page.raw(format!("static inline {kind} {name}({parameters})\n{{\n    return {value};\n}}\n"));
        }
    }

    /// The condition under which an input is outside its type, unless it cannot be.
    fn stray(&self, id: Id, place: &str) -> Option<String> {
        let kind = &self.program.declarations[id].kind;
        let ((low, high), literal) = (kind.bounds(), |bound| self.literal(bound, Mode::default()).text);
        let below = (low > i64::MIN).then(|| format!("{place} < {}", literal(low)));
        let above = (high < i64::MAX).then(|| format!("{place} > {}", literal(high)));
        below
            .into_iter()
            .chain(above)
            .reduce(|a, b| format!("{OPEN}{a}{GAP}|| {b}{CLOSE}"))
            .filter(|_| *kind != Type::Boolean)
    }

    fn confine(&self, page: &mut Page<Self>, id: Id) {
        let own = &self.program.declarations[id];
        let (rounds, subscript) = along(own, "i");
        let depth = 1 + usize::from(rounds.is_some());
        let place = self.variable(id) + &subscript;
        let [low, high] = <[i64; 2]>::from(own.kind.bounds()).map(|bound| self.literal(bound, Mode::default()).text);
        let nearest = match own.kind {
            Type::Range { low: i64::MIN, .. } => high,
            Type::Range { .. } if low != high => format!("{OPEN}{place} < {low}{GAP}? {low}{GAP}: {high}{CLOSE}"),
            Type::Range { .. } => low,
            Type::Boolean | Type::Enum(_) => self.name(own.owner, 0),
        };
        rounds.into_iter().for_each(|length| page.line(1, &format!("for (int32_t i = 0; i < {length}; i++) {{")));
        page.line(depth, &format!("if ({}) {{", self.stray(id, &place).unwrap_or_default()));
        page.line(depth + 1, &format!("{place} = {nearest};"));
        page.line(depth + 1, "in_type = false;");
        (1..=depth).rev().for_each(|depth| page.line(depth, "}"));
    }

    fn body(&self, page: &mut Page<Self>) {
        let program = self.program;
        let (mut occurs, mut is_read) = (Vec::new(), vec![false; program.declarations.len()]);
        for statement in program.step.iter().chain(&program.update) {
            statement.visit(&mut |target, value| {
                occurs.extend(target.and_then(Expr::as_read));
                value.visit(&mut |part| part.as_read().into_iter().for_each(|id| is_read[id] = true));
            });
        }
        occurs.extend((0..is_read.len()).filter(|&id| is_read[id]));
        for (class, pointer) in [(Class::State, "state"), (Class::Input, "in"), (Class::Output, "out")] {
            if !occurs.iter().any(|&id| program.declarations[id].class == class) {
                page.line(1, &format!("(void){pointer};"));
            }
        }
        for (id, own) in program.of_class(Class::Local).filter(|(_, own)| own.length.is_some()) {
            page.line(1, &format!("{} = {{{}}};", self.declarator(id), self.lowest(own)));
        }
        page.step(1);
        // Only a claim reads these.
        for (id, _) in program.of_class(Class::Local).filter(|&(id, _)| !is_read[id]) {
            page.line(1, &format!("(void){};", self.names[id]));
        }
        page.gap();
    }

    /// Whether C computes it in `int`, as it does with constants alone.
    fn is_plain_int(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Number(_) => true,
            Op::Read(id) => expr.operands.is_empty() && self.program.declarations[id].class == Class::Constant,
            Op::Choice => expr.operands[1..].iter().all(|branch| self.is_plain_int(branch)),
            Op::Negate | Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo => {
                expr.operands.iter().all(|operand| self.is_plain_int(operand))
            }
            _ => false,
        }
    }
}

fn integer(is_wide: bool) -> &'static str {
    if is_wide { "int64_t" } else { "int32_t" }
}

fn cast(is_wide: bool, value: Text) -> Text {
    Text::new(Level::Prefix, format!("({}){}", integer(is_wide), value.at(Level::Prefix)))
}

/// Moves an unsigned number by `distance`. It wraps, so even the ends of 64 bits need no special case.
fn moved(number: String, distance: i128) -> String {
    match distance {
        0 => number,
        _ => format!("({number} {} {}u)", if distance < 0 { '-' } else { '+' }, distance.abs()),
    }
}

impl Language for C<'_> {
    const SYNTAX: Syntax = Syntax { has_gate_operators: true, ..Syntax::BRACES };

    fn program(&self) -> &Program {
        self.program
    }

    fn variable(&self, id: Id) -> String {
        let structure = match self.program.declarations[id].class {
            Class::Input => "in->",
            Class::Output => "out->",
            Class::State => "state->",
            Class::Local | Class::Constant | Class::Parameter | Class::Counter => "",
        };
        format!("{structure}{}", self.names[id])
    }

    fn name(&self, owner: Id, position: u32) -> String {
        self.enums[&owner][position as usize].clone()
    }

    fn literal(&self, number: i64, _: Mode) -> Text {
        if number == i64::MIN { Text::operand("INT64_MIN") } else { Text::number(number.to_string()) }
    }

    fn helper(&self, helper: Helper, mode: Mode) -> String {
        self.helpers.name(helper, mode.is_wide)
    }

    fn widened(&self, value: Text, id: Id, mode: Mode) -> Text {
        if mode.is_wide && !is_wide(&self.program.declarations[id]) { cast(true, value) } else { value }
    }

    fn narrowed(&self, value: Text) -> Text {
        cast(false, value)
    }

    fn first_operand(&self, value: Text, operation: &Expr, mode: Mode) -> Text {
        let (low, high) = self.program.range(operation);
        let may_overflow = (low <= i16::MIN.into() || high > i16::MAX.into()) && self.is_plain_int(operation);
        if may_overflow { cast(mode.is_wide, value) } else { value }
    }

    fn bit(&self, value: Text, id: Id, place: u32, low: i64) -> Text {
        let unsigned = format!("(u{}){}", self.kind(id), value.text);
        Text::new(Level::Comparison, format!("({} >> {place} & 1u) != 0u", moved(unsigned, -i128::from(low))))
    }

    fn code(&self, bits: Vec<Text>, low: i64, _: i64, mode: Mode) -> Text {
        let kind = integer(mode.is_wide);
        let shifted = |(bit, place): (Text, u32)| format!("(u{kind}){} << {place}", bit.at(Level::Operand));
        let code = Vec::from_iter(bits.into_iter().zip(0..).map(shifted)).join(&format!("{GAP}| "));
        Text::new(Level::Prefix, format!("({kind}){}", moved(format!("({OPEN}{code}{CLOSE})"), low.into())))
    }

    fn declared(&self, id: Id, is_constant: bool) -> Option<String> {
        Some(format!("{}{}", if is_constant { "const " } else { "" }, self.declarator(id)))
    }

    fn counted(&self, counter: &str, low: &Expr, high: &Expr, is_descending: bool) -> String {
        let [first, last, end] = [low, high, &plus(high, 1)].map(|bound| self.whole(bound).text);
        match is_descending {
            true => format!("for (int32_t {counter} = {last}; {counter} >= {first}; {counter}--) {{"),
            false => format!("for (int32_t {counter} = {first}; {counter} < {end}; {counter}++) {{"),
        }
    }
}
