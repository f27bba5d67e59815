//! Small valid inputs for the fuzz targets: a file for each kind of value, and our fixtures.

use mat_runtime::views::{
    CalendarDuration, CalendarDurationArray, Categorical, Column, DateTimeArray, Dictionary,
    DurationArray, Map, StringArray, Table, Timetable,
};
use mat_runtime::{
    ByteOrder, CharArray, DenseArray, EnumerationArray, Format, FunctionHandle, Object,
    ObjectArray, ObjectGraph, Result, SparseMatrix, StructArray, Value, Variable, Workspace,
    WriteOptions,
};

use crate::{encode, fixture};

fn named<const N: usize>(build: fn() -> Result<[(&'static str, Value); N]>) -> Workspace {
    build().expect("the values are valid").into_iter().collect()
}

/// What Level 4 can hold.
pub(crate) fn matrices() -> Workspace {
    named(|| {
        let halves = (0..12).map(|number| f64::from(number) / 2.0).collect();
        let complex = DenseArray::complex(&[2, 1], vec![1.0, 2.0], vec![-0.5, 3.0])?;
        let sparse = SparseMatrix::from_triplets(4, 3, [(0, 0, 1.5), (3, 0, 2.0), (2, 2, -1.0)])?;
        let waves = SparseMatrix::complex(2, 1, vec![0, 1], vec![1], vec![1.0], vec![2.0])?;
        Ok([
            ("x", DenseArray::new(&[3, 4], halves)?.into()),
            ("z", complex.into()),
            ("text", CharArray::from_rows(["north", "east"]).into()),
            ("sparse", sparse.into()),
            ("waves", waves.into()),
            ("none", Value::default()),
            ("data_2", DenseArray::new(&[2, 3], vec![7.0; 6])?.into()),
        ])
    })
}

fn arrays() -> Workspace {
    let mut all = named(|| {
        let fields = vec![1.0.into(), "a".into(), [2u8, 3].into(), Value::default()];
        let runs = StructArray::new(&[2, 1], ["id", "name"], fields)?;
        let inner = Value::from(vec![Value::from(1.5f32), runs.clone().into()]);
        let function = StructArray::from_iter([("function", "sin")]);
        let handle = StructArray::from_iter([("function_handle", function)]);
        let mask = SparseMatrix::from_triplets(2, 2, [(1, 0, true)])?;
        let bare = StructArray::new(&[2, 3], [""; 0], Vec::new())?;
        Ok([
            (
                "cube",
                DenseArray::new(&[2, 3, 2], (0..12i16).collect())?.into(),
            ),
            ("flags", [true, false, true].into()),
            ("wide", "ré\u{1F600}".into()),
            ("mask", mask.into()),
            ("runs", runs.clone().into()),
            ("old", runs.with_class_name("legacy").into()),
            ("bare", bare.into()),
            ("c", vec![inner, "b".into(), [u64::MAX, 1].into()].into()),
            ("f", FunctionHandle::from_description(handle.into()).into()),
            ("long", vec![0.25; 600].into()),
        ])
    });
    all.push(Variable::new("shared", 1i8).with_global(true));
    all
}

fn ring() -> Result<Value> {
    let mut graph = ObjectGraph::new();
    let (first, second) = (graph.add("net.Node"), graph.add("net.Node"));
    graph.set(&first, "next", second.clone())?;
    graph.set(&first, "state", Value::Symbol("on".into()))?;
    graph.set(&second, "next", vec![first.clone(), second.clone()])?;
    graph.set(&second, "count", Value::Literal(3))?;
    graph.finish()?;
    Ok(first)
}

fn classes() -> Workspace {
    named(|| {
        let strings = StringArray::new(&[2, 1], [Some("é"), None])?;
        let table = Table::new([
            Column::from_vec("depth", vec![2.5, 4.0]).with_unit("m"),
            Column::new("note", strings.clone()),
        ])?;
        let dates = DateTimeArray::from_unix_nanos(&[2, 1], [Some(1 << 60), None])?;
        let months = CalendarDurationArray::new(&[1, 1], [CalendarDuration::new(14.0, 2.0, 5.0)])?;
        let second = DurationArray::new(&[1, 1], vec![1000.0])?;
        let regular = Timetable::from_sample_rate(second.clone(), 50.0, table.clone())?;
        let day = EnumerationArray::new("Day", &[1, 2], ["Monday", "Friday"])?;
        let saved = Object::from_saved_form("Part", day.clone());
        let mixed = ObjectArray::new("Part", &[1, 2], [Some(saved), None])?;
        let keys = StringArray::new(&[2, 1], [Some("a"), Some("b")])?;
        let values = DenseArray::new(&[2, 1], vec![1.0, 2.0])?;
        Ok([
            ("ring", ring()?),
            ("mixed", mixed.into()),
            ("day", day.into()),
            ("strings", strings.into()),
            ("dates", dates.clone().with_time_zone("Europe/Oslo").into()),
            ("second", second.into()),
            ("months", months.into()),
            (
                "kinds",
                Categorical::from_names(&[1, 3], ["a", "b", "a"])?.into(),
            ),
            ("t", table.clone().with_row_names(["p", "q"])?.into()),
            ("listed", Timetable::new(dates, table)?.into()),
            ("regular", regular.into()),
            ("map", Map::new([("one", 1.0), ("two", 2.0)])?.into()),
            ("lookup", Dictionary::new(keys, values)?.into()),
        ])
    })
}

pub(crate) fn everything() -> Workspace {
    [matrices(), arrays(), classes()]
        .into_iter()
        .flatten()
        .collect()
}

/// A file for each variable.
fn each(variables: impl IntoIterator<Item = Variable>, options: WriteOptions) -> Vec<Vec<u8>> {
    let file = |variable| encode(&Workspace::from_iter([variable]), &options);
    let files: Result<_> = variables.into_iter().map(file).collect();
    files.expect("the seeds can be saved")
}

fn together(variables: Workspace, options: WriteOptions) -> Vec<Vec<u8>> {
    vec![encode(&variables, &options).expect("the seeds can be saved")]
}

fn from_other_writers(name: &str) -> Vec<Vec<u8>> {
    ["octave", "scipy"]
        .map(|writer| read_fixture(writer, name))
        .into()
}

fn read_fixture(folder: &str, name: &str) -> Vec<u8> {
    std::fs::read(fixture(folder).join(name)).expect("a fixture")
}

fn big_endian(format: Format) -> WriteOptions {
    WriteOptions::new(format).byte_order(ByteOrder::Big)
}

/// Level 4 matrices of VAX D, VAX G, VAX F and Cray numbers.
fn foreign_numbers() -> Vec<Vec<u8>> {
    let file = |mopt: u32, order: fn(u32) -> [u8; 4]| {
        let header = [mopt, 1, 1, 0, 2].map(order).concat();
        [&header[..], b"x\0\x40\x40\x80\0\0\0\0\0"].concat()
    };
    let vax = [2000, 3000, 2010].map(|mopt| file(mopt, u32::to_le_bytes));
    vax.into_iter()
        .chain([file(4000, u32::to_be_bytes)])
        .collect()
}

/// A file of one object, as a byte stream and as an object of another type system.
fn disguised_objects() -> Vec<Vec<u8>> {
    let file = each(classes().into_iter().take(1), WriteOptions::new(Format::V6)).remove(0);
    let mut java = file.clone();
    while let Some(start) = java.windows(4).position(|bytes| bytes == b"MCOS") {
        java[start..][..4].copy_from_slice(b"java");
    }
    vec![[b"\0\x01IM\0\0\0\0", &file[128..]].concat(), java]
}

pub(crate) fn level4() -> Vec<Vec<u8>> {
    [
        each(matrices(), WriteOptions::new(Format::V4)),
        together(matrices(), big_endian(Format::V4)),
        from_other_writers("v4.mat"),
        foreign_numbers(),
        faults(&["level4_gbk", "level4_name_without_nul"]),
    ]
    .concat()
}

pub(crate) fn level5() -> Vec<Vec<u8>> {
    let plain = || matrices().into_iter().chain(arrays());
    [
        each(plain(), WriteOptions::new(Format::V6)),
        each(arrays(), WriteOptions::new(Format::V7)),
        together(matrices(), big_endian(Format::V6)),
        together(
            matrices(),
            WriteOptions::new(Format::V7).compression_level(0),
        ),
        from_other_writers("v6.mat"),
        from_other_writers("v7.mat"),
        faults(&[
            "checksum_without_tag",
            "empty_handle_in_struct",
            "field_twice",
            "latin1_tagged_utf8",
            "odd_field_names",
            "one_dimension_nested",
            "two_in_one_stream",
            "variable_twice",
        ]),
    ]
    .concat()
}

fn faults(names: &[&str]) -> Vec<Vec<u8>> {
    let read = |name: &&str| read_fixture("faults", &format!("{name}.mat"));
    names.iter().map(read).collect()
}

pub(crate) fn objects() -> Vec<Vec<u8>> {
    [
        each(classes(), WriteOptions::new(Format::V6)),
        each(classes().into_iter().take(2), big_endian(Format::V7)),
        disguised_objects(),
        crate::logs::files(),
        faults(&[
            "empty_handle_in_defaults",
            "handle_in_property",
            "inner_subsystem",
            "json_cycle",
            "json_opaque",
            "metadata_257",
            "saved_form_defaults",
            "timeseries_streaming",
        ]),
    ]
    .concat()
}

pub(crate) fn v73() -> Vec<Vec<u8>> {
    if !cfg!(feature = "v73") {
        return Vec::new();
    }
    let small = [
        matrices(),
        arrays(),
        classes().into_iter().take(4).collect(),
    ];
    let chunked = Variable::new("chunked", vec![0.5; 20_000]);
    let variables = small.into_iter().flatten().chain([chunked]);
    let by_libhdf5 = [
        "layouts_0.mat",
        "layouts_3.mat",
        "hostile_3.mat",
        "sigstream.mat",
    ];
    let by_libhdf5 = by_libhdf5.map(|name| read_fixture("v73", name));
    [
        each(variables, WriteOptions::new(Format::V73)),
        by_libhdf5.into(),
        faults(&[
            "committed_attribute",
            "field_deleted",
            "header_too_long",
            "preallocated",
            "sigstream_empty",
            "twelve_bit_integers",
            "unfiltered_edge_chunks",
        ]),
    ]
    .concat()
}

pub(crate) fn files() -> Vec<Vec<u8>> {
    let plain = each(everything(), WriteOptions::new(Format::V6));
    let unusual = faults(&[
        "empty_handle_in_defaults",
        "handle_in_property",
        "inner_subsystem",
    ]);
    [level4(), plain, disguised_objects(), unusual].concat()
}

/// Files cut to start at their first structure, since the compared readers start at offset 0.
pub(crate) fn layouts() -> Vec<Vec<u8>> {
    let from = |bytes: &[u8], mark: &[u8], skipped: usize| {
        let start = bytes.windows(mark.len()).position(|bytes| bytes == mark)?;
        Some(bytes[start + skipped..].iter().copied().take(512).collect())
    };
    let marks: [(&[u8], usize); 10] = [
        (b"OHDR", 0),
        (b"MATLAB 5", 0),
        (b"\0\x01IM\x0E", 4),
        (b"\0\0\0\xDD", 0),
        (b"\x04\0\0\0\x06\0\0\0", 0),
        (b"\x89HDF", 0),
        (b"TREE", 0),
        (b"HEAP", 0),
        (b"SNOD", 0),
        (b"GCOL", 0),
    ];
    let files = [files(), v73().into_iter().step_by(4).collect()].concat();
    let parts = files
        .iter()
        .flat_map(|file| marks.map(|(mark, skipped)| from(file, mark, skipped)));
    parts.flatten().chain(level4()).collect()
}

pub(crate) fn paths() -> Vec<Vec<u8>> {
    let steps = [
        "x(end:-1:1, 2:2:end)",
        "x(:)(3)",
        "cube(2,:,end-1)",
        "text(1,:)",
        "sparse(2:end,:)",
        "runs(2).name",
        "runs.('id'){1}",
        "old(:).id",
        "bare(2,1:2)",
        "c{1}{2}(1).id",
        "c(end:-1:1){2}",
        "f.function_handle.function",
        "ring.next.next{1}.state",
        "t.depth(2)",
        "t(1,:).note",
        "listed{2,1}",
    ];
    let all = everything();
    let whole = all
        .iter()
        .map(|variable| format!("{}(1:end)", variable.name()));
    whole
        .chain(steps.map(String::from))
        .map(String::into_bytes)
        .collect()
}
