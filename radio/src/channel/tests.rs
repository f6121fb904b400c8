//! The channel against annex G of TS 38.104 and against theory, measured on samples.

use std::f64::consts::{PI, TAU};

use num_complex::Complex32;

use super::*;
use crate::{Radio, loopback};

const RATE: u32 = 23_040_000;
/// Far more than any coherence time.
const LATER: u64 = 7 * RATE as u64;

fn faded(name: &str, seed: u64) -> AirConfig {
    AirConfig { fading: name.parse().unwrap(), seed, ..AirConfig::new(RATE, 2) }
}

fn impaired(impairments: Impairments) -> AirConfig {
    AirConfig { impairments, ..AirConfig::new(RATE, 1) }
}

fn tone(hz: f64, amplitude: f32, len: usize) -> Vec<Complex32> {
    let phase = |n: usize| (TAU * (hz * n as f64 / f64::from(RATE)).fract()) as f32;
    (0..len).map(|n| Complex32::from_polar(amplitude, phase(n))).collect()
}

fn component(samples: &[Complex32], hz: f64) -> Complex32 {
    let terms = samples.iter().zip(tone(-hz, 1.0, samples.len())).map(|(a, b)| a * b);
    terms.sum::<Complex32>() / samples.len() as f32
}

fn through(air: &mut OneWay, start: u64, samples: &[Complex32]) -> Vec<Complex32> {
    let mut out = samples.to_vec();
    air.write(start, samples);
    air.read(0, start, &mut out);
    out
}

/// The gain that a tone meets at `time`.
fn gain(air: &mut OneWay, time: u64, hz: f64) -> Complex32 {
    let sent = tone(hz, 1.0, 128);
    through(air, time - 100, &sent)[100] / sent[100]
}

fn bessel_j0(x: f64) -> f64 {
    (0..100).map(|n| (x * (PI * (f64::from(n) + 0.5) / 100.0).sin()).cos()).sum::<f64>() / 100.0
}

#[test]
fn profiles_have_the_spread_and_span_of_table_g_2_1_1_1() {
    for (fading, spread_ns, span_ns) in [
        (Fading::TDLA30_10, 30.0, 290.0),
        (Fading::TDLB100_400, 100.0, 480.0),
        (Fading::TDLC300_100, 300.0, 2595.0),
    ] {
        let paths = fading.paths();
        let moment = |order| -> f64 {
            paths.iter().map(|path| f64::from(path.power) * (path.seconds * 1e9).powi(order)).sum()
        };
        assert!(
            ((moment(2) - moment(1).powi(2)).sqrt() / spread_ns - 1.0).abs() < 0.005,
            "{fading}"
        );
        assert!((moment(0) - 1.0).abs() < 1e-6 && (paths[11].seconds * 1e9 - span_ns).abs() < 1e-6);
    }
}

#[test]
fn an_impulse_comes_back_with_the_delay_profile() {
    const DRAWS: u64 = 3000;
    let mut impulse = [Complex32::ZERO; 128];
    impulse[20] = Complex32::ONE;
    for name in ["TDLA30-10", "TDLB100-400", "TDLC300-100"] {
        let config = faded(name, 1);
        let mut air = OneWay::new(&config, Direction::Uplink).unwrap();
        let mut measured = [0.0; 128];
        for draw in 1..=DRAWS {
            let heard = through(&mut air, draw * LATER, &impulse);
            measured.iter_mut().zip(heard).for_each(|(sum, h)| *sum += h.norm_sqr() / DRAWS as f32);
        }
        for (n, measured) in measured.into_iter().enumerate() {
            let share = |path: &fading::Path| {
                let x = PI * (n as f64 - 20.0 - path.seconds * f64::from(RATE)) + 1e-9;
                path.power * (x.sin() / x).powi(2) as f32
            };
            let expected: f32 = config.fading.paths().iter().map(share).sum();
            assert!((measured - expected).abs() < 0.1 * expected + 1.5e-3, "{name} at {n}");
        }
    }
}

#[test]
fn gains_are_rayleigh_and_correlate_in_time_as_j0() {
    const DRAWS: u64 = 4000;
    for (name, doppler_hz) in [("TDLA30-10", 10.0), ("TDLB100-400", 400.0)] {
        let mut air = OneWay::new(&faded(name, 2), Direction::Downlink).unwrap();
        let first: Vec<_> = (1..=DRAWS).map(|draw| gain(&mut air, draw * LATER, 3e6)).collect();
        for level in [0.02, 0.1, 1.0, 3.0] {
            let below = first.iter().filter(|gain| gain.norm_sqr() < level).count() as f32;
            let expected = 1.0 - (-level).exp();
            let deviation = (expected * (1.0 - expected) / DRAWS as f32).sqrt();
            assert!((below / DRAWS as f32 - expected).abs() < 4.0 * deviation, "{name} {level}");
        }
        // The first zero and the first minimum of J0 are among these.
        for periods in [0.15, 0.383, 0.61, 1.12] {
            let lag = (periods / doppler_hz * f64::from(RATE)) as u64;
            let products = first
                .iter()
                .zip(1..)
                .map(|(first, draw)| gain(&mut air, draw * LATER + lag, 3e6) * first.conj());
            let correlation = products.sum::<Complex32>() / DRAWS as f32;
            let expected = bessel_j0(TAU * periods) as f32;
            assert!((correlation - expected).norm() < 0.06, "{name} {periods}: {correlation}");
        }
    }
}

