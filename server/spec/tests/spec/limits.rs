//! Past each limit there is one clear error, and just below it there is none.

use ctlstar_syntax::{Code, Language, SyntaxTree, limits};

use crate::{analyse, file, sound};

#[track_caller]
fn refused(text: &str, code: Code, words: &str) {
    let analysis = analyse(text);
    let errors: Vec<_> = analysis.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).collect();
    assert!(matches!(errors[..], [error] if error.code == code && error.message.contains(words)), "{errors:#?}");
}

#[test]
fn nesting() {
    for (before, after) in [("(", ")"), ("!", ""), ("a -> ", ""), ("c U ", ""), ("X ", ""), ("a && (", ")")] {
        let nested = |depth| file("", &format!("{}c{}", before.repeat(depth), after.repeat(depth)));
        refused(&nested(100_000), Code::Limit, "nest more than");
        crate::formatting::check(&nested(limits::NESTING), Language::Ctls);
        assert_eq!(sound(&nested(limits::NESTING)).specification().items.len(), 1);
    }
    refused(&file(&format!("x = {}1", "1 + ".repeat(100_000)), ""), Code::Limit, "nest more than");
}

#[test]
fn a_long_chain_is_no_nesting() {
    let text = file("", &format!("{}c", "a && !b && ".repeat(50_000)));
    assert_eq!(sound(&text).specification().items[0].formula.conjuncts().len(), 3);
}

#[test]
fn endless_recursion() {
    refused(&file("f(n) = X f(n + 1)", "f(0); f(1)"), Code::EndlessRecursion, "calls of `f` nest");
    refused(&file("p = q; q = !p", "p"), Code::EndlessRecursion, "`p` is defined in terms of itself");
    refused("INPUTS { r[SIZEOF r] }", Code::EndlessRecursion, "`r` is defined");
    refused(&file(&format!("f(n) = {}f(n)", "!".repeat(100)), "f(0)"), Code::EndlessRecursion, "expressions nest");
    sound(&file("f(n) = n == 0 : c otherwise : a && X f(n - 1)", "f(9999)"));
}

#[test]
fn expanded_size() {
    let size = "operators and signals";
    refused(&file("f(p, n) = n == 0 : p otherwise : f(p && X p, n - 1)", "f(c, 60)"), Code::Limit, size);
    refused(&file("", &format!("{}c", "a <-> ".repeat(60))), Code::Limit, size);
    let doubling: String = (0..60).map(|n| format!("d{} = d{n} U d{n};", n + 1)).collect();
    refused(&file(&format!("d0 = c; {doubling}"), "d60"), Code::Limit, size);
    refused(
        &file("f(p, n) = n == 0 : p otherwise : f(p U p, n - 1)", "f(c, 20); f(d, 20); f(a, 20); f(b, 20)"),
        Code::Limit,
        size,
    );
    refused(&file("f(p, n) = n == 0 : p otherwise : f(G[0:9000] p, n - 1)", "GF f(c, 2)"), Code::Limit, size);
}

#[test]
fn steps() {
    refused(&file("f(n) = n == 0 : c otherwise : f(n - 1) && f(n - 1)", "f(60); G a"), Code::Limit, "steps");
}

#[test]
fn numbers_buses_and_sets() {
    refused("INPUTS { r[1000000000] } ASSERT { r[5] }", Code::Limit, "a bus has at most");
    refused(
        &format!("INPUTS {{ {} }}", (0..12).map(|n| format!("r{n}[10000];")).collect::<String>()),
        Code::Limit,
        "signals",
    );
    refused(&file("x = 9223372036854775808", ""), Code::Limit, "larger than");
    refused(&file("x = 9223372036854775807 + 1", ""), Code::Limit, "does not fit");
    refused(&file("x = (0 - 9223372036854775807 - 1) / (0 - 1)", ""), Code::Limit, "does not fit");
    refused(&file("x = {0, 1 .. 9223372036854775807}", ""), Code::Limit, "elements");
    refused(&file("f(s) = f({s}); x = f(1)", ""), Code::Limit, "sets and arrays nest");
}

