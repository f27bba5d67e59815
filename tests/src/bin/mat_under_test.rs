//! The `mat` command, built where the command-line tests can find it.

fn main() -> std::process::ExitCode {
    mat_runtime::cli::main(std::env::args_os())
}
