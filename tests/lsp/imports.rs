//! Specifications of several files.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, at, range_of};
use crate::specifications::*;
use crate::support::{Folder, children_of, eventually, kill, path_of};

const PLANT: &str = "INPUTS { level: 0..9; }\nOUTPUTS { pump; }\nASSERT { dry: level == 0 -> !pump; }\n";
const TANK: &str = "IMPORT patterns;\nIMPORT \"parts/../parts/plant.ctls\";\nINFO { SEMANTICS: Mealy }\n\
                    GUARANTEE { drain: universality(level > 7 -> pump); }\n";

struct Project {
    client: Client,
    folder: Folder,
    tank: String,
    plant: String,
}

impl Project {
    /// With the tank open, and its plant on the disk.
    fn new() -> Self {
        let folder = Folder::with("tank.ctls", TANK);
        fs::create_dir(folder.path("parts")).unwrap();
        folder.write("parts/plant.ctls", PLANT);
        let uri = |name| folder.uri(name);
        let params = json!({"rootUri": uri(""), "initializationOptions": {"liveCheck": false}, "capabilities": {
            "textDocument": {"publishDiagnostics": {"relatedInformation": true}},
            "workspace": {"applyEdit": true},
        }});
        let mut client = Client::uninitialized().initialize(params).ignoring("textDocument/publishDiagnostics");
        let (tank, plant) = (uri("tank.ctls"), uri("parts/plant.ctls"));
        client.open_only(&tank, TANK);
        assert_eq!(client.diagnostics(&tank), [Value::Null; 0]);
        Self { client, folder, tank, plant }
    }

    fn ask(&mut self, feature: &str, uri: &str, mut params: Value) -> Result<Value, Value> {
        params["textDocument"] = json!({"uri": uri});
        self.client.try_request(&format!("textDocument/{feature}"), params)
    }

    fn rename(&mut self, uri: &str, mut place: Value, new_name: &str) -> Result<Value, Value> {
        place["newName"] = json!(new_name);
        self.ask("rename", uri, place).map(|mut edit| edit["changes"].take())
    }

    fn verdict(&mut self) -> Value {
        self.client.command("check", json!({"uri": self.tank, "quiet": true})).unwrap()["verdict"].take()
    }

    /// Waits until the tank's diagnostics have these codes.
    fn tank_gets(&mut self, codes: &[&str]) -> Vec<Value> {
        std::iter::repeat_with(|| self.client.diagnostics(&self.tank)).find(|all| field(all, "/code") == codes).unwrap()
    }
}

#[test]
fn a_definition_is_found_in_an_import_and_in_the_library() {
    let mut project = Project::new();
    let mut definition = |needle| project.ask("definition", &project.tank.clone(), at(TANK, needle)).unwrap();
    let (level, file, pattern) = (definition("level"), definition("parts/.."), definition("universality"));
    assert_eq!(level, json!({"uri": project.plant, "range": range_of(PLANT, "level")}));
    assert_eq!(file, json!({"uri": project.plant, "range": range_of(PLANT, "")}));

    let uri = pattern["uri"].as_str().unwrap();
    let library = fs::read_to_string(path_of(uri)).unwrap();
    assert_eq!(pattern["range"]["start"], at(&library, "universality(")["position"]);
    project.client.open_only(uri, &library);
    assert_eq!(project.client.diagnostics(uri), [Value::Null; 0]);
}

#[test]
fn an_open_buffer_counts_before_the_disk_until_it_is_closed() {
    let mut project = Project::new();
    let plant = project.plant.clone();
    project.client.open_only(&plant, &PLANT.replace("== 0", "== 9"));
    assert_eq!(project.verdict(), "UNREALIZABLE");

    project.client.change_only(&plant, json!([{"text": PLANT.replace("level", "depth")}]));
    assert_eq!(project.tank_gets(&["unknown-name"])[0]["range"], range_of(TANK, "level"));

    project.client.notify("textDocument/didClose", json!({"textDocument": {"uri": plant}}));
    project.tank_gets(&[]);
    assert_eq!(project.verdict(), "REALIZABLE");
}

#[test]
fn a_file_that_changes_goes_or_comes_back_on_the_disk_is_noticed() {
    let mut project = Project::new();
    project.folder.write("parts/plant.ctls", PLANT.replace("== 0", "> 7"));
    assert_eq!(project.verdict(), "UNREALIZABLE");

    fs::remove_file(project.folder.path("parts/plant.ctls")).unwrap();
    project.tank_gets(&["invalid-import"]);

    let broken = PLANT.replace("!pump", "!pomp");
    project.folder.write("parts/plant.ctls", &broken);
    let error = project.tank_gets(&["unknown-name"]).remove(0);
    assert_eq!(error["range"], range_of(TANK, "\"parts/../parts/plant.ctls\""));
    assert_eq!(
        error["relatedInformation"][0]["location"],
        json!({"uri": project.plant, "range": range_of(&broken, "pomp")})
    );
}

