//! Tells exemplars that are copies of one row from those that only look alike. It has only the
//! similarities to go by, where [`crate::data::Copies`] compares the data itself.

use super::source::{Similarities, is_permitted};

/// Whether the rows of columns `a` and `b` are as alike as a row and itself, and swapping them
/// changes no other similarity. For a sparse source, `listing` has the rows that list each of them.
pub(super) fn are_copies(
    similarities: &Similarities,
    listing: Option<&[Vec<u32>]>,
    [a, b]: [usize; 2],
) -> bool {
    let value = |row, column| similarities.value(row, column);
    let (row_a, row_b) = (similarities.row_of(a), similarities.row_of(b));
    let (itself, between) = (value(row_a, a), value(row_a, b));
    // A matrix may hold anything on its diagonal, or nothing, and distances make copies 0 apart.
    let as_itself = if is_permitted(itself) {
        (between - itself).abs() <= 1e-12 * itself.abs()
    } else {
        between > 0.0
    };

    // Only an inner product can make a row more like another than like its own copy, and that is
    // positive between copies. So two nodes of a graph with no edge between them are no copies.
    let agree_in_column = |column: usize| {
        let own = value(row_a, column);
        let is_equal = own == value(row_b, column);
        column == a || column == b || (is_equal && (between > 0.0 || own <= between))
    };
    let have_equal_rows = || match [row_a, row_b].map(|row| similarities.sparse_row(row)) {
        [Some((x, _)), Some((y, _))] => x.iter().chain(y).all(|&at| agree_in_column(at as usize)),
        _ => (0..similarities.columns()).all(agree_in_column),
    };
    // The hubs of a directed graph can have equal rows, and differ in who points to them.
    let agree_in_row = |row: usize| row == row_a || row == row_b || value(row, a) == value(row, b);
    let have_equal_columns = || match listing {
        Some(rows) => rows[a].iter().chain(&rows[b]).all(|&row| agree_in_row(row as usize)),
        None => (0..similarities.rows()).all(agree_in_row),
    };
    (as_itself || between == 0.0)
        && between == value(row_b, a)
        && have_equal_rows()
        && have_equal_columns()
}
