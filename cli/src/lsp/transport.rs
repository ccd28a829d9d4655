//! Reads and writes messages. `lsp-server`'s own reader ends at the first that is malformed.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LENGTH: &str = "content-length:";
/// A message that claims to be longer has a wrong header.
const LONGEST: u64 = 256 << 20;
const LONGEST_HEADER: u64 = 1 << 20;

pub(super) enum Incoming {
    Message(Message),
    Malformed { id: Value, code: ErrorCode, reason: String },
}

/// `None` at the end of the input. What comes before a length is passed over, so that a wrong
/// header loses only its own message.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        (input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok()? > 0).then_some(())?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once(LENGTH), length) {
            (Some((_, number)), _) => {
                length = number.trim().parse().ok().filter(|own| *own <= LONGEST)
            }
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    let malformed =
        |id, code, reason: &str| Incoming::Malformed { id, code, reason: reason.to_owned() };
    let value: Value = match serde_json::from_slice(&body) {
        Ok(value) => value,
        Err(error) => {
            return Some(malformed(Value::Null, ErrorCode::ParseError, &error.to_string()));
        }
    };
    let id = value.get("id").cloned();
    let is_answer = value.get("method").is_none()
        && (value.get("result").is_some() || value.get("error").is_some());
    Some(match serde_json::from_value(value) {
        Ok(message @ Message::Request(_)) => Incoming::Message(message),
        Ok(message @ Message::Response(_)) if is_answer => Incoming::Message(message),
        Ok(message @ Message::Notification(_)) if id.is_none() => Incoming::Message(message),
        _ => malformed(
            id.unwrap_or_default(),
            ErrorCode::InvalidRequest,
            "this is no request or notification",
        ),
    })
}

/// An editor that has stopped reading closes the input too, which ends the server.
pub(super) fn write(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// A `Message` cannot have the `null` that stands for an unknown `id`.
pub(super) fn write_error(id: Value, code: ErrorCode, reason: &str) {
    let error = json!({ "code": code as i32, "message": reason });
    let text = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    let _ = write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())
        .and_then(|()| output.flush());
}
