//! The AT port: command lines and result codes (ITU-T V.250), and the commands of TS 27.007 and
//! TS 27.005.

mod android;
mod clock;
mod network;
mod sessions;
mod slices;
mod sms;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crate::nas::{IMEI, Nas};

/// A longer command line is refused.
const LONGEST_LINE: usize = 512;
/// What ends the text of a short message, and what cancels it.
const CTRL_Z: u8 = 0x1A;
const ESCAPE: u8 = 0x1B;
const MOST_HELD: usize = 16;
/// What a host does not read beyond this is lost, as on a serial line.
const LARGEST_OUTPUT: usize = 64 * 1024;

/// Why a command failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Failure {
    /// It is unknown or malformed.
    Syntax,
    /// The errors of TS 27.007 9.2.
    NotAllowed,
    IncorrectParameters,
    /// An error of TS 27.005 3.2.5.
    Message(u16),
}

/// The information lines of a command.
type Outcome = Result<Vec<String>, Failure>;

/// How an extended command is used.
#[derive(Debug, Clone, Copy)]
enum Form<'a> {
    /// `+X=a,b`, or `+X` with no parameters.
    Set(Parameters<'a>),
    /// `+X?`
    Read,
    /// `+X=?`
    Test,
}

#[derive(Debug, Clone, Copy)]
struct Parameters<'a>(&'a str);

impl<'a> Parameters<'a> {
    /// The parameter at `index` without its quotes, unless it is left out.
    fn text(self, index: usize) -> Option<&'a str> {
        let text = split_unquoted(self.0, ',').nth(index)?.trim();
        (!text.is_empty()).then(|| text.trim_matches('"'))
    }

    /// The number at `index`, which must be one of `allowed` if it is there.
    fn number(
        self,
        index: usize,
        allowed: std::ops::RangeInclusive<u8>,
    ) -> Result<Option<u8>, Failure> {
        let parse = |text: &str| text.parse().ok().filter(|number| allowed.contains(number));
        self.text(index).map(|text| parse(text).ok_or(Failure::IncorrectParameters)).transpose()
    }

    fn required(self, index: usize, allowed: std::ops::RangeInclusive<u8>) -> Result<u8, Failure> {
        self.number(index, allowed)?.ok_or(Failure::IncorrectParameters)
    }
}

fn split_unquoted(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    text.split(move |character| {
        quoted ^= character == '"';
        character == separator && !quoted
    })
}

/// A command that sets, reads and lists one number from 0 to `highest`.
fn setting(name: &str, value: &mut u8, highest: u8, form: Form<'_>) -> Outcome {
    match form {
        Form::Set(parameters) => *value = parameters.number(0, 0..=highest)?.unwrap_or(0),
        Form::Read => return Ok(vec![format!("{name}: {value}")]),
        Form::Test => return Ok(vec![format!("{name}: (0-{highest})")]),
    }
    Ok(vec![])
}

#[derive(Debug, Default)]
pub(crate) struct AtPort {
    line: Vec<u8>,
    output: Vec<u8>,
    /// The output is held back until then.
    answers_at: Duration,
    /// The answers of a slow modem, each with its time.
    held: std::collections::VecDeque<(Duration, Vec<u8>)>,
    quiet_echo: bool,
    /// `+CMEE`.
    error_format: u8,
    network: network::Settings,
    clock: clock::Settings,
    sms: sms::Settings,
}

impl AtPort {
    /// Takes one byte from the host, and tells whether it ended a command line.
    pub(crate) fn receive(&mut self, byte: u8, nas: &mut Nas) -> bool {
        // V.250 5.2.1: nothing is taken in while a command is being carried out.
        if self.sms.is_sending() {
            return false;
        }
        if !self.quiet_echo {
            self.write(&[byte]);
        }
        if self.sms.is_typing() && matches!(byte, CTRL_Z | ESCAPE) {
            let typed = std::mem::take(&mut self.line);
            let outcome = self.sms.take_typed((byte == CTRL_Z).then_some(&typed), nas);
            let outcome = outcome.map(|lines| self.inform(&lines));
            self.conclude(outcome, nas);
            return true;
        }
        if byte != b'\r' || self.sms.is_typing() {
            if self.line.len() <= LONGEST_LINE && byte != b'\n' {
                self.line.push(byte);
            }
            return false;
        }
        let line = std::mem::take(&mut self.line);
        let text = String::from_utf8_lossy(&line);
        // V.250 5.2.1: what does not start with the prefix is not a command line.
        let prefixed =
            text.trim().split_at_checked(2).filter(|(at, _)| at.eq_ignore_ascii_case("AT"));
        let Some((_, commands)) = prefixed else { return false };
        let outcome = match line.len() {
            ..=LONGEST_LINE => self.run(commands, nas),
            _ => Err(Failure::Syntax),
        };
        self.conclude(outcome, nas);
        true
    }

