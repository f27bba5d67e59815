//! The JSON of a dump, as the variables that it was made from.

use std::collections::HashMap;
use std::sync::Arc;

use super::json_tree::Node;
use super::{Contents, dump_records, exact, triplets, undecoded, warn};
use crate::base::{Class, ElementType, Error, Limits, Number, Numbers, Result, with_element};
use crate::file::ReadOptions;
use crate::format::Context;
use crate::value::{
    self, CellArray, CharArray, ClassRecord, DenseArray, Dims, EnumerationArray, FunctionHandle,
    Object, ObjectArray, ObjectRecord, Opaque, OpenTable, Size, Step, StructArray, Value, Variable,
    cell_step,
};

pub(super) fn is_dump(root: &Node<'_>) -> bool {
    matches!(
        ["version", "variables", "objects"].map(|key| root.get(key)),
        [
            Some(Node::Text(_)),
            Some(Node::List(_)),
            Some(Node::Record(_))
        ]
    )
}

pub(super) fn read(
    root: &Node<'_>,
    options: &ReadOptions,
    cx: &mut Context<'_>,
) -> Result<Contents> {
    if let Some(Node::List(parts)) = root.get("undecoded")
        && let Some(part) = parts.first()
    {
        return Err(undecoded(&part.text()?));
    }
    let objects = root.member("objects")?.members()?;
    if objects.len() as u64 > cx.limits().objects {
        let limit = cx.limits().objects;
        return Err(Limits::exceeded("max_objects", "objects", limit));
    }
    let mut reader = Reader {
        table: OpenTable::default(),
        objects,
        indices: objects.iter().map(|(id, _)| &**id).zip(0..).collect(),
        type_systems: HashMap::new(),
        cx,
    };
    let type_systems = root
        .get("type_systems")
        .map_or(Ok(&[][..]), Node::members)?;
    for (name, node) in type_systems {
        let shared = Arc::new(reader.value(node, 0)?);
        reader.type_systems.insert(name, shared);
    }
    reader.fill_table()?;
    let variables = reader.variables(root.member("variables")?.items()?)?;
    match root.get("records") {
        Some(_) => dump_records::file(root, &variables, options).map(Contents::File),
        None => Ok(Contents::Variables(variables)),
    }
}

struct Reader<'n, 'r, 'c> {
    table: OpenTable,
    objects: &'n [(String, Node<'n>)],
    /// The place in the table of the object with each id.
    indices: HashMap<&'n str, usize>,
    /// What the objects of each other type system share.
    type_systems: HashMap<&'n str, Arc<Value>>,
    cx: &'r mut Context<'c>,
}

