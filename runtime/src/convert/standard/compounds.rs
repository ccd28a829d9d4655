//! Options, results and tuples.

use super::crosses;
use crate::convert::host_type::HostType;
use crate::convert::{
    Changes, Converted, Inbound, IntoScript, OutOfScript, Pending, WriteBack, in_part, receive,
    send,
};
use crate::{Tag, Value, own_core};

own_core!(give, take, in_place: [T] Option<T>;);
own_core!(give, take, whole: [T, E] Result<T, E>;);

crosses! { send:
    [T: IntoScript] Option<T>: HostType::Option(T::describe_given),
        |option, shape| send::option(option, |content: &T| content.to_value(shape.part(0)));
    [T: IntoScript, E: IntoScript] Result<T, E>: HostType::Result(T::describe_given, E::describe_given),
        |result, shape| send::result(
            result,
            |ok: &T| ok.to_value(shape.part(0)),
            |error: &E| error.to_value(shape.part(1)),
        );
}

crosses! { receive 'h:
    [T: OutOfScript<'h>] Option<T>: HostType::Option(T::describe_taken),
        |value, from| receive::option(value, |content| T::from_value(content, from.part(0)));
    [T: OutOfScript<'h>, E: OutOfScript<'h>] Result<T, E>: HostType::Result(T::describe_taken, E::describe_taken),
        |value, from| receive::result(
            value,
            |ok| T::from_value(ok, from.part(0)),
            |error| E::from_value(error, from.part(1)),
        );
}

impl<'h, T: OutOfScript<'h>> WriteBack<'h> for Option<T> {
    fn write_back(
        &mut self,
        value: &Value,
        from: Inbound<'_, 'h>,
        changes: &Changes,
    ) -> Converted<()> {
        let mut both = self.iter_mut().zip(value.fields());
        both.try_for_each(|(own, content)| own.update(content, false, from.part(0), changes))
    }
}

macro_rules! tuple {
    ($count:literal: $($item:ident $index:tt)*) => {
        own_core!(give, take, in_place: [$($item),*] ($($item,)*););

        crosses! { send:
            [$($item: IntoScript),*] ($($item,)*): HostType::Tuple(vec![$($item::describe_given),*]),
                |tuple, shape| Ok(Value::block(Tag::FIRST, [
                    $(in_part($index, || tuple.$index.to_value(shape.part($index)))?),*
                ]));
        }

        crosses! { receive 'h:
            [$($item: OutOfScript<'h>),*] ($($item,)*): HostType::Tuple(vec![$($item::describe_taken),*]),
                |value, from| {
                    let items = ($(Pending::of(|| {
                        in_part($index, || $item::from_value(value.field($index), from.part($index)))
                    })?,)*);
                    Ok(($(items.$index.take(),)*))
                };
        }

        impl<'h, $($item: OutOfScript<'h>),*> WriteBack<'h> for ($($item,)*) {
            fn write_back(&mut self, value: &Value, from: Inbound<'_, 'h>, changes: &Changes) -> Converted<()> {
                $(in_part($index, || self.$index.update(value.field($index), false, from.part($index), changes))?;)*
                Ok(())
            }
        }
    };
}
crate::for_each_tuple!(tuple);
