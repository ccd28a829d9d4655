//! An array that a script reads in place, an item at a time.
//!
//! Reading the host's own items is slower than reading a copy. So each time the reads have doubled,
//! a copy is tried with a few steps for each of them, which keeps a read at a constant cost.

use super::send::ScriptList;
use super::standard::Items;
use super::{Converted, Step, within};
use crate::host::loan::Loan;
use crate::library::array;
use crate::running::unwind;
use crate::{Limits, Outcome, Session, Tag, Value, Vm};

/// The slot of a loan that holds the copy.
pub const COPY: usize = 0;
/// The one that says whether there is a copy.
pub const IS_COPIED: usize = 1;
const READER: usize = 2;
const READS: usize = 3;

const READS_BEFORE_FIRST_COPY: u64 = 4;
const STEPS_PER_READ: u64 = 8;

/// What a script wants of an array: the part that some indices lead to, or that part's length.
#[derive(Clone, Copy)]
pub struct Request<'r> {
    indices: &'r [Value],
    wants_length: bool,
}

/// `None` if an index is out of bounds.
pub type Answer = Converted<Option<Value>>;

impl Request<'_> {
    /// Whether it wants the part that has been reached.
    #[inline]
    pub fn has_arrived(self) -> bool {
        self.indices.is_empty() && !self.wants_length
    }
}

/// Answers with the length of `items`, or passes the request on to one of them.
#[inline]
pub fn descend<T: ScriptList<I> + ?Sized, I>(
    items: &T,
    request: Request<'_>,
    inner: impl FnOnce(&I, Request<'_>) -> Answer,
) -> Answer {
    items.with_core(|items| {
        let Some((index, indices)) = request.indices.split_first() else {
            return Ok(request.wants_length.then(|| Value::int(items.items().len() as i64)));
        };
        let Ok(index) = usize::try_from(index.as_int()) else { return Ok(None) };
        let Some(item) = items.item(index) else { return Ok(None) };
        inner(item, Request { indices, ..request })
            .map_err(|error| within(error, Step::Item(index)))
    })
}

/// The script's value for an array that `read` answers for.
pub fn lend<'h>(session: &mut Session<'h>, read: impl Fn(Request<'_>) -> Answer + 'h) -> Value {
    let reader = session.lend(1, move |_, request| {
        let wants_length = request.first().is_some_and(Value::is_true);
        let indices = request.get(1..).unwrap_or_default();
        read(Request { indices, wants_length }).map(Value::option)
    });
    Value::slots_from(&mut [Value::UNIT, Value::UNIT, reader, Value::int(0)])
}

/// `request` says whether a length is wanted, and then has the indices.
#[inline]
pub(crate) fn read(vm: &mut Vm, loan: &Value, request: &Value) -> Outcome {
    debug_assert_eq!(request.tag(), Some(Tag::FIRST));
    let reader = Loan::of(&loan.record_field(READER));
    let ask = |request| {
        vm.session.call_host(reader, request).map(|found| found.fields().first().cloned())
    };
    let reads = loan.record_field(READS).as_int() as u64 + 1;
    loan.set_slot(READS, Value::int(reads as i64));
    if reads.is_power_of_two()
        && reads >= READS_BEFORE_FIRST_COPY
        && let Ok(Some(copy)) = Limits::new().steps(reads * STEPS_PER_READ).run(|| ask(&[]))
    {
        loan.slots()[COPY].set_acyclic(copy);
        loan.set_slot(IS_COPIED, Value::int(1));
    }
    ask(request.fields()).map_err(unwind::abort_with)?.ok_or_else(array::out_of_bounds)
}
