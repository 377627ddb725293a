//! A study file: reading it, and running all that it asks for.

use depm_source::toml::{Entry, Fields, Node, check_size, unknown_name};
use depm_source::{Budget, Diagnostic, Diagnostics, Result, Source};

use crate::case::{Case, Environment};
use crate::findings::Findings;
use crate::kind::{Kind, check};
use crate::kinds::KINDS;
use crate::memory::value_bytes;
use crate::parameter::Values;
use crate::question::Question;
use crate::ranking::Ranking;
use crate::reliability;
use crate::sweep::Sweep;

const FORMAT: &str = "1";
const KEYS: [&str; 6] = ["format", "kind", "title", "parameters", "sweep", "question"];
const SWEEPS: &str = "keeping the points of the sweeps";
const WRITING: &str = "writing out the results";
/// The memory of one key or value of the file, in the parser's tree and in ours.
const NODE_BYTES: usize = 400;

pub struct Study {
    kind_name: &'static str,
    kind: Box<dyn Kind>,
    title: String,
    values: Values,
    sweeps: Vec<Sweep>,
    questions: Vec<Question>,
}

impl Study {
    /// Each of the `overrides` is a `name=value` from `--set`.
    pub fn read(source: &Source, overrides: &[String], budget: Budget) -> Result<Self> {
        check_size(source, "study")?;
        let nodes = source.text().bytes().filter(|byte| b",=[{".contains(byte)).count();
        let mut budget = budget.holding(2 * source.text().len() + nodes * NODE_BYTES, "the study")?;
        let root = Node::parse(source, "design_life = \"15y\"")?;
        let entries = root.entries("study")?;
        // A later format may have other keys, so its number is judged first.
        if let Some(format) = root.get("format")
            && format.text("format")? != FORMAT
        {
            let error = format.error(format!("this depm reads studies of format {FORMAT} only"));
            return Err(error.with_hint(format!("write format = {FORMAT}, or install a later depm")).into());
        }
        if let Some(model) = root.get("model").filter(|_| root.get("kind").is_none()) {
            let error = model.error(format!("{} is an analysis file, not a study", source.name()));
            let fix = "give it to `depm analyze`, or link a study to it: reliability = { model = \"FILE\", failure = \"NAME\" }";
            return Err(error.with_hint(fix).into());
        }
        let home = root.get("parameters").unwrap_or(&root).span.clone();
        let kind = root.get("kind").map(kind_named).transpose()?.map(|(name, new)| (name, new()));
        let mut values =
            Values::new(kind.as_ref().map(|(_, kind)| kind.parameters()).unwrap_or_default(), home);
        if let Some(stray) =
            entries.iter().find(|it| !KEYS.contains(&&*it.key) && values.resembling(&it.key).is_some())
        {
            let error =
                Diagnostic::error(format!("`{}` is not a key of a study", stray.key)).at(&stray.key_span);
            return Err(error.with_hint("parameters go under a line [parameters]").into());
        }
        let fields = Fields::of(&root, "study", &KEYS)?;
        fields.require("format", FORMAT)?;
        let Some((kind_name, kind)) = kind else {
            let kinds = KINDS.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            let hint = format!("add a line like kind = \"satellite\"; the kinds are: {kinds}");
            return Err(root.error("this study has no `kind`").with_hint(hint).into());
        };

        let mut errors = Diagnostics::new();
        if let Some(parameters) = fields.get("parameters") {
            errors.keep(values.assign(&parameters.leaves("parameters")?));
        }
        for text in overrides {
            errors.keep(Entry::from_argument("--set", text).and_then(|entry| values.assign(&entry.leaves())));
        }
        errors.take_errors()?;
        check(&*kind, &values)?;

        let items = |key| fields.get(key).map_or(&[][..], Node::items).iter();
        let mut sweeps = Vec::new();
        for sweep in items("sweep").filter_map(|node| errors.keep(Sweep::read(node, &*kind, &values))) {
            budget = budget.holding(sweep.bytes(), SWEEPS)?;
            sweeps.push(sweep);
        }
        let questions =
            items("question").filter_map(|node| errors.keep(Question::read(node, &*kind, &values))).collect();
        errors.take_errors()?;
        let title = fields.text("title")?.map_or_else(|| format!("Study of kind {kind_name}"), str::to_owned);
        Ok(Self { kind_name, kind, title, values, sweeps, questions })
    }

