//! Copying the variables of one file into another, or what can be salvaged of them.

use std::borrow::Borrow;
use std::collections::HashSet;
use std::io;

use super::{MatFile, Report, Writer};
use crate::base::{Error, ErrorKind, Remedy, Result, Warning, names};
use crate::format::{Format, WriteOptions};
use crate::generated::hdf5_object::MAX_RANK;
use crate::generated::level5::MAX_VARIABLE_LENGTH;

/// Copies a file's variables into a new file of any version, one at a time.
///
/// ```
/// use mat_runtime::{Conversion, Format, MatFile, WriteOptions, Writer};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("new.mat");
/// let old = MatFile::open("examples/experiment.mat")?;
/// let conversion = Conversion::new().keep("samples").rename("samples", "x")?;
/// conversion.run(old, || Writer::create(&path, &WriteOptions::new(Format::V6)))?.finish()?;
/// assert_eq!(MatFile::open(&path)?.variables()[0].name(), "x");
/// # Ok::<(), mat_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Conversion {
    kept: Vec<String>,
    renamings: Vec<(String, String)>,
    salvage: bool,
}

impl Conversion {
    /// Copies every variable under its own name, and fails rather than lose anything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Copies only this variable, and those of other calls.
    pub fn keep(mut self, name: &str) -> Self {
        self.kept.push(name.to_owned());
        self
    }

    /// Gives a variable another name. If several have the name `old`, each call renames the next.
    ///
    /// # Errors
    /// [`InvalidInput`](ErrorKind::InvalidInput) if MATLAB would not load a variable named `new`.
    pub fn rename(mut self, old: &str, new: &str) -> Result<Self> {
        names::check(new, "variable")?;
        self.renamings.push((old.to_owned(), new.to_owned()));
        Ok(self)
    }

    /// Sets whether to copy what can be recovered, and report the rest, instead of failing.
    pub fn salvage(self, salvage: bool) -> Self {
        Self { salvage, ..self }
    }

    /// Checks the choice of variables, calls `create`, and copies them into its writer.
    ///
    /// The new file may replace `file`, which is then locked until [`Converted::finish`].
    ///
    /// # Errors
    /// [`NotFound`](ErrorKind::NotFound) if a named variable is not there, and as `create` and
    /// [`Writer::copy`]. Without a salvage, also if a part of `file` would be lost.
    pub fn run<'w>(
        &self,
        file: impl Borrow<MatFile>,
        create: impl FnOnce() -> Result<Writer<'w>>,
    ) -> Result<Converted<'w>> {
        let file = file.borrow();
        let choice = Choice::new(self, file)?;
        if !self.salvage {
            choice.refuse_losses()?;
        }
        let mut writer = create()?;
        writer.derive_from(file)?;
        match self.salvage {
            true => choice.salvage(writer),
            false => choice.copy(writer),
        }
    }
}

/// A new file that is not yet in its place, and what was found while it was written.
#[derive(Debug)]
#[must_use = "nothing is saved until `finish` is called"]
pub struct Converted<'w> {
    writer: Writer<'w>,
    report: Report,
    count: usize,
    /// Why the new file should not take its place.
    refusal: Option<Error>,
}

impl Converted<'_> {
    /// The warnings of reading, and an error for each thing that a salvage lost.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The number of variables that were written.
    pub fn variable_count(&self) -> usize {
        self.count
    }

    /// As [`Writer::warnings`]: those about the new file.
    pub fn warnings(&self) -> Vec<Warning> {
        self.writer.warnings()
    }

    /// Puts the new file in its place.
    ///
    /// # Errors
    /// As [`Writer::finish`], and if a salvage recovered nothing or would replace the only copy of
    /// what it lost.
    pub fn finish(self) -> Result<()> {
        self.refusal.map_or_else(|| self.writer.commit(), Err)
    }
}

/// Which variables go into the new file, and under which names.
struct Choice<'a> {
    file: &'a MatFile,
    /// Each with its index in the file, in file order.
    chosen: Vec<(usize, String)>,
    is_whole_file: bool,
}

