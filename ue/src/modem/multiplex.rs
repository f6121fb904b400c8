//! A connection's bearers, and the uplink MAC PDUs that are built from them (TS 38.321 5.4.3 to 5.4.6).

use std::time::Duration;

use nrss_l2::mac::{BufferStatus, PowerHeadroom, UlElement, Writer, parse_uplink};
use nrss_l2::{Bearer, BearerEvent, Bearers, DrbConfig, End, Security};
use nrss_nas::AccessKeys;
use nrss_rrc::{Algorithms, DlDcch};
use rand::Rng;

use super::context::Context;
use crate::lower::{Indication, Request};

/// `retxBSR-Timer`.
const REPORT_AGAIN: Duration = Duration::from_millis(80);
const SHORT_BSR_OCTETS: usize = 2;
const PHR_OCTETS: usize = 3;
const C_RNTI_OCTETS: usize = 3;
/// What a Pixel 6a pads with.
const PHONE_PADDING: u8 = 0x21;

pub(super) struct Multiplexer {
    bearers: Bearers,
    /// When the network was last told that data waits; `None` if it takes the buffer to be empty.
    reported_at: Option<Duration>,
    /// When `phr-PeriodicTimer` runs out.
    next_headroom: Duration,
    awaits_delivery: bool,
    /// The logical channel and the RLC PDU that a phone-like modem is about to repeat.
    duplicate: Option<(u8, Vec<u8>)>,
    /// A phone-like modem has stopped sending, without acknowledging its release.
    pub(super) is_mute: bool,
}

impl Multiplexer {
    pub(super) fn new() -> Self {
        Self {
            bearers: Bearers::new(End::Ue),
            reported_at: None,
            next_headroom: Duration::ZERO,
            awaits_delivery: false,
            duplicate: None,
            is_mute: false,
        }
    }

    pub(super) fn handed_over(&self, algorithms: Algorithms, keys: &AccessKeys) -> Option<Self> {
        Some(Self { bearers: self.bearers.handed_over(security(algorithms, keys)?), ..Self::new() })
    }

    pub(super) fn handle(&mut self, request: Request, context: &mut Context) {
        match request {
            Request::Dcch { srb, message } => {
                self.signal(if srb == 2 { Bearer::Srb2 } else { Bearer::Srb1 }, &message, context)
            }
            // Like any router, the UE drops a packet that it has no room or bearer for.
            Request::Data { drb, sdu } => _ = self.bearers.send(Bearer::Drb(drb), &sdu),
            Request::Secure { algorithms, keys, complete, failure } => {
                let started = self.start_security(algorithms, &keys);
                self.signal(Bearer::Srb1, if started { &complete } else { &failure }, context);
                context.indicate(Indication::Secured(started));
            }
            Request::ChangeBearers { add_srb2, add_drbs, release_drbs } => {
                if add_srb2 {
                    self.bearers.add_srb2();
                }
                release_drbs.into_iter().for_each(|id| self.bearers.release_drb(id));
                for drb in add_drbs {
                    let mut config = DrbConfig::new(drb.id, drb.lcid());
                    let flow = drb.qos_flows.first().copied().unwrap_or_default();
                    config.uplink_flow = drb.has_uplink_header.then_some(flow);
                    self.bearers.add_drb(config);
                }
            }
            _ => {}
        }
    }

    fn signal(&mut self, bearer: Bearer, message: &[u8], context: &mut Context) {
        match self.bearers.send(bearer, message) {
            Ok(()) => self.awaits_delivery = true,
            Err(_) => context.indicate(Indication::LinkFailed),
        }
    }

    fn start_security(&mut self, algorithms: Algorithms, keys: &AccessKeys) -> bool {
        security(algorithms, keys)
            .is_some_and(|security| self.bearers.start_security(security).is_ok())
    }

    pub(super) fn receive(&mut self, lcid: u8, pdu: &[u8], context: &Context) {
        self.bearers.receive(lcid, pdu, context.front_end.time());
    }

