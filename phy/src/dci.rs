//! DCI formats 0_0 and 1_0 (TS 38.212 7.3.1), and the grant of a random access response.

use crate::Prbs;
use crate::bits::{FieldReader, FieldWriter};

/// The identity that a DCI is addressed to. Its kind decides the DCI's layout.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rnti {
    SystemInformation,
    Paging,
    RandomAccess(u16),
    Temporary(u16),
    Cell(u16),
}

impl Rnti {
    pub const fn value(self) -> u16 {
        match self {
            Self::SystemInformation => 0xffff,
            Self::Paging => 0xfffe,
            Self::RandomAccess(value) | Self::Temporary(value) | Self::Cell(value) => value,
        }
    }
}

/// DCI format 1_0. Fields that the RNTI's layout lacks are not sent, and read as zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DlAssignment {
    /// Counted from point A; within [`DciLayout::downlink`]. Empty for a short message alone.
    pub prbs: Prbs,
    /// The row of the time-domain allocation list.
    pub time_index: u8,
    pub interleaved: bool,
    pub mcs: u8,
    pub ndi: bool,
    pub rv: u8,
    pub harq: u8,
    /// The counter downlink assignment index, from 0.
    pub dai: u8,
    /// 1 leaves the PUCCH power as it is.
    pub tpc: u8,
    pub pucch_resource: u8,
    /// K1 - 1, where K1 is the slots from the PDSCH to its acknowledgement.
    pub feedback_timing: u8,
    /// P- and RA-RNTI: the transport block is scaled by 2 to the minus this.
    pub tb_scaling: u8,
    /// SI-RNTI: an SI message rather than SIB1.
    pub si_message: bool,
    /// P-RNTI (TS 38.331 6.5).
    pub short_message: Option<u8>,
}

/// DCI format 0_0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct UlGrant {
    /// Counted from point A; within [`DciLayout::uplink`].
    pub prbs: Prbs,
    /// The row of the time-domain allocation list.
    pub time_index: u8,
    pub hopping: bool,
    pub mcs: u8,
    pub ndi: bool,
    pub rv: u8,
    pub harq: u8,
    /// 1 leaves the PUSCH power as it is. In a random access response 3 does.
    pub tpc: u8,
}

impl UlGrant {
    /// The 27 bits of a random access response (TS 38.213 8.2, 8.3), for the initial uplink `bwp`.
    pub fn to_rar_bits(&self, bwp: Prbs) -> u32 {
        let mut fields = FieldWriter::default();
        fields.put(self.hopping, 1).put(riv_within(self.prbs, bwp), 14).put(self.time_index, 4);
        fields.put(self.mcs, 4).put(self.tpc, 3).put(false, 1);
        fields.value as u32
    }

    pub fn from_rar_bits(bits: u32, bwp: Prbs) -> Option<Self> {
        let mut fields = FieldReader::new(bits.into(), 27);
        Some(Self {
            hopping: fields.flag(),
            prbs: prbs_within(fields.wide(14) & ((1 << riv_width(bwp.count)) - 1), bwp)?,
            time_index: fields.take(4),
            mcs: fields.take(4),
            tpc: fields.take(3),
            ..Self::default()
        })
    }
}

/// Downlink control information.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dci {
    Downlink(DlAssignment),
    Uplink(UlGrant),
}

/// What fixes the size of the DCIs in one search space (TS 38.212 7.3.1.0).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DciLayout {
    /// The blocks that format 1_0 can assign.
    pub downlink: Prbs,
    /// The blocks that format 0_0 can grant.
    pub uplink: Prbs,
    /// In a common search space format 0_0 is cut to the size of format 1_0.
    pub common: bool,
}

/// The bits of each format beside its frequency allocation.
const DOWNLINK_FIXED_BITS: usize = 28;
const UPLINK_FIXED_BITS: usize = 20;

impl DciLayout {
    /// The size of both formats in bits.
    pub fn size(&self) -> usize {
        let downlink = DOWNLINK_FIXED_BITS + riv_width(self.downlink.count);
        if self.common {
            downlink
        } else {
            downlink.max(UPLINK_FIXED_BITS + riv_width(self.uplink.count))
        }
    }

    fn uplink_riv_width(&self) -> usize {
        riv_width(self.uplink.count).min(self.size() - UPLINK_FIXED_BITS)
    }

    /// The payload, in the low [`Self::size`] bits.
    pub fn pack(&self, dci: &Dci, rnti: Rnti) -> u64 {
        let mut fields = FieldWriter::default();
        match dci {
            Dci::Downlink(assignment) => self.pack_downlink(assignment, rnti, &mut fields),
            Dci::Uplink(grant) => {
                fields
                    .put(false, 1)
                    .put(riv_within(grant.prbs, self.uplink), self.uplink_riv_width());
                fields.put(grant.time_index, 4).put(grant.hopping, 1).put(grant.mcs, 5);
                fields.put(grant.ndi, 1).put(grant.rv, 2).put(grant.harq, 4).put(grant.tpc, 2);
            }
        }
        fields.value << (self.size() - fields.len)
    }

