//! Votes, quantities, failure modes and flags.

use depm_source::Severity::{Error, Note, Warning};
use depm_system::attributes::COMMON_CAUSE_GROUP;

use super::reading::Given::{AfterParts, Alone, InAnalysisFile};
use super::reading::{model, read};
use crate::support::{assert_digits, depm_in, scratch};

#[test]
fn a_vote_in_many_spellings() {
    let probability = |row: &str| {
        let table = format!("part,MTBF (h),required\n{row}");
        let folder = scratch(&[("model.uml", &model()), ("parts.csv", &table)]);
        let arguments =
            ["analyze", "model.uml", "--parts", "parts.csv", "--time", "100h", "--format", "json"];
        let json = depm_in(folder.path(), &arguments).json();
        json["results"].as_array().unwrap().last().unwrap()["value"].clone()
    };
    // 3p^2 - 2p^3 at p = 1 - e^-0.1.
    for vote in ["2", "2/3", "2 of 3", "2oo3", "2 out of 3", "2-of-3", "2+1"] {
        assert_digits(&probability(&format!("gyro,1000,{vote}")), "0.0254442", 4);
    }
    assert_digits(&probability("C1-C3,1000,2oo3"), "0.0254442", 4);
    for spoilt in ["0.75", "02-Mar", "02/03", "2/3/2026", "46056", "most"] {
        read(AfterParts, format!("part,required\ngyro,{spoilt}")).says(Error, "into a date or a fraction");
    }
    read(AfterParts, "part,required\ngyro,3 of 2").says(Error, "needs 3 of 2");
    read(AfterParts, "part,required\ngyro,2 of 4").says(Error, "2 of 4");
    read(Alone, "Part,Qty,FIT,Redundancy\npump,2,1,2").says(Warning, "does not say how many of how many");
}

#[test]
fn a_quantity_is_of_one_assembly_or_of_all() {
    for row in
        ["Gyro,3", "Gyro,3 pcs", "Motor,2", "Motor,4", "arm.esc,1", "Esc,2x", "C1-C3,3", "Gyro,A/R", "*,1"]
    {
        assert!(!read(AfterParts, format!("Part,Qty,FIT\n{row},1")).quiet_rates().is_empty(), "{row}");
    }
    for (row, words) in
        [("Gyro,4", "4 of `Gyro`, and the model has 3"), ("Motor,1", "has 4"), ("battery,0", "`ignore`")]
    {
        read(AfterParts, format!("Part,Qty,FIT\n{row},1")).says(Warning, words);
    }
}

#[test]
fn the_modes_of_a_part_are_added_up() {
    for rows in [
        "battery,open,,1400\nbattery,short,,600",
        "battery,open,,1400\nBattery,short,,600",
        "battery,open,,1400\n,short,,600",
        "battery,Total loss,,1400\n,\"Short, total\",,600\n,Total,,2000",
        "battery,open,0.7,2000\nbattery,short,0.3,2000",
        "battery,open,70%,2000\n,short,30%,",
        "battery,open,70,2000\n,short,30,",
        "battery,open,0.5,2000\nbattery,short,0.5,2000",
        "battery,open,,2000\n,short,,",
        // These rates have their ratios in them.
        "battery,open,0.7,1400\nbattery,short,0.3,600",
        "battery,,,2000\n,open,0.7,\n,short,0.3,",
        "battery,open,0.5,1000\n,short,0.5,1000\nbattery,Total,1,2000",
    ] {
        let table = format!("part,failure_mode,mode_ratio,fit\n{rows}");
        for given in [AfterParts, Alone] {
            assert_eq!(read(given, &table).quiet_rates(), "battery=2000", "{rows}");
        }
    }
    let by_the_others = "Part,Failure mode,Ratio,FIT\nbattery,open,0.5,1000\n,short,0.5,1000\nradio,dead,0.8,400\n,weak,0.2,100";
    let fmeda = "Component,Base FIT,Failure Mode,Mode %,Mode FIT,Safe FIT,Dangerous FIT\n\
                 battery,2000,Open,60,1200,0,1200\n,,Short,40,800,800,0\nradio,500,Dead,100,500,0,500";
    let with_totals = "Part,Failure mode,Total FIT,Mode FIT\nbattery,open,2000,1000\nbattery,short,2000,1000\nradio,dead,500,500";
    for table in [by_the_others, fmeda, with_totals] {
        assert_eq!(read(AfterParts, table).quiet_rates(), "battery=2000 radio=500", "{table}");
    }
}

