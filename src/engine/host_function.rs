//! The Rust functions that a host can offer.

use microcaml_runtime::Value;
use microcaml_runtime::convert::host::Argument;
use microcaml_runtime::convert::host_type::Describe;
use microcaml_runtime::convert::{Converted, Inbound, OutOfScript, Pending, with_room_to_drop};

/// The parameters of a host function, as a tuple. Each is [`OutOfScript`], or a reference to a string,
/// a collection or a type that derives `Data`.
pub trait Parameters<'h> {
    #[doc(hidden)]
    type Owned;
    #[doc(hidden)]
    fn describe() -> Vec<Describe>;
    /// Also gives how deep the deepest is.
    #[doc(hidden)]
    fn receive(arguments: &[Value], from: Inbound<'_, 'h>) -> Converted<(Self::Owned, usize)>;
}

/// A function or closure of up to six [`Parameters`] that may change what it captures.
pub trait HostFunctionMut<'h, P: Parameters<'h>> {
    /// What it returns.
    type Output;
    #[doc(hidden)]
    fn call_once_more(&mut self, arguments: P::Owned) -> Self::Output;
}

/// A function or closure of up to six [`Parameters`], in a host that borrows for `'h`.
#[diagnostic::on_unimplemented(
    message = "a script cannot call `{Self}`",
    note = "it may have six parameters, each annotated with a type that crosses or a reference to one",
    note = "a reference cannot be `&mut`, inside another type, or kept by an `async fn`",
    note = "offer a closure that changes what it captures with `function_mut`"
)]
pub trait Offered<'h, P> {
    /// What it returns.
    type Returned;
    #[doc(hidden)]
    fn parameters() -> Vec<Describe>;
    #[doc(hidden)]
    type Arguments;
    /// Also gives how deep the deepest is.
    #[doc(hidden)]
    fn receive(arguments: &[Value], from: Inbound<'_, 'h>) -> Converted<(Self::Arguments, usize)>;
    #[doc(hidden)]
    fn call_with_owned(&self, arguments: Self::Arguments) -> Self::Returned;

    #[doc(hidden)]
    #[inline]
    fn call_with(&self, arguments: &[Value], from: Inbound<'_, 'h>) -> Converted<Self::Returned> {
        let (owned, depth) = Self::receive(arguments, from)?;
        Ok(with_room_to_drop(depth, || self.call_with_owned(owned)))
    }
}

/// A function that any host can offer, however long that borrows: it takes no callback.
pub trait HostFunction<P>:
    for<'h> Offered<'h, P, Returned = <Self as HostFunction<P>>::Output>
{
    /// What it returns.
    type Output;
}

impl<P, R, F: for<'h> Offered<'h, P, Returned = R>> HostFunction<P> for F {
    type Output = R;
}

// The first bound on a function tells rustc its parameters, and the second lets them borrow.
macro_rules! host_function {
    ($($type:ident $name:ident $index:tt)*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        impl<'h, $($type: Argument<Owned: OutOfScript<'h>>),*> Parameters<'h> for ($($type,)*) {
            type Owned = ($(Option<$type::Owned>,)*);

            fn describe() -> Vec<Describe> {
                let all: Vec<Describe> = vec![$($type::Owned::describe_taken),*];
                // To a script, a function of no parameters takes `()`.
                if all.is_empty() { vec![<()>::describe_taken] } else { all }
            }

            #[inline]
            fn receive(arguments: &[Value], from: Inbound<'_, 'h>) -> Converted<(Self::Owned, usize)> {
                $(let mut $name = Pending::of(|| {
                    OutOfScript::from_value(&arguments[$index], from.with(from.shape.parameter($index)))
                })?;)*
                Ok((($($name.value.take(),)*), 0 $(.max($name.depth))*))
            }
        }

        impl<'h, Function, R, $($type: Argument<Owned: OutOfScript<'h>>),*> HostFunctionMut<'h, ($($type,)*)> for Function
        where
            Function: FnMut($($type),*) -> R + for<'a> FnMut($($type::Passed<'a>),*) -> R,
        {
            type Output = R;

            #[inline]
            fn call_once_more(&mut self, ($(mut $name,)*): ($(Option<$type::Owned>,)*)) -> R {
                fn call<R, $($type),*>(mut function: impl FnMut($($type),*) -> R, $($name: $type),*) -> R {
                    function($($name),*)
                }
                call::<R, $($type::Passed<'_>),*>(self, $($type::pass(&mut $name)),*)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<'h, Function, R, $($type: Argument<Owned: OutOfScript<'h>>),*> Offered<'h, ($($type,)*)> for Function
        where
            Function: Fn($($type),*) -> R + for<'a> Fn($($type::Passed<'a>),*) -> R,
        {
            type Returned = R;
            type Arguments = ($(Option<$type::Owned>,)*);

            fn parameters() -> Vec<Describe> {
                <($($type,)*)>::describe()
            }

            #[inline]
            fn receive(arguments: &[Value], from: Inbound<'_, 'h>) -> Converted<(Self::Arguments, usize)> {
                <($($type,)*)>::receive(arguments, from)
            }

            #[inline]
            fn call_with_owned(&self, arguments: Self::Arguments) -> R {
                HostFunctionMut::<'h, ($($type,)*)>::call_once_more(&mut &*self, arguments)
            }
        }
    };
}
host_function!();
host_function!(A a 0);
host_function!(A a 0 B b 1);
host_function!(A a 0 B b 1 C c 2);
host_function!(A a 0 B b 1 C c 2 D d 3);
host_function!(A a 0 B b 1 C c 2 D d 3 E e 4);
host_function!(A a 0 B b 1 C c 2 D d 3 E e 4 F f 5);
