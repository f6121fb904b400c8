//! The `[radio]` table of a profile.

use std::net::{Ipv4Addr, SocketAddr};

use nrss_radio::{Fading, Impairments, Preset};
use serde::{Deserialize, Serialize};

use super::values::{Named, check_ranges};

const ANY_GAIN_DB: [f64; 2] = [-100.0, 100.0];

/// What carries the cells to the UE.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RadioKind {
    /// The simulated air, with the reference UE in this process.
    #[default]
    Loopback,
    /// The reference UE in this process, joined at RRC level.
    Direct,
    Zmq,
    Rfsim,
    Ueransim,
    Soapy,
}

impl RadioKind {
    pub(crate) fn has_samples(self) -> bool {
        !matches!(self, Self::Direct | Self::Ueransim)
    }

    /// Whether the reference UE runs inside the link.
    pub(crate) fn has_reference_ue(self) -> bool {
        matches!(self, Self::Loopback | Self::Direct)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RadioSettings {
    pub(crate) kind: RadioKind,
    /// In samples a second.
    pub(crate) sample_rate: u32,
    pub(crate) channels: usize,
    /// With 2, a channel that a case leaves free is a second receiving antenna.
    pub(crate) rx_antennas: u8,
    pub(crate) ueransim: UeransimSettings,
    pub(crate) air: AirSettings,
    pub(crate) zmq: ZmqSettings,
    pub(crate) rfsim: RfsimSettings,
    pub(crate) soapy: SoapySettings,
}

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            kind: RadioKind::default(),
            sample_rate: 23_040_000,
            channels: 1,
            rx_antennas: 1,
            ueransim: Default::default(),
            air: AirSettings::default(),
            zmq: ZmqSettings::default(),
            rfsim: RfsimSettings::default(),
            soapy: SoapySettings::default(),
        }
    }
}

/// The simulated air.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AirSettings {
    /// Per resource element of a serving cell; `--snr` replaces it.
    pub(crate) snr_db: f32,
    /// The UE's frequency error; `--cfo` replaces it.
    pub(crate) cfo_hz: f64,
    pub(crate) cfo_drift_hz_per_s: f64,
    pub(crate) path_loss_db: f32,
    /// Further loss in one direction, which lowers its SNR. A gain is negative.
    pub(crate) downlink_loss_db: f32,
    pub(crate) uplink_loss_db: f32,
    /// One way.
    pub(crate) delay_us: f64,
    /// How fast the delay grows.
    pub(crate) delay_drift_ppm: f64,
    /// A frequency error of the uplink that the UE cannot see, and so does not correct.
    pub(crate) uplink_error_hz: f64,
    /// The leakage at the centre of the network's receivers, relative to one subcarrier.
    pub(crate) uplink_dc_db: Option<f32>,
    /// The share of transmissions to and from the UE that the cells lose on purpose, on any radio.
    pub(crate) block_loss: f64,
    /// How often the network's radio loses its samples, for 1 to 800 ms.
    pub(crate) dropouts_per_minute: f64,
    /// `--fading` replaces it.
    pub(crate) fading: Named<Fading>,
    /// The defects of the network's radio; `--preset` replaces it. Each key below replaces one figure.
    pub(crate) preset: Named<Preset>,
    carrier_error_ppm: Option<f64>,
    sample_clock_ppm: Option<f64>,
    leakage_dbfs: Option<f32>,
    image_db: Option<f32>,
    phase_noise_deg: Option<f32>,
    saturation_dbfs: Option<f32>,
    converter_bits: Option<u8>,
}

impl AirSettings {
    pub(crate) fn impairments(&self) -> Impairments {
        let mut all = self.preset.0.impairments();
        all.carrier_error_ppm = self.carrier_error_ppm.unwrap_or(all.carrier_error_ppm);
        all.sample_clock_ppm = self.sample_clock_ppm.unwrap_or(all.sample_clock_ppm);
        all.leakage_dbfs = self.leakage_dbfs.or(all.leakage_dbfs);
        all.image_db = self.image_db.or(all.image_db);
        all.phase_noise_deg = self.phase_noise_deg.unwrap_or(all.phase_noise_deg);
        all.saturation_dbfs = self.saturation_dbfs.or(all.saturation_dbfs);
        all.converter_bits = self.converter_bits.or(all.converter_bits);
        all
    }
}

