//! Synthesises a file in this process, and prints the verdict: `cargo run --example embed examples/lift.ctls`.

use std::path::PathBuf;
use std::time::Duration;

use ctlstar::{Disk, InProcess, News, Options, Overrides};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = PathBuf::from(std::env::args_os().nth(1).ok_or("name a specification")?);
    let specification = ctlstar::load(&path, &Overrides::new(), &mut Disk)?;

    let show = |(News::Progress(line) | News::Notice(line)): News<'_>| eprintln!("{line}");
    let runner = InProcess { timeout: Some(Duration::from_secs(60)), on_news: Some(&show), ..InProcess::default() };
    let report = ctlstar::synthesise(&specification, &Options::default(), &runner)?;

    println!("{}", report.verdict().word());
    if let Some(controller) = &report.found.controller {
        let circuit = controller.circuit();
        println!("{} latches and {} gates", circuit.latches.len(), circuit.gate_count());
    }
    report.caveat().iter().chain(&report.found.warning).for_each(|remark| eprintln!("{remark}"));
    Ok(())
}
