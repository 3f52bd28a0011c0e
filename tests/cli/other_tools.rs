//! `verify` on what Yosys, ABC and our own earlier releases write.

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

/// The manual's recipe.
fn through_yosys(folder: &Folder, reset: &str, file: &str) {
    let flags = if file.ends_with(".aag") { "-ascii" } else { "" };
    let script = format!(
        "read_verilog m.v; prep -flatten -auto-top; {reset} synth; dffunmap; aigmap; write_aiger -symbols -zinit {flags} {file}"
    );
    folder.tool("yosys", &["-q", "-p", &script]);
}

const TIE_RESET: &str = "delete -port w:rst; connect -set rst 1'b0;";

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
