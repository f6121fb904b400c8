//! `nrss run` and `nrss ue --wlan` as two processes, joined by UDP.

use std::net::{Ipv4Addr, SocketAddr, UdpSocket};
use std::process::{Child, Stdio};
use std::time::Duration;

use nrss_wlan::{Algorithms, AnParameters, Client, ClientConfig, Endpoint};

use crate::harness::Bench;
use crate::isolated;

const UE_FILE: &str = "extends = 'reference'\ncontrol.at.port = 'at'";

/// The UE's namespace, and the network's on the other end of a veth pair.
const TWO_NAMESPACES: &str = "
ip netns add ue
ip link add n3iwf type veth peer name wlan netns ue
ip addr add 192.0.2.1/24 dev n3iwf
ip link set n3iwf up
ip -n ue addr add 192.0.2.2/24 dev wlan
ip -n ue link set wlan up";

/// The same with a router between them, which translates addresses and ports.
const THROUGH_NAT: &str = "
ip netns add ue
ip netns add router
ip link add n3iwf type veth peer name outside netns router
ip -n router link add inside type veth peer name wlan netns ue
ip addr add 192.0.2.1/24 dev n3iwf
ip -n router addr add 192.0.2.2/24 dev outside
ip -n router addr add 198.51.100.1/24 dev inside
ip -n ue addr add 198.51.100.2/24 dev wlan
ip link set n3iwf up
ip -n router link set outside up
ip -n router link set inside up
ip -n ue link set wlan up
ip -n ue route add default via 198.51.100.1
ip netns exec router sh -c 'echo 1 >/proc/sys/net/ipv4/ip_forward'
ip netns exec router nft 'table ip nat { chain out { type nat hook postrouting priority 100; masquerade random; }; }'";

/// Every tenth datagram of each direction is dropped as it arrives, and counted.
const LOSSY_RUN: &str = r#"
loss='table ip loss { chain in { type filter hook input priority 0; meta l4proto udp numgen inc mod 10 == 9 counter drop; }; }'
nft "$loss"
ip netns exec ue nft "$loss"
ip netns exec ue "$NRSS" ue --wlan --off --profile p.toml --at-port at &
until [ -e at ]; do kill -0 $!; sleep 0.05; done
"$NRSS" run 9.2.5.1.2 --profile p.toml --ue ue.toml
nft list table ip loss
ip netns exec ue nft list table ip loss"#;

fn passes_with_loss(network: &str, behind_nat: bool) {
    let Some(_) = nrss_test_support::tool("nft") else { return };
    let bench = Bench::new();
    bench
        .write("p.toml", "extends = 'wlan'\nwlan = { address = '192.0.2.1', dns_port = 53 }")
        .write("ue.toml", UE_FILE);
    let Some(ran) = isolated::run(&bench, &format!("{network}{LOSSY_RUN}")) else { return };
    let counters = ran.ends_with(0).stdout.split("counter packets ").skip(1);
    let dropped: Vec<u32> =
        counters.map(|rest| rest.split(' ').next().unwrap().parse().unwrap()).collect();
    assert!(dropped.len() == 2 && dropped.iter().all(|count| *count >= 8), "{dropped:?}");
    assert_eq!(bench.cases()[0]["verdict"], "pass");
    assert_eq!(ran.stderr.contains("the UE is behind a NAT"), behind_nat);
}

#[test]
fn the_case_passes_between_two_namespaces_that_lose_a_tenth() {
    passes_with_loss(TWO_NAMESPACES, false);
}

#[test]
fn the_case_passes_through_a_nat_as_well() {
    passes_with_loss(THROUGH_NAT, true);
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[test]
fn the_case_passes_in_a_stream_of_half_open_exchanges_and_cut_packets() {
    let sockets = [(); 3].map(|()| UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap());
    let [SocketAddr::V4(local), ike, nat] =
        sockets.each_ref().map(|socket| socket.local_addr().unwrap())
    else {
        panic!()
    };
    let [flood, free @ ..] = sockets;
    drop(free);
    let n3iwf =
        Endpoint { address: Ipv4Addr::LOCALHOST, ike_port: ike.port(), nat_port: nat.port() };
    let bench = Bench::new();
    bench.write(
        "p.toml",
        format!(
            "extends = 'wlan'\nwlan = {{ ike_port = {}, nat_port = {} }}",
            ike.port(),
            nat.port()
        ),
    );
    bench.write("ue.toml", UE_FILE);
    let start = |arguments| {
        Running(
            bench.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(),
        )
    };
    let _ue = start("ue --wlan --off --profile p.toml --at-port at");
    let mut run = start("run 9.2.5.1.2 --profile p.toml --ue ue.toml");

    let config = ClientConfig { local, n3iwf, trusted: None, algorithms: Algorithms::default() };
    let mut client =
        Client::connect(config, AnParameters::default(), vec![], [1; 32], Duration::ZERO);
    let mut request = client.next_datagram().unwrap().payload;
    let mut sent = 0usize;
    while run.0.try_wait().unwrap().is_none() {
        sent += 1;
        request[..8].copy_from_slice(&(sent as u64).to_be_bytes());
        flood.send_to(&request, ike).unwrap();
        flood.send_to(&request[..sent % request.len()], [ike, nat][sent % 2]).unwrap();
        std::thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(bench.cases()[0]["verdict"], "pass", "{:#}", bench.cases()[0]);
    let log = bench.read("nrss-results/9.2.5.1.2.log");
    assert!(
        log.matches("not accepted").count() > 20
            && log.matches("<-- IKE_SA_INIT response").count() > 30
    );
    assert_eq!(log.matches("IKE SA: ").count(), 6);
}

#[test]
fn a_port_in_use_is_an_error_that_names_it() {
    let taken = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    let address = taken.local_addr().unwrap();
    let bench = Bench::new();
    bench.write("p.toml", format!("extends = 'wlan'\nwlan.ike_port = {}", address.port()));
    bench
        .nrss("run wlan-registration --profile p.toml")
        .ends_with(3)
        .says(&format!("cannot listen on UDP {address}"));
    assert_eq!(bench.cases()[0]["verdict"], "error");
}
