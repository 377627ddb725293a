//! Dependability analysis.
