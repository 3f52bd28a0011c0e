//! The examples with values.

use crate::support::Folder;

/// Each is realisable, and so is its twin that denies the last property, so the others do not imply it.
#[test]
fn the_last_property_of_each_design_rules_out_a_machine() {
    let folder = Folder::new();
    for (name, parameter) in [
        ("lift", "floors=2"),
        ("junction", "green_time=2"),
        ("tank", "capacity=20"),
        ("uart", "bits=2"),
        ("queue", "depth=3"),
    ] {
        let file = format!("{name}.ctls");
        folder.ctlstar(&["new", &file]).exits(0);
        folder.ctlstar(&["check", &file, "-p", parameter]).exits(0);
        let text = folder.read(&file);
        let text = text.split("\nSCENARIO").next().unwrap();
        let (others, last) = text.rsplit_once(": ").unwrap();
        folder.write(&file, format!("{others}: !{last}"));
        folder.ctlstar(&["check", &file, "-p", parameter]).exits(0);
    }
}
