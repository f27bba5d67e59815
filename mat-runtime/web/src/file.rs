//! An open file: its variables and its signals.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::sync::Arc;

use mat_runtime::signals::{Samples, SignalInfo, Signals};
use mat_runtime::{Limits, MatFile, ReadOptions, Value, VariableInfo, Version, Workspace};
use serde_json::json;
use wasm_bindgen::prelude::*;

use crate::errors::{Failure, Outcome, camel_case, error_text, warning_text};
use crate::loading::Loader;
use crate::source::{Reader, Source};
use crate::tape::{Recorder, Tag};

#[wasm_bindgen]
pub struct File {
    file: Arc<MatFile>,
    signals: OnceCell<Signals>,
}

#[wasm_bindgen]
impl File {
    /// `options` is the JSON of `ReadOptions` in `package/options.ts`.
    #[wasm_bindgen(constructor)]
    pub fn new(source: Source, options: &str) -> Result<Self, Failure> {
        let file = read_options(options)?.open_reader(Reader::new(source))?;
        Ok(Self {
            file: Arc::new(file),
            signals: OnceCell::new(),
        })
    }

    pub fn version(&self) -> String {
        match self.file.version() {
            Version::Level4 => "4",
            Version::Level5 => "5",
            _ => "7.3",
        }
        .into()
    }

    /// Those that no earlier call has given.
    pub fn warnings(&self) -> Vec<String> {
        self.file.new_warnings().iter().map(warning_text).collect()
    }

    /// JSON.
    pub fn list(&self) -> String {
        let describe = |(index, info): (usize, &VariableInfo)| {
            let size = self.file.true_dims(index);
            json!({
                "name": info.name(),
                "className": info.class_name(),
                "size": size.as_deref().unwrap_or(info.dims()),
                "isComplex": info.is_complex(),
                "isSparse": info.is_sparse(),
                "isGlobal": info.is_global(),
                "damage": info.damage().or(size.as_ref().err()).map(error_text),
            })
        };
        let all = self.file.variables().iter().enumerate();
        serde_json::Value::from_iter(all.map(describe)).to_string()
    }

    /// What the headers show to be wrong.
    pub fn damage(&self) -> Vec<String> {
        self.file.damage().map(error_text).collect()
    }

    pub fn load(&self) -> Result<Recorder, Failure> {
        variables(&self.file.load()?, Loader::default())
    }

    pub fn salvage(&self) -> Result<Recorder, Failure> {
        let (all, report) = self.file.salvage();
        let mut loader = Loader::default();
        loader
            .warnings
            .extend(report.errors().iter().map(error_text));
        loader
            .warnings
            .extend(report.warnings().iter().map(warning_text));
        variables(&all, loader)
    }

    /// With `keeps_array`, one element does not become a primitive.
    pub fn read(&self, path: &str, keeps_array: bool) -> Result<Recorder, Failure> {
        let (value, mut loader) = (self.file.read_path(path)?, Loader::default());
        match keeps_array {
            true => loader.array(&value)?,
            false => loader.value(&value)?,
        }
        loader.finish()
    }

    /// For each signal the JSON of its description, and then its samples if they are wanted.
    pub fn signals(&self, patterns: Vec<String>, with_samples: bool) -> Result<Recorder, Failure> {
        let mut loader = Loader::default();
        let all = match self.signals.get() {
            Some(known) => known,
            None => {
                let found = Signals::new(Arc::clone(&self.file))?;
                loader
                    .warnings
                    .extend(found.warnings().iter().map(warning_text));
                self.signals.get_or_init(|| found)
            }
        };
        let selected = (!patterns.is_empty())
            .then(|| all.select(patterns))
            .transpose()?;
        let signals = selected.as_ref().unwrap_or(all);
        let mut samples = with_samples
            .then(|| signals.read_all())
            .transpose()?
            .into_iter()
            .flatten();
        loader.tape.count(signals.list().len());
        for info in signals.list() {
            loader.tape.text(&*describe_signal(info));
            if let Some(samples) = samples.next() {
                write_samples(&samples, &mut loader)?;
            }
        }
        loader.finish()
    }
}

fn read_options(json: &str) -> Outcome<ReadOptions> {
    let given: serde_json::Value = serde_json::from_str(json).unwrap_or_default();
    type Setter = fn(Limits, u64) -> Limits;
    let setters: [(&str, Setter); 5] = [
        ("maxDepth", |limits, levels| {
            limits.max_depth(levels.try_into().unwrap_or(usize::MAX))
        }),
        ("maxBytes", Limits::max_bytes),
        ("maxElements", Limits::max_elements),
        ("maxObjects", Limits::max_objects),
        ("maxFill", Limits::max_fill),
    ];
    let mut limits = Limits::new();
    for (name, set) in setters
        .into_iter()
        .filter(|(name, _)| !given[name].is_null())
    {
        let wrong =
            || Failure::invalid(&format!("{name} must be a whole number, and not negative"));
        limits = set(limits, given[name].as_u64().ok_or_else(wrong)?);
    }
    let options = ReadOptions::new().limits(limits);
    let options = given["name"]
        .as_str()
        .into_iter()
        .fold(options, ReadOptions::file_name);
    Ok(given["encoding"]
        .as_str()
        .into_iter()
        .try_fold(options, ReadOptions::encoding)?)
}

fn variables(all: &Workspace, mut loader: Loader) -> Outcome<Recorder> {
    // A variable hides an earlier one of its name, as in MATLAB.
    let (mut all, mut names) = (Vec::from_iter(all), HashSet::new());
    all.reverse();
    all.retain(|variable| names.insert(variable.name()));
    all.reverse();
    loader
        .tape
        .texts(&Vec::from_iter(all.iter().map(|one| one.name().to_owned())));
    for variable in &all {
        loader
            .value(variable.value())
            .map_err(|failure| failure.within(variable.name()))?;
    }
    for variable in all {
        loader.tape.number(variable.is_global());
    }
    loader.finish()
}

fn describe_signal(info: &SignalInfo) -> String {
    let mut all = json!({
        "name": info.name(),
        "kind": info.kind(),
        "length": info.len(),
        "shape": info.shape(),
    });
    for (key, text) in info.details() {
        all[camel_case(key)] = text.into();
    }
    all.to_string()
}

fn write_samples(samples: &Samples, loader: &mut Loader) -> Outcome {
    loader.tape.array(samples.x()).array(samples.grid_y());
    loader.dense(Tag::Dense, samples.y())?;
    let optional = |dates: Option<&Value>, names: Option<&[String]>, loader: &mut Loader| {
        loader.tape.number(names.is_some());
        if let Some(names) = names {
            loader.tape.texts(names);
        }
        loader.tape.number(dates.is_some());
        dates.map_or(Ok(()), |dates| loader.array(dates))
    };
    optional(samples.dates(), samples.x_names(), loader)?;
    optional(samples.grid_dates(), samples.grid_y_names(), loader)?;
    loader.tape.count(samples.extras().len());
    for (name, extra) in samples.extras() {
        loader.tape.text(*name);
        loader.dense(Tag::Dense, extra)?;
    }
    Ok(())
}
