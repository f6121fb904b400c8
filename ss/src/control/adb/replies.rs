//! Reading what Android prints.

use chrono::{Datelike, NaiveDateTime, TimeDelta, Timelike};

use crate::control::ShownNitz;

/// The bits of LTE and NR among the network types.
pub(super) const LTE: u32 = 1 << 12;
pub(super) const NR: u32 = 1 << 19;

/// As `TelephonyManager` names them, from the lowest bit up.
const NETWORK_TYPES: &str = "GPRS|EDGE|UMTS|CDMA|CDMA - EvDo rev. 0|CDMA - EvDo rev. A|CDMA - 1xRTT|\
    HSDPA|HSUPA|HSPA|iDEN|CDMA - EvDo rev. B|LTE|CDMA - eHRPD|HSPA+|GSM|TD_SCDMA|IWLAN|LTE_CA|NR";

/// The bit mask for a list such as `LTE|NR`. `None` if a name is unknown, since the choice could
/// then not be put back.
pub(super) fn network_types(names: &str) -> Option<u32> {
    let bit = |name| NETWORK_TYPES.split('|').position(|known| known == name).map(|bit| 1 << bit);
    names.split('|').try_fold(0, |mask, name| Some(mask | bit(name)?))
}

/// The quarter hours in `+0100`, `-03:30` or `+1`.
pub(in crate::control) fn utc_offset(text: &str) -> Option<i8> {
    let digits = text.trim().strip_prefix(['+', '-']).unwrap_or(text.trim()).replace(':', "");
    let number: u16 =
        digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    let (hours, minutes) =
        if digits.len() > 2 { (number / 100, number % 100) } else { (number, 0) };
    let quarters = (hours <= 14 && minutes < 60 && minutes % 15 == 0)
        .then(|| (hours * 4 + minutes / 15) as i8)?;
    Some(if text.trim().starts_with('-') { -quarters } else { quarters })
}

/// Android takes its date from other sources than NITZ first, and its zone is a place that fits.
/// So the last `signal` from the modem is what shows best what the UE has taken in.
pub(super) fn shown_nitz([names, zone, short_name, signal]: [&str; 4]) -> ShownNitz {
    // A device with two SIMs lists a name for each.
    let name = names.split(',').find(|name| !name.is_empty()).unwrap_or_default();
    let shown = ShownNitz {
        full_name: Some(name.to_owned()),
        short_name: short_name.strip_prefix("mOperatorAlphaShort=").map(str::to_owned),
        zone_quarter_hours: utc_offset(zone),
        ..ShownNitz::default()
    };
    with_signal(signal, &shown).unwrap_or(shown)
}

/// `mOriginalString=24/01/23,01:52:53+32,0,`: universal time, the zone, and daylight saving.
fn with_signal(signal: &str, shown: &ShownNitz) -> Option<ShownNitz> {
    let signal = signal.split_once("mOriginalString=")?.1.split(' ').next()?;
    let (time, rest) = signal.split_at(signal.find(['+', '-'])?);
    let mut numbers = rest.split(',');
    let zone: i8 = numbers.next()?.parse().ok()?;
    let universal = NaiveDateTime::parse_from_str(time, "%y/%m/%d,%H:%M:%S").ok()?;
    let local = universal.checked_add_signed(TimeDelta::minutes(15 * i64::from(zone)))?;
    Some(ShownNitz {
        zone_quarter_hours: Some(zone),
        daylight_saving_hours: numbers.next().and_then(|hours| hours.parse().ok()),
        local_date: Some((local.year() as u16, local.month() as u8, local.day() as u8)),
        local_hour: Some(local.hour() as u8),
        ..shown.clone()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Both texts are as phones have printed them.
    #[test]
    fn network_types_and_a_time_signal_are_read() {
        assert_eq!(
            network_types("GPRS|EDGE|UMTS|HSDPA|HSUPA|HSPA|LTE|HSPA+|GSM|LTE_CA|NR"),
            Some(840_583)
        );
        assert_eq!(["LTE|NR", "LTE|6G", ""].map(network_types), [Some(LTE | NR), None, None]);
        let signal =
            "mNitzData=NitzData{mOriginalString=24/01/23,21:52:53+32,0, mZoneOffset=28800000";
        let shown = shown_nitz(["", "-0100", "", signal]);
        assert_eq!((shown.zone_quarter_hours, shown.daylight_saving_hours), (Some(32), Some(0)));
        assert_eq!((shown.local_date, shown.local_hour), (Some((2024, 1, 24)), Some(5)));
        assert_eq!(shown_nitz(["", "-0100", "", "null"]).zone_quarter_hours, Some(-4));
    }
}
