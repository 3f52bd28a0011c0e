//! Reads a table with a row for each step, or for each time at which something changes.

use std::io::{Chain, Cursor, Read};
use std::time::Duration;

use csv::{ByteRecord, Reader, ReaderBuilder};
use ctlstar_logic::Type;

use super::cell::{self, Decimal, quoted, trimmed};
use super::checker::Checker;
use super::fields::{Fields, Fit};
use super::source::Source;
use super::timeline::{DIGITS_OF_A_SECOND, Timeline};
use super::{Ending, LogError};

/// Where they fit equally well, the header has one column, and a comma in a cell is a decimal one.
const DELIMITERS: [u8; 4] = *b";\t|,";
/// The header must end within so many bytes and rows of the start.
const HEAD_BYTES: u64 = 1 << 20;
const HEAD_ROWS: usize = 200;
/// Each unit of a column of times, with its power of ten.
const UNITS: [(&[&str], i32); 4] = [
    (&["", "s", "sec", "secs", "seconds"], 0),
    (&["ms", "msec", "millis", "milliseconds"], -3),
    (&["us", "µs", "usec", "micros", "microseconds"], -6),
    (&["ns", "nsec", "nanos", "nanoseconds"], -9),
];
const OTHER_UNITS: [&str; 7] = ["min", "mins", "minutes", "h", "hr", "hours", "days"];

type Rows<R> = Reader<Chain<Cursor<Vec<u8>>, Source<R>>>;

pub(super) fn read(
    log: impl Read,
    fields: &Fields,
    tick: Option<Duration>,
    checker: &mut Checker,
) -> Result<Ending, LogError> {
    let (mut source, mut head) = (Source::new(log), Vec::new());
    (&mut source).take(HEAD_BYTES).read_to_end(&mut head).map_err(|error| LogError::new(1, error))?;
    let (delimiter, rows_above) = find_header(&head, fields).ok_or_else(|| LogError::new(1, "the log is empty"))?;
    let mut rows = reader(delimiter, Cursor::new(head).chain(source));
    let mut record = ByteRecord::new();
    for _ in 0..=rows_above {
        next(&mut rows, &mut record)?;
    }
    let layout = Layout::new(&record, delimiter, fields, tick).map_err(|error| LogError::new(line(&rows), error))?;
    layout.read(rows, fields, tick, checker)
}

fn reader<R: Read>(delimiter: u8, bytes: R) -> Reader<R> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(1 << 16).from_reader(bytes)
}

/// The line of the row that was read last.
fn line<R: Read>(rows: &Rows<R>) -> u64 {
    rows.position().line() - 1
}

/// Reads the next row that is not empty, if there is one.
fn next<R: Read>(rows: &mut Rows<R>, record: &mut ByteRecord) -> Result<bool, LogError> {
    loop {
        rows.get_mut().get_mut().1.entry = 0;
        let start = rows.position().line();
        let is_read = rows.read_byte_record(record).map_err(|error| LogError::new(start, error))?;
        ctlstar_budget::tick();
        if !is_read || !is_blank(record.as_slice()) {
            return Ok(is_read);
        }
    }
}

fn is_blank(bytes: &[u8]) -> bool {
    !bytes.first().is_some_and(u8::is_ascii_graphic) && trimmed(&String::from_utf8_lossy(bytes)).is_empty()
}

/// The delimiter and the first row with which the most fields have a column. Empty rows do not count.
fn find_header(head: &[u8], fields: &Fields) -> Option<(u8, usize)> {
    let mut best = None;
    for delimiter in DELIMITERS {
        let rows = reader(delimiter, head).into_byte_records().map_while(Result::ok);
        for (above, row) in rows.filter(|row| !is_blank(row.as_slice())).take(HEAD_ROWS).enumerate() {
            let mut found: Vec<_> = row.iter().filter_map(|cell| field_of(cell, fields)).map(|own| own.0).collect();
            found.sort_unstable();
            found.dedup();
            // A title may name the only signal, but has fewer cells than the header.
            let merit =
                (found.len(), if found.is_empty() { 0 } else { row.iter().filter(|cell| !is_blank(cell)).count() });
            if best.is_none_or(|(most, _, _)| merit > most) {
                best = Some((merit, delimiter, above));
            }
        }
    }
    best.map(|(_, delimiter, above)| (delimiter, above))
}

/// A heading without the `#` of a comment, the `'` that marks text, and the quotes that a space has hidden.
fn heading(cell: &[u8]) -> String {
    let cell = String::from_utf8_lossy(cell);
    trimmed(trimmed(&cell).trim_start_matches(['#', '\'']).trim_matches('"')).to_owned()
}

