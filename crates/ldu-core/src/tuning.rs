//! The cutoffs between methods over the integers, except those in `cost/choices.rs`. None changes an answer.
//!
//! `cargo bench -p ldu-benches -- cutoffs` times the methods on both sides of a cutoff.

use ldu_field::Blocking;

/// When jobs get threads, in the units of [`crate::cost`]. Ten products take about a nanosecond.
/// To measure a cutoff again, time a batch of equal matrices on each side of it.
pub mod scheduling {
    /// Up to this `Costs::job`, a matrix does better on one thread beside others than alone on all threads.
    pub const SMALL_JOB: f64 = 2e8;
    /// Below this `Costs::job`, a lone matrix gains nothing from the threads of a front end.
    pub const POOL_JOB: f64 = 5e5;
    /// A thread's work in one round of a batch: several small jobs, so that threads end together.
    pub const ROUND: f64 = 4.0 * SMALL_JOB;
    /// `SMALL_JOB` as a `ceiling_cost`: order 128 for entries of one word.
    pub const SMALL_CEILING: f64 = (1u64 << 28) as f64 * 1.01;
    /// Up to this `ceiling_cost`, a call from Python starts no thread. It is order 45 for entries of one
    /// word, where `det` takes as long as starting one. Ctrl-C waits for such a call, and the slowest,
    /// the direct `pinv` of a 44×45 matrix of 62-bit entries, takes a third of a second.
    pub const BRIEF_CEILING: f64 = (1u64 << 22) as f64;
    /// Fewer of `verify`'s word products take less time than waking a thread; see its test `timing`.
    pub const VERIFY_PRODUCTS: usize = 100_000;
}

/// When Bareiss's elimination in a few limbs beats the primes. Its work is rows × columns × order × limbs².
/// To measure again: `ldu-bench det dense:12:12:8`, without and with `method=multimodular`.
pub mod tiny {
    /// The most work for factors,
    pub const FACTOR_WORK: u64 = 1_500_000;
    /// ... for a solution, an inverse or an echelon form,
    pub const SOLVE_WORK: u64 = 300_000;
    /// ... for a determinant,
    pub const DET_WORK: u64 = 50_000;
    /// ... and for a rank, which mostly takes a single prime.
    pub const RANK_WORK: u64 = 25_000;
    /// A full rank is first sought modulo 2⁶⁴, if that takes at most this many products,
    pub const LOW_WORD_PRODUCTS: u64 = 2500;
    /// ... and this many more for each limb that a prime would have to read.
    pub const LOW_WORD_PRODUCTS_PER_LIMB: u64 = 1;
    /// The largest order whose characteristic polynomial is tried in words.
    pub const CHARPOLY_ORDER: usize = 10;
    /// In a batch, matrices go side by side in floats if their order times the bits of an entry is at most
    /// this. Beyond it most have minors that floats cannot hold. To measure again, time such a batch.
    pub const LANE_BITS: u64 = 52;
    /// Fewer matrices than this, or as many as a narrower vector holds, are done sooner one at a time.
    pub const LEAST_LANES: usize = 3;
    /// With more entries, a matrix of a batch mostly needs primes, and its allocations hardly count.
    pub const STACKED_ENTRIES: usize = 256;
}

/// The characteristic polynomial. To measure again: `ldu-bench charpoly dense:200:200:8`.
pub mod krylov {
    /// The vectors of a block. More shorten the entries of the sequence, and lengthen the last step.
    pub const WIDTHS: [usize; 2] = [4, 8];
    /// Below this order the first width is used.
    pub const NARROW_BELOW: usize = 200;
    /// A rank of at most this share of the order is proved first. To measure again: `charpoly product:200:120:4`.
    pub const LOW_RANK: f64 = 0.6;
}

