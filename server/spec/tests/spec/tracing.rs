//! From the source to formulas and back: names, expansions and conjuncts.

use ctlstar_logic::{Formula, Specification, TypedFormula};
use ctlstar_syntax::Span;

use crate::{analyse, file, show, sound};

/// The expansions of the expression between `«` and `»`.
fn expansions(definitions: &str, guarantees: &str) -> Vec<String> {
    let marked = file(definitions, guarantees);
    let span = Span::new(marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
    let analysis = analyse(&marked.replace(['«', '»'], ""));
    let expr = analysis.tree().exprs_around(span).pop().unwrap();
    assert_eq!(expr.span(), span);
    let describe = |expansion: ctlstar_spec::Expansion| {
        let trail: Vec<_> = expansion.trail.iter().map(ToString::to_string).collect();
        format!("{} {:?} {}", show(&analysis, &expansion.formula), expansion.polarity, trail.join(" > "))
            .trim()
            .to_owned()
    };
    analysis.expansions(expr).into_iter().map(describe).collect()
}

#[test]
fn polarity_follows_negations() {
    assert_eq!(expansions("", "!(«AG c» && d)"), ["AG c Negative"]);
    assert_eq!(expansions("", "!(A«G c» -> d); G ("), ["G c Positive"]);
    assert_eq!(expansions("", "«EF c» <-> d"), ["EF c Both"]);
    assert_eq!(expansions("never(p) = !F p", "never(«EX c»)"), ["EX c Negative"]);
    assert_eq!(expansions("toggles(p) = p -> X p", "toggles(«c»)"), ["c Both"]);
}

#[test]
fn each_call_and_iteration_is_an_expansion() {
    assert_eq!(expansions("", "&&[0 <= i < 2] «EF g[i]»"), ["EF g[0] Positive i = 0", "EF g[1] Positive i = 1"]);
    assert_eq!(
        expansions("may(bus, k) = «EF bus[k]»; outer = may(r, 2)", "||[0 <= i < 1] may(g, i); !outer"),
        ["EF g[0] Positive i = 0 > may(g, 0)", "EF r[2] Negative may(r, 2)"]
    );
    assert_eq!(expansions("unused = !«c»", ""), ["c Negative"]);
    assert_eq!(expansions("", "g[«1»]"), [""; 0]);
}

#[test]
fn conjuncts_are_labelled_and_placed() {
    let text = file(
        "both(p, q) = p && X q",
        "response: AG &&[0 <= i < 2] (r[i] -> F g[i]);\nG (c /* why */\n || d);\nG (a &&\n both(b, c));\n&&[1 <= i < 3, 0 <= j < 1] g[i]",
    );
    let conjuncts = sound(&text).conjuncts();
    let found: Vec<_> = conjuncts
        .iter()
        .map(|part| (part.label.as_deref(), &part.text[..], part.line, &text[part.span.range()]))
        .collect();
    assert_eq!(
        found,
        [
            (Some("response[i=0]"), "AG (r[0] -> F g[0])", 3, "r[i] -> F g[i]"),
            (Some("response[i=1]"), "AG (r[1] -> F g[1])", 3, "r[i] -> F g[i]"),
            (None, "G (c || d)", 4, "G (c /* why */\n || d);"),
            (None, "G a", 6, "a"),
            (None, "G b", 7, "b"),
            (None, "G both(b, c)", 7, "both(b, c)"),
            (Some("[i=1,j=0]"), "g[1]", 8, "g[i]"),
            (Some("[i=2,j=0]"), "g[2]", 8, "g[i]"),
        ]
    );
}

#[test]
fn conjuncts_stay_under_the_assumptions_or_at_the_root() {
    let analysis = sound(&file("", "A (a && EF c); EF d && G (c && EX d)"));
    let whole = analysis.specification();
    let items = analysis.conjuncts().into_iter().map(|conjunct| conjunct.item).collect();
    let split = Specification { items, ..whole.clone() };
    let all = |part: &dyn Fn(&ctlstar_logic::Item) -> TypedFormula| {
        show(&analysis, &Formula::and(split.items.iter().map(part)))
    };
    assert_eq!(all(&|item| split.root_part(item)), "EF d");
    assert_eq!(all(&|item| split.path_part(item)), "a && EF c && G c && G EX d");
}

#[test]
fn names_resolve_to_the_innermost_declaration() {
    let text = "PARAMETERS { i = 1 } DEFINITIONS { f(i) = i > 0 : &&[0 <= i < i] X[i] g  g ~ F i : i } OUTPUTS { g } ASSERT { i: X[i] g }";
    let analysis = sound(text);
    let names: Vec<_> =
        analysis.tree().items().flat_map(|item| item.names()).filter(|name| name.text() == "i").collect();
    let declaration =
        |&name| names.iter().position(|other| other.span() == analysis.resolve(name).unwrap().span()).unwrap();
    assert_eq!(names.iter().map(declaration).collect::<Vec<_>>(), [0, 1, 1, 3, 1, 3, 6, 6, 8, 0]);
    let count = |index: usize| analysis.occurrences(analysis.resolve(names[index]).unwrap()).len();
    assert_eq!([0, 1, 3, 6, 8].map(count), [2, 3, 2, 2, 1]);
}
