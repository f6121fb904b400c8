//! An open device, and what its earlier uses have left in it.

use std::collections::BTreeSet;

use soapysdr::Device;

use super::streams::Streams;
use super::tuner::{self, Tuner};
use super::{Family, SoapyConfig, SoapyRadio, device};
use crate::stream::Streamed;
use crate::{Result, Tuning};

pub(super) struct Handle {
    device: Device,
    name: String,
    used_ports: BTreeSet<usize>,
    last_use: Option<(SoapyConfig, Vec<Tuning>)>,
}

impl Handle {
    pub(super) fn open(config: &SoapyConfig) -> Result<Self> {
        crate::radio::check_sample_rate(config.sample_rate)?;
        let device = device::open(config)?;
        device::select_clock(&device, config)?;
        let names = [device.driver_key(), device.hardware_key()].map(|key| key.unwrap_or_default());
        Ok(Self { device, name: names.join(" "), used_ports: BTreeSet::new(), last_use: None })
    }

    pub(super) fn radio(&mut self, config: &SoapyConfig, tuning: &[Tuning]) -> Result<SoapyRadio> {
        crate::radio::check_sample_rate(config.sample_rate)?;
        // A reference can be lost between two uses.
        let clock = device::await_lock(&self.device, config)?;
        let streams =
            self.streams(config, tuning).inspect_err(|_| device::mute(&self.device, config))?;
        let radio = Streamed::new(streams, config.sample_rate, config.ports.len(), config.lead);
        Ok(SoapyRadio { radio: Box::new(radio), name: self.name.clone(), clock })
    }

    fn streams(&mut self, config: &SoapyConfig, tuning: &[Tuning]) -> Result<Streams> {
        device::check(&self.device, config)?;
        self.used_ports.extend(&config.ports);
        let (last_use, this_use) = (self.last_use.take(), (config.clone(), tuning.to_vec()));
        let is_lime = config.family == Family::Lime;
        let is_repeat = !tuning.is_empty() && last_use.as_ref() == Some(&this_use);
        if let Some(&first) = tuning.first()
            && is_lime
            && last_use.is_some()
            && self.used_ports.len() > 1
        {
            tuner::rejoin_lime_channels(&self.device, config, &self.used_ports, first)?;
        }
        device::configure(&self.device, config)?;
        let tuner = Tuner::new(self.device.clone(), config, tuning)?;
        let mut arguments = config.stream_args.clone();
        if is_lime && is_repeat {
            // Lime calibrates each new stream, for a second or so. The last result still holds.
            arguments += ",skipCal=true";
        }
        let streams = Streams::new(self.device.clone(), config, &arguments, tuner)?;
        self.last_use = Some(this_use);
        Ok(streams)
    }
}
