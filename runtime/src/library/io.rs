//! The console. A script loaded at run time may use these only if its host grants it one.

use super::declare::primitives;
use super::{float, int};
use crate::host::console::{self, Stream};
use crate::values::exception::Exception;
use crate::{Outcome, Vm};

#[inline]
fn write_line(stream: Stream, text: &[u8]) -> Outcome<()> {
    stream.write(text)?;
    stream.write(b"\n")
}

primitives!(
    /// Prints a string.
    #[ml("print_string" : "string -> unit")]
    fn print_string(text: &[u8]) -> Outcome<()> {
        Stream::Output.write(text)
    }

    /// Prints a string and a line end.
    #[ml("print_endline" : "string -> unit")]
    fn print_endline(text: &[u8]) -> Outcome<()> {
        write_line(Stream::Output, text)
    }

    /// Prints a line end.
    #[ml("print_newline" : "unit -> unit")]
    fn print_newline(_unit: ()) -> Outcome<()> {
        print_string(b"\n")
    }

    /// Prints a byte.
    #[ml("print_char" : "char -> unit")]
    fn print_char(byte: u8) -> Outcome<()> {
        print_string(&[byte])
    }

    /// Prints an integer.
    #[ml("print_int" : "int -> unit")]
    fn print_int(number: i64) -> Outcome<()> {
        print_string(int::to_string(number).bytes())
    }

    /// Prints a float, as `string_of_float` spells it.
    #[ml("print_float" : "float -> unit")]
    fn print_float(number: f64) -> Outcome<()> {
        print_string(float::to_string(number).bytes())
    }

    /// Prints a string on the error output.
    #[ml("prerr_string" : "string -> unit")]
    fn prerr_string(text: &[u8]) -> Outcome<()> {
        Stream::ErrorOutput.write(text)
    }

    /// Prints a string and a line end on the error output.
    #[ml("prerr_endline" : "string -> unit")]
    fn prerr_endline(text: &[u8]) -> Outcome<()> {
        write_line(Stream::ErrorOutput, text)
    }

    /// Prints a line end on the error output.
    #[ml("prerr_newline" : "unit -> unit")]
    fn prerr_newline(_unit: ()) -> Outcome<()> {
        prerr_string(b"\n")
    }

    /// Prints an integer on the error output.
    #[ml("prerr_int" : "int -> unit")]
    fn prerr_int(number: i64) -> Outcome<()> {
        prerr_string(int::to_string(number).bytes())
    }

    /// Reads a line, without its end. Raises `End_of_file`.
    #[ml("read_line" : "unit -> string")]
    fn read_line(_unit: ()) -> Outcome {
        Vm::text(&console::read_line()?.ok_or_else(|| Exception::EndOfFile.raise())?)
    }

    /// Reads a line that holds an integer. Raises `Failure`.
    #[ml("read_int" : "unit -> int")]
    fn read_int(_unit: ()) -> Outcome<i64> {
        int::of_string(read_line(())?.bytes())
    }

    /// Reads a line that may hold an integer.
    #[ml("read_int_opt" : "unit -> int option")]
    fn read_int_opt(_unit: ()) -> Outcome {
        int::of_string_opt(read_line(())?.bytes())
    }

    /// Reads a line that holds a number. Raises `Failure`.
    #[ml("read_float" : "unit -> float")]
    fn read_float(_unit: ()) -> Outcome<f64> {
        float::of_string(read_line(())?.bytes())
    }

    /// The input.
    #[ml("stdin" : "in_channel")]
    fn stdin() -> i64 {
        0
    }

    /// The output.
    #[ml("stdout" : "out_channel")]
    fn stdout() -> i64 {
        Stream::Output as i64
    }

    /// The error output.
    #[ml("stderr" : "out_channel")]
    fn stderr() -> i64 {
        Stream::ErrorOutput as i64
    }
);
