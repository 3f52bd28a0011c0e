//! Which of a formula's names are inputs, and which are outputs: `--ins`, `--outs` and `--part-file`.

use std::collections::{HashMap, HashSet};

use ctlstar_syntax::spot::{self, Declared};
use ctlstar_syntax::{Code, Diagnostic, Span, quoted};
use regex_lite::{Regex, RegexBuilder};

/// A list that is left out takes the names that the other does not.
#[derive(Clone, Default)]
pub struct Partition {
    pub ins: Option<NameList>,
    pub outs: Option<NameList>,
}

#[derive(Clone, Default)]
pub struct NameList {
    names: Vec<String>,
    listed: HashSet<String>,
    /// Each as it is written, and ignoring case.
    patterns: Vec<[Regex; 2]>,
}

/// A name of the formula, with the place of its first use.
type Use = (String, Span);

impl NameList {
    /// Reads entries with commas between them.
    pub fn parse(text: &str) -> Result<NameList, String> {
        let mut list = NameList::default();
        text.split(',').map(str::trim).filter(|entry| !entry.is_empty()).try_for_each(|entry| list.add(entry))?;
        Ok(list)
    }

    fn add(&mut self, entry: &str) -> Result<(), String> {
        let entry = entry.trim_matches('"');
        if let Some(pattern) = entry.strip_prefix('/').and_then(|rest| rest.strip_suffix('/')) {
            let build =
                |any_case| RegexBuilder::new(pattern).case_insensitive(any_case).build().map_err(|why| why.to_string());
            self.patterns.push([build(false)?, build(true)?]);
        } else if !spot::is_port_name(entry) {
            return Err(format!("{} is no name: one is made of letters, digits, `_`, `.`, `[` and `]`", quoted(entry)));
        } else if self.listed.insert(entry.to_owned()) {
            self.names.push(entry.to_owned());
        }
        Ok(())
    }

    /// The names that a pattern matches. One that matches none as it is written ignores case.
    fn matched<'a>(&self, uses: &'a [Use]) -> HashSet<&'a str> {
        let matched =
            |regex: &Regex| Vec::from_iter(uses.iter().map(|own| own.0.as_str()).filter(|own| regex.is_match(own)));
        let first_matches = |regexes: &[Regex; 2]| regexes.iter().map(matched).find(|names| !names.is_empty());
        self.patterns.iter().filter_map(first_matches).flatten().collect()
    }
}

impl Partition {
    /// Reads a `.part` file, in which names follow `.inputs` and `.outputs`. An error comes with its line.
    pub fn parse(text: &str) -> Result<Partition, (usize, String)> {
        let (mut partition, mut is_input) = (Partition::default(), None);
        for (line, number) in text.lines().zip(1..) {
            let words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty());
            for word in words.take_while(|word| !word.starts_with('#')) {
                match (word.trim_end_matches(':'), is_input) {
                    (heading @ (".inputs" | ".outputs"), _) => {
                        partition.list(*is_input.insert(heading == ".inputs"));
                    }
                    (_, Some(is_input)) if !word.starts_with('.') => {
                        partition.list(is_input).add(word).map_err(|why| (number, why))?
                    }
                    _ => return Err((number, format!("expected `.inputs` or `.outputs`, found {}", quoted(word)))),
                }
            }
        }
        is_input.map(|_| partition).ok_or((1, "expected `.inputs` or `.outputs`".into()))
    }

    fn list(&mut self, of_inputs: bool) -> &mut NameList {
        if of_inputs { &mut self.ins } else { &mut self.outs }.get_or_insert_default()
    }

    fn lists(&self) -> impl Iterator<Item = &NameList> {
        self.ins.iter().chain(&self.outs)
    }

    fn has(&self, name: &str) -> bool {
        self.lists().any(|list| list.listed.contains(name))
    }

    pub fn name_in_both_lists(&self) -> Option<&String> {
        self.ins.as_ref()?.names.iter().find(|name| self.outs.iter().any(|outs| outs.listed.contains(*name)))
    }

    /// The formula in `.ctls`, its inputs and its outputs. Those that are listed come first, used or not.
    pub fn convert(&self, text: &str) -> Result<(String, [Vec<String>; 2]), Box<Diagnostic>> {
        let declared = Declared { has: &|name| self.has(name), is_complete: self.lists().count() == 2 };
        let spot::Converted { formula, names: uses } = spot::convert(text, &declared)?;
        let respelt = self.in_another_case(&uses)?;
        let spelling = |name: &String| respelt.get(name).copied().unwrap_or(name).clone();
        let mut sides =
            [&self.ins, &self.outs].map(|list| Vec::from_iter(list.iter().flat_map(|own| &own.names).map(spelling)));
        let placed: HashSet<String> = sides.iter().flatten().cloned().collect();
        let matched = [&self.ins, &self.outs].map(|list| list.as_ref().map(|list| list.matched(&uses)));
        for (name, span) in uses.iter().filter(|(name, _)| !placed.contains(name)) {
            let [in_ins, in_outs] = matched.each_ref().map(|own| own.as_ref().map(|own| own.contains(name.as_str())));
            let is_input =
                is_input(name, in_ins, in_outs).map_err(|(problem, help)| fault(name, *span, problem, help))?;
            sides[usize::from(!is_input)].push(name.clone());
        }
        Ok((formula, sides))
    }

    /// For each listed name that the formula has only in another case, the formula's spelling. `syfco` writes its
    /// formulas in lower case and its lists as they are, so `ltlsynt` takes `HREADY` for `hready` too.
    fn in_another_case<'a>(&self, uses: &'a [Use]) -> Result<HashMap<&String, &'a String>, Box<Diagnostic>> {
        let used: HashSet<&String> = uses.iter().map(|(name, _)| name).collect();
        let mut unused = HashMap::<String, Vec<&String>>::new();
        for name in self.lists().flat_map(|list| &list.names).filter(|name| !used.contains(name)) {
            unused.entry(name.to_ascii_lowercase()).or_default().push(name);
        }
        let mut respelt = HashMap::new();
        for (name, span) in uses.iter().filter(|(name, _)| !self.has(name)) {
            let Some(listed) = unused.get(&name.to_ascii_lowercase()) else { continue };
            if listed.len() > 1 || respelt.insert(listed[0], name).is_some() {
                let problem = format!("and another name both differ from {} only in case", quoted(listed[0]));
                return Err(fault(name, *span, &problem, "list each name as the formula spells it"));
            }
        }
        Ok(respelt)
    }
}

/// The side of a name that no list spells out, from whether a pattern of each given list matches it.
fn is_input(name: &str, in_ins: Option<bool>, in_outs: Option<bool>) -> Result<bool, (&'static str, &'static str)> {
    match (in_ins, in_outs) {
        (Some(true), Some(true)) => Err(("matches both --ins and --outs", "spell it out in one of them")),
        (Some(true), _) | (None, Some(false)) => Ok(true),
        (_, Some(true)) | (Some(false), None) => Ok(false),
        (Some(false), Some(false)) => {
            Err(("is in neither --ins nor --outs", "add it to one, or leave out one list, which then takes the rest"))
        }
        (None, None) if name.starts_with(['i', 'I']) => Ok(true),
        (None, None) if name.starts_with(['o', 'O']) => Ok(false),
        (None, None) => Err((
            "may be an input or an output",
            "give --ins or --outs; without them, inputs start with `i` and outputs with `o`",
        )),
    }
}

fn fault(name: &str, span: Span, problem: &str, help: &'static str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(Code::UnknownName, span, format!("{} {problem}", quoted(name))).with_help(help))
}
