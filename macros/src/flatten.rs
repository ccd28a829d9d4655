//! Turns Rust tokens back into text, so that the one lexer reads them as it would a file.
//!
//! Tokens that touched in the source touch in the text. That is what makes `+.` one operator and
//! `(*` the start of a comment.

use std::ops::Range;

use microcaml_compiler::bounds::deep;
use microcaml_compiler::source::Anchor;
use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};

use crate::positions::Positions;

/// A token, and the bytes of the text that stand for it.
pub(crate) struct Piece {
    pub(crate) range: Range<usize>,
    pub(crate) span: Span,
    /// The Rust expression, if the piece is the `(…)` of a `$(…)`.
    pub(crate) expression: Option<TokenStream>,
}

#[derive(Default)]
pub(crate) struct Flattened {
    pub(crate) text: String,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) anchors: Vec<Anchor>,
    /// Each line of a `///` comment, with the length of the text before it.
    pub(crate) docs: Vec<(usize, String)>,
    positions: Positions,
    is_joint: bool,
}

impl Flattened {
    pub(crate) fn of(tokens: Vec<TokenTree>) -> Flattened {
        let mut flattened = Flattened::default();
        flattened.add_all(tokens);
        flattened
    }

    fn add(&mut self, spelling: &str, span: Span) {
        let is_joint = std::mem::take(&mut self.is_joint);
        let (before, start) = self.positions.around_gap(&self.text, spelling, span);
        if !is_joint && start != before && !self.text.is_empty() {
            self.text.push(if start.line == before.line { ' ' } else { '\n' });
        }
        let offset = self.text.len();
        self.text.push_str(spelling);
        let (line, column) = (start.line as u32, start.column as u32);
        self.anchors.push(Anchor { offset: offset as u32, line, column });
        self.pieces.push(Piece { range: offset..self.text.len(), span, expression: None });
    }

    fn add_all(&mut self, tokens: Vec<TokenTree>) {
        let mut rest = &tokens[..];
        while let Some(token) = rest.split_off_first() {
            match (token, rest.first()) {
                (TokenTree::Punct(hash), Some(TokenTree::Group(attribute)))
                    if hash.as_char() == '#' && doc_text(attribute.stream()).is_some() =>
                {
                    self.docs
                        .extend(doc_text(attribute.stream()).map(|text| (self.text.len(), text)));
                    rest = &rest[1..];
                }
                (TokenTree::Punct(dollar), Some(TokenTree::Group(group)))
                    if dollar.as_char() == '$'
                        && matches!(
                            group.delimiter(),
                            Delimiter::Parenthesis | Delimiter::None
                        ) =>
                {
                    self.add("$", dollar.span());
                    self.is_joint = true;
                    // Rust's own quotes and lifetimes might not balance for our lexer.
                    let spelling = group.stream().to_string();
                    self.add(
                        &format!(
                            "({})",
                            if spelling.contains(['"', '\'', '\n']) { "…" } else { &spelling }
                        ),
                        group.span(),
                    );
                    self.pieces
                        .last_mut()
                        .into_iter()
                        .for_each(|piece| piece.expression = Some(group.stream()));
                    rest = &rest[1..];
                }
                (TokenTree::Punct(punct), next) => {
                    self.add(punct.as_char().encode_utf8(&mut [0; 4]), punct.span());
                    let starts_name =
                        punct.as_char() == '$' && matches!(next, Some(TokenTree::Ident(_)));
                    self.is_joint =
                        punct.spacing() == Spacing::Joint && next.is_some() || starts_name;
                }
                (TokenTree::Ident(word), _) => {
                    self.add(word.to_string().trim_start_matches("r#"), word.span())
                }
                (TokenTree::Literal(literal), _) => {
                    self.add(&without_raw_string(literal.to_string()), literal.span())
                }
                (TokenTree::Group(group), _) => {
                    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                    let [open, close] = match group.delimiter() {
                        Delimiter::Brace => ["{", "}"],
                        Delimiter::Bracket => ["[", "]"],
                        // A fragment from `macro_rules!` keeps its precedence, as it does in Rust.
                        Delimiter::None if inner.len() <= 1 => ["", ""],
                        Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
                    };
                    self.add(open, group.span_open());
                    deep(|| self.add_all(inner));
                    self.add(close, group.span_close());
                }
            }
        }
    }
}

/// The text of `doc = "…"`.
fn doc_text(attribute: TokenStream) -> Option<String> {
    let [TokenTree::Ident(name), _, text] = &attribute.into_iter().collect::<Vec<_>>()[..] else {
        return None;
    };
    (name == "doc")
        .then(|| syn::parse2::<syn::LitStr>(text.clone().into()).ok())?
        .map(|text| text.value())
}

/// Every other literal is read from its spelling by the script's own rules.
fn without_raw_string(spelling: String) -> String {
    let Some(raw) = spelling
        .strip_prefix('r')
        .map(|rest| rest.trim_matches('#'))
        .filter(|it| it.ends_with('"'))
    else {
        return spelling;
    };
    format!("\"{}\"", raw[1..raw.len() - 1].replace('\\', "\\\\").replace('"', "\\\""))
}
