//! `nrss bench`. Speeds are only checked to be there; the receiver's figures repeat exactly.

use crate::harness::Bench;

#[test]
fn speed_is_measured_on_cells_that_carry_messages() {
    let report = Bench::new().nrss("bench --seconds 1 --json").json();
    let rates = report["ldpc_decode_mbps"].as_array().unwrap();
    assert_eq!(rates.len(), 4);
    assert!(
        rates.iter().chain([&report["slot_p999_us"]]).all(|value| value.as_f64().unwrap() > 0.0)
    );
    assert!(report["messages_per_second"].as_f64().unwrap() >= 20.0, "{report}");
    // These are in air time, and so repeat exactly.
    let data = |name: &str| report["data"][name].as_f64().unwrap();
    for (rate, share, capacity) in [
        ("dl_mbps", 0.85, "dl_capacity_mbps"),
        ("ul_mbps", 0.85, "ul_capacity_mbps"),
        ("duplex_dl_mbps", 0.85, "dl_capacity_mbps"),
        ("duplex_ul_mbps", 0.65, "ul_capacity_mbps"),
    ] {
        assert!(data(rate) >= share * data(capacity), "{rate}: {report}");
    }
    assert!(data("dl_dropped_packets") > 10_000.0, "{report}");
    assert!((1.0..=20.0).contains(&data("nas_downlink_ms")), "{report}");
    assert!(data("nas_round_trip_ms") < 60.0, "{report}");
}

#[test]
fn the_receiver_keeps_its_sensitivity() {
    let report = Bench::new().nrss("bench --receiver --blocks 20 --json").json();
    for (curve, limit_db) in report["pusch"].as_array().unwrap().iter().zip([-5.0, 3.5, 9.4]) {
        assert!(curve["snr_db_at_10_percent"].as_f64().unwrap() < limit_db, "{curve}");
    }
    for detector in ["prach", "pucch"].iter().flat_map(|name| report[name].as_array().unwrap()) {
        assert!(detector["detected_percent"].as_f64().unwrap() >= 99.0, "{detector}");
        assert_eq!(detector["false_alarm_percent"], 0.0, "{detector}");
    }
}

#[test]
fn registration_survives_an_uplink_frequency_error_and_dc_leakage() {
    for profile in ["loopback", "loopback-n3"] {
        for error_hz in [-1000, 1000] {
            let air = format!("{{ uplink_error_hz = {error_hz}, uplink_dc_db = 10 }}");
            Bench::new()
                .write("bench.toml", format!("extends = '{profile}'\nradio.air = {air}"))
                .run("registration --profile bench.toml", 0);
        }
    }
}
