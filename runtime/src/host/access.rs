//! What a script can reach outside itself, other than its host's own values.

use std::fmt;

/// Something that a script which is loaded at run time may use only if its host grants it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Access {
    /// The standard input and outputs.
    Console,
    /// Every file and folder that the process can reach, and its working directory.
    Files,
    /// `Sys.time`.
    Clock,
    /// The environment variables.
    Environment,
    /// `Sys.argv`.
    Arguments,
}

impl fmt::Display for Access {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Access::Console => "console",
            Access::Files => "files",
            Access::Clock => "clock",
            Access::Environment => "environment",
            Access::Arguments => "arguments",
        })
    }
}
