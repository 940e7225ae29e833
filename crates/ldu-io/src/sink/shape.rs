//! The shape of a matrix: as its text declares it, and as its rows make it.

use crate::error::{ReadError, Result, entries, syntax};

/// How the values that were pushed fill the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Rows,
    Columns,
    Positions,
}

/// The entries that have been pushed, as a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub rows: usize,
    pub cols: usize,
    pub order: Order,
}

impl Shape {
    pub fn by_rows(rows: usize, cols: usize) -> Self {
        Shape { rows, cols, order: Order::Rows }
    }

    /// Fails unless it has just `count` entries. `at` is where its size is stated.
    pub fn filled_by(self, count: usize, at: usize) -> Result<Self> {
        let Shape { rows, cols, .. } = self;
        if rows.checked_mul(cols) == Some(count) {
            return Ok(self);
        }
        Err(syntax(at, format!("the list has {}, which do not fill a {rows}×{cols} matrix", entries(count))))
    }
}

/// A shape that the text states, and where.
#[derive(Clone, Copy)]
pub(crate) struct Declared {
    pub rows: usize,
    pub cols: usize,
    pub at: usize,
}

impl Declared {
    /// Fails if there is a declaration, and it states another shape.
    pub fn check(declared: Option<Self>, (rows, cols): (usize, usize)) -> Result<()> {
        let other = declared.filter(|declared| (declared.rows, declared.cols) != (rows, cols));
        let Some(Declared { rows: m, cols: n, at }) = other else { return Ok(()) };
        let cause = format!("this line declares a {m}×{n} matrix, but the rows make {rows}×{cols}");
        Err(syntax(at, cause).with_hint("the input may be cut short, or this line wrong"))
    }
}

/// Counts rows, and remembers the first whose length differs.
#[derive(Clone, Copy, Default)]
pub(crate) struct Grid {
    pub rows: usize,
    pub cols: usize,
    /// Its place and its length.
    pub misfit: Option<(usize, usize)>,
}

impl Grid {
    pub fn add(&mut self, len: usize, at: usize) {
        if self.rows == 0 {
            self.cols = len;
        } else if len != self.cols {
            self.misfit.get_or_insert((at, len));
        }
        self.rows += 1;
    }

    pub fn shape(&self) -> Result<Shape> {
        let Some((at, len)) = self.misfit else { return Ok(Shape::by_rows(self.rows, self.cols)) };
        Err(ReadError::ragged(at, len, self.cols).with_hint("make the rows equally long"))
    }

    /// The same lists, taken as columns.
    pub fn columns(&self) -> Result<Shape> {
        self.shape().map(|shape| Shape { rows: shape.cols, cols: shape.rows, order: Order::Columns })
    }
}
