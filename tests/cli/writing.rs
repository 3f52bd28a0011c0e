//! `fmt` and `-o` replace a file whole or not at all, and keep what it was.

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

use crate::specifications::{ARBITER, guarantee};
use crate::support::{BINARY, Folder, run};

fn untidy() -> String {
    guarantee("G(r->F   g)")
}

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777
}

#[test]
fn fmt_check_names_what_would_change_and_changes_nothing() {
    let folder = Folder::with("a.ctls", untidy());
    assert_eq!(folder.ctlstar(&["fmt", "--check", "a.ctls"]).exits(1).stdout, "a.ctls\n");
    assert_eq!(folder.read("a.ctls"), untidy());
    folder.ctlstar(&["fmt", "a.ctls"]).exits(0);
    assert!(folder.read("a.ctls").contains("G (r -> F g);"));
    assert_eq!(folder.ctlstar(&["fmt", "--check", "a.ctls"]).exits(0).stdout, "");
}

#[test]
fn fmt_leaves_what_it_cannot_parse_and_says_so() {
    let folder = Folder::with("a.ctls", guarantee("G(r->   )"));
    folder.ctlstar(&["fmt", "a.ctls"]).exits(2).remarks("a.ctls:3:");
    assert!(folder.read("a.ctls").contains("G(r->   )"));
}

#[test]
fn fmt_follows_a_link_and_keeps_the_permissions() {
    let folder = Folder::new();
    fs::create_dir(folder.path("links")).unwrap();
    folder.write("real.ctls", untidy());
    fs::set_permissions(folder.path("real.ctls"), Permissions::from_mode(0o640)).unwrap();
    symlink("../real.ctls", folder.path("links/link.ctls")).unwrap();
    folder.ctlstar(&["fmt", "links/link.ctls"]).exits(0);
    assert!(folder.path("links/link.ctls").is_symlink());
    assert!(folder.read("real.ctls").contains("G (r -> F g);"));
    assert_eq!((mode(&folder, "real.ctls"), folder.file_names()), (0o640, vec!["links".into(), "real.ctls".into()]));
}

#[test]
fn a_new_file_gets_the_usual_permissions_even_through_a_link() {
    let folder = Folder::with("a.ctls", ARBITER);
    symlink("new.tlsf", folder.path("link.tlsf")).unwrap();
    folder.ctlstar(&["translate", "a.ctls", "-o", "link.tlsf"]).exits(0);
    assert!(folder.path("link.tlsf").is_symlink());
    assert_eq!(mode(&folder, "new.tlsf"), mode(&folder, "a.ctls"));
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let folder = Folder::with("a.ctls", ARBITER);
    folder.tool("mkfifo", &["pipe"]);
    let pipe = folder.path("pipe");
    let reader = std::thread::spawn(|| fs::read_to_string(pipe).unwrap());
    folder.ctlstar(&["draw", "a.ctls", "-o", "pipe"]).exits(0);
    assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
    assert!(reader.join().unwrap().contains("digraph"));
}

#[test]
fn a_hopeless_or_harmful_output_is_refused() {
    let folder = Folder::with("a.ctls", ARBITER);
    for (output, why) in [("./a.ctls", "name of a specification"), ("no/m.hoa", "does not exist"), (".", "a folder")] {
        assert_eq!(folder.ctlstar(&["synth", "a.ctls", "-o", output]).exits(2).remarks(why).stdout, "");
    }
    assert_eq!(folder.read("a.ctls"), ARBITER);
}

/// A limit on the size of files fails a write as a full disk does, and needs no privileges.
#[test]
fn a_full_disk_loses_no_file_and_leaves_no_scrap() {
    let folder = Folder::with("a.ctls", untidy());
    folder.write("m.hoa", "old");
    for command in ["fmt a.ctls", "synth a.ctls -o m.hoa"] {
        let script = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" {command}");
        run(&mut folder.command("sh", &["-c", &script, BINARY]), b"").exits(2).remarks("cannot write");
        assert_eq!((folder.read("a.ctls"), folder.read("m.hoa")), (untidy(), "old".into()));
        assert_eq!(folder.file_names(), ["a.ctls", "m.hoa"]);
    }
}