/// When to lift. To measure again: `cargo bench -p ldu-benches -- cutoffs/lifting_handicap`.
pub mod lifting {
    /// A try that succeeds only for numerators this short is not worth its set-up.
    pub const LEAST_STEPS: f64 = 4.0;
    /// A divisor is guessed during this share of the steps to the bound. Checking a guess takes half as
    /// many steps again, so a later one saves nothing.
    pub const GUESS_UNTIL: f64 = 0.6;
    /// Where primes are cheaper than lifting to the bound, a try for a short solution may take this share of
    /// their time. Most solutions are nearly as long as the bound, or far shorter.
    pub const TRIAL_SHARE: f64 = 0.25;
    /// Where primes will find the numerators, looking for a short denominator may take this share of the
    /// time that they need without one.
    pub const PROBE_SHARE: f64 = 0.05;
    /// The high planes of long entries are multiplied by up to this many vectors of digits at a time.
    /// To measure again: `ldu-bench solve hilbert:400`.
    pub const DEFERRED_VECTORS: usize = 8;
    /// This many long entries are cut into digits at a time, in vector lanes.
    pub const EXPANDED_TOGETHER: std::ops::Range<usize> = 8..1024;
}

/// Which sparse method to take. To measure again, compare the stages that `ldu-bench` reports for the
/// families of `benches/src/families.rs`, such as `ldu-bench rank random:2000:30`.
pub mod sparse {
    /// The first limit on the work of each elimination, in terms for each entry of the matrix.
    pub const FIRST_LIMIT: f64 = 16.0;
    /// Up to this limit, in the same unit, Gauss–Jordan runs alone as long as most rows turn out to be
    /// redundant: they are cheap for it, and dear for Markowitz.
    pub const UNCONTESTED_LIMIT: f64 = 1024.0;
    /// Otherwise Markowitz gets this many times the limit, and its core this many times again.
    pub const MARKOWITZ_SHARE: f64 = 6.0;
    /// Lifting takes this many steps even for the shortest answer.
    pub const LEAST_STEPS: f64 = 6.0;
    /// Sparse factors are used only if they save this share of a dense elimination.
    pub const LEAST_SAVING: f64 = 0.4;
    /// Factors for lifting may take as long as this many eliminations by Gauss–Jordan.
    pub const TRIAL_PRIMES: u64 = 8;
    /// Each round has this many times the primes of the last. All rounds' reconstruction then takes
    /// about twice the last one's, and a sixth of the primes are too many.
    pub const GROWTH: f64 = 1.4;
    /// The dense methods get the whole matrix if the occupied part is this much of it.
    pub const MOSTLY_OCCUPIED: f64 = 0.75;
    /// The cores of the primes in one vector may take this many bytes. A larger core takes far longer
    /// than the sparse part, for which alone the lanes are of use.
    pub const LANE_CORE_BYTES: f64 = (16 << 20) as f64;
    /// The sparse factors are used only if a prime then costs less than this share of a dense one.
    pub const MOST_OF_DENSE: f64 = 0.5;
    /// Fewer exact steps than this share of the rows cost more in longer entries than they save.
    pub const LEAST_EXACT_SHARE: f64 = 0.2;
    /// The share of the rows that make a matrix count as diagonally dominant.
    pub const DOMINATED_SHARE: f64 = 0.9;
    /// Factors for a single prime go dense as if a term cost this many times as much.
    pub const SINGLE_PRIME_TERM: f64 = 2.0;
    /// The Smith form of a dense core takes about as long as this many eliminations.
    pub const CORE_IMAGES: f64 = 10.0;
    /// The search for more pivots of ±1 than the pattern gives may take this share of the time without them.
    pub const UNIT_SEARCH_SHARE: f64 = 0.1;
    /// With more entries than this for each line, a matrix is expected to fill in,
    pub const FILLING_DEGREE: usize = 16;
    /// ... and finding that out takes as long as this many terms for each entry.
    pub const TRIAL_TERMS: f64 = 250.0;
}

/// How far to look for factors that are short in lowest terms. To measure again:
/// `cargo bench -p ldu-benches -- cutoffs/search`.
pub mod short_factors {
    /// Each round has this many times the primes of the last.
    pub const GROWTH: f64 = 1.5;
    /// The proof of a complete guess may take this share of the primes that the bound needs.
    pub const GUESSED_SHARE: f64 = 0.6;
    /// A search whose primes are lost if it fails is kept to this many times the length of an entry.
    pub const MOST_ENTRIES: u64 = 8;
}

