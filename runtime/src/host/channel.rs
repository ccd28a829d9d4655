//! A script's channels. One of the console's is a number, and a file is an object that closes when
//! it is dropped.
//!
//! All is generic or `#[inline]`, so that only a program that uses files compiles them.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};

use super::console::{self, Stream};
use crate::limits::budget::{self, Charge};
use crate::values::exception::Exception;
use crate::{Outcome, Unwind, Value};

const BUFFER_BYTES: usize = 8 << 10;

/// A call of the system takes about as long as this many steps.
const STEPS_PER_SYSTEM_CALL: usize = 500;

pub(crate) enum Buffered {
    Reader(BufReader<File>),
    Writer(BufWriter<File>),
}

/// `None` once it is closed.
struct FileChannel(RefCell<Option<(Buffered, Charge)>>);

/// Runs a call of the system. Its failure is a `Sys_error`, which starts with `subject` if there is one.
#[inline]
pub(crate) fn system<T>(subject: &[u8], call: impl FnOnce() -> io::Result<T>) -> Outcome<T> {
    budget::spend(STEPS_PER_SYSTEM_CALL + subject.len())?;
    call().map_err(|error| system_error(subject, &error))
}

#[inline]
fn system_error(subject: &[u8], error: &io::Error) -> Unwind {
    let text = error.to_string();
    let reason = text.split(" (os error").next().unwrap_or_default();
    let separator = if subject.is_empty() { "" } else { ": " };
    let message = [subject, separator.as_bytes(), reason.as_bytes()].concat();
    Exception::SysError.raise_with(Value::string(&message))
}

#[inline]
fn closed() -> io::Error {
    io::Error::other("Bad file descriptor")
}

#[inline]
pub(crate) fn of_file(file: File, is_input: bool) -> Outcome {
    let mut charge = Charge::NONE;
    charge.add(BUFFER_BYTES)?;
    let buffered = match is_input {
        true => Buffered::Reader(BufReader::with_capacity(BUFFER_BYTES, file)),
        false => Buffered::Writer(BufWriter::with_capacity(BUFFER_BYTES, file)),
    };
    Ok(Value::object(FileChannel(RefCell::new(Some((buffered, charge))))))
}

#[inline]
fn with_file<T>(
    channel: &Value,
    action: impl FnOnce(&mut Buffered) -> io::Result<T>,
) -> Outcome<T> {
    let done = match channel.as_object::<FileChannel>() {
        Some(FileChannel(file)) => {
            file.borrow_mut().as_mut().map_or_else(|| Err(closed()), |(file, _)| action(file))
        }
        None => Err(io::Error::other("Illegal seek")),
    };
    done.map_err(|error| system_error(b"", &error))
}

#[inline]
fn with_writer(
    channel: &Value,
    action: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome<()> {
    if let Some(number) = channel.small_int() {
        return Stream::numbered(number).with(action);
    }
    with_file(channel, |file| {
        if let Buffered::Writer(writer) = file { action(writer) } else { Err(closed()) }
    })
}

#[inline]
pub(crate) fn with_reader<T>(
    channel: &Value,
    action: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
) -> Outcome<T> {
    if channel.small_int().is_some() {
        return console::with_input(action);
    }
    with_file(channel, |file| {
        if let Buffered::Reader(reader) = file { action(reader) } else { Err(closed()) }
    })
}

#[inline]
pub(crate) fn with_cursor<T>(
    channel: &Value,
    action: impl FnOnce(&mut dyn Seek) -> io::Result<T>,
) -> Outcome<T> {
    budget::spend(STEPS_PER_SYSTEM_CALL)?;
    with_file(channel, |file| match file {
        Buffered::Reader(reader) => action(reader),
        Buffered::Writer(writer) => action(writer),
    })
}

#[inline]
pub(crate) fn write(channel: &Value, bytes: &[u8]) -> Outcome<()> {
    budget::scan(bytes.len())?;
    with_writer(channel, |writer| writer.write_all(bytes))
}

/// As in OCaml, a file that is closed has nothing to send.
#[inline]
pub(crate) fn flush(channel: &Value) -> Outcome<()> {
    match channel.as_object::<FileChannel>() {
        Some(FileChannel(file)) if !matches!(*file.borrow(), Some((Buffered::Writer(_), _))) => {
            return Ok(());
        }
        Some(_) => budget::spend(STEPS_PER_SYSTEM_CALL)?,
        None => {}
    }
    with_writer(channel, |writer| writer.flush())
}

/// The console's channels stay open.
#[inline]
pub(crate) fn close(channel: &Value) {
    if let Some(FileChannel(file)) = channel.as_object() {
        file.take();
    }
}

/// The next line with its end, which is empty at the end of the input.
#[inline]
pub(crate) fn read_line(channel: &Value) -> Outcome<Vec<u8>> {
    const PIECE: u64 = 1 << 16;
    let mut line = Vec::new();
    // In pieces, so that an endless line meets the memory limit.
    while !line.ends_with(b"\n") {
        budget::reserve(line.len())?;
        let wanted = PIECE.max(line.len() as u64);
        let read =
            |input: &mut dyn BufRead| io::Read::take(input, wanted).read_until(b'\n', &mut line);
        if with_reader(channel, read)? == 0 {
            break;
        }
    }
    Ok(line)
}
