//! NumPy's `.npz`: arrays by name. Names such as `runs(2).peaks`, which an export writes, are put
//! together again, and so are the parts of a sparse matrix of SciPy's.

use std::collections::HashMap;
use std::io::BufReader;

use zip::ZipArchive;
use zip::result::ZipError;

use super::input::Source;
use super::{Contents, npy, quoted, triplets};
use crate::base::{Error, Result, zlib};
use crate::format::Context;
use crate::value::{CellArray, StructArray, Value, Variable};

pub(super) fn read(source: Source, cx: &mut Context<'_>) -> Result<Contents> {
    let most_inflated = zlib::most_inflated(source.length);
    let mut archive = ZipArchive::new(BufReader::new(source)).map_err(failed)?;
    let (mut keys, mut values) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).map_err(failed)?;
        let name = String::from_utf8_lossy(member.name_raw()).into_owned();
        let length = member.size().min(most_inflated);
        let value = npy::read(&mut member, length, cx);
        values.push(value.map_err(|error| error.about(&quoted(&name)))?);
        keys.push(name.strip_suffix(".npy").unwrap_or(&name).to_owned());
    }
    // That is what `numpy.savez` calls an array that was given no name.
    if keys == ["arr_0"] {
        return Ok(Contents::Value(values.remove(0)));
    }
    let paths = Vec::from_iter(keys.iter().map(|key| steps(key)));
    let entries = paths.iter().map(|path| &path[..]).zip(0..);
    let tree = match Tree::new(entries.collect(), cx.limits().depth) {
        Some(tree @ Tree::Fields(_)) => tree,
        _ => Tree::Fields(
            keys.iter()
                .map(|key| &**key)
                .zip((0..).map(Tree::Array))
                .collect(),
        ),
    };
    Ok(match tree.into_value(&mut values, cx)? {
        Value::Struct(all) => {
            let names = all.field_names().to_vec().into_iter();
            Contents::Variables(names.zip(all.into_values()).map(Variable::from).collect())
        }
        sparse => Contents::Value(sparse),
    })
}

fn failed(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) => error.into(),
        other => Error::damaged(format!("it is no .npz file that can be read: {other}")),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step<'a> {
    Field(&'a str),
    /// With its number from 1.
    Element(usize),
    Cell(usize),
}

/// The name of a field may be any text, so this is looser than the syntax of paths.
fn steps(key: &str) -> Vec<Step<'_>> {
    fn numbered(text: &str, open: char, close: char) -> Option<(&str, usize)> {
        let (before, digits) = text.strip_suffix(close)?.rsplit_once(open)?;
        Some((before, digits.parse().ok()?)).filter(|_| !before.is_empty())
    }
    let mut steps = Vec::new();
    for mut part in key.rsplit('.') {
        if let Some((before, number)) = numbered(part, '(', ')').filter(|_| !steps.is_empty()) {
            steps.push(Step::Element(number));
            part = before;
        }
        while let Some((before, number)) = numbered(part, '{', '}') {
            steps.push(Step::Cell(number));
            part = before;
        }
        steps.push(Step::Field(part));
    }
    steps.reverse();
    steps
}

/// The rest of a path, and the position of its array in the archive.
type Entry<'p, 'a> = (&'p [Step<'a>], usize);

