//! The one test that a line must pass to be dropped as a title or a footer: it is words, and each number in
//! it is a date, a name, a lone count, a remark such as `seed = 42` or the matrix's own size. Anything else
//! may be part of the matrix.

mod remarks;
mod scale;
mod token;

use crate::error::{ReadError, Result, ambiguous, quote};
use crate::lines::is_command;
use crate::text::{contains, locate, natural, rest_of_line, skip_while};
use remarks::tokens;
use scale::{SCALING_WORDS, declares_modulus, has_attached_scale, has_scale_in_words, is_factor};
use token::{Token, is_named};

pub(crate) use token::size_at;

const SIZE_NAMES: &str = "n m size dim dimension order rows cols columns nrow ncol nrows ncols";
/// No title is longer, and this bounds the memory for its tokens.
const MAX_TITLE_LEN: usize = 4096;

fn ends_in_operator(line: &[u8], tokens: &[Token]) -> bool {
    // `Prices*` points to a footnote.
    let is_attached = matches!(line, [.., a, b, c, b':', _] | [.., a, b, c, _]
        if [a, b, c].iter().all(|byte| byte.is_ascii_alphabetic()));
    // `* Results *`
    let is_frame = matches!(tokens, [first, Token::Word([_, _, _, ..]), .., last] if first == last);
    let is_ornament = (is_attached || is_frame || line.ends_with(b"+")) && !tokens.contains(&Token::Equals);
    match tokens {
        [.., Token::Product | Token::Operator(_)] => !is_ornament,
        [.., Token::Mark(b'(' | b'[' | b'{')] => tokens.contains(&Token::Equals),
        [.., Token::Equals, _, last] => is_named("times x of", *last),
        [.., Token::Equals, last] => is_named("minus twice half transpose inverse inv", *last),
        _ => false,
    }
}

/// Whether a line that may be a header names a scale or a modulus.
pub(crate) fn names_scale(line: &[u8]) -> bool {
    let is_named_in = |tokens: Vec<Token>| has_scale_in_words(&tokens) || declares_modulus(&tokens);
    line.len() <= MAX_TITLE_LEN && is_named_in(tokens(line))
}

/// A shell's command, or the type that Julia prints above an array.
fn only_announces(line: &[u8]) -> bool {
    let is_shell = matches!(line, [b'$', b' ', b'a'..=b'z' | b'.', b'a'..=b'z' | b'/', rest @ ..]
        if !rest.iter().any(|byte| b"$=\\".contains(byte)));
    is_shell
        || contains(line, "(::")
        || size_at(line, 0).is_some() && line.contains(&b'{') && line.ends_with(b":")
}

/// The sizes in `3x4`, `a[3][4]`, `rows=3 cols=4` or `3 rows, 4 columns`.
fn stated_size(tokens: &[Token]) -> Option<(usize, usize)> {
    let mut sizes = (0..tokens.len()).filter_map(|index| {
        let Token::Count(digits) = tokens[index] else { return None };
        let before =
            tokens[..index].iter().rfind(|token| !matches!(token, Token::Equals | Token::Mark(b':')));
        let is_size = before.into_iter().chain(tokens.get(index + 1)).any(|&name| is_named(SIZE_NAMES, name));
        natural(digits).filter(|_| is_size)
    });
    let product =
        tokens.iter().find_map(|token| if let Token::Size(m, n) = *token { Some((m, n)) } else { None });
    let subscripts = tokens.windows(4).find_map(|four| match *four {
        [Token::Count(m), Token::Mark(b']'), Token::Mark(b'['), Token::Count(n)] => {
            natural(m).zip(natural(n))
        }
        _ => None,
    });
    product.or(subscripts).or_else(|| sizes.next().zip(sizes.next()))
}

