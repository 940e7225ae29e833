//! Wrong usage is refused before any work.

use crate::fixture::{Done, Fixture};

#[test]
fn wrong_usage_exits_2_and_says_why() {
    let fixture = Fixture::new();
    fixture.write("lines", "[[1]]\n[[2]]\n");
    for (line, words) in [
        ("", "Usage"),
        ("determinant a", "unrecognized"),
        ("rank a --modulus 15", "15 is not a prime"),
        ("det a --modulus -7", "from 2 up"),
        ("det a --modulus 1", "from 2 up"),
        ("det a --algorithm fast", "auto, multimodular, direct"),
        ("det a --to xls", "shards"),
        ("det a --modulus 1/2", "from 2 up"),
        ("det a --modulus 3,5", "from 2 up"),
        ("det a --modulus 2^64-59 --checkpoint primes", "saves no checkpoint"),
        ("factor a --modulus 2^64-59 --to shards -o factors", "below 2^63"),
        ("smith a --modulus 7", "--modulus"),
        ("nullspace a --lattice --modulus 7", "--modulus"),
        ("hermite a --transform --to csv", "several"),
        ("pinv a --modulus 7", "--modulus"),
        ("convert a", "--to"),
        ("det a --threads 0", "--threads"),
        ("det a --max-memory lots", "512M"),
        ("det a --format xls", "mtx"),
        ("det a --delimiter ab", "tab"),
        ("det - -", "only once"),
        ("solve - -", "only once"),
        ("solve a", "<B>"),
        ("det a --json --to csv", "either"),
        ("rref a --sparse", "--json"),
        ("rref a --sparse --to csv", "--json"),
        ("det a --output out.mtx", "a number"),
        ("det a --output out.csv.gz", ".gz"),
        ("det a two --output two", "replace an input"),
        ("factor a --output out.csv", "several"),
        ("inverse a two --output out.csv", "batch"),
        ("inverse lines --output out.sage", "batch"),
        ("convert lines --to plain", "batch"),
        ("det a two --checkpoint saved", "one matrix"),
        ("det lines --checkpoint saved", "one matrix"),
        ("inverse a --checkpoint saved", "--checkpoint"),
    ] {
        fixture.run(line).refused(2, words);
    }
    assert_eq!(std::fs::read_dir(fixture.path("")).unwrap().count(), 5, "nothing was created");
}

#[test]
fn an_unknown_kernel_is_refused() {
    let done = Fixture::new().command("det a").env("LDU_KERNEL", "sse9").output().unwrap();
    Done::from(done).refused(2, "LDU_KERNEL: `sse9` is not one of portable");
}

#[test]
fn completions_know_commands_options_and_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Fixture::new().run(&format!("completions {shell}")).ok();
        assert!(
            ["nullspace", "max-memory", "multimodular"].iter().all(|word| script.contains(word)),
            "{shell}"
        );
    }
    for shell in ["elvish", "powershell"] {
        assert!(Fixture::new().run(&format!("completions {shell}")).ok().contains("nullspace"), "{shell}");
    }
}

#[test]
fn help_and_the_version_have_short_flags() {
    let fixture = Fixture::new();
    assert!(fixture.run("-h").ok().contains("factor"));
    for flag in ["-V", "--version"] {
        assert_eq!(fixture.run(flag).ok(), concat!("ldu ", env!("CARGO_PKG_VERSION"), "\n"));
    }
}