/// The heading may end in a unit, as `level (cm)` does.
fn field_of(cell: &[u8], fields: &Fields) -> Option<(usize, Fit)> {
    let heading = heading(cell);
    let without_unit = || {
        let (name, unit) = heading.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
        Some((fields.find(name.trim_end()).filter(|_| unit.parse::<i64>().is_err())?.0, Fit::OtherCase))
    };
    fields.find(&heading).or_else(without_unit)
}

/// The power of ten of its unit, if this is the heading `time`, `time_ms` or `Time (s)`; or why that unit is of no use.
fn unit_of_time(cell: &[u8]) -> Option<Result<i32, String>> {
    let heading = heading(cell).to_lowercase();
    let unit = heading.strip_prefix("time")?;
    let bare = unit.trim_matches([' ', '_', '/', '(', ')', '[', ']']);
    (unit.is_empty() || unit != bare).then_some(())?;
    match UNITS.iter().find(|(names, _)| names.contains(&bare)) {
        Some(&(_, power)) => Some(Ok(power)),
        None => (unit.trim_start().starts_with(['(', '[']) || OTHER_UNITS.contains(&bare))
            .then(|| Err(format!("{} is no unit for `time`, which is in s, ms, us or ns", quoted(bare)))),
    }
}

/// What the header says.
struct Layout {
    /// What each column holds, up to the last that has a heading.
    columns: Vec<Column>,
    /// The columns up to the last that is read.
    needed: usize,
    delimiter: u8,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Ignored,
    /// With the power of ten of its unit.
    Time(i32),
    /// A port, by its place in a row. Most cells are of this kind, and have a path of their own.
    Boolean(usize),
    Field(usize),
}

/// A row that cannot be read.
struct Flaw {
    column: Option<usize>,
    message: String,
    /// It would come of cutting a good row short.
    may_be_cut: bool,
}

impl Layout {
    fn new(header: &ByteRecord, delimiter: u8, fields: &Fields, tick: Option<Duration>) -> Result<Self, String> {
        let named = (0..header.len()).rfind(|&column| !is_blank(&header[column])).map_or(0, |last| last + 1);
        let mut columns = vec![Column::Ignored; named];
        let mut candidates = vec![Vec::new(); fields.all.len()];
        let (mut times, mut unreadable) = (Vec::new(), None);
        for (column, cell) in header.iter().enumerate() {
            match field_of(cell, fields) {
                Some((field, fit)) => candidates[field].push((fit, column)),
                None => match unit_of_time(cell).filter(|_| tick.is_some()) {
                    Some(Ok(power)) => times.push((column, power)),
                    Some(Err(why)) => unreadable = Some(why),
                    None => {}
                },
            }
        }
        for own in &mut candidates {
            let best = own.iter().map(|&(fit, _)| fit).min();
            own.retain(|&(fit, _)| Some(fit) == best);
        }
        let doubled = |name: &dyn std::fmt::Display, one: usize, other: usize| {
            format!("columns {} and {} are both `{name}`", one + 1, other + 1)
        };
        let chosen = fields.choose(candidates, "column", |variable, one, other| doubled(variable, one.1, other.1))?;
        for (field, (_, column)) in chosen {
            let is_boolean = fields.all[field].variable.kind == Type::Boolean;
            columns[column] = if is_boolean { Column::Boolean(field) } else { Column::Field(field) };
        }
        // The plain `time` stands, whatever other columns restate it in.
        let is_plain = |&(column, _): &(usize, i32)| heading(&header[column]).eq_ignore_ascii_case("time");
        if times.iter().any(is_plain) {
            times.retain(is_plain);
        }
        match times[..] {
            [] => unreadable.map_or(Ok(()), Err)?,
            [(column, power)] => columns[column] = Column::Time(power),
            [(one, _), (other, _), ..] => return Err(doubled(&"time", one, other)),
        }
        let needed = columns.iter().rposition(|&column| column != Column::Ignored).map_or(0, |last| last + 1);
        Ok(Self { columns, needed, delimiter })
    }

