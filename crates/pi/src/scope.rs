//! Checks what each name in a file refers to, and works out which names a term can still read.

use std::collections::{BTreeMap, BTreeSet};

use depm_lang::{Expr, ExprKind, Name};
use depm_source::{Diagnostic, Diagnostics, Result, Source};

use crate::syntax::{Definition, File, TermId, TermKind, Word};

/// A file whose calls and names are sound.
pub(crate) struct Program {
    pub file: File,
    pub system: usize,
    by_name: BTreeMap<Name, usize>,
    /// For each term, the definition that holds it.
    pub owner: Vec<usize>,
    /// For each term, the names that it or what follows it can read. Any other bound name is dead.
    pub live: Vec<BTreeSet<Name>>,
}

impl Program {
    pub(crate) fn new(file: File, source: &Source) -> Result<Self> {
        let mut errors = Diagnostics::new();
        errors.extend(repeated(file.definitions.iter().map(|it| &it.word), "process"));
        errors.extend(repeated(file.labels.iter().map(|it| &it.0), "label"));
        errors.extend(repeated(file.rewards.iter().map(|it| &it.0), "reward"));
        let by_name: BTreeMap<_, _> =
            file.definitions.iter().enumerate().map(|(index, it)| (it.word.name.clone(), index)).collect();
        let Some(&system) = by_name.get("system") else {
            let error =
                Diagnostic::error(format!("{} has no `system` to say which processes run", source.name()));
            return Err(error.with_hint("add a line like `system = Sender | Receiver;`").into());
        };
        if let Some(parameter) = file.definitions[system].parameters.first() {
            errors.push(Diagnostic::error("`system` takes no parameters").at(&parameter.word.span));
        }
        let count = file.terms.len();
        let mut program =
            Self { file, system, by_name, owner: vec![0; count], live: vec![BTreeSet::new(); count] };
        for (index, definition) in program.file.definitions.iter().enumerate() {
            errors.extend(repeated(definition.parameters.iter().map(|it| &it.word), "parameter"));
            program.owner[definition.body] = index;
        }
        for term in (0..count).rev() {
            for part in program.file.terms[term].kind.parts() {
                program.owner[part] = program.owner[term];
            }
        }
        (0..count).for_each(|term| program.check_term(term, &mut errors));
        errors.take_errors()?;
        program.check_captures(&mut errors);
        errors.take_errors()?;
        program.find_live_names();
        Ok(program)
    }

    pub(crate) fn index_of(&self, callee: &Word) -> usize {
        self.by_name[&callee.name]
    }

    pub(crate) fn definition(&self, callee: &Word) -> &Definition {
        &self.file.definitions[self.index_of(callee)]
    }

    fn is_constant(&self, name: &str) -> bool {
        self.file.constants.iter().any(|constant| &*constant.name == name)
    }

