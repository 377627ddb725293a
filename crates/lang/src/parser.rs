//! A token cursor and the expression grammar. Grammars that hold expressions build on it.

use std::ops::Range;

use depm_num::parse_decimal;
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Span};
use logos::Logos;

use crate::operators::Binding;
use crate::{BinaryOp, ChainOp, Expr, ExprKind, Function, Name, Token};

/// The deepest expression tree. It keeps every recursion over a tree within a thread's stack.
pub const MAX_NESTING: usize = 250;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Prism,
    /// Adds instance paths (`a.b[2]."c d"`) and `atleast(k, ...)`.
    Failure,
    /// Adds labels, filters and the operators `P`, `R`, `S` and `T`.
    Property,
}

pub struct Parser<'a> {
    input: &'a Excerpt,
    dialect: Dialect,
    /// Ends with `Token::End`.
    tokens: Vec<(Token, Range<usize>)>,
    position: usize,
    depth: usize,
    /// In `F<=T (a)`, `T` is not a function.
    in_bound: bool,
}

enum Infix {
    Chain(ChainOp),
    Binary(BinaryOp),
    Conditional,
}

impl Expr {
    /// Reads a text that is one expression.
    pub fn parse(input: &Excerpt, dialect: Dialect) -> Result<Self> {
        let mut parser = Parser::new(input, dialect);
        let expr = parser.expression()?;
        parser.expect_end("an operator")?;
        Ok(expr)
    }
}

impl<'a> Parser<'a> {
    pub fn new(input: &'a Excerpt, dialect: Dialect) -> Self {
        let lexed = Token::lexer(input.text()).spanned();
        let mut tokens: Vec<_> =
            lexed.map(|(token, range)| (token.unwrap_or(Token::Unknown), range)).collect();
        let end = tokens.last().map_or(0, |(_, range)| range.end);
        tokens.push((Token::End, end..end));
        Self { input, dialect, tokens, position: 0, depth: 0, in_bound: false }
    }

