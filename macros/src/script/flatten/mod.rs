//! Turns Rust tokens back into text, so that the one lexer reads them as it would a file.
//!
//! The text follows from the tokens' kinds and `Spacing`, which is all that an editor supplies.
//! `docs/ml.md` states the rules, and the few cases in which rustc's source has the last word.

mod brackets;
mod doubts;
mod literals;
mod operators;
pub(crate) mod positions;
mod source;

use std::ops::Range;

use brackets::Bracketed;
use doubts::Doubts;
use microcaml_compiler::bounds::deep;
use microcaml_compiler::diagnostic::{Code, Diagnostic};
use microcaml_compiler::{Language, starts_binding_operator};
use operators::Operators;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

use crate::editor;

/// A token, and the bytes of the text that stand for it.
pub(crate) struct Piece {
    pub(crate) range: Range<usize>,
    pub(crate) span: Span,
    /// The Rust expression, if the piece is the `(…)` of a `$(…)`.
    pub(crate) expression: Option<TokenStream>,
}

/// A line of a documentation comment.
pub(crate) struct DocLine {
    /// The length of the text before it.
    pub(crate) offset: usize,
    pub(crate) text: String,
}

#[derive(Default)]
pub(crate) struct Flattened {
    pub(crate) text: String,
    pub(crate) pieces: Vec<Piece>,
    pub(crate) docs: Vec<DocLine>,
    /// What the tokens could not say, or said only with the help of rustc's source.
    pub(crate) diagnostics: Vec<Diagnostic>,
}

struct Writer<'a> {
    flattened: Flattened,
    language: Language,
    operators: &'a Operators,
    doubts: &'a mut Doubts,
    /// Whether the next piece follows with no space.
    is_attached: bool,
}

pub(crate) fn flatten(tokens: &[TokenTree], language: Language) -> Flattened {
    let operators = Operators::of(tokens);
    let read = |doubts: &mut Doubts| {
        let flattened = Flattened::default();
        let mut writer =
            Writer { flattened, language, operators: &operators, doubts, is_attached: true };
        writer.write_all(tokens.to_vec(), true);
        writer.flattened
    };
    if editor::is_expanding() {
        doubts::best_reading(language, read)
    } else {
        read(&mut Doubts::default())
    }
}

fn is_mark(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == character)
}

/// A `macro_rules!` fragment of one token is that token, except after `$`, where it is Rust.
fn without_trivial_fragments(tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    let mut plain = Vec::with_capacity(tokens.len());
    for token in tokens {
        match &token {
            TokenTree::Group(fragment)
                if fragment.delimiter() == Delimiter::None
                    && !plain.last().is_some_and(|last| is_mark(last, '$'))
                    && fragment.stream().into_iter().nth(1).is_none() =>
            {
                plain.extend(fragment.stream())
            }
            _ => plain.push(token),
        }
    }
    plain
}

/// The text of `[doc = "…"]`.
fn doc_text(attribute: &Group) -> Option<String> {
    let tokens: Vec<TokenTree> = attribute.stream().into_iter().collect();
    let [TokenTree::Ident(name), _, text] = &tokens[..] else { return None };
    let text = (name == "doc").then(|| syn::parse2::<syn::LitStr>(text.clone().into()).ok())??;
    Some(text.value())
}