    fn check_term(&self, term: TermId, errors: &mut Diagnostics) {
        let (kind, owner) = (&self.file.terms[term].kind, &self.file.definitions[self.owner[term]]);
        for word in kind.names().into_iter().chain(kind.binder()) {
            self.check_name(word, owner, errors);
        }
        kind.expressions().into_iter().for_each(|expr| self.check_number(expr, Some(owner), errors));
        let TermKind::Call { callee, arguments } = kind else { return };
        if !self.by_name.contains_key(&callee.name) {
            let error = Diagnostic::error(format!("no process is called `{}`", callee.name));
            return errors.push(error.at(&callee.span).suggesting(&callee.name, self.by_name.keys()));
        }
        let parameters = &self.definition(callee).parameters;
        if parameters.len() != arguments.len() {
            let names: Vec<&str> = parameters.iter().map(|it| &*it.word.name).collect();
            let (name, wanted, given) = (&callee.name, names.len(), arguments.len());
            let plural = if wanted == 1 { "" } else { "s" };
            let error = Diagnostic::error(format!("`{name}` takes {wanted} argument{plural}, not {given}"));
            let hint = format!("it is defined as `{name}({})`", names.join(", "));
            return errors.push(error.at(&self.file.terms[term].span).with_hint(hint));
        }
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let wanted = &parameter.word.name;
            match &argument.kind {
                _ if parameter.is_number => self.check_number(argument, Some(owner), errors),
                ExprKind::Name(name) => {
                    self.check_name(&Word { name: name.clone(), span: argument.span.clone() }, owner, errors);
                }
                _ => errors.push(
                    Diagnostic::error(format!("the parameter `{wanted}` of `{}` takes a name", callee.name))
                        .at(&argument.span)
                        .with_hint(format!("to pass a number, declare it as `double {wanted}`")),
                ),
            }
        }
    }

    fn check_name(&self, word: &Word, owner: &Definition, errors: &mut Diagnostics) {
        let parameter = owner.parameters.iter().find(|it| it.word.name == word.name);
        if parameter.map_or_else(|| self.is_constant(&word.name), |it| it.is_number) {
            errors.push(
                Diagnostic::error(format!("`{}` is a number, and a name is needed here", word.name))
                    .at(&word.span)
                    .with_hint("channels and messages are names, which need no declaration")
                    .with_hint("a parameter that takes a number is declared `double`"),
            );
        }
    }

    pub(crate) fn check_number(&self, expr: &Expr, owner: Option<&Definition>, errors: &mut Diagnostics) {
        let parameters = owner.map_or(&[][..], |it| &it.parameters);
        expr.for_each_name(&mut |name, span| match parameters.iter().find(|it| it.word.name == *name) {
            Some(parameter) if !parameter.is_number => errors.push(
                Diagnostic::error(format!("the parameter `{name}` is a name, and a number is needed here"))
                    .at(span)
                    .with_hint(format!("declare it as `double {name}`")),
            ),
            None if !self.is_constant(name) => {
                let numbers = parameters.iter().filter(|it| it.is_number).map(|it| &it.word.name);
                let known = self.file.constants.iter().map(|it| &it.name).chain(numbers);
                let error = Diagnostic::error(format!("unknown constant `{name}`")).at(span);
                errors.push(error.suggesting(name, known));
            }
            _ => {}
        });
    }

    /// A definition sees only its parameters. If it uses a name that its caller has bound, it would
    /// quietly get the global name of that spelling, which is rarely meant.
    fn check_captures(&self, errors: &mut Diagnostics) {
        let mut calls = Vec::new();
        let mut globals = vec![BTreeSet::new(); self.file.definitions.len()];
        for (definition, globals) in self.file.definitions.iter().zip(&mut globals) {
            let parameters: Vec<&Name> = definition.parameters.iter().map(|it| &it.word.name).collect();
            let mut pending = vec![(definition.body, parameters)];
            while let Some((term, mut bound)) = pending.pop() {
                let kind = &self.file.terms[term].kind;
                let mut used: Vec<&Name> = kind.names().into_iter().map(|word| &word.name).collect();
                if let TermKind::Call { callee, arguments } = kind {
                    let passed = self.definition(callee).parameters.iter().zip(arguments);
                    for (_, argument) in passed.filter(|(parameter, _)| !parameter.is_number) {
                        argument.for_each_name(&mut |name, _| used.push(name));
                    }
                    calls.push((callee, bound.clone()));
                }
                globals.extend(used.into_iter().filter(|name| !bound.contains(name)));
                bound.extend(kind.binder().map(|word| &word.name));
                pending.extend(kind.parts().into_iter().map(|part| (part, bound.clone())));
            }
        }
        calls.sort_by_key(|(callee, _)| callee.span.range().start);
        let all_callees = self.callees_of_definitions();
        for (callee, bound) in calls.into_iter().filter(|(_, bound)| !bound.is_empty()) {
            let mut reached = vec![self.index_of(callee)];
            let mut seen = BTreeSet::from([reached[0]]);
            while let Some(index) = reached.pop() {
                if let Some(name) = bound.iter().find(|name| globals[index].contains(*name)) {
                    let user = &self.file.definitions[index].word.name;
                    errors.push(
                        Diagnostic::error(format!(
                            "`{user}` uses `{name}`, but cannot see the `{name}` bound here"
                        ))
                        .at(&callee.span)
                        .with_hint(format!("make `{name}` a parameter of `{user}` and pass it on"))
                        .with_hint("or, if they are different names, rename one of them")
                        .of_kind("name out of scope"),
                    );
                    break;
                }
                reached.extend(all_callees[index].iter().filter(|&&next| seen.insert(next)));
            }
        }
    }

    fn callees_of_definitions(&self) -> Vec<BTreeSet<usize>> {
        let mut callees = vec![BTreeSet::new(); self.file.definitions.len()];
        for (term, &owner) in self.file.terms.iter().zip(&self.owner) {
            if let TermKind::Call { callee, .. } = &term.kind {
                callees[owner].insert(self.index_of(callee));
            }
        }
        callees
    }

    /// A least fixed point, so that a parameter that is only ever passed on counts as dead.
    fn find_live_names(&mut self) {
        let terms = &self.file.terms;
        let mut readers = vec![Vec::new(); terms.len()];
        for (id, term) in terms.iter().enumerate() {
            term.kind.parts().into_iter().for_each(|part| readers[part].push(id));
            if let TermKind::Call { callee, .. } = &term.kind {
                readers[self.definition(callee).body].push(id);
            }
        }
        let mut pending: BTreeSet<TermId> = (0..terms.len()).collect();
        while let Some(id) = pending.pop_first() {
            let kind = &terms[id].kind;
            let mut live: BTreeSet<Name> =
                kind.parts().into_iter().flat_map(|part| self.live[part].iter().cloned()).collect();
            if let Some(binder) = kind.binder() {
                live.remove(&binder.name);
            }
            live.extend(kind.names().into_iter().map(|word| word.name.clone()));
            let mut read = kind.expressions();
            if let TermKind::Call { callee, arguments } = kind {
                let definition = self.definition(callee);
                let passed = definition.parameters.iter().zip(arguments);
                let needed = &self.live[definition.body];
                read.extend(passed.filter(|(it, _)| needed.contains(&it.word.name)).map(|it| it.1));
            }
            for expr in read {
                expr.for_each_name(&mut |name, _| live.extend([name.clone()]));
            }
            if live != self.live[id] {
                self.live[id] = live;
                pending.extend(&readers[id]);
            }
        }
    }
}

fn repeated<'a>(words: impl Iterator<Item = &'a Word>, what: &str) -> Vec<Diagnostic> {
    let mut first = BTreeMap::new();
    let error = |word: &'a Word| {
        let earlier = first.insert(&word.name, &word.span)?;
        let error = Diagnostic::error(format!("the {what} `{}` is defined twice", word.name)).at(&word.span);
        Some(error.with_hint(format!("the other is at {}", earlier.place().unwrap_or_default())))
    };
    words.filter_map(error).collect()
}
