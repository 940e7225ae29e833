//! One tolerant grammar for what computer algebra systems read and print.

mod call;
mod ending;
mod entry;
mod list;
mod r;
mod sparse;
mod start;

use crate::error::{ReadError, Result, quote};
use crate::number::IntegerType;
use crate::sink::{Order, Sink};
use crate::table::triplets;
use crate::text::{byte_at, line_end, name_end, rest_of_line, skip_blanks};
use crate::{digit_rows, prose};
use ldu::RationalMatrix;
use list::{Junctions, List};

pub(crate) use list::Grid;
pub(crate) use start::is_bracketed;

/// The entries that have been pushed, as a matrix.
#[derive(Clone, Copy)]
struct Shape {
    rows: usize,
    cols: usize,
    order: Order,
}

impl Shape {
    fn by_rows(rows: usize, cols: usize) -> Self {
        Shape { rows, cols, order: Order::Rows }
    }
}

struct Parser<'a, 'b> {
    text: &'a [u8],
    at: usize,
    sink: &'a mut Sink<'b>,
    /// In JSON only commas separate, and only square brackets enclose.
    is_json: bool,
    /// Whether a constructor or an element type was named.
    has_call: bool,
    /// What the entries are cast to.
    cast: Option<IntegerType>,
}

pub(crate) fn read(text: &[u8], sink: &mut Sink) -> Result<RationalMatrix> {
    let (matrix, end, ending) = read_first(text, sink)?;
    ending.or_else(|trailing| ending::check_echo(text, end, &matrix, trailing, sink))?;
    Ok(matrix)
}

/// The first matrix, where it ends, and an error if more follows.
fn read_first(text: &[u8], sink: &mut Sink) -> Result<(RationalMatrix, usize, Result<()>)> {
    let start = start::find(text);
    if let Some(&title) = start.titles.first() {
        sink.warn(
            title,
            format!("skipped the text before the matrix, from {} on", quote(rest_of_line(text, title))),
        );
    }
    let mut parser = Parser::new(text, start.at, sink);
    let shape = parser.matrix()?;
    let shape = parser.reshape(shape)?;
    let transposed = parser.eat(b'~') || parser.eat(b'\'');
    let (end, ending, cast) = (parser.at, parser.end(), parser.cast);
    let matrix = match (transposed, shape.order) {
        (true, Order::Rows) => sink.finish(shape.cols, shape.rows, Order::Columns),
        (true, Order::Columns) => sink.finish(shape.cols, shape.rows, Order::Rows),
        (true, Order::Positions) => {
            Err(ReadError::unsupported(start.at, "a sparse matrix cannot be transposed here"))
        }
        (false, order) => sink.finish(shape.rows, shape.cols, order),
    }?;
    if let Some(cast) = cast {
        matrix.nonzeros().try_for_each(|(_, _, entry)| cast.check(entry.numerator(), entry.denominator()))?;
    }
    let shape = (matrix.rows(), matrix.cols());
    start.titles.iter().try_for_each(|&title| prose::check_title(text, title, shape))?;
    triplets::refuse_lists(text, start.at, &matrix)?;
    digit_rows::check(&text[..end], start.at, shape)
        .map_err(|error| error.with_hint("for a number, drop the zeros"))?;
    Ok((matrix, end, ending))
}

/// Pushes the JSON list of rows that fills `text` from `at` on, and returns its shape.
pub(crate) fn read_json_rows(text: &[u8], at: usize, sink: &mut Sink) -> Result<(usize, usize)> {
    let mut parser = Parser { is_json: true, ..Parser::new(text, at, sink) };
    let shape = match parser.list()? {
        List::Nested(shape) => (shape.rows, shape.cols),
        List::Flat(flat) if flat.count == 0 => (0, 0),
        List::Flat(_) => {
            return Err(ReadError::syntax(at, "expected a list of rows, such as [[1, 2], [3, 4]]"));
        }
    };
    parser.skip();
    if parser.at < text.len() { Err(parser.trailing()) } else { Ok(shape) }
}

