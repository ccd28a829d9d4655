//! Checks a host against all that a script requires.

use std::rc::Weak;

use microcaml_compiler::diagnostic::{Diagnostic, MOST_SHOWN};
use microcaml_compiler::{AccessUse, Flow, HostProblem, closest, longest_offer};
use microcaml_runtime::convert::host_type::HostType;
use microcaml_runtime::convert::{IntoScript, Keeper};
use microcaml_runtime::{Session, Value};

use super::fit::{Choices, Fitting};
use super::offer::{Offer, Request, Usage};
use super::script::Needed;
use super::{Host, Rejection, Script};

/// Whether a call of the instance can wait for an async function.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waiting {
    Refused,
    #[cfg_attr(not(feature = "async"), expect(dead_code))]
    Possible,
}

/// What a requirement is met with.
pub(super) enum Supply<'o, 'h> {
    Value(Value),
    Function { offer: &'o Offer<'h>, arity: usize, usage: Usage },
}

/// A supply for each requirement, and what the script's type variables then stand for.
pub(super) fn supplies<'o, 'h>(
    script: &Script,
    host: &'o Host<'h>,
    waiting: Waiting,
) -> Result<(Vec<Supply<'o, 'h>>, Choices), Rejection> {
    let mut fitting = Fitting::new(&script.compiled.shapes, Choices::new());
    let mut supplies = Vec::new();
    let mut faults = Vec::new();
    for needed in &script.compiled.requirements {
        match supply(script, needed, host, waiting, &mut fitting) {
            Ok(supply) => supplies.push(supply),
            Err(fault) => faults.push(fault),
        }
        if faults.len() > MOST_SHOWN {
            break;
        }
    }
    let ungranted = script.compiled.accesses.iter().filter(|used| !host.grants(used.access));
    let refuse = |AccessUse { access, function, span }: &AccessUse| {
        HostProblem::NotGranted { access: *access, function: function.clone() }.at(*span)
    };
    faults.extend(ungranted.take(MOST_SHOWN + 1).map(refuse));
    if faults.is_empty() { Ok((supplies, fitting.choices)) } else { Err(script.reject(faults)) }
}

fn supply<'o, 'h>(
    script: &Script,
    Needed { item, is_discarded }: &Needed,
    host: &'o Host<'h>,
    waiting: Waiting,
    fitting: &mut Fitting,
) -> Result<Supply<'o, 'h>, Diagnostic> {
    let shapes = &script.compiled.shapes;
    let name = item.name();
    let path = format!("${name}");
    let needed = item.ty().to_owned();
    let Some((offer, fields)) = longest_offer(name, |name| host.offers.get(name)) else {
        let similar = |name| closest(name, host.offers.keys().map(String::as_str));
        let similar = similar(name).or_else(|| similar(name.split('.').next()?));
        let similar = similar.map(|name| format!("${name}"));
        return Err(HostProblem::Missing { path, ty: needed, similar }.at(item.span));
    };
    if offer.is_async && waiting == Waiting::Refused {
        return Err(HostProblem::CannotWait { path }.at(item.span));
    }
    // The shape is that of the first word of the name, and the offer's own name may have more.
    let shape = (fields..name.matches('.').count())
        .fold(item.shape, |outer, _| shapes.node(outer).parts()[0]);
    let mismatch =
        |detail| HostProblem::Mismatch { path, needed, provided: offer.ty.to_string(), detail };
    let (ty, arity) = match &offer.ty {
        HostType::Function(parameters, _) if *is_discarded => {
            (&HostType::Function(parameters.clone(), <()>::describe_given), parameters.len())
        }
        ty @ HostType::Function(parameters, _) => (ty, parameters.len()),
        ty => (ty, 0),
    };
    if let Err(misfit) = fitting.check(shape, ty, Flow::ToScript) {
        return Err(misfit.report(item, &script.compiled.outline, mismatch));
    }
    let result = shapes.shape(shape).result(arity).id().filter(|_| !is_discarded);
    let usage = Usage { whole: shape, result };
    if arity > 0 {
        return Ok(Supply::Function { offer, arity, usage });
    }
    match offer.producer.produce(Request::new(script, usage, &[], None)) {
        Ok(whole) => {
            Ok(Supply::Value((0..fields).fold(whole, |record, _| record.field(0).clone())))
        }
        Err(error) => Err(mismatch(Some(error.to_string())).at(item.span)),
    }
}

impl<'h> Supply<'_, 'h> {
    /// Its value in the instance that has `session`, and is `keeper`.
    pub(super) fn into_value(
        self,
        script: &Script,
        session: &mut Session<'h>,
        keeper: &Weak<dyn Keeper + 'h>,
    ) -> Value {
        match self {
            Supply::Value(value) => value,
            Supply::Function { offer, arity, usage } => session.lend_boxed(
                arity,
                offer.producer.clone().bind(script.clone(), usage, keeper.clone()),
            ),
        }
    }
}
