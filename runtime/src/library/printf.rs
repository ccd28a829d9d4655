//! Formatted output. A format is its string, which the compiler has checked against the arguments.
//!
//! A function of this family gives a `PRINTER`: the count of arguments it waits for, the format,
//! its `Destination`, that destination's channel or buffer, and the function to go on with, if any.

use std::sync::OnceLock;

use super::declare::primitives;
use super::{buffer, string};
use crate::host::channel;
use crate::host::console::Stream;
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::values::format::{self, Amount, Conversion, Piece, Subject};
use crate::{Outcome, Tag, Value, Vm};

#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Channel,
    Buffer,
    String,
    Nowhere,
}

const DESTINATIONS: [Destination; 4] =
    [Destination::Channel, Destination::Buffer, Destination::String, Destination::Nowhere];

/// A conversion takes about as long as copying this many words.
const WORDS_PER_CONVERSION: usize = 64;

type Finish = fn(&mut Vm, &Value, &[Value]) -> Outcome;

/// Set by the first printer, so that a program that makes none is built without the code to print.
static FINISH: OnceLock<Finish> = OnceLock::new();

/// Gives a printer all its arguments.
pub(crate) fn call(vm: &mut Vm, printer: &Value, arguments: &[Value]) -> Outcome {
    FINISH.get().expect("only `start` makes a printer")(vm, printer, arguments)
}

/// `continuation` is `()` if there is none.
#[inline]
fn start(
    vm: &mut Vm,
    destination: Destination,
    [target, continuation]: [Value; 2],
    format: Value,
) -> Outcome {
    budget::scan(format.bytes().len())?;
    let mut is_for_scanning = false;
    let arguments_of = |piece| match piece {
        Piece::Conversion(conversion) => {
            is_for_scanning |= conversion.is_skipped || matches!(conversion.letter, b'[' | b'r');
            conversion.stars() + 1 + usize::from(conversion.subject == Subject::Printer)
        }
        Piece::Text(_) | Piece::Flush => 0,
    };
    let arity: usize = format::pieces(format.bytes()).flatten().map(arguments_of).sum();
    if is_for_scanning {
        return Err(invalid_argument("Printf: this format is only for scanning"));
    }
    let fields =
        [Value::int(arity as i64), format, Value::int(destination as i64), target, continuation];
    FINISH.get_or_init(|| finish);
    let printer = Value::block(Tag::PRINTER, fields);
    if arity == 0 { finish(vm, &printer, &[]) } else { Ok(printer) }
}

