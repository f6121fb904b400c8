//! The MAC of one RRC connection, from its first preamble on (TS 38.321 5).

use nrss_l2::mac::{DlElement, PowerHeadroom, UlElement, Writer, parse_downlink};
use nrss_nas::AccessKeys;
use nrss_phy::config::{CsiReport, PucchResource};
use nrss_phy::{Dci, DedicatedConfig, DlAssignment, FoundDci, Rnti, Slot, UlGrant};
use nrss_rrc::Algorithms;
use rand::Rng;

use super::access::RandomAccess;
use super::context::Context;
use super::harq::{DownlinkProcess, Feedback, PROCESSES, UplinkProcess};
use super::modification::Sib1Watch;
use super::multiplex::Multiplexer;
use super::power::Channel;
use super::quality::LinkQuality;
use super::tracking::{Tracker, Transmission};
use crate::lower::{Indication, Request};

/// How often a phone-like modem asks for a grant by random access, as if its requests had gone unheard.
const PHONE_ACCESS_SHARE: f64 = 0.1;
/// The timing advance command that changes nothing.
const STEADY_TIMING: f64 = 31.0;

pub(super) struct Connection {
    /// The CCCH message of Msg3.
    request: Vec<u8>,
    access: Option<RandomAccess>,
    c_rnti: Option<u16>,
    dedicated: Option<DedicatedConfig>,
    multiplexer: Multiplexer,
    downlink: [DownlinkProcess; PROCESSES],
    uplink: [UplinkProcess; PROCESSES],
    feedback: Feedback,
    grants: Vec<(Slot, UlGrant)>,
    /// SR_COUNTER.
    requests_sent: u8,
    quality: LinkQuality,
    sib1_watch: Sib1Watch,
    /// Whether `access` is that of a handover.
    is_handing_over: bool,
}

impl Connection {
    pub(super) fn new(request: Vec<u8>) -> Self {
        Self {
            request,
            access: Some(RandomAccess::new(false)),
            c_rnti: None,
            dedicated: None,
            multiplexer: Multiplexer::new(),
            downlink: Default::default(),
            uplink: Default::default(),
            feedback: Feedback::default(),
            grants: Vec::new(),
            requests_sent: 0,
            quality: LinkQuality::default(),
            sib1_watch: Sib1Watch::default(),
            is_handing_over: false,
        }
    }

    /// The connection in the target cell of a handover, with MAC reset (TS 38.331 5.3.5.5.2).
    pub(super) fn handed_over(
        self,
        c_rnti: u16,
        algorithms: Algorithms,
        keys: &AccessKeys,
    ) -> Option<Self> {
        Some(Self {
            c_rnti: Some(c_rnti),
            multiplexer: self.multiplexer.handed_over(algorithms, keys)?,
            is_handing_over: true,
            ..Self::new(Vec::new())
        })
    }

    pub(super) fn handle(
        &mut self,
        request: Request,
        tracker: &mut Tracker,
        context: &mut Context,
    ) {
        let Request::Configure(cell_group) = request else {
            return self.multiplexer.handle(request, context);
        };
        tracker.power.limit(&tracker.cell, cell_group.max_power_dbm());
        tracker.power.pusch_offset_db = cell_group.pusch_offset_db();
        self.dedicated = cell_group.dedicated(&tracker.cell).ok();
        if self.dedicated.is_none() {
            context.indicate(Indication::LinkFailed);
        }
    }

    pub(super) fn is_accessing(&self) -> bool {
        self.access.is_some()
    }

    /// What power control leaves for `grant`, or would if the UE had it (TS 38.213 7.7.1).
    fn headroom(&self, grant: &UlGrant, tracker: &Tracker, context: &Context) -> PowerHeadroom {
        let (power, rsrp_dbm) = (&tracker.power, tracker.rsrp_dbm + context.settings.path_loss_db);
        let needed_dbm =
            power.needed_dbm(&tracker.cell, Channel::Pusch, grant.prbs.count, rsrp_dbm);
        let headroom_db = (f32::from(power.max_dbm) - needed_dbm).floor() as i8;
        PowerHeadroom { headroom_db, max_power_dbm: power.max_dbm }
    }

