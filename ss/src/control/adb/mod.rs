//! An Android device, with the rights of adb's shell and no root.

mod replies;
mod shell;

use std::collections::VecDeque;
use std::time::Duration;

use nrss_network::Upf;

pub(super) use self::replies::utc_offset;
use self::replies::{LTE, NR};
use self::shell::Shell;
pub(super) use self::shell::command;
use super::{Action, Answer, ControlError, Dialogue, Outcome, UeControl};
use crate::config::control::AdbSettings;
use crate::link::AtPipe;

const FLIGHT_MODE_ON: &str = "shell cmd connectivity airplane-mode enable";
const FLIGHT_MODE_OFF: &str = "shell cmd connectivity airplane-mode disable";
const REBOOT: [&str; 3] = [
    "reboot",
    "wait-for-disconnect",
    "wait-for-device shell until [ \"$(getprop sys.boot_completed)\" = 1 ]; do sleep 1; done",
];
/// The highest state of any modem: 0 is off, and 1 is on.
const READ_RADIO: &str =
    "shell dumpsys telephony.registry | grep -o 'mRadioPowerState=[01]' | sort | tail -1";
const READ_NITZ: [&str; 4] = [
    "shell getprop gsm.operator.alpha",
    "shell date +%z",
    "shell dumpsys telephony.registry | grep -o 'mOperatorAlphaShort=[^,]*' | grep -v -e '=null$' -e '=$' | head -1",
    "shell dumpsys activity service TelephonyDebugService | grep 'mLatestNitzSignal=.*mOriginalString' | head -1",
];
const DATA_ON: &str = "shell svc data enable";

/// A setting that is changed for a case, and put back after it.
struct Obstacle {
    read: &'static str,
    /// Whether what `read` prints means that it is in the way.
    holds: fn(&str) -> bool,
    remove: &'static str,
    put_back: &'static str,
}

const MANUAL_ZONE: Obstacle = Obstacle {
    read: "shell settings get global auto_time_zone",
    holds: |value| value == "0",
    remove: "shell settings put global auto_time_zone 1",
    put_back: "shell settings put global auto_time_zone 0",
};
/// From Android 12. Before it the command fails, which is no error of ours.
const ZONE_BY_LOCATION: Obstacle = Obstacle {
    read: "shell cmd time_zone_detector is_geo_detection_enabled || true",
    holds: |value| value == "true",
    remove: "shell cmd time_zone_detector set_geo_detection_enabled false",
    put_back: "shell cmd time_zone_detector set_geo_detection_enabled true",
};
const MOBILE_DATA: Obstacle = Obstacle {
    read: "shell settings get global mobile_data",
    holds: |value| value != "0",
    remove: "shell svc data disable",
    put_back: DATA_ON,
};

/// A phone that has gone must not hold up the end of a case for long.
const PUT_BACK_LIMIT: Duration = Duration::from_secs(10);
/// How often, and how many times, the modem is asked whether it has gone off.
const RADIO_POLLS: (Duration, u8) = (Duration::from_millis(500), 40);
/// Longer than any case needs a stream of packets for. Switching off ends it.
const PING_SECONDS: u32 = 240;

/// What is done with a command's output.
enum Then {
    Keep,
    Remove(&'static Obstacle),
    /// The number is of the questions that are left.
    AwaitRadioOff(u8),
    /// Takes NR out of the network types that it lists, for good or for a moment.
    ForbidNr {
        is_lasting: bool,
    },
    RequireCompleted,
    LeaveRunning,
}

pub(super) struct Adb {
    shell: Shell,
    reboots: bool,
    slot: u8,
    is_off: bool,
    action: Option<Action>,
    to_run: VecDeque<(String, Then)>,
    running: Option<Then>,
    paused_until: Duration,
    to_put_back: Vec<String>,
    /// The last line that each command of the action printed.
    outputs: Vec<String>,
    dialogue: Dialogue,
}

impl Adb {
    /// With a `pipe`, the device is the reference UE behind it.
    pub(super) fn new(settings: &AdbSettings, limit: Duration, pipe: Option<AtPipe>) -> Self {
        let shell = match pipe {
            Some(pipe) => Shell::Simulated { pipe, output: Vec::new() },
            None => Shell::Program { settings: settings.clone(), limit, task: None, lasting: None },
        };
        let (to_run, to_put_back, outputs, dialogue) = Default::default();
        Self {
            shell,
            reboots: settings.reboot,
            slot: settings.slot,
            is_off: false,
            action: None,
            to_run,
            running: None,
            paused_until: Duration::ZERO,
            to_put_back,
            outputs,
            dialogue,
        }
    }

    /// From Android 12. The failure of an older one shows in what it prints.
    fn network_types(&self, verb: &str, value: &str) -> String {
        format!(
            "shell cmd phone {verb}-allowed-network-types-for-users -s {}{value} || true",
            self.slot
        )
    }

    /// The command that puts a setting back, if it has been changed and has `word` in its name.
    fn take_put_back(&mut self, word: &str) -> Option<String> {
        self.to_put_back.extract_if(.., |line| line.contains(word)).next()
    }

