//! Decides whether a module matches a signature.
//!
//! First each of the signature's own types is paired with the module's type of that name. Then every
//! item must be there, and with those types in place, be at least what the signature says.

use super::Checker;
use super::context::ConstructorId;
use super::scope::{Entry, Functor, Meaning, Template};
use crate::base::bounds::try_deep;
use crate::base::diagnostic::closest;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::problem::{Flaw, Misfit, Namespace, Problem};
use crate::types::rename::Renaming;
use crate::types::{DeclarationId, Definition, Node, Type};

type Matched = Result<(), Box<Misfit>>;

/// One of the two passes, for an item and what is required of it.
type Pass<'a> = fn(&mut Checker<'a>, &Meaning, &Meaning, &mut Renaming) -> Matched;

fn fail(flaw: Flaw) -> Matched {
    Err(Box::new(Misfit::of_whole(flaw)))
}

impl<'a> Checker<'a> {
    /// Says whether `module` matches, and reports it if not. `renaming` learns the module's types.
    pub(super) fn require_match(
        &mut self,
        module: &Meaning,
        required: &Meaning,
        renaming: &mut Renaming,
        span: Span,
    ) -> bool {
        let Err(misfit) = self.matches(module, required, renaming) else {
            return !meter::is_spent();
        };
        self.fault(Problem::Misfit(misfit), span);
        false
    }

    /// `type t = original = A | B`: `copy` has what was repeated. Gives the type that really has it.
    pub(super) fn check_repetition(
        &mut self,
        id: DeclarationId,
        copy: DeclarationId,
    ) -> Option<DeclarationId> {
        let original = self.context.types.original(id);
        let mut renaming = Renaming::new("".into(), self.surroundings.clone());
        let Err(mut misfit) = self.same_members(original, copy, &mut renaming) else {
            return Some(original);
        };
        misfit.namespace = Namespace::Type;
        misfit.item = self.context.types[id].name.to_string();
        self.fault(Problem::Misfit(misfit), self.context.types[id].span.unwrap_or_default());
        None
    }

    fn matches(
        &mut self,
        module: &Meaning,
        required: &Meaning,
        renaming: &mut Renaming,
    ) -> Matched {
        self.pair_types(module, required, renaming)?;
        self.compare(module, required, renaming)
    }

    /// Runs `pass` on each item that `required` has and `is_wanted` picks.
    fn each_item(
        &mut self,
        [module, required]: [&Meaning; 2],
        renaming: &mut Renaming,
        is_wanted: fn(&Meaning) -> bool,
        pass: Pass<'a>,
    ) -> Matched {
        let (Meaning::Module(table), Meaning::Module(items)) = (module, required) else {
            return fail(Flaw::Kind { is_functor: matches!(module, Meaning::Functor(_)) });
        };
        for Entry { name, meaning, .. } in
            items.in_force().filter(|entry| is_wanted(&entry.meaning))
        {
            let namespace = meaning.namespace();
            let own = table.item(namespace, name);
            self.note_tie([table, items], namespace, name);
            let matched = match own {
                Some(own) => {
                    match [own, meaning].map(|item| self.context.opened_out(item, self.sources)) {
                        [Some(own), Some(required)] => {
                            try_deep(|| pass(self, &own, &required, renaming)).unwrap_or(Ok(()))
                        }
                        _ => Ok(()),
                    }
                }
                None => {
                    let unasked = table.visible(namespace).map(|entry| &*entry.name);
                    let unasked = unasked.filter(|other| required.item(namespace, other).is_none());
                    fail(Flaw::Missing { similar: closest(name, unasked).map(str::to_owned) })
                }
            };
            matched.map_err(|mut misfit| {
                if misfit.item.is_empty() {
                    misfit.namespace = namespace;
                    misfit.item = name.to_string();
                    misfit.defined_at = own.and_then(|own| self.place_of(own));
                    misfit.required_at = self.place_of(meaning);
                } else {
                    meter::scan(misfit.item.len());
                    misfit.item = format!("{name}.{}", misfit.item);
                }
                misfit
            })?;
        }
        Ok(())
    }

    fn place_of(&self, item: &Meaning) -> Option<Span> {
        let span = match item {
            Meaning::Value(id) => Some(self.context.binding(*id).span),
            Meaning::Type(id) => self.context.types[*id].span,
            _ => None,
        };
        span.filter(|span| *span != Span::default())
    }

