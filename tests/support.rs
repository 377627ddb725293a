//! Running the binary, and judging what it prints.

use std::path::Path;
use std::process::Command;

use depm_num::parse_decimal;
use rug::Rational;
use serde_json::Value;

pub(crate) const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Debug)]
pub(crate) struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs in the repository's root.
pub(crate) fn depm(arguments: &[&str]) -> Run {
    depm_in(Path::new(REPOSITORY), arguments)
}

pub(crate) fn depm_in(folder: &Path, arguments: &[&str]) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_depm"));
    let output = command.args(arguments).current_dir(folder).env("NO_COLOR", "1").output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap_or(-1),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// A temporary folder with these files in it.
pub(crate) fn scratch(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

impl Run {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub(crate) fn ok(&self) -> &str {
        assert_eq!(self.status, 0, "{}", self.stderr);
        &self.stdout
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(self.ok()).unwrap()
    }

    /// Both streams and the status, for a snapshot.
    pub(crate) fn transcript(&self) -> String {
        format!("{}{}exit status {}", self.stderr, self.stdout, self.status)
    }
}

/// The decimal string in a JSON value, exactly.
#[track_caller]
pub(crate) fn number(value: &Value) -> Rational {
    parse_decimal(value.as_str().unwrap_or_else(|| panic!("{value} is no string"))).unwrap()
}

/// Asserts a relative error of at most `10^-digits`.
#[track_caller]
pub(crate) fn assert_digits(value: &Value, expected: &str, digits: u32) {
    let exact = parse_decimal(expected).unwrap();
    let allowed = exact.clone().abs() * parse_decimal(&format!("1e-{digits}")).unwrap();
    assert!((number(value) - exact).abs() <= allowed, "{value} is not {expected} to {digits} digits");
}

/// Compares `text` with `snapshots/<area>/<name>.snap`.
#[track_caller]
pub(crate) fn snapshot(area: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(Path::new(REPOSITORY).join("snapshots").join(area));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
