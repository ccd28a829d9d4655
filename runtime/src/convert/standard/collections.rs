//! Sequences, sets and maps. All come from a script as a `Vec`, of pairs for a map.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use super::{changed_at, crosses, given_as, taken_as};
use crate::convert::host_type::HostType;
use crate::convert::pending::with_room_for_items;
use crate::convert::shape::Node;
use crate::convert::{
    Changes, Converted, Give, Inbound, IntoScript, OutOfScript, Shape, WriteBack, receive, send,
    unfit,
};
use crate::limits::budget;
use crate::{Value, own_core};

/// A core that is a list or an array.
#[allow(missing_docs)]
pub trait Items {
    type Item;

    fn items(&self) -> impl ExactSizeIterator<Item = &Self::Item>;

    /// Pays for the search, where it takes one.
    fn item(&self, index: usize) -> Option<&Self::Item>;
}

/// A core that is a list of pairs, or a table.
#[allow(missing_docs)]
pub trait Pairs {
    type Key;
    type Value;

    fn each_pair(
        &self,
        action: impl FnMut(&Self::Key, &Self::Value) -> Converted<()>,
    ) -> Converted<()>;
}

fn send_items<C: Items<Item: IntoScript> + ?Sized>(items: &C, shape: Shape<'_>) -> Converted {
    let item = |item: &C::Item| item.to_value(shape.part(0));
    match shape.node() {
        Some(Node::Array(_)) => send::array_of(items, item),
        _ => send::in_form_of(shape, send::list_of(items, item)?),
    }
}

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty: |$this:ident, $index:ident| $item:expr;)*) => {$(
        own_core!(give: [T, $($generics)*] $type;);
        crosses!(send: [T: IntoScript, $($generics)*] $type:
            HostType::Sequence(T::describe_given), |items, shape| send_items(items, shape););

        impl<T, $($generics)*> Items for $type {
            type Item = T;

            #[inline]
            fn items(&self) -> impl ExactSizeIterator<Item = &T> {
                self.iter()
            }

            #[inline]
            fn item(&self, $index: usize) -> Option<&T> {
                let $this = self;
                $item
            }
        }

        impl<T: Give<Core = (K, V)>, K, V, $($generics)*> Pairs for $type {
            type Key = K;
            type Value = V;

            fn each_pair(&self, mut action: impl FnMut(&K, &V) -> Converted<()>) -> Converted<()> {
                self.iter().try_for_each(|pair| pair.with_core(|(key, value)| action(key, value)))
            }
        }
    )*};
}

fn search<T>(mut items: impl ExactSizeIterator<Item = T>, index: usize) -> Option<T> {
    budget::owe(index.min(items.len()) / 4);
    items.nth(index)
}

sequences! {
    [] [T]: |items, index| items.get(index);
    [] VecDeque<T>: |items, index| items.get(index);
    [] BTreeSet<T>: |items, index| search(items.iter(), index);
    [S] HashSet<T, S>: |items, index| search(items.iter(), index);
}

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        own_core!(give, in_place: [K, V, $($generics)*] $type;);
        crosses! { send:
            [K: IntoScript, V: IntoScript, $($generics)*] $type: HostType::Sequence(<(K, V)>::describe_given),
                |map, shape| {
                    let pair = shape.part(0);
                    let key = |key: &K| key.to_value(pair.part(0));
                    send::in_form_of(shape, send::pairs(map, key, |value: &V| value.to_value(pair.part(1)))?)
                };
        }

        impl<K, V, $($generics)*> Pairs for $type {
            type Key = K;
            type Value = V;

            fn each_pair(&self, mut action: impl FnMut(&K, &V) -> Converted<()>) -> Converted<()> {
                self.iter().try_for_each(|(key, value)| action(key, value))
            }
        }
    )*};
}

maps! {
    [] BTreeMap<K, V>;
    [S] HashMap<K, V, S>;
}

own_core!(take: [T] Vec<T>;);
own_core!(whole: [T] BTreeSet<T>; [T, S] HashSet<T, S>;);

given_as! {
    [T] Vec<T> => [T]: |items| items;
    [T, const N: usize] [T; N] => [T]: |items| items;
}

