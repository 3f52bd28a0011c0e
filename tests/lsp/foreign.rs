//! `ctlstar.import`

use serde_json::json;

use crate::client::range_of;
use crate::specifications::rich;
use crate::support::Folder;

#[test]
fn imports_a_file_or_a_buffer_and_places_its_errors() {
    let folder = Folder::with("lamp.spectra", "spec Lamp sys boolean on; gar GF on;");
    let (mut client, uri) = (rich(json!({})), folder.uri("lamp.spectra"));
    let answer = client.command("import", json!({"uri": uri})).unwrap();
    assert!(answer["text"].as_str().unwrap().contains("GUARANTEE { GF on; }"), "{answer}");

    let edited = "spec Lamp\n/* ☀ */ gar GF off;";
    let answer = client.command("import", json!({"uri": uri, "text": edited})).unwrap();
    assert_eq!(answer["text"], json!(null));
    assert_eq!(
        answer["errors"],
        json!([{"uri": uri, "range": range_of(edited, "off"), "message": "`off` is not declared"}])
    );

    let refusal = client.command("import", json!({"uri": folder.uri("lamp.ctls")})).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().starts_with("Only a .spectra"));
}
