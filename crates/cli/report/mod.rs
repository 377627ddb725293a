//! `depm report`: one HTML file for a design review.

pub(crate) mod diagrams;
