//! SIPp and scapy as IMS clients, with the IP stack of Linux behind the reference UE's TUN.

use crate::harness::{Bench, Ran};
use crate::isolated;

/// SIPp reads its keys as text.
const MILENAGE: &str = "[usim]\nalgorithm = 'milenage'\namf = 'b9b9'
k = '6b6b6b6b6b6b6b6b6b6b6b6b6b6b6b6b'\nop = '6f6f6f6f6f6f6f6f6f6f6f6f6f6f6f6f'";

/// `nrss cell` and the UE's interface, on loopback and in a namespace that has no other.
const PROLOGUE: &str = r#"
$NRSS cell --profile zmq-n3 --ue ue.toml --out out >cell.log 2>&1 &
cell=$!
$NRSS ue --profile zmq-n3 --ue ue.toml --tun ue0 >ue.log 2>&1 &
soon grep 'IPv4 address: 10.45.0.2' ue.log
ip link set ue0 mtu 1400 up
ip address add 10.45.0.2/32 dev ue0
ip address add 2001:db8:45:1::2/128 dev ue0 nodad
ip route add 192.0.2.60 dev ue0
ip route add 2001:db8::60 dev ue0
"#;
const EPILOGUE: &str = "\nkill -INT $cell; wait $cell || true";

const SIPP: &str = r#"
try() { sipp "$1" -i "$2" -t "$3" -sf "$4" -p "$5" -m 1 -nostdin -timeout 60 -timeout_error -trace_err >sipp.log 2>&1 \
    && echo "$4 over $3 to $1: done" || { cat *errors.log; false; }; }
for transport in u1 t1; do try 192.0.2.60 10.45.0.2 $transport registers.xml 5070; done
try '[2001:db8::60]' 2001:db8:45:1::2 u1 registers.xml 5071
for transport in u1 t1; do try 192.0.2.60 10.45.0.2 $transport refused.xml 5072; done
sed s/aka_K=k/aka_K=x/ registers.xml >other-key.xml
try 192.0.2.60 10.45.0.2 u1 other-key.xml 5073 || true
"#;

fn behind_tun(bench: &Bench, usim: &str, script: &str) -> Option<Ran> {
    bench.write("ue.toml", format!("extends = 'reference'\n{usim}"));
    isolated::run_with_tun(bench, &[PROLOGUE, script, EPILOGUE].concat())
}

fn request(method: &str, number: u32, more: &str) -> String {
    format!(
        "<send><![CDATA[\n{method} sip:ims.example SIP/2.0\nVia: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]\n\
        From: <sip:alice@ims.example>;tag=1\nTo: <sip:alice@ims.example>\nCall-ID: [call_id]\nCSeq: {number} {method}\n\
        Contact: <sip:alice@[local_ip]:[local_port]>\nMax-Forwards: 70\n{more}\nContent-Length: 0\n\n]]></send>\n"
    )
}

/// A scenario that answers the challenge with `authorization`, and goes on with `rest`.
fn scenario(authorization: &str, rest: &str) -> String {
    let (first, second) =
        (request("REGISTER", 1, "Expires: 600"), request("REGISTER", 2, authorization));
    format!(
        "<?xml version=\"1.0\"?>\n<scenario name=\"ims\">{first}<recv response=\"401\" auth=\"true\"/>{second}{rest}</scenario>"
    )
}

#[test]
fn sipp_registers_over_udp_and_tcp_subscribes_and_is_refused_with_a_wrong_key() {
    let Some(_) = nrss_test_support::tool("sipp") else { return };
    let registered = [
        r#"<recv response="200"/>"#,
        &request("SUBSCRIBE", 3, "Event: reg\nExpires: 600"),
        r#"<recv response="200"/><recv request="NOTIFY"><action>
        <ereg regexp="aor=.sip:alice@ims.example. id=.r0. state=.active" search_in="body" check_it="true" assign_to="a"/>
        </action></recv><Reference variables="a"/>"#,
        "<send><![CDATA[\nSIP/2.0 200 OK\n[last_Via:]\n[last_From:]\n[last_To:]\n[last_Call-ID:]\n[last_CSeq:]\nContent-Length: 0\n\n]]></send>",
        &request("INVITE", 4, "Subject: a call"),
        r#"<recv response="603"/>"#,
    ];
    let aka = "[authentication username=alice aka_K=kkkkkkkkkkkkkkkk aka_OP=oooooooooooooooo aka_AMF=0xB9B9]";
    let bench = Bench::new();
    bench.write("registers.xml", scenario(aka, &registered.concat()));
    // With another K, SIPp stops at the challenge. This one goes on, with a wrong digest.
    let wrong = r#"Authorization: Digest username="alice",realm="ims.example",uri="sip:ims.example",nonce="[$n]",response="00000000000000000000000000000000""#;
    let take_nonce = r#"<recv response="401"><action><ereg regexp="nonce=.([^,]*).," search_in="msg" assign_to="all,n"/></action></recv><Reference variables="all"/>"#;
    let refused = scenario(wrong, r#"<recv response="403"/>"#);
    bench
        .write("refused.xml", refused.replace(r#"<recv response="401" auth="true"/>"#, take_nonce));
    let Some(ran) = behind_tun(&bench, MILENAGE, SIPP) else { return };
    assert_eq!(ran.ends_with(0).says("MAC != eXpectedMAC").stdout.matches(": done").count(), 5);
    assert!(bench.read("out/cell.log").contains("its digest is wrong"));
}

#[test]
fn scapy_reads_our_esp_and_we_read_its() {
    let Some(python) = nrss_test_support::python(&["scapy", "cryptography"]) else { return };
    let bench = Bench::new();
    bench.write("client.py", include_str!("scapy_client.py"));
    let script = format!("'{}' client.py", python.get_program().display());
    let Some(ran) = behind_tun(&bench, "", &script) else { return };
    assert_eq!(ran.ends_with(0).stdout.matches("registered with").count(), 6);
    let log = bench.read("out/cell.log");
    assert!(log.contains("fails its integrity check") && log.contains("is a replay"));
    assert!(log.contains("SMS from the UE to +15555550123") && log.contains("hellohello"));
    let fields = ["esp.icv_good", "gsm_a.rp.msg_type", "sip.Call-ID"];
    let Some(mut reports) = super::wireshark(&bench, "out/cell", "esp && sip.In-Reply-To", &fields)
    else {
        return;
    };
    reports.dedup();
    assert_eq!(reports.iter().map(|it| &it[..6]).collect::<Vec<_>>(), ["1 0x03"; 6]);
}
