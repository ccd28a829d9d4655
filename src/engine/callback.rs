//! A script's function that the host keeps.

use std::fmt;
use std::ops::Deref;
use std::rc::{Rc, Weak};

use microcaml_runtime::convert::host_type::HostType;
use microcaml_runtime::convert::shape::ShapeId;
use microcaml_runtime::convert::{Converted, Inbound, ReceiveCore, unfit};
use microcaml_runtime::{Error, ErrorKind, Value, own_core};

use super::function::Source;
use super::instance::Linked;
use super::{Function, Signature};

/// A function that a script has handed over, with a type such as `fn(i64) -> i64`. It is called as a
/// [`Function`] is, now or later, within its instance's limits.
///
/// It does not keep that instance alive: once that is gone, a call is an error. The instance's
/// [`Host`](super::Host) may not borrow.
pub struct Callback<S>(Function<'static, S>);

/// A callback's claim on its function. The instance holds the function itself, so that a callback
/// inside an object that the function captures makes no cycle that outlives the instance.
pub(super) struct Kept<'h> {
    owner: Weak<Linked<'h>>,
    position: usize,
    pub(super) shape: Option<ShapeId>,
}

#[derive(Default)]
pub(super) struct KeptFunctions {
    functions: Vec<Value>,
    vacant: Vec<usize>,
}

impl<'h> Kept<'h> {
    #[inline]
    pub(super) fn owner(&self) -> Converted<Rc<Linked<'h>>> {
        let gone =
            || Error::new(ErrorKind::Host, "a callback was called after its instance was dropped");
        self.owner.upgrade().ok_or_else(gone)
    }

    #[inline]
    pub(super) fn function(&self, owner: &Linked) -> Value {
        owner.kept.borrow().functions[self.position].clone()
    }
}

impl Drop for Kept<'_> {
    fn drop(&mut self) {
        let Some(owner) = self.owner.upgrade() else { return };
        let mut kept = owner.kept.borrow_mut();
        let function = kept.functions[self.position].take();
        kept.vacant.push(self.position);
        drop(kept);
        // What this frees goes back to the instance's allowance.
        owner.enter(|| drop(function));
    }
}

own_core!(take, whole: [S] Callback<S>;);

impl<S: Signature> ReceiveCore<'static> for Callback<S> {
    fn describe() -> HostType {
        S::describe()
    }

    fn receive_core(function: &Value, from: Inbound<'_, 'static>) -> Converted<Self> {
        let owner =
            from.keeper.and_then(|keeper| keeper.upgrade()?.into_any().downcast::<Linked>().ok());
        let owner =
            owner.ok_or_else(|| unfit("a callback can only come from an instance".to_owned()))?;
        let KeptFunctions { functions, vacant } = &mut *owner.kept.borrow_mut();
        let position = vacant.pop().unwrap_or_else(|| {
            functions.push(Value::UNIT);
            functions.len() - 1
        });
        functions[position] = function.clone();
        let kept = Kept { owner: Rc::downgrade(&owner), position, shape: from.shape.id() };
        Ok(Callback(Function::new(Source::Kept(Rc::new(kept)))))
    }
}

impl<S> Deref for Callback<S> {
    type Target = Function<'static, S>;

    fn deref(&self) -> &Function<'static, S> {
        &self.0
    }
}

impl<S> Clone for Callback<S> {
    fn clone(&self) -> Self {
        Callback(self.0.clone())
    }
}

impl<S> fmt::Debug for Callback<S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Callback<{}>", std::any::type_name::<S>())
    }
}
