//! One synthesisable Verilog-2001 module, whose ports carry values in binary.
//!
//! Each variable has the bits that its type needs. Verilog widens an operation to its widest operand and is unsigned if
//! any operand is, so arithmetic that could overflow or be negative is done on integers of 32 or 64 bits.

use ctlstar_logic::{Type, Variable};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::identifiers::{Identifiers, Names, Rules, is_among};
use super::language::{Helper, Helpers, Language, Level, Mode, Page, Syntax, Text, call, is_wide, plus};
use super::layout::{CLOSE, GAP, OPEN, listed};
use super::{Naming, marked};
use crate::program::{Class, Declaration, Expr, Id, Op, Program, Statement};

/// The reserved words of IEEE 1364 and 1800, and those that Icarus Verilog adds. Each is a name if it is escaped.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class \
    clocking cmos config const constraint context continue cover covergroup coverpoint cross deassign default \
    defparam design disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction \
    endgenerate endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence \
    endspecify endtable endtask enum event eventually expect export extends extern final first_match for force \
    foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int integer \
    interconnect interface intersect join join_any join_none large let liblist library local localparam logic \
    longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not \
    notif0 notif1 null or output package packed parameter pmos posedge primitive priority program property \
    protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase \
    randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 \
    rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal \
    showcancelled signed small soft solve specify specparam static string strong strong0 strong1 struct super \
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit \
    tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard \
    wire with within wone wor wreal xnor xor";

const RULES: Rules = Rules {
    spell: |name| name.replace(|c: char| !c.is_ascii_graphic() || c == '`', "_"),
    // Verilator refuses these even if they are escaped.
    is_reserved: |name| is_among("mailbox process semaphore super this", name),
    ..Rules::PLAIN
};

/// What Verilator would warn of, although it copes: names that are words of C++, Verilog's own rules of width, arrays whose
/// elements read each other, and comparisons that a width decides.
const WARNINGS: [&str; 5] = ["SYMRSVDWORD", "WIDTH", "UNOPTFLAT", "UNSIGNED", "CMPCONST"];
/// Verilator takes `<=` to an array only in a loop of at most so many rounds, so longer state is one vector.
const LONGEST_ARRAY: u32 = 64;

/// An identifier as it stands in the file: escaped, unless it is a plain word.
fn escaped(identifier: &str) -> String {
    let is_plain = identifier.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && identifier.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !is_among(KEYWORDS, identifier);
    if is_plain { identifier.to_owned() } else { format!("\\{identifier} ") }
}

struct Verilog<'p> {
    program: &'p Program,
    /// Not yet escaped.
    ports: Names<'p>,
    /// The ports of each declaration. Verilog-2001 has no port that is an array, so an array of values has one for each.
    pins: FxHashMap<Id, Vec<String>>,
    names: Names<'p>,
    enums: IndexMap<Id, Vec<String>>,
    helpers: Helpers,
    /// The functions that make an integer of 32 and of 64 bits of a variable, and whether each is used.
    integers: [(String, std::cell::Cell<bool>); 2],
}