    fn read<R: Read>(
        &self,
        mut rows: Rows<R>,
        fields: &Fields,
        tick: Option<Duration>,
        checker: &mut Checker,
    ) -> Result<Ending, LogError> {
        let has_times = self.columns.iter().any(|column| matches!(column, Column::Time(_)));
        let mut timeline = tick.filter(|_| has_times).map(Timeline::new);
        let (mut record, mut ahead) = (ByteRecord::new(), ByteRecord::new());
        let (mut row, mut time, mut ending) = (fields.first_row(), i128::MIN, Ending::default());
        let mut at = line(&rows);
        let mut has_row = next(&mut rows, &mut record)?;
        while has_row {
            at = line(&rows);
            self.check_quotes(&record, at)?;
            has_row = next(&mut rows, &mut ahead)?;
            let is_open = !has_row && line(&rows) == at && rows.get_ref().get_ref().1.is_unterminated;
            match self.parse(&record, is_open, fields, &mut row, &mut time, checker) {
                Err(Flaw { may_be_cut: true, .. }) if !has_row => ending.cut_at = Some(at),
                Err(Flaw { column, message, .. }) => {
                    return Err(LogError { line: at, column: column.map(|column| column + 1), message });
                }
                Ok(()) => {
                    let is_number = |field: usize| matches!(fields.all[field].variable.kind, Type::Range { .. });
                    let may_go_on =
                        is_open && matches!(self.columns.last(), Some(&Column::Field(own)) if is_number(own));
                    ending.doubtful_line = may_go_on.then_some(at);
                    match &mut timeline {
                        Some(timeline) => {
                            timeline.change(time, &row, at, checker).map_err(|why| LogError::new(at, why))?
                        }
                        None => checker.hold(&row, 1, at),
                    }
                }
            }
            std::mem::swap(&mut record, &mut ahead);
        }
        if let Some(timeline) = timeline {
            timeline.finish(checker);
            let unseen = timeline.unseen;
            ending.notes.extend((unseen > 0).then(|| format!("rows that held for no tick were not checked: {unseen}")));
        } else if tick.is_some() {
            ending.notes.push("there is no column `time`, so each row is one tick".into());
        }
        match checker.steps() {
            0 => Err(LogError::new(at, "the log has no whole row below its header")),
            _ => Ok(ending),
        }
    }

    /// A stray quote makes one cell of the rows up to the next, which would then go unchecked. `end` is the record's last line.
    fn check_quotes(&self, record: &ByteRecord, end: u64) -> Result<(), LogError> {
        if !record.as_slice().contains(&b'\n') {
            return Ok(());
        }
        let is_row = |line: &[u8]| !is_blank(line) && line.split(|&byte| byte == self.delimiter).count() >= self.needed;
        let column = record.iter().position(|cell| cell.split(|&byte| byte == b'\n').skip(1).any(is_row));
        let breaks = record.as_slice().trim_ascii_end().iter().filter(|&&byte| byte == b'\n').count() as u64;
        let message = "the quote that opens this cell is not closed before the next row".to_owned();
        column.map_or(Ok(()), |column| {
            Err(LogError { line: end.saturating_sub(breaks), column: Some(column + 1), message })
        })
    }

    /// `is_open` says that the file ends within this row's line.
    fn parse(
        &self,
        record: &ByteRecord,
        is_open: bool,
        fields: &Fields,
        row: &mut [i64],
        time: &mut i128,
        checker: &mut Checker,
    ) -> Result<(), Flaw> {
        let (cells, headings) = (record.len(), self.columns.len());
        let is_short = cells < if is_open { headings } else { self.needed };
        let misfit = || Flaw {
            column: None,
            message: format!("the row has {cells} cells, and the header has {headings}"),
            may_be_cut: is_short,
        };
        if (headings..cells).any(|column| !is_blank(&record[column])) {
            return Err(misfit());
        }
        for (position, (cell, &column)) in record.iter().zip(&self.columns).enumerate() {
            let flaw = |message, is_start: bool| Flaw {
                column: Some(position),
                message,
                may_be_cut: is_start && (is_open || is_short) && position + 1 == cells,
            };
            let field = match (column, cell) {
                (Column::Boolean(port), &[digit @ (b'0' | b'1')]) => {
                    row[port] = i64::from(digit - b'0');
                    continue;
                }
                (Column::Boolean(field) | Column::Field(field), _) => &fields.all[field],
                (Column::Ignored, _) => continue,
                (Column::Time(power), _) => {
                    *time = later_time(cell, power, *time).map_err(|message| {
                        flaw(message, cell::may_start_a_number(trimmed(&String::from_utf8_lossy(cell))))
                    })?;
                    continue;
                }
            };
            let cell = String::from_utf8_lossy(cell);
            let (text, variable) = (trimmed(&cell), &field.variable);
            let code = cell::code(text, variable, fields, self.delimiter == b',')
                .map_err(|message| flaw(message, cell::may_be_cut(text, &variable.kind)))?;
            checker.spell(field, code, text);
            field.set(row, code);
        }
        if is_short { Err(misfit()) } else { Ok(()) }
    }
}

fn later_time(cell: &[u8], power: i32, before: i128) -> Result<i128, String> {
    let cell = String::from_utf8_lossy(cell);
    let text = trimmed(&cell);
    match Decimal::parse(text).map(|time| time.scaled(DIGITS_OF_A_SECOND + power)) {
        None if text.is_empty() => Err("the cell is empty, and `time` needs a number of seconds".into()),
        None => Err(format!("{} is no value for `time`, which needs a number of seconds", quoted(text))),
        Some(time) if time < before => Err(format!("the time runs backwards, to {}", quoted(text))),
        Some(time) => Ok(time),
    }
}
