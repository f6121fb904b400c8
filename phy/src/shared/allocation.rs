//! From a DCI to the resources, reference symbols and block size of PDSCH or PUSCH (TS 38.214 5.1, 6.1).

use crate::coding::{Mcs, Transport, transport_block_bits};
use crate::config::{CsiRs, SearchSpace};
use crate::{
    CellConfig, DlAssignment, MappingType, Prbs, Rnti, SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT, Slot,
    Symbols, TimeAllocation, UlGrant,
};

/// One transmission of a transport block, as both ends derive it from the DCI.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SharedChannel {
    pub prbs: Prbs,
    pub symbols: Symbols,
    pub mcs: Mcs,
    pub rv: u8,
    pub rnti: u16,
    pub(super) pci: u16,
    /// A bit for each symbol of the slot that holds DM-RS.
    dmrs_symbols: u16,
    /// The block at which the DM-RS sequence starts.
    pub(super) dmrs_origin: u16,
    tb_scaling: u8,
    /// For each symbol, a bit for each subcarrier of a block that holds CSI-RS.
    csi_rs: [u16; SYMBOLS_PER_SLOT],
    /// The acknowledgements on a PUSCH.
    pub(super) ack_bits: u8,
}

impl SharedChannel {
    /// The size of the transport block.
    pub fn tb_bytes(&self) -> usize {
        // CSI-RS takes nothing from the size (TS 38.214 5.1.3.2).
        let free = |symbol| SUBCARRIERS_PER_PRB - self.pilots_in(symbol).count_ones() as usize;
        let per_prb = self.symbols.range().map(free).sum();
        transport_block_bits(self.mcs, per_prb, self.prbs.count.into(), self.tb_scaling) / 8
    }

    /// The resource elements that carry data.
    pub fn data_elements(&self) -> usize {
        self.symbols.range().map(|symbol| self.data_in(symbol)).sum()
    }

    pub(super) fn data_in(&self, symbol: usize) -> usize {
        let free = SUBCARRIERS_PER_PRB - self.taken_in(symbol).count_ones() as usize;
        free * usize::from(self.prbs.count)
    }

    /// A bit for each subcarrier of a block that carries no data in `symbol`.
    pub(super) fn taken_in(&self, symbol: usize) -> u16 {
        self.pilots_in(symbol) | self.csi_rs.get(symbol).unwrap_or(&0)
    }

    /// A bit for each subcarrier of a block that DM-RS takes or keeps empty.
    fn pilots_in(&self, symbol: usize) -> u16 {
        match (self.has_pilots(symbol), self.has_data_between_pilots()) {
            (false, _) => 0,
            (true, true) => 0x555,
            (true, false) => 0xfff,
        }
    }

    /// The same PDSCH, rate matched around the CSI-RS of its slot (TS 38.211 7.3.1.5). `None` if
    /// one of them meets its DM-RS, or spans only a part of its blocks.
    pub fn around<'a>(mut self, signals: impl IntoIterator<Item = &'a CsiRs>) -> Option<Self> {
        for signal in signals.into_iter().filter(|signal| signal.prbs.overlaps(self.prbs)) {
            let spans =
                signal.prbs.start <= self.prbs.start && self.prbs.end() <= signal.prbs.end();
            if !spans || self.has_pilots(signal.symbol.into()) {
                return None;
            }
            *self.csi_rs.get_mut(usize::from(signal.symbol))? |= signal.subcarriers();
        }
        Some(self)
    }

    /// Whether this symbol of the slot holds DM-RS.
    pub fn has_pilots(&self, symbol: usize) -> bool {
        symbol < SYMBOLS_PER_SLOT && self.dmrs_symbols >> symbol & 1 == 1
    }

    pub(super) fn has_data_between_pilots(&self) -> bool {
        self.symbols.count <= 2
    }

    /// The same with `dmrs-AdditionalPosition` 1, as the reference channels of TS 38.104 annex A
    /// have it: of three DM-RS symbols, the middle one carries data.
    #[must_use]
    pub fn with_two_dmrs_symbols(self) -> Self {
        let (first, last) = (self.dmrs_symbols.trailing_zeros(), self.dmrs_symbols.ilog2());
        Self { dmrs_symbols: 1 << first | 1 << last, ..self }
    }

    /// How its block is coded and scrambled.
    pub fn transport(&self) -> Transport {
        Transport {
            mcs: self.mcs,
            rv: self.rv,
            c_init: (u32::from(self.rnti) << 15) + u32::from(self.pci),
        }
    }

    /// A PDSCH of the cell `pci`. `list` is the time-domain allocation list in force.
    pub(crate) fn downlink(
        (pci, dmrs_position): (u16, u8),
        list: &[TimeAllocation],
        space: &SearchSpace,
        rnti: Rnti,
        dci: &DlAssignment,
    ) -> Option<Self> {
        let is_type0 = rnti == Rnti::SystemInformation && space.id == 0;
        let time = match list {
            [_, ..] if !is_type0 => *list.get(usize::from(dci.time_index))?,
            _ => default_downlink_allocation(dci.time_index, dmrs_position)?,
        };
        let type_b: &[u8] = match time.symbols.count {
            ..=4 => &[0],
            5..=7 => &[0, 4],
            8 => &[0, 3, 6],
            9 | 10 => &[0, 4, 7],
            _ => &[0, 4, 8],
        };
        let is_supported =
            !dci.interleaved && time.delay == 0 && dci.prbs.count > 0 && dci.tb_scaling < 3;
        is_supported.then_some(Self {
            prbs: dci.prbs,
            symbols: time.symbols,
            mcs: Mcs::from_index(dci.mcs)?,
            rv: dci.rv,
            rnti: rnti.value(),
            pci,
            dmrs_symbols: dmrs_symbols(time, dmrs_position, type_b)?,
            dmrs_origin: if is_type0 { space.coreset.prbs.start } else { 0 },
            tb_scaling: dci.tb_scaling,
            csi_rs: [0; _],
            ack_bits: 0,
        })
    }
}

