//! Totals and results among the parts, and parts that look like them.

use depm_source::Severity::{Error, Note, Warning};

use super::reading::Given::{AfterParts, Alone, InAnalysisFile};
use super::reading::read;

#[test]
fn a_total_in_the_column_of_modes_is_no_mode() {
    let of_all = [
        "Total failure rate",
        "Sum of all failure modes",
        "Total",
        "Drone total",
        "Total electronics",
        "Drone",
    ];
    let of_all = of_all.map(|name| format!("battery,on,100\nradio,on,300\n,{name},400"));
    let of_part = ["Battery total", "Total battery", "Subtotal battery", "Component total", "Total"];
    let of_part = ["", "battery"].map(|key| {
        of_part.map(|name| format!("battery,Open,60\n,Short,40\n{key},{name},100\nradio,Dead,300"))
    });
    let of_each = "battery,Open,60\n,Short,40\n,Total,100\nradio,Dead,300\n,Total,300\n,Total,400".to_owned();
    for rows in of_all.iter().chain(of_part.as_flattened()).chain([&of_each]) {
        for given in [AfterParts, InAnalysisFile(""), Alone] {
            let outcome = read(given, format!("Part,Failure mode,FIT\n{rows}"));
            assert_eq!(outcome.quiet_rates(), "battery=100 radio=300", "{rows}");
        }
    }
}

#[test]
fn a_mode_may_be_called_total() {
    let with = |rows| read(InAnalysisFile(""), format!("Part,Failure mode,FIT\n{rows}"));
    for rows in [
        "battery,Partial,100\nbattery,Total,100",
        "battery,Leak,100\n,Total,100",
        "battery,Leak,150\n,Total,50",
    ] {
        assert_eq!(with(rows).says(Warning, "`Total` is added as a mode").rates(), "battery=200", "{rows}");
    }
    for rows in ["battery,Weak,60\n,Drift,40\n,Total loss,100", "battery,Weak,150\n,Total failure,50"] {
        assert_eq!(with(rows).quiet_rates(), "battery=200", "{rows}");
    }
}

#[test]
fn a_part_may_have_total_in_its_name() {
    for name in ["Connectors (total)", "Solder joints total", "Total temperature probe"] {
        for table in [
            format!("Part,Qty,FIT\na,1,100\nb,1,100\n{name},1,200\nc,1,50\nTotal,,450"),
            format!("Part,FIT\na,100\nb,70\n{name},200"),
        ] {
            let rates = read(Alone, &table).says(Warning, &format!("`{name}` is read as a part")).rates();
            assert!(rates.starts_with(&format!("{name}=200 a=100")), "{table}");
        }
    }
    for table in [
        "Part,FIT\na,1\nb,2\nPower total,3\nc,4\nComms total,4\nTotal,7",
        "Part,Qty,Total FIT\na,1,1\nb,1,2\nPower total,2,3\nc,1,4",
        "Part,Failure mode,FIT\na,x,1\nb,x,2\nc,x,1\nc,y,3\nc total,,4",
    ] {
        assert_eq!(read(Alone, table).quiet_rates(), "a=1 b=2 c=4", "{table}");
    }
}

#[test]
fn a_total_is_compared_with_what_was_read() {
    for (given, rows, total, sum) in [
        (Alone, "Fan,4,400\nPSU,2,1000\nTotal,6,1400", 1400, 3600),
        (Alone, "Fan,4,400\nPSU,2,1000\nTotal,,9999", 9999, 3600),
        (Alone, "a,1,10\nb,1,20\nSubtotal,,30\nc,1,40\nd,1,50\nSubtotal,,70", 70, 90),
        (AfterParts, "battery,1,100\nradio,1,300\nTotal,,500", 500, 400),
        (AfterParts, "battery,1,100\nbattery,1,100\nradio,1,300\nTotal,,500", 500, 400),
    ] {
        let words = format!("is {total} FIT, but the rows that were read add up to {sum} FIT");
        read(given, format!("Part,Qty,FIT\n{rows}")).says(Warning, &words);
    }
    for (given, rows, first) in [
        (Alone, "a,1,1.4\nb,1,12.3\nTotal,,14", "a=1.4"),
        (Alone, "side,2,\nside.a,1,100\nside.b,1,50\nside total,,150\nTotal,,300", "side[1].a=100"),
        (AfterParts, "battery,,100\nGyro,,10\nTotal,,130", "battery=100"),
        (AfterParts, "battery,,100\nC*,,10\nTotal,,777", "C1=10"),
    ] {
        assert!(read(given, format!("Part,Qty,FIT\n{rows}")).quiet_rates().starts_with(first), "{rows}");
    }
}

