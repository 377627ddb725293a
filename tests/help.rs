//! Help, completions and the manual page.

use crate::support::depm;

#[test]
fn every_subcommand_has_an_example_and_a_place_in_the_manual() {
    let (help, manual) = (depm(&["--help"]), depm(&["completions", "--man"]));
    let listed = help.ok().split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = listed
        .lines()
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let names: Vec<&str> = names.filter(|&name| name != "help").collect();
    assert!(names.contains(&"completions"));
    for name in names {
        let help = depm(&[name, "--help"]);
        let examples = help.ok().split("Example").nth(1).unwrap_or_default();
        assert!(examples.contains(&format!("  depm {name} ")), "{name}");
        assert!(manual.ok().contains(&format!("DEPM {}", name.to_uppercase())));
        assert!(depm(&["completions", "bash"]).ok().contains(name));
    }
}
