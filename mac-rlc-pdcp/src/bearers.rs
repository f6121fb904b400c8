//! The radio bearers of one RRC connection, at either end: PDCP, RLC and multiplexing.

use std::collections::VecDeque;
use std::time::Duration;

use crate::mac::Writer;
use crate::pdcp::{self, Protection, Received, Security};
use crate::rlc::{self, SnLength};

/// TS 38.323 4.3.1.
const MAX_PDCP_SDU: usize = 9000;
/// How long a message waits for the other SRB: enough for three RLC retransmissions.
const HOLD_LIMIT: Duration = Duration::from_millis(500);
const MAX_HELD: usize = 64;
/// t-StatusProhibit of a data bearer. Each report costs a transport block.
const DATA_STATUS_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Network,
    Ue,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bearer {
    Srb1,
    Srb2,
    Drb(u8),
}

/// An AM data bearer without integrity protection, and with no SDAP header in the downlink.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct DrbConfig {
    pub id: u8,
    pub lcid: u8,
    pub rlc_sn: SnLength,
    pub pdcp_sn: SnLength,
    /// With it, each uplink packet has an SDAP header, in which the UE names this QoS flow.
    pub uplink_flow: Option<u8>,
}

impl DrbConfig {
    /// A bearer with 12-bit sequence numbers.
    pub fn new(id: u8, lcid: u8) -> Self {
        Self { id, lcid, rlc_sn: SnLength::Bits12, pdcp_sn: SnLength::Bits12, uplink_flow: None }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum BearerEvent {
    /// An RRC message or a user packet. `verified` says that it bore a correct MAC-I.
    Received { bearer: Bearer, sdu: Vec<u8>, verified: bool },
    /// A PDU with a wrong MAC-I was discarded.
    IntegrityFailure(Bearer),
    /// RLC has given up on an SDU, which is a radio link failure. Reported once.
    MaxRetransmissions(Bearer),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BearerError {
    #[error("{0:?} is not established")]
    NotEstablished(Bearer),
    #[error("too many SDUs on {0:?} are unacknowledged")]
    Congested(Bearer),
    #[error("a PDCP SDU has 1 to {MAX_PDCP_SDU} octets, not {0}")]
    Length(usize),
    #[error("security algorithm {0} is unknown; 0 to 3 exist")]
    UnknownAlgorithm(u8),
    #[error("the integrity check of SecurityModeCommand failed")]
    UnverifiedCommand,
}

/// How far one direction has come in the security mode procedure (TS 38.331 5.3.4).
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Clear,
    /// The next protected message is the command or its answer, which is not ciphered.
    Starting,
    Secured,
}

impl Phase {
    fn protection(self, security: Option<&Security>) -> Protection<'_> {
        match (self, security) {
            (Self::Starting, Some(security)) => Protection::Integrity(security),
            (Self::Secured, Some(security)) => Protection::Full(security),
            _ => Protection::None,
        }
    }
}

struct Channel {
    bearer: Bearer,
    lcid: u8,
    rlc: rlc::Entity,
    pdcp: pdcp::Entity,
    failed: bool,
}

impl Channel {
    fn is_signalling(&self) -> bool {
        self.bearer <= Bearer::Srb2
    }

    fn fill(&mut self, block: &mut Writer<'_>, reserved: usize, now: Duration) {
        while let Some(pdu) = self.rlc.pull(block.sdu_room(reserved), now)
            && block.sdu(self.lcid, &[&pdu]).is_ok()
        {}
    }
}

/// Layer 2 above MAC for one connection. It starts with SRB1.
///
/// Call [`advance`](Self::advance) as time passes and drain [`next_event`](Self::next_event).
pub struct Bearers {
    end: End,
    /// In order of priority.
    channels: Vec<Channel>,
    security: Option<Security>,
    sending: Phase,
    receiving: Phase,
    /// The UE can verify SecurityModeCommand only after RRC has read it.
    last_clear: Option<Received>,
    /// Messages that wait their turn, each with the time at which it stops waiting.
    held: VecDeque<(Bearer, Vec<u8>, Duration)>,
    now: Duration,
}

impl Bearers {
    pub fn new(end: End) -> Self {
        let (sending, receiving) = (Phase::Clear, Phase::Clear);
        let mut bearers = Self {
            end,
            channels: Vec::new(),
            security: None,
            sending,
            receiving,
            last_clear: None,
            held: VecDeque::new(),
            now: Duration::ZERO,
        };
        bearers.add(Bearer::Srb1, DrbConfig::new(1, 1));
        bearers
    }

    pub fn add_srb2(&mut self) {
        self.add(Bearer::Srb2, DrbConfig::new(2, 2));
    }

    /// Adds a data bearer. One that exists is left as it is.
    pub fn add_drb(&mut self, config: DrbConfig) {
        self.add(Bearer::Drb(config.id), config);
    }

    pub fn release_drb(&mut self, id: u8) {
        self.channels.retain(|channel| channel.bearer != Bearer::Drb(id));
    }

