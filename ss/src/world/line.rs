//! Sending and receiving on one line, with a record of each message, and ending it.

use nrss_nas::{Access, Message, MessageType, PayloadType, SecurityHeader, SessionMessage};
use nrss_network::{Integrity, Received};
use nrss_rrc::{Channel, DlDcch};
use nrss_wlan::{N3iwf, UeId};

use super::World;
use super::journal::Origin;
use super::lines::{self, LineState, Path, Stage};
use crate::cells::WLAN_NAME;
use crate::config::radio::RadioKind;
use crate::evidence::{Direction, Entry};
use crate::link::{Command, ConnectionId};
use crate::stop::{Outcome, Stop};

/// A handle that outlasts its line, and then does nothing or fails.
#[derive(Clone, Copy)]
pub(crate) struct Line<'w> {
    world: &'w World,
    pub(crate) serial: u32,
}

/// A downlink NAS message that is ready for a lower layer to carry.
pub(crate) struct Sealed {
    pub(crate) pdu: Vec<u8>,
    /// To be recorded after the RRC message that carries it.
    pub(crate) entry: Entry,
}

impl<'w> Line<'w> {
    pub(crate) fn new(world: &'w World, serial: u32) -> Self {
        Self { world, serial }
    }

    /// That of the UE under test.
    pub(crate) fn admitted(world: &'w World, access: Access) -> Option<Self> {
        let serial = world.network().amf[access].connection.as_ref()?.serial;
        Some(Self { world, serial })
    }

    pub(crate) fn state<T>(self, look: impl FnOnce(&mut LineState) -> T) -> Option<T> {
        self.world.lines.with(self.serial, look)
    }

    pub(crate) fn stage(self) -> Option<Stage> {
        self.state(|line| line.stage)
    }

    pub(crate) fn awaits_delivery(self) -> bool {
        self.state(|line| line.awaits_delivery).unwrap_or_default()
    }

    pub(crate) fn path(self) -> Outcome<Path> {
        self.state(|line| line.path).ok_or_else(|| Stop::Disturbed("the UE has left".to_owned()))
    }

    pub(crate) fn rrc_id(self) -> Outcome<ConnectionId> {
        match self.path()? {
            Path::Rrc(id) => Ok(id),
            Path::Tunnel(_) => Err(Stop::Error("the WLAN has no RRC".to_owned())),
        }
    }

    pub(crate) fn record(self, entry: Entry) {
        let cell = self.path().ok().and_then(|path| match path {
            Path::Rrc(id) => self.world.bench.cell(id.cell, |cell| cell.name.to_string()).ok(),
            Path::Tunnel(_) => Some(WLAN_NAME.to_owned()),
        });
        self.world.journal.add(Origin { cell, line: Some(self.serial) }, entry);
    }

    pub(crate) fn record_rrc(self, channel: Channel, name: &str, bytes: &[u8]) {
        let direction = if channel.is_uplink() { Direction::Uplink } else { Direction::Downlink };
        self.record(Entry::Rrc {
            direction,
            channel,
            name: name.to_owned(),
            bytes: bytes.to_vec(),
        });
    }

    /// Encodes and records a message that is about to be sent.
    pub(crate) fn prepare(self, message: &DlDcch) -> Outcome<Vec<u8>> {
        let bytes = message.encode().map_err(Stop::internal)?;
        self.record_rrc(Channel::DlDcch, message.name(), &bytes);
        self.state(|line| line.awaits_delivery = true);
        Ok(bytes)
    }

    pub(crate) fn send_rrc(self, message: &DlDcch) -> Outcome {
        let is_nas = matches!(message, DlDcch::InformationTransfer { .. });
        self.rrc_id()?;
        self.send_prepared(self.prepare(message)?, is_nas)
    }

    /// Sends any octets on DL-DCCH, and gives the name of the message that they are.
    pub(crate) fn send_rrc_octets(self, octets: Vec<u8>) -> Outcome<String> {
        let described = nrss_rrc::describe(Channel::DlDcch, &octets);
        let name = described.map_or("undecodable RRC message".to_owned(), |(name, _)| name);
        self.rrc_id()?;
        self.record_rrc(Channel::DlDcch, &name, &octets);
        self.state(|line| line.awaits_delivery = true);
        self.send_prepared(octets, name == "DLInformationTransfer").map(|()| name)
    }

