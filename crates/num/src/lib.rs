//! Exact decimals, durations, and bounded numbers that print only true digits.

// Named only so that its features, which shorten the C build, apply.
use gmp_mpfr_sys as _;

mod decimal;
mod duration;
mod interval;
mod printed;

pub use decimal::{NumberError, decimal_text, exact_text, lay_out, parse_decimal, rounded_text};
pub use duration::{Duration, parse_list};
pub use interval::{Interval, precision_for};
pub use printed::Printed;
