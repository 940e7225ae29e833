//! The microkernel: a few rows times a panel that is two vectors wide.
//!
//! The products of elimination by one prime, reduction, reconstruction and lifting all end here or in
//! a kernel's `winograd_tile`.

use crate::simd::{Simd, Tile};
use crate::word::Word;

/// The unreduced product of `rows`, all of one length, and a panel whose steps lie
/// `stride` apart. The length must not exceed the kernel's `max_depth`.
#[inline(always)]
pub fn product<S: Simd, W: Word, const ROWS: usize>(
    simd: S,
    mut rows: [&[u64]; ROWS],
    panel: &[W],
    stride: usize,
) -> Tile<S::Sum, ROWS> {
    let depth = rows[0].len();
    debug_assert!(depth <= S::LIMITS.max_depth);
    for row in &mut rows {
        *row = &row[..depth];
    }
    let mut tile = [[simd.zero_sum(); 2]; ROWS];
    if stride != S::WIDTH {
        for step in 0..depth {
            add_line(simd, &mut tile, &rows, step, W::load_line(simd, &panel[step * stride / W::VALUES..]));
        }
        return tile;
    }
    // Chunks of a packed panel leave no bounds to check in the loops.
    let width = S::WIDTH / W::VALUES;
    let (panel, mut done) = (&panel[..depth * width], 0);
    if ROWS == 1 && S::LANES > 1 {
        // One row has too few sums to hide the latency of a multiply, so odd steps get their own.
        let mut odd = tile;
        for (pair, lines) in rows[0].as_chunks::<2>().0.iter().zip(panel.chunks_exact(2 * width)) {
            fetch_ahead(simd, lines);
            add_line(simd, &mut tile, &[&pair[..]; ROWS], 0, W::load_line(simd, lines));
            add_line(simd, &mut odd, &[&pair[..]; ROWS], 1, W::load_line(simd, &lines[width..]));
        }
        tile[0] = [simd.add_sums(tile[0][0], odd[0][0]), simd.add_sums(tile[0][1], odd[0][1])];
        done = depth - depth % 2;
    }
    for (step, line) in (done..depth).zip(panel[done * width..].chunks_exact(width)) {
        if S::LANES > 1 {
            fetch_ahead(simd, line);
        }
        add_line(simd, &mut tile, &rows, step, W::load_line(simd, line));
    }
    tile
}

/// The same for a packed panel whose lines are one vector each, as `join_halves` makes them.
#[inline(always)]
pub fn product_of_halves<S: Simd, const ROWS: usize>(
    simd: S,
    mut rows: [&[u64]; ROWS],
    panel: &[u64],
) -> Tile<S::Sum, ROWS> {
    let depth = rows[0].len();
    for row in &mut rows {
        *row = &row[..depth];
    }
    let mut tile = [[simd.zero_sum(); 2]; ROWS];
    for (step, line) in (0..depth).zip(panel[..depth * S::LANES].chunks_exact(S::LANES)) {
        add_line(simd, &mut tile, &rows, step, split_halves(simd, line));
    }
    tile
}

/// A line of values below 2³² in one vector, with the line's second vector in the upper halves of the lanes.
#[inline(always)]
pub fn join_halves<S: Simd>(simd: S, line: [S::Vector; 2]) -> S::Vector {
    simd.or(line[0], simd.shift_left(line[1], 32))
}

/// The line again. Its first vector keeps the upper halves, which a kernel of 32-bit multiplies ignores.
#[inline(always)]
pub fn split_halves<S: Simd>(simd: S, from: &[u64]) -> [S::Vector; 2] {
    let both = simd.load(from);
    [both, simd.shift_right(both, 32)]
}

/// Narrow panels are a step of lifting, and come from memory. Past the end of one there mostly
/// lies the next.
#[inline(always)]
pub fn fetch_ahead<S: Simd, W: Word>(simd: S, line: &[W]) {
    /// To measure it again: `ldu-bench det dense:2000:2000:8`.
    const AHEAD_BYTES: usize = 4096;
    for start in (0..size_of_val(line)).step_by(64).filter(|_| size_of::<W>() != 8) {
        simd.prefetch(line.as_ptr().wrapping_byte_add(AHEAD_BYTES + start));
    }
}

