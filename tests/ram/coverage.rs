//! Remote sensing. The reference counts come from two independent tests of visibility.

use super::*;

const SAMPLES: f64 = 1_440_000.0;

/// A column of one of the tables, to twelve decimal places.
fn column(findings: &Value, table: usize, name: &str) -> Vec<String> {
    let rows = findings["tables"][table]["rows"].as_array().unwrap();
    rows.iter().map(|row| format!("{:.12}", real(result(row, name)))).collect()
}

#[test]
fn one_satellite_and_the_number_down() {
    let findings = solve(REMOTE_SENSING, "time_step=12h", 21);
    expect(&findings, 19, &[("satellite_availability", "0.98635786930980534398")]);
    let expected = [
        ("short_outage_probability", "0.0063054840960444177"),
        ("long_outage_probability", "0.0073366465941502383"),
        ("outages_per_year", "12.07438118377140325"),
        ("recoveries_per_year", "873.0059232037185"),
    ];
    expect(&findings, 15, &expected);
    let probabilities =
        ["0.662270505220", "0.274792174288", "0.055108685831", "0.007113847044", "0.000664134418"];
    assert_eq!(column(&findings, 0, "probability"), probabilities);
    let cumulative =
        ["0.662270505220", "0.937062679508", "0.992171365339", "0.999285212384", "0.999949346802"];
    assert_eq!(column(&findings, 0, "cumulative"), cumulative);
    assert!(
        column(&solve(REMOTE_SENSING, "time_step=12h satellites=24", 9), 0, "cumulative")[3]
            .starts_with("0.9997")
    );
}

#[test]
fn each_kind_of_outage_alone_has_its_own_rates() {
    let no_short = "outage.orbit_trim.per_year=0 outage.attitude_trim.per_year=0 outage.upset.per_year=0";
    for (settings, outages, recoveries) in
        [("reliability=1", "12", "1877.142857142857"), (no_short, "0.07438118377140325", "10")]
    {
        let findings = solve(REMOTE_SENSING, &format!("time_step=12h {settings}"), 18);
        expect(&findings, 15, &[("outages_per_year", outages), ("recoveries_per_year", recoveries)]);
    }
}

#[test]
fn stopping_at_three_failures_overstates_the_unavailability() {
    let findings = solve(REMOTE_SENSING, "failures_counted=3", 12);
    let value = |name| real(result(&findings, name));
    assert_eq!(format!("{:.1}", (1.0 - value("truncated_availability")) / value("unavailability")), "4.5");
}

