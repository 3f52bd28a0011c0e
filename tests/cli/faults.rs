//! Interruptions, kills and broken streams end cleanly, with no false verdict, no lost file and no process left.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use ctlstar_isolation::is_running;

use crate::specifications::{ARBITER, delay, undecided};
use crate::support::{BINARY, Folder, children_of, eventually, finish, run, signal};

/// Starts `ctlstar`, and waits until its solver is at work.
fn start_solving(folder: &Folder, arguments: &[&str]) -> (Child, u32) {
    // A process inherits ignored signals, and a script's `&` ignores SIGINT.
    let parent = folder.command("env", &["--default-signal", BINARY]).args(arguments).spawn().unwrap();
    let has_threads = |child: &u32| fs::read_dir(format!("/proc/{child}/task")).is_ok_and(|tasks| tasks.count() > 1);
    let solver = eventually("the solver to start", || children_of(parent.id()).into_iter().find(has_threads));
    (parent, solver)
}

const SYNTH: [&str; 4] = ["synth", "endless.ctls", "-o", "m.hoa"];

fn endless_job() -> Folder {
    let folder = Folder::with("endless.ctls", undecided());
    folder.write("m.hoa", "old");
    folder
}

#[test]
fn no_solver_outlives_its_parent() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("KILL", 9)] {
        let folder = endless_job();
        let (parent, solver) = start_solving(&folder, &SYNTH);
        signal(parent.id(), name);
        let run = finish(parent, b"");
        assert_eq!((run.status.signal(), run.stdout.as_str(), run.stderr.as_str()), (Some(number), "", ""));
        eventually("the solver to end", || (!is_running(solver)).then_some(()));
        assert_eq!((folder.read("m.hoa"), folder.file_names().len()), ("old".into(), 2));
    }
}

#[test]
fn a_solver_is_gone_when_its_time_is_up() {
    let folder = endless_job();
    let (parent, solver) = start_solving(&folder, &["synth", "endless.ctls", "--timeout", "3"]);
    // Even one that cannot react.
    signal(solver, "STOP");
    finish(parent, b"").exits(3).remarks("time limit");
    assert!(!is_running(solver));
}

#[test]
fn a_killed_solver_is_unknown() {
    let folder = endless_job();
    let (parent, solver) = start_solving(&folder, &SYNTH);
    signal(solver, "KILL");
    assert_eq!(finish(parent, b"").exits(3).remarks("killed").stdout, "UNKNOWN\n");
    assert_eq!(folder.read("m.hoa"), "old");
}

#[test]
fn a_crashed_solver_is_an_internal_error_and_no_verdict() {
    let folder = endless_job();
    let (parent, solver) = start_solving(&folder, &SYNTH);
    signal(solver, "ABRT");
    assert_eq!(finish(parent, b"").exits(4).remarks("internal error").stdout, "");
}

#[test]
fn memory_that_the_system_refuses_is_unknown() {
    let script = "ulimit -c 0; ulimit -v 500000; exec \"$0\" synth endless.ctls";
    let run = run(&mut endless_job().command("sh", &["-c", script, BINARY]), b"");
    assert_eq!(run.exits(3).remarks("no more memory").stdout, "UNKNOWN\n");
}

#[test]
fn memory_that_the_sat_library_is_refused_is_unknown() {
    let folder = Folder::with("a.ctls", delay(9));
    // Which allocation is the first to fail differs with the limit.
    for kibibytes in [330_000, 360_000] {
        let script = format!("ulimit -c 0; ulimit -v {kibibytes}; exec \"$0\" synth a.ctls --engine sat");
        run(&mut folder.command("sh", &["-c", &script, BINARY]), b"").exits(3).remarks("no more memory");
    }
}

#[test]
fn the_limits_are_watched_while_standard_error_is_full() {
    let folder = endless_job();
    let (mut unread, mut full) = std::os::unix::net::UnixStream::pair().unwrap();
    full.set_nonblocking(true).unwrap();
    while std::io::Write::write(&mut full, &[b' '; 512]).is_ok() {}
    full.set_nonblocking(false).unwrap();
    let mut command = folder.command(BINARY, &["synth", "endless.ctls", "-v", "--timeout", "1"]);
    let mut parent = command.stderr(std::os::fd::OwnedFd::from(full)).spawn().unwrap();
    drop(command);
    let solver = eventually("the solver to start", || children_of(parent.id()).pop());
    eventually("the solver to end", || (!is_running(solver)).then_some(()));
    std::io::copy(&mut unread, &mut std::io::sink()).unwrap();
    assert_eq!(parent.wait().unwrap().code(), Some(3));
}

#[test]
fn a_minimal_that_is_cut_short_gives_the_best_machine_and_the_bound() {
    let folder = Folder::with("delay.ctls", delay(6));
    let (mut parent, solver) = start_solving(&folder, &["synth", "delay.ctls", "--minimal", "-v", "--timeout", "100"]);
    let mut progress = BufReader::new(parent.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(progress.any(|line| line.contains("realisable with") && line.contains("no machine with up to")));
    signal(solver, "KILL");
    let last_remark = std::thread::spawn(|| progress.last().unwrap());

    let run = finish(parent, b"").exits(3);
    assert!(run.stdout.starts_with("REALIZABLE\nHOA: v1"), "{run:?}");
    let last_remark = last_remark.join().unwrap();
    assert!(last_remark.contains("the best machine so far has") && last_remark.contains("none has fewer than"));
}

#[test]
fn a_closed_pipe_ends_quietly_and_costs_no_file() {
    let folder = Folder::with("a.ctls", ARBITER);
    for arguments in [&["synth", "a.ctls", "-o", "m.hoa"][..], &["translate", "a.ctls"], &["check", "a.ctls", "a.ctls"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        // Another test's child may hold the reading end for a moment, between its fork and its exec.
        drop(reader);
        eventually("the pipe to close", || std::io::Write::write(&mut &writer, b" ").err());
        assert_eq!(run(folder.command(BINARY, arguments).stdout(writer), b"").exits(141).stderr, "");
    }
    assert!(folder.read("m.hoa").ends_with("--END--\n"));
}

#[test]
fn a_full_disk_behind_a_stream_is_an_error_and_no_panic() {
    let folder = Folder::with("a.ctls", ARBITER);
    let full = || File::options().write(true).open("/dev/full").unwrap();
    for command in ["check", "synth", "translate", "stats", "draw"] {
        run(folder.command(BINARY, &[command, "a.ctls"]).stdout(full()), b"").exits(2).remarks("No space left");
    }
    run(folder.command(BINARY, &["check", "gone.ctls"]).stderr(full()), b"").exits(2);
}

#[test]
fn a_solver_still_starts_after_the_binary_was_replaced() {
    let folder = Folder::new();
    folder.tool("cp", &[BINARY, "ctlstar"]);
    let waiting_for_input = folder.command(folder.path("ctlstar"), &["check", "-"]).spawn().unwrap();
    fs::remove_file(folder.path("ctlstar")).unwrap();
    folder.write("ctlstar", "something else");
    assert_eq!(finish(waiting_for_input, ARBITER.as_bytes()).exits(0).stdout, "REALIZABLE\n");
}
