//! Answers against closed forms, both in machine floats (6 digits) and in MPFR (30).

use depm_check::{Answer, Options, check};
use depm_lang::prism::{Model, Properties};
use depm_lang::{BinaryOp, Dialect, Expr, Value};
use depm_source::{Budget, Diagnostics, Excerpt, Result, Silent, Source};

const E: &str = "2.71828182845904523536028747135266249775724709369995957496696762772";

fn answer(model: &str, property: &str, digits: u32) -> Result<Answer> {
    let model = Model::parse(&Source::new("model", model))?;
    let properties = Properties::parse(&Source::new("property", property))?;
    let options = Options { constants: Vec::new(), digits, budget: Budget::default(), strategies: false };
    Ok(check(&model, &properties, &options, &Silent, &mut Diagnostics::new())?.results.pop().unwrap().answer)
}

/// Each expected value is a word or an expression, in which `E` is Euler's number.
#[track_caller]
fn assert_answers(model: &str, cases: &[(&str, &str)]) {
    for (&(property, expected), digits) in cases.iter().flat_map(|case| [(case, 6), (case, 30)]) {
        let found = answer(model, property, digits).unwrap_or_else(|errors| panic!("{property}: {errors}"));
        let is_right = match (expected, found.number()) {
            ("undecided", _) => found == Answer::Undecided,
            ("true" | "false", _) => found == Answer::Truth(expected == "true"),
            ("inf", Some(number)) => number.is_infinite(),
            (_, Some(number)) => {
                let text = Excerpt::whole(&Source::new("expected", expected.replace('E', E)));
                let exact = Expr::parse(&text, Dialect::Prism).unwrap().enclose(&|_| None, 512).unwrap();
                number.has_digits(digits)
                    && Value::Bounded(number).relates(BinaryOp::Equal, &exact) != Some(false)
            }
            _ => false,
        };
        assert!(is_right, "{property} to {digits} digits is {found:?}, not {expected}");
    }
}

#[test]
fn a_horizon_of_zero() {
    for kind in ["dtmc", "ctmc", "mdp"] {
        let model =
            format!("{kind} module m x : bool; [] true -> (x'=!x); endmodule rewards true : 3; endrewards");
        assert_answers(
            &model,
            &[
                ("Pmax=? [ F<=0 x ]", "0"),
                ("Pmin=? [ F<=0 !x ]", "1"),
                ("Pmax=? [ F<0 !x ]", "0"),
                ("Rmax=? [ C<=0 ]", "0"),
                ("Rmin=? [ I=0 ]", "3"),
            ],
        );
    }
}

#[test]
fn a_ctmc_with_no_transitions() {
    assert_answers(
        "ctmc module m x : [0..1]; endmodule rewards true : 2; [] true : 5; endrewards",
        &[
            ("P=? [ F<=10 x=1 ]", "0"),
            ("P=? [ G[1,10] \"deadlock\" ]", "1"),
            ("S=? [ x=0 ]", "1"),
            ("R=? [ C<=10 ]", "20"),
            ("R=? [ I=1e9 ]", "2"),
            ("R=? [ C ]", "inf"),
        ],
    );
}

#[test]
fn a_ring_of_period_7() {
    for kind in ["dtmc", "ctmc"] {
        let model = format!(
            "{kind} module m x : [0..6]; [] true -> (x'=mod(x + 1, 7)); endmodule rewards true : x; endrewards"
        );
        assert_answers(&model, &[("S=? [ x=3 ]", "1/7"), ("R=? [ S ]", "3"), ("S>=2/7 [ x<2 ]", "true")]);
    }
    let model =
        "dtmc module m x : [0..6]; [] true -> (x'=mod(x + 1, 7)); endmodule rewards true : x; endrewards";
    assert_answers(model, &[("R=? [ I=1000000000000 ]", "1"), ("R=? [ C<=7000000000 ]", "21000000000")]);
}

