//! Carries an export from its blocking thread to the client, no faster than the client reads.

use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use futures_core::Stream;
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::{mpsc, oneshot};

use super::{CancelOnDrop, ReportResponse, ResponseBody};

const CHUNK: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 8;

/// A client that reads nothing for this long loses its export, and we regain the connection.
const PATIENCE: Duration = Duration::from_secs(60);

/// A `Stream` of bytes. If the export fails it ends with an error, so the server breaks the response off.
#[derive(Debug)]
pub struct Chunks {
    /// `None` says that all is sent.
    receiver: mpsc::Receiver<Option<Vec<u8>>>,
    has_ended: bool,
    pub(super) guard: Option<Box<CancelOnDrop>>,
}

impl Stream for Chunks {
    type Item = io::Result<Vec<u8>>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        if self.has_ended {
            return Poll::Ready(None);
        }
        let received = std::task::ready!(self.receiver.poll_recv(context));
        self.has_ended = !matches!(received, Some(Some(_)));
        Poll::Ready(
            received
                .ok_or_else(|| io::Error::other("the export failed"))
                .transpose(),
        )
    }
}

/// The response waits for the first full chunk, so that an early failure still gets its own status.
pub(super) struct ExportSink {
    reply_to: Option<oneshot::Sender<ReportResponse>>,
    head: Option<ReportResponse>,
    chunks: Option<mpsc::Sender<Option<Vec<u8>>>>,
    buffer: Vec<u8>,
}

impl ExportSink {
    pub(super) fn new() -> (Self, oneshot::Receiver<ReportResponse>) {
        let (sender, receiver) = oneshot::channel();
        (
            Self {
                reply_to: Some(sender),
                head: None,
                chunks: None,
                buffer: Vec::new(),
            },
            receiver,
        )
    }

    pub(super) fn start(&mut self, head: ReportResponse) {
        self.head = Some(head);
    }

    /// A failure here means that the client is gone, so there is nobody to tell.
    pub(super) fn finish(mut self, outcome: Result<Option<ReportResponse>, ReportResponse>) {
        let rest = std::mem::take(&mut self.buffer);
        match (self.reply_to.take(), outcome, self.head.take()) {
            (Some(client), Ok(Some(response)) | Err(response), _) => drop(client.send(response)),
            (Some(client), Ok(None), Some(head)) => drop(client.send(ReportResponse {
                body: ResponseBody::Whole(rest),
                ..head
            })),
            (_, outcome, _) => {
                let is_sent = rest.is_empty() || self.send(Some(rest)).is_ok();
                let _ = (is_sent && outcome.is_ok()).then(|| self.send(None));
            }
        }
    }

    fn send(&mut self, mut chunk: Option<Vec<u8>>) -> io::Result<()> {
        if let Some(head) = self.head.take() {
            let (sender, receiver) = mpsc::channel(CHUNKS_AHEAD);
            let response = ReportResponse {
                body: ResponseBody::Streamed(Chunks {
                    receiver,
                    has_ended: false,
                    guard: None,
                }),
                ..head
            };
            self.chunks = self
                .reply_to
                .take()
                .and_then(|client| client.send(response).ok())
                .map(|()| sender);
        }
        let started = Instant::now();
        // The runtime may have no timer, so this waits without it.
        while let Some(sender) = &self.chunks {
            match sender.try_send(chunk) {
                Ok(()) => return Ok(()),
                Err(TrySendError::Full(unsent)) if started.elapsed() < PATIENCE => chunk = unsent,
                Err(_) => break,
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        self.chunks = None;
        Err(io::ErrorKind::BrokenPipe.into())
    }
}

pub(super) fn is_client_gone(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe && error.raw_os_error().is_none()
}

impl Write for ExportSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= CHUNK {
            let chunk = std::mem::take(&mut self.buffer);
            self.send(Some(chunk))?;
        }
        Ok(bytes.len())
    }

    /// It only checks that the client still waits.
    fn flush(&mut self) -> io::Result<()> {
        match self
            .reply_to
            .as_ref()
            .is_some_and(oneshot::Sender::is_closed)
        {
            true => Err(io::ErrorKind::BrokenPipe.into()),
            false => Ok(()),
        }
    }
}
