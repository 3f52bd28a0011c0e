//! `-f` and `-F`, as `ltlsynt` takes them.

use crate::support::Folder;

#[test]
fn a_formula_is_mealy_unless_told_otherwise() {
    let folder = Folder::with("copy.ltl", "G(r <-> g)\r\n\r\n");
    folder.ctlstar(&["check", "-f", "G(r <-> g)", "--ins=r", "--outs=g"]).exits(0).prints("REALIZABLE");
    folder.ctlstar(&["check", "-F", "copy.ltl", "--ins", "r", "--semantics=Moore"]).exits(1);
    folder.ctlstar_with_input(&["check", "-F", "-", "--outs", "g"], "G(Xr <-> g)").exits(1);
    folder.ctlstar(&["explain", "-f", "G(r -> g) & G!g", "--outs=g"]).exits(1).prints("G (r -> g)");
}

#[test]
fn the_lists_decide_the_ports() {
    let folder = Folder::new();
    let ports = |arguments: &[&str]| {
        let circuit = folder.ctlstar(&[&["synth", "--to", "aiger", "-f"], arguments].concat()).exits(0).stdout;
        let symbols = circuit.lines().take_while(|&line| line != "c").filter(|line| line.starts_with(['i', 'o']));
        symbols.collect::<Vec<_>>().join(", ")
    };
    assert_eq!(ports(&["G(b -> g)", "--ins=spare, b"]), "i0 spare, i1 b, o0 g");
    assert_eq!(ports(&["G(r1 & r0 -> g)", "--ins=/^r/"]), "i0 r1, i1 r0, o0 g");
    assert_eq!(ports(&["G(i0 -> Out)"]), "i0 i0, o0 Out");
    assert_eq!(ports(&["G(\"r[0]\" & A -> a.b | MIN)", "--ins=r[0],A"]), "i0 r[0], i1 A, o0 a.b, o1 MIN");
}

#[test]
fn quantifiers_are_added() {
    let folder = Folder::new();
    folder.ctlstar(&["check", "-f", "AG(r -> Fg) & AGEFG!g", "--ins=r", "--outs=g"]).exits(0);
    folder.ctlstar(&["check", "-f", "AGg & EF!g", "--ins=r", "--outs=g"]).exits(1);
    folder.ctlstar(&["check", "-f", "E r U g", "--ins=r"]).exits(0).remarks("`E` binds tighter than `U`");
}

#[test]
fn bad_formulas_and_lists_are_refused() {
    let folder = Folder::with("a.ctls", "OUTPUTS { g; }");
    let deep = "!".repeat(20_000) + "g";
    for (arguments, why) in [
        (&["-f", "G(r -> ", "--ins=r"][..], "not complete"),
        (&["-f", "", "--ins=r"], "empty"),
        (&["-f", "G r\nF g", "--ins=r"], "a second formula"),
        (&["-f", "{r;g}[]->g", "--ins=r"], "PSL"),
        (&["-f", &deep, "--ins=r"], "nest more than"),
        (&["-f", "G(r -> x)", "--ins=r", "--outs=g"], "`x` is in neither"),
        (&["-f", "G(r -> g)"], "may be an input or an output"),
        (&["-f", "G(r -> g)", "--ins=r,g", "--outs=g"], "in both"),
        (&["-f", "G(r -> Go)", "--outs=Go"], "Spot reads `Go` as `G o`"),
        (&["-f", "EFg", "--ins=r"], "write `EF g`"),
        (&["-f", "G(g <-> Yr)", "--ins=r"], "write `Y r`"),
        (&["-f", "G(req -> X Req)", "--ins=REQ"], "only in case"),
        (&["-f", "G(req -> g)", "--ins=REQ", "--outs=Req,g"], "only in case"),
        (&["-f", "G g", "--part-file", "a.ctls"], "a.ctls: line 1: expected `.inputs`"),
        (&["-f", "G g", "--ins=a b"], "is no name"),
        (&["-f", "G g", "a.ctls"], "cannot be used with"),
        (&["--ins=r", "a.ctls"], "--formula"),
        (&[], "FILE"),
    ] {
        folder.ctlstar(&[&["check"], arguments].concat()).exits(2).remarks(why);
    }
}