    fn steps(&mut self, action: &Action) -> Vec<(String, Then)> {
        let plain =
            |lines: &[&str]| lines.iter().map(|it| ((*it).to_owned(), Then::Keep)).collect();
        let removal = |it: &'static Obstacle| (it.read.to_owned(), Then::Remove(it));
        let get_types = self.network_types("get", "");
        match action {
            Action::SwitchOn if self.reboots && self.is_off => {
                plain(&[&REBOOT[..], &[FLIGHT_MODE_OFF]].concat())
            }
            Action::SwitchOn => plain(&[FLIGHT_MODE_OFF]),
            Action::SwitchOff => {
                self.shell.leave_running(false);
                vec![
                    (FLIGHT_MODE_ON.to_owned(), Then::Keep),
                    (READ_RADIO.to_owned(), Then::AwaitRadioOff(RADIO_POLLS.1)),
                ]
            }
            Action::WatchNitz => vec![removal(&MANUAL_ZONE), removal(&ZONE_BY_LOCATION)],
            Action::EstablishPduSession => plain(&[DATA_ON]),
            Action::SetMobileData(false) => vec![removal(&MOBILE_DATA)],
            Action::SetMobileData(true) => plain(self.take_put_back(DATA_ON).as_deref().as_slice()),
            Action::Deregister => vec![(get_types, Then::ForbidNr { is_lasting: true })],
            Action::Register => vec![match self.take_put_back("network-types") {
                Some(line) => (line, Then::RequireCompleted),
                None => (get_types, Then::ForbidNr { is_lasting: false }),
            }],
            Action::SendData { after_seconds } => {
                let line = format!(
                    "shell sleep {after_seconds}; ping -q -w {PING_SECONDS} {}",
                    Upf::SERVER.0
                );
                vec![(line, Then::LeaveRunning)]
            }
            _ => plain(&READ_NITZ),
        }
    }

    fn follow(&mut self, then: &Then, line: String, now: Duration) -> Result<(), ControlError> {
        let cannot = || {
            ControlError::Unavailable(format!(
                "the phone's network types cannot be set by adb, which said {line:?}"
            ))
        };
        match *then {
            Then::Remove(obstacle) if (obstacle.holds)(&line) => {
                self.to_run.push_front((obstacle.remove.to_owned(), Then::Keep));
                self.to_put_back.push(obstacle.put_back.to_owned());
            }
            Then::AwaitRadioOff(left @ 1..) if line.ends_with("=1") => {
                self.paused_until = now + RADIO_POLLS.0;
                self.to_run.push_front((READ_RADIO.to_owned(), Then::AwaitRadioOff(left - 1)));
            }
            Then::ForbidNr { is_lasting } => {
                let types = replies::network_types(&line).ok_or_else(cannot)?;
                let [without, before] = [types & !NR | LTE, types]
                    .map(|it| self.network_types("set", &format!(" {it:b}")));
                self.to_run.push_back((without, Then::RequireCompleted));
                if is_lasting {
                    self.to_put_back.push(before);
                } else {
                    self.to_run.push_back((before, Then::RequireCompleted));
                }
            }
            Then::RequireCompleted if !line.ends_with("completed") => return Err(cannot()),
            _ => {}
        }
        self.outputs.push(line);
        Ok(())
    }

    /// Runs the commands in turn, and says whether all have ended.
    fn advance(&mut self, now: Duration) -> Result<bool, ControlError> {
        if self.running.is_some() {
            let Some(output) = self.shell.poll(&mut self.dialogue) else { return Ok(false) };
            let then = self.running.take().unwrap_or(Then::Keep);
            self.follow(&then, output?, now)?;
        }
        if now < self.paused_until {
            return Ok(false);
        }
        let Some((line, then)) = self.to_run.pop_front() else { return Ok(true) };
        self.shell.start(&line, &mut self.dialogue)?;
        if matches!(then, Then::LeaveRunning) {
            self.shell.leave_running(true);
        }
        self.running = Some(then);
        Ok(false)
    }
}

impl Drop for Adb {
    fn drop(&mut self) {
        // The reference UE starts each case with its settings as they were.
        let Shell::Program { limit, task, .. } = &mut self.shell else { return };
        (*task, *limit) = (None, PUT_BACK_LIMIT.min(*limit));
        while let Some(line) = self.to_put_back.pop() {
            (self.running, self.to_run) = (None, [(line.clone(), Then::Keep)].into());
            let outcome = loop {
                match self.advance(Duration::MAX) {
                    Ok(false) => std::thread::sleep(Duration::from_millis(2)),
                    ended => break ended,
                }
            };
            if outcome.is_err() {
                tracing::warn!("a setting of the phone was not put back: run `adb {line}`");
            }
        }
    }
}

impl UeControl for Adb {
    fn start(&mut self, action: Action, _: Duration) {
        self.outputs.clear();
        self.to_run = self.steps(&action).into();
        self.action = Some(action);
    }

    fn poll(&mut self, now: Duration) -> Option<Outcome> {
        self.action.as_ref()?;
        let ended = self.advance(now).map(|ended| ended.then_some(())).transpose()?;
        let action = self.action.take()?;
        Some(ended.map(|()| match action {
            Action::ReadNitz => {
                let output = |index| self.outputs.get(index).map_or("", String::as_str);
                Answer::Nitz(replies::shown_nitz(std::array::from_fn(output)))
            }
            Action::SwitchOn | Action::SwitchOff => {
                self.is_off = action == Action::SwitchOff;
                Answer::Done
            }
            _ => Answer::Done,
        }))
    }

    fn take_dialogue(&mut self) -> Dialogue {
        std::mem::take(&mut self.dialogue)
    }
}
