//! `mat convert`: a file's variables in another version, or what can be salvaged of them.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Seek};
use std::path::PathBuf;

use clap::ValueEnum;

use super::screen::{counted, file_name, printable};
use super::settings::{is_standard_stream, suggest_salvage};
use super::{Failure, Outcome, Screen, Settings};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::generated::hdf5_object::MAX_RANK;
use crate::generated::level5::{MAX_PORTABLE_IDENTIFIER_LENGTH, MAX_VARIABLE_LENGTH};
use crate::read::MatFile;
use crate::{ByteOrder, Format, Variable, WriteOptions, Writer, names};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat convert old.mat new.mat --format 7.3
  mat convert run.mat small.mat config results
  mat convert --salvage broken.mat recovered.mat")]
pub(super) struct Args {
    /// The MAT-file to read, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The MAT-file to write, or - for standard output
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The variables to keep [default: all]
    #[arg(value_name = "VARIABLE")]
    variables: Vec<String>,
    /// The version to write
    #[arg(long, value_name = "VERSION", default_value = "7")]
    format: Version,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
    /// Write what can be recovered, list what cannot, and exit with 1 if there is any
    #[arg(long)]
    salvage: bool,
    /// Give a variable another name; =NEW names the nameless one of a byte stream
    #[arg(long, value_name = "OLD=NEW", value_parser = renaming)]
    rename: Vec<(String, String)>,
    /// How hard to compress versions 7 and 7.3, from 0 to 9 [default: a quick level]
    #[arg(long, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=9))]
    compression: Option<u8>,
    /// The byte order, in versions 4 to 7
    #[arg(long, value_name = "ORDER", default_value = "little")]
    byte_order: Order,
    /// Store doubles as doubles even if they are all whole
    #[arg(long)]
    no_narrowing: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Version {
    #[value(name = "4")]
    V4,
    #[value(name = "6")]
    V6,
    #[value(name = "7")]
    V7,
    #[value(name = "7.3")]
    V73,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    Little,
    Big,
}

fn renaming(text: &str) -> Result<(String, String), String> {
    let (old, new) = text.rsplit_once('=').ok_or("expected OLD=NEW")?;
    names::check(new, "variable").map_err(|error| error.to_string())?;
    Ok((old.to_owned(), new.to_owned()))
}

impl Args {
    fn format(&self) -> Format {
        match self.format {
            Version::V4 => Format::V4,
            Version::V6 => Format::V6,
            Version::V7 => Format::V7,
            Version::V73 => Format::V73,
        }
    }

    fn options(&self, settings: &Settings) -> Result<WriteOptions> {
        let format = self.format();
        let options = WriteOptions::new(format)
            .narrowing(!self.no_narrowing)
            .overwrite(self.force)
            .limits(settings.limits())
            .threads(settings.threads());
        let options = match (self.compression, format) {
            (None, _) => options,
            (Some(level), Format::V7 | Format::V73) => options.compression_level(level),
            _ => return Err(Error::invalid("--compression needs --format 7 or 7.3")),
        };
        match (self.byte_order, format) {
            (Order::Little, _) => Ok(options),
            (Order::Big, Format::V73) => Err(Error::invalid(
                "version 7.3 is always little-endian; choose --format 4, 6 or 7",
            )),
            (Order::Big, _) => Ok(options.byte_order(ByteOrder::Big)),
        }
    }
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let options = args.options(settings).map_err(Failure::Usage)?;
    let to_stdout = is_standard_stream(&args.output);
    if to_stdout && io::stdout().is_terminal() {
        let message = "a MAT-file is binary; redirect standard output, or name a file";
        return Err(Failure::Usage(Error::invalid(message)));
    }
    let file = settings.open(&args.input)?;
    let plan = Plan::new(args, settings, &file)?;
    if to_stdout {
        // A writer goes back to fill in lengths, which a pipe does not allow.
        let mut spool = tempfile::tempfile()?;
        plan.write(file, Writer::new(&mut spool, &options)?, screen)?;
        spool.rewind()?;
        io::copy(&mut spool, screen)?;
        return Ok(());
    }
    let writer = Writer::create(&args.output, &options).map_err(|error| {
        match error.io_error().map(io::Error::kind) {
            Some(io::ErrorKind::AlreadyExists) => error.advise("--force replaces it"),
            _ => error,
        }
    })?;
    Ok(plan.write(file, writer, screen)?)
}

/// Which variables go into the new file, and under which names.
struct Plan<'a> {
    args: &'a Args,
    settings: &'a Settings,
    /// Each with its index in the file, in file order.
    chosen: Vec<(usize, String)>,
}

