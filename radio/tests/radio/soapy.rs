//! The SoapySDR radio, through the real library, on the virtual device.

use nrss_radio::{Complex32, Error, Progress, Radio, SoapyConfig, SoapyDevice, Tuning, soapy};

use crate::bench::{Bench, RATE};

const STEP: u64 = RATE as u64 / 1000;
const HZ: f64 = 1.8e9;
const MODELS: [(&str, u32); 2] = [("b210", 113), ("limesdr", 86)];

/// Two channels on neighbouring frequencies, each hearing itself.
fn open(config: &SoapyConfig) -> Box<dyn Radio> {
    let mut radio = soapy(config).unwrap().radio;
    radio.tune(0, HZ, HZ).and_then(|()| radio.tune(1, HZ + 5e6, HZ + 5e6)).unwrap();
    radio
}

/// Sends a pulse on each channel in each of `steps` milliseconds, and gives the offsets and
/// amplitudes of the echoes.
fn echoes(radio: &mut dyn Radio, steps: u64, amplitude: f32) -> Result<Vec<(u64, f32)>, Error> {
    let (mut echoes, mut samples) = (Vec::new(), vec![Complex32::ZERO; STEP as usize]);
    for now in (0..steps).map(|step| step * STEP) {
        let ahead = now + radio.lead();
        (0..2).for_each(|channel| {
            radio.write(channel, ahead + 1000 + channel as u64, &[amplitude.into()])
        });
        radio.transmit_until(ahead + STEP)?;
        while radio.receive_until(now + STEP)? == Progress::Pending {}
        for channel in 0..2 {
            radio.read(channel, now, &mut samples);
            let loud = (0..).zip(&samples).filter(|(_, sample)| sample.re.abs() > 0.2);
            echoes.extend(loud.map(|(n, sample)| (n - channel as u64, sample.re)));
        }
    }
    Ok(echoes)
}

#[test]
fn every_sample_goes_out_at_its_time_and_is_clamped() {
    for (model, delay) in MODELS {
        let Some(bench) = Bench::new() else { return };
        let mut config = bench.config(model, "cable");
        config.time_advance = delay;
        let mut radio = open(&config);
        let echoes = echoes(radio.as_mut(), 103, 1.5).unwrap();
        assert_eq!(echoes.len(), 200, "{model}");
        assert!(
            echoes.iter().all(|&(offset, amplitude)| offset == 1000 && amplitude > 0.95),
            "{model}: {echoes:?}"
        );
        assert_eq!(radio.trouble().total(), 0, "{model}");
    }
}

#[test]
fn timing_survives_trouble_which_is_counted() {
    for (model, delay) in MODELS {
        let Some(bench) = Bench::new() else { return };
        let mut radio = open(&bench.config(model, "cable,overflow_every_ms=70,late_every_ms=110"));
        let echoes = echoes(radio.as_mut(), 400, 0.5).unwrap();
        let on_time =
            echoes.iter().filter(|(offset, _)| *offset == 1000 + u64::from(delay)).count();
        // A Lime read that spans a gap misplaces its second part, and nothing shows that it has.
        assert!(
            (600..790).contains(&on_time) && echoes.len() - on_time <= 12,
            "{model}: {on_time} of {}",
            echoes.len()
        );
        let trouble = radio.trouble();
        assert!(trouble.timestamp_jumps >= 4, "{model}: {trouble}");
        // Each overflow can make the transmitter late too.
        assert!((3..=12).contains(&trouble.late_bursts), "{model}: {trouble}");
        assert_eq!(trouble.overflows > 0, model == "b210");
    }
}

#[test]
fn each_channel_has_its_own_gain_level_and_time_advance() {
    let Some(bench) = Bench::new() else { return };
    let mut config = bench.config("b210", "cable");
    config.channels = vec![config.channel(0); 2];
    let [first, second] = &mut config.channels[..] else { unreachable!() };
    (first.time_advance, first.tx_scale) = (100, 0.5);
    (second.time_advance, second.tx.gain_db, second.rx.gain_db) = (113, 66.0, 37.0);
    let echoes = echoes(open(&config).as_mut(), 13, 0.5).unwrap();
    assert_eq!(echoes.len(), 20);
    for (echo, expected) in echoes.iter().zip([(1013, 0.25), (1000, 0.706)].iter().cycle()) {
        assert!(echo.0 == expected.0 && (echo.1 - expected.1).abs() < 0.01, "{echoes:?}");
    }
}

