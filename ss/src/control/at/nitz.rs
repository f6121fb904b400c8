//! Reads the network name and time from `+COPS`, `+CCLK`, `+CTZE`, `+CTZEU` and `+CTZV`.

use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta, Timelike};

use super::fields;
use crate::control::{Answer, ControlError, Outcome, ShownNitz};

const ZONE_REPORTS: [&str; 3] = ["+CTZE", "+CTZEU", "+CTZV"];

pub(super) fn is_zone_report(line: &str) -> bool {
    ZONE_REPORTS.iter().any(|name| fields::after(line, name).is_some())
}

/// What the UE's lines have shown so far.
pub(super) struct Reading {
    clock_is_universal: bool,
    shown: ShownNitz,
    /// The zone and local time of `+CCLK`, and of the last report.
    clock: (Option<i8>, Option<NaiveDateTime>),
    report: (Option<i8>, Option<NaiveDateTime>),
}

impl Reading {
    pub(super) fn new(clock_is_universal: bool, expects_report: bool) -> Self {
        let shown =
            ShownNitz { time_reported: expects_report.then_some(false), ..ShownNitz::default() };
        Self { clock_is_universal, shown, clock: (None, None), report: (None, None) }
    }

    pub(super) fn take(&mut self, line: &str) {
        if let Some(values) = fields::after(line, "+COPS") {
            self.take_operator(&fields::split(values));
        } else if let Some(values) = fields::after(line, "+CCLK") {
            let text = values.trim_matches('"');
            // A date may have hyphens, so the zone's sign is looked for after the time's first colon.
            let sign =
                text.find(':').and_then(|colon| Some(colon + text[colon..].find(['+', '-'])?));
            let (time, zone) = text.split_at(sign.unwrap_or(text.len()));
            self.clock = zone_and_time(zone, time, self.clock_is_universal);
        } else if let Some((name, values)) =
            ZONE_REPORTS.iter().find_map(|name| Some((*name, fields::after(line, name)?)))
        {
            let fields = fields::split(values);
            // An unquoted time has been split at its comma.
            let time = fields.get(2..).unwrap_or_default().join(",");
            self.report = zone_and_time(fields.first().unwrap_or(&""), &time, name == "+CTZEU");
            self.shown.daylight_saving_hours = fields.get(1).and_then(|hours| hours.parse().ok());
            self.shown.time_reported = Some(true);
        }
    }

    fn take_operator(&mut self, fields: &[&str]) {
        match *fields {
            [_, "0", name, ..] => self.shown.full_name = Some(operator_name(name)),
            [_, "1", name, ..] => self.shown.short_name = Some(operator_name(name)),
            // The mode alone means that the UE has no operator to name.
            [mode] if mode.parse::<u8>().is_ok() => {
                self.shown.full_name.get_or_insert_default();
                self.shown.short_name.get_or_insert_default();
            }
            _ => {}
        }
    }

    /// The zone is that of the clock and the time is that of the report, where the UE gives both.
    /// But some modems report universal time, which shows as a clock that is ahead by the zone.
    pub(super) fn into_answer(mut self) -> Outcome {
        let is_universal = |report: &NaiveDateTime| {
            let ahead = self.clock.0.zip(self.clock.1);
            ahead.is_some_and(|(zone, clock)| {
                zone != 0
                    && (0..10).contains(&((clock - *report).num_minutes() - 15 * i64::from(zone)))
            })
        };
        let time = self.report.1.filter(|report| !is_universal(report)).or(self.clock.1);
        self.shown.zone_quarter_hours = self.clock.0.or(self.report.0);
        self.shown.local_date =
            time.map(|time| (time.year() as u16, time.month() as u8, time.day() as u8));
        self.shown.local_hour = time.map(|time| time.hour() as u8);
        if self.shown == ShownNitz::default() {
            return Err(ControlError::Unavailable(
                "the UE gave neither a network name nor a time".to_owned(),
            ));
        }
        Ok(Answer::Nitz(self.shown))
    }
}

fn zone_and_time(
    zone: &str,
    time: &str,
    is_universal: bool,
) -> (Option<i8>, Option<NaiveDateTime>) {
    let zone: Option<i8> = zone.trim().parse().ok();
    let to_local = |time: NaiveDateTime| match is_universal {
        true => time.checked_add_signed(TimeDelta::minutes(15 * i64::from(zone?))),
        false => Some(time),
    };
    (zone, date_and_time(time).and_then(to_local))
}

/// `yy/MM/dd,hh:mm:ss`, with two or four digits of year and any separators.
fn date_and_time(text: &str) -> Option<NaiveDateTime> {
    let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let numbers: Vec<u16> = numbers.map(str::parse).collect::<Result<_, _>>().ok()?;
    let &[year, month, day, hour, minute, ..] = numbers.as_slice() else { return None };
    let year = if year < 100 { year + 2000 } else { year };
    NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())?.and_hms_opt(
        hour.into(),
        minute.into(),
        0,
    )
}

/// A modem whose character set is UCS2 spells each character as four hexadecimal digits.
fn operator_name(text: &str) -> String {
    let octets = hex::decode(text)
        .ok()
        .filter(|octets| octets.len() >= 4 && octets.len() % 2 == 0 && octets[0] == 0);
    let units = octets.map(|octets| {
        octets.chunks(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect::<Vec<_>>()
    });
    units.and_then(|units| String::from_utf16(&units).ok()).unwrap_or_else(|| text.to_owned())
}