    pub(super) fn receive(&mut self, slot: Slot, tracker: &mut Tracker, context: &mut Context) {
        self.quality.measure(slot, self.dedicated.as_ref(), tracker, context);
        if let Some(access) = &mut self.access {
            access.receive(slot, tracker, context);
            if self.c_rnti.is_some() && access.is_exhausted(&tracker.cell) {
                self.access = None;
                context.indicate(Indication::LinkFailed);
            }
        }
        for found in self.monitor(slot, tracker, context) {
            match (found.dci, found.rnti, &mut self.access) {
                (Dci::Downlink(_), Rnti::Temporary(_), _) if self.c_rnti.is_some() => {}
                (Dci::Downlink(dci), ..) => {
                    self.receive_block(slot, &found, &dci, tracker, context)
                }
                (Dci::Uplink(grant), Rnti::Temporary(rnti), Some(access)) => {
                    access.grant(
                        tracker.cell.pusch_slot(slot, &grant),
                        rnti,
                        &grant,
                        &tracker.cell,
                    );
                }
                (Dci::Uplink(grant), Rnti::Cell(_), access) => {
                    // 5.1.5: a grant resolves the contention of a Msg3 that named the C-RNTI.
                    access.take_if(|access| access.has_sent_msg3());
                    self.grants
                        .extend(tracker.cell.pusch_slot(slot, &grant).map(|slot| (slot, grant)));
                }
                (Dci::Uplink(_), ..) => {}
            }
        }
        let new_sib1 = self.c_rnti.and_then(|_| self.sib1_watch.receive(slot, tracker, context));
        if new_sib1.is_some() || self.access.is_none() && std::mem::take(&mut self.is_handing_over)
        {
            context.report_serving_cell(tracker, new_sib1);
        }
        self.multiplexer.advance(context);
    }

    fn monitor(&self, slot: Slot, tracker: &mut Tracker, context: &mut Context) -> Vec<FoundDci> {
        let temporary =
            self.access.as_ref().and_then(RandomAccess::temporary_rnti).map(Rnti::Temporary);
        let rntis: Vec<_> = self.c_rnti.map(Rnti::Cell).into_iter().chain(temporary).collect();
        let common = tracker.cell.common_search_space;
        let mut found = tracker.monitor(slot, &common, &rntis, &mut context.front_end);
        if let (Some(dedicated), Some(rnti)) = (&self.dedicated, self.c_rnti) {
            let space = &dedicated.search_space;
            let own = tracker.monitor(slot, space, &[Rnti::Cell(rnti)], &mut context.front_end);
            // On a clear channel, a common candidate that shares half its elements with one of
            // these decodes too, and would be read with the wrong layout.
            let kind = |it: &FoundDci| (it.rnti, std::mem::discriminant(&it.dci));
            found.retain(|common| !own.iter().any(|own| kind(own) == kind(common)));
            found.extend(own);
        }
        found
    }

    fn receive_block(
        &mut self,
        slot: Slot,
        found: &FoundDci,
        dci: &DlAssignment,
        tracker: &mut Tracker,
        context: &mut Context,
    ) {
        let dedicated = self.dedicated.iter().filter(|_| matches!(found.rnti, Rnti::Cell(_)));
        let signals = dedicated.flat_map(|dedicated| dedicated.reference_signals(slot));
        let channel = tracker.cell.pdsch(&found.candidate.space, found.rnti, dci);
        let Some(channel) = channel.and_then(|channel| channel.around(signals)) else { return };
        let process = &mut self.downlink[usize::from(dci.harq) % PROCESSES];
        process.assign(dci.ndi, channel.tb_bytes());
        let block = if process.is_decoded {
            None
        } else {
            tracker.receive(slot, &channel, process, &mut context.front_end)
        };
        let ack = process.is_decoded;
        if let Some(block) = block {
            self.read_block(slot, found.rnti, &block, tracker, context);
        }
        // 5.3.2.2: there is no feedback until contention is resolved.
        if self.c_rnti.is_some() {
            self.feedback.add(slot, dci, found.candidate, self.dedicated.is_some(), ack);
        }
    }

    fn read_block(
        &mut self,
        slot: Slot,
        rnti: Rnti,
        block: &[u8],
        tracker: &mut Tracker,
        context: &mut Context,
    ) {
        let elements = || parse_downlink(block).map_while(Result::ok);
        if let Rnti::Temporary(rnti) = rnti {
            let is_ours = |element| matches!(element, DlElement::ContentionResolution(id) if self.request.starts_with(&id));
            if !elements().any(is_ours) {
                self.downlink = Default::default();
                return self.access.iter_mut().for_each(|access| access.retry(slot, context));
            }
            (self.c_rnti, self.access) = (Some(rnti), None);
        }
        for element in elements() {
            match element {
                DlElement::Ccch(message) => {
                    context.indicate(Indication::Ccch {
                        c_rnti: rnti.value(),
                        message: message.to_vec(),
                    });
                }
                DlElement::Sdu { lcid, data } => self.multiplexer.receive(lcid, data, context),
                DlElement::TimingAdvance { command, .. } => {
                    let step = tracker.synchronisation.numerology.timing_advance_step();
                    tracker.timing_advance += (f64::from(command) - STEADY_TIMING) * step;
                }
                _ => {}
            }
        }
    }

