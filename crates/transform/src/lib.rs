//! A system graph as a hierarchical DEPM.
