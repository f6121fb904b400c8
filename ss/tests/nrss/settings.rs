//! Profiles and UE files, as people save and mistype them.

use std::fs;

use crate::harness::{Bench, Ran};

const K: &str = "465b5ce8b199b49faa5f0a2ee238a6bc";
const OPC: &str = "cd63cb71954a9f4e48a5994e37a02baf";
/// The profile A key of TS 33.501 C.4.3.
const SUCI_KEY: &str = "c53c22208b61860b06c62e5406a7b330c2b577aa5558981510d128247d38bd1d";

const PROFILE: &str =
    "# Bench 2 – left\nextends = \"loopback\"\n[cell]\nband = \"n78\"\narfcns = [640000, 642000]\n";

fn milenage(k: &str) -> String {
    format!("[usim]\nimsi = '001010000000007'\nalgorithm = 'milenage'\nk = '{k}'\nopc = '{OPC}'\n")
}

#[test]
fn every_shipped_file_is_valid() {
    let bench = Bench::new();
    for (kind, option) in [("profile", "--profile"), ("ue", "--ue")] {
        for line in bench.nrss(&format!("show {kind}")).ends_with(0).stdout.lines() {
            let name = line.split(' ').next().unwrap();
            bench.write("copy.toml", &bench.nrss(&format!("show {kind} {name}")).stdout);
            let check = |name: &str| {
                Ran::from(
                    bench
                        .command(&format!("check --json {option} {name}"))
                        .envs([("NRSS_K", K), ("NRSS_OPC", OPC)]),
                )
                .json()
            };
            assert_eq!(check(name), check("copy.toml"), "{name}");
        }
    }
}

#[test]
fn encodings_line_ends_and_letter_case_change_nothing() {
    let bench = Bench::new();
    let settings = |contents: Vec<u8>| {
        bench.write("p.toml", contents).nrss("check --json --profile p.toml").json()
    };
    let clean = settings(PROFILE.into());
    assert_eq!(clean["cells"][0]["dl_mhz"], 3600.0);
    let marked = format!("\u{FEFF}{PROFILE}");
    let variants: [Vec<u8>; 7] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        PROFILE.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        PROFILE.replace('\n', "\r\n").into(),
        PROFILE.replace("n78", "N78").into(),
        PROFILE.replace("\"n78\"", "78").into(),
    ];
    for variant in variants {
        assert_eq!(settings(variant), clean);
    }
}

#[test]
fn a_key_is_the_same_however_it_is_typed() {
    let bench = Bench::new();
    let evidence = |k: &str| {
        bench.write("ue.toml", milenage(k));
        Ran::from(bench.command("run registration --profile direct --ue ue.toml").env("CARD_K", K))
            .ends_with(0);
        bench.read("nrss-results/registration.evidence.json")
    };
    let clean = evidence(K);
    for typed in [
        &K.to_uppercase(),
        &format!("0x{K}"),
        "465B 5CE8 B199 B49F AA5F 0A2E E238 A6BC",
        "env:CARD_K",
    ] {
        assert!(evidence(typed) == clean, "{typed}");
    }
    assert!(evidence(OPC) != clean);
}

#[test]
fn mistakes_are_named_with_their_line() {
    let bench = Bench::new();
    for (option, text, message) in [
        (
            "--profile",
            "extends = 'loopback'\n[cell]\nbandwith_mhz = 20",
            "line 3: unknown key `bandwith_mhz`; the nearest known one is `bandwidth_mhz`",
        ),
        (
            "--profile",
            "extends = 'loopback'\n[cells.G]\nplmn = 102",
            "line 3: put the MCC and MNC in quotes",
        ),
        ("--profile", "extends = ''", "`extends` is empty"),
        ("--ue", "extends = '.'", "`extends` names it, but it is a folder"),
        ("--profile", "extends = 'f.toml'", "goes in a circle"),
        ("--ue", "# nothing\n", "it is empty"),
        ("--ue", "[usim]\nimsi = “001010123456063”", "a curly quote"),
        ("--profile", "[cell]\nbandwidth_mhz = '20'", "without quotes"),
        ("--profile", "format = 2", "it has format 2"),
        ("--profile", "extends = 'loopback'\ncell.arfcns = [500000]", "nearest"),
        ("--profile", "extends = 'loopback'\nradio.sample_rate = 7680000", "23040000"),
        ("--ue", "[usim]\nimsi = 1010123456063", "line 2: put the IMSI in quotes"),
        ("--ue", "[usim]\nimsi = 001010123456063", "line 2"),
        ("--ue", "[usim]\nalgorithm = 'milenage'", "needs either `op` or `opc`"),
        ("--ue", "[usim]\nk = 'env:NRSS_NOT_SET'", "NRSS_NOT_SET holds no key: it is not set"),
    ] {
        bench
            .write("f.toml", text)
            .nrss(&format!("check {option} f.toml"))
            .ends_with(2)
            .says(message);
    }
    bench.write("f.toml", b"# caf\xe9\ndescription = 'B\xfcro'");
    bench.nrss("check --ue f.toml --json").ends_with(0).says("Büro");
    bench.nrss("check --profile /dev/zero").ends_with(2).says("larger than the limit of 1 MiB");
    bench
        .write("f.toml", format!("a = {}", "[".repeat(100_000)))
        .nrss("check --ue f.toml")
        .ends_with(2)
        .says("line 1");
}

#[test]
fn no_output_shows_a_secret() {
    const PIN: &str = "998877665544332211";
    let bench = Bench::new();
    let file = format!(
        "{}[[usim.suci_keys]]\nprofile = 'A'\nid = 30\nprivate_key = '{SUCI_KEY}'\n\
         [control.at]\nsetup = ['AT+CPIN=\"{PIN}\"']",
        milenage(K)
    );
    bench
        .write("ue.toml", &file)
        .write("short.toml", milenage(&K[1..]))
        .write("misplaced.toml", format!("usim.suci_keys = ['{SUCI_KEY}']"))
        .write("bare.toml", format!("[usim]\nk = {K}"));
    let mut outputs = Vec::new();
    for (arguments, status) in [
        ("check --ue ue.toml", 0),
        ("check --json --ue ue.toml", 0),
        ("check --ue short.toml", 2),
        ("check --ue bare.toml", 2),
        ("check --ue misplaced.toml", 2),
        ("-vv run registration --profile direct --ue ue.toml", 0),
    ] {
        let ran = bench.nrss(arguments);
        ran.ends_with(status);
        outputs.extend([ran.stdout.into_bytes(), ran.stderr.into_bytes()]);
    }
    outputs.extend(
        fs::read_dir(bench.path("nrss-results"))
            .unwrap()
            .map(|entry| fs::read(entry.unwrap().path()).unwrap()),
    );
    for secret in [K, OPC, SUCI_KEY, PIN].map(|secret| &secret[2..18]) {
        for form in [secret.into(), secret.to_uppercase().into(), hex::decode(secret).unwrap()] {
            assert!(
                !outputs
                    .iter()
                    .any(|output| output.windows(form.len()).any(|window| window == form)),
                "{secret}"
            );
        }
    }
}
