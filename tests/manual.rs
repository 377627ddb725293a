//! Every `depm` command in the README, the docs and the samples runs, and so does each sample's copy.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{REPOSITORY, depm_in, scratch};

fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn copy(from: &Path, into: &Path) {
    let target = into.join(from.file_name().unwrap());
    if from.is_dir() {
        fs::create_dir(&target).unwrap();
        entries(from).iter().for_each(|entry| copy(entry, &target));
    } else {
        fs::copy(from, target).unwrap();
    }
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(REPOSITORY);
    let docs = entries(root.join("docs")).into_iter().filter(|path| path.is_file());
    ["README.md", "CONTRIBUTING.md"].map(|name| root.join(name)).into_iter().chain(docs).collect()
}

/// Runs the commands of a page's `sh` blocks in turn, and gives what they printed.
fn run_commands(page: &Path, folder: &Path) -> Vec<String> {
    let text =
        fs::read_to_string(page).unwrap().replace("\\\n", " ").replace("cargo run --release --", "depm");
    let blocks = text.split("```").filter_map(|block| block.strip_prefix("sh\n"));
    let run = |line: &str| {
        let script = format!("depm() {{ \"$DEPM\" \"$@\"; }}; {line}");
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", &script])
            .env("DEPM", env!("CARGO_BIN_EXE_depm"))
            .current_dir(folder)
            .output()
            .unwrap();
        assert!(
            matches!(output.status.code(), Some(0 | 1)),
            "{}: {line}\n{}",
            page.display(),
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    };
    blocks.flat_map(str::lines).filter(|line| line.starts_with("depm ")).map(run).collect()
}

#[test]
fn the_commands_in_the_docs_run() {
    for page in pages() {
        let folder = scratch(&[]);
        ["samples", "profiles"]
            .iter()
            .for_each(|name| copy(&Path::new(REPOSITORY).join(name), folder.path()));
        let printed = run_commands(&page, folder.path());
        if page.ends_with("README.md") {
            assert!(
                printed[0].contains("2.07219e-9") && fs::read_to_string(page).unwrap().contains(&printed[0])
            );
        }
    }
}

#[test]
fn links_in_the_docs_lead_somewhere() {
    let of_samples =
        entries(Path::new(REPOSITORY).join("samples")).into_iter().map(|sample| sample.join("README.md"));
    for page in pages().into_iter().chain(of_samples) {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        for link in prose.split("](").skip(1).filter(|link| !link.starts_with("http")) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}

#[test]
fn the_architecture_page_is_true_to_the_crates() {
    let crates = Path::new(REPOSITORY).join("crates");
    let page = fs::read_to_string(Path::new(REPOSITORY).join("docs/architecture.md")).unwrap();
    let quoted = |text: &str| text.split('`').skip(1).step_by(2).map(str::to_owned).collect::<BTreeSet<_>>();
    for folder in entries(&crates) {
        let Ok(manifest) = fs::read_to_string(folder.join("Cargo.toml")) else { continue };
        let name = folder.file_name().unwrap().to_str().unwrap();
        let row = page.lines().find(|line| line.starts_with(&format!("| `{name}` |"))).expect(name);
        let used = manifest.lines().filter_map(|line| line.strip_prefix("depm-")?.split('.').next());
        let used = used.filter(|it| !["num", "source"].contains(it)).map(str::to_owned).collect();
        assert_eq!(quoted(row.split('|').nth(3).unwrap()), used, "{name}");
    }
    for path in quoted(&page)
        .iter()
        .filter_map(|path| path.split_once('/'))
        .filter(|path| !["crates", "src"].contains(&path.0))
    {
        let folder = crates.join(path.0);
        assert!([folder.join("src"), folder].iter().any(|it| it.join(path.1).exists()), "{path:?}");
    }
}

#[test]
fn init_offers_every_sample_and_each_copy_works_alone() {
    for sample in entries(Path::new(REPOSITORY).join("samples")) {
        let (name, folder) = (sample.file_name().unwrap().to_str().unwrap(), scratch(&[]));
        depm_in(folder.path(), &["init", ".", "--sample", name]).ok();
        assert_eq!(entries(folder.path()).len(), entries(&sample).len() + 1, "{name}");
        assert!(!run_commands(&folder.path().join("README.md"), folder.path()).is_empty(), "{name}");
    }
}

#[test]
fn the_link_to_the_profile_resolves_in_the_repository_and_in_a_copy() {
    let folder = scratch(&[]);
    depm_in(folder.path(), &["init", "demo"]).ok();
    for sample in [Path::new(REPOSITORY).join("samples/imufusion"), folder.path().join("demo")] {
        let text = fs::read_to_string(sample.join("imufusion.uml")).unwrap();
        let links: Vec<&str> =
            text.split(['"', ' ', '#']).filter(|word| word.ends_with("UDP.profile.uml")).collect();
        assert!(links.len() == 3 && links.iter().all(|link| sample.join(link).is_file()), "{links:?}");
    }
}

#[test]
fn init_overwrites_nothing() {
    let folder = scratch(&[("imufusion.uml", "mine")]);
    assert_eq!(depm_in(folder.path(), &["init", "."]).status, 2);
    assert_eq!(entries(folder.path()).len(), 1);
    assert_eq!(fs::read_to_string(folder.path().join("imufusion.uml")).unwrap(), "mine");
}
