//! Where scripts read and write.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, Read, Write};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;

use crate::limits::budget::{self, Charge, Finally};
use crate::running::unwind::{self, abort_with};
use crate::{Error, ErrorKind, Outcome, Unwind};

/// The input and output of scripts. Each stream that is not replaced stays as it was, which at
/// first is the process's own.
#[derive(Clone, Default)]
#[must_use]
pub struct Console {
    input: Option<Rc<RefCell<dyn BufRead>>>,
    output: Option<Rc<RefCell<dyn Write>>>,
    error_output: Option<Rc<RefCell<dyn Write>>>,
}

thread_local! {
    /// It is empty outside `Console::run`, so it needs no destructor, and works while the thread exits.
    static CONSOLE: RefCell<ManuallyDrop<Console>> =
        const { RefCell::new(ManuallyDrop::new(Console { input: None, output: None, error_output: None })) };
}

impl Console {
    /// A console that replaces no stream.
    pub fn new() -> Console {
        Console::default()
    }

    /// Scripts read their lines from `input`.
    pub fn input(self, input: impl BufRead + 'static) -> Console {
        Console { input: Some(Rc::new(RefCell::new(input))), ..self }
    }

    /// Scripts print to `output`.
    pub fn output(self, output: impl Write + 'static) -> Console {
        Console { output: Some(Rc::new(RefCell::new(output))), ..self }
    }

    /// `prerr_string` and its kin print to `output`.
    pub fn error_output(self, output: impl Write + 'static) -> Console {
        Console { error_output: Some(Rc::new(RefCell::new(output))), ..self }
    }

    /// Runs `action`. The scripts that it runs on this thread use this console.
    pub fn run<R>(&self, action: impl FnOnce() -> R) -> R {
        let outer = current();
        install(Console {
            input: self.input.clone().or(outer.input.clone()),
            output: self.output.clone().or(outer.output.clone()),
            error_output: self.error_output.clone().or(outer.error_output.clone()),
        });
        let _restore = Finally(|| install(outer.clone()));
        action()
    }
}

impl fmt::Debug for Console {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Console").finish_non_exhaustive()
    }
}

/// Exchanges the thread's console with that of a task.
#[cfg(feature = "tasks")]
pub(crate) fn swap(console: &mut Console) {
    CONSOLE.with_borrow_mut(|own| std::mem::swap(&mut **own, console));
}

fn current() -> Console {
    CONSOLE.with_borrow(|console| Console::clone(console))
}

fn install(console: Console) {
    drop(ManuallyDrop::into_inner(CONSOLE.replace(ManuallyDrop::new(console))));
}

/// An output that collects what scripts print. Its clones share one text, which counts against
/// the memory limit until it is taken.
#[derive(Clone, Default)]
pub struct CapturedOutput(Rc<RefCell<(Vec<u8>, Charge)>>);

impl CapturedOutput {
    /// An empty one.
    pub fn new() -> CapturedOutput {
        CapturedOutput::default()
    }

    /// Removes and returns the text so far. Bytes that are not UTF-8 become U+FFFD.
    pub fn take(&self) -> String {
        let (text, _charge) = self.0.take();
        String::from_utf8_lossy(&text).into_owned()
    }
}

impl fmt::Debug for CapturedOutput {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("CapturedOutput").finish_non_exhaustive()
    }
}

impl Write for CapturedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (text, charge) = &mut *self.0.borrow_mut();
        let refused = |unwind| io::Error::other(unwind::into_error(unwind, None));
        if text.capacity() - text.len() < bytes.len() {
            let more = bytes.len().max(text.len() / 16).max(64);
            charge.grow(text, more).map_err(refused)?;
        }
        text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `action`, and returns its result with all that scripts printed meanwhile on this thread.
pub fn capture_output<R>(action: impl FnOnce() -> R) -> (R, String) {
    let output = CapturedOutput::new();
    let result = Console::new().output(output.clone()).run(action);
    (result, output.take())
}

/// A script's `out_channel`.
#[derive(Clone, Copy)]
pub(crate) enum Channel {
    Output,
    ErrorOutput,
}

impl Channel {
    pub(crate) fn numbered(number: i64) -> Channel {
        if number == Channel::Output as i64 { Channel::Output } else { Channel::ErrorOutput }
    }

    fn with(self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
        let result = match (self, current()) {
            (Channel::Output, Console { output: Some(sink), .. })
            | (Channel::ErrorOutput, Console { error_output: Some(sink), .. }) => sink
                .try_borrow_mut()
                .map_err(io::Error::other)
                .and_then(|mut sink| action(&mut *sink)),
            (Channel::Output, _) => action(&mut io::stdout()),
            (Channel::ErrorOutput, _) => action(&mut io::stderr()),
        };
        result.map_err(|error| io_failure("cannot write output", error))
    }

    pub(crate) fn write(self, bytes: &[u8]) -> Outcome<()> {
        budget::scan(bytes.len())?;
        self.with(|sink| sink.write_all(bytes))
    }

    pub(crate) fn flush(self) -> Outcome<()> {
        self.with(|sink| sink.flush())
    }
}

/// The next line without its end, or `None` at the end of input.
pub(crate) fn read_line() -> Outcome<Option<Vec<u8>>> {
    const PIECE: u64 = 1 << 16;
    Channel::Output.flush()?;
    let mut line = Vec::new();
    // In pieces, so that an endless line meets the memory limit.
    while !line.ends_with(b"\n") {
        budget::reserve(line.len())?;
        let wanted = PIECE.max(line.len() as u64);
        let mut read_from =
            |input: &mut dyn BufRead| input.take(wanted).read_until(b'\n', &mut line);
        let count = match current().input {
            Some(input) => input
                .try_borrow_mut()
                .map_err(io::Error::other)
                .and_then(|mut input| read_from(&mut *input)),
            None => read_from(&mut io::stdin().lock()),
        };
        if count.map_err(|error| io_failure("cannot read input", error))? == 0 {
            return Ok((!line.is_empty()).then_some(line));
        }
    }
    line.pop();
    line.pop_if(|last| *last == b'\r');
    Ok(Some(line))
}

fn io_failure(action: &str, error: io::Error) -> Unwind {
    abort_with(error.downcast::<Error>().unwrap_or_else(|error| {
        Error::new(ErrorKind::Io, format!("{action}: {error}")).caused_by(Arc::new(error))
    }))
}
