//! The Dual-graph Error Propagation Model and its file formats.
