//! For each language, a program that steps the generated code through a trial.

use ctlstar_logic::{Type, Variable};
use ctlstar_machine::Format;
use ctlstar_program::Naming;

use super::trial::{Stray, Trial, bounds, width};
use crate::support::{Folder, run};

const WARNINGS: [&str; 6] = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion", "-Werror"];

fn assert_answers(folder: &Folder, program: &str, arguments: &[&str], trial: &Trial, stray: Stray) {
    let answers = run(&mut folder.command(program, arguments), trial.script().as_bytes()).exits(0);
    assert_eq!(answers.stdout, trial.expected(stray), "{program} {arguments:?}");
}

fn lines<'a>(variables: &'a [Variable], line: impl Fn(usize, &'a Variable) -> String) -> String {
    variables.iter().enumerate().map(|(position, variable)| line(position, variable) + "\n").collect()
}

fn class(naming: &Naming) -> String {
    naming.name[..1].to_uppercase() + &naming.name[1..]
}

/// With gcc and clang under the sanitizers, as a header in two files of C++, and compiled apart from its caller.
/// For a processor whose `int` has 16 bits, it is only compiled.
pub fn c(trial: &Trial) {
    let (folder, name) = (trial.folder(Format::C, "m.c"), &trial.naming.name);
    folder.write("m.h", trial.program.print(Format::C, &Naming { header: true, ..trial.naming.clone() }));
    let assignments = lines(&trial.inputs, |_, input| {
        let place = trial.place(Format::C, input);
        format!("in.{place} = (__typeof__(in.{place}))number();")
    });
    let prints = lines(&trial.outputs, |_, output| {
        format!("printf(\"%lld \", (long long)out.{});", trial.place(Format::C, output))
    });
    folder.write(
        "main.c",
        format!(
            "#include <stdio.h>\n#include <stdlib.h>\n#include CONTROLLER\n#include CONTROLLER\n\
             static long long number(void) {{ long long value; if (scanf(\"%lld\", &value) != 1) exit(0); return value; }}\n\
             int main(void) {{ {name}_state state; static {name}_inputs in; {name}_outputs out; {name}_reset(&state);\n\
             for (;;) {{ if (!number()) {{ {name}_reset(&state); puts(\"reset\"); continue; }}\n{assignments}\
             if (!{name}_step(&state, &in, &out)) printf(\"stray \");\n{prints}puts(\"\"); }} }}\n"
        ),
    );
    folder.write("other.c", "#include \"m.h\"\n");
    let apart = format!("-D{}_DECLARATIONS_ONLY", name.to_uppercase());
    let sanitized =
        ["-std=c99", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-DCONTROLLER=\"m.c\"", "main.c"];
    folder.tool("clang", &[&WARNINGS[..], &["-std=c99", "-O2", "-c", "m.c"]].concat());
    folder.tool("avr-gcc", &[&WARNINGS[..], &["-std=c99", "-mmcu=atmega2560", "-Os", "-S", "m.c"]].concat());
    let builds: [(&str, &[&str]); 4] = [
        ("gcc", &sanitized),
        ("clang", &sanitized),
        ("g++", &["-std=c++11", "-DCONTROLLER=\"m.h\"", "main.c", "other.c"]),
        ("clang++", &["-DCONTROLLER=\"m.c\"", &apart, "m.o", "-x", "c++", "main.c"]),
    ];
    for (compiler, arguments) in builds {
        folder.tool(compiler, &[&WARNINGS[..], &["-o", "main"], arguments].concat());
        assert_answers(&folder, "env", &["ASAN_OPTIONS=detect_leaks=0", "./main"], trial, Stray::Flagged);
    }
}

