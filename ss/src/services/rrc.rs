//! The procedures of RRC on the connection of the UE under test (TS 38.331 5.3).
//!
//! One that has begun runs to its end whatever else happens, so that both ends agree on its outcome.

use std::time::Duration;

use nrss_l2::gnb::{HANDOVER_RNTI, dedicated_config};
use nrss_nas::{Message, PduSessionEstablishmentAccept};
use nrss_rrc::{Algorithms, DlDcch, Drb, Handover, Reconfiguration, UlDcch};

use super::{Peer, security};
use crate::fields::Fields;
use crate::link::{Command, ConnectionId};
use crate::stop::{Outcome, Stop};
use crate::world::{Line, Milestone, Path, Reach, RrcMessage};

/// How long RRCRelease is repeated for a UE that does not acknowledge it, as some never do.
const RELEASE_PATIENCE: Duration = Duration::from_millis(600);

/// A UE applies RRCRelease up to 60 ms after it has it (5.3.8.3).
const RELEASE_DELAY: Duration = Duration::from_millis(80);

#[derive(Clone, Copy)]
pub(crate) struct Rrc<'p>(pub(super) &'p Peer);

impl Rrc<'_> {
    /// Whether the link cannot carry a procedure, which the results then say.
    fn skips(self, procedure: &str) -> bool {
        let skipped = !self.0.world.bench.carries_as_procedures();
        if skipped {
            self.0
                .world
                .journal
                .finding(format!("skipped, since this link cannot carry it: {procedure}"));
        }
        skipped
    }

    fn algorithms(self) -> Algorithms {
        let pixit = &self.0.world.settings.ue.pixit;
        Algorithms { ciphering: pixit.rrc_ciphering.0, integrity: pixit.rrc_integrity.0 }
    }

    pub(crate) fn next_transaction(self) -> Outcome<u8> {
        self.0.connection(|ours| ours.next_transaction())
    }

    /// Sends `message`, and waits for the message `answer` that ends `transaction`.
    pub(crate) async fn transact(
        self,
        message: &DlDcch,
        answer: &'static str,
        transaction: u8,
    ) -> Outcome<UlDcch> {
        self.0.line()?.send_rrc(message)?;
        self.expect(answer, transaction).await
    }

    async fn expect(self, name: &'static str, transaction: u8) -> Outcome<UlDcch> {
        let (peer, since, line) = (self.0, self.0.now(), self.0.line()?);
        // Reports and assistance information answer nothing.
        let claim = peer.port().rrc.claim(|it: &RrcMessage| {
            !matches!(it, Ok(UlDcch::MeasurementReport(_) | UlDcch::Other { .. }))
        });
        wait_on(peer, line, peer.response_time(), &|| claim.inbox().has_any()).await?;
        let message = claim.inbox().take().ok_or_else(|| peer.missing(name, since))?;
        let message = message.map_err(Stop::deviation)?;
        if message.name() != name {
            return Err(Stop::deviation(format!("expected {name}, received {}", message.name())));
        }
        let answered = match message {
            UlDcch::SecurityModeComplete { transaction }
            | UlDcch::CapabilityInformation { transaction, .. }
            | UlDcch::ReconfigurationComplete { transaction } => Some(transaction),
            _ => None,
        };
        Fields::of(name)
            .is("rrc-TransactionIdentifier", transaction, answered)
            .verify()
            .map(|()| message)
    }

    pub(super) async fn secure(self) -> Outcome {
        let peer = self.0;
        if peer.connection(|ours| ours.as_secured)? || self.skips("the RRC security mode procedure")
        {
            return Ok(());
        }
        let algorithms @ Algorithms { ciphering, integrity } = self.algorithms();
        security::require_support(peer, nrss_nas::Algorithms { ciphering, integrity })?;
        let k_gnb = peer.connection(|ours| ours.access_key.clone())?;
        let k_gnb = k_gnb.ok_or_else(|| Stop::internal("AS security needs NAS security"))?.0;
        let (line, transaction) = (peer.line()?, self.next_transaction()?);
        let message = line.prepare(&DlDcch::SecurityModeCommand { transaction, algorithms })?;
        let connection = line.rrc_id()?;
        peer.world.bench.send(Command::SecurityMode { connection, message, algorithms, k_gnb })?;
        self.expect("SecurityModeComplete", transaction).await?;
        peer.world.observed().reach(Milestone::RrcSecurity);
        peer.connection(|ours| ours.as_secured = true)
    }

    /// The filter keeps a handset's answer short.
    pub(super) async fn enquire_capability(self) -> Outcome {
        let world = &self.0.world;
        if !self.skips("the UE capability enquiry") {
            let transaction = self.next_transaction()?;
            let bands = vec![world.bench.cell(world.serving_cell(), |cell| cell.config.band)?];
            let enquiry = DlDcch::CapabilityEnquiry { transaction, bands };
            self.transact(&enquiry, "UECapabilityInformation", transaction).await?;
        }
        world.observed().reach(Milestone::Capabilities);
        Ok(())
    }

    /// Gives each of `sessions` a new DRB, with SRB2 the first time, and releases the DRBs of
    /// sessions that are gone. `message` goes in that RRCReconfiguration, or else by itself.
    pub(super) async fn add_bearers(self, message: Option<Message>, sessions: &[u8]) -> Outcome {
        let peer = self.0;
        let send_alone = || message.clone().map_or(Ok(()), |it| peer.transmit(None, it, &[]));
        if sessions.is_empty() || self.skips("RRC reconfiguration for SRB2 and DRBs") {
            // A link without bearers knows a packet by its session.
            peer.connection(|ours| ours.drbs.extend(sessions.iter().map(|id| (*id, *id))))?;
            return send_alone();
        }
        self.secure().await?;
        if peer.connection(|ours| ours.drbs_left())? < sessions.len() {
            send_alone()?;
            let why = "the connection has used up its DRB identities, and a new one must follow";
            peer.world.journal.note(why);
            if peer.connection(|ours| ours.relied_on)? {
                peer.world.upset(peer.access, Reach::Timing, why);
            }
            return self.release().await;
        }
        let mut change = Reconfiguration::new(self.next_transaction()?);
        let active: Vec<u8> = peer.world.network().smf.ids(peer.access).collect();
        peer.connection(|ours| {
            change.add_srb2 = !ours.has_srb2;
            let is_stale = |id: &u8| sessions.contains(id) || !active.contains(id);
            let stale: Vec<u8> = ours.drbs.keys().copied().filter(is_stale).collect();
            change.release_drbs.extend(stale.into_iter().filter_map(|id| ours.remove_drb(id)));
            let qfi = PduSessionEstablishmentAccept::DEFAULT_QFI;
            let add = |&id: &u8| Some(Drb::new(ours.add_drb(id)?, id, qfi));
            change.add_drbs.extend(sessions.iter().filter_map(add));
        })?;
        self.reconfigure(change, message.as_ref()).await?;
        peer.connection(|ours| ours.has_srb2 = true)
    }

    /// Sends `message` in the RRCReconfiguration that releases the DRB of `session`.
    pub(super) async fn send_releasing_bearer(self, message: Message, session: u8) -> Outcome {
        // SRB2 may not be left without a DRB (5.3.1.1), so the last stays until release.
        if self.0.connection(|ours| {
            ours.has_srb2 && ours.drbs.len() > 1 && ours.drbs.contains_key(&session)
        })? {
            return self.release_bearer(session, Some(&message)).await;
        }
        self.0.transmit(None, message, &[])
    }

    /// Takes the user plane of `session` away. Another must keep its DRB.
    pub(crate) async fn release_bearer(self, session: u8, message: Option<&Message>) -> Outcome {
        let mut change = Reconfiguration::new(self.next_transaction()?);
        change.release_drbs.extend(self.0.connection(|ours| ours.remove_drb(session))?);
        self.reconfigure(change, message).await
    }

    async fn reconfigure(self, mut change: Reconfiguration, message: Option<&Message>) -> Outcome {
        let (line, header) = (self.0.line()?, self.0.connection(|ours| ours.header())?);
        let sealed = message.map(|message| line.seal(header, message, &[])).transpose()?;
        change.nas.extend(sealed.iter().map(|sealed| sealed.pdu.clone()));
        let transaction = change.transaction;
        self.0.world.bench.send(Command::ChangeBearers {
            connection: line.rrc_id()?,
            add_srb2: change.add_srb2,
            add_drbs: change.add_drbs.clone(),
            release_drbs: change.release_drbs.clone(),
        })?;
        line.send_rrc(&DlDcch::Reconfiguration(change))?;
        sealed.into_iter().for_each(|sealed| line.record(sealed.entry));
        self.expect("RRCReconfigurationComplete", transaction).await.map(drop)
    }

    /// Hands the UE over to another cell of its frequency (5.3.5.5.2).
    pub(crate) async fn hand_over(self, cell: usize) -> Outcome {
        let (peer, bench, line) = (self.0, &self.0.world.bench, self.0.line()?);
        let (source, target) = (line.rrc_id()?, ConnectionId { cell, rnti: HANDOVER_RNTI });
        let key = peer.connection(|ours| ours.access_key.clone().filter(|_| ours.has_srb2))?;
        let key = key.ok_or_else(|| {
            Stop::Inconclusive("a handover needs a PDU session, and the UE has none; give it an APN, and turn its data on".to_owned())
        })?;
        let (transaction, config) =
            (self.next_transaction()?, bench.cell(cell, |cell| cell.config.clone())?);
        let drbs = peer.connection(|ours| ours.drbs.values().copied().collect())?;
        let dedicated = dedicated_config(&config, target.rnti);
        let handover = Handover::new(transaction, &config, &dedicated, target.rnti, drbs)
            .map_err(Stop::internal)?;
        let key = key.for_handover(handover.pci, handover.ssb_arfcn);
        bench.send(Command::Admit {
            source,
            target,
            algorithms: self.algorithms(),
            k_gnb: key.0,
        })?;
        peer.connection(|ours| ours.change_key(key))?;
        line.send_rrc(&DlDcch::Handover(handover))?;
        line.state(|line| (line.path, line.awaits_delivery) = (Path::Rrc(target), false));
        let completed = self.expect("RRCReconfigurationComplete", transaction).await;
        bench.send(Command::Drop { connection: source }).and(completed.map(drop))
    }

    pub(super) async fn release(self) -> Outcome {
        let (peer, line) = (self.0, self.0.line());
        let is_delivered = || !line.as_ref().is_ok_and(|line| line.awaits_delivery());
        // RRCRelease is on SRB1, and must not overtake a NAS message on SRB2.
        if let Ok(line) = line {
            wait_on(peer, line, peer.response_time(), &is_delivered).await?;
        }
        let Some(line) = line.clone().ok().filter(|line| line.stage().is_some()) else {
            return Ok(());
        };
        peer.connection(|ours| (ours.accepted, ours.relied_on) = (false, false))?;
        line.send_rrc(&DlDcch::Release { transaction: self.next_transaction()? })?;
        wait_on(peer, line, RELEASE_PATIENCE, &is_delivered).await?;
        wait_on(peer, line, RELEASE_DELAY, &|| false).await?;
        line.forget()
    }
}

/// Waits until `done`, for as long as `line` lasts and at most for `time`.
pub(super) async fn wait_on(
    peer: &Peer,
    line: Line<'_>,
    time: Duration,
    done: &dyn Fn() -> bool,
) -> Outcome {
    let world = &peer.world;
    let is_over = || world.halted().is_some() || line.stage().is_none() || done();
    world.clock.until(peer.now() + time, &is_over).await;
    world.halted().cloned().map_or(Ok(()), Err)
}
