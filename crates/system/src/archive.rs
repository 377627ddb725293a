//! Zip archives: Cameo's `.mdzip`, and workbooks.

use std::io::{Cursor, Read};

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use zip::ZipArchive;

use crate::limits::{Limit, megabytes};

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// None if the archive is damaged.
pub fn entry_names(bytes: &[u8]) -> Vec<String> {
    let Ok(archive) = ZipArchive::new(Cursor::new(bytes)) else { return Vec::new() };
    (0..archive.len()).filter_map(|index| archive.name_for_index(index)?.ok().map(String::from)).collect()
}

/// The names and contents of the entries that are `wanted`, in order of name.
pub fn unpack(
    name: &str,
    bytes: &[u8],
    limit: &Limit,
    wanted: impl Fn(&str) -> bool,
) -> Result<Vec<(String, Vec<u8>)>> {
    let damaged = |cause: &dyn std::fmt::Display| -> Diagnostics {
        Diagnostic::error(format!("cannot unpack {name}: {cause}"))
            .with_hint("the file is damaged or has a password; save it again")
            .into()
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let mut entries = Vec::new();
    let mut total = 0usize;
    for index in 0..archive.len() {
        let entry_name = archive.name_for_index(index).and_then(|name| name.ok()).map(String::from);
        let Some(entry_name) = entry_name.filter(|name| wanted(name)) else { continue };
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        let stated = usize::try_from(entry.size()).unwrap_or(usize::MAX);
        total = total.saturating_add(stated);
        limit.check(megabytes(total), Span::default).map_err(|errors| in_file(name, errors))?;
        let mut content = Vec::with_capacity(stated);
        entry.take(stated as u64 + 1).read_to_end(&mut content).map_err(|error| damaged(&error))?;
        if content.len() != stated {
            return Err(damaged(&"an entry is not of the size that it states"));
        }
        entries.push((entry_name, content));
    }
    entries.sort_unstable();
    Ok(entries)
}

/// Names the file in errors that have no place.
pub fn in_file(name: &str, errors: Diagnostics) -> Diagnostics {
    let named = |error: Diagnostic| Diagnostic { message: format!("{name}: {}", error.message), ..error };
    errors.into_iter().map(named).collect()
}
