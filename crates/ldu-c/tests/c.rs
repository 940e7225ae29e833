//! The header, and C programs that are built against an installed prefix outside the checkout.

use std::path::{Path, PathBuf};
use std::process::Command;

fn here(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn the_header_is_up_to_date() {
    let config = cbindgen::Config::from_file(here("cbindgen.toml")).unwrap();
    let mut text = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(here("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut text);
    if std::env::var_os("LDU_WRITE_HEADER").is_some() {
        std::fs::write(here("include/ldu.h"), &text).unwrap();
    }
    assert!(std::fs::read(here("include/ldu.h")).unwrap() == text, "the header says how to make it again");
}

#[test]
fn programs_run_from_an_installed_prefix() {
    let folder = tempfile::tempdir().unwrap();
    let library = format!("{}ldu_c{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX);
    let run = |script: &str| {
        let mut shell = Command::new("sh");
        shell
            .args(["-ec", script])
            .current_dir(&folder)
            .env("ROOT", here("../.."))
            .env_remove("LD_LIBRARY_PATH");
        shell.env("LDU_LIBRARY", std::env::current_exe().unwrap().with_file_name(&library));
        let output =
            shell.env("PKG_CONFIG_PATH", folder.path().join("prefix/lib/pkgconfig")).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    run(
        r#""$ROOT/scripts/install-c" prefix; cp "$ROOT"/crates/ldu-c/*/*.c .; test -s prefix/share/doc/ldu/LICENSES-LINKED"#,
    );
    assert_eq!(run("cc det.c $(pkg-config --cflags --libs ldu); ./a.out"), "45\n");
    let strict = "cc -std=c11 -Wall -Wextra -Werror -pthread";
    run(&format!("{strict} interface.c $(pkg-config --cflags --libs ldu) -lgmp"));
    assert_eq!(run("mkdir plain; ./a.out plain").trim(), env!("CARGO_PKG_VERSION"));
    if cfg!(target_os = "linux") {
        // Optimised Rust may branch on the unused payload of an enum, which valgrind would report.
        let checks = "--undef-value-errors=no --leak-check=full --errors-for-leak-kinds=definite";
        run(&format!("valgrind -q --error-exitcode=9 {checks} ./a.out ."));
        let exported = run("nm -D --defined-only --format=just-symbols prefix/lib/libldu.so");
        assert!(
            exported.contains("ldu_run") && exported.lines().all(|name| name.starts_with("ldu_")),
            "{exported}"
        );
    }
    // Each example of the manual ends with what it prints.
    let manual = std::fs::read_to_string(here("../../docs/c.md")).unwrap();
    let examples =
        Vec::from_iter(manual.split("```c\n").skip(1).map(|rest| rest.split_once("```").unwrap().0));
    assert!(!examples.is_empty());
    for example in examples {
        std::fs::write(folder.path().join("example.c"), example).unwrap();
        let printed = run(&format!("{strict} example.c $(pkg-config --cflags --libs ldu) -lgmp; ./a.out"));
        assert_eq!(Some(&*printed), example.split_once("// It prints ").map(|parts| parts.1));
    }
}