pub(super) fn write(program: &Program, naming: &Naming) -> Vec<String> {
    // Verilator takes no signal that is named as its module, so the two share a scope.
    let mut scope = Identifiers::empty(RULES);
    let module = escaped(&scope.claim(&naming.name));
    let (verilog, [clock, reset]) = Verilog::new(program, &mut scope);
    let [start, step, update, trigger] = ["start", "step", "update", "trigger"].map(|name| scope.claim(name));

    let usage = format!("{reset} is synchronous and active high. Read the outputs before the rising edge.");
    let opening = program.opening(naming, &format!("Each rising edge of {clock}"), &usage);
    let mut page = Page::new(&verilog, marked("//", opening));
    page.gap();
    page.lines.extend(WARNINGS.map(|warning| format!("/* verilator lint_off {warning} */")));
    // Without loops the rules are continuous assignments, which tools take in any number.
    let has_loops = program.step.iter().any(|statement| matches!(statement, Statement::Loop { .. }));
    let net = if has_loops { "reg" } else { "wire" };
    let mut pins = vec![(format!("input wire {clock}"), String::new()), (format!("input wire {reset}"), String::new())];
    for id in program.ids(&[Class::Input, Class::Output]) {
        let own = &program.declarations[id];
        let kind = match own.class {
            Class::Input => "input wire",
            _ if is_split(own) => "output wire",
            _ => &format!("output {net}"),
        };
        let remark = if is_split(own) { own.kind.to_string() } else { verilog.ports.description(id) };
        pins.extend(verilog.pins[&id].iter().map(|pin| (format!("{kind} {}{pin}", shape(own)), remark.clone())));
    }
    let in_type = program.is_monitor.then(|| scope.claim("in_type"));
    pins.extend(in_type.iter().map(|pin| (format!("output wire {pin}"), "each port holds a value of its type".into())));
    page.raw(format!("module {module} ("));
    for (position, (pin, remark)) in pins.iter().enumerate() {
        page.annotated(1, &format!("{pin}{}", if position + 1 < pins.len() { "," } else { "" }), remark);
    }
    page.raw(");");
    verilog.constants(&mut page);

    let mut rest = Page::new(&verilog, Vec::new());
    verilog.functions(&mut rest);
    verilog.variables(&mut rest, net);
    rest.gap();
    if has_loops {
        let mut reads = false;
        let is_signal = |part: &Expr| {
            part.as_read().is_some_and(|id| matches!(program.declarations[id].class, Class::Input | Class::State))
        };
        program.step.iter().for_each(|statement| statement.visit(&mut |_, value| reads |= value.has(&is_signal)));
        verilog.block(&mut rest, &format!("always @* begin : {step}"), &program.step);
        if !reads {
            rest.line(2, &format!("reg {trigger};"));
            rest.annotated(2, &format!("{trigger} = {reset};"), "a block that reads nothing would never run");
        }
        rest.statements(2, &program.step);
        rest.line(1, "end");
    } else {
        rest.continuous(1, &program.step);
    }
    if !program.reset.is_empty() {
        rest.gap();
        verilog.block(&mut rest, &format!("initial begin : {start}"), &program.reset);
        rest.statements(2, &program.reset);
        rest.raw("  end\n");
        let both = [&program.reset[..], &program.update].concat();
        verilog.block(&mut rest, &format!("always @(posedge {clock}) begin : {update}"), &both);
        rest.sets_state_later = true;
        rest.line(2, &format!("if ({reset}) begin"));
        rest.statements(3, &program.reset);
        rest.line(2, "end else begin");
        rest.statements(3, &program.update);
        rest.raw("    end\n  end");
    }
    let types = if program.is_monitor { verilog.type_claims() } else { Vec::new() };
    if let Some(pin) = in_type {
        let conditions = Vec::from_iter(types.iter().map(|(_, condition)| format!("({condition})")));
        let all = if conditions.is_empty() { "1'b1".into() } else { conditions.join(&format!("{GAP}&& ")) };
        rest.gap();
        rest.line(1, &format!("assign {pin} = {OPEN}{all}{CLOSE};"));
    }
    if !program.claims.is_empty() || !types.is_empty() {
        rest.raw(format!("\n`ifdef FORMAL\n  always @* if (!{reset}) begin"));
        let word = |is_assumed: bool| if is_assumed { "assume" } else { "assert" };
        types.iter().for_each(|(is_assumed, condition)| rest.line(2, &format!("{}({condition});", word(*is_assumed))));
        for (is_assumed, holds, comment) in &program.claims {
            rest.comment(2, comment);
            rest.line(2, &format!("{}({});", word(*is_assumed), verilog.whole(holds).text));
        }
        rest.raw("  end\n`endif");
    }
    rest.raw("endmodule");
    rest.lines.extend(WARNINGS.map(|warning| format!("/* verilator lint_on {warning} */")));
    verilog.helper_functions(&mut page);
    [page.lines, rest.lines].concat()
}

/// Whether it is an array of values that has a port for each element.
fn is_split(own: &Declaration) -> bool {
    own.length.is_some() && own.kind != Type::Boolean && matches!(own.class, Class::Input | Class::Output)
}

/// Whether it is an array of values in one vector.
fn is_packed(own: &Declaration) -> bool {
    own.class == Class::State && own.kind != Type::Boolean && own.length.is_some_and(|length| length > LONGEST_ARRAY)
}