    /// The token `ahead` places after the next one, with its text.
    pub fn peek(&self, ahead: usize) -> (Token, &'a str) {
        let (token, range) = &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)];
        (*token, self.input.text().get(range.clone()).unwrap_or_default())
    }

    /// The place of the next token.
    pub fn span(&self) -> Span {
        self.input.span(self.tokens[self.position].1.clone())
    }

    /// A mark for [`Self::span_from`].
    pub fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn rewind(&mut self, position: usize) {
        self.position = position;
    }

    /// Whether a line ends between the last token taken and the next.
    pub(crate) fn starts_line(&self) -> bool {
        let gap = self.tokens[self.position.saturating_sub(1)].1.end..self.tokens[self.position].1.start;
        self.input.text().get(gap).is_some_and(|gap| gap.contains(['\n', '\r']))
    }

    /// From the token at `start` to the last one taken.
    pub fn span_from(&self, start: usize) -> Span {
        let last = self.position.saturating_sub(1).max(start);
        self.input.span(self.tokens[start].1.start..self.tokens[last].1.end)
    }

    /// Takes the next token and gives its text.
    pub fn advance(&mut self) -> &'a str {
        let text = self.peek(0).1;
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        text
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek(0).1 == text
    }

    pub fn at_end(&self) -> bool {
        self.peek(0).0 == Token::End
    }

    /// Takes the next token if it is this symbol or word.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn expect_end(&self, otherwise: &str) -> Result<()> {
        if self.at_end() { Ok(()) } else { Err(self.unexpected(otherwise)) }
    }

    pub fn identifier(&mut self, what: &str) -> Result<Name> {
        if self.peek(0).0 == Token::Identifier {
            Ok(self.advance().into())
        } else {
            Err(self.unexpected(what))
        }
    }

    /// A name in double quotes, without them.
    pub fn quoted(&mut self, what: &str) -> Result<Name> {
        if self.peek(0).0 == Token::Quoted {
            Ok(unquote(self.advance()).into())
        } else {
            Err(self.unexpected(what))
        }
    }

    /// The error for a next token that is not what was `expected`.
    pub fn unexpected(&self, expected: &str) -> Diagnostics {
        let (token, text) = self.peek(0);
        let found = if token == Token::End { "the end".to_owned() } else { format!("`{text}`") };
        let error = Diagnostic::error(format!("expected {expected}, found {found}")).at(&self.span());
        let doubled = self.position > 0
            && self.input.text().get(self.tokens[self.position - 1].1.clone()) == Some(text);
        let hint = match text.to_lowercase().as_str() {
            "=" | "&" | "|" if doubled => format!("write a single `{text}`"),
            "and" => "write `&` for \"and\"".to_owned(),
            "or" => "write `|` for \"or\"".to_owned(),
            quote if quote.starts_with(['"', '“', '”', '„']) && token == Token::Unknown => {
                "put a plain `\"` at both ends of a quoted name".to_owned()
            }
            _ if self.dialect == Dialect::Failure && matches!(token, Token::Identifier | Token::Unknown) => {
                "put a name with spaces or signs in double quotes: \"Flight Computer\".cpu".to_owned()
            }
            _ => return error.into(),
        };
        error.with_hint(hint).into()
    }

    /// Runs `rule` one level deeper, unless that is past [`MAX_NESTING`].
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        let result = self.descend().and_then(|()| rule(self));
        self.depth = depth;
        result
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth <= MAX_NESTING {
            return Ok(());
        }
        Err(Diagnostic::limit(format!("this is nested more than {MAX_NESTING} deep"))
            .at(&self.span())
            .with_hint("split it into smaller pieces, or drop needless parentheses")
            .into())
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.operators(Binding::Conditional)
    }

    /// An expression that stops before any comparison or logical operator.
    pub fn sum(&mut self) -> Result<Expr> {
        self.operators(Binding::Sum)
    }

    /// A time bound or a threshold, which another expression may follow directly.
    pub(crate) fn bound(&mut self) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.in_bound, true);
        let bound = self.sum();
        self.in_bound = outer;
        bound
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: Binding) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.position;
            let mut left = parser.prefixed()?;
            while let Some((infix, binding)) = parser.infix().filter(|(_, binding)| *binding >= loosest) {
                parser.advance();
                left = parser.complete(left, infix, binding)?.at(parser.span_from(start));
                // Each turn of this loop puts the tree so far one level down.
                parser.descend()?;
            }
            Ok(left)
        })
    }

    fn complete(&mut self, left: Expr, infix: Infix, binding: Binding) -> Result<Expr> {
        match infix {
            Infix::Chain(op) => {
                let mut operands = vec![left, self.operators(binding.tighter())?];
                while self.eat(op.syntax().0) {
                    operands.push(self.operators(binding.tighter())?);
                }
                Ok(Expr::chain(op, operands))
            }
            Infix::Binary(op) => {
                let right = self.operators(if op.groups_right() { binding } else { binding.tighter() })?;
                Ok(Expr::binary(op, left, right))
            }
            Infix::Conditional => {
                let then = self.expression()?;
                self.expect(":")?;
                Ok(Expr::conditional(left, then, self.expression()?))
            }
        }
    }

    fn infix(&self) -> Option<(Infix, Binding)> {
        use BinaryOp::*;
        let (Token::Symbol, text) = self.peek(0) else { return None };
        if text == "?" {
            return Some((Infix::Conditional, Binding::Conditional));
        }
        // A coalition starts the next property, unless a third `<` compares with it.
        if text == "<" && self.peek(1).1 == "<" && self.peek(2).1 != "<" {
            return None;
        }
        let chain = [ChainOp::And, ChainOp::Or, ChainOp::Add].into_iter().find(|op| op.syntax().0 == text);
        chain.map(|op| (Infix::Chain(op), op.syntax().1)).or_else(|| {
            [
                Equal,
                NotEqual,
                Less,
                LessEqual,
                Greater,
                GreaterEqual,
                Subtract,
                Multiply,
                Divide,
                Power,
                Implies,
                Iff,
            ]
            .into_iter()
            .find(|op| op.syntax().0 == text)
            .map(|op| (Infix::Binary(op), op.syntax().1))
        })
    }

    fn prefixed(&mut self) -> Result<Expr> {
        let start = self.position;
        let expr = if self.eat("!") {
            !self.operators(Binding::Not)?
        } else if self.eat("-") {
            ExprKind::Negate(Box::new(self.operators(Binding::Negation)?)).into()
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            inner
        } else {
            self.atom()?
        };
        Ok(expr.at(self.span_from(start)))
    }

    fn atom(&mut self) -> Result<Expr> {
        if self.dialect == Dialect::Property
            && let Some(expr) = self.property_atom()?
        {
            return Ok(expr);
        }
        let is_function = |name| name == "func" || Function::named(name).is_some();
        match self.peek(0) {
            (Token::Int | Token::Real, _) => self.number(),
            (Token::Identifier, "true" | "false") => Ok(Expr::boolean(self.advance() == "true")),
            (Token::Identifier, name) if self.peek(1).1 == "(" && (!self.in_bound || is_function(name)) => {
                self.call()
            }
            (Token::Identifier | Token::Quoted, _) if self.dialect == Dialect::Failure => self.path(),
            // In a concurrent game an update may read the new value of another variable.
            (Token::Identifier, _) if self.peek(1).1 == "'" => {
                Ok(Expr::name([self.advance(), self.advance()].concat()))
            }
            (Token::Identifier, _) => Ok(Expr::name(self.advance())),
            _ => Err(self.unexpected("an expression")),
        }
    }

    fn number(&mut self) -> Result<Expr> {
        let (span, (token, text)) = (self.span(), self.peek(0));
        self.advance();
        if let (Token::Int, Ok(value)) = (token, text.parse()) {
            return Ok(Expr::int(value));
        }
        parse_decimal(text)
            .map(Expr::real)
            .map_err(|error| Diagnostic::error(error.to_string()).at(&span).into())
    }

    fn call(&mut self) -> Result<Expr> {
        let (start, mut span) = (self.position, self.span());
        let mut name = self.advance();
        self.advance();
        if name == "func" {
            (span, name) = (self.span(), self.advance());
            self.expect(",")?;
        }
        let function = Function::named(name);
        let vote = (self.dialect == Dialect::Failure).then_some("atleast");
        if function.is_none() && vote != Some(name) {
            let known = Function::ALL.map(Function::name).into_iter().chain(vote);
            return Err(Diagnostic::error(format!("unknown function `{name}`"))
                .at(&span)
                .suggesting(name, known)
                .into());
        }
        let mut arguments = vec![self.expression()?];
        while self.eat(",") {
            arguments.push(self.expression()?);
        }
        self.expect(")")?;
        let Some(function) = function else { return at_least(arguments) };
        match function.check_arity(arguments.len()) {
            Ok(()) => Ok(ExprKind::Call(function, arguments).into()),
            Err(message) => Err(Diagnostic::error(message).at(&self.span_from(start)).into()),
        }
    }

    fn path(&mut self) -> Result<Expr> {
        let start = self.position;
        let mut names = vec![self.path_name()?];
        while self.eat(".") {
            names.push(self.path_name()?);
        }
        let is_plain = self.position == start + 1 && self.tokens[start].0 == Token::Identifier;
        Ok(if is_plain { Expr::name(names.remove(0)) } else { ExprKind::Path(names).into() })
    }

    /// `name`, `"a name"`, `name#2` or `name[3]`.
    fn path_name(&mut self) -> Result<String> {
        let mut name = match self.peek(0).0 {
            Token::Quoted => unquote(self.advance()),
            _ => self.identifier("the name of a part or port")?.to_string(),
        };
        for (opening, closing) in [("#", None), ("[", Some("]"))] {
            if self.eat(opening) {
                if self.peek(0).0 != Token::Int {
                    return Err(self.unexpected("a whole number"));
                }
                name.extend([opening, self.advance(), closing.unwrap_or_default()]);
                closing.map_or(Ok(()), |closing| self.expect(closing))?;
            }
        }
        Ok(name)
    }
}

