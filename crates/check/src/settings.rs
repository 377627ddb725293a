//! Values for open constants: `N=4`, `p=1/3`, `N=4:6`, `T=60:10:100`.

use depm_lang::prism::{Constant, Type};
use depm_lang::{Dialect, Name, Parser, Value};
use depm_source::{Budget, Diagnostic, Excerpt, Result, Source, Span};
use rug::Rational;

/// The most combinations of constants in one run.
const MAX_COMBINATIONS: usize = 100_000;

pub struct Options {
    /// Values for the open constants.
    pub constants: Vec<ConstantValues>,
    pub digits: u32,
    /// For each combination of constants.
    pub budget: Budget,
    /// Whether to find the optimal strategy of each property.
    pub strategies: bool,
}

#[derive(Clone, Debug)]
pub struct ConstantValues {
    pub name: Name,
    /// One value, or those of a sweep.
    pub values: Vec<Value>,
    pub span: Span,
}

impl ConstantValues {
    pub fn new(name: impl Into<Name>, values: Vec<Value>) -> Self {
        Self { name: name.into(), values, span: Span::default() }
    }

    /// Reads a list such as `a=1,b=0:10:100`.
    pub fn parse_all(source: &Source) -> Result<Vec<Self>> {
        let input = Excerpt::whole(source);
        let mut parser = Parser::new(&input, Dialect::Prism);
        let mut settings = Vec::new();
        while !parser.at_end() {
            let start = parser.position();
            let name = parser.identifier("a constant, as in N=4 or T=0:10:100")?;
            parser.expect("=")?;
            let mut parts = vec![parser.sum()?];
            while parts.len() < 3 && parser.eat(":") {
                parts.push(parser.sum()?);
            }
            let span = parser.span_from(start);
            let values = match &parts[..] {
                [value] => vec![value.evaluate(&|_| None)?],
                _ => range(parts.iter().map(|part| part.number(&|_| None)).collect::<Result<_>>()?, &span)?,
            };
            settings.push(Self { name, values, span });
            if !parser.eat(",") {
                parser.expect_end("`,`")?;
            }
        }
        Ok(settings)
    }

    /// The values in the type that the constant is declared with.
    fn typed(&self, declared: &[Constant]) -> Result<Vec<Value>> {
        let (name, error) = (&self.name, |message: String| Diagnostic::error(message).at(&self.span));
        let constant = declared.iter().find(|it| it.name == *name).ok_or_else(|| {
            error(format!("there is no constant `{name}`"))
                .suggesting(name, declared.iter().map(|it| &it.name))
        })?;
        let declaration = format!("const {} {name};", constant.ty.keyword());
        if constant.value.is_some() && !constant.is_default {
            let place = constant.span.place().map_or(String::new(), |place| format!(", at {place}"));
            let error = error(format!("`{name}` already has a value{place}"));
            return Err(error.with_hint(format!("leave it open there: `{declaration}`")).into());
        }
        let typed = |value: &Value| match (constant.ty, value) {
            (Type::Bool, Value::Bool(_)) => Some(value.clone()),
            (Type::Bool, _) | (_, Value::Bool(_)) => None,
            (Type::Real, _) => Some(value.plus(&Value::Int(0))),
            (Type::Int, _) => {
                Some(Value::Int(value.exact().filter(Rational::is_integer)?.numer().to_i32()?.into()))
            }
        };
        let misfit = |value| error(format!("{value} does not fit the declaration `{declaration}`")).into();
        self.values.iter().map(|value| typed(value).ok_or_else(|| misfit(value))).collect()
    }
}

/// `low:high` or `low:step:high`.
fn range(mut parts: Vec<Rational>, span: &Span) -> Result<Vec<Value>> {
    let (low, step) = (parts.remove(0), if parts.len() == 2 { parts.remove(0) } else { 1.into() });
    let length = parts.remove(0) - &low;
    if step <= 0 || (length != 0 && step > length) {
        let error = Diagnostic::error("the step of a range must be positive and at most high - low").at(span);
        return Err(error.with_hint("write low:step:high, as in T=0:10:100").into());
    }
    let last = (length / &step).floor().numer().to_usize().filter(|&last| last < MAX_COMBINATIONS);
    let last = last.ok_or_else(|| too_many().at(span))?;
    Ok((0..=last).map(|index| Value::Real(step.clone() * index + &low)).collect())
}

fn too_many() -> Diagnostic {
    Diagnostic::limit(format!("the constants have more than {MAX_COMBINATIONS} combinations"))
        .with_hint("take longer steps")
}

/// Every combination, with the last constant varying fastest.
pub(crate) fn combinations(
    settings: &[ConstantValues],
    declared: &[Constant],
) -> Result<Vec<Vec<(Name, Value)>>> {
    let mut all = vec![Vec::new()];
    for (index, setting) in settings.iter().enumerate() {
        if setting.values.is_empty() || settings[..index].iter().any(|earlier| earlier.name == setting.name) {
            let error = Diagnostic::error(format!("`{}` must be given exactly once", setting.name));
            return Err(error
                .at(&setting.span)
                .with_hint("to try several values, write low:step:high")
                .into());
        }
        let values = setting.typed(declared)?;
        if all.len() * values.len() > MAX_COMBINATIONS {
            return Err(too_many().at(&setting.span).into());
        }
        let extended =
            |before: &Vec<_>, value: &Value| [&before[..], &[(setting.name.clone(), value.clone())]].concat();
        all = all.iter().flat_map(|before| values.iter().map(move |value| extended(before, value))).collect();
    }
    Ok(all)
}
