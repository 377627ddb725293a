//! Prediction sheets, FMEDAs and bills of materials: where their tables, parts and rates are.

use depm_source::Severity::{Error, Limit, Warning};

use super::reading::Given::{AfterParts, InAnalysisFile};
use super::reading::{model, read};
use crate::support::{depm_in, scratch};

#[test]
fn one_table_in_many_layouts() {
    for table in [
        // Headings of rates.
        "Component,Component_Class,Base_FIT\nbattery,Cell,2000\nradio,Link,500",
        "Part,Class,Base FR (FPMH)\nbattery,Power,2\nradio,Link,0.5",
        "Part,Handbook MTTF (kh)\nbattery,500\nradio,2000",
        "Part,λb (FPMH),πE,λp (FPMH)\nbattery,1,2,2\nradio,0.1,5,0.5",
        "Part,λS (FIT),λD (FIT),λ total (FIT)\nbattery,1500,500,2000\nradio,400,100,500",
        "Part,Value\nbattery,2000 FIT\nradio,MTBF 2000000 h",
        "Part,FIT,Vendor MTBF (h)\nbattery,2000,500000\nradio,500,2000000",
        "part,failure_rate_fit,Base FIT\nbattery,,2000\nradio,,500",
        "Component,lambda (1/h),r,s\nbattery,2e-6,4,0.5\nradio,5e-7,2,0.5",
        // Headings in two rows.
        "Part,Failure rate (FIT),\n,Unit,Total\nbattery,2000,2000\nradio,500,500",
        ",,Failure rate (FIT),\nPart,Qty,Unit,Total\nbattery,1,2000,2000\nradio,1,500,500",
        "Part,Failure\nName,Rate (FIT)\nbattery,2000\nradio,500",
        "LRU,Base failure rate\n,[1/h]\nbattery,2e-6\nradio,5e-7",
        // The column of parts.
        "SubSystem,MTBF (hrs)\nbattery,500000\nradio,2000000",
        "Item,Description,FIT\n1,Battery,2000\n2,Radio,500",
        "Name,Tag,FIT\nMain battery,battery,2000\nUHF link,radio,500",
        "Unit,MTBF\nbattery,500000\nradio,2000000",
        ",FIT\nbattery,2000\nradio,500",
        // Title blocks and totals.
        "Name,Drone prediction,\nIssue,3,\n,,\nLRU,Description,FIT\nbattery,Cells,2000\nradio,Link,500",
        "Name,Drone,MTBF,400000\nNo.,LRU,Notes,FIT\n1,battery,,2000\n2,radio,,500\n,,Total,2500",
        "Part,FIT\nbattery,2000\nPower subtotal,2000\nradio,500\nTotal electronics,2500\n,2500",
        ",Reliability,FIT\nName,FIT,Frequency,2024\nbattery,2000,10,3\nradio,500,10,3",
        // Several tables.
        "Part,Class,,Component,FIT\nbattery,Power,,radio,500\nradio,Link,,battery,2000",
        "Part,Mass,,Component,FIT\nbattery,1,,radio,500\nradio,2,,battery,2000",
        "Part,Class,Component,FIT\nbattery,Power,radio,500\nradio,Link,battery,2000",
        "Part,FIT,Part,MTBF (h)\nbattery,2000,radio,2000000",
        "Part,FIT\nbattery,2000\n,\nPart,MTBF (h)\nradio,2000000",
        "LRU,FPMH\nradio,0.5\nPart,FIT\nbattery,2000",
        "Part,FIT,Subsystem,Class\nbattery,2000,gyro,a\nradio,500,gyro,b",
        "Part,Failure rate\n,FIT\nbattery,2000\nPart,Failure rate\n,1/h\nradio,5e-7",
        "Part,Failure rate\n,FIT\nbattery,2000\nPart,Failure rate\n,FIT\nradio,500",
        "Part,FIT\nbattery,2000\nFPMH,LRU\n0.5,radio",
    ] {
        for given in [AfterParts, InAnalysisFile("")] {
            let outcome = read(given, table);
            assert!(outcome.system.is_some(), "{table}");
            assert_eq!(outcome.quiet_rates(), "battery=2000 radio=500", "{table}");
        }
    }
}

#[test]
fn a_list_of_designators_gives_each_the_rate() {
    for list in ["\"C1, C2, C3\"", "C1-C3", "C1 C2 C3", "C1..3", "\"C1,C2-C3\""] {
        let table = format!("Comment,Designator,Quantity,FIT\n100n,{list},3,2");
        assert_eq!(read(AfterParts, table).quiet_rates(), "C1=2 C2=2 C3=2", "{list}");
    }
    let finer = "Component,Ref Des,FIT\nCapacitor,C1,1\nCapacitor,\"C2, C3\",2";
    assert_eq!(read(AfterParts, finer).quiet_rates(), "C1=1 C2=2 C3=2");
    read(AfterParts, "Part,FIT\nC1-C4,2").says(Error, "`C4` matches no part");
}

#[test]
fn the_total_of_a_line_is_not_the_rate_of_one_piece() {
    for table in [
        "Component,Quantity,Failure Rate (FIT),Total FIT,MTBF (hours)\nGyro,3,5000,15000,66667",
        "Part,Qty,Total FIT\nGyro,3,15000",
        "Part,Qty,Unit FIT,FIT\nGyro,3,5000,15000",
        "Part,N,MTBF (h),Total failure rate (FPMH)\nGyro,3,200000,15",
    ] {
        assert_eq!(
            read(AfterParts, table).quiet_rates(),
            "gyro[1]=5000 gyro[2]=5000 gyro[3]=5000",
            "{table}"
        );
    }
    read(AfterParts, "Part,Total FIT\nGyro,15000").says(Error, "is a total");
    read(AfterParts, "Part,Qty,FIT,MTBF\nGyro,3,5000,50000").says(Error, "contradicts");
}

