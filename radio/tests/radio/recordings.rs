use std::path::Path;
use std::process::Command;

use nrss_radio::{Complex32, Recorder, Recording, SampleFormat};
use proptest::prelude::{any, proptest};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

/// The real parts of a whole recording of `ci8`, as the integers that were written.
fn levels(recording: &mut Recording) -> Vec<i8> {
    let mut out = vec![Complex32::ONE; recording.samples() as usize];
    out.chunks_mut(2).zip((0..).step_by(2)).for_each(|(out, start)| _ = recording.read(start, out));
    out.iter().map(|sample| (sample.re * 128.0) as i8).collect()
}

fn write_meta(path: &Path, mut global: Value, captures: Value) {
    (global["core:datatype"], global["core:sample_rate"]) = (json!("ci8"), json!(1000));
    std::fs::write(path, json!({"global": global, "captures": captures}).to_string()).unwrap();
}

#[test]
fn every_complex_type_of_sigmf_has_its_bytes() {
    let folder = tempfile::tempdir().unwrap();
    let (path, sample) = (folder.path().join("a.sigmf-data"), Complex32::new(0.5, -0.25));
    for (name, i, q) in [
        ("cf64", &0.5f64.to_le_bytes()[..], &(-0.25f64).to_le_bytes()[..]),
        ("cf32", &[0, 0, 0, 0x3f], &[0, 0, 0x80, 0xbe]),
        ("ci32", &[0, 0, 0, 0x40], &[0, 0, 0, 0xe0]),
        ("cu32", &[0, 0, 0, 0xc0], &[0, 0, 0, 0x60]),
        ("ci16", &[0, 0x40], &[0, 0xe0]),
        ("cu16", &[0, 0xc0], &[0, 0x60]),
        ("ci8", &[0x40], &[0xe0]),
        ("cu8", &[0xc0], &[0x60]),
    ] {
        let big = [q, i].concat().into_iter().rev().collect();
        for (order, bytes) in [("le", [i, q].concat()), ("be", big)] {
            let format = format!("{name}_{order}").parse().unwrap();
            Recorder::create(&path, format, 1000, 1e9).unwrap().write(0, &[sample]).unwrap();
            let mut out = [Complex32::ZERO];
            Recording::open(&path).unwrap().read(0, &mut out).unwrap();
            assert_eq!((std::fs::read(&path).unwrap(), out), (bytes, [sample]), "{name}_{order}");
        }
    }
}

#[test]
fn headers_trailers_channels_gaps_and_retuning_are_obeyed() {
    let folder = tempfile::tempdir().unwrap();
    let global = json!({
        "core:dataset": "a.bin", "core:num_channels": 2, "core:offset": 100, "core:trailing_bytes": 4,
    });
    let captures = json!([
        {"core:sample_start": 100, "core:frequency": 1e9, "core:header_bytes": 3, "core:global_index": 50},
        {"core:sample_start": 102, "core:header_bytes": 1, "core:global_index": 53},
        {"core:sample_start": 103, "core:frequency": 2e9},
    ]);
    write_meta(&folder.path().join("a.sigmf-meta"), global, captures);
    let bytes = [9, 9, 9, 1, 0, 11, 0, 2, 0, 12, 0, 9, 3, 0, 13, 0, 4, 0, 14, 0, 9, 9, 9, 9];
    let path = folder.path().join("a.bin");
    std::fs::write(&path, bytes).unwrap();
    assert!(Recording::is_sigmf(&path));
    assert_eq!(levels(&mut Recording::open(&path).unwrap()), [1, 2, 3, 4]);
    let summary =
        |mut run: Recording| (levels(&mut run), run.center_hz().unwrap(), run.start_seconds());
    assert_eq!(
        Recording::open_all(&path, None).unwrap().into_iter().map(summary).collect::<Vec<_>>(),
        [
            (vec![1, 2, 0, 3], 1e9, 0.0),
            (vec![11, 12, 0, 13], 1e9, 0.0),
            (vec![4], 2e9, 0.004),
            (vec![14], 2e9, 0.004)
        ]
    );
}

