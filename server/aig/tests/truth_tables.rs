//! Every operation agrees with the same one on truth tables.

use ctlstar_aig::{Aig, Leaf, Literal};

const COLUMNS: [u64; 4] = [0xAAAA_AAAA_AAAA_AAAA, 0xCCCC_CCCC_CCCC_CCCC, 0xF0F0_F0F0_F0F0_F0F0, 0xFF00_FF00_FF00_FF00];

fn column(leaf: Leaf) -> u64 {
    let (Leaf::Input(number) | Leaf::Latch(number)) = leaf;
    COLUMNS[number as usize]
}

#[test]
fn functions_keep_their_tables_when_built_copied_and_stored() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut aig = Aig::new();
        let mut known: Vec<_> = (0..4).map(|number| (aig.input(number), COLUMNS[number as usize])).collect();
        known.push((Literal::FALSE, 0));
        for _ in 0..30 {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| {
                let (literal, table) = known[rng.usize(..known.len())];
                if rng.bool() { (literal, table) } else { (!literal, !table) }
            });
            known.push(match rng.u8(..5) {
                0 => (aig.and(a, b), x & y),
                1 => (aig.xor(a, b), x ^ y),
                2 => (aig.implies(a, b), !x | y),
                3 => (aig.or_all([a, b, c]), x | y | z),
                _ => (aig.ite(a, b, c), x & y | !x & z),
            });
        }
        let (roots, tables): (Vec<_>, Vec<_>) = known.into_iter().unzip();
        let stored: Aig = serde_json::from_str(&serde_json::to_string(&aig).unwrap()).unwrap();
        let mut copy = Aig::new();
        let copies = copy.import(&stored, &roots, Aig::leaf);
        let simulation = copy.simulate(column);
        assert_eq!(copies.iter().map(|&root| simulation.word(root)).collect::<Vec<_>>(), tables);
    }
}

#[test]
fn equal_gates_are_one_node() {
    let mut aig = Aig::new();
    let (a, b) = (aig.input(0), aig.latch(0));
    let roots = [aig.xor(a, b), aig.iff(b, !a), aig.and(b, a)];
    assert_eq!(roots[0], roots[1]);
    assert_eq!(aig.gate_count(roots), 3);
}
