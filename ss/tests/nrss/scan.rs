//! `nrss scan` on recordings of other cells, and on files that are not what they should be.

use std::fs;
use std::io::{Seek, SeekFrom, Write};

use nrss_phy::{Complex32, Resampler};
use nrss_radio::{AirConfig, Direction, OneWay, Recording, SampleFormat};
use nrss_test_support::data;
use serde_json::{Value, json};

use crate::harness::Bench;

const OAI_RAW: &str = "--rate 7.68e6 --center 2152.68e6";

fn only_cell(bench: &Bench, arguments: &str) -> Value {
    let cells = bench.nrss(&format!("scan --json {arguments}")).json()["cells"].take();
    assert_eq!(cells.as_array().unwrap().len(), 1, "{cells}");
    cells[0].clone()
}

fn members(cell: &Value, names: &[&str]) -> Value {
    names.iter().map(|name| cell[name].clone()).collect()
}

/// The first 5 ms of OpenAirInterface's n66 cell, which hold an SSB and SIB1.
fn oai_samples() -> Option<Vec<Complex32>> {
    let mut recording = Recording::open(&data("iq/oai-n66-5mhz/dl.sigmf-data")?).unwrap();
    let mut samples = vec![Complex32::ZERO; 38_400];
    recording.read(0, &mut samples).unwrap();
    Some(samples.iter().map(|sample| sample * 8.0).collect())
}

fn encoded(format: SampleFormat, samples: &[Complex32]) -> Vec<u8> {
    let bytes = |value: f32| match format {
        SampleFormat::Ci16 => ((value * 32767.0) as i16).to_le_bytes().to_vec(),
        SampleFormat::Ci8 => ((value * 127.0).round() as i8).to_le_bytes().to_vec(),
        _ => value.to_le_bytes().to_vec(),
    };
    samples.iter().flat_map(|sample| [sample.re, sample.im]).flat_map(bytes).collect()
}

#[test]
fn sigmf_recordings_give_their_cells() {
    for (name, pci, sfn, ssb_hz) in [
        ("oai-n78-20mhz/dl.sigmf-meta", 42, 424, 3_610_560_000_u64),
        ("oai-n66-5mhz/dl.sigmf-data", 62, 700, 2_152_950_000),
    ] {
        let Some(path) = data(&format!("iq/{name}")) else { return };
        let cell = only_cell(&Bench::new(), &path.display().to_string());
        let found = members(&cell, &["pci", "sfn", "ssb_hz", "plmns", "tac", "cell_identity"]);
        assert_eq!(found, json!([pci, sfn, ssb_hz, ["00101"], 1, 12_345_678]));
        assert!(cell["cfo_hz"].as_i64().unwrap().abs() < 10, "{cell}");
    }
}

#[test]
fn raw_captures_give_the_listed_mib_and_sib1() {
    let Some(folder) = data("iq/srsran4g") else { return };
    let (bench, listed) = (Bench::new(), fs::read_to_string(folder.join("expected.tsv")).unwrap());
    let path = |name| folder.join(name).display().to_string();
    let wide = only_cell(
        &bench,
        &format!("{} --rate 46.08e6 --center 3502.8e6", path("n78.fo35028.fs4608M.data")),
    );
    let found = members(&wide, &["pci", "sfn", "ssb_hz", "mib", "sib1", "plmns", "tac"]);
    assert_eq!(found, json!([500, 978, 3_512_640_000_u64, "7af000", null, [], null]));
    let narrow = format!(
        "{} --rate 15360000 --center 1842500000",
        path("ue_dl_nr_pci500_rb52_si_coreset0_idx6_s15.36e6.dat")
    );
    let cell = only_cell(&bench, &narrow);
    assert_eq!(
        members(&cell, &["pci", "sfn", "mib", "plmns", "tac"]),
        json!([500, 784, "626304", ["00101"], 100])
    );
    assert!(listed.contains(&format!("BCCH-DL-SCH\t{}\n", cell["sib1"].as_str().unwrap())));
    bench
        .nrss(&format!("scan {narrow}"))
        .ends_with(0)
        .says("PCI 500")
        .says("n3, PLMN 00101, TAC 100");
}

#[test]
fn every_format_and_an_odd_rate_are_read() {
    let (Some(samples), bench) = (oai_samples(), Bench::new()) else { return };
    for (name, format) in
        [("cf32", SampleFormat::Cf32), ("ci16", SampleFormat::Ci16), ("ci8", SampleFormat::Ci8)]
    {
        bench.write("raw", encoded(format, &samples));
        assert_eq!(
            only_cell(&bench, &format!("raw {OAI_RAW} --format {name}"))["tac"],
            1,
            "{name}"
        );
    }
    let mut resampled = Vec::new();
    Resampler::new(7.68e6, 10e6).run(&samples, &mut resampled);
    bench.write("raw", encoded(SampleFormat::Cf32, &resampled));
    assert_eq!(only_cell(&bench, "raw --rate 10e6 --center 2152.68e6")["tac"], 1);
}

#[test]
fn sigmf_as_sdrangel_writes_it_is_read_past_its_headers_and_at_each_frequency() {
    let (Some(samples), bench) = (oai_samples(), Bench::new()) else { return };
    let parts = samples.iter().flat_map(|sample| [sample.re, sample.im]);
    let cell: Vec<u8> = parts.flat_map(|value| ((value * 8e6) as i32).to_le_bytes()).collect();
    let captures = json!([
        {"core:sample_start": 0, "core:frequency": 1e6, "core:header_bytes": 3},
        {"core:sample_start": 7680, "core:frequency": 2152.68e6, "core:header_bytes": 2},
    ]);
    let global = json!({"core:datatype": "ci32_le", "core:sample_rate": 7.68e6});
    bench.write("a.sigmf-meta", json!({"global": global, "captures": captures}).to_string());
    bench.write("a.sigmf-data", [&[7; 5 + 8 * 7680][..], &cell].concat());
    assert_eq!(members(&only_cell(&bench, "a"), &["tac", "seconds"]), json!([1, 0.001]));
}

