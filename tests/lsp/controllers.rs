//! What a client gets of a controller: its size, its steps in values, its wishes, its warning and its exports.

use serde_json::{Value, json};

use crate::client::{Client, URI};
use crate::specifications::*;
use crate::support::Folder;

const HEATER: &str = "INFO { SEMANTICS: Mealy } INPUTS { heat: -2..2; door; } OUTPUTS { fan: {OFF, LOW, HIGH}; }
    REGISTERS { last: -2..2 = 0 then heat; } ASSERT { hot: heat > last -> fan == HIGH; }";

const SABOTAGE: &str = include_str!("../editors/fixtures/sabotage.ctls");

fn synthesize(client: &mut Client, text: &str) -> Value {
    client.open(text);
    client.command("synthesize", json!({"uri": URI, "quiet": true})).unwrap()
}

#[test]
fn a_play_shows_and_takes_values_and_is_saved_as_vcd() {
    let mut client = Client::plain();
    let handle = synthesize(&mut client, HEATER)["handle"].take();
    assert_eq!(field(list(&handle["variables"]), "/name"), ["heat", "door", "fan", "last"]);
    assert_eq!(
        handle["variables"][3],
        json!({"name": "last", "role": "register", "type": "range", "low": -2, "high": 2})
    );

    let run = json!({"id": handle["id"], "moves": [{"values": {"heat": -1}}, {"values": {"heat": 2, "door": true}}]});
    let position = client.command("play", run.clone()).unwrap();
    assert_eq!(position["steps"][1]["values"], json!({"heat": 2, "door": true, "fan": "HIGH", "last": -1}));
    assert_eq!(position["shown_values"]["last"], 2);
    assert!(client.command("vcd", run).unwrap()["text"].as_str().unwrap().contains(" fan "));

    let refusal = client.command("play", json!({"id": handle["id"], "moves": [{"values": {"heat": 3}}]})).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().contains("heat"), "{refusal}");
}

#[test]
fn a_large_controller_stays_a_circuit_and_is_stepped_and_exported() {
    let mut client = Client::plain();
    let echo = "INPUTS { x: 0..1023; } OUTPUTS { y: 0..1023; } ASSERT { next(y) == x; }";
    let answer = synthesize(&mut client, echo);
    let handle = &answer["handle"];
    assert_eq!(
        (&handle["listed"], &handle["states"], &answer["format"]),
        (&json!(false), &json!(1024), &json!("aiger"))
    );
    assert!(answer["summary"].as_str().unwrap().starts_with("Realisable with 1024 states, 10 latches and "));

    let position = client.command("play", json!({"id": handle["id"], "moves": [{"values": {"x": 1000}}]})).unwrap();
    assert_eq!(position["shown_values"]["y"], 1000);
    for (to, extension, sign) in [("c", "c", "_step("), ("python", "py", "def step("), ("rust", "rs", "pub fn step(")] {
        let export = client.command("export", json!({"id": handle["id"], "to": to})).unwrap();
        assert!(export["extension"] == extension && export["text"].as_str().unwrap().contains(sign), "{export}");
        assert!(export["text"].as_str().unwrap().contains("arbiter.ctls"), "it says what it was made from");
    }
}

#[test]
fn only_a_synthesis_tells_a_size() {
    let mut client = rich(json!({"liveCheck": true}));
    client.open(ARBITER);
    assert_eq!(client.receive_until("ctlstar/status", |status| !status["verdict"].is_null())["summary"], "Realisable");
    assert_eq!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["summary"], "Realisable");
}

#[test]
fn a_win_by_breaking_the_assumptions_carries_a_warning_however_it_was_found() {
    for command in [None, Some("check"), Some("synthesize"), Some("explain")] {
        let mut client = rich(json!({"liveCheck": command.is_none()})).ignoring("textDocument/publishDiagnostics");
        client.open(SABOTAGE);
        if let Some(name) = command {
            let answer = client.command(name, json!({"uri": URI, "quiet": true})).unwrap();
            assert!(answer["warning"].is_string() && answer["handle"].is_null(), "{answer}");
            assert!(name == "check" || answer["summary"] == "Realisable, but no controller is built", "{answer}");
        }
        client.receive_until("ctlstar/status", |status| status["warning"].is_string() && status["running"].is_null());
        assert_eq!(lens_titles(&mut client)[0], "⚠ Realisable by breaking assumptions");

        let honest = SABOTAGE.replace("(r && !jam)", "r").replace(" G !g;", "");
        client.edit(whole(), &honest);
        assert_eq!(client.command("synthesize", json!({"uri": URI, "quiet": true})).unwrap().get("warning"), None);
    }
}

#[test]
fn allowing_broken_assumptions_is_another_meaning_and_gives_the_controller() {
    let mut client = Client::plain();
    let refused = synthesize(&mut client, SABOTAGE);
    let allowed = synthesize(&mut client, &format!("// ctlstar: allow-file(broken-assumptions)\n{SABOTAGE}"));
    assert!(allowed["handle"].is_object() && allowed["meaning"] != refused["meaning"], "{allowed}");
}

