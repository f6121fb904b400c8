//! One command at a time on a port that echoes, interrupts, falls silent and vanishes (V.250 5).

use std::collections::VecDeque;
use std::time::Duration;

use super::port::Port;
use super::{fields, nitz};
use crate::config::control::Timeouts;
use crate::control::Dialogue;
use crate::evidence::Direction;
use crate::secrets::without_secrets;

const MAX_LINE_BYTES: usize = 4096;
const MAX_REPLY_LINES: usize = 256;
/// Of what the UE says to no command of ours, this much goes into the evidence.
const MAX_RECORDED_LINES: usize = 2000;
/// The pause before a command that met a busy SIM is sent again, and the first between probes.
const REPEAT: Duration = Duration::from_secs(1);
/// After a command went unanswered, its result may still come. It is given this long to.
const SETTLE: Duration = Duration::from_millis(300);

#[derive(Clone)]
pub(super) struct Request {
    pub(super) text: String,
    /// What follows the prompt of a command that gives one (TS 27.005 3.5.1).
    pub(super) typed: Option<String>,
    pub(super) limit: Duration,
    /// Whether the port may vanish in place of a result.
    pub(super) may_reset: bool,
}

pub(super) enum Reply {
    /// The lines before `OK`, unsolicited ones included.
    Accepted(Vec<String>),
    Refused(String),
    Silence,
    NoPort(String),
}

enum State {
    /// No modem is known to listen. `AT` is sent until one answers.
    Probing {
        next_at: Duration,
    },
    /// Results are ignored until then.
    Pausing {
        until: Duration,
    },
    /// One probe has been answered. A slow modem owes the others' results, which must not be taken
    /// for those of commands. Each gets as long as the first may have taken.
    Draining {
        until: Duration,
        patience: Duration,
    },
    Ready,
    Waiting {
        text: String,
        is_setup: bool,
        until: Duration,
        lines: Vec<String>,
    },
}

struct Pending {
    request: Request,
    /// When to give up on a port that is absent or mute, or on a SIM that is busy.
    port_deadline: Duration,
}

pub(super) struct Session {
    port: Port,
    timeouts: Timeouts,
    setup: Vec<String>,
    setup_to_send: VecDeque<String>,
    state: State,
    /// How many commands and probes have had no result, which may yet come, and since when.
    owed: Option<(u32, Duration)>,
    pending: Option<Pending>,
    partial_line: Vec<u8>,
    zone_report: Option<String>,
    lines_recorded: usize,
    dialogue: Dialogue,
}

const PROBE_NOW: State = State::Probing { next_at: Duration::ZERO };

impl Session {
    pub(super) fn new(port: Port, own_setup: Vec<String>, timeouts: Timeouts) -> Self {
        let setup: Vec<_> = ["AT+CMEE=2".to_owned()].into_iter().chain(own_setup).collect();
        Self {
            port,
            timeouts,
            setup_to_send: setup.clone().into(),
            setup,
            state: PROBE_NOW,
            owed: None,
            pending: None,
            partial_line: Vec::new(),
            zone_report: None,
            lines_recorded: 0,
            dialogue: Dialogue::new(),
        }
    }

    pub(super) fn send(&mut self, request: Request, now: Duration) {
        self.pending =
            Some(Pending { request, port_deadline: now + self.timeouts.port_seconds.into() });
        self.transmit(now);
    }

    /// The reply to the request, once there is one.
    pub(super) fn poll(&mut self, now: Duration) -> Option<Reply> {
        if self.pending.is_some() {
            self.port.try_open(now);
        }
        let mut reply = None;
        for line in self.read_lines() {
            reply = reply.or(self.take_line(line, now));
        }
        self.answer_prompt();
        let reply = reply.or_else(|| self.notice_loss(now)).or_else(|| self.expire(now));
        if reply.is_some() {
            self.pending = None;
        }
        self.transmit(now);
        reply
    }

