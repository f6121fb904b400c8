//! The SMSF, and a service centre at which every message ends (TS 23.502 4.13.3, TS 23.040).

use std::collections::VecDeque;
use std::time::Duration;

use nrss_nas::sms::{
    Address, Deliver, Endpoint, Error, Joiner, Relay, RelayBody, ShortMessage, StatusReport,
    Submit, Ticket, Undelivered, UserData,
};
use nrss_nas::{Access, End, NetworkTime};

/// The RP cause for a UE that sends without end (TS 24.011 Table 8.4).
const CONGESTION: u8 = 42;
/// So many short messages are taken in each [`PERIOD`]: more than the longest text has.
const MOST_IN_PERIOD: u32 = 300;
const PERIOD: Duration = Duration::from_secs(60);
/// The latest messages that nobody has read.
const MOST_UNREAD: usize = 32;

/// The payload of an UL NAS TRANSPORT of the type SMS.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SmsPayload {
    pub octets: Vec<u8>,
    /// The serial number of its connection.
    pub connection: u32,
}

/// Takes what the UE submits, over NAS or over IP.
#[derive(Debug, Default)]
pub struct ServiceCentre {
    joiner: Joiner,
    unread: VecDeque<ShortMessage>,
    /// When the period began, and how many have come in it.
    period: (Duration, u32),
    /// An RP cause, and how many more messages get it.
    refusal: Option<(u8, u32)>,
}

/// What comes of an RP message from the UE.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Submission {
    /// The encoded RP-ACK or RP-ERROR, if one is due.
    pub answer: Option<Vec<u8>>,
    /// The message that it has completed.
    pub whole: Option<ShortMessage>,
    /// Why it was refused or ignored.
    pub complaint: Option<String>,
    report: Option<StatusReport>,
}

impl ServiceCentre {
    /// It is in the range that North America keeps for fiction.
    pub fn address() -> Address {
        Address::international(12_025_550_100)
    }

    /// Answers the next `times` messages with an RP-ERROR of this cause.
    pub fn refuse(&mut self, cause: u8, times: u32) {
        self.refusal = Some((cause, times));
    }

    pub fn has_unread(&self) -> bool {
        !self.unread.is_empty()
    }

    /// The oldest whole message that has not been read.
    pub fn read(&mut self) -> Option<ShortMessage> {
        self.unread.pop_front()
    }

    /// `time` is for the time stamps, and `now` is the link's clock.
    pub fn take(&mut self, rpdu: &[u8], time: NetworkTime, now: Duration) -> Submission {
        let mut submission = Submission::default();
        submission.answer = Relay::answer(rpdu, End::Network, &mut |request| {
            self.submit(request, time, now, &mut submission).map_err(|(cause, why)| {
                submission.complaint = Some(why);
                cause
            })
        });
        submission
    }

    fn submit(
        &mut self,
        request: Result<RelayBody, Error>,
        time: NetworkTime,
        now: Duration,
        submission: &mut Submission,
    ) -> Result<Option<Vec<u8>>, (u8, String)> {
        let malformed = |error: Error| (error.cause(), error.to_string());
        let RelayBody::Data { tpdu, .. } = request.map_err(malformed)? else { return Ok(None) };
        let submit = Submit::decode(&tpdu).map_err(malformed)?;
        if now >= self.period.0 + PERIOD {
            self.period = (now, 0);
        }
        self.period.1 = self.period.1.saturating_add(1);
        if self.period.1 > MOST_IN_PERIOD {
            return Err((CONGESTION, format!("more than {MOST_IN_PERIOD} came in a minute")));
        }
        if let Some((cause, left @ 1..)) = &mut self.refusal {
            *left -= 1;
            return Err((*cause, "`reject_sms` says so".to_owned()));
        }
        submission.report = submit.wants_report.then(|| StatusReport::delivered(&submit, time));
        submission.whole = self.joiner.add(submit.to, submit.data);
        self.unread.extend(submission.whole.clone());
        self.unread.drain(..self.unread.len().saturating_sub(MOST_UNREAD));
        Ok(Some(Submit::acknowledgement(time)))
    }
}

/// SMS over NAS, on each access.
#[derive(Debug)]
#[non_exhaustive]
pub struct Smsf {
    pub centre: ServiceCentre,
    endpoints: [Endpoint; 2],
    last_reference: u8,
}

impl Default for Smsf {
    fn default() -> Self {
        let endpoints = Access::ALL.map(|_| Endpoint::new(End::Network));
        Self { centre: ServiceCentre::default(), endpoints, last_reference: 0 }
    }
}

impl Smsf {
    /// Its driver sends what this has to send.
    pub fn endpoint(&mut self, access: Access) -> &mut Endpoint {
        &mut self.endpoints[access as usize]
    }

    /// Takes a CP message from the UE.
    pub fn receive(
        &mut self,
        access: Access,
        payload: &[u8],
        time: NetworkTime,
        now: Duration,
    ) -> Submission {
        let (endpoint, mut submission) =
            (&mut self.endpoints[access as usize], Submission::default());
        let received = endpoint.receive(payload, now, &mut |rpdu| {
            submission = self.centre.take(rpdu, time, now);
            submission.answer.take()
        });
        let reported = submission.report.take().map_or(Ok(()), |report| {
            endpoint.send(Some(&ServiceCentre::address()), vec![report.encode()]).map(drop)
        });
        if let Err(error) = received.and(reported) {
            submission.complaint = Some(error.to_string());
        }
        submission
    }

    /// Queues a text for the UE, in as many parts as it needs.
    pub fn deliver(
        &mut self,
        access: Access,
        from: &Address,
        text: &str,
        time: NetworkTime,
    ) -> Result<Ticket, Error> {
        self.last_reference = self.last_reference.wrapping_add(1);
        let parts = UserData::split(text, self.last_reference)?;
        let tpdus = (0..parts.len()).rev().zip(parts).map(|(left, data)| {
            let mut deliver = Deliver::new(from.clone(), time, data);
            deliver.has_more = left > 0;
            deliver.encode()
        });
        self.endpoint(access)
            .send(Some(&ServiceCentre::address()), tpdus.collect::<Result<_, _>>()?)
    }

    /// `None` while that text is under way.
    pub fn outcome(&self, access: Access, ticket: Ticket) -> Option<Result<(), Undelivered>> {
        self.endpoints[access as usize].outcome(ticket)
    }
}