impl<'a> Plan<'a> {
    fn new(args: &'a Args, settings: &'a Settings, file: &MatFile) -> Result<Self> {
        let all = file.variables();
        let named = (args.variables.iter())
            .map(|name| file.find(name))
            .collect::<Result<HashSet<usize>>>()?;
        let mut renamings: Vec<_> = args.rename.iter().collect();
        let mut chosen = Vec::new();
        for index in (0..all.len()).filter(|index| named.is_empty() || named.contains(index)) {
            // Each renaming is used once, so that variables of one name can be told apart.
            let name = match renamings
                .iter()
                .position(|(old, _)| old == all[index].name())
            {
                Some(position) => &renamings.remove(position).1,
                None if file.is_hidden(index) => continue,
                None => all[index].name(),
            };
            chosen.push((index, name.to_owned()));
        }
        if let Some((old, _)) = renamings.first() {
            let known = chosen.iter().map(|(_, name)| name.as_str());
            return Err(file.in_file(Error::no_such("variable to rename called", old, known)));
        }
        let plan = Self {
            args,
            settings,
            chosen,
        };
        if !args.salvage {
            plan.refuse_losses(file)?;
        }
        Ok(plan)
    }

    fn refuse_losses(&self, file: &MatFile) -> Result<()> {
        if self.args.variables.is_empty() {
            if let Some(error) = file.damage().next() {
                return Err(suggest_salvage(file, error.clone()));
            }
            if let Some(part) = file.undecoded().first() {
                let error = Error::unsupported(format!("{part} is not decoded, and would be lost"));
                return Err(file.in_file(match self.chosen.is_empty() {
                    true => error,
                    false => error.with_remedy("name the variables to keep"),
                }));
            }
        }
        let mut seen = HashSet::new();
        let faults = self.chosen.iter().filter_map(|(index, name)| {
            let checked = names::check(name, "variable").and_then(|()| match seen.insert(name) {
                true => Ok(()),
                false => Err(Error::invalid(format!(
                    "two variables are named \"{name}\""
                ))),
            });
            Some((checked.err()?, file.variables()[*index].name()))
        });
        let faults = Vec::from_iter(faults);
        let Some((error, _)) = faults.first() else {
            return Ok(());
        };
        let flags = faults.iter().zip(1..).map(|((_, name), number)| {
            let quoted = name.replace('\'', r"'\''");
            match faults.len() {
                1 => format!("--rename '{quoted}=NEW'"),
                _ => format!("--rename '{quoted}=NEW{number}'"),
            }
        });
        let flags = Vec::from_iter(flags).join(" ");
        Err(file.in_file(error.clone().with_remedy(format_args!("add {flags}"))))
    }

    /// Gives an error the remedy that works on this file, if one does.
    fn with_remedy(&self, file: &MatFile, error: Error) -> Error {
        if error.kind() != ErrorKind::Unsupported || !error.has_remedy() {
            return suggest_salvage(file, error);
        }
        // A file that cannot be read at all has a remedy of its own.
        if error.offset().is_some() {
            return error;
        }
        let others = [Format::V7, Format::V73].into_iter();
        let mut others = others.filter(|other| *other != self.args.format());
        match others.find(|other| self.fits(file, *other)) {
            Some(other) => error.with_remedy(format_args!(
                "save it as version {other} (--format {other})"
            )),
            None => error.without_remedy(),
        }
    }

