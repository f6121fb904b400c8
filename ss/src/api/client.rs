//! One connection: a line of JSON for each request, answer and event. Its reading and writing have
//! threads of their own, so that no client can hold up signalling.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TrySendError};
use serde_json::{Value, json};

use super::events;
use super::refusal::{Refusal, Reply};
use crate::evidence::Record;
use crate::world::{Clock, World, executor};

/// Room for the longest NAS message in hexadecimal.
pub(super) const MAX_REQUEST_BYTES: usize = 256 << 10;
pub(super) const MAX_WAITING_REQUESTS: usize = 64;
pub(super) const MAX_UNREAD_LINES: usize = 1024;
const WRITE_PATIENCE: Duration = Duration::from_secs(5);
const HANG_UP_POLL: Duration = Duration::from_millis(100);

pub(super) struct Request {
    /// A notification has none, and gets no answer.
    pub(super) id: Option<Value>,
    /// The place in the client's code, as in `cases.py:12`.
    pub(super) source: Option<String>,
    /// The method and its parameters, or why this is no request.
    pub(super) call: Reply<(String, Value)>,
}

enum Outgoing {
    Json(Value),
    Event(Record),
    End,
}

/// The way to a client.
#[derive(Clone)]
pub(super) struct Outbox {
    lines: Sender<Outgoing>,
    stream: Arc<UnixStream>,
    is_gone: Arc<AtomicBool>,
}

/// Dropping it ends the connection, once all is written.
pub(super) struct Client {
    pub(super) requests: Receiver<Request>,
    pub(super) outbox: Outbox,
}

impl Client {
    pub(super) fn new(stream: UnixStream) -> io::Result<Self> {
        stream.set_write_timeout(Some(WRITE_PATIENCE))?;
        let (lines, unwritten) = crossbeam_channel::bounded(MAX_UNREAD_LINES);
        let (incoming, requests) = crossbeam_channel::bounded(MAX_WAITING_REQUESTS);
        let outbox = Outbox { lines, stream: Arc::new(stream), is_gone: Arc::default() };
        let (writer, reader) = (outbox.clone(), outbox.clone());
        let client = Self { requests, outbox };
        thread::Builder::new().spawn(move || writer.write_all(&unwritten))?;
        thread::Builder::new().spawn(move || reader.read_all(incoming))?;
        Ok(client)
    }

    pub(super) fn answer(&self, id: Option<Value>, reply: &Reply) {
        id.into_iter().for_each(|id| self.outbox.answer(id, reply));
    }

    /// Tells a script that nothing more will be answered. It may still say where it is.
    pub(super) fn fall_silent(&self) {
        self.outbox.stream.shutdown(Shutdown::Write).ok();
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.outbox.post(Outgoing::End);
    }
}

impl Outbox {
    pub(super) fn is_gone(&self) -> bool {
        self.is_gone.load(Ordering::Relaxed)
    }

    pub(super) fn event(&self, record: Record) {
        self.post(Outgoing::Event(record));
    }

    /// Sends a notification if fewer than `limit` lines are unread, and tells whether it has.
    pub(super) fn offer(&self, method: &str, params: Value, limit: usize) -> bool {
        self.lines.len() < limit
            && self.lines.try_send(Outgoing::Json(notification(method, params))).is_ok()
    }

    fn answer(&self, id: Value, reply: &Reply) {
        self.post(Outgoing::Json(match reply {
            Ok(result) => json!({"jsonrpc": "2.0", "id": id, "result": result}),
            Err(refusal) => json!({"jsonrpc": "2.0", "id": id, "error": refusal.to_json()}),
        }));
    }

    fn post(&self, line: Outgoing) {
        if let Err(TrySendError::Full(_)) = self.lines.try_send(line) {
            self.close();
        }
    }

    fn close(&self) {
        self.is_gone.store(true, Ordering::Relaxed);
        self.stream.shutdown(Shutdown::Both).ok();
    }

    fn write_all(&self, unwritten: &Receiver<Outgoing>) {
        for line in unwritten {
            let value = match line {
                Outgoing::Json(value) => value,
                Outgoing::Event(record) => match events::to_json(&record) {
                    Some(event) => notification("event", event),
                    None => continue,
                },
                Outgoing::End => break,
            };
            if (&*self.stream).write_all(format!("{value}\n").as_bytes()).is_err() {
                break;
            }
        }
        self.close();
    }

    fn read_all(&self, incoming: Sender<Request>) {
        let mut reader = BufReader::new(&*self.stream);
        let excess = loop {
            let mut line = Vec::new();
            match reader.by_ref().take(MAX_REQUEST_BYTES as u64 + 1).read_until(b'\n', &mut line) {
                Ok(0) | Err(_) => break None,
                Ok(length) if length > MAX_REQUEST_BYTES => {
                    break Some(format!("a request is longer than {MAX_REQUEST_BYTES} bytes"));
                }
                Ok(_) if line.trim_ascii().is_empty() => {}
                Ok(_) if incoming.try_send(parse(&line)).is_ok() => {}
                Ok(_) => {
                    break Some(format!("more than {MAX_WAITING_REQUESTS} requests are waiting"));
                }
            }
        };
        drop(incoming);
        if let Some(why) = excess {
            self.is_gone.store(true, Ordering::Relaxed);
            self.answer(Value::Null, &Err(Refusal::NoRequest(why)));
            return self.post(Outgoing::End);
        }
        // A client may end its requests and still read. Writing nothing fails once it has hung up.
        while (&*self.stream).write(&[]).is_ok() {
            thread::sleep(HANG_UP_POLL);
        }
        self.is_gone.store(true, Ordering::Relaxed);
    }
}

fn notification(method: &str, params: Value) -> Value {
    let mut whole = json!({"jsonrpc": "2.0", "method": method});
    whole["params"] = params;
    whole
}

/// Sends the client all that happens from now on.
pub(super) fn stream(world: &Rc<World>, outbox: Outbox) {
    let mut place = 0;
    world.read_settled(&mut place);
    let watched = world.clone();
    executor::spawn(world, async move {
        while !outbox.is_gone() {
            watched
                .clock
                .until(Clock::NEVER, &|| outbox.is_gone() || watched.has_settled(place))
                .await;
            watched.read_settled(&mut place).into_iter().for_each(|record| outbox.event(record));
        }
    });
}

fn parse(line: &[u8]) -> Request {
    let refused = |id, refusal| Request { id: Some(id), source: None, call: Err(refusal) };
    let request: Value = match serde_json::from_slice(line) {
        Ok(request) => request,
        Err(error) => return refused(Value::Null, Refusal::NoJson(format!("bad JSON: {error}"))),
    };
    let id = request.get("id").cloned();
    let Some(method) = request["method"].as_str().filter(|_| request["jsonrpc"] == "2.0") else {
        let why = r#"a request is one object, with "jsonrpc": "2.0" and a "method""#;
        return refused(id.unwrap_or_default(), Refusal::NoRequest(why.to_owned()));
    };
    let params = match &request["params"] {
        params @ (Value::Null | Value::Object(_) | Value::Array(_)) => Ok(params.clone()),
        _ => Err(Refusal::NoRequest("`params` must be an object or an array".to_owned())),
    };
    let source = request["source"].as_str().map(|source| source.chars().take(300).collect());
    Request { id, source, call: params.map(|params| (method.to_owned(), params)) }
}
