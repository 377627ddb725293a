//! A table as the model.

use depm_source::Severity::{Error, Limit, Warning};

use super::reading::Given::Alone;
use super::reading::read;
use crate::support::{assert_digits, depm_in, scratch};

const DIAGRAM: &str =
    "part,quantity,failure_rate_fit,required\naocs.wheel,4,900,3\ncomputer,2,1200,1\nradio,1,300,\n";

#[test]
fn a_table_alone_is_a_block_diagram() {
    let votes = "Equipment\tFIT\tRedundancy\naocs.wheel\t900\t3oo4\ncomputer\t1200\t1+1\nradio\t300\t\n";
    let analysis = "format = 1\nmodel = 'craft.csv'";
    let folder = scratch(&[
        ("craft.csv", DIAGRAM),
        ("craft.txt", votes),
        ("craft.toml", analysis),
        ("radio.csv", "part,fit\nradio,0"),
    ]);
    let system = |arguments: &[&str]| {
        let json =
            depm_in(folder.path(), &[&["analyze", "--time", "15y", "--format", "json"], arguments].concat())
                .json();
        let last = json["results"].as_array().unwrap().last().unwrap().clone();
        assert_eq!(last["failure"], "craft");
        last["value"].clone()
    };
    // 1 - (4w^3 - 3w^4)(2c - c^2) r, with each reliability exp(-FIT × 131400e-9).
    for model in ["craft.csv", "craft.txt", "craft.toml"] {
        assert_digits(&system(&[model]), "0.119332", 5);
    }
    assert_digits(&system(&["craft.csv", "--parts", "radio.csv"]), "0.0839226", 5);
    let run = depm_in(folder.path(), &["inspect", "craft.csv", "--root", "aocs"]);
    assert!(run.status == 2 && run.stderr.contains("no root to choose"), "{}", run.stderr);
}

#[test]
fn each_row_is_a_part_but_for_totals_and_patterns() {
    for (table, rates) in [
        ("part,fit\n3.3 V regulator,1\nNo. 2 pump,2", "3.3 V regulator=1 No. 2 pump=2"),
        ("part,quantity,fit\nside,2,\nside.cpu,1,1\nside[2].cpu,,2", "side[1].cpu=1 side[2].cpu=2"),
        ("part,fit\n*,5\na\nb.c,\nd,7\nBattery*,9", "Battery*=9 a=5 b.c=5 d=7"),
        ("Item,Description,Qty,FIT\n1,pump,2,1\n2,valve,0,5\n,Total,2,2", "pump[1]=1 pump[2]=1"),
        (
            "Ref Des,Qty,Total FIT\n\"C1, C2\",2,2\nR1-R2,2,4\n\"Valve, main\",1,7",
            "C1=1 C2=1 R1=2 R2=2 Valve, main=7",
        ),
        ("Ref Des,Component,FIT\nC1,Capacitor,1\nC2,Capacitor,1", "C1=1 C2=1"),
        ("Part,Qty,FIT,Total FIT,K\na,2,1,2,1\nSystem,,,2,", "a[1]=1 a[2]=1"),
        ("part,fit\npower,3\npower.a,1\npower.b,2", "power.a=1 power.b=2"),
        (
            "part,fit\na,1\nb,2\nTotal power,3\nc,4\nd,5\nComms subtotal,9\nSystem,12\nGrand total:,12",
            "a=1 b=2 c=4 d=5",
        ),
        ("part,qty,fit\nSystem,,4\na,2,1\nb,1,2\nSystem MTBF (h),,250000000", "a[1]=1 a[2]=1 b=2"),
        ("Part,Qty,Failure mode,Ratio,FIT\npump,2,leak,0.3,100\n,,stuck,0.7,", "pump[1]=100 pump[2]=100"),
    ] {
        assert_eq!(read(Alone, table).quiet_rates(), rates, "{table}");
    }
}

#[test]
fn doubtful_rows_get_a_word() {
    for (table, words, rates) in [
        ("part,fit\nfuse,1\nfuse,2", "another part, `fuse#2`", "fuse=1 fuse#2=2"),
        ("part,fit\nPower\nfuse,1", "`Power` stands alone in its row", "fuse=1"),
        ("part,fit\nTotal pressure probe,1", "is read as a part", "Total pressure probe=1"),
        ("part,fit\na,1\nb,3\nSatellite,4", "`Satellite` is read as a part, though", "Satellite=4 a=1 b=3"),
        (
            "part,fit\nP,3\na,1\nb,2\nQ,9\nc,4\nd,5",
            "`Q` is read as a part, though",
            "P=3 Q=9 a=1 b=2 c=4 d=5",
        ),
        ("part,qty,fit\nc,1,9\nP,,3\na,1,1\nb,1,2", "`P` is read as a part, though", "P=3 a=1 b=2 c=9"),
        ("part,fit\na,1\nsubsystem,FPMH\nP,1", "starts another table", "P=1000 a=1"),
        ("part,fit,group,required\na,1,Pair,1\nb,2,pair,1", "is taken for the group `Pair`", "a=1 b=2"),
        ("block,fit,k,n\npump,1,1,2", "`k` is taken for `required`", "pump[1]=1 pump[2]=1"),
        ("part,fit\npump*,1\npump 2,2", "is read as a pattern", "pump 2=2"),
        ("part,fitted,fit\na,3,1\nb,2,2", "`fitted` is not read, so each row is one part", "a=1 b=2"),
    ] {
        assert_eq!(read(Alone, table).says(Warning, words).rates(), rates, "{table}");
    }
    for (table, severity, words) in [
        ("part,quantity,fit\na,2.5,1", Error, "is not a number of parts"),
        ("part,quantity,fit\na,2,1\na,3,", Error, "the quantity 3 here, and 2 in row 2"),
        ("part,quantity,fit,required\na,3,1,2 of 4", Error, "2 of 4"),
        ("part,fit\n*,1", Error, "names no part"),
        ("part,quantity,fit\na,1e30,1", Limit, "parts after expansion"),
        ("part,quantity,fit\na,1000,\na.b,1000,1", Limit, "parts after expansion"),
    ] {
        read(Alone, table).says(severity, words);
    }
}
