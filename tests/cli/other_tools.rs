//! `verify` on what Yosys, ABC, `ltlfsynt` and our own earlier releases write.

use crate::specifications::guarantee;
use crate::support::{Folder, project_root};

#[test]
fn the_machines_of_the_first_release_keep_their_meaning() {
    let folder = Folder::new();
    folder.tool("cp", &["-R", project_root().join("tests/cli/machines").to_str().unwrap(), "old"]);
    for (name, stricter) in [("arbiter", "G !g[0]"), ("parity", "G (odd -> r[0])")] {
        let file = format!("old/{name}.ctls");
        folder.write("stricter.ctls", format!("{}GUARANTEE {{ {stricter}; }}", folder.read(&file)));
        for machine in ["hoa", "aag"].map(|extension| format!("old/{name}.{extension}")) {
            assert_eq!(folder.ctlstar(&["verify", &file, &machine]).exits(0).stderr, "");
            folder.ctlstar(&["verify", "stricter.ctls", &machine]).exits(1).prints(stricter);
        }
    }
}

#[test]
fn the_machines_of_the_second_release_keep_their_meaning() {
    let folder = Folder::new();
    folder.tool("cp", &["-R", project_root().join("tests/cli/machines").to_str().unwrap(), "old"]);
    for extension in ["hoa", "aag"] {
        for (name, stricter) in [("heater", "G power[1] == -2"), ("errand", "G !done")] {
            let (file, machine) = (format!("old/{name}.ctls"), format!("old/{name}.{extension}"));
            folder.write("stricter.ctls", format!("{}GUARANTEE {{ {stricter}; }}", folder.read(&file)));
            folder.ctlstar(&["verify", &file, &machine]).exits(0);
            folder.ctlstar(&["verify", "stricter.ctls", &machine]).exits(1).prints(stricter);
        }
        folder
            .ctlstar(&["verify", "old/nested.ctls", &format!("old/nested.{extension}"), "--counter-strategy"])
            .exits(0);
    }
}

/// `ltlfsynt -f 'X[!](r <-> g) & (r -> X[!]X[!] g)' --ins=r` gives a machine of this shape.
#[test]
fn a_finite_trace_ends_with_the_first_self_loop_if_no_output_marks_it() {
    let machine = "REALIZABLE\nHOA: v1 Start: 0 AP: 2 \"r\" \"g\" Acceptance: 0 t controllable-AP: 1 --BODY--\n\
        State: 0 [!0] 1 [0] 2 State: 1 [!0&!1 | 0&1] 1 State: 2 [!0&!1 | 0&1] 3 State: 3 [1] 3 --END--";
    let folder = Folder::with("m.hoa", machine);
    for (formula, status) in
        [("X[!](r <-> g) & (r -> X[!]X[!] g)", 0), ("X(!X[!] 1) <-> !r", 0), ("X[!]X[!] 1", 1), ("X g", 1)]
    {
        let run = folder.ctlstar(&["verify", "--finite", "--ins=r", "--outs=g", "-f", formula, "m.hoa"]);
        run.exits(status).remarks("self-loop");
    }
}

/// Runs the recipe of the manual on `m.v`, with other steps for the reset.
fn through_yosys(folder: &Folder, reset: &str, file: &str) {
    let page = std::fs::read_to_string(project_root().join("docs/machines.md")).unwrap();
    let recipe = page.split("$ yosys -q -p \"").nth(1).unwrap().split('"').next().unwrap();
    assert!(recipe.contains(TIE_RESET));
    let flags = if file.ends_with(".aag") { "-zinit -ascii" } else { "-zinit" };
    let script = recipe.replace("echo.v", "m.v").replace("echo.aig", file).replace("-zinit", flags);
    folder.tool("yosys", &["-q", "-p", &script.replace(TIE_RESET, reset)]);
}

const TIE_RESET: &str = "delete -port w:rst; connect -set rst 1'b0;";