impl Default for AirSettings {
    fn default() -> Self {
        Self {
            snr_db: 30.0,
            cfo_hz: 0.0,
            cfo_drift_hz_per_s: 0.0,
            path_loss_db: 10.0,
            downlink_loss_db: 0.0,
            uplink_loss_db: 0.0,
            delay_us: 1.0,
            delay_drift_ppm: 0.0,
            uplink_error_hz: 0.0,
            uplink_dc_db: None,
            block_loss: 0.0,
            dropouts_per_minute: 0.0,
            fading: Named(Fading::NONE),
            preset: Named(Preset::Ideal),
            carrier_error_ppm: None,
            sample_clock_ppm: None,
            leakage_dbfs: None,
            image_db: None,
            phase_noise_deg: None,
            saturation_dbfs: None,
            converter_bits: None,
        }
    }
}

/// ZeroMQ in srsRAN's format. Each end listens where its own samples are fetched.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ZmqSettings {
    pub(crate) downlink: SocketAddr,
    pub(crate) uplink: SocketAddr,
}

impl Default for ZmqSettings {
    fn default() -> Self {
        Self { downlink: nrss_radio::ZMQ_DOWNLINK_ADDRESS, uplink: nrss_radio::ZMQ_UPLINK_ADDRESS }
    }
}

/// OpenAirInterface's rfsimulator, in which the network listens.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RfsimSettings {
    pub(crate) address: SocketAddr,
}

