//! The types and values of the module calculi, as text and as the shared kind of type.

use foldhash::HashMap;
use microcaml_runtime::{Label, Value};

use super::solver::{Form, NodeId, Solver};
use super::syntax::Phrase;
use super::{Problem, Program};
use crate::base::bounds::{SHOWN_TYPE, deep, deep_or_default, try_deep};
use crate::base::diagnostic::{Diagnostic, MOST_SHOWN};
use crate::base::{Name, meter};
use crate::types::{Level, Type, Types};

const TRACED_NODES: usize = 60;

pub(super) struct Printer<'s> {
    solver: &'s Solver,
    /// The variable for each unknown node. Without this, each prints as its own number.
    variables: Option<HashMap<NodeId, usize>>,
    count: usize,
    budget: usize,
}

impl<'s> Printer<'s> {
    pub(super) fn new(solver: &'s Solver) -> Printer<'s> {
        Printer { solver, variables: Some(HashMap::default()), count: 0, budget: SHOWN_TYPE }
    }

    pub(super) fn name(node: NodeId) -> String {
        format!("t{}", node.0)
    }

    /// What is known of `node` so far.
    pub(super) fn traced(solver: &Solver, node: NodeId) -> String {
        Printer { solver, variables: None, count: 0, budget: TRACED_NODES }.print(node, false)
    }

    /// The form of `node`, with its parts by number.
    pub(super) fn one_level(solver: &Solver, node: NodeId) -> String {
        Printer { solver, variables: None, count: 0, budget: 1 }.print(node, false)
    }

    /// Unknown nodes that constraints connect get one variable, since making them equal solves those.
    fn variable(&mut self, node: NodeId) -> Option<usize> {
        let variables = self.variables.as_mut()?;
        let mut pending = Vec::from_iter((!variables.contains_key(&node)).then_some(node));
        self.count += pending.len();
        while let Some(next) = pending.pop() {
            meter::spend(4);
            if variables.insert(next, self.count - 1).is_none() {
                pending
                    .extend(self.solver[next].subtypes.iter().chain(&self.solver[next].supertypes));
            }
        }
        Some(variables[&node])
    }

    pub(super) fn print(&mut self, node: NodeId, is_left_of_arrow: bool) -> String {
        let Some(budget) = self.budget.checked_sub(1) else { return Printer::name(node) };
        self.budget = budget;
        let text = deep_or_default(|| match self.solver.form(node) {
            Form::Unit => "unit".to_owned(),
            Form::Unknown => match self.variable(node) {
                Some(number @ ..26) => format!("'{}", char::from(b'a' + number as u8)),
                Some(number) => format!("'t{number}"),
                None => Printer::name(node),
            },
            Form::Function(parameter, result) => {
                let arrow =
                    format!("{} -> {}", self.print(*parameter, true), self.print(*result, false));
                if is_left_of_arrow { format!("({arrow})") } else { arrow }
            }
            Form::Module { members, .. } => {
                let members: String = members
                    .iter()
                    .take_while(|(name, _)| meter::scan(256 + name.len()))
                    .map(|(name, ty)| format!("val {name} : {} ", self.print(*ty, false)))
                    .collect();
                format!("sig {members}end")
            }
        });
        meter::keep(text.len());
        text
    }

    fn convert(
        &mut self,
        node: NodeId,
        types: &mut Types,
        made: &mut HashMap<Result<NodeId, usize>, Type>,
    ) -> Type {
        let form = self.solver.form(node);
        let key = if matches!(form, Form::Unknown) {
            Err(self.variable(node).unwrap_or_default())
        } else {
            Ok(node)
        };
        if let Some(ty) = made.get(&key) {
            return *ty;
        }
        let mut part = |node: &NodeId, types: &mut Types| {
            try_deep(|| self.convert(*node, types, made)).unwrap_or(Type::UNIT)
        };
        let ty = match form {
            Form::Unit => Type::UNIT,
            Form::Unknown => types.fresh(Level::GENERIC),
            Form::Function(parameter, result) => {
                let parameter = part(parameter, types);
                let result = part(result, types);
                types.arrow(parameter, result)
            }
            Form::Module { members, .. } => {
                let fields = members
                    .iter()
                    .map(|(name, member)| (name.clone(), part(member, types)))
                    .collect();
                types.record(fields, None)
            }
        };
        *made.entry(key).or_insert(ty)
    }

    fn show(&mut self, value: &Value, node: NodeId) -> String {
        let Some(budget) = self.budget.checked_sub(1) else { return "...".to_owned() };
        self.budget = budget;
        match self.solver.form(node) {
            Form::Unit => "()".to_owned(),
            Form::Unknown => "<poly>".to_owned(),
            Form::Function(..) => "<fun>".to_owned(),
            Form::Module { members, .. } => {
                let member = |(name, ty): (&Name, &NodeId)| {
                    let member = value.field(value.position_of(Label::of(name))?);
                    Some(format!("val {name} = {} ", deep(|| self.show(member, *ty))))
                };
                format!("struct {}end", members.iter().filter_map(member).collect::<String>())
            }
        }
    }
}

impl Program {
    fn result(&self) -> Option<NodeId> {
        let ends_with_term = matches!(
            self.phrases[self.earlier..].last().map(|phrase| &**phrase),
            Some(Phrase::Evaluate(_))
        );
        self.types.last().copied().filter(|_| ends_with_term)
    }

