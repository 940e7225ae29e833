//! The search for a balanced tree of products with few open lines.
//!
//! Lines are closed one at a time, by joining the products that hold them. Each round allows products of twice the
//! size, and as few open lines as still close a good share of the lines.

use crate::Lists;
use ldu_core::{Context, Result};

/// The most open lines. A product then has up to 70 minors.
const MOST_OPEN: usize = 8;
/// The most lines of the products that are joined at once.
pub(super) const MOST_LINES: usize = 12;
/// A line with more entries is looked at only once in a pass.
const BUSY_LINE: usize = 16;
/// The entries of the largest product in the first round.
const FIRST_SIZE: u32 = 32;
/// The bytes of an entry's two nodes, in lists that double.
const BYTES_PER_ENTRY: f64 = 140.0;

/// A tree of products. Its leaves are the entries, in the order of the pattern. Row i is line 2i, and column j is
/// line 2j + 1.
pub struct NarrowPlan {
    pub(super) order: usize,
    pub(super) entries: usize,
    /// For each node after the leaves, its two factors, the larger first. The last node is the root.
    pub(super) factors: Vec<[u32; 2]>,
    /// For each node its open lines, ascending. A leaf closes none.
    pub(super) open: Lists<u32>,
    /// For each node the number of its entries.
    pub(super) sizes: Vec<u32>,
}

struct Search {
    plan: NarrowPlan,
    /// The entries of each line.
    entries: Lists<u32>,
    /// For each node a later one that holds it, or itself.
    parents: Vec<u32>,
    /// For each line, in how many of the unjoined nodes it is open.
    holders: Vec<u32>,
    unclosed: usize,
    /// For each node, the last look that saw it.
    seen_by: Vec<u32>,
    looks: u32,
    nodes: Vec<u32>,
    /// Whether a line had to wait for a larger size.
    has_waited: bool,
}

impl NarrowPlan {
    /// `None` for a square pattern that is not narrow. It must be connected, and of order 2 or more.
    pub fn new(pattern: &Lists<u32>, context: &Context<'_>) -> Result<Option<Self>> {
        let (order, entries) = (pattern.len(), pattern.items().len());
        if entries > MOST_OPEN * order || entries >= 1 << 30 {
            return Ok(None);
        }
        context.require(BYTES_PER_ENTRY * entries as f64)?;
        let mut open = Lists::with_capacity(2 * entries, 6 * entries);
        for (row, &col) in pattern.numbered() {
            let (row, col) = (2 * row as u32, 2 * col + 1);
            open.push([row.min(col), row.max(col)]);
        }
        let of_lines = open.items().iter().zip(0u32..).map(|(&line, place)| (line as usize, place / 2));
        let of_lines = Lists::grouped(2 * order, of_lines);
        let mut search = Search {
            holders: of_lines.iter().map(|entries| entries.len() as u32).collect(),
            plan: NarrowPlan {
                order,
                entries,
                factors: Vec::with_capacity(entries),
                open,
                sizes: vec![1; entries],
            },
            entries: of_lines,
            parents: (0..2 * entries as u32).collect(),
            unclosed: 2 * order,
            seen_by: vec![0; 2 * entries],
            looks: 0,
            nodes: Vec::new(),
            has_waited: true,
        };
        let (mut lines, mut size, mut before) = (Vec::from_iter(0..2 * order as u32), FIRST_SIZE, usize::MAX);
        while search.unclosed > 0 {
            if search.unclosed == before && !search.has_waited {
                return Ok(None);
            }
            (before, search.has_waited) = (search.unclosed, false);
            for width in [2, 4, 6, MOST_OPEN] {
                context.check()?;
                search.pass(&lines, width, size);
                lines.retain(|&line| search.holders[line as usize] > 0);
                if 4 * search.unclosed <= 3 * before {
                    break;
                }
            }
            size = size.saturating_mul(2);
        }
        Ok((search.plan.factors.len() + 1 == entries).then_some(search.plan))
    }

    /// The cost of all products, where `product` gives that of two minors from these numbers of entries.
    pub fn cost(&self, product: impl Fn(f64, f64) -> f64) -> f64 {
        /// With this many open lines, about how many minors have as many rows as columns.
        const MINORS: [f64; MOST_LINES + 1] =
            [1., 1., 2., 3., 6., 10., 20., 35., 70., 126., 252., 462., 924.];
        let cost = |(&[a, b], node): (&[u32; 2], usize)| {
            let [left, right, own] = [a as usize, b as usize, node].map(|node| self.open[node].len());
            // Each shared line rules out about half of the pairs.
            let pairs = MINORS[left] * MINORS[right] / ((left + right - own) as f64 / 2.0).exp2();
            pairs.max(1.0) * product(self.sizes[a as usize].into(), self.sizes[b as usize].into())
        };
        self.factors.iter().zip(self.entries..).map(cost).sum()
    }

