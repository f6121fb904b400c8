//! Opens a device and makes its settings. Drivers change or ignore settings silently, so each is read back.
#![allow(unsafe_code)]

use std::ffi::CStr;
use std::fmt::Display;
use std::time::{Duration, Instant};

use soapysdr::{Args, Device, Direction};

use super::{ChannelConfig, Family, PathConfig, SoapyConfig};
use crate::{Error, Result};

pub(super) const MAX_CHANNELS: usize = 4;
const LOCK_SENSOR: &str = "ref_locked";
const LOCK_TIME: Duration = Duration::from_secs(2);
/// The coarsest gain step of the supported radios, that of Lime's LNA.
const GAIN_TOLERANCE_DB: f64 = 3.0;

pub(super) fn name(direction: Direction) -> &'static str {
    match direction {
        Direction::Tx => "TX",
        Direction::Rx => "RX",
    }
}

pub(super) fn refused(what: impl Display) -> impl FnOnce(soapysdr::Error) -> Error {
    move |error| Error::Setting(format!("the radio refused {what}: {error}"))
}

/// Reads `key=value,flag` as libSoapySDR does. The crate's own reader drops a key without a value,
/// and UHD has several, such as `skip_dram`.
pub(super) fn arguments(text: &str) -> Args {
    let pairs = text.split(',').map(|item| item.split_once('=').unwrap_or((item, "")));
    pairs
        .map(|(key, value)| (key.trim(), value.trim()))
        .filter(|(key, _)| !key.is_empty())
        .collect()
}

fn check_texts(config: &SoapyConfig) -> Result<()> {
    let channels = (0..config.ports.len()).map(|channel| config.channel(channel));
    let antennas = channels.flat_map(|channel| [channel.tx.antenna, channel.rx.antenna]);
    let texts = antennas.chain([config.clock_source.clone()]).flatten();
    if texts.chain([config.device.clone(), config.stream_args.clone()]).any(|t| t.contains('\0')) {
        return Err(Error::Setting("a setting of the radio contains a NUL character".into()));
    }
    Ok(())
}

pub(super) fn find_driver(config: &SoapyConfig) -> Result<String> {
    check_texts(config)?;
    let Some(driver) = arguments(&config.device).get("driver").map(str::to_owned) else {
        return Err(Error::Setting(format!(
            "the device {:?} names no driver, as \"driver=uhd\" does",
            config.device
        )));
    };
    if has_driver(&driver) {
        return Ok(driver);
    }
    let package = if driver == "lime" { "lms7" } else { &driver };
    Err(Error::Driver(format!(
        "SoapySDR has no driver {driver:?}. Install it: `apt install soapysdr-module-{package}`"
    )))
}

pub(super) fn open(config: &SoapyConfig) -> Result<Device> {
    find_driver(config)?;
    Device::new(arguments(&config.device)).map_err(|error| {
        // UHD puts each argument on a line of its own.
        let reason = error.message.split_whitespace().collect::<Vec<_>>().join(" ");
        Error::Device(format!(
            "no device answers to {:?} ({reason}). Check its cable and power, that no other program has it open, and \
             that this user may use it (udev rules); a USRP also needs `uhd_images_downloader`",
            config.device
        ))
    })
}

/// Whether one of the installed modules registers `driver`.
fn has_driver(driver: &str) -> bool {
    // SAFETY: the library gives `count` C strings, which are read and then handed back to it. Each
    // result is owned by `Args`, which frees it.
    unsafe {
        soapysdr_sys::SoapySDR_loadModules();
        let mut count = 0;
        let mut modules = soapysdr_sys::SoapySDR_listModules(&mut count);
        let registers = |index| {
            let path = CStr::from_ptr(*modules.add(index));
            Args::from_raw(soapysdr_sys::SoapySDR_getLoaderResult(path.as_ptr())).get(driver)
                == Some("")
        };
        let found = (0..count).any(registers);
        soapysdr_sys::SoapySDRStrings_clear(&mut modules, count);
        found
    }
}

pub(super) fn select_clock(device: &Device, config: &SoapyConfig) -> Result<()> {
    let Some(source) = config.clock_source.as_deref() else { return Ok(()) };
    let offered = device.list_clock_sources().unwrap_or_default();
    if offered.is_empty() && source == "internal" {
        return Ok(());
    }
    if !offered.iter().any(|known| known == source) {
        return Err(Error::Clock(format!(
            "the driver has no clock source {source:?}; it offers {offered:?}"
        )));
    }
    device
        .set_clock_source(source)
        .map_err(|error| Error::Clock(format!("the {source} clock was refused: {error}")))?;
    let taken = device.get_clock_source().map_err(refused("to name its clock source"))?;
    if taken != source {
        return Err(Error::Clock(format!(
            "the radio stayed on the {taken} clock when asked for the {source} one"
        )));
    }
    Ok(())
}