/// What stands before a variable's name: the width of a value, or of a bus.
fn shape(own: &Declaration) -> String {
    match (&own.kind, own.length) {
        (Type::Boolean, None) => String::new(),
        (Type::Boolean, Some(length)) => format!("[{}:0] ", length - 1),
        (kind, Some(length)) if is_packed(own) => format!("[{}:0] ", length as usize * kind.binary_width() - 1),
        (kind, _) => format!("{}[{}:0] ", if kind.bounds().0 < 0 { "signed " } else { "" }, kind.binary_width() - 1),
    }
}

fn integer(is_wide: bool) -> &'static str {
    if is_wide { "signed [63:0]" } else { "signed [31:0]" }
}

/// Adds a constant to a number of this width. It wraps, so signs need no care.
fn moved(number: String, width: usize, distance: i128) -> String {
    match distance {
        0 => number,
        _ => format!("({number} {} {width}'d{})", if distance < 0 { '-' } else { '+' }, distance.abs()),
    }
}

/// The least and the greatest number that a port of this type can carry.
fn carried(kind: &Type) -> (i128, i128) {
    let bits = kind.binary_width();
    if kind.bounds().0 < 0 { (-1 << (bits - 1), (1 << (bits - 1)) - 1) } else { (0, (1 << bits) - 1) }
}

/// A number with the width and the sign of a port of this type.
fn sized(kind: &Type, value: i64) -> String {
    let (minus, signed) = (if value < 0 { "-" } else { "" }, if kind.bounds().0 < 0 { "s" } else { "" });
    format!("{minus}{}'{signed}d{}", kind.binary_width(), value.unsigned_abs())
}

/// That a port holds a value of its variable's type, if it can carry another.
fn in_type(variable: &Variable, pin: &str) -> Option<String> {
    let (kind, (low, high)) = (&variable.kind, variable.kind.bounds());
    if let Some(members) = &variable.members {
        let cases = Vec::from_iter(members.iter().map(|&member| format!("{pin} == {}", sized(kind, member))));
        return Some(format!("{OPEN}{}{CLOSE}", cases.join(&format!("{GAP}|| "))));
    }
    let (least, greatest) = carried(kind);
    let from = (least < low.into()).then(|| format!("{pin} >= {}", sized(kind, low)));
    let to = (greatest > high.into()).then(|| format!("{pin} <= {}", sized(kind, high)));
    from.into_iter().chain(to).reduce(|from, to| format!("{from} && {to}"))
}

/// An input's value, if its port can carry another: a number outside its type counts as the nearest, and an enum as its first.
fn confined(kind: &Type, pin: &str) -> Option<String> {
    let ((least, greatest), (low, high)) = (carried(kind), kind.bounds());
    let literal = |value: i64| sized(kind, value);
    let if_above = if let Type::Enum(_) = kind { 0 } else { high };
    let below = (least < low.into()).then(|| format!("{pin} < {0} ? {0} :{GAP}", literal(low)));
    let above = (greatest > high.into()).then(|| format!("{pin} > {} ? {} :{GAP}", literal(high), literal(if_above)));
    below
        .into_iter()
        .chain(above)
        .reduce(|below, above| below + &above)
        .map(|cases| format!("{OPEN}{cases}{pin}{CLOSE}"))
}

