//! The grammar of a model file.

use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Source};

use super::{
    Constant, Definition, Domain, Model, ModelKind, Module, Player, Renaming, Replacement, RewardItem,
    Rewards, Type, Variable,
};
use crate::{Dialect, Name, Parser, Token};

const DECLARATIONS: [&str; 8] =
    ["const", "formula", "label", "global", "module", "init", "rewards", "player"];

impl Model {
    pub fn parse(source: &Source) -> Result<Self> {
        let input = Excerpt::whole(source);
        let mut parser = Parser::new(&input, Dialect::Prism);
        let (mut model, mut kind) = (Self::default(), None);
        while !parser.at_end() {
            let span = parser.span();
            if let Some(found) = parser.model_kind()? {
                if kind.replace(found).is_some() {
                    return Err(Diagnostic::error("the model's type is given twice").at(&span).into());
                }
            } else {
                parser.declaration(&mut model)?;
            }
        }
        if model.modules.is_empty() {
            return Err(Diagnostic::error("this PRISM model has no module")
                .at(&parser.span())
                .with_hint("add `module NAME ... endmodule` with its variables and commands")
                .into());
        }
        Ok(Self { kind: kind.unwrap_or_default(), ..model })
    }
}

impl Parser<'_> {
    pub(crate) fn unsupported(&self, what: &str) -> Diagnostics {
        Diagnostic::error(format!("{what} are not supported")).at(&self.span()).into()
    }

    fn model_kind(&mut self) -> Result<Option<ModelKind>> {
        let kind = match self.peek(0).1 {
            "dtmc" | "probabilistic" => ModelKind::Dtmc,
            "ctmc" | "stochastic" => ModelKind::Ctmc,
            "mdp" | "nondeterministic" => ModelKind::Mdp,
            "smg" => ModelKind::Smg,
            "csg" => ModelKind::Csg,
            "pta" | "popta" | "tptg" => return Err(self.unsupported("timed automata")),
            "pomdp" | "observables" | "observable" => {
                return Err(self.unsupported("partially observable models"));
            }
            "ma" | "ctmdp" => return Err(self.unsupported("Markov automata and continuous-time MDPs")),
            "idtmc" | "imdp" => return Err(self.unsupported("interval models")),
            "lts" => return Err(self.unsupported("labelled transition systems")),
            "system" => return Err(self.unsupported("`system ... endsystem` compositions")),
            _ => return Ok(None),
        };
        self.advance();
        Ok(Some(kind))
    }

    fn declaration(&mut self, model: &mut Model) -> Result<()> {
        let span = self.span();
        match self.peek(0).1 {
            "const" | "rate" | "prob" => model.constants.push(self.constant()?),
            "formula" => model.formulas.push(self.definition()?),
            "label" => model.labels.push(self.definition()?),
            "module" => model.modules.push(self.module()?),
            "rewards" => model.rewards.push(self.rewards()?),
            "player" => model.players.push(self.player()?),
            "global" => {
                self.advance();
                model.globals.push(self.variable()?);
            }
            "init" => {
                self.advance();
                if model.initial_states.replace(self.expression()?).is_some() {
                    return Err(Diagnostic::error("there are two `init` blocks").at(&span).into());
                }
                self.expect("endinit")?;
            }
            word => {
                let known = DECLARATIONS.into_iter().chain(["dtmc", "ctmc", "mdp"]);
                let errors = self.unexpected("a declaration such as `const`, `module` or `rewards`");
                return Err(errors.into_iter().map(|it| it.suggesting(word, known.clone())).collect());
            }
        }
        Ok(())
    }

    /// `const double x = 1;`, from its first word.
    pub fn constant(&mut self) -> Result<Constant> {
        self.eat("const");
        let ty = match self.peek(0).1 {
            "int" => Some(Type::Int),
            "bool" => Some(Type::Bool),
            "double" | "rate" | "prob" if self.peek(1).0 == Token::Identifier => Some(Type::Real),
            _ => None,
        };
        if ty.is_some() {
            self.advance();
        }
        let span = self.span();
        let name = self.identifier("the name of a constant")?;
        let value = if self.eat("=") { Some(self.expression()?) } else { None };
        self.expect(";")?;
        Ok(Constant { span, ..Constant::new(name, ty.unwrap_or(Type::Int), value) })
    }

    /// `formula f = ...;` or `label "l" = ...;`, from its first word.
    pub fn definition(&mut self) -> Result<Definition> {
        let is_label = self.advance() == "label";
        let span = self.span();
        let name = if is_label {
            self.quoted("the name of a label, in double quotes")?
        } else {
            self.identifier("the name of a formula")?
        };
        self.expect("=")?;
        let value = self.expression()?;
        self.expect(";")?;
        Ok(Definition { name, value, span })
    }

    fn variable(&mut self) -> Result<Variable> {
        let span = self.span();
        let name = self.identifier("the name of a variable")?;
        self.expect(":")?;
        let domain = if self.eat("bool") {
            Domain::Bool
        } else if self.eat("int") {
            Domain::Int
        } else if self.eat("[") {
            let low = self.expression()?;
            self.expect("..")?;
            let high = self.expression()?;
            self.expect("]")?;
            Domain::Range(low, high)
        } else if self.at("clock") {
            return Err(self.unsupported("clocks and timed automata"));
        } else {
            return Err(self.unexpected("a range such as [0..3], or `bool`"));
        };
        let initial = if self.eat("init") { Some(self.expression()?) } else { None };
        self.expect(";")?;
        Ok(Variable { span, ..Variable::new(name, domain, initial) })
    }

    fn module(&mut self) -> Result<Module> {
        self.advance();
        let span = self.span();
        let mut module =
            Module { span, ..Module::new(self.identifier("the module's name")?, vec![], vec![]) };
        if self.eat("=") {
            module.renaming = Some(self.renaming()?);
            self.expect("endmodule")?;
            return Ok(module);
        }
        while !self.eat("endmodule") {
            if self.at("[") {
                module.commands.push(self.command()?);
                self.expect(";")?;
            } else if self.peek(1).1 == ":" {
                module.variables.push(self.variable()?);
            } else if self.at("invariant") {
                return Err(self.unsupported("invariants and timed automata"));
            } else {
                return Err(self.unexpected("a variable, a command that starts with `[`, or `endmodule`"));
            }
        }
        Ok(module)
    }

    fn renaming(&mut self) -> Result<Renaming> {
        let base = self.identifier("the name of the module to copy")?;
        self.expect("[")?;
        let mut pairs = Vec::new();
        while pairs.is_empty() || self.eat(",") {
            let start = self.position();
            let old = self.identifier("a name to replace")?;
            self.expect("=")?;
            let new = self.identifier("the new name")?;
            pairs.push(Replacement { old, new, span: self.span_from(start) });
        }
        self.expect("]")?;
        Ok(Renaming { base, pairs })
    }

    fn rewards(&mut self) -> Result<Rewards> {
        let span = self.span();
        self.advance();
        let name = if self.peek(0).0 == Token::Quoted { Some(self.quoted("a name")?) } else { None };
        let mut items = Vec::new();
        while !self.eat("endrewards") {
            if self.at_end() {
                return Err(self.unexpected("`endrewards`"));
            }
            let actions = if self.at("[") { Some(self.actions()?) } else { None };
            let guard = self.expression()?;
            self.expect(":")?;
            items.push(RewardItem { actions, guard, value: self.expression()? });
            self.expect(";")?;
        }
        Ok(Rewards { name, items, span })
    }

    fn player(&mut self) -> Result<Player> {
        self.advance();
        let span = self.span();
        let name = self.identifier("the player's name")?;
        let (mut modules, mut actions) = (Vec::<Name>::new(), Vec::new());
        while !self.eat("endplayer") {
            if self.at("[") {
                actions.extend(self.actions()?);
            } else {
                modules.push(self.identifier("a module, an [action] or `endplayer`")?);
            }
            self.eat(",");
        }
        Ok(Player { name, modules, actions, span })
    }
}
