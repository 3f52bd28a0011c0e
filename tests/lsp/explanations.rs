//! Conflicts, vacuity and ways out, through plain LSP.

use serde_json::json;

use crate::client::{Client, URI, range_of};
use crate::specifications::*;

fn explain(client: &mut Client) -> serde_json::Value {
    client.command("explain", json!({"uri": URI, "quiet": true})).unwrap()
}

#[test]
fn a_conflict_is_linked_diagnostics_that_last_until_the_meaning_changes() {
    let mut client = rich(json!({}));
    client.open(CONFLICT);
    let answer = explain(&mut client);
    let (follow, rest) = (range_of(CONFLICT, "follow: G (r -> g);"), range_of(CONFLICT, "rest: G (!r -> !g);"));
    assert_eq!(
        answer["core"][1],
        json!({"line": 6, "name": "rest", "text": "G (!r -> !g)", "uri": URI, "range": rest, "source": "G (!r -> !g)"})
    );
    assert!(answer["text"].as_str().unwrap().starts_with("UNREALIZABLE\n"));
    let found = client.diagnostics(URI);
    assert_eq!(found[0]["message"], "unrealisable: no machine keeps `follow` together with `rest`");
    assert_eq!([&found[0]["range"], &found[0]["relatedInformation"][0]["location"]["range"]], [&follow, &rest]);

    let moved = client.edit(range_of(CONFLICT, "INPUTS"), "// a comment\nINPUTS");
    assert_eq!(moved.iter().map(|each| &each["range"]["start"]["line"]).collect::<Vec<_>>(), [4, 6]);
    assert!(client.edit(whole(), &CONFLICT.replace("!g", "h")).is_empty());
}

#[test]
fn a_lost_check_is_followed_by_its_conflict() {
    let mut client = Client::plain();
    client.open(CONFLICT);
    assert_eq!(client.command("check", document()).unwrap()["verdict"], "UNREALIZABLE");
    assert_eq!(client.receive("window/showMessage"), json!({"type": 2, "message": "arbiter.ctls: Unrealisable."}));
    assert_eq!(field(&client.diagnostics(URI), "/code"), ["conflict"; 2]);
    assert_eq!(lens_titles(&mut client)[0], "Unrealisable: `follow` and `rest` conflict");
}

#[test]
fn each_way_out_is_a_quick_fix_that_makes_the_file_realisable() {
    let starved = "INPUTS { r; }\nOUTPUTS { g; }\nGUARANTEE {\n  G (r -> X g);\n  GF !g;\n}\n";
    let strict = "INFO { SEMANTICS: Mealy, Strict }\nINPUTS { r; }\nOUTPUTS { g; }\nASSERT { r -> g; !g; }\n";
    let dry_run = include_str!("../cli/conflicts/dry_run.ctls");
    for (text, title) in
        [(dry_run, "Let `min_run` give way"), (CONFLICT, "Mealy"), (starved, "Assume `GF !r`"), (strict, "Assume `!r`")]
    {
        let mut client = Client::plain();
        client.open(text);
        explain(&mut client);
        let range = client.diagnostics(URI).remove(0)["range"].take();
        let mended = after_action(&mut client, text, &range, title);
        assert!(client.edit(whole(), &mended).is_empty(), "{mended}");
        assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["verdict"], "REALIZABLE");
    }
}

#[test]
fn vacuity_is_a_warning() {
    let text = "INPUTS { r; }\nOUTPUTS { g; }\nGUARANTEE {\n  G g;\n  weak: G (r -> F g);\n}\n";
    let mut client = Client::plain();
    client.open(text);
    explain(&mut client);
    let found = client.diagnostics(URI);
    assert_eq!((&found[0]["severity"], &found[0]["range"]), (&json!(2), &range_of(text, "weak: G (r -> F g);")));
}

#[test]
fn the_user_plays_against_the_environment() {
    let mut client = Client::plain();
    client.open(CONFLICT);
    let handle = explain(&mut client)["handle"].take();
    client.diagnostics(URI);
    assert_eq!(handle["subject"], "strategy");
    let id = &handle["id"];
    assert!(
        list(&client.command("play", json!({"id": id, "moves": []})).unwrap()["prompt"]["signals"])
            .contains(&json!("g"))
    );
    let position = client.command("play", json!({"id": id, "moves": [{"on": ["g"]}]})).unwrap();
    assert_eq!(position["steps"][0]["inputs"], json!({"r": false}), "only that breaks a guarantee");
    assert!(
        client.command("export", json!({"id": id, "to": "dot"})).unwrap()["text"]
            .as_str()
            .unwrap()
            .starts_with("digraph")
    );
    assert!(client.command("export", json!({"id": id, "to": "verilog"})).is_err());
}

#[test]
fn a_warning_of_the_solver_follows_its_lines_and_can_be_allowed() {
    let text = "OUTPUTS { g; }\nGUARANTEE {\n  G g;\n  F g;\n}\n";
    let mut client = Client::plain();
    client.open(text);
    explain(&mut client);
    let warning = client.diagnostics(URI).remove(0);
    assert_eq!(warning["message"], "`F g` follows from `G g`.\nline 3: because of `G g`");
    assert_eq!(actions(&mut client, &warning["range"])[0]["isPreferred"], false);
    assert_eq!(
        client.edit(whole(), &format!("\n{text}"))[0]["message"],
        "`F g` follows from `G g`.\nline 4: because of `G g`"
    );
    client.edit(whole(), text);
    let allowed = after_action(&mut client, text, &warning["range"], "Allow `redundant`");
    assert_eq!(client.edit(whole(), &allowed), [] as [serde_json::Value; 0]);
    assert_eq!(explain(&mut client)["warnings"], json!([]));
}
