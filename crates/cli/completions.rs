//! `depm completions`: shell completions and the manual page, from the one definition of the arguments.

use clap::{Args, Command};
use clap_complete::Shell;
use depm_source::{Diagnostic, Result};

use crate::console::Console;
use crate::outcome::Outcome;

/// Print completions for a shell, or the manual page
#[derive(Args)]
#[command(after_help = "Example:\n  depm completions bash > ~/.local/share/bash-completion/completions/depm")]
pub(crate) struct Arguments {
    /// The shell to complete for
    #[arg(required_unless_present = "man")]
    shell: Option<Shell>,
    /// Print the manual page instead
    #[arg(long, conflicts_with = "shell")]
    man: bool,
}

pub(crate) fn run(arguments: &Arguments, mut command: Command, console: &Console) -> Result<Outcome> {
    let mut text = Vec::new();
    match arguments.shell {
        Some(shell) => clap_complete::generate(shell, &mut command, "depm", &mut text),
        None => manual(&command, &mut text)
            .map_err(|error| Diagnostic::error(format!("cannot write the manual: {error}")))?,
    }
    console.print(&String::from_utf8_lossy(&text))?;
    Ok(Outcome::Done)
}

/// One page, with a section for each subcommand.
fn manual(command: &Command, text: &mut Vec<u8>) -> std::io::Result<()> {
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(text)?;
    page.render_name_section(text)?;
    page.render_synopsis_section(text)?;
    page.render_options_section(text)?;
    page.render_extra_section(text)?;
    for subcommand in command.get_subcommands() {
        let name = subcommand.get_name();
        let help = subcommand.clone().bin_name(format!("depm {name}")).term_width(72).render_long_help();
        let lines = help.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\n', "\n\\&");
        text.extend(format!(".SH \"DEPM {}\"\n.nf\n{lines}\n.fi\n", name.to_uppercase()).bytes());
    }
    Ok(())
}