    fn pair_types(
        &mut self,
        own: &Meaning,
        required: &Meaning,
        renaming: &mut Renaming,
    ) -> Matched {
        let types = &self.context.types;
        match (own, required) {
            (&Meaning::Type(own), &Meaning::Type(required)) => {
                let arity = |id: DeclarationId| types[id].parameters.len();
                if arity(own) != arity(required) {
                    return fail(Flaw::Arity { own: arity(own), required: arity(required) });
                }
                // Its constructors and fields are known by their positions.
                let members = types[required].members();
                let own = if members > 0 { types.original(own) } else { own };
                if members > 0 && types[own].members() != members {
                    return fail(Flaw::Member(None));
                }
                if renaming.is_bound(required) {
                    renaming.targets.entry(required).or_insert(own);
                }
                Ok(())
            }
            (_, Meaning::Module(_)) => {
                let has_types =
                    |item: &Meaning| matches!(item, Meaning::Type(_) | Meaning::Module(_));
                self.each_item([own, required], renaming, has_types, Self::pair_types)
            }
            _ => Ok(()),
        }
    }

    fn compare(&mut self, own: &Meaning, required: &Meaning, renaming: &mut Renaming) -> Matched {
        match (own, required) {
            (&Meaning::Type(own), &Meaning::Type(required)) => {
                self.compare_types(own, required, renaming)
            }
            (&Meaning::Constructor(own), &Meaning::Constructor(required)) => {
                let [own, required] =
                    [own, required].map(|id| self.context.constructor(id).arguments.clone());
                let is_same = self.same_parts(&own, &required, None, renaming);
                if is_same { Ok(()) } else { fail(Flaw::Arguments) }
            }
            (_, Meaning::Module(_)) => {
                let is_item = |item: &Meaning| {
                    !matches!(
                        item,
                        Meaning::Field(_) | Meaning::Constructor(ConstructorId::Variant(..))
                    )
                };
                self.each_item([own, required], renaming, is_item, Self::compare)
            }
            (_, Meaning::Functor(_) | Meaning::ModuleType(_)) => {
                match (own, self.copy(required, renaming)) {
                    (Meaning::Functor(own), Meaning::Functor(required)) => {
                        self.compare_functors(own, &required)
                    }
                    (Meaning::ModuleType(own), Meaning::ModuleType(required)) => {
                        self.matches_template(&own.module, &required)?;
                        self.matches_template(&required.module, own)
                    }
                    _ => fail(Flaw::Kind { is_functor: false }),
                }
            }
            _ => {
                let (Some(ty), Some(scheme)) =
                    (self.context.scheme_of(own), self.context.scheme_of(required))
                else {
                    return Ok(());
                };
                let scheme = self.context.types.rename(scheme, renaming);
                self.compare_values(ty, scheme, self.place_of(own).or(self.place_of(required)))
            }
        }
    }

    fn matches_template(&mut self, module: &Meaning, template: &Template) -> Matched {
        self.matches(module, &template.module, &mut self.renaming_of(template))
    }

    /// Applies `own` to the parameter of `required`, and matches the results.
    fn compare_functors(&mut self, own: &Functor, required: &Functor) -> Matched {
        let mut renaming = self.renaming_for_call(own);
        match (&own.parameter, &required.parameter) {
            (Some((_, parameter)), Some((_, argument))) => {
                self.matches(&argument.module, &parameter.module, &mut renaming)?
            }
            (None, None) => {}
            _ => return fail(Flaw::Parameter),
        }
        let result = self.copy(&own.result.module, &mut renaming);
        self.matches_template(&result, &required.result)
    }

    fn compare_values(&mut self, ty: Type, scheme: Type, span: Option<Span>) -> Matched {
        if self.is_as_general(ty, scheme, span) {
            return Ok(());
        }
        let types = &mut self.context.types;
        let is_weak = types.variables_of(ty).iter().any(|variable| !types.is_generic(*variable));
        let [own, required] = [ty, scheme].map(|scheme| types.instantiate(scheme, self.level));
        let would_fit = is_weak && types.could_unify(own, required);
        let [own, required] = [ty, scheme].map(|ty| self.show(ty));
        fail(if would_fit {
            Flaw::Weak { own: self.show_weak(ty), required }
        } else {
            Flaw::Type { own, required }
        })
    }

    /// Whether a value of the scheme `own` has every type of the scheme `required`. With a `span`,
    /// `explain` shows it there.
    pub(super) fn is_as_general(&mut self, own: Type, required: Type, span: Option<Span>) -> bool {
        let level = self.level.inner();
        let checkpoint = self.context.types.checkpoint();
        let own = self.context.types.instantiate(own, level);
        let required = self.context.types.make_rigid(required, level);
        let unified = match span {
            Some(span) => self.unify_traced_at(span, own, required),
            None => self.context.types.unify(own, required, None),
        };
        match unified {
            Ok(()) => self.context.types.commit(checkpoint),
            Err(_) => self.context.types.roll_back(checkpoint),
        }
        unified.is_ok()
    }

