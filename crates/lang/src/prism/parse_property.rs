//! The grammar of properties.

use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Source};

use super::{
    Accrual, Filter, FilterOp, Limit, Measure, Operator, Optimum, Path, Properties, Property, Query, Window,
};
use crate::{BinaryOp, Dialect, Expr, ExprKind, Name, Parser, Token};

impl Properties {
    pub fn parse(source: &Source) -> Result<Self> {
        let input = Excerpt::whole(source);
        let mut parser = Parser::new(&input, Dialect::Property);
        let mut properties = Self::default();
        while !parser.at_end() {
            match parser.peek(0).1 {
                ";" => drop(parser.advance()),
                "const" => properties.constants.push(parser.constant()?),
                "formula" => properties.formulas.push(parser.definition()?),
                "label" => properties.labels.push(parser.definition()?),
                _ => properties.list.push(parser.property()?),
            }
        }
        Ok(properties)
    }
}

const COMPARISONS: [&str; 4] = ["<", "<=", ">", ">="];

fn starts_window(sign: &str) -> bool {
    COMPARISONS.contains(&sign) || sign == "=" || sign == "["
}

/// An operator's name and what is joined to it, as `P` and `max` in `Pmax`.
fn split_operator(word: &str) -> Option<(&str, &str)> {
    let suffixes = ["", "min", "max", "minmin", "minmax", "maxmin", "maxmax"];
    ["P", "R", "S", "T", "LRA"].into_iter().find_map(|name| {
        word.strip_prefix(name).filter(|suffix| suffixes.contains(suffix)).map(|suffix| (name, suffix))
    })
}

fn query(query: Query) -> Expr {
    ExprKind::Query(Box::new(query)).into()
}

