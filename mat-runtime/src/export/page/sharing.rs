//! Sharing out bytes among siblings.

use std::cmp::Reverse;

use crate::value::{Object, Value};

/// One of several siblings.
pub(super) struct Claim {
    /// Its markup if it gets nothing more.
    pub(super) least: String,
    /// A guess at the bytes that it could use, or 0 if it has nothing more to show.
    pub(super) wish: usize,
}

/// The markup of all `claims`, whose least forms fit in `budget` together.
///
/// `expand` gets an index and a budget, and may give markup of that size to replace the least form.
/// Each has an equal share of what is spare. The modest go first, so that the rest get what they
/// leave; of equal ones the first goes last, and so gains most.
pub(super) fn share<E>(
    mut claims: Vec<Claim>,
    budget: usize,
    mut expand: impl FnMut(usize, usize) -> Result<Option<String>, E>,
) -> Result<String, E> {
    let mut spare = budget.saturating_sub(claims.iter().map(|claim| claim.least.len()).sum());
    let mut order = Vec::from_iter((0..claims.len()).filter(|index| claims[*index].wish > 0));
    order.sort_by_key(|index| (claims[*index].wish, Reverse(*index)));
    for (served, index) in order.iter().enumerate() {
        let markup = &mut claims[*index].least;
        let budget = markup.len() + spare / (order.len() - served);
        if let Some(more) = expand(*index, budget)?.filter(|more| more.len() <= budget) {
            spare = spare + markup.len() - more.len();
            *markup = more;
        }
    }
    Ok(claims.into_iter().map(|claim| claim.least).collect())
}

/// About the bytes that an array of `count` numbers takes.
pub(super) fn wish_of_numbers(count: usize) -> usize {
    100 + 12 * count.min(5000)
}

/// About the bytes that a value takes, from a bounded look at what it stores.
pub(super) fn wish_of(value: &Value) -> usize {
    const MOST_VISITED: usize = 400;
    let (mut found, mut visited, mut wish) = (vec![value], 0, 0);
    while let Some(value) = found.get(visited).copied() {
        visited += 1;
        wish += wish_of_numbers(value.len());
        let objects = match value {
            Value::Object(array) => array.objects(),
            _ => &[],
        };
        let properties = objects.iter().flatten().flat_map(Object::properties);
        let properties = properties.map(|(_, value)| value);
        let inside = value.children().iter().chain(properties);
        found.extend(inside.take(MOST_VISITED - found.len()));
        if found.len() == MOST_VISITED {
            return usize::MAX;
        }
    }
    wish
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greedy_get_equal_parts_of_what_the_modest_leave() {
        let wishes = [1000, 3, 0, 1000];
        let claims = wishes.map(|wish| Claim {
            least: "-".to_owned(),
            wish,
        });
        let markup = share::<()>(claims.into(), 14, |index, budget| {
            Ok(Some(index.to_string().repeat(budget.min(wishes[index]))))
        });
        assert_eq!(markup.unwrap(), "00000111-33333");
    }
}