/// Each overflow stops its receiver for 50 ms, after which the transmitter is that far behind.
#[test]
fn an_x310_is_on_time_again_after_an_overflow() {
    let Some(bench) = Bench::new() else { return };
    let mut config = bench.config("x310", "cable,master_clock_rate=184.32e6,overflow_every_ms=200");
    (config.tx.gain_db, config.rx.gain_db, config.time_advance) = (10.0, 15.0, 45);
    let mut radio = open(&config);
    let echoes = echoes(radio.as_mut(), 700, 0.5).unwrap();
    assert!(radio.trouble().overflows >= 3 && radio.trouble().late_bursts >= 3);
    assert!(echoes.iter().all(|(offset, _)| *offset == 1000), "{echoes:?}");
    assert!((900..1100).contains(&echoes.len()), "{}", echoes.len());
}

#[test]
fn a_lime_that_stays_open_is_as_if_new_for_each_use_and_calibrates_for_changes_only() {
    let Some(bench) = Bench::new() else { return };
    let config = bench.config("limesdr", "cable,apart_samples=-20");
    let mut device = SoapyDevice::open(&config).unwrap();
    // A shift that was left behind would move the echo off the receiver, or turn its phase.
    let at = |offset_hz| Tuning { rx_hz: HZ + offset_hz, tx_hz: HZ + offset_hz };
    let apart = [Tuning { tx_hz: HZ, ..at(-9e6) }, at(9e6)];
    for (tuning, delay, channels_heard, calibrations) in [
        (&apart[..], 66, 1, 1),
        (&[at(0.0); 2], 86, 2, 2),
        (&[at(0.0); 2], 86, 2, 2),
        (&apart, 66, 1, 3),
        (&[at(0.0)], 86, 1, 4),
    ] {
        let mut config = config.clone();
        config.ports.truncate(tuning.len());
        let mut radio = device.radio(&config, tuning).unwrap().radio;
        let echoes = echoes(radio.as_mut(), 13, 0.5).unwrap();
        assert_eq!(echoes.len(), 10 * channels_heard, "{tuning:?}");
        assert!(echoes.iter().all(|&(at, size)| at == 1000 + delay && size > 0.48), "{echoes:?}");
        assert_eq!(radio.trouble().total(), 0);
        let events = bench.driver_events();
        assert_eq!(events.iter().filter(|event| *event == "calibrated").count(), calibrations);
        drop(radio);
        assert_eq!(bench.events().last().unwrap(), "tx-gain-down");
    }
    assert_eq!(bench.events().iter().filter(|event| *event == "opened").count(), 1);
}

#[test]
fn an_unplugged_device_is_an_error() {
    let Some(bench) = Bench::new() else { return };
    let mut radio = open(&bench.config("b210", "unplug_after_ms=250"));
    assert!(
        echoes(radio.as_mut(), 1000, 0.5).unwrap_err().to_string().contains("is it unplugged?")
    );
}

#[test]
fn a_panic_ends_the_burst_and_closes_the_device() {
    let Some(bench) = Bench::new() else { return };
    let mut radio = open(&bench.config("b210", ""));
    let thread = std::thread::spawn(move || {
        echoes(radio.as_mut(), 10, 0.5).unwrap();
        std::panic::resume_unwind(Box::new(()));
    });
    assert!(thread.join().is_err());
    assert_eq!(
        bench.events(),
        ["opened", "tx-stream", "signal 0", "signal 1", "end-of-burst", "tx-gain-down", "closed"]
    );
}

