//! The language server. It keeps the texts of open files, and leaves every question to `ide`.

mod convert;
mod diagnostics;
mod embedded;
mod lines;
mod requests;
mod stopgap;
mod transport;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{PublishDiagnosticsParams, Uri};
use microcaml_compiler::ide::Effort;
use microcaml_compiler::meter::{self, Budget};
use microcaml_runtime::Interrupt;
use stopgap::with_stopgap;
use transport::Incoming;
pub(crate) use workspace::Settings;
use workspace::Workspace;

/// How long errors wait for their culprits and repairs.
const PATIENCE: Duration = Duration::from_millis(25);

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    workspace: Workspace,
    phase: Phase,
    /// Triggered by an edit, which makes the diagnostics that are being worked out worthless.
    edited: Interrupt,
}

/// Why a request has no result.
struct Failure(ErrorCode, String);

/// Runs until the editor says `exit`, or closes its end.
pub(crate) fn serve(settings: Settings) -> ExitCode {
    let edited = Interrupt::new();
    let mut server = Server {
        workspace: Workspace::new(settings),
        phase: Phase::Starting,
        edited: edited.clone(),
    };
    let (sender, messages) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(incoming) = transport::read(&mut input) {
            let is_edit = matches!(&incoming, Incoming::Message(Message::Notification(own))
                if own.method == notification::DidChangeTextDocument::METHOD);
            if sender.send(incoming).is_err() {
                break;
            } else if is_edit {
                edited.trigger();
            }
        }
    });
    server.run(&messages);
    if server.phase == Phase::ShutDown { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// A fault of ours costs the editor one answer, and not its server.
fn guarded<R>(budget: &Budget, work: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(|| meter::run(budget, work))).ok()
}

impl Server {
    /// Diagnostics wait until no message does, so a burst of edits is checked once.
    fn run(&mut self, messages: &Receiver<Incoming>) {
        loop {
            self.edited.reset();
            let incoming = match (messages.try_recv(), self.workspace.next_stale()) {
                (Err(TryRecvError::Empty), Some(uri)) if self.phase == Phase::Serving => {
                    self.diagnose(&uri);
                    continue;
                }
                (received, _) => received.or_else(|_| messages.recv()),
            };
            match incoming {
                Ok(Incoming::Message(Message::Request(request))) => self.answer(request),
                Ok(Incoming::Message(Message::Notification(own)))
                    if own.method == notification::Exit::METHOD =>
                {
                    return;
                }
                Ok(Incoming::Message(Message::Notification(own))) => self.heed(own),
                Ok(Incoming::Message(Message::Response(_))) => {}
                Ok(Incoming::Malformed { id, code, reason }) => {
                    transport::write_error(id, code, &reason)
                }
                Err(_) => return,
            }
        }
    }

    /// The search for culprits and repairs can be long. If it is, the errors are shown without it first.
    fn diagnose(&mut self, uri: &Uri) {
        let due = Instant::now() + PATIENCE;
        let budget = Budget::new().interrupt(&self.edited);
        let check = |effort| {
            guarded(&budget, || diagnostics::report(&self.workspace, uri, effort)).flatten()
        };
        let version = self.workspace.version(uri);
        let mut report = check(Effort::Quick).unwrap_or_default();
        if report.has_errors() && !self.edited.is_triggered() {
            let quick = publication(uri, report.diagnostics(), version);
            report = with_stopgap(|| transport::write(quick), due, || check(Effort::Full))
                .unwrap_or(report);
        }
        if !self.edited.is_triggered() {
            transport::write(publication(uri, report.diagnostics(), version));
            self.workspace.set_report(uri, report);
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        let refuse = |code, reason: &str| Err(Failure(code, reason.to_owned()));
        let result = match (self.phase, &*method) {
            (Phase::Starting, request::Initialize::METHOD) => {
                self.phase = Phase::Serving;
                Ok(requests::introduction())
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "the server has been shut down")
            }
            (_, request::Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "it is initialized already")
            }
            (_, request::Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(serde_json::Value::Null)
            }
            _ => guarded(&Budget::new(), || requests::answer(&self.workspace, &method, params))
                .unwrap_or_else(|| refuse(ErrorCode::InternalError, "microcaml has a bug here")),
        };
        transport::write(match result {
            Ok(result) => Response::new_ok(id, result),
            Err(Failure(code, reason)) => Response::new_err(id, code as i32, reason),
        });
    }

    fn heed(&mut self, Notification { method, params }: Notification) {
        let workspace = &mut self.workspace;
        let heeded = match &*method {
            _ if self.phase != Phase::Serving => Ok(()),
            notification::DidOpenTextDocument::METHOD => {
                serde_json::from_value(params).map(|own| workspace.open(own))
            }
            notification::DidChangeTextDocument::METHOD => {
                serde_json::from_value(params).map(|own| workspace.change(own))
            }
            notification::DidCloseTextDocument::METHOD => {
                serde_json::from_value(params).map(|own| {
                    workspace
                        .close(own)
                        .into_iter()
                        .for_each(|script| transport::write(publication(&script, Vec::new(), None)))
                })
            }
            notification::DidSaveTextDocument::METHOD
            | notification::DidChangeWatchedFiles::METHOD => {
                workspace.doubt_all();
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(reason) = heeded {
            eprintln!("microcaml: ignored a malformed `{method}`: {reason}");
        }
    }
}

fn publication(
    uri: &Uri,
    diagnostics: Vec<lsp_types::Diagnostic>,
    version: Option<i32>,
) -> Notification {
    let params = PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version };
    Notification::new(notification::PublishDiagnostics::METHOD.to_owned(), params)
}