#[test]
fn the_stated_response_is_what_a_tone_meets_and_antennas_fade_apart() {
    let mut air = OneWay::new(&faded("TDLC300-100", 3), Direction::Uplink).unwrap();
    let (mut first, mut second, mut common) =
        ([Complex32::ZERO; 7], [Complex32::ZERO; 7], Complex32::ZERO);
    for draw in 1..=1000 {
        let (time, step) = (draw * LATER, draw as usize % 7);
        air.response(0, time, (-9e6, 3e6), &mut first);
        air.response(1, time, (-9e6, 3e6), &mut second);
        assert!((gain(&mut air, time, 3e6 * step as f64 - 9e6) - first[step]).norm() < 0.03);
        common += first[0] * second[0].conj() / 1000.0;
    }
    assert!(common.norm() < 0.1, "{common}");
}

#[test]
fn samples_depend_on_the_seed_and_the_time_alone() {
    let heard = |seed, piece| {
        let impairments = Preset::LimeSdr.impairments();
        let config = AirConfig { impairments, noise_power: 1e-4, ..faded("TDLC300-100", seed) };
        let mut air = OneWay::new(&config, Direction::Downlink).unwrap();
        air.write(LATER, &tone(1e6, 0.2, 3000));
        let mut out = vec![Complex32::ZERO; 3000];
        let pieces = out.chunks_mut(piece).enumerate().rev();
        pieces.for_each(|(n, out)| air.read(0, LATER + (n * piece) as u64, out));
        out
    };
    assert_eq!(heard(1, 3000), heard(1, 77));
    assert_ne!(heard(1, 3000), heard(2, 3000));
}

#[test]
fn each_defect_has_its_stated_size_in_both_directions() {
    let decibels = |amplitude: f32| 20.0 * amplitude.log10();
    let none = Impairments::default();
    for direction in [Direction::Downlink, Direction::Uplink] {
        let heard = |impairments, amplitude| {
            let mut air = OneWay::new(&impaired(impairments), direction).unwrap();
            through(&mut air, 0, &tone(1e6, amplitude, 46_080))
        };
        let mixed =
            heard(Impairments { leakage_dbfs: Some(-50.0), image_db: Some(-35.0), ..none }, 0.1);
        assert!((decibels(component(&mixed, 0.0).norm()) + 50.0).abs() < 0.1);
        assert!((decibels(component(&mixed, -1e6).norm()) + 55.0).abs() < 0.1);

        let jittered = heard(Impairments { phase_noise_deg: 2.0, ..none }, 1.0);
        let squares =
            jittered.iter().zip(tone(-1e6, 1.0, 46_080)).map(|(a, b)| (a * b).arg().powi(2));
        assert!(((squares.sum::<f32>() / 46_080.0).sqrt().to_degrees() - 2.0).abs() < 0.25);

        let amplifier = Impairments { saturation_dbfs: Some(-6.0), ..none };
        assert!((decibels(heard(amplifier, 0.05)[9].norm() / 0.05)).abs() < 0.01);
        assert!((decibels(heard(amplifier, 5.0)[9].norm()) + 6.0).abs() < 0.01);

        // A tone at full scale is 6.02 dB a bit and 1.76 dB above the rounding error.
        let rounded = heard(Impairments { converter_bits: Some(12), ..none }, 0.999);
        let errors = rounded.iter().zip(tone(1e6, 0.999, 46_080)).map(|(a, b)| (a - b).norm_sqr());
        assert!((decibels((errors.sum::<f32>() / 46_080.0).sqrt()) + 74.0).abs() < 0.7);
    }
}

#[test]
fn clock_errors_move_the_two_directions_opposite_ways() {
    let clocks =
        Impairments { carrier_error_ppm: 2.0, sample_clock_ppm: 0.1, ..Impairments::default() };
    let (mut network, mut ue) = loopback(&impaired(clocks)).unwrap();
    network.tune(0, 1e9, 2e9).unwrap();
    ue.tune(0, 2e9, 1e9).unwrap();
    // The clocks have slipped by 16.128 samples.
    for (is_downlink, shift_hz, slip) in [(true, 4000.0, 16.128), (false, -2000.0, -16.128)] {
        let (from, to) =
            if is_downlink { (&mut network, &mut ue) } else { (&mut ue, &mut network) };
        from.transmit_until(LATER).unwrap();
        from.write(0, LATER, &tone(0.0, 1.0, 23_040));
        from.write(0, LATER, &tone(1e5, 1.0, 23_040));
        let mut out = vec![Complex32::ZERO; 23_040];
        to.read(0, LATER, &mut out);
        let (low, high) = (component(&out, shift_hz), component(&out, 1e5 + shift_hz));
        let delay = f64::from((low / high).arg()) / TAU * f64::from(RATE) / 1e5;
        assert!(low.norm() > 0.99 && (delay - slip).abs() < 0.05, "{low} {delay}");
    }
}

#[test]
fn names_are_read_and_wrong_ones_get_the_nearest() {
    for (text, name) in
        [("AWGN", "awgn"), ("tdlc300-600", "TDLC300-600"), ("TDLC-300-100", "TDLC300-100")]
    {
        assert_eq!(text.parse::<Fading>().unwrap().to_string(), name);
    }
    for (text, hint) in
        [("TDLA30", "TDLA30-10"), ("TDLB100-9000", "TDLB100-1200"), ("é", "TDLC300-100")]
    {
        assert!(text.parse::<Fading>().unwrap_err().ends_with(hint), "{text}");
    }
    assert_eq!("B210".parse::<Preset>().unwrap().to_string(), "b2xx");
    assert!("b3".parse::<Preset>().unwrap_err().contains("x310, n310, limesdr"));
}