impl Parser<'_> {
    fn property(&mut self) -> Result<Property> {
        let mut name = None;
        if self.peek(0).0 == Token::Quoted && self.peek(1).1 == ":" {
            name = Some(self.quoted("a name")?);
            self.advance();
        }
        let start = self.position();
        let value = self.expression()?;
        if !self.at(";") && !self.at_end() && !self.starts_line() {
            return Err(self.unexpected("an operator, `;` or a new line"));
        }
        Ok(Property { name, value, span: self.span_from(start) })
    }

    /// An operand that only a property can hold, if one comes next.
    pub(crate) fn property_atom(&mut self) -> Result<Option<Expr>> {
        let ((token, word), (next_token, next)) = (self.peek(0), self.peek(1));
        let starts_operand =
            next_token != Token::End && (next_token != Token::Symbol || "(![".contains(next));
        Ok(Some(match (word, next) {
            _ if token == Token::Quoted => ExprKind::Label(self.quoted("a label")?).into(),
            ("<", "<") => {
                let coalition = self.coalition()?;
                self.operator(Some(coalition))?
            }
            ("P" | "R" | "S", "<" | "<=" | ">" | ">=" | "{" | "[" | "min" | "max")
            | ("Pmin" | "Pmax" | "Rmin" | "Rmax" | "Smin" | "Smax", _) => self.operator(None)?,
            ("P" | "R" | "S", "=") if self.peek(2).1 == "?" => self.operator(None)?,
            // `T`, `LRA` and the like are not reserved: a model may use them as names.
            _ if split_operator(word).is_some() && self.is_used_as_operator() => self.operator(None)?,
            ("HOA", ":") if self.peek(2).1 == "{" => {
                return Err(self.unsupported("paths given as HOA automata"));
            }
            ("|", _) if self.group_holds(&["F", "G", "X", "U"]) => {
                return Err(self.unsupported("conditional probabilities and rewards (`||`)"));
            }
            ("filter", "(") => self.filter()?,
            ("multi" | "multilex", "(") => return Err(self.unsupported("multi-objective properties")),
            ("quantile", "(") => return Err(self.unsupported("quantiles")),
            ("E" | "A", "[") => return Err(self.unsupported("the CTL and LTL quantifiers `E` and `A`")),
            ("F" | "G" | "X", _) if starts_operand => return Err(self.ltl()),
            _ => return Ok(None),
        }))
    }

    /// Whether the next word is followed by `=?`, or by a threshold and `[`. No name can be.
    fn is_used_as_operator(&self) -> bool {
        let mut ahead = if self.names_moment(1) { 4 } else { 1 };
        ahead += usize::from(["min", "max"].contains(&self.peek(ahead).1));
        match self.peek(ahead).1 {
            "=" => self.peek(ahead + 1).1 == "?",
            sign => COMPARISONS.contains(&sign) && self.peek(self.end_of_sum(ahead + 1)).1 == "[",
        }
    }

    /// Whether Storm's `[exp]` or `[var]` stands `ahead` tokens on.
    fn names_moment(&self, ahead: usize) -> bool {
        matches!([0, 1, 2].map(|it| self.peek(ahead + it).1), ["[", "exp" | "var", "]"])
    }

    /// Skips the sum that starts `ahead` tokens on. Parsing it on trial would take exponential time when nested.
    fn end_of_sum(&self, mut ahead: usize) -> usize {
        let (mut depth, mut is_after_operand) = (0_usize, false);
        loop {
            match self.peek(ahead) {
                (Token::End, _) => return ahead,
                (_, "(") => depth += 1,
                (_, ")") if depth > 0 => (depth, is_after_operand) = (depth - 1, true),
                _ if depth > 0 => {}
                (_, "+" | "-" | "*" | "/" | "^") => is_after_operand = false,
                (Token::Identifier | Token::Int | Token::Real, _) if !is_after_operand => {
                    is_after_operand = true
                }
                _ => return ahead,
            }
            ahead += 1;
        }
    }

    /// Whether a bound such as `{"cost"}<=5` stands `ahead` tokens on.
    fn bounds_reward(&self, ahead: usize) -> bool {
        self.peek(ahead).1 == "{" && self.peek(ahead + 2).1 == "}" && starts_window(self.peek(ahead + 3).1)
    }

    fn ltl(&self) -> Diagnostics {
        Diagnostic::error("LTL formulas are not supported")
            .at(&self.span())
            .with_hint("a `P [ ... ]` holds one of X, F, G, U and W; nest another `P` to use a second")
            .into()
    }

    fn coalition(&mut self) -> Result<Vec<Name>> {
        self.advance();
        self.advance();
        let mut players = Vec::new();
        while !self.eat(">") {
            if self.at(":") {
                return Err(self.unsupported("equilibria (Nash or correlated)"));
            }
            if !matches!(self.peek(0), (Token::Identifier | Token::Int, _) | (_, "*")) {
                return Err(self.unexpected("a player or `>>`"));
            }
            players.push(self.advance().into());
            self.eat(",");
        }
        self.expect(">")?;
        Ok(players)
    }

    fn operator(&mut self, coalition: Option<Vec<Name>>) -> Result<Expr> {
        let (start, word) = (self.position(), self.peek(0).1);
        if ["min", "max"].contains(&word) {
            return Err(self.unsupported("equilibria (Nash or correlated)"));
        }
        let Some((letter, mut suffix)) = split_operator(word) else {
            return Err(self.unexpected("`P`, `R` or `T`"));
        };
        if !["", "min", "max"].contains(&suffix) {
            return Err(self.unsupported("`minmax` and its like, which are for interval models,"));
        }
        self.advance();
        if ["R", "T"].contains(&letter) && self.names_moment(0) {
            self.advance();
            if self.at("var") {
                return Err(self.unsupported("variances"));
            }
            self.advance();
            self.advance();
        }
        let mut structure = None;
        if letter == "R" && self.eat("{") {
            structure = Some(self.nested(Self::bound)?);
            if self.at("/")
                || matches!(structure, Some(Expr { kind: ExprKind::Binary(BinaryOp::Divide, _), .. }))
            {
                return Err(self.unsupported("ratios of rewards"));
            }
            self.expect("}")?;
        }
        if suffix.is_empty() && (self.at("min") || self.at("max")) {
            suffix = self.advance();
        }
        let optimum = [("min", Optimum::Min), ("max", Optimum::Max)].into_iter().find(|it| it.0 == suffix);
        let threshold = self.threshold()?;
        self.expect("[")?;
        let measure = match letter {
            "P" => self.path_formula().map(|(path, negated)| Measure::Probability { path, negated })?,
            "R" => Measure::Reward { structure, accrual: self.accrual()? },
            "T" => {
                self.expect("F")?;
                Measure::TimeUntil(self.unbounded_goal(letter)?)
            }
            _ => Measure::LongRun(self.expression()?),
        };
        let filter = self.old_filter()?;
        if ["U", "W", "R", "&", "|", "=>"].contains(&self.peek(0).1) {
            return Err(self.ltl());
        }
        self.expect("]")?;
        let operator = Operator { coalition, optimum: optimum.map(|it| it.1), threshold, measure };
        let is_condition = operator.threshold.is_some();
        let property = query(Query::Operator(operator)).at(self.span_from(start));
        let Some((op, states)) = filter else { return Ok(property) };
        let op = op.unwrap_or(if is_condition { FilterOp::ForAll } else { FilterOp::State });
        Ok(query(Query::Filter(Filter { op, property, states })))
    }

    fn threshold(&mut self) -> Result<Option<(BinaryOp, Expr)>> {
        let op = match self.peek(0).1 {
            "<" => BinaryOp::Less,
            "<=" => BinaryOp::LessEqual,
            ">" => BinaryOp::Greater,
            ">=" => BinaryOp::GreaterEqual,
            "=" if self.peek(1).1 == "?" => {
                self.advance();
                self.advance();
                return Ok(None);
            }
            _ => return Err(self.unexpected("`=?` or a threshold such as `>=0.9`")),
        };
        self.advance();
        Ok(Some((op, self.bound()?)))
    }

    /// `{states}`, and then `{min}`, `{max}` or both.
    fn old_filter(&mut self) -> Result<Option<(Option<FilterOp>, Expr)>> {
        if !self.eat("{") {
            return Ok(None);
        }
        let (mut op, states) = (None, self.expression()?);
        self.expect("}")?;
        while self.eat("{") {
            let found =
                if self.eat("min") { FilterOp::Min } else { self.expect("max").map(|()| FilterOp::Max)? };
            op = Some(if op.is_some_and(|it| it != found) { FilterOp::Range } else { found });
            self.expect("}")?;
        }
        Ok(Some((op, states)))
    }

    /// The path, and whether it is negated.
    fn path_formula(&mut self) -> Result<(Path, bool)> {
        let start = self.position();
        if self.at("(") || self.at("!") {
            if let Ok(enclosed) = self.nested(Self::enclosed_path) {
                return Ok(enclosed);
            }
            self.rewind(start);
        }
        if self.eat("X") {
            return Ok((Path::Next(self.expression()?), false));
        }
        let left = if self.at("F") || self.at("G") { Expr::boolean(true) } else { self.expression()? };
        if !["F", "G", "U", "W", "R"].contains(&self.peek(0).1) {
            return Err(self.unexpected("`U` or `W`, or one of `F`, `G` and `X` in front"));
        }
        let (letter, window) = (self.advance(), self.window()?);
        if self.at(",") {
            return Err(self.unsupported("several bounds on one path"));
        }
        let right = self.expression()?;
        let not = |it: &Expr| (!it.clone()).at(it.span.clone());
        let (hold, goal, negated) = match letter {
            "G" => (left, not(&right), true),
            "W" => (not(&right), Expr::chain(crate::ChainOp::And, [not(&left), not(&right)]), true),
            "R" => (not(&left), not(&right), true),
            _ => (left, right, false),
        };
        Ok((Path::Until { hold, goal, window }, negated))
    }

    /// `(path)` or `!(path)`.
    fn enclosed_path(&mut self) -> Result<(Path, bool)> {
        let flipped = self.eat("!");
        self.expect("(")?;
        // Looking ahead keeps nested parentheses from being tried again and again.
        if !self.group_holds(&["F", "G", "X", "U", "W", "R"]) {
            return Err(self.ltl());
        }
        let (path, negated) = self.path_formula()?;
        self.expect(")")?;
        Ok((path, negated != flipped))
    }

    /// Whether one of `words` comes before the next bracket that closes or the next `[`.
    fn group_holds(&self, words: &[&str]) -> bool {
        let mut depth = 0;
        for ahead in 0.. {
            match self.peek(ahead).1 {
                word if depth == 0 && words.contains(&word) => return true,
                "(" => depth += 1,
                ")" if depth > 0 => depth -= 1,
                ")" | "[" | "]" | "" => break,
                _ => {}
            }
        }
        false
    }

    /// Whether a bound such as `steps<=5` comes next. With no goal after it, it is a condition on a variable.
    fn names_unit(&self) -> bool {
        let sign = self.peek(1).1;
        let goal_follows = || {
            let (token, text) = self.peek(self.end_of_sum(2));
            matches!(token, Token::Identifier | Token::Quoted) || text == "!"
        };
        (self.at("steps") || self.at("time")) && starts_window(sign) && (sign == "[" || goal_follows())
    }

    fn window(&mut self) -> Result<Window> {
        let sign = self.peek(0).1;
        if sign == "{" || sign == "^" || (sign == "rew" && self.bounds_reward(1)) {
            return Err(self.unsupported("reward-bounded paths"));
        }
        if self.names_unit() {
            return Err(self.unsupported("bounds that name their unit (`steps` or `time`)"));
        }
        if !starts_window(sign) || (sign, self.peek(1).1) == ("<", "<") {
            return Ok(Window::default());
        }
        self.advance();
        let limit = Some(Limit { time: self.bound()?, strict: sign == "<" || sign == ">" });
        Ok(match sign {
            "<" | "<=" => Window { from: None, to: limit },
            ">" | ">=" => Window { from: limit, to: None },
            "=" => Window { from: limit.clone(), to: limit },
            _ => {
                self.expect(",")?;
                let to = Some(Limit { time: self.expression()?, strict: false });
                self.expect("]")?;
                Window { from: limit, to }
            }
        })
    }

    /// What follows `F` in an `R` or a `T`.
    fn unbounded_goal(&mut self, operator: &str) -> Result<Expr> {
        if self.window()? != Window::default() {
            return Err(self.unsupported(&format!("time bounds on `{operator} [ F ... ]`")));
        }
        self.expression()
    }

    /// What follows `C`.
    fn cumulative(&mut self) -> Result<Accrual> {
        if self.bounds_reward(0) || self.at("^") || self.at("rew") {
            return Err(self.unsupported("reward-bounded paths"));
        }
        let accrual = if self.eat("<=") { Accrual::Cumulative(self.expression()?) } else { Accrual::Total };
        match self.peek(0).1 {
            "discount" => Err(self.unsupported("discounted rewards")),
            word if starts_window(word) || [",", "steps", "time"].contains(&word) => {
                Err(self.unsupported("bounds on `C` other than one `<=`"))
            }
            _ => Ok(accrual),
        }
    }

    fn accrual(&mut self) -> Result<Accrual> {
        if self.eat("F") {
            Ok(Accrual::Until(self.unbounded_goal("R")?))
        } else if self.eat("C") {
            self.cumulative()
        } else if self.at("Cdiscount") {
            Err(self.unsupported("discounted rewards"))
        } else if self.eat("I") {
            self.expect("=")?;
            Ok(Accrual::Instant(self.expression()?))
        } else if self.eat("S") || self.eat("LRA") || self.eat("MP") {
            Ok(Accrual::LongRun)
        } else if self.eat("Fc") {
            Ok(Accrual::UntilOrTotal(self.expression()?))
        } else if self.eat("F0") {
            Ok(Accrual::UntilOrZero(self.expression()?))
        } else if self.at("(") || self.at("X") || self.at("G") {
            Err(self.ltl())
        } else {
            Err(self.unexpected("`F`, `C<=`, `C`, `I=` or `S`"))
        }
    }

    fn filter(&mut self) -> Result<Expr> {
        self.advance();
        self.advance();
        let (span, word) = (self.span(), self.advance());
        let Some(&(_, op)) = FilterOp::NAMES.iter().find(|it| it.0 == word) else {
            let error = Diagnostic::error(format!("unknown filter `{word}`")).at(&span);
            return Err(error.suggesting(word, FilterOp::NAMES.map(|it| it.0)).into());
        };
        self.expect(",")?;
        let property = self.expression()?;
        let states = if self.eat(",") { self.expression()? } else { Expr::boolean(true) };
        self.expect(")")?;
        Ok(query(Query::Filter(Filter { op, property, states })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Properties> {
        Properties::parse(&Source::new("text", text))
    }

    #[test]
    fn spellings_of_one_property_agree() {
        for (text, explicit) in [
            ("P=? [ F a & b ]", "P=? [ true U (a & b) ]"),
            ("P=? [ F<=T (a) ]", "P=? [ true U<=(T) a ]"),
            ("P=? [ F=3 a ]", "P=? [ (F[3,3] a) ]"),
            ("Pmin=? [ G a ]", "P min=? [ !(F !a) ]"),
            ("P=? [ (a) U b {c}{max} ]", "filter(max, P=? [ a U b ], c)"),
            ("T min=? [ F a ]", "Tmin[exp]=? [ F a ]"),
            ("LRAmax>=1/2 [ a ]", "Smax>=1/2 [ a ]"),
            ("R[exp]{\"r\"}=? [ LRA ] + R=? [ MP ]", "R{\"r\"}=? [ S ] + R=? [ S ]"),
            ("P>=T [ T<5 U[1,2] Tmin>LRA ]", "P>=(T) [ (T)<5 U[1,2] (Tmin)>(LRA) ]"),
            ("P=? [ F<=T T<(T+1)*2 [ F T=1 ] ]", "P=? [ F<=(T) (T<((T+1)*2) [ F (T)=1 ]) ]"),
            ("P=? [ F time<=5 & steps>T ]", "P=? [ F (time<=5) & (steps>T) ]"),
            ("<<1,b>> R{\"r\"}max=? [ C ]", "<<1, b>>Rmax{\"r\"}=?[C];"),
        ] {
            assert_eq!(parse(text).unwrap().list[0].value, parse(explicit).unwrap().list[0].value, "{text}");
        }
    }

    #[test]
    fn a_file_has_constants_labels_and_names() {
        let file = parse("const T;\nlabel \"up\" = s=0;\n\"a\": S=? [ \"up\" ] // why\n2*\"a\"").unwrap();
        assert_eq!((file.constants.len(), file.labels.len()), (1, 1));
        assert_eq!(file.list.iter().map(Property::text).collect::<Vec<_>>(), ["S=? [ \"up\" ]", "2*\"a\""]);
    }

    #[test]
    fn a_coalition_starts_a_new_property() {
        let file = parse("<<a>> Pmax=? [ X b ]\n<<1>> Pmin=? [ X b ]\n0.5 < <<a>> Pmax=? [ X b ]").unwrap();
        assert_eq!(file.list.len(), 3);
    }

    #[test]
    fn other_logics_are_refused_by_name() {
        for (text, name) in [
            ("P=? [ G F a ]", "LTL"),
            ("P=? [ (F a) & (F b) ]", "LTL"),
            ("P=? [ a U b U c ]", "LTL"),
            ("multi(Pmax=? [ F a ], P>0 [ F b ])", "multi-objective"),
            ("multilex(Pmax=? [ F a ], Pmax=? [ F b ])", "multi-objective"),
            ("quantile(min t, P>0.5 [ F<=t a ])", "quantiles"),
            ("P=? [ F a || F b ]", "conditional"),
            ("T=? [ F a || b U c ]", "conditional"),
            ("T[var]=? [ F a ]", "variances"),
            ("R[var]{\"r\"}=? [ F a ]", "variances"),
            ("T=? [ F<=3 a ]", "time bounds on `T"),
            ("Pmaxmin=? [ F a ]", "interval models"),
            ("P=? [ HOA: { \"a.hoa\" } ]", "HOA"),
            ("P=? [ F rew{\"r\"}<=3 a ]", "reward-bounded"),
            ("R=? [ C{\"r\"}<=3 ]", "reward-bounded"),
            ("P=? [ F steps<=3 a ]", "name their unit"),
            ("P=? [ a U time[1,2] b ]", "name their unit"),
            ("P=? [ F<=3,>=1 a ]", "several bounds"),
            ("R=? [ C<3 ]", "bounds on `C`"),
            ("R=? [ Cdiscount=0.9 ]", "discounted"),
            ("<<a:b>>max=? (P[ F a ] + P[ F b ])", "equilibria"),
        ] {
            assert!(parse(text).unwrap_err()[0].message.contains(name), "{text}");
        }
    }
}
