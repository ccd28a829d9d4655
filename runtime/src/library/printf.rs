//! Formatted output. A format is its string, which the compiler has checked against the arguments.
//!
//! A function of this family gives a `PRINTER`: the count of arguments it waits for, the format,
//! its `Destination`, and that destination's channel, buffer or continuation.

use super::declare::primitives;
use super::{buffer, string};
use crate::host::console::Channel;
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::values::format::{self, Amount, Conversion, Piece, Subject};
use crate::{Outcome, Tag, Value, Vm};

#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Channel,
    Buffer,
    String,
    Continuation,
}

const DESTINATIONS: [Destination; 4] =
    [Destination::Channel, Destination::Buffer, Destination::String, Destination::Continuation];

/// A conversion takes about as long as copying this many words.
const WORDS_PER_CONVERSION: usize = 64;

fn start(vm: &mut Vm, destination: Destination, target: Value, format: Value) -> Outcome {
    budget::scan(format.bytes().len())?;
    let arguments_of = |piece| match piece {
        Piece::Conversion(conversion) => {
            conversion.stars() + 1 + usize::from(conversion.subject == Subject::Printer)
        }
        Piece::Text(_) | Piece::Flush => 0,
    };
    let arity: usize = format::pieces(format.bytes()).flatten().map(arguments_of).sum();
    let fields = [Value::int(arity as i64), format, Value::int(destination as i64), target];
    let printer = Value::block(Tag::PRINTER, fields);
    if arity == 0 { finish(vm, &printer, &[]) } else { Ok(printer) }
}

/// Prints, now that every argument has come.
pub(crate) fn finish(vm: &mut Vm, printer: &Value, arguments: &[Value]) -> Outcome {
    budget::scan(printer.field(1).bytes().len())?;
    budget::owe_for_words(arguments.len().saturating_mul(WORDS_PER_CONVERSION));
    let destination = DESTINATIONS[printer.field(2).as_int() as usize];
    let target = printer.field(3);
    let is_direct = matches!(destination, Destination::Channel | Destination::Buffer);
    let collected = if is_direct { target.clone() } else { buffer::create(0) };
    let write = |text: &[u8]| match destination {
        Destination::Channel => Channel::numbered(target.as_int()).write(text),
        _ => buffer::add_string(&collected, text),
    };
    let mut arguments = arguments.iter().cloned();
    let mut next = || arguments.next().unwrap_or(Value::UNIT);
    for piece in format::pieces(printer.field(1).bytes()).flatten() {
        match piece {
            Piece::Text(text) => write(text)?,
            Piece::Flush if destination == Destination::Channel => {
                Channel::numbered(target.as_int()).flush()?
            }
            Piece::Flush => {}
            Piece::Conversion(conversion) => {
                let mut amount = |amount| match amount {
                    Amount::Fixed(number) => i64::try_from(number).unwrap_or(i64::MAX),
                    Amount::Argument => next().as_int(),
                };
                let width = conversion.width.map(&mut amount);
                let precision = conversion.precision.map(amount);
                let channel = if is_direct { target.clone() } else { Value::UNIT };
                let text = match conversion.subject {
                    Subject::Printer => vm.apply(&next(), [channel, next()])?,
                    Subject::Action => vm.apply(&next(), [channel])?,
                    _ => convert(&conversion, width.unwrap_or(0), precision, &next())?,
                };
                write(text.bytes())?;
            }
        }
    }
    match destination {
        Destination::Channel | Destination::Buffer => Ok(Value::UNIT),
        Destination::String => buffer::contents(&collected),
        Destination::Continuation => vm.apply(target, [buffer::contents(&collected)?]),
    }
}

fn convert(
    conversion: &Conversion,
    width: i64,
    precision: Option<i64>,
    argument: &Value,
) -> Outcome {
    let size = |amount: i64| usize::try_from(amount.unsigned_abs()).unwrap_or(usize::MAX);
    let precision = precision.map(size);
    // The digits are copied up to three times on their way.
    budget::make_room(precision.unwrap_or(0).saturating_mul(4))?;
    budget::scan(precision.unwrap_or(0))?;
    let (prefix, body, takes_zeros) = match (conversion.subject, conversion.letter) {
        (Subject::Int, _) => {
            let (prefix, digits) = integer(conversion, argument.as_int());
            let zeros = "0".repeat(precision.unwrap_or(0).saturating_sub(digits.len()));
            (prefix, Value::string((zeros + &digits).as_bytes()), precision.is_none())
        }
        (Subject::Float, letter) => {
            let number = argument.as_float();
            let digits = Value::string(unsigned_float(letter, number, precision).as_bytes());
            let is_negative = number.is_sign_negative()
                && !number.is_nan()
                && !digits.bytes().starts_with(b"neg");
            (sign(conversion, is_negative), digits, number.is_finite())
        }
        (_, b'S') => {
            let opened = string::append(b"\"", string::escaped(argument.bytes())?.bytes())?;
            (String::new(), string::append(opened.bytes(), b"\"")?, false)
        }
        (_, b'C') => return Vm::text(format::char_literal(argument.as_int() as u8).as_bytes()),
        (Subject::Char, _) => return Vm::text(&[argument.as_int() as u8]),
        (Subject::Bool, _) => {
            (String::new(), super::control::string_of_bool(argument.is_true()), false)
        }
        _ => (String::new(), argument.clone(), false),
    };
    let prefix = prefix.as_bytes();
    let body = body.bytes();
    let padding = size(width).saturating_sub(prefix.len() + body.len());
    let (filler, prefix_at, body_at) = match conversion.flags {
        flags if flags.left || width < 0 => (b' ', 0, prefix.len()),
        flags if flags.zeros && takes_zeros => (b'0', 0, prefix.len() + padding),
        _ => (b' ', padding, prefix.len() + padding),
    };
    string::filled(padding + prefix.len() + body.len(), |text| {
        text.fill(filler);
        text[prefix_at..][..prefix.len()].copy_from_slice(prefix);
        text[body_at..][..body.len()].copy_from_slice(body);
    })
}