#[test]
fn archives_are_exchanged_with_tar() {
    let folder = tempfile::tempdir().unwrap();
    let tar = |arguments: &[&str]| {
        assert!(
            Command::new("tar").args(arguments).current_dir(&folder).status().unwrap().success()
        );
    };
    let (path, name) = (folder.path().join("a.sigmf"), "n".repeat(70));
    std::fs::create_dir(folder.path().join(&name)).unwrap();
    for (stem, level) in [(&*name, 5), ("other", 6)] {
        let stem = folder.path().join(&name).join(stem);
        write_meta(&stem.with_extension("sigmf-meta"), json!({}), json!([]));
        std::fs::write(stem.with_extension("sigmf-data"), [level, 0, 7, 0]).unwrap();
    }
    for format in ["--format=pax", "--format=gnu", "--format=ustar"] {
        tar(&[format, "--sort=name", "-cf", "a.sigmf", &name]);
        let all: Vec<_> =
            Recording::open_all(&path, None).unwrap().iter_mut().map(levels).collect();
        assert_eq!(all, [[5, 7], [6, 7]], "{format}");
    }
    tar(&["-czf", "a.sigmf", &name]);
    assert!(Recording::open(&path).err().unwrap().to_string().contains("unpack it"));

    let mut recorder = Recorder::create_sized(&path, SampleFormat::Ci8, (1000, 1e9), 3).unwrap();
    recorder.write(1, &[Complex32::new(0.5, 0.0)]).unwrap();
    tar(&["-xf", "a.sigmf"]);
    assert_eq!(levels(&mut Recording::open(&folder.path().join("a/a")).unwrap()), [0, 64, 0]);
}

#[test]
fn a_recording_reads_back_in_each_format() {
    let folder = tempfile::tempdir().unwrap();
    let stem = folder.path().join("9.1.4.1");
    for format in [SampleFormat::Cf32, SampleFormat::Ci16, SampleFormat::Ci8] {
        let sample = Complex32::new(0.5, -0.25);
        Recorder::create(&stem, format, 7_680_000, 1.8e9).unwrap().write(2, &[sample]).unwrap();
        let mut recording = Recording::open(&folder.path().join("9.1.4.1.sigmf-data")).unwrap();
        assert_eq!(
            (recording.sample_rate(), recording.center_hz(), recording.samples()),
            (7.68e6, Some(1.8e9), 3)
        );
        let mut out = [Complex32::ONE; 3];
        assert_eq!(recording.read(1, &mut out).unwrap(), 2);
        assert_eq!(out, [Complex32::ZERO, sample, Complex32::ZERO]);
    }
}

#[test]
fn bad_metadata_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.sigmf-meta");
    for (text, cause) in [
        ("[", "not SigMF metadata"),
        ("[]", "core:datatype"),
        (r#"{"global": {"core:datatype": "rf32_le"}}"#, "is real"),
        (
            r#"{"global": {"core:datatype": "ci8", "core:dataset": "a.sigmf-meta"}}"#,
            "core:sample_rate",
        ),
        (r#"{"global": {"core:datatype": "ci8", "core:dataset": "../b"}}"#, "same folder"),
        (r#"{"global": {"core:datatype": "ci8", "core:num_channels": 0}}"#, "0 channels"),
        (r#"{"global": {"core:datatype": "ci8", "core:trailing_bytes": -1}}"#, "not a count"),
        (r#"{"global": {"core:datatype": "ci8", "core:metadata_only": true}}"#, "no samples"),
        (r#"{"global": {"core:datatype": "ci8", "core:sample_rate": 1e6}}"#, "a.sigmf-data"),
    ] {
        std::fs::write(&path, text).unwrap();
        let error = Recording::open(&path).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 64, failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_captures_give_no_more_than_the_file_has(numbers in proptest::collection::vec(proptest::prop_oneof![0..20u64, any::<u64>(), u64::MAX - 9..], 11)) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.sigmf-meta");
        let capture = |n: &[u64]| json!({"core:sample_start": n[0], "core:header_bytes": n[1], "core:global_index": n[2]});
        let global = json!({"core:offset": numbers[9], "core:trailing_bytes": numbers[10]});
        write_meta(&path, global, numbers.chunks_exact(3).map(capture).collect());
        std::fs::write(path.with_extension("sigmf-data"), [1; 60]).unwrap();
        let all: Vec<_> = Recording::open_all(&path, None).unwrap().iter_mut().flat_map(levels).collect();
        assert!(all.len() <= 60 && all.iter().filter(|&&level| level == 1).count() <= 30);
    }

    #[test]
    fn any_bytes_read_as_finite_samples(bytes in any::<Vec<u8>>(), start in proptest::prop_oneof![0..9u64, any::<u64>()]) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        let mut out = [Complex32::ZERO; 16];
        Recording::open_raw(file.path(), SampleFormat::Cf32, 1e6, None).unwrap().read(start, &mut out).unwrap();
        assert!(out.iter().all(|sample| sample.norm_sqr().is_finite()));
    }
}