#[test]
fn two_cycles_joined_by_1e_minus_12() {
    let model = "dtmc module m side : bool; x : [0..2];
        [] x>0 -> (x'=x - 1);
        [] x=0 & !side -> 1e-12 : (side'=true) & (x'=2) + 1 - 1e-12 : (x'=2);
        [] x=0 & side -> 3e-12 : (side'=false) & (x'=2) + 1 - 3e-12 : (x'=2);
        endmodule rewards true : 1; endrewards";
    assert_answers(
        model,
        &[
            ("S=? [ side ]", "1/4"),
            ("R=? [ F side ]", "3e12 - 2"),
            ("P=? [ F<=3000000000000 side ]", "1 - (1 - 1e-12)^1e12"),
            ("P=? [ F<=300000 side ]", "1 - (1 - 1e-12)^1e5"),
            ("P>=1 [ F side ]", "true"),
        ],
    );
}

#[test]
fn rates_from_1e_minus_9_to_1e3_with_a_bound_of_1e9() {
    let model = "ctmc
        module slow dead : bool; [] !dead -> 1e-9 : (dead'=true); endmodule
        module fast on : bool; [] !on -> 1e3 : (on'=true); [] on -> 1 : (on'=false); endmodule
        rewards !dead : 1; endrewards";
    assert_answers(
        model,
        &[
            ("P=? [ F<=1e9 dead ]", "1 - 1/E"),
            ("P=? [ F=1e9 dead & on ]", "(1 - 1/E)*1000/1001"),
            ("R=? [ C<=1e9 ]", "1e9*(1 - 1/E)"),
            ("P=? [ F<=1e4 dead ]", "1 - E^-1e-5"),
            ("P=? [ G<=1e12 !dead ]", "E^-1000"),
        ],
    );
}

#[test]
fn sums_are_exact() {
    let model =
        |a, b| format!("dtmc module m ma : [0..2]; [] ma=0 -> {a} : (ma'=1) + {b} : (ma'=2); endmodule");
    assert_answers(
        &model("0.06", "0.94"),
        &[("P=? [ F ma=1 ]", "0.06"), ("P>=0.94 [ X ma=2 ]", "true"), ("P>0.94 [ X ma=2 ]", "false")],
    );
    assert!(answer(&model("1/3", "1/3"), "true", 6).unwrap_err()[0].message.contains("sum to 2/3"));
    assert_answers(&model("0.333333", "0.666666"), &[("P=? [ F ma=1 ]", "1/3")]);
}

#[test]
fn tiny_probabilities_keep_their_digits() {
    let model = "dtmc module m x : [-1..400] init 0; [] x>=0 & x<400 -> 0.01 : (x'=x + 1) + 0.99 : (x'=-1); endmodule";
    assert_answers(
        model,
        &[
            ("P=? [ F x=400 ]", "1e-800"),
            ("P=? [ F<=400 x=400 ]", "1e-800"),
            ("P=? [ G x>=0 ]", "1e-800"),
            ("P=? [ x>=0 W x=20 ]", "1e-40"),
            ("P>0 [ F x=400 ]", "true"),
            ("P<1 [ F x=-1 ]", "true"),
            ("P>=1 [ F<=400 x=-1 | x=400 ]", "true"),
            ("P>=1 [ F<=399 x=-1 | x=400 ]", "false"),
        ],
    );
}

#[test]
fn a_walk_that_iteration_cannot_finish() {
    // From the middle, either end needs 79 steps in a row.
    let model = "mdp module m x : [-80..80] init 0;
        [] x=0 -> 0.7 : (x'=1) + 0.3 : (x'=-1);
        [] x=0 -> 0.4 : (x'=1) + 0.6 : (x'=-1);
        [] x!=0 & x*x<6400 -> 0.5 : (x'=x + (x>0 ? 1 : -1)) + 0.5 : (x'=0);
        endmodule";
    assert_answers(model, &[("Pmax=? [ F x=80 ]", "0.7"), ("Pmin=? [ F x=80 ]", "0.4")]);
}

#[test]
fn a_long_queue_is_cut_off_soundly() {
    // The count of a Poisson process.
    let model =
        "ctmc module m n : [0..4000]; [] n<4000 -> 2 : (n'=n + 1); endmodule rewards true : n; endrewards";
    assert_answers(
        model,
        &[("R=? [ I=5 ]", "10"), ("R=? [ C<=5 ]", "25"), ("P=? [ n<1 U[1,2] n=1 ]", "E^-2 - E^-4")],
    );
    let far = answer(model, "R=? [ I=600 ]", 6).unwrap().number().unwrap();
    assert!(far.contains(&1200.into()) && far.has_digits(6));
}

#[test]
fn choices_and_free_cycles() {
    let model = "mdp module m x : [0..3];
        [idle] x=0 -> (x'=1);
        [idle] x=1 -> (x'=0);
        [try] x=1 -> 0.25 : (x'=2) + 0.75 : (x'=0);
        [risk] x=0 -> 0.5 : (x'=2) + 0.5 : (x'=3);
        endmodule rewards [try] true : 1; endrewards";
    assert_answers(
        model,
        &[
            ("Rmin=? [ F x=2 ]", "4"),
            ("Rmax=? [ F x=2 ]", "inf"),
            ("Rmin=? [ C ]", "0"),
            ("Rmax=? [ C ]", "4"),
            ("Rmax=? [ C<=2000000000 ]", "4"),
            ("Pmin=? [ G x!=3 ]", "0.5"),
            ("Pmax=? [ F<=1000000000 x=3 ]", "0.5"),
            ("P>0 [ F x=2 ]", "false"),
            ("P<=0.5 [ F x=3 ]", "true"),
        ],
    );
}

#[test]
fn modules_synchronise_and_share() {
    let model = "dtmc formula ready = a=0; global g : bool;
        module one a : [0..1]; [go] ready -> 0.5 : (a'=1) + 0.5 : true; [] ready & !g -> (g'=true); endmodule
        module two = one [a=b] endmodule
        rewards [go] true : 6; endrewards";
    assert_answers(model, &[("P=? [ X a=1 & b=1 ]", "1/12"), ("P=? [ X g ]", "2/3"), ("R=? [ C<=1 ]", "2")]);
    let rates = "ctmc module one a : bool; [go] !a -> 2 : (a'=true); [] !a -> 4 : true; endmodule
        module two b : bool; [go] true -> 1 : (b'=true) + 2 : true; endmodule
        rewards [] true : 1; endrewards";
    assert_answers(rates, &[("P=? [ X a ]", "0.6"), ("P=? [ F b ]", "1/3"), ("R=? [ F a ]", "4/6")]);
}

#[test]
fn filters_and_several_initial_states() {
    let model = "dtmc module m x : [0..4]; [] x>0 & x<4 -> 0.5 : (x'=x - 1) + 0.5 : (x'=x + 1); endmodule init x=1 | x=2 endinit";
    assert_answers(
        model,
        &[
            ("filter(avg, P=? [ F x=4 ], \"init\")", "3/8"),
            ("filter(sum, P=? [ F x=4 ])", "2.5"),
            ("filter(count, P>=0.5 [ F x=4 ])", "3"),
            ("filter(first, x, x>1)", "2"),
            ("filter(state, x, filter(argmax, P=? [ F x=4 ], x<3))", "2"),
            ("P>=0.5 [ F x=4 ]", "false"),
            ("filter(forall, P=? [ F x=4 ] = x/4)", "true"),
            ("\"p\": P=? [ F x=0 {x=1} ]; 2*\"p\" - 1.5", "0"),
        ],
    );
    let Answer::Range(least, greatest) = answer(model, "P=? [ F x=4 ]", 6).unwrap() else {
        panic!("no range")
    };
    assert_eq!([least, greatest].map(|it| it.print(2).value), ["0.25", "0.50"]);
}

#[test]
fn a_tie_that_bounds_cannot_break_is_undecided() {
    // By symmetry each of the two is equally likely at any time.
    let model = "ctmc module m x : [0..2]; [] x=0 -> 1 : (x'=1) + 1 : (x'=2); endmodule";
    let tie = "P=? [ F<=1 x=1 ] >= P=? [ F<=1 x=2 ]";
    assert_answers(
        model,
        &[
            (tie, "undecided"),
            (&format!("{tie} | x=0"), "true"),
            (&format!("P>0.4 [ F x=1 | {tie} & x=0 ]"), "true"),
            (&format!("P>0.6 [ F x=1 | {tie} & x=0 ]"), "undecided"),
        ],
    );
}

#[test]
fn ill_formed_models_are_refused() {
    for (model, cause) in [
        ("const a = b; const b = a; module m endmodule", "in terms of itself"),
        ("formula f = !f; module m endmodule", "in terms of itself"),
        ("global g : bool; module m [a] true -> (g'=true); endmodule", "global"),
        ("module m x : bool; endmodule module n [] true -> (x'=true); endmodule", "belongs to module"),
        ("module m x : bool; y : bool; endmodule module n = m [x=z] endmodule", "keeps the variable `y`"),
        ("module m x : bool init true; endmodule init x endinit", "`init` block"),
        ("module m x : [0..1]; endmodule init x>1 endinit", "no state"),
        ("module m x : [0..1]; [] true -> (x'=1) & (x'=0); endmodule", "twice"),
        ("module m x : [2..1]; endmodule", "empty"),
    ] {
        let errors = answer(model, "true", 6).unwrap_err();
        assert!(errors[0].message.contains(cause), "{model}: {errors}");
    }
}

#[test]
fn iteration_settles_a_stiff_ring_among_many_states() {
    // A token circles quickly past five lamps that flip slowly; by symmetry each pattern is equally likely.
    let lamp = |n| format!("module lamp{n} on{n} : bool; [] at={n} -> 0.05 : (on{n}'=!on{n}); endmodule ");
    let lamps: String = (0..5).map(lamp).collect();
    let model =
        format!("ctmc module token at : [0..4]; [] true -> 200 : (at'=mod(at + 1, 5)); endmodule {lamps}");
    assert_answers(&model, &[("S=? [ on0 & on3 & at=1 ]", "1/20")]);
}

#[test]
fn a_time_bound_may_be_irrational_but_an_instant_may_not() {
    let model = "ctmc const double l = 2^0.5; module m x : bool; [] !x -> l : (x'=true); endmodule rewards !x : l; endrewards";
    assert_answers(
        model,
        &[
            ("P=? [ F<=1/l x ]", "1 - 1/E"),
            ("P=? [ !x U[1/l,2/l] x ]", "1/E - 1/E^2"),
            ("R=? [ C<=1/l ]", "1 - 1/E"),
        ],
    );
    for property in ["P=? [ F=l x ]", "R=? [ I=l ]"] {
        assert!(answer(model, property, 6).unwrap_err().to_string().contains("not exact"));
    }
}

#[test]
fn a_stiff_chain_of_many_states_is_squared() {
    // Thirty stages, each left at the rate 1e-6, beside a switch that is a billion times faster.
    let model = "ctmc module a x : [0..30]; [] x<30 -> 1e-6 : (x'=x+1); endmodule
        module b y : bool; [] true -> 1000 : (y'=!y); endmodule";
    let factorial = (1..=29).map(|it| format!("{it}.0")).collect::<Vec<_>>().join("*");
    assert_answers(model, &[("P=? [ F=1e6 x=29 ]", &format!("1/E/({factorial})"))]);
}

#[test]
fn a_walk_from_the_middle_of_a_large_square_meets_each_side_alike() {
    let model = "dtmc module m x : [0..120] init 60; y : [0..120] init 60;
        [] x>0 & x<120 & y>0 & y<120 -> 0.25:(x'=x+1) + 0.25:(x'=x-1) + 0.25:(y'=y+1) + 0.25:(y'=y-1); endmodule";
    let found = answer(model, "P=? [ F x=120 ]", 6).unwrap().number().unwrap();
    assert!(found.has_digits(6) && found.contains(&(1, 4).into()), "{found:?}");
}

/// Goes from `x=1` to `x=4` at a rate that the formula gives, and earns it as a reward.
fn three_steps(formula: &str) -> String {
    format!(
        "ctmc formula f = {formula}; module m x : [1..4]; [] x<4 -> f : (x'=x + 1); endmodule
        rewards \"time\" true : 1; endrewards rewards \"sum\" [] true : f; endrewards"
    )
}

#[test]
fn rates_and_rewards_that_depend_on_the_state() {
    for (formula, [a, b, c]) in [
        ("x/3 + 0.1 + x", ["43/30", "83/30", "41/10"]),
        ("-(0.5 - x) * 0.2", ["0.1", "0.3", "0.5"]),
        ("pow(0.5, x - 1)", ["1", "0.5", "0.25"]),
        ("pow(x/2, -2)", ["4", "1", "4/9"]),
        ("pow(x*x/4, 0.5)", ["0.5", "1", "1.5"]),
        ("pow(x/2 - 1, 2*x - 2) + 1", ["2", "1", "17/16"]),
        ("min(x/2, 1.25, 7) + max(0.1, x - 2)", ["0.6", "1.1", "2.25"]),
        ("x=2 ? 1/7 : 1/(x - 2)^2", ["1", "1/7", "1"]),
        ("x/2>1 ? 0.3 : floor(x/2) + 0.5", ["0.5", "1.5", "0.3"]),
        ("pow(1e-9, x)", ["1e-9", "1e-18", "1e-27"]),
        ("2e9 * x", ["2e9", "4e9", "6e9"]),
    ] {
        assert_answers(
            &three_steps(formula),
            &[
                ("R{\"time\"}=? [ F x=4 ]", &format!("1/({a}) + 1/({b}) + 1/({c})")),
                ("R{\"sum\"}=? [ F x=4 ]", &format!("{a} + {b} + {c}")),
            ],
        );
    }
}

#[test]
fn a_rate_that_goes_wrong_in_one_state_is_refused() {
    for (formula, cause) in [
        ("2.5 - x", "is negative"),
        ("1/(3 - x)", "zero"),
        ("(1000000000 * x) / 7", "overflow"),
        ("x + 2147483645 + 0.5", "overflow"),
    ] {
        let error = answer(&three_steps(formula), "P=? [ F x=4 ]", 6).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("x=3"), "{formula}: {error}");
    }
}

/// `x` takes `value` in one step, and `y` takes what the renaming makes of it.
fn copied(value: &str, pairs: &str) -> String {
    format!(
        "dtmc const N = 2; const M = 3; const K = N; formula least = min(7, 4); formula other = 9;
        module m x : [0..300]; [go] true -> (x'={value}); endmodule
        module n = m [x=y, {pairs}] endmodule"
    )
}

#[test]
fn a_renaming_replaces_functions() {
    for (value, pairs, original, copy) in [
        ("min(2, 5, 3)", "min=max", 2, 5),
        ("func(max, 2, 5)", "max=min", 5, 2),
        ("10*min(2, 5) + max(3, 4)", "min=max, max=min", 24, 53),
        ("min(min(1, 6), 3)", "min=max", 1, 6),
        ("least", "min=max", 4, 7),
        ("100*floor(1.6) + 10*ceil(1.2) + round(1.7)", "floor=ceil, ceil=round, round=floor", 122, 211),
        ("pow(5, 3) + 2^3", "pow=mod", 133, 10),
        ("mod(5, 3)", "mod=pow", 2, 125),
        ("round(log(8, 2))", "log=max, round=min", 3, 8),
    ] {
        let property = format!("P=? [ X x={original} & y={copy} ]");
        assert_answers(&copied(value, pairs), &[(&property, "1")]);
    }
    let everywhere = "dtmc module m x : [0..min(1, 3)] init min(0, 2);
        [go] x=min(0, 2) -> min(0.25, 0.75) : (x'=x + 1) + max(0.25, 0.75) : true; endmodule
        module n = m [x=y, min=max, max=min] endmodule";
    assert_answers(everywhere, &[("P=? [ X x=1 & y=3 ]", "3/16")]);
}

#[test]
fn a_name_that_a_function_has_too_can_be_renamed() {
    let model = "dtmc const floor = 1; const ceiling = 2; module m round : [0..9];
        [min] round=0 -> (round'=round(1.6) + floor + floor(0.5) + min(0, 1)); endmodule
        module n = m [round=round2, floor=ceiling, min=other] endmodule";
    assert_answers(model, &[("P=? [ F round=3 & round2=4 ]", "1")]);
}

#[test]
fn a_renaming_that_cannot_be_made_is_refused_at_its_pair() {
    for (value, pair, cause) in [
        ("min(1, 2)", "min=N", "`N`, which is no function"),
        ("least", "min=floor", "in `min(7, 4)`: `floor` takes one argument, not 2"),
        ("max(1, 2, 3)", "max=pow", "two arguments, not 3"),
        ("true ? 1 : 2", "true=false", "`true` is a value"),
    ] {
        let errors = answer(&copied(value, pair), "true", 6).unwrap_err();
        assert!(errors[0].message.contains(cause) && errors[0].span.text() == pair, "{errors}");
    }
}

#[test]
fn a_pair_that_changes_nothing_gets_a_warning() {
    for (value, pairs, idle) in [
        ("least", "least=other", &["least=other"][..]),
        ("K", "N=M", &["N=M"]),
        ("1", "og=went, min=max", &["og=went", "min=max"]),
        ("min(N, 1)", "N=M, M=N, min=max, max=min, go=went", &[]),
    ] {
        let mut warnings = Diagnostics::new();
        Model::parse(&Source::new("model", copied(value, pairs))).unwrap().flattened(&mut warnings).unwrap();
        assert_eq!(warnings.iter().map(|it| it.span.text()).collect::<Vec<_>>(), idle);
    }
}

#[test]
fn expected_steps_and_time() {
    let retry = "dtmc const T = 3; module m Tmin : [0..2];
        [] Tmin=0 -> 0.125 : (Tmin'=1) + 0.875 : true; [] Tmin=1 -> 0.5 : (Tmin'=2) + 0.5 : true; endmodule
        rewards true : 7; endrewards";
    assert_answers(
        retry,
        &[
            ("T=? [ F Tmin=1 ]", "8"),
            ("Tmin=? [ F Tmin>1 ] / T", "10/3"),
            ("T=? [ F Tmin=0 ]", "0"),
            ("T=? [ F Tmin=T ]", "inf"),
            ("T<T*T [ F Tmin=1 ]", "true"),
            ("T>8 [ F Tmin=1 ]", "false"),
            ("T=? [ F T<T [ F Tmin=2 ] ]", "8"),
            ("filter(sum, T=? [ F Tmin=2 ])", "12"),
            ("filter(max, T=? [ F Tmin=1 ])", "inf"),
            ("P=? [ F<=T Tmin>0 ]", "1 - 0.875^3"),
            ("T<5", "true"),
            ("LRA=? [ Tmin=2 ] + R=? [ LRA ]", "8"),
        ],
    );
    let stages =
        "ctmc module m x : [0..2]; [] x=0 -> 4 : (x'=1) + 9 : true; [] x=1 -> 0.1 : (x'=2); endmodule";
    assert_answers(stages, &[("T=? [ F x=2 ]", "1/4 + 10")]);
    let routes = "module m x : [0..2]; [fast] x=0 -> 0.5 : (x'=1) + 0.5 : true;
        [slow] x=0 -> 0.1 : (x'=1) + 0.9 : true; [on] x=1 -> (x'=2); [wait] x=1 -> true; endmodule";
    assert_answers(
        &format!("mdp {routes}"),
        &[
            ("Tmin=? [ F x=2 ]", "3"),
            ("Tmax=? [ F x=1 ]", "10"),
            ("Tmax=? [ F x=2 ]", "inf"),
            ("T<5 [ F x=1 ]", "false"),
            ("T>1.5 [ F x=1 ]", "true"),
        ],
    );
    assert!(answer(routes, "T=? [ F x=1 ]", 6).unwrap_err()[0].message.contains("choices"));
    assert_answers(
        &format!("smg player a [fast], [slow] endplayer player b [on], [wait] endplayer {routes}"),
        &[
            ("<<b>> Tmin=? [ F x=2 ]", "11"),
            ("<<a>> Tmin=? [ F x=2 ]", "inf"),
            ("<<a,b>> Tmin=? [ F x=2 ]", "3"),
        ],
    );
    // Each side shows a coin, and a match ends the game: both do best to toss theirs.
    let pennies = "csg player a one endplayer player b two endplayer
        module one [h1] true -> true; [t1] true -> true; endmodule
        module two [h2] true -> true; [t2] true -> true; endmodule
        module table over : bool; [h1,h2] true -> (over'=true); [t1,t2] true -> (over'=true); endmodule";
    assert_answers(pennies, &[("<<a>> Tmin=? [ F over ]", "2")]);
}