#[test]
fn without_permission_there_is_no_transmit_stream() {
    let Some(bench) = Bench::new() else { return };
    let mut config = bench.config("b210", "cable");
    config.transmit = false;
    assert_eq!(echoes(open(&config).as_mut(), 10, 0.5).unwrap(), []);
    assert_eq!(bench.events(), ["opened", "closed"]);
}

#[test]
fn the_clock_error_is_corrected() {
    for (correction, offset_hz) in [(0.0, 3600.0), (2.0, 0.0)] {
        let Some(bench) = Bench::new() else { return };
        let mut config = bench.config("b210", "ppm=2");
        config.clock_error_ppm = correction;
        let (mut network, mut ue) = (open(&config), open(&bench.config("b210", "end=ue")));
        let mut samples = vec![Complex32::ZERO; STEP as usize];
        let finished = std::sync::atomic::AtomicBool::new(false);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                let times = (0..5000).map(|step| step * STEP);
                for now in
                    times.take_while(|_| !finished.load(std::sync::atomic::Ordering::Relaxed))
                {
                    network.write(0, now + 3 * STEP, &[Complex32::new(0.5, 0.0); STEP as usize]);
                    network
                        .transmit_until(now + 4 * STEP)
                        .and_then(|()| network.receive_until(now + STEP))
                        .unwrap();
                }
                drop(network);
            });
            for now in (0..5000).map(|step| step * STEP) {
                while ue.receive_until(now + STEP).unwrap() == Progress::Pending {}
                ue.read(0, now, &mut samples);
                if samples[0].norm() > 0.3 {
                    break;
                }
            }
            drop(ue);
            finished.store(true, std::sync::atomic::Ordering::Relaxed);
        });
        let turn: Complex32 = samples.iter().zip(&samples[100..]).map(|(a, b)| b * a.conj()).sum();
        let measured = turn.arg() / std::f32::consts::TAU * RATE as f32 / 100.0;
        assert!(turn.norm() > 100.0 && (measured - offset_hz).abs() < 20.0, "{measured} Hz");
    }
}

#[test]
fn each_refusal_names_its_cause() {
    let Some(bench) = Bench::new() else { return };
    let refusal = |model, args, change: fn(&mut SoapyConfig)| {
        let mut config = bench.config(model, args);
        change(&mut config);
        let tuned = soapy(&config).and_then(|mut device| {
            (0..2).try_for_each(|n| device.radio.tune(n, HZ, HZ + n as f64 * 1e8))
        });
        tuned.unwrap_err().to_string()
    };
    let external = |config: &mut SoapyConfig| config.clock_source = Some("external".into());
    for (message, cause) in [
        (refusal("b210", "", |config| config.device = "type=b200".into()), "names no driver"),
        (
            refusal("b210", "", |config| config.device = "driver=missing".into()),
            "soapysdr-module-missing",
        ),
        (refusal("b210", "absent", |_| ()), "no device answers"),
        (refusal("b210", "unlocked", external), "not locked to the external"),
        (refusal("limesdr", "", external), "no clock source \"external\""),
        (refusal("x310", "", |_| ()), "from 7.68 to 7.692308 Msps"),
        (refusal("b200", "", |_| ()), "the radio has 1"),
        (refusal("b210", "", |config| config.tx.gain_db = 99.0), "TX gain from 99 to 89.75"),
        (
            refusal("b210", "", |config| config.rx.antenna = Some("LNAH".into())),
            "no RX antenna \"LNAH\"",
        ),
        (refusal("b210", "", |config| config.rx.antenna = Some("TX/RX".into())), "receives on RX2"),
        (refusal("b210", "", |config| config.rx.antenna = Some("\0".into())), "NUL"),
        (refusal("b210", "", |_| ()), "when asked for 1800.000000 MHz"),
    ] {
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_radio_that_fails_to_open_is_left_at_its_lowest_gain() {
    let Some(bench) = Bench::new() else { return };
    let mut config = bench.config("limesdr", "");
    config.lo_offset_hz = 1e6;
    assert!(soapy(&config).is_err());
    assert!(bench.events().iter().any(|event| event == "tx-gain-down"));
}
