//! The loop that hands each message to the service, in order, and sends its answers.

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::request::{Completion, Request as _};
use tower_service::Service;

use super::server::Server;
use super::transport::{self, Message};

/// How long the requests that are still open at the end may take.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

/// tower-lsp fixes the type of the result of each standard method, so completion, whose result is
/// [`Verbatim`](transport::Verbatim), goes by this name inside the server.
const OWN_COMPLETION: &str = "symtui/completion";

/// Serves until `exit` or the end of the input.
pub(super) async fn run() -> ExitCode {
    let service = LspService::build(Server::new);
    let (mut service, socket) = service.custom_method(OWN_COMPLETION, Server::complete).finish();
    let (calls, mut replies) = socket.split();
    tokio::spawn(calls.for_each(async |call| transport::write(&call)));
    let mut messages = read_in_background();
    let mut open = JoinSet::new();
    let mut status = ExitCode::FAILURE;
    while let Some(message) = messages.recv().await {
        match message {
            Message::Call(call) if call.method() == "exit" => break,
            Message::Call(call) => {
                tracing::debug!(method = call.method(), id = ?call.id(), "received");
                if call.method() == "shutdown" {
                    status = ExitCode::SUCCESS;
                }
                // Each handler runs to its first wait at once, so edits and snapshots keep their order.
                let mut answer = Box::pin(answer(&mut service, call));
                if futures::poll!(&mut answer).is_pending() {
                    open.spawn(answer);
                }
            }
            Message::Reply(reply) => drop(replies.send(reply).await),
            Message::Malformed(answer) => transport::write(&answer),
        }
        while open.try_join_next().is_some() {}
    }
    let _ = tokio::time::timeout(LAST_ANSWERS, open.join_all()).await;
    status
}

/// On a thread of its own, since a read of standard input cannot be cancelled.
fn read_in_background() -> mpsc::UnboundedReceiver<Message> {
    let (sender, receiver) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let input = &mut std::io::stdin().lock();
        std::iter::from_fn(|| transport::read(input)).all(|message| sender.send(message).is_ok())
    });
    receiver
}

fn answer(service: &mut LspService<Server>, call: Request) -> impl Future<Output = ()> + use<> {
    let id = call.id().cloned();
    AssertUnwindSafe(service.call(routed(call))).catch_unwind().map(|outcome| {
        // tower-lsp gives no answer to a request that names a notification.
        let response = outcome.ok().and_then(Result::ok).flatten();
        let failure = || Some(Response::from_error(id?, Error::internal_error()));
        if let Some(response) = response.or_else(failure) {
            transport::respond(&response);
        }
    })
}

fn routed(call: Request) -> Request {
    match (call.method(), call.id(), call.params()) {
        (Completion::METHOD, Some(id), params) => {
            let params = params.cloned().unwrap_or_default();
            Request::build(OWN_COMPLETION).id(id.clone()).params(params).finish()
        }
        _ => call,
    }
}
