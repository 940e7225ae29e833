//! Tells a table's entries from its title, size line, header and row labels.
//!
//! Nothing is skipped without a warning, and nothing that may be an entry is skipped on a guess.

use super::ambiguity::counting_column;
use super::cells::{BLANKS, Cell, Cells, Kind, Line, lines, next_filled};
use super::{SAMPLE_LINES, SETTLING_ROWS, Table};
use crate::error::{ReadError, Result, quote};
use crate::message::naming;
use crate::paste::is_command;
use crate::prose::{names_scale, size_at};
use crate::setting::{FORMAT, HEADER, INDEX};
use crate::sink::{Declared, Sink};
use crate::text::{byte_at, natural, next_line, rest_of_line, skip_blanks};

/// What the column of row labels is often called.
const INDEX_NAMES: [&str; 8] = ["#", "id", "idx", "index", "row", "no", "label", "unnamed: 0"];
/// What a last row or column of sums is often called.
const TOTAL_NAMES: [&str; 5] = ["total", "totals", "grand total", "sum", "all"];

#[derive(Default)]
pub(super) struct Layout {
    /// The first row.
    pub start: usize,
    /// Empty columns on the left.
    pub margin: usize,
    pub has_index: bool,
    pub header: Option<Line>,
    /// The shape that a size line or a title states.
    pub declared: Option<Declared>,
    /// The lines above the rows that must prove to be words.
    pub dropped: Vec<usize>,
}

/// What the first cells of the rows have in common.
struct Labels {
    rows: usize,
    are_words: bool,
    /// They are 0, 1, 2, … or 1, 2, 3, …
    count_up: bool,
    are_quoted: bool,
}

fn counts_up<'a>(mut cells: impl Iterator<Item = Cell<'a>>) -> bool {
    let first = cells.next().and_then(|cell| natural(cell.text)).filter(|&first| first <= 1);
    first.is_some_and(|first| cells.zip(first + 1..).all(|(cell, count)| natural(cell.text) == Some(count)))
}

/// `r1: 5` or `A = [5`.
fn ends_in_entry(label: &Cell) -> bool {
    let name = label.text.iter().rposition(|byte| !byte.is_ascii_digit() && !b"-./ ".contains(byte));
    let is_time = |at: usize| {
        at > 0 && label.text[at - 1].is_ascii_digit() && byte_at(label.text, at + 1).is_ascii_digit()
    };
    !label.quoted
        && label.text.last().is_some_and(u8::is_ascii_digit)
        && name.is_some_and(|at| b":=([{|".contains(&label.text[at]) && !is_time(at))
}

/// The shape in Julia's `3×4 Matrix{Int64}:` or MATLAB's `3×4 int64 matrix`.
pub(super) fn shape_in_title(title: &[u8]) -> Option<(usize, usize)> {
    let (rows, cols, end) = size_at(title, skip_blanks(title, 0))?;
    // A row of hexadecimal numbers.
    if title.trim_ascii_start().starts_with(b"0x")
        && !byte_at(title, skip_blanks(title, end)).is_ascii_alphabetic()
    {
        return None;
    }
    // With blanks around the sign, it may be about something else, as in `2 x 2 design`.
    let is_printed =
        !title[..end].trim_ascii().contains(&b' ') || title[end..].starts_with(b" sparse Matrix");
    (is_printed && title[end..].starts_with(b" ") && title[end..].iter().any(u8::is_ascii_alphabetic))
        .then_some((rows, cols))
}