    /// The last report of a change of time zone.
    pub(super) fn zone_report(&self) -> Option<&String> {
        self.zone_report.as_ref()
    }

    pub(super) fn forget_zone_report(&mut self) {
        self.zone_report = None;
    }

    pub(super) fn take_dialogue(&mut self) -> Dialogue {
        std::mem::take(&mut self.dialogue)
    }

    fn read_lines(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for byte in self.port.read() {
            if matches!(byte, b'\r' | b'\n') {
                lines.push(String::from_utf8_lossy(&self.partial_line).trim().to_owned());
                self.partial_line.clear();
            } else if byte != 0 && self.partial_line.len() < MAX_LINE_BYTES {
                self.partial_line.push(byte);
            }
        }
        lines.retain(|line| !line.is_empty());
        lines
    }

    /// The prompt is the one thing that no line break follows.
    fn answer_prompt(&mut self) {
        let is_prompted =
            self.partial_line.trim_ascii() == b">" && matches!(self.state, State::Waiting { .. });
        if let Some(typed) =
            self.pending.as_ref().and_then(|it| it.request.typed.clone()).filter(|_| is_prompted)
        {
            self.partial_line.clear();
            self.port.write(format!("{typed}\x1A").as_bytes());
            self.dialogue.push((Direction::Downlink, typed));
        }
    }

    fn take_line(&mut self, line: String, now: Duration) -> Option<Reply> {
        let is_echo = match &self.state {
            State::Waiting { text, .. } => {
                let typed = self.pending.as_ref().and_then(|it| it.request.typed.as_deref());
                line.eq_ignore_ascii_case(text) || typed == Some(line.trim_end_matches('\x1A'))
            }
            _ => line.eq_ignore_ascii_case("AT"),
        };
        if is_echo {
            return None;
        }
        self.record(&line);
        let is_error = line == "ERROR"
            || ["+CME ERROR", "+CMS ERROR"].iter().any(|name| fields::after(&line, name).is_some());
        if line == "OK" || is_error {
            return self.take_result(is_error.then_some(line), now);
        }
        if line == "NO CARRIER" && self.awaits_packet_service() {
            let reply = self.take_result(Some(line), now);
            // It may have been the report of a data call's end, with the result still to come.
            self.state = State::Pausing { until: now + SETTLE };
            return reply;
        }
        if nitz::is_zone_report(&line) {
            self.zone_report = Some(line);
        } else if let State::Waiting { lines, .. } = &mut self.state
            && lines.len() < MAX_REPLY_LINES
        {
            lines.push(line);
        }
        None
    }

    /// Whether `NO CARRIER` can be the result of what was sent. At other times it is unsolicited.
    fn awaits_packet_service(&self) -> bool {
        let State::Waiting { text, .. } = &self.state else { return false };
        ["+CGACT=", "+CGATT=", "+CGDATA", "ATD"]
            .iter()
            .any(|name| text.to_uppercase().contains(name))
    }

    fn record(&mut self, line: &str) {
        self.lines_recorded += 1;
        if self.lines_recorded <= MAX_RECORDED_LINES {
            // An echo that comes late, or with its spaces gone, still holds the command's PIN.
            self.dialogue.push((Direction::Uplink, without_secrets(line)));
        } else if self.lines_recorded == MAX_RECORDED_LINES + 1 {
            self.dialogue.push((
                Direction::Uplink,
                "(later lines from the AT port are not recorded)".to_owned(),
            ));
        }
    }