impl Reader<'_, '_, '_> {
    fn variables(&mut self, nodes: &[Node<'_>]) -> Result<Vec<Variable>> {
        let names = nodes.iter().map(|node| node.member("name")?.text());
        let names = names.collect::<Result<Vec<_>>>()?;
        let last: HashMap<&String, usize> = names.iter().zip(0..).collect();
        let mut variables = Vec::new();
        for (index, (node, name)) in nodes.iter().zip(&names).enumerate() {
            if last[name] != index && !name.is_empty() {
                warn(
                    self.cx,
                    format!("a later variable \"{name}\" hides an earlier one"),
                );
                continue;
            }
            let value = node.member("value").and_then(|node| self.value(node, 0));
            let variable = Variable::new(name, value.map_err(|error| error.within(name))?);
            variables.push(variable.with_global(is_set(node, "global")));
        }
        Ok(variables)
    }

    fn fill_table(&mut self) -> Result<()> {
        let (mut contents, mut known) = (value::Contents::default(), HashMap::new());
        for (id, node) in self.objects {
            let mut read = || {
                let key = (node.member("name")?.text()?, optional_text(node, "alias")?);
                let class = *known.entry(key).or_insert_with_key(|(name, alias)| {
                    contents.classes.push(ClassRecord {
                        name: name.as_str().into(),
                        alias: alias.as_deref().map(Arc::from),
                        ..Default::default()
                    });
                    contents.classes.len() - 1
                });
                self.object(node, class)
            };
            let record = read().map_err(|error| error.about(&format!("object {id}")))?;
            contents.objects.push(record);
        }
        self.table.fill(contents);
        Ok(())
    }

    fn object(&mut self, node: &Node<'_>, class: usize) -> Result<ObjectRecord> {
        let mut record = ObjectRecord {
            class,
            ..Default::default()
        };
        let properties = node.member("properties")?.members()?;
        for (name, node) in properties {
            let value = self.value(node, 0).map_err(|error| error.within(name))?;
            record.properties.names.push(name.as_str().into());
            record.properties.values.push(value);
        }
        record.saved_form = matches!(properties, [(name, _)] if name == Object::SAVED_FORM);
        for description in self.handles(node.get("dynamic"))?.into_iter().flatten() {
            let name = self.objects[description.index_in_table()]
                .1
                .member("name")?
                .text()?;
            record
                .dynamic
                .push(ObjectArray::scalar(name.into(), description).into());
        }
        Ok(record)
    }

    fn handles(&self, ids: Option<&Node<'_>>) -> Result<Vec<Option<Object>>> {
        let handle =
            |id: &Node<'_>| match (id.digits(), id.digits().and_then(|id| self.indices.get(id))) {
                (Some("0"), _) => Ok(None),
                (_, Some(index)) => Ok(Some(self.table.object(*index))),
                _ => Err(id.unexpected("the id of an object")),
            };
        ids.map_or(Ok(&[][..]), Node::items)?
            .iter()
            .map(handle)
            .collect()
    }

    fn value(&mut self, node: &Node<'_>, depth: usize) -> Result<Value> {
        self.cx.check_depth(depth)?;
        self.cx.charge_values(1)?;
        let class = node.member("class")?;
        let dims = || Dims::new(&node.member("dims")?.counts()?);
        let text = |key| node.member(key)?.text();
        Ok(match &*class.text()? {
            "char" => self
                .characters(dims()?, node.member("rows")?.items()?)?
                .into(),
            "sparse" => self.sparse(node)?,
            "cell" => {
                let cells =
                    node.member("cells")?
                        .items()?
                        .iter()
                        .enumerate()
                        .map(|(index, cell)| {
                            (self.value(cell, depth + 1))
                                .map_err(|error| error.within(cell_step(index)))
                        });
                CellArray::new(&dims()?, cells.collect::<Result<_>>()?)?.into()
            }
            "struct" => self.structure(node, &dims()?, depth)?.into(),
            "function_handle" => match node.get("value") {
                Some(inner) => FunctionHandle::from_description(self.value(inner, depth + 1)?),
                None => FunctionHandle::empty(Dims::holding(&dims()?, 0)?),
            }
            .into(),
            "object" => {
                let handles = self.handles(Some(node.member("ids")?))?;
                ObjectArray::new(&text("name")?, &dims()?, handles)?.into()
            }
            "enumeration" => self.enumeration(node, &dims()?)?.into(),
            "opaque" => {
                let system = text("type_system")?;
                let shared = self.type_systems.get(&*system).cloned();
                let payload = self.value(node.member("payload")?, depth + 1)?;
                let mut opaque = Opaque::new(system, text("name")?, payload);
                opaque.shared = shared;
                opaque.into()
            }
            "symbol" => Value::Symbol(text("text")?),
            "literal" => Value::Literal(node.member("value")?.count()?),
            name => match Class::element_named(name) {
                Some(element) => self.dense(node, element)?.reshape(&dims()?)?.into(),
                None => return Err(class.unexpected("a class")),
            },
        })
    }

    /// `data` and `imag`, as a column.
    fn dense(&mut self, node: &Node<'_>, element: ElementType) -> Result<DenseArray> {
        let real = numbers(node.member("data")?, element)?;
        let imag = node
            .get("imag")
            .map(|part| numbers(part, element))
            .transpose()?;
        if imag
            .as_ref()
            .is_some_and(|imag| imag.len() != real.len() || element == ElementType::Bool)
        {
            return Err(Error::damaged("\"imag\" does not match \"data\""));
        }
        self.cx
            .charge(real.len() as u64, real.bytes().len() as u64)?;
        Ok(DenseArray::from_parts(Dims::column(real.len()), real, imag))
    }

    fn sparse(&mut self, node: &Node<'_>) -> Result<Value> {
        let element = match is_set(node, "logical") {
            true => ElementType::Bool,
            false => ElementType::F64,
        };
        let counts = |key| node.member(key)?.counts();
        let dims = counts("dims")?.try_into();
        let dims = dims.map_err(|_| Error::damaged("a sparse matrix has two dimensions"))?;
        let values = self.dense(node, element)?;
        triplets::matrix(dims, &counts("row")?, &counts("column")?, &values, self.cx)
    }

    fn characters(&mut self, dims: Dims, rows: &[Node<'_>]) -> Result<CharArray> {
        let rows = rows.iter().map(Node::units).collect::<Result<Vec<_>>>()?;
        let (height, width, count) = (dims[0], dims[1], dims.count());
        if rows.iter().any(|row| row.len() != width) || rows.len().checked_mul(width) != Some(count)
        {
            let message = format!("the rows do not fill a {} char array", Size(&dims));
            return Err(Error::damaged(message));
        }
        self.cx
            .charge(count as u64, (count * size_of::<u16>()) as u64)?;
        let unit = |index: usize| {
            let page = index / height / width;
            rows[page * height + index % height][index / height % width]
        };
        CharArray::new(&dims, (0..count).map(unit).collect())
    }

    fn structure(&mut self, node: &Node<'_>, dims: &Dims, depth: usize) -> Result<StructArray> {
        let fields = texts(node.member("fields")?)?;
        let mut values = Vec::new();
        for element in node.member("elements")?.items()? {
            if element.items()?.len() != fields.len() {
                return Err(Error::damaged(
                    "an element does not have one value for each field",
                ));
            }
            for (name, node) in fields.iter().zip(element.items()?) {
                let value = self.value(node, depth + 1);
                values.push(value.map_err(|error| error.within(Step::field(name)))?);
            }
        }
        let array = StructArray::new(dims, fields, values)?;
        Ok(optional_text(node, "name")?
            .into_iter()
            .fold(array, StructArray::with_class_name))
    }

    fn enumeration(&self, node: &Node<'_>, dims: &Dims) -> Result<EnumerationArray> {
        let name = node.member("name")?.text()?;
        let mut array = EnumerationArray::new(&name, dims, texts(node.member("members")?)?)?;
        let members = Arc::make_mut(&mut array.members);
        let builtin = optional_text(node, "builtin")?;
        members.builtin_class = builtin.map(|name| (name.into(), Default::default()));
        let handles = self.handles(node.get("ids"))?;
        if !handles.is_empty() {
            let mut each = vec![Value::default(); members.names.len()];
            for (member, handle) in members.indices.iter().zip(handles) {
                each[*member as usize] = ObjectArray::new(&name, &[1, 1], [handle])?.into();
            }
            array.values = vec![CellArray::new(&[each.len(), 1], each)?.into()].into();
        }
        Ok(array)
    }
}

