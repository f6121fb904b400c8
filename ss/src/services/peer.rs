//! One task's dealings with the UE under test over one access. Procedures are written against it,
//! so a service and a script share them.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use nrss_nas::{Access, Message, MessageKind, SecurityHeader};
use nrss_network::{Area, Connection, Context, Integrity, Nature, Received};

use crate::config::ue_file::{Allowance, AuthenticationType};
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};
use crate::world::{self, Claim, Clock, Inbox, Line, Port, World};

/// T3550, T3560 and T3570: a service sends its message again at each of four expiries.
pub(super) const RETRANSMISSION_TIME: Duration = Duration::from_secs(6);
pub(super) const TRANSMISSIONS: u32 = 5;

/// The most messages that may wait for a step to take them.
const MAX_WAITING: usize = 256;

enum Role {
    /// It sends each message once, and overlooks only the departures that are allowed.
    Script { allowances: Vec<Allowance>, must_stop: Box<dyn Fn() -> Option<Stop>> },
    /// It ends with its line, or when the next 5GMM procedure begins if it is one itself.
    Service { line: u32, procedure: Option<u64> },
}

pub(crate) struct Peer {
    pub(crate) world: Rc<World>,
    pub(crate) access: Access,
    /// What its claims have brought.
    pub(crate) inbox: Inbox<Received>,
    /// How the generic procedures authenticate.
    pub(crate) authentication: AuthenticationType,
    role: Role,
    last_sent: RefCell<Option<(SecurityHeader, Message)>>,
}

impl Peer {
    pub(crate) const FLOODED: &str = "the UE sent more messages than a case can hold";

    /// Each of its waits ends as soon as `must_stop` gives a reason.
    pub(crate) fn of_script(
        world: &Rc<World>,
        access: Access,
        must_stop: Box<dyn Fn() -> Option<Stop>>,
    ) -> Self {
        let allowances = world.settings.ue.allow.clone();
        Self::new(world, access, Role::Script { allowances, must_stop })
    }

    pub(super) fn of_service(
        world: &Rc<World>,
        access: Access,
        line: u32,
        procedure: Option<u64>,
    ) -> Self {
        Self::new(world, access, Role::Service { line, procedure })
    }

    fn new(world: &Rc<World>, access: Access, role: Role) -> Self {
        let (inbox, last_sent) = Default::default();
        let authentication = world.settings.ue.pixit.authentication;
        Self { world: world.clone(), access, inbox, authentication, role, last_sent }
    }

    fn is_script(&self) -> bool {
        matches!(self.role, Role::Script { .. })
    }

    pub(crate) fn now(&self) -> Duration {
        self.world.clock.now()
    }

    pub(crate) fn port(&self) -> &Port {
        self.world.port(self.access)
    }

    pub(crate) fn area(&self) -> Outcome<Area> {
        self.world.area(self.access)
    }

