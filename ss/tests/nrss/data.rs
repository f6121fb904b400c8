//! The IP stack of Linux behind the reference UE, over samples.

use crate::harness::Bench;
use crate::isolated;

/// The UE's interface moves to a namespace of its own, which `ue` runs a command in.
const SCRIPT: &str = r#"
ue() { ip netns exec ue "$@"; }
get() { ue curl --silent --noproxy '*' --max-time 60 "$@"; }
$NRSS cell --profile ./bench.toml >cell.log 2>&1 &
$NRSS ue --profile ./bench.toml --tun ue0 >ue.log 2>&1 &
soon grep 'IPv4 address: 10.45.0.2' ue.log
ip netns add ue
ip link set ue0 netns ue up
ue ip address add 10.45.0.2/32 dev ue0
ue ip route add default dev ue0
soon ue sh -c 'ip address show ue0 | grep "inet6 2001:db8:45:1:"'
get --write-out 'Android: %{http_code}\n' http://192.0.2.53/generate_204
get --include 'http://[2001:db8::53]/hotspot-detect.html'
get https://192.0.2.53/ || echo "HTTPS: $?"
ip address add 10.45.0.1/24 dev nrss0
ip link set nrss0 up
get http://10.45.0.1:9/ || echo "the host: $?"
echo "through the TUN: $(awk '$1 == "nrss0:" { print $3 }' /proc/net/dev)"
"#;

#[test]
fn linux_forms_an_ipv6_address_passes_the_probes_and_reaches_the_host_through_the_tun() {
    let Some(_) = nrss_test_support::tool("curl") else { return };
    let bench = Bench::new();
    bench.write("bench.toml", "extends = 'zmq-n3'\ndata.tun = 'nrss0'");
    let Some(ran) = isolated::run_with_tun(&bench, SCRIPT) else { return };
    // 7 is curl's status for a connection that is refused.
    ran.ends_with(0)
        .says("Android: 204")
        .says("<BODY>Success")
        .says("HTTPS: 7")
        .says("the host: 7");
    assert!(!ran.says("through the TUN: 1\n").stdout.contains("Date"));
}
