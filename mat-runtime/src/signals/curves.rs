//! The curves of a figure as signals.

use super::find::Found;
use super::info::{Labels, SignalInfo, split_unit};
use super::samples::{Abscissa, Samples, numbers};
use super::structures::{add_extras, copied};
use crate::base::{Error, Result};
use crate::figure::graphic::Graphic;
use crate::figure::{self, ListedAxes, StoredCurve, Tally};

/// Adds the curves below `roots`, which are in the value called `prefix`, unless `tally` has seen them.
pub(super) fn add(
    prefix: &str,
    roots: Vec<Graphic<'_>>,
    tally: &mut Tally,
    found: &mut Found,
) -> Result<()> {
    let was_cut_short = tally.is_cut_short;
    let (_, all) = figure::decode(roots, tally);
    for (number, axes) in (1..).zip(&all) {
        let axes_name = format!("axes{number}");
        for (number, curve) in (1..).zip(&axes.curves) {
            let (numbered, signal) = (format!("curve{number}"), signal(curve, axes));
            let own = curve.name.as_ref().unwrap_or(&numbered);
            let parts = [prefix, if all.len() > 1 { &axes_name } else { "" }, own];
            // A warning would give away the name of a hidden curve.
            let name = match signal.is_err() && curve.is_hidden {
                true => numbered,
                false => {
                    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(".")
                }
            };
            found.add(&name, signal)?;
        }
    }
    if tally.is_cut_short && !was_cut_short {
        let message = "the figure has too many parts or levels, so curves may be missing";
        found
            .warnings
            .push(Error::unsupported(message).within(prefix).into_warning());
    }
    Ok(())
}

fn signal(curve: &StoredCurve<'_>, axes: &ListedAxes<'_>) -> Result<SignalInfo> {
    let y = numbers(curve.y)?;
    let (x, x_unit) = match curve.x {
        Some(x) => Abscissa::of(x)?,
        None => (Abscissa::numbered(y.len())?, ""),
    };
    if x.numbers.len() != y.len() {
        let (count, wanted) = (y.len(), x.numbers.len());
        let message = format!("{count} values of y do not fit {wanted} of x");
        return Err(Error::mismatch(message));
    }
    let mut samples = Samples::new(x, y.column(0, y.len())?);
    add_extras(&mut samples, curve.extras);
    // A label with several units does not say which is this curve's.
    let unit = |label: &str| match split_unit(label) {
        (rest, unit) if !rest.contains('[') => unit.to_owned(),
        _ => String::new(),
    };
    let y_label = &axes.y_labels[usize::from(curve.is_on_right)];
    let labels = Labels {
        label: curve.name.clone().unwrap_or_default(),
        unit: unit(y_label),
        title: axes.title.clone(),
        x_label: axes.x_label.clone(),
        x_unit: match x_unit {
            "" => unit(&axes.x_label),
            own => own.to_owned(),
        },
        y_label: y_label.clone(),
        is_hidden: curve.is_hidden,
        ..Labels::default()
    };
    Ok(copied("curve", samples, labels))
}
