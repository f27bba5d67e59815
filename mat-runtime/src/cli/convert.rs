//! `mat convert`: a file's variables in another version, or what can be salvaged of them.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::destination::MatOutput;
use super::screen::{counted, file_name};
use super::{Failure, Outcome, Screen, Settings};
use crate::{ByteOrder, Conversion, Format, WriteOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat convert old.mat new.mat --format 7.3
  mat convert run.mat small.mat config results
  mat convert --plain run.mat for_octave.mat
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
    #[arg(long, value_name = "VERSION", default_value = "7", value_parser = version())]
    format: Format,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
    /// Write what can be recovered, list what cannot, and exit with 1 if there is any
    #[arg(long)]
    salvage: bool,
    /// Write tables and other objects as structs, cells and numbers, for Octave, R and scipy
    #[arg(long)]
    plain: bool,
    /// Give a variable another name; =NEW names the nameless one of a byte stream
    #[arg(long, value_name = "OLD=NEW", value_parser = renaming)]
    rename: Vec<(String, String)>,
    /// How hard to compress versions 7 and 7.3, from 0 to 9 [default: a quick level]
    #[arg(long, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=9))]
    compression: Option<u8>,
    /// The byte order, in versions 4 to 7
    #[arg(long, value_name = "ORDER", default_value = "little", value_parser = ["little", "big"])]
    byte_order: String,
    /// Store doubles as doubles even if they are all whole
    #[arg(long)]
    no_narrowing: bool,
}

pub(super) fn version() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["4", "6", "7", "7.3"]).map(|name| match &*name {
        "4" => Format::V4,
        "6" => Format::V6,
        "7" => Format::V7,
        _ => Format::V73,
    })
}

fn renaming(text: &str) -> Result<(String, String), String> {
    let (old, new) = text.rsplit_once('=').ok_or("expected OLD=NEW")?;
    match Conversion::new().rename(old, new) {
        Ok(_) => Ok((old.to_owned(), new.to_owned())),
        Err(error) => Err(error.to_string()),
    }
}

impl Args {
    fn options(&self, settings: &Settings) -> Result<WriteOptions, Failure> {
        let options = WriteOptions::new(self.format)
            .narrowing(!self.no_narrowing)
            .plain(self.plain)
            .overwrite(self.force)
            .limits(settings.limits())
            .threads(settings.threads());
        let options = match (self.compression, self.format) {
            (None, _) => options,
            (Some(level), Format::V7 | Format::V73) => options.compression_level(level),
            _ => return Err(Failure::usage("--compression needs --format 7 or 7.3")),
        };
        match (&*self.byte_order, self.format) {
            ("little", _) => Ok(options),
            (_, Format::V73) => Err(Failure::usage(
                "version 7.3 is always little-endian; choose --format 4, 6 or 7",
            )),
            _ => Ok(options.byte_order(ByteOrder::Big)),
        }
    }
}

/// A MAT-file may have any name, such as `.fig` or `.set`, but none that promises another format.
fn refuse_other_format(args: &Args) -> Outcome {
    let extension = args.output.extension().unwrap_or_default();
    let extension = extension.to_string_lossy().to_lowercase();
    let advice = match &*extension {
        "csv" | "parquet" | "npy" | "npz" | "mtx" | "json" | "html" | "htm" => "use `mat export`",
        "tsv" | "txt" | "xls" | "xlsx" | "arrow" | "feather" | "pkl" | "nc" | "xml" | "yaml" => {
            "`mat export` writes CSV, Parquet and others"
        }
        "svg" | "png" | "pdf" | "jpg" | "jpeg" => "`mat plot` draws pictures",
        "h5" | "hdf5" if args.format != Format::V73 => "add --format 7.3, which is HDF5",
        _ => return Ok(()),
    };
    Err(Failure::Usage(format!(
        "convert writes MAT-files, and OUT ends in .{extension}; {advice}"
    )))
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let options = args.options(settings)?;
    refuse_other_format(args)?;
    let mut output = MatOutput::new(&args.output)?;
    let mut conversion = Conversion::new().salvage(args.salvage);
    conversion = (args.variables.iter()).fold(conversion, |all, name| all.keep(name));
    for (old, new) in &args.rename {
        conversion = conversion.rename(old, new)?;
    }
    let file = settings.open(&args.input)?;
    let converted = conversion.run(file, || output.writer(&options))?;

    screen.warn_of(&args.input, converted.report().warnings());
    screen.warn_of(&args.output, &converted.warnings());
    (converted.report().errors().iter()).for_each(|loss| screen.error(loss));
    let kept = counted(converted.variable_count(), "variable");
    converted.finish()?;
    if screen.has_failed() {
        screen.note(format_args!("wrote {kept} to {}", file_name(&args.output)));
    }
    output.deliver(screen)
}
