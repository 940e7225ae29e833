//! The words and phrases that a pattern over [tokens](super::token) may name, as `<scaling>`.

/// Each may name those below it.
const TERMS: [(&str, &str); 16] = [
    // A number after this is a factor or a modulus, also in `divide all entries by 5`.
    (
        "<scaled>",
        r"(?:\*|\b<scaling>) (?:(?:[():=]|by|of|is|with|to|p|a|one) )*|\b(?:<verb>|scale) (?:.* )?(?:by|with) ",
    ),
    (
        "<scaling>",
        "times|x|X|scale|scaled|scaling|factor|multiplied|multiply|multiplier|divided|divide|divisor|denominator|\
         denom|den|units|multiples|sqrt|minus|plus|mod|modulo|modulus|gf",
    ),
    ("<verb>", "multiply|multiplied|divide|divided|scaled"),
    // `Travel times` or `Waiting times of`.
    ("<plain noun>", r"(?:^units|^den|\b\w{3,} <noun>) (?:of )?"),
    ("<noun>", "times|x|X|scale|factor|units|den|plus|divide"),
    ("<number word>", "two|three|four|five|six|seven|eight|nine|ten|hundred|thousand|million|billion"),
    ("<unit word>", "tens|hundreds|thousands|millions|billions|tenths|hundredths|thousandths"),
    ("<measure>", "eur|usd|gbp|chf|euro|euros|dollars|pounds|t|tons|tonnes|kg|km|ha|units"),
    ("<size name>", "n|m|size|dim|dimension|order|rows|cols|columns|nrow|ncol|nrows|ncols"),
    (
        "<remark name>",
        "seed|rank|det|determinant|trace|nullity|nnz|density|bits|count|samples|id|run|trial|step|iteration|case|\
         test|example|exercise|problem|version|year|time",
    ),
    ("<part name>", "page|sheet|part|fold|run|trial|step|iteration|case"),
    ("<clause end>", r"$|[,;)] \b|(?:[,;|&:()\[\]{}'$~]|s|ms|seconds) $"),
    ("<parameters>", r"[(\[{] <count> , <count> (?:, <count> )?[)\]}] "),
    ("<100 or 1000>", "#1000?|#1 , #000"),
    ("<number>", "<count>|%"),
    ("<count>", r"#\S+"),
];

pub(super) fn expand(phrase: &str) -> String {
    TERMS
        .iter()
        .fold(phrase.into(), |phrase, (name, meaning)| phrase.replace(name, &format!("(?:{meaning})")))
}

/// A pattern that matches any of these phrases.
macro_rules! phrase {
    ($($source:literal),+ $(,)?) => {
        $crate::pattern::pattern!($crate::prose::vocabulary::expand(&[$($source),+].join("|")))
    };
}
pub(super) use phrase;
