//! As much of an editor as the tests need.

use std::io::BufReader;
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs, thread};

use lsp_server::{Message, Notification, Request, Response};
use serde_json::{Value, json};

/// The first answer waits for cargo to build the macros.
const PATIENCE: Duration = Duration::from_secs(900);

pub struct Client {
    input: ChildStdin,
    output: Receiver<Message>,
    requests: i32,
}

fn uri(path: &Path) -> String {
    format!("file://{}", path.display())
}

impl Client {
    /// Starts rust-analyzer on the crate at `root`, and waits until it has loaded it.
    pub fn start(root: &Path) -> Client {
        let mut command = Command::new("rust-analyzer");
        if let Some(path) = env::var_os("MICROCAML_ANALYZER_PATH") {
            command.env("PATH", path);
            // These would lead it back to the toolchain that runs the test.
            for variable in ["CARGO", "RUSTUP_TOOLCHAIN", "LD_LIBRARY_PATH"] {
                command.env_remove(variable);
            }
        }
        command
            .current_dir(root)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        #[expect(
            clippy::zombie_processes,
            reason = "it ends with the tests, when its input closes"
        )]
        let mut server = command.spawn().unwrap();
        let input = server.stdin.take().unwrap();
        let mut messages = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut messages) {
                let _ = sender.send(message);
            }
        });
        let mut client = Client { input, output, requests: 0 };
        let capabilities = json!({
            "general": { "positionEncodings": ["utf-32"] },
            "experimental": { "serverStatusNotification": true },
        });
        let options = json!({
            "checkOnSave": false,
            "cachePriming": { "enable": false },
            "diagnostics": { "experimental": { "enable": true } },
        });
        client.request(
            "initialize",
            json!({ "rootUri": uri(root), "capabilities": capabilities, "initializationOptions": options }),
        );
        client.notify("initialized", json!({}));
        let status = client.wait_for(|message| match message {
            Message::Notification(status) if status.params["quiescent"] == true => {
                Some(status.params)
            }
            _ => None,
        });
        assert_eq!(status["health"], "ok", "{status}");
        client
    }

    fn send(&mut self, message: impl Into<Message>) {
        message.into().write(&mut self.input).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params));
    }

    fn wait_for<T>(&mut self, wanted: impl Fn(Message) -> Option<T>) -> T {
        loop {
            match self.output.recv_timeout(PATIENCE).expect("rust-analyzer answers") {
                Message::Request(request) => self.send(Response::new_ok(request.id, ())),
                message => {
                    if let Some(found) = wanted(message) {
                        return found;
                    }
                }
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        // The server drops a request when its view of the files changes meanwhile.
        for _ in 0..20 {
            self.requests += 1;
            self.send(Request::new(self.requests.into(), method.to_owned(), &params));
            let response = self.wait_for(|message| match message {
                Message::Response(response) => Some(response),
                _ => None,
            });
            if response.error.is_none() {
                return response.result.unwrap_or_default();
            }
        }
        panic!("{method} keeps failing for {params}");
    }

    pub fn open(&mut self, file: &Path) {
        let text = fs::read_to_string(file).unwrap();
        let document =
            json!({ "uri": uri(file), "languageId": "rust", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// The errors and warnings that the editor shows in `file`.
    pub fn diagnostics(&mut self, file: &Path) -> Vec<Value> {
        const WARNING: u64 = 2;
        let params = json!({ "textDocument": { "uri": uri(file) } });
        let report = self.request("textDocument/diagnostic", params);
        let items = report["items"].as_array().unwrap().iter();
        items.filter(|item| item["severity"].as_u64() <= Some(WARNING)).cloned().collect()
    }

    /// Asks about the place in `file` that `marked` shows with a `¦`.
    pub fn ask(&mut self, method: &str, file: &Path, marked: &str) -> Value {
        let text = fs::read_to_string(file).unwrap();
        let (before, after) = marked.split_once('¦').unwrap();
        let offset = text.find(&format!("{before}{after}")).unwrap() + before.len();
        let line = text[..offset].matches('\n').count();
        let character = offset - text[..offset].rfind('\n').unwrap() - 1;
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": uri(file) }, "position": position });
        self.request(&format!("textDocument/{method}"), params)
    }
}
