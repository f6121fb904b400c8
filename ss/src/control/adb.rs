//! An Android device: flight mode, reboot, operator name and time zone.

use std::collections::VecDeque;
use std::process::Command;
use std::time::Duration;

use super::process::Task;
use super::{Action, Answer, ControlError, Dialogue, Outcome, ShownNitz, UeControl};
use crate::config::control::AdbSettings;

type Arguments = &'static [&'static str];

const FLIGHT_MODE_ON: Arguments = &["shell", "cmd", "connectivity", "airplane-mode", "enable"];
const FLIGHT_MODE_OFF: Arguments = &["shell", "cmd", "connectivity", "airplane-mode", "disable"];
const REBOOT: [Arguments; 3] = [
    &["reboot"],
    &["wait-for-disconnect"],
    &[
        "wait-for-device",
        "shell",
        "until [ \"$(getprop sys.boot_completed)\" = 1 ]; do sleep 1; done",
    ],
];
const READ_NAME: Arguments = &["shell", "getprop", "gsm.operator.alpha"];
const READ_ZONE: Arguments = &["shell", "date", "+%z"];

/// A setting that would keep the phone from taking its zone from NITZ.
struct Obstacle {
    read: Arguments,
    /// What `read` prints while it is in the way.
    value: &'static str,
    remove: Arguments,
    put_back: Arguments,
}

const MANUAL_ZONE: Obstacle = Obstacle {
    read: &["shell", "settings", "get", "global", "auto_time_zone"],
    value: "0",
    remove: &["shell", "settings", "put", "global", "auto_time_zone", "1"],
    put_back: &["shell", "settings", "put", "global", "auto_time_zone", "0"],
};
/// From Android 12. Before it the command fails, which is no error of ours.
const ZONE_BY_LOCATION: Obstacle = Obstacle {
    read: &["shell", "cmd time_zone_detector is_geo_detection_enabled || true"],
    value: "true",
    remove: &["shell", "cmd", "time_zone_detector", "set_geo_detection_enabled", "false"],
    put_back: &["shell", "cmd", "time_zone_detector", "set_geo_detection_enabled", "true"],
};
const OBSTACLES: [Obstacle; 2] = [MANUAL_ZONE, ZONE_BY_LOCATION];
/// A phone that has gone must not hold up the end of a case for long.
const PUT_BACK_LIMIT: Duration = Duration::from_secs(10);

pub(super) struct Adb {
    settings: AdbSettings,
    limit: Duration,
    is_off: bool,
    action: Option<Action>,
    to_run: VecDeque<Arguments>,
    task: Option<(Task, Arguments)>,
    to_put_back: Vec<Arguments>,
    /// The last line that each command of the action printed.
    outputs: Vec<String>,
    dialogue: Dialogue,
}

impl Adb {
    pub(super) fn new(settings: AdbSettings, limit: Duration) -> Self {
        let (to_run, to_put_back, outputs, dialogue) = Default::default();
        Self {
            settings,
            limit,
            is_off: false,
            action: None,
            to_run,
            task: None,
            to_put_back,
            outputs,
            dialogue,
        }
    }

    /// Runs the commands in turn, and says whether all have ended.
    fn advance(&mut self) -> Result<bool, ControlError> {
        if let Some((task, arguments)) = &mut self.task {
            let Some(output) = task.poll(&mut self.dialogue) else { return Ok(false) };
            let arguments = *arguments;
            self.task = None;
            let line = output?.pop().unwrap_or_default();
            if let Some(found) =
                OBSTACLES.iter().find(|it| it.read == arguments && it.value == line)
            {
                self.to_run.push_front(found.remove);
                self.to_put_back.push(found.put_back);
            }
            self.outputs.push(line);
        }
        let Some(arguments) = self.to_run.pop_front() else { return Ok(true) };
        let command = command(&self.settings, arguments);
        self.task = Some((Task::start(command, self.limit, &mut self.dialogue)?, arguments));
        Ok(false)
    }

    /// Android takes its date from other sources than NITZ first, so that is not read.
    fn shown_nitz(&self) -> ShownNitz {
        let [names, zone] = [0, 1].map(|index| self.outputs.get(index).map_or("", String::as_str));
        // A device with two SIMs lists a name for each.
        let name = names.split(',').find(|name| !name.is_empty()).unwrap_or_default();
        ShownNitz {
            full_name: Some(name.to_owned()),
            zone_quarter_hours: utc_offset(zone),
            ..ShownNitz::default()
        }
    }
}

impl Drop for Adb {
    fn drop(&mut self) {
        (self.task, self.limit) = (None, self.limit.min(PUT_BACK_LIMIT));
        while let Some(arguments) = self.to_put_back.pop() {
            self.to_run = [arguments].into();
            let outcome = loop {
                match self.advance() {
                    Ok(false) => std::thread::sleep(Duration::from_millis(2)),
                    ended => break ended,
                }
            };
            if outcome.is_err() {
                let by_hand = arguments.join(" ");
                tracing::warn!("a setting of the phone was not put back: run `adb {by_hand}`");
            }
        }
    }
}

pub(super) fn command(settings: &AdbSettings, arguments: &[&str]) -> Command {
    let mut command = Command::new(&settings.program);
    command.args(settings.serial.iter().flat_map(|serial| ["-s", serial])).args(arguments);
    command
}

/// The quarter hours in `+0100`, `-03:30` or `+1`.
pub(super) fn utc_offset(text: &str) -> Option<i8> {
    let digits = text.trim().strip_prefix(['+', '-']).unwrap_or(text.trim()).replace(':', "");
    let number: u16 =
        digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let (hours, minutes) =
        if digits.len() > 2 { (number / 100, number % 100) } else { (number, 0) };
    let quarters = (hours <= 14 && minutes < 60 && minutes % 15 == 0)
        .then(|| (hours * 4 + minutes / 15) as i8)?;
    Some(if text.trim().starts_with('-') { -quarters } else { quarters })
}

impl UeControl for Adb {
    fn start(&mut self, action: Action, _: Duration) {
        self.outputs.clear();
        self.to_run = match action {
            Action::SwitchOn if self.settings.reboot && self.is_off => {
                REBOOT.into_iter().chain([FLIGHT_MODE_OFF]).collect()
            }
            Action::SwitchOn => [FLIGHT_MODE_OFF].into(),
            Action::SwitchOff => [FLIGHT_MODE_ON].into(),
            Action::WatchNitz => OBSTACLES.map(|obstacle| obstacle.read).into(),
            _ => [READ_NAME, READ_ZONE].into(),
        };
        self.action = Some(action);
    }

    fn poll(&mut self, _: Duration) -> Option<Outcome> {
        self.action.as_ref()?;
        let ended = self.advance().map(|ended| ended.then_some(())).transpose()?;
        let action = self.action.take()?;
        Some(ended.map(|()| match action {
            Action::ReadNitz => Answer::Nitz(self.shown_nitz()),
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
