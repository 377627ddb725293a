//! Damaged input gives an error or a sound result, never a panic.
//!
//! For a longer search, set `PROPTEST_CASES` and `PROPTEST_RNG_SEED`.

use std::collections::BTreeSet;
use std::io::{Cursor, Read, Write};
use std::path::Path;

use depm_analysis::{Design, Model};
use depm_lang::{Dialect, Expr};
use depm_source::{Diagnostics, Excerpt, Result, Source};
use depm_system::attributes::{BETA, COMMON_CAUSE_GROUP, FAILURE_RATE, FREQUENCY};
use depm_system::{Options, System};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use zip::write::SimpleFileOptions;

use crate::plain::Plain;
use crate::support::scratch;
use crate::sysml::{data, file_names};

#[rustfmt::skip]
const WORDS: [&str; 36] = [
    "", " ", "0", "-1", "1", "3", "*", "1e-400", "1e9999", "4294967295", "99999999999999999999999", "1,5", "é", "⁻⁶",
    "电", "\"", "'", "&", "&#0;", "&#xA;", "<", "/>", "#", ".", ",", ";", "\n", "\r", "\t", "(", ")", "[1]", "/0", "%",
    "MTBF", "\u{FEFF}",
];

const TABLES_ALONE: [&str; 3] = [
    "part,quantity,fit,group,required,same_as,ignore\nside,2,,,1oo2,,\nside.cpu,1,10,,,,no\nside[2].cpu,,20,,,,\na,1,5,g,1 of 2,,\nb,1,5,g,,,\nc,,5,,,d,\nd,,5,,,,\ne,0,1,,,,x\n*,,1,,,,\n",
    "Prediction\nRef Des,Qty,Failure rate (FIT),,Required\n,,Unit,Total,\nPower\n\"C1, C2\",2,1,2,1\nR1-R3,3,2,6,\n3.3 V regulator,1,4,4,\nTotal power,,,12,\n",
    "Item;Part;Failure mode;Ratio (%);MTBF (h)\n1;pump;leak;30;1000\n;;stuck;70;\n2;valve;open;100;2,5e3\n;;;;714\n",
];

const TABLES: [&str; 7] = [
    "part,fit,group,required,same_as,ignore,quantity\nmotor,1,,1 of 2,,,2\n\"sa1, sa2\",,sensors,1oo2,,no,2\nsa2.baro,,,,sa1.baro,,\nCpu,,,,,x,\n",
    "LRU,Qty,Failure mode,Mode ratio,Base FIT,Total FIT\nImu,2,stuck,70%,10,14\n,,drift,30%,,6\nBaro,2,dead,1,5,10\nTotal,,,,,30\n",
    "Part,Class,,Component,FIT\nImu,a,,Baro,1\nBaro,b,,Imu,2\n,,,,\nPart,MTBF (h)\nmotor,1000\n",
    "Name,Demo,MTBF,5000\nItem,Description,Failure rate (FPMH),\n,,Unit,Total\n1,sa1,3,3\n2,sa1.imu,1,1\n3,sa1.baro,2,2\n",
    "Title\npart,failure rate (1/h),frequency [kHz],class,common_cause_group,beta,required\n*,1e-7,,,,,\nImu,\"1,234.5 FIT\",1,a,g,5%,\nout,,,,,,2\n",
    "sep=;\r\nPart;MTBF;Rate;Unit\r\n;years;;\r\n\"\"\"Régulateur A\"\"\";1.000,5;;\r\nsa?.*;;2,5 × 10⁻⁶;1/h\r\nmotor[1];3;;\r\n",
    "part\tfit\nmotor\tMTBF 5 000 h\nsa1.imu\t12 per million hours\n",
];

const ANALYSIS_FILE: &str = r#"format = 1
model = "model.uml"
root = "Top"
parts = ["parts.csv"]
[columns]
part = "Thing"
[[flow]]
via = "He*"
passes = false
[[flow]]
from = ["bus", "left.cpu"]
to = "sides"
passes = false
[[flow]]
from = "wheel"
to = "bus.in"
[[failure]]
name = "Lost"
when = "sides | wheel | Top & bus.in"
severity = "major"
max_probability = 0.3
mission_time = "15y"
"#;

