//! The `depm` command: arguments, messages and the exit status. Each subcommand has its own file.

mod analyze;
mod check;
mod completions;
mod console;
mod convert;
mod cutsets;
mod importance;
mod init;
mod input;
mod inspect;
mod options;
mod outcome;
mod output;
mod ram;
mod report;
mod sensitivity;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use depm_source::Result;

use crate::console::Console;
use crate::outcome::{Outcome, exit_status};

/// Dependability analysis of UAVs and satellites, with only true digits
#[derive(Parser)]
#[command(name = "depm", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Show every warning and note in full, not only what fits one screen
    #[arg(long, short, global = true, display_order = 900)]
    verbose: bool,
}

const AFTER_HELP: &str = "\
Exit status: 0 done; 1 a requirement is not met; 2 bad arguments or input; 3 a limit was reached.

Example:
  depm init demo
  depm analyze demo/imufusion.uml --time 1h";

#[derive(Subcommand)]
enum Command {
    Analyze(analyze::Arguments),
    Sensitivity(sensitivity::Arguments),
    Importance(importance::Arguments),
    Cutsets(cutsets::Arguments),
    Report(report::Arguments),
    Convert(convert::Arguments),
    Check(check::Arguments),
    Init(init::Arguments),
    Inspect(inspect::Arguments),
    Ram(ram::Arguments),
    Completions(completions::Arguments),
}

fn run(command: &Command, console: &Console) -> Result<Outcome> {
    match command {
        Command::Analyze(arguments) => analyze::run(arguments, console),
        Command::Sensitivity(arguments) => sensitivity::run(arguments, console),
        Command::Importance(arguments) => importance::run(arguments, console),
        Command::Cutsets(arguments) => cutsets::run(arguments, console),
        Command::Report(arguments) => report::run(arguments, console),
        Command::Convert(arguments) => convert::run(arguments, console),
        Command::Check(arguments) => check::run(arguments, console),
        Command::Init(arguments) => init::run(arguments, console),
        Command::Inspect(arguments) => inspect::run(arguments, console),
        Command::Ram(arguments) => ram::run(arguments, console),
        Command::Completions(arguments) => completions::run(arguments, Cli::command(), console),
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let console = Console::new(cli.verbose);
    exit_status(&run(&cli.command, &console).inspect_err(|errors| console.tell(errors)))
}
