//! Each operation against truth tables over five signals, under shuffled orders.

use ctlstar_bdd::{Bdd, Bdds, Memo, Sifting, Space};
use ctlstar_logic::Signal;

const SIGNALS: u32 = 5;

fn shuffled(rng: &mut fastrand::Rng) -> Bdds {
    let mut order: Vec<_> = (0..SIGNALS).map(Signal).collect();
    rng.shuffle(&mut order);
    Bdds::with_order(order)
}

fn of_table(bdds: &mut Bdds, table: u32) -> Bdd {
    let rows: Vec<_> = (0..32)
        .filter(|row| table >> row & 1 == 1)
        .map(|row| bdds.cube((0..SIGNALS).map(|s| (Signal(s), row >> s & 1 == 1))))
        .collect();
    bdds.or_all(rows)
}

fn tabulate(value: impl Fn(u32) -> bool) -> u32 {
    (0..32).map(|row| u32::from(value(row)) << row).sum()
}

fn table(bdds: &Bdds, f: Bdd) -> u32 {
    tabulate(|row| bdds.follow(f, |s| row >> s.0 & 1 == 1) == Bdd::TRUE)
}

#[test]
fn operations_match_truth_tables() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let mut bdds = shuffled(&mut rng);
        let (a, b, c) = (rng.u32(..) & rng.u32(..), rng.u32(..) | rng.u32(..), rng.u32(..));
        let [f, g, h] = [a, b, c].map(|t| of_table(&mut bdds, t));
        let at = |t: u32, row: u32| t >> row & 1 == 1;
        let set = bdds.signal_set([Signal(1), Signal(3)]);
        let fixed = bdds.cube([(Signal(0), true), (Signal(2), false)]);
        let variants = |row: u32| [0, 2, 8, 10].map(|bits| row & !10 | bits);
        let formula = bdds.formula(h);
        let results = [
            (bdds.ite(f, g, h), a & b | !a & c),
            (bdds.xor(f, g), a ^ b),
            (bdds.and_exists(f, g, set), tabulate(|row| variants(row).iter().any(|&r| at(a & b, r)))),
            (bdds.forall(g, set), tabulate(|row| variants(row).iter().all(|&r| at(b, r)))),
            (bdds.restrict(h, fixed), tabulate(|row| at(c, row & !4 | 1))),
            (
                bdds.compose(h, &|s| (s.0 == 0).then_some(f), &mut Memo::default()),
                tabulate(|row| at(c, row & !1 | u32::from(at(a, row)))),
            ),
            (bdds.of_formula(&formula), c),
        ];
        for (result, expected) in results {
            assert_eq!(table(&bdds, result), expected);
        }
        let simplified = bdds.simplify(h, f);
        assert_eq!(table(&bdds, simplified) & a, c & a);
        let [on, off] = [h, !h].map(|side| bdds.and(side, f));
        let between = bdds.between(on, off);
        assert_eq!(table(&bdds, between) & a, c & a);
        assert_eq!(bdds.implies(f, g), a & !b == 0);
        let not_g = bdds.not(g);
        assert_eq!(bdds.intersects(f, not_g), a & !b != 0);
        let cases: Vec<_> = bdds.cases(h, 2).into_iter().map(|(when, rest)| bdds.and(when, rest)).collect();
        assert_eq!(bdds.or_all(cases), h);

        let mut other = shuffled(&mut rng);
        let copy = other.import(&bdds, h, &mut Memo::default());
        let mut stored: Bdds = serde_json::from_str(&serde_json::to_string(&other).unwrap()).unwrap();
        assert_eq!(of_table(&mut stored, c), copy);
    }
}

#[test]
fn a_space_finds_the_order_that_keeps_a_comparator_small() {
    const WIDTH: u32 = 24;
    let space = Space::new((0..2 * WIDTH).map(Signal).collect());
    let equal = (0..WIDTH).fold(space.constant(true), |equal, bit| {
        let same = space.make(|bdds| {
            let (left, right) = (bdds.var(Signal(bit)), bdds.var(Signal(WIDTH + bit)));
            bdds.iff(left, right)
        });
        space.and(&equal, &same)
    });
    let mut rng = fastrand::Rng::with_seed(3);
    space.with(|bdds| {
        assert!(bdds.size([equal.bdd()]) < 100_000, "the first order needs 50 million nodes");
        for _ in 0..200 {
            let (left, flipped) = (rng.u64(..1 << WIDTH), rng.u64(..2) << rng.u32(..WIDTH));
            let both = left | (left ^ flipped) << WIDTH;
            assert_eq!(bdds.follow(equal.bdd(), |s| both >> s.0 & 1 == 1), Bdd::constant(flipped == 0));
        }
    });
}

#[test]
fn sets_keep_their_functions_and_groups_stay_together_through_collecting_and_sifting() {
    const WIDTH: u32 = 14;
    let mut rng = fastrand::Rng::with_seed(5);
    let space = Space::new((0..WIDTH).map(Signal).collect());
    space.group(&[Signal(2), Signal(3), Signal(4)]);
    let rows = 0..1usize << WIDTH;
    let variable = |s: u32| (space.literal(Signal(s), true), rows.clone().map(|row| row >> s & 1 == 1).collect());
    let mut pool: Vec<(_, Vec<bool>)> = (0..WIDTH).map(variable).collect();
    let exchange = space.renaming([(Signal(0), Signal(7)), (Signal(7), Signal(0))]);
    let hidden = space.signal_set([Signal(5)]);
    for round in 0..900 {
        let [(f, a), (g, b), (h, c)] = [(); 3].map(|()| &pool[rng.usize(..pool.len())]);
        let tabulated = |value: &dyn Fn(usize) -> bool| rows.clone().map(value).collect();
        let made = match round % 8 {
            0 => (space.substitute(f, &exchange), tabulated(&|row| a[row & !129 | row >> 7 & 1 | (row & 1) << 7])),
            1 => (space.and_exists(f, g, &hidden), tabulated(&|row| a[row] && b[row] || a[row ^ 32] && b[row ^ 32])),
            2..5 => (space.iff(f, g), tabulated(&|row| a[row] == b[row])),
            _ => (space.ite(f, g, h), tabulated(&|row| if a[row] { b[row] } else { c[row] })),
        };
        pool.push(made);
        if pool.len() > 30 {
            pool.swap_remove(rng.usize(WIDTH as usize..30));
        }
        space.set_sifting(if round % 300 > 250 { Sifting::Usual } else { Sifting::Off });
    }
    space.reorder();
    for (set, values) in &pool {
        let value = |row: usize| space.with(|bdds| bdds.follow(set.bdd(), |s| row >> s.0 & 1 == 1) == Bdd::TRUE);
        assert!(rows.clone().all(|row| value(row) == values[row]));
    }
    assert_ne!(space.order(), (0..WIDTH).map(Signal).collect::<Vec<_>>());
    assert!(space.order().windows(3).any(|three| three == [Signal(2), Signal(3), Signal(4)]));
}
