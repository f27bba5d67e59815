//! Simulation logs, figures and toolbox objects, built as their programs store them.

use mat_runtime::views::TimeSeries;
use mat_runtime::{
    CharArray, DenseArray, Format, Object, ObjectArray, StructArray, Value, Workspace, WriteOptions,
};

pub fn fields<const N: usize>(all: [(&str, Value); N]) -> Value {
    StructArray::from_iter(all).into()
}

pub fn array<T: mat_runtime::Element>(dims: &[usize], elements: &[T]) -> Value {
    DenseArray::new(dims, elements.to_vec()).unwrap().into()
}

pub fn column(numbers: &[f64]) -> Value {
    array(&[numbers.len(), 1], numbers)
}

pub fn cells<const N: usize>(all: [Value; N]) -> Value {
    Vec::from(all).into()
}

/// A struct array of structs that have the same fields.
pub fn records(all: Vec<Value>) -> Value {
    let Some(first) = all.first() else {
        return Value::default();
    };
    let names = first.as_struct().unwrap().field_names();
    let values = all
        .iter()
        .flat_map(|one| one.as_struct().unwrap().clone().into_values());
    StructArray::new(&[all.len(), 1], names, values.collect())
        .unwrap()
        .into()
}

pub fn series(times: &[f64], samples: Value) -> Value {
    TimeSeries::new(times, &samples).unwrap().into()
}

pub fn logged(name: &str, values: Value) -> Value {
    Object::new(
        "Simulink.SimulationData.Signal",
        [("Name", name.into()), ("Values", values)],
    )
    .into()
}

fn dataset_in(storage: &str, elements: Vec<Value>) -> Value {
    let class = format!("Simulink.SimulationData.Storage.{storage}");
    let storage = Object::from_saved_form(&class, fields([("Elements", elements.into())]));
    let saved = fields([("Name", "logs".into()), ("Storage", storage.into())]);
    Object::from_saved_form("Simulink.SimulationData.Dataset", saved).into()
}

pub fn dataset(elements: Vec<Value>) -> Value {
    dataset_in("RamDatasetStorage", elements)
}

/// What a simulation logs: a dataset with a bus, an array and a structure.
pub fn simulation_output() -> Value {
    let times = [0.0, 0.5, 2.0];
    let ramp = |first: f64| series(&times, column(&[first, first + 1.0, first + 2.0]));
    let logs = dataset(vec![
        logged("speed", ramp(1.0)),
        logged("", ramp(4.0)),
        logged("speed", ramp(7.0)),
        logged(
            "bus",
            fields([("a", ramp(10.0)), ("inner", fields([("b", ramp(13.0))]))]),
        ),
    ]);
    let untimed = fields([
        ("time", Value::default()),
        (
            "signals",
            fields([
                ("values", column(&[5.0, 6.0, 7.0])),
                ("dimensions", 1.0.into()),
            ]),
        ),
    ]);
    let data = fields([
        ("tout", column(&times)),
        ("logsout", logs),
        ("xy", array(&[3, 2], &[1.0, 2.0, 3.0, 10.0, 20.0, 30.0])),
        ("gain", 2.0.into()),
        ("untimed", untimed),
    ]);
    Object::new(
        "Simulink.SimulationOutput",
        [("Data", data), ("ErrorMessage", "".into())],
    )
    .into()
}

/// Binary-point numbers, unless `changes` set other properties.
pub fn fixed(integers: Value, bits: f64, exponent: f64, changes: &[(&str, Value)]) -> Value {
    let properties = [
        ("DataType", Value::Symbol("Fixed".into())),
        ("Scaling", Value::Symbol("BinaryPoint".into())),
        ("Signed", true.into()),
        ("WordLength", bits.into()),
        ("FixedExponent", exponent.into()),
        ("SlopeAdjustmentFactor", 1.0.into()),
        ("Bias", 0.0.into()),
        ("intarray", integers),
    ];
    Object::new(
        "embedded.fi",
        properties.into_iter().chain(changes.iter().cloned()),
    )
    .into()
}