fn at_least(mut arguments: Vec<Expr>) -> Result<Expr> {
    let count = arguments.remove(0);
    match count.kind {
        ExprKind::Int(k) if (1..=arguments.len() as i64).contains(&k) => {
            Ok(Expr::at_least(k as usize, arguments))
        }
        _ => Err(Diagnostic::error(format!(
            "`atleast` needs a count from 1 to the number of conditions after it, here {}",
            arguments.len()
        ))
        .at(&count.span)
        .with_hint("write it like atleast(2, a, b, c)")
        .into()),
    }
}

fn unquote(quoted: &str) -> String {
    let mut characters = quoted[1..quoted.len() - 1].chars();
    std::iter::from_fn(|| characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) }))
        .collect()
}

#[cfg(test)]
pub(crate) mod tests {
    use depm_source::Source;

    use super::*;

    pub(crate) fn parse(text: &str, dialect: Dialect) -> Result<Expr> {
        Expr::parse(&Excerpt::whole(&Source::new("text", text)), dialect)
    }

    #[test]
    fn operators_bind_and_group_as_in_prism() {
        for (text, explicit) in [
            ("!x=1", "!(x=1)"),
            ("-2^2", "(-2)^2"),
            ("a^b^c", "a^(b^c)"),
            ("a=>b=>c", "a=>(b=>c)"),
            ("a-b+c-d", "((a-b)+c)-d"),
            ("a|b&!c<=>d", "(a|(b&(!c)))<=>d"),
            ("a?b:c?d:e", "a?b:(c?d:e)"),
            ("func(floor,x)", "floor(x)"),
        ] {
            assert_eq!(
                parse(text, Dialect::Prism).unwrap(),
                parse(explicit, Dialect::Prism).unwrap(),
                "{text}"
            );
        }
    }

    #[test]
    fn failures_name_paths() {
        let path = parse(r#""Flight \"A\"".motor[2].esc#3.größe"#, Dialect::Failure).unwrap();
        let names = ["Flight \"A\"", "motor[2]", "esc#3", "größe"];
        assert_eq!(path.kind, ExprKind::Path(names.map(String::from).to_vec()));
        assert!(parse("a.b", Dialect::Prism).is_err());
        assert!(parse("atleast(3, a, b)", Dialect::Failure).is_err());
    }

    #[test]
    fn depth_is_limited_and_width_is_not() {
        for text in ["(".repeat(100_000), "!".repeat(100_000), "1-".repeat(100_000) + "1"] {
            assert!(parse(&text, Dialect::Prism).unwrap_err().reached_limit());
        }
        assert_eq!(parse(&("a|".repeat(9999) + "a"), Dialect::Prism).unwrap().operands().len(), 10_000);
    }
}
