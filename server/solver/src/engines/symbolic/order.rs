//! A first order of the variables, which keeps close what is used together (FORCE: Aloul, Markov and Sakallah, 2003).

use ctlstar_logic::{Formula, Signal};

use super::circuit::{Circuit, Element};
use crate::IndexSet;

const ROUNDS: usize = 30;

/// The letters and latches that these signals read within a step.
fn variables(circuit: &Circuit, signals: Vec<Signal>) -> Vec<Signal> {
    let through = |signal: Signal| match circuit.elements[signal.index()] {
        Element::Letter | Element::Latch(_) => vec![signal],
        _ => variables(circuit, circuit.sources(signal)),
    };
    signals.into_iter().flat_map(through).collect::<IndexSet<_>>().into_iter().collect()
}

/// Letters and latches come first. It starts from the order in which the formula mentions the signals.
pub(super) fn first_order(circuit: &Circuit, formula: &Formula) -> Vec<Signal> {
    let all = || (0..circuit.elements.len() as u32).map(Signal);
    let mut order: IndexSet<_> = formula.signals().into_iter().collect();
    let mut places: Vec<_> = all().map(|signal| order.get_index_of(&signal).map(|place| place as f64)).collect();
    let parts = circuit.monitors.iter().flat_map(Formula::disjuncts);
    let mut groups: Vec<_> = parts.map(|part| variables(circuit, part.signals())).collect();
    for latch in all().filter(|latch| matches!(circuit.elements[latch.index()], Element::Latch(_))) {
        let mut group = variables(circuit, circuit.sources(latch));
        let sources: Vec<_> = group.iter().filter_map(|source| places[source.index()]).collect();
        places[latch.index()] = Some(sources.iter().sum::<f64>() / sources.len().max(1) as f64);
        group.push(latch);
        groups.push(group);
        order.insert(latch);
    }
    let mut places: Vec<_> = places.into_iter().map(|place| place.unwrap_or(0.0)).collect();
    groups.retain(|group| group.len() > 1);
    for _ in 0..ROUNDS {
        order.sort_by(|one, other| places[one.index()].total_cmp(&places[other.index()]));
        order.iter().zip(0..).for_each(|(signal, place)| places[signal.index()] = f64::from(place));
        // Each variable also pulls gently towards where it is, which keeps the order within a group.
        let mut pulls: Vec<_> = places.iter().map(|place| (place / 16.0, 1.0 / 16.0)).collect();
        for group in &groups {
            ctlstar_budget::spend(group.len() as u64);
            let size = group.len() as f64;
            let centre = group.iter().map(|signal| places[signal.index()]).sum::<f64>() / size;
            for signal in group {
                let (sum, weight) = &mut pulls[signal.index()];
                (*sum, *weight) = (*sum + centre / size, *weight + 1.0 / size);
            }
        }
        places = pulls.into_iter().map(|(sum, weight)| sum / weight).collect();
    }
    order.extend(all());
    order.into_iter().collect()
}
