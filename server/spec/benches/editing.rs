//! What an edit of one item costs the front end, beside reading the file afresh.
//!
//! `cargo bench -p ctlstar-spec` makes 200 seeded edits of random properties in a generated file, and prints the
//! median and the 95th percentile of each step.

use std::hint::black_box;
use std::time::{Duration, Instant};

use ctlstar_spec::{Analysis, Cache, Overrides};
use ctlstar_syntax::{Language, SyntaxTree};

const EDITS: usize = 200;
/// Reading afresh is slow and steady, so it is timed at every tenth edit.
const FRESH_EVERY: usize = 10;

/// A tenth of the lines are signals, a tenth definitions, and the rest properties.
fn specification(lines: usize) -> String {
    let clients = lines / 20;
    let each = |count: usize, line: &dyn Fn(usize, usize) -> String| -> String {
        (0..count).map(|n| format!("  {}\n", line(n, n % clients))).collect()
    };
    format!(
        "INPUTS {{\n{}}}\nOUTPUTS {{\n{}}}\nDEFINITIONS {{\n{}}}\nGUARANTEE {{\n{}}}\n",
        each(clients, &|_, i| format!("r{i};")),
        each(clients, &|_, i| format!("g{i};")),
        each(2 * clients, &|n, i| format!("waits{n}(p) = p && !g{i} && X !g{i};")),
        each(16 * clients, &|n, i| format!("p{n}: AG (waits{}(r{i}) -> X[1] F (g{i} && !g{}));", n / 8, n / 16)),
    )
}

#[derive(Default)]
struct Times(Vec<Duration>);

impl Times {
    fn record(&mut self, work: impl FnOnce()) {
        let start = Instant::now();
        work();
        self.0.push(start.elapsed());
    }

    fn milliseconds(&mut self, percentile: usize) -> f64 {
        self.0.sort();
        self.0[self.0.len() * percentile / 100].as_secs_f64() * 1000.0
    }
}

fn main() {
    println!("| lines | step | percentile | afresh | after an edit | ratio |\n|---|---|---|---|---|---|");
    for lines in [1_000, 10_000] {
        let (mut text, overrides, mut cache) = (specification(lines), Overrides::new(), Cache::default());
        let places: Vec<usize> = text.match_indices("X[1]").map(|(offset, _)| offset + 2).collect();
        let mut tree = SyntaxTree::parse(&text, Language::Ctls);
        let mut analysis = Analysis::with_cache(&tree, &overrides, &mut cache);
        let [mut parse, mut reparse, mut analyse, mut reanalyse]: [Times; 4] = Default::default();
        let mut random = fastrand::Rng::with_seed(1);
        for edit in 0..EDITS {
            let place = places[random.usize(..places.len())];
            text.replace_range(place..=place, &random.u8(2..10).to_string());
            if edit % FRESH_EVERY == 0 {
                parse.record(|| drop(black_box(SyntaxTree::parse(&text, Language::Ctls))));
                analyse.record(|| drop(black_box(Analysis::new(&tree, &overrides))));
            }
            // The analysis holds the old tree too, so it goes first.
            drop(analysis);
            reparse.record(|| tree = tree.reparse(&text));
            let start = Instant::now();
            analysis = Analysis::with_cache(&tree, &overrides, &mut cache);
            reanalyse.0.push(start.elapsed());
            assert!(!analysis.has_errors());
        }
        for (step, fresh, edited) in [("parse", &mut parse, &mut reparse), ("analyse", &mut analyse, &mut reanalyse)] {
            for percentile in [50, 95] {
                let (fresh, edited) = (fresh.milliseconds(percentile), edited.milliseconds(percentile));
                println!(
                    "| {lines} | {step} | {percentile} | {fresh:.2} ms | {edited:.3} ms | {:.0}× |",
                    fresh / edited
                );
            }
        }
    }
}
