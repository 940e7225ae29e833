//! Phrases that make a number a factor or a modulus.

use super::token::{Token, is_named};
use crate::text::natural;

/// A number after one of these scales the entries or names their ring.
pub(super) const SCALING_WORDS: &str = "times x scale scaled scaling factor multiplied multiply multiplier divided divide \
    divisor denominator denom den units multiples sqrt minus plus mod modulo modulus gf";
/// After one of these, so does a number after `by` or `with`, as in `divide all entries by 5`.
const SCALING_VERBS: &str = "multiply multiplied divide divided scale scaled";
/// The `by` after one of these is theirs, whatever verb came before.
const SORTING_VERBS: &str = "sorted ordered ranked grouped";
/// These are factors where a number in digits would be one.
const NUMBER_WORDS: &str = "two three four five six seven eight nine ten hundred thousand million billion";
/// These only name the unit of the entries, unless a scaling verb comes before them.
const UNIT_WORDS: &str = "tens hundreds thousands millions billions tenths hundredths thousandths";
/// `in 1000 tons` is a scale, unlike `in 1000 trials`.
const MEASURES: &str = "eur usd gbp chf euro euros dollars pounds € £ t tons tonnes kg km ha units";
/// Scaling words that are also plain nouns, as in `Travel times 2021`.
const PLAIN_NOUNS: &str = "times x scale factor units den plus divide";
/// After one of these, they are not.
const ENTRY_WORDS: &str = "entries entry values all matrix it common";
/// These may stand between a scaling word and its number.
const LINKING_WORDS: &str = "by of is with to p a one";

/// `Travel times` or `Waiting times of`, but not `Scale factor` or `Entries times`.
pub(super) fn ends_in_plain_noun(tokens: &[Token]) -> bool {
    match *tokens.strip_suffix(&[Token::Word(b"of")]).unwrap_or(tokens) {
        [noun] => is_named("units den", noun),
        [.., word @ Token::Word([_, _, _, ..]), noun] => {
            is_named(PLAIN_NOUNS, noun) && !is_named(SCALING_WORDS, word) && !is_named(ENTRY_WORDS, word)
        }
        _ => false,
    }
}

/// Whether the words or the product sign before the number at `index` make it a factor or a modulus.
pub(super) fn follows_scaling(tokens: &[Token], index: usize) -> bool {
    let is_link = |token: &&Token| {
        matches!(token, Token::Mark(b'(' | b')' | b':') | Token::Equals) || is_named(LINKING_WORDS, **token)
    };
    let before = tokens[..index].iter().rev().find(|token| !is_link(token));
    before.is_some_and(|&token| token == Token::Product || is_named(SCALING_WORDS, token))
        || matches!(tokens[..index], [ref words @ .., by] if is_named("by with", by)
            && !words.last().is_some_and(|&verb| is_named(SORTING_VERBS, verb))
            && words.iter().any(|&word| is_named(SCALING_VERBS, word)))
}

/// Whether the count at `index` is an operand.
pub(super) fn is_factor(tokens: &[Token], index: usize) -> bool {
    let before = tokens[..index].iter().rfind(|&&token| token != Token::Mark(b'('));
    let mut after = tokens[index + 1..].iter().filter(|&&token| token != Token::Mark(b')'));
    matches!(before, Some(Token::Operator(b'/' | b'^')))
        || follows_scaling(tokens, index)
        || match (after.next(), after.next()) {
            (Some(Token::Product | Token::Operator(b'^')), _) => true,
            (Some(Token::Operator(b'/')), next) => !matches!(next, Some(Token::Word([_, _, _, ..]))),
            (Some(Token::Word(_)), Some(Token::Equals)) => index == 0,
            (Some(&next), _) => is_named("times x", next),
            (None, _) => false,
        }
}

