//! Checking that the UE shows the network's name and time (TS 24.501 5.4.4.3).

use std::rc::Rc;

use nrss_nas::{ConfigurationUpdateCommand, NetworkTime, TimeZone};

use super::test::Test;
use crate::control::{Action, Answer, ShownNitz};
use crate::fields::Fields;
use crate::stop::Outcome;

/// What a CONFIGURATION UPDATE COMMAND gives. Its zone is a whole number of hours, and does not
/// take the time past midnight.
#[derive(Clone)]
pub(crate) struct Nitz {
    pub(crate) full_name: Rc<str>,
    pub(crate) short_name: Rc<str>,
    pub(crate) time: NetworkTime,
    pub(crate) daylight_saving_hours: u8,
}

impl Nitz {
    pub(crate) fn command(&self) -> ConfigurationUpdateCommand {
        ConfigurationUpdateCommand::new()
            .full_name(&*self.full_name)
            .short_name(&*self.short_name)
            .time_zone(self.time.zone)
            .time(self.time)
            .daylight_saving(self.daylight_saving_hours)
    }

    /// The UE shows all this. With a reason for `not_watching`, it may rightly show what it did before.
    pub(crate) async fn expect_shown(&self, t: &mut Test, not_watching: Option<String>) -> Outcome {
        let Some(shown) = self.read(t).await? else { return Ok(()) };
        let (mut fields, mut doubts) = (Fields::of("NITZ on the UE"), Vec::new());
        let (time, zone) = (self.time, self.time.zone.0);
        let date = |(year, month, day): (u16, u8, u8)| format!("{year}/{month:02}/{day:02}");
        let shows_universal_time = shown.local_hour == Some(time.hour);
        let hour = shown.local_hour.filter(|_| !shows_universal_time);
        for (field, expected, value) in [
            (
                "time zone in quarter hours",
                zone.to_string(),
                shown.zone_quarter_hours.map(|it| it.to_string()),
            ),
            (
                "daylight saving hours",
                self.daylight_saving_hours.to_string(),
                shown.daylight_saving_hours.map(|it| it.to_string()),
            ),
            ("local date", date((time.year, time.month, time.day)), shown.local_date.map(date)),
            (
                "local hour",
                time.hour.saturating_add_signed(zone / 4).to_string(),
                hour.map(|it| it.to_string()),
            ),
        ] {
            match value {
                Some(value) => fields = fields.equal(field, expected, value),
                None if field == "local hour" && shows_universal_time => doubts.push(
                    "the UE shows universal time; if its clock is meant to, set `clock_is_universal` under [control.at]".to_owned(),
                ),
                None => doubts.push(format!("the UE control cannot read the {field}; give the UE file another method for `read-nitz`")),
            }
        }
        // A name on the card goes before the network's (TS 22.101 A.3), so no other name is a fault.
        for (field, expected, name) in [
            ("full name", &*self.full_name, shown.full_name),
            ("short name", &*self.short_name, shown.short_name),
        ] {
            match name {
                Some(name) if name == expected => {}
                Some(name) => doubts.push(format!("the UE shows the {field} {name:?}, which may be its card's own; use a card without network names")),
                None => doubts.push(format!("the UE control cannot read the {field}; give the UE file another method for `read-nitz`")),
            }
        }
        match (fields.verify(), not_watching) {
            (Err(_), Some(reason)) => t.cannot_check(reason),
            (Err(mismatch), None) => return Err(mismatch),
            (Ok(()), _) => doubts.into_iter().take(1).for_each(|doubt| t.cannot_check(doubt)),
        }
        Ok(())
    }

    /// A modem reports its zone only when that changes (TS 27.007 8.41). One that has the zone
    /// already is given another, and then the same again.
    async fn read(&self, t: &mut Test) -> Outcome<Option<ShownNitz>> {
        let Some(shown) = read_once(t).await? else { return Ok(None) };
        if shown.time_reported != Some(false)
            || shown.zone_quarter_hours.is_some_and(|it| it != self.time.zone.0)
        {
            return Ok(Some(shown));
        }
        t.departs("The UE reported no change of zone, as it may have had that zone before. It is sent another, and then the same again");
        let elsewhere = NetworkTime { zone: TimeZone(self.time.zone.0 - 4), ..self.time };
        for command in [Self { time: elsewhere, ..self.clone() }.command(), self.command()] {
            t.send(command).await?;
            t.wait(std::time::Duration::from_secs(1)).await?;
        }
        read_once(t).await
    }
}

async fn read_once(t: &mut Test) -> Outcome<Option<ShownNitz>> {
    match t.ue().ask(Action::ReadNitz).await? {
        Ok(Answer::Nitz(shown)) => return Ok(Some(shown)),
        Ok(_) => t.cannot_check(
            "the UE control gave no name or time; give the UE file another method for `read-nitz`",
        ),
        Err(reason) => t.cannot_check(reason),
    }
    Ok(None)
}
