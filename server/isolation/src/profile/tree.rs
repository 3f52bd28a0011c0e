//! The phases as a tree, in which the spans with one name under one parent are summed.

use std::collections::BTreeMap;
use std::fmt;
use std::time::{Duration, SystemTime};

use serde::Serialize;

use super::layer::{Change, ChangeKind};

/// The value of `"stats"` in a report.
#[derive(Clone, Debug, Serialize)]
pub struct Profile {
    /// By the wall clock. Engines run side by side, so their times may add up to more.
    pub seconds: f64,
    pub phases: Vec<Phase>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Phase {
    pub name: String,
    /// With the phases within it.
    pub seconds: f64,
    pub calls: u64,
    /// A limit, a budget of steps or the end of the race stopped one of the calls.
    pub cut_short: bool,
    /// The largest value of each.
    pub sizes: BTreeMap<String, u64>,
    pub phases: Vec<Phase>,
}

pub(super) struct Tree {
    started: SystemTime,
    root: Node,
}

#[derive(Default)]
struct Node {
    name: String,
    is_remote: bool,
    was_entered: bool,
    spent: Duration,
    /// When each call that is still at work was entered.
    open: Vec<SystemTime>,
    calls: u64,
    is_cut_short: bool,
    sizes: BTreeMap<String, u64>,
    children: Vec<Node>,
}

fn between(start: SystemTime, end: SystemTime) -> Duration {
    end.duration_since(start).unwrap_or_default()
}

fn seconds(duration: Duration) -> f64 {
    duration.as_micros() as f64 / 1e6
}

impl Tree {
    pub fn new(started: SystemTime) -> Self {
        Self { started, root: Node::default() }
    }

    pub fn apply(&mut self, Change { path, at, is_remote, kind }: Change) {
        let node = path.into_iter().fold(&mut self.root, |node, name| node.child(name, is_remote));
        match kind {
            ChangeKind::Created => node.calls += 1,
            ChangeKind::Entered => {
                node.was_entered = true;
                node.open.push(at);
            }
            ChangeKind::Left { is_cut_short } => {
                // Whichever entry this is paired with, the sum is the same.
                node.spent += node.open.pop().map(|entered| between(entered, at)).unwrap_or_default();
                node.is_cut_short |= is_cut_short;
            }
            ChangeKind::Sizes(sizes) => {
                for (name, size) in sizes {
                    let largest = node.sizes.entry(name).or_default();
                    *largest = size.max(*largest);
                }
            }
        }
    }

    /// The child process is gone.
    pub fn stop_remote(&mut self, now: SystemTime) {
        let mut stack: Vec<_> = self.root.children.iter_mut().filter(|node| node.is_remote).collect();
        while let Some(node) = stack.pop() {
            node.is_cut_short |= !node.open.is_empty();
            node.spent += node.open.drain(..).map(|entered| between(entered, now)).sum();
            stack.extend(&mut node.children);
        }
    }

    pub fn profile(&self, now: SystemTime) -> Profile {
        Profile { seconds: seconds(between(self.started, now)), phases: self.root.phase(now).phases }
    }
}

impl Node {
    fn child(&mut self, name: String, is_remote: bool) -> &mut Self {
        let known = self.children.iter().position(|child| child.name == name && child.is_remote == is_remote);
        match known {
            Some(index) => &mut self.children[index],
            None => self.children.push_mut(Self { name, is_remote, ..Self::default() }),
        }
    }

    fn phase(&self, now: SystemTime) -> Phase {
        Phase {
            name: self.name.clone(),
            seconds: seconds(self.spent + self.open.iter().map(|&entered| between(entered, now)).sum()),
            calls: self.calls,
            cut_short: self.is_cut_short,
            sizes: self.sizes.clone(),
            phases: self.children.iter().filter(|child| child.was_entered).map(|child| child.phase(now)).collect(),
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{:8.3} s  total", self.seconds)?;
        self.phases.iter().try_for_each(|phase| phase.write(1, out))
    }
}

impl Phase {
    fn write(&self, depth: usize, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let calls = (self.calls > 1).then(|| format!("{} calls", self.calls));
        let sizes = self.sizes.iter().map(|(name, size)| format!("{} {size}", name.replace('_', " ")));
        let notes: Vec<_> = calls.into_iter().chain(sizes).chain(self.cut_short.then(|| "cut short".into())).collect();
        let notes = if notes.is_empty() { String::new() } else { format!(" ({})", notes.join(", ")) };
        writeln!(out, "{:8.3} s  {}{}{notes}", self.seconds, "  ".repeat(depth), self.name)?;
        self.phases.iter().try_for_each(|phase| phase.write(depth + 1, out))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calls_are_summed_and_a_killed_child_ends_its_phases() {
        let at = |seconds| SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        let mut tree = Tree::new(at(0));
        let mut apply = |path: &str, seconds, kind| {
            tree.apply(Change {
                path: path.split('/').map(String::from).collect(),
                at: at(seconds),
                is_remote: true,
                kind,
            });
        };
        apply("solve", 1, ChangeKind::Created);
        apply("solve", 1, ChangeKind::Entered);
        for (start, size) in [(2, 7), (5, 3)] {
            apply("solve/game", start, ChangeKind::Created);
            apply("solve/game", start, ChangeKind::Entered);
            apply("solve/game", start, ChangeKind::Sizes(vec![("state_bits".into(), size)]));
            apply("solve/game", start + 2, ChangeKind::Left { is_cut_short: false });
        }
        tree.stop_remote(at(10));
        let expected =
            "  12.000 s  total\n   9.000 s    solve (cut short)\n   4.000 s      game (2 calls, state bits 7)\n";
        assert_eq!(tree.profile(at(12)).to_string(), expected);
    }
}