    /// The free names with their types, unless an environment is linked.
    fn required(&self) -> impl Iterator<Item = (&Name, &NodeId)> {
        let members = if let Form::Module { members, .. } = self.solver.form(self.external) {
            Some(members)
        } else {
            None
        };
        members.filter(|_| self.linked.is_none()).into_iter().flatten()
    }

    fn lines(&self, printer: &mut Printer, is_shown: impl Fn(&Phrase) -> bool) -> Vec<String> {
        let phrases = self
            .phrases
            .iter()
            .zip(&self.types)
            .skip(self.earlier)
            .filter(|(phrase, _)| is_shown(phrase));
        let line = |(phrase, ty): (&std::rc::Rc<Phrase>, &NodeId)| {
            printer.budget = SHOWN_TYPE;
            format!(
                "{} : {}",
                phrase.name().map_or("-".to_owned(), |name| format!("val {name}")),
                printer.print(*ty, false)
            )
        };
        phrases.map(line).collect()
    }

    pub(crate) fn signature_lines(&self) -> Vec<String> {
        let mut printer = Printer::new(&self.solver);
        let required: Vec<String> = self
            .required()
            .map(|(name, ty)| format!("requires {name} : {}", printer.print(*ty, false)))
            .collect();
        [required, self.lines(&mut printer, |_| true)].concat()
    }

    pub(crate) fn definition_lines(&self) -> Vec<String> {
        self.lines(&mut Printer::new(&self.solver), |phrase| phrase.name().is_some())
    }

    pub(crate) fn unlinked_names(&self) -> Vec<Diagnostic> {
        let fault = |(name, ty): (&Name, &NodeId)| {
            let problem = Problem::Unlinked {
                name: name.to_string(),
                ty: Printer::new(&self.solver).print(*ty, false),
            };
            problem.at(self.solver[*ty].mention)
        };
        self.required().take(MOST_SHOWN + 1).map(fault).collect()
    }

    pub(crate) fn result_text(&self) -> Option<String> {
        self.result().map(|result| Printer::new(&self.solver).print(result, false))
    }

    pub(crate) fn result_type(&self, types: &mut Types) -> Option<Type> {
        self.result().map(|result| {
            Printer::new(&self.solver).convert(result, types, &mut HashMap::default())
        })
    }

    pub(crate) fn value_text(&self, value: &Value) -> Option<String> {
        self.result().map(|result| Printer::new(&self.solver).show(value, result))
    }
}