pub fn python(trial: &Trial) {
    let folder = trial.folder(Format::Python, "m.py");
    let names = |variable: &Variable| {
        if let Type::Enum(names) = &variable.kind { Some(format!("{:?}", names.values)) } else { None }
    };
    let argument = |elements: &[Variable]| {
        let value = |input: &Variable| match names(input) {
            Some(names) => format!("{names}[next(numbers)]"),
            None => if input.kind == Type::Boolean { "bool(next(numbers))" } else { "next(numbers)" }.to_owned(),
        };
        let values = elements.iter().map(value).collect::<Vec<_>>().join(", ");
        let name = trial.identifier(Format::Python, &elements[0].name);
        if elements[0].index.is_some() { format!("{name}=[{values}], ") } else { format!("{name}={values}, ") }
    };
    let arguments: String = trial.inputs.chunk_by(|one, other| one.name == other.name).map(argument).collect();
    let prints = lines(&trial.outputs, |_, output| {
        let function = names(output).map_or("int".into(), |names| format!("{names}.index"));
        format!("    print({function}(out.{}), end=' ')", trial.place(Format::Python, output))
    });
    folder.write(
        "main.py",
        format!(
            "import sys\nimport m\nmachine = m.{}()\nfor line in sys.stdin:\n    numbers = map(int, line.split())\n    \
             if not next(numbers):\n        machine.reset()\n        print('reset')\n        continue\n    \
             try:\n        out = machine.step({arguments})\n    except ValueError:\n        print('refused')\n        continue\n\
             {prints}    print()\n",
            class(&trial.naming)
        ),
    );
    assert_answers(&folder, "python3", &["-W", "error", "main.py"], trial, Stray::Refused);
    let cache = concat!("--cache-dir=", env!("CARGO_TARGET_TMPDIR"), "/mypy");
    folder.tool("mypy", &["--strict", cache, "m.py", "main.py"]);
}

/// As a module of a `no_std` library that forbids `unsafe`, and then of a program.
pub fn rust(trial: &Trial) {
    let folder = trial.folder(Format::Rust, "m.rs");
    folder.write("lib.rs", "#![no_std]\n#![forbid(unsafe_code)]\nmod m;\n");
    folder.tool("rustc", &["--edition=2024", "--crate-type=lib", "--emit=metadata", "-Dwarnings", "lib.rs"]);
    let assignments = lines(&trial.inputs, |position, input| {
        let value = match &input.kind {
            Type::Boolean => format!("numbers[{position}] == 1"),
            Type::Range { .. } => format!("numbers[{position}] as _"),
            Type::Enum(names) => {
                let stem = names.name.as_ref().unwrap_or(&input.name);
                let kind: String = stem.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
                let variant = |name: &String| format!("m::{kind}::{}, ", trial.identifier(Format::Rust, name));
                format!("[{}][numbers[{position}] as usize]", names.values.iter().map(variant).collect::<String>())
            }
        };
        format!("inputs.{} = {value};", trial.place(Format::Rust, input))
    });
    let prints = lines(&trial.outputs, |_, output| {
        format!("print!(\"{{}} \", out.{} as i64);", trial.place(Format::Rust, output))
    });
    folder.write(
        "main.rs",
        format!(
            "mod m;\nfn main() {{ let mut machine = m::{}::new();\nfor line in std::io::stdin().lines() {{\n\
             let numbers: Vec<i64> = line.unwrap().split(' ').map(|word| word.parse().unwrap()).collect();\n\
             let [1, numbers @ ..] = &numbers[..] else {{ machine.reset(); println!(\"reset\"); continue }};\n\
             let mut inputs = m::Inputs::default();\n{assignments}\
             let Ok(out) = machine.step(inputs) else {{ println!(\"refused\"); continue }};\n{prints}println!(); }} }}\n",
            class(&trial.naming)
        ),
    );
    folder.tool("rustc", &["main.rs"]);
    assert_answers(&folder, "./main", &[], trial, Stray::Refused);
}

