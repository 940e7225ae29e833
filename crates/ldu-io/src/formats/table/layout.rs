//! Tells a table's entries from its title, size line and header.
//!
//! Nothing is skipped without a warning, and nothing that may be an entry is skipped on a guess.

use super::ambiguity::COUNTING_COLUMN;
use super::cells::{BLANKS, Cell, Kind, Line};
use super::labels::counts_up;
use super::sheet::{Layout, Table};
use crate::error::{Result, ambiguous, quote, syntax};
use crate::lines::is_command;
use crate::pattern::pattern;
use crate::prose::{names_scale, size_at};
use crate::sink::{Declared, Sink};
use crate::text::{byte_at, natural, rest_of_line, skip_blanks};

/// The shape in Julia's `3×4 Matrix{Int64}:` or MATLAB's `3×4 int64 matrix`.
pub(super) fn shape_in_title(title: &[u8]) -> Option<(usize, usize)> {
    let (rows, cols, _) = size_at(title, skip_blanks(title, 0))?;
    // With blanks around the sign, it may be about something else, as in `2 x 2 design`. `0x10` may start a row.
    let printed =
        pattern!(r"^\s*(?:(?:\d+(?:×|by)|\d*[1-9]\d*x)\d+ .*|0x\d+ +)[A-Za-z]|^[\d\sx]+ sparse Matrix");
    printed.is_match(title).then_some((rows, cols))
}

impl Table<'_> {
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
            let more = if titles.len() > 1 { " and the rest of its lines" } else { "" };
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
            layout.has_index = self.has_index(&layout, first)?;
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
                sink.warn(layout.start, format!("read as it stands, but {COUNTING_COLUMN}"));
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
        let remedy =
            "for `rows cols count` say --format triplets, and for entries on this line --format flint";
        shape.map(Some).ok_or_else(|| syntax(first.at, cause()).with_hint(remedy))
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
            true => "say --header yes or --header no",
            false => "say --header yes to skip the line, or correct the entry",
        };
        Err(ambiguous(at, cause).with_hint(remedy))
    }

    fn is_alone_in_quotes(&self, line: &Line) -> bool {
        self.cells(line.at, 0).take(line.width).skip(line.lead).all(|cell| self.is_quoted_name(cell))
            && !self.text[line.next..].contains(&b'"')
    }
}