#[test]
fn a_bound_is_long_only_where_a_counter_keeps_it() {
    let long = |property: &str| file("n = 4294967295", property);
    for kept in [
        "G (a -> F[0:n] c)",
        "AG (a -> G[1:n] c)",
        "X[n] G c",
        "F[n - 9:n] c",
        "G (H[2:n] a -> c)",
        "G (G[0:n] a -> c)",
    ] {
        sound(&long(kept));
    }
    for delayed in ["G (a <-> X[n] c)", "G (a -> F[n - 9:n] c)", "FG (a -> F[0:n] c)", "AG EF[0:n] c", "G O[n - 1:n] a"]
    {
        refused(&long(delayed), Code::Limit, "must remember each of");
    }
    refused(&long("F[0:n + 1] c"), Code::Limit, "step 4294967296");
}

#[test]
fn values() {
    crate::sound("INPUTS { x: 0..4294967295 } ASSUME { x > 0 }");
    refused("INPUTS { x: 0..4294967296 } ASSUME { x > 0 }", Code::Limit, "needs 33 bits");
    refused("INPUTS { x: -9223372036854775807..9223372036854775807 }", Code::Limit, "needs 64 bits");
    refused("INPUTS { x[10000]: 0..1000000 }", Code::Limit, "signals");
    refused("REGISTERS { x[0 <= i <= 9223372036854775807] = true then true }", Code::Limit, "a bus has at most");
    refused(&file("", "Y[1000000000] c"), Code::Limit, "each of 1000000000 steps");
    let doubling = "DEFINITIONS { f(v, n) = n == 0 : v otherwise : f(min(v, next(v)), n - 1) }";
    refused(
        &format!("INPUTS {{ x: 0..9 }} {doubling} ASSUME {{ f(x, 60) > 0 }}"),
        Code::Limit,
        "operators and signals",
    );
    let names: Vec<_> = (0..5000).map(|n| format!("v{n}")).collect();
    refused(&format!("INPUTS {{ x: {{{}}} }}", names.join(", ")), Code::Limit, "at most 4096 values");
}

#[test]
fn file_size() {
    refused(&" ".repeat(limits::FILE_BYTES + 1), Code::Limit, "too large");
    refused(&format!("ASSERT {{ {} }}", "(".repeat(limits::TOKENS + 5)), Code::Limit, "too large");
}

#[test]
fn an_edit_can_cross_the_limit_on_items_both_ways() {
    // The header, the brace and the end of the file are items too.
    let text = |items: usize| format!("ASSERT {{{}}}", ";".repeat(items - 3));
    let full = SyntaxTree::parse(&text(limits::ITEMS), Language::Ctls);
    let overfull = full.reparse(&text(limits::ITEMS + 1));
    assert_eq!([&full, &overfull, &overfull.reparse(&text(4))].map(|tree| tree.errors().count()), [0, 1, 0]);
}

#[test]
fn the_manual_gives_each_limit() {
    use ctlstar_spec::limits::*;
    let manual = crate::manual("limits.md").replace(',', "");
    let stated: Vec<usize> =
        manual.lines().filter_map(|row| row.rsplit_once(" | ")?.1.split(' ').next()?.parse().ok()).collect();
    let text = [limits::FILE_BYTES >> 20, limits::ITEMS, limits::TOKENS, limits::NESTING];
    let expansion = [
        RECURSION,
        DEPTH,
        EXPANDED_SIZE,
        STEPS,
        BUS_WIDTH,
        SIGNALS,
        TIME_STEPS,
        DELAY,
        SET_SIZE,
        SET_DEPTH,
        ENUM_PATTERNS,
        VALUE_BITS as usize,
        IMPORTS,
        SCENARIO_STEPS as usize,
    ];
    assert!(stated.starts_with(&[&text[..], &expansion].concat()), "{stated:?}");
}
