//! Decides whether a Rust type can stand for a script's type.

use std::collections::{HashMap, HashSet};

use microcaml_compiler::bounds::deep;

use super::data::{Describe, Fields, HostCase, HostField, HostType};
use super::derived::is_record;
use super::shape::{Case, Field, Layout, Node, ShapeId, Shapes};

/// Which way values flow. The giving side of a record may have more fields than the taking side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Flow {
    ToScript,
    ToRust,
}

/// The Rust type that each of the script's variables has been given, as text.
pub(super) type Choices = HashMap<ShapeId, String>;

/// Two types do not fit. There is more to say if the whole types do not show why.
#[derive(Default)]
pub(super) struct Misfit {
    pub(super) detail: Option<String>,
}

pub(super) struct Fitting<'s> {
    shapes: &'s Shapes,
    pub(super) choices: Choices,
    /// Recursive types are taken to fit while their parts are compared.
    assumed: HashSet<(ShapeId, &'static str, Flow)>,
}

impl Misfit {
    fn because(detail: String) -> Misfit {
        Misfit { detail: Some(detail) }
    }

    /// The innermost reason is the most exact.
    fn or_because(self, detail: impl FnOnce() -> String) -> Misfit {
        Misfit::because(self.detail.unwrap_or_else(detail))
    }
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
            earlier => Err(Misfit::because(format!(
                "one type variable would have to be both `{earlier}` and `{host}`"
            ))),
        }
    }

    fn all(&mut self, shapes: &[ShapeId], hosts: &[Describe], flow: Flow) -> Result<(), Misfit> {
        if shapes.len() != hosts.len() {
            return Err(Misfit::default());
        }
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
            (_, HostType::Derived(name, [HostCase { name: "", fields }])) => {
                self.record(shape, name, fields, flow)
            }
            (Node::Variant(cases), HostType::Derived(name, host_cases)) => {
                self.variant(cases, name, host_cases, flow)
            }
            _ => Err(Misfit::default()),
        }
    }

    fn variant(
        &mut self,
        cases: &[Case],
        name: &str,
        host_cases: &[HostCase],
        flow: Flow,
    ) -> Result<(), Misfit> {
        let is_extra = |host: &&HostCase| cases.iter().all(|case| case.name != host.name);
        if let Some(HostCase { name: extra, .. }) = host_cases.iter().find(is_extra) {
            return Err(Misfit::because(format!(
                "`{name}` has the variant `{extra}`, which the script's type lacks"
            )));
        }
        for Case { name: case, arguments, .. } in cases {
            let Some(HostCase { fields, .. }) = host_cases.iter().find(|host| host.name == case)
            else {
                return Err(Misfit::because(format!("`{name}` has no variant `{case}`")));
            };
            let hosts: Vec<Describe> = fields.iter().map(|field| field.describe).collect();
            let fitted = match arguments[..] {
                [record] if is_record(fields) => self.record(record, name, fields, flow),
                _ if is_record(fields) => Err(Misfit::default()),
                _ => self.all(arguments, &hosts, flow),
            };
            let differs =
                || format!("`{case}` holds different things in `{name}` and in the script");
            fitted.map_err(|misfit| misfit.or_because(differs))?;
        }
        Ok(())
    }

    fn record(
        &mut self,
        shape: ShapeId,
        name: &str,
        host_fields: Fields,
        flow: Flow,
    ) -> Result<(), Misfit> {
        let Node::Record { fields, layout } = self.shapes.node(shape) else {
            return Err(Misfit::default());
        };
        let is_open = matches!(layout, Layout::Labelled(Some(_)));
        for Field { name: label, shape } in fields {
            match host_fields.iter().find(|host| host.name == label) {
                Some(HostField { describe, .. }) => {
                    let differs = || {
                        format!(
                            "the field `{label}` of `{name}` is `{}`, \
                             which is not what the script uses it as",
                            describe()
                        )
                    };
                    self.all(&[*shape], &[*describe], flow)
                        .map_err(|misfit| misfit.or_because(differs))?
                }
                None if flow == Flow::ToRust && !is_open => {}
                None => return Err(Misfit::because(format!("`{name}` has no field `{label}`"))),
            }
        }
        let mut others =
            host_fields.iter().filter(|host| fields.iter().all(|field| field.name != host.name));
        match (*layout, others.clone().next()) {
            (Layout::Labelled(Some(row)), _) => {
                let mut others: Vec<String> = others
                    .by_ref()
                    .map(|host| format!("{} : {}", host.name, (host.describe)()))
                    .collect();
                others.sort();
                self.choose(row, format!("{{{}}}", others.join("; ")))
            }
            (_, Some(HostField { name: label, .. })) if flow == Flow::ToRust => {
                Err(Misfit::because(format!(
                    "`{name}` needs the field `{label}`, which the script's record lacks"
                )))
            }
            _ => Ok(()),
        }
    }
}
