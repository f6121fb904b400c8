//! From a profile and the cells of a case to an open radio.

mod hardware;
mod levels;
mod planning;

use std::path::Path;

pub(crate) use nrss_link::air::enter_real_time;
use nrss_radio::{
    AirConfig, ChannelRecorders, Family, Plan, Radio, Recorder, Routed, SampleFormat, SoapyDevice,
    Tap,
};

pub(crate) use self::hardware::{can_search, open_device, sample_cpu, soapy_config, ue_cpu};
pub(crate) use self::levels::{describe_level, level_dbm, level_on_bench, serving_dbm};
pub(crate) use self::planning::{describe, device_channels, overlap, plan};
use crate::cells::Cell;
use crate::config::radio::RadioKind;
use crate::config::{Profile, Settings};

/// Why a radio cannot be opened.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct RadioError(pub(crate) String);

impl From<nrss_radio::Error> for RadioError {
    fn from(error: nrss_radio::Error) -> Self {
        Self(error.to_string())
    }
}

/// Everything that the network's radio is opened with.
pub(crate) struct RadioSetup<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) cells: &'a [Cell],
    pub(crate) cells_on_together: bool,
    pub(crate) seed: u64,
    /// Where to record the samples, as a path without extension.
    pub(crate) record_iq: Option<&'a Path>,
}

pub(crate) struct Opened {
    /// Channel i is cell i, already tuned. Write to a cell only while it is on: where the plan
    /// retunes, a write moves the radio to that cell.
    pub(crate) radio: Box<dyn Radio>,
    /// The other end of the simulated air.
    pub(crate) ue_end: Option<Box<dyn Radio>>,
}

/// Opens the network's radio for the cells of `setup`. A real one is taken from `kept`, or opened and
/// left there.
pub(crate) fn open(
    setup: &RadioSetup<'_>,
    kept: &mut Option<SoapyDevice>,
) -> Result<Opened, RadioError> {
    let profile = &setup.settings.profile;
    let settings = &profile.radio;
    setup.settings.permit_transmission(setup.cells).map_err(|refusal| RadioError(refusal.0))?;
    let mut plan = plan(profile, setup.cells, setup.cells_on_together).map_err(RadioError)?;
    match settings.kind {
        RadioKind::Loopback if settings.rx_antennas > 1 => plan.add_second_antennas(usize::MAX),
        RadioKind::Soapy if settings.rx_antennas > 1 => plan.add_second_antennas(settings.channels),
        _ => {}
    }
    let mut ue_end: Option<Box<dyn Radio>> = None;
    let device: Box<dyn Radio> = match settings.kind {
        RadioKind::Loopback => {
            let (network, ue) = nrss_radio::loopback(&air_config(setup, &plan)?)?;
            ue_end = Some(Box::new(ue));
            Box::new(network)
        }
        RadioKind::Zmq => {
            nrss_radio::zmq(settings.zmq.downlink, settings.zmq.uplink, settings.sample_rate)?
        }
        RadioKind::Rfsim => nrss_radio::rfsim_server(settings.rfsim.address, settings.sample_rate)?,
        RadioKind::Soapy => real_radio(profile, &plan, kept)?,
        RadioKind::Direct | RadioKind::Ueransim => return Err(no_samples()),
    };
    let mut radio: Box<dyn Radio> = Box::new(Routed::new(device, &plan)?);
    if let Some(stem) = setup.record_iq {
        let files = setup.cells.iter().map(|cell| recorders(stem, cell, settings.sample_rate));
        radio = Box::new(Tap::new(
            radio,
            files.collect::<Result<_, _>>()?,
            settings.kind == RadioKind::Soapy,
        )?);
    }
    Ok(Opened { radio, ue_end })
}

