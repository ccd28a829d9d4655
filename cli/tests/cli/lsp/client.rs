//! An editor's side of the protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::command::BINARY;

pub struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    folder: TempDir,
    requests: i64,
    version: i64,
    /// Those that came while an answer was awaited.
    notifications: Vec<Value>,
}

impl Client {
    /// A server for a folder that has `files`.
    pub fn start(arguments: &[&str], files: &[(&str, &str)]) -> Client {
        let folder = tempfile::Builder::new().prefix("a é#").tempdir().unwrap();
        files
            .iter()
            .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let mut command = Command::new(BINARY);
        command
            .arg("lsp")
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = command.spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut client =
            Client { server, output, folder, requests: 0, version: 0, notifications: Vec::new() };
        client.request("initialize", json!({ "capabilities": {} }));
        client.notify("initialized", json!({}));
        client
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        let path =
            self.path(name).to_str().unwrap().replace('\\', "/").replace("a é#", "a%20%C3%A9%23");
        format!("file:///{}", path.trim_start_matches('/'))
    }

    pub fn send_raw(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_raw(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.output.read_line(&mut header).unwrap() > 0, "the server has ended");
        }
        let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader(self.output.by_ref().take(length)).unwrap()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        self.send(
            &json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params })
                .to_string(),
        );
        loop {
            match self.receive() {
                response if response["id"] == self.requests => return response,
                other => self.notifications.push(other),
            }
        }
    }

    /// A request about a position, with any `more` parameters.
    pub fn ask(
        &mut self,
        method: &str,
        name: &str,
        [line, character]: [u32; 2],
        mut more: Value,
    ) -> Value {
        more["textDocument"] = json!({ "uri": self.uri(name) });
        more["position"] = json!({ "line": line, "character": character });
        let mut response = self.request(&format!("textDocument/{method}"), more);
        response.get("error").cloned().unwrap_or_else(|| response["result"].take())
    }

    pub fn open(&mut self, name: &str, language: &str, text: &str) {
        self.version += 1;
        let item = json!({ "uri": self.uri(name), "languageId": language, "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn edit(&mut self, name: &str, range: &Value, text: &str) {
        self.version += 1;
        let document = json!({ "uri": self.uri(name), "version": self.version });
        let changes = json!([{ "range": range, "text": text }]);
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    /// Waits until the diagnostics of a file are as `expected` wants them.
    pub fn diagnostics(&mut self, name: &str, expected: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let uri = self.uri(name);
        let is_own = |message: &Value| message["params"]["uri"] == uri;
        loop {
            while !self.notifications.iter().any(is_own) {
                let message = self.receive();
                self.notifications.push(message);
            }
            // The first may be a stopgap. No request is answered before the last.
            self.request("wait", Value::Null);
            let last = self.notifications.extract_if(.., |message| is_own(message)).last().unwrap();
            let all = last["params"]["diagnostics"].as_array().unwrap();
            if expected(all) {
                return all.clone();
            }
        }
    }

    /// Gives the exit code.
    pub fn finish(mut self) -> i32 {
        self.request("shutdown", Value::Null);
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code().unwrap()
    }
}

pub fn range([line, character]: [u32; 2], end: [u32; 2]) -> Value {
    json!({ "start": { "line": line, "character": character }, "end": { "line": end[0], "character": end[1] } })
}
