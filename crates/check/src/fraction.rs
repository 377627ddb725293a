//! Recovering an exact fraction from narrow bounds, which decides a value that equals its threshold.

use depm_num::Interval;
use rug::float::Round;
use rug::{Float, Integer, Rational};

/// The value, given that it is a fraction whose denominator has at most so many bits.
///
/// Two such fractions differ by at least `2^(-2 * bits)`, so narrower bounds hold only one.
pub(crate) fn only_fraction(bounds: &Interval, bits: u64) -> Option<Rational> {
    let (width, _) = Float::with_val_round(32, bounds.upper() - bounds.lower(), Round::Up);
    if i64::from(width.get_exp()?) >= -2 * i64::try_from(bits).ok()?
        || bounds.lower().get_exp()?.abs() > 1 << 20
    {
        return None;
    }
    Some(simplest_between(bounds.lower().to_rational()?, bounds.upper().to_rational()?))
}

/// The fraction of least denominator between two positive ones, from their continued fractions.
fn simplest_between(low: Rational, high: Rational) -> Rational {
    let (mut low, mut high) = (low.into_numer_denom(), high.into_numer_denom());
    let (mut last, mut before): ([Integer; 2], [Integer; 2]) = ([1.into(), 0.into()], [0.into(), 1.into()]);
    loop {
        let ((mut whole, low_rest), (high_whole, high_rest)) =
            (low.0.div_rem(low.1.clone()), high.0.div_rem(high.1.clone()));
        let is_final = low_rest == 0 || whole < high_whole;
        if is_final && low_rest != 0 {
            whole += 1;
        }
        let next = [0, 1].map(|part| whole.clone() * &last[part] + &before[part]);
        if is_final {
            let [numerator, denominator] = next;
            return (numerator, denominator).into();
        }
        before = std::mem::replace(&mut last, next);
        (low, high) = ((high.1, high_rest), (low.1, low_rest));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrow_bounds_give_the_fraction_and_wide_ones_do_not() {
        for fraction in [(1, 3), (355, 113), (1000, 999), (1, 1023)].map(Rational::from) {
            assert_eq!(only_fraction(&Interval::from_rational(&fraction, 30), 10), Some(fraction.clone()));
            assert_eq!(only_fraction(&Interval::from_rational(&fraction, 8), 10), None);
        }
    }
}
