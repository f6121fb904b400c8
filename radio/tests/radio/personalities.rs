//! The virtual device has the habits of the real drivers; otherwise passing on it would prove little.

use nrss_radio::Complex32;
use soapysdr::Direction::{Rx, Tx};
use soapysdr::{Device, ErrorCode};

use crate::bench::{Bench, RATE};

const SECOND_US: i64 = 1_000_000;

fn open(bench: &Bench, args: &str) -> Device {
    let device = Device::new(bench.device(args).as_str()).unwrap();
    device.set_sample_rate(Rx, 0, RATE.into()).unwrap();
    device
}

#[test]
fn uhd_streams() {
    let Some(bench) = Bench::new() else { return };
    let device = open(&bench, "model=b210");
    let mut rx = device.rx_stream::<Complex32>(&[0, 1]).unwrap();
    assert!(device.tx_stream::<Complex32>(&[0]).is_err());
    let mut tx = device.tx_stream::<Complex32>(&[0, 1]).unwrap();
    assert!(rx.activate(None).is_err());
    rx.activate(Some(-1000)).unwrap();
    let error =
        rx.read(&mut [&mut [Complex32::ZERO], &mut [Complex32::ZERO]], SECOND_US).unwrap_err();
    assert_eq!(error.code, ErrorCode::StreamError);
    assert_eq!(tx.write(&[&[], &[]], None, true, 0).unwrap_err().code, ErrorCode::Timeout);
    let long = vec![Complex32::ONE; 50_000];
    assert!(tx.write(&[&long, &long], Some(-1000), false, 0).unwrap() < long.len());
    assert_eq!(tx.read_status(&mut 0, &mut 0, &mut 0, 0).unwrap_err().code, ErrorCode::TimeError);
}

#[test]
fn uhd_settings() {
    let Some(bench) = Bench::new() else { return };
    let b210 = open(&bench, "model=b210,master_clock_rate=46.08e6");
    assert!(b210.rx_stream::<Complex32>(&[0, 1]).is_err());
    b210.set_frequency(Tx, 0, 1e9, ()).unwrap();
    b210.set_frequency(Tx, 1, 1.01e9, ()).unwrap();
    assert_eq!(b210.frequency(Tx, 0).unwrap(), 1.01e9);
    let n310 = open(&bench, "model=n310,master_clock_rate=122.88e6");
    n310.set_sample_rate(Rx, 0, 23.04e6).unwrap();
    assert_eq!(n310.sample_rate(Rx, 0).unwrap(), 24.576e6);
}

#[test]
fn lime_settings() {
    let Some(bench) = Bench::new() else { return };
    let mini = open(&bench, "model=limesdr-mini");
    assert_eq!(mini.num_channels(Tx).unwrap(), 1);
    mini.set_frequency(Tx, 0, 3.7e9, ()).unwrap();
    assert!(mini.frequency(Tx, 0).unwrap() < 3.6e9);
    mini.set_clock_source("external").unwrap();
    assert_eq!(mini.get_clock_source().unwrap(), "");
}

#[test]
fn a_lime_starts_with_a_gap_when_it_transmits() {
    let Some(bench) = Bench::new() else { return };
    let device = open(&bench, "model=limesdr,pacing=elastic");
    let mut rx = device.rx_stream::<Complex32>(&[0]).unwrap();
    let mut tx = device.tx_stream::<Complex32>(&[0]).unwrap();
    tx.activate(None).and_then(|()| rx.activate(None)).unwrap();
    let [first, _, third] = [(); 3].map(|()| {
        assert_eq!(rx.read(&mut [&mut [Complex32::ZERO; 768]], SECOND_US).unwrap(), 768);
        rx.time_ns()
    });
    assert!((third - first - 3_200_000).abs() <= 1, "{first} {third}");
}

#[test]
fn lime_streams() {
    let Some(bench) = Bench::new() else { return };
    let device = open(&bench, "model=limesdr,cable=1,loss_db=0,pacing=elastic");
    device.set_gain(Tx, 0, 40.0).and_then(|()| device.set_gain(Rx, 0, 30.0)).unwrap();
    let (mut rx, mut tx) = (
        device.rx_stream::<Complex32>(&[0]).unwrap(),
        device.tx_stream::<Complex32>(&[0]).unwrap(),
    );
    rx.activate(None).unwrap();
    device.set_hardware_time(None, 1000 * 1_000_000_000).unwrap();
    assert_eq!(
        tx.write(&[&[Complex32::ONE]], Some(0), false, 0).unwrap_err().code,
        ErrorCode::TimeError
    );

    let mut samples = vec![Complex32::ZERO; 2000];
    rx.read(&mut [&mut samples], SECOND_US).unwrap();
    assert!(rx.time_ns() < 100 * 1_000_000_000, "setting the time moved the stream's stamps");
    let origin = rx.time_ns();
    let at = |sample: i64| Some(origin + sample * 1_000_000_000 / i64::from(RATE));
    // Too large a sample, in a part-filled packet that a later write moves and stamps anew.
    tx.write(&[&[Complex32::new(1.5, 0.0)]], at(40_000), false, SECOND_US).unwrap();
    tx.write(&[&[Complex32::ZERO; 1019]], at(50_001), false, SECOND_US).unwrap();
    let mut heard = samples.clone();
    while heard.len() < 60_000 {
        let count = rx.read(&mut [&mut samples], SECOND_US).unwrap();
        heard.extend(&samples[..count]);
    }
    let pulse = heard.iter().position(|sample| sample.norm() > 0.1).unwrap();
    assert_eq!(pulse, 50_000 + 86);
    assert!((heard[pulse].re + 0.5).abs() < 0.02);
}
