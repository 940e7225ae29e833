//! A client of the Rust API of release 0.1.0. Never edit it: if it stops compiling, so do users' programs.
//!
//! It names every public item of `ldu`, `ldu-io` and `ldu-direct`. Most of it is only type-checked.

// A later compiler's lints must not force an edit.
#![allow(warnings, unused, deprecated, clippy::all)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;

trait Threads: Send + Sync + Unpin {}
impl<T: Send + Sync + Unpin> Threads for T {}

/// All the auto traits.
trait Auto: Threads + UnwindSafe + RefUnwindSafe {}
impl<T: Threads + UnwindSafe + RefUnwindSafe> Auto for T {}

trait Value: Auto + Clone + Debug + Eq {}
impl<T: Auto + Clone + Debug + Eq> Value for T {}

macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

/// Each item, as a value of the type that follows it.
macro_rules! typed {
    ($($item:expr => $type:ty;)+) => { $(let _: $type = $item;)+ };
}

/// Each variant, with the types of its fields.
macro_rules! variants {
    ($value:expr, $($variant:path { $($field:ident: $type:ty),* })+) => {
        match $value {
            $($variant { $($field,)* .. } => { $(let _: $type = $field;)* })+
            _ => {}
        }
    };
}

mod of_ldu {
    use super::*;
    use ldu::{
        Algorithm, CancelToken, Entries, Entry, Error, Factor, Fraction, Integer, InverseFactors, Kernel,
        Ldu, Matrix, Options, Pivot, Profile, Progress, RationalMatrix, Result, SavedFactors, ScaledMatrix,
        Stats, UnknownName, Verdict, available_memory,
    };
    use std::borrow::Cow;
    use std::time::Duration;