const SHAPING_TABLE: &str = "Thing,fit,group,required,same_as,ignore\n\"*\",100,,,,\n\"Side\",,\"sides\",\"1oo2\",,\n\
    \"wheel\",,,\"2\",,\n\"right.clock\",,,,\"left.clock\",\n\"spare\",\"900\",,,,\n\"rig\",,,,,\"yes\"\n";

const EXPRESSIONS: [&str; 4] = [
    "a.b[2] = error & (\"c d\".e#2 != ok | atleast(2, a, b, !c))",
    "x > 1 ? min(1.5e-3, y, 2) : -pow(2, z) / mod(7, 3)",
    "floor(10 / 4) + 2 ^ 3 * log(8, 2) - round(.5) <= 9223372036854775807",
    "(true => 1 < 2) <=> !false // why",
];

type Edit = (u8, Index, Index);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    prop::collection::vec((0..10u8, any::<Index>(), any::<Index>()), 1..4)
}

/// Edits whole values, words and lines more often than bytes, so that most results get past the syntax.
fn mutated(bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (kind, here, there) in edits {
        let ends_piece = |byte: &u8| match kind {
            0..=3 => *byte == b'"',
            4 | 5 => *byte == b'\n',
            6 | 7 => !byte.is_ascii_alphanumeric(),
            _ => true,
        };
        let mut pieces: Vec<Vec<u8>> = bytes.split_inclusive(ends_piece).map(<[u8]>::to_vec).collect();
        if pieces.is_empty() {
            break;
        }
        let last = pieces.len() - 1;
        let (at, other, word) = (here.index(last + 1), there.index(last + 1), there.get(&WORDS).as_bytes());
        match kind {
            0 | 1 => pieces[(at | 1).min(last)] = pieces[(other | 1).min(last)].clone(),
            2 | 3 => pieces[(at | 1).min(last)] = [word, b"\""].concat(),
            4 => pieces[at].clear(),
            5 | 6 => pieces.insert(at, pieces[other].clone()),
            7 => pieces[at] = [word, &pieces[at][pieces[at].len() - 1..]].concat(),
            8 => pieces.insert(at, word.to_vec()),
            _ => pieces[at] = vec![there.index(256) as u8],
        }
        bytes = pieces.concat();
    }
    bytes
}

/// In an archive, it edits one entry and packs them again.
fn mutated_file(path: &Path, entry: Index, edits: &[Edit]) -> Vec<u8> {
    let bytes = std::fs::read(path).unwrap();
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(&bytes)) else { return mutated(&bytes, edits) };
    let chosen = entry.index(archive.len() + 1);
    if chosen == archive.len() {
        return mutated(&bytes, edits);
    }
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let (mut file, mut content) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(file.name().unwrap(), stored).unwrap();
        writer.write_all(&if index == chosen { mutated(&content, edits) } else { content }).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The result, once all messages are known to render and a failure to have one.
fn outcome<T>(step: impl FnOnce(&mut Diagnostics) -> Result<T>) -> Option<T> {
    let mut messages = Diagnostics::new();
    let result = step(&mut messages);
    let value = messages.keep(result);
    assert_eq!(value.is_none(), messages.has_errors());
    assert_eq!(messages.to_string().is_empty(), messages.is_empty());
    value
}