/// Pushes the list of `[row, col, value]` at `at`, which is valid JSON.
pub(crate) fn read_json_entries(
    text: &[u8],
    at: usize,
    shape: (usize, usize),
    sink: &mut Sink,
) -> Result<()> {
    Parser { is_json: true, ..Parser::new(text, at, sink) }.json_entries(shape)
}

pub(crate) fn nested_too_deeply(at: usize) -> ReadError {
    let remedy = "a matrix is a list of rows, and a batch has one matrix to a line";
    ReadError::limit(at, "the brackets are nested more than two deep").with_hint(remedy)
}

fn closer_of(opener: u8) -> Option<u8> {
    match opener {
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        b'(' => Some(b')'),
        b'<' => Some(b'>'),
        _ => None,
    }
}

/// The last byte before `at` on its line that is not blank.
fn last_on_line(text: &[u8], at: usize) -> Option<u8> {
    text[..at].iter().copied().rfind(|byte| !b" \t".contains(byte)).filter(|&byte| byte != b'\n')
}

/// The end of the comment that starts at `at`, if one does.
fn comment_end(text: &[u8], at: usize) -> Option<usize> {
    let until = |closer: &[u8]| memchr::memmem::find(&text[at + 2..], closer).map(|found| at + found + 4);
    // `1 // 2` and `5 % 3` are arithmetic, and must not lose their ends.
    let is_operator = |len| {
        matches!(text[skip_blanks(text, at + len)..], [b'0'..=b'9' | b'(', ..] | [b'-', b'0'..=b'9', ..])
    };
    // So is `7 // n`.
    let divides_by_name = || {
        let name = skip_blanks(text, at + 2);
        let end = name_end(text, name);
        last_on_line(text, at).is_some_and(|byte| byte.is_ascii_digit())
            && end > name
            && !byte_at(text, skip_blanks(text, end)).is_ascii_alphanumeric()
    };
    match text[at..] {
        [b'#', ..] | [b'\\', b'\\', ..] => Some(line_end(text, at)),
        [b'/', b'/', ..] if !is_operator(2) && !divides_by_name() => Some(line_end(text, at)),
        [b'%', ..] if !is_operator(1) => Some(line_end(text, at)),
        [b'/', b'*', ..] => until(b"*/"),
        [b'(', b'*', ..] => until(b"*)"),
        _ => None,
    }
}

/// Passes over white space and comments, and says whether a line ended.
#[inline]
fn skip(text: &[u8], mut at: usize) -> (usize, bool) {
    let mut line_ended = false;
    loop {
        match text.get(at) {
            Some(b' ' | b'\t' | b'\r' | b'\x0c') => at += 1,
            Some(b'\n') => (at, line_ended) = (at + 1, true),
            // A continued line, or Magma's `\[1, 2]`.
            Some(b'\\') if text.get(at + 1) == Some(&b'\n') => at += 2,
            Some(b'\\') if text.get(at + 1) == Some(&b'[') => at += 1,
            Some(b'#' | b'\\' | b'/' | b'%' | b'(') => match comment_end(text, at) {
                Some(end) => at = end,
                None => return (at, line_ended),
            },
            _ => return (at, line_ended),
        }
    }
}

impl<'a, 'b> Parser<'a, 'b> {
    fn new(text: &'a [u8], at: usize, sink: &'a mut Sink<'b>) -> Self {
        Parser { text, at, sink, is_json: false, has_call: false, cast: None }
    }

    #[inline]
    fn peek(&self) -> u8 {
        byte_at(self.text, self.at)
    }

    #[inline]
    fn skip(&mut self) -> bool {
        // After an operand, `%` is R's `%%` or Python's remainder. MATLAB, whose comment it is, has none of the calls.
        if self.has_call && self.is_before_percent() {
            self.at = skip_blanks(self.text, self.at);
            return false;
        }
        let (at, line_ended) = skip(self.text, self.at);
        self.at = at;
        line_ended
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.text.get(self.at) == Some(&byte);
        self.at += usize::from(found);
        found
    }

