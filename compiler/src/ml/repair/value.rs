//! Another name or literal in the place of one that does not fit.

use super::draft::{Drafter, Filler, Newcomer, WIDEST};
use super::kind::Kind;
use super::layout::{Form, Tightness};
use crate::base::Literal;
use crate::base::diagnostic::Edit;
use crate::base::source::Span;
use crate::ml::check::context::BindingKind;
use crate::ml::check::{Resolution, module_at};
use crate::ml::problem::Namespace;
use crate::ml::syntax::tree::{ExprId, ExprKind, Path};
use crate::types::{DeclarationId, Node, Type};

/// The modules whose functions of one name do alike things.
const KINDRED_MODULES: [&str; 7] = ["List", "String", "Array", "Hashtbl", "Queue", "Stack", "Seq"];
/// Words of the library's names that say too little to make two names alike.
const COMMON_WORDS: [&str; 7] = ["of", "to", "opt", "int", "float", "string", "char"];

impl Drafter<'_, '_> {
    pub(super) fn replace_value(&mut self, expr: ExprId, own: Type, needed: Type) {
        let layout = self.layout;
        let parent = layout.parent(expr).map(|parent| layout.form(parent));
        if let Some(Form::Infix { operator, .. } | Form::Prefix { operator, .. }) = parent
            && operator == layout.span(expr)
        {
            return;
        }
        if let (Form::List(_), Some(DeclarationId::ARRAY)) = (layout.form(expr), self.named(needed))
        {
            let Span { start, end } = layout.inner(expr);
            let edits = vec![Edit::inserting(start + 1, "|"), Edit::inserting(end - 1, "|")];
            self.offer(Kind::SameValue, expr, "write an array with `[| |]`".into(), edits);
        }
        if !layout.is_plain(expr) {
            return;
        }
        match (&layout.tree[expr].kind, self.checker.typing[expr].resolution) {
            (ExprKind::Name(path), Resolution::Primitive(_) | Resolution::Written(_)) => {
                return self.replace_library_function(expr, path, own, needed);
            }
            // What is defined further out was chosen by name, and is no slip for a local.
            (ExprKind::Name(_), _)
                if self.checker.experiment.uses.get(&expr) == Some(&BindingKind::TopLevel)
                    && !matches!(self.view(own), Node::Arrow(..)) =>
            {
                return;
            }
            (ExprKind::Name(_) | ExprKind::Host(_), _) => {}
            // The literal has a value that was meant, unless it is what a `match` looks at.
            _ if self.is_matched(expr) => {}
            _ => {
                if let Some(Kind::SameValue | Kind::FloatLiteral) =
                    self.replace_literal(expr, own, needed)
                {
                    return;
                }
            }
        }
        let is_operand = matches!(parent, Some(Form::Infix { .. }));
        if !matches!(layout.tree[expr].kind, ExprKind::Name(_))
            && (is_operand || !self.is_blank(expr, own))
        {
            return;
        }
        let siblings = layout.parent(expr).map(|parent| layout.tree[parent].kind.children());
        for Filler { text, newcomer } in self.names_for(needed) {
            // `x * x` is well-typed whatever the other operand was for.
            if siblings.iter().flatten().any(|sibling| layout.text(*sibling) == text) {
                continue;
            }
            let message = format!("use `{text}` instead of `{}`", layout.excerpt(expr));
            let edits = layout.replace(expr, &text, Tightness::Atom);
            self.offer_with(Kind::Rename, expr, message, edits, newcomer);
        }
    }

    /// Whether it is a literal that may stand there only for want of something to write. Any other
    /// says something, and is not wiped out.
    pub(super) fn is_blank(&mut self, expr: ExprId, own: Type) -> bool {
        let written = self.layout.source.slice(self.layout.inner(expr));
        !matches!(written, "None" | "false")
            && self.plainest(own).is_some_and(|blank| blank == written)
    }