fn assert_sound(system: &System) {
    let drawn =
        || system.parts().map(|(_, part)| &part.path).chain(system.ports().map(|(_, port)| &port.path));
    assert_eq!(drawn().collect::<BTreeSet<_>>().len(), drawn().count());
    assert!(system.votes().all(|(_, required, channels)| (1..=channels).contains(&required)));
    for (_, part) in system.parts() {
        assert!(part.values.get(&FAILURE_RATE).is_none_or(|rate| *rate >= 0));
        assert!(part.values.get(&FREQUENCY).is_none_or(|frequency| *frequency > 0));
        assert_eq!(part.values.has(&BETA), part.values.has(&COMMON_CAUSE_GROUP));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), cases: 250, failure_persistence: None, ..Default::default() })]

    #[test]
    fn xmi(seed: Index, entry: Index, edits in edits()) {
        let folder = scratch(&[("parts.csv", "part,fit\n*,100")]);
        let path = folder.path().join("model.uml");
        std::fs::write(&path, mutated_file(&data("traits").join(seed.get(&file_names("traits"))), entry, &edits)).unwrap();
        let options = Options { parts: Some(folder.path().join("parts.csv")), ..Options::default() };
        if let Some(design) = outcome(|warnings| Model::open(&path, &options, warnings)).as_ref().and_then(Model::design) {
            assert_sound(&design.system);
        }
    }

    #[test]
    fn depms(seed in prop::sample::select(&["inheritance.uml", "names.uml", "redundancy.uml"][..]), edits in edits()) {
        let open = |path: &Path| outcome(|warnings| Model::open(path, &Options::default(), warnings));
        let folder = scratch(&[]);
        let path = folder.path().join("model.xml");
        let written = open(&data("traits").join(seed)).unwrap().depm().to_xml(&mut Diagnostics::new());
        std::fs::write(&path, mutated(written.as_bytes(), &edits)).unwrap();
        if let Some(written) = open(&path).map(|model| model.depm().to_xml(&mut Diagnostics::new())) {
            std::fs::write(&path, &written).unwrap();
            prop_assert_eq!(open(&path).map(|model| model.depm().to_xml(&mut Diagnostics::new())), Some(written));
        }
    }

    #[test]
    fn tables(seed in 0..TABLES.len() + 4, entry: Index, edits in edits()) {
        let content = match TABLES.get(seed) {
            Some(text) => mutated(text.as_bytes(), &edits),
            None => mutated_file(&data(["rates.xlsx", "rates.ods", "formats.xlsx", "formats.ods"][seed - TABLES.len()]), entry, &edits),
        };
        let folder = scratch(&[]);
        std::fs::write(folder.path().join("table"), content).unwrap();
        let options = Options { parts: Some(folder.path().join("table")), ..Options::default() };
        outcome(|warnings| depm_sysml::read(&data("plain.uml"), &options, warnings)).inspect(assert_sound);
    }

    #[test]
    fn analysis_files(is_table: bool, edits in edits()) {
        let model = Plain::default().block("Side", "cpu:Cpu clock:Clock").block("Spare", "a:Cpu b:Cpu");
        let model = model.block("Top", "left:Side right:Side spare:Spare wheel:Wheel*3 bus:Bus rig:Rig");
        let connectors = ["left bus/in:Dc", "right bus/in:Dc", "spare/pad:Heat wheel", "rig bus"];
        let xmi = connectors.iter().fold(model, |model, connector| model.join("Top", connector)).xmi();
        let files = [("analysis.toml", ANALYSIS_FILE), ("parts.csv", SHAPING_TABLE), ("model.uml", &xmi)];
        let folder = scratch(&files);
        let open = || outcome(|warnings| Model::open(&folder.path().join(files[0].0), &Options::default(), warnings));
        prop_assert!(open().is_some());
        let (name, text) = files[usize::from(is_table)];
        std::fs::write(folder.path().join(name), mutated(text.as_bytes(), &edits)).unwrap();
        if let Some(Design { system, .. }) = open().as_ref().and_then(Model::design) {
            prop_assert!(system.groups().iter().all(|group| (1..=group.members.len()).contains(&group.required)));
            prop_assert!(system.flows().unwrap().iter().all(|flow| flow.from != flow.to));
            prop_assert!(!system.remarks(&system.failures).has_errors());
        }
    }

    #[test]
    fn tables_alone(seed: Index, edits in edits()) {
        let folder = scratch(&[]);
        let path = folder.path().join("table.csv");
        std::fs::write(&path, mutated(seed.get(&TABLES_ALONE).as_bytes(), &edits)).unwrap();
        if let Some(design) = outcome(|warnings| Model::open(&path, &Options::default(), warnings)).as_ref().and_then(Model::design) {
            assert_sound(&design.system);
        }
    }

    #[test]
    fn expressions(seed: Index, edits in edits()) {
        let text = String::from_utf8_lossy(&mutated(seed.get(&EXPRESSIONS).as_bytes(), &edits)).into_owned();
        for dialect in [Dialect::Failure, Dialect::Prism] {
            let parse = |text: &str| outcome(|_| Expr::parse(&Excerpt::whole(&Source::new("text", text)), dialect));
            if let Some(printed) = parse(&text).map(|expression| expression.to_string()) {
                prop_assert_eq!(parse(&printed).map(|again| again.to_string()), Some(printed));
            }
        }
    }
}