#[inline(always)]
fn add_line<S: Simd, const ROWS: usize>(
    simd: S,
    tile: &mut Tile<S::Sum, ROWS>,
    rows: &[&[u64]; ROWS],
    step: usize,
    b: [S::Vector; 2],
) {
    for row in 0..ROWS {
        let a = simd.splat_factor(rows[row][step]);
        tile[row] = [simd.mul_add(tile[row][0], a, b[0]), simd.mul_add(tile[row][1], a, b[1])];
    }
}

/// The same for lanes of `f64`, with a packed panel.
#[inline(always)]
pub fn float_product<S: Simd, const ROWS: usize>(
    simd: S,
    mut rows: [&[u64]; ROWS],
    panel: &[u64],
) -> Tile<S::Vector, ROWS> {
    let depth = panel.len() / S::WIDTH;
    for row in &mut rows {
        *row = &row[..depth];
    }
    let mut tile = [[simd.splat(0); 2]; ROWS];
    for (step, line) in (0..depth).zip(panel.chunks_exact(S::WIDTH)) {
        let b = load_line(simd, line);
        for row in 0..ROWS {
            let a = simd.splat(rows[row][step]);
            tile[row] =
                [simd.float_mul_add(tile[row][0], a, b[0]), simd.float_mul_add(tile[row][1], a, b[1])];
        }
    }
    tile
}

/// Loads the width of a panel, or less and zeros.
#[inline(always)]
pub fn load_line<S: Simd>(simd: S, from: &[u64]) -> [S::Vector; 2] {
    if from.len() >= S::WIDTH {
        return [simd.load(from), simd.load(&from[S::LANES..])];
    }
    [simd.load_partial(from), simd.load_partial(&from[S::LANES.min(from.len())..])]
}

/// Stores the width of a panel, or what fits.
#[inline(always)]
pub fn store_line<S: Simd>(simd: S, to: &mut [u64], line: [S::Vector; 2]) {
    if to.len() >= S::WIDTH {
        simd.store(to, line[0]);
        return simd.store(&mut to[S::LANES..], line[1]);
    }
    let (first, second) = to.split_at_mut(S::LANES.min(to.len()));
    simd.store_partial(first, line[0]);
    simd.store_partial(second, line[1]);
}

#[inline(always)]
pub fn reduce_line<S: Simd>(simd: S, sums: [S::Sum; 2], modulus: &S::Modulus) -> [S::Vector; 2] {
    [simd.reduce(sums[0], modulus), simd.reduce(sums[1], modulus)]
}

/// Runs the body for register tiles that cover `0..$count`, with `$first` as the tile's
/// first row and the constant `$rows` as its height.
macro_rules! for_tiles {
    (@height $height:literal, $is_used:expr, $count:ident, |$first:ident, $rows:ident| $body:block) => {
        // The constant condition keeps other kernels' heights from being compiled.
        if const { $is_used } {
            // Eight rows make two tiles of four, where one of six would leave two single rows.
            while $count - $first >= $height && !($height == 6 && ($count - $first) / 2 == 4) {
                const $rows: usize = $height;
                $body;
                $first += $height;
            }
        }
    };
    ($simd:ty, $count:expr, |$first:ident, $rows:ident| $body:block) => {{
        let (count, mut $first) = ($count, 0);
        $crate::tile::for_tiles!(@height 6, <$simd>::TILE_ROWS == 6, count, |$first, $rows| $body);
        $crate::tile::for_tiles!(@height 4, <$simd>::TILE_ROWS >= 4, count, |$first, $rows| $body);
        $crate::tile::for_tiles!(@height 2, <$simd>::TILE_ROWS == 2, count, |$first, $rows| $body);
        $crate::tile::for_tiles!(@height 1, true, count, |$first, $rows| $body);
    }};
}
pub(crate) use for_tiles;
