//! Compares how a program uses each `$name` with what its known host offers.
//!
//! Inference has left open all that a host converts on demand: a list may be an array or a table,
//! and a struct any record with its fields. This settles those, as linking will.

use foldhash::HashSet;
use microcaml_runtime::convert::{Path, Step};

use super::outline::{Aim, Outline};
use crate::base::bounds::try_deep;
use crate::base::diagnostic::{Diagnostic, MOST_SHOWN, closest};
use crate::base::host::{Flaw, Flow, HostProblem};
use crate::base::{Language, Name, meter};
use crate::ml::check::Typing;
use crate::ml::check::context::Context;
use crate::ml::check::host::KnownHost;
use crate::ml::syntax::tree::Tree;
use crate::types::print::{Names, Printer};
use crate::types::{DeclarationId, Node, Type, Types};

struct Misfit {
    flaw: Flaw,
    flow: Flow,
    path: Path,
}

type Fitted = Result<(), Box<Misfit>>;
type Fields = Vec<(Name, Type)>;

struct Comparison<'a> {
    types: &'a mut Types,
    host: &'a KnownHost,
    /// What the host gives is settled first, since it is exact and what the host takes is not.
    settles_parameters: bool,
    assumed: HashSet<(Type, Type, Flow)>,
}

pub(crate) fn misfits(tree: &Tree, typing: &Typing, context: &mut Context) -> Vec<Diagnostic> {
    let Some(host) = context.host.clone() else { return Vec::new() };
    let mut compare_all = |settles_parameters| {
        let types = &mut context.types;
        let mut comparison =
            Comparison { types, host: &host, settles_parameters, assumed: HashSet::default() };
        let compared = typing.requirements.iter().enumerate().filter_map(|(index, needed)| {
            Some((index, comparison.fit(needed.ty, needed.offered?, Flow::ToScript).err()?))
        });
        compared.take(MOST_SHOWN + 1).collect::<Vec<_>>()
    };
    compare_all(false);
    let misfits = compare_all(true);
    let outline = if misfits.is_empty() { Outline::default() } else { Outline::of(tree, typing) };
    let describe = |(index, misfit): (usize, Box<Misfit>)| {
        let Misfit { flaw, flow, path } = *misfit;
        let name = &typing.requirements[index].path;
        let written =
            outline.call(index).and_then(|call| outline.locate(call, path.steps(), Aim::Type));
        let span = written.or_else(|| outline.read_of(flaw.field_that_is_read(flow)?, None));
        let part = Some(path.to_string()).filter(|part| !part.is_empty());
        HostProblem::Misused { path: name.to_string(), part, flaw, flow }
            .at(span.unwrap_or(name.span()))
    };
    misfits.into_iter().map(describe).collect()
}

fn inside(
    steps: impl IntoIterator<Item = Step, IntoIter: DoubleEndedIterator>,
    fitted: Fitted,
) -> Fitted {
    fitted.map_err(|mut misfit| {
        steps.into_iter().rev().for_each(|step| misfit.path.enclose(step));
        misfit
    })
}

fn flawed(flaw: Flaw, flow: Flow) -> Fitted {
    Err(Box::new(Misfit { flaw, flow, path: Path::default() }))
}

