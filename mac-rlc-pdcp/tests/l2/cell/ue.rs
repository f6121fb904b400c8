//! Just enough of a UE's MAC to exercise the scheduler. It panics when the cell breaks a rule.

use std::collections::BTreeMap;

use nrss_l2::gnb::dedicated_config;
use nrss_l2::mac::{self, BufferStatus, DlElement, RarElement, UlElement, Writer};
use nrss_phy::coding::SoftBuffer;
use nrss_phy::config::PucchResource;
use nrss_phy::*;

use super::bench::Air;

/// What is to be sent in one slot.
#[derive(Default)]
struct Planned {
    /// The resource, value and bits of the acknowledgements.
    feedback: Option<(PucchResource, u32, u8)>,
    pusch: Option<(SharedChannel, Vec<u8>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Idle,
    Wanted,
    Preamble { ra_rnti: u16, sent: Slot },
    Msg3 { rnti: u16, sent: Slot },
}

pub(super) struct Ue {
    pub access: Access,
    pub rnti: Option<u16>,
    /// Whether to read paging and system information, into `broadcasts`.
    pub reads_broadcasts: bool,
    pub broadcasts: Vec<(Rnti, Slot, u8)>,
    pub received: Vec<Vec<u8>>,
    /// The octets that wait to be sent on SRB1.
    pub waiting: usize,
    /// By how many samples the uplink comes late, timing advance included.
    pub delay: f64,
    pub tracking_slots: usize,
    pub cqi: u8,
    /// As nrUE does.
    pub reads_one_dci: bool,
    /// How many PDSCH were decoded around TRS, and how many PUSCH carried acknowledgements.
    pub rate_matched: usize,
    pub multiplexed: usize,
    index: u8,
    cell: CellConfig,
    numerology: Numerology,
    dedicated: Option<DedicatedConfig>,
    receiver: DownlinkReceiver,
    transmitter: UplinkTransmitter,
    plan: BTreeMap<Slot, Planned>,
    /// By HARQ process: the last new data indicator that was served, and the uplink block.
    downlink: [Option<bool>; 16],
    uplink: [(Option<bool>, Vec<u8>); 16],
}

impl Ue {
    pub(super) fn new(cell: &CellConfig, numerology: Numerology, index: u8) -> Self {
        Self {
            access: Access::Wanted,
            rnti: None,
            reads_broadcasts: false,
            broadcasts: Vec::new(),
            received: Vec::new(),
            waiting: 0,
            delay: 0.0,
            tracking_slots: 0,
            cqi: 12,
            reads_one_dci: false,
            rate_matched: 0,
            multiplexed: 0,
            index,
            cell: cell.clone(),
            numerology,
            dedicated: None,
            receiver: DownlinkReceiver::for_cell(cell, numerology),
            transmitter: UplinkTransmitter::new(cell, numerology),
            plan: BTreeMap::new(),
            downlink: Default::default(),
            uplink: Default::default(),
        }
    }

    pub(super) fn step(&mut self, slot: Slot, downlink: &Air, uplink: &mut Air) {
        match self.access {
            Access::Preamble { sent, .. }
                if slot - sent > self.cell.random_access.response_window_slots.into() =>
            {
                self.access = Access::Wanted;
            }
            Access::Msg3 { sent, .. } if (slot.time() - sent.time()).as_millis() > 64 => {
                self.access = Access::Wanted
            }
            _ => {}
        }
        if self.cell.is_downlink(slot) {
            self.receive(slot, downlink);
        }
        self.transmit(slot, uplink);
    }

