//! `nrss ue --wlan`: the reference UE on a UDP socket, as a client of the profile's N3IWF.

use std::error::Error;
use std::net::{IpAddr, Ipv4Addr, UdpSocket};
use std::time::Instant;

use nrss_ue::{Ue, WlanStation};
use nrss_wlan::{Algorithms, ClientConfig, Endpoint};

use super::pseudo_terminal::PseudoTerminal;
use super::state_file::StateFile;
use crate::config::Settings;
use crate::interrupt;
use crate::link::wlan::secret_seed;
use crate::link::wlan::sockets::{POLL_INTERVAL, Sockets};

pub(super) struct WlanDevice {
    station: WlanStation,
    socket: Sockets,
}

impl WlanDevice {
    pub(super) fn open(settings: &Settings) -> Result<Self, String> {
        let wlan = &settings.profile.wlan;
        let socket = Sockets::bind(own_address(wlan.endpoint())?, [0])?;
        let config = ClientConfig {
            local: socket.local(),
            n3iwf: wlan.endpoint(),
            trusted: wlan.trusted_certificate()?,
            algorithms: Algorithms::default(),
        };
        let home = settings.subscription.usim.imsi.home();
        Ok(Self { station: WlanStation::new(config, home, wlan.resolver(), secret_seed()), socket })
    }

    /// Runs until a signal comes, then lets the UE de-register as its power button would.
    pub(super) fn run(
        &mut self,
        ue: &mut Ue,
        port: &mut PseudoTerminal,
        state: &mut Option<StateFile>,
        host: &mut Option<super::Host>,
    ) -> Result<(), Box<dyn Error>> {
        let (started, mut was_off) = (Instant::now(), false);
        while !(interrupt::requested() && was_off) {
            let datagram = self.socket.poll()?;
            if datagram.is_none() {
                std::thread::sleep(POLL_INTERVAL);
            }
            let now = started.elapsed();
            datagram.inspect(|datagram| self.station.receive(datagram, now));
            ue.at_input(&port.read()?, now);
            if interrupt::requested() {
                ue.set_power(false, now);
            }
            host.as_mut().map_or(Ok(()), |host| host.serve(ue, now))?;
            self.station.serve(ue, now);
            port.write(&ue.at_output())?;
            // Its search for an NR cell is never answered.
            while ue.next_request().is_some() {}
            while let Some(datagram) = self.station.next_datagram() {
                self.socket.send_to(&datagram);
            }
            if !std::mem::replace(&mut was_off, ue.is_off()) && was_off {
                state.as_mut().map_or(Ok(()), |file| file.save(ue.memory()))?;
            }
        }
        Ok(())
    }
}

/// The address from which this host reaches `n3iwf`. Connecting a UDP socket sends nothing.
fn own_address(n3iwf: Endpoint) -> Result<Ipv4Addr, String> {
    let probe = UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0));
    let local = probe.and_then(|probe| {
        probe.connect((n3iwf.address, n3iwf.ike_port)).and_then(|()| probe.local_addr())
    });
    match local
        .map_err(|error| format!("cannot reach the N3IWF at {}: {error}", n3iwf.address))?
        .ip()
    {
        IpAddr::V4(address) => Ok(address),
        IpAddr::V6(address) => Err(format!("{address} is not an IPv4 address")),
    }
}
