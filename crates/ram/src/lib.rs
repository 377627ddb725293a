//! Satellite and constellation studies.
