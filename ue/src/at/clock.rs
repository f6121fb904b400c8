//! The clock and the time zone (TS 27.007 8.15, 8.40, 8.41).

use std::time::Duration;

use nrss_nas::{NetworkTime, TimeZone};

use super::{Failure, Form, Outcome};
use crate::nas::Nas;

/// Where the clock starts, as on many modems.
const EPOCH: NetworkTime =
    NetworkTime { year: 1980, month: 1, day: 6, hour: 0, minute: 0, second: 0, zone: TimeZone(0) };

#[derive(Debug, Default)]
pub(super) struct Settings {
    /// `+CTZU`: whether the network sets the clock.
    pub(super) automatic: u8,
    /// `+CTZR`.
    pub(super) reporting: u8,
    /// What the clock was last set to, and when.
    set: Option<(NetworkTime, Duration)>,
}

impl Settings {
    /// `+CCLK`, in local time.
    pub(super) fn read(&self, form: Form<'_>, nas: &Nas) -> Outcome {
        match form {
            Form::Set(_) => Err(Failure::NotAllowed),
            Form::Test => Ok(vec![]),
            Form::Read => {
                let (time, since) = self.set.unwrap_or((EPOCH, Duration::ZERO));
                let text = shown(time, nas.now() - since, time.zone);
                Ok(vec![format!("+CCLK: \"{}{}\"", &text[2..], time.zone)])
            }
        }
    }

    /// Takes in news of the time, and reports it if that is asked for.
    pub(super) fn report(&mut self, nas: &mut Nas) -> Option<String> {
        let (now, nitz) = (nas.now(), &mut nas.shared.nitz);
        let zone = nitz.zone.filter(|_| std::mem::take(&mut nitz.unreported))?;
        if self.automatic == 1 {
            let (time, since) = nitz.time.or(self.set).unwrap_or((EPOCH, Duration::ZERO));
            self.set = Some((NetworkTime { zone, ..time }, since));
        }
        let habits = &nas.shared.settings;
        if habits.zone_only_on_change && nas.shared.memory.time_zone.replace(zone.0) == Some(zone.0)
        {
            return None;
        }
        let extended = |name: &str, shown_zone| {
            let time = nitz
                .time
                .map(|(time, since)| format!(",\"{}\"", shown(time, now - since, shown_zone)));
            let daylight_saving = nitz.daylight_saving.unwrap_or(0) & 3;
            format!("{name}: \"{zone}\",{daylight_saving}{}", time.unwrap_or_default())
        };
        match self.reporting {
            1 => Some(format!("+CTZV: \"{zone}\"")),
            2 if habits.zone_with_universal_time => Some(extended("+CTZE", TimeZone(0))),
            2 => Some(extended("+CTZE", zone)),
            3 => Some(extended("+CTZEU", TimeZone(0))),
            _ => None,
        }
    }
}

/// `yyyy/MM/dd,hh:mm:ss` in `zone`, `elapsed` after the universal time `time`.
pub(super) fn shown(time: NetworkTime, elapsed: Duration, zone: TimeZone) -> String {
    const DAY: i64 = 24 * 3600;
    let of_day =
        [time.hour, time.minute, time.second].iter().fold(0, |sum, n| sum * 60 + i64::from(*n));
    let seconds = of_day + elapsed.as_secs() as i64 + i64::from(zone.0) * 900;
    // Months are counted from year 0, so that stepping over a year's end needs no care.
    let mut month = i64::from(time.year) * 12 + i64::from(time.month) - 1;
    let mut day = i64::from(time.day) + seconds.div_euclid(DAY);
    while day < 1 {
        month -= 1;
        day += days_in(month);
    }
    while day > days_in(month) {
        day -= days_in(month);
        month += 1;
    }
    let (year, month, of_day) = (month / 12, month % 12 + 1, seconds.rem_euclid(DAY));
    format!(
        "{year}/{month:02}/{day:02},{:02}:{:02}:{:02}",
        of_day / 3600,
        of_day / 60 % 60,
        of_day % 60
    )
}

/// Good from 1901 to 2099.
fn days_in(month: i64) -> i64 {
    match month % 12 + 1 {
        2 => 28 + i64::from(month / 12 % 4 == 0),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn local_time_crosses_the_ends_of_months_and_years() {
        let at = |year, month, day, hour| NetworkTime { year, month, day, hour, ..EPOCH };
        let local = |time, zone| shown(time, Duration::from_secs(61), TimeZone(zone));
        assert_eq!(local(at(2026, 12, 31, 23), 4), "2027/01/01,00:01:01");
        assert_eq!(local(at(2028, 3, 1, 2), -14), "2028/02/29,22:31:01");
    }
}