#[test]
fn the_stepper_and_the_exports_hold_the_controller_of_the_command_line() {
    let text = "INPUTS { r[2]; } OUTPUTS { g[2]; } GUARANTEE { G !(g[0] && g[1]); &&[0 <= i < 2] G (r[i] -> F g[i]); }";
    let mut client = Client::start(json!({}), json!({"engine": "symbolic"}));
    let id = synthesize(&mut client, text)["handle"]["id"].take();
    let folder = Folder::with("arbiter.ctls", text);
    for to in ["c", "python", "verilog", "aiger", "hoa"] {
        folder.ctlstar(&["synth", "arbiter.ctls", "--engine", "symbolic", "--to", to, "-o", "out"]).exits(0);
        let written = std::fs::read_to_string(folder.path("out")).unwrap();
        assert_eq!(client.command("export", json!({"id": id, "to": to})).unwrap()["text"], written, "{to}");
    }

    let machine = client.command("export", json!({"id": id, "to": "json"})).unwrap()["text"].take();
    let moves = [&["r_0", "r_1"][..], &[], &["r_1"], &["r_0"], &[], &[]].map(|on| json!({"on": on}));
    let steps = client.command("play", json!({"id": id, "moves": moves})).unwrap()["steps"].take();
    let machine: Value = serde_json::from_str(machine.as_str().unwrap()).unwrap();
    for step in list(&steps) {
        assert_eq!(
            step["outputs"],
            machine["states"][step["state"].as_u64().unwrap() as usize]["outputs"],
            "{machine}"
        );
    }
}

#[test]
fn wishes_are_kept_or_dropped_and_an_edit_of_one_makes_the_machine_stale() {
    let mut client = Client::plain();
    let text = format!("{HEATER} PREFER {{ airy: G (door -> fan != OFF); silent: G fan != HIGH; }}");
    let answer = synthesize(&mut client, &text);
    let wishes = list(&answer["preferences"]);
    assert_eq!((&wishes[0]["kept"], &wishes[1]["kept"]), (&json!(true), &json!(false)));
    assert_eq!(field(list(&wishes[1]["conflicts_with"]), "/name"), ["hot"]);

    client.edit(whole(), &text.replace("!= OFF", "== HIGH"));
    assert_ne!(client.command("check", json!({"uri": URI, "quiet": true})).unwrap()["meaning"], answer["meaning"]);
}

#[test]
fn the_setting_prefer_chooses_the_controller() {
    // The smallest circuit grants all the time.
    let grants_unasked = |prefer: Value| {
        let mut client = Client::start(json!({}), json!({"prefer": prefer}));
        let answer = synthesize(&mut client, "INPUTS { r; } OUTPUTS { g; } GUARANTEE { G (r -> X g); }");
        let position = client.command("play", json!({"id": answer["handle"]["id"], "moves": [{"on": []}]})).unwrap();
        position["shown_values"]["g"] == true
    };
    assert_eq!([Value::Null, json!("quiet"), json!("small")].map(grants_unasked), [false, false, true]);
}

#[test]
fn the_settings_name_exported_code_and_add_its_monitor() {
    let exported = |settings: Value, to: &str| {
        let mut client = Client::start(json!({}), settings);
        let answer = synthesize(&mut client, &format!("{HEATER} REQUIRE {{ door -> X !door; }}"));
        let export = client.command("export", json!({"id": answer["handle"]["id"], "to": to})).unwrap();
        ["heater_step", "assumptions_broken"].map(|word| export["text"].as_str().unwrap().contains(word))
    };
    assert_eq!(exported(json!({}), "c"), [false, false]);
    assert_eq!(exported(json!({"codeName": "heater", "monitor": true}), "c"), [true, true]);
    assert_eq!(exported(json!({"monitor": true}), "aiger"), [false, false]);
}

#[test]
fn an_export_may_choose_its_own_name_and_monitor_and_be_a_header() {
    let mut client = Client::start(json!({}), json!({"codeName": "other"}));
    let id = synthesize(&mut client, &format!("{HEATER} REQUIRE {{ door -> X !door; }}"))["handle"]["id"].take();
    let argument = json!({"id": id, "to": "c", "name": "heater", "monitor": true, "header": true});
    let export = client.command("export", argument).unwrap();
    assert_eq!(export["extension"], "h");
    for word in ["heater_step", "assumptions_broken", "Include this header"] {
        assert!(export["text"].as_str().unwrap().contains(word), "{word}");
    }
    let refusal = client.command("export", json!({"id": id, "to": "c", "name": "a b"})).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().starts_with("A name for code is a letter"));
}