    /// Whether patterns take `expr` apart at once.
    pub(super) fn is_matched(&self, expr: ExprId) -> bool {
        let tree = self.layout.tree;
        match self.layout.parent(expr).map(|parent| &tree[parent].kind) {
            Some(ExprKind::Match(subject, _)) => *subject == expr,
            Some(ExprKind::Let(definition, _)) => {
                let is_taken_apart = |pattern| tree.sole_variable(pattern).is_none();
                definition
                    .clauses
                    .iter()
                    .any(|own| own.value == expr && is_taken_apart(own.pattern))
            }
            _ => false,
        }
    }

    fn replace_literal(&mut self, expr: ExprId, own: Type, needed: Type) -> Option<Kind> {
        let layout = self.layout;
        let written = layout.source.slice(layout.inner(expr));
        let same_value = match (&layout.tree[expr].kind, self.named(needed)) {
            (_, Some(DeclarationId::BOOL)) if !self.is_condition(expr) && written.len() == 1 => {
                None
            }
            (ExprKind::Literal(literal), Some(id)) => same_value(literal, written, id),
            _ => None,
        };
        let is_blank = self.is_blank(expr, own);
        let (kind, text) = match (same_value, self.view(needed)) {
            (Some(text), Node::Named(DeclarationId::FLOAT, _)) => (Kind::FloatLiteral, Some(text)),
            (Some(text), _) => (Kind::SameValue, Some(text)),
            (None, Node::Named(DeclarationId::UNIT, _)) => return None,
            _ if !is_blank => return None,
            (None, Node::Arrow(parameter, result)) if self.could_unify(parameter, result) => {
                (Kind::Literal, Some("(fun x -> x)".to_owned()))
            }
            _ => (Kind::Literal, self.plainest(needed)),
        };
        let text = text?;
        let tightness = if text.starts_with('-') { Tightness::Infix } else { Tightness::Atom };
        let message = format!("write `{text}` instead of `{}`", layout.excerpt(expr));
        self.offer_with(
            kind,
            expr,
            message,
            layout.replace(expr, &text, tightness),
            Newcomer::Literal,
        );
        Some(kind)
    }

    /// Its neighbours that have a like name, and its namesakes in other modules.
    fn replace_library_function(&mut self, expr: ExprId, path: &Path, own: Type, needed: Type) {
        let library = self.checker.context.scope.library.clone();
        let home: String = path.modules.iter().map(|module| format!("{}.", module.name)).collect();
        let neighbours = module_at(&library, &home).into_iter().flat_map(|module| {
            let alike =
                module.visible(Namespace::Value).filter(|own| are_alike(&own.name, &path.name));
            alike.map(|own| {
                let is_twin = own.name.strip_suffix("_opt") == Some(&path.name);
                let kind = if is_twin { Kind::Namesake } else { Kind::LibraryFunction };
                (format!("{home}{}", own.name), own.meaning.clone(), kind)
            })
        });
        let has_other_container =
            !path.name.starts_with("fold") && self.is_given_another_type(own, needed);
        let namesakes =
            KINDRED_MODULES.iter().filter(|_| has_other_container).filter_map(|module| {
                let meaning = module_at(&library, module)?.item(Namespace::Value, &path.name)?;
                Some((format!("{module}.{}", path.name), meaning.clone(), Kind::Namesake))
            });
        for (name, meaning, kind) in namesakes.chain(neighbours) {
            let Some(scheme) = self.checker.context.scheme_of(&meaning) else { continue };
            let ty = self.instance(scheme);
            if self.could_unify(ty, needed) {
                let message = format!("use `{name}` instead of `{path}`");
                let edits = self.layout.replace(expr, &name, Tightness::Atom);
                self.offer(kind, expr, message, edits);
            }
        }
    }

    /// Whether a function of the type `own` gets a value of a named type that it cannot take.
    fn is_given_another_type(&mut self, own: Type, needed: Type) -> bool {
        let [taken, given] =
            [own, needed].map(|ty| self.checker.context.types.uncurry(ty).parameters);
        taken
            .into_iter()
            .zip(given)
            .any(|(taken, given)| self.named(given).is_some() && !self.could_unify(taken, given))
    }

    pub(super) fn named(&mut self, ty: Type) -> Option<DeclarationId> {
        if let Node::Named(id, _) = self.view(ty) { Some(id) } else { None }
    }

