//! Clients that we did not write: strongSwan, and the NWu client at the path in `NRSS_NWU`.

use crate::harness::Bench;
use crate::isolated;

const NAME: &str = "n3iwf.5gc.mnc001.mcc001.pub.3gppnetwork.org";

/// Only what IKE needs: nothing here touches routes or the resolver.
const STRONGSWAN_CONF: &str = "charon-cmd {
    load = random nonce openssl kdf pem pkcs1 pkcs8 x509 pubkey kernel-netlink socket-default eap-mschapv2
    install_routes = no
    retransmit_tries = 3
    include more.conf
}";

/// Has `charon-cmd` try each proposal with each extra setting, and gives what it printed. It has no
/// EAP-5G, and version 5.9.8 crashes as it logs that method's name, just after it has verified AUTH.
/// So its output is unbuffered, and it is given no PATH on which to find tools for a backtrace.
fn strongswan(bench: &Bench, wlan: &str, attempts: &[(&str, &str)]) -> Option<Vec<String>> {
    nrss_test_support::tool("charon-cmd")?;
    let attempt = |(number, (proposal, setting))| {
        format!(
            "echo '{setting}' >more.conf\nstdbuf -oL env PATH=/none STRONGSWAN_CONF=$PWD/strongswan.conf \
             $(command -v charon-cmd) --host 127.0.0.1 --identity ue \
             --remote-identity {NAME} --cert trusted.pem --profile ikev2-eap --ike-proposal {proposal} >{number}.txt 2>&1\n"
        )
    };
    let attempts_script: String = (0..).zip(attempts.iter().copied()).map(attempt).collect();
    bench.write("strongswan.conf", STRONGSWAN_CONF);
    bench.write(
        "attempts.sh",
        format!(
            "ulimit -c 0\n[ -e trusted.pem ] || cp n3iwf.pem trusted.pem\n{attempts_script}true"
        ),
    );
    bench.write(
        "p.toml",
        format!("extends = 'wlan'\n[wlan]\ncertificate = 'n3iwf.pem'\nkey = 'n3iwf.key'\n{wlan}"),
    );
    let commands =
        "control.commands = { switch-on = ['sh', 'attempts.sh'], switch-off = ['true'] }";
    bench.write("ue.toml", format!("pics.pc_WLAN = true\ntiming.search_seconds = 1\n{commands}"));
    isolated::run(bench, "$NRSS run wlan-registration --profile p.toml --ue ue.toml")?
        .ends_with(3)
        .says("IKE SA: ");
    Some((0..attempts.len()).map(|number| bench.read(&format!("{number}.txt"))).collect())
}

#[track_caller]
fn assert_says(output: &str, texts: &[&str]) {
    texts.iter().for_each(|text| assert!(output.contains(text), "no {text:?} in:\n{output}"));
}

#[test]
fn strongswan_agrees_keys_with_each_group_and_accepts_our_certificate_and_auth() {
    let attempts = [
        ("aes128-sha1-modp2048", ""),
        ("aes256-sha256-ecp256", ""),
        ("aes128gcm16-prfsha384-x25519", ""),
        ("aes256gcm16-prfsha256-ecp256", "signature_authentication = no"),
        ("aes256-sha512-modp3072-x25519", "fragmentation = no"),
        ("3des-md5-modp1024", ""),
    ];
    let Some(outputs) = strongswan(&Bench::new(), "", &attempts) else { return };
    let accepted = |method| format!("authentication of '{NAME}' with {method} successful");
    let (generic, plain) = (accepted("ECDSA_WITH_SHA256_DER"), accepted("ECDSA-256 signature"));
    assert_says(
        &outputs[0],
        &[
            "AES_CBC_128/HMAC_SHA1_96/PRF_HMAC_SHA1/MODP_2048",
            "reassembled fragmented IKE message",
            &generic,
        ],
    );
    assert_says(
        &outputs[1],
        &["AES_CBC_256/HMAC_SHA2_256_128/PRF_HMAC_SHA2_256/ECP_256", &generic],
    );
    assert_says(&outputs[2], &["AES_GCM_16_128/PRF_HMAC_SHA2_384/CURVE_25519", &generic]);
    assert_says(&outputs[3], &["AES_GCM_16_256", &plain]);
    assert_says(&outputs[4], &["it requested CURVE_25519", "HMAC_SHA2_512_256", &generic]);
    assert_says(&outputs[5], &["received NO_PROPOSAL_CHOSEN"]);
}

#[test]
fn strongswan_accepts_a_supplied_certificate_by_its_issuer() {
    let Some(_) = nrss_test_support::tool("openssl") else { return };
    let bench = Bench::new();
    let new = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256";
    let issue = format!(
        "{new} -subj /CN=Bench -keyout ca.key -out trusted.pem
        {new} -subj /CN=N3IWF -keyout n3iwf.key -out n3iwf.pem -CA trusted.pem -CAkey ca.key -addext subjectAltName=DNS:{NAME}"
    );
    let Some(issued) = isolated::run(&bench, &issue) else { return };
    issued.ends_with(0);
    let Some(outputs) = strongswan(
        &bench,
        "algorithms.groups = ['p256']",
        &[("aes128-sha256-x25519-ecp256", "fragment_size = 200")],
    ) else {
        return;
    };
    assert_says(
        &outputs[0],
        &["using trusted ca certificate \"CN=Bench\"", "it requested ECP_256", "successful"],
    );
}

#[test]
fn the_nwu_client_registers_and_gets_a_child_sa() {
    let Some(_) = nrss_test_support::peer("NRSS_NWU") else { return };
    let bench = Bench::new();
    // It writes to /etc, so it gets a layer of its own over that.
    let script = r#"mkdir /run/upper /run/work
        mount -t overlay none -o lowerdir=/etc,upperdir=/run/upper,workdir=/run/work /etc
        "$NRSS" run wlan-registration --profile wlan --ue nwu"#;
    let Some(ran) = isolated::run(&bench, script) else { return };
    ran.ends_with(0)
        .says("the child SA of PDU session 1 is up")
        .says("the IKE SA is gone: it was released");
}
