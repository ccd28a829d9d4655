//! The typed functions and values that are fetched from a pool.

use std::fmt;
use std::marker::PhantomData;

use microcaml_runtime::Error;
use microcaml_runtime::convert::{Converted, IntoScript, OutOfScript};

use super::Pool;
use crate::engine::function::Source;
use crate::engine::instance::Member;
use crate::engine::{Function, Variable};

/// A script's function in a [`Pool`], whose type has been checked against `S`. It keeps the pool alive.
///
/// Its method `call` takes the parameters of `S` by value, and gives a future that borrows nothing.
/// Nothing runs until that is polled, and dropping it cancels the call.
pub struct PoolFunction<S>(pub(super) Fetched<S>);

/// A script's value in a [`Pool`], whose type has been checked against `T`. It keeps the pool alive.
pub struct PoolVariable<T>(pub(super) Fetched<T>);

pub(super) struct Fetched<T> {
    pub(super) pool: Pool,
    pub(super) member: Member,
    pub(super) ty: PhantomData<fn(T) -> T>,
}

impl<T> Fetched<T> {
    fn run<R, F>(&self, action: F) -> impl Future<Output = Converted<R>> + Send + use<T, R, F>
    where
        R: Send + 'static,
        F: FnOnce(Source<'static>) -> Converted<R> + Send + 'static,
    {
        let (pool, member) = (self.pool.clone(), self.member);
        async move {
            pool.least_busy()
                .run(move |linked| action(Source::Member(linked.clone(), member)))
                .await
        }
    }
}

impl<T: OutOfScript<'static> + Send + 'static> PoolVariable<T> {
    /// A copy of the value as it is now, in one of the instances.
    pub fn get(&self) -> impl Future<Output = Result<T, Error>> + Send + use<T> {
        self.0.run(|source| Variable::new(source).get())
    }
}

macro_rules! call {
    ($($type:ident $name:ident)*) => {
        impl<$($type: IntoScript + Send + 'static,)* R: OutOfScript<'static> + Send + 'static>
            PoolFunction<fn($($type),*) -> R>
        {
            /// Calls the function in the instance that has the least to do.
            pub fn call(&self, $($name: $type),*) -> impl Future<Output = Result<R, Error>> + Send + use<$($type,)* R> {
                self.0.run(move |source| Function::<fn($($type),*) -> R>::new(source).call($($name),*))
            }
        }
    };
}
call!();
call!(A a);
call!(A a B b);
call!(A a B b C c);
call!(A a B b C c D d);
call!(A a B b C c D d E e);
call!(A a B b C c D d E e F f);

macro_rules! handles {
    ($($name:ident),*) => {$(
        impl<T> Clone for $name<T> {
            fn clone(&self) -> Self {
                $name(Fetched { pool: self.0.pool.clone(), ..self.0 })
            }
        }

        impl<T> fmt::Debug for $name<T> {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(formatter, "{}<{}>", stringify!($name), std::any::type_name::<T>())
            }
        }
    )*};
}
handles!(PoolFunction, PoolVariable);
