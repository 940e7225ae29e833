//! The flags that mean the same in `ldu` and `ldu-mpi`.

use clap::Args;
use clap::builder::{BoolishValueParser, PossibleValue, RangedU64ValueParser, TypedValueParser};
use ldu::Integer;
use ldu_io::{DecimalMark, Format, ReadOptions, Reader};
use std::ffi::OsStr;
use std::fmt::Display;
use std::io::Cursor;
use std::marker::PhantomData;
use std::str::FromStr;

/// Beyond this, a count of threads is taken for a typing error.
const MAX_THREADS: u64 = 4096;

/// How the work is done.
#[derive(Args)]
#[allow(rustdoc::broken_intra_doc_links, reason = "the brackets are for --help")]
#[command(next_help_heading = "Computing")]
pub struct Work {
    /// How many threads compute [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    pub threads: Option<usize>,
    /// Work modulo this integer, such as 26 or 2^61-1; some commands need a prime [default: that of the input]
    #[arg(long, global = true, value_name = "M", allow_negative_numbers = true, value_parser = modulus)]
    pub modulus: Option<Integer>,
    /// Refuse work that needs more, such as 512M or 4GiB [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
}

/// How the input is read.
#[derive(Args)]
#[command(next_help_heading = "Reading (by default, told from the content)")]
pub struct Reading {
    /// The format of the inputs
    #[arg(long, global = true, value_parser = Named::<Format>::new(Format::ALL))]
    format: Option<Format>,
    /// Drop this many lines from the start, whatever they hold
    #[arg(long, global = true, value_name = "N")]
    skip_lines: Option<u64>,
    /// Whether a line of column names comes before the rows
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// Whether each row starts with a label
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    index: Option<bool>,
    /// Whether a line `rows cols` comes before the rows
    #[arg(long, global = true, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    size_line: Option<bool>,
    /// What stands between entries: a punctuation mark, `tab` or `space`
    #[arg(long, global = true, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<char>,
    /// The decimal mark; the other one may group thousands
    #[arg(long, global = true, value_name = "MARK", value_parser = Named::<DecimalMark>::new(DecimalMark::ALL))]
    decimal: Option<DecimalMark>,
}

impl Reading {
    /// The reader's options.
    pub fn options(&self) -> ReadOptions {
        let options = self.format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        let options = self.skip_lines.into_iter().fold(options, ReadOptions::skip_lines);
        let options = self.delimiter.into_iter().fold(options, ReadOptions::delimiter);
        let options = self.decimal.into_iter().fold(options, ReadOptions::decimal);
        let options = self.header.into_iter().fold(options, ReadOptions::header);
        let options = self.index.into_iter().fold(options, ReadOptions::index);
        self.size_line.into_iter().fold(options, ReadOptions::size_line)
    }
}

/// What is printed.
#[derive(Args)]
#[command(next_help_heading = "Printing")]
pub struct Reporting {
    /// Print one line of JSON for each matrix
    #[arg(long, global = true)]
    pub json: bool,
    /// End standard error with a line of JSON: seconds, primes, kernel, threads, methods
    #[arg(long, global = true)]
    pub stats: bool,
    /// Show no warnings and no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

/// Parses with `FromStr`, which knows other spellings too, and lists the main ones for help
/// and completion.
#[derive(Clone)]
pub struct Named<T>(Vec<String>, PhantomData<T>);

impl<T> Named<T> {
    /// Takes the main spellings.
    pub fn new(names: impl IntoIterator<Item: Display>) -> Self {
        Named(names.into_iter().map(|name| name.to_string()).collect(), PhantomData)
    }
}

impl<T> TypedValueParser for Named<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}

/// Reads the text as the entry of a 1×1 matrix. Spaces around a sign are removed, as they would end the entry.
fn modulus(text: &str) -> Result<Integer, &'static str> {
    let list = format!("[[{}]]", text.replace(" - ", "-").replace(" + ", "+"));
    let item =
        Reader::new(Cursor::new(list), &ReadOptions::new()).ok().and_then(|mut reader| reader.next()?.ok());
    let matrix = item.map(|item| item.matrix).filter(|matrix| (matrix.nrows(), matrix.ncols()) == (1, 1));
    let value = matrix.and_then(|matrix| Some(matrix.as_integer().ok()?.get(0, 0)?.to_integer()));
    value
        .filter(|value| *value >= 2)
        .ok_or("give an integer from 2 up, written as an entry may be, such as 26 or 2^61-1")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text);
    bytes.ok().filter(|&bytes| bytes > 0).ok_or("give a positive size such as 512M or 4GiB")
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok('\t'),
        b"space" | b" " => Ok(' '),
        &[mark] if mark.is_ascii_punctuation() => Ok(mark.into()),
        _ => Err("give one punctuation mark, `tab` or `space`"),
    }
}