impl CellConfig {
    /// The PDSCH that a DCI in `space` assigns, in the DCI's own slot. `None` if the DCI is
    /// impossible, or asks for interleaving, a later slot or an MCS that leaves the size unsaid.
    pub fn pdsch(
        &self,
        space: &SearchSpace,
        rnti: Rnti,
        dci: &DlAssignment,
    ) -> Option<SharedChannel> {
        SharedChannel::downlink(
            (self.pci, self.dmrs_position),
            &self.pdsch_allocations,
            space,
            rnti,
            dci,
        )
        .filter(|channel| channel.prbs.end() <= self.downlink.prbs)
    }

    /// The PUSCH of a grant. `None` if the grant is impossible, or asks for hopping or an MCS that
    /// leaves the size unsaid.
    pub fn pusch(&self, rnti: Rnti, grant: &UlGrant) -> Option<SharedChannel> {
        let time = self.pusch_allocation(grant.time_index)?;
        let type_b: &[u8] = match time.symbols.count {
            ..=4 => &[0],
            5..=7 => &[0, 4],
            8 | 9 => &[0, 3, 6],
            10 | 11 => &[0, 4, 8],
            _ => &[0, 5, 10],
        };
        let is_supported =
            !grant.hopping && grant.prbs.count > 0 && grant.prbs.end() <= self.uplink.prbs;
        is_supported.then_some(SharedChannel {
            prbs: grant.prbs,
            symbols: time.symbols,
            mcs: Mcs::from_index(grant.mcs)?,
            rv: grant.rv,
            rnti: rnti.value(),
            pci: self.pci,
            dmrs_symbols: dmrs_symbols(time, self.dmrs_position, type_b)?,
            dmrs_origin: 0,
            tb_scaling: 0,
            csi_rs: [0; _],
            ack_bits: 0,
        })
    }

    /// The slot of the PUSCH that a DCI in `dci_slot` grants.
    pub fn pusch_slot(&self, dci_slot: Slot, grant: &UlGrant) -> Option<Slot> {
        self.pusch_allocation(grant.time_index).map(|time| dci_slot + time.delay.into())
    }

    /// The slot of the Msg3 that a response in `rar_slot` grants (TS 38.214 table 6.1.2.1.1-5).
    pub fn msg3_slot(&self, rar_slot: Slot, grant: &UlGrant) -> Option<Slot> {
        self.pusch_slot(rar_slot + u64::from(2 + self.scs.mu()), grant)
    }

    /// A row of the cell's list, or else of table 6.1.2.1.1-2.
    fn pusch_allocation(&self, index: u8) -> Option<TimeAllocation> {
        use MappingType::{A, B};
        #[rustfmt::skip]
        const DEFAULT: [(MappingType, u8, u8, u8); 16] = [
            (A, 1, 0, 14), (A, 1, 0, 12), (A, 1, 0, 10), (B, 1, 2, 10), (B, 1, 4, 10), (B, 1, 4, 8),
            (B, 1, 4, 6), (A, 2, 0, 14), (A, 2, 0, 12), (A, 2, 0, 10), (A, 3, 0, 14), (A, 3, 0, 12),
            (A, 3, 0, 10), (B, 1, 8, 6), (A, 4, 0, 14), (A, 4, 0, 10),
        ];
        if !self.pusch_allocations.is_empty() {
            return self.pusch_allocations.get(usize::from(index)).copied();
        }
        let &(mapping, delay, start, count) = DEFAULT.get(usize::from(index))?;
        Some(TimeAllocation { delay, mapping, symbols: Symbols::new(start, count) })
    }
}

/// Table 5.1.2.1.1-2.
fn default_downlink_allocation(index: u8, dmrs_position: u8) -> Option<TimeAllocation> {
    use MappingType::{A, B};
    let late = u8::from(dmrs_position == 3);
    let (mapping, start, count) = match index {
        0..=4 => (A, 2 + late, [12, 10, 9, 7, 5][usize::from(index)] - late),
        5 => (B, 9 + late, 4),
        6 => (B, 4 + 2 * late, 4),
        _ => *[
            (B, 5, 7),
            (B, 5, 2),
            (B, 9, 2),
            (B, 12, 2),
            (A, 1, 13),
            (A, 1, 6),
            (A, 2, 4),
            (B, 4, 7),
            (B, 8, 4),
        ]
        .get(usize::from(index - 7))?,
    };
    Some(TimeAllocation { delay: 0, mapping, symbols: Symbols::new(start, count) })
}

/// The DM-RS symbols with additional position 2, which DCI formats 0_0 and 1_0 always use
/// (TS 38.211 tables 6.4.1.1.3-3 and 7.4.1.1.2-3). `None` if the first lies outside the allocation.
fn dmrs_symbols(time: TimeAllocation, position: u8, type_b: &[u8]) -> Option<u16> {
    let Symbols { start, count } = time.symbols;
    if count == 0 || usize::from(time.symbols.end()) > SYMBOLS_PER_SLOT {
        return None;
    }
    let mask = |symbols: &[u8]| symbols.iter().map(|symbol| 1 << symbol).sum::<u16>();
    if time.mapping == MappingType::B {
        return Some(mask(type_b) << start);
    }
    let additional: &[u8] = match time.symbols.end() {
        ..=7 => &[],
        8 | 9 => &[7],
        10..=12 => &[6, 9],
        _ => &[7, 11],
    };
    time.symbols.range().contains(&position.into()).then(|| 1 << position | mask(additional))
}
