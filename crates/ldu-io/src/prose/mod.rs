//! The one test that a line must pass to be dropped as a title or a footer: it is words, and each number in
//! it is a date, a name, a lone count, a remark such as `seed = 42` or the matrix's own size. Anything else
//! may be part of the matrix.

mod remarks;
mod token;
mod vocabulary;

use crate::error::{ReadError, Result, ambiguous, quote};
use crate::lines::is_command;
use crate::pattern::{groups, pattern};
use crate::text::{contains, locate, natural, rest_of_line, skip_while, words};
use remarks::tokens;
use vocabulary::phrase;

pub(crate) use token::size_at;

/// No title is longer, and this bounds the work of the patterns.
const MAX_TITLE_LEN: usize = 4096;

fn ends_in_operator(line: &[u8], tokens: &[u8]) -> bool {
    // `Prices*` points to a footnote, and `* Results *` has a frame.
    let is_ornament = || {
        pattern!(r"[A-Za-z]{3}:?.$|\+$").is_match(line)
            || phrase!(r"^\S \w{3}").is_match(tokens) && tokens.ends_with(&tokens[..2])
    };
    let has_operand_left = phrase!(
        r"= (?:.* )?[(\[{] $",
        r"= \S+ (?:times|x|X|of) $",
        r"= (?:minus|twice|half|transpose|inverse|inv) $",
    );
    has_operand_left.is_match(tokens)
        || phrase!(r"[-+*/\\^] $").is_match(tokens) && (tokens.contains(&b'=') || !is_ornament())
}

/// `over F_7`, `Field of size 7`, or Singular's `ring r = 7, x, dp`, where 0 would mean the rationals.
fn declares_modulus(tokens: &[u8]) -> bool {
    let ring = phrase!(
        r"\bring \S+ = #(?:[^0]|0\S)",
        r"\bfield of (?:size|order) #",
        r"\bzz? / [1-9]\w*z ",
        r"\bover (?:gf\d*|[fz]_?\d+) ",
        r"\( mod\d+ ",
    );
    ring.is_match(tokens)
}

/// `in 1000s`, `unit: 1000`, `('000)`, `divided by ten`. A mere unit, as in `Sales (in thousands)`, is none.
fn has_scale_in_words(tokens: &[u8]) -> bool {
    let scale = phrase!(
        r"['$(] #000 | 000s ",
        r"\bunit (?:of|:|=) #10",
        r"\b(?:in|of) 1000?s ",
        // `in 1000 tons` is a scale, unlike `in 1000 trials`.
        r"\bin <100 or 1000> (?:$|\W|<measure> )|\( in <100 or 1000> ",
        r"\bin (?:#10 )?%",
        r"\w{4} \( (?:x10|%) \) $",
        // `divided by n`, `scaled by 1/n`, `scaled to thousands`
        r"\b<verb> (?:.* )?(?:by \w |by <count> / |<unit word> )",
        r"<scaled><number word> ",
    );
    scale.is_match(tokens)
}

/// `x10` or `A mod7`. Among others of its kind, as in `x1 to x10`, such a word is a name.
fn has_attached_scale(tokens: &[u8]) -> bool {
    let sole = |name: &[u8]| {
        let mut found = words(tokens).filter_map(|word| natural(word.strip_prefix(name)?));
        found.next().filter(|&number| number > 1 && found.next().is_none())
    };
    sole(b"mod").is_some() || sole(b"x").is_some_and(|number| number == 10 || words(tokens).count() == 1)
}

/// Whether a line that may be a header names a scale or a modulus.
pub(crate) fn names_scale(line: &[u8]) -> bool {
    let is_named_in = |tokens: Vec<u8>| has_scale_in_words(&tokens) || declares_modulus(&tokens);
    line.len() <= MAX_TITLE_LEN && is_named_in(tokens(line))
}

/// The sizes in `3x4`, `a[3][4]`, `rows=3 cols=4` or `3 rows, 4 columns`.
fn stated_size(tokens: &[u8]) -> Option<(usize, usize)> {
    let named = phrase!(r"\b<size name> (?:[=:] )*#\d+ ", r"#\d+ <size name> ").find_iter(tokens);
    let pair = phrase!(r"\b\d+x\d+ ", r"#\d+ \] \[ #\d+ ").find(tokens);
    let parts =
        pair.into_iter().chain(named).flat_map(|found| found.as_bytes().split(|byte| b"#x ".contains(byte)));
    let mut sizes = parts.filter_map(natural);
    sizes.next().zip(sizes.next())
}

