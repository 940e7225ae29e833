//! Values as the 64-bit words that processes exchange.

use ldu::{Entry, Integer};
use rug::integer::Order;

/// An integer that fits 63 bits takes one word, an even one. Any other takes an odd word, with its
/// sign and its number of limbs, and then the limbs.
pub fn push_integer(words: &mut Vec<u64>, value: &Entry<'_>) {
    if let Some(doubled) = value.to_i64().and_then(|small| small.checked_mul(2)) {
        return words.push(doubled as u64);
    }
    let big = value.as_integer();
    let limbs = big.to_digits::<u64>(Order::Lsf);
    words.push((limbs.len() as u64) << 2 | u64::from(big.is_negative()) << 1 | 1);
    words.extend(limbs);
}

pub fn push_text(words: &mut Vec<u64>, text: &str) {
    words.push(text.len() as u64);
    words.extend(text.bytes().map(u64::from));
}

/// Takes values off a message. Its sender is this same program, so a short one is a bug.
pub struct Unread<'a>(pub &'a [u64]);

impl<'a> Unread<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn take(&mut self, count: u64) -> &'a [u64] {
        self.0.split_off(..count as usize).expect("the message is whole")
    }

    pub fn word(&mut self) -> u64 {
        self.take(1)[0]
    }

    pub fn integer(&mut self) -> Entry<'static> {
        let head = self.word();
        if head & 1 == 0 {
            return (head as i64 / 2).into();
        }
        let magnitude = Integer::from_digits(self.take(head >> 2), Order::Lsf);
        if head & 2 == 0 { magnitude } else { -magnitude }.into()
    }

    pub fn text(&mut self) -> String {
        let length = self.word();
        String::from_utf8_lossy(&self.take(length).iter().map(|&byte| byte as u8).collect::<Vec<_>>()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_on_both_sides_of_each_limit_come_back() {
        let near = |bits: u32| (-1..=1).map(move |offset| (Integer::from(1) << bits) + offset);
        let values: Vec<Integer> = [0, 62, 63, 64, 128]
            .into_iter()
            .flat_map(near)
            .flat_map(|value: Integer| [-value.clone(), value])
            .collect();
        let mut words = Vec::new();
        values.iter().for_each(|value| push_integer(&mut words, &value.into()));
        push_text(&mut words, "nœud");
        let mut unread = Unread(&words);
        values.iter().for_each(|value| assert_eq!(unread.integer(), value.into()));
        assert_eq!(unread.text(), "nœud");
        assert!(unread.is_empty());
    }
}
