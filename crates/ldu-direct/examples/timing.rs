//! Times the recursion and Bareiss's elimination on random integer matrices.
//!
//! `cargo run --release -p ldu-direct --example timing`

use std::time::Instant;

use ldu_direct::{Cancelled, Control, Dense, Integers, bareiss, factor};
use rug::Integer;

/// Pairs of an order and the bytes of an entry.
const CASES: [(usize, usize); 7] = [(4, 10_000), (8, 1000), (16, 1), (16, 128), (64, 1), (64, 32), (256, 1)];

fn main() -> Result<(), Cancelled> {
    let mut rng = fastrand::Rng::with_seed(1);
    println!("order\tbits\tparallel\trecursion\tBareiss");
    for (order, bytes) in CASES {
        let a = Dense::from_fn(order, order, |_, _| {
            let digits: Vec<u8> = (0..bytes).map(|_| rng.u8(..)).collect();
            Integer::from_digits(&digits, rug::integer::Order::Lsf)
        });
        for parallel in [false, true] {
            let control = Control::new().parallel(parallel);
            print!("{order}\t{}\t{parallel}", 8 * bytes);
            for algorithm in [factor, bareiss] {
                let input = a.clone();
                let start = Instant::now();
                algorithm(&Integers, input, &control)?;
                print!("\t{:.2?}", start.elapsed());
            }
            println!();
        }
    }
    Ok(())
}
