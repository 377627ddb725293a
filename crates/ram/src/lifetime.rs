//! Weibull lifetimes with bounds: k-of-n groups and the renewal function.

use depm_markov::interval_bytes;
use depm_num::{Interval, precision_for};
use rug::{Float, Integer, Rational};

/// The series costs the square of its length.
const MAX_TERMS: usize = 1000;
const GRID_STEPS: usize = 2000;

/// For a base of zero or more and an exponent above zero.
pub(crate) fn power(base: &Interval, exponent: &Rational) -> Interval {
    (&base.ln() * &Interval::from_rational(exponent, base.precision())).exp()
}

/// The probabilities that 0, 1, ... `count` of `count` independent things are down.
pub(crate) fn binomial(count: usize, down: &Interval, up: &Interval) -> Vec<Interval> {
    let one = Interval::one(down.precision());
    let powers = |base: &Interval| -> Vec<Interval> {
        std::iter::successors(Some(one.clone()), |power| Some(power * base)).take(count + 1).collect()
    };
    let mut ways = one.clone();
    let term = |(k, (downs, ups)): (usize, (&Interval, &Interval))| {
        let term = &(downs * ups) * &ways;
        let whole = |number| Interval::from_integer(number, one.precision());
        ways = &(&ways * &whole(count - k)) / &whole(k + 1);
        term
    };
    powers(down).iter().zip(powers(up).iter().rev()).enumerate().map(term).collect()
}

/// The memory that [`binomial`] takes: its terms, and the powers of both probabilities.
pub(crate) fn binomial_bytes(count: usize, precision: u32) -> usize {
    3 * (count + 1) * interval_bytes(precision)
}

/// Γ(1 + x) for x ≥ 0, taken as Γ(2 + x) / (1 + x) because Γ rises from 2 on.
fn factorial(x: &Rational, precision: u32) -> Interval {
    let shifted = |by: u32| Interval::from_rational(&(x.clone() + by), precision);
    &shifted(2).map_rising(Float::gamma_round) / &shifted(1)
}

/// The mean time until fewer than `required` of `count` work, over the Weibull scale:
/// Γ(1 + 1/shape) Σ (-1)^(j-k) C(j-1, k-1) C(n, j) j^(-1/shape), for j from k to n.
pub(crate) fn mean_life_factor(required: usize, count: usize, shape: &Rational, precision: u32) -> Interval {
    let (k, n) = (required as u32, count as u32);
    let first = Integer::from(Integer::binomial_u(n, k));
    let weights: Vec<Integer> = (k..=n)
        .scan(first, |next, j| {
            Some(std::mem::replace(next, -(next.clone() * j * (n - j)) / (j - k + 1) / (j + 1)))
        })
        .collect();
    // The terms alternate, and cancel as many bits as the largest weight has.
    let wide = precision + weights.iter().map(Integer::significant_bits).max().unwrap_or(0);
    let exponent = shape.clone().recip();
    let mut powers: Vec<Option<Interval>> = vec![None; count + 1];
    let mut sum = Interval::zero(wide);
    for (j, weight) in (required..=count).zip(weights) {
        sum += &(&Interval::from_integer(weight, wide) / &whole_power(j, &exponent, wide, &mut powers));
    }
    &factorial(&exponent, precision) * &sum
}

/// The memory that [`mean_life_factor`] takes. A weight has fewer than two bits for each of `count`.
pub(crate) fn mean_life_bytes(required: usize, count: usize, precision: u32) -> usize {
    let bits = (2 * count).min((count - required + 1) * 2 * (count.ilog2() as usize + 1));
    count * interval_bytes(precision + bits as u32) + (count - required + 1) * bits / 8
}

/// Takes logarithms of primes only; at thousands of bits they are what costs time.
fn whole_power(base: usize, exponent: &Rational, precision: u32, known: &mut [Option<Interval>]) -> Interval {
    if let Some(value) = &known[base] {
        return value.clone();
    }
    let value = match (2..=base.isqrt()).find(|factor| base.is_multiple_of(*factor)) {
        Some(factor) => {
            &whole_power(factor, exponent, precision, known)
                * &whole_power(base / factor, exponent, precision, known)
        }
        None => power(&Interval::from_integer(base, precision), exponent),
    };
    known[base].insert(value).clone()
}

