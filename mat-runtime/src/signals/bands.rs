//! Columns of a Modelica result that are read ahead, for a program that takes one signal after another.
//!
//! A column is spread over the whole matrix, so reading each alone would take a pass for each.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::modelica::Matrix;
use super::samples::Abscissa;
use crate::base::{Result, locked, memory};
use crate::file::MatFile;

/// The parameters, the variables and any diagnostics.
const MOST_MATRICES: usize = 3;

/// About the bytes that a column takes beside its numbers.
const OVERHEAD: usize = 200;

/// For each matrix, how many neighbouring columns were read last, and those.
#[derive(Default)]
pub(super) struct Bands(Mutex<BTreeMap<Matrix, Band>>);

type Band = (usize, BTreeMap<usize, Arc<Abscissa>>);

impl Bands {
    /// The `wanted` columns, which rise from the x axis.
    pub(super) fn read(
        &self,
        file: &MatFile,
        matrix: Matrix,
        wanted: &[usize],
    ) -> Result<Vec<Arc<Abscissa>>> {
        let &[_, column] = wanted else {
            return read_columns(file, matrix, wanted);
        };
        let pair = |(_, band): &Band| Some(vec![band.get(&0)?.clone(), band.get(&column)?.clone()]);
        if let Some(known) = locked(&self.0).get(&matrix).and_then(pair) {
            return Ok(known);
        }
        // It grows with each miss, so that reading one signal costs no more than that.
        let before = locked(&self.0)
            .remove(&matrix)
            .map_or(0, |(width, _)| width);
        let each = matrix.rows as u64 * size_of::<f64>() as u64 + OVERHEAD as u64;
        let most = usize::try_from(file.options.cache_bytes() / each).unwrap_or(usize::MAX);
        let width = (before * 8).min(most).min(matrix.columns).max(1);
        let first = column / width * width;
        let band = Vec::from_iter(
            [0].into_iter()
                .chain(first.max(1)..matrix.columns.min(first + width)),
        );
        let columns = read_columns(file, matrix, &band)?;
        let band = (width, band.into_iter().zip(columns).collect());
        let (found, mut all) = (pair(&band), locked(&self.0));
        if most > 1 && all.len() < MOST_MATRICES {
            all.insert(matrix, band);
        }
        Ok(found.expect("the band has the column"))
    }
}

fn read_columns(file: &MatFile, matrix: Matrix, wanted: &[usize]) -> Result<Vec<Arc<Abscissa>>> {
    let empty = wanted.iter().map(|_| memory::with_capacity(matrix.rows));
    let mut values = empty.collect::<Result<Vec<Vec<f64>>>>()?;
    matrix.scan(file, wanted, |position, _, run| {
        values[position].extend(run.values())
    })?;
    Ok(values.into_iter().map(|all| Arc::new(all.into())).collect())
}
