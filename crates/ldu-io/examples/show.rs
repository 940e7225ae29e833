//! Prints the matrices of a file: `cargo run -p ldu-io --example show -- FILE [FORMAT]`.

use ldu_io::{OutputFormat, ReadOptions, Reader, write_matrix};
use std::error::Error;
use std::process::ExitCode;

fn show() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: show FILE [FORMAT]")?;
    let options = match arguments.next() {
        Some(format) => ReadOptions::new().format(format.parse()?),
        None => ReadOptions::new(),
    };
    for item in Reader::open(path, &options)? {
        let item = item?;
        item.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        write_matrix(&mut std::io::stdout(), &item.matrix, OutputFormat::Sage)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    show().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