/// The expected number of failures in a slot that is refilled at once, by the time at which
/// one satellite's hazard, (t/scale)^shape, is `hazard`.
pub(crate) fn renewals(hazard: &Interval, shape: &Rational, digits: u32) -> Interval {
    if hazard.is_zero() || *shape == 1 {
        return hazard.clone();
    }
    let by_series = renewal_series(hazard, shape, digits);
    by_series.unwrap_or_else(|| renewals_on_grid(hazard, shape).meet(&renewals_by_moments(hazard, shape)))
}

/// The most memory that [`renewals`] takes: three lists for the series, or three on the grid.
pub(crate) fn renewal_bytes(precision: u32) -> usize {
    // The series adds as many bits as its largest term has, which is less than one for each term.
    3 * (MAX_TERMS * interval_bytes(precision + MAX_TERMS as u32)).max(GRID_STEPS * interval_bytes(precision))
}

/// Smith and Leadbetter's series: M = Σ (-1)^(k-1) A_k x^k / Γ(1 + k shape), where
/// γ_k = Γ(1 + k shape) / k! and A_k = γ_k - Σ γ_j A_(k-j).
///
/// A_k is a signed sum, over the 2^(k-1) compositions of k, of products of γ. Each product is at most
/// γ_k if shape ≥ 1, and at most 1 otherwise. So term k is at most b_k = (2x)^k / Γ(1 + k min(shape, 1)), and
/// as ln Γ is convex the ratio of one b_k to the last only falls: the tail is below a geometric series.
fn renewal_series(hazard: &Interval, shape: &Rational, digits: u32) -> Option<Interval> {
    let slope = shape.clone().min(1.into());
    let log2_base = Float::with_val(53, hazard.upper()).log2().to_f64() + 1.0;
    let log2_bound = |k: usize| {
        let log_gamma = Float::with_val(53, slope.clone() * k as u32 + 1u32).ln_gamma().to_f64();
        k as f64 * log2_base - log_gamma / std::f64::consts::LN_2
    };
    let negligible = log2_base.min(0.0) - f64::from(digits + 6) * std::f64::consts::LOG2_10;
    let mut largest = 0.0f64;
    let length = (2..=MAX_TERMS).find(|&k| {
        let bound = log2_bound(k);
        largest = largest.max(bound);
        bound < negligible
    })?;
    let precision = precision_for(digits) + largest as u32;

    let factorials = factorials_of_multiples(shape, length, precision);
    let plain =
        (0..length as u32).map(|k| Interval::from_integer(Integer::from(Integer::factorial(k)), precision));
    let gammas: Vec<Interval> = factorials.iter().zip(plain).map(|(gamma, plain)| gamma / &plain).collect();
    let mut coefficients = vec![Interval::zero(precision)];
    for k in 1..length {
        let next = (1..k).fold(gammas[k].clone(), |sum, j| &sum - &(&gammas[j] * &coefficients[k - j]));
        coefficients.push(next);
    }
    // M rises with x, so each end of x is summed as a point: cancellation would magnify x's own width.
    let sum_at = |x: &Float| {
        let x = Interval::exactly(x.clone());
        let terms = coefficients.iter().zip(&factorials).skip(1).rev();
        terms.fold(Interval::zero(precision), |rest, (a, gamma)| &(&(a / gamma) - &rest) * &x)
    };
    let doubled = hazard + hazard;
    let bound = |k: u32| &power(&doubled, &k.into()) / &factorial(&(slope.clone() * k), hazard.precision());
    let (first, second) = (bound(length as u32), bound(length as u32 + 1));
    let rest = (&second / &first).complement();
    let tail = &first / &rest;
    (*rest.lower() > 0).then(|| &(-&tail).hull(&tail) + &sum_at(hazard.lower()).hull(&sum_at(hazard.upper())))
}

/// Γ(1 + k shape) for k below `count`. With shape = p/q, each follows from that for k - q by p factors.
fn factorials_of_multiples(shape: &Rational, count: usize, precision: u32) -> Vec<Interval> {
    let steps = shape.numer().to_u32().filter(|&rise| rise <= 1000).zip(shape.denom().to_usize());
    let mut values: Vec<Interval> = Vec::new();
    for k in 0..count {
        let x = shape.clone() * k as u32;
        values.push(match steps {
            Some((rise, period)) if k >= period => {
                let factors: Rational = (0..rise).map(|less| x.clone() - less).product();
                &values[k - period] * &Interval::from_rational(&factors, precision)
            }
            _ => factorial(&x, precision),
        });
    }
    values
}

