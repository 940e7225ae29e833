//! Sizes in messages.

use std::fmt;

/// A number of bytes, which displays like `512 bytes` or `1.5 GiB`.
/// `u64::MAX` stands for a count that overflowed.
#[derive(Clone, Copy, Debug)]
pub struct ByteSize(pub u64);

impl fmt::Display for ByteSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.max(1).ilog(1024) as usize {
            0 if self.0 == 1 => f.write_str("1 byte"),
            0 => write!(f, "{} bytes", self.0),
            power => {
                let unit = ["KiB", "MiB", "GiB", "TiB", "PiB", "EiB"][power - 1];
                let or_more = if self.0 == u64::MAX { " or more" } else { "" };
                write!(f, "{:.1} {unit}{or_more}", self.0 as f64 / 1024f64.powi(power as i32))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_takes_the_largest_unit_that_it_fills() {
        let shown = [0, 1, 1023, 1024, 3 << 29, u64::MAX].map(|bytes| ByteSize(bytes).to_string());
        assert_eq!(shown, ["0 bytes", "1 byte", "1023 bytes", "1.0 KiB", "1.5 GiB", "16.0 EiB or more"]);
    }
}