    /// Roughly the bytes held.
    pub fn bytes(&self) -> f64 {
        20.0 * self.sizes.len() as f64 + 8.0 * self.open.items().len() as f64
    }
}

impl Search {
    /// Closes each line that leaves at most `width` open lines and `size` entries. A line's neighbours come next.
    fn pass(&mut self, lines: &[u32], width: usize, size: u32) {
        let mut next = Vec::new();
        for &line in lines {
            next.push(line);
            while let Some(line) = next.pop() {
                if self.holders[line as usize] > 0 && self.may_close(line, width, size) {
                    let node = self.join_all();
                    let open = self.plan.open[node as usize].iter();
                    next.extend(open.filter(|&&line| self.entries[line as usize].len() <= BUSY_LINE));
                }
            }
        }
    }

    /// Leaves the line's nodes in `nodes`, if it may.
    fn may_close(&mut self, line: u32, width: usize, size: u32) -> bool {
        let Search { plan, entries, parents, holders, seen_by, nodes, .. } = self;
        // The lines of those nodes, and in how many of them each is open.
        let (mut lines, mut len, mut total) = ([(0, 0); MOST_LINES], 0, 0);
        self.looks += 1;
        nodes.clear();
        for &entry in &entries[line as usize] {
            let node = root(parents, entry);
            if std::mem::replace(&mut seen_by[node as usize], self.looks) == self.looks {
                continue;
            }
            for &other in &plan.open[node as usize] {
                match lines[..len].iter_mut().find(|known| known.0 == other) {
                    Some(known) => known.1 += 1,
                    None if len == MOST_LINES => return false,
                    None => (lines[len], len) = ((other, 1), len + 1),
                }
            }
            nodes.push(node);
            total += plan.sizes[node as usize];
        }
        let open = lines[..len].iter().filter(|&&(other, count)| count < holders[other as usize]).count();
        // A line with a single node is closed when that node is next joined.
        let fits = nodes.len() > 1 && open <= width;
        self.has_waited |= fits && total > size;
        fits && total <= size
    }

    /// Joins `nodes`, the small ones first.
    fn join_all(&mut self) -> u32 {
        let mut nodes = std::mem::take(&mut self.nodes);
        nodes.sort_unstable_by_key(|&node| (self.plan.sizes[node as usize], node));
        // As in Huffman's code, the new nodes form a second ascending queue.
        let (count, mut old, mut new) = (nodes.len(), 0, nodes.len());
        while nodes.len() < 2 * count - 1 {
            let pair = [(); 2].map(|()| {
                let size = |place: usize| self.plan.sizes[nodes[place] as usize];
                let is_old = old < count && (new == nodes.len() || size(old) <= size(new));
                let queue = if is_old { &mut old } else { &mut new };
                *queue += 1;
                nodes[*queue - 1]
            });
            nodes.push(self.join(pair));
        }
        self.nodes = nodes;
        self.nodes[2 * count - 2]
    }

    fn join(&mut self, pair: [u32; 2]) -> u32 {
        let (node, [a, b]) = (self.plan.sizes.len() as u32, pair.map(|node| node as usize));
        let (mut lines, mut len) = ([0; MOST_LINES], 0);
        for (line, [in_a, in_b]) in union(&self.plan.open[a], &self.plan.open[b]) {
            let holders = &mut self.holders[line as usize];
            *holders -= u32::from(in_a && in_b);
            if *holders == 1 {
                (*holders, self.unclosed) = (0, self.unclosed - 1);
            } else {
                (lines[len], len) = (line, len + 1);
            }
        }
        self.plan.open.push(lines[..len].iter().copied());
        self.plan.sizes.push(self.plan.sizes[a] + self.plan.sizes[b]);
        self.plan.factors.push([pair[1], pair[0]]);
        (self.parents[a], self.parents[b]) = (node, node);
        node
    }
}

/// The unjoined node that holds this one. The way there is halved.
fn root(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}

/// The lines of two ascending lists in ascending order, and whether each list has them.
#[inline]
pub(super) fn union<'a>(mut a: &'a [u32], mut b: &'a [u32]) -> impl Iterator<Item = (u32, [bool; 2])> {
    std::iter::from_fn(move || {
        let line = *a.first().into_iter().chain(b.first()).min()?;
        let has = [a, b].map(|list| list.first() == Some(&line));
        (a, b) = (&a[usize::from(has[0])..], &b[usize::from(has[1])..]);
        Some((line, has))
    })
}
