//! Examples of the values that need no subsystem.

use anyhow::Result;
use mat_runtime::{
    ByteOrder, CellArray, CharArray, DenseArray, FunctionHandle, SparseMatrix, StructArray, Value,
    Variable, Workspace,
};

use crate::example::Example;

pub fn matrix() -> Result<Example> {
    let value = DenseArray::new(&[2, 3], vec![1.5, 4.0, 2.0, 5.0, 3.0, 6.0])?;
    let example = Example::new("A matrix of doubles", "x = [1.5 2 3; 4 5 6];", value);
    Ok(example.note("The numbers go down the first column, then down the second."))
}

pub fn complex() -> Result<Example> {
    let value = DenseArray::complex(&[1, 2], vec![1.5, 3.0], vec![2.0, -0.5])?;
    Ok(Example::new(
        "Complex numbers",
        "x = [1.5+2i, 3-0.5i];",
        value,
    ))
}

pub fn text() -> Example {
    let value = CharArray::from_rows(["abc", "xyz"]);
    Example::new("Characters", "x = ['abc'; 'xyz'];", value)
        .note("Characters go column by column too, so the rows are interleaved.")
}

pub fn sparse() -> Result<Example> {
    let value = SparseMatrix::from_triplets(3, 4, [(0, 0, 1.5), (2, 0, 2.5), (1, 2, 3.5)])?;
    let statement = "x = sparse([1 3 2], [1 1 3], [1.5 2.5 3.5], 3, 4);";
    Ok(Example::new("A sparse matrix", statement, value))
}

pub fn integers() -> Result<Example> {
    let value = DenseArray::new(&[1, 2, 2], vec![1i16, -2, 3, -4])?;
    let statement = "x = int16(cat(3, [1 -2], [3 -4]));";
    Ok(Example::new(
        "Integers in three dimensions",
        statement,
        value,
    ))
}

pub fn logical() -> Example {
    Example::new(
        "Logical values",
        "x = [true false true];",
        [true, false, true],
    )
}

pub fn empty() -> Result<Example> {
    let value = DenseArray::new::<f64>(&[0, 3], Vec::new())?;
    Ok(Example::new("An empty array", "x = zeros(0, 3);", value))
}

pub fn cell() -> Result<Example> {
    let value = CellArray::new(&[1, 3], vec![1.5.into(), "hi".into(), Value::default()])?;
    Ok(Example::new("A cell array", "x = {1.5, 'hi', []};", value))
}

pub fn structure() -> Example {
    let value = StructArray::from_iter([("gain", Value::from(1.5))]);
    Example::new("A struct", "x = struct('gain', 1.5);", value)
}

pub fn struct_array() -> Result<Example> {
    let values = vec![1.5.into(), "V".into(), 2.5.into(), "A".into()];
    let value = StructArray::new(&[1, 2], ["gain", "unit"], values)?;
    let statement = "x = struct('gain', {1.5, 2.5}, 'unit', {'V', 'A'});";
    Ok(Example::new("A struct array", statement, value))
}

pub fn old_object() -> Example {
    let value = StructArray::from_iter([("gain", Value::from(1.5))]).with_class_name("sensor");
    let statement =
        "% In the constructor, @sensor/sensor.m:\nx = class(struct('gain', 1.5), 'sensor');";
    Example::new("An old-style object", statement, value)
}

pub fn function_handle() -> Example {
    let texts = [("function", "sin"), ("type", "simple"), ("file", "")];
    let handle = StructArray::from_iter(texts.map(|(name, text)| (name, Value::from(text))));
    let description = StructArray::from_iter([
        ("matlabroot", Value::from("/opt/matlab")),
        ("separator", "/".into()),
        ("sentinel", "@".into()),
        ("function_handle", handle.into()),
    ]);
    let value = FunctionHandle::from_description(description.into());
    Example::new("A function handle", "x = @sin;", value)
}

pub fn level4() -> Result<Vec<Example>> {
    Ok(vec![
        matrix()?,
        complex()?.note("All the real parts come before the first imaginary part."),
        text().note("Each character is a number, and they go column by column."),
        sparse()?.note(
            "The table has the rows 1 3 2, the columns 1 1 3 and the values. Its last row holds \
             the size, 3 by 4.",
        ),
    ])
}

/// The examples that follow the first, whole file.
pub fn level5() -> Result<Vec<Example>> {
    let global = Variable::new("temperature", 1.5f32).with_global(true);
    let truths = SparseMatrix::from_triplets(2, 2, [(0, 0, true), (1, 1, true)])?;
    Ok(vec![
        Example::new(
            "Doubles stored in a narrower type",
            "x = [1 2 300];",
            [1.0, 2.0, 300.0],
        )
        .note("The class is `double`, but the element holds 16-bit integers. Convert each."),
        Example {
            variables: Workspace::from_iter([global]),
            ..Example::new(
                "A global single",
                "global temperature\ntemperature = single(1.5);",
                0.0,
            )
            .note("The name is too long for a small element, and the number fits in one.")
        },
        integers()?.note("Three dimensions take 12 bytes, so 4 bytes of padding follow them."),
        logical().note("The class is `uint8`, with the logical flag."),
        complex()?.note("The complex flag is set, and a second element holds the imaginary parts."),
        empty()?,
        text(),
        Example::new("Characters outside ASCII", "x = 'né😀';", "né😀")
            .note("The size counts UTF-16 units, and the last character takes two."),
        sparse()?.note(
            "Rows count from 0. The column starts are 0 2 2 3 3: the first column has entries 0 \
             and 1, the third has entry 2, and the others have none.",
        ),
        Example::new(
            "A logical sparse matrix",
            "x = sparse(logical(eye(2)));",
            truths,
        )
        .note("MATLAB stores a byte for each value too, but tags them as `Double`."),
        cell()?.note("Each cell is a whole matrix with an empty name."),
        structure(),
        struct_array()?
            .note("All the fields of the first element come before those of the second."),
        old_object(),
        function_handle().note("The one child is a struct that describes the handle."),
    ])
}

pub fn scalar(title: &'static str, byte_order: ByteOrder) -> Example {
    Example {
        byte_order,
        ..Example::new(title, "x = 1.5;", 1.5)
    }
}