fn is_set(node: &Node<'_>, key: &str) -> bool {
    matches!(node.get(key), Some(Node::Truth(true)))
}

fn optional_text(node: &Node<'_>, key: &str) -> Result<Option<String>> {
    node.get(key).map(Node::text).transpose()
}

fn texts(list: &Node<'_>) -> Result<Vec<String>> {
    list.items()?.iter().map(Node::text).collect()
}

pub(super) fn numbers(list: &Node<'_>, element: ElementType) -> Result<Numbers> {
    let number = |node: &Node<'_>| match (node, element) {
        (Node::Truth(truth), _) => Some(Number::Unsigned((*truth).into())),
        // MATLAB's own NaN has its sign set.
        (Node::Text("\"NaN\""), _) => Some(Number::Float(f64::NAN.copysign(-1.0))),
        (_, ElementType::F64) => node.digits()?.parse().ok().map(Number::Float),
        (_, ElementType::F32) => Some(Number::Float(node.digits()?.parse::<f32>().ok()?.into())),
        _ => exact::number(node.digits()?).ok(),
    };
    let expected = format!("a value of class {}", element.class());
    with_element!(element, T => {
        let each = list.items()?.iter().map(|node| {
            (number(node).and_then(Number::exactly::<T>)).ok_or_else(|| node.unexpected(&expected))
        });
        each.collect::<Result<Vec<T>>>().map(Numbers::from)
    })
}
