//! A strategy from `--strategy` is fixed in its model, and what is left must have the optimal value.

use std::collections::BTreeMap;

use depm_lang::prism::{Model, ModelKind};
use depm_lang::{ChainOp, Dialect, Expr};
use depm_source::{Excerpt, Source};

use crate::games::{DOCKING, HANDS};
use crate::pi::expect;
use crate::support::{REPOSITORY, depm, depm_in, scratch, snapshot};

type Row = BTreeMap<String, String>;

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{REPOSITORY}/{path}")).unwrap()
}

fn exported(model: &str, property: &str, file: &str) -> String {
    let folder = scratch(&[("model", model)]);
    depm_in(folder.path(), &["check", "model", "--property", property, "--digits", "12", "--strategy", file])
        .ok();
    std::fs::read_to_string(folder.path().join(file)).unwrap()
}

fn strategy(model: &str, property: &str) -> Vec<Row> {
    let text = exported(model, property, "strategy.csv");
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// Disables every command that the strategy does not use in a state that it lists. A strategy that
/// depends on the step needs a variable `step` in `model`.
fn fixed(model: &str, rows: &[Row], kind: ModelKind) -> String {
    let mut model =
        Model { kind, players: Vec::new(), ..Model::parse(&Source::new("model", model)).unwrap() };
    let state = |row: &Row| {
        let variables =
            row.iter().filter(|it| !it.0.contains(' ')).map(|(name, value)| format!("{name}={value}"));
        let step = Some(&row["At step"]).filter(|it| !it.is_empty()).map(|it| format!("step={it}"));
        let text = variables.chain(step).collect::<Vec<_>>().join(" & ");
        Expr::parse(&Excerpt::whole(&Source::new("state", text)), Dialect::Prism).unwrap()
    };
    for module in &mut model.modules {
        for (index, command) in module.commands.iter_mut().enumerate() {
            let is_used = |row: &&Row| match &*row["Using commands"] {
                "" => command.action.as_deref() == Some(&row["Take action"]),
                list => list.contains(&format!("{}#{} ", module.name, index + 1)),
            };
            let barred = Expr::chain(ChainOp::Or, rows.iter().filter(|row| !is_used(row)).map(state));
            command.guard = Expr::chain(ChainOp::And, [command.guard.clone(), !barred]);
        }
    }
    model.to_string()
}

#[track_caller]
fn has_value(model: &str, property: &str, value: &str) {
    let folder = scratch(&[("model", model)]);
    expect(&[folder.path().join("model").to_str().unwrap()], 10, &[(property, value)]);
}

/// The docking game with the sun on the pilot's side.
fn docking_mdp() -> String {
    fixed(&read(DOCKING), &[], ModelKind::Mdp)
}

#[test]
fn an_mdp_strategy_leaves_an_optimal_chain() {
    // Waiting is as good as the best move for one step, but never arrives.
    for (model, operator, optimum, path, value) in [
        (docking_mdp(), "P", "max", "F place=3", "0.9"),
        (docking_mdp(), "P", "max", "G place!=4", "1"),
        (docking_mdp(), "R", "min", "F place>=3", "2"),
        (docking_mdp(), "R", "max", "F place>=3", "inf"),
        (read("tests/data/pi/broker.pi"), "P", "min", "F \"answered\"", "0.585"),
        (read("tests/data/pi/broker.pi"), "R", "max", "F \"deadlock\"", "5.115"),
    ] {
        let rows = strategy(&model, &format!("{operator}{optimum}=? [ {path} ]"));
        let is_pi = model.contains("system =");
        let prism =
            if is_pi { depm(&["convert", "tests/data/pi/broker.pi", "--to", "prism"]).stdout } else { model };
        has_value(&fixed(&prism, &rows, ModelKind::Dtmc), &format!("{operator}=? [ {path} ]"), value);
    }
}

#[test]
fn a_bounded_strategy_depends_on_the_step() {
    // Creep first. In calm weather that docks with 0.5 * 0.9, and else leaves time to rush: 0.5 * 0.6.
    let rows = strategy(&docking_mdp(), "Pmax=? [ F<=3 place=3 ]");
    let ticks = ["wait", "rush", "creep", "calm", "flare", "back", "finish"]
        .map(|action| format!("[{action}] true -> (step'=min(step+1, 3));"));
    let timed = format!("{}\nmodule timer step : [0..3]; {} endmodule", docking_mdp(), ticks.concat());
    has_value(&fixed(&timed, &rows, ModelKind::Dtmc), "P=? [ F<=3 place=3 ]", "0.75");
}

#[test]
fn a_game_strategy_secures_the_value_against_every_reply() {
    let model = read(DOCKING);
    for (property, reply) in [("<<pilot>> Pmax", "Pmin"), ("<<sun>> Pmin", "Pmax")] {
        let rows = strategy(&model, &format!("{property}=? [ F place=3 ]"));
        has_value(&fixed(&model, &rows, ModelKind::Mdp), &format!("{reply}=? [ F place=3 ]"), "0.675");
    }
}

#[test]
fn a_mixed_strategy_secures_the_value_against_every_reply() {
    let rows = strategy(&read(HANDS), "<<ann>> Pmax=? [ X won=1 ]");
    let chance = |action| &rows.iter().find(|row| row["Take action"] == action).unwrap()["With probability"];
    let replies = ["rock", "paper", "scissors"]
        .map(chance)
        .map(|it| format!("[] !won -> {it}:(won'=true) + 1-{it}:true;"));
    has_value(
        &format!("mdp module bob won : bool; {} endmodule", replies.concat()),
        "Pmin=? [ X won ]",
        "0.333333333333",
    );
}

#[test]
fn tables_are_readable() {
    let uneven = read(HANDS).replace("rock_pays = 1", "rock_pays = 2");
    let tables = [
        exported(&read(DOCKING), "<<pilot>> Pmax=? [ F place=3 ]", "strategy.txt"),
        exported(&uneven, "<<ann>> R{\"gain\"}max=? [ C<=1 ]", "strategy.txt"),
    ];
    snapshot("games", "strategies", &tables.join("\n"));
}

#[test]
fn what_has_no_strategy_writes_no_file() {
    let chain = fixed(&read(DOCKING), &[], ModelKind::Dtmc);
    let folder = scratch(&[("chain", &chain), ("mdp", &docking_mdp())]);
    for (model, property, target) in [
        ("chain", "P=? [ F place=3 ]", "out"),
        ("mdp", "1 - Pmax=? [ F place=3 ]", "out"),
        ("mdp", "Pmax=? [ F place=3 ]", "mdp"),
    ] {
        assert_eq!(
            depm_in(folder.path(), &["check", model, "--property", property, "--strategy", target]).status,
            2
        );
    }
    assert!(!folder.path().join("out").exists());
    assert_eq!(std::fs::read_to_string(folder.path().join("mdp")).unwrap(), docking_mdp());
}

#[test]
fn a_gain_below_the_first_precision_is_found() {
    // Going back earns 1e-30 of the value more in one step, and 1e30 times as much in the end.
    let model = "mdp module m s : [0..2];
        [stop] s=0 -> (s'=2); [go] s=0 -> (s'=1); [] s=2 -> true;
        [slow] s=1 -> 1e-30:(s'=2) + 1-1e-30:(s'=1); [back] s=1 -> 1e-30:(s'=2) + 1-1e-30:(s'=0);
        endmodule rewards [go] true : 1; endrewards";
    let rows = strategy(model, "Rmax=? [ F s=2 ]");
    has_value(&fixed(model, &rows, ModelKind::Dtmc), "R=? [ F s=2 ]", "1e30");
}
