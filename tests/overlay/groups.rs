use super::*;

fn craft(table: &str) -> Case {
    let model = Plain::default().block("Aocs", "wheel:Wheel*4 tracker:Tracker");
    let xmi = model.block("Craft", "aocs:Aocs prime:Computer backup:Computer").xmi();
    Case::new(xmi, &format!("part,failure_rate_fit,group,required\n{table}"))
}

const GROUPS: &str = "Wheel,900,,3 of 4\nComputer,1200,computers,1\nTracker,300,,\n";

fn wheels() -> f64 {
    let (lost, ok) = (q(900), 1.0 - q(900));
    1.0 - ok.powi(4) - 4.0 * lost * ok.powi(3)
}

#[test]
fn members_count_only_through_their_group() {
    let (craft, pair) = (craft(GROUPS), q(1200).powi(2));
    craft.assert_lost("Craft", any(&[wheels(), pair, q(300)]));
    craft.assert_lost("aocs", any(&[wheels(), q(300)]));
    craft.assert_lost("computers & aocs.wheel", pair * wheels());
    craft.assert_lost("wheel = error", wheels());
    craft.assert_lost("prime", q(1200));
}

#[test]
fn a_part_needs_the_required_members_or_all_that_feed_it() {
    let fed = |from: &str| craft(GROUPS).add(&format!("from = {from}; to = \"aocs.tracker\""));
    fed("\"Wheel\"").assert_lost("aocs.tracker", any(&[wheels(), q(300)]));
    fed("\"computers\"").assert_lost("aocs.tracker", any(&[q(1200).powi(2), q(300)]));
    fed(r#"["aocs.wheel[1]", "aocs.wheel[2]"]"#).assert_lost("aocs.tracker", any(&[q(900), q(900), q(300)]));
}

#[test]
fn no_error_flows_between_members() {
    let case = Case::new(power(), POWER).cut("from = \"bus\"; to = \"Battery\"");
    assert!(!case.flows().contains(&"a>b".to_owned()));
    case.assert_lost("a", q(2000));
}

#[test]
fn assemblies_stand_in_for_each_other() {
    let table =
        "part,failure_rate_fit,group,required\nSide,,sides,1\nConverter,700,,\nCpu,1200,,\nharness,50,,\n";
    let case = Case::new(sides(), table);
    case.assert_lost("Avionics", any(&[q(1900).powi(2), q(50)]));
    // A member's channel carries what feeds the part, not all that is in the member.
    case.add("from = \"Cpu\"; to = \"harness\"").assert_lost("harness", any(&[q(1200).powi(2), q(50)]));
}

#[test]
fn groups_nest() {
    let xmi =
        Plain::default().block("Side", "cpu:Cpu*2 clock:Clock").block("Top", "side:Side*2 sink:Sink").xmi();
    let case = Case::new(xmi, "part,failure_rate_fit,required\nside,,1\nCpu,3000,1\nClock,400,\nsink,0,\n");
    let side = any(&[q(3000).powi(2), q(400)]);
    case.assert_lost("Top", side.powi(2));
    case.assert_lost("side[1].cpu", q(3000).powi(2));
    case.add("from = \"side\"; to = \"sink\"").assert_lost("sink", side.powi(2));
}

#[test]
fn a_common_cause_strikes_a_whole_group() {
    let xmi = Plain::default().block("Top", "pump:Pump*2").xmi();
    let case =
        Case::new(xmi, "part,failure_rate_fit,required,common_cause_group,beta\npump,1000,1,pumps,0.1\n");
    case.assert_lost("pump", any(&[q(900).powi(2), q(100)]));
}

#[test]
fn a_ports_own_redundancy_stands() {
    use crate::sketch::{Sketch, part};
    let parts =
        [part("a", "900"), part("b", "900"), part("c", "900"), part("user", "0").voting(2, &["a", "b", "c"])];
    let xmi = Sketch { parts: parts.to_vec(), failures: Vec::new() }.xmi();
    let case = Case::new(xmi, "part,group,required\na,trio,1\nb,trio,1\nc,trio,1\n");
    case.assert_lost("user", 3.0 * q(900).powi(2) - 2.0 * q(900).powi(3));
    case.assert_lost("trio", q(900).powi(3));
}

#[test]
fn a_member_that_brings_down_its_group_gets_a_warning() {
    let xmi = Plain::default()
        .block("Top", "a:Side b:Side link:Link")
        .join("Top", "a link")
        .join("Top", "b link")
        .xmi();
    let case = Case::new(xmi, "part,failure_rate_fit,group,required\nSide,900,sides,1\nlink,10,,\n");
    assert!(!case.analyze("sides").stderr.contains("brings down"));
    let one_way = case.cut("from = \"b\"; to = \"link\"");
    assert!(one_way.analyze("sides").stderr.contains("an error in `a` reaches `b` through `link`"));
}

#[test]
fn unsound_groups_are_refused() {
    for (rows, words) in [
        ("Wheel,900,,5\n", "requires 5, but its members are only 4"),
        ("Wheel,900,,3 of 5\n", "requires 3 of 5"),
        ("prime,1,pair,1\nbackup,1,pair,2\n", "a group has one `required`"),
        ("aocs.wheel[1],900,,1\n", "`aocs.wheel[2]` has none"),
        ("prime,1,g,1\nTracker,1,g,1\n", "members in different assemblies"),
    ] {
        craft(rows).assert_refused(words);
    }
}

#[test]
fn doubtful_groups_are_named() {
    for (rows, words) in [
        ("Computer,1200,,1\n", "`backup` and `prime` are different parts"),
        ("Computer,1200,pair,\n*,1,,\nWheel,1,,3\n", "no `required` does nothing: `pair`"),
        ("Wheel,900,attitude,3\nTracker,1,attitude,\n", "`aocs.tracker` is taken to stand in for"),
        ("Wheel,900,attitude,1\nTracker,1,attitude,1\n", "to stand in for `aocs.tracker`"),
        ("prime,1200,pair,1\n", "the group `pair` has only `prime`"),
        ("Computer,1200,Craft,1\n", "so the group is `Craft#2`"),
        ("Computer,1200,prime,1\n", "so the group is `prime#2`"),
    ] {
        let run = craft(rows).run("analyze", &["--verbose"]);
        assert!(run.status == 0 && run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn every_analysis_and_engine_sees_the_groups() {
    let case = craft(GROUPS);
    let sets = case.run("cutsets", &["--failure", "Craft", "--format", "csv"]);
    // The tracker, the two computers, and six pairs of wheels.
    assert_eq!(sets.ok().lines().count(), 1 + 1 + 1 + 6);
    let question = ["--failure", "computers", "--time", "100000h", "--format", "json", "--digits", "9"];
    let explicit = case.run("analyze", &[&question[..], &["--engine", "explicit"]].concat());
    assert_near(&explicit.json()["results"][0], q(1200).powi(2));
}