/// Cutoffs, which tests shrink or force.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Block sizes of the arithmetic modulo a prime, in place of the kernel's own.
    pub blocking: Option<Blocking>,
    /// Determinants up to this order keep one prime in each vector lane.
    pub lanes_order: usize,
    /// Up to this order the others do so too, in blocks,
    pub block_lanes_order: usize,
    /// ... if the primes fill this many vectors.
    pub block_lanes_vectors: f64,
    /// From this order on, bounds are sharpened by a floating-point Cholesky factorization.
    pub gram_order: usize,
    /// ... if at least this many primes are at stake.
    pub gram_primes: f64,
    /// Lifting's estimated cost is multiplied by this: 0 forces it, infinity forbids it.
    pub lifting_handicap: f64,
    /// The same for finding a denominator from several combinations by lattice reduction,
    pub lattice_handicap: f64,
    /// ... for multiplying the lifted digits by it instead of lifting again,
    pub scaling_handicap: f64,
    /// ... for lifting divisors of the minors that must vanish below a rank,
    pub divisors_handicap: f64,
    /// ... and for lifting many right-hand sides instead of leaving their numerators to primes.
    pub sides_handicap: f64,
    /// The same for starting later primes from a Schur complement.
    pub stage_handicap: f64,
    /// The same for a product of matrices in floats,
    pub floats_handicap: f64,
    /// ... for one with long entries cut into pieces (`ldu-bench solve dense:50:50:8 side=dense:50:1:50000`),
    pub pieces_handicap: f64,
    /// ... for one on the transform,
    pub spectra_handicap: f64,
    /// ... and for one term by term.
    pub terms_handicap: f64,
    /// The same for finding a Krylov sequence over the integers, once for all primes.
    pub sequence_handicap: f64,
    /// From this order on, a characteristic polynomial is taken block by block, with the rank of each.
    pub split_order: usize,
    /// It is found from a minimal polynomial whose degree is at most this many times the root of the rank. To
    /// measure again, time `ldu charpoly` of a dense matrix with so many eigenvalues.
    pub minimal_degree: f64,
    /// A Hermite form is sought from at most this share of the columns of an inverse, before an elimination
    /// modulo a long number takes over.
    pub solved_share: f64,
    /// Up to this order a Hermite form is found modulo the determinant, if that needs no primes.
    pub modular_order: usize,
    /// A guess at a fraction is taken from a Euclidean quotient of this many bits.
    pub guess_bits: u32,
    /// Rounds of lifting that may act on a guess. Later ones run to the bound, which ensures an end.
    pub guessing_rounds: usize,
    /// The most words that reconstruction takes from one table.
    pub leaf_terms: usize,
    /// The most words that it joins in vector lanes, if the kernel can. GMP joins the rest.
    pub lanes_terms: usize,
    /// ... or this many, where the transform joins the rest.
    pub transform_terms: usize,
    /// Factors of this many limbs are multiplied by the transform where it has vectors; 0 forces it.
    pub transform_limbs: usize,
    /// Residues are reconstructed and freed in pieces of about this many words.
    pub segment_words: usize,
    /// Residues are compacted if they would take this many bytes. To measure again, compare the time and the
    /// peak of `ldu-bench factor dense:512:512:8`.
    pub compact_bytes: f64,
    /// A process receives about this many words in one exchange.
    pub exchange_words: usize,
    /// Right-hand sides that are lifted together.
    pub lifted_vectors: usize,
    /// A matrix counts as sparse if at most one entry in this many is nonzero,
    pub sparse_ratio: usize,
    /// ... and it has more than this many rows or columns.
    pub sparse_order: usize,
    /// The cost of a term, by which Markowitz's elimination decides where its dense core starts.
    pub sparse_term_cost: f64,
    /// A thread of a sparse elimination gets about this many terms at a time.
    pub sparse_batch_terms: u64,
    /// 0 leaves a sparse echelon form to Markowitz's elimination, and infinity to Gauss–Jordan.
    pub markowitz_handicap: f64,
    /// The cost of eliminating a sparse matrix densely is multiplied by this: infinity forbids it.
    pub dense_handicap: f64,
    /// From this rank on, factors that are short in lowest terms are looked for where a test suggests them,
    pub search_rank: usize,
    /// ... and from this one on by every factorization, which loses no prime by it,
    pub always_search_rank: usize,
    /// ... with up to this share of the primes that the bound needs.
    pub search_share: f64,
    /// From this order on, a matrix that is nearly a triangle is eliminated over the integers.
    pub triangle_order: usize,
    /// Below this rank, finished factors solve by substitution.
    pub substitution_order: usize,
    /// Less work than this starts no threads.
    pub pool_products: f64,
}