#[test]
fn doubtful_modes_get_a_word() {
    let with = |rows: &str| read(AfterParts, format!("part,failure_mode,mode_ratio,fit\n{rows}"));
    for (rows, words, rate) in [
        ("battery,open,0.7,100\n,short,0.2,", "add up to 0.9", 90),
        ("battery,open,0.5,100\n,short,0.5,300", "each is multiplied by its ratio", 200),
        ("battery,open,,100\n,short,,100", "they are added up", 200),
        ("battery,open,,100\n,short,,50\n,Open,,100", "twice, and it counts once", 150),
        ("battery,open,,100\n,short,,50\n,drift,,", "`drift` of `battery` has no rate", 150),
        ("battery,,0.5,100", "names no mode", 100),
    ] {
        assert_eq!(with(rows).says(Warning, words).rates(), format!("battery={rate}"), "{rows}");
    }
    with("battery,open,,100\n,open,,50").says(Error, "has the mode `open` twice");
    with("battery,,,100\n,open,,70\n,short,,50").says(Error, "is not the sum of the modes");
    with("battery,open,most,100").says(Error, "is not the ratio of a mode");
}

#[test]
fn a_no_overrides_a_weaker_yes() {
    for (yes, no) in [("yes", "no"), ("x", "N"), ("TRUE", "FALSE"), ("1", "0")] {
        assert_eq!(read(AfterParts, format!("part,fit,ignore\n*,1,{yes}\nradio,,{no}")).rates(), "radio=1");
    }
    read(AfterParts, "part,ignore\nradio,maybe").says(Error, "`maybe`");
}

#[test]
fn no_is_not_the_name_of_a_common_cause() {
    let members = |no: &str| {
        let system = read(
            AfterParts,
            format!("part,common cause,beta\nGyro,gyros,0.1\ngyro[1],{no},\nC1,{no},\nC2,{no},"),
        )
        .system
        .unwrap();
        let members = system.parts().filter(|(_, part)| part.values.has(&COMMON_CAUSE_GROUP));
        members.map(|(_, part)| part.path.clone()).collect::<Vec<_>>()
    };
    for no in ["No", "FALSE", "nein", "independent"] {
        assert_eq!(members(no), ["gyro[2]", "gyro[3]"], "{no}");
    }
    for flag in ["Yes", "0", "x"] {
        read(AfterParts, format!("part,ccf,beta\nGyro,{flag},0.1"))
            .says(Warning, &format!("`{flag}` is read as a name"));
    }
}

#[test]
fn after_parts_a_loose_heading_changes_no_result() {
    let ignoring = "Part,FIT,Ignore,Required\nbattery,1,yes,\nradio,2,,";
    assert_eq!(
        read(AfterParts, ignoring).says(Note, "only under the heading `ignore`").rates(),
        "battery=1 radio=2"
    );
    assert_eq!(read(InAnalysisFile(""), ignoring).rates(), "radio=2");
    assert_eq!(read(AfterParts, format!("{ignoring}\ngyro,,,2")).rates(), "radio=2");

    let modes = "Part,Failure mode,FIT\nbattery,open,100\nbattery,short,100";
    assert_eq!(
        read(AfterParts, modes).says(Warning, "not added").says(Note, "`failure_mode`").rates(),
        "battery=100"
    );
    assert_eq!(read(InAnalysisFile(""), modes).rates(), "battery=200");
    read(AfterParts, "Part,FIT,Voting\ngyro,1,2oo3").says(Note, "only under the heading `required`");
}

#[test]
fn a_column_that_would_change_the_result_is_named() {
    for heading in ["MTTR (h)", "Duty %", "active", "Diagnostic coverage", "Weibull shape", "η (h)"] {
        let table = format!("Part,FIT,{heading}\nbattery,1,2");
        for given in [Alone, InAnalysisFile("")] {
            read(given, &table).says(Warning, &format!("`{heading}` is not read, though it would change"));
        }
    }
    read(AfterParts, "Part,FIT,MTTR\nbattery,1,2").says(Note, "`MTTR`");
}
