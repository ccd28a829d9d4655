//! A script's text, and the way back from a place in it to Rust's tokens.

pub(crate) mod flatten;
pub(crate) mod typed;

use std::path::{Path, PathBuf};

use microcaml_compiler::diagnostic::{self, Diagnostic};
use microcaml_compiler::source::{self, Source, Sources};
use microcaml_compiler::{HostPath, Language, ModuleFiles};
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::LitStr;

use self::flatten::{DocLine, Flattened, Piece};
use crate::input::{Body, Input};
use crate::{editor, names};

pub(crate) struct Script {
    pub(crate) source: Source,
    /// What went amiss on the way from tokens to text.
    pub(crate) diagnostics: Vec<Diagnostic>,
    origin: Origin,
}

enum Origin {
    Tokens {
        pieces: Vec<Piece>,
        docs: Vec<DocLine>,
    },
    /// A string, or the file that one names. rustc cannot point inside either.
    Literal {
        span: Span,
    },
}

impl Script {
    pub(crate) fn read(Input { body, options, .. }: &Input) -> syn::Result<Script> {
        match body {
            Body::Tokens(tokens) => {
                Ok(Script::from_tokens(tokens, options.language.unwrap_or_default()))
            }
            Body::String(literal) => Ok(Script::from_literal(literal)),
            Body::File(name) => Script::from_file(name),
        }
    }

    fn from_tokens(tokens: &[TokenTree], language: Language) -> Script {
        let first = tokens.first().map_or(Span::call_site(), TokenTree::span);
        let Flattened { text, pieces, docs, diagnostics } = flatten::flatten(tokens, language);
        let source = match editor::is_expanding() {
            true => Source::unplaced(&text),
            false => Source::anchored(
                &first.unwrap().file(),
                &text,
                flatten::positions::anchors(&pieces),
            ),
        };
        let diagnostics = diagnostic::first_few(diagnostics);
        Script { source, diagnostics, origin: Origin::Tokens { pieces, docs } }
    }

    fn from_literal(literal: &LitStr) -> Script {
        let span = literal.span().unwrap();
        let text = literal.value();
        let spelling = literal.token().to_string();
        let opener = spelling.find('"').map_or(0, |quote| quote + 1);
        // Escapes make the text's lines and columns differ from the file's.
        let source = match spelling[opener..].starts_with(&text) {
            _ if editor::is_expanding() => Source::new("<string>", &text),
            true => Source::starting_at(
                &span.file(),
                &text,
                span.line() as u32,
                (span.column() + opener) as u32,
            ),
            false => Source::new(&format!("<string at {}:{}>", span.file(), span.line()), &text),
        };
        Script { source, diagnostics: Vec::new(), origin: Origin::Literal { span: literal.span() } }
    }

    fn from_file(name: &LitStr) -> syn::Result<Script> {
        let path = crate_root().join(name.value());
        let complain = |reason| {
            syn::Error::new(
                name.span(),
                format!(
                    "cannot read `{}`: {reason}\nnote: the path is relative to the crate's Cargo.toml",
                    name.value()
                ),
            )
        };
        Ok(Script {
            source: Source::read(&name.value(), std::fs::File::open(path)).map_err(complain)?,
            diagnostics: Vec::new(),
            origin: Origin::Literal { span: name.span() },
        })
    }

    /// Only a script in a file has others beside it.
    pub(crate) fn module_files(&self) -> ModuleFiles {
        match self.source.is_stored() {
            true => ModuleFiles::beside(Path::new(self.source.name()), &crate_root()),
            false => ModuleFiles::default(),
        }
    }

    /// The last piece that starts before the end of `span`.
    fn last_piece(&self, span: source::Span) -> Option<&Piece> {
        let Origin::Tokens { pieces, .. } = &self.origin else { return None };
        pieces.get(
            pieces.partition_point(|piece| piece.range.start < span.end as usize).saturating_sub(1),
        )
    }

    /// The first and last of the Rust tokens that `span` covers.
    fn ends(&self, span: source::Span) -> (Span, Span) {
        match &self.origin {
            Origin::Literal { span, .. } => (*span, *span),
            Origin::Tokens { pieces, .. } => {
                let first = pieces
                    .get(pieces.partition_point(|piece| piece.range.end <= span.start as usize))
                    .or(pieces.last());
                let span_of =
                    |piece: Option<&Piece>| piece.map_or(Span::call_site(), |piece| piece.span);
                (span_of(first), span_of(self.last_piece(span)))
            }
        }
    }

    pub(crate) fn last_token(&self, span: source::Span) -> Span {
        let (_, last) = self.ends(span);
        last
    }