    /// The zero, the empty list and so on.
    pub(super) fn plainest(&mut self, ty: Type) -> Option<String> {
        let Node::Tuple(items) = self.view(ty) else {
            return self.named(ty).and_then(blank).map(str::to_owned);
        };
        let item = |item: &Type| match self.view(*item) {
            Node::Named(id, _) => blank(id),
            Node::Variable(_) => Some("0"),
            _ => None,
        };
        let texts: Option<Vec<&str>> = items.iter().take(WIDEST).map(item).collect();
        Some(format!("({})", texts?.join(", ")))
    }
}

pub(super) fn blank(id: DeclarationId) -> Option<&'static str> {
    Some(match id {
        DeclarationId::UNIT => "()",
        DeclarationId::BOOL => "false",
        DeclarationId::INT => "0",
        DeclarationId::FLOAT => "0.0",
        DeclarationId::STRING => "\"\"",
        DeclarationId::LIST => "[]",
        DeclarationId::OPTION => "None",
        _ => return None,
    })
}

/// The value of `literal`, which is spelt `written`, as a literal of the type `id`.
pub(super) fn same_value(literal: &Literal, written: &str, id: DeclarationId) -> Option<String> {
    use DeclarationId as D;
    let is_decimal = |text: &str| {
        let digits = text.strip_prefix('-').unwrap_or(text);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_')
    };
    let quoted = written.get(1..written.len().saturating_sub(1)).unwrap_or_default();
    match (literal, id) {
        (Literal::Int(_), D::FLOAT) if is_decimal(written) => Some(format!("{written}.0")),
        (Literal::Int(_), D::INT32) => Some(format!("{written}l")),
        (Literal::Int(_), D::INT64) => Some(format!("{written}L")),
        (Literal::Int(0), D::BOOL) => Some("false".to_owned()),
        (Literal::Int(1), D::BOOL) => Some("true".to_owned()),
        (Literal::Int(0..=9), D::CHAR) => Some(format!("'{written}'")),
        (Literal::Float(_), D::INT) => {
            let whole = written.trim_end_matches('0').strip_suffix('.')?;
            is_decimal(whole).then(|| whole.to_owned())
        }
        (Literal::Int(_) | Literal::Float(_) | Literal::Bool(_), D::STRING) => {
            Some(format!("\"{written}\""))
        }
        (Literal::Char(byte), D::STRING) if *byte != b'"' => Some(format!("\"{quoted}\"")),
        (Literal::String(text), D::CHAR) if text.len() == 1 && quoted != "'" => {
            Some(format!("'{quoted}'"))
        }
        (Literal::String(_), D::INT) if is_decimal(quoted) => Some(quoted.to_owned()),
        (Literal::String(_), D::BOOL) if matches!(quoted, "true" | "false") => {
            Some(quoted.to_owned())
        }
        _ => None,
    }
}

/// Whether the name `left` is for a thing like `right`: `abs` and `abs_float`, `map` and `mapi`.
fn are_alike(left: &str, right: &str) -> bool {
    const PAIRS: [[&str; 2]; 6] = [
        ["fst", "snd"],
        ["hd", "tl"],
        ["map", "iter"],
        ["append", "concat"],
        ["append", "cons"],
        ["combine", "append"],
    ];
    let words = |name: &'_ str| -> Vec<String> {
        let stems = name.split('_').map(|word| word.trim_end_matches(['i', '2']));
        stems.filter(|word| !COMMON_WORDS.contains(word)).map(str::to_owned).collect()
    };
    let is_conversion = |name: &str| name.contains("_of_");
    // The one without `_opt` would raise an exception where the program has a `None` to handle.
    left != right
        && left.ends_with("_opt") >= right.ends_with("_opt")
        // Nor do the two folds take their elements in one order.
        && !(left.starts_with("fold") && right.starts_with("fold"))
        && (PAIRS.iter().any(|pair| pair.contains(&left) && pair.contains(&right))
            || is_conversion(left) && is_conversion(right)
            || words(left).iter().any(|word| words(right).contains(word)))
}
