//! Phrases that several results share.

use depm_analysis::{Case, Horizon, HorizonOrigin, Standing};

/// Keeps a user's text from steering the terminal, or from making XML invalid.
pub(crate) fn without_controls(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(crate) fn heading(case: &Case<'_>) -> String {
    format!("{} within {}", without_controls(&case.failure.name), horizon_text(&case.horizon, case.origin))
}

pub(crate) fn horizon_text(horizon: &Horizon, origin: HorizonOrigin) -> String {
    match origin {
        HorizonOrigin::Argument => horizon.to_string(),
        HorizonOrigin::MissionTime => format!("{horizon} (mission time)"),
        HorizonOrigin::Default => format!("{horizon} (default)"),
    }
}

pub(crate) fn standing_text(standing: Standing) -> &'static str {
    match standing {
        Standing::Met => "met",
        Standing::NotMet => "NOT MET",
        Standing::Undecided => "UNDECIDED",
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first `most` names, and the number of the rest.
pub(crate) fn listed(names: &[impl AsRef<str>], most: usize) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}