impl<'p> Verilog<'p> {
    /// Also gives the names of the clock and the reset.
    fn new(program: &'p Program, scope: &mut Identifiers) -> (Self, [String; 2]) {
        let (mut ports, mut names, ids) =
            (Names::new(program), Names::new(program), program.ids(&[Class::Input, Class::Output]));
        let wanted = |id: Id| {
            let own = &program.declarations[id];
            let name = |index: Option<u32>| index.map_or(own.name.clone(), |index| format!("{}_{index}", own.name));
            if is_split(own) { own.indices().map(name).collect() } else { vec![name(None)] }
        };
        let mut claimed = scope.claim_all(ids.iter().flat_map(|&id| wanted(id))).into_iter();
        let mut pins = FxHashMap::default();
        for &id in &ids {
            let own: Vec<_> = claimed.by_ref().take(wanted(id).len()).collect();
            (ports[id], names[id]) = (own[0].clone(), own[0].clone());
            pins.insert(id, own.iter().map(|pin| escaped(pin)).collect());
        }
        let controls = ["clk", "rst"].map(|name| scope.claim(name));
        let mut enums = names.enum_constants("", scope);
        enums.values_mut().flatten().for_each(|name| *name = escaped(name));
        names.give_classes(&[Class::State], scope);
        for id in ids {
            let own = &program.declarations[id];
            if is_split(own) {
                names[id] = scope.claim(&own.name);
            } else if own.class == Class::Input && confined(&own.kind, "").is_some() {
                names[id] = scope.claim(&format!("{}_in_type", own.name));
            }
        }
        names.give_globals("", scope);
        let helpers = Helpers::new("", scope);
        let integers = ["as_integer", "as_integer64"].map(|name| (scope.claim(name), false.into()));
        let mut globals = Identifiers::new(RULES, names.of(&[Class::Constant, Class::Parameter]));
        globals.reserve(enums.values().flatten().chain(integers.iter().map(|(name, _): &(String, _)| name)));
        globals.reserve(Helper::ALL.iter().flat_map(|&helper| helpers.names_of(helper)));
        names.give_parameters(&globals);
        names.give_classes(&[Class::Local, Class::Counter], scope);
        for id in 0..program.declarations.len() {
            ports[id] = if ports[id].is_empty() { names[id].clone() } else { ports[id].clone() };
            names[id] = escaped(&names[id]);
        }
        (Self { program, ports, pins, names, enums, helpers, integers }, controls)
    }

    /// For each port of a monitor that can leave its type, whether the environment sets it, and that it does not.
    fn type_claims(&self) -> Vec<(bool, String)> {
        let ports = self
            .program
            .of_class(Class::Input)
            .flat_map(|(id, own)| own.elements.iter().flatten().zip(&self.pins[&id]));
        let is_assumed = |variable: &Variable| !self.program.watched.contains(&variable.bits[0]);
        ports.filter_map(|(variable, pin)| Some((is_assumed(variable), in_type(variable, pin)?))).collect()
    }

    fn declarator(&self, id: Id) -> String {
        let own = &self.program.declarations[id];
        let length = own.length.filter(|_| own.kind != Type::Boolean && !is_packed(own));
        let length = length.map(|length| format!(" [0:{}]", length - 1)).unwrap_or_default();
        format!("{}{}{length}", shape(own), self.names[id])
    }

    /// A table is a function of its index.
    fn constants(&self, page: &mut Page<Self>) {
        for (&owner, values) in &self.enums {
            let bits = self.program.declarations[owner].kind.binary_width();
            let line = |(position, name)| format!("  localparam [{}:0] {name} = {bits}'d{position};", bits - 1);
            page.lines.extend(values.iter().enumerate().map(line));
        }
        for (id, own) in self.program.of_class(Class::Constant).filter(|(_, own)| own.length.is_none()) {
            let kind = if is_wide(own) { integer(true) } else { "integer" };
            page.line(1, &format!("localparam {kind} {} = {};", self.names[id], self.values(id)[0]));
        }
        for (id, own) in self.program.of_class(Class::Constant).filter(|(_, own)| own.length.is_some()) {
            let (name, mut cases) = (&self.names[id], self.cases(id));
            page.gap();
            page.line(
                1,
                &format!(
                    "function {}{name}(input integer index);",
                    shape(&Declaration { length: None, ..own.clone() })
                ),
            );
            page.line(2, "case (index)");
            let last = cases.pop().map(|(_, value)| ("default".to_owned(), value));
            cases
                .into_iter()
                .chain(last)
                .for_each(|(indices, value)| page.line(3, &format!("{indices}: {name} = {value};")));
            page.raw("    endcase\n  endfunction");
        }
        page.gap();
    }

