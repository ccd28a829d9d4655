//! Puts into words what the checker has noted of a program of the ML family, once its types are final.

mod completion;
mod hints;
mod hover;
mod outline;

use crate::base::layout::{flat, wrapped};
use crate::base::meter;
use crate::base::source::{Sources, Span};
use crate::ml::check::Typing;
use crate::ml::check::context::{BindingKind, Context};
use crate::ml::check::scope::Meaning;
use crate::ml::syntax::tree::{ExprId, ExprKind, Labelled, PatternId, PatternKind, Tree};
use crate::survey::{NameKind, Question, Survey};
use crate::toplevel::Listing;
use crate::types::{Node, Type};

struct Writer<'a> {
    context: Context,
    tree: &'a Tree,
    typing: &'a Typing,
    sources: &'a Sources,
    /// Where each top-level value starts, with its type, in order.
    top_level: Vec<(u32, Type)>,
    /// The path of the module that types are named from, with a dot after each part.
    within: String,
}

pub(super) fn answer(
    context: Context,
    tree: &Tree,
    typing: &Typing,
    sources: &Sources,
) -> Option<Survey> {
    let own = context
        .bindings
        .iter()
        .filter(|own| own.kind == BindingKind::TopLevel && !own.is_specified);
    let mut top_level: Vec<_> = own.map(|own| (own.span.start, own.ty)).collect();
    top_level.sort_by_key(|(start, _)| *start);
    let mut writer = Writer { context, tree, typing, sources, top_level, within: String::new() };
    let question = writer.context.notes.as_ref()?.survey.question;
    let (mut description, mut completions, mut hints, mut outline) = Default::default();
    let (mut puns, mut shape) = Default::default();
    match question {
        Question::Names => {
            puns = puns_of(tree);
            shape = tree.exprs.iter().map(|expr| expr.size).collect();
        }
        Question::Hover(byte) => description = writer.describe(byte),
        Question::Completions(_) => completions = writer.completions().unwrap_or_default(),
        Question::Hints(shown) => hints = writer.hints(shown),
        Question::Outline => outline = writer.symbols(&tree.items[tree.imported..]),
    }
    Some(Survey {
        description,
        completions,
        hints,
        outline,
        puns,
        shape,
        ..writer.context.notes?.survey
    })
}

fn puns_of(tree: &Tree) -> Vec<Span> {
    let mut puns = Vec::new();
    for expr in tree.exprs.iter().take_while(|_| meter::spend(1)) {
        if let ExprKind::Record { fields, .. } = &expr.kind {
            let is_pun =
                |field: &&Labelled<ExprId>| field.label.span.contains(tree[field.value].span);
            puns.extend(fields.iter().filter(is_pun).map(|field| field.label.span));
        }
    }
    for pattern in tree.patterns.iter().take_while(|_| meter::spend(1)) {
        if let PatternKind::Record(fields) = &pattern.kind {
            let is_pun =
                |field: &&Labelled<PatternId>| field.label.span.contains(tree[field.value].span);
            puns.extend(fields.iter().filter(is_pun).map(|field| field.label.span));
        }
    }
    puns
}

impl Writer<'_> {
    /// With the marks that `layout` reads. Its variables have the names that they have in the type of
    /// the top-level value around `place`.
    fn marked_type(&mut self, ty: Type, place: Span) -> String {
        let before = self.top_level.partition_point(|(start, _)| *start <= place.start);
        let around = self.top_level[..before].last().map(|(_, ty)| *ty);
        Listing::new(&mut self.context).seen_from(&self.within).type_within(ty, around, place)
    }

    fn type_on_a_line(&mut self, ty: Type, place: Span) -> String {
        flat(&self.marked_type(ty, place))
    }

    fn type_in_lines(&mut self, ty: Type, place: Span) -> String {
        wrapped(&self.marked_type(ty, place))
    }

    fn kind_of_value(&mut self, ty: Type) -> NameKind {
        match self.context.types.view(ty) {
            Node::Arrow(..) => NameKind::Function,
            _ => NameKind::Value,
        }
    }
}

fn library_doc(meaning: &Meaning) -> Option<String> {
    match meaning {
        Meaning::Primitive(primitive) => Some(primitive.doc.trim().to_owned()),
        Meaning::Written(written) => Some(written.doc()),
        _ => None,
    }
}
