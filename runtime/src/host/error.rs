//! The error that a script's caller sees.

use std::error::Error as StdError;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::convert::Path;
use crate::running::trail::LONGEST_TRACE;

pub(crate) type Cause = Arc<dyn StdError + Send + Sync>;

/// Why a script gave no result, and where in the script that happened.
///
/// When a host function failed, [`source`](StdError::source) is that function's error. Only
/// the source then prints its text, so that a chain of errors has it once. `{:#}` prints all that
/// is known: the whole message, and the trace.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    trace: Vec<Frame>,
    path: Path,
    /// The path as text, once that has been asked for.
    shown_path: OnceLock<String>,
    cause: Option<Cause>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The script raised an exception, of no more specific kind, and did not catch it.
    Exception,
    /// An integer was divided by zero.
    DivisionByZero,
    /// An integer result did not fit 64 bits.
    Overflow,
    /// No case of a `match` fitted the value.
    MatchFailure,
    /// A MyPL program used `null`, a bad index, a bad size or a bad conversion.
    InvalidOperation,
    /// A value could not cross between Rust and the script unchanged.
    Conversion,
    /// A host function returned an error.
    Host,
    /// The script used all of its steps.
    StepLimit,
    /// The script's calls nested too deeply.
    DepthLimit,
    /// The script needed more memory than its limit, or than the system would give.
    MemoryLimit,
    /// An [`Interrupt`](crate::Interrupt) stopped the script.
    Interrupted,
    /// Reading input or writing output failed.
    Io,
    /// The script called `exit` with this code.
    Exit(i64),
}

/// A place in a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file that holds the script, or the name that it was compiled under.
    pub file: Arc<str>,
    /// The line, counted from 1.
    pub line: u32,
    /// The column in characters, counted from 1.
    pub column: u32,
    #[doc(hidden)]
    pub span: Range<u32>,
}

/// A call that had not returned when a script failed. It prints as `outer at lib.ml:3:15`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    function: Arc<str>,
    location: Location,
}

impl Frame {
    #[doc(hidden)]
    pub fn new(function: Arc<str>, location: Location) -> Frame {
        Frame { function, location }
    }

    /// The function's name. An unnamed one inside `f` is `f.(fun)`, and code outside any function
    /// is `<top level>`.
    pub fn function(&self) -> &str {
        &self.function
    }

    /// How far it had come.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

/// A message is cut after this many bytes.
pub(crate) const LONGEST_MESSAGE: usize = 8 << 10;

/// `message`, cut short if it is longer than anyone would read.
pub fn clipped(mut message: String) -> String {
    if message.len() > LONGEST_MESSAGE {
        let end = (0..LONGEST_MESSAGE - '…'.len_utf8()).rfind(|end| message.is_char_boundary(*end));
        message = format!("{}…", &message[..end.unwrap_or(0)]);
    }
    message
}

impl Location {
    #[doc(hidden)]
    pub fn new(file: impl Into<Arc<str>>, line: u32, column: u32, span: Range<u32>) -> Location {
        Location { file: file.into(), line, column, span }
    }
}

impl Error {
    #[cold]
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            kind,
            message: clipped(message.into()),
            location: None,
            trace: Vec::new(),
            path: Path::default(),
            shown_path: OnceLock::new(),
            cause: None,
        }))
    }

    pub(crate) fn caused_by(mut self, cause: Cause) -> Error {
        self.0.cause = Some(cause);
        self
    }

    /// Keeps the place that the error already has, which is the more precise.
    #[cold]
    #[doc(hidden)]
    pub fn or_at(mut self, location: Option<Location>) -> Error {
        self.0.location = self.0.location.or(location);
        self
    }

    /// Adds to the path of a failed conversion.
    #[cold]
    pub(crate) fn enclosed(mut self, enclose: impl FnOnce(&mut Path)) -> Error {
        if self.kind() == ErrorKind::Conversion {
            enclose(&mut self.0.path);
            self.0.shown_path.take();
        }
        self
    }

    #[doc(hidden)]
    pub fn steps(&self) -> &Path {
        &self.0.path
    }

    /// Adds the calls that it has left, innermost first.
    pub(crate) fn through(mut self, frames: impl Iterator<Item = Frame>) -> Error {
        let trace = &mut self.0.trace;
        let earlier = trace.len();
        trace.extend(frames);
        let first = trace.get(earlier).map(|frame| frame.location.clone());
        trace.truncate(LONGEST_TRACE);
        self.or_at(first)
    }

    #[doc(hidden)]
    pub fn reworded(mut self, message: String) -> Error {
        self.0.message = clipped(message);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The description, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where in the script it went wrong, if the script had started.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The calls that had not returned, innermost first. A tail call has replaced its caller. Of
    /// more than 64, these are the first 48 and the last 16.
    pub fn trace(&self) -> &[Frame] {
        &self.0.trace
    }

    /// The part of a value that failed to convert, such as `lines[1].cents`. `None` if it was all
    /// of the value, or the error is of another kind.
    pub fn path(&self) -> Option<&str> {
        Some(&**self.0.shown_path.get_or_init(|| self.0.path.to_string()))
            .filter(|path| !path.is_empty())
    }

    fn write(&self, words: &str, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.location().map_or(Ok(()), |location| write!(formatter, "{location}: "))?;
        self.path().map_or(Ok(()), |path| write!(formatter, "at `{path}`, "))?;
        formatter.write_str(words)
    }

    pub(crate) fn is_limit(&self) -> bool {
        use ErrorKind::{DepthLimit, Interrupted, MemoryLimit, StepLimit};
        matches!(self.kind(), StepLimit | DepthLimit | MemoryLimit | Interrupted)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} at {}", self.function, self.location)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if formatter.alternate() {
            self.write(self.message(), formatter)?;
            return self.trace().iter().try_for_each(|frame| write!(formatter, "\n  in {frame}"));
        }
        let words = match (self.kind(), &self.0.cause) {
            (_, None) => self.message(),
            (ErrorKind::Io, Some(_)) => self.message().split(": ").next().unwrap_or_default(),
            (_, Some(_)) => "a host function failed",
        };
        self.write(words, formatter)
    }
}

/// Readable, because `unwrap` and a `main` that returns `Result` print this form.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(self.message(), formatter)?;
        write!(formatter, " [{:?}]", self.kind())
    }
}

/// Compares the kind, the message and the place.
impl PartialEq for Error {
    fn eq(&self, other: &Error) -> bool {
        (self.kind(), self.message(), self.location())
            == (other.kind(), other.message(), other.location())
    }
}

impl Eq for Error {}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}
