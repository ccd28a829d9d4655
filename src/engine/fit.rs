//! Decides whether a Rust type can stand for a script's type.

use std::collections::{HashMap, HashSet};

use microcaml_compiler::diagnostic::Diagnostic;
use microcaml_compiler::{Aim, Flow, HostProblem, Outline, closest};
use microcaml_runtime::convert::host_type::{Derived, Describe, HostCase, HostField, HostType};
use microcaml_runtime::convert::shape::{Base, Case, Field, Layout, Node, ShapeId, Shapes};
use microcaml_runtime::convert::{Path, Step};
use microcaml_runtime::with_stack_to_spare;

use super::Item;

/// The Rust type that each of the script's variables has been given, as text.
pub(super) type Choices = HashMap<ShapeId, String>;

/// Two types do not fit.
pub(super) struct Misfit {
    /// To the part that does not.
    path: Path,
    flow: Flow,
    reason: Reason,
    /// The field that was perhaps meant.
    similar: Option<String>,
}

enum Reason {
    /// What the script has there, and what the host has.
    Kinds(String, String),
    /// A sentence that names the last field of the path, which only the script has.
    UnknownField(String),
    Other(String),
}

type Fitted = Result<(), Box<Misfit>>;

pub(super) struct Fitting<'s> {
    shapes: &'s Shapes,
    pub(super) choices: Choices,
    /// Recursive types are taken to fit while their parts are compared.
    assumed: HashSet<(ShapeId, &'static str, Flow)>,
}

fn misfit(reason: Reason, flow: Flow) -> Fitted {
    Err(Box::new(Misfit { path: Path::default(), flow, reason, similar: None }))
}

fn because(detail: String, flow: Flow) -> Fitted {
    misfit(Reason::Other(detail), flow)
}

fn inside(step: Step, fitted: Fitted) -> Fitted {
    fitted.map_err(|mut misfit| {
        misfit.path.enclose(step);
        misfit
    })
}

fn field_step(name: &str) -> Step {
    Step::Field(name.to_owned().into())
}

impl Misfit {
    /// The error for `item`. It is on a field if it is about one, and else `whole` gives its words.
    pub(super) fn report(
        self,
        item: &Item,
        outline: &Outline,
        whole: impl FnOnce(Option<String>) -> HostProblem,
    ) -> Diagnostic {
        let Misfit { path, flow, reason, similar } = self;
        let label = path
            .steps()
            .filter_map(|step| if let Step::Field(label) = step { Some(label) } else { None })
            .last();
        let span = match flow {
            Flow::ToRust => {
                item.part.and_then(|part| outline.locate(part, path.steps(), Aim::Type))
            }
            Flow::ToScript => label.and_then(|label| outline.read_of(label, item.part)),
        };
        let problem = match (reason, label) {
            (Reason::Kinds(..), None) => return whole(None).at(item.span),
            (Reason::Other(detail) | Reason::UnknownField(detail), None) => whole(Some(detail)),
            (reason, Some(_)) => {
                let detail = match (reason, flow) {
                    (Reason::Kinds(script, host), Flow::ToRust) => {
                        format!("`{path}` is {script}, but the host needs `{host}`")
                    }
                    (Reason::Kinds(script, host), Flow::ToScript) => {
                        format!("the script uses `{path}` as {script}, but the host gives `{host}`")
                    }
                    (Reason::UnknownField(detail), _) if !path.to_string().contains('.') => detail,
                    (Reason::Other(detail) | Reason::UnknownField(detail), _) => {
                        format!("at `{path}`, {detail}")
                    }
                };
                HostProblem::WrongPart { detail, similar }
            }
        };
        problem.at(span.unwrap_or(item.span))
    }
}

/// The outermost part of a script's type, in words.
pub(super) fn kind_of(node: &Node) -> String {
    let kind = match node {
        Node::Base(Base::Int) => "an `int`",
        Node::Base(base) => return format!("a `{}`", base.name()),
        Node::Abstract(name) => return format!("a `{name}`"),
        Node::Tuple(items) => return format!("a tuple of {}", items.len()),
        Node::List(_) => "a list",
        Node::Array(_) => "an array",
        Node::Table(_) => "a table",
        Node::Option(_) => "an option",
        Node::Result(..) => "a result",
        Node::Record { .. } => "a record",
        Node::Variant(_) => "a variant",
        Node::Function(..) => "a function",
        Node::Variable { .. } | Node::Other => "a value with no Rust form",
    };
    kind.to_owned()
}

