//! From a type as written to a type.

use foldhash::HashMap;

use super::Checker;
use super::scope::Meaning;
use crate::base::bounds::try_deep;
use crate::base::source::Span;
use crate::base::{Name, Named, meter};
use crate::ml::problem::{Feature, Namespace, Problem};
use crate::ml::syntax::tree::{Path, Row, TypeExprId, TypeExprKind};
use crate::types::{Level, Node, Type};

/// The only variables that a declaration may mention. An annotation may mention any.
pub(super) type Parameters<'p> = Option<&'p HashMap<Name, Type>>;

/// What `'a` means in the annotations of one top-level phrase.
#[derive(Clone)]
pub(super) struct TypeVariables {
    pub(super) by_name: HashMap<Name, Type>,
    /// Those that the `'a.` and `type a.` around here bind, by their spelling.
    quantified: HashMap<Name, Type>,
    /// That of the phrase.
    level: Level,
}

impl TypeVariables {
    pub(super) fn at(level: Level) -> TypeVariables {
        TypeVariables { by_name: HashMap::default(), quantified: HashMap::default(), level }
    }
}

impl Checker<'_> {
    pub(super) fn annotation(&mut self, id: TypeExprId) -> Type {
        self.written_type(id, None)
    }

    pub(super) fn written_type(&mut self, id: TypeExprId, parameters: Parameters) -> Type {
        let tree = self.tree;
        let span = self.tree[id].span;
        let mut read =
            |id: &TypeExprId| try_deep(|| self.written_type(*id, parameters)).unwrap_or(Type::UNIT);
        let node = match &tree[id].kind {
            TypeExprKind::Any => return self.type_variable(None, span, parameters),
            TypeExprKind::Variable(name) => {
                return match self.quantified("'", name) {
                    Some(variable) => variable,
                    None => self.type_variable(Some(name), span, parameters),
                };
            }
            TypeExprKind::Arrow(label, parameter, result) => {
                let [parameter, result] = [parameter, result].map(read);
                return self.context.types.written_arrow(label, parameter, result);
            }
            TypeExprKind::Tuple(items) => Node::Tuple(items.iter().map(read).collect()),
            TypeExprKind::Named(path, written) => {
                let arguments = written.iter().map(read).collect();
                let is_plain = path.modules.is_empty() && written.is_empty();
                if let Some(variable) = self.quantified("", &path.name).filter(|_| is_plain) {
                    return variable;
                }
                let meaning = self.find(Namespace::Type, path);
                return self.named_type(id, path, meaning, written, arguments);
            }
            TypeExprKind::Applied(module, path, written) => {
                let arguments = written.iter().map(read).collect();
                let meaning = self.type_of_application(module, path);
                return self.named_type(id, path, meaning, written, arguments);
            }
            TypeExprKind::Forall(names, body) => {
                meter::spend(4 * self.type_variables.quantified.len());
                let outer = self.type_variables.quantified.clone();
                for Named { name, .. } in names {
                    let plain = Name::from(name.trim_start_matches('\''));
                    let variable = self.context.types.fresh_named(Level::GENERIC, Some(plain));
                    self.type_variables.quantified.insert(name.clone(), variable);
                }
                let scheme = self.written_type(*body, parameters);
                self.type_variables.quantified = outer;
                return scheme;
            }
            TypeExprKind::Record(fields, row) => {
                let typed = fields
                    .iter()
                    .map(|field| (field.label.name.clone(), read(&field.ty)))
                    .collect();
                let labels: Vec<Path> =
                    fields.iter().map(|field| Path::plain(field.label.clone())).collect();
                if self.has_repeated_label(&labels.iter().collect::<Vec<_>>()) {
                    return self.fresh();
                }
                if let Some(field) = fields.iter().find(|field| self.is_forall(field.ty)) {
                    let problem = Problem::Unsupported(Feature::StructuralPolymorphism);
                    return self.fault(problem, tree[field.ty].span);
                }
                if let Some(field) = fields.iter().find(|field| field.is_mutable) {
                    let problem = Problem::Immutable {
                        label: field.label.name.to_string(),
                        is_declared: false,
                    };
                    return self.fault(problem, field.label.span);
                }
                let rest = match row {
                    Row::Closed => None,
                    Row::Open(name) => Some(self.row_variable(name.as_ref(), span, parameters)),
                };
                return self.context.types.record(typed, rest);
            }
        };
        self.context.types.add(node)
    }

    pub(super) fn is_forall(&self, id: TypeExprId) -> bool {
        matches!(self.tree[id].kind, TypeExprKind::Forall(..))
    }

    fn quantified(&self, mark: &str, name: &str) -> Option<Type> {
        let quantified = Some(&self.type_variables.quantified).filter(|all| !all.is_empty())?;
        quantified.get(&*format!("{mark}{name}")).copied()
    }

    /// The type `whole`, which applies `path` to the `arguments` that were `written`.
    fn named_type(
        &mut self,
        whole: TypeExprId,
        path: &Path,
        meaning: Option<Meaning>,
        written: &[TypeExprId],
        mut arguments: Vec<Type>,
    ) -> Type {
        let Some(Meaning::Type(id)) = meaning else { return self.fresh() };
        let needed = self.context.types[id].parameters.len();
        // In `_ result`, one `_` stands for all the arguments.
        if let [only] = written[..]
            && matches!(self.tree[only].kind, TypeExprKind::Any)
            && needed > 1
        {
            arguments = self.fresh_arguments(id);
        }
        if arguments.len() != needed {
            let problem =
                Problem::TypeArity { name: path.to_string(), needed, given: arguments.len() };
            return self.fault(problem, self.tree[whole].span);
        }
        self.context.types.mention(id, &arguments)
    }

    /// A row is not a type, so `..'a` is kept apart from `'a`.
    fn row_variable(&mut self, name: Option<&Name>, span: Span, parameters: Parameters) -> Type {
        let (Some(name), None) = (name, parameters) else {
            return self.type_variable(None, span, parameters);
        };
        let TypeVariables { by_name, level, .. } = &mut self.type_variables;
        *by_name
            .entry(format!("..{name}").into())
            .or_insert_with(|| self.context.types.fresh(*level))
    }

    fn type_variable(&mut self, name: Option<&Name>, span: Span, parameters: Parameters) -> Type {
        match (name, parameters) {
            (None, None) => self.fresh(),
            (Some(name), None) => {
                let TypeVariables { by_name, level, .. } = &mut self.type_variables;
                *by_name
                    .entry(name.clone())
                    .or_insert_with(|| self.context.types.fresh_named(*level, Some(name.clone())))
            }
            (_, Some(parameters)) => {
                name.and_then(|name| parameters.get(name)).copied().unwrap_or_else(|| {
                    self.fault(
                        Problem::UnboundTypeVariable(name.map(|name| name.to_string())),
                        span,
                    )
                })
            }
        }
    }
}
