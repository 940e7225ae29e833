//! The line of an integer answer, with gaps for what differs from one matrix to the next.

use super::Printer;
use ldu::Entry;
use ldu_front::Answer;
use std::io::Write;

/// The text before the label, between it and the value, and after the value. The label is a part of the
/// name that no format escapes.
pub struct Template([Vec<u8>; 3]);

impl Template {
    /// The gaps are where the printer's own lines for 0 and for 1 differ, so no format is written twice.
    pub fn new(
        printer: &Printer,
        name: impl Fn(u64) -> String,
        shape: (usize, usize),
        answer: fn(usize) -> Answer,
    ) -> Self {
        let [zero, one] = [0u8, 1].map(|digit| {
            let mut line = Vec::new();
            let printed = printer.answer(
                &mut line,
                &name(digit.into()),
                shape,
                printer.modulus.as_ref(),
                &answer(digit.into()),
            );
            assert!(matches!(printed, Ok(None)), "every format of a batch holds a number");
            line
        });
        let gaps: Vec<usize> = (0..zero.len()).filter(|&at| zero[at] != one[at]).collect();
        let [label, value] = gaps[..] else { unreachable!("a line has one name and one value") };
        Template([&zero[..label], &zero[label + 1..value], &zero[value + 1..]].map(<[u8]>::to_vec))
    }

    #[inline]
    pub fn push(&self, text: &mut Vec<u8>, label: &str, value: &Entry<'_>) {
        let [before, between, after] = &self.0;
        for part in [before, label.as_bytes(), between] {
            text.extend_from_slice(part);
        }
        match value.to_i64() {
            Some(word) => text.extend_from_slice(itoa::Buffer::new().format(word).as_bytes()),
            None => write!(text, "{value}").expect("writing to memory does not fail"),
        }
        text.extend_from_slice(after);
    }
}
