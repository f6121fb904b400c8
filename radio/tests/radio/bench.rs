//! A virtual device on an air of its own.

use nrss_radio::{Family, SoapyConfig};

pub(crate) const RATE: u32 = 7_680_000;

pub(crate) struct Bench(tempfile::TempDir);

impl Bench {
    pub(crate) fn new() -> Option<Self> {
        load_only_the_virtual_driver()?;
        Some(Self(tempfile::tempdir().unwrap()))
    }

    pub(crate) fn device(&self, args: &str) -> String {
        format!("driver=nrss_virtual,air={},{args}", self.0.path().join("air").display())
    }

    /// Two channels where the model has them, at gains that change nothing.
    pub(crate) fn config(&self, model: &str, args: &str) -> SoapyConfig {
        let mut config = SoapyConfig::default();
        config.device = self.device(&format!("model={model},pacing=elastic,loss_db=0,{args}"));
        let lime = model.starts_with("lime");
        config.family = if lime { Family::Lime } else { Family::Uhd };
        (config.tx.gain_db, config.rx.gain_db) = if lime { (40.0, 30.0) } else { (60.0, 40.0) };
        config.sample_rate = RATE;
        config.ports = vec![0, 1];
        config.shared_lo = model != "x310";
        config.tx_scale = 1.0;
        config.lead = u64::from(RATE) * 3 / 1000;
        config.transmit = true;
        config
    }

    /// What the network's device has logged.
    pub(crate) fn events(&self) -> Vec<String> {
        self.lines("air.network.log")
    }

    /// What its driver has done behind the scenes.
    pub(crate) fn driver_events(&self) -> Vec<String> {
        self.lines("air.network.driver.log")
    }

    fn lines(&self, file: &str) -> Vec<String> {
        let text = std::fs::read_to_string(self.0.path().join(file)).unwrap();
        text.lines().map(String::from).collect()
    }
}

#[allow(unsafe_code)]
fn load_only_the_virtual_driver() -> Option<()> {
    static LOADED: std::sync::Once = std::sync::Once::new();
    let environment = nrss_test_support::virtual_sdr()?;
    LOADED.call_once(|| {
        for (name, value) in environment {
            // SAFETY: only SoapySDR reads the environment from C, and every use of it waits here first.
            unsafe { std::env::set_var(name, value) };
        }
    });
    Some(())
}