    fn receive(&mut self, slot: Slot, air: &Air) {
        let start = self.numerology.slot_start(slot);
        let mut read = |offset: usize, out: &mut [Complex32]| air.read(start + offset as u64, out);
        self.receiver.begin(slot);
        let mut common = match self.access {
            Access::Preamble { ra_rnti, .. } => vec![Rnti::RandomAccess(ra_rnti)],
            Access::Msg3 { rnti, .. } => vec![Rnti::Temporary(rnti)],
            _ => Vec::new(),
        };
        if self.reads_broadcasts {
            common.extend([Rnti::Paging, Rnti::SystemInformation]);
        }
        let mut spaces = vec![(self.cell.common_search_space, common)];
        if let (Some(dedicated), Some(rnti)) = (&self.dedicated, self.rnti) {
            spaces.push((dedicated.search_space, vec![Rnti::Cell(rnti)]));
            let signals: Vec<_> = dedicated.reference_signals(slot).copied().collect();
            self.tracking_slots += usize::from(
                !signals.is_empty() && self.receiver.csi_rs(&signals, &mut read).present,
            );
        }
        let mut found = Vec::new();
        for (space, rntis) in spaces.iter().filter(|(_, rntis)| !rntis.is_empty()) {
            self.receiver.pdcch(
                space,
                &self.cell.dci_layout(space),
                rntis,
                &mut read,
                &mut |dci| found.push(dci),
            );
        }
        if self.reads_one_dci {
            found.truncate(1);
        }
        found.sort_by_key(|found| matches!(found.dci, Dci::Uplink(_)));
        for FoundDci { candidate, rnti, dci, .. } in found {
            match dci {
                Dci::Uplink(grant) => {
                    self.take_grant(self.cell.pusch_slot(slot, &grant).unwrap(), rnti, grant)
                }
                Dci::Downlink(assignment) => {
                    let channel = self.cell.pdsch(&candidate.space, rnti, &assignment).unwrap();
                    let dedicated = self.dedicated.iter().filter(|_| matches!(rnti, Rnti::Cell(_)));
                    let signals = dedicated.flat_map(|it| it.reference_signals(slot));
                    let (whole, channel) = (channel, channel.around(signals).unwrap());
                    let (mut block, mut soft) =
                        (vec![0; channel.tb_bytes()], SoftBuffer::new(channel.tb_bytes()));
                    let decoded =
                        self.receiver.pdsch(&channel, &mut read, &mut soft, &mut block).decoded;
                    self.rate_matched += usize::from(decoded && channel != whole);
                    match rnti {
                        Rnti::RandomAccess(_) => self.take_response(slot, &block),
                        Rnti::Paging | Rnti::SystemInformation => {
                            self.broadcasts.push((rnti, slot, block[0]))
                        }
                        _ => self.take_block(
                            slot,
                            &candidate,
                            rnti,
                            assignment,
                            decoded.then_some(&block),
                        ),
                    }
                }
            }
        }
    }

    fn book(&mut self, slot: Slot) -> &mut Planned {
        assert!(self.cell.is_uplink(slot), "{slot} is not an uplink slot");
        let planned = self.plan.entry(slot).or_default();
        // TS 38.213 9: not even an acknowledgement may follow the grant.
        assert!(planned.pusch.is_none(), "{slot} was given again after its grant");
        planned
    }

    fn take_response(&mut self, slot: Slot, block: &[u8]) {
        let Some(Ok(RarElement::Response(rar))) = mac::parse_rar(block).next() else {
            panic!("no response")
        };
        if rar.preamble == 7 * self.index + 3 {
            let grant = UlGrant::from_rar_bits(rar.grant, self.cell.uplink.bwp).unwrap();
            self.delay -= f64::from(rar.timing_advance) * self.numerology.timing_advance_step();
            self.uplink[0].0 = None;
            self.access = Access::Msg3 { rnti: rar.temporary_rnti, sent: slot };
            self.take_grant(
                self.cell.msg3_slot(slot, &grant).unwrap(),
                Rnti::Temporary(rar.temporary_rnti),
                grant,
            );
        }
    }

    fn take_grant(&mut self, slot: Slot, rnti: Rnti, grant: UlGrant) {
        let channel = self.cell.pusch(rnti, &grant).unwrap();
        let (ndi, block) = &mut self.uplink[usize::from(grant.harq)];
        if ndi.replace(grant.ndi) != Some(grant.ndi) || block.len() != channel.tb_bytes() {
            *block = vec![0; channel.tb_bytes()];
            let mut writer = Writer::new(block);
            match (rnti, self.rnti) {
                (Rnti::Temporary(_), None) => {
                    writer.uplink(UlElement::Ccch(&[self.index; 6])).unwrap()
                }
                (Rnti::Temporary(_), Some(known)) => {
                    writer.uplink(UlElement::CRnti(known)).unwrap()
                }
                _ => {
                    if matches!(self.access, Access::Msg3 { .. }) {
                        self.access = Access::Idle;
                    }
                    let data = vec![self.index; self.waiting.min(writer.room() - 5)];
                    self.waiting -= data.len();
                    if !data.is_empty() {
                        writer.uplink(UlElement::Sdu { lcid: 1, data: &data }).unwrap();
                    }
                    writer
                        .uplink(UlElement::BufferStatus(BufferStatus::short(0, self.waiting)))
                        .unwrap();
                }
            }
            writer.pad(0x21);
        }
        let block = block.clone();
        self.book(slot).pusch = Some((channel, block));
    }

