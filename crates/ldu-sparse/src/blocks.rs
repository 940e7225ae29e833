//! The part of the rank that the pattern of nonzeros alone decides.
//!
//! An entry that is alone in its row or column is a pivot that causes no fill, and adds 1 to the
//! rank. What remains falls into connected blocks, whose ranks add up.

use crate::Lists;
use crate::csr::{Csr, NONE};

/// A sparse matrix as singletons and connected blocks.
pub struct Blocks<'a> {
    matrix: &'a Csr,
    /// The number of singletons.
    pub singletons: usize,
    /// The rows of each block, ascending.
    rows: Lists<u32>,
    widths: Vec<u32>,
    /// Each column's place in its block, or `NONE`.
    places: Vec<u32>,
}

impl<'a> Blocks<'a> {
    /// Takes time in proportion to the entries.
    pub fn new(matrix: &'a Csr) -> Self {
        Blocks::after(matrix, remove_singletons)
    }

    /// The connected blocks of the whole matrix, with no singletons taken out.
    pub fn connected(matrix: &'a Csr) -> Self {
        Blocks::after(matrix, |lines| (0, degrees(lines)))
    }

    fn after(matrix: &'a Csr, remove: impl FnOnce([&Lists<u32>; 2]) -> (usize, [Vec<u32>; 2])) -> Self {
        let columns = matrix.column_pattern();
        // Axis 0 is the rows, and axis 1 the columns.
        let lines = [matrix.pattern(), &columns];
        let (singletons, degrees) = remove(lines);
        let mut blocks = degrees.each_ref().map(|degrees| vec![NONE; degrees.len()]);
        let (mut count, mut open) = (0, Vec::new());
        for root in (0..matrix.nrows()).filter(|&root| degrees[0][root] > 0) {
            if blocks[0][root] != NONE {
                continue;
            }
            blocks[0][root] = count;
            open.push((0, root));
            while let Some((axis, line)) = open.pop() {
                for other in lines[axis][line].iter().map(|&other| other as usize) {
                    if degrees[1 - axis][other] > 0 && blocks[1 - axis][other] == NONE {
                        blocks[1 - axis][other] = count;
                        open.push((1 - axis, other));
                    }
                }
            }
            count += 1;
        }
        let ([of_rows, mut places], mut widths) = (blocks, vec![0; count as usize]);
        for block in places.iter_mut().filter(|block| **block != NONE) {
            let width = &mut widths[*block as usize];
            (*block, *width) = (*width, *width + 1);
        }
        let rows =
            of_rows.iter().zip(0..).filter(|row| *row.0 != NONE).map(|(&block, row)| (block as usize, row));
        Blocks { matrix, singletons, rows: Lists::grouped(count as usize, rows), widths, places }
    }

    /// Each block, copied when its turn comes.
    pub fn iter(&self) -> impl Iterator<Item = Csr> {
        self.rows.iter().zip(&self.widths).map(|(rows, &width)| {
            self.matrix
                .select(rows.iter().map(|&row| row as usize), width as usize, |col| self.places[col as usize])
        })
    }
}

fn degrees(lines: [&Lists<u32>; 2]) -> [Vec<u32>; 2] {
    lines.map(|lines| lines.iter().map(|line| line.len() as u32).collect())
}

/// Returns the number of singletons, and the entries left in each line: 0 if it is gone.
fn remove_singletons(lines: [&Lists<u32>; 2]) -> (usize, [Vec<u32>; 2]) {
    let mut degrees = degrees(lines);
    let (mut leaves, mut singletons) = (Vec::new(), 0);
    for axis in [0, 1] {
        leaves
            .extend((0..lines[axis].len()).filter(|&line| degrees[axis][line] == 1).map(|line| (axis, line)));
    }
    while let Some((axis, leaf)) = leaves.pop() {
        let partner = lines[axis][leaf].iter().find(|&&other| degrees[1 - axis][other as usize] > 0);
        let Some(&partner) = partner.filter(|_| degrees[axis][leaf] == 1) else {
            continue;
        };
        singletons += 1;
        degrees[1 - axis][partner as usize] = 0;
        for &other in &lines[1 - axis][partner as usize] {
            let degree = &mut degrees[axis][other as usize];
            *degree = degree.saturating_sub(1);
            if *degree == 1 {
                leaves.push((axis, other as usize));
            }
        }
    }
    (singletons, degrees)
}