/// Lifetimes rounded up to a grid give too few renewals, and lifetimes rounded down too many.
fn renewals_on_grid(hazard: &Interval, shape: &Rational) -> Interval {
    const PRECISION: u32 = 64;
    let (zero, one) = (Interval::zero(PRECISION), Interval::one(PRECISION));
    let hazards: Vec<Interval> = (0..=GRID_STEPS + 1)
        .map(|step| &power(&Interval::from_rational(&(step, GRID_STEPS).into(), PRECISION), shape) * hazard)
        .collect();
    let ends_in = |pair: &[Interval]| &(-&pair[0]).exp() * &-&(&pair[0] - &pair[1]).exp_m1();
    let masses: Vec<Interval> = hazards.windows(2).map(ends_in).collect();
    // The expected renewals at each grid point, summed, if a life of i + 1 steps has `lasting[i]`.
    let total = |lasting: &[Interval], repeats: &Interval| {
        let mut at = vec![repeats.clone()];
        for _ in 0..GRID_STEPS {
            let mut sum = zero.clone();
            at.iter().rev().zip(lasting).for_each(|(before, mass)| sum.add_product(before, mass));
            at.push(&sum * repeats);
        }
        &at.iter().fold(zero.clone(), |sum, count| &sum + count) - &one
    };
    total(&masses, &one).hull(&total(&masses[1..], &hazards[1].exp()))
}

/// t/μ - 1 ≤ M by Wald's identity, and M ≤ t/μ + E[X²]/μ² - 1 by Lorden's inequality.
fn renewals_by_moments(hazard: &Interval, shape: &Rational) -> Interval {
    let exponent = shape.clone().recip();
    let mean = factorial(&exponent, hazard.precision());
    let lower = -&(&power(hazard, &exponent) / &mean).complement();
    let spread = &factorial(&(exponent * 2u32), hazard.precision()) / &(&mean * &mean);
    lower.hull(&(&lower + &spread))
}

#[cfg(test)]
mod tests {
    use depm_num::parse_decimal;

    use super::*;

    fn number(text: &str) -> Rational {
        parse_decimal(text).unwrap()
    }

    fn enclosed(text: &str) -> Interval {
        Interval::from_rational(&number(text), 128)
    }

    #[test]
    fn the_series_of_an_exponential_life_is_its_hazard() {
        for hazard in ["1e-30", "0.3", "25"] {
            let sum = renewal_series(&enclosed(hazard), &1.into(), 15).unwrap();
            assert!(sum.contains(&number(hazard)) && sum.has_digits(15), "{sum:?}");
        }
    }

    #[test]
    fn grid_and_moments_enclose_the_series() {
        for (hazard, shape) in [("3", "0.7"), ("20", "2.5")] {
            let (hazard, shape) = (enclosed(hazard), number(shape));
            let exact = renewal_series(&hazard, &shape, 12).unwrap().midpoint().to_rational().unwrap();
            let on_grid = renewals_on_grid(&hazard, &shape);
            assert!(on_grid.contains(&exact) && on_grid.has_digits(2), "{on_grid:?}");
            assert!(renewals_by_moments(&hazard, &shape).contains(&exact));
        }
    }

    #[test]
    fn many_lives_approach_the_asymptote() {
        // t/μ + (4/π - 2)/2 at t = 100 scale, shape = 2, where μ = scale √π / 2.
        let many = renewals(&enclosed("10000"), &2.into(), 6);
        assert!(many.contains(&number("112.474536")) && many.has_digits(2), "{many:?}");
    }

    #[test]
    fn exponential_mean_life_is_a_harmonic_sum() {
        for (required, count) in [(1, 1), (1, 300), (150, 300), (300, 300)] {
            let exact: Rational = (required..=count).map(|j| Rational::from((1, j))).sum();
            let factor = mean_life_factor(required, count, &1.into(), 128);
            assert!(factor.contains(&exact) && factor.has_digits(25), "{required} of {count}");
        }
    }
}