    /// Leaves only the study's own values to solve.
    pub fn drop_sweeps_and_questions(&mut self) {
        self.sweeps.clear();
        self.questions.clear();
    }

    /// Adds the sweep that the `name=values` of `--sweep` describes, over every result.
    pub fn add_sweep(&mut self, argument: &str, budget: Budget) -> Result<()> {
        let entry = Entry::from_argument("--sweep", argument)?;
        self.sweeps.push(Sweep::from_argument(&entry, &*self.kind, &self.values)?);
        budget.allow_bytes(self.sweeps.iter().map(Sweep::bytes).sum(), SWEEPS)
    }

    pub fn run(&self, mut environment: Environment, warnings: &mut Diagnostics) -> Result<Findings> {
        let (kind, Environment { digits, output, .. }) = (&*self.kind, environment);
        let mapped = kind.map_points(&self.values);
        environment.budget =
            environment.budget.holding(mapped * (16 + 2 * value_bytes(digits)), "the map")?;
        let mut output_bytes = mapped * output.map_point_bytes;
        for sweep in &self.sweeps {
            let [kept, written] = sweep.result_bytes(kind, environment);
            environment.budget = environment.budget.holding(sweep.bytes() + kept, SWEEPS)?;
            output_bytes += written;
        }
        // The solvers have given their memory back before anything is written.
        environment.budget.allow_bytes(output_bytes, WRITING)?;
        let plans = self.sweeps.iter().filter_map(|sweep| sweep.plan(kind, warnings)).collect::<Vec<_>>();
        plans.iter().try_for_each(|plan| plan.admit(kind, environment))?;
        let case = Case::new(&self.values, environment);
        let names: Vec<_> = kind.measures().iter().map(|measure| measure.name).collect();
        let results = kind.measures().iter().zip(case.solve(kind, &names)?).collect();
        let mut details = kind.details(&case)?;
        warnings.extend(std::mem::take(&mut details.messages));
        details.notes.extend(reliability::note(&case)?);
        let listed: usize = details.listings.iter().map(|it| it.rows.len() * it.columns.len()).sum();
        let kept = listed * value_bytes(digits) + kind.cached_bytes();
        environment.budget = environment.budget.holding(kept, "the study")?;
        output_bytes += listed * output.number_bytes;
        environment.budget.allow_bytes(output_bytes, WRITING)?;
        let findings = Findings {
            kind: self.kind_name,
            title: self.title.clone(),
            parameters: self.values.settings(),
            results,
            details,
            ranking: Ranking::of(kind, &Case::new(&self.values, environment))?,
            answers: self.questions.iter().map(|it| it.answer(kind, environment)).collect::<Result<_>>()?,
            sweeps: plans.into_iter().map(|plan| plan.run(kind, environment)).collect::<Result<_>>()?,
        };
        let short = findings.numbers().filter(|number| !number.has_digits(environment.digits)).count();
        if short > 0 {
            let message = format!(
                "the bounds of {short} of the results support fewer than {} digits",
                environment.digits
            );
            warnings
                .push(Diagnostic::note(message).with_hint("only the digits that they support are printed"));
        }
        Ok(findings)
    }

    /// The study's Markov model in the PRISM language.
    pub fn prism(&self, environment: Environment) -> Result<String> {
        let environment =
            Environment { digits: environment.digits.max(crate::chain::PRISM_DIGITS), ..environment };
        self.kind.prism(&Case::new(&self.values, environment))?.ok_or_else(|| {
            let error = Diagnostic::error(format!(
                "a study of kind `{}` has no PRISM model to write",
                self.kind_name
            ));
            error.with_hint("leave out --prism").into()
        })
    }
}

fn kind_named(node: &Node) -> Result<crate::kinds::Entry> {
    let name = node.text("kind")?;
    KINDS.iter().copied().find(|(known, _)| *known == name).ok_or_else(|| {
        let known: Vec<_> = KINDS.iter().map(|(name, _)| name).collect();
        unknown_name("kind of study", name, &node.span, &known).into()
    })
}
