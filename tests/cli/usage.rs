//! Help, version, colour, progress on a terminal, and `new`.

use crate::specifications::ARBITER;
use crate::support::Folder;
#[cfg(unix)]
use crate::{
    specifications::{endless, guarantee},
    support::{BINARY, run},
};

#[test]
fn version_and_help() {
    let folder = Folder::new();
    assert_eq!(folder.ctlstar(&["--version"]).exits(0).stdout, format!("ctlstar {}\n", env!("CARGO_PKG_VERSION")));
    folder.ctlstar(&["--help"]).exits(0).prints("Exit status:").prints("Examples:");
    folder.ctlstar(&["help", "synth"]).exits(0).prints("--minimal").prints("half of the machine's");
    folder.ctlstar(&[]).exits(2).remarks("Usage:");
}

#[test]
fn bad_usage_says_what_is_expected() {
    let folder = Folder::with("a.ctls", ARBITER);
    let cases = [
        (&["chekc", "a.ctls"][..], "'check'"),
        (&["check", "a.ctls", "--engine", "smt"], "auto, sat, safety, parity"),
        (&["check", "a.ctls", "--timeout", "-1"], "expected seconds"),
        (&["check", "a.ctls", "--timeout", "inf"], "expected seconds"),
        (&["check", "a.ctls", "--memory", "500"], "500M"),
        (&["check", "a.ctls", "--k", "2"], "--via-ltl"),
        (&["synth", "a.ctls", "--to", "vhdl"], "verilog"),
    ];
    for (arguments, hint) in cases {
        assert_eq!(folder.ctlstar(arguments).exits(2).remarks(hint).stdout, "");
    }
}

/// All that a terminal receives.
#[cfg(unix)]
fn on_a_terminal(folder: &Folder, no_color: &str, arguments: &[&str]) -> String {
    let python = ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", BINARY];
    let mut command = folder.command("python3", &[&python, arguments].concat());
    run(command.env("TERM", "xterm").env("NO_COLOR", no_color).env_remove("CLICOLOR"), b"").exits(0).stdout
}

#[cfg(unix)]
#[test]
fn colour_is_only_for_a_terminal_that_wants_it() {
    let has_colour = |text: &str| {
        text.split("\x1b[")
            .skip(1)
            .any(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('m'))
    };
    let folder = Folder::with("good.ctls", ARBITER);
    folder.write("bad.ctls", guarantee("oops"));
    for arguments in [&["check", "good.ctls"][..], &["lint", "bad.ctls"], &["check", "gone.ctls"], &["--help"]] {
        assert!(has_colour(&on_a_terminal(&folder, "", arguments)), "{arguments:?}");
        assert!(!has_colour(&on_a_terminal(&folder, "1", arguments)), "{arguments:?}");
        let piped = folder.ctlstar(arguments);
        assert!(!piped.stdout.contains('\x1b') && !piped.stderr.contains('\x1b'), "{arguments:?}");
    }
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_a_live_line_that_is_wiped_before_the_verdict() {
    let screen = on_a_terminal(&Folder::with("a.ctls", endless()), "1", &["synth", "a.ctls", "--timeout", "1"]);
    let (progress, result) = screen.rsplit_once("\x1b[2K").expect("a line was wiped");
    assert!(progress.contains(" 0s ") && result.starts_with("UNKNOWN\r\n"), "{screen:?}");
}

#[test]
fn new_writes_an_example_that_works_and_overwrites_nothing() {
    let folder = Folder::new();
    folder.ctlstar(&["new", "first"]).exits(0).remarks("ctlstar check first.ctls");
    folder.ctlstar(&["check", "first.ctls"]).exits(0);
    folder.write("first.ctls", "mine");
    folder.ctlstar(&["new", "first.ctls"]).exits(2).remarks("exists");
    assert_eq!(folder.read("first.ctls"), "mine");
}

#[test]
fn new_offers_every_example() {
    let folder = Folder::new();
    let list = folder.ctlstar(&["new"]).exits(0).stdout;
    for entry in std::fs::read_dir(crate::support::project_root().join("examples")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "ctls" || extension == "tlsf") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            assert!(list.contains(name), "{name} is not listed");
            let text = folder.ctlstar(&["new", "-", "--example", name]).exits(0).stdout;
            assert_eq!(text, std::fs::read_to_string(&path).unwrap());
        }
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_and_their_values() {
    let folder = Folder::new();
    folder.write("script", folder.ctlstar(&["completions", "bash"]).exits(0).stdout);
    let typed = "source ./script; COMP_WORDS=(ctlstar synth --to ver); COMP_CWORD=3; _ctlstar ctlstar ver --to; echo $COMPREPLY";
    assert_eq!(folder.tool("bash", &["-c", typed]).stdout, "verilog\n");
}