    fn compare_types(
        &mut self,
        own: DeclarationId,
        required: DeclarationId,
        renaming: &mut Renaming,
    ) -> Matched {
        let types = &mut self.context.types;
        let parameters = types[required].parameters.clone();
        let mut found = types.apply(own, &parameters);
        let named = types.apply(required, &parameters);
        let mut expected = vec![(found, types.rename(named, renaming))];
        match (types[required].definition.clone(), types[required].reveals) {
            (Definition::Alias(body), _) => expected.push((found, types.rename(body, renaming))),
            (_, Some(body)) => {
                let original = types.original(own);
                if let Some(revealed) = types[original].reveals {
                    found = types.specialize(original, &parameters, revealed);
                }
                expected.push((found, types.rename(body, renaming)));
            }
            (Definition::Abstract, None) => {}
            _ => self.same_members(self.context.types.original(own), required, renaming)?,
        }
        for (found, expected) in expected {
            // One scheme for both, so that each parameter is the same rigid type on either side.
            let types = &mut self.context.types;
            let pair = types.arrow(found, expected);
            let rigid = types.make_rigid(pair, self.level.inner());
            if let Node::Arrow(left, right) = *types.node(rigid)
                && !types.could_unify(left, right)
            {
                let found = types.expand(found);
                let [own, required] =
                    self.show_all([found, expected]).try_into().unwrap_or_default();
                return fail(Flaw::Type { own, required });
            }
        }
        let types = &self.context.types;
        let is_promised = matches!(types[required].definition, Definition::Abstract);
        let mut both = types[own].covariant.iter().zip(&types[required].covariant);
        if is_promised && both.any(|(own, required)| *required && !own) {
            fail(Flaw::Variance)
        } else {
            Ok(())
        }
    }

    /// Values of the two types must be laid out alike, since nothing converts them.
    fn same_members(
        &mut self,
        own: DeclarationId,
        required: DeclarationId,
        renaming: &mut Renaming,
    ) -> Matched {
        let types = &self.context.types;
        let [mine, theirs] = [own, required].map(|id| types[id].clone());
        meter::spend(8 * mine.members());
        if mine.is_private && !theirs.is_private {
            return fail(Flaw::Private);
        }
        if std::mem::discriminant(&mine.definition) != std::mem::discriminant(&theirs.definition)
            || mine.members() != theirs.members()
            || mine.parameters.len() != theirs.parameters.len()
        {
            return fail(Flaw::Member(None));
        }
        self.note_tied_members([own, required]);
        let owners = Some([own, required]);
        for (case, other) in mine.constructors().iter().zip(theirs.constructors()) {
            if case.name != other.name
                || !self.same_parts(&case.arguments, &other.arguments, owners, renaming)
            {
                return fail(Flaw::Member(Some(other.name.to_string())));
            }
        }
        for (field, other) in mine.fields().iter().zip(theirs.fields()) {
            if (&field.name, field.is_mutable, field.is_polymorphic)
                != (&other.name, other.is_mutable, other.is_polymorphic)
                || !self.same_parts(&[field.ty], &[other.ty], owners, renaming)
            {
                return fail(Flaw::Member(Some(other.name.to_string())));
            }
        }
        Ok(())
    }

    /// Whether two lists of types, from inside the declarations of their `owners`, are equal.
    fn same_parts(
        &mut self,
        own: &[Type],
        required: &[Type],
        owners: Option<[DeclarationId; 2]>,
        renaming: &mut Renaming,
    ) -> bool {
        let types = &mut self.context.types;
        let inline = |parts: &[Type]| match parts.first().map(|first| types.node(*first)) {
            Some(Node::Named(id, _)) if types[*id].is_inline => Some(*id),
            _ => None,
        };
        if let (Some(own), Some(required)) = (inline(own), inline(required)) {
            return self.same_members(own, required, renaming).is_ok();
        }
        if own.len() != required.len() {
            return false;
        }
        let count = owners.map_or(0, |[own, _]| types[own].parameters.len());
        let mut rigid = |_| {
            let id = types.rigid("_".into(), self.level);
            types.apply(id, &[])
        };
        let arguments: Vec<Type> =
            (0..count).take_while(|_| !meter::is_spent()).map(&mut rigid).collect();
        own.iter().zip(required).all(|(own, required)| {
            let types = &mut self.context.types;
            let mut both = [*own, types.rename(*required, renaming)];
            for (ty, owner) in both.iter_mut().zip(owners.into_iter().flatten()) {
                *ty = types.specialize(owner, &arguments, *ty);
            }
            let [own, required] = both;
            self.is_as_general(own, required, None) && self.is_as_general(required, own, None)
        })
    }
}