#[test]
fn a_total_settles_equal_ratios() {
    let rows = "battery,Open,0.5,1000\nbattery,Short,0.5,1000\nradio,Dead,1,500";
    for given in [InAnalysisFile(""), Alone] {
        let with = |rest: &str| read(given, format!("Part,Failure mode,Ratio,FIT\n{rows}{rest}"));
        assert_eq!(with("\nTotal,,,2500").quiet_rates(), "battery=2000 radio=500");
        assert_eq!(with("\nTotal,,,1500").quiet_rates(), "battery=1000 radio=500");
        assert_eq!(with("\n,Total,,1500").quiet_rates(), "battery=1000 radio=500");
        assert_eq!(with("").says(Warning, "each of its modes may have").rates(), "battery=1000 radio=500");
    }
    for header in ["part,failure_mode,mode_ratio,failure_rate_fit", "Part,Failure mode,Ratio,Part FIT"] {
        assert_eq!(read(Alone, format!("{header}\n{rows}")).quiet_rates(), "battery=1000 radio=500");
    }
    let thirds = "Part,Failure mode,Ratio,FIT\nbattery,Open,0.333,33\n,Short,0.333,33\n,Leak,0.334,33";
    read(Alone, thirds).says(Warning, "each of its modes may have");
}

#[test]
fn results_below_the_parts_are_no_parts() {
    let with =
        |footer| read(Alone, format!("Part,FIT\nMission computer,100\nb,50\nTotal,150\n{footer},0.9978"));
    for footer in ["Reliability (1 y)", "MTBF (years)", "System MTBF (years)", "Mission time (h)", "R(t)"] {
        assert_eq!(with(footer).says(Note, "taken for a result").quiet_rates(), "Mission computer=100 b=50");
    }
    with("Duty factor").says(Warning, "`Duty factor` is read as a part, though it stands below `Total`");
}

#[test]
fn a_heading_among_the_rates_is_no_total() {
    read(AfterParts, "Part,FIT\nbattery,100\n,\n,MTBF (h)\nradio,3333333").says(Error, "`MTBF (h)`");
    read(AfterParts, "Part,FIT\nbattery,100\n,\nMTBF in hours,\nradio,3333333")
        .says(Warning, "`MTBF in hours`");
}

#[test]
fn a_part_and_its_block_are_not_two_modes() {
    let outcome = read(AfterParts, "Part,Mode,FIT\nbattery,on,1000\nBattery,off,50");
    assert_eq!(outcome.rates(), "battery=1000");
}

#[test]
fn designators_are_counted() {
    let beside = "Part,Designator,FIT\nCapacitor,\"C1, C2\",2\nRegulator,U1,15";
    assert_eq!(read(Alone, beside).quiet_rates(), "Capacitor[1]=2 Capacitor[2]=2 Regulator=15");
    let mixed = read(Alone, "Designator,FIT\n\"U1, IC2\",10");
    assert_eq!(mixed.says(Warning, "is read as 2 parts").rates(), "IC2=10 U1=10");
}

#[test]
fn columns_that_were_skipped_bring_no_modes_and_no_second_table() {
    let modes = "Base FIT,Part,%,Mode,FIT\n20,battery,20,standby,100\n10,battery,10,on,100";
    assert_eq!(read(AfterParts, modes).rates(), "battery=100");
    let names = "Component,FIT,Name,group\nbattery,100,radio,A\nradio,300,battery,B";
    assert_eq!(read(AfterParts, names).rates(), "battery=100 radio=300");
}
