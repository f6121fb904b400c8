//! The identification commands of TS 27.007 5.1 to 5.4.

use std::thread;
use std::time::{Duration, Instant};

use super::fields;
use super::port::Port;
use super::session::{Reply, Request, Session};
use crate::config::control::{AtSettings, Seconds, Timeouts};
use crate::results::Device;

/// A modem that is off between cases must not hold the results up.
const PATIENCE: Seconds = Seconds(2);
const POLL_INTERVAL: Duration = Duration::from_millis(2);
const IMEISV_DIGITS: usize = 16;

pub(in crate::control) fn identify(settings: &AtSettings) -> Device {
    let Some(port) = Port::new(settings, None) else { return Device::default() };
    let timeouts = Timeouts { at_seconds: PATIENCE, port_seconds: PATIENCE, ..Timeouts::default() };
    // The user's set-up is left out, since it may spend an attempt at the PIN.
    let (mut session, started) = (Session::new(port, Vec::new(), timeouts), Instant::now());
    let mut is_absent = false;
    let mut ask = |name: &str, argument: &str| {
        if is_absent {
            return None;
        }
        let text = format!("AT{name}{argument}");
        session.send(
            Request { text, typed: None, limit: PATIENCE.into(), may_reset: false },
            started.elapsed(),
        );
        loop {
            match session.poll(started.elapsed()) {
                Some(Reply::Accepted(lines)) => return information(name, &lines),
                Some(reply) => {
                    is_absent = matches!(reply, Reply::NoPort(_));
                    return None;
                }
                None => thread::sleep(POLL_INTERVAL),
            }
        }
    };
    let names = [ask("+CGMI", ""), ask("+CGMM", "")].into_iter().flatten();
    let is_imeisv = |text: &String| {
        text.len() == IMEISV_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit())
    };
    Device {
        model: names.reduce(|maker, model| format!("{maker} {model}")),
        firmware: ask("+CGMR", ""),
        imeisv: ask("+CGSN", "=2").filter(is_imeisv),
    }
}

/// The answer among the lines, with or without the command's name. Unsolicited results have
/// another name, or come before it.
fn information(name: &str, lines: &[String]) -> Option<String> {
    let named = lines.iter().find_map(|line| fields::after(line, name));
    let bare = || lines.iter().map(String::as_str).rfind(|line| !line.starts_with(['+', '^', '*']));
    let text = named.or_else(bare)?.trim_start_matches("Revision:");
    Some(text.trim_matches([' ', '"']).to_owned()).filter(|text| !text.is_empty())
}
