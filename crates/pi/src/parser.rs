//! The grammar of a π-calculus file.

use depm_lang::prism::Constant;
use depm_lang::{Dialect, Expr, Parser, Token};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Source};

use crate::syntax::{Condition, Definition, File, Parameter, Term, TermId, TermKind, Word};

const RESERVED: [&str; 9] =
    ["const", "double", "endrewards", "false", "label", "new", "rewards", "tau", "true"];

/// Whether a text defines processes, which no PRISM model does: `Name = ...` or `Name(...) = ...`
/// starts one of its statements, and it has no module. A file that is named `.pi` need not define one yet.
pub fn is_pi(source: &Source) -> bool {
    let excerpt = Excerpt::whole(source);
    let mut parser = Parser::new(&excerpt, Dialect::Prism);
    let (mut defines, mut starts_statement) = (source.name().to_lowercase().ends_with(".pi"), true);
    while !parser.at_end() {
        if parser.at("endmodule") {
            return false;
        }
        defines |= (starts_statement || parser.at("system")) && at_definition(&parser);
        starts_statement = parser.advance() == ";";
    }
    defines && !source.text().trim_start().starts_with('<')
}

fn at_definition(parser: &Parser<'_>) -> bool {
    let mut ahead = 1;
    if parser.peek(1).1 == "(" {
        ahead = 2;
        while parser.peek(ahead).0 == Token::Identifier || parser.peek(ahead).1 == "," {
            ahead += 1;
        }
        ahead += usize::from(parser.peek(ahead).1 == ")");
    }
    parser.peek(0).0 == Token::Identifier && parser.peek(ahead).1 == "=" && parser.peek(ahead + 1).1 != "?"
}

/// Reads on after an error, from the next semicolon outside braces, to report several at once.
pub(crate) fn parse(source: &Source) -> Result<File> {
    let excerpt = Excerpt::whole(source);
    let mut parser = Parser::new(&excerpt, Dialect::Prism);
    let (mut file, mut errors) = (File::default(), Diagnostics::new());
    while !parser.at_end() && !errors.reached_limit() {
        if errors.keep(statement(&mut parser, &mut file)).is_none() {
            while !(parser.at_end() || parser.advance() == ";" && at_statement(&parser)) {}
        }
    }
    errors.take_errors().map(|()| file)
}

fn at_statement(parser: &Parser<'_>) -> bool {
    matches!(parser.peek(0).1, "const" | "label" | "rewards") || at_definition(parser)
}

fn statement(parser: &mut Parser<'_>, file: &mut File) -> Result<()> {
    if parser.at("const") {
        file.constants.push(Constant { is_default: true, ..parser.constant()? });
    } else if parser.eat("label") {
        let name = quoted(parser)?;
        parser.expect("=")?;
        file.labels.push((name, condition(parser)?));
        parser.expect(";")?;
    } else if parser.eat("rewards") {
        let (name, mut items) = (quoted(parser)?, Vec::new());
        while !parser.eat("endrewards") {
            let holds = condition(parser)?;
            parser.expect(":")?;
            items.push((holds, parser.expression()?));
            parser.expect(";")?;
        }
        file.rewards.push((name, items));
    } else {
        let name = word(parser, "a definition, `const`, `label` or `rewards`")?;
        let parameters = list(parser, |parser| {
            let is_number = parser.eat("double");
            Ok(Parameter { word: word(parser, "a parameter")?, is_number })
        })?;
        parser.expect("=")?;
        let body = Terms(&mut file.terms).parallel(parser)?;
        file.definitions.push(Definition { word: name, parameters, body });
        if !parser.eat(";") && !at_statement(parser) {
            parser.expect_end("`;`, `+` or `|`")?;
        }
    }
    Ok(())
}

fn word(parser: &mut Parser<'_>, what: &str) -> Result<Word> {
    if RESERVED.contains(&parser.peek(0).1) {
        return Err(parser.unexpected(what));
    }
    Ok(Word { span: parser.span(), name: parser.identifier(what)? })
}