    fn helper_functions(&self, page: &mut Page<Self>) {
        for ((name, _), is_wide) in self.integers.iter().zip([false, true]).filter(|((_, is_used), _)| is_used.get()) {
            let kind = integer(is_wide);
            page.raw(format!("  function {kind} {name}(input {kind} a);\n    {name} = a;\n  endfunction\n"));
        }
        for (helper, is_wide, name) in self.helpers.used() {
            let kind = integer(is_wide);
            let second = if helper == Helper::Abs { String::new() } else { format!(", input {kind} b") };
            let value = helper.in_c();
            page.raw(format!(
                "  function {kind} {name}(input {kind} a{second});\n    {name} = {value};\n  endfunction\n"
            ));
        }
    }

    fn functions(&self, page: &mut Page<Self>) {
        for function in &self.program.functions {
            let parameters = function.parameters.iter().map(|&id| format!("input {}", self.declarator(id)));
            page.line(1, &listed(&format!("function {}(", self.declarator(function.result)), parameters, ");"));
            let finish = |value| format!("{} = {value};", self.names[function.result]);
            if function.locals.is_empty() {
                page.function_body(2, function, &finish);
            } else {
                page.line(2, &listed("reg ", function.locals.iter().map(|&(id, _)| self.names[id].clone()), ";"));
                page.line(2, "begin");
                page.function_body(3, function, &finish);
                page.line(2, "end");
            }
            page.raw("  endfunction\n");
        }
    }

    /// The state, the locals, and what stands between the ports and the rules. Those set a `net`.
    fn variables(&self, page: &mut Page<Self>, net: &str) {
        let mut is_clocked = FxHashSet::default();
        for statement in &self.program.update {
            statement.visit(&mut |target, _| is_clocked.extend(target.and_then(Expr::as_read)));
        }
        for (id, own) in self.program.declarations.iter().enumerate() {
            let (name, declarator) = (&self.names[id], || self.declarator(id));
            match own.class {
                Class::State => page.annotated(1, &format!("reg {};", declarator()), &self.ports.description(id)),
                Class::Local if is_clocked.contains(&id) => page.line(1, &format!("reg {};", declarator())),
                Class::Local if net == "reg" || own.length.is_some() => {
                    page.line(1, &format!("{net} {};", declarator()))
                }
                Class::Input if is_split(own) => {
                    page.line(1, &format!("wire {};", declarator()));
                    for (index, pin) in self.pins[&id].iter().enumerate() {
                        let value = confined(&own.kind, pin).unwrap_or_else(|| pin.clone());
                        page.line(1, &format!("assign {name}[{index}] = {value};"));
                    }
                }
                Class::Input if let Some(value) = confined(&own.kind, &self.pins[&id][0]) => {
                    page.line(1, &format!("wire {} = {value};", declarator()));
                }
                Class::Output if is_split(own) => {
                    page.line(1, &format!("{net} {};", declarator()));
                    let pins = self.pins[&id].iter().enumerate();
                    pins.for_each(|(index, pin)| page.line(1, &format!("assign {pin} = {name}[{index}];")));
                }
                _ => {}
            }
        }
    }

    /// Opens a block, with the counters of its statements. Each block has its own, since two must not set one variable.
    fn block(&self, page: &mut Page<Self>, header: &str, statements: &[Statement]) {
        fn collect(statements: &[Statement], counters: &mut std::collections::BTreeSet<Id>) {
            for statement in statements {
                if let Statement::Loop { counter, body, .. } = statement {
                    counters.insert(*counter);
                    collect(body, counters);
                }
            }
        }
        let mut counters = Default::default();
        collect(statements, &mut counters);
        page.line(1, header);
        counters.into_iter().for_each(|counter| page.line(2, &format!("integer {};", self.names[counter])));
    }

    /// Whether Verilog works it out in at least 32 bits.
    fn is_integer(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Read(id) => self.is_declared_integer(id),
            Op::Choice => expr.operands[1..].iter().any(|branch| self.is_integer(branch)),
            Op::Call(_) | Op::Code { .. } => false,
            _ => true,
        }
    }

    fn is_declared_integer(&self, id: Id) -> bool {
        let own = &self.program.declarations[id];
        own.class == Class::Counter || own.class == Class::Constant && own.length.is_none()
    }

    fn as_integer(&self, value: Text, is_wide: bool) -> Text {
        let (name, is_used) = &self.integers[usize::from(is_wide)];
        is_used.set(true);
        call(name, [value])
    }
}

