//! Tokens. Keywords are plain identifiers here, since which words are reserved depends on the place.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f\u{1A}\u{A0}\u{FEFF}]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub enum Token {
    #[regex(r"[A-Za-z_\u{C0}-\u{1FFF}\u{3040}-\u{D7FF}][A-Za-z0-9_\u{C0}-\u{1FFF}\u{3040}-\u{D7FF}]*")]
    Identifier,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    Real,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    Quoted,
    /// An operator or a punctuation mark; [`crate::Parser::eat`] tells them apart by their text.
    #[regex(r"<=>|=>|->|<=|>=|!=|\.\.|[-+*/^<>=!&|?:;,.'#()\[\]{}]")]
    Symbol,
    Unknown,
    End,
}
