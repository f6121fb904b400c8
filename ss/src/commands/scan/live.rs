//! Listens on the profile's radio. Nothing is transmitted.

use std::error::Error;
use std::time::{Duration, Instant};

use nrss_phy::config::arfcn_to_hz;
use nrss_phy::{Complex32, read_padded};
use nrss_radio::{Progress, Radio};

use super::scanner::{Findings, Scanner};
use crate::config::Profile;
use crate::config::radio::RadioKind;

/// Enough for the radio to settle, and then for four SSB periods.
const SETTLING_MS: u64 = 10;
const CAPTURE_MS: u64 = 81;
/// How long a radio may deliver nothing, or a simulated one have no peer.
const PATIENCE: Duration = Duration::from_secs(5);

/// The cells around `center_hz`, or else on the profile's carriers.
pub(super) fn scan(
    profile: &Profile,
    center_hz: Option<u64>,
    ssb_hz: Option<u64>,
) -> Result<Findings, Box<dyn Error>> {
    let own_arfcns = profile.cells.values().filter_map(|cell| cell.arfcn);
    let arfcns = profile.cell.arfcns.iter().copied().chain(own_arfcns);
    let mut centers: Vec<u64> =
        center_hz.map_or_else(|| arfcns.map(arfcn_to_hz).collect(), |hz| vec![hz]);
    centers.sort_unstable();
    centers.dedup();
    let mut radio = open(profile)?;
    let rate_hz = f64::from(radio.sample_rate());
    // All is captured first, as a real radio does not wait for the search.
    let (mut now, mut captures) = (0, Vec::new());
    for &center_hz in &centers {
        radio.tune(0, center_hz as f64, center_hz as f64)?;
        captures.push(capture(radio.as_mut(), &mut now)?);
    }
    drop(radio);
    let mut findings = Findings::default();
    for (center_hz, samples) in centers.into_iter().zip(captures) {
        let found = Scanner::new(rate_hz, center_hz, ssb_hz)?.survey(&mut |start, out| {
            read_padded(&samples, start as i64, out);
            Ok(samples.len().saturating_sub(start as usize).min(out.len()))
        })?;
        findings.add(found, 0.0);
    }
    Ok(findings)
}

fn open(profile: &Profile) -> Result<Box<dyn Radio>, Box<dyn Error>> {
    match profile.radio.kind {
        RadioKind::Soapy => {
            let mut config = crate::radio::soapy_config(profile, &[0]);
            config.transmit = false;
            Ok(crate::radio::open_device(&config)?.radio(&config, &[])?.radio)
        }
        RadioKind::Zmq | RadioKind::Rfsim => Ok(crate::radio::open_ue(profile)?),
        _ => {
            Err("this profile has no receiver: name a recording, or a profile with a radio".into())
        }
    }
}

fn capture(radio: &mut dyn Radio, now: &mut u64) -> Result<Vec<Complex32>, Box<dyn Error>> {
    let step = radio.sample_rate() as usize / 1000;
    let skipped_ms = SETTLING_MS as usize + (radio.tuning_samples() as usize).div_ceil(step);
    let mut samples = vec![Complex32::ZERO; (skipped_ms + CAPTURE_MS as usize) * step];
    for millisecond in samples.chunks_mut(step) {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let end = *now + step as u64;
            radio.transmit_until(end + radio.lead())?;
            match radio.receive_until(end)? {
                Progress::Reached => break,
                _ if Instant::now() > deadline => {
                    return Err("the radio delivers no samples; is its peer running?".into());
                }
                Progress::Absent => *now = end,
                Progress::Pending => {}
            }
        }
        radio.read(0, *now, millisecond);
        *now += step as u64;
    }
    Ok(samples.split_off(skipped_ms * step))
}
