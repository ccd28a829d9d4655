//! The typing rules of records, declared and structural.

use foldhash::HashSet;

use super::constraint::Situation;
use super::context::FieldId;
use super::scope::Meaning;
use super::{Checker, Resolution, Typed};
use crate::base::diagnostic::closest;
use crate::base::{Language, Name, meter};
use crate::ml::problem::{Namespace, Problem, Repeated};
use crate::ml::syntax::tree::{ExprId, Labelled, Path};
use crate::types::{DeclarationId, Field, Node, Type};

impl Checker<'_> {
    /// The declared record type that `labels` belong to, or `None` for a structural record.
    ///
    /// A record type that is already known has the first say. Otherwise it is the newest that has
    /// all the labels, preferring, when they must be `complete`, one that has no others.
    pub(super) fn record_owner(
        &mut self,
        labels: &[&Path],
        known: Option<Type>,
        complete: bool,
    ) -> Option<DeclarationId> {
        labels.iter().for_each(|label| self.note_expected(Namespace::Field, label, known));
        match known.map(|known| self.context.types.view(known)) {
            Some(Node::Named(id, _)) if !self.context.types[id].fields().is_empty() => {
                return Some(id);
            }
            Some(Node::Record(..)) => return None,
            _ => {}
        }
        let key = labels.iter().find(|label| !label.modules.is_empty()).or(labels.first())?;
        if !key.modules.is_empty() {
            self.find(Namespace::Field, key)?;
        }
        let owner = |meaning| {
            if let Meaning::Field(FieldId { record: id, .. }) = meaning { Some(id) } else { None }
        };
        let mut owners: Vec<_> =
            self.meanings(Namespace::Field, key)?.into_iter().filter_map(owner).collect();
        let types = &self.context.types;
        owners.retain(|id| {
            labels
                .iter()
                .all(|label| !meter::is_spent() && types[*id].position_of(&label.name).is_some())
        });
        let exact = owners.iter().find(|id| complete && types[**id].fields().len() == labels.len());
        let owner = exact.or(owners.first()).copied();
        if owner.is_none() {
            self.warn_of_misspelt_label(labels, complete);
        }
        owner
    }

    /// A field of the declared record `id`, with its type. A label that it lacks is reported.
    pub(super) fn declared_field(
        &mut self,
        id: DeclarationId,
        arguments: &[Type],
        label: &Path,
    ) -> Option<(FieldId, Type)> {
        if let Some(index) = self.context.types[id].position_of(&label.name) {
            let field = FieldId { record: id, index };
            self.note_use(label, Meaning::Field(field));
            let types = &mut self.context.types;
            return Some((field, types.specialize(id, arguments, types[id].fields()[index].ty)));
        }
        let types = &mut self.context.types;
        let similar = closest(&label.name, types[id].fields().iter().map(|field| &*field.name))
            .map(str::to_owned);
        let record = types.apply(id, arguments);
        self.report_no_field(record, label, similar);
        None
    }

    fn report_no_field(&mut self, record: Type, label: &Path, similar: Option<String>) -> Type {
        self.fault(
            Problem::NoField { label: label.name.to_string(), record: self.show(record), similar },
            label.span,
        )
    }

    /// Says whether a label is repeated, and reports it.
    pub(super) fn has_repeated_label(&mut self, labels: &[&Path]) -> bool {
        let mut seen = HashSet::default();
        let repeated = labels.iter().find(|label| !seen.insert(&label.name));
        if let Some(label) = repeated {
            self.fault(Problem::Repeated(Repeated::Label, label.name.to_string()), label.span);
        }
        repeated.is_some()
    }

    pub(super) fn record(
        &mut self,
        owner: ExprId,
        base: Option<ExprId>,
        fields: &[Labelled<ExprId>],
        hint: Option<Type>,
    ) -> Type {
        let labels: Vec<&Path> = fields.iter().map(|field| &field.label).collect();
        if self.has_repeated_label(&labels) {
            return self.fresh();
        }
        let base = base.map(|expr| Typed { expr, ty: self.infer(expr, hint) });
        let is_known = |ty: &Type| !matches!(self.context.types.node(*ty), Node::Variable(_));
        match self.record_owner(
            &labels,
            base.map(|base| base.ty).filter(is_known).or(hint),
            base.is_none(),
        ) {
            Some(id) => meter::lending(|| self.declared_record(owner, id, base, fields)),
            None => self.structural_record(owner, base, fields),
        }
    }

    /// ```text
    /// Γ ⊢ eᵢ : τᵢ
    /// ───────────────────────── record
    /// Γ ⊢ {lᵢ = eᵢ} : {lᵢ : τᵢ}
    ///
    /// Γ ⊢ e : {lᵢ : αᵢ; ..ρ}    Γ ⊢ eᵢ : αᵢ
    /// ───────────────────────────────────── record
    /// Γ ⊢ {e with lᵢ = eᵢ} : {lᵢ : αᵢ; ..ρ}
    /// ```
    fn structural_record(
        &mut self,
        owner: ExprId,
        base: Option<Typed>,
        fields: &[Labelled<ExprId>],
    ) -> Type {
        self.typing[owner].resolution = Resolution::None;
        let Some(Typed { expr: base, ty: found }) = base else {
            let typed = fields
                .iter()
                .map(|Labelled { label, value }| (label.name.clone(), self.infer(*value, None)))
                .collect();
            return self.context.types.record(typed, None);
        };
        let typed: Vec<_> =
            fields.iter().map(|field| (field.label.name.clone(), self.fresh())).collect();
        let rest = self.fresh();
        let record = self.context.types.record(typed.clone(), Some(rest));
        self.require(base, found, record, Situation::Record { owner });
        for (index, (field, (_, ty))) in fields.iter().zip(typed).enumerate() {
            self.expect(field.value, ty, Situation::FieldValue { owner, index });
        }
        record
    }

    /// ```text
    /// α t = {lᵢ : τᵢ}    Γ ⊢ eᵢ : τᵢ
    /// ────────────────────────────── record
    /// Γ ⊢ {lᵢ = eᵢ} : α t
    ///
    /// α t = {lᵢ : τᵢ; kⱼ : σⱼ}    Γ ⊢ e : β t    Γ ⊢ eᵢ : τᵢ
    /// α and β agree on the parameters that some σⱼ mentions
    /// ────────────────────────────────────────────────────── record
    /// Γ ⊢ {e with lᵢ = eᵢ} : α t
    /// ```
    fn declared_record(
        &mut self,
        owner: ExprId,
        id: DeclarationId,
        base: Option<Typed>,
        fields: &[Labelled<ExprId>],
    ) -> Type {
        self.typing[owner].resolution = Resolution::Record(id);
        self.refuse_if_private(id, owner);
        let arguments = self.fresh_arguments(id);
        let declaration = &self.context.types[id];
        let given: HashSet<usize> =
            fields.iter().filter_map(|field| declaration.position_of(&field.label.name)).collect();
        // A copy's other fields matter only to its parameters.
        let is_plain_copy = base.is_some() && arguments.is_empty();
        let all = declaration
            .fields()
            .iter()
            .enumerate()
            .take_while(|_| !is_plain_copy && meter::spend(2));
        let kept: Vec<Field> = all
            .filter(|(index, _)| !given.contains(index))
            .map(|(_, field)| field.clone())
            .collect();
        meter::borrow(size_of_val(&kept[..]));
        if let Some(Typed { expr: base, ty: found }) = base {
            // A parameter that only the replaced fields mention may change.
            let types = &self.context.types;
            let fixed: HashSet<Type> =
                kept.iter().flat_map(|field| types.variables_of(field.ty)).collect();
            let is_fixed: Vec<bool> =
                types[id].parameters.iter().map(|parameter| fixed.contains(parameter)).collect();
            let old: Vec<Type> = arguments
                .iter()
                .zip(is_fixed)
                .map(|(argument, is_fixed)| if is_fixed { *argument } else { self.fresh() })
                .collect();
            let expected = self.context.types.apply(id, &old);
            self.require(base, found, expected, Situation::Record { owner });
        }
        let mut are_labels_known = true;
        for (index, Labelled { label, value }) in fields.iter().enumerate() {
            let situation = Situation::FieldValue { owner, index };
            match self.declared_field(id, &arguments, label) {
                Some((field, ty)) if self.is_polymorphic(field) => {
                    self.expect_general(*value, ty, situation)
                }
                Some((_, ty)) => self.expect(*value, ty, situation),
                None => {
                    are_labels_known = false;
                    self.infer(*value, None);
                }
            }
        }
        let record = self.context.types.apply(id, &arguments);
        if base.is_none() && are_labels_known && !kept.is_empty() {
            let labels = kept
                .iter()
                .take_while(|field| meter::keep(64 + field.name.len()))
                .map(|field| field.name.to_string())
                .collect();
            self.fault(
                Problem::FieldsLeftOut { record: self.show(record), labels },
                self.tree[owner].span,
            );
        }
        record
    }

    /// [`Checker::record_owner`] decides which of the two applies.
    ///
    /// ```text
    /// α t = {l : τ; …}    Γ ⊢ e : α t
    /// ─────────────────────────────── select
    /// Γ ⊢ e.l : τ
    ///
    /// the record is structural    Γ ⊢ e : {l : α; ..ρ}
    /// ────────────────────────────────────────────── select
    /// Γ ⊢ e.l : α
    /// ```
    pub(super) fn field(&mut self, owner: ExprId, record: ExprId, label: &Path) -> Type {
        let scheme = self.field_scheme(owner, record, label);
        match self.typing[owner].resolution {
            Resolution::Field(field) if self.is_polymorphic(field) => {
                meter::push(&mut self.typing.obscured, owner);
                self.context.types.instantiate(scheme, self.level)
            }
            _ => scheme,
        }
    }

    fn is_polymorphic(&self, FieldId { record, index }: FieldId) -> bool {
        self.context.types[record].fields()[index].is_polymorphic
    }

    fn field_scheme(&mut self, owner: ExprId, record: ExprId, label: &Path) -> Type {
        let found = self.infer(record, None);
        self.typing[owner].resolution = Resolution::None;
        if self.language() == Language::Course {
            self.note_expected(Namespace::Field, label, Some(found));
            return self.select(record, found, label);
        }
        let Some(id) = self.record_owner(&[label], Some(found), false) else {
            if let Node::Record(fields, None) = self.context.types.view(found)
                && fields.binary_search_by(|(name, _)| name.cmp(&label.name)).is_err()
            {
                return self.known_field(found, &fields, label);
            }
            let ty = self.fresh();
            let rest = self.fresh();
            let expected = self.context.types.record(vec![(label.name.clone(), ty)], Some(rest));
            self.require(record, found, expected, Situation::Record { owner });
            return ty;
        };
        let arguments = self.fresh_arguments(id);
        let expected = self.context.types.apply(id, &arguments);
        self.require(record, found, expected, Situation::Record { owner });
        let Some((field, ty)) = self.declared_field(id, &arguments, label) else {
            return self.fresh();
        };
        self.typing[owner].resolution = Resolution::Field(field);
        ty
    }

    fn known_field(&mut self, record: Type, fields: &[(Name, Type)], label: &Path) -> Type {
        if let Ok(index) = fields.binary_search_by(|(name, _)| name.cmp(&label.name)) {
            let (_, ty) = fields[index];
            return ty;
        }
        let similar = closest(&label.name, fields.iter().map(|(name, _)| &**name));
        self.report_no_field(record, label, similar.map(str::to_owned))
    }

    /// The course's rule adds no constraint: it reads the record type as it was generated.
    ///
    /// ```text
    /// Γ ⊢ e : {l : τ; …}
    /// ────────────────── select
    /// Γ ⊢ e.l : τ
    /// ```
    fn select(&mut self, record: ExprId, found: Type, label: &Path) -> Type {
        let is_excused = !self.faults.is_empty();
        match self.context.types.unsolved(found).clone() {
            Node::Record(fields, _) => self.known_field(found, &fields, label),
            Node::Variable(_) if is_excused => self.fresh(),
            node => {
                let known = (!matches!(node, Node::Variable(_))).then(|| self.show(found));
                self.fault(
                    Problem::SelectFromUnknown { label: label.name.to_string(), known },
                    self.tree[record].span,
                )
            }
        }
    }

    /// ```text
    /// Γ ⊢ e₁.l : τ    l is mutable    Γ ⊢ e₂ : τ
    /// ────────────────────────────────────────── assign
    /// Γ ⊢ e₁.l <- e₂ : unit
    /// ```
    pub(super) fn set_field(
        &mut self,
        owner: ExprId,
        record: ExprId,
        label: &Path,
        value: ExprId,
    ) -> Type {
        let problems = (self.faults.len(), self.failures.len());
        let ty = self.field_scheme(owner, record, label);
        let declared = match self.typing[owner].resolution {
            Resolution::Field(FieldId { record: id, index }) => {
                self.refuse_if_private(id, owner);
                Some(self.context.types[id].fields()[index].is_mutable)
            }
            _ => None,
        };
        if declared != Some(true) && problems == (self.faults.len(), self.failures.len()) {
            self.fault(
                Problem::Immutable {
                    label: label.name.to_string(),
                    is_declared: declared.is_some(),
                },
                label.span,
            );
        }
        let situation = Situation::FieldValue { owner, index: 0 };
        match self.typing[owner].resolution {
            Resolution::Field(field) if self.is_polymorphic(field) => {
                self.expect_general(value, ty, situation)
            }
            _ => self.expect(value, ty, situation),
        }
        Type::UNIT
    }
}