    pub fn has(&self, bearer: Bearer) -> bool {
        self.channel(bearer).is_some()
    }

    fn add(&mut self, bearer: Bearer, config: DrbConfig) {
        let Err(place) = self.channels.binary_search_by_key(&bearer, |channel| channel.bearer)
        else {
            return;
        };
        // The UE has the defaults of TS 38.331 9.2.1. The network waits longer, because a status
        // report needs a scheduling request and a grant first.
        let (poll_ms, max_retransmissions) = if self.end == End::Ue { (45, 8) } else { (120, 16) };
        let mut rlc = rlc::Entity::new(rlc::Config {
            sn: config.rlc_sn,
            t_poll_retransmit: Duration::from_millis(poll_ms),
            t_reassembly: Duration::from_millis(35),
            max_retransmissions,
        });
        let signalling = !matches!(bearer, Bearer::Drb(_));
        if !signalling {
            rlc.t_status_prohibit = DATA_STATUS_INTERVAL;
        }
        let pdcp = pdcp::Entity::new(self.end, config.id, signalling, config.pdcp_sn)
            .with_uplink_flow(config.uplink_flow);
        self.channels
            .insert(place, Channel { bearer, lcid: config.lcid, rlc, pdcp, failed: false });
    }

    /// Starts security. The next message sent on SRB1 is integrity protected, and later ones are
    /// ciphered too.
    ///
    /// The network calls this just before it sends SecurityModeCommand. The UE calls it on
    /// receiving that command, which is verified here; on an error nothing changes.
    pub fn start_security(&mut self, security: Security) -> Result<(), BearerError> {
        self.receiving = match (self.end, &self.last_clear) {
            (End::Network, _) => Phase::Starting,
            (End::Ue, Some(command)) if self.channels[0].pdcp.verify(command, &security) => {
                Phase::Secured
            }
            (End::Ue, _) => return Err(BearerError::UnverifiedCommand),
        };
        self.sending = Phase::Starting;
        self.security = Some(security);
        Ok(())
    }

    /// The same bearers in the target cell of a handover, re-established with new keys. What is
    /// unacknowledged here is not sent again.
    #[must_use]
    pub fn handed_over(&self, security: Security) -> Self {
        let channel = |old: &Channel| Channel {
            rlc: old.rlc.reestablished(),
            pdcp: old.pdcp.reestablished(),
            failed: false,
            ..*old
        };
        Self {
            channels: self.channels.iter().map(channel).collect(),
            security: Some(security),
            sending: Phase::Secured,
            receiving: Phase::Secured,
            now: self.now,
            ..Self::new(self.end)
        }
    }

    /// Stops or resumes RLC status reports on the bearer that carries NAS messages.
    pub fn withhold_acknowledgements(&mut self, withhold: bool) {
        if let Some(channel) =
            self.channels.iter_mut().rfind(|channel| channel.bearer <= Bearer::Srb2)
        {
            channel.rlc.withholds_status = withhold;
        }
    }

    /// Whether the peer's RLC has acknowledged all that was sent, on every bearer.
    pub fn is_acknowledged(&self) -> bool {
        self.channels.iter().all(|channel| self.unacknowledged(channel.bearer) == 0)
    }

    /// Goes back to no protection, as the network does after SecurityModeFailure.
    pub fn stop_security(&mut self) {
        (self.security, self.sending, self.receiving) = (None, Phase::Clear, Phase::Clear);
    }

    /// Queues an RRC message or user packet.
    ///
    /// The network keeps its messages in order across SRB1 and SRB2. If one overtook another that
    /// was being retransmitted, the UE would discard the earlier NAS message for its older COUNT.
    pub fn send(&mut self, bearer: Bearer, sdu: &[u8]) -> Result<(), BearerError> {
        let channel = self.channel(bearer).ok_or(BearerError::NotEstablished(bearer))?;
        if !(1..=MAX_PDCP_SDU).contains(&sdu.len()) {
            return Err(BearerError::Length(sdu.len()));
        }
        if channel.rlc.transmitter.is_full()
            || (bearer <= Bearer::Srb2 && self.held.len() >= MAX_HELD)
        {
            return Err(BearerError::Congested(bearer));
        }
        let keeps_order = self.end == End::Network && !matches!(bearer, Bearer::Drb(_));
        if keeps_order && (!self.held.is_empty() || self.would_overtake(bearer)) {
            self.held.push_back((bearer, sdu.to_vec(), self.now + HOLD_LIMIT));
        } else {
            self.submit(bearer, sdu);
        }
        Ok(())
    }

    fn channel(&self, bearer: Bearer) -> Option<&Channel> {
        self.channels.iter().find(|channel| channel.bearer == bearer)
    }

    fn in_rlc(&self, bearer: Bearer) -> usize {
        self.channel(bearer).map_or(0, |channel| channel.rlc.transmitter.unacknowledged())
    }

    fn would_overtake(&self, srb: Bearer) -> bool {
        self.in_rlc(if srb == Bearer::Srb1 { Bearer::Srb2 } else { Bearer::Srb1 }) > 0
    }

