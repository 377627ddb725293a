//! Tables, charts, diagrams and HTML.
