//! BiCGSTAB (van der Vorst): a step to the limit of a linear iteration that has too many slow modes to extrapolate.
//!
//! It only proposes values. Nothing relies on their being close.

type Pair = [f64; 2];

/// Steps without a smaller residual, after which the method has lost its way.
const PATIENCE: u64 = 150;

fn lanes(of: impl Fn(usize) -> f64) -> Pair {
    [of(0), of(1)]
}

/// Zero where a lane has converged or broken down, so that it stays where it is.
fn ratio(a: Pair, b: Pair) -> Pair {
    lanes(|it| Some(a[it] / b[it]).filter(|it| it.is_finite()).unwrap_or(0.0))
}

/// Solves `error - G(error) = residual` in each lane, where `sweep` applies `G` in place.
/// `weight` tells how much each state counts. It stops once no weighted residual exceeds `target`, or when the
/// `sweeps` are used up, and gives the error if the residual has shrunk.
pub(super) fn correction(
    mut residual: Vec<Pair>,
    sweep: impl Fn(&mut [Pair]),
    weight: impl Fn(usize) -> f64,
    target: f64,
    sweeps: &mut u64,
) -> Option<Vec<Pair>> {
    let sum = |values: &[Pair]| {
        values
            .iter()
            .enumerate()
            .fold([0.0; 2], |sum, (at, value)| lanes(|it| sum[it] + weight(at) * value[it]))
    };
    let size = |values: &[Pair]| {
        let sizes =
            values.iter().enumerate().map(|(at, value)| weight(at) * (value[0].abs() + value[1].abs()));
        sizes.fold(0.0, |most, size| if size <= most { most } else { size.min(f64::INFINITY) })
    };
    let apply = |from: &[Pair], to: &mut [Pair]| {
        to.copy_from_slice(from);
        sweep(to);
        to.iter_mut().zip(from).for_each(|(to, from)| *to = lanes(|it| from[it] - to[it]));
    };
    let zeros = vec![[0.0; 2]; residual.len()];
    let (mut error, mut image, mut direction) = (zeros.clone(), zeros.clone(), residual.clone());
    let (mut second_image, mut rho, first) = (zeros, sum(&residual), size(&residual));
    let (mut last, mut least, mut idle) = (first, first, 0);
    while last > target && last.is_finite() && idle < PATIENCE && *sweeps > 2 {
        *sweeps -= 2;
        apply(&direction, &mut image);
        let alpha = ratio(rho, sum(&image));
        residual.iter_mut().zip(&image).for_each(|(r, v)| *r = lanes(|it| r[it] - alpha[it] * v[it]));
        apply(&residual, &mut second_image);
        let (mut along, mut length) = ([0.0; 2], [0.0; 2]);
        for (at, (t, s)) in second_image.iter().zip(&residual).enumerate() {
            let weight = weight(at);
            along = lanes(|it| along[it] + (weight * t[it]) * (weight * s[it]));
            length = lanes(|it| length[it] + (weight * t[it]) * (weight * t[it]));
        }
        let omega = ratio(along, length);
        for (((e, r), p), t) in error.iter_mut().zip(&mut residual).zip(&direction).zip(&second_image) {
            *e = lanes(|it| e[it] + alpha[it] * p[it] + omega[it] * r[it]);
            *r = lanes(|it| r[it] - omega[it] * t[it]);
        }
        let before = std::mem::replace(&mut rho, sum(&residual));
        let beta = ratio(lanes(|it| rho[it] * alpha[it]), lanes(|it| before[it] * omega[it]));
        for ((p, r), v) in direction.iter_mut().zip(&residual).zip(&image) {
            *p = lanes(|it| r[it] + beta[it] * (p[it] - omega[it] * v[it]));
        }
        last = size(&residual);
        (least, idle) = if last < least { (last, 0) } else { (least, idle + 1) };
    }
    (last <= target || last < first / 16.0).then_some(error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_walk_takes_far_fewer_sweeps_than_its_length_squared() {
        // From state i of 200, the gambler wins with (i + 1) / 201.
        let sweep = |values: &mut [Pair]| {
            for at in 0..values.len() {
                let of = |at: usize| values.get(at).copied().unwrap_or_default();
                values[at] = lanes(|it| (of(at.wrapping_sub(1))[it] + of(at + 1)[it]) / 2.0);
            }
        };
        let mut residual = vec![[0.0; 2]; 200];
        residual[199] = [0.5, 1.0];
        let found = correction(residual, sweep, |_| 1.0, 1e-13, &mut 2000).unwrap();
        for (at, [single, double]) in found.into_iter().enumerate() {
            let exact = (at + 1) as f64 / 201.0;
            assert!((single - exact).abs() < 1e-8 && (double - 2.0 * exact).abs() < 1e-8);
        }
    }
}
