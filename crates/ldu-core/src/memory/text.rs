//! The small text files of `/proc` and `/sys`.

use std::path::Path;

/// These files hold names that need not be UTF-8, such as a command's, cut at 15 bytes.
pub fn read(path: impl AsRef<Path>) -> Option<String> {
    std::fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// The number on the line whose first word is `label`, in bytes if `kB` follows it.
pub fn field(text: &str, label: &str) -> Option<u64> {
    let mut words = text
        .lines()
        .map(str::split_ascii_whitespace)
        .find_map(|mut words| (words.next() == Some(label)).then_some(words))?;
    let number: u64 = words.next()?.parse().ok()?;
    Some(if words.next() == Some("kB") { number.saturating_mul(1024) } else { number })
}

/// The number that is all of a file. `None` also for a word such as `max`.
pub fn number(path: impl AsRef<Path>) -> Option<u64> {
    read(path)?.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cut_inside_a_character_hides_no_field() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let name = &"определитель".as_bytes()[..15];
        std::fs::write(&file, [b"Name:\t", name, b"\nVmSize:\t   12 kB\nThreads:\t3\n"].concat()).unwrap();
        let text = read(&file).unwrap();
        assert_eq!(
            ["VmSize:", "Threads:", "Vm"].map(|label| field(&text, label)),
            [Some(12288), Some(3), None]
        );
    }
}
