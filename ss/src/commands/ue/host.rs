//! The host's IP stack behind the UE, through a TUN interface.

use std::time::Duration;

use nrss_nas::PduAddress;
use nrss_ue::Ue;

use crate::terminal;
use crate::tun::Tun;

/// The most packets that one step takes, so that a flood does not make the UE late.
const BATCH: usize = 32;

pub(super) struct Host {
    tun: Tun,
    address: Option<PduAddress>,
}

impl Host {
    pub(super) fn open(name: &str) -> Result<Self, String> {
        Ok(Self { tun: Tun::open(name)?, address: None })
    }

    /// Moves packets both ways, and shows each new address, which the user gives the interface.
    pub(super) fn serve(&mut self, ue: &mut Ue, now: Duration) -> Result<(), String> {
        if std::mem::replace(&mut self.address, ue.address()) != self.address
            && let Some(address) = self.address.and_then(PduAddress::ipv4)
        {
            terminal::result(&format!("IPv4 address: {address}"));
        }
        while let Some(packet) = ue.next_packet() {
            self.tun.write(&packet);
        }
        for _ in 0..BATCH {
            let Some(packet) = self.tun.read()? else { break };
            ue.send_packet(packet, now);
        }
        Ok(())
    }
}