/// Why the line cannot be dropped from beside a matrix of this shape.
fn objection(line: &[u8], (rows, cols): (usize, usize)) -> Option<String> {
    use Token::{Count, Equals, Mark, Word};
    let mut tokens = tokens(line);
    if ends_in_operator(line, &tokens) {
        return Some("ends in an operator, which may apply to the matrix".into());
    } else if declares_modulus(&tokens) {
        return Some("declares a ring with a modulus".into());
    } else if is_command(line) && !line.ends_with(b"=") || only_announces(line) {
        // What follows is the command's result, or has the type that Julia spells out here.
        return None;
    }
    let has_word = tokens.iter().any(|token| matches!(token, Word(_) | Token::Size(..)));
    if !has_word && line.iter().any(u8::is_ascii_digit) {
        return Some("holds numbers and no word".into());
    } else if has_scale_in_words(&tokens) || has_attached_scale(&tokens) {
        return Some("names a factor or a modulus, which may apply to the matrix".into());
    }
    let is_shape = |m: &[u8], n: &[u8]| (natural(m), natural(n)) == (Some(rows), Some(cols));
    let other_size = || Some(format!("states a size, but the rows make {rows}×{cols}"));
    match tokens[..] {
        [.., Mark(b'['), Count(m), Mark(b']'), Mark(b'['), Count(n), Mark(b']'), Equals]
        | [.., Word(_), Mark(b'[' | b'('), Count(m), Mark(b','), Count(n), Mark(b']' | b')'), Equals]
            if !is_shape(m, n) =>
        {
            return other_size();
        }
        [.., Mark(b']'), Mark(b'['), Word(_), Mark(b']'), Equals] if rows == 1 => {
            return Some("declares a size, so the line below may hold several rows".into());
        }
        [Token::Operator(b'-'), Word(_), Equals] => {
            return Some("has a sign before the name, which may apply to the matrix".into());
        }
        [Word(_), Equals, Word(_), Equals, ..] if contains(line, "=   ") || contains(line, "=\t") => {
            return Some("names matrices that stand side by side".into());
        }
        // The subscripts in `A(:,:,1,2) =` are part of a name.
        [Word(_), Mark(b'(' | b'['), .., Mark(b')' | b']'), Equals]
            if !tokens[..tokens.len() - 1].contains(&Equals) =>
        {
            tokens.truncate(1);
        }
        [name, Equals, Count(size)]
            if is_named(SIZE_NAMES, name) && [Some(rows), Some(cols)].contains(&natural(size)) => {}
        [name, Mark(b',' | b';'), Count(_)] if is_named(SCALING_WORDS, name) => {
            return Some("names a factor, which may apply to the matrix".into());
        }
        [_, Equals, Count(_)]
        | [_, _, Equals, Count(_)]
        | [.., Mark(b']'), Equals, Count(_)]
        | [.., Equals, Mark(b'('), Count(_), Mark(b')')] => {
            return Some("ends in a number that may be a factor or an entry".into());
        }
        _ => {}
    }
    let is_separator = |token: &Token| matches!(token, Mark(b',' | b';' | b'|' | b'&'));
    let mut index = 0;
    while let Some(&token) = tokens.get(index) {
        let len = tokens[index..]
            .iter()
            .take_while(|token| matches!(token, Count(_)) || is_separator(token))
            .count();
        let run = tokens[index..index + len]
            .iter()
            .filter_map(|token| if let Count(digits) = token { Some(*digits) } else { None });
        // `Table 1, 40 samples`
        let is_two_clauses = matches!(
            tokens[index.saturating_sub(1)..],
            [Word(_), Count(_), Mark(b','), Count(_), Word(_), ..]
        );
        let is_named_shape = matches!(tokens[..index], [.., Word(b"shape" | b"size"), Equals, Mark(b'(')]);
        let is_row = match run.collect::<Vec<_>>()[..] {
            [] | [_] => false,
            [m, n] => {
                (!is_shape(m, n)
                    || line.contains(&b'|')
                    || tokens[..index].contains(&Equals) && !is_named_shape)
                    && !is_two_clauses
            }
            _ => true,
        };
        let has_factor =
            (index..index + len).any(|at| matches!(tokens[at], Count(_)) && is_factor(&tokens, at));
        if is_row || has_factor || token == Token::Quantity {
            return Some("holds numbers that may be entries, a factor or a modulus".into());
        }
        index += len.max(1);
    }
    // All entries in one row or column.
    let is_flattened = |(m, n): (usize, usize)| {
        m.min(n) > 1 && rows.min(cols) == 1 && m.checked_mul(n) == Some(rows.max(cols))
    };
    stated_size(&tokens).filter(|&size| is_flattened(size)).and_then(|_| other_size())
}

fn refusal(text: &[u8], at: usize, shape: (usize, usize)) -> Option<ReadError> {
    let line = rest_of_line(text, at).trim_ascii();
    // A spreadsheet pads a title with empty cells.
    let line = &line[..line.iter().rposition(|byte| !b",;\t \"".contains(byte)).map_or(0, |last| last + 1)];
    let objection = match line.len() {
        ..=MAX_TITLE_LEN => objection(line, shape),
        _ => line.iter().any(u8::is_ascii_digit).then(|| "holds numbers, and is too long for a title".into()),
    }?;
    Some(ambiguous(at, format!("{} {objection}", quote(line))))
}

/// Fails unless the line at `at` can be dropped from above a matrix of this shape.
pub(crate) fn check_title(text: &[u8], at: usize, shape: (usize, usize)) -> Result<()> {
    refusal(text, at, shape).map_or(Ok(()), |error| {
        let remedy = "give the matrix as rows of its own entries, or if the line is only a title, say";
        Err(error.with_hint(format!("{remedy} --skip-lines {}", locate(text, at).0)))
    })
}

/// The same for a line below it.
pub(crate) fn check_footer(text: &[u8], at: usize, shape: (usize, usize)) -> Result<()> {
    // Here a command has no result to show, and may change the matrix.
    let at = skip_while(text, at, |byte| b" \t>".contains(&byte));
    let remedy =
        "give the matrix as rows of its own entries, or if the line is only a remark, start it with #";
    refusal(text, at, shape).map_or(Ok(()), |error| Err(error.with_hint(remedy)))
}
