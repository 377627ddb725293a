//! Tables, charts, diagrams and HTML.

mod table;
mod text;

pub use table::{Column, Table};
