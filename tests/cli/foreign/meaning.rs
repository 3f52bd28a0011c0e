//! An imported file has the verdict that its own tool gives it.

use fastrand::Rng;

use crate::support::Folder;

const SIGNALS: &str = "env boolean a; env boolean b; env Int(0..3) n; sys boolean g;";

fn imported(declarations: &str) -> String {
    let source = format!("spec Test {SIGNALS} {declarations}");
    Folder::new().ctlstar_with_input(&["import", "--from", "spectra", "-"], source).exits(0).stdout
}

fn is_realizable(specification: &str) -> bool {
    let run = Folder::new().ctlstar_with_input(&["check", "-", "--timeout", "120"], specification);
    assert!(matches!(run.status.code(), Some(0 | 1)), "{specification}\n{}", run.stderr);
    run.status.success()
}

fn assert_verdicts(cases: &[(&str, bool)]) {
    for &(declarations, expected) in cases {
        assert_eq!(is_realizable(&imported(declarations)), expected, "{declarations}");
    }
}

#[test]
fn operators_have_spectras_precedence_and_meaning() {
    let laws = [
        "(a -> b <-> g) <-> (a -> (b <-> g))",
        "(a <-> b -> g) <-> ((a <-> b) -> g)",
        "(a | b xor g) <-> ((a | b) != g)",
        "(n + 3 mod 2 + 1 = 0) <-> (n = 0 | n = 3)",
        "12 / 2 * 3 = 18 & 7 - 2 - 1 = 4",
        "(!a = b) <-> (a xor b)",
        "(n in {0, 2-3}) <-> (n not in {1})",
        "(a SINCE b) <-> (b | a & PREV(a SINCE b))",
        "(a TRIGGERED b) <-> ((a SINCE b) | HISTORICALLY a)",
        "PREV(next(a)) <-> (PREV(true) & a)",
        "exists i in Int(0..3) . forall j in Int(0..3) . j = n -> j = i",
        "v.sum = v[0] + v[1] & v.prod = v[0] * v[1] & v.min <= v[1] & v.max >= v[0] & (w.all -> w[1][0]) & (w[0][1] -> w.any)",
        "table[n] = n * n",
        "(c = d) <-> (c = GREEN & d = GREEN)",
        "MAX -> F",
    ];
    let names = "env Int(0..2)[2] v; env boolean[2][2] w; define table[4] := {0, 1, 4, 9}; F := MAX; env boolean MAX;
        env {RED, GREEN} c; env {GREEN, BLUE} d;";
    // `g` copies an input, so each law must hold for both of its values.
    let all = laws.map(|law| format!("gar G {law};")).concat();
    assert_verdicts(&[(&format!("{names} env boolean e; gar G g = e; {all}"), true)]);
}

#[test]
fn alw_binds_a_step_before_g_does() {
    assert_verdicts(&[
        ("asm alw a; gar G next(a);", true),
        ("asm G a; gar G next(a);", false),
        ("asm G a; gar G a;", true),
        ("asm G a; gar alw a;", false),
        // An assumption on an output is a `G`, however it is written.
        ("asm alw a | g & !g; gar G next(a);", false),
        ("gar alw g = a; gar GF g;", false),
    ]);
}

#[test]
fn the_system_cannot_win_by_an_assumption_on_its_own_move() {
    assert_verdicts(&[
        ("define calm := a & !g; asm calm; gar a;", true),
        ("define calm := a & !g; asm calm; gar b;", false),
        ("asm g | a; asm !g; gar a;", true),
        ("asm a & next(b); gar G next(b) | PREV(true);", false),
        ("gar next(g);", false),
        ("asm G next(g = a); gar GF b;", false),
        ("sys Int(0..1)[2] v; asm G next(v[1] = n); gar G next(n < 2);", true),
    ]);
}

#[test]
fn a_counter_keeps_its_rules() {
    let counter = |rules: &str, rest: &str| format!("counter c(0..2) {{ c = 0; {rules} }} gar G c >= 0; {rest}");
    assert_verdicts(&[
        (&counter("inc: a;", ""), false),
        (&counter("inc: a; overflow: keep;", "gar G c = 2 -> next(c) = 2;"), true),
        (&counter("inc: a; overflow: modulo;", "gar G c = 2 & a -> next(c) = 0;"), true),
        (&counter("dec: a; underflow: modulo;", "gar G c = 0 & a -> next(c) = 2;"), true),
        (&counter("inc: a; reset: b; overflow: keep;", ""), false),
        (&counter("inc: a; reset: b; overflow: keep;", "asm alw !(a & b);"), true),
        ("counter unread(0..2) { unread = 0; inc: a; } gar g;", false),
    ]);
}

#[test]
fn a_trigger_waits_for_each_shortest_match() {
    assert_verdicts(&[
        ("gar trig [true]*[a] |=> [g];", true),
        ("gar trig [true]*[a] |=> [b];", false),
        ("asm G a -> next(b); gar trig [true]*[a] |=> [b];", true),
        ("asm !a; gar trig [a] |=> [false];", true),
        ("asm GF b; gar trig [true]*[a] |=> [!b]*[b];", true),
        ("asm trig [true]*[g] |=> [true]{2}[a]; gar GF a;", true),
        ("regexp twice := [g][g]; gar trig [true]* |=> twice; gar G !(g & next(g));", false),
        ("gar trig [a] |=> ([true][true]) & ~([g][true]); gar G g;", false),
        ("gar GF regexp([g][!g]);", true),
    ]);
}

