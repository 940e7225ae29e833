//! Normal forms, polynomials, products and moduli, in each kind of format.

use crate::fixture::Fixture;
use serde_json::json;

#[test]
fn the_fields_are_those_of_the_manual() {
    let fixture = Fixture::new();
    let field = |line: &str, name: &str| fixture.run(&format!("{line} --json")).json()[name].clone();
    assert_eq!(field("smith two", "rank"), 2);
    assert_eq!(
        field("smith two", "invariants"),
        json!([{"value": "1", "count": 1}, {"value": "2", "count": 1}])
    );
    assert_eq!(field("smith two --transform", "left"), json!([["-2", "1"], ["3", "-1"]]));
    assert_eq!(field("smith two --transform", "right"), json!([["1", "0"], ["0", "1"]]));
    assert_eq!(field("hermite flat", "matrix"), json!([["1", "2", "3"], ["0", "0", "0"]]));
    assert_eq!(field("hermite two --transform --sparse", "transform")["entries"][3], json!([1, 1, "-1"]));
    assert_eq!(field("nullspace flat --lattice", "basis"), json!([["1", "1", "-1"], ["0", "3", "-2"]]));
    assert_eq!(field("nullspace flat --lattice --left", "basis"), json!([["2", "-1"]]));
    assert_eq!(field("charpoly two", "coefficients"), json!(["-2", "-5", "1"]));
    assert_eq!(
        field("multiply two flat --modulus 10", "numerator"),
        json!([["5", "0", "5"], ["1", "2", "3"]])
    );
    assert_eq!(field("det two --modulus 2^64-2^32+1", "modulus"), "18446744069414584321");
}

#[test]
fn other_formats_get_matrices_and_polynomials() {
    let fixture = Fixture::new();
    assert_eq!(fixture.run("smith flat --to sms").ok(), "2 3 M\n1 1 1\n0 0 0\n");
    assert_eq!(fixture.run("charpoly two --to csv").ok(), "-2,-5,1\n");
    assert!(fixture.run("charpoly two --to mtx").ok().starts_with("%%MatrixMarket matrix array integer"));
    assert_eq!(fixture.feed("charpoly --to pari", "[[0, 1, 0], [1, 0, 0], [0, 0, 0]]").ok(), "x^3 - x\n");
    assert_eq!(
        fixture.run("hermite two --transform --to mathematica").ok(),
        "h = {{1, 0}, {0, 2}}\nu = {{-2, 1}, {3, -1}}\n"
    );
}

#[test]
fn refusals_name_their_cause() {
    let fixture = Fixture::new();
    fixture.feed("smith", "[[1/2]]").refused(1, "1/2 in row 1, column 1 is not an integer");
    fixture.run("multiply flat two").refused(1, "as many rows as A has columns");
    fixture.run("inverse two --modulus 26").refused(1, "singular");
    fixture.run("rref flat --modulus 26").refused(2, "Use nullspace or solve");
    fixture
        .feed("det --modulus 10^30", "[[1/5]]")
        .refused(1, "no value modulo 1000000000000000000000000000000");
}

#[test]
fn factors_modulo_a_long_prime_are_saved_and_checked() {
    let fixture = Fixture::new();
    for name in ["a", "flat"] {
        let saved = fixture.run(&format!("factor {name} --modulus 2^89-1 --inverse-factors --json")).json();
        let verify =
            |saved: &serde_json::Value| fixture.feed(&format!("verify {name} -"), &saved.to_string());
        assert_eq!(verify(&saved).ok(), "the factors are right modulo 618970019642690137449562111: proved\n");
        for factor in ["M", "W"] {
            let mut wrong = saved.clone();
            wrong[factor][1][1] = "77".into();
            verify(&wrong).refused(1, "differs from the identity");
        }
    }
}

#[test]
fn a_trivial_group_can_be_written_for_pari() {
    let fixture = Fixture::new();
    fixture.write("zero", "0\n0\n");
    fixture.write("unit", "1 1\n0 1\n");
    let text = fixture.run("homology unit zero --to pari").ok();
    assert!(text.contains("orders") && text.contains("matrix(0, 2)"), "{text}");
}
