//! How far a received PBCH lies from the one that its MIB gives.

use super::pbch::Pbch;
use super::{Beacon, SUBCARRIERS};
use crate::Complex32;
use crate::dsp::{ZERO, phasor};
use crate::estimate::{Estimator, equaliser};

/// The two symbols that the PBCH fills.
const FULL_SYMBOLS: [usize; 2] = [1, 3];

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Constellation {
    /// The equalised resource elements of the PBCH and its DM-RS, which are all QPSK.
    pub points: Vec<Complex32>,
    /// The error vector magnitude: the root of the power of the errors over that of the signal.
    pub evm_percent: f32,
}

impl Constellation {
    pub(super) fn of(beacon: &Beacon, received: [&[Complex32]; 4]) -> Self {
        // A MIB does not keep its spare bit, on which every element depends.
        let [usual, other] = [false, true].map(|spare_bit| {
            let mut sent = [[ZERO; SUBCARRIERS]; 4];
            let identity = (beacon.pci, beacon.index, beacon.case.max_blocks(beacon.ssb_hz));
            Pbch::new().map(identity, (&beacon.mib, spare_bit), beacon.slot, &mut sent);
            Self::against(&sent, received)
        });
        if other.evm_percent < usual.evm_percent { other } else { usual }
    }

    fn against(sent: &[[Complex32; SUBCARRIERS]; 4], received: [&[Complex32]; 4]) -> Self {
        let mut estimator = Estimator::new(SUBCARRIERS);
        estimator.begin(SUBCARRIERS, 1);
        for symbol in FULL_SYMBOLS {
            estimator.add(symbol, received[symbol], &sent[symbol]);
        }
        let (estimate, mut channel) = (estimator.estimate(None), [ZERO; SUBCARRIERS]);
        estimator.channel(&estimate, 0, &mut channel);
        let (mut points, mut error, mut signal) = (Vec::new(), 0.0, 0.0);
        for (symbol, (sent, received)) in sent.iter().zip(received).enumerate() {
            let turn = phasor(estimate.rotation * symbol as f64);
            for k in (0..SUBCARRIERS).filter(|&k| sent[k] != ZERO) {
                let gain = channel[k] * turn;
                points.push(received[k] * equaliser(gain, estimate.noise).0);
                error += (received[k] - gain * sent[k]).norm_sqr();
                signal += gain.norm_sqr();
            }
        }
        Self { points, evm_percent: 100.0 * (error / signal).sqrt() }
    }
}
