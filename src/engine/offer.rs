//! One thing that a host offers, and how a script uses it.

use std::rc::{Rc, Weak};

use microcaml_runtime::convert::host_type::HostType;
use microcaml_runtime::convert::shape::ShapeId;
use microcaml_runtime::convert::{Converted, Inbound, IntoScript, Keeper, Shape};
use microcaml_runtime::{LentFunction, Value};

use super::Script;

#[derive(Clone)]
pub(super) struct Offer<'h> {
    pub(super) ty: HostType,
    pub(super) producer: Rc<dyn Producer<'h> + 'h>,
    pub(super) is_async: bool,
}

/// The types at which a script uses an offer.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    pub(super) whole: ShapeId,
    /// What is left of that after its arguments. `None` if the script throws it away.
    pub(super) result: Option<ShapeId>,
}

/// One use of an offer.
pub(super) struct Request<'r, 'h> {
    pub(super) arguments: &'r [Value],
    pub(super) from: Inbound<'r, 'h>,
    result: Option<Shape<'r>>,
}

/// What answers requests.
pub(super) trait Producer<'h> {
    fn produce(&self, request: Request<'_, 'h>) -> Converted;

    /// Itself as a function of one instance. A call of that is then a single indirect one.
    fn bind(
        self: Rc<Self>,
        script: Script,
        usage: Usage,
        keeper: Weak<dyn Keeper + 'h>,
    ) -> LentFunction<'h>;
}

impl<'h, F: Fn(Request<'_, 'h>) -> Converted + 'h> Producer<'h> for F {
    fn produce(&self, request: Request<'_, 'h>) -> Converted {
        self(request)
    }

    fn bind(
        self: Rc<Self>,
        script: Script,
        usage: Usage,
        keeper: Weak<dyn Keeper + 'h>,
    ) -> LentFunction<'h> {
        Box::new(move |_, arguments| self(Request::new(&script, usage, arguments, Some(&keeper))))
    }
}

impl<'r, 'h> Request<'r, 'h> {
    #[inline(always)]
    pub(super) fn new(
        script: &'r Script,
        usage: Usage,
        arguments: &'r [Value],
        keeper: Option<&'r Weak<dyn Keeper + 'h>>,
    ) -> Request<'r, 'h> {
        let shape = |id| script.compiled.shapes.shape(id);
        Request {
            arguments,
            from: Inbound { shape: shape(usage.whole), keeper, lent: None },
            result: usage.result.map(shape),
        }
    }

    /// The script value for what the host has, or has returned.
    #[inline(always)]
    pub(super) fn answer(&self, result: &impl IntoScript) -> Converted {
        self.result.map_or(Ok(Value::UNIT), |shape| result.to_value(shape))
    }
}