impl Default for RfsimSettings {
    fn default() -> Self {
        Self { address: nrss_radio::RFSIM_ADDRESS }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DriverFamily {
    Uhd,
    Lime,
}

/// A real radio. docs/radios.md explains each key.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SoapySettings {
    pub(crate) device: String,
    /// Kept apart from `device`, so that naming another device does not lose them.
    pub(crate) device_args: String,
    pub(crate) stream_args: String,
    pub(crate) family: DriverFamily,
    pub(crate) ports: Vec<usize>,
    /// What the case of the device calls each of its channels.
    pub(crate) port_names: Vec<String>,
    /// 0 if each channel has an oscillator of its own.
    pub(crate) shared_lo_span_mhz: f64,
    pub(crate) tuning_range_mhz: [f64; 2],
    pub(crate) clock_source: Option<String>,
    pub(crate) clock_error_ppm: f64,
    pub(crate) lo_offset_mhz: f64,
    pub(crate) tx_gain_db: f64,
    pub(crate) rx_gain_db: f64,
    pub(crate) tx_gain_range_db: [f64; 2],
    pub(crate) rx_gain_range_db: [f64; 2],
    pub(crate) tx_antenna: Option<String>,
    pub(crate) rx_antenna: Option<String>,
    pub(crate) backoff_db: f32,
    /// The power at the connector of a signal at full scale, with a TX gain of 0 dB.
    pub(crate) full_scale_dbm: Option<f64>,
    pub(crate) cable_loss_db: f64,
    pub(crate) time_advance_samples: u32,
    pub(crate) lead_us: u32,
    pub(crate) cpu: Option<usize>,
}

impl Default for SoapySettings {
    fn default() -> Self {
        Self {
            device: String::new(),
            device_args: String::new(),
            stream_args: String::new(),
            family: DriverFamily::Uhd,
            ports: vec![0, 1, 2, 3],
            port_names: Vec::new(),
            shared_lo_span_mhz: 0.0,
            tuning_range_mhz: [10.0, 6000.0],
            clock_source: None,
            clock_error_ppm: 0.0,
            lo_offset_mhz: 0.0,
            tx_gain_db: 0.0,
            rx_gain_db: 0.0,
            tx_gain_range_db: ANY_GAIN_DB,
            rx_gain_range_db: ANY_GAIN_DB,
            tx_antenna: None,
            rx_antenna: None,
            backoff_db: 14.0,
            full_scale_dbm: None,
            cable_loss_db: 0.0,
            time_advance_samples: 0,
            lead_us: 3000,
            cpu: None,
        }
    }
}

impl RadioSettings {
    /// Refuses values that no radio could take.
    pub(crate) fn check(&self) -> Result<(), String> {
        let (air, soapy) = (&self.air, &self.soapy);
        let ([tx_low, tx_high], [rx_low, rx_high]) =
            (soapy.tx_gain_range_db, soapy.rx_gain_range_db);
        let ranges = [
            ("channels", self.channels as f64, 1.0, 4.0),
            ("rx_antennas", self.rx_antennas.into(), 1.0, 2.0),
            ("air.snr_db", air.snr_db.into(), -50.0, 150.0),
            ("air.cfo_hz", air.cfo_hz, -1e6, 1e6),
            ("air.cfo_drift_hz_per_s", air.cfo_drift_hz_per_s, -1e4, 1e4),
            ("air.path_loss_db", air.path_loss_db.into(), 0.0, 100.0),
            ("air.downlink_loss_db", air.downlink_loss_db.into(), -100.0, 100.0),
            ("air.uplink_loss_db", air.uplink_loss_db.into(), -100.0, 100.0),
            ("air.delay_us", air.delay_us, 0.0, 500.0),
            ("air.delay_drift_ppm", air.delay_drift_ppm, -100.0, 100.0),
            ("air.uplink_error_hz", air.uplink_error_hz, -1e4, 1e4),
            ("air.uplink_dc_db", air.uplink_dc_db.unwrap_or(0.0).into(), -50.0, 50.0),
            ("air.block_loss", air.block_loss, 0.0, 1.0),
            ("air.dropouts_per_minute", air.dropouts_per_minute, 0.0, 6000.0),
            ("air.carrier_error_ppm", air.carrier_error_ppm.unwrap_or(0.0), -100.0, 100.0),
            ("air.sample_clock_ppm", air.sample_clock_ppm.unwrap_or(0.0), 0.0, 100.0),
            ("air.leakage_dbfs", air.leakage_dbfs.unwrap_or(0.0).into(), -150.0, 0.0),
            ("air.image_db", air.image_db.unwrap_or(0.0).into(), -150.0, 0.0),
            ("air.phase_noise_deg", air.phase_noise_deg.unwrap_or(0.0).into(), 0.0, 15.0),
            ("air.saturation_dbfs", air.saturation_dbfs.unwrap_or(0.0).into(), -40.0, 40.0),
            ("air.converter_bits", air.converter_bits.unwrap_or(12).into(), 2.0, 22.0),
            ("soapy.shared_lo_span_mhz", soapy.shared_lo_span_mhz, 0.0, 1000.0),
            ("soapy.clock_error_ppm", soapy.clock_error_ppm, -100.0, 100.0),
            ("soapy.lo_offset_mhz", soapy.lo_offset_mhz, -100.0, 100.0),
            ("soapy.tx_gain_range_db[0]", tx_low, ANY_GAIN_DB[0], ANY_GAIN_DB[1]),
            ("soapy.tx_gain_range_db[1]", tx_high, tx_low, ANY_GAIN_DB[1]),
            ("soapy.rx_gain_range_db[0]", rx_low, ANY_GAIN_DB[0], ANY_GAIN_DB[1]),
            ("soapy.rx_gain_range_db[1]", rx_high, rx_low, ANY_GAIN_DB[1]),
            ("soapy.backoff_db", soapy.backoff_db.into(), 0.0, 80.0),
            ("soapy.lead_us", soapy.lead_us.into(), 500.0, 4000.0),
        ];
        check_ranges("radio", &ranges)?;
        let ports = soapy.ports.get(..self.channels);
        if ports.is_none_or(|ports| (1..ports.len()).any(|n| ports[..n].contains(&ports[n]))) {
            return Err(format!(
                "`radio.soapy.ports` must name {} different channels",
                self.channels
            ));
        }
        Ok(())
    }
}

/// The `[radio.ueransim]` table of a profile.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct UeransimSettings {
    /// That of a case's first cell; each further cell has the next.
    pub(crate) first_address: Ipv4Addr,
    pub(crate) port: u16,
}

impl Default for UeransimSettings {
    fn default() -> Self {
        Self { first_address: Ipv4Addr::LOCALHOST, port: 4997 }
    }
}
