//! `ctlstar verify` on VCD files, as Icarus and Verilator write them.

use serde_json::json;

use crate::logs::failures;
use crate::support::{Folder, Run};

const SPECIFICATION: &str = "\
INFO { SEMANTICS: Mealy }
INPUTS { up; r[2]; }
OUTPUTS { total: -4..3; mode: {IDLE, BUSY, FULL}; }
PRESET { total == -4; }
ASSERT {
  counts: next(total) == ite(up, min(total + 1, 3), total);
  busy: mode == BUSY <-> r[1];
}
";

/// Its count skips from 0 to 2.
const DESIGN: &str = "\
module counter (input clk, input rst, input up, input [1:0] r, output reg signed [2:0] total, output [1:0] mode);
  assign mode = r[1] ? 2'd1 : 2'd0;
  always @(posedge clk)
    if (rst) total <= -3'sd4;
    else if (up && total != 3'sd3) total <= total + (total == 0 ? 3'sd2 : 3'sd1);
endmodule
";

const BENCH: &str = r#"`timescale 1ns/1ps
module bench;
  reg clk = 0, rst = 1, up = 0;
  reg [1:0] r = 0;
  wire signed [2:0] total;
  wire [1:0] mode;
  counter dut (clk, rst, up, r, total, mode);
  always #5 clk = !clk;
  always @(posedge clk) r <= r + 1;
  initial begin
    $dumpfile("run.vcd");
    $dumpvars(0, bench);
    #22 rst = 0;
    #10 up = 1;
    #80 $finish;
  end
endmodule
"#;

const HARNESS: &str = r#"#include "Vcounter.h"
#include "verilated_vcd_c.h"
int main() {
  Verilated::traceEverOn(true);
  Vcounter top;
  VerilatedVcdC dump;
  top.trace(&dump, 9);
  dump.open("run.vcd");
  for (int cycle = 0; cycle < 11; cycle++) {
    top.rst = cycle < 2, top.up = cycle > 2, top.r = cycle % 4;
    for (int half = 0; half < 2; half++) top.clk = half, top.eval(), dump.dump(2 * cycle + half);
  }
  dump.close();
}
"#;

fn folder() -> Folder {
    let folder = Folder::with("a.ctls", SPECIFICATION);
    folder.write("counter.v", DESIGN);
    folder
}

fn finds_the_skip(folder: &Folder) {
    let report = folder.ctlstar(&["verify", "a.ctls", "run.vcd", "--clock", "clk", "--format", "json"]).exits(1).json();
    assert_eq!((failures(&report), &report["steps"]), (json!([["counts", 6, "guarantee"]]), &json!(9)));
}

#[test]
fn a_dump_of_icarus_is_sampled_before_each_edge_after_the_reset() {
    let folder = folder();
    folder.write("bench.v", BENCH);
    folder.tool("iverilog", &["-o", "bench", "bench.v", "counter.v"]);
    folder.tool("vvp", &["bench"]);
    finds_the_skip(&folder);
    folder.ctlstar(&["verify", "a.ctls", "run.vcd", "--clock", "dut.clk", "--scope", "bench.dut"]).exits(1);
    folder.ctlstar(&["verify", "a.ctls", "run.vcd"]).exits(2).remarks("has no `TICK`, so name the clock");
    folder.ctlstar(&["verify", "a.ctls", "run.vcd", "--clock", "ck"]).exits(2).remarks("no variable `ck`");

    // Wherever it is cut off, it is checked up to there.
    let whole = folder.read("run.vcd");
    let start = whole.find("#45000").unwrap();
    for end in start..start + 40 {
        folder.write("run.vcd", &whole[..end]);
        folder.ctlstar(&["verify", "a.ctls", "run.vcd", "--clock", "clk"]).exits(0);
    }
}

#[test]
fn so_is_one_of_verilator() {
    let folder = folder();
    folder.write("main.cpp", HARNESS);
    let quickly = "OPT_FAST=-O0 OPT_GLOBAL=-O0";
    folder.tool("verilator", &["--cc", "--exe", "--build", "--trace", "-MAKEFLAGS", quickly, "counter.v", "main.cpp"]);
    folder.tool(folder.path("obj_dir/Vcounter").to_str().unwrap(), &[]);
    finds_the_skip(&folder);
}

fn at_the_tick(declarations: &str, changes: &str) -> Run {
    let folder =
        Folder::with("a.ctls", "INFO { TICK: 10ms } INPUTS { r[2]; } GUARANTEE { soon: G (r[0] -> F[0:2] r[1]); }");
    folder.write("run.vcd", format!("$timescale 1 ms $end\n{declarations}\n$enddefinitions $end\n{changes}\n"));
    folder.ctlstar(&["verify", "a.ctls", "run.vcd"])
}

#[test]
fn without_a_clock_it_is_sampled_at_the_tick() {
    let bus = "$var wire 2 ! r [1:0] $end";
    at_the_tick(bus, "#0 bx !\n#10 b1 !\n#20 b0 !\n#30").exits(0).prints("in 2 steps").remarks("`x` or `z` any more");
    at_the_tick(bus, "#0 b1 !\n#10 b0 !\n#13 b10 !\n#17 b0 !\n#30").exits(1).prints("In step 2 (20ms)");
    at_the_tick("$var wire 2 ! r [0:1] $end", "#0 b10 !\n#30").exits(1);
    at_the_tick("$var wire 1 ! r [0] $end $var wire 1 # R_1 $end", "#0 1! 1#\n#30").exits(0);
}

#[test]
fn a_bad_dump_gets_an_error_with_its_line() {
    let bus = "$var wire 2 ! r [1:0] $end";
    let twice = format!(
        "$scope module a $end {bus} $upscope $end $scope module b $end {} $upscope $end",
        bus.replace('!', "#")
    );
    for (declarations, changes, error) in [
        ("$var wire 1 ! r [0] $end", "#0 1!", "line 3: there is no variable for `r[1]`"),
        (&twice, "#0 b0 ! b0 #", "line 3: `a.r` and `b.r` could both be `r[0]`"),
        (bus, "#10 b0 !\n#5\n#20", "line 5: the time runs backwards"),
        (bus, "#0 b0 !\n#10\nb1x !\n#20", "line 6: `r[0]` is `x` or `z` at #10"),
        (bus, "#0 b0 !\nlevel,pump\n#20", "line 5: this is not VCD"),
        (bus, "#0", "line 5: `r[0]` gets no value"),
    ] {
        at_the_tick(declarations, changes).exits(2).remarks(&format!("run.vcd: {error}"));
    }
}
