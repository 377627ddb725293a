//! `depm init --from`, and the sample that the manual walks through.

use std::fs;
use std::path::Path;

use rug::Float;

use crate::plain::Plain;
use crate::sketch::{assert_close, no_fault};
use crate::support::{REPOSITORY, Run, depm, depm_in, scratch, snapshot};

const YEAR: u32 = 8760 * 3600;

fn sample(path: &str) -> String {
    format!("{REPOSITORY}/samples/{path}")
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn edit(folder: &Path, name: &str, change: impl Fn(&str) -> String) {
    let lines: String = read(folder, name).lines().map(|line| change(line) + "\n").collect();
    fs::write(folder.join(name), lines).unwrap();
}

/// Gives every part a rate, and takes up every proposal with one member required.
fn accept_proposals(folder: &Path) {
    edit(folder, "analysis.toml", |line| line.strip_prefix("# ").unwrap_or(line).to_owned());
    edit(folder, "parts.csv", |line| match line.split_once("If redundant, write ") {
        None => line.replace("*,,,,", "*,1000,,,"),
        Some((_, advice)) => {
            let name = advice.split_once(" under group").map_or("", |(name, _)| name);
            line.replacen(",,,,", &format!(",,{name},1,"), 1)
        }
    });
}

fn started(model: &Plain) -> tempfile::TempDir {
    let folder = scratch(&[("model.uml", &model.xmi())]);
    depm_in(folder.path(), &["init", ".", "--from", "model.uml"]).ok();
    folder
}

fn precise(folder: &Path, model: &str) -> Run {
    depm_in(folder, &["analyze", model, "--format", "json", "--digits", "32"])
}

#[test]
fn the_files_for_the_sample() {
    let folder = scratch(&[("smallsat.uml", &fs::read_to_string(sample("smallsat/smallsat.uml")).unwrap())]);
    let run =
        depm_in(folder.path(), &["init", "new/study", "--from", "smallsat.uml", "--root", "Spacecraft"]);
    let files: Vec<String> = run.ok().lines().map(|name| read(folder.path(), name)).collect();
    snapshot("starter", "smallsat", &files.join("----\n"));
}

#[test]
fn untouched_files_give_what_the_model_alone_gives() {
    for name in ["hexacopter", "imufusion", "spacecraft"] {
        let (folder, model) = (scratch(&[]), sample(&format!("{name}/{name}.uml")));
        depm_in(folder.path(), &["init", "study", "--from", &model]).ok();
        let (run, alone) = (precise(folder.path(), "study/analysis.toml"), precise(folder.path(), &model));
        assert_eq!((run.status, &run.stdout), (alone.status, &alone.stdout));
        assert!(!run.stderr.contains("not read"), "{}", run.stderr);
    }
}

#[test]
fn the_proposals_work_as_they_stand_whatever_the_names() {
    let model = Plain::default()
        .block(r#"It's~a~"Root""#, r#"=hub:-Hub,\1 left~"cpu":@Cpu right~"cpu":@Cpu #fan:#~Fan*3 Fan:Größe"#)
        .block(r#"It's~a~"Root""#, "gyroX:Gyro gyroY:Gyro lane:Lane*2 Gyro:Total")
        .block("Lane", "prime:Gyro backup:Gyro");
    let units = [r#"left~"cpu""#, r#"right~"cpu""#, "#fan", "Fan", "gyroX"];
    let model =
        units.iter().fold(model, |model, unit| model.join(r#"It's~a~"Root""#, &format!("=hub {unit}")));
    let folder = started(&model);
    accept_proposals(folder.path());
    let run = precise(folder.path(), "analysis.toml");
    assert!(!run.stderr.contains("warning") && !run.stderr.contains("notes"), "{}", run.stderr);
    // Five single parts, a pair, three fans, and two lanes of a pair each.
    let ok = no_fault("1000", 1, YEAR);
    let any_of = |count: u32| 1 - rug::ops::Pow::pow(1 - ok.clone(), count);
    let works: Float = rug::ops::Pow::pow(ok.clone(), 5) * any_of(2) * any_of(3) * any_of(4);
    assert_close(&run.json()["results"][0]["value"], &(1 - works));
}

#[test]
fn each_proposed_rule_works_alone() {
    let folder = scratch(&[]);
    depm_in(folder.path(), &["init", ".", "--from", &sample("smallsat/smallsat.uml")]).ok();
    let flows =
        || depm_in(folder.path(), &["inspect", "analysis.toml", "--format", "json"]).json()["flows"].clone();
    let (text, all) = (read(folder.path(), "analysis.toml"), flows());
    let rules: Vec<&str> = text.split("\n\n").filter(|block| block.contains("# [[flow]]\n")).collect();
    assert!(rules.len() >= 3);
    for rule in rules {
        let edited = text.replace(rule, &rule.replace("\n# ", "\n"));
        fs::write(folder.path().join("analysis.toml"), edited).unwrap();
        assert_ne!(flows(), all, "{rule}");
    }
}

#[cfg(unix)]
#[test]
fn the_model_is_found_from_a_folder_behind_a_link() {
    let folder = scratch(&[("a \"b\".uml", &Plain::default().block("Root", "a:A").xmi())]);
    fs::create_dir_all(folder.path().join("deep/down")).unwrap();
    std::os::unix::fs::symlink("deep/down", folder.path().join("link")).unwrap();
    for target in ["link/study", "link/../other"] {
        depm_in(folder.path(), &["init", target, "--from", "a \"b\".uml"]).ok();
        depm_in(&folder.path().join(target), &["inspect", "analysis.toml"]).ok();
    }
}

#[test]
fn a_refusal_writes_nothing() {
    let model = Plain::default().block("One", "a:A").block("Two", "a:A").xmi();
    let folder = scratch(&[("model.uml", &model), ("parts.csv", "mine")]);
    for (arguments, cause) in [
        (". --from model.uml --root One", "parts.csv exists"),
        ("new --from model.uml", "--root 'Two'"),
        ("new --from model.uml --root Three", "no block `Three`"),
        ("new --from parts.csv", "not a SysML model"),
        ("new --from absent.uml", "cannot read"),
        ("new --from model.uml --sample hexacopter", "cannot be used with"),
        ("new --root One", "--from"),
    ] {
        let run =
            depm_in(folder.path(), &["init"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>());
        assert!(run.status == 2 && run.stderr.contains(cause), "{arguments}: {}", run.stderr);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2, "{arguments}");
    }
    assert_eq!(read(folder.path(), "parts.csv"), "mine");
}

#[test]
fn the_sample_meets_its_closed_forms() {
    let ok = |fit: &str| no_fault(fit, 1, 5 * YEAR);
    let all = |fits: &str| fits.split(' ').map(ok).reduce(|a, b| a * b).unwrap();
    let computers: Float = 1 - (1 - ok("3000")) * (1 - ok("3000"));
    let wheels: Float = all("2000 2000 2000") * (4 - 3 * ok("2000"));
    // The radio needs the frame, the radiator, the supply's three parts and a computer.
    let contact = all("600 5 20 300 250 150") * computers;
    let mission = contact.clone() * all("900 700") * wheels;
    let run = precise(Path::new(REPOSITORY), "samples/smallsat/analysis.toml");
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_close(&run.json()["results"][0]["value"], &(1 - mission));
    assert_close(&run.json()["results"][1]["value"], &(1 - contact));
}

#[test]
fn the_manual_shows_what_the_sample_gives() {
    let page = read(Path::new(REPOSITORY), "docs/your-model.md");
    let analysis = "samples/smallsat/analysis.toml";
    let cut_sets = ["cutsets", analysis, "--failure", "LossOfContact"];
    assert!(page.contains(depm(&["analyze", analysis]).ok()) && page.contains(depm(&cut_sets).ok()));
    assert!(page.contains(&read(Path::new(REPOSITORY), "samples/smallsat/parts.csv")));
}