impl Comparison<'_> {
    fn fit(&mut self, used: Type, offered: Type, flow: Flow) -> Fitted {
        let used = self.types.expand(used);
        if !meter::borrow(32) || !self.assumed.insert((used, offered, flow)) {
            return Ok(());
        }
        let fitted = try_deep(|| self.fit_parts(used, offered, flow)).unwrap_or(Ok(()));
        fitted.inspect_err(|_| _ = self.assumed.remove(&(used, offered, flow)))
    }

    fn fit_parts(&mut self, used: Type, offered: Type, flow: Flow) -> Fitted {
        use DeclarationId as D;
        match (self.types.view(used), self.types.view(offered)) {
            (_, Node::Named(id, _)) if self.host.is_any(id) => Ok(()),
            (Node::Variable(_), _) => {
                if (flow == Flow::ToScript || self.settles_parameters)
                    && !self.host.mentions_any(offered, self.types)
                {
                    let _ = self.types.unify(used, offered, None);
                }
                Ok(())
            }
            (_, Node::Variable(_)) | (Node::Named(D::STRING, _), Node::Named(D::CHAR, _)) => Ok(()),
            (Node::Named(D::LIST | D::ARRAY, item), Node::Named(D::LIST, own)) => {
                inside([Step::AnyItem], self.fit(item[0], own[0], flow))
            }
            (Node::Named(D::HASHTBL, sides), Node::Named(D::LIST, own)) => {
                let pair = self.types.add(Node::Tuple(sides));
                inside([Step::AnyItem], self.fit(pair, own[0], flow))
            }
            (Node::Tuple(items), Node::Tuple(own)) if items.len() == own.len() => {
                self.fit_each(&items, &own, flow)
            }
            (Node::Arrow(..), Node::Arrow(..)) => self.fit_function(used, offered, flow),
            (Node::Named(id, arguments), Node::Named(own_id, own)) if id == own_id => arguments
                .iter()
                .zip(own.iter())
                .try_for_each(|(used, own)| self.fit(*used, *own, flow)),
            (Node::Named(id, arguments), Node::Named(own, _)) if self.is_redeclared(id, own) => {
                self.fit_variant(id, &arguments, own, flow)
            }
            _ => match self.fields_of(used).zip(self.fields_of(offered)) {
                Some(((fields, is_open), (own, _))) => {
                    self.fit_record(&fields, is_open, &own, offered, flow)
                }
                None => {
                    let mut names = Names::default();
                    let mut printer = Printer::new(self.types, &mut names, Language::Ml);
                    flawed(
                        Flaw::Type { script: printer.alone(used), host: printer.alone(offered) },
                        flow,
                    )
                }
            },
        }
    }

    fn fit_each(&mut self, items: &[Type], own: &[Type], flow: Flow) -> Fitted {
        let mut each = |(index, (item, own)): (usize, (&Type, &Type))| {
            inside([Step::Part(index)], self.fit(*item, *own, flow))
        };
        items.iter().zip(own).enumerate().try_for_each(&mut each)
    }

    fn fit_function(&mut self, mut used: Type, mut offered: Type, flow: Flow) -> Fitted {
        let mut count = 0;
        while let (Node::Arrow(parameter, result), Node::Arrow(own, own_result)) =
            (self.types.view(used), self.types.view(offered))
        {
            inside([Step::Parameter(count)], self.fit(parameter, own, flow.reversed()))?;
            (used, offered) = (result, own_result);
            count += 1;
        }
        inside(vec![Step::Result; count], self.fit(used, offered, flow))
    }

    /// Whether the script's type `id` has the constructors of the host's `own`, or is as abstract.
    fn is_redeclared(&self, id: DeclarationId, own: DeclarationId) -> bool {
        let [declared, own_type] = [id, own].map(|id| &self.types[id]);
        let cases = declared.constructors();
        let matches = |name: &str, count: usize| {
            own_type
                .position_of(name)
                .is_some_and(|at| own_type.constructors()[at].arguments.len() == count)
        };
        id.min(own) >= DeclarationId::FIRST_DECLARED
            && declared.fields().is_empty()
            && own_type.fields().is_empty()
            && (!cases.is_empty() || declared.name == own_type.name)
            && cases.len() == own_type.constructors().len()
            && cases.iter().all(|case| matches(&case.name, case.arguments.len()))
    }

    fn fit_variant(
        &mut self,
        id: DeclarationId,
        arguments: &[Type],
        own: DeclarationId,
        flow: Flow,
    ) -> Fitted {
        for case in self.types[id].constructors().to_vec() {
            let position = self.types[own].position_of(&case.name).unwrap_or_default();
            let own = self.types[own].constructors()[position].arguments.clone();
            let held = case.arguments.iter().map(|ty| self.types.specialize(id, arguments, *ty));
            let held: Vec<Type> = held.collect();
            let fitted = match (&held[..], &own[..]) {
                ([only], [own]) => self.fit(*only, *own, flow),
                _ => self.fit_each(&held, &own, flow),
            };
            inside([Step::Case(case.name.to_string().into())], fitted)?;
        }
        Ok(())
    }

    /// Those of a record, and whether it may have others.
    fn fields_of(&mut self, ty: Type) -> Option<(Fields, bool)> {
        match self.types.view(ty) {
            Node::Record(fields, row) => Some((fields.to_vec(), row.is_some())),
            Node::Named(id, arguments) if !self.types[id].fields().is_empty() => {
                let fields = self.types[id].fields().to_vec().into_iter();
                Some((
                    fields
                        .map(|field| (field.name, self.types.specialize(id, &arguments, field.ty)))
                        .collect(),
                    false,
                ))
            }
            _ => None,
        }
    }

    fn fit_record(
        &mut self,
        fields: &Fields,
        is_open: bool,
        own: &Fields,
        offered: Type,
        flow: Flow,
    ) -> Fitted {
        meter::spend(fields.len() * own.len());
        let rules = self.host.rules_of(offered, self.types);
        for (label, ty) in fields {
            let fitted = match own.iter().find(|(name, _)| name == label) {
                Some((_, own)) => self.fit(*ty, *own, flow),
                None if flow == Flow::ToRust && !is_open && !rules.denies_unknown_fields => Ok(()),
                None => {
                    let similar =
                        closest(label, own.iter().map(|(name, _)| &**name)).map(str::to_owned);
                    flawed(Flaw::UnknownField { field: label.to_string(), similar }, flow)
                }
            };
            inside([Step::Field(label.to_string().into())], fitted)?;
        }
        let is_missing = |name: &&Name| {
            !rules.defaults.contains(*name) && fields.iter().all(|(label, _)| label != *name)
        };
        match own.iter().map(|(name, _)| name).find(is_missing) {
            Some(field) if flow == Flow::ToRust && !is_open => {
                flawed(Flaw::MissingField(field.to_string()), flow)
            }
            _ => Ok(()),
        }
    }
}
