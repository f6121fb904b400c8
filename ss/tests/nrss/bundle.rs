//! `nrss bundle`.

use std::process::Command;

use crate::harness::{Bench, Ran};

const KEY: &str = "8baf473f2f8fd09487cccbd7097c6862";

/// The names of its files, and all its bytes.
fn bundle_of(card: &str) -> (String, String) {
    let bench = Bench::new();
    let setup = "control.at.setup = ['AT+CMEE=1']\n";
    bench.write("ue.toml", format!("extends = 'reference'\n{setup}usim.k = '{KEY}'\n{card}"));
    bench.nrss("run registration wlan-registration --profile direct --ue ue.toml").ends_with(0);
    assert!(bench.path("nrss-results/wlan-registration.keys").exists());
    bench.nrss("bundle nrss-results").ends_with(0);
    bench.nrss("bundle nrss-results").ends_with(2).says("it exists");
    let archive = bench.path("nrss-bundle.tar");
    let names = Ran::from(Command::new("tar").arg("-tf").arg(&archive)).stdout;
    (names, String::from_utf8_lossy(&std::fs::read(archive).unwrap()).into_owned())
}

#[test]
fn it_has_the_settings_the_findings_and_the_evidence_and_no_key() {
    let (names, bytes) = bundle_of(&format!("usim.algorithm = 'milenage'\nusim.opc = '{KEY}'"));
    for name in ["check.txt", "doctor.txt", "results/report.html", "results/registration.pcapng"] {
        assert!(names.contains(&format!("nrss-bundle/{name}\n")), "{names}");
    }
    assert!(
        bytes.contains("algorithm = \"milenage\"") && bytes.contains("authentication-parameter")
    );
    assert!(!names.contains(".keys") && !bytes.contains("\"keys\"") && !bytes.contains(KEY));
}

#[test]
fn messages_that_give_the_key_away_are_left_out() {
    let (names, bytes) = bundle_of("");
    assert!(names.contains("results/registration.log"));
    assert!(!bytes.contains("authentication-parameter") && !bytes.contains(KEY));
}