pub fn linear_model<const N: usize>(
    class: &str,
    size: [f64; 2],
    data: [(&str, Value); N],
) -> Value {
    let data = Object::new(
        &format!("ltipack.{class}data"),
        data.into_iter().chain([("Ts", 0.1.into())]),
    );
    Object::new(
        class,
        [("IOSize_", size.into()), ("Data_", Value::from(data))],
    )
    .into()
}

/// Two experiments with an output each. The first has an input too, and the second uneven times.
pub fn identification_data() -> Value {
    let none = Value::default;
    let all = StructArray::from_iter([
        ("Domain", "Time".into()),
        (
            "OutputData",
            cells([column(&[1.0, 2.0]), column(&[3.0, 4.0])]),
        ),
        ("OutputName", cells(["flow".into()])),
        ("OutputUnit", cells(["l/s".into()])),
        (
            "InputData",
            cells([array(&[2, 2], &[5.0, 6.0, 7.0, 8.0]), none()]),
        ),
        ("Ts", cells([0.5.into(), none()])),
        ("Tstart", cells([none(), none()])),
        ("SamplingInstants", cells([none(), column(&[0.0, 3.0])])),
        ("TimeUnit", "seconds".into()),
    ]);
    all.with_class_name("iddata").into()
}

/// One object of a figure, in the form of structs.
pub fn node<const N: usize>(
    kind: &str,
    handle: f64,
    properties: [(&str, Value); N],
    children: Vec<Value>,
    special: Value,
) -> Value {
    fields([
        ("type", kind.into()),
        ("handle", handle.into()),
        ("properties", fields(properties)),
        ("children", records(children)),
        ("special", special),
    ])
}

/// A figure with a line and error bars in one axes, and a scatter in a group in another.
pub fn figure_tree() -> Value {
    let none = Value::default;
    let text = |text: &str| node("text", 0.0, [("String", text.into())], vec![], none());
    let helper = || node("line", 0.0, [("YData", [9.0, 9.0].into())], vec![], none());
    let bars = [
        ("XData", [0.0, 2.0].into()),
        ("YData", [3.0, 4.0].into()),
        ("LData", [0.5, 0.25].into()),
    ];
    let first = vec![
        node(
            "graph2d.lineseries",
            11.0,
            [("YData", [5.0, 6.0, 7.0].into())],
            vec![],
            none(),
        ),
        node(
            "specgraph.errorbarseries",
            12.0,
            bars,
            vec![helper()],
            none(),
        ),
        text("Step"),
        text("Time [s]"),
        text("Level [m]"),
    ];
    let points = [("XData", [2.0, 1.0].into()), ("YData", [8.0, 9.0].into())];
    let scatter = node(
        "specgraph.scattergroup",
        13.0,
        points,
        vec![helper()],
        none(),
    );
    let group = node(
        "hggroup",
        14.0,
        [("DisplayName", "plant".into())],
        vec![scatter],
        none(),
    );
    let legend = [
        ("String", cells(["measured".into()])),
        ("ApplicationData", fields([("PlotChildren", 11.0.into())])),
    ];
    let children = vec![
        node("axes", 2.0, [], first, [3.0, 4.0, 5.0, 0.0].into()),
        node("scribe.legend", 3.0, legend, vec![helper()], none()),
        node(
            "uipanel",
            4.0,
            [],
            vec![node("axes", 5.0, [], vec![group], none())],
            none(),
        ),
    ];
    node("figure", 1.0, [], children, none())
}

