//! Stacks. One is two slots: the length, and the list of its items from the top.

use super::declare::primitives;
use super::list;
use crate::values::exception::Exception;
use crate::{Outcome, Value, Vm};

const LENGTH: usize = 0;
const ITEMS: usize = 1;

#[inline]
fn replace(stack: &Value, items: Value, length: i64) {
    stack.slots()[LENGTH].set_acyclic(Value::int(length));
    stack.slots()[ITEMS].set_acyclic(items);
}

#[inline]
fn first(stack: &Value) -> Option<Value> {
    stack.record_field(ITEMS).fields().first().cloned()
}

#[inline]
fn take(stack: &Value) -> Option<Value> {
    let item = first(stack)?;
    replace(stack, stack.record_field(ITEMS).field(1).clone(), stack_length(stack) - 1);
    Some(item)
}

primitives!(
    /// An empty last-in, first-out stack.
    #[ml("Stack.create" : "unit -> 'a Stack.t")]
    fn create_stack(_unit: ()) -> Value {
        Value::slots_with(2, |_| Value::UNIT)
    }

    /// Adds on top.
    #[ml("Stack.push" : "'a -> 'a Stack.t -> unit")]
    fn push(item: Value, stack: &Value) {
        if !item.is_plain() {
            stack.watch();
        }
        replace(stack, Value::pair(item, stack.record_field(ITEMS)), stack_length(stack) + 1);
    }

    /// Removes the top element. Raises `Stack.Empty`.
    #[ml("Stack.pop" : "'a Stack.t -> 'a")]
    fn pop(stack: &Value) -> Outcome {
        take(stack).ok_or_else(|| Exception::StackEmpty.raise())
    }

    /// Removes the top element.
    #[ml("Stack.pop_opt" : "'a Stack.t -> 'a option")]
    fn pop_opt(stack: &Value) -> Value {
        Value::option(take(stack))
    }

    /// The top element. Raises `Stack.Empty`.
    #[ml("Stack.top" : "'a Stack.t -> 'a")]
    fn top(stack: &Value) -> Outcome {
        first(stack).ok_or_else(|| Exception::StackEmpty.raise())
    }

    /// The top element.
    #[ml("Stack.top_opt" : "'a Stack.t -> 'a option")]
    fn top_opt(stack: &Value) -> Value {
        Value::option(first(stack))
    }

    /// Whether it has no element.
    #[ml("Stack.is_empty" : "'a Stack.t -> bool")]
    fn is_stack_empty(stack: &Value) -> bool {
        stack_length(stack) == 0
    }

    /// The number of elements.
    #[ml("Stack.length" : "'a Stack.t -> int")]
    fn stack_length(stack: &Value) -> i64 {
        stack.record_field(LENGTH).as_int()
    }

    /// Removes every element.
    #[ml("Stack.clear" : "'a Stack.t -> unit")]
    fn clear_stack(stack: &Value) {
        replace(stack, Value::UNIT, 0);
    }

    /// Calls the function on each element, from the top.
    #[ml("Stack.iter" : "('a -> unit) -> 'a Stack.t -> unit")]
    fn iter_stack(vm: &mut Vm, function: &Value, stack: &Value) -> Outcome<()> {
        list::iter(vm, function, &stack.record_field(ITEMS))
    }

    /// Folds from the top.
    #[ml("Stack.fold" : "('b -> 'a -> 'b) -> 'b -> 'a Stack.t -> 'b")]
    fn fold_stack(vm: &mut Vm, function: &Value, initial: Value, stack: &Value) -> Outcome {
        list::fold_left(vm, function, initial, stack.record_field(ITEMS))
    }
);
