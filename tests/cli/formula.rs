//! `-f` and `-F`, as `ltlsynt` and Strix take them.

use crate::support::Folder;

#[test]
fn a_formula_is_mealy_unless_told_otherwise() {
    let folder = Folder::with("copy.ltl", "G(r <->\n g)\n");
    folder.ctlstar(&["check", "-f", "G(r <-> g)", "--ins=r", "--outs=g"]).exits(0).prints("REALIZABLE");
    folder.ctlstar(&["check", "-F", "copy.ltl", "--ins", "r", "--semantics=Moore"]).exits(1);
    folder.ctlstar_with_input(&["check", "-F", "-", "--outs", "g"], "G(Xr <-> g)").exits(1);
    folder.ctlstar(&["explain", "-f", "G(r -> g) & G!g", "--outs=g"]).exits(1).prints("G (r -> g)");
    folder
        .ctlstar(&["synth", "-F", "copy.ltl", "--ins=r", "-o", "copy.ltl"])
        .exits(2)
        .remarks("the specification itself");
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
        (&["-f", "G g", "--ins=a b"], "is no name"),
        (&["-f", "G g", "a.ctls"], "cannot be used with"),
        (&["--ins=r", "a.ctls"], "--formula"),
        (&[], "FILE"),
    ] {
        folder.ctlstar(&[&["check"], arguments].concat()).exits(2).remarks(why);
    }
}
