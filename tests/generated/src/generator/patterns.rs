//! Random matches and patterns.

use super::{Generator, Type};

impl Generator<'_> {
    pub(super) fn matching(&mut self, ty: &Type, depth: usize) -> String {
        let subject = self.ty(2);
        let mut text = format!("match {} with", self.expr(&subject, depth));
        for _ in 0..=self.choices.below(3) {
            let mut bound = Vec::new();
            let pattern = self.pattern(&subject, 3, Some(&mut bound));
            let bound: Vec<_> = bound.iter().map(|(name, ty)| (name, ty)).collect();
            let guard = if self.choices.below(4) == 0 {
                format!(" when {}", self.under(&bound, &Type::Bool, depth))
            } else {
                String::new()
            };
            text += &format!(" | {pattern}{guard} -> {}", self.under(&bound, ty, depth));
        }
        let name = self.name();
        text + &format!(" | {name} -> {}", self.under(&[(&name, &subject)], ty, depth))
    }

    /// A pattern for `ty`. It binds variables only if given somewhere to list them.
    fn pattern(
        &mut self,
        ty: &Type,
        depth: usize,
        mut bound: Option<&mut Vec<(String, Type)>>,
    ) -> String {
        let choice = if depth == 0 { 0 } else { self.choices.below(8) };
        if choice < 2 {
            let Some(bound) = bound else { return "_".to_owned() };
            let name = self.name();
            let inner = (choice == 1).then(|| self.pattern(ty, depth - 1, Some(bound)));
            bound.push((name.clone(), ty.clone()));
            return inner.map_or(name.clone(), |inner| format!("({inner} as {name})"));
        }
        if let (2, Type::Pair(parts), Some(bound)) = (choice, ty, &mut bound) {
            let name = self.name();
            bound.push((name.clone(), parts[0].clone()));
            return format!(
                "(({name}, {}) | ({name}, {}))",
                self.pattern(&parts[1], depth - 1, None),
                self.pattern(&parts[1], depth - 1, None)
            );
        }
        if choice == 2 {
            return format!(
                "({} | {})",
                self.pattern(ty, depth - 1, None),
                self.pattern(ty, depth - 1, None)
            );
        }
        let mut part = |ty: &Type| self.pattern(ty, depth - 1, bound.as_deref_mut());
        let pattern = match (ty, choice > 4) {
            (Type::Char, true) => "'a' .. 'k'".to_owned(),
            (Type::Shape, true) => format!("Box ({}, {})", part(&Type::Int), part(&Type::String)),
            (Type::Shape, false) => "Dot".to_owned(),
            (Type::Point, _) => format!("{{ x = {}; _ }}", part(&Type::Int)),
            (Type::List(item), true) => format!("{} :: {}", part(item), part(ty)),
            (Type::List(_), false) => "[]".to_owned(),
            (Type::Array(item), _) => format!("[| {}; _ |]", part(item)),
            (Type::Option(item), true) => format!("Some {}", part(item)),
            (Type::Option(_), false) => "None".to_owned(),
            (Type::Tree(item), true) => {
                format!("Node ({}, {}, {})", part(ty), part(item), part(ty))
            }
            (Type::Ref(item), _) => format!("{{ contents = {} }}", part(item)),
            (Type::Pair(parts), _) => format!("{}, {}", part(&parts[0]), part(&parts[1])),
            (Type::Record(parts), _) => format!("{{ right = {} }}", part(&parts[1])),
            (Type::Function(_), _) => "_".to_owned(),
            _ => self.built(ty, 0, false),
        };
        format!("({pattern})")
    }
}
