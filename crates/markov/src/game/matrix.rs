//! Zero-sum matrix games in mixed strategies, solved exactly.

use rug::{Integer, Rational};

/// The rows maximise and the columns minimise.
#[derive(Debug)]
pub(super) struct Equilibrium {
    pub value: Rational,
    pub rows: Vec<Rational>,
    pub columns: Vec<Rational>,
}

/// The row with the best worst case and the column likewise, with those worst cases. If the two are
/// equal, the game needs no mixing. `payoffs` lists a matrix that is not empty, row by row.
pub(super) fn pure_bounds<T: PartialOrd>(payoffs: &[T], width: usize) -> ((usize, &T), (usize, &T)) {
    fn extreme<'a, T: PartialOrd>(items: impl Iterator<Item = &'a T>, largest: bool) -> (usize, &'a T) {
        let better = |a: &T, b: &T| if largest { a > b } else { a < b };
        let best = items.enumerate().reduce(|best, it| if better(it.1, best.1) { it } else { best });
        best.expect("every state has a choice")
    }
    let floors = payoffs.chunks(width).map(|row| extreme(row.iter(), false).1);
    let ceilings = (0..width).map(|column| extreme(payoffs[column..].iter().step_by(width), true).1);
    (extreme(floors, true), extreme(ceilings, false))
}

/// With all payoffs made positive, the columns' strategy is proportional to the `y >= 0` of largest sum
/// with `A y <= 1`, and the rows' strategy to its dual. This is the simplex method on that programme, with
/// integer pivoting to avoid fractions and Bland's rule to avoid cycles.
pub(super) fn solve(payoffs: &[Rational], width: usize) -> Equilibrium {
    let height = payoffs.len() / width;
    let scale = payoffs.iter().fold(Integer::from(1), |scale, it| scale.lcm(it.denom()));
    let whole: Vec<Integer> =
        payoffs.iter().map(|it| Integer::from(&scale / it.denom()) * it.numer()).collect();
    let shift = 1 - whole.iter().min().cloned().unwrap_or_default();
    let mut tableau: Vec<Vec<Integer>> = whole
        .chunks(width)
        .map(|row| row.iter().map(|it| Integer::from(it + &shift)).chain([1.into()]).collect())
        .collect();
    tableau.push(std::iter::repeat_n(Integer::from(-1), width).chain([Integer::new()]).collect());
    // Variables below `width` are the columns' weights; the others are the rows' slacks.
    let mut outside: Vec<usize> = (0..width).collect();
    let mut basis: Vec<usize> = (width..width + height).collect();
    let mut divisor = Integer::from(1);
    while let Some(column) = (0..width).filter(|&it| tableau[height][it] < 0).min_by_key(|&it| outside[it]) {
        let cross = |a: usize, b: usize| Integer::from(&tableau[a][width] * &tableau[b][column]);
        let row = (0..height)
            .filter(|&it| tableau[it][column] > 0)
            .min_by(|&a, &b| cross(a, b).cmp(&cross(b, a)).then(basis[a].cmp(&basis[b])))
            .expect("positive payoffs bound the programme");
        divisor = pivot(&mut tableau, row, column, divisor);
        std::mem::swap(&mut outside[column], &mut basis[row]);
    }
    let total = &tableau[height][width];
    let share = |weight: &Integer| Rational::from((weight, total));
    let (mut rows, mut columns) = (vec![Rational::new(); height], vec![Rational::new(); width]);
    for (row, &variable) in basis.iter().enumerate().filter(|(_, variable)| **variable < width) {
        columns[variable] = share(&tableau[row][width]);
    }
    for (column, &variable) in outside.iter().enumerate().filter(|(_, variable)| **variable >= width) {
        rows[variable - width] = share(&tableau[height][column]);
    }
    Equilibrium { value: (share(&divisor) - shift) / scale, rows, columns }
}

/// Every entry stands for itself over `divisor`. Returns the next divisor.
fn pivot(tableau: &mut [Vec<Integer>], row: usize, column: usize, divisor: Integer) -> Integer {
    let pivot_row = std::mem::take(&mut tableau[row]);
    for other in tableau.iter_mut().filter(|other| !other.is_empty()) {
        let factor = std::mem::take(&mut other[column]);
        for (entry, above) in other.iter_mut().zip(&pivot_row) {
            *entry *= &pivot_row[column];
            *entry -= &factor * above;
            entry.div_exact_mut(&divisor);
        }
        other[column] = -factor;
    }
    tableau[row] = pivot_row;
    std::mem::replace(&mut tableau[row][column], divisor)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn rock_paper_scissors_is_won_one_time_in_three() {
        let wins = [0, 0, 1, 1, 0, 0, 0, 1, 0].map(Rational::from);
        let (Equilibrium { value, rows, columns }, third) = (solve(&wins, 3), Rational::from((1, 3)));
        assert_eq!(value, third);
        assert!(rows.iter().chain(&columns).all(|weight| *weight == third));
        assert_eq!(*pure_bounds(&wins, 3).0.1, 0);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        /// Two strategies that each guarantee the value prove it. Small entries make ties common.
        #[test]
        fn both_strategies_guarantee_the_value(
            width in 1..6usize,
            height in 1..6usize,
            entries in prop::collection::vec((-3..4i32, 1..4i32), 25),
        ) {
            let payoffs: Vec<Rational> = entries[..width * height].iter().map(|&it| it.into()).collect();
            let Equilibrium { value, rows, columns } = solve(&payoffs, width);
            for weights in [&rows, &columns] {
                prop_assert!(weights.iter().all(|it| *it >= 0) && weights.iter().sum::<Rational>() == 1);
            }
            for column in 0..width {
                let paid = payoffs[column..].iter().step_by(width).zip(&rows).map(|(a, b)| a.clone() * b);
                prop_assert!(paid.sum::<Rational>() >= value);
            }
            for row in payoffs.chunks(width) {
                prop_assert!(row.iter().zip(&columns).map(|(a, b)| a.clone() * b).sum::<Rational>() <= value);
            }
        }
    }
}
