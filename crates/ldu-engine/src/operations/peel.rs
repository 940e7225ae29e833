//! What sparsity gives away before anything goes dense.
//!
//! An entry that is alone in its row or column is a pivot that causes no fill: it adds 1 to
//! the rank and is a factor of the determinant. What remains falls into connected blocks.

use ldu_core::matrix::{DenseMatrix, Entry, SparseMatrix, Storage, Values, residue};
use ldu_core::pivots::is_odd;
use ldu_core::{Context, Result};
use ldu_field::Elimination;
use std::borrow::Cow;

/// The bookkeeping takes about this many bytes for each entry.
const BYTES_PER_ENTRY: f64 = 120.0;

/// A sparse matrix as singletons and blocks.
pub struct Peeled<'a> {
    matrix: Cow<'a, SparseMatrix>,
    graph: Graph,
    singletons: Vec<usize>,
    blocks: Vec<Block>,
}

/// Occupied rows and then occupied columns are the vertices, in order; entries are the edges.
struct Graph {
    rows: usize,
    ends: Vec<[usize; 2]>,
    /// The edges of vertex v are `incident[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    incident: Vec<usize>,
}

/// Vertices in ascending order, and the edges between them.
struct Block {
    rows: Vec<usize>,
    cols: Vec<usize>,
    edges: Vec<usize>,
}

impl Graph {
    fn new(positions: &[(usize, usize)]) -> Self {
        let (mut ends, mut starts, mut incident) = (vec![[0; 2]; positions.len()], vec![0], Vec::new());
        let mut rows = 0;
        for side in [0, 1] {
            rows = starts.len() - 1;
            let line = |position: &(usize, usize)| if side == 0 { position.0 } else { position.1 };
            let mut edges: Vec<(usize, usize)> = positions.iter().map(line).zip(0..).collect();
            edges.sort_unstable();
            for vertex in edges.chunk_by(|a, b| a.0 == b.0) {
                vertex.iter().for_each(|&(_, edge)| ends[edge][side] = starts.len() - 1);
                incident.extend(vertex.iter().map(|&(_, edge)| edge));
                starts.push(incident.len());
            }
        }
        Graph { rows, ends, starts, incident }
    }

    fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    /// A vertex's edges, each with its other end.
    fn neighbours(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        let edges = self.incident[self.starts[vertex]..self.starts[vertex + 1]].iter();
        edges.map(move |&edge| (edge, self.ends[edge][usize::from(vertex < self.rows)]))
    }

    /// Returns the singletons, and the degree of each vertex after them: 0 if it is gone.
    fn peel(&self) -> (Vec<usize>, Vec<usize>) {
        let mut degrees: Vec<usize> = self.starts.windows(2).map(|span| span[1] - span[0]).collect();
        let mut leaves: Vec<usize> = (0..self.vertices()).filter(|&vertex| degrees[vertex] == 1).collect();
        let mut singletons = Vec::new();
        while let Some(leaf) = leaves.pop() {
            let Some((edge, partner)) =
                self.neighbours(leaf).find(|&(_, other)| degrees[leaf] == 1 && degrees[other] > 0)
            else {
                continue;
            };
            singletons.push(edge);
            degrees[partner] = 0;
            for (_, other) in self.neighbours(partner) {
                degrees[other] = degrees[other].saturating_sub(1);
                if degrees[other] == 1 {
                    leaves.push(other);
                }
            }
        }
        (singletons, degrees)
    }

    fn components(&self, degrees: &[usize]) -> Vec<Block> {
        let (mut seen, mut blocks) = (vec![false; self.vertices()], Vec::new());
        for root in (0..self.rows).filter(|&root| degrees[root] > 0) {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let (mut block, mut open) =
                (Block { rows: Vec::new(), cols: Vec::new(), edges: Vec::new() }, vec![root]);
            while let Some(vertex) = open.pop() {
                let is_row = vertex < self.rows;
                if is_row { &mut block.rows } else { &mut block.cols }.push(vertex);
                for (edge, other) in self.neighbours(vertex).filter(|&(_, other)| degrees[other] > 0) {
                    block.edges.extend(is_row.then_some(edge));
                    open.extend((!std::mem::replace(&mut seen[other], true)).then_some(other));
                }
            }
            block.rows.sort_unstable();
            block.cols.sort_unstable();
            blocks.push(block);
        }
        blocks
    }
}

impl<'a> Peeled<'a> {
    /// `None` if the matrix is too full, or too small, to gain from it.
    pub fn if_sparse(matrix: &'a Storage, context: &Context<'_>) -> Result<Option<Self>> {
        let ((rows, cols), tuning) = (matrix.shape(), context.tuning);
        let most = rows.saturating_mul(cols) / tuning.sparse_ratio;
        if rows.max(cols) <= tuning.lanes_order / 2
            || matrix.values().pattern().iter().filter(|&&word| word != 0).nth(most).is_some()
        {
            return Ok(None);
        }
        // Big entries are copied once into a sparse form, or into their blocks.
        let big = matrix.values().bytes() - 8 * matrix.values().len() as u64;
        context.require(BYTES_PER_ENTRY * matrix.nonzeros().count() as f64 + big as f64)?;
        let matrix = match (matrix, context.modulus) {
            (Storage::Sparse(sparse), None) => Cow::Borrowed(sparse),
            (_, None) => Cow::Owned(SparseMatrix::from_entries(rows, cols, matrix.nonzeros())),
            (_, Some(prime)) => {
                let residues =
                    matrix.nonzeros().map(|(row, col, value)| (row, col, residue(&value, prime).into()));
                Cow::Owned(SparseMatrix::from_entries(rows, cols, residues))
            }
        };
        let graph = Graph::new(matrix.positions());
        context.check()?;
        let (singletons, degrees) = graph.peel();
        Ok(Some(Peeled { blocks: graph.components(&degrees), matrix, graph, singletons }))
    }

    /// The values of the singletons.
    pub fn singletons(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        self.singletons.iter().map(|&edge| self.matrix.values().get(edge))
    }

    /// Each block, made dense when its turn comes.
    pub fn blocks(&self, context: &Context<'_>) -> impl Iterator<Item = Result<DenseMatrix>> {
        self.blocks.iter().map(move |Block { rows, cols, edges }| {
            context.check()?;
            context.require(2.0 * Elimination::bytes(rows.len(), cols.len()))?;
            let mut values = Values::zeros(rows.len() * cols.len());
            for &edge in edges {
                let [row, col] = self.graph.ends[edge];
                let (row, col) =
                    (rows.partition_point(|&other| other < row), cols.partition_point(|&other| other < col));
                values.set(row * cols.len() + col, self.matrix.values().get(edge));
            }
            Ok(DenseMatrix::new(rows.len(), cols.len(), values))
        })
    }

    /// For a square matrix: the sign by which its determinant differs from the product of
    /// the singletons and the blocks' determinants, or `None` if the pattern makes it 0.
    pub fn det_sign(&self) -> Option<i32> {
        let mut pairs: Vec<[usize; 2]> = self.singletons.iter().map(|&edge| self.graph.ends[edge]).collect();
        for Block { rows, cols, .. } in &self.blocks {
            pairs.extend(rows.iter().zip(cols).map(|(&row, &col)| [row, col]));
        }
        // An empty line or an oblong block leaves a row unpaired.
        if pairs.len() < self.matrix.rows() {
            return None;
        }
        let mut permutation = vec![0; pairs.len()];
        pairs.into_iter().for_each(|[row, col]| permutation[row] = col - self.graph.rows);
        Some(if is_odd(&permutation) { -1 } else { 1 })
    }
}
