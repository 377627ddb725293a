//! Columns that bear on each other: totals, factors, quantities and further names.

use depm_source::Severity::Warning;
use depm_system::attributes::COMMON_CAUSE_GROUP;

use super::reading::Given::{AfterParts, Alone, InAnalysisFile};
use super::reading::read;

fn gyros(fit: u32) -> String {
    format!("gyro[1]={fit} gyro[2]={fit} gyro[3]={fit}")
}

#[test]
fn what_agrees_with_the_total_of_a_line_is_a_total() {
    for table in [
        "Part,Qty,Total FIT,MTBF (h)\ngyro,3,15000,66667",
        "Part,Qty,MTBF (h),Total failure rate (FPMH)\ngyro,3,66667,15",
        "Part,Qty,Nλ (FPMH),MTBF (h)\ngyro,3,15,66667",
        "Part,Qty,FIT,Total FIT\ngyro,3,15000,15000",
    ] {
        for given in [AfterParts, InAnalysisFile(""), Alone] {
            assert_eq!(read(given, table).says(Warning, "both are divided").rates(), gyros(5000), "{table}");
        }
    }
    for table in [
        "Part,Qty,Unit FIT,Total FIT\ngyro,3,900,900",
        "Part,Qty,λS (FIT),λD (FIT),λ total (FIT),FIT\ngyro,3,400,500,900,900",
        "Part,FIT,Total FIT\ngyro,900,900",
    ] {
        assert_eq!(read(AfterParts, table).says(Warning, "the rate of each").rates(), gyros(900), "{table}");
    }
    assert_eq!(read(Alone, "Part,Qty,FIT,Total FIT\nradio,1,5,5").quiet_rates(), "radio=5");
}

#[test]
fn a_total_is_divided_among_listed_parts() {
    for given in [AfterParts, Alone] {
        assert_eq!(read(given, "Designator,Total FIT\nC1-C3,6").quiet_rates(), "C1=2 C2=2 C3=2");
    }
}

#[test]
fn a_column_of_related_parts_starts_no_table() {
    for table in [
        "Part,FIT,Feeds,Vendor MTBF (h)\nbattery,100,radio,50000",
        "Part,Base FIT,Next in chain,FIT\nbattery,50,radio,100",
    ] {
        assert_eq!(read(AfterParts, table).says(Warning, "has another for").rates(), "battery=100");
    }
    for table in ["Part,FIT,Feeds,MTBF (h)\nbattery,100,radio,1e7", "Part,Feeds,FIT\nbattery,radio,100"] {
        assert_eq!(read(AfterParts, table).quiet_rates(), "battery=100");
    }
}

#[test]
fn other_names_before_the_rates_get_a_warning() {
    for heading in ["Equipment", "Device", "Gerät", ""] {
        let table = format!("Part,Supplier,{heading},FIT\nbattery,A,radio,300\nradio,B,battery,100");
        read(AfterParts, table).says(Warning, "side by side");
    }
}

#[test]
fn a_quantity_under_many_headings() {
    for heading in ["No. off", "Number fitted", "# installed", "Stück", "Nb", "No. per system", "Amount"] {
        let table = format!("Part,{heading},FIT\ngyro,2,7");
        read(AfterParts, &table).says(Warning, "2 of `gyro`");
        assert_eq!(read(Alone, &table).quiet_rates(), "gyro[1]=7 gyro[2]=7", "{heading}");
    }
}

#[test]
fn what_may_be_a_quantity_gets_a_warning() {
    for (heading, last) in [("Number", 3), ("Population", 1500), ("N", 1500)] {
        let table = format!("Part,{heading},FIT\nradio,1,10\nbattery,2,50\njoint,{last},1");
        read(Alone, table).says(Warning, &format!("`{heading}` is not read, so each row is one part"));
    }
    assert_eq!(read(Alone, "Number,Part,FIT\n1,a,10\n2,b,50").quiet_rates(), "a=10 b=50");
    read(Alone, "part,failure_rate_fit,Total FIT\ncap,10,40").says(Warning, "each row is one part");
    let both = read(Alone, "Part,Qty,Total Qty,FIT\ngyro,1,3,7");
    assert_eq!(both.says(Warning, "`Qty` is not read").rates(), gyros(7));
    let nested = read(Alone, "Part,Qty,Total Qty,FIT\nside,2,2,\nside.cpu,1,2,7");
    assert_eq!(nested.says(Warning, "`Total Qty` is not read").rates(), "side[1].cpu=7 side[2].cpu=7");
}

#[test]
fn factors_that_are_not_applied_get_a_warning() {
    for headings in ["λg (FPMH),πQ", "Generic failure rate (FPMH),Quality factor", "λ (FPMH),pi_E"] {
        for given in [AfterParts, Alone] {
            read(given, format!("Part,{headings}\nradio,1,3")).says(Warning, "is not applied");
        }
    }
    for table in [
        "Part,Base failure rate (FPMH),Environment factor,Failure rate (FPMH)\nradio,1,2,2",
        "Part,πE,λp (FPMH)\nradio,4,2",
        "Part,πE,FIT\nradio,1.0,2000",
    ] {
        for given in [AfterParts, Alone] {
            assert_eq!(read(given, table).quiet_rates(), "radio=2000", "{table}");
        }
    }
}

#[test]
fn a_footnote_is_no_unit_and_ppm_is_one() {
    for heading in ["FIT*", "Failure Rate [FIT] (Note 1)", "FIT [2]", "Failure rate* (FIT)", "λ (ppb/h)"] {
        assert_eq!(
            read(AfterParts, format!("Part,{heading}\nradio,2")).quiet_rates(),
            "radio=2",
            "{heading}"
        );
    }
    let named = |heading: &str| {
        read(InAnalysisFile(&format!("failure_rate_fit = '{heading}'")), format!("Part,{heading}\nradio,2"))
    };
    assert_eq!(named("Failure rate (ppm/h)").quiet_rates(), "radio=2000");
    named("Failure rate (milli/h)").says(Warning, "no `milli`");
}

#[test]
fn a_phrase_that_denies_a_common_cause_is_no_group() {
    let with = |name: &str| read(AfterParts, format!("part,ccf,beta\ngyro,{name},0.1"));
    let is_group =
        |name| with(name).system.unwrap().parts().any(|(_, it)| it.values.has(&COMMON_CAUSE_GROUP));
    for no in ["Indep.", "None identified", "independent failure", "Not in a group", "N.A", "no known CCF"] {
        assert!(!is_group(no), "{no}");
    }
    for name in ["No. 1", "Non-essential bus", "Independent A", "north"] {
        assert!(is_group(name), "{name}");
    }
    for doubtful in ["Standalone", "None (see the report)"] {
        with(doubtful).says(Warning, "is read as a name");
    }
}

#[test]
fn the_beta_of_a_criticality_analysis_is_no_common_cause() {
    let table = "Item,Failure Mode,λp (FPMH),α,β,t\nbattery,Open,0.1,0.6,1,10\nbattery,Short,0.1,0.4,0.5,10";
    assert_eq!(read(Alone, table).quiet_rates(), "battery=100");
    assert_eq!(read(AfterParts, table).says(Warning, "a mode's effect").rates(), "battery=100");
}