fn real_radio(
    profile: &Profile,
    plan: &Plan,
    kept: &mut Option<SoapyDevice>,
) -> nrss_radio::Result<Box<dyn Radio>> {
    let mut config = soapy_config(profile, &plan.used_channels());
    config.tune_in_background = true;
    if plan.retunes() && config.family == Family::Lime && profile.radio.channels > 1 {
        // LimeSuite would stop the stream to keep its oscillator midway to a channel that an earlier
        // case tuned, and forgets that channel only when it is closed.
        *kept = None;
    }
    let device = kept.take().map_or_else(|| open_device(&config), Ok)?;
    Ok(kept.insert(device).radio(&config, &plan.first_tuning())?.radio)
}

/// Opens the radio of a UE that runs as a process of its own: one channel, not yet tuned.
pub(crate) fn open_ue(profile: &Profile) -> Result<Box<dyn Radio>, RadioError> {
    let settings = &profile.radio;
    Ok(match settings.kind {
        RadioKind::Zmq => {
            nrss_radio::zmq(settings.zmq.uplink, settings.zmq.downlink, settings.sample_rate)?
        }
        RadioKind::Rfsim => nrss_radio::rfsim_client(settings.rfsim.address, settings.sample_rate)?,
        RadioKind::Soapy if !profile.bench.shielded => {
            return Err(RadioError(
                "refusing to transmit: the profile lacks `shielded = true` under [bench]"
                    .to_owned(),
            ));
        }
        RadioKind::Soapy => {
            let mut config = soapy_config(profile, &[0]);
            config.lead = hardware::ue_lead(profile);
            open_device(&config)?.radio(&config, &[])?.radio
        }
        RadioKind::Loopback => {
            return Err(RadioError(
                "the simulated air exists only inside `nrss run`; choose another profile"
                    .to_owned(),
            ));
        }
        RadioKind::Direct | RadioKind::Ueransim => return Err(no_samples()),
    })
}

fn no_samples() -> RadioError {
    RadioError("this profile carries RRC messages, not samples".to_owned())
}

fn air_config(setup: &RadioSetup<'_>, plan: &Plan) -> Result<AirConfig, RadioError> {
    let settings = &setup.settings.profile.radio;
    let (rate, air) = (settings.sample_rate, &settings.air);
    let mut config = AirConfig::new(rate, plan.channels());
    if let Some(Cell { config: cell, .. }) = setup.cells.first() {
        let numerology = cell.numerology(rate).map_err(|error| RadioError(error.to_string()))?;
        config = config.with_snr(air.snr_db, numerology.subcarrier_amplitude(), cell.scs.hz());
        let dc = air.uplink_dc_db.map_or(0.0, |db| 10f32.powf(db / 20.0));
        config.uplink_dc = dc * numerology.subcarrier_amplitude();
    }
    config.path_loss_db = air.path_loss_db;
    (config.downlink_loss_db, config.uplink_loss_db) = (air.downlink_loss_db, air.uplink_loss_db);
    config.delay_samples = (air.delay_us * 1e-6 * f64::from(rate)).round() as u32;
    config.delay_drift_ppm = air.delay_drift_ppm;
    config.frequency_offset_hz = air.cfo_hz;
    config.frequency_drift_hz_per_s = air.cfo_drift_hz_per_s;
    config.uplink_error_hz = air.uplink_error_hz;
    (config.fading, config.impairments) = (air.fading.0, air.impairments());
    config.seed = setup.seed;
    Ok(config)
}

fn recorders(stem: &Path, cell: &Cell, sample_rate: u32) -> nrss_radio::Result<ChannelRecorders> {
    let create = |direction: &str, center_hz: u64| {
        let stem = stem.with_added_extension(format!("cell-{}.{direction}", cell.name));
        Recorder::create(&stem, SampleFormat::Ci16, sample_rate, center_hz as f64)
    };
    Ok(ChannelRecorders {
        sent: create("dl", cell.config.dl_center_hz())?,
        received: create("ul", cell.config.ul_center_hz())?,
    })
}