impl Tuning {
    /// The measured best.
    pub const TUNED: Tuning = Tuning {
        blocking: None,
        lanes_order: 72,
        block_lanes_order: 176,
        block_lanes_vectors: 8.0,
        gram_order: 128,
        gram_primes: 6.0,
        lifting_handicap: 1.0,
        lattice_handicap: 1.0,
        scaling_handicap: 1.0,
        divisors_handicap: 1.0,
        sides_handicap: 1.0,
        stage_handicap: 1.1,
        floats_handicap: 1.0,
        pieces_handicap: 1.0,
        spectra_handicap: 1.0,
        terms_handicap: 1.0,
        sequence_handicap: 1.0,
        split_order: 20,
        minimal_degree: 1.25,
        solved_share: 0.25,
        modular_order: 16,
        guess_bits: 40,
        guessing_rounds: 16,
        leaf_terms: 64,
        lanes_terms: 2000,
        transform_terms: 400,
        transform_limbs: 64,
        segment_words: 1 << 18,
        compact_bytes: (128 << 20) as f64,
        exchange_words: 1 << 18,
        lifted_vectors: 32,
        sparse_ratio: 12,
        sparse_order: 36,
        sparse_term_cost: crate::cost::SPARSE_TERM,
        sparse_batch_terms: 1 << 18,
        markowitz_handicap: 1.0,
        dense_handicap: 1.0,
        search_rank: 16,
        always_search_rank: 400,
        search_share: 0.3,
        triangle_order: 12,
        substitution_order: 32,
        pool_products: 2e7,
    };

    /// Cutoffs so small that matrices of order 10 reach every branch.
    pub const SHRUNK: Tuning = Tuning {
        blocking: Some(Blocking { depth: 19, rows: 18, parallel_products: 16 }),
        lanes_order: 0,
        block_lanes_order: 9,
        block_lanes_vectors: 0.0,
        gram_order: 1,
        gram_primes: 0.0,
        lifting_handicap: 1.0,
        lattice_handicap: 0.0,
        scaling_handicap: 0.0,
        divisors_handicap: 0.0,
        sides_handicap: 0.0,
        stage_handicap: 0.0,
        floats_handicap: 1.0,
        pieces_handicap: 1.0,
        spectra_handicap: 1.0,
        terms_handicap: 1.0,
        sequence_handicap: 0.0,
        split_order: 2,
        minimal_degree: f64::INFINITY,
        solved_share: 1.0,
        modular_order: 0,
        guess_bits: 3,
        guessing_rounds: 2,
        leaf_terms: 2,
        lanes_terms: 7,
        transform_terms: 7,
        transform_limbs: 0,
        segment_words: 16,
        compact_bytes: 0.0,
        exchange_words: 16,
        lifted_vectors: 2,
        sparse_ratio: 2,
        sparse_order: 0,
        sparse_term_cost: 500.0,
        sparse_batch_terms: 8,
        markowitz_handicap: 1.0,
        dense_handicap: 1.0,
        search_rank: 1,
        always_search_rank: 1,
        search_share: 2.0,
        triangle_order: 9,
        substitution_order: 4,
        pool_products: 0.0,
    };
}