#[test]
fn a_conflict_across_files_has_its_places_in_both() {
    let mut project = Project::new();
    let plant = PLANT.replace("== 0", "== 9");
    project.client.open_only(&project.plant, &plant);
    let answer = project.client.command("explain", json!({"uri": project.tank, "quiet": true})).unwrap();
    let dry = list(&answer["core"]).iter().find(|entry| entry["name"] == "dry").unwrap();
    assert_eq!((&dry["uri"], &dry["source"]), (&json!(project.plant), &json!("level == 9 -> !pump")));
    assert_eq!(dry["range"], range_of(&plant, "dry: level == 9 -> !pump;"));
    let lines: Vec<_> =
        project.tank_gets(&["conflict"; 2]).iter().map(|each| each["range"]["start"]["line"].as_u64()).collect();
    assert!(lines.contains(&Some(1)) && lines.contains(&Some(3)), "{lines:?}");
}

#[test]
fn a_name_is_found_and_renamed_in_every_file_that_shares_it() {
    const ALARM: &str = "IMPORT \"parts/plant.ctls\"; OUTPUTS { bell; } ASSERT { level == 9 -> X bell; }";
    let mut project = Project::new();
    project.folder.write("alarm.ctls", ALARM);
    project.folder.write("unrelated.ctls", "IMPORT patterns; INPUTS { level; }");
    let (tank, plant, alarm) = (project.tank.clone(), project.plant.clone(), project.tank.replace("tank.", "alarm."));

    let mut params = at(TANK, "level");
    params["context"] = json!({"includeDeclaration": true});
    assert_eq!(
        field(list(&project.ask("references", &tank, params).unwrap()), "/uri"),
        [&tank, &plant, &plant, &alarm]
    );
    assert_eq!(list(&project.ask("documentHighlight", &tank, at(TANK, "level")).unwrap()).len(), 1);

    project.client.open_only(&plant, PLANT);
    let changes = project.rename(&plant, at(PLANT, "level"), "depth").unwrap();
    assert_eq!(changes.as_object().unwrap().len(), 3);
    for (uri, text) in [(&tank, TANK), (&plant, PLANT), (&alarm, ALARM)] {
        assert_eq!(apply(text, &changes[uri]), text.replace("level", "depth"));
    }
    let refusal = project.rename(&tank, at(TANK, "level"), "bell").unwrap_err();
    assert_eq!(refusal["message"], "in alarm.ctls, `bell` is taken by the output on line 1");
}

#[test]
fn an_import_is_named_from_the_folder_of_the_document() {
    let mut project = Project::new();
    project.folder.write("parts/plant.ctls", PLANT.replace("== 0", "== 9"));
    let answer = project.client.command("explain", json!({"uri": project.tank, "quiet": true})).unwrap();
    let dry = list(&answer["core"]).iter().find(|entry| entry["name"] == "dry").unwrap();
    assert_eq!(std::path::Path::new(dry["file"].as_str().unwrap()), std::path::Path::new("parts/../parts/plant.ctls"));
    let (text, folder) = (answer["text"].as_str().unwrap(), project.folder.path(""));
    assert!(text.contains("plant.ctls:3") && !text.contains(folder.to_str().unwrap()), "{text}");

    project.folder.write("parts/plant.ctls", PLANT.replace("!pump", "!pomp"));
    assert!(project.tank_gets(&["unknown-name"])[0]["message"].as_str().unwrap().starts_with("in parts"));
}

#[test]
fn a_way_out_in_an_import_is_an_edit_of_that_file() {
    let mut project = Project::new();
    let plant = PLANT.replace("== 0", "== 9");
    project.folder.write("parts/plant.ctls", &plant);
    let answer = project.client.command("explain", json!({"uri": project.tank, "quiet": true})).unwrap();
    let request = json!({"range": whole(), "context": {"diagnostics": []}});
    let offered = project.ask("codeAction", &project.tank.clone(), request).unwrap();
    let mut in_plant = 0;
    for title in field(list(&answer["ways_out"]), "/title") {
        let action = list(&offered).iter().find(|action| action["title"].as_str().unwrap().starts_with(title));
        let changes = &action.expect(title)["arguments"][0]["edit"]["changes"];
        if let Some(edits) = changes.get(&project.plant) {
            project.folder.write("parts/plant.ctls", apply(&plant, edits));
            assert_eq!(project.verdict(), "REALIZABLE", "{title}");
            in_plant += 1;
        }
    }
    assert!(in_plant > 0, "{answer}");
}

#[test]
fn a_verdict_is_not_announced_if_an_import_was_saved_meanwhile() {
    let folder = Folder::with("endless.ctls", ENDLESS);
    let (mut client, top) = (rich(json!({"timeout": 0})), folder.uri("top.ctls"));
    client.open_only(&top, "IMPORT \"endless.ctls\";");
    client.diagnostics(&top);
    let id = client.begin_command("check", json!({"uri": top}));
    let solver = eventually("a solver", || children_of(client.server.id()).pop());
    folder.write("endless.ctls", ARBITER);
    kill(solver);
    client.answer(&id).unwrap();
    let shown = client.receive("ctlstar/result");
    assert_eq!(shown["stale"], true);
    assert!(shown["message"].as_str().unwrap().starts_with("top.ctls has changed"));
    drop(client.ignoring("textDocument/publishDiagnostics"));
}