/// Without the trap, the same limit sends a deadly signal in the middle of the write.
#[test]
fn a_signal_during_a_write_waits_for_the_clearing_up() {
    let folder = Folder::with("a.ctls", untidy());
    let script = "ulimit -c 0; ulimit -f 0; exec \"$0\" fmt a.ctls";
    assert_eq!(run(&mut folder.command("sh", &["-c", script, BINARY]), b"").status.code(), None);
    assert_eq!((folder.read("a.ctls"), folder.file_names()), (untidy(), vec!["a.ctls".into()]));
}

#[test]
fn a_machine_or_a_drawing_never_takes_the_place_of_a_specification() {
    let folder = Folder::with("a.ctls", untidy());
    for command in ["synth", "draw"] {
        folder
            .ctlstar_with_input(&[command, "-", "-o", "a.ctls"], untidy())
            .exits(2)
            .remarks("name of a specification");
        assert_eq!(folder.read("a.ctls"), untidy());
    }
}

#[test]
fn the_extension_chooses_the_format() {
    let folder = Folder::with("a.ctls", untidy());
    for (command, file, start) in
        [("translate", "p.json", "{"), ("translate", "p.tlsf", "INFO"), ("synth", "m.sv", "//")]
    {
        folder.ctlstar(&[command, "a.ctls", "-o", file]).exits(0);
        assert!(folder.read(file).starts_with(start), "{file}");
    }
    for (command, file, to) in
        [("synth", "m.cpp", "c"), ("translate", "p.v", "ltl"), ("draw", "d.svg", "dot"), ("sat", "s.png", "dot")]
    {
        assert_eq!(folder.ctlstar(&[command, "a.ctls", "-o", file]).exits(2).remarks("`--to`").stdout, "");
        assert!(!folder.path(file).exists());
        folder.ctlstar(&[command, "a.ctls", "-o", file, "--to", to]).exits(0);
        assert!(folder.path(file).exists());
    }
}

#[test]
fn no_command_writes_over_a_file_that_it_reads() {
    let files = [
        ("top", "IMPORT \"plant\"; OUTPUTS { g; } GUARANTEE { G (r -> F g); }"),
        ("plant", "IMPORT \"sensors\";"),
        ("sensors", "INPUTS { r; }"),
        ("formula", "G(r -> Fg)"),
        ("part", ".inputs r"),
        ("machine", "aag 0 0 0 1 0\n1\no0 g\n"),
        ("moves", "r\n"),
    ];
    let folder = Folder::new();
    for (name, text) in files {
        folder.write(name, text);
        symlink(name, folder.path(&format!("soft-{name}"))).unwrap();
        fs::hard_link(folder.path(name), folder.path(&format!("hard-{name}"))).unwrap();
    }
    let refuses = |command: &str, name: &str| {
        for output in [format!("./{name}"), format!("soft-{name}"), format!("hard-{name}")] {
            let script = format!("exec \"$0\" {}", command.replace("OUT", &output));
            run(&mut folder.command("sh", &["-c", &script, BINARY]), b"").exits(2).remarks("reads that file");
        }
    };
    for command in ["synth -o", "translate -o", "draw -o", "sat -o", "play --vcd"] {
        ["top", "plant", "sensors"].into_iter().for_each(|name| refuses(&format!("{command} OUT soft-top"), name));
        ["formula", "part"]
            .into_iter()
            .for_each(|name| refuses(&format!("{command} OUT -F formula --part-file part"), name));
    }
    refuses("translate - -o OUT < top", "top");
    refuses("play top machine --vcd OUT", "machine");
    refuses("play top --vcd OUT < moves", "moves");
    assert!(files.iter().all(|(name, text)| folder.read(name) == *text));
}
