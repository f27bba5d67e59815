//! `mat plot`: signals, arrays, tables and figures as pictures.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;

use super::settings::is_standard_stream;
use super::{Failure, Outcome, Screen, Settings, destination};
use crate::export::{Plot, PlotFormat, PlotOptions};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mat plot run.mat \"tank*.level\"
  mat plot run.mat readings --x time -o readings.svg
  mat plot step.fig -o step.pdf

Signals and vectors are lines, a matrix is a heat map, an M×N×3 array a picture, and a sparse
matrix its pattern. A figure is redrawn.")]
pub(super) struct Args {
    /// The MAT-file or figure, or - for standard input
    file: PathBuf,
    /// Signals, in which * is any text, or paths such as "runs(3).trace" [default: an overview]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format [default: by the extension of OUT, or else text]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<FormatArg>,
    /// The column, vector or signal to draw against
    #[arg(short, long, value_name = "NAME")]
    x: Option<String>,
    /// Draw the columns of a matrix as lines, and join points whose x is in no order
    #[arg(long)]
    lines: bool,
    /// Such as 1200x800: pixels, or for text, columns and lines
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<(usize, usize)>,
    /// Replace OUT if it exists, once the new file is complete
    #[arg(short, long)]
    force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatArg {
    /// A picture that scales, whose text can be searched
    Svg,
    /// A picture in pixels
    Png,
    /// A page of vectors, whose text can be selected
    Pdf,
    /// Characters for a terminal
    #[value(alias = "txt")]
    Text,
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let sides = text.split_once(['x', 'X', '×']);
    (sides.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok())))
        .ok_or("expected a width and a height, such as 1200x800")
}

pub(super) fn run(args: &Args, settings: &Settings, screen: &mut Screen) -> Outcome {
    let output = (args.output.as_deref()).filter(|path| !is_standard_stream(path));
    let binary = |format, name| match output.is_none() && io::stdout().is_terminal() {
        true => Err(Failure::usage(&format!(
            "{name} is binary; redirect standard output, or name a file with -o"
        ))),
        false => Ok(format),
    };
    let format = match output.map_or(args.to, |path| destination::format(args.to, path)) {
        Some(FormatArg::Svg) => PlotFormat::Svg,
        Some(FormatArg::Png) => binary(PlotFormat::Png, "PNG")?,
        Some(FormatArg::Pdf) => binary(PlotFormat::Pdf, "PDF")?,
        None if output.is_some() => {
            return Err(Failure::usage(
                "the format is not known: give --to, or an OUT that ends in .svg, .pdf or .png",
            ));
        }
        Some(FormatArg::Text) | None => PlotFormat::Text,
    };
    let is_on_screen = format == PlotFormat::Text && output.is_none();
    let mut options = PlotOptions::new()
        .lines(args.lines)
        .colour(is_on_screen && screen.has_colour())
        .overwrite(args.force);
    if let Some(x) = &args.x {
        options = options.x(x);
    }
    // Some lines remain for a warning and the shell's prompt.
    let terminal = screen.size().filter(|_| is_on_screen);
    let fitting = terminal.map(|(columns, lines)| (columns, lines.saturating_sub(3)));
    if let Some((width, height)) = args.size.or(fitting) {
        options = options.size(width, height);
    }
    if let Some(path) = output {
        destination::refuse_same_file(&args.file, path)?;
    }
    let file = Arc::new(settings.open(&args.file)?);
    let names = Vec::from_iter(args.names.iter().map(String::as_str));
    let plot = Plot::new(Arc::clone(&file), &names, &options).map_err(Failure::from_arguments)?;
    let written = match output {
        Some(path) => plot.save(path, format),
        None => plot.write(&mut *screen, format),
    };
    written.map_err(Failure::from_arguments)?;
    screen.warn_of(&args.file, &file.warnings());
    plot.warnings().iter().for_each(|note| screen.warn(note));
    Ok(())
}