impl<'a> Table<'a> {
    fn cells(&self, line: usize, skipped: usize) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        Cells::new(self.text, line, self.delimiter.byte).skip(skipped)
    }

    fn first_cells(&self, start: usize, margin: usize) -> impl Iterator<Item = Cell<'a>> {
        let (text, delimiter) = (self.text, self.delimiter.byte);
        let next = move |&line: &usize| next_filled(text, next_line(text, line), delimiter);
        let starts = std::iter::successors(next_filled(text, start, delimiter), next);
        starts.filter_map(move |line| self.cells(line, margin).next())
    }

    fn labels(&self, start: usize, margin: usize) -> Labels {
        let cells = || self.first_cells(start, margin);
        let is_label = |cell: Cell| matches!(cell.kind(), Kind::Word | Kind::Odd);
        Labels {
            rows: cells().count(),
            are_words: cells().all(is_label) && cells().any(|cell| cell.kind() == Kind::Word),
            count_up: counts_up(cells()),
            are_quoted: cells().next().is_some_and(|cell| cell.quoted),
        }
    }

    fn shown(&self, line: &Line) -> String {
        quote(rest_of_line(self.text, line.at))
    }

    /// The first lines, up to a few rows in succession.
    pub fn sample(&self, start: usize) -> Vec<Line> {
        let (mut sample, mut streak) = (Vec::new(), 0);
        for line in lines(self.text, start, self.delimiter.byte).take(SAMPLE_LINES) {
            let same_width = sample.last().is_some_and(|last: &Line| last.width == line.width);
            streak = if line.is_row() { 1 + usize::from(same_width) * streak } else { 0 };
            sample.push(line);
            if streak == SETTLING_ROWS {
                break;
            }
        }
        sample
    }

    /// `model` is a typical row.
    pub fn layout(&self, sample: &[Line], model: &Line, sink: &mut Sink) -> Result<Layout> {
        let mut layout = Layout::default();
        let titles =
            sample.iter().take_while(|line| line.at < model.at && self.is_title(line, model)).count();
        let (mut titles, mut rest) = sample.split_at(titles);
        layout.margin = rest.iter().filter(|line| line.is_row()).map(|line| line.lead).min().unwrap_or(0);
        // pandas prints the name of the labels on a line of its own, under the header.
        if let [.., header, name] = titles
            && name.width == 1
            && self.is_marked(header)
            && header.width + 1 == model.width
        {
            layout.dropped.push(name.at);
            titles = &titles[..titles.len() - 1];
        }
        if let Some((last, before)) = titles.split_last() {
            if let Some((rows, cols)) = shape_in_title(rest_of_line(self.text, last.at)) {
                layout.declared = Some(Declared { rows, cols, at: last.at });
            } else if self.names_columns(last, model) {
                (layout.header, titles) = (Some(*last), before);
            }
        }
        layout.dropped.extend(titles.iter().map(|line| line.at));
        if let Some(first) = titles.first() {
            let more = match titles.len() - 1 {
                0 => String::new(),
                1 => " and 1 more line".to_owned(),
                count => format!(" and {count} more lines"),
            };
            sink.warn(first.at, format!("skipped the title {}{more}", self.shown(first)));
        }
        if let Some((rows, cols)) = self.size_line(rest)? {
            if self.options.size_line.is_none() {
                sink.warn(rest[0].at, format!("took {} as the size of the matrix", self.shown(&rest[0])));
            }
            layout.declared = Some(Declared { rows, cols, at: rest[0].at });
            layout.start = rest[0].next;
            rest = &rest[1..];
            layout.margin = rest.iter().map(|line| line.lead).min().unwrap_or(0);
        }
        let Some(first) = rest.first() else { return Ok(layout) };
        layout.start = first.at;
        let by_numbers = layout.header.is_none() && self.is_numeric_header(rest, layout.margin)?;
        if by_numbers {
            (layout.header, layout.start) = (Some(*first), first.next);
            rest = &rest[1..];
        }
        if let Some(header) = &layout.header {
            sink.warn(header.at, format!("skipped the header {}", self.shown(header)));
        }
        if let Some(first) = rest.first() {
            self.refuse_triplets(&layout)?;
            layout.has_index = self.options.index.map_or_else(|| self.has_index(&layout, first), Ok)?;
            if !layout.has_index
                && self.options.index.is_none()
                && self.has_quoted_labels(first, layout.margin)
            {
                let cause = "only the first column is in quotes, so it may hold R's labels or entries";
                return Err(ReadError::ambiguous(first.at, cause)
                    .with_hint(naming("say {} or {}", [INDEX.yes(), INDEX.no()])));
            }
        }
        if let Some(header) = layout.header.filter(|_| !by_numbers && self.options.header.is_none())
            && self.may_be_formula(&header, model, layout.has_index)
        {
            layout.dropped.push(header.at);
        }
        if layout.has_index {
            self.report_labels(&layout, sink)?;
        } else if layout.header.is_some() && self.options.index.is_none() && model.width > layout.margin + 1 {
            let labels = self.labels(layout.start, layout.margin);
            if labels.count_up && labels.rows > 1 {
                sink.warn(layout.start, counting_column().after("read as it stands, but "));
            }
        }
        Ok(layout)
    }

    /// Whether a line may fit the columns only by chance, as `B = 1/5 *` fits five.
    fn may_be_formula(&self, header: &Line, model: &Line, has_index: bool) -> bool {
        let is_sign =
            |cell: Cell| cell.kind() == Kind::Odd && !cell.text.iter().any(u8::is_ascii_alphanumeric);
        let line = rest_of_line(self.text, header.at);
        let is_one_phrase = header.width == 1 || self.delimiter.byte == BLANKS;
        is_one_phrase && header.width < model.width && !has_index
            || header.numbers > 0 && !has_index
            || is_one_phrase && (line.iter().any(|byte| b"=*".contains(byte)) || names_scale(line))
            || self.delimiter.byte == BLANKS && self.cells(header.at, 0).any(is_sign)
    }

    fn is_title(&self, line: &Line, model: &Line) -> bool {
        let text = rest_of_line(self.text, line.at).trim_ascii();
        let is_introduction = line.words > 0 && matches!(text.last(), Some(b':' | b'='));
        if shape_in_title(text).is_some() || is_introduction || line.values() == 0 && is_command(text) {
            return true;
        }
        let looks_like_the_rows = line.is_row() && model.is_labelled();
        let is_prose = line.first == Kind::Word && !looks_like_the_rows;
        if line.width != model.width {
            // `A = 1 2` holds a row.
            let mut last_cells =
                self.cells(line.at, line.width.saturating_sub(model.width)).take(model.width);
            if line.width > model.width && last_cells.all(|cell| cell.kind() == Kind::Number) {
                return false;
            }
            // A row with the wrong delimiter is one odd cell, but it has no word in it.
            let has_word = text
                .windows(2)
                .any(|pair| pair.iter().all(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()));
            return is_prose || has_word && line.words + line.odd > line.values();
        }
        self.options.header != Some(false)
            && (line.values() == 0 && line.words > 0 || is_prose && self.stands_apart(line))
    }

    /// Whether an empty line follows.
    fn stands_apart(&self, line: &Line) -> bool {
        byte_at(self.text, skip_blanks(self.text, line.next)) == b'\n'
    }

    /// R and pandas leave out the name of the column of labels.
    fn names_columns(&self, line: &Line, model: &Line) -> bool {
        let is_unfinished =
            line.width > model.width && line.width <= model.cells && self.delimiter.byte != BLANKS;
        let is_introduction =
            matches!(rest_of_line(self.text, line.at).trim_ascii().last(), Some(b':' | b'='));
        let is_adjacent = !self.stands_apart(line);
        let fits = line.width == model.width || line.width + 1 == model.width && is_adjacent || is_unfinished;
        self.options.header != Some(false) && fits && !is_introduction
    }

    fn size_line(&self, lines: &[Line]) -> Result<Option<(usize, usize)>> {
        let (Some(first), None | Some(true)) = (lines.first(), self.options.size_line) else {
            return Ok(None);
        };
        let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == self.delimiter.byte;
        let mut sizes =
            rest_of_line(self.text, first.at).split(is_gap).filter(|word| !word.is_empty()).map(natural);
        let shape = match [sizes.next(), sizes.next(), sizes.next()] {
            [Some(Some(order)), None, _] => Some((order, order)),
            [Some(Some(rows)), Some(Some(cols)), None] => Some((rows, cols)),
            _ => None,
        };
        if self.options.size_line.is_none() {
            // A line as wide as the rows may be one of them: that is checked once they are counted.
            let fits =
                |cols| lines.get(1).is_some_and(|next| next.values() == cols && next.width != first.width);
            return Ok(shape.filter(|shape| self.options.header != Some(true) && fits(shape.1)));
        }
        let cause = || format!("expected the size as `rows cols`, but found {}", self.shown(first));
        let remedy = naming(
            "for `rows cols count` say {}, and for entries on this line {}",
            [FORMAT.to("triplets"), FORMAT.to("flint")],
        );
        shape.map(Some).ok_or_else(|| ReadError::syntax(first.at, cause()).with_hint(remedy))
    }

    /// Whether the first of `lines`, which holds numbers, names the columns.
    fn is_numeric_header(&self, lines: &[Line], margin: usize) -> Result<bool> {
        let (None, [first, second, ..]) = (self.options.header, lines) else {
            return Ok(self.options.header == Some(true));
        };
        let is_short = first.width + 1 == second.width;
        if !is_short && first.lead <= margin && first.words + first.odd == 0 {
            return Ok(first.width == second.width && self.is_alone_in_quotes(first));
        }
        let labels = self.labels(second.at, margin);
        let names =
            || self.cells(first.at, margin + usize::from(!is_short)).filter(|cell| !cell.text.is_empty());
        let names_count_up = counts_up(names());
        let names_are_labels =
            || names().map(|cell| cell.text).eq(self.first_cells(second.at, margin).map(|cell| cell.text));
        let is_marked = self.is_marked(first);
        if is_short {
            return Ok(labels.are_words && !first.is_labelled()
                || labels.count_up
                    && (names_count_up && is_marked || names_are_labels() && labels.rows > 2));
        } else if first.lead > margin {
            // Between blanks, only a bar makes an empty cell, and what it frames is a row.
            if self.delimiter.byte == BLANKS {
                return Ok(false);
            }
            return Ok(labels.are_words
                || is_marked
                || labels.count_up && names_count_up
                || names_are_labels());
        } else if first.first == Kind::Word && labels.count_up && names_count_up && labels.rows > 1 {
            return Ok(true);
        }
        let is_like_the_rest = first.is_row() && labels.are_words;
        let from_zero = names().next().is_some_and(|cell| cell.text == b"0");
        let are_names = names_count_up && first.values() > 1 && (from_zero || labels.rows == first.values());
        if is_like_the_rest && !are_names || first.words == 0 || first.width != second.width {
            return Ok(false);
        }
        let odd_one = self.cells(first.at, margin).find(|cell| cell.kind() == Kind::Word);
        let (at, word) = odd_one.map_or((first.at, &[][..]), |cell| (cell.at, cell.text));
        let cause = format!(
            "{} is not a number, but its line holds numbers, so it may be a header or a row",
            quote(word)
        );
        let remedy = match is_like_the_rest {
            true => naming("say {} or {}", [HEADER.yes(), HEADER.no()]),
            false => naming("say {} to skip the line, or correct the entry", [HEADER.yes()]),
        };
        Err(ReadError::ambiguous(at, cause).with_hint(remedy))
    }

    /// R quotes names and leaves entries bare. Entries are quoted for their commas or their length.
    fn is_quoted_name(&self, cell: Cell) -> bool {
        cell.quoted
            && self.text[cell.at] == b'"'
            && cell.text.len() <= f64::DIGITS as usize
            && cell.text.iter().all(|byte| byte.is_ascii_digit() || b".-".contains(byte))
    }

    fn is_alone_in_quotes(&self, line: &Line) -> bool {
        self.cells(line.at, 0).take(line.width).skip(line.lead).all(|cell| self.is_quoted_name(cell))
            && !self.text[line.next..].contains(&b'"')
    }

    fn has_quoted_labels(&self, first: &Line, margin: usize) -> bool {
        self.first_cells(first.at, margin).all(|cell| self.is_quoted_name(cell))
            && self.cells(first.at, margin + 1).any(|cell| !cell.quoted && !cell.text.is_empty())
    }

    /// R quotes a header; R and pandas indent one that they print.
    fn is_marked(&self, header: &Line) -> bool {
        let first = byte_at(self.text, header.at);
        first == b'"' || first == b' ' && self.delimiter.byte == BLANKS
    }

    fn has_index(&self, layout: &Layout, first: &Line) -> Result<bool> {
        if layout.header.is_none() && !first.is_labelled() || first.width < layout.margin + 2 {
            return Ok(false);
        }
        let labels = self.labels(first.at, layout.margin);
        let Some(header) = &layout.header else { return Ok(labels.are_words && labels.rows > 1) };
        if labels.are_words || header.lead > layout.margin && header.width == first.width {
            return Ok(true);
        }
        let cols = first.width - layout.margin;
        let (is_certain, is_possible) = if header.width + 1 == first.width {
            let is_marked = self.is_marked(header);
            (
                is_marked && (labels.count_up || labels.are_quoted),
                header.width > 1 && (is_marked || labels.count_up),
            )
        } else {
            let corner = self.cells(header.at, layout.margin).next().map_or(&[][..], |cell| cell.text);
            let is_named = INDEX_NAMES.iter().any(|name| corner.eq_ignore_ascii_case(name.as_bytes()));
            let over_numbers = header.first == Kind::Word && header.numbers + 1 == cols;
            let is_suspect =
                labels.rows != cols && (labels.rows > 2 || labels.rows + 1 == cols && labels.rows > 1);
            (labels.count_up && (is_named || over_numbers), is_named || labels.count_up && is_suspect)
        };
        if is_possible && !is_certain {
            let cause = format!(
                "under the header {}, the first column may hold labels or entries",
                self.shown(header)
            );
            return Err(ReadError::ambiguous(first.at, cause)
                .with_hint(naming("say {} or {}", [INDEX.yes(), INDEX.no()])));
        }
        Ok(is_certain)
    }

    fn report_labels(&self, layout: &Layout, sink: &mut Sink) -> Result<()> {
        let mut labels = self.first_cells(layout.start, layout.margin);
        if let Some(first) = labels.next() {
            sink.warn(first.at, format!("skipped the row labels, from {} on", quote(first.text)));
        }
        if let Some(cell) = self.first_cells(layout.start, layout.margin).find(ends_in_entry)
            && layout.header.is_none()
            && self.options.index.is_none()
        {
            let cause = format!("the label {} may end in the row's first entry", quote(cell.text));
            return Err(ReadError::ambiguous(cell.at, cause).with_hint(naming(
                "put the delimiter after each label, or say {} to drop it all",
                [INDEX.yes()],
            )));
        }
        let last_name =
            layout.header.and_then(|header| self.cells(header.at, header.width.max(1) - 1).next());
        let is_total =
            |cell: &Cell| TOTAL_NAMES.iter().any(|name| cell.text.eq_ignore_ascii_case(name.as_bytes()));
        match labels.last().into_iter().chain(last_name).find(is_total) {
            Some(cell) if self.options.index.is_none() => {
                let cause =
                    format!("the entries labelled {} may be sums or part of the matrix", quote(cell.text));
                Err(ReadError::ambiguous(cell.at, cause)
                    .with_hint(naming("remove them, or say {} to keep them", [INDEX.yes()])))
            }
            _ => Ok(()),
        }
    }
}
