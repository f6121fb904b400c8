//! The channels of a real radio: the `[channel.N]` tables, and the level that each gives the UE.

use nrss_phy::config::Band;

use super::carrier;
use super::channel_changes::ChannelNumber;
use super::profile::Profile;
use super::values::check_ranges;

/// The SS-RSRP that a UE can report (TS 38.133 10.1.6.1).
pub(crate) const RSRP_RANGE_DBM: [f64; 2] = [-156.0, -31.0];

/// The settings in force on one channel.
#[derive(Debug, Clone)]
pub(crate) struct Channel {
    /// On a calibrated channel, this and `backoff_db` are what gives the level asked for.
    pub(crate) tx_gain_db: f64,
    pub(crate) backoff_db: f64,
    pub(crate) rx_gain_db: f64,
    pub(crate) tx_antenna: Option<String>,
    pub(crate) rx_antenna: Option<String>,
    pub(crate) cable_loss_db: f64,
    pub(crate) time_advance_samples: u32,
    full_scale_dbm: Option<f64>,
    /// How far one subcarrier lies below a signal that fills the sample rate.
    subcarrier_db: f64,
}

impl Channel {
    pub(crate) fn of(profile: &Profile, number: usize) -> Self {
        let mut channel = Self::as_written(profile, number);
        if let Some(dbm) = channel.serving_dbm() {
            let [lowest, highest] = profile.radio.soapy.tx_gain_range_db;
            let needed_db = channel.tx_gain_db + f64::from(profile.asked_level_dbm()) - dbm;
            // Every radio has steps of a whole decibel or finer. The samples make up the rest.
            channel.tx_gain_db = needed_db.ceil().max(lowest).min(highest);
            channel.backoff_db += (channel.tx_gain_db - needed_db).max(0.0);
        }
        channel
    }

    fn as_written(profile: &Profile, number: usize) -> Self {
        let radio = &profile.radio.soapy;
        let own = profile.channel.get(&ChannelNumber(number)).cloned().unwrap_or_default();
        let band = Band::new(carrier::usual_band(profile, number));
        let subcarrier_hz = band.map_or(30_000, |band| band.scs().hz());
        Self {
            tx_gain_db: own.tx_gain_db.unwrap_or(radio.tx_gain_db),
            backoff_db: radio.backoff_db.into(),
            rx_gain_db: own.rx_gain_db.unwrap_or(radio.rx_gain_db),
            tx_antenna: own.tx_antenna.or_else(|| radio.tx_antenna.clone()),
            rx_antenna: own.rx_antenna.or_else(|| radio.rx_antenna.clone()),
            cable_loss_db: own.cable_loss_db.unwrap_or(radio.cable_loss_db),
            time_advance_samples: own.time_advance_samples.unwrap_or(radio.time_advance_samples),
            full_scale_dbm: own.full_scale_dbm.or(radio.full_scale_dbm),
            subcarrier_db: 10.0
                * (f64::from(profile.radio.sample_rate) / f64::from(subcarrier_hz)).log10(),
        }
    }

    /// From full scale at a gain of 0 dB to one subcarrier of a serving cell at the UE.
    fn path_db(&self) -> f64 {
        self.tx_gain_db - self.backoff_db - self.subcarrier_db - self.cable_loss_db
    }

    /// The SS-RSRP of a serving cell, if the channel is calibrated.
    pub(crate) fn serving_dbm(&self) -> Option<f64> {
        Some(self.full_scale_dbm? + self.path_db())
    }

    /// The calibration that follows from the UE's reading of a serving cell on this channel.
    pub(crate) fn full_scale_dbm_from(&self, rsrp_dbm: f64) -> f64 {
        rsrp_dbm - self.path_db()
    }

    /// By how many whole decibels the highest gain would miss the level asked for, with this
    /// calibration.
    pub(crate) fn shortfall_db(&self, profile: &Profile, full_scale_dbm: f64) -> Option<f64> {
        let radio = &profile.radio.soapy;
        let (tx_gain_db, backoff_db) = (radio.tx_gain_range_db[1], radio.backoff_db.into());
        let strongest = full_scale_dbm + Self { tx_gain_db, backoff_db, ..self.clone() }.path_db();
        let missing = f64::from(profile.asked_level_dbm()) - strongest;
        (missing > 0.0).then(|| missing.ceil())
    }

    fn check(&self, profile: &Profile, table: &str) -> Result<(), String> {
        let radio = &profile.radio.soapy;
        let ([tx_low, tx_high], [rx_low, rx_high]) =
            (radio.tx_gain_range_db, radio.rx_gain_range_db);
        // 90 is a fair way to write 89.75.
        let gain = |key, db: f64, low: f64, high: f64| {
            (key, if db == high.ceil() { high } else { db }, low, high)
        };
        let ranges = [
            gain("tx_gain_db", self.tx_gain_db, tx_low, tx_high),
            gain("rx_gain_db", self.rx_gain_db, rx_low, rx_high),
            ("full_scale_dbm", self.full_scale_dbm.unwrap_or(0.0), -200.0, 100.0),
            ("cable_loss_db", self.cable_loss_db, 0.0, 150.0),
            ("time_advance_samples", self.time_advance_samples.into(), 0.0, 2000.0),
        ];
        check_ranges(table, &ranges)
    }
}

/// Refuses what the radio's channels cannot do.
pub(super) fn check_channels(profile: &Profile) -> Result<(), String> {
    let count = profile.radio.channels;
    let tables = profile.channel.keys().map(|&ChannelNumber(n)| (format!("[channel.{n}]"), n));
    let ties = profile.cells.iter().filter_map(|(name, changes)| {
        changes.channel.map(|number| (format!("`cells.{name}.channel`"), number))
    });
    if let Some((key, number)) = tables.chain(ties).find(|(_, number)| *number >= count) {
        return Err(format!(
            "{key} names channel {number}, and `radio.channels` is {count}; they count from 0"
        ));
    }
    let [low, high] = RSRP_RANGE_DBM;
    check_ranges("bench", &[("serving_level_dbm", profile.asked_level_dbm().into(), low, high)])?;
    // No table changes a channel that the radio lacks.
    Channel::as_written(profile, count).check(profile, "radio.soapy")?;
    for number in 0..count {
        Channel::as_written(profile, number).check(profile, &format!("channel.{number}"))?;
    }
    check_calibration(profile)
}

fn check_calibration(profile: &Profile) -> Result<(), String> {
    let channels: Vec<_> = (0..profile.radio.channels).map(|n| Channel::of(profile, n)).collect();
    if channels.iter().all(|channel| channel.full_scale_dbm.is_none()) {
        return Ok(());
    }
    for (number, channel) in channels.iter().enumerate() {
        let full_scale_dbm = channel.full_scale_dbm.ok_or_else(|| {
            format!(
                "channel {number} has no `full_scale_dbm` while another has, so their levels would \
                 not agree. Give it one, or give all one under [radio.soapy]"
            )
        })?;
        if let Some(db) = channel.shortfall_db(profile, full_scale_dbm) {
            return Err(format!(
                "channel {number} cannot reach {} dBm at the UE. Take out {db} dB of attenuation and \
                 of `cable_loss_db`, or lower `bench.serving_level_dbm`",
                profile.asked_level_dbm()
            ));
        }
    }
    Ok(())
}
