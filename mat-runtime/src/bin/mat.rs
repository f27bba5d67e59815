//! The `mat` command.

fn main() -> std::process::ExitCode {
    mat_runtime::cli::main(std::env::args_os())
}
