//! Where each variable lies in a packed state.

use depm_lang::prism::{Constants, Domain, Model, Type};
use depm_lang::{Expr, Name, Value};
use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashMap;

/// The bits of one variable. They hold its distance from `low`, and never straddle two words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub word: usize,
    pub shift: u32,
    pub mask: u64,
    pub low: i64,
    pub high: i64,
}

impl Field {
    #[inline]
    pub(crate) fn offset(&self, state: &[u64]) -> u64 {
        state[self.word] >> self.shift & self.mask
    }

    #[inline]
    pub(crate) fn get(&self, state: &[u64]) -> i64 {
        self.offset(state) as i64 + self.low
    }

    #[inline]
    pub(crate) fn set(&self, state: &mut [u64], value: i64) {
        state[self.word] = state[self.word] & !self.bits() | ((value - self.low) as u64) << self.shift;
    }

    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        self.mask << self.shift
    }

    #[inline]
    pub(crate) fn admits(&self, value: i64) -> bool {
        self.low <= value && value <= self.high
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub name: Name,
    pub ty: Type,
    pub field: Field,
}

/// The variables in the order of [`Model::variables`].
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) slots: Vec<Slot>,
    numbers: FxHashMap<Name, usize>,
    width: usize,
}

impl Layout {
    pub(crate) fn new(model: &Model, constants: &Constants) -> Result<Self> {
        let (mut slots, mut word, mut used) = (Vec::new(), 0, 0);
        for variable in model.variables() {
            let (ty, low, high) = match &variable.domain {
                Domain::Bool => (Type::Bool, 0, 1),
                Domain::Int => (Type::Int, i32::MIN.into(), i32::MAX.into()),
                Domain::Range(low, high) => {
                    (Type::Int, constant(low, Type::Int, constants)?, constant(high, Type::Int, constants)?)
                }
            };
            if low > high {
                let message = format!("the range of `{}`, [{low}..{high}], is empty", variable.name);
                return Err(Diagnostic::error(message).at(&variable.span).into());
            }
            let bits = (i64::BITS - (high - low).leading_zeros()).max(1);
            if used + bits > u64::BITS {
                (word, used) = (word + 1, 0);
            }
            let field = Field { word, shift: used, mask: (1 << bits) - 1, low, high };
            slots.push(Slot { name: variable.name.clone(), ty, field });
            used += bits;
        }
        let numbers = slots.iter().map(|slot| slot.name.clone()).zip(0..).collect();
        Ok(Self { slots, numbers, width: word + 1 })
    }

    /// The words of a state.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn number_of(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied()
    }

    pub(crate) fn slot(&self, name: &str) -> Option<&Slot> {
        self.number_of(name).map(|number| &self.slots[number])
    }

    pub(crate) fn value(&self, name: &str, state: &[u64]) -> Option<Value> {
        self.slot(name).map(|slot| slot.value(state))
    }

    pub(crate) fn values<'a>(&'a self, state: &'a [u64]) -> impl Iterator<Item = (&'a Name, Value)> {
        self.slots.iter().map(|slot| (&slot.name, slot.value(state)))
    }

    /// `(x=1, up=true)`.
    pub(crate) fn describe(&self, state: &[u64]) -> String {
        let values: Vec<String> = self.values(state).map(|(name, value)| format!("{name}={value}")).collect();
        format!("({})", values.join(", "))
    }

    /// Says in which state the errors arose.
    pub(crate) fn in_state(&self, errors: impl Into<Diagnostics>, state: &[u64]) -> Diagnostics {
        let locate = |mut error: Diagnostic| {
            error.message = format!("{}, in state {}", error.message, self.describe(state));
            error
        };
        errors.into().into_iter().map(locate).collect()
    }

    /// The numbers of the variables in `expr`, in rising order.
    pub(crate) fn variables_in(&self, expr: &Expr) -> Vec<usize> {
        let mut numbers = Vec::new();
        expr.for_each_name(&mut |name, _| numbers.extend(self.number_of(name)));
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}

impl Slot {
    fn value(&self, state: &[u64]) -> Value {
        let value = self.field.get(state);
        if self.ty == Type::Bool { Value::Bool(value != 0) } else { Value::Int(value) }
    }

    pub(crate) fn range(&self) -> String {
        format!("[{}..{}]", self.field.low, self.field.high)
    }
}

/// A constant integer or condition, as a state holds it.
pub(crate) fn constant(expr: &Expr, ty: Type, constants: &Constants) -> Result<i64> {
    expr.require(ty, &|leaf| constants.type_of(leaf))?;
    whole(&constants.value_of(expr)?).filter(|&it| i32::try_from(it).is_ok()).ok_or_else(|| {
        Diagnostic::error(format!("`{expr}` overflows a 32-bit integer")).at(&expr.span).into()
    })
}

pub(crate) fn whole(value: &Value) -> Option<i64> {
    match *value {
        Value::Bool(value) => Some(value.into()),
        Value::Int(value) => Some(value),
        Value::Real(_) | Value::Bounded(_) => None,
    }
}
