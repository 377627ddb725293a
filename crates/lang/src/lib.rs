//! The one expression and guarded-command language: DEPM commands, failures and PRISM models.

mod command;
mod eval;
mod expr;
mod identifiers;
mod lexer;
mod operators;
mod parser;
mod print;
pub mod prism;
mod value;

pub use command::{Assignment, Branch, Command};
pub use eval::UNDECIDED;
pub use expr::{Expr, ExprKind, Name};
pub use identifiers::{Identifiers, is_identifier, is_keyword};
pub use lexer::Token;
pub use operators::{BinaryOp, ChainOp, Function};
pub use parser::{Dialect, MAX_NESTING, Parser};
pub use print::quoted_path;
pub use value::Value;