    fn send_prepared(self, message: Vec<u8>, is_nas: bool) -> Outcome {
        let has_srb2 = self.world.network().amf[Access::ThreeGpp]
            .connection
            .as_ref()
            .is_some_and(|ours| ours.serial == self.serial && ours.has_srb2);
        let srb = 1 + u8::from(has_srb2 && is_nas);
        self.world.bench.send(Command::Dcch { connection: self.rrc_id()?, srb, message })
    }

    /// Sends a packet whose delivery is awaited as that of a message is.
    pub(crate) fn send_data(self, drb: u8, sdu: Vec<u8>) -> Outcome {
        self.state(|line| line.awaits_delivery = true);
        self.world.bench.send(Command::Data { connection: self.rrc_id()?, drb, sdu, confirm: true })
    }

    /// Sends a packet that the link may drop.
    pub(crate) fn send_packet(self, session: u8, sdu: Vec<u8>) -> Outcome {
        let Path::Rrc(connection) = self.path()? else {
            return self.tell_n3iwf(|n3iwf, ue| {
                self.world.network().upf.traffic.dropped +=
                    u64::from(!n3iwf.send_packet(ue, session, &sdu));
            });
        };
        let network = self.world.network();
        let drb =
            network.amf[Access::ThreeGpp].connection.as_ref().and_then(|it| it.drbs.get(&session));
        let command = drb.map(|&drb| Command::Data { connection, drb, sdu, confirm: false });
        command.map_or(Ok(()), |command| self.world.bench.send(command))
    }

    /// Makes whatever the UE sends fail, as withholding uplink grants does.
    pub(crate) fn stop_hearing(self) -> Outcome {
        self.rrc_id().map(|id| self.world.bench.link().stop_hearing(id))
    }

    pub(crate) fn tell_n3iwf(self, act: impl FnOnce(&mut N3iwf, UeId)) -> Outcome {
        match (self.path()?, self.world.bench.link().n3iwf()) {
            (Path::Tunnel(ue), Some(n3iwf)) => act(n3iwf, ue),
            _ => return Err(Stop::Error("the link has no N3IWF".to_owned())),
        }
        Ok(())
    }

    /// Protects a message, with encoded IEs behind it for those that the codec does not have.
    pub(crate) fn seal(
        self,
        header: SecurityHeader,
        message: &Message,
        extra_ies: &[u8],
    ) -> Outcome<Sealed> {
        let plain = [&message.encode().map_err(Stop::internal)?, extra_ies].concat();
        self.seal_octets(header, Some(message), plain)
    }

    /// Protects any octets. `message` is what they mean to the network, if anything.
    pub(crate) fn seal_octets(
        self,
        header: SecurityHeader,
        message: Option<&Message>,
        plain: Vec<u8>,
    ) -> Outcome<Sealed> {
        let (access, now) = (self.path()?.access(), self.world.clock.now());
        let amended = self.world.amendments.apply(self.world, &plain);
        let meaning = amended.as_ref().and_then(|plain| Message::decode(plain).ok());
        let (message, plain) = (meaning.as_ref().or(message), amended.unwrap_or(plain));
        let unknown = || {
            MessageType::of(&plain)
                .map_or("undecodable NAS message".to_owned(), |it| it.name().to_owned())
        };
        let (name, protection) = (message.map_or_else(unknown, label), header.to_string());
        let sealed = self.world.network().seal_octets(access, header, message, plain, now);
        let sealed = sealed.map_err(Stop::internal)?;
        let entry =
            Entry::Nas { direction: Direction::Downlink, name, protection, plain: sealed.plain };
        Ok(Sealed { pdu: sealed.pdu, entry })
    }

    pub(crate) fn send_nas(self, Sealed { pdu, entry }: Sealed) -> Outcome {
        match self.path()? {
            Path::Rrc(_) => {
                self.send_rrc(&DlDcch::InformationTransfer { transaction: 0, nas: pdu })
            }
            Path::Tunnel(_) => self.tell_n3iwf(|n3iwf, ue| n3iwf.send_nas(ue, pdu)),
        }?;
        self.record(entry);
        Ok(())
    }