    fn take_result(&mut self, error: Option<String>, now: Duration) -> Option<Reply> {
        match std::mem::replace(&mut self.state, State::Ready) {
            state @ (State::Probing { .. } | State::Draining { .. }) => {
                self.owed = self
                    .owed
                    .filter(|(count, _)| *count > 1)
                    .map(|(count, since)| (count - 1, since));
                let patience = match state {
                    State::Draining { patience, .. } => patience,
                    _ => SETTLE + (now - self.owed?.1).min(self.timeouts.at_seconds.into()),
                };
                self.state =
                    self.owed.map(|_| State::Draining { until: now + patience, patience })?;
            }
            State::Pausing { until } => self.state = State::Pausing { until },
            State::Waiting { is_setup: false, lines, .. } => {
                let has_time = self
                    .pending
                    .as_ref()
                    .is_some_and(|pending| now + REPEAT < pending.port_deadline);
                match error {
                    Some(error) if is_sim_busy(&error) && has_time => {
                        self.state = State::Pausing { until: now + REPEAT }
                    }
                    Some(error) => return Some(Reply::Refused(error)),
                    None => return Some(Reply::Accepted(lines)),
                }
            }
            _ => {}
        }
        None
    }

    /// A command that the vanishing of the port cut off is sent again when the port returns.
    fn notice_loss(&mut self, now: Duration) -> Option<Reply> {
        if self.port.is_open() || matches!(self.state, State::Probing { .. }) {
            return None;
        }
        let was_sent = matches!(
            std::mem::replace(&mut self.state, PROBE_NOW),
            State::Waiting { is_setup: false, .. }
        );
        self.record("(the AT port has vanished)");
        self.partial_line.clear();
        self.owed = None;
        self.setup_to_send = self.setup.clone().into();
        let pending = self.pending.as_ref()?;
        if was_sent && pending.request.may_reset {
            return Some(Reply::Accepted(Vec::new()));
        }
        (now >= pending.port_deadline).then(|| Reply::NoPort(self.port.complaint()))
    }

    fn expire(&mut self, now: Duration) -> Option<Reply> {
        match self.state {
            State::Waiting { until, is_setup, .. } if now >= until => {
                (self.state, self.owed) = (PROBE_NOW, Some((1, now)));
                if self.pending.as_ref().is_some_and(|it| it.request.typed.is_some()) {
                    // A modem that is still at its prompt would take the next commands as text.
                    self.port.write(b"\x1B");
                }
                (!is_setup).then_some(Reply::Silence)
            }
            State::Probing { .. } if now >= self.pending.as_ref()?.port_deadline => {
                Some(Reply::NoPort(self.port.complaint()))
            }
            _ => None,
        }
    }

    fn transmit(&mut self, now: Duration) {
        let Some(Pending { request, .. }) = self.pending.as_ref().filter(|_| self.port.is_open())
        else {
            return;
        };
        let text = match self.state {
            State::Probing { next_at } if now >= next_at => {
                let (count, since) = self.owed.unwrap_or((0, now));
                self.owed = Some((count + 1, since));
                // Probes that come faster than a slow modem answers would queue up without end.
                let pause = (now - since).min(self.timeouts.at_seconds.into()).max(REPEAT);
                self.state = State::Probing { next_at: now + pause };
                "AT".to_owned()
            }
            State::Probing { .. } | State::Waiting { .. } => return,
            State::Pausing { until } | State::Draining { until, .. } if now < until => return,
            State::Pausing { .. } | State::Draining { .. } | State::Ready => {
                self.owed = None;
                let setup = self.setup_to_send.pop_front();
                let limit =
                    if setup.is_some() { self.timeouts.at_seconds.into() } else { request.limit };
                let (is_setup, text) =
                    (setup.is_some(), setup.unwrap_or_else(|| request.text.clone()));
                self.state = State::Waiting {
                    text: text.clone(),
                    is_setup,
                    until: now + limit,
                    lines: Vec::new(),
                };
                text
            }
        };
        self.port.write(format!("{text}\r").as_bytes());
        self.dialogue.push((Direction::Downlink, without_secrets(&text)));
    }
}

/// Error 14 of TS 27.007 9.2.1, which a modem gives for some seconds after it starts.
fn is_sim_busy(error: &str) -> bool {
    fields::after(error, "+CME ERROR")
        .is_some_and(|cause| cause == "14" || cause.eq_ignore_ascii_case("SIM busy"))
}