/// The bench knows the ports' order, widths and signs, and Icarus warns of a wrong width.
pub fn verilog(trial: &Trial) {
    let folder = trial.folder(Format::Verilog, "m.v");
    let declare = |net: &str, stem: &str, variables: &[Variable]| {
        lines(variables, |position, variable| {
            let sign = if bounds(&variable.kind).0 < 0 { "signed" } else { "" };
            format!("{net} {sign} [{}:0] {stem}{position};", width(&variable.kind) - 1)
        })
    };
    let connect = |stem: &str, variables: &[Variable]| {
        let numbered: Vec<_> = variables.iter().enumerate().collect();
        let ports = numbered.chunk_by(|(_, one), (_, other)| one.kind == Type::Boolean && one.name == other.name);
        let wires =
            |port: &[(usize, &Variable)]| port.iter().rev().map(|(at, _)| format!("{stem}{at}")).collect::<Vec<_>>();
        ports.map(|port| format!(", {{{}}}", wires(port).join(", "))).collect::<String>()
    };
    let prints = lines(&trial.outputs, |position, _| format!("$write(\"%0d \", out{position});"));
    let step = |step: &Option<Vec<i64>>| match step {
        None => "reset = 1; tick; reset = 0; $display(\"reset\");\n".to_owned(),
        Some(numbers) => {
            let assignments: String =
                numbers.iter().enumerate().map(|(at, number)| format!("in{at} = 64'd{};", *number as u64)).collect();
            format!("{assignments} #1 show; tick;\n")
        }
    };
    folder.write(
        "bench.v",
        format!(
            "module bench; reg clock = 0, reset = 0;\n{}{}{} machine(clock, reset{}{});\n\
             task tick; begin #1 clock = 1; #1 clock = 0; end endtask\ntask show; begin {prints}$display; end endtask\n\
             initial begin\n{}end endmodule\n",
            declare("reg", "in", &trial.inputs),
            declare("wire", "out", &trial.outputs),
            trial.naming.name,
            connect("in", &trial.inputs),
            connect("out", &trial.outputs) + if folder.read("m.v").contains("output wire in_type") { ", " } else { "" },
            trial.steps.iter().map(step).collect::<String>()
        ),
    );
    assert_eq!(folder.tool("iverilog", &["-g2001", "-o", "bench", "bench.v", "m.v"]).stderr, "");
    assert_eq!(folder.tool("vvp", &["bench"]).stdout, trial.expected(Stray::Clamped));
    folder.tool("verilator", &["--lint-only", "m.v"]);
    folder.tool("yosys", &["-q", "-p", "read_verilog m.v; proc; check -assert; select -assert-none t:$dlatch"]);
}

/// An independent parser must read it.
pub fn structured_text(trial: &Trial) {
    trial.folder(Format::St, "m.st").tool("blark", &["parse", "m.st"]);
}

/// MATIEC makes C of it, in which every name is in capitals, and an enum counts from 0. It does not keep names
/// from C's macros.
pub fn matiec(trial: &Trial) {
    let home = std::env::var("CTLSTAR_MATIEC").expect("CTLSTAR_MATIEC names the folder in which MATIEC was built");
    let (folder, name) = (trial.folder(Format::St, "m.st"), trial.naming.name.to_uppercase());
    folder.tool(&format!("{home}/iec2c"), &["-I", &format!("{home}/lib"), "m.st"]);
    let text = folder.read("m.st");
    let field = |variable: &Variable| {
        let index = variable.index.map(|index| format!(".table[{index}]")).unwrap_or_default();
        let name = trial.identifier(Format::St, &variable.name);
        // A design's `step` or `left` is a keyword.
        let suffix = if text.contains(&format!("\n    {name} : ")) { "" } else { "_V" };
        format!("block.{}{suffix}.value{index}", name.to_uppercase())
    };
    let assignments = lines(&trial.inputs, |_, input| format!("{} = number();", field(input)));
    let prints = lines(&trial.outputs, |_, output| format!("printf(\"%lld \", (long long){});", field(output)));
    folder.write(
        "main.c",
        format!(
            "#include <stdio.h>\n#include <stdlib.h>\n#include \"iec_std_lib.h\"\n#include \"accessor.h\"\n\
             #undef INT8_MAX\n#include \"POUS.h\"\nTIME __CURRENT_TIME; BOOL __DEBUG;\n#include \"POUS.c\"\n\
             static long long number(void) {{ long long value; if (scanf(\"%lld\", &value) != 1) exit(0); return value; }}\n\
             int main(void) {{ static {name} block; {name}_init__(&block, 0);\n\
             for (;;) {{ if (!number()) {{ block.RST.value = 1; puts(\"reset\"); continue; }}\n{assignments}\
             {name}_body__(&block); block.RST.value = 0;\n\
             if (!block.IN_TYPE.value) printf(\"stray \");\n{prints}puts(\"\"); }} }}\n"
        ),
    );
    folder.tool("gcc", &["-w", "-I", &format!("{home}/lib/C"), "main.c", "-o", "main", "-lm"]);
    assert_answers(&folder, "./main", &[], trial, Stray::Flagged);
}