#[test]
fn only_a_monitor_with_a_choice_stays_an_output() {
    for (monitor, has_choice) in [
        ("!m; G next(m) = a;", false),
        ("m = a; G next(m) = (m xor next(a));", false),
        ("G m = (a & b);", false),
        ("!m; G a -> next(m);", true),
        ("G next(m) = a;", true),
    ] {
        let text = imported(&format!("monitor boolean m {{ {monitor} }} gar G m | !m;"));
        assert_eq!(!text.contains("OUTPUTS { g; }"), has_choice, "{text}");
    }
    // The system wins by a wrong value, which leaves the environment no move.
    assert_verdicts(&[("monitor boolean m { G !m; } asm G !m; gar GF false;", true)]);
}

fn condition(rng: &mut Rng, atoms: &[&str], depth: usize) -> String {
    if depth == 0 || rng.u8(..4) == 0 {
        return format!("{}({})", ["", "!"][rng.usize(..2)], atoms[rng.usize(..atoms.len())]);
    }
    let operator = ["&", "|", "->", "<->"][rng.usize(..4)];
    format!("({} {operator} {})", condition(rng, atoms, depth - 1), condition(rng, atoms, depth - 1))
}

/// Spectra makes a monitor a variable of the system with guarantees, so writing that out must give the same verdict.
#[test]
fn monitors_have_the_verdict_of_variables_with_guarantees() {
    let (rng, mut seen) = (&mut Rng::with_seed(24), [[0; 2]; 2]);
    let now = ["a", "b", "g", "m", "k = 2", "k < 1", "PREV(a)"];
    let both = [&now[..], &["next(a)", "next(g)", "next(m)", "next(k) = 1"]].concat();
    for _ in 0..60 {
        let mut rules = |name: &str, first: &[&str], values: &[&str]| {
            let [one, other] = [(); 2].map(|()| values[rng.usize(..values.len())]);
            let guard = condition(rng, &both, 1);
            let otherwise = if rng.u8(..5) == 0 { condition(rng, &both, 1) } else { format!("!{guard}") };
            let first = format!("{name} = {}", first[rng.usize(..first.len())]);
            [first, format!("G {guard} -> next({name}) = {one}"), format!("G {otherwise} -> next({name}) = {other}")]
        };
        let m = rules("m", &["false", "a"], &["true", "false", "m", "!m", "b", "next(b)"]);
        let k = rules("k", &["0", "2"], &["0", "1", "k", "k", "k + 1", "2 - k"]);
        let rest = format!(
            "asm G {} -> next(a); asm GF {}; gar GF {}; gar G m | k >= 0;",
            condition(rng, &now, 1),
            condition(rng, &now, 1),
            condition(rng, &now, 2)
        );
        let (inner, outer) = (|rules: &[String]| rules.join("; "), |rules: &[String]| rules.join("; gar "));
        let monitors =
            format!("monitor boolean m {{ {}; }} monitor Int(0..2) k {{ {}; }} {rest}", inner(&m), inner(&k));
        let variables = format!("aux boolean m; aux Int(0..2) k; gar {}; gar {}; {rest}", outer(&m), outer(&k));
        let (text, expected) = (imported(&monitors), is_realizable(&imported(&variables)));
        assert_eq!(is_realizable(&text), expected, "{monitors}\n{text}");
        seen[usize::from(text.contains("controller chooses"))][usize::from(expected)] += 1;
    }
    assert!(seen[0].iter().all(|&count| count >= 5) && seen[1] != [0; 2], "{seen:?}");
}

#[test]
fn a_patterns_justice_belongs_to_its_user() {
    let pattern = "pattern follows(p, q) { var boolean owed; !owed; G next(owed) = ((owed | p) & !q); GF !owed; }";
    for (properties, expected) in [
        ("gar follows(a, b);", false),
        ("asm follows(a, b); gar follows(a, b);", true),
        ("asm G a -> next(b); gar follows(a, next(b));", true),
        ("asm G a -> next(b); gar follows(next(a), b & !b);", false),
        ("asm follows(g, n = 1); gar each{Int(1..2) i}: follows(a, n = i);", false),
        ("asm all{Int(1..2) i}: follows(g, n = i); gar follows(a, n = 2);", true),
    ] {
        assert_verdicts(&[(&format!("{pattern} {properties}"), expected)]);
    }
}

#[test]
fn slugs_groups_implications_to_the_left_and_reads_prefix_lines() {
    let check = |line: &str| {
        let source = format!("[INPUT]\na\nn:2...4\n[OUTPUT]\ng\n[SYS_TRANS]\n{line}\n");
        is_realizable(&Folder::new().ctlstar_with_input(&["import", "--from", "slugs", "-"], source).exits(0).stdout)
    };
    assert!(!check("a -> a -> a"));
    assert!(check("!n = 5 & n' + 1 > 2"));
    assert!(check("| & a g & ! a ! g"));
    assert!(!check("^ a' g"));
}
