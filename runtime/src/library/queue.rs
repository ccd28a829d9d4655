//! Queues. One is three slots: the length, and the first and the last of a chain of cells. Equal
//! contents make equal chains, so that `=` compares queues.

use super::declare::primitives;
use crate::values::exception::Exception;
use crate::{Outcome, Value, Vm};

const LENGTH: usize = 0;
const FIRST: usize = 1;
const LAST: usize = 2;

/// The slots of a cell.
const ITEM: usize = 0;
const NEXT: usize = 1;

#[inline]
fn count(queue: &Value) -> i64 {
    queue.record_field(LENGTH).as_int()
}

#[inline]
fn items(queue: &Value) -> impl Iterator<Item = Value> {
    let cell_at = |holder: &Value, slot| Some(holder.record_field(slot)).filter(Value::is_pointer);
    std::iter::successors(cell_at(queue, FIRST), move |cell| cell_at(cell, NEXT))
        .map(|cell| cell.record_field(ITEM))
}

#[inline]
fn take(queue: &Value) -> Option<Value> {
    let remaining = Some(count(queue) - 1).filter(|remaining| *remaining >= 0)?;
    let cell = queue.record_field(FIRST);
    queue.slots()[LENGTH].set_acyclic(Value::int(remaining));
    queue.slots()[FIRST].set_acyclic(cell.record_field(NEXT));
    if remaining == 0 {
        queue.slots()[LAST].set_acyclic(Value::UNIT);
    }
    Some(cell.record_field(ITEM))
}

primitives!(
    /// An empty first-in, first-out queue.
    #[ml("Queue.create" : "unit -> 'a Queue.t")]
    fn create_queue(_unit: ()) -> Value {
        Value::slots_with(3, |_| Value::UNIT)
    }

    /// Adds at the end.
    #[ml("Queue.add", "Queue.push" : "'a -> 'a Queue.t -> unit")]
    fn enqueue(item: Value, queue: &Value) {
        // A cycle through a cell passes through its queue, so only that is watched.
        if !item.is_plain() {
            queue.watch();
        }
        let cell = Value::slots_from(&mut [item, Value::UNIT]);
        match count(queue) {
            0 => queue.slots()[FIRST].set_acyclic(cell.clone()),
            _ => queue.record_field(LAST).slots()[NEXT].set_acyclic(cell.clone()),
        }
        queue.slots()[LAST].set_acyclic(cell);
        queue.slots()[LENGTH].set_acyclic(Value::int(count(queue) + 1));
    }

    /// Removes the first element. Raises `Queue.Empty`.
    #[ml("Queue.take", "Queue.pop" : "'a Queue.t -> 'a")]
    fn dequeue(queue: &Value) -> Outcome {
        take(queue).ok_or_else(|| Exception::QueueEmpty.raise())
    }

    /// Removes the first element.
    #[ml("Queue.take_opt" : "'a Queue.t -> 'a option")]
    fn dequeue_opt(queue: &Value) -> Value {
        Value::option(take(queue))
    }

    /// The first element. Raises `Queue.Empty`.
    #[ml("Queue.peek", "Queue.top" : "'a Queue.t -> 'a")]
    fn peek(queue: &Value) -> Outcome {
        items(queue).next().ok_or_else(|| Exception::QueueEmpty.raise())
    }

    /// The first element.
    #[ml("Queue.peek_opt" : "'a Queue.t -> 'a option")]
    fn peek_opt(queue: &Value) -> Value {
        Value::option(items(queue).next())
    }

    /// Whether it has no element.
    #[ml("Queue.is_empty" : "'a Queue.t -> bool")]
    fn is_queue_empty(queue: &Value) -> bool {
        count(queue) == 0
    }

    /// The number of elements.
    #[ml("Queue.length" : "'a Queue.t -> int")]
    fn queue_length(queue: &Value) -> i64 {
        count(queue)
    }

    /// Removes every element.
    #[ml("Queue.clear" : "'a Queue.t -> unit")]
    fn clear_queue(queue: &Value) {
        queue.slots().iter().for_each(|slot| slot.set_acyclic(Value::UNIT));
    }

    /// Calls the function on each element, from the first.
    #[ml("Queue.iter" : "('a -> unit) -> 'a Queue.t -> unit")]
    fn iter_queue(vm: &mut Vm, function: &Value, queue: &Value) -> Outcome<()> {
        vm.for_each(function, items(queue))
    }

    /// Folds from the first element.
    #[ml("Queue.fold" : "('b -> 'a -> 'b) -> 'b -> 'a Queue.t -> 'b")]
    fn fold_queue(vm: &mut Vm, function: &Value, initial: Value, queue: &Value) -> Outcome {
        vm.fold(function, initial, items(queue))
    }
);
