//! Where scripts read and write.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, Write};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Arc;

use super::channel;
use crate::limits::budget::{self, Charge, Finally};
use crate::running::unwind::{self, abort_with};
use crate::{Error, ErrorKind, Outcome, Unwind, Value};

/// The input and output of scripts. Each stream that is not replaced stays as it was, which at
/// first is the process's own.
#[derive(Clone, Default)]
#[must_use]
pub struct Console {
    input: Option<Rc<RefCell<dyn BufRead>>>,
    output: Option<Rc<RefCell<dyn Write>>>,
    error_output: Option<Rc<RefCell<dyn Write>>>,
    arguments: Option<Rc<[String]>>,
}

thread_local! {
    /// It is empty outside `Console::run`, so it needs no destructor, and works while the thread exits.
    static CONSOLE: RefCell<ManuallyDrop<Console>> =
        const { RefCell::new(ManuallyDrop::new(Console { input: None, output: None, error_output: None, arguments: None })) };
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

    /// `Sys.argv` is `arguments`, of which the first names the program.
    #[inline]
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Console {
        Console { arguments: Some(arguments.into_iter().map(Into::into).collect()), ..self }
    }

    /// Runs `action`. The scripts that it runs on this thread use this console.
    pub fn run<R>(&self, action: impl FnOnce() -> R) -> R {
        let outer = current();
        install(Console {
            input: self.input.clone().or(outer.input.clone()),
            output: self.output.clone().or(outer.output.clone()),
            error_output: self.error_output.clone().or(outer.error_output.clone()),
            arguments: self.arguments.clone().or(outer.arguments.clone()),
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

/// One of the console's outputs.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Output,
    ErrorOutput,
}

impl Stream {
    pub(crate) fn numbered(number: i64) -> Stream {
        if number == Stream::Output as i64 { Stream::Output } else { Stream::ErrorOutput }
    }

    pub(super) fn with(self, action: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
        let result = match (self, current()) {
            (Stream::Output, Console { output: Some(sink), .. })
            | (Stream::ErrorOutput, Console { error_output: Some(sink), .. }) => sink
                .try_borrow_mut()
                .map_err(io::Error::other)
                .and_then(|mut sink| action(&mut *sink)),
            (Stream::Output, _) => action(&mut io::stdout()),
            (Stream::ErrorOutput, _) => action(&mut io::stderr()),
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

#[inline]
pub(super) fn with_input<T>(action: impl FnOnce(&mut dyn BufRead) -> io::Result<T>) -> Outcome<T> {
    let done = match current().input {
        Some(input) => input
            .try_borrow_mut()
            .map_err(io::Error::other)
            .and_then(|mut input| action(&mut *input)),
        None => action(&mut io::stdin().lock()),
    };
    done.map_err(|error| io_failure("cannot read input", error))
}

/// The next line without its end, or `None` at the end of input.
#[inline]
pub(crate) fn read_line() -> Outcome<Option<Vec<u8>>> {
    Stream::Output.flush()?;
    let mut line = channel::read_line(&Value::UNIT)?;
    if line.is_empty() {
        return Ok(None);
    }
    if line.pop_if(|last| *last == b'\n').is_some() {
        line.pop_if(|last| *last == b'\r');
    }
    Ok(Some(line))
}

#[inline]
pub(crate) fn arguments() -> Rc<[String]> {
    let own =
        || std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect();
    current().arguments.unwrap_or_else(own)
}

fn io_failure(action: &str, error: io::Error) -> Unwind {
    abort_with(error.downcast::<Error>().unwrap_or_else(|error| {
        Error::new(ErrorKind::Io, format!("{action}: {error}")).caused_by(Arc::new(error))
    }))
}
