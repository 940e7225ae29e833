//! Every number and operator in the input is used, or dropped by a rule that knows what it is.

mod common;

use common::{read, show};
use ldu_io::ReadOptions;
use ldu_test_support::seeded;
use proptest::prelude::*;

const M: &str = "4 -1 2; 7 9 0";

/// Each spells `M`. Between « and » stands free text, such as a title or a name, in which a lone number is
/// dropped as part of it.
const SAMPLES: [&str; 30] = [
    "4 -1 2\n7 9 0\n",
    "2 3\n4 -1 2\n7 9 0\n",
    "«Yields in 2024»\n\n«a,b,c»\n4,-1,2\n7,9,0\n«Source: our survey»\n",
    "«name;a;b;c»\n«p»;4;-1;2\n«q»;7;9;0\n",
    "«A» =\n\n   4  -1   2\n   7   9   0\n",
    "«2×3 Matrix{Int64}:»\n 4  -1  2\n 7   9  ⋅\n",
    "«#>      [,1] [,2] [,3]»\n#> «[1,]»    4   -1    2\n#> «[2,]»    7    9    0\n",
    "4 -1 | 2\n7  9 | .\n",
    "«o3» = | 4 -1 2 |\n     | 7 9  0 |\n\n              2       3\no3 : Matrix ZZ  <-- ZZ\n",
    "      [ 4  - 1  2 ]\n(%o1) [           ]\n      [ 7   9   0 ]\n",
    " Columns 1 and 2:\n\n   4  -1\n   7   9\n\n Column 3:\n\n   2\n   0\n",
    "«   a  b»  \\\n«p»  4 -1\n«q»  7  9\n\n«   c»\n«p»  2\n«q»  0\n\n[2 rows x 3 columns]\n",
    "[4 -1 2]\n[7  9 0]\n",
    "«sage: A» = matrix(ZZ, 2, 3, [4, -1, 2,\n....: 7, 9, 0])\n",
    "«gap> m» := [\n> [ 4, -1, 2 ],\n> [ 7, 9, 0 ] ];;\n",
    "«>>> a» = np.array([[4, -1, 2],\n...   [7, 9, 0]], dtype=np.int8)\n",
    "«> m» <- rbind(c(4, -1, 2),\n+ c(7, 9, 0))\n",
    "structure(c(4, 7, -1, 9, 2, 0), dim = 2:3, dimnames = list(NULL, c(«\"a\", \"b\", \"c\"»)))",
    "«A» = [4 -1 ...\n 2; ...\n 7 9 0];\n",
    "«Out[1]»= {{4, -1, 2}, {7, 9, 0}}\n",
    "«i1 :» matrix{{4,-1,2},{7,9,0}}\n",
    "tensor([[4, -1, 2], [7, 9, False]], device=«'cuda:0'»)",
    "<<4|-1|2>, <7|9|0>>",
    "$$«A» = \\left( \\begin{array}«{rr|r}» 4 & -1 & \\frac{4}{2} \\\\ 7 & 9 & 0 \\end{array} \\right)$$",
    "%%MatrixMarket matrix coordinate integer general\n2 3 5\n1 1 4\n1 2 -1\n1 3 2\n2 1 7\n2 2 9\n",
    "2 3 M\n1 1 4\n1 2 -1\n1 3 2\n2 1 7\n2 2 9\n0 0 0\n",
    "«Title\n 3 1 1 1»\nIUA 2 3 5« 0\n(4I2) (5I2) (5I3)»\n 1 3 5 6\n 1 2 1 2 1\n  4  7 -1  9  2\n",
    "«S» =\n«  2×3 sparse double matrix (5 nonzeros)»\n   (1,1)   4\n   (2,1)   7\n   (1,2)  -1\n   (2,2)   9\n   (1,3)   2\n",
    "{\"matrix\": [[4, -1, 2], [7, 9, 0]]}",
    "[[4, -1, 2],\n [7, 9, 0]]\n",
];
const INSERTIONS: [&str; 12] = [
    " 5 ",
    " -5 ",
    " 1/5 ",
    " 5 * ",
    " * 5 ",
    " / 5 ",
    " 5 6 8 ",
    "\n5\n",
    "\n5 6 8\n",
    "\n5,6,8\n",
    "\nB = 1/5 *\n",
    "\nB = | 5 6 8 |\n",
];

fn matrix_of(text: &str) -> Option<String> {
    let items = common::read_all(text.replace(['«', '»'], ""), &ReadOptions::new());
    items.iter().map(|item| item.as_ref().ok().map(show)).collect()
}

/// The offsets that lie neither in free text nor at its edge.
fn places(sample: &str) -> Vec<usize> {
    let is_free = |at: usize| {
        let (before, after) = sample.split_at(at);
        let is_beside =
            before.trim_end_matches(' ').ends_with('»') || after.trim_start_matches(' ').starts_with('«');
        is_beside || before.matches('«').count() > before.matches('»').count()
    };
    (0..=sample.len()).filter(|&at| sample.is_char_boundary(at) && !is_free(at)).collect()
}

#[test]
fn every_sample_spells_the_same_matrix() {
    for sample in SAMPLES {
        let item = read(sample.replace(['«', '»'], ""), &ReadOptions::new());
        assert_eq!(item.map(|item| show(&item)).as_deref(), Ok(M), "{sample}");
    }
}

#[test]
fn no_insertion_goes_unnoticed() {
    let mut unnoticed = Vec::new();
    for sample in SAMPLES {
        // A whole line may also go next to free text.
        let lines = || {
            (0..sample.len())
                .filter(|&at| at == 0 || sample.as_bytes()[at - 1] == b'\n')
                .chain([sample.len()])
        };
        for insertion in INSERTIONS {
            let whole_line = insertion.strip_prefix('\n').filter(|_| !sample.contains("IUA"));
            let inside = places(sample).into_iter().map(|at| (at, insertion));
            for (at, insertion) in
                inside.chain(whole_line.into_iter().flat_map(|line| lines().map(move |at| (at, line))))
            {
                let text = [&sample[..at], insertion, &sample[at..]].concat();
                unnoticed.extend((matrix_of(&text).as_deref() == Some(M)).then_some(text));
            }
        }
    }
    assert!(
        unnoticed.is_empty(),
        "{} cases, such as {:#?}",
        unnoticed.len(),
        &unnoticed[..unnoticed.len().min(60)]
    );
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_number_a_factor_or_a_row_changes_the_result_or_is_refused(
        sample in prop::sample::select(&SAMPLES[..]),
        place: prop::sample::Index,
        insertion in r"[ \n](-?[1-9][0-9]{2}( [1-9][0-9]){0,3}|[2-9]/1[0-9]( \*)?|[*/] [2-9])[ \n]",
    ) {
        let at = *place.get(&places(sample));
        let found = matrix_of(&[&sample[..at], &insertion, &sample[at..]].concat());
        prop_assert_ne!(found.as_deref(), Some(M));
    }
}
