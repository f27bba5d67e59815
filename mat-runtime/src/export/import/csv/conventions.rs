//! The decimal mark and the order of dates. One cell may not show them, but its column or the other
//! columns often do.

use super::cells::Cells;
use super::{CsvOptions, DateOrder, DecimalMark, dates, numbers};

/// What a column is read with: nothing if it has other cells too, or the row that leaves it open.
pub(super) type Choice<C> = Result<Option<C>, usize>;

/// The conventions under which all of a column can be read.
struct Candidates<C> {
    all: Vec<C>,
    /// The first row that they read differently.
    doubt: Option<usize>,
}

impl<C: Copy + PartialEq> Candidates<C> {
    fn new<T: PartialEq>(
        cells: Option<&Cells>,
        tried: &[C],
        parse: impl Fn(&str, C) -> Option<T>,
    ) -> Self {
        let (mut all, mut doubt) = (cells.map_or(Vec::new(), |_| tried.to_vec()), None);
        for (row, text) in cells.into_iter().flat_map(Cells::filled) {
            let mut first = None;
            all.retain(|convention| {
                let Some(value) = parse(text, *convention) else {
                    return false;
                };
                if first.as_ref().is_some_and(|first| *first != value) {
                    doubt.get_or_insert(row);
                }
                first.get_or_insert(value);
                true
            });
            if all.is_empty() {
                break;
            }
        }
        let doubt = doubt.filter(|_| all.len() > 1);
        Self { all, doubt }
    }

    fn choose(&self, of_file: Option<C>) -> Choice<C> {
        match (self.doubt, of_file.filter(|one| self.all.contains(one))) {
            (None, _) => Ok(self.all.first().copied()),
            (Some(row), chosen) => chosen.map(Some).ok_or(row),
        }
    }
}

fn is_proven<C: PartialEq>(convention: C, columns: &[Candidates<C>]) -> bool {
    let only = [convention];
    columns.iter().any(|column| column.all == only)
}

/// For each column. One that is `None` is known to be text.
pub(super) fn decimal_marks(
    columns: &[Option<&Cells>],
    delimiter: u8,
    options: &CsvOptions,
) -> Vec<Choice<DecimalMark>> {
    use DecimalMark::{Comma, Point};
    let stated = options.decimal_mark;
    let tried = stated.map_or(DecimalMark::ALL.to_vec(), |mark| vec![mark]);
    let candidates = |cells: &Option<&Cells>| Candidates::new(*cells, &tried, numbers::amount);
    let mut each = Vec::from_iter(columns.iter().map(candidates));
    let commas = Vec::from_iter(
        columns
            .iter()
            .map(|cells| cells.is_some_and(Cells::has_comma)),
    );
    let has_point = is_proven(Point, &each);
    for (column, has_comma) in each.iter_mut().zip(&commas) {
        // Between commas, "1,5" beside 2.5 is a list. 192.168.100.200 is an address.
        let is_unlikely = match has_comma {
            true => has_point && delimiter == b',',
            false => has_point || delimiter != b';',
        };
        if is_unlikely && stated.is_none() && column.all == [Comma] {
            column.all.clear();
        }
    }
    let proof = (has_point, is_proven(Comma, &each));
    let choose = |(column, has_comma): (&Candidates<DecimalMark>, bool)| {
        column.choose(match proof {
            (true, false) => Some(Point),
            (false, true) if delimiter != b',' => Some(Comma),
            // With no sign of another convention, 1.234 is what any program means by it.
            (false, false) if delimiter != b';' && !has_comma => Some(Point),
            _ => None,
        })
    };
    each.iter().zip(commas).map(choose).collect()
}

/// As [`decimal_marks`].
pub(super) fn date_orders(
    columns: &[Option<&Cells>],
    options: &CsvOptions,
) -> Vec<Choice<DateOrder>> {
    let stated = options.date_order;
    let tried = stated.map_or(DateOrder::ALL.to_vec(), |order| vec![order]);
    let parse = |text: &str, order| dates::moment(text, order, stated.is_some());
    let each = Vec::from_iter(
        columns
            .iter()
            .map(|cells| Candidates::new(*cells, &tried, parse)),
    );
    let proven = Vec::from_iter(tried.into_iter().filter(|order| is_proven(*order, &each)));
    let of_file = proven.first().copied().filter(|_| proven.len() == 1);
    each.iter().map(|column| column.choose(of_file)).collect()
}