impl Page<'_, Verilog<'_>> {
    /// Statements without loops, as continuous assignments.
    fn continuous(&mut self, depth: usize, statements: &[Statement]) {
        let verilog = self.language;
        for statement in statements {
            let Statement::Assign { target, value, comment } = statement else { continue };
            let (id, place) = verilog.place(target);
            let own = &verilog.program.declarations[id];
            let is_new = own.class == Class::Local && own.length.is_none();
            let start = if is_new { format!("wire {}", verilog.declarator(id)) } else { format!("assign {place}") };
            self.heading(depth, comment);
            self.line(depth, &format!("{start} = {};", verilog.fitted(value, id).text));
        }
    }
}

impl Language for Verilog<'_> {
    const SYNTAX: Syntax = Syntax {
        truths: ["1'b0", "1'b1"],
        indent: 2,
        branch: [["if (", ") begin"], ["end else if (", ") begin"]],
        otherwise: "end else begin",
        end_branch: Some("end"),
        end_loop: Some("end"),
        ..Syntax::BRACES
    };

    fn program(&self) -> &Program {
        self.program
    }

    fn variable(&self, id: Id) -> String {
        self.names[id].clone()
    }

    fn element(&self, id: Id, index: &Expr) -> String {
        let (own, name, is_counted) = (&self.program.declarations[id], &self.names[id], |part: &Expr| {
            part.as_read().is_some_and(|id| !self.is_declared_integer(id))
        });
        let index = if index.has(&is_counted) { self.whole(index) } else { self.value(index, Mode::default()) };
        match own.kind.binary_width() {
            _ if own.class == Class::Constant => format!("{name}({})", index.text),
            width if is_packed(own) => format!("{name}[{width} * {} +: {width}]", index.at(Level::Operand)),
            _ => format!("{name}[{}]", index.text),
        }
    }

    fn name(&self, owner: Id, position: u32) -> String {
        self.enums[&owner][position as usize].clone()
    }

    fn literal(&self, number: i64, mode: Mode) -> Text {
        match mode.is_wide {
            true => Text::number(format!("{}64'sd{}", if number < 0 { "-" } else { "" }, number.unsigned_abs())),
            false => Text::number(number.to_string()),
        }
    }

    fn helper(&self, helper: Helper, mode: Mode) -> String {
        self.helpers.name(helper, mode.is_wide)
    }

    fn widened(&self, value: Text, id: Id, mode: Mode) -> Text {
        let own = &self.program.declarations[id];
        match mode.is_wide || mode.is_signed && !self.is_declared_integer(id) {
            true if is_packed(own) && own.kind.bounds().0 < 0 => {
                self.as_integer(call("$signed", [value]), mode.is_wide)
            }
            true => self.as_integer(value, mode.is_wide),
            false => value,
        }
    }

    fn first_operand(&self, value: Text, operation: &Expr, mode: Mode) -> Text {
        let is_roomy = mode.is_wide || mode.is_signed || operation.operands.iter().any(|own| self.is_integer(own));
        if is_roomy { value } else { self.as_integer(value, false) }
    }

    fn bit(&self, value: Text, id: Id, place: u32, low: i64) -> Text {
        let own = &self.program.declarations[id];
        let width = own.kind.binary_width();
        if low == 0 && !is_packed(own) {
            return Text::operand(format!("{}[{place}]", value.text));
        }
        Text::operand(format!("(|({} & {width}'d{}))", moved(value.text, width, -i128::from(low)), 1_u64 << place))
    }

    fn code(&self, bits: Vec<Text>, low: i64, _: i64, mode: Mode) -> Text {
        let code = listed("{", bits.into_iter().rev().map(|bit| bit.text), "}");
        Text::operand(moved(code, if mode.is_wide { 64 } else { 32 }, low.into()))
    }

    fn counted(&self, counter: &str, low: &Expr, high: &Expr, is_descending: bool) -> String {
        let [first, last, end] = [low, high, &plus(high, 1)].map(|bound| self.value(bound, Mode::default()).text);
        match is_descending {
            true => format!("for ({counter} = {last}; {counter} >= {first}; {counter} = {counter} - 1) begin"),
            false => format!("for ({counter} = {first}; {counter} < {end}; {counter} = {counter} + 1) begin"),
        }
    }
}