    fn is_before_percent(&self) -> bool {
        byte_at(self.text, skip_blanks(self.text, self.at)) == b'%'
            && last_on_line(self.text, self.at)
                .is_some_and(|byte| byte.is_ascii_digit() || b")]".contains(&byte))
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        self.skip();
        if self.eat(byte) { Ok(()) } else { Err(self.expected(&format!("`{}`", byte as char))) }
    }

    fn name(&self) -> &'a [u8] {
        &self.text[self.at..name_end(self.text, self.at)]
    }

    fn expected(&self, what: &str) -> ReadError {
        if self.at >= self.text.len() {
            let cause = format!("expected {what}, but the matrix ends here; it may be cut short");
            return ReadError::syntax(self.text.trim_ascii_end().len(), cause);
        }
        ReadError::syntax(
            self.at,
            format!("expected {what}, but found {}", quote(rest_of_line(self.text, self.at))),
        )
    }

    fn matrix(&mut self) -> Result<Shape> {
        if !self.name().is_empty() {
            return self.call(0)?.shape();
        } else if closer_of(self.peek()).is_none() {
            return self.flat(None)?.unwrapped()?.shape();
        }
        let (start, opener) = (self.at, self.peek());
        // A `MatrixForm` that is copied as text has parentheses around its list of rows.
        let inner = skip(self.text, start + 1).0;
        if opener == b'('
            && byte_at(self.text, inner) == b'{'
            && byte_at(self.text, skip(self.text, inner + 1).0) == b'{'
        {
            self.at = inner;
            let shape = self.list()?.shape()?;
            return self.expect(b')').map(|()| shape);
        }
        let label = start::maple_label(self.text, start);
        let first = match self.list()? {
            List::Flat(flat) if self.row_follows(opener, label) => flat,
            List::Flat(flat) => return flat.unwrapped()?.shape(),
            list => return list.shape(),
        };
        // Rows that each have their own brackets, as Sage, PARI and Magma print them.
        let (mut grid, mut row, mut at) = (Grid::default(), first, start);
        let (mut gap, mut has_adjacent_rows, mut rule) = (None, false, None);
        let mut junctions = Junctions::default();
        junctions.add(&row, self.text, self.at)?;
        loop {
            // SymPy and Maple draw empty brackets between the rows, and Sage a rule between blocks.
            if row.count > 0 {
                grid.add(row.as_row(at)?, at);
            } else if byte_at(self.text, at + 1) == b'-' {
                rule = rule.or(Some(at));
            }
            if !self.row_follows(opener, label) {
                let shape = grid.shape()?;
                if let Some(rule) = rule.filter(|_| shape.cols == 1) {
                    let cause = "this line may be the bar of a fraction or a rule between blocks";
                    return Err(ReadError::ambiguous(rule, cause)
                        .with_hint("write a fraction on one line, as in `1/10`, or remove the rule"));
                }
                if let Some(gap) = gap.filter(|_| has_adjacent_rows) {
                    self.sink.warn_of_gap(gap);
                }
                return Ok(shape);
            }
            at = self.at;
            junctions.add(&row, self.text, at)?;
            let space = &self.text[self.text[..at].trim_ascii_end().len()..at];
            match space.iter().filter(|&&byte| byte == b'\n').count() {
                0 | 1 => has_adjacent_rows = true,
                _ => gap = gap.or(Some(at - space.len() + 1)),
            }
            row = self.row()?;
        }
    }

    /// Moves to the next list, if one with the same bracket follows. A `label` spans text to pass over.
    fn row_follows(&mut self, opener: u8, label: Option<(usize, usize)>) -> bool {
        let mut at = skip(self.text, self.at).0;
        at = label.filter(|label| label.0 == at).map_or(at, |label| label.1);
        if byte_at(self.text, at) == b',' {
            at = skip(self.text, at + 1).0;
        }
        let follows = byte_at(self.text, at) == opener;
        self.at = if follows { at } else { self.at };
        follows
    }
}