fn sign(conversion: &Conversion, is_negative: bool) -> String {
    let sign = if is_negative { Some(b'-') } else { conversion.flags.positive_sign };
    sign.map(char::from).into_iter().collect()
}

/// What goes before any zeros, and the digits.
fn integer(conversion: &Conversion, number: i64) -> (String, String) {
    let base = |prefix: &str| {
        if conversion.flags.alternate && number != 0 { prefix.to_owned() } else { String::new() }
    };
    match conversion.letter {
        b'x' => (base("0x"), format!("{number:x}")),
        b'X' => (base("0X"), format!("{number:X}")),
        b'o' => (base("0"), format!("{number:o}")),
        b'u' => (String::new(), (number as u64).to_string()),
        _ => (sign(conversion, number < 0), number.unsigned_abs().to_string()),
    }
}

fn unsigned_float(letter: u8, number: f64, precision: Option<usize>) -> String {
    let magnitude = number.abs();
    let digits = precision.unwrap_or(6);
    match letter {
        b'F' if !number.is_finite() => format::float_literal(number),
        b'F' => format::with_point(format::general(magnitude, precision.unwrap_or(12))),
        b'E' | b'G' => {
            unsigned_float(letter.to_ascii_lowercase(), number, precision).to_uppercase()
        }
        b'f' if number.is_finite() => format::fixed(magnitude, digits),
        b'e' if number.is_finite() => format::scientific(magnitude, digits),
        _ => format::general(magnitude, digits),
    }
}

primitives!(
    /// Prints. The conversions are `%d %i %u %x %X %o %s %S %c %C %f %F %e %E %g %G %b %B %a %t %! %%`.
    #[ml("Printf.printf" : "('a, out_channel, unit) format -> 'a")]
    fn printf(vm: &mut Vm, format: Value) -> Outcome {
        fprintf(vm, Channel::Output as i64, format)
    }

    /// Prints on the error output.
    #[ml("Printf.eprintf" : "('a, out_channel, unit) format -> 'a")]
    fn eprintf(vm: &mut Vm, format: Value) -> Outcome {
        fprintf(vm, Channel::ErrorOutput as i64, format)
    }

    /// Prints on a channel.
    #[ml("Printf.fprintf" : "out_channel -> ('a, out_channel, unit) format -> 'a")]
    fn fprintf(vm: &mut Vm, channel: i64, format: Value) -> Outcome {
        start(vm, Destination::Channel, Value::int(channel), format)
    }

    /// Gives the text as a string.
    #[ml("Printf.sprintf" : "('a, unit, string) format -> 'a")]
    fn sprintf(vm: &mut Vm, format: Value) -> Outcome {
        start(vm, Destination::String, Value::UNIT, format)
    }

    /// Appends the text to a buffer.
    #[ml("Printf.bprintf" : "Buffer.t -> ('a, Buffer.t, unit) format -> 'a")]
    fn bprintf(vm: &mut Vm, buffer: Value, format: Value) -> Outcome {
        start(vm, Destination::Buffer, buffer, format)
    }

    /// Passes the text to a function.
    #[ml("Printf.ksprintf" : "(string -> 'd) -> ('b, unit, string, 'd) format4 -> 'b")]
    fn ksprintf(vm: &mut Vm, continuation: Value, format: Value) -> Outcome {
        start(vm, Destination::Continuation, continuation, format)
    }

    /// As `Printf.sprintf`. Raises `Invalid_argument` if the format has `@`, as boxes are not supported.
    #[ml("Format.sprintf" : "('a, unit, string) format -> 'a")]
    fn format_sprintf(vm: &mut Vm, format: Value) -> Outcome {
        if string::contains(format.bytes(), b'@')? {
            return Err(invalid_argument("Format.sprintf: `@` directives are not supported"));
        }
        sprintf(vm, format)
    }
);
