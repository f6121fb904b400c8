//! A cell, as a link knows it.

use nrss_l2::gnb::{Broadcast, SiMessage};
use nrss_phy::CellConfig;
use nrss_rrc::SystemInformation;

/// The level of a serving cell at the UE, per subcarrier (TS 38.508-1 Table 6.2.2.1-3).
pub const SERVING_DBM: f32 = -88.0;

pub struct Cell {
    pub name: String,
    pub config: CellConfig,
    pub system_information: SystemInformation,
    /// Whether the UE may be made to acknowledge on PUSCH.
    pub feedback_on_pusch: bool,
}

impl Cell {
    /// Its system information, as the scheduler takes it.
    pub fn broadcast(&self) -> Broadcast {
        let information = &self.system_information;
        let messages = information.messages().iter().map(|message| SiMessage {
            period_frames: message.period_frames,
            bytes: message.bytes.clone(),
        });
        Broadcast { sib1: information.sib1().to_vec(), messages: messages.collect() }
    }

    /// A cell of 10 MHz in n3, in the test network.
    #[cfg(test)]
    pub(crate) fn example(pci: u16) -> Self {
        let config = nrss_phy::CellPlan::new(3, 368_500, 10, pci).derive().unwrap();
        let tai = nrss_identity::Tai { plmn: nrss_identity::Plmn::TEST, tac: 1 };
        let info = nrss_rrc::CellInfo::new(tai, pci.into());
        let system_information = SystemInformation::new(&config, &info, &Default::default());
        Self {
            name: pci.to_string(),
            config,
            system_information: system_information.unwrap(),
            feedback_on_pusch: true,
        }
    }
}
