//! Factors x·I − B over Z\[x\]: the pivots' minors are the characteristic polynomials of B's
//! leading blocks.

mod polynomials;

use ldu_direct::{Cancelled, Control, Dense, factor};
use polynomials::{Polynomials, polynomial};

fn main() -> Result<(), Cancelled> {
    let b = [[2, -1, 0], [-1, 2, -1], [0, -1, 2]];
    let a = Dense::from_fn(3, 3, |i, j| polynomial(&[-b[i][j], i64::from(i == j)]));
    for pivot in factor(&Polynomials, a, &Control::new())?.pivots {
        println!("order {}, from the constant up: {:?}", pivot.row + 1, pivot.minor);
    }
    Ok(())
}