#[test]
fn an_assembly_with_the_sum_of_its_parts_is_a_subtotal() {
    let rates = |total| read(AfterParts, format!("part,fit\nArm,{total}\nMotor,10\nEsc,5")).rates();
    assert!(rates(25).starts_with("arm[1].esc=5 arm[1].motor[1]=10"));
    assert_eq!(rates(30), "arm[1]=30 arm[2]=30");
}

#[test]
fn nothing_is_guessed_in_silence() {
    for (table, severity, words) in [
        (
            "Part,Base FIT,Adjusted FIT\nbattery,1,2",
            Error,
            "`Base FIT` and `Adjusted FIT` give `battery` different",
        ),
        ("Part,Qty,Base FIT,Total FIT\nGyro,3,1,6", Error, "[columns]"),
        ("Part,FIT,Adjusted FIT\nbattery,1,2", Warning, "`Adjusted FIT` has another for `battery`"),
        ("Part,λSD,λSU,λDD,λDU\nbattery,1,2,3,4", Error, "not the whole failure rate"),
        ("Part,λb (FPMH),πE\nbattery,1,2", Warning, "`πE` is not applied"),
        ("Part,Class,Base FR\nbattery,Power,1", Error, "neither has its heading `Base FR`"),
        ("Part,Acme FIT\nbattery,1", Warning, "`acme`"),
        ("Part,Base FIT x 1000\nbattery,1", Error, "is not understood"),
        (
            "Part,Class,Ausfälle\nbattery,Power,12",
            Warning,
            "`Ausfälle` is not read, so the table gives no rates",
        ),
        ("Name,Drone\nIssue,3\nLRU,Lifetime\nbattery,3", Error, "`LRU`, `Lifetime`"),
        ("Name,Drone\nLRU,Description,FIT\nakku,Cells,100", Error, "under `LRU`, `Description`"),
        ("From,To,FIT\nbattery,radio,1", Warning, "`To` names parts too"),
        ("Part,Class,,Component,FIT\nbattery,Power,,Diode,9", Warning, "side by side"),
        ("Part,FIT,,,\nbattery,1,,Part,FIT\n,,,radio,5", Warning, "another table"),
        ("Part,FIT\nbattery,1\nPart,Mass\nradio,4", Error, "second table"),
        ("Part,How it fails,FIT\nradio,dead,5\n,weak,6", Error, "continues the part above only"),
        ("Part,FIT\nbattery,1\nradio,2\nTotal pressure probe,5", Error, "matches no part"),
        (
            "Part,FIT,CCF,Beta\n,FIT,,‰\nGyro,1,gyros,0.5",
            Warning,
            "`‰` is not understood as the unit of `Beta`",
        ),
    ] {
        read(AfterParts, table).says(severity, words);
    }
}

#[test]
fn columns_settles_what_is_unclear() {
    let table = "Part,Sub-component,Base FIT,Adjusted FIT,λDU (1/h),Wert\nradio,battery,1,2,3e-9,4";
    let with = |rate: &str| {
        read(InAnalysisFile(&format!("part = 'Sub-component'\nfailure_rate_fit = '{rate}'")), table)
    };
    for (heading, rates) in
        [("Base FIT", "battery=1"), ("adjusted fit", "battery=2"), ("λDU (1/h)", "battery=3")]
    {
        assert_eq!(with(heading).quiet_rates(), rates);
    }
    assert_eq!(with("Wert").says(Warning, "is read in FIT").rates(), "battery=4");
    with("Adjustd FIT").says(Error, "no table has the heading").says(Error, "did you mean `Adjusted FIT`?");
    read(InAnalysisFile("quantiy = 'Wert'"), table).says(Error, "did you mean `quantity`?");
    read(InAnalysisFile("part = 'Part'\nclass = 'Part'"), table).says(Error, "is already the heading");
}

#[test]
fn a_heading_need_only_be_in_one_table_and_a_later_table_overrides() {
    let analysis = "format = 1\nmodel = 'model.uml'\nparts = ['a.csv', 'b.csv']\n[columns]\nfailure_rate_fit = 'Worst FIT'";
    let files = [
        ("model.uml", &model()[..]),
        ("all.toml", analysis),
        ("a.csv", "part,fit\n*,1"),
        ("b.csv", "part,Worst FIT\nC1,7"),
    ];
    let json = depm_in(scratch(&files).path(), &["inspect", "all.toml", "--format", "json"]).json();
    assert_eq!([0, 1].map(|index| json["parts"][index]["failure_rate_fit"].clone()), ["7", "1"]);
}

#[test]
fn after_parts_a_summary_above_a_plain_table_stays_unread() {
    let table = "Worst parts,FPMH\nbattery,2\nPart,FIT\nbattery,2040";
    assert_eq!(
        read(AfterParts, table).says(Warning, "the table with `FPMH` is not read").rates(),
        "battery=2040"
    );
}

#[test]
fn a_sheet_has_a_limit_of_headers() {
    read(AfterParts, "Part,FIT\nbattery,1\nPart,MTBF\nradio,1\n".repeat(501)).says(Limit, "rows of headings");
}