impl<'a> Choice<'a> {
    fn new(conversion: &Conversion, file: &'a MatFile) -> Result<Self> {
        let named = conversion.kept.iter().map(|name| file.find(name));
        let named = named.collect::<Result<HashSet<usize>>>()?;
        let mut renamings = Vec::from_iter(&conversion.renamings);
        let mut chosen = Vec::new();
        for (index, info) in file.variables().iter().enumerate() {
            let name = match renamings.iter().position(|(old, _)| old == info.name()) {
                _ if !named.is_empty() && !named.contains(&index) => continue,
                Some(position) => &renamings.remove(position).1,
                None if file.is_hidden(index) => continue,
                None => info.name(),
            };
            chosen.push((index, name.to_owned()));
        }
        if let Some((old, _)) = renamings.first() {
            let known = chosen.iter().map(|(_, name)| name.as_str());
            return Err(file.in_file(Error::no_such("variable to rename called", old, known)));
        }
        Ok(Self {
            file,
            chosen,
            is_whole_file: named.is_empty(),
        })
    }

    fn refuse_losses(&self) -> Result<()> {
        let file = self.file;
        if self.is_whole_file {
            file.refuse_damage()?;
            if let Some(part) = file.undecoded().first() {
                let error = Error::unsupported(format!("{part} is not decoded, and would be lost"));
                return Err(file.in_file(match self.chosen.is_empty() {
                    true => error,
                    false => error.with_remedy("name the variables to keep"),
                }));
            }
        }
        let mut seen = HashSet::new();
        let (mut first_fault, mut to_rename) = (None, Vec::new());
        for (index, name) in &self.chosen {
            let repeated = || Error::invalid(format!("two variables are named \"{name}\""));
            let fault = names::check(name, "variable").err();
            if let Some(fault) = fault.or_else(|| (!seen.insert(name)).then(repeated)) {
                first_fault.get_or_insert(fault);
                to_rename.push(file.variables()[*index].name().to_owned());
            }
        }
        first_fault.map_or(Ok(()), |fault| {
            Err(file.in_file(fault.with_remedy(Remedy::Rename(to_rename))))
        })
    }