/// The first binding of a key wins, as it does for `List.assoc`.
fn map_of<K, V, Map: Default + Extend<(K, V)>>(pairs: Vec<(K, V)>) -> Converted<Map> {
    let mut map = Map::default();
    with_room_for_items(|| map.extend(pairs.into_iter().rev()));
    Ok(map)
}

fn array_of<T, const N: usize>(items: Vec<T>) -> Converted<[T; N]> {
    let complain = |items: Vec<T>| {
        unfit(format!("the script gives {} items, but Rust needs {N}", items.len()))
    };
    with_room_for_items(|| items.try_into().map_err(complain))
}

taken_as! {
    [T] Box<[T]> => Vec<T>: |items| Ok(items.into());
    [T] Rc<[T]> => Vec<T>: |items| Ok(items.into());
    [T] Arc<[T]> => Vec<T>: |items| Ok(items.into());
    [T] VecDeque<T> => Vec<T>: |items| Ok(items.into());
    [T, const N: usize] [T; N] => Vec<T>: |items| array_of(items);
    [T: Ord] BTreeSet<T> => Vec<T>: |items| Ok(with_room_for_items(|| Self::from_iter(items)));
    [T: Eq + Hash, S: BuildHasher + Default] HashSet<T, S> => Vec<T>:
        |items| Ok(with_room_for_items(|| Self::from_iter(items)));
    [K: Ord, V] BTreeMap<K, V> => Vec<(K, V)>: |pairs| map_of(pairs);
    [K: Eq + Hash, V, S: BuildHasher + Default] HashMap<K, V, S> => Vec<(K, V)>: |pairs| map_of(pairs);
}

crosses! { receive 'h:
    [T: OutOfScript<'h>] Vec<T>: HostType::Sequence(T::describe_taken), |value, from| {
        let item = |item: &Value| T::from_value(item, from.part(0));
        match from.shape.node() {
            Some(Node::Table(_)) => receive::bindings(value, item),
            _ => receive::items(value, item),
        }
    };
}

changed_at! {
    [T] [T] => [T]: |items| Some(items);
    [T] Vec<T> => [T]: |items| Some(items);
    [T, const N: usize] [T; N] => [T]: |items| Some(items);
    [T] VecDeque<T> => [T]: |items| Some(items.make_contiguous());
}

impl<'h, T: OutOfScript<'h>> WriteBack<'h> for [T] {
    fn write_back(
        &mut self,
        value: &Value,
        from: Inbound<'_, 'h>,
        changes: &Changes,
    ) -> Converted<()> {
        changes.items(self, value, |own: &mut T, item, is_new| {
            own.update(item, is_new, from.part(0), changes)
        })
    }
}

/// A binding that the script has left in place keeps its Rust value, with all that the script did not see.
macro_rules! maps_write_back {
    ($([$($generics:tt)*] $type:ty: $keys:ty;)*) => {$(
        impl<'h, $($generics)*, V: OutOfScript<'h>> WriteBack<'h> for $type {
            const IS_KEYED: bool = true;

            fn write_back(&mut self, map: &Value, from: Inbound<'_, 'h>, changes: &Changes) -> Converted<()> {
                if !changes.touches(map) {
                    return Ok(());
                }
                let pair = from.part(0);
                let key_of = |binding: &Value| K::from_value(binding.field(0), pair.part(0));
                let mut keys = <$keys>::default();
                let mut update = |binding: &Value| {
                    // A key's first binding hides the others.
                    if !keys.insert(key_of(binding)?) {
                        return Ok(());
                    }
                    let (key, value) = (key_of(binding)?, binding.field(1));
                    match self.get_mut(&key).filter(|_| changes.has(binding)) {
                        Some(own) => own.update(value, false, pair.part(1), changes),
                        None => V::from_value(value, pair.part(1)).map(|value| drop(self.insert(key, value))),
                    }
                };
                match from.shape.node() {
                    Some(Node::Table(_)) => receive::bindings(map, &mut update)?,
                    _ => receive::items(map, &mut update)?,
                };
                self.retain(|key, _| keys.contains(key));
                Ok(())
            }
        }
    )*};
}

maps_write_back! {
    [K: OutOfScript<'h> + Ord] BTreeMap<K, V>: BTreeSet<K>;
    [K: OutOfScript<'h> + Eq + Hash, S: BuildHasher] HashMap<K, V, S>: HashSet<K>;
}
