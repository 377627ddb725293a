//! The parts table, as spreadsheets and people write it.

mod alone;
mod columns;
mod layouts;
mod rates;
mod reading;
mod totals;
mod workbooks;

use depm_num::exact_text;
use depm_source::Diagnostics;
use depm_system::attributes::{FAILURE_RATE, FREQUENCY};
use depm_system::{Options, System};

use crate::attributes::with_usual_attributes;
use crate::support::{assert_digits, depm_in, scratch, snapshot};
use crate::sysml::{data, file_names};

fn with_table(content: &[u8]) -> depm_source::Result<System> {
    let folder = scratch(&[]);
    let table = folder.path().join("table");
    std::fs::write(&table, content).unwrap();
    depm_sysml::read(
        &data("plain.uml"),
        &Options { parts: Some(table), ..Options::default() },
        &mut Diagnostics::new(),
    )
}

/// Of `Régulateur A`, `motor[1]`, `motor[2]`, `sa1.baro`, `sa1.imu`, `sa2.baro` and `sa2.imu`.
#[track_caller]
fn rates(content: impl AsRef<[u8]>) -> String {
    let system = with_table(content.as_ref()).unwrap_or_else(|errors| panic!("{errors}"));
    let rates =
        system.parts().map(|(_, part)| part.values.get(&FAILURE_RATE).map_or("-".to_owned(), exact_text));
    rates.collect::<Vec<_>>().join(" ")
}

#[test]
fn one_rate_in_many_spellings() {
    for table in [
        "part,failure_rate_fit\n*,2500",
        "\u{FEFF}PART;Failure Rate [FIT]\r\n*;2.500,0\r\n",
        "sep=;\nRates of the demonstrator;;\n\nNo.;Component;λ (1/h)\n1;*;2,5E-06\n;;\n",
        "Part\tSource\tfailure rate per million hours\r*\tdata sheet, p. 3\t2.5\r",
        "part , MTBF (hours)\n * , 400 000 \n",
        "part,rate\n*,\"2,500.00 FIT\"",
        "part,failure_rate_fit\n*,2.5e-6/h",
        "part,failure_rate_fit\n*,MTBF 400000 h",
        "part,failure rate,unit\n*,2.5,FPMH",
        "part,failure rate\n,[1/h]\n*,2.5 × 10⁻⁶",
        "part,Predicted failure rate (FIT)\n*,2500",
        "part,MTBF,UoM\n*,400,khrs",
        "part,FIT value,frequency,unit\n*,2500,2,kHz",
        "part,FIT,MTBF\n*,2500,400001\nTotal,17500,57143",
        "| part | fit |\n|---|--:|\n| * | 2500 |",
        "part,fit\n# from the handbook,1\npart,fit\n*,2500,,\n*,2500.0,,",
    ] {
        assert_eq!(rates(table), ["2500"; 7].join(" "), "{table}");
    }
}

#[test]
fn a_name_in_many_spellings() {
    let utf16 =
        "\u{FEFF}part\tfit\r\nRégulateur A\t5\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let keys = [
        "régulateur  a",
        "Re\u{301}gulateur\u{A0}A",
        "\"\"\"Régulateur A\"\"\"",
        "Top.Régulateur A",
        "Cpu",
        "C?u",
    ];
    let legacy = b"part,fit\nR\xE9gulateur A,5".to_vec();
    for table in keys.map(|key| format!("part,fit\n{key},5").into_bytes()).into_iter().chain([utf16, legacy])
    {
        assert_eq!(rates(&table), "5 - - - - - -", "{}", String::from_utf8_lossy(&table));
    }
}

#[test]
fn a_path_beats_a_name_and_a_name_a_pattern_in_any_order() {
    let mut rows =
        ["*,1", "sa*,2", "sa1.*,3", "Imu,4", "sa2.imu,5", "Motor,6", "motor,7", "motor[2],8", "sa2.baro,"];
    for _ in 0..rows.len() {
        rows.rotate_left(1);
        assert_eq!(rates(format!("part,fit\n{}", rows.join("\n"))), "1 7 8 3 4 2 5");
    }
}

#[test]
fn three_decimals_or_a_thousand_goes_by_the_other_numbers() {
    assert_eq!(rates("part;fit\nImu;1.234\nBaro;0,5"), "- - - 0.5 1234 0.5 1234");
    assert_eq!(rates("part;fit\nImu;1,234\nBaro;0,5"), "- - - 0.5 1.234 0.5 1.234");
    assert_eq!(rates("part;fit\nImu;1,234\nBaro;0.5"), "- - - 0.5 1234 0.5 1234");
    assert_eq!(rates("part,fit\nImu,1.234"), "- - - - 1.234 - 1.234");
}

