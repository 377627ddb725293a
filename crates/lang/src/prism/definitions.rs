//! Formulas and constants: names that stand for expressions, in any order but without a cycle.

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constant, Definition, Type};
use crate::{Expr, ExprKind, MAX_NESTING, Name, Value};

/// The largest expression after substitution, in nodes. Each level of definitions can double the size.
const MAX_SIZE: usize = 2_000_000;
/// The deepest expression after substitution.
const MAX_DEPTH: usize = 8 * MAX_NESTING;

impl Expr {
    /// Visits every node, outermost first, and goes into queries too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match &self.kind {
            ExprKind::Query(query) => query.expressions().into_iter().for_each(|it| it.walk(visit)),
            _ => self.operands().iter().for_each(|it| it.walk(visit)),
        }
    }
}

/// What a name or a label refers to a definition by. Labels keep their quotes, so the two never collide.
fn reference(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        ExprKind::Name(name) => Some(name.clone()),
        ExprKind::Label(_) => Some(expr.to_string().into()),
        _ => None,
    }
}

/// An order in which each definition comes after those it uses.
fn dependency_order(definitions: &[(Name, Option<&Expr>, &Span)]) -> Result<Vec<usize>> {
    let mut index = FxHashMap::default();
    for (position, (name, _, span)) in definitions.iter().enumerate() {
        if index.insert(name, position).is_some() {
            return Err(defined_twice(name, span));
        }
    }
    let (mut order, mut finished) = (Vec::new(), vec![None; definitions.len()]);
    let mut stack: Vec<(usize, bool)> = (0..definitions.len()).rev().map(|it| (it, false)).collect();
    while let Some((current, leaving)) = stack.pop() {
        let (name, value, span) = &definitions[current];
        match finished[current] {
            Some(true) => {}
            Some(false) if leaving => {
                finished[current] = Some(true);
                order.push(current);
            }
            Some(false) => {
                return Err(Diagnostic::error(format!("`{name}` is defined in terms of itself"))
                    .at(span)
                    .into());
            }
            None => {
                finished[current] = Some(false);
                stack.push((current, true));
                let mut visit =
                    |it| stack.extend(reference(it).and_then(|it| index.get(&it)).map(|&it| (it, false)));
                value.iter().for_each(|value| value.walk(&mut visit));
            }
        }
    }
    Ok(order)
}

pub(super) fn defined_twice(name: &str, span: &Span) -> Diagnostics {
    Diagnostic::error(format!("`{name}` is defined twice")).at(span).with_hint("rename one of the two").into()
}

/// Formulas and labels, ready to be substituted.
#[derive(Default)]
pub struct Macros {
    /// Each expansion with its size and depth.
    expanded: FxHashMap<Name, (Expr, usize, usize)>,
}

impl Macros {
    pub fn new(formulas: &[Definition], labels: &[Definition]) -> Result<Self> {
        let formulas = formulas.iter().map(|it| (it.name.clone(), Some(&it.value), &it.span));
        let labels = labels.iter().map(|it| (format!("\"{}\"", it.name).into(), Some(&it.value), &it.span));
        let definitions: Vec<_> = formulas.chain(labels).collect();
        let (mut macros, mut total) = (Self::default(), 0);
        for position in dependency_order(&definitions)? {
            let (name, Some(value), _) = &definitions[position] else { continue };
            let (mut value, before) = ((*value).clone(), total);
            let depth = macros.replace(&mut value, &mut total)?;
            macros.expanded.insert(name.clone(), (value, total - before, depth));
        }
        Ok(macros)
    }

    /// `size` counts the nodes made so far, over all the expressions that share it.
    pub fn expand(&self, expr: &mut Expr, size: &mut usize) -> Result<()> {
        self.replace(expr, size).map(drop)
    }

