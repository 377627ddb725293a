//! What an HTML page says about the run that made it.

use std::path::Path;

use depm_render::Provenance;
use depm_source::{Result, read_bytes};
use sha2::{Digest, Sha256};

/// `arguments` are those after `depm`.
pub fn provenance(
    arguments: impl Iterator<Item = String>,
    inputs: &[impl AsRef<Path>],
) -> Result<Provenance> {
    let fingerprint = |path: &Path| Ok((path.display().to_string(), hash(path)?));
    Ok(Provenance {
        version: format!("depm {}", env!("CARGO_PKG_VERSION")),
        command: arguments.fold("depm".to_owned(), |command, argument| command + " " + &quoted(&argument)),
        inputs: inputs.iter().map(|path| fingerprint(path.as_ref())).collect::<Result<_>>()?,
    })
}

fn hash(path: &Path) -> Result<String> {
    // A second reading of a pipe would wait for ever, or give the hash of nothing.
    if !path.is_file() {
        return Ok("not taken, as this is no ordinary file".to_owned());
    }
    Ok(Sha256::digest(read_bytes(path)?).iter().map(|byte| format!("{byte:02x}")).collect())
}

/// As a POSIX shell would need it.
fn quoted(argument: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./:,=+@%".contains(c);
    if !argument.is_empty() && argument.chars().all(is_plain) {
        argument.to_owned()
    } else {
        format!("'{}'", argument.replace('\'', r"'\''"))
    }
}