    fn take_block(
        &mut self,
        slot: Slot,
        at: &Candidate,
        rnti: Rnti,
        dci: DlAssignment,
        block: Option<&[u8]>,
    ) {
        assert!(dci.feedback_timing >= 3, "a handset needs four slots");
        let resource =
            self.cell.ack_resource(self.dedicated.as_ref(), at, dci.pucch_resource, dci.dai + 1);
        let feedback = &mut self.book(slot + u64::from(dci.feedback_timing + 1)).feedback;
        let (value, bits) = feedback.map_or((0, 0), |(_, value, bits)| (value, bits));
        assert_eq!(dci.dai, bits, "the counter DAI");
        *feedback = Some((resource.unwrap(), value | u32::from(block.is_some()) << bits, bits + 1));
        let Some(block) = block else { return };
        if self.downlink[usize::from(dci.harq)].replace(dci.ndi) == Some(dci.ndi) {
            return;
        }
        for element in mac::parse_downlink(block).map(Result::unwrap) {
            match element {
                DlElement::ContentionResolution(identity) => {
                    assert_eq!(identity, [self.index; 6]);
                    (self.access, self.rnti) = (Access::Idle, Some(rnti.value()));
                    self.dedicated = Some(dedicated_config(&self.cell, rnti.value()));
                }
                DlElement::Ccch(data) | DlElement::Sdu { data, .. } => {
                    self.received.push(data.to_vec())
                }
                DlElement::TimingAdvance { command, .. } => {
                    self.delay -=
                        (f64::from(command) - 31.0) * self.numerology.timing_advance_step();
                }
                _ => {}
            }
        }
    }

    fn transmit(&mut self, slot: Slot, air: &mut Air) {
        let early = self.numerology.samples_of_tc(self.cell.timing_advance_offset) - self.delay;
        let start = (self.numerology.slot_start(slot) as f64 - early).round() as u64;
        if let Some(occasion) =
            self.cell.prach_occasions(slot).next().filter(|_| self.access == Access::Wanted)
        {
            self.access = Access::Preamble { ra_rnti: occasion.ra_rnti(), sent: slot };
            let (offset, burst) = self.transmitter.prach(&occasion, 7 * self.index + 3);
            return air.add(start + offset as u64, burst);
        }
        let rnti = self.rnti.unwrap_or(0);
        let request = self
            .dedicated
            .as_ref()
            .and_then(|ue| ue.scheduling_request)
            .filter(|sr| sr.slots.includes(slot));
        let report = self
            .dedicated
            .as_ref()
            .and_then(|ue| ue.csi_report)
            .filter(|csi| csi.slots.includes(slot));
        self.transmitter.begin(slot);
        let Planned { feedback, pusch } = self.plan.remove(&slot).unwrap_or_default();
        match (pusch, feedback, request, report) {
            // PUSCH takes the place of a request.
            (Some((channel, block)), _, _, None) => {
                let (value, bits) = feedback.map_or((0, 0), |(_, value, bits)| (value, bits));
                let channel = channel.with_acknowledgements(bits).expect("at most two bits");
                self.multiplexed += usize::from(bits > 0);
                self.transmitter.acknowledging_pusch(&channel, &block, value)
            }
            (None, Some((resource, value, bits)), None, None) => {
                self.transmitter.pucch(&resource, rnti, value, bits)
            }
            (None, None, Some(request), None) if self.waiting > 0 => {
                self.transmitter.pucch(&request.resource, rnti, 0, 0)
            }
            // The most significant bit comes first.
            (None, None, None, Some(report)) => {
                let value = self.cqi.reverse_bits() >> 4;
                self.transmitter.pucch(&report.resource, rnti, value.into(), 4)
            }
            (None, None, _, None) => {}
            _ => panic!("uplink transmissions overlap in {slot}"),
        }
        self.transmitter.finish(|offset, burst| air.add(start + offset as u64, burst));
    }
}
