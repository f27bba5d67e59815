#![no_main]

use std::process::ExitCode;
use std::sync::LazyLock;

static FOLDER: LazyLock<tempfile::TempDir> =
    LazyLock::new(|| tempfile::tempdir().expect("a temporary folder"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let arguments = mat_tests::fuzz_commands::arguments(input, FOLDER.path());
    let code = mat_runtime::cli::main(["mat".into()].into_iter().chain(arguments));
    assert!([ExitCode::SUCCESS, ExitCode::FAILURE].contains(&code));
});
