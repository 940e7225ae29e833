//! Constructors such as `matrix(ZZ, 2, 2, [1, 2, 3, 4])`.
//!
//! Only known names and arguments pass, since any other might change the matrix.

use super::arguments::{Arguments, is_one_of};
use super::list::List;
use super::parser::{Parser, closer_of};
use crate::error::{Result, ambiguous, limit, quote, syntax, unsupported};
use crate::number::ElementType;
use crate::pattern::pattern;
use crate::sink::{Order, Shape};
use crate::text::{byte_at, name_end, skip_blanks, skip_while, unqualified};

const MAX_DEPTH: usize = 8;

const CONSTRUCTORS: &str = "matrix Matrix Mat mat array asarray Array tensor ImmutableMatrix MutableMatrix \
    ImmutableDenseMatrix MutableDenseMatrix SparseMatrix fmpz_mat fmpq_mat ZZMatrix QQMatrix MatrixForm \
    SparseArray vector Vector c rbind cbind structure Mod";
/// Sets of matrices, which turn a list into a member: `MatrixSpace(ZZ, 2)([…])`, or with Magma's `!`.
const SPACES: &str = "MatrixSpace RMatrixSpace KMatrixSpace MatrixAlgebra MatrixRing";
/// Julia and Nemo put these before a bracket.
const ELEMENT_TYPES: &str = "ZZ QQ Any Int Int8 Int16 Int32 Int64 Int128 UInt8 UInt16 UInt32 UInt64 BigInt \
    Bool Float64 Rational ZZRingElem QQFieldElem";
/// NumPy's type may stand in the place of a ring, without `dtype=`.
const RINGS: &str = "ZZ QQ Z Q Integers Rationals IntegerRing RationalField int object int64 integer";
/// Those of the element types and rings that hold any rational number.
const KEEPING_TYPES: &str = "QQ Q Rationals RationalField object Any Rational QQFieldElem";
/// Keywords that do not change the entries.
const STORAGE_KEYWORDS: &str = "sparse immutable order copy device requires_grad grad_fn pin_memory";

/// Where the bracket opens, if a constructor or an element type is named at `at`.
fn opening(text: &[u8], at: usize) -> Option<usize> {
    let name = &text[at..name_end(text, at)];
    let mut end = at + name.len();
    if is_one_of(ELEMENT_TYPES, name) {
        if byte_at(text, end) == b'{' {
            end = skip_while(text, end + 1, |byte| byte.is_ascii_alphanumeric()) + 1;
        }
        return (byte_at(text, end) == b'[').then_some(end);
    }
    let opener = if matches!(name, b"MatrixForm" | b"SparseArray") { b'[' } else { b'(' };
    end = skip_blanks(text, end);
    // Macaulay2 needs no parentheses.
    let opener = if name == b"matrix" && byte_at(text, end) == b'{' { b'{' } else { opener };
    // `Matrix (draft)` is a title.
    let is_spaced_prose =
        end > at + name.len() && !text[end..].iter().take(80).any(|byte| b"[{".contains(byte));
    let is_known =
        is_one_of(CONSTRUCTORS, name) || is_one_of(SPACES, name) || matches!(name, b"big." | b"BigInt.");
    (is_known && byte_at(text, end) == opener && !is_spaced_prose).then_some(end)
}

pub(super) fn starts_at(text: &[u8], at: usize) -> bool {
    opening(text, at).is_some()
}