#[test]
fn evm_is_that_of_the_noise() {
    let (Some(samples), bench) = (oai_samples(), Bench::new()) else { return };
    bench.write("raw", encoded(SampleFormat::Cf32, &samples));
    let level_dbfs = only_cell(&bench, &format!("raw {OAI_RAW}"))["level_dbfs"].as_f64().unwrap();
    let amplitude = 10f32.powf(level_dbfs as f32 / 20.0);
    let config = AirConfig::new(7_680_000, 1).with_snr(20.0, amplitude, 15_000);
    let (mut air, mut noisy) =
        (OneWay::new(&config, Direction::Downlink).unwrap(), samples.clone());
    noisy.truncate(15_000);
    air.write(0, &noisy);
    air.read(0, 0, &mut noisy);
    bench.write("raw", encoded(SampleFormat::Cf32, &noisy));
    let cell = only_cell(&bench, &format!("raw {OAI_RAW}"));
    assert!((cell["evm_percent"].as_f64().unwrap() - 10.0).abs() < 1.0, "{cell}");
}

#[test]
fn a_centre_that_is_off_by_whole_gscns_gives_a_warning_and_the_right_figures() {
    for (name, errors_hz) in [
        ("oai-n78-20mhz", &[1.44e6, -2.88e6, 4.32e6, 5.76e6][..]),
        ("oai-n66-5mhz", &[-1e5, 1.2e6, -2.5e6]),
    ] {
        let Some(path) = data(&format!("iq/{name}/dl.sigmf-meta")) else { return };
        let (bench, mut recording) = (Bench::new(), Recording::open(&path).unwrap());
        let (rate, center_hz) = (recording.sample_rate(), recording.center_hz().unwrap());
        let mut samples = vec![Complex32::ZERO; rate as usize / 150];
        recording.read(0, &mut samples).unwrap();
        bench.write("raw", encoded(SampleFormat::Cf32, &samples));
        let scan = |error_hz| {
            only_cell(&bench, &format!("raw --rate {rate} --center {}", center_hz + error_hz))
        };
        let right = scan(0.0);
        assert!(right["warning"].is_null(), "{right}");
        for &error_hz in errors_hz {
            let cell = scan(error_hz);
            let off =
                |name: &str| (cell[name].as_f64().unwrap() - right[name].as_f64().unwrap()).abs();
            assert!(
                cell["warning"].is_string() && cell["sib1"] == right["sib1"],
                "{error_hz}: {cell}"
            );
            assert!(off("snr_db") < 1.0 && off("cfo_hz") < 20.0, "{error_hz}: {cell}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_or_damaged_gives_what_it_has() {
    let (Some(mut samples), bench) = (oai_samples(), Bench::new()) else { return };
    samples[30_000..30_003]
        .copy_from_slice(&[f32::NAN, f32::INFINITY, f32::MAX].map(Complex32::from));
    let bytes = encoded(SampleFormat::Cf32, &samples);
    bench.write("raw", &bytes);
    assert_eq!(only_cell(&bench, &format!("raw {OAI_RAW}"))["tac"], 1);
    bench.write("raw", &bytes[..8 * 3400 + 3]);
    assert_eq!(
        members(&only_cell(&bench, &format!("raw {OAI_RAW}")), &["pci", "sib1"]),
        json!([62, null])
    );
    bench.write("raw", &bytes[..8 * 1000]);
    bench.nrss(&format!("scan raw {OAI_RAW}")).ends_with(0).says("No cell");
}

#[test]
fn a_cell_late_in_a_long_file_is_found() {
    let (Some(samples), bench) = (oai_samples(), Bench::new()) else { return };
    let mut file = fs::File::create(bench.path("raw")).unwrap();
    // Its SSB straddles the end of a piece.
    file.seek(SeekFrom::Start(4 * (7_680_000 + 7680 - 2000))).unwrap();
    file.write_all(&encoded(SampleFormat::Ci16, &samples)).unwrap();
    let cell = only_cell(&bench, &format!("raw {OAI_RAW} --format ci16"));
    assert_eq!(members(&cell, &["tac", "seconds"]), json!([1, 1.00074]));
}

#[test]
fn bad_input_is_refused_by_name() {
    let bench = Bench::new();
    bench.write("raw", [1; 80]).write("empty", []).write("bad.sigmf-meta", "{");
    for (arguments, complaint) in [
        ("missing", "missing: No such file"),
        ("raw", "--rate"),
        ("raw --rate 7.68e6", "--center"),
        ("raw --rate 7.68e6 --center 3609", "outside FR1"),
        ("raw --rate 1e6 --center 2e9", "sample rate"),
        ("raw --rate nan --center 2e9", "positive number"),
        ("raw --rate 7.68e6 --center 2e9 --ssb 3e9", "no SSB frequency"),
        ("empty --rate 7.68e6 --center 2e9", "no samples"),
        ("bad.sigmf-meta", "not SigMF"),
        ("", "no receiver"),
    ] {
        bench.nrss(&format!("scan {arguments}")).ends_with(2).says(complaint);
    }
}
