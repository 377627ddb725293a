//! A model as PRISM text.

use std::fmt;

use super::{Constant, Domain, Model, Module, Player, Rewards, Variable};

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.kind.keyword())?;
        paragraph(f, &self.players)?;
        paragraph(f, &self.constants)?;
        paragraph(f, self.formulas.iter().map(|it| format!("formula {} = {};", it.name, it.value)))?;
        paragraph(f, self.globals.iter().map(|it| format!("global {it}")))?;
        self.modules.iter().try_for_each(|module| paragraph(f, [module]))?;
        paragraph(f, self.initial_states.iter().map(|it| format!("init {it} endinit")))?;
        paragraph(f, self.labels.iter().map(|it| format!("label {} = {};", quoted(&it.name), it.value)))?;
        self.rewards.iter().try_for_each(|rewards| paragraph(f, [rewards]))
    }
}

fn paragraph(f: &mut fmt::Formatter<'_>, lines: impl IntoIterator<Item: fmt::Display>) -> fmt::Result {
    let mut lines = lines.into_iter().enumerate();
    lines.try_for_each(|(index, line)| writeln!(f, "{}{line}", if index == 0 { "\n" } else { "" }))
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"").replace(['\r', '\n'], " "))
}

impl fmt::Display for Player {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modules = self.modules.iter().map(ToString::to_string);
        let owned: Vec<String> = modules.chain(self.actions.iter().map(|it| format!("[{it}]"))).collect();
        write!(f, "player {} {} endplayer", self.name, owned.join(", "))
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "const {} {}", self.ty.keyword(), self.name)?;
        self.value.iter().try_for_each(|value| write!(f, " = {value}"))?;
        f.write_str(";")
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.domain {
            Domain::Bool => write!(f, "{} : bool", self.name)?,
            Domain::Int => write!(f, "{} : int", self.name)?,
            Domain::Range(low, high) => write!(f, "{} : [{low}..{high}]", self.name)?,
        }
        self.initial.iter().try_for_each(|value| write!(f, " init {value}"))?;
        f.write_str(";")
    }
}

impl fmt::Display for Module {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(renaming) = &self.renaming {
            let pairs: Vec<String> =
                renaming.pairs.iter().map(|it| format!("{}={}", it.old, it.new)).collect();
            return write!(f, "module {} = {} [{}] endmodule", self.name, renaming.base, pairs.join(", "));
        }
        writeln!(f, "module {}", self.name)?;
        for variable in &self.variables {
            writeln!(f, "  {variable}")?;
            variable
                .legend
                .iter()
                .try_for_each(|(value, meaning)| writeln!(f, "    // {value}: {meaning}"))?;
        }
        if !self.variables.is_empty() && !self.commands.is_empty() {
            writeln!(f)?;
        }
        for command in &self.commands {
            writeln!(f, "  {}{command}", if command.action.is_none() { "[] " } else { "" })?;
        }
        f.write_str("endmodule")
    }
}

impl fmt::Display for Rewards {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "rewards{}", self.name.as_ref().map_or(String::new(), |it| format!(" {}", quoted(it))))?;
        for item in &self.items {
            let actions = item.actions.as_ref().map_or(String::new(), |it| format!("[{}] ", it.join(",")));
            writeln!(f, "  {actions}{} : {};", item.guard, item.value)?;
        }
        f.write_str("endrewards")
    }
}

#[cfg(test)]
mod tests {
    use depm_source::Source;

    use super::*;

    #[test]
    fn a_model_prints_as_it_reads() {
        let text = r#"csg

player left a, [go] endplayer

const int n;
const double p = 0.5;

formula full = x=n;

global ma : bool;

module a
  x : [0..n] init 1;

  [] !full -> p:(x'=x + 1) + (1 - p):true;
  [go,stay] true -> (x'=y');
endmodule

module b = a [x=y, go=stay] endmodule

label "full" = full;

rewards "cost"
  full : 2;
  [] true : 1;
  [go,stay] true : p;
endrewards
"#;
        assert_eq!(Model::parse(&Source::new("text", text)).unwrap().to_string(), text);
    }

    #[test]
    fn other_kinds_of_model_are_refused_by_name() {
        let errors = Model::parse(&Source::new("text", "pta module m endmodule")).unwrap_err();
        assert_eq!(errors[0].message, "timed automata are not supported");
    }
}
