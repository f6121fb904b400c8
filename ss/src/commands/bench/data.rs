//! What a PDU session carries over the simulated air, when it is offered more than that.

use std::time::Duration;

use nrss_nas::{Access, IdentityRequest, IdentityResponse, IdentityType};
use nrss_phy::{CellConfig, Slot};
use serde::Serialize;

use super::rounded;
use crate::script::Test;
use crate::services::data::send_downlink;
use crate::stop::{Outcome, Stop};
use crate::world::{Packet, World};

const PACKET_OCTETS: usize = 1400;
const TICK: Duration = Duration::from_millis(1);
/// For link adaptation, and for the queues to fill or drain.
const SETTLING: Duration = Duration::from_millis(400);
/// How many times the capacity is offered.
const OVERLOAD: f64 = 10.0;

/// Rates are those of IP packets, with one direction loaded at a time.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(super) struct Throughput {
    dl_mbps: f64,
    dl_capacity_mbps: f64,
    ul_mbps: f64,
    ul_capacity_mbps: f64,
    dl_dropped_packets: u64,
    /// The longest that a NAS message and its answer took, with the downlink overloaded.
    nas_round_trip_ms: f64,
}

impl Throughput {
    pub(super) fn line(self) -> String {
        let Self { dl_mbps, dl_capacity_mbps, ul_mbps, ul_capacity_mbps, .. } = self;
        format!(
            "Data: {dl_mbps} of {dl_capacity_mbps} Mbit/s down, {ul_mbps} of {ul_capacity_mbps} up; \
            overload dropped {} packets, and a NAS exchange took up to {} ms",
            self.dl_dropped_packets, self.nas_round_trip_ms
        )
    }
}

/// The UE must be connected, with a PDU session.
pub(super) async fn measure(t: &mut Test, length: Duration) -> Outcome<Throughput> {
    let world = t.shared_world();
    let [down, up] = world.bench.cell(0, |cell| capacity_mbps(&cell.config))?;
    let address = world.network().smf.sessions(Access::ThreeGpp).find_map(|it| it.address);
    let address = address.ok_or_else(|| Stop::internal("the UE has no PDU session"))?;
    let packet = nrss_network::echo_reply(address, &[0; PACKET_OCTETS - 28]);
    let per_tick = |mbps: f64| (OVERLOAD * mbps * 1e3 / 8.0 / PACKET_OCTETS as f64).ceil() as usize;

    let downlink = || {
        for _ in 0..per_tick(down) {
            world.network().take_downlink(packet.clone(), world.clock.now());
            send_downlink(&world)?;
        }
        world.bench.behind_ue(|ue| std::iter::from_fn(|| ue.next_packet()).count())
    };
    let (dl_mbps, round_trip) = with_probes(t, &world, length, &downlink).await?;
    let dl_dropped_packets = world.network().upf.traffic.dropped;

    let claim = world.port(Access::ThreeGpp).data.claim(|_: &Packet| true);
    let uplink = || {
        let now = world.clock.now();
        world
            .bench
            .behind_ue(|ue| (0..per_tick(up)).for_each(|_| ue.send_packet(packet.clone(), now)))?;
        Ok(std::iter::from_fn(|| claim.inbox().take()).count())
    };
    let ul_mbps = rate(&world, length, &uplink).await?;
    Ok(Throughput {
        dl_mbps,
        dl_capacity_mbps: rounded(down),
        ul_mbps,
        ul_capacity_mbps: rounded(up),
        dl_dropped_packets,
        nas_round_trip_ms: rounded(round_trip.as_secs_f64() * 1e3),
    })
}

/// Measures a rate, and beside it the longest of many identification procedures.
async fn with_probes(
    t: &mut Test,
    world: &World,
    length: Duration,
    tick: &dyn Fn() -> Outcome<usize>,
) -> Outcome<(f64, Duration)> {
    /// Prime, so that the probes meet every phase of the frame.
    const PAUSE: Duration = Duration::from_millis(197);
    let end = world.clock.now() + SETTLING + length;
    let probes = async {
        let mut longest = Duration::ZERO;
        while world.clock.now() < end {
            t.wait(PAUSE).await?;
            let sent = world.clock.now();
            t.send(IdentityRequest::new(IdentityType::IMEISV)).await?;
            t.expect::<IdentityResponse>().await?;
            longest = longest.max(world.clock.now() - sent);
        }
        Outcome::Ok(longest)
    };
    let (mut probes, mut longest) = (std::pin::pin!(probes), None);
    let mut load = std::pin::pin!(rate(world, length, tick));
    let mbps = std::future::poll_fn(|context| {
        if longest.is_none()
            && let std::task::Poll::Ready(outcome) = probes.as_mut().poll(context)
        {
            longest = Some(outcome);
        }
        load.as_mut().poll(context)
    })
    .await?;
    let longest = match longest {
        Some(outcome) => outcome,
        None => probes.await,
    };
    Ok((mbps, longest?))
}

/// `tick` offers packets, and tells how many have arrived since it last did.
async fn rate(world: &World, length: Duration, tick: &dyn Fn() -> Outcome<usize>) -> Outcome<f64> {
    let (start, mut packets) = (world.clock.now() + SETTLING, 0);
    while world.clock.now() < start + length {
        world.clock.until(world.clock.now() + TICK, &|| world.halted().is_some()).await;
        world.halted().cloned().map_or(Ok(()), Err)?;
        let arrived = tick()?;
        packets += if world.clock.now() > start { arrived } else { 0 };
    }
    Ok(rounded((packets * PACKET_OCTETS * 8) as f64 / length.as_secs_f64() / 1e6))
}

/// What MCS 28 would carry on all blocks of every whole downlink slot, and of every uplink slot.
fn capacity_mbps(cell: &CellConfig) -> [f64; 2] {
    use nrss_phy::{DlAssignment, Rnti, UlGrant};
    let space = nrss_l2::gnb::dedicated_config(cell, 0).search_space;
    let assignment = DlAssignment { prbs: cell.downlink.bwp, mcs: 28, ..DlAssignment::default() };
    let grant = UlGrant { prbs: cell.uplink.bwp, mcs: 28, ..UlGrant::default() };
    let frame = || (0..10 * cell.scs.slots_per_ms()).map(|count| Slot::new(cell.scs, count));
    [
        (
            cell.pdsch(&space, Rnti::Cell(1), &assignment),
            frame().filter(|it| cell.is_downlink(*it)).count(),
        ),
        (cell.pusch(Rnti::Cell(1), &grant), frame().filter(|it| cell.is_uplink(*it)).count()),
    ]
    .map(|(channel, slots)| (channel.map_or(0, |it| it.tb_bytes()) * 8 * slots) as f64 / 1e4)
}
