//! Recognises the classic slips behind a conflict.

use crate::base::diagnostic::closest;
use crate::base::{Language, Literal};
use crate::ml::check::constraint::{Constraint, Site, Situation};
use crate::ml::check::context::BindingKind;
use crate::ml::check::{Checker, Resolution};
use crate::ml::problem::Slip;
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation};
use crate::types::unify::Conflict;
use crate::types::{DeclarationId, Node, Signature, Type};

impl Checker<'_> {
    /// What may have gone wrong at a constraint that fails.
    pub(super) fn slips(&mut self, constraint: Constraint) -> Vec<Slip> {
        let Constraint { site: Site::Expr(expr), situation, found, expected } = constraint else {
            return Vec::new();
        };
        let particular = match situation {
            Situation::Argument { call, index } if self.context.language == Language::Ml => self
                .operator_slip(call, expr, found)
                .or_else(|| self.call_slip(call, index, expected)),
            Situation::Applied { index: 1.., .. }
                if !matches!(
                    self.context.types.view(found),
                    Node::Variable(_) | Node::Arrow(..)
                ) =>
            {
                Some(Slip::TooManyArguments)
            }
            Situation::Tail { head }
                if self.context.types.could_unify(self.typing[head].ty, found) =>
            {
                Some(match self.named(found) {
                    Some(DeclarationId::LIST) => Slip::ConsForAppend,
                    _ => Slip::ElementForList(self.text(expr)),
                })
            }
            _ => None,
        };
        let mut slips = particular
            .map_or_else(|| self.slips_of_value(expr, found, expected), |slip| vec![slip]);
        if let Situation::Argument { call, .. } | Situation::Applied { call, .. } = situation {
            slips.extend(self.monomorphism_slip(call, expr));
        }
        slips
    }

    fn named(&mut self, ty: Type) -> Option<DeclarationId> {
        if let Node::Named(id, _) = self.context.types.view(ty) { Some(id) } else { None }
    }

    /// Whether `ty` is a `container` whose content could be `content`.
    fn holds(&mut self, ty: Type, container: DeclarationId, content: Type) -> bool {
        let types = &mut self.context.types;
        match types.view(ty) {
            Node::Named(id, arguments) => {
                id == container && types.could_unify(arguments[0], content)
            }
            _ => false,
        }
    }

    /// `expr` as it would be written as an argument.
    fn as_argument(&self, expr: ExprId) -> String {
        let text = self.text(expr);
        if self.tree[expr].size == 1 || text.starts_with(['(', '[', '{', '!']) {
            text
        } else {
            format!("({text})")
        }
    }

    fn operator_slip(&mut self, call: ExprId, operand: ExprId, found: Type) -> Option<Slip> {
        use DeclarationId as D;
        let ExprKind::Apply { function, notation: Notation::Operator, ref arguments, .. } =
            self.tree[call].kind
        else {
            return None;
        };
        let Resolution::Primitive(primitive) = self.typing[function].resolution else {
            return None;
        };
        let (instead, operands) = match (primitive.name(), self.named(found)) {
            ("+", Some(D::FLOAT)) => ("+.", "floats"),
            ("-" | "~-", Some(D::FLOAT)) => ("-.", "floats"),
            ("*", Some(D::FLOAT)) => ("*.", "floats"),
            ("/", Some(D::FLOAT)) => ("/.", "floats"),
            ("mod", Some(D::FLOAT)) => ("mod_float", "floats"),
            ("+" | "+." | "@", Some(D::STRING)) => ("^", "strings"),
            ("+" | "^", Some(D::LIST)) => ("@", "lists"),
            ("!", Some(D::BOOL)) => ("not", "booleans"),
            ("+." | "-." | "*." | "/.", Some(D::INT))
                if arguments.iter().all(|argument| {
                    matches!(self.tree[*argument].kind, ExprKind::Literal(Literal::Int(_)))
                }) =>
            {
                (&primitive.name()[..1], "integers")
            }
            ("!" | ":=", _) if arguments[0] == operand => {
                return Some(Slip::NotAReference(self.text(operand)));
            }
            ("-", None)
                if arguments[0] == operand
                    && matches!(self.context.types.view(found), Node::Arrow(..)) =>
            {
                return Some(Slip::NegativeArgument(self.text(operand)));
            }
            _ => return None,
        };
        Some(Slip::WrongOperator { used: self.text(function), instead, operands })
    }

    fn spread(&self, function: ExprId, items: &[ExprId]) -> Slip {
        let arguments: Vec<String> = items.iter().map(|item| self.as_argument(*item)).collect();
        Slip::TupleForArguments { function: self.text(function), arguments: arguments.join(" ") }
    }

    fn call_slip(&mut self, call: ExprId, index: usize, expected: Type) -> Option<Slip> {
        let ExprKind::Apply { function, notation: Notation::Call, ref arguments, .. } =
            self.tree[call].kind
        else {
            return None;
        };
        let parameters = self.context.types.uncurry(self.typing[function].ty).parameters;
        if let ExprKind::Tuple(items) = &self.tree[arguments[index]].kind
            && arguments.len() - 1 + items.len() <= parameters.len()
        {
            return Some(self.spread(function, items));
        }
        if let Node::Tuple(items) = self.context.types.view(expected)
            && arguments.len() == items.len()
            && parameters.len() < items.len()
        {
            let arguments: Vec<String> =
                arguments.iter().map(|argument| self.text(*argument)).collect();
            return Some(Slip::ArgumentsForTuple {
                function: self.text(function),
                arguments: arguments.join(", "),
            });
        }
        let found = self.typing[arguments[index]].ty;
        let fits_elsewhere = |other: usize| {
            let parameter = parameters.get(other).filter(|parameter| {
                !matches!(self.context.types.node(**parameter), Node::Variable(_))
            });
            parameter.is_some_and(|parameter| self.context.types.could_unify(found, *parameter))
                && self.could_be(arguments[other], expected)
        };
        (index + 1..arguments.len())
            .any(fits_elsewhere)
            .then(|| Slip::SwappedArguments(self.text(function)))
    }

    /// Whether `expr`, which has not been inferred yet, could have type `ty`.
    fn could_be(&mut self, expr: ExprId, ty: Type) -> bool {
        let mark = self.mark();
        let reported = self.experiment.reported.take();
        let was_in_region = std::mem::replace(&mut self.experiment.is_in_region, true);
        let found = self.infer(expr, None);
        let could = self.context.types.could_unify(found, ty);
        self.rewind(mark);
        self.experiment.reported = reported;
        self.experiment.is_in_region = was_in_region;
        could
    }

    /// A function that is not polymorphic, although this call and an earlier one need it to be.
    fn monomorphism_slip(&mut self, call: ExprId, site: ExprId) -> Option<Slip> {
        let id = self.callee(call).and_then(|function| self.binding_of(function))?;
        let is_earlier_call = |constraint: &Constraint| match constraint.situation {
            Situation::Argument { call: other, .. } | Situation::Applied { call: other, .. } => {
                other != call
                    && self.callee(other).and_then(|callee| self.binding_of(callee)) == Some(id)
            }
            _ => false,
        };
        let binding = self.context.binding(id);
        let name = binding.name.to_string();
        match binding.kind {
            _ if !self.constraints.iter().any(is_earlier_call)
                || self.tree[site].span.contains(binding.span) =>
            {
                None
            }
            BindingKind::Parameter => Some(Slip::MonomorphicParameter(name)),
            BindingKind::Recursive => Some(Slip::MonomorphicRecursion(name)),
            _ => binding.is_restricted.then_some(Slip::ValueRestriction(name)),
        }
    }

    /// What may be wrong with `expr`, wherever it stands.
    pub(super) fn slips_of_value(
        &mut self,
        expr: ExprId,
        found: Type,
        expected: Type,
    ) -> Vec<Slip> {
        use DeclarationId as D;
        if self.context.language != Language::Ml {
            return Vec::new();
        }
        let value = self.as_argument(expr);
        let convert = |function| Some(Slip::Convert { value: value.clone(), function });
        let slip = match (self.named(found), self.named(expected)) {
            _ if self.holds(found, D::REF, expected) => Some(Slip::MissingDereference(value)),
            (Some(D::INT), Some(D::FLOAT))
                if matches!(self.tree[expr].kind, ExprKind::Literal(_))
                    && !value.starts_with('(') =>
            {
                Some(Slip::FloatLiteral(value))
            }
            (Some(D::INT), Some(D::FLOAT)) => convert("float_of_int"),
            (Some(D::FLOAT), Some(D::INT)) => convert("int_of_float"),
            (Some(D::INT), Some(D::STRING)) => convert("string_of_int"),
            (Some(D::FLOAT), Some(D::STRING)) => convert("string_of_float"),
            (Some(D::CHAR), Some(D::STRING)) => convert("String.make 1"),
            (Some(D::OPTION), Some(_)) if self.holds(found, D::OPTION, expected) => {
                Some(Slip::Unwrap(value))
            }
            (Some(_), Some(D::OPTION)) if self.holds(expected, D::OPTION, found) => {
                Some(Slip::Wrap(value))
            }
            _ => self
                .missing_arguments(expr, found, expected)
                .or_else(|| self.slip_inside(found, expected)),
        };
        slip.into_iter().collect()
    }

    fn missing_arguments(&mut self, expr: ExprId, found: Type, expected: Type) -> Option<Slip> {
        let types = &mut self.context.types;
        let Signature { parameters, result } = types.uncurry(found);
        let Signature { parameters: needed, result: needed_result } = types.uncurry(expected);
        let missing = parameters.len().checked_sub(needed.len()).filter(|missing| *missing > 0)?;
        let is_settled = !matches!(types.node(needed_result), Node::Variable(_));
        let would_fit = types.could_unify(result, needed_result);
        if !is_settled || self.tree.is_function(expr) {
            return None;
        }
        // The tuple may have decided the type of the result too, so that need not fit.
        if let ExprKind::Apply { function, arguments, .. } = &self.tree[expr].kind
            && let ExprKind::Tuple(items) = &self.tree[arguments[arguments.len() - 1]].kind
            && items.len() == missing + 1
        {
            return Some(self.spread(*function, items));
        }
        let labels = self.context.types.labels(found);
        let required =
            parameters.iter().zip(labels).take(missing).filter(|(_, own)| !own.is_optional());
        let required: Vec<Type> = required.map(|(parameter, _)| *parameter).collect();
        match required[..] {
            _ if !would_fit || required.is_empty() => None,
            [only] if self.named(only) == Some(DeclarationId::UNIT) => {
                Some(Slip::MissingUnit(self.text(expr)))
            }
            _ => Some(Slip::TooFewArguments { call: self.text(expr), missing: required.len() }),
        }
    }

    /// A slip that shows in the part where two types differ.
    fn slip_inside(&mut self, found: Type, expected: Type) -> Option<Slip> {
        let checkpoint = self.context.types.checkpoint();
        let slip = match self.context.types.unify(found, expected, None) {
            Err(Conflict::Clash { found, expected }) => self.comma_list([found, expected]),
            Err(Conflict::MissingField { label, record, .. }) => {
                let (fields, _) = self.context.types.row(record);
                closest(&label, fields.iter().map(|(name, _)| &**name)).map(|similar| {
                    Slip::FieldMisspelt { written: label.to_string(), similar: similar.to_owned() }
                })
            }
            _ => None,
        };
        self.context.types.roll_back(checkpoint);
        slip
    }

    /// A list such as `[1, 2]` whose one tuple is among `clashing`.
    fn comma_list(&self, clashing: [Type; 2]) -> Option<Slip> {
        self.tree.exprs.iter().find_map(|list| {
            let ExprKind::List(elements) = &list.kind else { return None };
            let ([tuple], Some(ExprKind::Tuple(items))) =
                (&elements[..], elements.first().map(|element| &self.tree[*element].kind))
            else {
                return None;
            };
            let is_bare = self.tree[*tuple].span.start == self.tree[items[0]].span.start;
            let items = items.iter().map(|item| self.text(*item));
            (is_bare && clashing.contains(&self.typing[*tuple].ty))
                .then(|| Slip::CommasInList(format!("[{}]", items.collect::<Vec<_>>().join("; "))))
        })
    }
}
