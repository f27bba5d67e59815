//! Rows and columns as a table.

use super::html;
use crate::inspect::console::counted;
use crate::inspect::grid::Align;
use crate::inspect::show::Sheet;

/// Ends the table that [`table`] starts. Rows and cells need no end tags.
const END: &str = "</table></div>";

/// The rows, on all pages together, and the columns that are wanted, however large the budget is.
pub(super) type Corner = [usize; 2];

/// Nobody reads more of a plain array, whose plot tells the rest.
pub(super) fn corner_of_numbers(rows: usize, columns: usize) -> Corner {
    const ENTRIES: usize = 5000;
    let most_rows = (ENTRIES / columns.max(1)).clamp(100, 500);
    [most_rows, (ENTRIES / rows.max(1)).clamp(50, 500)]
}

/// The first rows and columns of `sheet` within `budget`, and what is left out, such as `3 more rows`.
pub(super) fn table(sheet: &Sheet<'_>, [rows, columns]: Corner, budget: usize) -> (String, String) {
    let mut columns = sheet.columns.min(columns);
    let mut written = Written::of(sheet, "sheet", [rows, columns], budget);
    // A few rows of some columns tell more than one row of all.
    while columns > 2 && written.is_full && written.rows < sheet.rows.min(5) {
        columns /= 2;
        written = Written::of(sheet, "sheet", [rows, columns], budget);
    }
    if written.pages == 0 {
        return (String::new(), counted(sheet.rows, sheet.row_noun));
    }
    let mut left_out = sheet.left_out([written.rows, columns, written.pages]);
    if written.has_abridged_entries {
        left_out.push("the contents of long entries".to_owned());
    }
    (written.markup + END, left_out.join(", "))
}

/// All of a signal's `sheet`, if that fits in `budget`. The script looks up an x in it.
pub(super) fn of_samples(sheet: &Sheet<'_>, budget: usize) -> Option<String> {
    let written = Written::of(
        sheet,
        "\"sheet samples\"",
        [sheet.rows, sheet.columns],
        budget,
    );
    (!written.is_full).then(|| written.markup + END)
}

#[derive(Default)]
struct Written {
    markup: String,
    /// Of each page.
    rows: usize,
    pages: usize,
    is_full: bool,
    has_abridged_entries: bool,
}

impl Written {
    /// Only the first page may lack rows.
    fn of(sheet: &Sheet<'_>, style: &str, [most_rows, columns]: Corner, budget: usize) -> Self {
        let headings = Vec::from_iter((0..columns).map(&sheet.heading));
        let mut written = Self {
            markup: format!("<div class={style} tabindex=0><table>"),
            has_abridged_entries: headings.iter().any(|(heading, _)| is_clipped(heading)),
            ..Self::default()
        };
        let rows = sheet.rows.min(most_rows);
        let pages = (most_rows / sheet.rows.saturating_add(1)).max(1);
        for page in 0..pages.min(sheet.pages) {
            let (before, mut done) = (written.markup.len(), 0);
            let mut fits = written.add(&heading_row(&(sheet.corner)(page), &headings), budget);
            while fits && done < rows {
                let label = (sheet.row_label)(done);
                written.has_abridged_entries |= is_clipped(&label);
                let mut row = format!("<tr><th>{}", html::short(&label));
                for (column, (_, align)) in headings.iter().enumerate() {
                    let entry = (sheet.entry)(done, column, page);
                    written.has_abridged_entries |= is_abridged(&entry);
                    row += &format!("<td{}>{}", class(*align), html::short(&entry));
                }
                fits = written.add(&row, budget);
                done += usize::from(fits);
            }
            if !fits && (page > 0 || done == 0) {
                written.markup.truncate(before);
                break;
            }
            (written.rows, written.pages) = (done, page + 1);
            if !fits {
                break;
            }
        }
        written
    }

    /// Tells whether it fits.
    fn add(&mut self, markup: &str, budget: usize) -> bool {
        self.is_full = self.markup.len() + markup.len() + END.len() > budget;
        if !self.is_full {
            self.markup += markup;
        }
        !self.is_full
    }
}

fn heading_row(corner: &str, headings: &[(String, Align)]) -> String {
    if corner.is_empty() && headings.iter().all(|(heading, _)| heading.is_empty()) {
        return String::new();
    }
    let each = (headings.iter())
        .map(|(heading, align)| format!("<th scope=col{}>{}", class(*align), html::short(heading)));
    let (corner, each) = (html::short(corner), each.collect::<String>());
    format!("<tr class=head><th scope=col>{corner}{each}")
}

fn class(align: Align) -> &'static str {
    match align {
        Align::Left => " class=l",
        Align::Right | Align::Point => "",
    }
}

fn is_clipped(text: &str) -> bool {
    text.ends_with('…') || text.chars().nth(html::LONGEST_IN_LINE).is_some()
}

/// Whether an entry is clipped, or only names a size and a class, as `<1×9 cell>` does.
fn is_abridged(entry: &str) -> bool {
    let is_missing = matches!(entry, "<missing>" | "<undefined>");
    is_clipped(entry) || entry.starts_with('<') && entry.ends_with('>') && !is_missing
}