#[test]
fn every_kind_of_port_that_we_export_verifies() {
    for (inputs, outputs, rule, wrong) in [
        ("v: -300..300;", "q: -3..3; m: 0..99;", "q == v / 100 && m == v % 100", "q == -v / 100"),
        ("r[1];", "g[1];", "g[0] <-> Y r[0]", "g[0] <-> r[0]"),
        ("a: 5..9; b: -4..-1;", "c: 100..103; d: -1..0; e: 7..7;", "c == b + 104 && (d == 0 <-> a == 6)", "d == 0"),
        ("load[2]: 1..3;", "mode[2]: {OFF, B, C};", "mode[1] == ite(load[0] > load[1], C, B)", "mode[1] == B"),
        (
            "x'; wire[2]; clk; process: 1..2;",
            "this[2]; controller; g0;",
            "this[1] && controller <-> process == 2 && x'",
            "this[0]",
        ),
    ] {
        let file =
            format!("INFO {{ SEMANTICS: Mealy }} INPUTS {{ {inputs} }} OUTPUTS {{ {outputs} }} ASSERT {{ {rule}; }}");
        let folder = Folder::with("a.ctls", &file);
        folder.write("wrong.ctls", file.replace(rule, wrong));
        folder.ctlstar(&["synth", "a.ctls", "--monitor", "-o", "m.v"]).exits(0);
        folder.tool("verilator", &["--lint-only", "m.v"]);
        through_yosys(&folder, TIE_RESET, "m.aig");
        assert!(!folder.ctlstar(&["verify", "a.ctls", "m.aig"]).exits(0).stderr.contains("free"), "{file}");
        folder.ctlstar(&["verify", "wrong.ctls", "m.aig"]).exits(1);
    }
}