    fn words_and_place(
        &self,
        diagnostic: &Diagnostic,
        sources: &Sources,
    ) -> (String, (Span, Span)) {
        let words = match self.origin {
            Origin::Tokens { .. } => diagnostic.to_inline_text(&self.source),
            Origin::Literal { .. } => diagnostic.to_text(sources),
        };
        (words, self.ends(diagnostic.labels.first().map(|label| label.span).unwrap_or_default()))
    }

    /// An error that mentions no other file.
    pub(crate) fn own_error(&self, diagnostic: &Diagnostic) -> TokenStream {
        let mut sources = Sources::default();
        sources.add_main(self.source.clone());
        self.error(diagnostic, &sources, "")
    }

    /// Stable Rust cannot join two spans, but an error covers all from its first token to its last.
    pub(crate) fn error(
        &self,
        diagnostic: &Diagnostic,
        sources: &Sources,
        addendum: &str,
    ) -> TokenStream {
        let (words, (first, last)) = self.words_and_place(diagnostic, sources);
        let ends = [Ident::new("first", first), Ident::new("last", last)];
        syn::Error::new_spanned(quote!(#(#ends)*), words + addendum).into_compile_error()
    }

    pub(crate) fn warning(&self, diagnostic: &Diagnostic, sources: &Sources) -> TokenStream {
        let (words, (first, _)) = self.words_and_place(diagnostic, sources);
        warning("microcaml_warning", &words, first)
    }

    /// The Rust path or expression that `$name` or `$(…)` stands for, without its fields.
    pub(crate) fn host_root(&self, path: &HostPath, sources: &Sources) -> syn::Result<TokenStream> {
        let span = self.last_token(path.root_span);
        if !path.is_expression() {
            let name = names::host(&path.root, span);
            return Ok(quote!(#name));
        }
        if let Some(expression) =
            self.last_piece(path.root_span).and_then(|piece| piece.expression.clone())
        {
            return Ok(expression);
        }
        let place = sources.locate(path.root_span);
        let complain = |_| {
            syn::Error::new(span, format!("{place}: `${}` is not a Rust expression", path.root))
        };
        // proc-macro2's own lexer returns an error where rustc's would report one and go on.
        let text = &path.root[1..path.root.len() - 1];
        syn::parse_str::<TokenStream>(text).map(|tokens| respan(tokens, span)).map_err(complain)
    }

    /// Each token, with its text. A script in a string has none.
    pub(crate) fn tokens(&self) -> Vec<(&str, &Piece)> {
        let Origin::Tokens { pieces, .. } = &self.origin else { return Vec::new() };
        pieces.iter().map(|piece| (&self.source.text()[piece.range.clone()], piece)).collect()
    }

    /// Where to put the code for the `$…` at `capture`, so that rustc finds fault with it there.
    /// An editor takes all the code at a token for that token's meanings, so it is given the `$`.
    pub(crate) fn site_of(&self, capture: source::Span) -> Span {
        let (dollar, last) = self.ends(capture);
        Span::mixed_site().located_at(if editor::is_expanding() { dollar } else { last })
    }

    /// The documentation comment before the definition whose name is at `name`.
    pub(crate) fn doc_before(&self, name: source::Span) -> Option<String> {
        let before = self.source.text().get(..name.start as usize)?;
        let keyword = ["let", "and", "type", "def"]
            .into_iter()
            .filter_map(|keyword| before.rfind(keyword))
            .max()?;
        let before = before[..keyword].trim_end();
        let lines: Vec<&str> = match &self.origin {
            Origin::Tokens { docs, .. } => {
                let own = docs.iter().filter(|line| line.offset == before.len());
                own.map(|line| &*line.text).collect()
            }
            Origin::Literal { .. } => {
                let (_, comment) = before.strip_suffix("*)")?.rsplit_once("(*")?;
                comment.strip_prefix('*')?.lines().map(str::trim).collect()
            }
        };
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

fn crate_root() -> PathBuf {
    PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default())
}

/// Items that make cargo rebuild when a script's file changes.
fn dependencies(sources: &Sources) -> TokenStream {
    let stored = sources.iter().filter(|source| source.is_stored());
    let paths =
        stored.filter_map(|source| Some(crate_root().join(source.name()).to_str()?.to_owned()));
    quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#paths);)*)
}

/// Stable Rust has no way for a macro to warn, but using a deprecated item does.
pub(crate) fn warning(title: &str, words: &str, span: Span) -> TokenStream {
    let defined = Ident::new(title, Span::call_site());
    let used = Ident::new(title, span);
    let usage = quote_spanned!(span=> #used);
    quote! {
        const _: () = {
            #[deprecated(note = #words)]
            #[allow(non_upper_case_globals)]
            const #defined: () = ();
            #usage
        };
    }
}

fn respan(tokens: TokenStream, span: Span) -> TokenStream {
    let respan_one = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(
                group.delimiter(),
                microcaml_compiler::bounds::deep(|| respan(group.stream(), span)),
            )
            .into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(respan_one).collect()
}