    fn pack_downlink(&self, dci: &DlAssignment, rnti: Rnti, fields: &mut FieldWriter) {
        match rnti {
            Rnti::Paging => {
                fields.put(dci.short_message.is_some(), 1).put(dci.prbs.count > 0, 1);
                fields.put(dci.short_message.unwrap_or(0), 8);
            }
            Rnti::Temporary(_) | Rnti::Cell(_) => _ = fields.put(true, 1),
            Rnti::SystemInformation | Rnti::RandomAccess(_) => {}
        }
        fields.put(riv_within(dci.prbs, self.downlink), riv_width(self.downlink.count));
        fields.put(dci.time_index, 4).put(dci.interleaved, 1).put(dci.mcs, 5);
        match rnti {
            Rnti::SystemInformation => fields.put(dci.rv, 2).put(dci.si_message, 1),
            Rnti::Paging | Rnti::RandomAccess(_) => fields.put(dci.tb_scaling, 2),
            Rnti::Temporary(_) | Rnti::Cell(_) => {
                fields
                    .put(dci.ndi, 1)
                    .put(dci.rv, 2)
                    .put(dci.harq, 4)
                    .put(dci.dai, 2)
                    .put(dci.tpc, 2);
                fields.put(dci.pucch_resource, 3).put(dci.feedback_timing, 3)
            }
        };
    }

    /// `None` if the frequency allocation is impossible.
    pub fn unpack(&self, payload: u64, rnti: Rnti) -> Option<Dci> {
        let mut fields = FieldReader::new(payload, self.size());
        if !matches!(rnti, Rnti::Temporary(_) | Rnti::Cell(_)) || fields.flag() {
            return self.unpack_downlink(fields, rnti).map(Dci::Downlink);
        }
        Some(Dci::Uplink(UlGrant {
            prbs: prbs_within(fields.wide(self.uplink_riv_width()), self.uplink)?,
            time_index: fields.take(4),
            hopping: fields.flag(),
            mcs: fields.take(5),
            ndi: fields.flag(),
            rv: fields.take(2),
            harq: fields.take(4),
            tpc: fields.take(2),
        }))
    }

    fn unpack_downlink(&self, mut fields: FieldReader, rnti: Rnti) -> Option<DlAssignment> {
        let mut dci = DlAssignment::default();
        if rnti == Rnti::Paging {
            let (has_message, has_data) = (fields.flag(), fields.flag());
            dci.short_message = has_message.then_some(fields.take(8));
            if !has_data {
                return has_message.then_some(dci);
            }
        }
        dci.prbs = prbs_within(fields.wide(riv_width(self.downlink.count)), self.downlink)?;
        (dci.time_index, dci.interleaved, dci.mcs) =
            (fields.take(4), fields.flag(), fields.take(5));
        match rnti {
            Rnti::SystemInformation => (dci.rv, dci.si_message) = (fields.take(2), fields.flag()),
            Rnti::Paging | Rnti::RandomAccess(_) => dci.tb_scaling = fields.take(2),
            Rnti::Temporary(_) | Rnti::Cell(_) => {
                (dci.ndi, dci.rv, dci.harq) = (fields.flag(), fields.take(2), fields.take(4));
                (dci.dai, dci.tpc) = (fields.take(2), fields.take(2));
                (dci.pucch_resource, dci.feedback_timing) = (fields.take(3), fields.take(3));
            }
        }
        Some(dci)
    }
}

fn riv_width(prbs: u16) -> usize {
    let prbs = u32::from(prbs);
    (prbs * (prbs + 1) / 2).next_power_of_two().ilog2() as usize
}

fn riv_within(prbs: Prbs, area: Prbs) -> u32 {
    Prbs::new(prbs.start.saturating_sub(area.start), prbs.count).to_riv(area.count)
}

fn prbs_within(riv: u32, area: Prbs) -> Option<Prbs> {
    Prbs::from_riv(riv, area.count).map(|prbs| Prbs::new(area.start + prbs.start, prbs.count))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LAYOUT: DciLayout =
        DciLayout { downlink: Prbs::new(1, 48), uplink: Prbs::new(0, 106), common: true };

    #[test]
    fn sizes_follow_the_downlink_width() {
        assert_eq!(LAYOUT.size(), 39);
        assert_eq!(DciLayout { downlink: Prbs::new(0, 24), ..LAYOUT }.size(), 37);
        assert_eq!(DciLayout { downlink: Prbs::new(0, 106), common: false, ..LAYOUT }.size(), 41);
    }

    #[test]
    fn the_grant_of_a_recorded_response_is_read() {
        let grant = UlGrant::from_rar_bits(0x016_5016, Prbs::new(0, 51)).unwrap();
        assert_eq!(
            (grant.prbs, grant.time_index, grant.mcs, grant.tpc),
            (Prbs::new(0, 8), 0, 1, 3)
        );
        assert_eq!(grant.to_rar_bits(Prbs::new(0, 51)), 0x016_5016);
    }

    /// srsRAN 4G found these in recordings of 9.1.4.1 and 9.1.5.1.9, read these fields, and packed
    /// them into these bits.
    #[test]
    fn paging_short_messages_and_si_are_announced_as_srsran_reads_them() {
        let none = DlAssignment::default();
        let si = DlAssignment { prbs: Prbs::new(1, 2), mcs: 4, si_message: true, ..none };
        for (rnti, assignment, bits) in [
            (Rnti::Paging, DlAssignment { prbs: Prbs::new(34, 3), ..none }, 0x20_0204_0000),
            (Rnti::Paging, DlAssignment { short_message: Some(0x80), ..none }, 0x50_0000_0000),
            (Rnti::SystemInformation, si, 0x3_0010_8000),
        ] {
            assert_eq!(LAYOUT.pack(&Dci::Downlink(assignment), rnti), bits, "{assignment:?}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_payload_is_refused_or_survives_packing(payload in 0..1u64 << 39, kind in 0..4usize) {
            let rnti = [Rnti::SystemInformation, Rnti::Paging, Rnti::RandomAccess(1), Rnti::Cell(9)][kind];
            if let Some(dci) = LAYOUT.unpack(payload, rnti) {
                prop_assert_eq!(LAYOUT.unpack(LAYOUT.pack(&dci, rnti), rnti), Some(dci));
            }
        }
    }
}