/// The figure of [`figure_tree`], as objects.
pub fn figure_objects() -> Value {
    let object = |class: &str, mut properties: Vec<(&str, Value)>, children: Vec<Object>| {
        let list = ObjectArray::new(
            "matlab.graphics.Graphics",
            &[children.len(), 1],
            children.into_iter().rev(),
        );
        properties.push((
            "matlab.graphics.primitive.world.Group.SerializableChildren",
            list.unwrap().into(),
        ));
        Object::new(&format!("matlab.{class}"), properties)
    };
    let text = |text: &str| {
        Value::from(object(
            "graphics.primitive.Text",
            vec![("String_I", text.into())],
            vec![],
        ))
    };
    let curve = |kind: &str, properties| {
        object(
            &format!("graphics.chart.primitive.{kind}"),
            properties,
            vec![],
        )
    };
    let line = curve(
        "Line",
        vec![
            ("YData_I", [5.0, 6.0, 7.0].into()),
            ("DisplayName_I", "measured".into()),
        ],
    );
    let bars = vec![
        ("XData_I", [0.0, 2.0].into()),
        ("YData_I", [3.0, 4.0].into()),
        ("YNegativeDelta_I", [0.5, 0.25].into()),
    ];
    let ruler = object(
        "graphics.axis.decorator.NumericRuler",
        vec![("Label_IS", text("Time [s]"))],
        vec![],
    );
    let captions = vec![
        ("Title_IS", text("Step")),
        ("XRuler_I", ruler.into()),
        ("YLabel_IS", text("Level [m]")),
    ];
    let scatter = curve(
        "Scatter",
        vec![
            ("XData_I", [2.0, 1.0].into()),
            ("YData_I", [8.0, 9.0].into()),
        ],
    );
    let group = object(
        "graphics.primitive.Group",
        vec![("DisplayName_I", "plant".into())],
        vec![scatter],
    );
    let children = vec![
        object(
            "graphics.axis.Axes",
            captions,
            vec![line.clone(), curve("ErrorBar", bars)],
        ),
        object("graphics.illustration.Legend", vec![], vec![line]),
        object("graphics.axis.Axes", vec![], vec![group]),
    ];
    object("ui.Figure", vec![], children).into()
}

/// A result of version 1.1 with a variable, its negated alias, a parameter and an alias of time.
pub fn modelica(is_transposed: bool) -> Workspace {
    let numbers = |rows: &[&[f64]]| match is_transposed {
        true => array(&[rows[0].len(), rows.len()], &rows.concat()),
        false => {
            let by_column = (0..rows[0].len()).flat_map(|at| rows.iter().map(move |row| row[at]));
            array(&[rows.len(), rows[0].len()], &Vec::from_iter(by_column))
        }
    };
    // Level 4 has a character for each byte of UTF-8.
    let texts = |rows: [&str; 5]| {
        let rows =
            rows.map(|row| Vec::from_iter(row.bytes().map(f64::from).chain([0.0; 40]).take(40)));
        let units = numbers(&rows.each_ref().map(Vec::as_slice));
        Value::from(CharArray::new(units.dims(), units.to_vec().unwrap()).unwrap())
    };
    let layout = if is_transposed {
        "binTrans"
    } else {
        "binNormal"
    };
    Workspace::from_iter([
        (
            "Aclass",
            CharArray::from_rows(["Atrajectory", "1.1", "", layout]).into(),
        ),
        (
            "name",
            texts(["Time", "tank.h[1]", "drain.h", "tank.area", "clock.y"]),
        ),
        (
            "description",
            texts(["Time in [s]", "Δ level [m|cm]", "", "Area [m2]", ""]),
        ),
        (
            "dataInfo",
            numbers(&[
                &[0.0, 1.0],
                &[2.0, 2.0],
                &[2.0, -2.0],
                &[1.0, 2.0],
                &[2.0, 1.0],
            ]),
        ),
        ("data_1", numbers(&[&[0.0, 4.0], &[2.0, 4.0]])),
        (
            "data_2",
            numbers(&[&[0.0, 0.0], &[1.0, 5.0], &[1.0, 6.0], &[2.0, 7.0]]),
        ),
    ])
}

/// A streamed time series. `times` is the number of a record, or a start, a step and a count.
pub fn leaf(record: Value, times: Value, class: &str, size: &[u32]) -> Value {
    let attributes = [
        ("ClassName", class.into()),
        ("Dimension", size.into()),
        ("Complexity", false.into()),
    ];
    let (listed, regular) = if times.len() == 1 {
        (times, Value::default())
    } else {
        (Value::default(), times)
    };
    fields([
        ("LeafMarker", "".into()),
        ("ElementType", "timeseries".into()),
        ("DataUnits", fields([("Value", "m".into())])),
        ("DataR2", record),
        ("TimeR2", listed),
        ("CompressedTime", regular),
        ("SignalAttributes", fields(attributes)),
    ])
}

