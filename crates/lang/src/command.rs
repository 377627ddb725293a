//! Guarded commands: `guard -> weight:(x'=value) & (y'=value) + weight:...;`.

use std::fmt;

use depm_source::{Excerpt, Result, Span};

use crate::operators::Binding;
use crate::print::Operand;
use crate::{Dialect, Expr, Name, Parser, Token};

/// Like expressions, commands are equal wherever they stand.
#[derive(Clone, Debug)]
pub struct Command {
    pub action: Option<Name>,
    /// In a concurrent game, the actions after the first in `[a,b]`.
    pub further_actions: Vec<Name>,
    pub guard: Expr,
    pub branches: Vec<Branch>,
    pub span: Span,
}

impl PartialEq for Command {
    fn eq(&self, other: &Self) -> bool {
        self.actions().eq(other.actions()) && (&self.guard, &self.branches) == (&other.guard, &other.branches)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// A probability or a rate; 1 if there is none.
    pub weight: Option<Expr>,
    pub assignments: Vec<Assignment>,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Name,
    pub value: Expr,
    /// The place of the target.
    pub span: Span,
}

impl PartialEq for Assignment {
    fn eq(&self, other: &Self) -> bool {
        (&self.target, &self.value) == (&other.target, &other.value)
    }
}

impl Assignment {
    pub fn new(target: Name, value: Expr) -> Self {
        Self { target, value, span: Span::default() }
    }
}

impl Command {
    pub fn new(guard: Expr, branches: Vec<Branch>) -> Self {
        Self { action: None, further_actions: Vec::new(), guard, branches, span: Span::default() }
    }

    /// Reads a text that holds any number of commands. The last needs no semicolon.
    pub fn parse_all(input: &Excerpt) -> Result<Vec<Self>> {
        let mut parser = Parser::new(input, Dialect::Prism);
        let mut commands = Vec::new();
        while !parser.at_end() {
            commands.push(parser.command()?);
            if !parser.eat(";") {
                parser.expect_end("`;`")?;
            }
        }
        Ok(commands)
    }

    pub fn actions(&self) -> impl Iterator<Item = &Name> {
        self.action.iter().chain(&self.further_actions)
    }

    /// The guard, the weights and the assigned values.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let branches = self.branches.iter();
        let of_branches =
            branches.flat_map(|it| it.weight.iter().chain(it.assignments.iter().map(|it| &it.value)));
        std::iter::once(&self.guard).chain(of_branches)
    }

    pub fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.branches.iter().flat_map(|branch| &branch.assignments)
    }
}

impl Parser<'_> {
    /// A command up to its semicolon. The `[action]` in front is optional.
    pub fn command(&mut self) -> Result<Command> {
        let start = self.position();
        let mut actions = if self.at("[") { self.actions()? } else { Vec::new() }.into_iter();
        let guard = self.expression()?;
        self.expect("->")?;
        let mut branches = vec![self.branch()?];
        while self.eat("+") {
            branches.push(self.branch()?);
        }
        Ok(Command {
            action: actions.next(),
            further_actions: actions.collect(),
            guard,
            branches,
            span: self.span_from(start),
        })
    }

    /// `[]`, `[a]` or `[a,b]`.
    pub(crate) fn actions(&mut self) -> Result<Vec<Name>> {
        self.expect("[")?;
        let mut actions = Vec::new();
        while if actions.is_empty() { !self.at("]") } else { self.eat(",") } {
            actions.push(self.identifier("an action or `]`")?);
        }
        self.expect("]")?;
        Ok(actions)
    }

    fn branch(&mut self) -> Result<Branch> {
        let starts_assignment = self.at("(") && self.peek(1).0 == Token::Identifier && self.peek(2).1 == "'";
        let changes_nothing = self.at("true") && matches!(self.peek(1).1, ";" | "+" | "");
        if self.at("[") {
            return Err(self.unsupported("intervals of probabilities"));
        }
        let mut weight = None;
        if !starts_assignment && !changes_nothing {
            weight = Some(self.expression()?);
            self.expect(":")?;
        }
        let mut assignments = Vec::new();
        if !self.eat("true") {
            assignments.push(self.assignment()?);
            while self.eat("&") {
                assignments.push(self.assignment()?);
            }
        }
        Ok(Branch { weight, assignments })
    }

    fn assignment(&mut self) -> Result<Assignment> {
        if !self.eat("(") {
            return Err(self.unexpected("an update such as (x'=1)"));
        }
        let span = self.span();
        let target = self.identifier("the name of a variable")?;
        self.expect("'")?;
        self.expect("=")?;
        let value = self.expression()?;
        self.expect(")")?;
        Ok(Assignment { target, value, span })
    }
}

/// With its semicolon, and with brackets only if it has an action.
impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.action.is_some() {
            write!(f, "[{}] ", self.actions().map(|it| &**it).collect::<Vec<_>>().join(","))?;
        }
        write!(f, "{} ->", self.guard)?;
        for (index, branch) in self.branches.iter().enumerate() {
            write!(f, "{} {branch}", if index > 0 { " +" } else { "" })?;
        }
        f.write_str(";")
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(weight) = &self.weight {
            write!(f, "{}:", Operand(weight, Binding::Atom))?;
        }
        if self.assignments.is_empty() {
            return f.write_str("true");
        }
        for (index, Assignment { target, value, .. }) in self.assignments.iter().enumerate() {
            write!(f, "{}({target}'={value})", if index > 0 { " & " } else { "" })?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use depm_source::Source;

    use super::*;

    #[test]
    fn commands_print_as_they_read() {
        let text = "a=ok & n<9 -> (1 - 0.25):(a'=ok) & (n'=n + 1) + 0.25:true;\n[go] true -> (a'=error);";
        let commands = Command::parse_all(&Excerpt::whole(&Source::new("text", text))).unwrap();
        assert_eq!(commands.iter().map(Command::to_string).collect::<Vec<_>>().join("\n"), text);
    }
}