/// Whether a count or a quantity may be an operand, or several counts a row.
fn holds_entries(tokens: &[u8], is_shape: impl Fn(&[u8], &[u8]) -> bool) -> bool {
    let operand = phrase!(
        r"%|<scaled>#|[/^] (?:\( )*#",
        r"<count> (?:\) )*(?:[*^] |times |x |X |/ (?:$|\W|\w\w? ))",
        r"^<count> (?:\) )*\w+ = ",
    );
    let is_row = |run: regex::bytes::Match| {
        let (before, after) = tokens.split_at(run.start());
        let counts = Vec::from_iter(words(run.as_bytes()).filter_map(|token| token.strip_prefix(b"#")));
        let [m, n] = counts[..] else { return true };
        // `Table 1, 40 samples`
        let is_two_clauses =
            phrase!(r"(?:^| )\w+ $").is_match(before) && phrase!(r"^<count> , <count> \b").is_match(after);
        let is_value = before.contains(&b'=') && !phrase!(r"\b(?:shape|size) = \( $").is_match(before);
        (!is_shape(m, n) || is_value || tokens.contains(&b'|')) && !is_two_clauses
    };
    operand.is_match(tokens) || phrase!(r"<count> (?:(?:[,;|&] )*<count> )+").find_iter(tokens).any(is_row)
}

/// Why the line cannot be dropped from beside a matrix of this shape.
fn objection(line: &[u8], (rows, cols): (usize, usize)) -> Option<String> {
    let tokens = &tokens(line)[..];
    let is_shape = |m: &[u8], n: &[u8]| (natural(m), natural(n)) == (Some(rows), Some(cols));
    let other_size = format!("states a size, but the rows make {rows}×{cols}");
    // A command, whose result follows, or the type that Julia prints above an array.
    let only_announces = is_command(line) && !line.ends_with(b"=")
        || pattern!(r"^\$ [a-z.][a-z/][^$=\\]*$|\(::").is_match(line)
        || size_at(line, 0).is_some() && line.contains(&b'{') && line.ends_with(b":");
    let declared = groups(phrase!(r"[\[(] #(\S+) (?:,|\] \[) #(\S+) [\])] = $"), tokens);
    let is_own_size = groups(phrase!(r"^<size name> = #(\d+) $"), tokens)
        .is_some_and(|[_, size]| [Some(rows), Some(cols)].contains(&natural(size)));
    let ends_in_number = phrase!(r"^(?:\S+ ){1,2}= <count> $", r"\] = <count> $", r"= \( <count> \) $");
    // All entries in one row or column.
    let is_flattened = |(m, n): (usize, usize)| {
        m.min(n) > 1 && rows.min(cols) == 1 && m.checked_mul(n) == Some(rows.max(cols))
    };
    let cause = match tokens {
        _ if ends_in_operator(line, tokens) => "ends in an operator, which may apply to the matrix",
        _ if declares_modulus(tokens) => "declares a ring with a modulus",
        _ if only_announces => return None,
        _ if !phrase!(r"(?:^| )\w").is_match(tokens) && line.iter().any(u8::is_ascii_digit) => {
            "holds numbers and no word"
        }
        _ if has_scale_in_words(tokens) || has_attached_scale(tokens) => {
            "names a factor or a modulus, which may apply to the matrix"
        }
        _ if declared.is_some_and(|[_, m, n]| !is_shape(m, n)) => &other_size,
        _ if rows == 1 && phrase!(r"\] \[ \w+ \] = $").is_match(tokens) => {
            "declares a size, so the line below may hold several rows"
        }
        _ if phrase!(r"^- \w+ = $").is_match(tokens) => {
            "has a sign before the name, which may apply to the matrix"
        }
        _ if phrase!(r"^\w+ = \w+ = ").is_match(tokens)
            && (contains(line, "=   ") || contains(line, "=\t")) =>
        {
            "names matrices that stand side by side"
        }
        // The subscripts in `A(:,:,1,2) =` are part of a name.
        _ if is_own_size || phrase!(r"^\w+ [(\[] [^=]*[)\]] = $").is_match(tokens) => return None,
        _ if phrase!(r"^<scaling> [,;] <count> $").is_match(tokens) => {
            "names a factor, which may apply to the matrix"
        }
        _ if ends_in_number.is_match(tokens) => "ends in a number that may be a factor or an entry",
        _ if holds_entries(tokens, is_shape) => "holds numbers that may be entries, a factor or a modulus",
        _ if stated_size(tokens).is_some_and(is_flattened) => &other_size,
        _ => return None,
    };
    Some(cause.into())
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