/// A file of version 7.3 with the streamed dataset `logs`. Each record has a sample size and bytes.
pub fn streamed(elements: Vec<(&str, Value)>, records: &[(u64, Vec<u8>)]) -> Vec<u8> {
    streamed_datasets([("logs", elements)], records)
}

/// As [`streamed`], with any datasets by name.
pub fn streamed_datasets<const N: usize>(
    datasets: [(&str, Vec<(&str, Value)>); N],
    records: &[(u64, Vec<u8>)],
) -> Vec<u8> {
    let element = |(name, values): (&str, Value)| {
        fields([
            ("Name", name.into()),
            ("BlockPath", cells(["model/block".into()])),
            ("Values", values),
        ])
    };
    let datasets = datasets.map(|(name, elements)| {
        let elements = elements.into_iter().map(element).collect();
        (name, dataset_in("MatFileDatasetStorage", elements))
    });
    let each = records.iter().enumerate().map(|(number, (size, bytes))| {
        let length = ("#length#", (bytes.len() as u64 / size).into());
        (
            number.to_string(),
            fields([
                length,
                ("#sampleSize#", (*size).into()),
                ("#data#", bytes[..].into()),
            ]),
        )
    });
    let count = ("#nRecords#".to_owned(), (records.len() as u64).into());
    let group = StructArray::from_iter(each.chain([count])).into();
    let all = Workspace::from_iter([("Asigstreama", group)].into_iter().chain(datasets));
    let mut bytes = crate::encode(&all, &WriteOptions::new(Format::V73)).unwrap();
    // A writer refuses the group's name. Our reader sorts the names itself.
    let at = bytes
        .windows(11)
        .position(|name| name == b"Asigstreama")
        .unwrap();
    bytes[at..][..11].copy_from_slice(b"#sigstream#");
    bytes
}

pub fn double_bytes(numbers: &[f64]) -> Vec<u8> {
    numbers
        .iter()
        .flat_map(|number| number.to_le_bytes())
        .collect()
}

/// A scalar at listed times, a bus with a vector and a matrix at regular ones, and one with no samples.
pub fn streamed_log() -> Vec<u8> {
    let regular = || Value::from([1.0, 0.5, 2.0]);
    let bus = fields([
        ("pair", leaf(2.0.into(), regular(), "int16", &[2])),
        ("grid", leaf(3.0.into(), regular(), "boolean", &[2, 2])),
    ]);
    let elements = vec![
        ("level", leaf(1.0.into(), 0.0.into(), "double", &[1])),
        ("bus", bus),
        (
            "unused",
            leaf(Value::default(), Value::default(), "double", &[1]),
        ),
    ];
    let records = [
        (8, double_bytes(&[0.0, 0.5, 2.0])),
        (8, double_bytes(&[7.0, 8.0, 9.0])),
        (4, vec![1, 0, 10, 0, 0xFE, 0xFF, 20, 0]),
        (4, vec![1, 1, 0, 0, 0, 0, 0, 1]),
    ];
    streamed(elements, &records)
}

/// A file of each kind, to start fuzzing from.
pub(crate) fn files() -> Vec<Vec<u8>> {
    let model = linear_model(
        "tf",
        [1.0, 1.0],
        [
            ("num", cells([1.0.into()])),
            ("den", cells([[1.0, 2.0].into()])),
        ],
    );
    let words = array::<u32>(&[2, 1], &[1, 255]);
    let values = [
        simulation_output(),
        identification_data(),
        figure_tree(),
        figure_objects(),
        model,
        fixed(words, 40.0, -32.0, &[]),
    ];
    let all = values
        .into_iter()
        .map(|value| Workspace::from_iter([("x", value)]));
    let all = all
        .chain([modelica(true)])
        .map(|all| crate::encode(&all, &WriteOptions::new(Format::V6)).unwrap());
    all.chain(cfg!(feature = "v73").then(streamed_log))
        .collect()
}
