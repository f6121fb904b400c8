//! `nrss cell --socket --out`, its rules, and `nrss ctl`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::harness::{Bench, Ran};

/// A cell with the reference UE, which is registered.
struct Cell {
    bench: Bench,
    process: Child,
}

impl Cell {
    fn start() -> Self {
        let bench = Bench::new();
        let mut command = bench.command("cell --profile direct --socket api --out evidence");
        let process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let cell = Self { bench, process };
        cell.until("sessions", json!(1));
        cell
    }

    fn ctl(&self, words: &str) -> Ran {
        self.bench.nrss(&format!("ctl --socket api {words}"))
    }

    fn until(&self, member: &str, value: Value) {
        let holds = |_| {
            std::thread::sleep(Duration::from_millis(50));
            let status: Value =
                serde_json::from_str(&self.ctl("status").stdout).unwrap_or_default();
            status[member] == value
        };
        assert!((0..400).any(holds), "{member} never was {value}");
    }

    fn connect(&self) -> UnixStream {
        let stream = UnixStream::connect(self.bench.path("api")).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream
    }
}

impl Drop for Cell {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

fn messages(bench: &Bench) -> Option<String> {
    let mut tshark = nrss_test_support::tool("tshark")?;
    tshark.arg("-r").arg(bench.path("evidence/cell.pcapng"));
    Some(Ran::from(tshark.args(["-T", "fields", "-e", "_ws.col.Info"])).stdout)
}

#[track_caller]
fn assert_in_order(mut text: &str, parts: &[&str]) {
    let whole = text;
    for part in parts {
        text =
            text.split_once(part).unwrap_or_else(|| panic!("no {part} in its place:\n{whole}")).1;
    }
}

#[test]
fn rules_reject_amend_and_ignore_and_the_evidence_can_be_read_meanwhile() {
    let cell = Cell::start();
    let mode = fs::metadata(cell.bench.path("api")).unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
    cell.ctl("switch_off").ends_with(0);
    cell.until("registered", json!(false));
    cell.ctl("reject congestion --t3346 2 --times 1").ends_with(0);
    cell.ctl(r#"amend registration-accept {"unknown-ies":"6f0177"}"#).ends_with(0);
    cell.ctl("switch-on").ends_with(0);
    cell.until("sessions", json!(1));
    cell.ctl("release").ends_with(0);
    cell.ctl("ignore service-request times=1").ends_with(0);
    cell.ctl("page").ends_with(0);
    cell.until("connected", json!(true));
    assert_eq!(cell.ctl("status").json()["rules"].as_array().unwrap().len(), 1);
    cell.ctl("wait 1").ends_with(0);

    let log = cell.bench.read("evidence/cell.log");
    let story =
        ["REGISTRATION REJECT", "t3346-value: 2", "REGISTRATION ACCEPT", "6f0177", "Paging"];
    assert_in_order(&log, &[&story[..], &["a rule takes SERVICE REQUEST"]].concat());
    assert!(!log.contains("SERVICE ACCEPT"));
    assert!(
        cell.bench.json("evidence/cell.evidence.json")["records"].as_array().unwrap().len() > 50
    );
    let Some(capture) = messages(&cell.bench) else { return };
    assert_in_order(
        &capture,
        &["Registration reject (Congestion)", "Registration accept", "Paging"],
    );
}

#[test]
fn bad_calls_are_answered_and_bad_clients_are_cut_off() {
    let cell = Cell::start();
    cell.ctl("pgae").ends_with(2).says("is `page`");
    cell.ctl("level A lowd").ends_with(2).says("non-suitable");
    cell.ctl("reject 22 --t3346 301").ends_with(2).says("t3346-value");
    cell.ctl("check").ends_with(2).says("gives no verdicts");
    cell.ctl("expect 5gmm-status --within 0.1").ends_with(3).says("no 5GMM STATUS");
    cell.bench
        .nrss("cell --profile direct --socket api")
        .ends_with(2)
        .says("another program listens");

    let mut client = cell.connect();
    client
        .write_all(b"{\n[]\n{\"jsonrpc\":\"2.0\",\"id\":3,\"method\":\"wait\",\"params\":[-1]}\n")
        .unwrap();
    let answers = BufReader::new(&client).lines().take(3);
    let code = |line: String| serde_json::from_str::<Value>(&line).unwrap()["error"]["code"].take();
    assert_eq!(
        answers.map(|line| code(line.unwrap())).collect::<Vec<_>>(),
        [-32700, -32600, -32602]
    );

    let status = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"status\"}\n";
    for (flood, why) in
        [(status.repeat(2000), "requests are waiting"), ("x".repeat(300_000), "longer than")]
    {
        let (mut client, mut answers) = (cell.connect(), Vec::new());
        client.write_all(flood.as_bytes()).ok();
        client.read_to_end(&mut answers).ok();
        assert!(String::from_utf8_lossy(&answers).contains(why), "{why}");
    }

    // This one asks at a pace that is allowed, and never reads. Others are served meanwhile.
    let mut deaf = cell.connect();
    let discover = status.replace("status", "rpc.discover");
    let is_cut_off = (0..1200).any(|round| {
        if round % 20 == 0 {
            cell.ctl("identify imei").ends_with(0);
        }
        std::thread::sleep(Duration::from_millis(50));
        deaf.write_all(discover.as_bytes()).is_err()
    });
    assert!(is_cut_off);
}

const UERANSIM_SCRIPT: &str = r#"
echo 1 >/proc/sys/net/ipv6/conf/default/disable_ipv6
mkdir -p /tmp/UERANSIM.proc-table; mount -t tmpfs none /tmp/UERANSIM.proc-table
ctl() { "$NRSS" ctl --socket api "$@"; }
await() { for _ in $(seq 600); do ctl status | grep -q "$1" && return; sleep 0.1; done; false; }
"$NRSS" cell --profile ueransim --ue ueransim --socket api --out evidence & cell=$!
until [ -S api ]; do sleep 0.1; done
ctl reject illegal-me --times 1
ctl switch_on; await '"rules": \[\]'; ctl wait 1
ctl switch_off; ctl switch_on; await '"sessions": 1'
ctl release; await '"connected": false'; ctl wait 1
ctl page; await '"connected": true'; ctl wait 1
kill -INT $cell; wait $cell || true
"#;

#[test]
fn a_shell_script_has_ueransim_rejected_accepted_released_and_paged() {
    let bench = Bench::new();
    let Some(_) = nrss_test_support::peer("NRSS_UERANSIM") else { return };
    let Some(ran) = crate::isolated::run(&bench, UERANSIM_SCRIPT) else { return };
    ran.ends_with(0);
    let Some(capture) = messages(&bench) else { return };
    let story = [
        "Registration reject (Illegal ME)",
        "Registration accept",
        "RRC Release",
        "Paging",
        "Service accept",
    ];
    assert_in_order(&capture, &story);
}