impl Writer<'_> {
    fn write(&mut self, spelling: &str, span: Span) -> &mut Piece {
        let Flattened { text, pieces, .. } = &mut self.flattened;
        if !std::mem::take(&mut self.is_attached) {
            text.push(' ');
        }
        let start = text.len();
        text.push_str(spelling);
        let index = pieces.len();
        pieces.push(Piece { range: start..text.len(), span, expression: None });
        &mut pieces[index]
    }

    /// Writes `tokens` with no space between them.
    fn write_as_one(&mut self, tokens: &[TokenTree]) {
        for (index, token) in tokens.iter().enumerate() {
            self.is_attached |= index > 0;
            let spelling = match token {
                TokenTree::Literal(literal) => literals::spelling(literal),
                _ => token.to_string().trim_start_matches("r#").to_owned(),
            };
            self.write(&spelling, token.span());
        }
    }

    /// Reports a problem with the piece that was written last.
    fn report(&mut self, code: Code, message: &str, advice: &str) {
        let Flattened { pieces, diagnostics, .. } = &mut self.flattened;
        let Range { start, end } = pieces.last().map_or(0..0, |piece| piece.range.clone());
        let span = microcaml_compiler::source::Span { start: start as u32, end: end as u32 };
        diagnostics.push(Diagnostic::at(span, code, message).help(advice));
    }

    fn report_lost_text(&mut self) {
        let message = "the exact text of this quoted string cannot be told from Rust's tokens";
        self.report(Code::Lexical, message, "write it as a raw string, `r#\"…\"#`");
    }

    fn add_doc(&mut self, line: &str) {
        let Flattened { text, docs, .. } = &mut self.flattened;
        docs.push(DocLine { offset: text.trim_end().len(), text: line.to_owned() });
    }

    fn write_all(&mut self, tokens: Vec<TokenTree>, is_outermost: bool) {
        let tokens = without_trivial_fragments(tokens);
        let mut next = 0;
        while next < tokens.len() {
            let (before, rest) = tokens.split_at(next);
            next += self.write_first(before.last(), rest, is_outermost);
        }
    }

    /// Writes the first word, literal, operator or bracket of `tokens`, and says how many it took.
    fn write_first(
        &mut self,
        previous: Option<&TokenTree>,
        tokens: &[TokenTree],
        is_outermost: bool,
    ) -> usize {
        let length = match tokens {
            [hash, TokenTree::Group(attribute), ..]
                if is_mark(hash, '#') && doc_text(attribute).is_some() =>
            {
                let line = doc_text(attribute).unwrap_or_default();
                self.add_doc(line.strip_prefix(' ').unwrap_or(&line));
                return 2;
            }
            [hash, ..] if self.language == Language::MyPl && is_mark(hash, '#') => {
                return self.skip_line_comment("#", tokens);
            }
            [first, second, ..]
                if self.language == Language::Poly
                    && is_mark(first, '-')
                    && is_mark(second, '-') =>
            {
                return self.skip_line_comment("--", tokens);
            }
            [dollar, TokenTree::Group(group), ..]
                if is_mark(dollar, '$')
                    && matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None) =>
            {
                self.write_expression(dollar, group);
                return 2;
            }
            [TokenTree::Group(group), ..] => return self.write_group(group, tokens),
            [mark, TokenTree::Ident(_), ..] if is_mark(mark, '$') || is_mark(mark, '\'') => 2,
            [first, second, ..] if is_mark(first, ';') && is_mark(second, ';') => 2,
            [mark, name @ TokenTree::Ident(_), colon, ..]
                if (is_mark(mark, '~') || is_mark(mark, '?'))
                    && is_mark(colon, ':')
                    && source::touch(name, colon).unwrap_or_else(|| self.doubts.guess(true)) =>
            {
                3
            }
            [TokenTree::Literal(_), ..] => literals::length(tokens),
            _ if operators::marks(tokens).next().is_some() => {
                self.operators.first_length(tokens, is_outermost, self.doubts)
            }
            _ => 1,
        };
        let own = &tokens[..length];
        let next = tokens.get(length);
        self.is_attached |= attaches_to_previous(previous, own);
        self.write_as_one(own);
        self.is_attached = attaches_to_next(previous, own, next);
        length
    }

    fn write_expression(&mut self, dollar: &TokenTree, group: &Group) {
        self.write("$", dollar.span());
        self.is_attached = true;
        // Rust's own quotes and lifetimes might not balance for our lexer.
        let spelling = group.stream().to_string();
        let is_lent =
            spelling.strip_prefix('&').is_some_and(|rest| rest.trim_start().starts_with("mut "));
        let elided = if is_lent { "&mut …" } else { "…" };
        let shown = if spelling.contains(['"', '\'', '\n']) { elided } else { &spelling };
        self.write(&format!("({shown})"), group.span()).expression = Some(group.stream());
    }

    /// Says how many of `tokens`, which start with `group`, it took.
    fn write_group(&mut self, group: &Group, tokens: &[TokenTree]) -> usize {
        let inner: Vec<TokenTree> = group.stream().into_iter().collect();
        let [open, close] = brackets::delimiters(group.delimiter());
        match brackets::classify(group, &inner, self.language, self.operators, self.doubts) {
            Bracketed::Comment => self.keep_documentation(group, &inner),
            Bracketed::QuotedString => {
                self.write_quoted_string(source::exact_text(group), &tokens[..1])
            }
            Bracketed::CutString => {
                let Some(length) = brackets::length_of_cut_string(tokens) else {
                    self.write(" ", group.span());
                    self.report_lost_text();
                    return tokens.len();
                };
                let whole = &tokens[..length];
                self.write_quoted_string(source::exact_text_of_all(whole), whole);
                return length;
            }
            Bracketed::Operator => {
                self.write(open, group.span_open());
                self.write_as_one(&inner);
                self.write(close, group.span_close());
            }
            Bracketed::Code => {
                // Only the brackets of an array are meant to touch a `|`, and none a `*`.
                let is_padded = group.delimiter() != Delimiter::Bracket
                    && inner
                        .first()
                        .is_some_and(|first| is_mark(first, '*') || is_mark(first, '|'));
                self.write(open, group.span_open());
                self.is_attached = !is_padded;
                deep(|| self.write_all(inner, false));
                self.is_attached = !is_padded;
                self.write(close, group.span_close());
            }
        }
        1
    }

    fn keep_documentation(&mut self, comment: &Group, inner: &[TokenTree]) {
        let [_, second, words @ .., _] = inner else { return };
        if !is_mark(second, '*') || words.first().is_none_or(|word| is_mark(word, '*')) {
            return;
        }
        let text = source::exact_text(comment)
            .map(|text| text.trim_start_matches(['(', '*']).trim_end_matches("*)").to_owned())
            .unwrap_or_else(|| TokenStream::from_iter(words.iter().cloned()).to_string());
        text.trim().lines().for_each(|line| self.add_doc(line.trim()));
    }

    fn write_quoted_string(&mut self, exact: Option<String>, tokens: &[TokenTree]) {
        // An editor needs only the type, for which the spaces that are lost do not matter.
        let is_lost = exact.is_none() && !editor::is_expanding();
        let spelt = || brackets::all_spellings(tokens.iter().cloned()).concat();
        self.write(&exact.unwrap_or_else(spelt), tokens[0].span());
        if is_lost {
            self.report_lost_text();
        }
    }

    /// Tokens do not say where a line ends. rustc's source does, so there this is only a warning.
    fn skip_line_comment(&mut self, marker: &str, tokens: &[TokenTree]) -> usize {
        let length = source::rest_of_line(tokens);
        // A blank, so that the message has a piece to point at.
        self.write(" ", tokens[0].span());
        let code = if length.is_some() { Code::LineComment } else { Code::Lexical };
        let message =
            format!("an editor cannot see where a `{marker}` comment ends inside a macro");
        self.report(code, &message, "start it with `//`");
        length.unwrap_or(tokens.len())
    }
}

// The two rules below make a quoted excerpt look as people write it. Only `let*` needs them.

fn attaches_to_previous(previous: Option<&TokenTree>, own: &[TokenTree]) -> bool {
    match (previous, own) {
        (Some(TokenTree::Ident(_) | TokenTree::Group(_)), [point]) if is_mark(point, '.') => true,
        (Some(TokenTree::Ident(word)), [mark, ..]) if word == "let" || word == "and" => {
            matches!(mark, TokenTree::Punct(mark) if mark.as_char() != '-' && starts_binding_operator(mark.as_char()))
        }
        _ => is_mark(&own[0], ',') || is_mark(&own[0], ';'),
    }
}

fn attaches_to_next(
    previous: Option<&TokenTree>,
    own: &[TokenTree],
    next: Option<&TokenTree>,
) -> bool {
    let ([mark], Some(next)) = (own, next) else { return false };
    let is_sign = is_mark(mark, '-') && matches!(previous, None | Some(TokenTree::Punct(_)));
    (is_sign || ".!~?".chars().any(|prefix| is_mark(mark, prefix)))
        && !matches!(next, TokenTree::Punct(_))
}