    /// Verifies, deciphers, decodes and records a NAS PDU.
    pub(crate) fn open_nas(self, pdu: &[u8], initial: bool) -> Outcome<Received> {
        let (access, now) = (self.path()?.access(), self.world.clock.now());
        let mut received = self.world.network().open(access, self.serial, initial, pdu, now);
        received.may_have_crossed = !initial && self.awaits_delivery();
        let header = received.header;
        let protection = match &received.integrity {
            Integrity::Unchecked if header != SecurityHeader::Plain => {
                format!("{header}, not verified")
            }
            Integrity::Failed(why) => format!("{header}: {why}"),
            _ => header.to_string(),
        };
        let outermost = received.outer.as_ref().or(received.message.as_ref().ok());
        let name = outermost.map_or_else(|| received.name().to_owned(), label);
        let plain = received.plain.0.clone();
        self.record(Entry::Nas { direction: Direction::Uplink, name, protection, plain });
        received.plain.1.iter().for_each(|whole| self.record_contained(received.name(), whole));
        Ok(received)
    }

    /// Records a message that came in the container of the one before.
    pub(crate) fn record_contained(self, name: &str, plain: &[u8]) {
        let (name, plain) = (format!("{name} (whole)"), plain.to_vec());
        let protection = "in the NAS message container".to_owned();
        self.record(Entry::Nas { direction: Direction::Uplink, name, protection, plain });
    }

    /// Hands a message of the UE under test to whoever claims it.
    pub(crate) fn deliver(self, mut received: Received) -> Outcome {
        let (world, access) = (self.world, self.path()?.access());
        let area = world.area(access)?;
        world.network().classify(access, area, &mut received);
        let center_hz =
            |id: ConnectionId| world.bench.cell(id.cell, |cell| cell.config.dl_center_hz());
        world.observed().hear(&received, area.tai.plmn, self.rrc_id().and_then(center_hz).ok());
        world.port(access).nas.deliver(received);
        Ok(())
    }

    /// Forgets the line without signalling.
    pub(crate) fn forget(self) -> Outcome {
        self.end(None)
    }

    /// The same, when the lower layers have given it up.
    pub(crate) fn lose(self, reason: &str) -> Outcome {
        self.end(Some(reason))
    }

    fn end(self, failure: Option<&str>) -> Outcome {
        let (world, Ok(path)) = (self.world, self.path()) else { return Ok(()) };
        let access = path.access();
        if self.stage() == Some(Stage::Admitted) {
            let mut network = world.network();
            network.amf.keys.abort_change();
            if network.amf[access].disconnect(failure, world.clock.now()) {
                let reason = failure.unwrap_or_default();
                self.record(Entry::Note(format!("the {} failed: {reason}", lines::noun(access))));
            }
        }
        match path {
            Path::Rrc(connection) => world.bench.send(Command::Drop { connection }),
            Path::Tunnel(_) => self.tell_n3iwf(N3iwf::forget),
        }?;
        self.strike();
        Ok(())
    }

    /// Takes the line out of the table, and another UE's messages out of the evidence. On a real
    /// radio, a UE that never got as far as an identity may be anybody's.
    pub(crate) fn strike(self) {
        let Some(line) = self.world.lines.remove(self.serial) else { return };
        let may_be_stranger = match (line.stage, line.path) {
            (Stage::Admitted, _) | (Stage::Opening, Path::Tunnel(_)) => false,
            (Stage::TurnedAway, _) | (Stage::Identifying, Path::Tunnel(_)) => true,
            _ => self.world.settings.profile.radio.kind == RadioKind::Soapy,
        };
        if may_be_stranger {
            self.world.journal.forget(self.serial);
        }
    }
}

/// A transport message is known by the 5GSM message or the short message that it carries.
fn label(message: &Message) -> String {
    let (kind, payload) = match message {
        Message::UlNasTransport(transport) => (transport.payload_type, &transport.payload),
        Message::DlNasTransport(transport) => (transport.payload_type, &transport.payload),
        _ => return message.name().to_owned(),
    };
    let inside = match kind {
        PayloadType::SESSION_MANAGEMENT => {
            SessionMessage::decode(payload).ok().map(|it| it.body.name().to_owned())
        }
        PayloadType::SMS => nrss_nas::sms::describe(payload).ok().map(|(name, _)| name),
        _ => None,
    };
    inside.unwrap_or_else(|| message.name().to_owned())
}