    /// Runs the timers and passes up one message, or all packets. RRC must see each before the next is deciphered.
    pub(super) fn advance(&mut self, context: &mut Context) {
        self.bearers.advance(context.front_end.time());
        if !context.indications.is_empty() {
            return;
        }
        let mut event = self.bearers.next_event();
        while let Some(BearerEvent::Received { bearer: Bearer::Drb(drb), sdu, .. }) = event {
            context.indicate(Indication::Data { drb, sdu });
            event = self.bearers.next_event();
        }
        let indication = match event {
            Some(BearerEvent::Received { bearer, sdu, .. }) => {
                if context.settings.phone_like
                    && matches!(DlDcch::decode(&sdu), Ok(DlDcch::Release { .. }))
                {
                    self.is_mute = context.random.random_bool(0.5);
                }
                Indication::Dcch { srb: if bearer == Bearer::Srb2 { 2 } else { 1 }, message: sdu }
            }
            Some(_) => Indication::LinkFailed,
            None if self.awaits_delivery && self.is_delivered() => {
                self.awaits_delivery = false;
                Indication::Delivered
            }
            None => return,
        };
        context.indicate(indication);
    }

    fn is_delivered(&self) -> bool {
        [Bearer::Srb1, Bearer::Srb2].iter().all(|&bearer| self.bearers.unacknowledged(bearer) == 0)
    }

    /// Whether a regular buffer status report is triggered.
    pub(super) fn needs_grant(&self, now: Duration) -> bool {
        self.reported_at.is_none_or(|reported| now >= reported + REPORT_AGAIN)
            && self.bearers.pending_bytes() > 0
    }

    /// Fills a transport block. `c_rnti` is given for Msg3, and `headroom` for any other.
    pub(super) fn build(
        &mut self,
        block: &mut [u8],
        c_rnti: Option<u16>,
        headroom: Option<PowerHeadroom>,
        context: &mut Context,
    ) {
        let (now, phone_like) = (context.front_end.time(), context.settings.phone_like);
        let headroom = match context.plan.as_ref().and_then(|plan| plan.headroom_interval) {
            Some(interval) => headroom.filter(|_| now >= self.next_headroom).map(|report| {
                self.next_headroom = now + interval;
                report.element()
            }),
            None => phone_like.then_some(UlElement::PowerHeadroom { headroom: 52, max_power: 53 }),
        };
        let reserved = SHORT_BSR_OCTETS
            + usize::from(headroom.is_some()) * PHR_OCTETS
            + c_rnti.map_or(0, |_| C_RNTI_OCTETS);
        let mut writer = Writer::new(block);
        self.bearers.fill(&mut writer, reserved, now);
        // What finds no room is left out: RLC and the timers make up for it.
        if let Some((lcid, data)) =
            self.duplicate.take().filter(|(_, data)| data.len() + 3 + reserved <= writer.room())
        {
            _ = writer.uplink(UlElement::Sdu { lcid, data: &data });
        }
        let pending = self.bearers.pending_bytes();
        self.reported_at = (pending > 0).then_some(now);
        let status = UlElement::BufferStatus(BufferStatus::short(0, pending));
        for element in c_rnti.map(UlElement::CRnti).into_iter().chain([status]).chain(headroom) {
            _ = writer.uplink(element);
        }
        writer.pad(if phone_like { PHONE_PADDING } else { 0 });
        if phone_like
            && context.random.random_bool(0.3)
            && let Some(Ok(UlElement::Sdu { lcid, data })) = parse_uplink(block).next()
        {
            self.duplicate = Some((lcid, data.to_vec()));
        }
    }
}

fn security(algorithms: Algorithms, keys: &AccessKeys) -> Option<Security> {
    let Algorithms { ciphering, integrity } = algorithms;
    let security = Security::new(ciphering, integrity, &keys.rrc_ciphering, &keys.rrc_integrity);
    Some(security.ok()?.with_user_plane_key(&keys.user_ciphering))
}
