//! Runs the specifications and the commands of the README and the manual, each page in a folder of its own.
//!
//! - A fence with `file=NAME` after its language is written to that file.
//! - In a `console` fence, each `$ command` runs in bash and must print the lines below it, on either stream.
//!   A line `…` stands for any lines, and a line that ends in `…` for any that starts the same.
//! - A `ctls` or `tlsf` fence that declares outputs must have no error, unless it is marked `fails`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{BINARY, Folder, project_root, run};

struct Fence<'a> {
    /// The language, then any marks.
    words: Vec<&'a str>,
    body: &'a str,
}

fn fences(page: &str) -> impl Iterator<Item = Fence<'_>> {
    page.split("\n```").skip(1).step_by(2).map(|fence| {
        let (head, body) = fence.split_once('\n').unwrap_or((fence, ""));
        Fence { words: head.split_whitespace().collect(), body }
    })
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        ([], _) => actual.is_empty(),
        (["…", rest @ ..], _) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        (_, []) => false,
        ([line, rest @ ..], [printed, printed_rest @ ..]) => {
            let same = line.strip_suffix('…').map_or(line == printed, |start| printed.starts_with(start));
            same && matches(rest, printed_rest)
        }
    }
}

fn trimmed_lines(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

/// What is wrong with each command of a `console` fence, if anything.
fn run_session(folder: &Folder, session: &str) -> Vec<Option<String>> {
    let binaries = Path::new(BINARY).parent().unwrap().to_owned();
    let inherited = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&inherited))).unwrap();
    let run_step = |step: &str| {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let script = format!("exec 2>&1; {command}");
        let printed = run(folder.command("bash", &["-c", &script]).env("PATH", &path), b"").stdout;
        (!matches(&trimmed_lines(expected), &trimmed_lines(&printed))).then(|| format!("$ {command}\n{printed}"))
    };
    format!("\n{session}").split("\n$ ").skip(1).map(run_step).collect()
}

fn lint(folder: &Folder, language: &str, fence: &Fence) -> Option<String> {
    let run = folder.ctlstar_with_input(&["lint", "-", "--language", language], fence.body);
    let expected: &[i32] = if fence.words.contains(&"fails") { &[2] } else { &[0, 1] };
    (!expected.contains(&run.status.code().unwrap())).then(|| format!("{}\n{}", fence.body, run.stderr))
}

/// One entry for each thing that was tried.
fn try_page(page: &Path) -> Vec<Option<String>> {
    let folder = Folder::new();
    folder.tool("cp", &["-R", project_root().join("examples").to_str().unwrap(), "."]);
    let mut results = Vec::new();
    for fence in fences(&fs::read_to_string(page).unwrap()) {
        if let Some(name) = fence.words.iter().find_map(|word| word.strip_prefix("file=")) {
            folder.write(name, format!("{}\n", fence.body));
        }
        match fence.words.first() {
            Some(&"console") => results.extend(run_session(&folder, fence.body)),
            Some(&language @ ("ctls" | "tlsf")) if fence.body.contains("OUTPUTS") => {
                results.push(lint(&folder, language, &fence));
            }
            _ => {}
        }
    }
    results
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(project_root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([project_root().join("README.md")]).collect()
}

#[test]
fn the_manual_does_what_it_shows() {
    let (mut tried, mut faults) = (0, Vec::new());
    for page in pages() {
        let results = try_page(&page);
        tried += results.len();
        faults.extend(results.into_iter().flatten().map(|fault| format!("==== {}\n{fault}", page.display())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(tried > 20, "only {tried} commands and specifications were found");
}

/// The anchor that a forge gives each heading.
fn anchors(page: &str) -> Vec<String> {
    let headings = page.lines().filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches(['#', ' ']));
    let kept = |c: &char| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_');
    headings.map(|heading| heading.to_lowercase().chars().filter(kept).collect::<String>().replace(' ', "-")).collect()
}

#[test]
fn each_link_leads_somewhere() {
    let mut followed = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(link.contains("://") || target.exists(), "{}: {link}", page.display());
            let has_anchor = || anchors(&fs::read_to_string(&target).unwrap()).iter().any(|known| known == anchor);
            assert!(anchor.is_empty() || has_anchor(), "{}: {link}", page.display());
            followed += 1;
        }
    }
    assert!(followed > 50, "{followed}");
}

#[test]
fn the_reference_names_every_command_and_option() {
    let reference = fs::read_to_string(project_root().join("docs/commands.md")).unwrap();
    let folder = Folder::new();
    let overview = folder.ctlstar(&["-h"]).exits(0).stdout;
    let rows = overview.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = rows.filter_map(|row| row.split_whitespace().next()).collect();
    assert!(commands.contains(&"synth"), "{overview}");
    for command in commands {
        assert!(reference.contains(&format!("`{command}")), "docs/commands.md lacks `{command}`");
        let help = folder.ctlstar(&[command, "-h"]).stdout;
        for option in help.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|word| word.starts_with("--")) {
            assert!(reference.contains(option), "docs/commands.md lacks `{command} {option}`");
        }
    }
}

#[test]
fn an_ellipsis_stands_for_what_is_left_out_and_no_more() {
    assert!(matches(&["a", "…", "d…"], &["a", "b", "c", "de"]));
    assert!(!matches(&["a", "…", "d"], &["a", "b", "de"]));
    assert!(!matches(&["a"], &["a", "b"]));
}