    fn submit(&mut self, bearer: Bearer, sdu: &[u8]) {
        if let Some(channel) = self.channels.iter_mut().find(|channel| channel.bearer == bearer) {
            let pdu = channel.pdcp.protect(sdu, self.sending.protection(self.security.as_ref()));
            channel.rlc.transmitter.push(pdu);
        }
        if self.sending == Phase::Starting && bearer == Bearer::Srb1 {
            self.sending = Phase::Secured;
        }
    }

    /// How many SDUs on `bearer` the peer's RLC has yet to acknowledge.
    pub fn unacknowledged(&self, bearer: Bearer) -> usize {
        self.in_rlc(bearer) + self.held.iter().filter(|(held, ..)| *held == bearer).count()
    }

    /// How many RLC PDUs have been sent again since the last call.
    pub fn take_retransmissions(&mut self) -> u32 {
        let channels = self.channels.iter_mut();
        let counts = channels.map(|channel| std::mem::take(&mut channel.rlc.transmitter.repeated));
        counts.fold(0, u32::saturating_add)
    }

    /// Takes a MAC SDU. One for an unknown logical channel is discarded (TS 38.321 5.13).
    pub fn receive(&mut self, lcid: u8, pdu: &[u8], now: Duration) {
        if let Some(channel) = self.channels.iter_mut().find(|channel| channel.lcid == lcid) {
            channel.rlc.receive(pdu, now);
        }
    }

    /// Runs the timers.
    pub fn advance(&mut self, now: Duration) {
        self.now = now;
        while let Some(&(bearer, _, limit)) = self.held.front()
            && (now >= limit || !self.would_overtake(bearer))
            && let Some((_, sdu, _)) = self.held.pop_front()
        {
            self.submit(bearer, &sdu);
        }
        self.channels.iter_mut().for_each(|channel| channel.rlc.advance(now));
    }

    /// The octets of a transport block that would carry all that waits.
    pub fn pending_bytes(&self) -> usize {
        self.channels.iter().map(|channel| channel.rlc.pending()).sum()
    }

    /// Writes waiting PDUs in order of priority, and leaves `reserved` octets for control elements.
    pub fn fill(&mut self, block: &mut Writer<'_>, reserved: usize, now: Duration) {
        self.channels.iter_mut().for_each(|channel| channel.fill(block, reserved, now));
    }

    /// The part of [`Self::pending_bytes`] that is on SRBs.
    pub fn pending_signalling_bytes(&self) -> usize {
        self.channels.iter().filter(|it| it.is_signalling()).map(|it| it.rlc.pending()).sum()
    }

    /// As [`Self::fill`], from the SRBs alone.
    pub fn fill_signalling(&mut self, block: &mut Writer<'_>, now: Duration) {
        let channels = self.channels.iter_mut().filter(|channel| channel.is_signalling());
        channels.for_each(|channel| channel.fill(block, 0, now));
    }

    /// As [`Self::fill`], from the data bearers alone.
    pub fn fill_data(&mut self, block: &mut Writer<'_>, now: Duration) {
        let channels = self.channels.iter_mut().filter(|channel| !channel.is_signalling());
        channels.for_each(|channel| channel.fill(block, 0, now));
    }

    /// The next event. PDUs are deciphered here, so that each sees the security in force.
    pub fn next_event(&mut self) -> Option<BearerEvent> {
        for index in 0..self.channels.len() {
            while let Some(pdu) = self.channels[index].rlc.receiver.next_sdu() {
                if let Some(event) = self.deliver(index, pdu) {
                    return Some(event);
                }
            }
            let channel = &mut self.channels[index];
            if !channel.failed && channel.rlc.transmitter.has_failed() {
                channel.failed = true;
                return Some(BearerEvent::MaxRetransmissions(channel.bearer));
            }
        }
        None
    }

    fn deliver(&mut self, index: usize, pdu: Vec<u8>) -> Option<BearerEvent> {
        let Channel { bearer, ref mut pdcp, .. } = self.channels[index];
        let pdu = pdcp.open(pdu, self.receiving.protection(self.security.as_ref()))?;
        let passes = self.security.as_ref().is_some_and(|security| pdcp.verify(&pdu, security));
        match (self.receiving, passes) {
            (Phase::Starting, true) if bearer == Bearer::Srb1 => self.receiving = Phase::Secured,
            (Phase::Clear, _) | (_, true) => {}
            // SecurityModeFailure, or a message that crossed the command.
            (Phase::Starting, false) if pdu.has_no_mac() => {}
            _ => return Some(BearerEvent::IntegrityFailure(bearer)),
        }
        let sdu = pdcp.accept(&pdu)?;
        if self.receiving == Phase::Clear && bearer == Bearer::Srb1 {
            self.last_clear = Some(pdu);
        }
        let verified = passes && !matches!(bearer, Bearer::Drb(_));
        Some(BearerEvent::Received { bearer, sdu, verified })
    }
}