#[test]
fn a_long_conflict_is_counted_in_the_lens_and_quoted_in_the_answer() {
    let mut client = Client::plain().ignoring("textDocument/publishDiagnostics");
    client.open(
        "INPUTS { request[2]; } OUTPUTS { granted[2]; }
         ASSERT { &&[0 <= i < 2] (request[i] -> X granted[i]); !(granted[0] && granted[1]); }",
    );
    let answer = client.command("explain", json!({"uri": URI, "quiet": true})).unwrap();
    assert_eq!(lens_titles(&mut client)[0], "Unrealisable: 2 properties conflict");
    let sources = field(list(&answer["core"]), "/source");
    assert!(sources[0] == sources[1] && sources[0].contains("request[i] -> X granted[i]"), "{sources:?}");
}

#[test]
fn a_play_goes_on_from_the_same_moves_previews_its_step_and_is_saved() {
    let mut client = Client::plain();
    let timer = "INFO { SEMANTICS: Mealy  TICK: 1s }  INPUTS { on; x: 0..3; }  OUTPUTS { done; }
        REGISTERS { t: 0..1min = 0 then ite(on, min(t + 1, 1min), 0); }  ASSERT { done <-> on && t == 1min; }";
    let id = synthesize(&mut client, timer)["handle"]["id"].take();
    let mut play =
        |moves: Value, set: Value| client.command("play", json!({"id": id, "moves": moves, "set": set, "recent": 2}));
    let on = json!({"set": {"on": true}});

    let long = play(json!([on, {"set": {}, "length": "59s"}]), json!({"x": 2, "gone": true})).unwrap();
    assert_eq!((&long["steps_taken"], &long["time"]), (&json!(60), &json!("1min")));
    assert_eq!(field(list(&long["steps"]), "/time"), ["1s–58s", "59s"]);
    assert_eq!(long["steps"][0]["moved"], json!({"t": 58}));
    assert_eq!(long["preview"]["values"], json!({"on": true, "x": 2, "done": true, "t": 60}));

    assert!(
        play(json!([on, {"set": {}, "length": "soon"}]), json!({})).unwrap_err()["message"]
            .to_string()
            .contains("soon")
    );
    let short = play(json!([on, {"values": {}}]), json!({"x": 4})).unwrap();
    assert_eq!((&short["steps_taken"], &short["shown_values"]["t"]), (&json!(2), &json!(0)));
    assert!(short["preview"].is_null() && short["refusal"].as_str().unwrap().contains("0 to 3"), "{short}");

    let moves = json!([{"set": {"on": true}, "length": "until done"}]);
    let saved = client.command("scenario", json!({"id": id, "moves": moves, "name": "waits"})).unwrap();
    assert_eq!(saved["text"], "SCENARIO waits {\n  set on;\n  for 1min;\n  expect done;\n}\n");
    assert!(client.command("scenario", json!({"id": id, "moves": moves, "name": "a }"})).is_err());
}

#[test]
fn a_preview_has_the_rules_with_their_values_and_says_why() {
    let mut client = Client::plain();
    let handle = synthesize(&mut client, include_str!("../editors/fixtures/hoist.ctls"))["handle"].take();
    assert_eq!(handle["has_rules"], true);
    let mut preview = |length: &str| {
        let moves = json!([{"set": {"lift": true}, "length": length}]);
        let asked = json!({"id": handle["id"], "moves": moves, "set": {}, "why": "up"});
        client.command("play", asked).unwrap()["preview"].take()
    };
    // The last is shorter than the one before it, so the rules must go back too.
    for (length, timer, is_up) in [("for 10s", 100, false), ("for 30.2s", 300, true), ("for 7", 7, false)] {
        let preview = preview(length);
        let rule = |name: &str| list(&preview["rules"]).iter().find(|rule| rule["target"]["text"] == name).unwrap();
        assert_eq!((&rule("up")["target"]["holds"], &preview["values"]["up"]), (&json!(is_up), &json!(is_up)));
        assert_eq!(field(list(&rule("up")["terms"]), "/text").concat(), "lift && warned && height < 9");
        let comparison = &rule("warned")["terms"][0];
        assert_eq!((&comparison["holds"], &comparison["value"]), (&json!(is_up), &json!(timer.to_string())));
        assert_eq!(rule("horn_t")["target"]["value"], (timer + 1).min(300).to_string());
        assert!(preview["why"].as_str().unwrap().contains("`hoists`"), "{preview}");
    }
}

#[test]
fn a_rule_selects_among_its_helpers_by_their_name() {
    let mut client = Client::plain();
    let handle = synthesize(&mut client, include_str!("../../examples/lift.ctls"))["handle"].take();
    let preview =
        client.command("play", json!({"id": handle["id"], "moves": [], "set": {}})).unwrap()["preview"].take();
    let terms = |rule| field(list(rule), "/text").concat();
    let text: String = list(&preview["rules"]).iter().map(|rule| terms(&rule["terms"])).collect();
    assert!(text.contains("service_due[floor]"), "{text}");
}