enum Tree<'a> {
    Array(usize),
    Fields(Vec<(&'a str, Tree<'a>)>),
    Elements(Vec<Tree<'a>>),
    Cells(Vec<Tree<'a>>),
}

impl<'a> Tree<'a> {
    /// `None` if the paths describe no one value.
    fn new(entries: Vec<Entry<'_, 'a>>, levels: usize) -> Option<Self> {
        if let [([], index)] = entries[..] {
            return Some(Self::Array(index));
        }
        let (mut groups, mut known) = (Vec::<(Step<'a>, Vec<_>)>::new(), HashMap::new());
        for (path, index) in entries {
            let (step, rest) = path.split_first()?;
            let group = *known.entry(*step).or_insert(groups.len());
            if group == groups.len() {
                groups.push((*step, Vec::new()));
            }
            groups[group].1.push((rest, index));
        }
        let mut tree = match groups.first()?.0 {
            Step::Field(_) => Self::Fields(Vec::new()),
            Step::Element(_) => Self::Elements(Vec::new()),
            Step::Cell(_) => Self::Cells(Vec::new()),
        };
        for ((step, group), expected) in groups.into_iter().zip(1..) {
            let child = Self::new(group, levels.checked_sub(1)?)?;
            match (&mut tree, step) {
                (Self::Fields(all), Step::Field(name)) if !name.is_empty() => {
                    all.push((name, child))
                }
                (Self::Elements(all), Step::Element(number))
                | (Self::Cells(all), Step::Cell(number))
                    if number == expected =>
                {
                    all.push(child)
                }
                _ => return None,
            }
        }
        Some(tree)
    }

    fn into_value(self, arrays: &mut [Value], cx: &mut Context<'_>) -> Result<Value> {
        let is_cell = matches!(self, Self::Cells(_));
        let children = match self {
            Self::Array(index) => return Ok(std::mem::take(&mut arrays[index])),
            Self::Fields(fields) => {
                let field =
                    |(name, tree): (&'a str, Self)| Ok((name, tree.into_value(arrays, cx)?));
                let record = fields
                    .into_iter()
                    .map(field)
                    .collect::<Result<StructArray>>()?;
                return Ok(sparse(&record, cx)?.unwrap_or_else(|| record.into()));
            }
            Self::Elements(children) | Self::Cells(children) => children,
        };
        let values = children
            .into_iter()
            .map(|child| child.into_value(arrays, cx));
        let values = values.collect::<Result<Vec<_>>>()?;
        let dims = [1, values.len()];
        let fields = |value: &Value| Some(value.as_struct().ok()?.field_names().to_vec());
        match fields(&values[0]).filter(|_| !is_cell) {
            Some(names)
                if values
                    .iter()
                    .all(|value| fields(value).as_ref() == Some(&names)) =>
            {
                let all = values.into_iter().flat_map(|value| match value {
                    Value::Struct(one) => one.into_values(),
                    _ => Vec::new(),
                });
                StructArray::new(&dims, names, all.collect()).map(Value::from)
            }
            _ => CellArray::new(&dims, values).map(Value::from),
        }
    }
}

/// The matrix, if these are the arrays of `scipy.sparse.save_npz`.
fn sparse(parts: &StructArray, cx: &mut Context<'_>) -> Result<Option<Value>> {
    const KEYS: [&str; 10] = [
        "format",
        "shape",
        "data",
        "indices",
        "indptr",
        "row",
        "col",
        "coords",
        "offsets",
        "_is_array",
    ];
    let format = parts
        .get_if_there(0, "format")
        .and_then(|format| format.to_text().ok());
    let Some(format) = format.filter(|format| {
        ["csr", "csc", "coo", "bsr", "dia"].contains(&&**format)
            && parts
                .field_names()
                .iter()
                .all(|name| KEYS.contains(&&**name))
    }) else {
        return Ok(None);
    };
    let counts = |name: &str| -> Result<Vec<usize>> {
        let counts = parts.get(0, name)?.as_dense()?.to_vec::<u64>()?;
        Ok(Vec::from_iter(
            counts
                .into_iter()
                .map(|n| n.try_into().unwrap_or(usize::MAX)),
        ))
    };
    let (Ok(dims), "csr" | "csc" | "coo") = (counts("shape")?.try_into(), &*format) else {
        let error =
            Error::unsupported(format!("this sparse matrix of format {format} is not read"));
        return Err(error.with_remedy("save it with two dimensions, as csr, csc or coo"));
    };
    let values = parts.get(0, "data")?.as_dense()?;
    let expanded = || {
        let starts = counts("indptr")?;
        if !starts.is_sorted() || starts.last() != Some(&values.len()) {
            return Err(Error::damaged(
                "indptr does not rise to the number of entries",
            ));
        }
        let runs = starts.windows(2).enumerate();
        Ok(runs
            .flat_map(|(index, ends)| (ends[0]..ends[1]).map(move |_| index))
            .collect())
    };
    let (rows, columns): (Vec<usize>, Vec<usize>) = match &*format {
        "csr" => (expanded()?, counts("indices")?),
        "csc" => (counts("indices")?, expanded()?),
        _ if parts.position("coords").is_some() => counts("coords")?
            .as_chunks()
            .0
            .iter()
            .map(|[row, column]| (*row, *column))
            .unzip(),
        _ => (counts("row")?, counts("col")?),
    };
    triplets::matrix(dims, &rows, &columns, values, cx).map(Some)
}