/// `in 1000s`, `unit: 1000`, `('000)`, `divided by ten`. A mere unit, as in `Sales (in thousands)`, is none.
pub(super) fn has_scale_in_words(tokens: &[Token]) -> bool {
    use Token::{Count, Equals, Mark, Operator, Word};
    (1..tokens.len()).any(|index| {
        let (before, next) = (&tokens[..index], tokens.get(index + 1).copied());
        let has_verb =
            || before.iter().any(|&word| is_named(SCALING_VERBS, word) && !is_named("scale", word));
        match tokens[..=index] {
            [.., Mark(b'\'' | b'$' | b'('), Count(b"000")] | [.., Word(b"000s")] => true,
            [.., Word(sum)] if ["£000", "€000"].iter().any(|known| sum.starts_with(known.as_bytes())) => {
                true
            }
            [.., unit, Word(b"of") | Mark(b':') | Equals, Count([b'1', b'0', ..])]
                if is_named("unit", unit) =>
            {
                true
            }
            [.., Word(b"in" | b"In" | b"of"), Word(b"100s" | b"1000s")] => true,
            [ref start @ .., Word(b"in" | b"In"), Count(b"100" | b"1000")]
            | [ref start @ .., Word(b"in" | b"In"), Count(b"1"), Mark(b','), Count(b"000")] => match next {
                Some(word @ Word(_)) => is_named(MEASURES, word) || start.last() == Some(&Mark(b'(')),
                _ => true,
            },
            [.., Word(b"in" | b"In"), Token::Quantity] => true,
            // `Sales (x1000)`
            [.., Word([_, _, _, _, ..]), Mark(b'('), Word(b"x10") | Token::Quantity]
                if index + 2 == tokens.len() && next == Some(Mark(b')')) =>
            {
                true
            }
            // `divided by n`, `scaled by 1/n`
            [.., Word(b"by"), Word([_])] | [.., Word(b"by"), Count(_), Operator(b'/')] => has_verb(),
            [.., word] if is_named(UNIT_WORDS, word) => has_verb(),
            [.., word] if is_named(NUMBER_WORDS, word) && follows_scaling(tokens, index) => {
                // `Travel times of three buses`
                let is_count = matches!(next, Some(Word(_))) && ends_in_plain_noun(before);
                has_verb() || !is_count && !before.iter().any(|&word| is_named("units", word))
            }
            _ => false,
        }
    })
}

/// Whether the word is one of the names with digits after it.
fn is_numbered(names: &[&str], word: &[u8]) -> bool {
    names.iter().any(|name| word.strip_prefix(name.as_bytes()).and_then(natural).is_some())
}

/// `x10` or `A mod7`. Among others of its kind, as in `x1 to x10`, such a word is a name.
pub(super) fn has_attached_scale(tokens: &[Token]) -> bool {
    let sole = |name| {
        let mut found = tokens.iter().filter_map(|token| match *token {
            Token::Word(word) if is_numbered(&[name], word) => natural(&word[name.len()..]),
            _ => None,
        });
        found.next().filter(|&number| number > 1 && found.next().is_none())
    };
    sole("mod").is_some() || sole("x").is_some_and(|number| number == 10 || tokens.len() == 1)
}

/// `over F_7`, `Field of size 7`, or Singular's `ring r = 7, x, dp`, where 0 would mean the rationals.
pub(super) fn declares_modulus(tokens: &[Token]) -> bool {
    use Token::{Count, Equals, Operator, Word};
    (0..tokens.len()).any(|index| match tokens[index..] {
        [Word(b"ring"), _, Equals, Count(digits), ..] => digits != b"0",
        [Word(b"Field" | b"field"), Word(b"of"), Word(b"size" | b"order"), Count(_), ..]
        | [Word(b"Z" | b"ZZ"), Operator(b'/'), Word([b'1'..=b'9', .., b'Z']), ..] => true,
        [Word(b"over" | b"Over"), Word(b"GF"), ..] => true,
        [Word(b"over" | b"Over"), Word(ring), ..] => is_numbered(&["F", "F_", "Z", "Z_", "GF"], ring),
        [Token::Mark(b'('), Word(word), ..] => is_numbered(&["mod"], word),
        _ => false,
    })
}