    /// Sends one channel in `slot`: random access, else PUSCH, else PUCCH. Of uplink control, the
    /// UE puts only one or two acknowledgements on PUSCH, so it needs a network that keeps the rest apart.
    pub(super) fn transmit(&mut self, slot: Slot, tracker: &mut Tracker, context: &mut Context) {
        let feedback = self.feedback.take(slot, &tracker.cell, self.dedicated.as_ref());
        let grant = self.grants.iter().find(|(due, _)| *due == slot).map(|(_, grant)| *grant);
        self.grants.retain(|(due, _)| *due > slot);
        if self.multiplexer.is_mute || self.transmit_access(slot, tracker, context) {
            return;
        }
        let Some(rnti) = self.c_rnti else { return };
        if let Some(grant) = grant
            && let Some(channel) = tracker.cell.pusch(Rnti::Cell(rnti), &grant)
        {
            if context.settings.controls_power {
                tracker.power.obey(&grant);
            }
            let headroom = self.headroom(&grant, tracker, context);
            let block = self.uplink[usize::from(grant.harq) % PROCESSES].block(
                grant.ndi,
                channel.tb_bytes(),
                |block| {
                    self.multiplexer.build(block, None, Some(headroom), context);
                    self.requests_sent = 0;
                },
            );
            let (value, bits) = feedback.map_or((0, 0), |(_, value, bits)| (value, bits));
            let channel = channel.with_acknowledgements(bits).unwrap_or(channel);
            let pusch = Transmission::Pusch(channel, block, value);
            return tracker.send(slot, pusch, &mut context.front_end);
        }
        let request = self.scheduling_request(slot, context);
        let (resource, value, bits) = match (feedback, request, self.csi_report(slot)) {
            // TS 38.213 9.2.5.1: an acknowledgement shows a request by taking its resource.
            (Some((_, value, bits @ ..=2)), Some(resource), _) => (resource, value, bits),
            (Some(feedback), ..) => feedback,
            (None, Some(resource), _) => (resource, 0, 0),
            (None, None, Some(resource)) => (resource, self.quality.cqi_bits(), CsiReport::BITS),
            (None, None, None) => return,
        };
        tracker.send(
            slot,
            Transmission::Pucch { resource, rnti, value, bits },
            &mut context.front_end,
        );
    }

    fn transmit_access(
        &mut self,
        slot: Slot,
        tracker: &mut Tracker,
        context: &mut Context,
    ) -> bool {
        let Some(access) = &mut self.access else { return false };
        access.transmit(slot, tracker, context, |block, context| {
            if self.c_rnti.is_some() {
                return self.multiplexer.build(block, self.c_rnti, None, context);
            }
            // A grant too small for the request gets padding, and the attempt fails.
            let mut writer = Writer::new(block);
            _ = writer.uplink(UlElement::Ccch(&self.request));
            writer.pad(0);
        })
    }

    /// The resource for a scheduling request, if one is due in `slot` (5.4.4).
    fn scheduling_request(&mut self, slot: Slot, context: &mut Context) -> Option<PucchResource> {
        let config = self.dedicated.as_ref()?.scheduling_request;
        let is_occasion = config.is_none_or(|config| config.slots.includes(slot));
        if !is_occasion
            || self.access.is_some()
            || !self.grants.is_empty()
            || !self.multiplexer.needs_grant(context.front_end.time())
        {
            return None;
        }
        let prefers_access =
            context.settings.phone_like && context.random.random_bool(PHONE_ACCESS_SHARE);
        let Some(config) = config
            .filter(|config| self.requests_sent < config.max_transmissions && !prefers_access)
        else {
            (self.access, self.requests_sent) = (Some(RandomAccess::new(true)), 0);
            return None;
        };
        self.requests_sent += 1;
        Some(config.resource)
    }

    fn csi_report(&self, slot: Slot) -> Option<PucchResource> {
        self.dedicated
            .as_ref()?
            .csi_report
            .filter(|report| report.slots.includes(slot))
            .map(|report| report.resource)
    }
}