    fn replace(&self, expr: &mut Expr, size: &mut usize) -> Result<usize> {
        if let Some((value, nodes, depth)) = reference(expr).and_then(|it| self.expanded.get(&it)) {
            *size += nodes;
            if *size > MAX_SIZE || *depth > MAX_DEPTH {
                let message = format!(
                    "written out, the formulas have over {MAX_SIZE} terms or nest over {MAX_DEPTH} deep"
                );
                return Err(Diagnostic::limit(message)
                    .at(&expr.span)
                    .with_hint("use fewer levels of formulas")
                    .into());
            }
            *expr = value.clone();
            return Ok(*depth);
        }
        *size += 1;
        let inner = match &mut expr.kind {
            ExprKind::Query(query) => query.expressions_mut(),
            _ => expr.operands_mut().iter_mut().collect(),
        };
        inner.into_iter().try_fold(1, |deepest, it| Ok(deepest.max(1 + self.replace(it, size)?)))
    }
}

/// The values of the constants that are needed.
#[derive(Clone, Debug)]
pub struct Constants {
    values: FxHashMap<Name, Value>,
    /// The bits in which roots and logarithms are enclosed.
    pub precision: u32,
}

impl Constants {
    /// The constants that `users` depend on, each after those it uses.
    pub fn needed_by<'a, 'b>(
        declared: &'a [Constant],
        users: impl IntoIterator<Item = &'b Expr>,
    ) -> Result<Vec<&'a Constant>> {
        let definitions: Vec<_> =
            declared.iter().map(|it| (it.name.clone(), it.value.as_ref(), &it.span)).collect();
        let mut used = FxHashSet::default();
        users.into_iter().for_each(|user| user.walk(&mut |it| used.extend(reference(it))));
        let mut needed = Vec::new();
        for constant in dependency_order(&definitions)?.into_iter().rev().map(|it| &declared[it]) {
            if used.contains(&constant.name) {
                constant.value.iter().for_each(|value| value.walk(&mut |it| used.extend(reference(it))));
                needed.push(constant);
            }
        }
        needed.reverse();
        Ok(needed)
    }

    /// `ordered` comes from [`Self::needed_by`]; `given` holds the open ones, and may replace defaults.
    pub fn evaluate(ordered: &[&Constant], given: &[(Name, Value)], precision: u32) -> Result<Self> {
        let mut constants = Self { values: given.iter().cloned().collect(), precision };
        let mut open = ordered.iter().filter(|it| it.value.is_none() && constants.get(&it.name).is_none());
        if let Some(first) = open.next() {
            let names: Vec<&str> = std::iter::once(first).chain(open).map(|it| &*it.name).collect();
            return Err(Diagnostic::error(format!("no value is given for `{}`", names.join("`, `")))
                .at(&first.span)
                .with_hint(format!("add --const {}=...", names.join("=...,")))
                .into());
        }
        for Constant { name, ty, value, .. } in ordered.iter().copied() {
            let Some(expr) = value.as_ref().filter(|_| constants.get(name).is_none()) else { continue };
            expr.require(*ty, &|leaf| constants.type_of(leaf))?;
            let value = constants.value_of(expr)?;
            let value = if *ty == Type::Real { value.plus(&Value::Int(0)) } else { value };
            constants.values.insert(name.clone(), value);
        }
        Ok(constants)
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.values.keys()
    }

    /// The type of a name that must be a constant.
    pub fn type_of(&self, leaf: &Expr) -> Result<Type> {
        match reference(leaf).and_then(|name| self.get(&name)) {
            Some(Value::Bool(_)) => Ok(Type::Bool),
            Some(Value::Int(_)) => Ok(Type::Int),
            Some(_) => Ok(Type::Real),
            None => Err(leaf.fault("is not a constant, and only constants may stand here")),
        }
    }

    /// The value of an expression over constants alone.
    pub fn value_of(&self, expr: &Expr) -> Result<Value> {
        expr.type_of(&|leaf| self.type_of(leaf))?;
        expr.enclose(&|name| self.get(name).cloned(), self.precision)
    }
}
