//! What is written reads back.

mod common;

use ldu::{Entries, Integer, Matrix, RationalMatrix};
use ldu_io::{Format, OutputFormat, ReadOptions, Reader, WriteError, write_matrix};
use ldu_test_support::seeded;
use proptest::prelude::*;

fn written(matrix: &RationalMatrix, format: OutputFormat) -> Result<String, WriteError> {
    let mut bytes = Vec::new();
    let outcome = write_matrix(&mut bytes, matrix, format);
    assert!(outcome.is_ok() || bytes.is_empty());
    outcome.map(|()| String::from_utf8(bytes).unwrap())
}

fn parsed(text: &str) -> RationalMatrix {
    common::read(text, &ReadOptions::new()).unwrap_or_else(|error| panic!("{text}\n{error}")).matrix
}

fn assert_round_trips(matrix: &RationalMatrix) {
    let (rows, cols) = (matrix.nrows(), matrix.ncols());
    let has_thirds = matrix.nonzeros().any(|entry| entry.2.denominator().is_divisible_u(3));
    for &format in OutputFormat::ALL {
        let can_hold = match format {
            OutputFormat::Csv | OutputFormat::Tsv | OutputFormat::Plain | OutputFormat::Latex => {
                rows > 0 && cols > 0
            }
            OutputFormat::Mathematica => rows > 0 || cols == 0,
            OutputFormat::Pari => rows == 0 || cols > 0,
            OutputFormat::MatrixMarket => !has_thirds,
            _ => true,
        };
        let text = written(matrix, format).ok();
        assert_eq!(text.as_deref().map(parsed).as_ref(), can_hold.then_some(matrix), "{format}: {text:?}");
    }
}

fn matrices(
    size: usize,
    entry: impl Strategy<Value = (Integer, u32)> + Clone,
) -> impl Strategy<Value = RationalMatrix> {
    (0..=size, 0..=size).prop_flat_map(move |(rows, cols)| {
        prop::collection::vec(entry.clone(), rows * cols).prop_map(move |values| {
            let mut entries = Entries::new();
            values.into_iter().for_each(|(top, bottom)| entries.push_fraction(top, bottom.into()).unwrap());
            entries.into_rows(rows, cols).unwrap()
        })
    })
}

fn any_entry() -> impl Strategy<Value = (Integer, u32)> + Clone {
    let numerator = (any::<i64>(), 0..64u32, prop::sample::select(&[0u32, 0, 1, 70, 1500][..]));
    let denominator = prop::sample::select(&[1, 1, 1, 1, 1, 2, 8, 125, 1000, 3][..]);
    (numerator.prop_map(|(word, down, up)| Integer::from(word >> down) << up), denominator)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn rational_matrices(matrix in matrices(4, any_entry())) {
        assert_round_trips(&matrix);
    }

    #[test]
    fn entries_that_look_like_sizes_and_labels(matrix in matrices(4, (0..3i32).prop_map(|x| (x.into(), 1)))) {
        assert_round_trips(&matrix);
    }

    #[test]
    fn entries_that_look_like_thousands(matrix in matrices(3, (-200..999i32).prop_map(|x| (x.into(), 1)))) {
        assert_round_trips(&matrix);
    }

    #[test]
    fn sparse_matrices(entries in prop::collection::vec(((0..25usize, 0..30usize), any_entry()), 0..8)) {
        let (mut values, positions) = (Entries::new(), entries.iter().map(|entry| entry.0).collect());
        entries.into_iter().for_each(|(_, (top, bottom))| values.push_fraction(top, bottom.into()).unwrap());
        assert_round_trips(&values.into_positions(25, 30, positions).unwrap());
    }
}

#[test]
fn tables_that_would_be_ambiguous() {
    let matrices = ["[2,2;1,2;3,4]", "[0,1,2;3,4,5]", "[2,2,1,2,3,4]", "[2,2,1;1,1,5]", "[-1,234]", "[0,5]"];
    matrices.iter().for_each(|text| assert_round_trips(&parsed(text)));
}

#[test]
fn the_text_of_each_format() {
    let expected = [
        "{\"rows\":2,\"cols\":2,\"matrix\":[[\"1\",\"-1/20\"],[\"0\",\"4\"]]}\n",
        "%%MatrixMarket matrix array real general\n2 2\n1\n0\n-0.05\n4\n",
        "2 2 M\n1 1 1\n1 2 -1/20\n2 2 4\n0 0 0\n",
        "1,-1/20\n0,4\n",
        "1\t-1/20\n0\t4\n",
        "1 -1/20\n0 4\n",
        "matrix(QQ, 2, 2, [[1, -1/20], [0, 4]])\n",
        "[1, -1/20; 0, 4]\n",
        "{{1, -1/20}, {0, 4}}\n",
        "\\begin{bmatrix}\n1 & -\\frac{1}{20} \\\\\n0 & 4\n\\end{bmatrix}\n",
    ];
    let matrix = parsed("1 -0.05\n0 4");
    assert_eq!(OutputFormat::ALL.iter().map(|&f| written(&matrix, f).unwrap()).collect::<Vec<_>>(), expected);
}

#[test]
fn a_huge_sparse_matrix_is_written_sparsely_or_refused() {
    let matrix = Matrix::from_triplets(1_000_000_000, 1_000_000_000, [(0, 5, -3)]).unwrap().into();
    for &format in OutputFormat::ALL {
        let is_sparse = ["mtx", "sms", "sage", "mathematica"].contains(&&*format.to_string());
        match written(&matrix, format) {
            Ok(text) => assert!(is_sparse && parsed(&text) == matrix),
            Err(error) => assert!(!is_sparse && error.kind() == "unsupported"),
        }
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let error = write_matrix(&mut &mut [0; 3][..], &parsed("1 2 3"), OutputFormat::Csv).unwrap_err();
    assert_eq!(error.kind(), "io");
}

#[test]
fn files_are_read_by_path() {
    let folder = tempfile::tempdir().unwrap();
    let matrix = Matrix::from_fn(300, 300, |i, j| (i * 7919 + j) as i64 - 9999).unwrap().into();
    for &format in OutputFormat::ALL {
        let path = folder.path().join("a").with_extension(format.extension());
        assert_eq!((OutputFormat::from_path(&path), format.to_string().parse()), (Some(format), Ok(format)));
        write_matrix(&mut std::fs::File::create(&path).unwrap(), &matrix, format).unwrap();
        assert!(Reader::open(&path, &ReadOptions::new()).unwrap().next().unwrap().unwrap().matrix == matrix);
    }
    assert_eq!(Reader::open(folder.path().join("none"), &ReadOptions::new()).unwrap_err().kind(), "io");
    assert!(Format::ALL.iter().all(|&format| format.to_string().parse() == Ok(format)));
}