struct Reference {
    altitude: &'static str,
    /// The footprint in degrees, and the period in seconds.
    geometry: &'static str,
    in_view: [u32; 5],
    /// Covered at the worst point, and with all points covered.
    instants: [u32; 2],
    /// With no failure, the worst one and the worst pair.
    covered: [u32; 3],
    /// Without satellite 0, without 0 and 1, and without 0 and 5.
    covered_without: [&'static str; 3],
    coverage: [&'static str; 5],
    /// Up to 2, 3 and 4 failures.
    truncated: [&'static str; 3],
    upper_bound: &'static str,
    exact: &'static str,
    first_failure_free: &'static str,
}

fn holds(reference: &Reference) {
    let altitude = format!("altitude={}", reference.altitude);
    let findings = solve(REMOTE_SENSING, &altitude, 17);
    let value = |name| real(result(&findings, name));
    assert_eq!(
        format!("{:.9} {:.6}", value("footprint_half_angle"), value("orbital_period") * 3600.0),
        reference.geometry
    );
    assert_eq!(
        column(&findings, 1, "samples"),
        reference.in_view.map(|count| format!("{:.12}", f64::from(count)))
    );
    assert_eq!(
        ["worst_point_coverage", "full_coverage"].map(|it| (value(it) * 1440.0).round() as u32),
        reference.instants
    );
    let shares = ["coverage", "worst_failure_coverage", "worst_pair_coverage"];
    assert_eq!(shares.map(|it| (value(it) * SAMPLES).round() as u32), reference.covered);
    assert_eq!(column(&findings, 0, "coverage"), reference.coverage);
    assert_eq!(column(&findings, 0, "truncated_availability")[2..], reference.truncated);
    assert_eq!(format!("{:.12}", value("truncated_availability")), reference.truncated[2]);
    assert_eq!(format!("{:.12}", value("truncated_upper_bound")), reference.upper_bound);
    assert_eq!(format!("{:.12}", value("availability_first_failure_free")), reference.first_failure_free);
    expect(&findings, 15, &[("availability", reference.exact)]);
    assert_near(result(&findings, "unavailability"), 1.0 - reference.exact.parse::<f64>().unwrap());
    for (failed, covered) in ["0", "[0,1]", "[5,0]"].into_iter().zip(reference.covered_without) {
        let findings = solve(REMOTE_SENSING, &format!("{altitude} failed_satellites={failed}"), 9);
        assert_eq!(result(&findings, "covered_samples")["value"], covered);
    }
}

#[test]
fn at_900_km_the_cone_sets_the_footprint() {
    holds(&Reference {
        altitude: "900km",
        geometry: "21.199737535 6179.329019",
        in_view: [220_154, 671_182, 445_450, 102_692, 522],
        instants: [1031, 0],
        covered: [1_219_846, 1_197_306, 1_162_142],
        covered_without: ["1197395", "1174955", "1174856"],
        coverage: ["0.847115277778", "0.831578657407", "0.815330909962", "0.798354470443", "0.780631760628"],
        truncated: ["0.834462585319", "0.840141956909", "0.840660401330"],
        upper_bound: "0.840711054528",
        exact: "0.840698947921845",
        first_failure_free: "0.844968289615",
    });
}

#[test]
fn at_1300_km_the_horizon_does() {
    holds(&Reference {
        altitude: "1300km",
        geometry: "33.830512962 6695.681175",
        in_view: [0, 15_462, 412_339, 821_554, 190_645],
        instants: [1440, 1440],
        covered: [1_440_000, 1_439_435, 1_428_375],
        covered_without: ["1439461", "1438958", "1438906"],
        coverage: ["1.000000000000", "0.999642083333", "0.998625898787", "0.996810923303", "0.994051802870"],
        truncated: ["0.991997287728", "0.999088448169", "0.999748632185"],
        upper_bound: "0.999799285383",
        exact: "0.999798773228146",
        first_failure_free: "0.999897125927",
    });
}

#[test]
fn at_1100_km() {
    assert_eq!(result(&solve(REMOTE_SENSING, "altitude=1100000m", 6), "availability")["value"], "0.999012");
}

#[test]
fn a_box_is_the_list_of_its_cells_centres_even_across_the_180th_meridian() {
    let cells = "target={south=\"-20deg\",north=\"0deg\",west=\"170deg\",east=\"-170deg\",rows=1,columns=2}";
    let [cells, points] =
        [cells, "target=[[-10,175],[-10,-175]]"].map(|target| solve(REMOTE_SENSING, target, 12));
    assert_eq!(cells["results"], points["results"]);
}

/// The one sample lies on the edge of a footprint of 60°, since the orbit's radius is twice the Earth's.
#[test]
fn a_sample_on_the_edge_widens_the_bounds() {
    let settings = "satellites=1 planes=1 phasing=0 altitude=6378.137km target=[[0,60]] coverage_time=1s";
    let findings = solve(REMOTE_SENSING, settings, 6);
    let coverage = result(&findings, "coverage");
    assert_eq!(["lower", "upper"].map(|end| crate::support::number(&coverage[end])), [0, 1]);
    assert_eq!(result(&findings, "availability")["digits"], 0);
}

#[test]
fn spares_shorten_the_replacement_by_erlangs_formula() {
    let times = "time_step=12h orbit_spare_time=10h ground_spare_time=100h restock_time=1y";
    let load = 30.0 * -0.8f64.ln() / 3.0;
    let in_plane = (load / 6.0) / (1.0 + load / 6.0);
    let on_ground = |load: f64| load * load / 2.0 / (1.0 + load + load * load / 2.0);
    let from_ground = |load| 100.0 + 776.0 * on_ground(load);
    for (spares, hours) in [
        ("", 876.0),
        ("orbit_spares=1", 10.0 + 866.0 * in_plane),
        ("ground_spares=2", from_ground(load)),
        ("orbit_spares=1 ground_spares=2", 10.0 + (from_ground(load * in_plane) - 10.0) * in_plane),
    ] {
        let findings = solve(REMOTE_SENSING, &format!("{times} {spares}"), 12);
        assert_near(result(&findings, "mean_replacement_time"), hours);
        assert_near(
            result(&findings, "satellite_availability"),
            1.0 / (1.0 + (56.0 + load / 30.0 * hours) / 8760.0),
        );
    }
}