#[test]
fn workbooks() {
    for name in ["rates.xlsx", "rates.ods"] {
        let content = std::fs::read(data(name)).unwrap();
        assert_eq!(rates(&content), "25000 100 100 100 3648.35 100 3648.35", "{name}");
        let system = with_table(&content).unwrap();
        let frequencies = system.parts().filter_map(|(_, part)| part.values.get(&FREQUENCY).map(exact_text));
        assert_eq!(frequencies.collect::<Vec<_>>(), ["50", "1000", "1000"]);
    }
    let run = depm_in(&data(""), &["inspect", "plain.uml", "--parts", "unusable.xlsx"]);
    snapshot("sysml/tables", "unusable-cells", &run.transcript());
}

#[test]
fn doubtful_tables_are_refused_with_row_and_column() {
    let model = data("plain.uml").display().to_string();
    for (name, table) in [
        ("no-match", "part,fit\nsa1.imo,1\nbaro2*,1\nout.x,\n"),
        ("conflicts", "part,fit\nImu,1\nImu,2\nsa1.*,3\n*.baro,4\n"),
        ("two-ways", "part;fit\nImu;1,234\nBaro;1.234\n"),
        ("comma-cuts-number", "part,fit,class\nImu,1,5,\nBaro,2,\n"),
        ("open-quote", "part,fit,note\nImu,1,\"5 inch\nBaro,2,\n"),
        ("no-unit", "part,failure rate\nImu,1e-6\n"),
        ("unknown-unit", "part,failure rate per demand,frequency\nImu,1e-6,5\n"),
        ("unknown-unit-row", "part,MTBF,frequency\n,cycles,Hz\nImu,50,5\n"),
        ("dangerous-mean-time", "part,MTTFd,frequency\nImu,50,5\n"),
        ("no-header", "Imu,100\n"),
        ("values", "part,fit,beta,frequency_hz\nImu,-1,5,\nBaro,10-20,,3 FIT\n"),
        ("misplaced", "part,fit,required\nsa1,1,\nout,1,3\nImu,,2\n,4,\nBaro,1,\n"),
        ("two-rates", "part,fit,MTBF\nImu,100,5000\n"),
    ] {
        let run =
            depm_in(scratch(&[("parts.csv", table)]).path(), &["inspect", &model, "--parts", "parts.csv"]);
        assert_eq!(run.status, 2, "{name}");
        snapshot("sysml/tables", name, &with_usual_attributes(&run.stderr));
    }
}

#[test]
fn a_table_gives_rates_redundancy_and_common_causes() {
    let table = "part,fit,common cause group,beta (%),required\nImu,1000000,imus,10,\nout,,,,1\n";
    let model = data("plain.uml").display().to_string();
    let arguments =
        ["analyze", &model, "--parts", "parts.csv", "--time", "100h", "--digits", "9", "--format", "json"];
    // 1 - e^-0.01 (1 - (1 - e^-0.09)^2); steps of one second change the seventh digit.
    let json = depm_in(scratch(&[("parts.csv", table)]).path(), &arguments).json();
    assert_digits(&json["results"][0]["value"], "0.0172843", 5);
}

#[test]
fn a_written_table_reads_back_unchanged() {
    let rates = "part,fit,frequency_hz\n*,MTBF 30000 h,1.234\nImu,0.007/year,\nBaro,1.234,analog\nMotor,MTBF 7000 s,\n";
    let folder = scratch(&[("rates.csv", rates)]);
    let traits = file_names("traits").into_iter().map(|name| (format!("traits/{name}"), &[][..]));
    for (name, more) in traits.chain([("plain.uml".to_owned(), &["--parts", "rates.csv"][..])]) {
        let model = data(&name).display().to_string();
        let convert =
            |more: &[&str]| depm_in(folder.path(), &[&["convert", &model, "--to", "parts"], more].concat());
        let written = convert(more).ok().to_owned();
        std::fs::write(folder.path().join("written.csv"), &written).unwrap();
        assert_eq!(convert(&["--parts", "written.csv"]).ok(), written, "{name}");
        if !more.is_empty() {
            snapshot("sysml/tables", "written", &written);
        }
    }
}

#[test]
fn what_may_be_misread_gets_a_message() {
    let model = data("plain.uml").display().to_string();
    let table = "part,mode,fit,unit\n*,,1,pcs\nImu,stuck,50,\nImu,drift,50,\nBaro,,5,1/lap\n";
    let run = depm_in(scratch(&[("parts.csv", table)]).path(), &["inspect", &model, "--parts", "parts.csv"]);
    snapshot("sysml/tables", "doubtful-rows", &run.stderr);
    let run = depm_in(&data(""), &["inspect", "plain.uml", "--parts", "formats.xlsx"]);
    snapshot("sysml/tables", "formats", &run.stderr);
}
