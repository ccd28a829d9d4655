//! The example of a value that a match misses.

use microcaml_runtime::format::{char_literal, float_literal, string_literal};

use super::{Head, Shape};
use crate::base::bounds::deep;
use crate::base::meter;
use crate::ml::check::context::{ConstructorId, Context};

/// A head of the same type as `sample` that is not present, and how many parts it has.
pub(super) fn absent_head(
    context: &Context,
    sample: &Head,
    is_present: impl Fn(&Head) -> bool,
) -> Option<(Head, usize)> {
    let nth = |index: usize| match sample {
        Head::Bool(_) => Some((Head::Bool(index > 0), 0)),
        Head::Int(_) => Some((Head::Int(index as i64), 0)),
        Head::Char(_) => Some((Head::Char(b'a'.wrapping_add(index as u8)), 0)),
        Head::Float(_) => Some((Head::Float((index as f64).to_bits()), 0)),
        Head::Text(_) => Some((Head::Text(vec![b'*'; index].into()), 0)),
        Head::Nil | Head::Cons => Some(if index == 0 { (Head::Nil, 0) } else { (Head::Cons, 2) }),
        Head::Array(_) => Some((Head::Array(index), index)),
        Head::Constructor(ConstructorId::Variant(id, _)) => {
            let id = ConstructorId::Variant(*id, index);
            Some((Head::Constructor(id), context.constructor(id).arguments.len()))
        }
        _ => None,
    };
    (0..).map_while(nth).find(|(head, _)| !is_present(head))
}

pub(super) fn show(context: &Context, shape: &Shape, is_argument: bool) -> String {
    if !meter::spend(8) {
        return String::new();
    }
    let text = spell(context, shape, is_argument);
    meter::keep(text.len());
    text
}

fn spell(context: &Context, shape: &Shape, is_argument: bool) -> String {
    let Shape::Test(_, head, parts) = shape else { return "_".to_owned() };
    let all = |separator| {
        parts
            .iter()
            .map(|part| deep(|| show(context, part, false)))
            .collect::<Vec<_>>()
            .join(separator)
    };
    let grouped = |text: String| if is_argument { format!("({text})") } else { text };
    let fields = |labels: Vec<&str>| {
        let fields = labels.into_iter().zip(parts).filter(|(_, part)| !matches!(part, Shape::Any));
        let fields: Vec<String> = fields
            .map(|(label, part)| format!("{label} = {}; ", deep(|| show(context, part, false))))
            .collect();
        if fields.len() < parts.len() {
            format!("{{{}_}}", fields.concat())
        } else {
            format!("{{{}}}", fields.concat().trim_end_matches("; "))
        }
    };
    match head {
        Head::Bool(truth) => truth.to_string(),
        Head::Int(number) => number.to_string(),
        Head::Char(byte) => char_literal(*byte),
        Head::Float(bits) => float_literal(f64::from_bits(*bits)),
        Head::Text(text) => string_literal(text),
        Head::Nil => "[]".to_owned(),
        Head::Cons => grouped(deep(|| {
            format!("{} :: {}", show(context, &parts[0], true), show(context, &parts[1], false))
        })),
        Head::Lazy => grouped(format!("lazy {}", deep(|| show(context, &parts[0], true)))),
        Head::Array(_) => format!("[|{}|]", all("; ")),
        Head::Tuple(_) => format!("({})", all(", ")),
        Head::Record(id) => {
            fields(context.types[*id].fields().iter().map(|field| &*field.name).collect())
        }
        Head::Labelled(labels) => fields(labels.iter().map(|label| &**label).collect()),
        Head::Constructor(id) => match (&context.constructor(*id).name, &parts[..]) {
            (name, []) => name.to_string(),
            (name, [only]) => grouped(format!("{name} {}", deep(|| show(context, only, true)))),
            (name, _) => grouped(format!("{name} ({})", all(", "))),
        },
    }
}