/// Whether the script's `shape` for a `&mut` parameter is a reference to `host`, and not `host` itself.
pub(super) fn is_reference_to(
    shape: microcaml_runtime::convert::Shape,
    host: impl FnOnce() -> HostType,
) -> bool {
    let has_contents = |case: &HostCase| case.fields.iter().any(|field| field.name == "contents");
    shape.referent().is_some()
        && !matches!(host(), HostType::Derived(own) if own.as_struct().is_some_and(has_contents))
}

impl Fitting<'_> {
    pub(super) fn new(shapes: &Shapes, choices: Choices) -> Fitting<'_> {
        Fitting { shapes, choices, assumed: HashSet::new() }
    }

    pub(super) fn check(&mut self, shape: ShapeId, host: &HostType, flow: Flow) -> Fitted {
        self.assumed.clear();
        self.fit(shape, host, flow)
    }

    fn choose(&mut self, variable: ShapeId, host: String, flow: Flow) -> Fitted {
        match self.choices.entry(variable).or_insert_with(|| host.clone()) {
            earlier if *earlier == host => Ok(()),
            earlier => because(
                format!("one type variable would have to be both `{earlier}` and `{host}`"),
                flow,
            ),
        }
    }

    fn part(&mut self, shape: ShapeId, host: Describe, flow: Flow) -> Fitted {
        with_stack_to_spare(|| self.fit(shape, &host(), flow))
    }

    fn each(
        &mut self,
        shapes: &[ShapeId],
        hosts: impl Iterator<Item = Describe>,
        flow: Flow,
    ) -> Fitted {
        let mut pairs = shapes.iter().zip(hosts).enumerate();
        pairs.try_for_each(|(index, (shape, host))| {
            inside(Step::Part(index), self.part(*shape, host, flow))
        })
    }

    fn fit(&mut self, shape: ShapeId, host: &HostType, flow: Flow) -> Fitted {
        let node = self.shapes.node(shape);
        match (node, host) {
            (Node::Variable { is_ignored: true, .. }, HostType::Refused(..)) => Ok(()),
            (_, HostType::Refused(name, reason)) => because(format!("`{name}` {reason}"), flow),
            (_, HostType::Lent(inner)) => {
                let whole = self.shapes.shape(shape);
                let referent = whole.referent().filter(|_| is_reference_to(whole, inner));
                self.part(referent.and_then(|shape| shape.id()).unwrap_or(shape), *inner, flow)
            }
            (Node::Variable { .. }, _) => self.choose(shape, host.to_string(), flow),
            (_, HostType::Dynamic) => self.dynamic(shape, flow),
            (Node::Base(needed), HostType::Base(given)) if needed == given => Ok(()),
            (Node::Base(Base::String), HostType::Base(Base::Char)) => Ok(()),
            (Node::Abstract(name), HostType::Opaque(names)) if name.starts_with(names.script) => {
                self.choose(shape, names.rust.to_owned(), flow)
            }
            (
                Node::List(item) | Node::Array(item) | Node::Table(item),
                HostType::Sequence(host),
            ) => inside(Step::AnyItem, self.part(*item, *host, flow)),
            (Node::Option(item), HostType::Option(host)) => self.part(*item, *host, flow),
            (Node::Result(ok, error), HostType::Result(host_ok, host_error)) => {
                self.part(*ok, *host_ok, flow).and_then(|()| self.part(*error, *host_error, flow))
            }
            (Node::Tuple(items), HostType::Tuple(hosts)) if items.len() == hosts.len() => {
                self.each(items, hosts.iter().copied(), flow)
            }
            (Node::Function(..), HostType::Function(parameters, result)) => {
                self.function(shape, parameters, *result, flow)
            }
            (_, HostType::Derived(own)) if !self.assumed.insert((shape, own.names.rust, flow)) => {
                Ok(())
            }
            (Node::Record { .. }, HostType::Derived(own)) if own.as_struct().is_some() => {
                self.record(shape, own, own.cases[0].fields, flow)
            }
            (Node::Variant(cases), HostType::Derived(own)) if own.as_struct().is_none() => {
                self.variant(cases, own, flow)
            }
            _ => misfit(Reason::Kinds(kind_of(node), host.to_string()), flow),
        }
    }

    /// What is checked as it crosses fits any type. Where that has a variable, the value keeps a form
    /// that only another such value can be read from.
    fn dynamic(&mut self, shape: ShapeId, flow: Flow) -> Fitted {
        const DYNAMIC: Describe = || HostType::Dynamic;
        if !self.assumed.insert((shape, "", flow)) {
            return Ok(());
        }
        let parts = match self.shapes.node(shape) {
            node @ (Node::Function(..) | Node::Abstract(_) | Node::Other) => {
                return misfit(Reason::Kinds(kind_of(node), DYNAMIC().to_string()), flow);
            }
            node => node.parts(),
        };
        parts.into_iter().try_for_each(|part| self.part(part, DYNAMIC, flow))
    }

    fn function(
        &mut self,
        mut shape: ShapeId,
        parameters: &[Describe],
        result: Describe,
        flow: Flow,
    ) -> Fitted {
        for (index, host) in parameters.iter().enumerate() {
            let Node::Function(parameter, rest) = *self.shapes.node(shape) else {
                return misfit(
                    Reason::Kinds(kind_of(self.shapes.node(shape)), "a function".to_owned()),
                    flow,
                );
            };
            inside(Step::Parameter(index), self.part(parameter, *host, flow.reversed()))?;
            shape = rest;
        }
        parameters
            .iter()
            .fold(self.part(shape, result, flow), |fitted, _| inside(Step::Result, fitted))
    }

    fn variant(&mut self, cases: &[Case], own: &Derived, flow: Flow) -> Fitted {
        let name = own.names.rust;
        let is_extra = |host: &&HostCase| cases.iter().all(|case| case.name != host.name);
        if let Some(HostCase { name: extra, .. }) = own.cases.iter().find(is_extra) {
            return because(
                format!("`{name}` has the variant `{extra}`, which the script's type lacks"),
                flow,
            );
        }
        for Case { name: case, arguments, .. } in cases {
            let Some(host) = own.cases.iter().find(|host| host.name == case) else {
                return because(format!("`{name}` has no variant `{case}`"), flow);
            };
            let fitted = match (&arguments[..], host.fields) {
                (&[record], fields) if host.is_record() => self.record(record, own, fields, flow),
                (_, fields) if host.is_record() || fields.len() != arguments.len() => {
                    misfit(Reason::Kinds(String::new(), String::new()), flow)
                }
                (&[only], [field]) => self.part(only, field.describe, flow),
                (_, fields) => {
                    self.each(arguments, fields.iter().map(|field| field.describe), flow)
                }
            };
            match fitted {
                Err(found)
                    if matches!(found.reason, Reason::Kinds(..)) && !found.path.has_field() =>
                {
                    return because(
                        format!("`{case}` holds different things in `{name}` and in the script"),
                        flow,
                    );
                }
                fitted => inside(Step::Case(case.clone().into()), fitted)?,
            }
        }
        Ok(())
    }

    fn record(
        &mut self,
        shape: ShapeId,
        own: &Derived,
        host_fields: &[HostField],
        flow: Flow,
    ) -> Fitted {
        let name = own.names.rust;
        let node = self.shapes.node(shape);
        let Node::Record { fields, layout } = node else {
            return misfit(Reason::Kinds(kind_of(node), name.to_owned()), flow);
        };
        let is_open = matches!(layout, Layout::Labelled(Some(_)));
        let others =
            host_fields.iter().filter(|host| fields.iter().all(|field| field.name != host.name));
        for Field { name: label, shape, .. } in fields {
            let fitted = match host_fields.iter().find(|host| host.name == label) {
                Some(host) => self.part(*shape, host.describe, flow),
                None if flow == Flow::ToRust && !is_open && !own.denies_unknown_fields => Ok(()),
                None => Err(Box::new(Misfit {
                    path: Path::default(),
                    flow,
                    reason: Reason::UnknownField(format!("`{name}` has no field `{label}`")),
                    similar: closest(label, host_fields.iter().map(|host| host.name))
                        .map(str::to_owned),
                })),
            };
            inside(field_step(label), fitted)?;
        }
        if let Layout::Labelled(Some(row)) = *layout {
            let mut others: Vec<String> =
                others.map(|host| format!("{} : {}", host.name, (host.describe)())).collect();
            others.sort();
            return self.choose(row, format!("{{{}}}", others.join("; ")), flow);
        }
        match others.into_iter().find(|host| flow == Flow::ToRust && !host.has_default) {
            Some(HostField { name: label, .. }) => because(
                format!("`{name}` needs the field `{label}`, which the script's record lacks"),
                flow,
            ),
            None => Ok(()),
        }
    }
}
