//! Imports from the disk, and the warnings that every command shows.

use crate::support::Folder;

#[test]
fn a_path_starts_at_the_importing_file() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("specs/parts")).unwrap();
    folder.write("specs/main.ctls", "IMPORT \"parts/plant.ctls\"; GUARANTEE { G (r -> X g); }");
    folder.write("specs/parts/plant.ctls", "IMPORT \"../signals.ctls\";\nASSERT { g -> X !g; }");
    folder.write("specs/signals.ctls", "INPUTS { r; } OUTPUTS { g; }");
    folder.ctlstar(&["check", "specs/main.ctls"]).exits(1);
    folder.write("specs/parts/plant.ctls", "IMPORT \"../signals.ctls\";\nASSERT { g -> X !h; }");
    folder.ctlstar(&["check", "specs/main.ctls"]).exits(2).remarks("plant.ctls:2:18");
    let report = folder.ctlstar(&["lint", "specs/main.ctls", "--format", "json"]).exits(2).json();
    let error = &report["diagnostics"][0];
    assert_eq!(error["file"].as_str().unwrap().replace('\\', "/"), "specs/parts/plant.ctls");
    assert_eq!((&error["line"], &error["column"]), (&2.into(), &18.into()));
}

#[test]
fn a_name_that_two_files_declare_is_drawn_in_both() {
    let folder = Folder::with("a.ctls", "IMPORT \"b.ctls\";\nOUTPUTS { g; }");
    folder.write("b.ctls", "INPUTS { g; }");
    folder.ctlstar(&["lint", "a.ctls"]).exits(2).remarks("a.ctls:2:11").remarks("b.ctls:1:10").remarks("by this input");
}

#[cfg(unix)]
#[test]
fn what_is_no_regular_file_is_refused_unopened() {
    let folder = Folder::new();
    folder.tool("mkfifo", &["pipe.ctls"]);
    folder.tool("ln", &["-s", "a.ctls", "link.ctls"]);
    for (path, why) in [
        ("pipe.ctls", "not a regular file"),
        ("/dev/zero", "not a regular file"),
        ("..", "a folder"),
        ("absent.ctls", "no such file"),
        ("link.ctls", "this very file"),
    ] {
        folder.write("a.ctls", format!("IMPORT \"{path}\";"));
        folder.ctlstar(&["check", "a.ctls"]).exits(2).remarks(why).remarks("a.ctls:1:8");
    }
}

#[test]
fn every_solving_command_warns_of_a_misread_formula() {
    let folder = Folder::with("a.ctls", "INPUTS { r; spare; } OUTPUTS { g; done; } GUARANTEE { G (r -> g U done); }");
    folder.ctlstar(&["synth", "a.ctls", "-o", "m.hoa"]).exits(0);
    for command in [&["check"][..], &["synth"], &["explain"], &["translate"], &["play"], &["verify", "m.hoa"]] {
        let arguments = [&command[..1], &["a.ctls"], &command[1..]].concat();
        let run = folder.ctlstar(&arguments).exits(0).remarks("is `(a -> b) U c`");
        assert!(!run.stderr.contains("unused-signal"), "{command:?}");
    }
}
