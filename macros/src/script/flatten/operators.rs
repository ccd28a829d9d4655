//! Decides which neighbouring punctuation marks make one operator.
//!
//! `Spacing` says so for tokens that were written in the macro, but `macro_rules!` disturbs it:
//!
//! - rustc marks the tokens of a `macro_rules!` body as apart, unless Rust has them as one operator;
//! - rustc forwards a `tt` as touching whatever comes next, if it touched something before;
//! - rust-analyzer marks each forwarded `tt` as apart, and our own macros forward their input.
//!
//! So marks that are apart join if they spell a known operator, and marks that touch part if they
//! spell an unknown one that is a known one before a sign or a `!`.

use std::collections::HashMap;
use std::sync::LazyLock;

use microcaml_compiler::bounds::deep;
use microcaml_compiler::is_operator_character;
use microcaml_runtime::library;
use proc_macro2::{Delimiter, Punct, Spacing, TokenTree};

use super::{Doubts, source};
use crate::editor;

/// Rust's tokens of two marks. `Spacing` is always right about these.
#[rustfmt::skip]
const RUST_PAIRS: [&str; 21] = [
    "!=", "%=", "&&", "&=", "*=", "+=", "-=", "->", "..", "/=", "::", "<-", "<<", "<=", "==", "=>",
    ">=", ">>", "^=", "|=", "||",
];
/// The symbols of the grammar. The other operators are the library's.
const SYMBOLS: [&str; 9] = ["->", "<-", "|", ":", "::", ":>", ".", "..", "=>"];
const SIGNS: [&str; 4] = ["-.", "+.", "-", "+"];
/// Marks are neither joined nor parted in an operator that is longer than this.
const LONGEST: usize = 16;

/// The operators that a script can mean.
pub(super) struct Operators(HashMap<String, Origin>);

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Language,
    /// The script names it in parentheses, with its marks touching.
    Script,
    /// The script names it where `Spacing` has been lost, so its uses have lost it too.
    ScriptWithoutSpacing,
}

/// The operator marks that `tokens` start with.
pub(super) fn marks(tokens: &[TokenTree]) -> impl Iterator<Item = &Punct> {
    tokens.iter().map_while(|token| match token {
        TokenTree::Punct(mark) if is_operator_character(mark.as_char()) => Some(mark),
        _ => None,
    })
}

/// What `tokens` spell, if they are all operator marks.
pub(super) fn spelling(tokens: &[TokenTree]) -> Option<String> {
    let spelling: String = marks(tokens).map(Punct::as_char).collect();
    (!tokens.is_empty() && spelling.len() == tokens.len()).then_some(spelling)
}

pub(super) fn all_touch(tokens: &[TokenTree]) -> bool {
    marks(tokens).take(tokens.len().saturating_sub(1)).all(|mark| mark.spacing() == Spacing::Joint)
}

impl Operators {
    pub(super) fn of(script: &[TokenTree]) -> Operators {
        static KNOWN: LazyLock<HashMap<String, Origin>> = LazyLock::new(|| {
            let library = library::public().flat_map(|primitive| primitive.names).copied();
            let known =
                library.filter(|name| name.starts_with(is_operator_character)).chain(SYMBOLS);
            known.map(|name| (name.to_owned(), Origin::Language)).collect()
        });
        let mut operators = Operators(KNOWN.clone());
        operators.learn(script);
        // Haskell's `++` has advice of its own, so it is not taken apart.
        operators.0.entry("++".to_owned()).or_insert(Origin::Script);
        operators
    }

    fn learn(&mut self, tokens: &[TokenTree]) {
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else { continue };
            let inner: Vec<TokenTree> = group.stream().into_iter().collect();
            let Some(name) =
                spelling(&inner).filter(|_| group.delimiter() == Delimiter::Parenthesis)
            else {
                deep(|| self.learn(&inner));
                continue;
            };
            let is_bound = matches!(tokens[..index].last(), Some(TokenTree::Ident(word))
                if ["let", "rec", "and", "fun"].iter().any(|binder| word == binder));
            let looks_like_comment = name.starts_with('*') && name.ends_with('*');
            if !looks_like_comment || source::opens_comment(group).map_or(is_bound, |opens| !opens)
            {
                let origin =
                    if all_touch(&inner) { Origin::Script } else { Origin::ScriptWithoutSpacing };
                self.0.entry(name).or_insert(origin);
            }
        }
    }

    pub(super) fn is_known(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Whether `marks` can be signs and prefix operators before an operand.
    fn are_prefixes(&self, mut marks: &str) -> bool {
        let is_prefix = |name: &str| {
            SIGNS.contains(&name)
                || name.starts_with(['!', '~', '?']) && name != "!=" && self.is_known(name)
        };
        while let Some(length) = (1..=marks.len()).rfind(|length| is_prefix(&marks[..*length])) {
            marks = &marks[length..];
        }
        marks.is_empty()
    }

    /// How many of `tokens`, which start with a mark, make the first operator.
    pub(super) fn first_length(
        &self,
        tokens: &[TokenTree],
        is_outermost: bool,
        doubts: &mut Doubts,
    ) -> usize {
        let touching = marks(tokens).take_while(|mark| mark.spacing() == Spacing::Joint).count();
        let written = marks(tokens).take(touching + 1).count();
        if written > LONGEST {
            return written;
        }
        let text: String = marks(tokens).take(LONGEST).map(Punct::as_char).collect();

        let mut joins = |length: &usize| {
            let Some(origin) = self.0.get(&text[..*length]) else { return false };
            if written == 1 && RUST_PAIRS.contains(&&text[..2]) {
                return false;
            }
            let starts_operand =
                (*length..=text.len()).any(|end| self.are_prefixes(&text[written..end]));
            if !self.is_known(&text[..written]) || !starts_operand {
                return true;
            }
            // Both readings make sense, as with `a - -b` in a script that defines `--`.
            source::touch(&tokens[written - 1], &tokens[written]).unwrap_or_else(|| {
                let has_lost_spacing = is_outermost && editor::is_expanding();
                *origin == Origin::ScriptWithoutSpacing || has_lost_spacing && doubts.guess(true)
            })
        };
        let parts = |length: &usize| {
            self.is_known(&text[..*length]) && self.are_prefixes(&text[*length..written])
        };
        let joined = (written + 1..=text.len()).rfind(&mut joins);
        joined.or_else(|| (1..=written).rfind(parts)).unwrap_or(written)
    }
}
