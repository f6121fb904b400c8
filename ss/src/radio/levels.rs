//! From the relative cell levels of TS 38.508-1 to those of a bench.

use crate::cells::Level;
use crate::config::channel::Channel;
use crate::config::radio::RadioKind;
use crate::config::{Profile, carrier};

/// q-RxLevMin, less 3 dB for the error of the bench's calibration and of the UE's measurement.
const HIGHEST_NON_SUITABLE_DBM: f32 = -113.0;

/// The level of a serving cell, if that is known and the same for every cell.
pub(crate) fn serving_dbm(profile: &Profile) -> Option<f32> {
    if profile.radio.kind != RadioKind::Soapy {
        return profile.bench.serving_level_dbm;
    }
    // A figure holds for one band, and a channel may carry cells of several.
    if carrier::bands(profile).len() > 1 {
        return None;
    }
    let first = Channel::of(profile, 0);
    if first.serving_dbm().is_some() {
        return Some(profile.asked_level_dbm());
    }
    let net_db = |channel: &Channel| channel.tx_gain_db - channel.cable_loss_db;
    let is_like_first = |n| (net_db(&Channel::of(profile, n)) - net_db(&first)).abs() < 0.5;
    profile.bench.serving_level_dbm.filter(|_| (1..profile.radio.channels).all(is_like_first))
}

pub(crate) fn level_dbm(profile: &Profile, level: Level) -> Option<f32> {
    Some(serving_dbm(profile)? + level.relative_db()?)
}

/// The level to send for `level`. A cell is non-suitable by its absolute level, so where a real
/// radio is not known to be weak enough, it is turned off: the UE would be right to select it.
pub(crate) fn level_on_bench(profile: &Profile, level: Level) -> Level {
    let may_be_suitable = profile.radio.kind == RadioKind::Soapy
        && level_dbm(profile, level).is_none_or(|dbm| dbm > HIGHEST_NON_SUITABLE_DBM);
    if level == Level::NonSuitable && may_be_suitable { Level::Off } else { level }
}

/// The level in words, and in dBm if the bench is calibrated.
pub(crate) fn describe_level(profile: &Profile, level: Level) -> String {
    level_dbm(profile, level)
        .map_or_else(|| level.to_string(), |dbm| format!("{level}, {dbm:.0} dBm"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_non_suitable_cell_is_sent_only_where_it_is_known_to_be_one() {
        let mut profile = Profile::default();
        let sent = |profile: &Profile| {
            describe_level(profile, level_on_bench(profile, Level::NonSuitable))
        };
        assert_eq!(sent(&profile), "non-suitable");
        profile.radio.kind = RadioKind::Soapy;
        for (serving_dbm, expected) in
            [(None, "off"), (Some(-70.0), "off"), (Some(-88.0), "non-suitable, -115 dBm")]
        {
            profile.bench.serving_level_dbm = serving_dbm;
            assert_eq!(sent(&profile), expected);
            assert_eq!(level_on_bench(&profile, Level::Serving), Level::Serving);
        }
        let bench = "radio = { kind = 'soapy', channels = 2 }\nbench.serving_level_dbm = -88";
        for (lines, expected) in [
            ("channel.1.tx_gain_db = 10", "off"),
            ("channel.1 = { tx_gain_db = 10, cable_loss_db = 10 }", "non-suitable, -115 dBm"),
            (
                "channel = { 0.full_scale_dbm = -50, 1.full_scale_dbm = -60 }",
                "non-suitable, -115 dBm",
            ),
            ("cells.G.band = 'n41'", "off"),
        ] {
            assert_eq!(sent(&toml::from_str(&format!("{bench}\n{lines}")).unwrap()), expected);
        }
    }
}