    fn traits<'a>() {
        implements!(Algorithm, Kernel => Value + Copy + Hash + Display + FromStr<Err = UnknownName>);
        implements!(Algorithm => Default);
        implements!(CancelToken, Entries, Stats => Auto + Clone + Debug + Default);
        implements!(Options => Threads + Clone + Debug + Default);
        implements!(Error, UnknownName => Value + std::error::Error + 'static);
        implements!(Factor => Value + Copy + Hash + Display);
        implements!(Fraction => Value + Hash + Display + From<Integer>);
        implements!(InverseFactors, Pivot, Profile => Value);
        implements!(Progress, Verdict => Value + Copy);
        implements!(Ldu => Auto + Clone + Debug + SavedFactors);
        implements!(Matrix, RationalMatrix, ScaledMatrix => Value + Display);
        implements!(RationalMatrix => From<Matrix> + From<ScaledMatrix>);
        implements!(Entry<'a> => Value + Hash + Display + From<Integer>);
        implements!(Integer => for<'e> From<Entry<'e>>);
        macro_rules! entry_from {
            ($($type:ty)+) => { $(implements!(Entry<'static> => From<$type> + for<'r> From<&'r $type>);)+ };
        }
        entry_from!(bool i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    }

    fn entry_borrows_and_is_covariant<'a>(value: &'a rug::Integer, entry: Entry<'static>) -> [Entry<'a>; 2] {
        [Entry::from(value), entry]
    }

    fn functions<'a>() {
        typed! {
            None::<rug::Integer> => Option<Integer>;
            None::<std::result::Result<u8, Error>> => Option<Result<u8>>;
            None::<std::result::Result<u8, ()>> => Option<Result<u8, ()>>;
            available_memory => fn() -> Option<u64>;

            CancelToken::new => fn() -> CancelToken;
            CancelToken::cancel => fn(&CancelToken);
            CancelToken::is_cancelled => fn(&CancelToken) -> bool;

            Entries::new => fn() -> Entries;
            Entries::within => fn(Entries, &Options) -> Entries;
            Entries::len => fn(&Entries) -> usize;
            Entries::is_empty => fn(&Entries) -> bool;
            Entries::push_fraction => fn(&mut Entries, Integer, Integer) -> Result<()>;
            Entries::get => fn(&Entries, usize) -> Option<Fraction>;
            Entries::into_rows => fn(Entries, usize, usize) -> Result<RationalMatrix>;
            Entries::into_columns => fn(Entries, usize, usize) -> Result<RationalMatrix>;
            Entries::into_positions => fn(Entries, usize, usize, Vec<(usize, usize)>) -> Result<RationalMatrix>;

            Entry::to_i64 => fn(&Entry<'a>) -> Option<i64>;
            Entry::to_integer => fn(&Entry<'a>) -> Integer;
            Entry::as_integer => for<'e> fn(&'e Entry<'a>) -> Cow<'e, Integer>;
            Entry::is_zero => fn(&Entry<'a>) -> bool;
            Entry::bits => fn(&Entry<'a>) -> u64;

            Error::kind => fn(&Error) -> &'static str;
            Fraction::numerator => fn(&Fraction) -> &Integer;
            Fraction::denominator => fn(&Fraction) -> &Integer;
            InverseFactors::m => fn(&InverseFactors) -> &Matrix;
            InverseFactors::w => fn(&InverseFactors) -> &Matrix;
            Kernel::available => fn() -> Vec<Kernel>;

            Ldu::rows => fn(&Ldu) -> usize;
            Ldu::cols => fn(&Ldu) -> usize;
            Ldu::rank => fn(&Ldu) -> usize;
            Ldu::modulus => fn(&Ldu) -> Option<u64>;
            Ldu::pivots => fn(&Ldu) -> &[Pivot];
            Ldu::det => fn(&Ldu) -> Result<Integer>;
            Ldu::l_entry => fn(&Ldu, usize, usize) -> Option<Entry<'_>>;
            Ldu::u_entry => fn(&Ldu, usize, usize) -> Option<Entry<'_>>;
            Ldu::l => fn(&Ldu) -> Matrix;
            Ldu::u => fn(&Ldu) -> Matrix;
            Ldu::d => fn(&Ldu) -> RationalMatrix;
            Ldu::inverse_factors => fn(&Ldu, &Options) -> Result<InverseFactors>;
            Ldu::solve => fn(&Ldu, &Matrix, &Options) -> Result<ScaledMatrix>;
            Ldu::generalized_inverse => fn(&Ldu, &Options) -> Result<ScaledMatrix>;

            Matrix::rows => fn(&Matrix) -> usize;
            Matrix::cols => fn(&Matrix) -> usize;
            Matrix::get => fn(&Matrix, usize, usize) -> Option<Entry<'_>>;
            Matrix::transpose => fn(&Matrix) -> Matrix;
            Matrix::factor => fn(&Matrix, &Options) -> Result<Ldu>;
            Matrix::det => fn(&Matrix, &Options) -> Result<Integer>;
            Matrix::rank => fn(&Matrix, &Options) -> Result<usize>;
            Matrix::profile => fn(&Matrix, &Options) -> Result<Profile>;
            Matrix::inverse => fn(&Matrix, &Options) -> Result<ScaledMatrix>;
            Matrix::adjugate => fn(&Matrix, &Options) -> Result<Matrix>;
            Matrix::rref => fn(&Matrix, &Options) -> Result<ScaledMatrix>;
            Matrix::nullspace => fn(&Matrix, &Options) -> Result<Matrix>;
            Matrix::left_nullspace => fn(&Matrix, &Options) -> Result<Matrix>;
            Matrix::pinv => fn(&Matrix, &Options) -> Result<ScaledMatrix>;
            Matrix::solve => fn(&Matrix, &Matrix, &Options) -> Result<ScaledMatrix>;
            Matrix::verify => fn(&Matrix, &dyn SavedFactors, &Options) -> Result<Verdict>;
            Matrix::verify_exact => fn(&Matrix, &dyn SavedFactors, &Options) -> Result<Verdict>;

            Options::new => fn() -> Options;
            Options::threads => fn(Options, usize) -> Options;
            Options::algorithm => fn(Options, Algorithm) -> Options;
            Options::modulus => fn(Options, u64) -> Options;
            Options::kernel => fn(Options, Kernel) -> Options;
            Options::max_memory => fn(Options, u64) -> Options;
            Options::cancel => fn(Options, CancelToken) -> Options;
            Options::stats => fn(Options, Stats) -> Options;
            Options::validate => fn(&Options) -> Result<()>;

            Pivot::new => fn(usize, usize, Integer) -> Pivot;
            Profile::rank => fn(&Profile) -> usize;
            Profile::pivots => fn(&Profile) -> &[(usize, usize)];
            Profile::row_profile => fn(&Profile) -> Vec<usize>;
            Profile::col_profile => fn(&Profile) -> Vec<usize>;

            RationalMatrix::rows => fn(&RationalMatrix) -> usize;
            RationalMatrix::cols => fn(&RationalMatrix) -> usize;
            RationalMatrix::get => fn(&RationalMatrix, usize, usize) -> Option<Fraction>;
            RationalMatrix::transpose => fn(&RationalMatrix) -> RationalMatrix;
            RationalMatrix::as_integer => fn(&RationalMatrix) -> Result<&Matrix>;
            RationalMatrix::det => fn(&RationalMatrix, &Options) -> Result<Fraction>;
            RationalMatrix::rank => fn(&RationalMatrix, &Options) -> Result<usize>;
            RationalMatrix::profile => fn(&RationalMatrix, &Options) -> Result<Profile>;
            RationalMatrix::inverse => fn(&RationalMatrix, &Options) -> Result<ScaledMatrix>;
            RationalMatrix::adjugate => fn(&RationalMatrix, &Options) -> Result<ScaledMatrix>;
            RationalMatrix::rref => fn(&RationalMatrix, &Options) -> Result<ScaledMatrix>;
            RationalMatrix::nullspace => fn(&RationalMatrix, &Options) -> Result<Matrix>;
            RationalMatrix::left_nullspace => fn(&RationalMatrix, &Options) -> Result<Matrix>;
            RationalMatrix::pinv => fn(&RationalMatrix, &Options) -> Result<ScaledMatrix>;
            RationalMatrix::solve => fn(&RationalMatrix, &RationalMatrix, &Options) -> Result<ScaledMatrix>;

            ScaledMatrix::rows => fn(&ScaledMatrix) -> usize;
            ScaledMatrix::cols => fn(&ScaledMatrix) -> usize;
            ScaledMatrix::numerator => fn(&ScaledMatrix) -> &Matrix;
            ScaledMatrix::denominator => fn(&ScaledMatrix) -> &Integer;
            ScaledMatrix::get => fn(&ScaledMatrix, usize, usize) -> Option<Fraction>;

            Stats::new => fn() -> Stats;
            Stats::primes => fn(&Stats) -> u64;
            Stats::kernel => fn(&Stats) -> Option<Kernel>;
            Stats::threads => fn(&Stats) -> usize;
            Stats::stages => fn(&Stats) -> Vec<(&'static str, Duration)>;
            Verdict::error_bits => fn(&Verdict) -> Option<u32>;
        }
    }

    /// The arguments promise nothing beyond the released bounds, so that a new bound is an error here.
    fn generic_functions<'a, T: Into<Entry<'a>>>(
        value: T,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>,
        entry: impl FnMut(usize, usize) -> T,
        triplets: impl IntoIterator<Item = (usize, usize, T)>,
        callback: impl Fn(Progress) + Send + Sync + 'static,
        folder: impl Into<PathBuf>,
    ) {
        typed! {
            Entries::push(&mut Entries::new(), value) => ();
            Matrix::from_rows::<T>(rows) => Result<Matrix>;
            Matrix::from_fn::<T>(1usize, 1usize, entry) => Result<Matrix>;
            Matrix::from_triplets::<T>(1usize, 1usize, triplets) => Result<Matrix>;
            Options::progress(Options::new(), callback) => Options;
            Options::checkpoint(Options::new(), folder) => Options;
        }
    }

    fn nonzeros(a: &Matrix) -> impl Iterator<Item = (usize, usize, Entry<'_>)> + Auto {
        a.nonzeros()
    }

    fn rational_nonzeros(a: &RationalMatrix) -> impl Iterator<Item = (usize, usize, Fraction)> + Auto {
        a.nonzeros()
    }

    fn fields_and_variants(pivot: Pivot, progress: Progress, error: Error, reason: String) {
        typed! {
            (pivot.row, pivot.col, pivot.minor) => (usize, usize, Integer);
            (progress.stage, progress.done, progress.total) => (&'static str, u64, u64);
            [Algorithm::Auto, Algorithm::Multimodular, Algorithm::Direct] => [Algorithm; 3];
            [Factor::L, Factor::U, Factor::M, Factor::W] => [Factor; 4];
            [Kernel::Portable, Kernel::Avx2, Kernel::Avx512Ifma, Kernel::Avx512IfmaPlain] => [Kernel; 4];
            [Error::ZeroDenominator, Error::Singular, Error::Inconsistent, Error::Cancelled] => [Error; 4];
            [Error::Io { reason: reason.clone() }, Error::Invalid { reason }] => [Error; 2];
        }
        variants! { error,
            Error::NotSquare { rows: usize, cols: usize }
            Error::Shape { what: &'static str, expected: u128, found: usize }
            Error::Ragged { row: usize, expected: usize, found: usize }
            Error::OutOfRange { row: usize, col: usize, rows: usize, cols: usize }
            Error::NotInteger { row: usize, col: usize, value: String }
            Error::NotPrime { modulus: u64 }
            Error::NotInvertibleModulo { row: usize, col: usize, value: String, modulus: u64 }
            Error::Unsupported { reason: &'static str }
            Error::Kernel { reason: String }
            Error::Memory { needed: u64, limit: u64 }
            Error::TooLarge { bits: u64, limit: u64 }
            Error::Checkpoint { reason: String }
        }
    }

    /// A user's store of factors, which is neither `Send`, `Sync` nor `'static`.
    struct Store<'a>(std::rc::Rc<&'a dyn SavedFactors>);

    impl SavedFactors for Store<'_> {
        fn rows(&self) -> usize {
            self.0.rows()
        }
        fn cols(&self) -> usize {
            self.0.cols()
        }
        fn pivots(&self) -> &[Pivot] {
            self.0.pivots()
        }
        fn modulus(&self) -> Option<u64> {
            self.0.modulus()
        }
        fn has_inverse_factors(&self) -> bool {
            self.0.has_inverse_factors()
        }
        fn for_each_entry(&self, visit: &mut dyn FnMut(Factor, usize, usize, Entry<'_>)) -> Result<()> {
            self.0.for_each_entry(visit)
        }
    }

    #[test]
    fn a_users_store_of_factors_is_verified() -> Result<()> {
        let (a, options) = (Matrix::from_rows([[2, 1], [4, 5]])?, Options::new());
        let factors = a.factor(&options)?;
        assert_eq!(factors.u().to_string(), "[[2, 1], [0, 6]]");
        let store = Store(std::rc::Rc::new(&factors));
        assert_eq!(a.verify_exact(&store, &options)?.error_bits(), None);
        Ok(())
    }

    #[test]
    fn names_parse_and_print() {
        assert_names::<Algorithm>("auto multimodular direct");
        assert_names::<Kernel>("portable avx2 avx512ifma avx512ifma-plain");
        assert_eq!(Algorithm::default(), Algorithm::Auto);
    }
}

fn assert_names<T: FromStr<Err: Debug> + Display>(names: &str) {
    for name in names.split(' ') {
        assert_eq!(name.parse::<T>().unwrap().to_string(), name);
    }
    assert!("no such name".parse::<T>().is_err());
}

mod of_ldu_io {
    use super::*;
    use ldu::{CancelToken, InverseFactors, Ldu, RationalMatrix, SavedFactors};
    use ldu_io::factors::{Factors, FactorsError, FactorsReader, write_factors};
    use ldu_io::shards::{Shards, ShardsError};
    use ldu_io::{
        DecimalMark, Format, Item, OutputFormat, ReadError, ReadOptions, Reader, UnknownName, Warning,
        WriteError, write_matrix,
    };
    use std::io::{self, Read, Write};

    fn traits() {
        implements!(DecimalMark, Format, OutputFormat => Value + Copy + Hash + Display + FromStr<Err = UnknownName>);
        implements!(Item => Auto + Clone + Debug);
        implements!(ReadOptions, FactorsReader => Auto + Clone + Debug + Default);
        implements!(ReadError, UnknownName => Value + std::error::Error + 'static);
        implements!(ReadError => From<ldu::Error>);
        implements!(Warning => Value + Display);
        implements!(Reader => Send + Unpin + Debug + std::iter::FusedIterator<Item = Result<Item, ReadError>>);
        implements!(Factors, Shards => Auto + Clone + Debug + SavedFactors);
        implements!(FactorsError, ShardsError, WriteError => Threads + std::error::Error + 'static);
        implements!(FactorsError, WriteError => From<io::Error>);
    }

    const VERSIONS: [u64; 2] = [ldu_io::factors::VERSION, ldu_io::shards::VERSION];
    const ALL: (&[DecimalMark], &[Format], &[OutputFormat]) =
        (DecimalMark::ALL, Format::ALL, OutputFormat::ALL);

    fn functions() {
        typed! {
            OutputFormat::extension => fn(OutputFormat) -> &'static str;
            ReadError::kind => fn(&ReadError) -> &'static str;
            ReadError::line => fn(&ReadError) -> Option<u64>;
            ReadError::column => fn(&ReadError) -> Option<u64>;
            ReadError::position => fn(&ReadError) -> Option<u64>;
            Warning::line => fn(&Warning) -> Option<u64>;
            WriteError::kind => fn(&WriteError) -> &'static str;
            Reader::is_batch => fn(&Reader) -> bool;

            ReadOptions::new => fn() -> ReadOptions;
            ReadOptions::format => fn(ReadOptions, Format) -> ReadOptions;
            ReadOptions::max_memory => fn(ReadOptions, u64) -> ReadOptions;
            ReadOptions::cancel => fn(ReadOptions, CancelToken) -> ReadOptions;
            ReadOptions::header => fn(ReadOptions, bool) -> ReadOptions;
            ReadOptions::index => fn(ReadOptions, bool) -> ReadOptions;
            ReadOptions::size_line => fn(ReadOptions, bool) -> ReadOptions;
            ReadOptions::delimiter => fn(ReadOptions, char) -> ReadOptions;
            ReadOptions::decimal => fn(ReadOptions, DecimalMark) -> ReadOptions;

            Factors::bytes => fn(&Factors) -> u64;
            FactorsError::kind => fn(&FactorsError) -> &'static str;
            FactorsReader::new => fn() -> FactorsReader;
            FactorsReader::max_memory => fn(FactorsReader, u64) -> FactorsReader;
            FactorsReader::cancel => fn(FactorsReader, CancelToken) -> FactorsReader;

            Shards::cancel => fn(Shards, CancelToken) -> Shards;
            Shards::bytes => fn(&Shards) -> u64;
            ShardsError::kind => fn(&ShardsError) -> &'static str;
        }
    }

    fn generic_functions<P: AsRef<Path>>(
        path: fn() -> P,
        (stream, source): (impl Read + Send + 'static, impl Read),
        (out, sent): (&mut impl Write, impl Write + Send),
        (matrix, factors, inverse): (&RationalMatrix, &Ldu, Option<&InverseFactors>),
        name: Option<&str>,
    ) {
        typed! {
            OutputFormat::from_path(path()) => Option<OutputFormat>;
            Reader::open(path(), &ReadOptions::new()) => Result<Reader, ReadError>;
            Reader::new(stream, &ReadOptions::new()) => Result<Reader, ReadError>;
            write_matrix(out, matrix, OutputFormat::Json) => Result<(), WriteError>;
            FactorsReader::read(&FactorsReader::new(), source) => Result<Factors, FactorsError>;
            write_factors(sent, name, factors, inverse) => io::Result<()>;
            Shards::are_at(path()) => bool;
            Shards::open(path()) => Result<Shards, ShardsError>;
        }
    }

    fn fields_and_variants(item: Item, write: WriteError, factors: FactorsError, shards: ShardsError) {
        use OutputFormat as To;
        typed! {
            (item.matrix, item.name) => (RationalMatrix, Option<String>);
            (item.position, item.warnings) => (Option<u64>, Vec<Warning>);
            [DecimalMark::Point, DecimalMark::Comma] => [DecimalMark; 2];
            [Format::MatrixMarket, Format::Sms, Format::Triplets, Format::Flint, Format::Plain] => [Format; 5];
            [Format::Csv, Format::Tsv, Format::Brackets, Format::Json, Format::JsonLines, Format::Npy] => [Format; 6];
            [To::Json, To::MatrixMarket, To::Sms, To::Csv, To::Tsv] => [To; 5];
            [To::Plain, To::Sage, To::Pari, To::Mathematica] => [To; 4];
            WriteError::Io => fn(io::Error) -> WriteError;
            FactorsError::Io => fn(io::Error) -> FactorsError;
            FactorsError::Cancelled => FactorsError;
        }
        variants! { write,
            WriteError::Unsupported { format: OutputFormat, what: String, alternatives: &'static str }
        }
        variants! { factors,
            FactorsError::Malformed { reason: String }
            FactorsError::Version { found: u64 }
            FactorsError::Memory { limit: u64 }
        }
        variants! { shards,
            ShardsError::Io { action: &'static str, path: PathBuf, source: io::Error }
            ShardsError::Malformed { path: PathBuf, reason: String }
            ShardsError::Version { found: u64 }
            ShardsError::Memory { path: PathBuf, needed: u64 }
        }
    }

    #[test]
    fn a_table_is_read_and_written() -> Result<(), Box<dyn std::error::Error>> {
        let item = Reader::new(&b"a,b\n1,0.5\n3,4\n"[..], &ReadOptions::new())?.next().unwrap()?;
        assert_eq!(item.warnings[0].line(), Some(1));
        let mut text = Vec::new();
        write_matrix(&mut text, &item.matrix, OutputFormat::Mathematica)?;
        assert_eq!(text, b"{{1, 1/2}, {3, 4}}\n");
        Ok(())
    }

    #[test]
    fn names_parse_and_print() {
        assert_names::<DecimalMark>("point comma");
        assert_names::<Format>("mtx sms triplets flint plain csv tsv brackets json jsonl npy");
        assert_names::<OutputFormat>("json mtx sms csv tsv plain sage pari mathematica");
    }
}

mod of_ldu_direct {
    use super::*;
    use ldu_direct::{
        Cancelled, Control, Dense, Domain, Factors, Integers, InverseFactors, Pivot, PrimeField, bareiss,
        factor, factor_with_inverses,
    };
    use std::sync::atomic::AtomicBool;

    fn traits<'a>() {
        implements!(Cancelled => Value + Copy + std::error::Error + 'static);
        implements!(Control<'a> => Auto + Copy + Debug + Default);
        implements!(Integers => Value + Copy + Default + Domain<Element = rug::Integer>);
        implements!(PrimeField => Value + Copy + Domain<Element = u64>);
    }

    /// A container has each of these traits if its entries have it.
    macro_rules! inherited {
        ($($bound:path),+) => {$(const _: () = {
            fn from<E: $bound>() {
                implements!(Dense<E>, Factors<E>, InverseFactors<E>, Pivot<E> => $bound);
            }
        };)+};
    }
    inherited!(Clone, Debug, PartialEq, Eq, Send, Sync, Unpin, UnwindSafe, RefUnwindSafe);

    fn functions<'a, T>(entry: impl FnMut(usize, usize) -> T) {
        typed! {
            (Cancelled, Integers) => (Cancelled, Integers);
            Control::new => fn() -> Control<'a>;
            Control::parallel => fn(Control<'a>, bool) -> Control<'a>;
            Control::cancel => fn(Control<'a>, &'a AtomicBool) -> Control<'a>;
            Dense::from_fn(1usize, 1usize, entry) => Dense<T>;
            Dense::rows => fn(&Dense<T>) -> usize;
            Dense::cols => fn(&Dense<T>) -> usize;
            Dense::into_vec => fn(Dense<T>) -> Vec<T>;
            std::ops::Index::index => fn(&Dense<T>, (usize, usize)) -> &T;
            PrimeField::new => fn(u64) -> Option<PrimeField>;
            PrimeField::modulus => fn(&PrimeField) -> u64;
        }
    }

    fn algorithms<D: Domain<Element = T>, T>() {
        typed! {
            bareiss::<D> => fn(&D, Dense<T>, &Control) -> Result<Factors<T>, Cancelled>;
            factor::<D> => fn(&D, Dense<T>, &Control) -> Result<Factors<T>, Cancelled>;
            factor_with_inverses::<D> => fn(&D, Dense<T>, &Control) -> Result<(Factors<T>, InverseFactors<T>), Cancelled>;
        }
    }

    fn what_a_domain_implies<D: Domain>() {
        implements!(D => Sync);
        implements!(D::Element => Clone + Send + Sync);
    }

    fn fields<T>(pivot: Pivot<T>, factors: Factors<T>, inverse: InverseFactors<T>) {
        typed! {
            (pivot.row, pivot.col, pivot.minor) => (usize, usize, T);
            (factors.pivots, factors.lower, factors.upper) => (Vec<Pivot<T>>, Vec<Vec<T>>, Vec<Vec<T>>);
            (inverse.m, inverse.w) => (Dense<T>, Dense<T>);
        }
    }

    /// A user's domain and its elements, which have no traits beyond those that were asked of them.
    struct Own(Integers);

    #[derive(Clone)]
    struct Number(rug::Integer);

    impl Domain for Own {
        type Element = Number;

        fn zero(&self) -> Number {
            Number(self.0.zero())
        }
        fn one(&self) -> Number {
            Number(self.0.one())
        }
        fn is_zero(&self, x: &Number) -> bool {
            self.0.is_zero(&x.0)
        }
        fn multiply(&self, x: &mut Number, y: &Number) {
            self.0.multiply(&mut x.0, &y.0)
        }
        fn add_product(&self, sum: &mut Number, x: &Number, y: &Number) {
            self.0.add_product(&mut sum.0, &x.0, &y.0)
        }
        fn sub_product(&self, sum: &mut Number, x: &Number, y: &Number) {
            self.0.sub_product(&mut sum.0, &x.0, &y.0)
        }
        fn exact_divider(&self, divisor: &Number) -> impl Fn(&mut Number) + Sync {
            let divide = self.0.exact_divider(&divisor.0);
            move |x: &mut Number| divide(&mut x.0)
        }
    }

    #[test]
    fn a_users_domain_is_factored() {
        let a = Dense::from_fn(2, 2, |i, j| Number([[0, 2], [3, 1]][i][j].into()));
        let factors = factor(&Own(Integers), a, &Control::new()).unwrap();
        let pivots: Vec<_> = factors.pivots.iter().map(|p| (p.row, p.col, p.minor.0.to_i32())).collect();
        assert_eq!(pivots, [(1, 0, Some(3)), (0, 1, Some(6))]);
    }
}