    /// Whether `format` holds the chosen variables, by writing them to nowhere.
    fn fits(&self, file: &MatFile, format: Format) -> bool {
        /// A numeric array of more elements is judged by its header.
        const MOST_TRIED: usize = 1 << 20;
        /// Room for a matrix's header, with the longest name and list of dimensions.
        const HEADER_ROOM: u64 = 1 << 17;
        let options = WriteOptions::new(format).compression_level(0);
        let Ok(mut writer) = Writer::new(io::empty(), &options.limits(self.settings.limits()))
        else {
            return false;
        };
        let all_fit = self.chosen.iter().all(|(index, name)| {
            let info = &file.variables()[*index];
            let element = info.class().element().filter(|_| !info.is_sparse());
            match element.filter(|_| info.dims.count() > MOST_TRIED) {
                None => writer.copy_as(file, *index, name).is_ok(),
                Some(_) if format == Format::V73 => info.dims().len() <= MAX_RANK,
                Some(element) => {
                    let width = (element.width() as u64) << u8::from(info.is_complex());
                    (info.dims.count() as u64) < (MAX_VARIABLE_LENGTH - HEADER_ROOM) / width
                }
            }
        });
        all_fit && writer.finish().is_ok()
    }

    fn warn(&self, screen: &mut Screen, warnings: &[Warning], writer: &Writer<'_>) {
        screen.warn_of(&self.args.input, warnings);
        if let Some(name) = writer.long_name() {
            screen.warn(format_args!(
                "{}: it needs MATLAB R2025a or later, for names of more than \
                 {MAX_PORTABLE_IDENTIFIER_LENGTH} characters such as {}",
                file_name(&self.args.output),
                printable(name)
            ));
        }
    }

    /// Closes `file` before the new one takes its place, since they may be the same.
    fn write(&self, file: MatFile, mut writer: Writer<'_>, screen: &mut Screen) -> Result<()> {
        if self.args.salvage {
            return self.salvage(file, writer, screen);
        }
        (self.chosen.iter())
            .try_for_each(|(index, name)| writer.copy_as(&file, *index, name))
            .and_then(|()| writer.complete())
            .map_err(|error| self.with_remedy(&file, error))?;
        let is_dropped = |index| file.is_hidden(index) && self.name_of(index).is_none();
        self.warn(screen, &file.warnings_hiding(is_dropped), &writer);
        drop(file);
        writer.commit()
    }

    /// The name that the variable at `index` gets, if it is chosen.
    fn name_of(&self, index: usize) -> Option<&str> {
        let position = self.chosen.binary_search_by_key(&index, |(at, _)| *at);
        Some(&self.chosen[position.ok()?].1)
    }

    fn salvage(&self, file: MatFile, mut writer: Writer<'_>, screen: &mut Screen) -> Result<()> {
        let (mut written, mut refused) = (0, Vec::new());
        let report = file.salvage_each(
            |index| self.name_of(index),
            |variable: Variable| {
                match writer.write_variable(&variable) {
                    Ok(()) => written += 1,
                    Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                    Err(error) => {
                        refused.push(error.without_remedy().advise("the variable was left out"))
                    }
                }
                Ok(())
            },
        )?;
        self.warn(screen, report.warnings(), &writer);
        let undecoded = file.undecoded().iter().map(|part| {
            file.in_file(Error::unsupported(format!(
                "{part} is not decoded, and was left out"
            )))
        });
        let losses: Vec<Error> =
            (report.errors.into_iter().chain(refused).chain(undecoded)).collect();
        drop(file);
        if losses.is_empty() {
            return writer.finish();
        }
        losses.iter().for_each(|loss| screen.error(loss));
        if written == 0 {
            return Err(Error::damaged(
                "nothing could be recovered, so nothing was written",
            ));
        }
        if let (Ok(input), Ok(output)) = (
            self.args.input.canonicalize(),
            self.args.output.canonicalize(),
        ) && input == output
        {
            let message = "replacing it would lose the rest for good; salvage into another file";
            return Err(Error::invalid(message).in_file(&self.args.input));
        }
        writer.finish()?;
        let (kept, name) = (counted(written, "variable"), file_name(&self.args.output));
        screen.note(format_args!("wrote {kept} to {name}"));
        Ok(())
    }
}