    /// What the access calls a connection.
    pub(crate) fn noun(&self) -> &'static str {
        world::noun(self.access)
    }

    /// How long the UE may take to answer on a cell that it has.
    pub(crate) fn response_time(&self) -> Duration {
        Duration::from_secs(self.world.settings.ue.timing.response_seconds.into())
    }

    /// Reads or changes the 5GMM context.
    pub(crate) fn context<T>(&self, look: impl FnOnce(&mut Context) -> T) -> T {
        look(&mut self.world.network().amf[self.access])
    }

    /// Reads or changes the connection.
    pub(crate) fn connection<T>(&self, look: impl FnOnce(&mut Connection) -> T) -> Outcome<T> {
        let found = self.context(|context| context.connection.as_mut().map(look));
        found.ok_or_else(|| self.no_connection())
    }

    pub(crate) fn line(&self) -> Outcome<Line<'_>> {
        Line::admitted(&self.world, self.access).ok_or_else(|| self.no_connection())
    }

    fn no_connection(&self) -> Stop {
        let failure =
            self.context(|context| context.failure.clone().filter(|_| context.awaits_recovery()));
        Stop::Disturbed(match failure {
            Some(failure) => format!("the {} failed ({})", self.noun(), failure.reason),
            None => format!("the UE has no {}", self.noun()),
        })
    }

    pub(super) fn must_stop(&self) -> Option<Stop> {
        self.world.halted().cloned().or_else(|| match &self.role {
            Role::Script { .. } if self.inbox.len() > MAX_WAITING => {
                Some(Stop::Inconclusive(Self::FLOODED.to_owned()))
            }
            Role::Script { must_stop, .. } => must_stop(),
            Role::Service { line, procedure } => {
                let is_over = self.line().ok().is_none_or(|ours| ours.serial != *line)
                    || procedure.is_some_and(|ours| ours != self.port().procedures.get());
                is_over.then(|| Stop::Disturbed("the procedure was aborted".to_owned()))
            }
        })
    }

    /// Waits until `done`, which it returns, or `deadline`.
    pub(crate) async fn wait_until(
        &self,
        deadline: Duration,
        done: &dyn Fn() -> bool,
    ) -> Outcome<bool> {
        self.world.clock.until(deadline, &|| self.must_stop().is_some() || done()).await;
        self.must_stop().map_or_else(|| Ok(done()), Err)
    }

    /// As [`Self::wait_until`]. A script's time starts when its action on the UE has ended, since
    /// the UE cannot respond to what has not yet been done to it.
    pub(crate) async fn wait_for(&self, time: Duration, done: &dyn Fn() -> bool) -> Outcome<bool> {
        let is_acting = || self.is_script() && self.world.controls.is_busy();
        self.wait_until(Clock::NEVER, &|| done() || !is_acting()).await?;
        self.wait_until(self.now() + time, done).await
    }

    /// Whether the services have nothing in hand.
    pub(crate) fn is_quiet(&self) -> bool {
        let port = self.port();
        let can_serve_sessions = self.connection(|ours| ours.accepted).unwrap_or_default();
        !(port.serving.is_held()
            || port.nas.unclaimed.has_any()
            || (can_serve_sessions && port.sessions.unclaimed.has_any()))
    }

    /// Before a script sends: gives a UE whose connection has failed the time to come back, and
    /// lets the services finish what they have begun.
    pub(crate) async fn await_turn(&self) -> Outcome {
        if self.is_script() {
            let is_back = || !self.context(|context| context.awaits_recovery());
            self.wait_for(self.response_time(), &is_back).await?;
            self.wait_until(Clock::NEVER, &|| self.is_quiet()).await?;
        }
        self.must_stop().map_or(Ok(()), Err)
    }

    /// Sends a message, protected as the connection's state requires.
    pub(crate) async fn send(&self, message: Message) -> Outcome {
        self.await_turn().await?;
        self.transmit(None, message, &[])
    }

    /// Sends at once, behind `header` if one is given, and with `extra_ies` at the end.
    pub(crate) fn transmit(
        &self,
        header: Option<SecurityHeader>,
        message: Message,
        extra_ies: &[u8],
    ) -> Outcome {
        let (line, usual) = (self.line()?, self.connection(|ours| ours.header())?);
        let header = header.unwrap_or(usual);
        line.send_nas(line.seal(header, &message, extra_ies)?)?;
        if self.is_script() {
            let chosen = Some(header).filter(|header| *header != usual);
            self.port().unconfirmed.replace(Some((chosen, message.clone())));
        }
        self.last_sent.replace(Some((header, message)));
        Ok(())
    }

    /// Has the messages that it `wants` come to the inbox.
    pub(crate) fn claim(&self, wants: impl Fn(&Received) -> bool + 'static) -> Claim<Received> {
        self.port().nas.claim_into(&self.inbox, Box::new(wants))
    }

    /// Waits for the answer to the last message: the first of `names`, or a refusal that is another.
    /// A script also gets whatever else it has claimed.
    pub(crate) async fn receive(&self, names: &[&'static str]) -> Outcome<Received> {
        let (since, wanted) = (self.now(), names.to_vec());
        let _claim =
            self.claim(move |it| it.nature == Nature::Answer && wanted.contains(&it.name()));
        let (time, transmissions) = match self.role {
            Role::Script { .. } => (self.response_time(), 1),
            Role::Service { .. } => (RETRANSMISSION_TIME, TRANSMISSIONS),
        };
        for left in (0..transmissions).rev() {
            match self.wait_for(time, &|| self.inbox.has_any()).await {
                // The UE has given up first, which says less than that it did not answer.
                Err(Stop::Disturbed(_)) if left + 1 < transmissions => break,
                outcome => outcome?,
            };
            if let Some(received) = self.inbox.take() {
                return Ok(received);
            }
            if let Some((header, message)) = self.last_sent.take().filter(|_| left > 0) {
                self.transmit(Some(header), message, &[])?;
            }
        }
        Err(self.missing(names[0], since))
    }

    /// The answer must be an `M`, with the protection that is due.
    pub(crate) async fn expect<M: MessageKind>(&self) -> Outcome<M> {
        self.read_checked(&self.receive(&[M::NAME]).await?)
    }

    pub(crate) fn read_checked<M: MessageKind>(&self, received: &Received) -> Outcome<M> {
        self.check_protection(received)?;
        self.read_as(received)
    }

    pub(crate) fn read_as<M: MessageKind>(&self, received: &Received) -> Outcome<M> {
        let message = received.message.clone().ok().and_then(|message| M::try_from(message).ok());
        message.ok_or_else(|| self.unexpected(M::NAME, received))
    }

    /// The stop for a wait, begun at `since`, in which `awaited` did not come.
    pub(crate) fn missing(&self, awaited: &str, since: Duration) -> Stop {
        let seconds = self.now().saturating_sub(since).as_secs_f64();
        Stop::Missing { reason: format!("no {awaited} within {seconds:.1} s"), since }
    }

    /// The stop for a message that came in place of `expected`.
    pub(crate) fn unexpected(&self, expected: &str, received: &Received) -> Stop {
        let detail = match &received.message {
            Ok(Message::SecurityModeReject(message)) => format!(" with cause {}", message.cause),
            Ok(Message::AuthenticationFailure(message)) => format!(" with cause {}", message.cause),
            Ok(_) => String::new(),
            Err(error) => format!(" ({error})"),
        };
        let reason = format!("expected {expected}, received {}{detail}", received.name());
        if received.recovers {
            return Stop::Disturbed(format!("the {} failed: {reason}", self.noun()));
        }
        Stop::deviation(reason)
    }

    /// Once the exchange is secured, every message must be protected and ciphered (4.4.4.1, 4.4.5).
    pub(crate) fn check_protection(&self, received: &Received) -> Outcome {
        let fields = Fields::of(received.name());
        let header = |fields: Fields| {
            fields
                .differs("security header type", SecurityHeader::Ciphered, received.header)
                .verify()
        };
        match &received.integrity {
            _ if !received.secured => Ok(()),
            Integrity::Failed(why) => {
                fields.differs("message authentication code", "valid", why).verify()
            }
            Integrity::Unchecked => header(fields),
            Integrity::Verified if received.header.is_ciphered() || !received.must_be_ciphered => {
                Ok(())
            }
            Integrity::Verified => self.unless_allowed(Allowance::UncipheredHeader, header(fields)),
        }
    }

    pub(crate) fn allows(&self, allowance: Allowance) -> bool {
        match &self.role {
            Role::Script { allowances, .. } => allowances.contains(&allowance),
            Role::Service { .. } => true,
        }
    }

    pub(crate) fn disallow(&mut self, allowance: Allowance) {
        if let Role::Script { allowances, .. } = &mut self.role {
            allowances.retain(|allowed| *allowed != allowance);
        }
    }

    /// Passes `outcome` on, unless it is a deviation that is overlooked.
    pub(crate) fn unless_allowed(&self, allowance: Allowance, outcome: Outcome) -> Outcome {
        match outcome {
            Err(Stop::Deviation { reason, .. }) if self.allows(allowance) => {
                let why = if self.is_script() { "allowed by the UE file" } else { "overlooked" };
                self.world.journal.finding(format!("{why}: {reason}"));
                Ok(())
            }
            other => other,
        }
    }
}
