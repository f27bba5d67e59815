//! Lists the bundled file, then reads a field, a matrix and a table from it.
//!
//! `cargo run --example read_experiment`

use mat_runtime::views::{Categorical, Table};
use mat_runtime::{MatFile, Result};

fn main() -> Result<()> {
    let file = MatFile::open(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/examples/experiment.mat"
    ))?;
    for variable in file.variables() {
        let name = variable.name();
        println!(
            "{name}: {} {:?}",
            variable.class_name(),
            file.true_dims(name)?
        );
    }

    let gain = file.read_path("config.sensors(2).gain")?.to_f64()?;
    let column = file.read_path("samples(:,2)")?;
    let peak = column
        .as_slice::<f64>()?
        .iter()
        .fold(0.0, |peak, x| x.abs().max(peak));
    println!("sensor 2 peaks at {}", gain * peak);

    let readings = file.read("readings")?;
    let table = Table::try_from(&readings)?;
    let sites = Categorical::try_from(table.column("site")?.values())?;
    let pressures = table.column("pressure")?.values().as_slice::<f64>()?;
    for (site, pressure) in sites.iter().zip(pressures) {
        println!("{}: {pressure} kPa", site.unwrap_or("unknown"));
    }
    Ok(())
}