#[test]
fn the_verilog_of_each_example_verifies() {
    let mut tried = 0;
    for path in std::fs::read_dir(project_root().join("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        let (folder, file) = (Folder::new(), path.to_str().unwrap());
        if path.is_file() && folder.ctlstar(&["synth", file, "-o", "m.v"]).first_line() == "REALIZABLE" {
            folder.tool("verilator", &["--lint-only", "m.v"]);
            through_yosys(&folder, TIE_RESET, "m.aig");
            folder.ctlstar(&["verify", file, "m.aig"]).exits(0);
            tried += 1;
        }
    }
    assert!(tried > 10);
}

#[test]
fn a_users_ports_may_have_any_width_direction_and_sign() {
    let verify = |ports: &str, body: &str, file: &str| {
        let folder = Folder::with("m.v", format!("module m(input clk, {ports}); {body} endmodule"));
        folder.write("a.ctls", file);
        through_yosys(&folder, "", "m.aig");
        folder.ctlstar(&["verify", "a.ctls", "m.aig"])
    };
    let bus = "INFO { SEMANTICS: Mealy } INPUTS { r[4]; } OUTPUTS { g[2]; } ASSERT { g[0] <-> r[0]; g[1] <-> r[2]; }";
    verify("input [0:3] r, output [1:0] g", "assign g = {r[2], r[0]};", bus).exits(0);
    verify("input [0:3] r, output [1:0] g", "assign g = {r[1], r[3]};", bus).exits(1);
    verify("input [4:1] r, output [1:2] g", "assign g = {r[1], r[3]};", bus).exits(0);

    let number = "INFO { SEMANTICS: Mealy } INPUTS { a: -2..5; } OUTPUTS { b: 1..8; } ASSERT { b == a + 3; }";
    verify("input signed [0:3] a, output [0:3] b", "assign b = a + 3;", number).exits(0);
    verify("input signed [99:0] a, output [70:1] b", "assign b = a + 3;", number).exits(0);
    verify("input signed [7:0] a, output [7:0] b", "assign b = a + 19;", number)
        .exits(1)
        .prints("no value of its type");
    verify("input signed [3:0] a, output [2:0] b", "assign b = a + 3;", number).exits(1).prints("no value of its type");
    verify("input signed [3:0] a, output signed [3:0] b", "assign b = a + 3;", number).exits(1);

    let (ports, stock) =
        ("input tick, output reg [3:0] stock = 0", "INPUTS { tick; } OUTPUTS { stock: 0..7; } ASSERT { stock <= 7; }");
    verify(ports, "always @(posedge clk) if (tick) stock <= stock + 1;", stock).exits(1).prints("`stock`");
    verify(ports, "always @(posedge clk) if (tick && stock < 7) stock <= stock + 1;", stock).exits(0);

    let reset = "INPUTS { r; rst; } OUTPUTS { g; } INITIALLY { rst; } ASSUME { X G !rst; } \
        GUARANTEE { X (!g && G (r <-> X g)); }";
    for (value, status) in [(0, 0), (1, 1)] {
        let body = format!("always @(posedge clk or posedge rst) if (rst) g <= {value}; else g <= r;");
        verify("input rst, input r, output reg g", &body, reset).exits(status);
    }
    let ports = "input rst, input r, output reg g";
    let body = "always @(posedge clk or negedge rst) if (!rst) g <= 0; else g <= r;";
    for (kind, rule, status) in [
        ("Mealy", "!rst -> !g", 0),
        ("Mealy", "rst && r <-> X g", 1),
        ("Moore", "!rst -> !g", 1),
        ("Moore", "rst && r <-> X g", 0),
    ] {
        let file = format!("INFO {{ SEMANTICS: {kind} }} INPUTS {{ r; rst; }} OUTPUTS {{ g; }} ASSERT {{ {rule}; }}");
        verify(ports, body, &file).exits(status);
    }
}

#[test]
fn a_users_verilog_is_checked_for_every_first_value_of_its_registers() {
    let module = "module echo(input clk, input r, output reg g); always @(posedge clk) g <= r; endmodule";
    let folder = Folder::with("m.v", module);
    folder.write("follows.ctls", guarantee("G (r <-> X g)"));
    folder.write("starts_on.ctls", guarantee("g"));
    folder.write("starts_off.ctls", guarantee("!g"));
    through_yosys(&folder, "", "m.aag");
    folder.ctlstar(&["verify", "follows.ctls", "m.aag"]).exits(0).remarks("`clk`").remarks("no first value");
    folder.ctlstar(&["verify", "starts_on.ctls", "m.aag"]).exits(1);
    folder.ctlstar(&["verify", "starts_off.ctls", "m.aag"]).exits(1);

    folder.write("m.v", module.replace("reg g", "reg g = 1"));
    through_yosys(&folder, "", "m.aag");
    folder.ctlstar(&["verify", "starts_on.ctls", "m.aag"]).exits(0);
}

#[test]
fn our_typed_verilog_comes_back_through_yosys_and_abc() {
    let file = "INPUTS { level: 0..5; }\nOUTPUTS { pump: {OFF, SLOW, FAST}; }\n\
                ASSERT { next(pump) == ite(level < 2, FAST, ite(level < 4, SLOW, OFF)); }\n";
    let folder = Folder::with("a.ctls", file);
    folder.ctlstar(&["synth", "a.ctls", "-o", "m.v"]).exits(0);
    through_yosys(&folder, "", "m.aig");
    folder.ctlstar(&["verify", "a.ctls", "m.aig"]).exits(2).remarks("`rst`").remarks("tie a reset");

    through_yosys(&folder, TIE_RESET, "m.aig");
    folder.tool("berkeley-abc", &["-q", "read m.aig; strash; dc2; write_aiger -s abc.aig; &get -n; &w gia.aig"]);
    folder.write("other.ctls", file.replace("level < 4", "level < 5"));
    for machine in ["m.aig", "abc.aig", "gia.aig"] {
        folder.ctlstar(&["verify", "a.ctls", machine]).exits(0);
        folder.ctlstar(&["verify", "other.ctls", machine]).exits(1);
    }
}

#[test]
fn a_machine_that_powershell_has_redirected_is_read() {
    let folder = Folder::with("a.ctls", guarantee("G (r <-> X g)"));
    folder.write("other.ctls", guarantee("G g"));
    for format in ["hoa", "aiger"] {
        let printed = folder.ctlstar(&["synth", "a.ctls", "--to", format]).exits(0).stdout;
        let text = format!("\u{feff}{}", printed.replace('\n', "\r\n"));
        folder.write("m", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        folder.ctlstar(&["verify", "a.ctls", "m"]).exits(0);
        folder.ctlstar(&["verify", "other.ctls", "m"]).exits(1);
    }
}