/// Prints, now that every argument has come.
#[inline]
fn finish(vm: &mut Vm, printer: &Value, arguments: &[Value]) -> Outcome {
    budget::scan(printer.field(1).bytes().len())?;
    budget::owe_for_words(arguments.len().saturating_mul(WORDS_PER_CONVERSION));
    let destination = DESTINATIONS[printer.field(2).as_int() as usize];
    let target = printer.field(3);
    let continuation = Some(printer.field(4)).filter(|own| own.is_true());
    let is_direct = matches!(destination, Destination::Channel | Destination::Buffer);
    let collected = if is_direct { target.clone() } else { buffer::create(0) };
    let write = |text: &[u8]| match destination {
        Destination::Channel => channel::write(target, text),
        _ => buffer::add_string(&collected, text),
    };
    let mut arguments = arguments.iter().cloned();
    let mut next = || arguments.next().unwrap_or(Value::UNIT);
    let format = if destination == Destination::Nowhere { &[] } else { printer.field(1).bytes() };
    for piece in format::pieces(format).flatten() {
        match piece {
            Piece::Text(text) => write(text)?,
            Piece::Flush if destination == Destination::Channel => channel::flush(target)?,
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
    let is_string = destination == Destination::String;
    let result = if is_string { buffer::contents(&collected)? } else { target.clone() };
    match continuation {
        Some(continuation) => vm.apply(continuation, [result]),
        None => Ok(if is_string { result } else { Value::UNIT }),
    }
}

#[inline]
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
        (Subject::Int | Subject::Int32 | Subject::Int64 | Subject::NativeInt, _) => {
            let (prefix, digits) = integer(conversion, argument.as_int());
            let zeros = "0".repeat(precision.unwrap_or(0).saturating_sub(digits.len()));
            (prefix, Value::string((zeros + &digits).as_bytes()), precision.is_none())
        }
        (_, b'F') if !argument.as_float().is_finite() => {
            let name = format::float_literal(argument.as_float());
            (String::new(), Value::string(name.as_bytes()), true)
        }
        (Subject::Float, letter) => {
            let number = argument.as_float();
            let letter = if letter == b'F' && conversion.flags.alternate { b'h' } else { letter };
            let digits = Value::string(unsigned_float(letter, number, precision).as_bytes());
            (sign(conversion, number.is_sign_negative() && !number.is_nan()), digits, true)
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

#[inline]
fn sign(conversion: &Conversion, is_negative: bool) -> String {
    let sign = if is_negative { Some(b'-') } else { conversion.flags.positive_sign };
    sign.map(char::from).into_iter().collect()
}

/// What goes before any zeros, and the digits.
#[inline]
fn integer(conversion: &Conversion, number: i64) -> (String, String) {
    let is_signed = matches!(conversion.letter, b'd' | b'i');
    let number = if conversion.subject == Subject::Int32 && !is_signed {
        (number as u32).into()
    } else {
        number
    };
    let base = |prefix: &str| {
        if conversion.flags.alternate && number != 0 { prefix.to_owned() } else { String::new() }
    };
    let decimal = |magnitude: u64| {
        let mut digits = magnitude.to_string();
        if conversion.flags.alternate {
            (1..=digits.len()).rev().step_by(3).skip(1).for_each(|at| digits.insert(at, '_'));
        }
        digits
    };
    match conversion.letter {
        b'x' => (base("0x"), format!("{number:x}")),
        b'X' => (base("0X"), format!("{number:X}")),
        b'o' => (String::new(), format!("{}{number:o}", base("0"))),
        _ if !is_signed => (String::new(), decimal(number as u64)),
        _ => (sign(conversion, number < 0), decimal(number.unsigned_abs())),
    }
}

#[inline]
fn unsigned_float(letter: u8, number: f64, precision: Option<usize>) -> String {
    let magnitude = number.abs();
    let digits = precision.unwrap_or(6);
    match letter {
        b'F' => format::with_point(format::general(magnitude, precision.unwrap_or(12))),
        b'h' if number.is_finite() => format::hexadecimal(magnitude, precision),
        b'h' if number.is_infinite() => "infinity".to_owned(),
        b'E' | b'G' | b'H' => {
            unsigned_float(letter.to_ascii_lowercase(), number, precision).to_uppercase()
        }
        b'f' if number.is_finite() => format::fixed(magnitude, digits),
        b'e' if number.is_finite() => format::scientific(magnitude, digits),
        _ => format::general(magnitude, digits),
    }
}

primitives!(
    /// Prints. The conversions are `%d %i %u %x %X %o %s %S %c %C %f %F %e %E %g %G %h %H %b %B %a %t %! %%`, with `%ld`, `%Ld` and `%nd` for the other integers.
    #[ml("Printf.printf" : "('a, out_channel, unit) format -> 'a")]
    fn printf(vm: &mut Vm, format: Value) -> Outcome {
        fprintf(vm, Value::int(Stream::Output as i64), format)
    }

    /// Prints on the error output.
    #[ml("Printf.eprintf" : "('a, out_channel, unit) format -> 'a")]
    fn eprintf(vm: &mut Vm, format: Value) -> Outcome {
        fprintf(vm, Value::int(Stream::ErrorOutput as i64), format)
    }

    /// Prints on a channel.
    #[ml("Printf.fprintf" : "out_channel -> ('a, out_channel, unit) format -> 'a")]
    fn fprintf(vm: &mut Vm, channel: Value, format: Value) -> Outcome {
        start(vm, Destination::Channel, [channel, Value::UNIT], format)
    }

    /// Gives the text as a string.
    #[ml("Printf.sprintf" : "('a, unit, string) format -> 'a")]
    fn sprintf(vm: &mut Vm, format: Value) -> Outcome {
        start(vm, Destination::String, [Value::UNIT; 2], format)
    }

    /// Appends the text to a buffer.
    #[ml("Printf.bprintf" : "Buffer.t -> ('a, Buffer.t, unit) format -> 'a")]
    fn bprintf(vm: &mut Vm, buffer: Value, format: Value) -> Outcome {
        start(vm, Destination::Buffer, [buffer, Value::UNIT], format)
    }

    /// Passes the text to a function.
    #[ml("Printf.ksprintf", "Printf.kprintf" : "(string -> 'd) -> ('b, unit, string, 'd) format4 -> 'b")]
    fn ksprintf(vm: &mut Vm, continuation: Value, format: Value) -> Outcome {
        start(vm, Destination::String, [Value::UNIT, continuation], format)
    }

    /// Prints on a channel, then passes that to a function.
    #[ml("Printf.kfprintf" : "(out_channel -> 'd) -> out_channel -> ('a, out_channel, unit, 'd) format4 -> 'a")]
    fn kfprintf(vm: &mut Vm, continuation: Value, channel: Value, format: Value) -> Outcome {
        start(vm, Destination::Channel, [channel, continuation], format)
    }

    /// Appends to a buffer, then passes that to a function.
    #[ml("Printf.kbprintf" : "(Buffer.t -> 'd) -> Buffer.t -> ('a, Buffer.t, unit, 'd) format4 -> 'a")]
    fn kbprintf(vm: &mut Vm, continuation: Value, buffer: Value, format: Value) -> Outcome {
        start(vm, Destination::Buffer, [buffer, continuation], format)
    }

    /// As `kfprintf`, but prints nothing.
    #[ml("Printf.ikfprintf" : "('b -> 'd) -> 'b -> ('a, 'b, 'c, 'd) format4 -> 'a")]
    fn ikfprintf(vm: &mut Vm, continuation: Value, target: Value, format: Value) -> Outcome {
        start(vm, Destination::Nowhere, [target, continuation], format)
    }

    /// Joins two formats.
    #[ml("^^" : "('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('f, 'b, 'c, 'e, 'g, 'h) format6 -> ('a, 'b, 'c, 'd, 'g, 'h) format6")]
    fn join(left: &[u8], right: &[u8]) -> Outcome {
        string::append(string::append(left, b"%,")?.bytes(), right)
    }
);
