//! Decides whether a Rust type can stand for a script's type.

use std::collections::{HashMap, HashSet};

use microcaml_compiler::bounds::deep;

use super::data::{Describe, Fields, HostType};
use super::derived::is_record;
use super::shape::{Layout, Node, ShapeId, Shapes};

/// Which way values flow. The giving side of a record may have more fields than the taking side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Flow {
    ToScript,
    ToRust,
}

/// The Rust type that each of the script's variables has been given, as text.
pub(super) type Choices = HashMap<ShapeId, String>;

/// Two types do not fit. There is more to say if the whole types do not show why.
pub(super) struct Misfit(pub(super) Option<String>);

pub(super) struct Fitting<'s> {
    shapes: &'s Shapes,
    pub(super) choices: Choices,
    /// Recursive types are taken to fit while their parts are compared.
    assumed: HashSet<(ShapeId, &'static str, Flow)>,
}

impl Flow {
    fn reversed(self) -> Flow {
        if self == Flow::ToScript { Flow::ToRust } else { Flow::ToScript }
    }
}

impl Fitting<'_> {
    pub(super) fn new(shapes: &Shapes, choices: Choices) -> Fitting<'_> {
        Fitting { shapes, choices, assumed: HashSet::new() }
    }

    pub(super) fn check(
        &mut self,
        shape: ShapeId,
        host: &HostType,
        flow: Flow,
    ) -> Result<(), Misfit> {
        self.assumed.clear();
        self.fit(shape, host, flow)
    }

    fn choose(&mut self, variable: ShapeId, host: String) -> Result<(), Misfit> {
        match self.choices.entry(variable).or_insert_with(|| host.clone()) {
            earlier if *earlier == host => Ok(()),
            earlier => Err(Misfit(Some(format!(
                "one type variable would have to be both `{earlier}` and `{host}`"
            )))),
        }
    }

    fn all(&mut self, shapes: &[ShapeId], hosts: &[Describe], flow: Flow) -> Result<(), Misfit> {
        (shapes.len() == hosts.len()).then_some(()).ok_or(Misfit(None))?;
        shapes
            .iter()
            .zip(hosts)
            .try_for_each(|(shape, host)| deep(|| self.fit(*shape, &host(), flow)))
    }

    fn fit(&mut self, shape: ShapeId, host: &HostType, flow: Flow) -> Result<(), Misfit> {
        match (self.shapes.node(shape), host) {
            (Node::Variable { .. }, _) => self.choose(shape, host.to_string()),
            (Node::Base(needed), HostType::Base(given)) if needed == given => Ok(()),
            (Node::List(item) | Node::Array(item), HostType::Sequence(host))
            | (Node::Option(item), HostType::Option(host)) => self.all(&[*item], &[*host], flow),
            (Node::Result(ok, error), HostType::Result(host_ok, host_error)) => {
                self.all(&[*ok, *error], &[*host_ok, *host_error], flow)
            }
            (Node::Tuple(items), HostType::Tuple(hosts)) => self.all(items, hosts, flow),
            (Node::Function(parameter, rest), HostType::Function(parameters, result)) => {
                self.all(&[*parameter], &parameters[..1], flow.reversed())?;
                self.fit(
                    *rest,
                    &if parameters.len() > 1 {
                        HostType::Function(parameters[1..].to_vec(), *result)
                    } else {
                        result()
                    },
                    flow,
                )
            }
            (_, HostType::Derived(name, _)) if !self.assumed.insert((shape, name, flow)) => Ok(()),
            (_, HostType::Derived(name, [("", fields)])) => self.record(shape, name, fields, flow),
            (Node::Variant(cases), HostType::Derived(name, host_cases)) => {
                if let Some((extra, _)) =
                    host_cases.iter().find(|host| cases.iter().all(|case| case.0 != host.0))
                {
                    return Err(Misfit(Some(format!(
                        "`{name}` has the variant `{extra}`, which the script's type lacks"
                    ))));
                }
                cases.iter().try_for_each(|(case, _, arguments)| {
                    let lacks = || Misfit(Some(format!("`{name}` has no variant `{case}`")));
                    let fitted = match (
                        host_cases.iter().find(|host| host.0 == case).ok_or_else(lacks)?.1,
                        &arguments[..],
                    ) {
                        (fields, [record]) if is_record(fields) => {
                            self.record(*record, name, fields, flow)
                        }
                        (fields, _) if is_record(fields) => Err(Misfit(None)),
                        (fields, _) => self.all(
                            arguments,
                            &fields.iter().map(|field| field.1).collect::<Vec<_>>(),
                            flow,
                        ),
                    };
                    fitted.map_err(|misfit| {
                        Misfit(misfit.0.or(Some(format!(
                            "`{case}` holds different things in `{name}` and in the script"
                        ))))
                    })
                })
            }
            _ => Err(Misfit(None)),
        }
    }

    fn record(
        &mut self,
        shape: ShapeId,
        name: &str,
        host_fields: Fields,
        flow: Flow,
    ) -> Result<(), Misfit> {
        let Node::Record { fields, layout } = self.shapes.node(shape) else {
            return Err(Misfit(None));
        };
        let is_open = matches!(layout, Layout::Labelled(Some(_)));
        for (label, field) in fields {
            match host_fields.iter().find(|host| host.0 == label) {
                Some((_, host)) => self.all(&[*field], &[*host], flow).map_err(|misfit| {
                    Misfit(misfit.0.or_else(|| Some(format!("the field `{label}` of `{name}` is `{}`, which is not what the script uses it as", host()))))
                })?,
                None if flow == Flow::ToRust && !is_open => {}
                None => return Err(Misfit(Some(format!("`{name}` has no field `{label}`")))),
            }
        }
        let mut others =
            host_fields.iter().filter(|host| fields.iter().all(|field| field.0 != host.0));
        match (*layout, others.clone().next()) {
            (Layout::Labelled(Some(row)), _) => {
                let mut others: Vec<String> =
                    others.by_ref().map(|(label, host)| format!("{label} : {}", host())).collect();
                others.sort();
                self.choose(row, format!("{{{}}}", others.join("; ")))
            }
            (_, Some((label, _))) if flow == Flow::ToRust => Err(Misfit(Some(format!(
                "`{name}` needs the field `{label}`, which the script's record lacks"
            )))),
            _ => Ok(()),
        }
    }
}
