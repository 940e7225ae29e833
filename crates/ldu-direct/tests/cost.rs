//! What a run costs, counted in operations of the domain, and how it stops.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::thread::{self, ThreadId};

use ldu_direct::{
    Cancelled, Control, Dense, Domain, Factors, PrimeField, bareiss, factor, factor_with_inverses,
};

/// A prime field that counts, and raises a flag at a given product.
struct Watched {
    field: PrimeField,
    products: AtomicUsize,
    zeros_handled: AtomicUsize,
    stop_at: usize,
    stop: AtomicBool,
    home: ThreadId,
    left_home: AtomicBool,
}

impl Watched {
    fn stopping_at(stop_at: usize) -> Self {
        Self {
            field: PrimeField::new(1_000_000_007).unwrap(),
            products: AtomicUsize::new(0),
            zeros_handled: AtomicUsize::new(0),
            stop_at,
            stop: AtomicBool::new(false),
            home: thread::current().id(),
            left_home: AtomicBool::new(false),
        }
    }

    fn new() -> Self {
        Self::stopping_at(usize::MAX)
    }

    fn count(&self) -> &PrimeField {
        if self.products.fetch_add(1, Relaxed) + 1 == self.stop_at {
            self.stop.store(true, Relaxed);
        }
        self.left_home.fetch_or(thread::current().id() != self.home, Relaxed);
        &self.field
    }
}

impl Domain for Watched {
    type Element = u64;

    fn zero(&self) -> u64 {
        self.zeros_handled.fetch_add(1, Relaxed);
        0
    }
    fn one(&self) -> u64 {
        1
    }
    fn is_zero(&self, x: &u64) -> bool {
        self.zeros_handled.fetch_add(1, Relaxed);
        *x == 0
    }
    fn multiply(&self, x: &mut u64, y: &u64) {
        self.count().multiply(x, y);
    }
    fn add_product(&self, sum: &mut u64, x: &u64, y: &u64) {
        self.count().add_product(sum, x, y);
    }
    fn sub_product(&self, sum: &mut u64, x: &u64, y: &u64) {
        self.count().sub_product(sum, x, y);
    }
    fn exact_divider(&self, divisor: &u64) -> impl Fn(&mut u64) + Sync {
        self.field.exact_divider(divisor)
    }
}

type Algorithm = fn(&Watched, Dense<u64>, &Control) -> Result<Factors<u64>, Cancelled>;

const WITHOUT_INVERSES: [Algorithm; 2] = [factor, bareiss];
const ALL: [Algorithm; 3] =
    [factor, bareiss, |domain, a, control| factor_with_inverses(domain, a, control).map(|both| both.0)];

fn random(rows: usize, cols: usize) -> Dense<u64> {
    let mut rng = fastrand::Rng::with_seed(1);
    Dense::from_fn(rows, cols, |_, _| rng.u64(1..1_000_000_007))
}

#[test]
fn padding_is_free() {
    for algorithm in WITHOUT_INVERSES {
        for (rows, cols) in [(3, 5000), (5000, 3)] {
            let domain = Watched::new();
            let factors = algorithm(&domain, random(rows, cols), &Control::new()).unwrap();
            assert_eq!(factors.pivots.len(), 3);
            let steps = domain.products.into_inner() + domain.zeros_handled.into_inner();
            assert!(steps < 40 * rows * cols, "{steps} steps for {rows}×{cols}");
        }
        for (rows, cols) in [(usize::MAX, 0), (0, usize::MAX)] {
            let factors = algorithm(&Watched::new(), random(rows, cols), &Control::new());
            assert_eq!(factors.unwrap().pivots, []);
        }
    }
}

#[test]
fn zero_blocks_take_no_products() {
    let order = 256;
    for shift in [0, order / 2, 77] {
        let domain = Watched::new();
        let a = Dense::from_fn(order, order, |i, j| 2 * u64::from((i + shift) % order == j));
        assert_eq!(factor(&domain, a, &Control::new()).unwrap().pivots.len(), order);
        let products = domain.products.into_inner();
        assert!(products < 40 * order, "{products} products for shift {shift}");
    }
}

#[test]
fn no_product_follows_a_cancellation() {
    for algorithm in ALL {
        for stop_at in [1, 100, 2000] {
            let domain = Watched::stopping_at(stop_at);
            let result = algorithm(&domain, random(24, 24), &Control::new().cancel(&domain.stop));
            assert_eq!(result, Err(Cancelled));
            assert_eq!(domain.products.into_inner(), stop_at);

            let domain = Watched::stopping_at(stop_at);
            let control = Control::new().parallel(true).cancel(&domain.stop);
            assert_eq!(algorithm(&domain, random(24, 24), &control), Err(Cancelled));
        }
    }
}

#[test]
fn threads_are_used_only_on_request() {
    for algorithm in ALL {
        for parallel in [false, true] {
            let domain = Watched::new();
            algorithm(&domain, random(24, 24), &Control::new().parallel(parallel)).unwrap();
            assert_eq!(domain.left_home.into_inner(), parallel);
        }
    }
}
