//! Numbers that only describe the matrix, as the words around them show.

use super::scale::{ends_in_plain_noun, follows_scaling};
use super::token::{Token, is_named, token};
use crate::text::{is_among, skip_while};

/// A fraction after one of these counts parts, as in `Page 1/2`.
const PART_NAMES: &str = "page sheet part fold run trial step iteration case";
/// A count after one of these numbers it.
const NUMBERED_NAMES: &str = "table figure sheet example exercise problem";
/// A number that is given to one of these says something about the matrix, and is no part of it.
const REMARK_NAMES: &str = "seed rank det determinant trace nullity nnz density bits count samples id run trial \
    step iteration case test example exercise problem version year time";

pub(super) fn tokens(line: &[u8]) -> Vec<Token<'_>> {
    let mut at = 0;
    let mut tokens = Vec::from_iter(std::iter::from_fn(|| {
        let start = skip_while(line, at, |byte| byte.is_ascii_whitespace() || byte == b'"');
        let (token, end) = (start < line.len()).then(|| token(line, start))?;
        at = end;
        Some(token)
    }));
    for index in 0..tokens.len() {
        let described = index..index + description_len(&tokens[index..]);
        for token in &mut tokens[described] {
            if matches!(token, Token::Count(_) | Token::Quantity) {
                *token = Token::Remark;
            }
        }
        tokens[index] = in_context(&tokens, index);
    }
    tokens
}

/// The length of a leading phrase whose numbers only describe the matrix: a range such as `from -9 to 9`, or
/// the parameters in `K_{3,3}`, `PG(2,4)` and `the [7,4] Hamming code`.
fn description_len(tokens: &[Token]) -> usize {
    use Token::{Count, Mark, Quantity, Word};
    let (name, len) = match *tokens {
        [Word(b"from" | b"of"), Count(_) | Quantity, Word(b"to"), Count(_) | Quantity, ..]
        | [Word(b"between"), Count(_) | Quantity, Word(b"and"), Count(_) | Quantity, ..] => return 4,
        [Word(b"in"), Mark(b'['), Count(_) | Quantity, Mark(b','), Count(_) | Quantity, Mark(b']'), ..] => {
            return 6;
        }
        [Word(name), Mark(b'(' | b'[' | b'{'), Count(_), Mark(b','), Count(_), ref rest @ ..] => match rest {
            [Mark(b')' | b']' | b'}'), ..] => (name, 6),
            [Mark(b','), Count(_), Mark(b')' | b']' | b'}'), ..] => (name, 8),
            _ => return 0,
        },
        _ => return 0,
    };
    let is_family = name.ends_with(b"_") || is_among("PG AG GL SL PSL PGL", name);
    let is_kind = tokens[len..].iter().take(3).any(|&word| is_named("code design graph", word));
    if (is_family || is_kind) && !tokens.contains(&Token::Equals) { len } else { 0 }
}

/// What the words before a number make of it.
fn in_context<'a>(tokens: &[Token<'a>], index: usize) -> Token<'a> {
    use Token::{Count, Equals, Mark, Quantity, Word, Year};
    let after = &tokens[index + 1..];
    let precedes = |names| after.first().is_some_and(|&next| is_named(names, next));
    let ends_clause = matches!(
        after,
        [] | [Mark(b',' | b';' | b')'), Word(_), ..] | [Mark(_) | Word(b"s" | b"ms" | b"seconds")]
    );
    match tokens[..=index] {
        [.., name, Equals | Mark(b':') | Word(b"is"), Count(_) | Year(_) | Quantity]
            if is_named(REMARK_NAMES, name) && ends_clause =>
        {
            Token::Remark
        }
        [.., name, Quantity] if is_named(PART_NAMES, name) && ends_clause => Token::Remark,
        [.., Word(b"Ax"), Equals, Count(b"0")] | [.., Word(b"A"), Word(b"x"), Equals, Count(b"0")] => {
            Token::Remark
        }
        // `Factor 2 loadings`
        [.., name, _] if is_named("factor", name) && precedes("loadings scores levels") => {
            match tokens[index] {
                Quantity => Quantity,
                _ => Token::Remark,
            }
        }
        // X is a name in `Table 1 X values` and in `Data X: 3 samples`.
        [.., name, Count(_)]
            if is_named(NUMBERED_NAMES, name) && matches!(after, [Word(b"X"), Word(_), ..]) =>
        {
            Token::Remark
        }
        [.., Word(b"X"), Mark(b':'), Count(_)]
            if matches!(after, [Word([_, _, _, ..]), ..]) && !precedes("times") =>
        {
            Token::Remark
        }
        // `2000` is no year in `B = 2000` or `divided by 2000`.
        [Word([_]), Equals, Year(digits)] => Count(digits),
        [.., Year(digits)] if follows_scaling(tokens, index) => {
            // A round number is likelier a factor, though not a unit, which would be a power of 10.
            let is_round =
                (digits.ends_with(b"00") || digits == b"2048") && !is_named("units", tokens[index - 1]);
            if is_round || !ends_in_plain_noun(&tokens[..index]) { Count(digits) } else { tokens[index] }
        }
        _ => tokens[index],
    }
}
