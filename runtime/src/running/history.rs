//! What a caught exception remembers, so that raising it again loses neither its place nor its cause.
//!
//! The place is an integer in the exception's history field. A host's error cannot be a value, so
//! it waits in a table, under a token that the exception holds for as long as it lives.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use super::code::Address;
use crate::limits::budget::{self, Charge};
use crate::values::exception::{HISTORY, SHARED};
use crate::{Error, Outcome, Tag, TrimOnDrop, Value};

/// What an entry is taken to cost, beside its message.
const ENTRY_BYTES: usize = 256;
/// The table is not swept while it is smaller than this.
const FIRST_SWEEP: usize = 16;

struct Cause {
    token: Value,
    error: Error,
    _charge: Charge,
}

struct Causes {
    /// By the token's address.
    by_token: RefCell<BTreeMap<usize, Cause>>,
    _trim: TrimOnDrop,
}

thread_local! {
    static CAUSES: Causes =
        const { Causes { by_token: RefCell::new(BTreeMap::new()), _trim: TrimOnDrop } };
    /// The size at which to sweep. Zero while the table is empty, which is quick to test.
    static NEXT_SWEEP: Cell<usize> = const { Cell::new(0) };
}

fn encode(origin: Option<Address>) -> Value {
    Value::int(origin.map_or(0, |address| address.0.into()))
}

fn decode(place: &Value) -> Option<Address> {
    u32::try_from(place.as_int()).ok().filter(|number| *number != 0).map(Address)
}

/// Notes where `exception` came from. One that was made in advance, and that others share, stays as
/// it is: each `raise` of it has a place of its own.
#[inline(always)]
pub(crate) fn record(
    exception: &mut Value,
    origin: Option<Address>,
    error: Option<Error>,
) -> Outcome<()> {
    let Some(fields) = exception.fields_mut() else { return Ok(()) };
    fields[HISTORY] = encode(origin);
    error.map_or(Ok(()), |error| keep(&mut fields[HISTORY], error))
}

/// Puts a token around the place in `history`.
#[cold]
#[inline(never)]
fn keep(history: &mut Value, error: Error) -> Outcome<()> {
    let token = Value::block(Tag::FIRST, [history.take()]);
    *history = token.clone();
    let mut charge = Charge::NONE;
    charge.add(ENTRY_BYTES + error.message().len())?;
    let size = CAUSES.try_with(|causes| {
        let mut causes = causes.by_token.borrow_mut();
        causes.insert(token.identity(), Cause { token, error, _charge: charge });
        causes.len()
    });
    NEXT_SWEEP.set(NEXT_SWEEP.get().max(FIRST_SWEEP));
    if size.is_ok_and(|size| size >= NEXT_SWEEP.get()) {
        sweep();
    }
    Ok(())
}

#[inline(always)]
pub(crate) fn has_any(exception: &Value) -> bool {
    exception.field(HISTORY).is_true() && !is_shared(exception)
}

#[inline(always)]
pub(crate) fn is_shared(exception: &Value) -> bool {
    exception.field(HISTORY).is(&Value::int(SHARED))
}

/// A copy of a shared exception, which can note where it came from.
pub(crate) fn own_copy(shared: &Value, origin: Option<Address>) -> Value {
    Value::block_with(Tag::EXCEPTION, shared.fields().len(), |index| match index {
        HISTORY => encode(origin),
        _ => shared.field(index).clone(),
    })
}

/// Where `exception` was first raised, and the host's error behind it.
#[inline(always)]
pub(crate) fn recall(exception: &Value) -> (Option<Address>, Option<Error>) {
    let history = exception.field(HISTORY);
    match history.fields() {
        [place] => (decode(place), cause_of(history)),
        _ => (decode(history), None),
    }
}

#[cold]
fn cause_of(token: &Value) -> Option<Error> {
    let error = CAUSES
        .try_with(|causes| Some(causes.by_token.borrow().get(&token.identity())?.error.clone()));
    let error = error.ok().flatten();
    budget::owe_for_words(error.as_ref().map_or(0, |error| error.message().len()));
    error
}

/// Drops the errors whose exceptions are gone.
#[cold]
fn sweep() {
    // They are dropped after the borrow ends, since a host's destructor may run a script.
    let _dead = CAUSES.try_with(|causes| {
        let (dead, live): (BTreeMap<_, _>, _) =
            causes.by_token.take().into_iter().partition(|(_, cause)| cause.token.is_unique());
        NEXT_SWEEP.set(2 * live.len());
        causes.by_token.replace(live);
        dead
    });
}

/// Sweeps when it is dropped, which is after a session's values.
#[derive(Default)]
pub(crate) struct SweepOnDrop;

impl Drop for SweepOnDrop {
    #[inline]
    fn drop(&mut self) {
        if NEXT_SWEEP.get() > 0 {
            sweep();
        }
    }
}