fn quoted(parser: &mut Parser<'_>) -> Result<Word> {
    if parser.peek(0).0 != Token::Quoted {
        return Err(parser.unexpected("a name in double quotes"));
    }
    let (span, text) = (parser.span(), parser.advance());
    let name = &text[1..text.len() - 1];
    if !depm_lang::is_identifier(name) {
        let error = Diagnostic::error(format!("{text} cannot name a label or a reward")).at(&span);
        return Err(error.with_hint("use letters, digits and `_`, and start with no digit").into());
    }
    Ok(Word { name: name.into(), span })
}

/// `(item, ...)`, or nothing.
fn list<'a, T>(parser: &mut Parser<'a>, item: impl Fn(&mut Parser<'a>) -> Result<T>) -> Result<Vec<T>> {
    if !parser.eat("(") || parser.eat(")") {
        return Ok(Vec::new());
    }
    let items = separated(parser, ",", item)?;
    parser.expect(")")?;
    Ok(items)
}

fn separated<'a, T>(
    parser: &mut Parser<'a>,
    separator: &str,
    mut item: impl FnMut(&mut Parser<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = vec![item(parser)?];
    while parser.eat(separator) {
        items.push(item(parser)?);
    }
    Ok(items)
}

/// Takes `=` or `!=`, and tells whether it was `=`.
fn equality(parser: &mut Parser<'_>) -> Result<bool> {
    if parser.eat("!=") { Ok(false) } else { parser.expect("=").map(|()| true) }
}

fn condition(parser: &mut Parser<'_>) -> Result<Condition> {
    let all = |parser: &mut Parser<'_>| separated(parser, "&", simple_condition).map(Condition::All);
    separated(parser, "|", all).map(Condition::Any)
}

fn simple_condition(parser: &mut Parser<'_>) -> Result<Condition> {
    parser.nested(|parser| {
        if parser.eat("!") {
            return Ok(Condition::Not(Box::new(simple_condition(parser)?)));
        }
        if parser.eat("(") {
            let inner = condition(parser)?;
            return parser.expect(")").map(|()| inner);
        }
        if parser.at("true") || parser.at("false") {
            return Ok(Condition::Always(parser.advance() == "true"));
        }
        if parser.peek(0).0 == Token::Quoted {
            return quoted(parser).map(Condition::Label);
        }
        if parser.eat("@") {
            return Ok(Condition::At { process: None, mark: word(parser, "a mark")? });
        }
        let process = word(parser, "a condition such as `Process@mark` or `Process.x = name`")?;
        if parser.eat("@") {
            return Ok(Condition::At { process: Some(process), mark: word(parser, "a mark")? });
        }
        if !parser.eat(".") {
            return Err(parser.unexpected("`@mark` or `.x = name` after the process"));
        }
        let binder = word(parser, "a name that the process inputs")?;
        let equal = equality(parser)?;
        let received = Condition::Received { process, binder, name: word(parser, "a name")? };
        Ok(if equal { received } else { Condition::Not(Box::new(received)) })
    })
}

struct Terms<'a>(&'a mut Vec<Term>);

