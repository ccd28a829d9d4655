//! Reading and writing channels. Only opening one needs a grant.

use std::io::{BufRead, SeekFrom};

use super::declare::primitives;
use crate::host::{channel, console};
use crate::values::exception::Exception;
use crate::{Outcome, Value, Vm};

primitives!(
    /// Prints a string on a channel.
    #[ml("output_string" : "out_channel -> string -> unit")]
    fn output_string(channel: &Value, text: &[u8]) -> Outcome<()> {
        channel::write(channel, text)
    }

    /// Prints a byte on a channel.
    #[ml("output_char" : "out_channel -> char -> unit")]
    fn output_char(channel: &Value, byte: u8) -> Outcome<()> {
        channel::write(channel, &[byte])
    }

    /// Sends what is waiting to be printed.
    #[ml("flush" : "out_channel -> unit")]
    fn flush(channel: &Value) -> Outcome<()> {
        channel::flush(channel)
    }

    /// Reads a line, without its end. Raises `End_of_file`.
    #[ml("input_line" : "in_channel -> string")]
    fn input_line(channel: &Value) -> Outcome {
        let line = match channel.small_int() {
            Some(_) => console::read_line()?,
            None => Some(channel::read_line(channel)?).filter(|line| !line.is_empty()),
        };
        let line = line.ok_or_else(|| Exception::EndOfFile.raise())?;
        Vm::text(line.strip_suffix(b"\n").unwrap_or(&line))
    }

    /// The next byte, or -1 at the end.
    #[ml("%read_byte" : "in_channel -> int")]
    fn read_byte(channel: &Value) -> Outcome<i64> {
        channel::with_reader(channel, |reader: &mut dyn BufRead| {
            let byte = reader.fill_buf()?.first().copied();
            reader.consume(usize::from(byte.is_some()));
            Ok(byte.map_or(-1, i64::from))
        })
    }

    /// At most so many bytes, and none only at the end.
    #[ml("%read" : "in_channel -> int -> string")]
    fn read(channel: &Value, most: i64) -> Outcome {
        channel::with_reader(channel, |reader: &mut dyn BufRead| {
            let ready = reader.fill_buf()?;
            let count = ready.len().min(most.try_into().unwrap_or(0));
            let text = Vm::text(&ready[..count]);
            reader.consume(count);
            Ok(text)
        })?
    }

    /// Lets go of a channel's file.
    #[ml("%close" : "'channel -> unit")]
    fn close(channel: &Value) {
        channel::close(channel);
    }

    /// Moves to a position in a channel's file.
    #[ml("%seek" : "'channel -> int -> unit")]
    fn seek(channel: &Value, position: i64) -> Outcome<()> {
        channel::with_cursor(channel, |file| file.seek(SeekFrom::Start(position as u64)).map(drop))
    }

    /// The position in a channel's file.
    #[ml("%position" : "'channel -> int")]
    fn position(channel: &Value) -> Outcome<i64> {
        channel::with_cursor(channel, |file| Ok(file.stream_position()? as i64))
    }

    /// The length of a channel's file.
    #[ml("%file_length" : "'channel -> int")]
    fn length(channel: &Value) -> Outcome<i64> {
        channel::with_cursor(channel, |file| {
            let position = file.stream_position()?;
            let length = file.seek(SeekFrom::End(0))?;
            file.seek(SeekFrom::Start(position)).map(|_| length as i64)
        })
    }
);
