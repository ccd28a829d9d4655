//! Queues and stacks. Both are three slots: the length, the list to take from, and, for a queue,
//! the later arrivals in reverse.

use super::declare::primitives;
use super::list;
use crate::values::exception::Exception;
use crate::{Outcome, Value, Vm};

const LENGTH: usize = 0;
const FRONT: usize = 1;
const BACK: usize = 2;

fn empty() -> Value {
    Value::slots_with(3, |_| Value::UNIT)
}

fn count(container: &Value) -> i64 {
    container.record_field(LENGTH).as_int()
}

fn put(container: &Value, side: usize, item: Value) {
    if !item.is_plain() {
        container.watch();
    }
    container.slots()[side].set_acyclic(Value::pair(item, container.record_field(side)));
    container.slots()[LENGTH].set_acyclic(Value::int(count(container) + 1));
}

fn all(container: &Value) -> Outcome {
    list::append(container.record_field(FRONT), list::reverse(container.record_field(BACK))?)
}

fn next(container: &Value) -> Outcome<Option<Value>> {
    if container.record_field(FRONT).tag().is_none() {
        container.slots()[FRONT].set_acyclic(all(container)?);
        container.slots()[BACK].set_acyclic(Value::UNIT);
    }
    Ok(container.record_field(FRONT).fields().first().cloned())
}

fn take(container: &Value) -> Outcome<Option<Value>> {
    let Some(first) = next(container)? else { return Ok(None) };
    container.slots()[FRONT].set_acyclic(container.record_field(FRONT).field(1).clone());
    container.slots()[LENGTH].set_acyclic(Value::int(count(container) - 1));
    Ok(Some(first))
}

fn discard_all(container: &Value) {
    container.slots().iter().for_each(|slot| slot.set_acyclic(Value::UNIT));
}

primitives!(
    /// An empty first-in, first-out queue.
    #[ml("Queue.create" : "unit -> 'a Queue.t")]
    fn create_queue(_unit: ()) -> Value {
        empty()
    }

    /// Adds at the end.
    #[ml("Queue.add", "Queue.push" : "'a -> 'a Queue.t -> unit")]
    fn enqueue(item: Value, queue: &Value) {
        put(queue, BACK, item);
    }

    /// Removes the first element. Raises `Queue.Empty`.
    #[ml("Queue.take", "Queue.pop" : "'a Queue.t -> 'a")]
    fn dequeue(queue: &Value) -> Outcome {
        take(queue)?.ok_or_else(|| Exception::QueueEmpty.raise())
    }

    /// Removes the first element.
    #[ml("Queue.take_opt" : "'a Queue.t -> 'a option")]
    fn dequeue_opt(queue: &Value) -> Outcome {
        take(queue).map(Value::option)
    }

    /// The first element. Raises `Queue.Empty`.
    #[ml("Queue.peek", "Queue.top" : "'a Queue.t -> 'a")]
    fn peek(queue: &Value) -> Outcome {
        next(queue)?.ok_or_else(|| Exception::QueueEmpty.raise())
    }

    /// The first element.
    #[ml("Queue.peek_opt" : "'a Queue.t -> 'a option")]
    fn peek_opt(queue: &Value) -> Outcome {
        next(queue).map(Value::option)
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
        discard_all(queue);
    }

    /// Calls the function on each element, from the first.
    #[ml("Queue.iter" : "('a -> unit) -> 'a Queue.t -> unit")]
    fn iter_queue(vm: &mut Vm, function: &Value, queue: &Value) -> Outcome<()> {
        list::iter(vm, function, &all(queue)?)
    }

    /// Folds from the first element.
    #[ml("Queue.fold" : "('b -> 'a -> 'b) -> 'b -> 'a Queue.t -> 'b")]
    fn fold_queue(vm: &mut Vm, function: &Value, initial: Value, queue: &Value) -> Outcome {
        list::fold_left(vm, function, initial, all(queue)?)
    }

    /// An empty last-in, first-out stack.
    #[ml("Stack.create" : "unit -> 'a Stack.t")]
    fn create_stack(_unit: ()) -> Value {
        empty()
    }

    /// Adds on top.
    #[ml("Stack.push" : "'a -> 'a Stack.t -> unit")]
    fn push(item: Value, stack: &Value) {
        put(stack, FRONT, item);
    }

    /// Removes the top element. Raises `Stack.Empty`.
    #[ml("Stack.pop" : "'a Stack.t -> 'a")]
    fn pop(stack: &Value) -> Outcome {
        take(stack)?.ok_or_else(|| Exception::StackEmpty.raise())
    }

    /// Removes the top element.
    #[ml("Stack.pop_opt" : "'a Stack.t -> 'a option")]
    fn pop_opt(stack: &Value) -> Outcome {
        dequeue_opt(stack)
    }

    /// The top element. Raises `Stack.Empty`.
    #[ml("Stack.top" : "'a Stack.t -> 'a")]
    fn top(stack: &Value) -> Outcome {
        next(stack)?.ok_or_else(|| Exception::StackEmpty.raise())
    }

    /// The top element.
    #[ml("Stack.top_opt" : "'a Stack.t -> 'a option")]
    fn top_opt(stack: &Value) -> Outcome {
        peek_opt(stack)
    }

    /// Whether it has no element.
    #[ml("Stack.is_empty" : "'a Stack.t -> bool")]
    fn is_stack_empty(stack: &Value) -> bool {
        count(stack) == 0
    }

    /// The number of elements.
    #[ml("Stack.length" : "'a Stack.t -> int")]
    fn stack_length(stack: &Value) -> i64 {
        count(stack)
    }

    /// Removes every element.
    #[ml("Stack.clear" : "'a Stack.t -> unit")]
    fn clear_stack(stack: &Value) {
        discard_all(stack);
    }

    /// Calls the function on each element, from the top.
    #[ml("Stack.iter" : "('a -> unit) -> 'a Stack.t -> unit")]
    fn iter_stack(vm: &mut Vm, function: &Value, stack: &Value) -> Outcome<()> {
        iter_queue(vm, function, stack)
    }

    /// Folds from the top.
    #[ml("Stack.fold" : "('b -> 'a -> 'b) -> 'b -> 'a Stack.t -> 'b")]
    fn fold_stack(vm: &mut Vm, function: &Value, initial: Value, stack: &Value) -> Outcome {
        fold_queue(vm, function, initial, stack)
    }
);