    /// Gives the final result code, unless the command goes on.
    fn conclude(&mut self, outcome: Result<(), Failure>, nas: &Nas) {
        let result = match (outcome, self.error_format) {
            _ if self.sms.is_typing() => return self.write(b"\r\n> "),
            _ if self.sms.is_sending() => return,
            (Ok(()), _) => "OK",
            (Err(Failure::Message(code)), _) => &format!("+CMS ERROR: {code}"),
            (Err(Failure::Syntax), _) | (_, 0) => "ERROR",
            (Err(Failure::NotAllowed), 1) => "+CME ERROR: 3",
            (Err(Failure::NotAllowed), _) => "+CME ERROR: operation not allowed",
            (Err(Failure::IncorrectParameters), 1) => "+CME ERROR: 50",
            (Err(Failure::IncorrectParameters), _) => "+CME ERROR: Incorrect parameters",
        };
        self.respond(result);
        let delay = Duration::from_millis(nas.shared.settings.at_delay_ms.into());
        self.answers_at = self.answers_at.max(nas.now()) + delay;
        if !delay.is_zero() && self.held.len() < MOST_HELD {
            self.held.push_back((self.answers_at, std::mem::take(&mut self.output)));
        }
    }

    /// When the output that is held back can be taken.
    pub(crate) fn next_deadline(&self, now: Duration) -> Option<Duration> {
        self.held.front().map(|(time, _)| *time).filter(|time| *time > now)
    }

    pub(crate) fn take_output(&mut self, now: Duration) -> Vec<u8> {
        let due = std::iter::from_fn(|| self.held.pop_front_if(|(time, _)| *time <= now));
        let mut output: Vec<u8> = due.flat_map(|(_, answer)| answer).collect();
        if now >= self.answers_at {
            output.append(&mut self.output);
        }
        output
    }

    /// Gives the unsolicited result codes that are due.
    pub(crate) fn report_changes(&mut self, nas: &mut Nas) {
        let reports = [self.network.report(nas), self.clock.report(nas)];
        reports.into_iter().flatten().for_each(|report| self.respond(&report));
        self.sms.reports(nas).iter().for_each(|report| self.respond(report));
        if let Some(outcome) = self.sms.take_result(nas) {
            let outcome = outcome.map(|lines| self.inform(&lines));
            self.conclude(outcome, nas);
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        if self.output.len() < LARGEST_OUTPUT {
            self.output.extend_from_slice(bytes);
        }
    }

    fn respond(&mut self, text: &str) {
        self.write(format!("\r\n{text}\r\n").as_bytes());
    }

    fn run(&mut self, commands: &str, nas: &mut Nas) -> Result<(), Failure> {
        for command in split_unquoted(commands, ';').map(str::trim) {
            let lines = self.execute(command, nas)?;
            self.inform(&lines);
        }
        Ok(())
    }

    fn inform(&mut self, lines: &[String]) {
        if !lines.is_empty() {
            self.respond(&lines.join("\r\n"));
        }
    }

    fn execute(&mut self, command: &str, nas: &mut Nas) -> Outcome {
        let (name, rest) = command.split_at(command.find(['=', '?']).unwrap_or(command.len()));
        let form = match rest {
            "?" => Form::Read,
            "=?" => Form::Test,
            "" => Form::Set(Parameters("")),
            _ => Form::Set(Parameters(rest.strip_prefix('=').ok_or(Failure::Syntax)?)),
        };
        let name = name.trim().to_ascii_uppercase();
        let text = |text: &str| Ok(vec![text.to_owned()]);
        match name.as_str() {
            "" | "V1" | "Q0" => Ok(vec![]),
            "E" | "E0" | "E1" | "Z" => {
                self.quiet_echo = matches!(name.as_str(), "E" | "E0");
                Ok(vec![])
            }
            "I" | "+CGMM" => text("nrss reference UE"),
            "+CGMI" => text("nrss"),
            "+CGMR" => text(env!("CARGO_PKG_VERSION")),
            "+CGSN" => text(IMEI),
            "+CIMI" => text(&nas.shared.usim.imsi.to_string()),
            "+CPIN" => text("+CPIN: READY"),
            "+CMEE" => setting(&name, &mut self.error_format, 2, form),
            "+CFUN" => network::functionality(form, nas),
            "+COPS" => self.network.operator(form, nas),
            "+C5GREG" => self.network.registration(form, nas),
            "+CGATT" => network::attachment(form, nas),
            "+CMICO" => network::mico(form, nas),
            "+CTZU" => setting(&name, &mut self.clock.automatic, 1, form),
            "+CTZR" => setting(&name, &mut self.clock.reporting, 3, form),
            "+CCLK" => self.clock.read(form, nas),
            "+C5GNSSAI" => slices::default_configured(form, nas),
            "+C5GNSSAIRDP" => slices::dynamic_parameters(form, nas),
            "+CGDCONT" => sessions::define(form, nas),
            "+CGACT" => sessions::activate(form, nas),
            "+C5GQOS" => sessions::define_quality(form, nas),
            "+CGCMOD" => sessions::modify(form, nas),
            "+CGPADDR" => sessions::addresses(form, nas),
            "%ADB" => android::shell(form, nas),
            _ => self.sms.execute(&name, form, nas),
        }
    }
}
