//! Numbers that only describe the matrix, and words that only seem to scale it, as their neighbours show.

use super::token::spell;
use super::vocabulary::phrase;
use regex::bytes::Regex;

/// The tokens of the line, with those taken out.
pub(super) fn tokens(line: &[u8]) -> Vec<u8> {
    let mut tokens = spell(line);
    let (is_equation, has_verb) = (tokens.contains(&b'='), phrase!(r"\b<verb> ").is_match(&tokens));
    let mut rewrite =
        |phrase: &Regex, with: &str| tokens = phrase.replace_all(&tokens, with.as_bytes()).into();
    let range = phrase!(
        r"\b(?:from|of) <number> to <number> ",
        r"\bbetween <number> and <number> ",
        r"\bin \[ <number> , <number> \] ",
    );
    rewrite(range, "range ");
    if !is_equation {
        // `K_{3,3}`, `PG(2,4)` and `the [7,4] Hamming code`
        rewrite(phrase!(r"\b(\w*_|[pa]g|p?[gs]l) <parameters>"), "$1 ");
        rewrite(phrase!(r"(\w )<parameters>((?:\S+ ){0,2}(?:code|design|graph) )"), "$1$2");
    }
    // `seed = 42`, `Page 1/2`, `Ax = 0` and `Factor 2 loadings`
    rewrite(phrase!(r"\b(<remark name> (?:=|:|is)) [#@%]\S* (<clause end>)"), "$1 ! $2");
    rewrite(phrase!(r"\b(<part name>) % (<clause end>)"), "$1 ! $2");
    rewrite(phrase!(r"\ba ?x = #0 "), "ax = ! ");
    rewrite(phrase!(r"\bfactor [^% ]+ (loadings|scores|levels) "), "factor ! $1 ");
    // X is a name in `Table 1 X values` and in `Data X: 3 samples`.
    rewrite(phrase!(r"\b((?:table|figure|sheet|example|exercise|problem) <count>) X \b"), "$1 name ");
    rewrite(phrase!(r"\bX (: <count> \w{3})"), "name $1");
    // This `by` is not that of an earlier verb.
    rewrite(phrase!(r"\b(?:sorted|ordered|ranked|grouped) (?:by|with) "), "sorted ");
    // `Scale factor` and `Entries times` are no plain nouns.
    rewrite(phrase!(r"\b(<scaling>|entries|entry|values|all|matrix|it|common) <noun> "), "$1 multiplier ");
    // After a plain noun, a round year is still likelier a factor, though not a unit, which is a power of 10.
    rewrite(phrase!(r"(^|\w{3} )units @"), "${1}name @");
    rewrite(phrase!(r"(<scaled>)@(\d\d00|2048) "), "$1#$2 ");
    rewrite(phrase!("<plain noun>@"), "name @");
    // `2003` is no year in `B = 2003` or `mod 2003`.
    rewrite(phrase!(r"(^\w = |<scaled>)@"), "$1#");
    if !has_verb {
        // `Travel times of three buses` and `In units of a thousand`
        rewrite(phrase!(r"<plain noun><number word> \b"), "name ");
        rewrite(phrase!(r"\b(units (?:.* )?)<number word> "), "${1}name ");
    }
    tokens
}
