//! The names of settings, which programs read from their own users.

use ldu::{Algorithm, Kernel};
use std::fmt::{Debug, Display};
use std::str::FromStr;

fn assert_names<T: FromStr<Err: Debug + Display> + Display + Debug>(names: &str) {
    let refusal = "no such name".parse::<T>().unwrap_err().to_string();
    for name in names.split(' ') {
        assert_eq!(name.parse::<T>().unwrap().to_string(), name);
        assert!(refusal.contains(name), "{refusal}");
    }
}

#[test]
fn names_parse_and_print_and_a_refusal_lists_them() {
    assert_names::<Algorithm>("auto multimodular direct");
    assert_names::<Kernel>("portable neon avx2 avx512 avx512ifma avx512ifma-plain");
    assert_eq!(Algorithm::default(), Algorithm::Auto);
}
