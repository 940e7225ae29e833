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
    /// The rows and the columns of each block, ascending.
    lines: [Lists<u32>; 2],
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
        let lines = blocks.each_ref().map(|blocks| {
            let kept = blocks.iter().zip(0u32..).filter(|line| *line.0 != NONE);
            Lists::grouped(count as usize, kept.map(|(&block, line)| (block as usize, line)))
        });
        let [_, mut places] = blocks;
        for cols in lines[1].iter() {
            cols.iter().zip(0..).for_each(|(&col, place)| places[col as usize] = place);
        }
        Blocks { matrix, singletons, lines, places }
    }

    /// Each block, copied when its turn comes, with its rows and its columns in the matrix.
    pub fn iter(&self) -> impl Iterator<Item = (Csr, [&[u32]; 2])> {
        self.lines[0].iter().zip(self.lines[1].iter()).map(|(rows, cols)| {
            let place = |col: u32| self.places[col as usize];
            (self.matrix.select(rows.iter().map(|&row| row as usize), cols.len(), place), [rows, cols])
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
