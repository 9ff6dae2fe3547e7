//! The loop that hands each message to the service, in order, and sends its answers.

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{LanguageServer, LspService};
use tower_service::Service;

use super::transport::{self, Message};

/// How long the requests that are still open at the end may take.
const LAST_ANSWERS: Duration = Duration::from_millis(500);

/// Serves until `exit` or the end of the input.
pub(super) async fn run<S: LanguageServer>(server: fn(tower_lsp::Client) -> S) -> ExitCode {
    let (mut service, socket) = LspService::new(server);
    let (calls, mut replies) = socket.split();
    tokio::spawn(calls.for_each(async |call| transport::write(&call)));
    let mut messages = read_in_background();
    let mut open = JoinSet::new();
    let mut status = ExitCode::FAILURE;
    while let Some(message) = messages.recv().await {
        match message {
            Message::Call(call) if call.method() == "exit" => break,
            Message::Call(call) => {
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

fn answer<S: LanguageServer>(
    service: &mut LspService<S>,
    call: Request,
) -> impl Future<Output = ()> + use<S> {
    let id = call.id().cloned();
    AssertUnwindSafe(service.call(call)).catch_unwind().map(|outcome| {
        // tower-lsp gives no answer to a request that names a notification.
        let response = outcome.ok().and_then(Result::ok).flatten();
        let failure = || Some(Response::from_error(id?, Error::internal_error()));
        if let Some(response) = response.or_else(failure) {
            transport::write(&response);
        }
    })
}
