//! Runs the real binary, and other tools, in a folder of their own and under a time limit.

// Each test binary uses another part of this module.
#![allow(dead_code)]

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_ctlstar");

/// Far above what any test needs. It is there to end a hang, not to measure speed.
const TIME_LIMIT: Duration = Duration::from_secs(120);

pub fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn path_of(uri: &str) -> PathBuf {
    uri.strip_prefix(if cfg!(windows) { "file:///" } else { "file://" }).unwrap().into()
}

/// A temporary working folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Folder::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.path(name).display().to_string();
        if cfg!(windows) { format!("file:///{}", path.replace('\\', "/")) } else { format!("file://{path}") }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn file_names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `program` in this folder, with all three streams piped.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env_remove("CTLSTAR_DEBUG");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn ctlstar(&self, arguments: &[&str]) -> Run {
        self.ctlstar_with_input(arguments, "")
    }

    pub fn ctlstar_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        run(&mut self.command(BINARY, arguments), input.as_ref())
    }

    /// Runs another tool, which must be installed and must succeed.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Run {
        run(&mut self.command(program, arguments), b"").exits(0)
    }
}

/// A process that has ended.
#[derive(Debug)]
pub struct Run {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.status.code(), Some(code), "{}", self.excerpt());
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "standard output lacks {text:?}\n{}", self.excerpt());
        self
    }

    #[track_caller]
    pub fn remarks(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "standard error lacks {text:?}\n{}", self.excerpt());
        self
    }

    pub fn first_line(&self) -> &str {
        self.stdout.lines().next().unwrap_or_default()
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}\n{}", self.excerpt()))
    }

    fn excerpt(&self) -> String {
        format!("{}\n--- stdout\n{:.3000}\n--- stderr\n{:.3000}", self.status, self.stdout, self.stderr)
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let program = command.get_program().to_owned();
    let child =
        command.spawn().unwrap_or_else(|error| panic!("cannot run {program:?}; tests/run installs it: {error}"));
    finish(child, input)
}

/// Feeds a started process and waits for its end.
pub fn finish(mut child: Child, input: &[u8]) -> Run {
    fn read(stream: Option<impl Read>) -> String {
        let mut bytes = Vec::new();
        if let Some(mut stream) = stream {
            stream.read_to_end(&mut bytes).unwrap();
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }

    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let input = input.to_vec();
    // A process may well end without reading its input.
    thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    let (stdout, stderr) = (thread::spawn(|| read(stdout)), thread::spawn(|| read(stderr)));
    let Some(status) = poll(|| child.try_wait().unwrap()) else {
        child.kill().unwrap();
        panic!("the process still ran after {TIME_LIMIT:?}");
    };
    Run { status, stdout: stdout.join().unwrap(), stderr: stderr.join().unwrap() }
}

/// Waits until `probe` gives a value.
#[track_caller]
pub fn eventually<T>(what: &str, probe: impl FnMut() -> Option<T>) -> T {
    poll(probe).unwrap_or_else(|| panic!("waited in vain for {what}"))
}

fn poll<T>(mut probe: impl FnMut() -> Option<T>) -> Option<T> {
    let started = Instant::now();
    while started.elapsed() < TIME_LIMIT {
        if let Some(value) = probe() {
            return Some(value);
        }
        thread::sleep((started.elapsed() / 4).clamp(Duration::from_millis(1), Duration::from_millis(50)));
    }
    None
}

/// The processes that `parent` has started.
#[cfg(target_os = "linux")]
pub fn children_of(parent: u32) -> Vec<u32> {
    let ids = fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    let mark = format!("\nPPid:\t{parent}\n");
    ids.filter(|id| fs::read_to_string(format!("/proc/{id}/status")).is_ok_and(|text| text.contains(&mark))).collect()
}

#[cfg(not(target_os = "linux"))]
pub fn children_of(parent: u32) -> Vec<u32> {
    let mut system = sysinfo::System::new();
    system.refresh_processes_specifics(sysinfo::ProcessesToUpdate::All, true, sysinfo::ProcessRefreshKind::nothing());
    // Windows counts a console's host as a child too.
    let solvers = system.processes_by_name("ctlstar".as_ref());
    let children = solvers.filter(|solver| solver.parent().is_some_and(|id| id.as_u32() == parent));
    let mut ids: Vec<_> = children.map(|child| child.pid().as_u32()).collect();
    ids.sort_unstable();
    ids
}

/// Ends a process that the test started, as a user would from outside.
pub fn kill(process: u32) {
    #[cfg(unix)]
    signal(process, "KILL");
    #[cfg(windows)]
    Folder::new().tool("taskkill", &["/f", "/pid", &process.to_string()]);
}

/// Sends a signal, such as `STOP`, to a process that the test started.
#[cfg(unix)]
pub fn signal(process: u32, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -s {name} {process}")]).status().unwrap().success());
}
