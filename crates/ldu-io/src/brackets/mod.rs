//! One tolerant grammar for what computer algebra systems read and print.

mod call;
mod comments;
mod ending;
mod entry;
mod list;
mod r;
mod residues;
mod sparse;
mod start;

use crate::error::{ReadError, Result, entries, quote};
use crate::number::ElementType;
use crate::sink::{Order, Sink};
use crate::table::triplets;
use crate::text::{self, byte_at, name_end, rest_of_line};
use crate::{digit_rows, prose};
use comments::{Context, Stage};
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

    /// Fails unless it has just `count` entries. `at` is where its size is stated.
    fn filled_by(self, count: usize, at: usize) -> Result<Self> {
        let Shape { rows, cols, .. } = self;
        if rows.checked_mul(cols) == Some(count) {
            return Ok(self);
        }
        let cause = format!("the list has {}, which do not fill a {rows}×{cols} matrix", entries(count));
        Err(ReadError::syntax(at, cause))
    }
}

struct Parser<'a, 'b> {
    text: &'a [u8],
    at: usize,
    sink: &'a mut Sink<'b>,
    /// In JSON only commas separate, and only square brackets enclose.
    is_json: bool,
    context: Context,
    /// What the entries are cast to.
    casts: Vec<ElementType>,
    /// Whether a prompt or the user has said that the text is not R's.
    excludes_r: bool,
    /// Whether R's `c(…)` or a range was read.
    has_r_vector: bool,
    /// Whether entries or rows are written as Python cannot have them.
    excludes_python: bool,
    /// The first entries with `//` and with `^`, which are other operations in Python.
    operators: [Option<usize>; 2],
    /// Where a ring or a type without a modulus is named.
    plain_ring: Option<usize>,
}

/// `is_stated` tells whether the user has named the format.
pub(crate) fn read(text: &[u8], is_stated: bool, sink: &mut Sink) -> Result<RationalMatrix> {
    let (matrix, end, ending) = read_first(text, is_stated, sink)?;
    ending.or_else(|trailing| ending::check_echo(text, end, &matrix, trailing, sink))?;
    Ok(matrix)
}

/// The first matrix, where it ends, and an error if more follows.
fn read_first(text: &[u8], is_stated: bool, sink: &mut Sink) -> Result<(RationalMatrix, usize, Result<()>)> {
    let start = start::find(text);
    if let Some(&title) = start.titles.first() {
        sink.warn(
            title,
            format!("skipped the text before the matrix, from {} on", quote(rest_of_line(text, title))),
        );
    }
    let excludes_r = is_stated || start::follows_sage_or_pari_prompt(text, start.at);
    let mut parser = Parser { excludes_r, ..Parser::new(text, start.at, sink) };
    let shape = parser.matrix()?;
    let shape = parser.reshape(shape)?;
    let transposed = parser.eat(b'~') || parser.eat(b'\'');
    parser.times_unit()?;
    parser.check_operators()?;
    if let Some(at) = parser.plain_ring.filter(|_| parser.sink.modulus.is_some()) {
        return Err(ReadError::unsupported(
            at,
            "this ring or type would drop the modulus; keep one of the two",
        ));
    }
    let (end, ending, casts) = (parser.at, parser.end(), parser.casts);
    let matrix = match (transposed, shape.order) {
        (true, Order::Rows) => sink.finish(shape.cols, shape.rows, Order::Columns),
        (true, Order::Columns) => sink.finish(shape.cols, shape.rows, Order::Rows),
        (true, Order::Positions) => {
            Err(ReadError::unsupported(start.at, "a sparse matrix cannot be transposed here"))
        }
        (false, order) => sink.finish(shape.rows, shape.cols, order),
    }?;
    for cast in casts {
        matrix.nonzeros().try_for_each(|(_, _, entry)| cast.check(entry.numerator(), entry.denominator()))?;
    }
    let (is_sparse, shape) = (shape.order == Order::Positions, (matrix.nrows(), matrix.ncols()));
    start.titles.iter().try_for_each(|&title| prose::check_title(text, title, shape))?;
    if !is_sparse {
        triplets::refuse_lists(text, start.at, &matrix)?;
    }
    if !is_sparse && !is_stated {
        triplets::refuse_sets(&text[..end], start.at, &matrix)?;
    }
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
    parser.check_operators()?;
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

impl<'a, 'b> Parser<'a, 'b> {
    fn new(text: &'a [u8], at: usize, sink: &'a mut Sink<'b>) -> Self {
        let context = Context { stage: Stage::Inside, has_call: false };
        let casts = Vec::new();
        Parser {
            text,
            at,
            sink,
            is_json: false,
            context,
            casts,
            excludes_r: false,
            has_r_vector: false,
            excludes_python: false,
            operators: [None; 2],
            plain_ring: None,
        }
    }

    #[inline]
    fn peek(&self) -> u8 {
        byte_at(self.text, self.at)
    }

    #[inline]
    fn skip(&mut self) -> bool {
        let (at, line_ended) = comments::skip(self.text, self.at, self.context);
        self.at = at;
        line_ended
    }

    /// Where the next thing after white space and comments starts, from `at` on.
    #[inline]
    fn next_from(&self, at: usize) -> usize {
        comments::skip(self.text, at, self.context).0
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        text::eat(self.text, &mut self.at, &[byte])
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        self.skip();
        if self.eat(byte) { Ok(()) } else { Err(self.expected(&format!("`{}`", byte as char))) }
    }

    fn name(&self) -> &'a [u8] {
        &self.text[self.at..name_end(self.text, self.at)]
    }

    fn expected(&self, what: &str) -> ReadError {
        ReadError::expected(self.text, self.at, what)
    }

    fn matrix(&mut self) -> Result<Shape> {
        if !self.name().is_empty() {
            return self.call(0)?.shape();
        } else if closer_of(self.peek()).is_none() {
            return self.flat(None)?.unwrapped()?.shape();
        }
        let (start, opener) = (self.at, self.peek());
        // A `MatrixForm` that is copied as text has parentheses around its list of rows.
        let inner = self.next_from(start + 1);
        if opener == b'('
            && byte_at(self.text, inner) == b'{'
            && byte_at(self.text, self.next_from(inner + 1)) == b'{'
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
            self.excludes_python |= !self.text[..at].trim_ascii_end().ends_with(b",");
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
        let mut at = self.next_from(self.at);
        at = label.filter(|label| label.0 == at).map_or(at, |label| label.1);
        if byte_at(self.text, at) == b',' {
            at = self.next_from(at + 1);
        }
        let follows = byte_at(self.text, at) == opener;
        self.at = if follows { at } else { self.at };
        follows
    }
}