    fn copy<'w>(&self, mut writer: Writer<'w>) -> Result<Converted<'w>> {
        let file = self.file;
        self.copy_variables(&mut writer)
            .and_then(|()| writer.complete())
            .map_err(|error| self.with_remedy(&writer.options, error))?;
        let is_dropped = |index| file.is_hidden(index) && self.name_of(index).is_none();
        let report = Report {
            errors: Vec::new(),
            warnings: file.warnings_hiding(is_dropped),
        };
        Ok(Converted {
            writer,
            report,
            count: self.chosen.len(),
            refusal: None,
        })
    }

    /// Version 7.3 keeps streamed signals as they are. The others get them inside their datasets.
    fn copy_variables(&self, writer: &mut Writer<'_>) -> Result<()> {
        let file = self.file;
        if writer.options.format == Format::V73 && !writer.options.plain {
            let mut needed = self.is_whole_file.then(HashSet::new);
            for (index, name) in &self.chosen {
                if let Some(records) = writer.copy_stored(file, *index, name)? {
                    needed.get_or_insert_default().extend(records);
                }
            }
            return needed.map_or(Ok(()), |needed| {
                writer.copy_signal_stream(file, |record| {
                    self.is_whole_file || needed.contains(&record)
                })
            });
        }
        (self.chosen.iter()).try_for_each(|(index, name)| writer.copy_as(file, *index, name))?;
        let loss = match file.incomplete_variable() {
            Some(name) => Some(
                Error::unsupported("some of its streamed samples cannot be decoded").within(name),
            ),
            None => file.unclaimed_records().filter(|_| self.is_whole_file),
        };
        loss.map_or(Ok(()), |loss| {
            let loss = loss.advise("this version would lose them");
            Err(file.in_file(loss.with_remedy("save it as version 7.3")))
        })
    }

    /// Gives an error the remedy that works on this file, if one does.
    fn with_remedy(&self, options: &WriteOptions, error: Error) -> Error {
        if error.kind() != ErrorKind::Unsupported || error.remedy().is_none() {
            return self.file.suggest_salvage(error);
        }
        // A file that cannot be read at all has a remedy of its own.
        if error.offset().is_some() {
            return error;
        }
        let others = [Format::V7, Format::V73].into_iter();
        let mut others = others.filter(|other| *other != options.format);
        match others.find(|other| self.fits(*other, options)) {
            Some(other) => error.with_remedy(Remedy::ConvertTo(other.to_string())),
            None => error.without_remedy(),
        }
    }

    /// Whether `format` holds the chosen variables, by writing them to nowhere.
    fn fits(&self, format: Format, like: &WriteOptions) -> bool {
        /// A numeric array of more elements is judged by its header.
        const MOST_TRIED: usize = 1 << 20;
        /// The bytes of a matrix's header, with the longest name and list of dimensions.
        const LONGEST_HEADER: u64 = 1 << 17;
        let options = WriteOptions::new(format).compression_level(0);
        let Ok(mut writer) =
            Writer::new(io::empty(), &options.limits(like.limits).plain(like.plain))
        else {
            return false;
        };
        let all_fit = self.chosen.iter().all(|(index, name)| {
            let info = &self.file.variables()[*index];
            let element = info.class().element().filter(|_| !info.is_sparse());
            match element.filter(|_| info.dims.count() > MOST_TRIED) {
                None if format == Format::V73 => {
                    writer.copy_stored(self.file, *index, name).is_ok()
                }
                None => writer.copy_as(self.file, *index, name).is_ok(),
                Some(_) if format == Format::V73 => info.dims().len() <= MAX_RANK,
                Some(element) => {
                    let width = (element.width() as u64) << u8::from(info.is_complex());
                    info.dims.exact_count() < (MAX_VARIABLE_LENGTH - LONGEST_HEADER) / width
                }
            }
        });
        let loses_samples = self.file.incomplete_variable().is_some()
            || self.is_whole_file && self.file.unclaimed_records().is_some();
        let keeps_streams = format == Format::V73 && !like.plain;
        all_fit && (keeps_streams || !loses_samples) && writer.finish().is_ok()
    }

    /// The name that the variable at `index` gets, if it is chosen.
    fn name_of(&self, index: usize) -> Option<&str> {
        let position = self.chosen.binary_search_by_key(&index, |(at, _)| *at);
        Some(&self.chosen[position.ok()?].1)
    }

    fn salvage<'w>(&self, mut writer: Writer<'w>) -> Result<Converted<'w>> {
        let (file, mut count, mut refused) = (self.file, 0, Vec::new());
        let mut report = file.salvage_each(
            |index| self.name_of(index),
            |variable| {
                match writer.write_variable(&variable) {
                    Ok(()) => count += 1,
                    Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                    Err(error) => {
                        refused.push(error.without_remedy().advise("the variable was left out"))
                    }
                }
                Ok(())
            },
        )?;
        report.errors.append(&mut refused);
        for part in file.undecoded() {
            let error = Error::unsupported(format!("{part} is not decoded, and was left out"));
            report.errors.push(file.in_file(error));
        }
        if let Some(error) = file.unclaimed_records().filter(|_| self.is_whole_file) {
            report
                .errors
                .push(file.in_file(error.advise("they were left out")));
        }
        let refusal = if !report.errors.is_empty() && count == 0 {
            Some(Error::damaged(
                "nothing could be recovered, so nothing was written",
            ))
        } else if !report.errors.is_empty() && writer.replaces(file) {
            let message = "replacing it would lose the rest for good; salvage into another file";
            Some(file.in_file(Error::invalid(message)))
        } else {
            writer.complete().err()
        };
        Ok(Converted {
            writer,
            report,
            count,
            refusal,
        })
    }
}
