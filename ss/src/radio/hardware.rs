//! What a real radio needs beyond a simulated one.

use nrss_phy::FULL_BAND_RMS;
use nrss_phy::config::Band;
use nrss_radio::{ChannelConfig, Family, SoapyConfig, SoapyDevice, realtime};

use crate::config::channel::Channel;
use crate::config::radio::{DriverFamily, RadioKind, RadioSettings};
use crate::config::{Profile, carrier};

/// The profile's radio with these of its `channels`. It can transmit only on a shielded bench.
pub(crate) fn soapy_config(profile: &Profile, channels: &[usize]) -> SoapyConfig {
    let (soapy, sample_rate) = (&profile.radio.soapy, profile.radio.sample_rate);
    let mut config = SoapyConfig::default();
    // Of two values for one key the later holds, so `device` can overrule `device_args`.
    config.device = format!("{},{}", soapy.device_args, soapy.device).trim_matches(',').to_owned();
    config.stream_args = soapy.stream_args.clone();
    config.family = match soapy.family {
        DriverFamily::Uhd => Family::Uhd,
        DriverFamily::Lime => Family::Lime,
    };
    config.sample_rate = sample_rate;
    config.ports = channels.iter().map(|&channel| soapy.ports[channel]).collect();
    config.channels = channels.iter().map(|&n| channel_config(Channel::of(profile, n))).collect();
    config.shared_lo = soapy.shared_lo_span_mhz > 0.0;
    config.clock_source = soapy.clock_source.clone();
    config.clock_error_ppm = soapy.clock_error_ppm;
    config.lo_offset_hz = soapy.lo_offset_mhz * 1e6;
    config.lead = u64::from(soapy.lead_us) * u64::from(sample_rate) / 1_000_000;
    config.transmit = profile.bench.shielded;
    config
}

fn channel_config(channel: Channel) -> ChannelConfig {
    let mut config = ChannelConfig::default();
    (config.tx.gain_db, config.tx.antenna) = (channel.tx_gain_db, channel.tx_antenna);
    (config.rx.gain_db, config.rx.antenna) = (channel.rx_gain_db, channel.rx_antenna);
    config.tx_scale = 10f32.powf(-channel.backoff_db as f32 / 20.0) / FULL_BAND_RMS;
    config.time_advance = channel.time_advance_samples;
    config
}

/// Opens the device from a real-time thread. UHD starts the thread that completes every USB transfer
/// as it opens, and that takes the priority of its parent.
pub(crate) fn open_device(config: &SoapyConfig) -> nrss_radio::Result<SoapyDevice> {
    let open = || {
        // A refusal is reported when the streams start.
        realtime::raise_priority().ok();
        SoapyDevice::open(config)
    };
    std::thread::scope(|scope| scope.spawn(open).join())
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// The CPU of the network's sample thread.
pub(crate) fn sample_cpu(settings: &RadioSettings) -> usize {
    settings.soapy.cpu.or(realtime::allowed_cpus().pop()).unwrap_or(0)
}

/// The CPU of `nrss ue`, which may share a host with the network.
pub(crate) fn ue_cpu(settings: &RadioSettings) -> usize {
    let cpus = realtime::allowed_cpus();
    settings.soapy.cpu.or(cpus.get(cpus.len().saturating_sub(2)).copied()).unwrap_or(0)
}

/// Whether the radio tunes across the whole of a band, as the search of `nrss ue` needs it to.
pub(crate) fn can_search(profile: &Profile, band: u16) -> bool {
    let [low, high] = profile.radio.soapy.tuning_range_mhz;
    let is_in_range = |hz: &u64| (low..=high).contains(&(*hz as f64 / 1e6));
    let edges = Band::new(band).map(|band| band.downlink_hz().into_inner());
    profile.radio.kind != RadioKind::Soapy
        || edges.is_ok_and(|(lowest, highest)| [lowest, highest].iter().all(is_in_range))
}

/// How far ahead `nrss ue` sends: as far as it can and still answer a grant four slots later. One of
/// those slots is the grant's own, and the rest goes to the UE's step and its timing advance.
pub(super) fn ue_lead(profile: &Profile) -> u64 {
    let bands = carrier::bands(profile).into_iter().filter_map(|band| Band::new(band).ok());
    let slots_per_ms = bands.map(|band| band.scs().slots_per_ms()).max().unwrap_or(2);
    (3000 / slots_per_ms - 600) * u64::from(profile.radio.sample_rate) / 1_000_000
}
