//! What a PDU session carries over the simulated air, when it is offered more than that.

use std::cell::Cell;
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

/// Rates are those of IP packets.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(super) struct Throughput {
    /// With one direction loaded at a time.
    dl_mbps: f64,
    dl_capacity_mbps: f64,
    ul_mbps: f64,
    ul_capacity_mbps: f64,
    /// With both loaded at once.
    duplex_dl_mbps: f64,
    duplex_ul_mbps: f64,
    dl_dropped_packets: u64,
    /// Under any of those loads, the longest that a NAS message took to the UE, rounded up to a
    /// millisecond, and the longest that one and its answer took.
    nas_downlink_ms: f64,
    nas_round_trip_ms: f64,
}

impl Throughput {
    pub(super) fn lines(self) -> Vec<String> {
        let Self { dl_mbps, dl_capacity_mbps, ul_mbps, ul_capacity_mbps, .. } = self;
        vec![
            format!(
                "Data: {dl_mbps} of {dl_capacity_mbps} Mbit/s down, {ul_mbps} of {ul_capacity_mbps} up; \
                {} and {} at once",
                self.duplex_dl_mbps, self.duplex_ul_mbps
            ),
            format!(
                "  overload dropped {} packets; a NAS message took up to {} ms, and {} ms with its answer",
                self.dl_dropped_packets, self.nas_downlink_ms, self.nas_round_trip_ms
            ),
        ]
    }
}

/// The longest times of the identification procedures that run beside the load.
#[derive(Default)]
struct Probes {
    /// When a request was sent that has yet to arrive, and how many messages the UE had by then.
    under_way: Cell<Option<(Duration, u64)>>,
    downlink: Cell<Duration>,
    round_trip: Cell<Duration>,
}

impl Probes {
    /// Prime, so that the probes meet every phase of the frame.
    const PERIOD: Duration = Duration::from_millis(197);

    async fn send_until(&self, t: &mut Test, world: &World, end: Duration) -> Outcome {
        while world.clock.now() + Self::PERIOD < end {
            let sent = world.clock.now();
            self.under_way.set(Some((sent, world.bench.behind_ue(|ue| ue.messages_received())?)));
            t.send(IdentityRequest::new(IdentityType::IMEISV)).await?;
            t.expect::<IdentityResponse>().await?;
            self.round_trip.set(self.round_trip.get().max(world.clock.now() - sent));
            t.wait((sent + Self::PERIOD).saturating_sub(world.clock.now())).await?;
        }
        Ok(())
    }

    fn watch(&self, now: Duration, messages_received: u64) {
        if let Some((sent, before)) = self.under_way.get() {
            self.downlink.set(self.downlink.get().max(now - sent));
            self.under_way.set((messages_received == before).then_some((sent, before)));
        }
    }
}

struct Load<'a> {
    world: &'a World,
    packet: Vec<u8>,
    length: Duration,
    probes: Probes,
}

impl Load<'_> {
    /// Overloads a downlink and an uplink of these capacities, and gives the rates that arrive.
    async fn run(&self, t: &mut Test, capacities: [f64; 2]) -> Outcome<[f64; 2]> {
        let start = self.world.clock.now() + SETTLING;
        let probes = async {
            t.wait(SETTLING).await?;
            self.probes.send_until(t, self.world, start + self.length).await
        };
        let (rates, ()) = tokio::try_join!(biased; self.offer(start, capacities), probes)?;
        Ok(rates)
    }

    async fn offer(&self, start: Duration, capacities: [f64; 2]) -> Outcome<[f64; 2]> {
        let world = self.world;
        let [down, up] = capacities.map(|mbps| {
            (OVERLOAD * mbps * 1e6 * TICK.as_secs_f64() / 8.0 / PACKET_OCTETS as f64).ceil()
                as usize
        });
        let claim = world.port(Access::ThreeGpp).data.claim(|_: &Packet| true);
        let mut packets = [0, 0];
        while world.clock.now() < start + self.length {
            world.clock.until(world.clock.now() + TICK, &|| world.halted().is_some()).await;
            world.halted().cloned().map_or(Ok(()), Err)?;
            let now = world.clock.now();
            for _ in 0..down {
                world.network().take_downlink(self.packet.clone(), now);
                send_downlink(world)?;
            }
            let at_ue = world.bench.behind_ue(|ue| {
                self.probes.watch(now, ue.messages_received());
                (0..up).for_each(|_| ue.send_packet(self.packet.clone(), now));
                std::iter::from_fn(|| ue.next_packet()).count()
            })?;
            let at_network = std::iter::from_fn(|| claim.inbox().take()).count();
            if now > start {
                packets = [packets[0] + at_ue, packets[1] + at_network];
            }
        }
        let mbps = |count| (count * PACKET_OCTETS * 8) as f64 / self.length.as_secs_f64() / 1e6;
        Ok(packets.map(|count: usize| rounded(mbps(count))))
    }
}

/// The UE must be connected, with a PDU session.
pub(super) async fn measure(t: &mut Test, length: Duration) -> Outcome<Throughput> {
    let world = t.shared_world();
    let [down, up] = world.bench.cell(0, |cell| capacity_mbps(&cell.config))?;
    let address = world.network().smf.sessions(Access::ThreeGpp).find_map(|it| it.address);
    let address = address.ok_or_else(|| Stop::internal("the UE has no PDU session"))?;
    let packet = nrss_network::echo_reply(address, &[0; PACKET_OCTETS - 28]);
    let load = Load { world: &world, packet, length, probes: Probes::default() };
    let [dl_mbps, _] = load.run(t, [down, 0.0]).await?;
    let [_, ul_mbps] = load.run(t, [0.0, up]).await?;
    let [duplex_dl_mbps, duplex_ul_mbps] = load.run(t, [down, up]).await?;
    let dl_dropped_packets = world.network().upf.traffic.dropped;
    let in_ms = |time: &Cell<Duration>| rounded(time.get().as_secs_f64() * 1e3);
    Ok(Throughput {
        dl_mbps,
        dl_capacity_mbps: rounded(down),
        ul_mbps,
        ul_capacity_mbps: rounded(up),
        duplex_dl_mbps,
        duplex_ul_mbps,
        dl_dropped_packets,
        nas_downlink_ms: in_ms(&load.probes.downlink),
        nas_round_trip_ms: in_ms(&load.probes.round_trip),
    })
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