impl Terms<'_> {
    fn add(&mut self, kind: TermKind, parser: &Parser<'_>, start: usize) -> TermId {
        self.0.push(Term { kind, span: parser.span_from(start) });
        self.0.len() - 1
    }

    fn parallel(&mut self, parser: &mut Parser<'_>) -> Result<TermId> {
        let start = parser.position();
        let operands = separated(parser, "|", |parser| {
            let mut name = None;
            if parser.peek(1).1 == ":" {
                name = Some(word(parser, "the name of a process")?);
                parser.advance();
            }
            Ok((name, self.choice(parser)?))
        })?;
        Ok(match operands[..] {
            [(None, only)] => only,
            _ => self.add(TermKind::Parallel(operands), parser, start),
        })
    }

    fn choice(&mut self, parser: &mut Parser<'_>) -> Result<TermId> {
        let start = parser.position();
        let summands = separated(parser, "+", |parser| self.prefixed(parser))?;
        Ok(match summands[..] {
            [only] => only,
            _ => self.add(TermKind::Choice(summands), parser, start),
        })
    }

    fn prefixed(&mut self, parser: &mut Parser<'_>) -> Result<TermId> {
        parser.nested(|parser| {
            let start = parser.position();
            let kind = match parser.peek(0).1 {
                "(" => {
                    parser.advance();
                    let inner = self.parallel(parser)?;
                    return parser.expect(")").map(|()| inner);
                }
                "0" => {
                    parser.advance();
                    TermKind::Stop
                }
                "[" => self.guarded(parser)?,
                "@" => {
                    parser.advance();
                    TermKind::Mark { mark: word(parser, "the name of a mark")?, body: self.prefixed(parser)? }
                }
                "tau" => self.random(parser)?,
                "new" => return self.restricted(parser),
                _ => self.named(parser)?,
            };
            Ok(self.add(kind, parser, start))
        })
    }

    /// The dot after a prefix, and what follows it.
    fn continuation(&mut self, parser: &mut Parser<'_>) -> Result<TermId> {
        let start = parser.position();
        // Without a space, the dot and the zero read as one number.
        if parser.eat(".0") {
            return Ok(self.add(TermKind::Stop, parser, start));
        }
        if !parser.eat(".") {
            let hint = "a prefix takes one name and is followed by a process: `c!m. P`, `c?x. 0`";
            return Err(parser.unexpected("`.`").into_iter().map(|error| error.with_hint(hint)).collect());
        }
        self.prefixed(parser)
    }

    fn guarded(&mut self, parser: &mut Parser<'_>) -> Result<TermKind> {
        parser.advance();
        if parser.eat("when") {
            let condition = parser.expression()?;
            parser.expect("]")?;
            return Ok(TermKind::When { condition, body: self.prefixed(parser)? });
        }
        let (left, equal, right) = (word(parser, "a name")?, equality(parser)?, word(parser, "a name")?);
        parser.expect("]")?;
        Ok(TermKind::Match { left, right, equal, body: self.prefixed(parser)? })
    }

    fn random(&mut self, parser: &mut Parser<'_>) -> Result<TermKind> {
        parser.advance();
        if !parser.eat("{") {
            return Ok(TermKind::Random(vec![(Expr::int(1), self.continuation(parser)?)]));
        }
        let mut branches = Vec::new();
        loop {
            let probability = parser.expression()?;
            parser.expect(":")?;
            branches.push((probability, self.parallel(parser)?));
            let separated = parser.eat(";");
            if parser.eat("}") {
                return Ok(TermKind::Random(branches));
            }
            if !separated {
                return Err(parser.unexpected("`;` or `}`"));
            }
        }
    }

    fn restricted(&mut self, parser: &mut Parser<'_>) -> Result<TermId> {
        let start = parser.position();
        parser.advance();
        self.restrictions(parser, start)
    }

    fn restrictions(&mut self, parser: &mut Parser<'_>, start: usize) -> Result<TermId> {
        let binder = word(parser, "the name to restrict")?;
        let body = if parser.eat(",") {
            parser.nested(|parser| self.restrictions(parser, start))?
        } else {
            self.continuation(parser)?
        };
        Ok(self.add(TermKind::Restrict { binder, body }, parser, start))
    }

    /// An output, an input or a call.
    fn named(&mut self, parser: &mut Parser<'_>) -> Result<TermKind> {
        let first = word(parser, "a process such as `c!m. P`, `c?x. P`, `tau{...}` or `0`")?;
        if parser.eat("!") {
            let message = word(parser, "the name to send")?;
            return Ok(TermKind::Output { channel: first, message, next: self.continuation(parser)? });
        }
        if parser.eat("?") {
            let binder = word(parser, "a name for what is received")?;
            return Ok(TermKind::Input { channel: first, binder, next: self.continuation(parser)? });
        }
        let arguments = list(parser, Parser::expression)?;
        if parser.at("<") || parser.at(".") || parser.at(".0") {
            let error = Diagnostic::error(format!("nothing can follow the call of `{}`", first.name));
            let hint = format!("write `{0}!m. P` for an output and `{0}?x. P` for an input", first.name);
            return Err(error.at(&parser.span()).with_hint(hint).into());
        }
        Ok(TermKind::Call { callee: first, arguments })
    }
}
