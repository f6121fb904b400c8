//! A case whose script is a client.

use std::path::Path;
use std::pin::Pin;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crossbeam_channel::{RecvTimeoutError, TryRecvError};
use nrss_network::Nature;
use serde_json::Value;

use super::client::{Client, Request};
use super::declaration::Declaration;
use super::listener::Listener;
use super::method::Method;
use super::refusal::Refusal;
use super::session::{Role, Session};
use crate::interrupt;
use crate::script::{Case, Script, Test};
use crate::stop::{Outcome, Stop};
use crate::world::Reach;

/// On a real link, how often the next call is looked for.
const TICK: Duration = Duration::from_millis(1);
const INTERRUPT_POLL: Duration = Duration::from_millis(50);
/// On a real link, a script that takes longer between two calls may cause what the UE does next.
const SLOW: Duration = Duration::from_secs(1);
/// How long a script that hangs has to say where.
const LAST_WORD: Duration = Duration::from_secs(2);
const FIRST_CALL_PATIENCE: Duration = Duration::from_secs(60);

/// A script at the other end of a connection.
pub(super) struct Remote {
    pub(super) client: Client,
    /// Where it was last known to be.
    pub(super) source: String,
    /// How long it may take, on the wall clock, to make a call that lets time pass.
    pub(super) patience: Duration,
}

impl Remote {
    /// Does what the script calls for, until it ends. A body is `declared`, and begins at step 1.
    pub(super) async fn conduct(
        &mut self,
        t: &mut Test,
        declared: Option<&Declaration>,
    ) -> Outcome {
        if declared.is_some() {
            t.step("1");
        }
        let purposes = declared.map_or(0, |it| it.purposes.len());
        let (mut session, rules) =
            (Session::new(t, Role::Case { purposes }), std::rc::Rc::default());
        session.outbox = Some(self.client.outbox.clone());
        let failure = session.rules.insert(rules).failure.clone();
        let (mut deadline, mut is_first) = (Instant::now() + self.patience, true);
        while !session.memory.has_ended {
            let Request { id, call, .. } = self.next(session.t, deadline, is_first).await?;
            let before = session.t.now();
            let mut reply = Method::dispatch(&mut session, call).await;
            if let Some(stop) = failure.take() {
                reply = Err(stop.into());
            }
            let is_unheard = id.is_none();
            self.client.answer(id, &reply);
            match reply {
                Err(Refusal::Stopped(Stop::Error(why))) => return Err(self.error(&why)),
                Err(Refusal::Stopped(stop)) => return Err(stop),
                Err(refusal @ (Refusal::NoJson(_) | Refusal::NoRequest(_))) => {
                    return Err(
                        self.error(&format!("the script sent nonsense: {}", refusal.reason()))
                    );
                }
                Err(refusal) if is_unheard => return Err(self.error(refusal.reason())),
                _ => is_first = false,
            }
            if session.t.now() > before {
                deadline = Instant::now() + self.patience;
            }
        }
        // Without a check of its own, a case checks that it runs to its end.
        if declared.is_some_and(|it| it.has_implied_purpose) && !session.memory.has_checked {
            session.t.check(1);
        }
        Ok(())
    }

    async fn next(&mut self, t: &Test, deadline: Instant, is_first: bool) -> Outcome<Request> {
        if t.settings().is_simulated() {
            // The link stands still meanwhile, so the script takes no air time.
            loop {
                if let Some(request) = self.poll(deadline, INTERRUPT_POLL)? {
                    return Ok(request);
                }
            }
        }
        // What the UE asks for between two calls is for the next to claim, or else for the services.
        let (peer, since) = (t.peer(), t.now());
        let port = peer.port();
        let mut held = None;
        let request = loop {
            if t.now() < since + SLOW {
                held.get_or_insert_with(|| {
                    (
                        port.nas.claim(|it| it.nature == Nature::Request),
                        port.sessions.claim(|_| true),
                    )
                });
            } else if let Some((requests, sessions)) = held.take() {
                port.nas.give_back(requests);
                port.sessions.give_back(sessions);
            }
            let polled = peer.wait_until(t.now() + TICK, &|| false).await;
            if let Some(outcome) =
                polled.and_then(|_| self.poll(deadline, Duration::ZERO)).transpose()
            {
                break outcome;
            }
        };
        if let Some((requests, sessions)) = held {
            port.nas.give_back(requests);
            port.sessions.give_back(sessions);
        }
        let taken = t.now() - since;
        if taken > SLOW && !is_first {
            let what =
                format!("the script took {:.1} s to reach {}", taken.as_secs_f64(), self.source);
            t.finding(&what);
            t.world().upset(peer.access, Reach::Timing, what);
        }
        request
    }

