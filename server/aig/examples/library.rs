//! Writes the circuits that cut rewriting knows:
//! `cargo run --release -p ctlstar-aig --example library > server/aig/src/optimise/library.txt`
//!
//! It finds the smallest ones for each class of functions by adding up to three gates to those of smaller classes.

#[path = "../src/optimise/npn.rs"]
mod npn;

use std::collections::BTreeMap;

use npn::{Transform, VARIABLES};

const MOST_GATES: usize = 11;
/// The circuits of a class that are written, and those of them that get a third gate added.
const WRITTEN: usize = 24;
const EXTENDED_BY_THREE: usize = 12;

/// As `Candidate`, with four operands: each gate is the codes of two literals.
#[derive(Clone)]
struct Circuit {
    gates: Vec<[u8; 2]>,
    root: u8,
}

impl Circuit {
    /// By the code of the literal.
    fn tables(&self) -> Vec<u16> {
        let mut tables: Vec<_> = [0].into_iter().chain(VARIABLES).flat_map(|table| [table, !table]).collect();
        for [left, right] in &self.gates {
            let table = tables[*left as usize] & tables[*right as usize];
            tables.extend([table, !table]);
        }
        tables
    }

    fn transformed(&self, transform: Transform) -> Self {
        let literal = |code: u8| match code / 2 {
            node @ 1..=4 => {
                (2 * transform.sources[node as usize - 1] + 2 + code % 2) ^ (transform.negated >> (node - 1) & 1)
            }
            _ => code,
        };
        let gates = self.gates.iter().map(|gate| gate.map(literal)).collect();
        Self { gates, root: literal(self.root) ^ u8::from(transform.negates_output) }
    }

    fn reads_every_gate(&self) -> bool {
        (5..4 + self.gates.len() as u8).all(|gate| self.gates.iter().flatten().any(|code| code / 2 == gate))
    }

    /// Circuits whose gates have the same functions count as one.
    fn key(&self) -> Vec<u16> {
        let mut functions: Vec<_> = self.tables()[10..].chunks(2).map(|pair| pair[0].min(pair[1])).collect();
        functions.sort_unstable();
        functions
    }
}

#[derive(Default)]
struct Class {
    function: u16,
    circuits: BTreeMap<Vec<u16>, Circuit>,
}

struct Search {
    classes: Vec<Class>,
    class_of: Vec<usize>,
    /// For each function, the transforms that make it its class's function.
    transforms: Vec<Vec<Transform>>,
    /// For each class, the size above which no circuit is of interest.
    bounds: Vec<usize>,
}

impl Search {
    fn new() -> Self {
        let all: Vec<_> = Transform::all().collect();
        let mut search = Self { classes: Vec::new(), class_of: Vec::new(), transforms: Vec::new(), bounds: Vec::new() };
        for function in 0..=u16::MAX {
            let images: Vec<_> = all.iter().step_by(32).flat_map(|own| own.apply_with_all_signs(function)).collect();
            let least = *images.iter().min().expect("there are transforms");
            if least == function {
                search.classes.push(Class { function, ..Class::default() });
                search.bounds.push(MOST_GATES);
            }
            search.class_of.push(search.classes.partition_point(|class| class.function < least));
            search
                .transforms
                .push(all.iter().zip(images).filter(|&(_, image)| image == least).map(|(t, _)| *t).collect());
        }
        search
    }

    fn offer(&mut self, circuit: &Circuit, function: u16) {
        let (index, size) = (self.class_of[function as usize], circuit.gates.len());
        let class = &mut self.classes[index];
        if size > self.bounds[index] || !circuit.reads_every_gate() {
            return;
        }
        class.circuits.retain(|key, _| key.len() <= size);
        for &transform in &self.transforms[function as usize] {
            let circuit = circuit.transformed(transform);
            class.circuits.entry(circuit.key()).or_insert(circuit);
        }
        self.bounds[index] = if class.circuits.len() >= 4 * WRITTEN { size - 1 } else { size };
    }

    /// Adds up to so many gates in every way. The last must read the one before it.
    fn extend(&mut self, circuit: &mut Circuit, tables: &mut Vec<u16>, gates: usize) {
        let first = if gates == 1 && !circuit.gates.is_empty() { tables.len() - 2 } else { 4 };
        for (left, right) in (first..tables.len()).flat_map(|left| (2..left & !1).map(move |right| (left, right))) {
            let table = tables[left] & tables[right];
            let is_wanted = circuit.gates.len() < self.bounds[self.class_of[table as usize]];
            if (is_wanted || gates > 1) && !tables.contains(&table) {
                circuit.gates.push([left as u8, right as u8]);
                circuit.root = tables.len() as u8;
                self.offer(circuit, table);
                if gates > 1 {
                    tables.extend([table, !table]);
                    self.extend(circuit, tables, gates - 1);
                    tables.truncate(tables.len() - 2);
                }
                circuit.gates.pop();
            }
        }
    }
}

/// So many of them, evenly spread.
fn some(class: &Class, count: usize) -> Vec<Circuit> {
    let all: Vec<_> = class.circuits.values().collect();
    let count = count.min(all.len());
    (0..count).map(|index| all[index * all.len() / count].clone()).collect()
}

fn main() {
    let mut search = Search::new();
    search.offer(&Circuit { gates: Vec::new(), root: 0 }, 0);
    search.offer(&Circuit { gates: Vec::new(), root: 2 }, VARIABLES[0]);
    for size in 0..MOST_GATES {
        for (count, gates) in [(WRITTEN, 2), (EXTENDED_BY_THREE, 3)] {
            let circuits = search.classes.iter().flat_map(|class| some(class, count));
            for mut circuit in circuits.filter(|circuit| circuit.gates.len() == size).collect::<Vec<_>>() {
                let mut tables = circuit.tables();
                search.extend(&mut circuit, &mut tables, gates);
            }
        }
    }
    for class in &search.classes {
        let text = |circuit: &Circuit| -> String {
            let codes = circuit.gates.iter().flatten().chain([&circuit.root]);
            codes.map(|&code| char::from_digit(code.into(), 36).expect("the circuits are small")).collect()
        };
        println!("{:04x} {}", class.function, some(class, WRITTEN).iter().map(text).collect::<Vec<_>>().join(" "));
    }
}