impl<'a> Parser<'a, '_> {
    pub fn call(&mut self, depth: usize) -> Result<List> {
        let (start, name) = (self.at, unqualified(self.name()));
        if depth > MAX_DEPTH {
            return Err(limit(start, format!("the calls are nested more than {MAX_DEPTH} deep")));
        }
        let Some(opener) = opening(self.text, start) else {
            let cause = format!("{} is not a known way to write a matrix", quote(self.name()));
            return Err(unsupported(start, cause).with_hint("give the list of rows that it yields"));
        };
        (self.at, self.context.has_call) = (opener, true);
        self.seen.has_r_vector |= name == b"c";
        if is_one_of(ELEMENT_TYPES, name) {
            (self.seen.plain_ring, self.seen.excludes_python) = (Some(start), true);
        }
        if is_one_of(ELEMENT_TYPES, name) && !is_one_of(KEEPING_TYPES, name) {
            self.cast_to(ElementType::named(name, start));
        }
        if name == b"c" || is_one_of(ELEMENT_TYPES, name) || self.peek() == b'{' {
            return self.list();
        }
        let closer = closer_of(self.peek()).unwrap_or(b')');
        self.at += 1;
        self.skip();
        if name == b"Mod" {
            return self.reduced(depth);
        } else if name == b"SparseArray" {
            return self.sparse_array().map(List::Nested);
        } else if matches!(name, b"rbind" | b"cbind") {
            return self.bind(name == b"rbind").map(List::Nested);
        } else if name == b"Mat" && closer_of(self.peek()).is_none() {
            let value = self.value()?;
            self.sink.push(value)?;
            return self.expect(closer).map(|()| List::Nested(Shape::by_rows(1, 1)));
        }
        if matches!(name, b"matrix" | b"mat") && matches!(self.peek(), b'"' | b'\'') {
            let shape = self.quoted_rows()?;
            return self.expect(closer).map(|()| List::Nested(shape));
        }
        let mut arguments = Arguments::default();
        while !self.eat(closer) {
            self.argument(&mut arguments, depth)?;
            self.skip();
            if self.peek() != closer {
                self.expect(b',').map_err(|_| self.expected(&format!("a comma or `{}`", closer as char)))?;
                self.skip();
            }
        }
        if is_one_of(SPACES, name) {
            self.member(start, &mut arguments, depth)?;
        }
        self.assemble(name, start, arguments)
    }

    /// NumPy's `"1 2; 3 4"`.
    fn quoted_rows(&mut self) -> Result<Shape> {
        let inside = self.at + 1;
        self.option_value()?;
        let text = &self.text[..self.at - 1];
        Parser::new(text, skip_blanks(text, inside), self.sink).flat(None)?.shape()
    }

    /// Reads the list that follows a set of matrices.
    fn member(&mut self, start: usize, arguments: &mut Arguments, depth: usize) -> Result<()> {
        match arguments.sizes[..] {
            [order] if arguments.body.is_none() => arguments.sizes.push(order),
            [_, _] if arguments.body.is_none() => {}
            _ => return Err(syntax(start, "expected a ring and one or two sizes")),
        }
        self.skip();
        let is_call = self.eat(b'(');
        if !is_call {
            self.expect(b'!')?;
        }
        self.skip();
        if self.peek() != b'[' {
            return Err(self.expected("a list of entries"));
        }
        self.argument(arguments, depth)?;
        if is_call { self.expect(b')') } else { Ok(()) }
    }

    fn argument(&mut self, arguments: &mut Arguments, depth: usize) -> Result<()> {
        // R once named its attributes `.Dim` and `.Dimnames`.
        self.at += usize::from(self.text[self.at..].starts_with(b".Dim"));
        let sign = skip_blanks(self.text, self.at + self.name().len());
        if self.name() == b"data" && byte_at(self.text, sign) == b'=' {
            self.at = skip_blanks(self.text, sign + 1);
            // A lone number would pass for a size.
            if self.peek().is_ascii_digit() && !self.range_opens() {
                return Err(self.expected("a vector such as `c(1, 2)`"));
            }
        }
        let (start, name) = (self.at, self.name());
        let after_name = skip_blanks(self.text, start + name.len());
        let body = if self.range_opens() && arguments.sizes.is_empty() {
            arguments.is_from_r = true;
            self.range()?
        } else if self.peek().is_ascii_digit() && arguments.sizes.len() < 2 {
            arguments.sizes.push(self.size()?);
            return Ok(());
        } else if !name.is_empty() && byte_at(self.text, after_name) == b'=' {
            self.at = after_name + 1;
            self.skip();
            arguments.excludes_r |= is_one_of("ring base_ring nrows ncols sparse immutable", name);
            return self.keyword(name, start, arguments);
        } else if starts_at(self.text, start) {
            arguments.is_from_r = name == b"c";
            match self.call(depth + 1)? {
                // In Sage's `matrix(vector(…))`, the vector is a row.
                List::Nested(Shape { rows, cols: 1, order: Order::Rows })
                    if name == b"vector" && arguments.sizes.is_empty() =>
                {
                    List::Nested(Shape::by_rows(1, rows))
                }
                list => list,
            }
        } else if !name.is_empty() {
            arguments.excludes_r = true;
            return self.ring(name);
        } else if self.dictionary_opens() {
            List::Nested(self.dictionary()?)
        } else {
            match self.list()? {
                // PARI's column vector.
                List::Flat(flat) if flat.is_one_part() && self.eat(b'~') => {
                    List::Nested(Shape::by_rows(flat.count, 1))
                }
                list => list,
            }
        };
        match (&arguments.body, &body) {
            // In R, a second vector is a size.
            (Some(_), _) if arguments.is_from_r => {
                let cause =
                    "this second vector may be a size or a row; write `dim =` before it, or use `rbind`";
                return Err(ambiguous(start, cause));
            }
            (None, List::Flat(row)) if row.is_one_part() => arguments.lists.add(row.count, start),
            (Some(List::Flat(first)), List::Flat(row)) if first.is_one_part() && row.is_one_part() => {
                arguments.lists.add(row.count, start)
            }
            (None, _) => {}
            _ => return Err(syntax(start, "expected one list of entries, but this is a second")),
        }
        arguments.body.get_or_insert(body);
        arguments.body_text = start..self.at;
        Ok(())
    }

    fn ring(&mut self, name: &[u8]) -> Result<()> {
        let start = self.at;
        self.at += name.len();
        self.at += if self.text[self.at..].starts_with(b"()") { 2 } else { 0 };
        if is_one_of(RINGS, name) && self.peek() != b'(' {
            self.seen.plain_ring = Some(start);
            if !is_one_of(KEEPING_TYPES, name) {
                self.cast_to(ElementType::named(name, start));
            }
            return Ok(());
        } else if self.residue_ring(name, start)? {
            return Ok(());
        }
        let cause = format!("{} is neither the integers nor the rationals", quote(name));
        Err(unsupported(start, cause).with_hint("remove it, and for a prime field give --modulus"))
    }

    fn keyword(&mut self, name: &[u8], start: usize, arguments: &mut Arguments) -> Result<()> {
        match name {
            b"nrow" | b"nrows" if arguments.rows.is_none() => arguments.rows = Some(self.size()?),
            b"ncol" | b"ncols" if arguments.cols.is_none() => arguments.cols = Some(self.size()?),
            b"nrow" | b"nrows" | b"ncol" | b"ncols" => {
                return Err(syntax(start, "this size is given twice"));
            }
            b"ring" | b"base_ring" => self.ring(self.name())?,
            b"byrow" if matches!(self.name(), b"TRUE" | b"T" | b"FALSE" | b"F") => {
                arguments.by_row = self.peek() == b'T';
                self.at += self.name().len();
            }
            b"shape" if self.text[self.at..].starts_with(b"[]") => self.at += 2,
            b"shape" | b"size" if self.eat(b'(') => {
                (arguments.rows, arguments.cols) = self.pair(b')').map(Some)?.unzip()
            }
            b"dim" | b"Dim" => (arguments.rows, arguments.cols) = self.dimensions().map(Some)?.unzip(),
            b"dimnames" | b"Dimnames" => {
                let name = r#"(?:"[^"\n]*"|'[^'\n]*'|[A-Za-z][\w.]*|[\s,=])"#;
                let names = pattern!(format!(r"^(?:list\((?:{name}|\({name}*\))*\)|[A-Za-z][\w.]*)"));
                self.take::<1>(names, "names in quotes")?;
            }
            b"dtype" | b"datatype" => {
                self.seen.plain_ring = Some(start);
                let name = self.option_value()?;
                ElementType::check_strings(name, &self.text[arguments.body_text.clone()], start)?;
                self.cast_to(ElementType::named(name, start));
            }
            // Maple's other kinds of storage drop entries.
            b"storage" if is_one_of("rectangular sparse", self.name()) => _ = self.option_value()?,
            _ if is_one_of(STORAGE_KEYWORDS, name) => _ = self.option_value()?,
            _ => {
                let cause = format!("the option {} may change the matrix and is not understood", quote(name));
                return Err(unsupported(start, cause).with_hint("give the full list of rows without it"));
            }
        }
        Ok(())
    }

    /// The value of an option: a name such as `np.int8` or `integer[4]`, or text in quotes or angle brackets.
    fn option_value(&mut self) -> Result<&'a [u8]> {
        let value =
            pattern!(r#"^(?:".*?"|'.*?'|<.*?>|torch\.device\([\w'":]+\)|([A-Za-z][\w.]*(?:\[\w*\])?))"#);
        let [value, name] = self.take(value, "a name")?;
        Ok(if name.is_empty() { &value[1..value.len() - 1] } else { name })
    }

    fn cast_to(&mut self, cast: Option<ElementType>) {
        let is_new = |new: &ElementType| self.seen.casts.iter().all(|known| known.values != new.values);
        self.seen.casts.extend(cast.filter(is_new));
    }
}