/// Waits for the lock to the reference. Gives a description of the result.
pub(super) fn await_lock(device: &Device, config: &SoapyConfig) -> Result<String> {
    let Some(source) = config.clock_source.as_deref() else {
        return Ok("the device's own choice".into());
    };
    if device.list_clock_sources().unwrap_or_default().is_empty() {
        return Ok("internal, the only one that this driver offers".into());
    }
    // With the internal reference a USRP's sensor has nothing to report a lock to.
    if source == "internal"
        || !device.list_sensors().unwrap_or_default().iter().any(|sensor| sensor == LOCK_SENSOR)
    {
        return Ok(source.into());
    }
    let deadline = Instant::now() + LOCK_TIME;
    while device.read_sensor(LOCK_SENSOR).map_err(refused("to read its lock sensor"))? != "true" {
        if Instant::now() > deadline {
            return Err(Error::Clock(format!(
                "the radio's clock is not locked to the {source} reference. Check the 10 MHz cable and level, or the \
                 GPS antenna"
            )));
        }
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(format!("{source}, locked"))
}

/// Refuses what the device cannot do, before anything is set.
pub(super) fn check(device: &Device, config: &SoapyConfig) -> Result<()> {
    check_texts(config)?;
    let present = device.num_channels(Direction::Rx).map_err(refused("to count its channels"))?;
    if !(1..=MAX_CHANNELS).contains(&config.ports.len())
        || config.ports.iter().any(|&port| port >= present)
    {
        return Err(Error::Setting(format!(
            "channels {:?} are wanted, and the radio has {present}",
            config.ports
        )));
    }
    // The switch of a USRP joins the receiver to RX2 while it transmits, and we never pause.
    let shares_connector = |channel| config.channel(channel).rx.antenna.as_deref() == Some("TX/RX");
    if config.transmit && (0..config.ports.len()).any(shares_connector) {
        return Err(Error::Setting(
            "a USRP that transmits receives on RX2, whatever is set, so the RX antenna cannot be \
             \"TX/RX\""
                .into(),
        ));
    }
    Ok(())
}

pub(super) fn configure(device: &Device, config: &SoapyConfig) -> Result<()> {
    let paths = || {
        config.ports.iter().enumerate().flat_map(|(channel, &port)| {
            let ChannelConfig { tx, rx, .. } = config.channel(channel);
            [(Direction::Rx, port, rx), (Direction::Tx, port, tx)]
        })
    };
    let rate = f64::from(config.sample_rate);
    for (direction, port, _) in paths() {
        device
            .set_sample_rate(direction, port, rate)
            .map_err(refused(format!("{} Msps", rate / 1e6)))?;
    }
    // One channel's rate can change the master clock under another, so all are set before any is read.
    for (direction, port, path) in paths() {
        let taken =
            device.sample_rate(direction, port).map_err(refused("to name its sample rate"))?;
        if (taken - rate).abs() > 1.0 {
            let clock = device.get_master_clock_rate().unwrap_or(0.0) / 1e6;
            return Err(Error::Setting(format!(
                "the radio changed the sample rate from {} to {:.6} Msps. Its master clock, now {clock} MHz, must be a \
                 multiple of the rate: set master_clock_rate in the device's arguments, or choose another rate",
                rate / 1e6,
                taken / 1e6
            )));
        }
        if direction == Direction::Rx || config.transmit {
            configure_path(device, config, direction, port, &path)?;
        }
    }
    Ok(())
}

/// Turns the gain down, since an idle transmitter still leaks its oscillator.
pub(super) fn mute(device: &Device, config: &SoapyConfig) {
    let present = device.num_channels(Direction::Tx).unwrap_or(0);
    for &port in config.ports.iter().filter(|&&port| config.transmit && port < present) {
        let lowest = device.gain_range(Direction::Tx, port).map_or(0.0, |range| range.minimum);
        device.set_gain(Direction::Tx, port, lowest).ok();
    }
}

fn configure_path(
    device: &Device,
    config: &SoapyConfig,
    direction: Direction,
    port: usize,
    path: &PathConfig,
) -> Result<()> {
    let side = name(direction);
    if let Some(antenna) = path.antenna.as_deref() {
        let taken = device
            .set_antenna(direction, port, antenna)
            .and_then(|()| device.antenna(direction, port));
        // Lime's automatic choice reads back as the port that it chose.
        if !taken.is_ok_and(|taken| taken == antenna || antenna == "Auto") {
            let offered = device.antennas(direction, port).unwrap_or_default();
            return Err(Error::Setting(format!(
                "the radio has no {side} antenna {antenna:?}; it offers {offered:?}"
            )));
        }
    }
    if config.family == Family::Lime {
        // Lime leaves its analogue filters as they were; UHD sets them from the master clock.
        let width = f64::from(config.sample_rate)
            * if config.shared_lo { config.ports.len() as f64 } else { 1.0 };
        let width = (width + 2.0 * config.lo_offset_hz.abs()).max(5e6);
        let taken = device
            .set_bandwidth(direction, port, width)
            .and_then(|()| device.bandwidth(direction, port));
        let taken = taken.map_err(refused(format!("a {side} filter of {} MHz", width / 1e6)))?;
        if taken < 0.9 * width {
            return Err(Error::Setting(format!(
                "the radio narrowed its {side} filter to {} MHz",
                taken / 1e6
            )));
        }
    }
    let taken =
        device.set_gain(direction, port, path.gain_db).and_then(|()| device.gain(direction, port));
    let taken = taken.map_err(refused(format!("a {side} gain of {} dB", path.gain_db)))?;
    if (taken - path.gain_db).abs() > GAIN_TOLERANCE_DB {
        return Err(Error::Setting(format!(
            "the radio changed the {side} gain from {} to {taken} dB",
            path.gain_db
        )));
    }
    Ok(())
}
