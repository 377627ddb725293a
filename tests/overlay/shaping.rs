use super::*;

const HEADINGS: &str = "part,failure_rate_fit,group,required,same_as,ignore\n";

fn avionics(rows: &str) -> Case {
    Case::new(sides(), &format!("{HEADINGS}{rows}"))
}

fn paths(case: &Case) -> Vec<String> {
    case.inspect()["parts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["path"].as_str().unwrap().to_owned())
        .collect()
}

const LANES: &str = "Side,,sides,1,,\nConverter,700,,,,\nCpu,1200,,,,\nharness,50,,,,\n";

#[test]
fn a_datasheet_rate_makes_an_assembly_one_part() {
    let case = avionics("Side,2000,sides,1,,\n*,50,,,,\n");
    assert_eq!(paths(&case), ["harness", "left", "right"]);
    case.assert_lost("Avionics", any(&[q(2000).powi(2), q(50)]));
    case.assert_lost("left.cpu", q(2000));
    assert!(
        case.analyze("left").stderr.contains("note: an assembly with a datasheet rate counts as one part")
    );
    let both = avionics("Side,2000,,,,\nharness,50,,,,\nCpu,1200,,,,\n").analyze("left");
    assert!(both.stderr.contains("`left.cpu` is not used"), "{}", both.stderr);
}

#[test]
fn a_box_keeps_the_connectors_that_reach_into_it() {
    let model = Plain::default().block("Imu", "chip:Chip filter:Filter").join("Imu", "chip filter");
    let xmi = model.block("Top", "imu:Imu user:User").join("Top", "imu/data:Data user").xmi();
    let case = Case::new(xmi, "part,fit\nimu,2500\nuser,400\n");
    assert_eq!(case.flows(), ["imu>user", "user>imu"]);
    case.assert_lost("user", q(2900));
}

#[test]
fn ignore_leaves_out_all_within() {
    let case = avionics("*,100,,,,\nleft,,,,,yes\n");
    assert_eq!(paths(&case), ["harness", "right.converter", "right.cpu"]);
    case.assert_lost("Avionics", q(300));
    assert!(
        case.analyze("left.cpu | harness").stderr.contains("`left.cpu` is never in error: it is left out")
    );
    avionics("*,100,,,,yes\n").assert_refused("every part of `Avionics` is left out");
}

#[test]
fn an_emptied_assembly_stands_in_for_no_other() {
    avionics(&format!("{LANES}left.*,,,,,yes\n")).assert_lost("sides", q(1900));
}

#[test]
fn two_members_that_share_an_item_lose_it_together() {
    let case = avionics(&format!("{LANES}right.converter,,,,left.converter,\n"));
    assert_eq!(paths(&case), ["harness", "left.converter", "left.cpu", "right.cpu"]);
    let lost = any(&[q(700), q(1200).powi(2)]);
    case.assert_lost("sides", lost);
    case.assert_lost("right.converter", q(700));
    let fed = case.add("from = \"left.converter\"; to = \"Cpu\"");
    fed.assert_lost("left.cpu & right.cpu", lost);
}

#[test]
fn an_assembly_may_be_the_same_as_another() {
    let case = avionics("*,100,,,,\nright,,,,left,\n");
    case.assert_lost("Avionics", q(300));
    case.assert_lost("left.cpu & right.cpu", q(100));
}

#[test]
fn a_row_for_a_block_may_take_in_the_item_itself() {
    avionics("*,100,,,,\nConverter,,,,left.converter,\n").assert_lost("Avionics", q(400));
}

#[test]
fn unsound_stand_ins_are_refused() {
    for (rows, words) in [
        ("left.cpu,,,,right.cpu,\nright.cpu,,,,left.cpu,\n", "cycle"),
        ("harness,,,,harness,\n", "cycle"),
        ("left.cpu,,,,left,\n", "one lies within the other"),
        ("left.cpu,,,,rigth.cpu,\n", "did you mean `right.cpu`?"),
        ("harness,,,,Cpu,\n", "could be any of"),
        ("left.cpu,,,,harness,\nharness,,,,,yes\n", "is left out"),
    ] {
        avionics(&format!("*,100,,,,\n{rows}")).assert_refused(words);
    }
}

/// Each lane refers to a battery, and `owned` are the root's own.
fn lanes(owned: &str) -> String {
    let model = Plain::default().block("Lane", "cpu:Cpu supply:Battery").join("Lane", "supply cpu");
    let xmi = model.block("Drone", &format!("left:Lane right:Lane {owned}")).xmi();
    let reference = |line: &str| match line.contains("name=\"supply\"") {
        true => line.replace(" aggregation=\"composite\"", ""),
        false => line.to_owned(),
    };
    xmi.lines().map(reference).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_reference_is_the_only_part_of_its_block() {
    let case = |owned: &str, rows: &str| {
        Case::new(lanes(owned), &format!("part,fit,same_as\n*,100,\n{rows}")).cut("from = \"Cpu\"")
    };
    case("battery:Battery", "").assert_lost("left.cpu & right.cpu", any(&[q(100), q(100).powi(2)]));
    case("battery:Battery", "*.supply,,itself\n").assert_lost("left.cpu & right.cpu", q(200).powi(2));
    let unclear = case("battery:Battery*2", "").analyze("left.cpu");
    assert!(unclear.stderr.contains("references count as separate parts"), "{}", unclear.stderr);
}

#[test]
fn the_written_table_gives_the_same_system() {
    let model = Plain::default().block("Side", "converter:Converter cpu:Cpu").block("Radio", "a:Amp b:Amp");
    let xmi = model.block("Top", "left:Side right:Side radio:Radio wheel:Wheel*3 rig:Rig").xmi();
    let rows = "*,100,,,,\nSide,,sides,1,,\nright.converter,,,,left.converter,\nradio,900,,,,\nwheel,,,2,,\nrig,,,,,yes\n";
    let case = Case::new(xmi, &format!("{HEADINGS}{rows}"));
    let written = Case { table: case.run("convert", &["--to", "parts"]).ok().to_owned(), ..case.clone() };
    let wheels = 3.0 * q(100).powi(2) - 2.0 * q(100).powi(3);
    [case, written]
        .iter()
        .for_each(|it| it.assert_lost("Top", any(&[q(100), q(100).powi(2), q(900), wheels])));
}

#[test]
fn a_box_keeps_the_item_that_it_refers_to() {
    let table = "part,fit,group,required\nLane,2000,lanes,1\nbattery,100,,\n";
    let case = Case::new(lanes("battery:Battery"), table).cut("from = \"Lane\"");
    case.assert_lost("left & right", any(&[q(100), q(2000).powi(2)]));
    assert_eq!(case.flows(), ["battery>left", "battery>right"]);
    let stated = avionics("Side,2000,sides,1,,\nharness,50,,,,\nConverter,,,,harness,\n");
    stated.assert_lost("sides", any(&[q(50), q(2000).powi(2)]));
}

#[test]
fn a_reference_may_be_to_a_block_in_an_absent_file() {
    let absent = |line: &str| match line.split_once(" type=\"_42617474657279\"") {
        Some((head, rest)) => {
            head.to_owned() + &rest.replacen('>', r#"><type xmi:type="uml:Class" href="Power.uml#cell"/>"#, 1)
        }
        None => line.to_owned(),
    };
    let xmi = lanes("battery:Battery").lines().map(absent).collect::<Vec<_>>().join("\n");
    assert!(xmi.contains("Power.uml"));
    let case = Case::new(xmi, "part,fit\n*,100\n").cut("from = \"Cpu\"");
    case.assert_lost("left.cpu & right.cpu", any(&[q(100), q(100).powi(2)]));
}

#[test]
fn what_borrows_from_a_member_needs_that_very_item() {
    let case = avionics(&format!("{LANES}harness,,,,left.converter,\n").replace("harness,50,,,,\n", ""));
    case.assert_lost("Avionics", any(&[q(700), q(1200) * q(1900)]));
}
