//! `write-markup OUT TEXT` writes a file that has TEXT wherever a page shows a name or a text.

use std::{env, fs};

use mat_runtime::views::{Categorical, Column, Map, StringArray, Table};
use mat_runtime::{CharArray, Format, Result, Value, Workspace, WriteOptions};
use mat_tests::encode;
use mat_tests::logs::{cells, fields, node};

fn main() -> Result<()> {
    let [_, out, text] = &Vec::from_iter(env::args())[..] else {
        panic!("usage: write-markup OUT TEXT");
    };
    // The writer refuses such a name, so the text replaces a stand-in afterwards.
    let name = "Q".repeat(text.len());
    let mut bytes = encode(&variables(&name, text)?, &WriteOptions::new(Format::V6))?;
    while let Some(at) = (bytes.windows(name.len())).position(|part| part == name.as_bytes()) {
        bytes[at..][..name.len()].copy_from_slice(text.as_bytes());
    }
    Ok(fs::write(out, bytes)?)
}

fn variables(name: &str, text: &str) -> Result<Workspace> {
    let long = |count: u32| Value::from(Vec::from_iter((0..count).map(f64::from)));
    let table = Table::new([
        Column::from_vec(text.to_owned(), vec![1.0, 4.0, 2.0]),
        Column::from_vec("with_unit", vec![3.0, 1.0, 2.0]).with_unit(text.to_owned()),
        Column::new("strings", StringArray::new(&[3, 1], [Some(text); 3])?),
        Column::new("kinds", Categorical::from_names(&[3, 1], [text; 3])?),
    ])?;
    let line = [
        ("YData", [5.0, 7.0, 6.0].into()),
        ("DisplayName", text.into()),
    ];
    let title = [("String", text.into()), ("Interpreter", "none".into())];
    let inside = vec![
        node("graph2d.lineseries", 3.0, line, vec![], Value::default()),
        node("text", 4.0, title, vec![], Value::default()),
    ];
    let axes = node("axes", 2.0, [], inside, [2.0, 0.0, 0.0, 0.0].into());
    let figure = node("figure", 1.0, [], vec![axes], Value::default());
    Ok(Workspace::from_iter([
        (name, long(100)),
        ("in_field", fields([(name, long(2000))])),
        ("in_text", text.into()),
        ("in_prose", format!("{text}\n").repeat(9).into()),
        ("in_rows", CharArray::from_rows([text, text]).into()),
        ("in_cells", cells([text.into(), long(100)])),
        ("in_table", table.into()),
        ("in_key", Map::new([(text, long(2000))])?.into()),
        ("hgS_070000", figure),
    ]))
}