    /// The next call, if it comes in `time`. After `deadline` the script is taken to hang.
    pub(super) fn poll(&mut self, deadline: Instant, time: Duration) -> Outcome<Option<Request>> {
        if interrupt::requested() {
            return Err(Stop::Interrupted);
        }
        let is_late = Instant::now() > deadline;
        if is_late {
            self.client.fall_silent();
        }
        let requests = &self.client.requests;
        let received = match requests.try_recv() {
            // Even with no time to wait, a wait yields the processor, which stalls signalling.
            Err(TryRecvError::Empty) if time.is_zero() => Err(RecvTimeoutError::Timeout),
            Err(TryRecvError::Empty) => requests.recv_timeout(time),
            received => received.map_err(|_| RecvTimeoutError::Disconnected),
        };
        if let Ok(Request { source: Some(source), .. }) = &received {
            self.source.clone_from(source);
        }
        match received {
            Err(RecvTimeoutError::Timeout) if Instant::now() < deadline + LAST_WORD => Ok(None),
            _ if is_late => Err(self.error(&format!(
                "the script hangs: it has made no step that takes time for {} s. If it needs longer, give its case more `patience`",
                self.patience.as_secs_f64()
            ))),
            Ok(request) => Ok(Some(request)),
            Err(_) => Err(self.error("the script exited, or was cut off, after this line")),
        }
    }

    pub(super) fn error(&self, why: &str) -> Stop {
        Stop::Error(format!("{}: {why}", self.source))
    }

    /// The cases that the script declares, in one call.
    pub(super) fn declarations(&mut self) -> Outcome<Vec<Declaration>> {
        let deadline = Instant::now() + self.patience;
        let request = loop {
            if let Some(request) = self.poll(deadline, INTERRUPT_POLL)? {
                break request;
            }
        };
        let declared = request.call.and_then(|(name, params)| {
            let params = Method::named(&name)?.name_values(params)?;
            match name.as_str() {
                "declare" => Declaration::read_all(&params),
                "abort" => Err(super::params::field::<String>(&params, "reason")?.into()),
                _ => Err("the first call must be `declare`".into()),
            }
        });
        let (reply, declared) = match declared {
            Ok(declared) => (Ok(Value::Null), Ok(declared)),
            Err(refusal) => {
                let stop = self.error(refusal.reason());
                (Err(refusal), Err(stop))
            }
        };
        self.client.answer(request.id, &reply);
        declared
    }
}

/// A client that is there already, and so can run once.
struct Connected {
    remote: Mutex<Option<Remote>>,
    declaration: Declaration,
}

impl Script for Connected {
    fn run<'t>(&'t self, t: &'t mut Test) -> Pin<Box<dyn Future<Output = Outcome> + 't>> {
        let remote = self.remote.lock().ok().and_then(|mut remote| remote.take());
        Box::pin(async move {
            let mut remote =
                remote.ok_or(Stop::Error("a client's case runs only once".to_owned()))?;
            remote.conduct(t, Some(&self.declaration)).await
        })
    }
}

/// Waits for one client on `path`, and gives the case that it declares.
pub(crate) fn case_of_client(path: &Path) -> Result<&'static Case, String> {
    let (listener, deadline) = (Listener::bind(path)?, Instant::now() + FIRST_CALL_PATIENCE);
    let client = loop {
        match listener.accept() {
            Some(client) => break client,
            None if Instant::now() < deadline => std::thread::sleep(Duration::from_millis(10)),
            None => return Err(format!("no client came to {} in a minute", path.display())),
        }
    };
    let mut remote =
        Remote { client, source: "the client".to_owned(), patience: FIRST_CALL_PATIENCE };
    let declared = remote.declarations().map_err(|stop| stop.reason().to_owned())?;
    let Ok([declaration]) = <[Declaration; 1]>::try_from(declared) else {
        return Err("a client declares exactly one case".to_owned());
    };
    if !declaration.parts.is_empty() {
        return Err("only a case in a Python file can have a restore or a cleanup".to_owned());
    }
    remote.patience = declaration.patience;
    let script: &Connected =
        Box::leak(Box::new(Connected { remote: Mutex::new(Some(remote)), declaration }));
    Ok(Box::leak(Box::new(script.declaration.case(script))))
}