#[test]
fn a_listed_name_may_be_in_another_case() {
    let folder = Folder::with("p.part", "\u{feff}# a bus\r\n.inputs: HREADY\r\n.outputs GRANT\r\n");
    for list in ["--ins=HREADY", "--ins=/^HR/", "--outs=Grant", "--part-file=p.part"] {
        folder.ctlstar(&["check", "-f", "G(X hready <-> grant)", list]).exits(1);
        folder.ctlstar(&["check", "-f", "G(hready <-> X grant)", list]).exits(0);
    }
    folder.ctlstar(&["check", "-f", "G(X req <-> Req)", "--ins=Req"]).exits(0);
    folder.ctlstar(&["check", "-f", "G(X req <-> Req)", "--ins=req"]).exits(1);
}

#[test]
fn each_line_of_a_file_is_a_formula() {
    let folder = Folder::with("two.ltl", "G(o1 <-> Xi1)\n\nReq -> X o2\n");
    let run = folder.ctlstar(&["check", "-F", "two.ltl", "--outs=o1,o2"]).exits(1);
    assert_eq!(run.stdout, "UNREALIZABLE\nREALIZABLE\n");
    let run = folder.ctlstar(&["check", "-F", "two.ltl"]).exits(2).remarks("two.ltl:3:1").remarks("`Req`");
    assert_eq!(run.stdout, "UNREALIZABLE\n");
    folder.ctlstar(&["synth", "-f", "G i", "-f", "G o"]).exits(1).prints("UNREALIZABLE\nREALIZABLE\nHOA");
    folder.ctlstar(&["synth", "-F", "two.ltl", "-o", "m.hoa"]).exits(2).remarks("2 formulas");
}

#[test]
fn a_formula_may_speak_of_the_past_and_of_finite_traces() {
    let folder = Folder::new();
    let check = |formula: &str, more: &[&str]| folder.ctlstar(&[&["check", "--ins=r,s", "-f", formula], more].concat());
    check("G(g <-> Y r) & G(h <-> Y(r S s) & Y H[0:2] r)", &["--semantics=moore"]).exits(0);
    check("G(g <-> O r)", &["--semantics=moore"]).exits(1);
    check("G(Y <-> X O)", &[]).exits(0);
    for (formula, infinite, finite) in [("X 0", 1, 0), ("G X[!] g", 0, 1), ("F[1:2!] r | X 0", 1, 0), ("X[2!] r", 1, 1)]
    {
        check(formula, &[]).exits(infinite);
        check(formula, &["--finite"]).exits(finite);
    }
}

#[test]
fn verify_translate_and_play_take_a_formula() {
    let folder = Folder::new();
    let with =
        |command: &[&str], formula| folder.ctlstar_with_input(&[command, &["-f", formula, "--ins=r"]].concat(), "r\n");
    with(&["synth", "-o", "m.hoa"], "G(r <-> g)").exits(0);
    with(&["verify", "m.hoa"], "G(r <-> g)").exits(0);
    with(&["verify", "m.hoa"], "G g").exits(1);
    with(&["verify"], "G g").exits(2).remarks("MACHINE");
    with(&["verify", "a.ctls", "m.hoa"], "G g").exits(2).remarks("only the machine");
    with(&["play", "--format=json"], "G(r <-> g)").exits(0).prints("\"g\":true");
    with(&["play", "m.hoa", "--format=json"], "G !g").exits(0).prints("\"g\":true");
    with(&["translate", "-o", "p.tlsf"], "G(X r <-> g)").exits(0);
    folder.ctlstar(&["check", "p.tlsf"]).exits(1);
}
