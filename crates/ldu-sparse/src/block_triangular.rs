//! The finest block triangular form of a square pattern (Dulmage and Mendelsohn, 1958).
//!
//! A matching of rows to columns fills the diagonal. The blocks are then the strongly connected
//! components of the rows, where a row leads to the rows that its columns are matched to.

use crate::Lists;
use crate::csr::{Csr, NONE};
use ldu_core::matrix::Entry;
use ldu_core::pivots::is_odd;
use ldu_core::{Context, Result};

/// The diagonal blocks of a square matrix. The product of their determinants is its own, up to sign.
pub struct BlockTriangular<'a> {
    matrix: &'a Csr,
    /// The rows of each block, ascending.
    rows: Lists<u32>,
    /// Each column's block, and its place in it.
    places: Vec<(u32, u32)>,
    /// Whether the sign differs.
    pub is_odd: bool,
}

impl<'a> BlockTriangular<'a> {
    /// `None` if the pattern alone makes the determinant 0.
    pub fn new(matrix: &'a Csr, context: &Context<'_>) -> Result<Option<Self>> {
        let Some(row_of) = matching(matrix.pattern(), context)? else {
            return Ok(None);
        };
        let (blocks, count) = components(matrix.pattern(), &row_of);
        let rows = Lists::grouped(count, blocks.iter().map(|&block| block as usize).zip(0..));
        // Within a block the columns keep their order too, and with it any symmetry.
        let cols = Lists::grouped(count, row_of.iter().map(|&row| blocks[row as usize] as usize).zip(0u32..));
        let mut places = vec![(0, 0); matrix.ncols()];
        for (cols, block) in cols.iter().zip(0..) {
            cols.iter().zip(0..).for_each(|(&col, place)| places[col as usize] = (block, place));
        }
        let odd =
            |lines: &Lists<u32>| is_odd(&lines.items().iter().map(|&line| line as usize).collect::<Vec<_>>());
        Ok(Some(BlockTriangular { matrix, is_odd: odd(&rows) != odd(&cols), rows, places }))
    }

    /// The blocks of order 1.
    pub fn singletons(&self) -> impl Iterator<Item = Entry<'_>> {
        self.rows.iter().zip(0..).filter(|(rows, _)| rows.len() == 1).filter_map(|(rows, block)| {
            self.matrix
                .row(rows[0] as usize)
                .find(|entry| self.places[entry.0].0 == block)
                .map(|entry| entry.1)
        })
    }

    /// Each larger block, copied when its turn comes.
    pub fn blocks(&self) -> impl Iterator<Item = Csr> {
        self.rows.iter().zip(0..).filter(|(rows, _)| rows.len() > 1).map(|(rows, block)| {
            let place =
                |col: u32| Some(self.places[col as usize]).filter(|at| at.0 == block).map_or(NONE, |at| at.1);
            self.matrix.select(rows.iter().map(|&row| row as usize), rows.len(), place)
        })
    }
}

/// The row of each column in a perfect matching, by the phases of Hopcroft and Karp (1973).
/// A phase follows augmenting paths of every length, along the layers of one search.
fn matching(rows: &Lists<u32>, context: &Context<'_>) -> Result<Option<Vec<u32>>> {
    let mut row_of = vec![NONE; rows.len()];
    let mut unmatched: Vec<u32> = (0..rows.len() as u32).collect();
    while !unmatched.is_empty() {
        context.check()?;
        let (mut layers, mut queue, mut head) = (vec![NONE; rows.len()], unmatched.clone(), 0);
        queue.iter().for_each(|&row| layers[row as usize] = 0);
        while let Some(&row) = queue.get(head) {
            for other in rows[row as usize].iter().map(|&col| row_of[col as usize]) {
                if other != NONE && layers[other as usize] == NONE {
                    layers[other as usize] = layers[row as usize] + 1;
                    queue.push(other);
                }
            }
            head += 1;
        }
        let (before, mut path) = (unmatched.len(), Vec::new());
        unmatched.retain(|&root| {
            // Each row on the path, with how many of its columns were tried.
            path.push((root as usize, 0));
            while let Some((row, tried)) = path.last_mut() {
                let Some(&col) = rows[*row].get(*tried) else {
                    layers[*row] = NONE;
                    path.pop();
                    continue;
                };
                *tried += 1;
                let other = row_of[col as usize];
                if other == NONE {
                    for (row, tried) in path.drain(..) {
                        (row_of[rows[row][tried - 1] as usize], layers[row]) = (row as u32, NONE);
                    }
                    return false;
                }
                if layers[other as usize] == layers[*row] + 1 {
                    path.push((other as usize, 0));
                }
            }
            true
        });
        // The layers hold a shortest augmenting path if there is any, and without one the
        // matching is a largest.
        if unmatched.len() == before {
            return Ok(None);
        }
    }
    Ok(Some(row_of))
}

/// The component of each row, and their number (Tarjan, 1972). A column leads to the row that `row_of` gives.
pub fn components(rows: &Lists<u32>, row_of: &[u32]) -> (Vec<u32>, usize) {
    let (mut component, mut count) = (vec![NONE; rows.len()], 0);
    // The rows that have no component yet, and for each the lowest place among them that it reaches.
    let (mut open, mut lowest) = (Vec::new(), vec![NONE; rows.len()]);
    // Each row of the search, its place in `open`, and how many of its columns were followed.
    let mut path: Vec<(usize, u32, usize)> = Vec::new();
    for root in 0..rows.len() {
        path.extend((lowest[root] == NONE).then_some((root, 0, 0)));
        while let Some((row, place, followed)) = path.last_mut() {
            let row = *row;
            if lowest[row] == NONE {
                (*place, lowest[row]) = (open.len() as u32, open.len() as u32);
                open.push(row);
            }
            match rows[row].get(*followed).map(|&col| row_of[col as usize] as usize) {
                Some(other) if lowest[other] == NONE => path.push((other, 0, 0)),
                Some(other) => {
                    *followed += 1;
                    if component[other] == NONE {
                        lowest[row] = lowest[row].min(lowest[other]);
                    }
                }
                None => {
                    if lowest[row] == *place {
                        open.drain(*place as usize..).for_each(|member| component[member] = count);
                        count += 1;
                    }
                    path.pop();
                }
            }
        }
    }
    (component, count as usize)
}
