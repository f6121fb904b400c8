//! The calls. Their schema is made from this table.

use std::rc::Rc;
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::sms::Address;
use nrss_nas::{
    EapBody, IdentityRequest, IdentityType, MessageKind, NetworkTime, NssaiDeleteRequest,
    RegistrationRequest, SecurityHeader, TimeZone,
};
use serde_json::{Value, json};

use super::client::{self, MAX_REQUEST_BYTES, MAX_WAITING_REQUESTS};
use super::method::{Method, Parameter, Running, check};
use super::params::{Octets, Param, choices, field};
use super::refusal::{Refusal, Reply};
use super::session::{Role, Session};
use super::{radio, rules, status};
use crate::cells::{Level, NgcCell};
use crate::control::Action;
use crate::data::{Kind, Members, names};
use crate::fields::Fields;
use crate::script::nitz::Nitz;
use crate::script::security::Flaw;
use crate::script::slices::clear_slices;
use crate::script::sms;
use crate::services::sms::universal_time;
use crate::stop::Stop;

macro_rules! methods {
    ($s:ident; $($(#[doc = $doc:literal])+ $name:literal($($param:ident: $type:ty),*) $body:block)*) => {
        static METHODS: &[Method] = &[$(Method {
            name: $name,
            summary: concat!($($doc),+).trim_ascii(),
            params: &[$(Parameter {
                name: stringify!($param),
                is_required: <$type>::IS_REQUIRED,
                schema: <$type>::schema,
                check: check::<$type>,
            }),*],
            run: {
                #[allow(unused_variables, unreachable_code, clippy::diverging_sub_expression, reason = "some only refuse")]
                fn run<'s>($s: &'s mut Session<'_>, params: &'s Members) -> Running<'s> {
                    Box::pin(async move {
                        $(let $param: $type = field(params, stringify!($param))?;)*
                        Ok(Value::from($body))
                    })
                }
                run
            },
        }),*];
    };
}

/// What the user of the UE does.
#[derive(Debug, Clone, Copy)]
enum UserAction {
    EstablishPduSession,
    OpenExtraPduSession,
    CloseExtraPduSession,
    Deregister,
    Register,
    MicoOn,
    MicoOff,
}

choices! {
    UserAction = {
        use UserAction::*;
        [EstablishPduSession, OpenExtraPduSession, CloseExtraPduSession, Deregister, Register, MicoOn, MicoOff]
    };
}

methods! { s;
    /// Gives this schema.
    "rpc.discover"() { schema() }
    /// Gives the API's version, the time, the state of the UE, the cells and the rules.
    "status"() { status::of_world(&s.world, s.t.peer().access, s.rules.as_deref()) }
    /// Gives the latest measurements of the radio link, or null on a link without samples.
    "radio"() { radio::of_world(&s.world) }
    /// Has each message and remark sent as an `event` from now on.
    "subscribe"() { s.outbox.take().into_iter().for_each(|outbox| client::stream(&s.world, outbox)) }
    /// Lets time pass on the link's clock.
    "wait"(seconds: Duration) { s.t.wait(seconds).await? }

    /// Declares the case. It is the first call to `nrss run --socket`.
    "declare"(cases: Vec<Members>) { Err::<(), _>("only the first call to `nrss run` declares")? }
    /// Begins a step. A check in the step before has passed.
    "step"(label: String) { _ = s.t.step(&label) }
    /// Makes the present step a check of a purpose, the first unless another is named.
    "check"(purpose: Option<u8>) {
        let (purpose, purposes) = (purpose.unwrap_or(1), s.require_case()?);
        if !(1..=purposes).contains(&purpose.into()) {
            return Err(format!("purpose {purpose} is not declared; there are {purposes}").into());
        }
        s.memory.has_checked = true;
        _ = s.t.check(purpose);
    }
    /// Leaves the present check inconclusive, and goes on.
    "cannot_check"(reason: String) { s.require_case().map(|_| s.t.cannot_check(reason))? }
    /// Reports where the step departs from a printed text.
    "departs"(text: String) { s.require_case().map(|_| _ = s.t.departs(&text))? }
    /// Reports something that does not change the verdict.
    "finding"(text: String) { s.t.finding(text) }
    /// Ends the case for something that the UE did. It fails unless something else explains it.
    "fail"(reason: String) { s.require_case().and(Err::<(), _>(Stop::deviation(reason).into()))? }
    /// Ends the case as inconclusive.
    "inconclusive"(reason: String) { s.require_case().and(Err::<(), _>(Stop::Inconclusive(reason).into()))? }
    /// Ends the case in error, for a fault of the script.
    "abort"(reason: String) { s.require_case().and(Err::<(), _>(Stop::Error(reason).into()))? }
    /// Ends the script, which has run to its end.
    "end"() { s.require_case().map(|_| s.memory.has_ended = true)? }

    /// Sends a 5GMM, 5GSM, test-mode, DL-DCCH or SIP message. NAS has the connection's protection unless
    /// `header` names another.
    "send"(message: Kind, fields: Option<Members>, header: Option<SecurityHeader>) {
        s.send(&message, fields.unwrap_or_default(), header).await?
    }
    /// Sends any octets as a NAS message. With the header `plain` they go exactly as given.
    "send_nas"(octets: Octets, header: Option<SecurityHeader>) { s.send_nas(octets.0, header).await? }
    /// Sends any octets on DL-DCCH.
    "send_rrc"(octets: Octets) { s.send_rrc(octets.0).await? }
    /// Waits for a message that fits the template `fields`, and gives all its fields.
    "expect"(message: Kind, fields: Option<Members>, within: Option<Duration>) {
        s.expect(message, &fields.unwrap_or_default(), within).await?
    }
    /// Compares the message that was expected last with another template.
    "verify"(fields: Members) { s.verify(&fields).await? }
    /// No such message may come for this long.
    "expect_none"(message: Kind, seconds: Duration) { s.expect_none(&message, seconds).await? }
    /// Keeps each such message from its service, for `expect` to take.
    "claim"(message: Kind) { s.claim(&message, Rc::new(|| true))? }
    /// Ends that claim.
    "unclaim"(message: Kind) { s.unclaim(&message) }

    /// Takes each message `on` from its service, and makes the calls in `then` in its place.
    "rule"(on: Kind, then: Vec<Members>, times: Option<u32>) {
        s.rules()?.answer(&s.world, s.t.peer().access, on, then, times, read_call)?
    }
    /// A rule that rejects each REGISTRATION REQUEST, or another request `on`. `t3346` is the
    /// back-off in seconds, for 5GSM too.
    "reject"(cause: Value, t3346: Option<u32>, times: Option<u32>, on: Option<Kind>, fields: Option<Members>) {
        let on = on.map_or_else(|| Kind::named(RegistrationRequest::NAME, Kind::of_nas()), Ok)?;
        let then = rules::rejection(&on, fields.unwrap_or_default(), cause, t3346)?;
        s.rules()?.answer(&s.world, s.t.peer().access, on, then, times, read_call)?
    }
    /// A rule that leaves each such message unanswered.
    "ignore"(on: Kind, times: Option<u32>) {
        s.rules()?.answer(&s.world, s.t.peer().access, on, Vec::new(), times, read_call)?
    }
    /// A rule that changes fields of each such NAS message that the network sends.
    "amend"(message: Kind, fields: Members, times: Option<u32>) {
        s.rules()?.amend(&s.world, message, fields, times)?
    }
    /// Ends one rule, or all.
    "clear"(rule: Option<u32>) { s.rules()?.clear(rule)? }

    /// Switches the UE on.
    "switch_on"() { s.t.ue().switch_on().await? }
    /// Switches the UE off. In a case, a registered UE must de-register.
    "switch_off"() {
        match (s.role, s.t.peer().context(|context| context.is_registered())) {
            (Role::Guest, _) => s.t.ue().trigger(Action::SwitchOff).await?,
            (_, true) => s.t.ue().switch_off().await?,
            (_, false) => s.t.ue().switch_off_unchecked().await?,
        }
    }
    /// Has the UE's user do something, through its controls.
    "act"(action: UserAction) {
        match action {
            UserAction::Deregister if s.role != Role::Guest => s.t.deregistration().by_user().await?,
            UserAction::Deregister => s.t.ue().trigger(Action::Deregister).await?,
            UserAction::Register => s.t.deregistration().undo().await?,
            UserAction::EstablishPduSession => s.t.ue().trigger(Action::EstablishPduSession).await?,
            UserAction::OpenExtraPduSession => s.t.ue().trigger(Action::OpenExtraPduSession).await?,
            UserAction::CloseExtraPduSession => s.t.ue().trigger(Action::CloseExtraPduSession).await?,
            UserAction::MicoOn => s.t.ue().trigger(Action::SetMico(true)).await?,
            UserAction::MicoOff => s.t.ue().trigger(Action::SetMico(false)).await?,
        }
    }
    /// Has the user select a PLMN by hand, or without one go back to automatic selection.
    "select_plmn"(plmn: Option<Plmn>) { s.t.ue().trigger(Action::SelectPlmn(plmn)).await? }
    /// Takes the PLMN of a cell off the forbidden list. The UE is off before and after.
    "unforbid"(cell: NgcCell) { s.t.storage().unforbid(cell).await? }

    /// Sets the power of one cell, by name or in decibels from a serving cell's.
    "level"(cell: NgcCell, level: Level) { s.t.cells().set_levels(&[(cell, level)]).await? }
    /// Makes one cell the serving cell, and turns the others off.
    "serve_only"(cell: NgcCell) { s.t.cells().serve_only(cell).await? }
    /// Gives a cell another tracking area code in SIB1, and announces the change.
    "change_tracking_area"(cell: NgcCell, tac: u32) { s.t.cells().change_tracking_area(cell, tac)? }
    /// Makes a cell's SIB1 fit the template `fields`, and announces the change.
    "system_information"(cell: NgcCell, fields: Members) { s.t.cells().change_sib1(cell, &fields.into())? }
    /// Releases the connection, if there is one.
    "release"() { s.t.release().await? }
    /// Hands the connected UE over to another cell.
    "hand_over"(cell: NgcCell) { s.t.rrc().hand_over(cell).await? }
    /// Stops or resumes the RLC acknowledgement of NAS messages, from the last one on.
    "withhold_acknowledgements"(withhold: bool) { s.t.rrc().withhold_acknowledgements(withhold)? }
    /// Answers the next request for an RRC connection with RRCReject.
    "reject_connection"(wait_seconds: Option<u8>, within: Option<Duration>) {
        let time = within.unwrap_or(s.t.search_time());
        let attempt = s.t.rrc().expect_attempt(time).await?;
        s.t.rrc().reject(attempt, wait_seconds)?
    }

    /// A whole initial registration, from the request to the PDU sessions. `fields` change the accept.
    "register"(fields: Option<Members>) {
        let request = Kind::named(RegistrationRequest::NAME, Kind::of_nas())?;
        let initial = json!({"registration-type": "initial-registration"});
        s.expect(request, &Members::from_iter([("5gs-registration-type".to_owned(), initial)]), None).await?;
        s.t.security().secure().await?;
        s.accept(&fields.unwrap_or_default()).await?;
        s.t.registration().complete().await?
    }
    /// Authentication, NAS and AS security and the capability enquiry, unless they are done.
    "secure"() { s.t.security().secure().await? }
    /// Authentication and NAS security, unless NAS is protected on this connection.
    "protect"() {
        if !s.t.connection(|ours| ours.nas_secured)? {
            s.t.security().secure_nas().await?;
        }
    }
    /// Sends a 5G-AKA challenge with a flaw. The UE must refuse it with the cause that is due.
    "flawed_challenge"(flaw: Flaw) {
        let challenge = s.t.security().flawed_challenge(flaw);
        s.t.send(challenge.request()).await?;
        s.t.security().expect_refusal(&challenge, flaw).await?
    }
    /// Authenticates anew, by EAP-AKA' if `eap` or else by 5G-AKA, and takes the keys into use.
    "authenticate"(eap: Option<bool>) {
        let keys = match eap {
            Some(true) => {
                let keys = s.t.eap().authenticate(0).await?;
                s.t.eap().conclude(0, EapBody::Success).await.map(|()| keys)?
            }
            _ => s.t.security().authenticate().await?,
        };
        let algorithms = s.t.algorithms();
        s.t.security().take_into_use(keys, algorithms).await?
    }
    /// Gives the REGISTRATION REQUEST under way with its ciphered IEs, securing NAS if that is needed.
    "whole_request"() {
        let octets = s.whole_request().await?;
        crate::data::describe(None, &octets).map_err(Stop::Error)?.1
    }
    /// Sends the default REGISTRATION ACCEPT. `fields` replace IEs, and a null takes one out.
    "accept"(fields: Option<Members>) { s.accept(&fields.unwrap_or_default()).await? }
    /// Expects REGISTRATION COMPLETE, and then the PDU sessions that the UE file declares.
    "complete"() { s.t.registration().complete().await? }
    /// Asks for an identity, and checks that the answer is of that type.
    "identify"(identity: IdentityType) {
        s.t.send(IdentityRequest::new(identity)).await?;
        s.t.security().expect_identity(identity).await?
    }
    /// Pages the UE once, by its 5G-GUTI.
    "page"() { s.t.service().page().await? }
    /// Expects the SERVICE REQUEST that answers paging, and accepts it.
    "answer_paging"() { s.t.service().answer_paging().await? }
    /// Both of those: from idle to connected.
    "connect"() { s.t.service().connect().await? }
    /// Pages the UE twice. It must not answer.
    "confirm_unreachable"() { s.t.service().confirm_unreachable().await? }
    /// Accepts the SERVICE REQUEST that was expected last, with its bearers.
    "accept_service"() {
        let request = s.memory.service_request.take().ok_or("no SERVICE REQUEST has been expected")?;
        s.t.service().accept(&request).await?
    }
    /// Gives the default answer to the 5GSM message that was expected last, with its bearers.
    "answer_session"() {
        let request = s.memory.session_request.take().ok_or("no 5GSM message has been expected")?;
        let answer = s.t.sessions().default_answer(&request);
        s.t.sessions().send(answer).await?
    }
    /// Gives the default answer to the SIP request that was expected last.
    "answer_sip"() { crate::services::ims::answer(&s.world, s.sip_request()?) }
    /// Puts new PDU sessions in one slice, or without `sst` in the one that the UE asks for.
    "use_slice"(sst: Option<u8>) { s.t.sessions().use_slice(sst) }
    /// Gives the slices that the UE has stored for a PLMN. If they cannot be read it gives null, and
    /// the present check is left open.
    "read_slices"(plmn: Plmn) { s.t.slices().read(plmn).await?.map(status::of_slices) }
    /// The UE's allowed NSSAI must be exactly these slice types.
    "expect_allowed"(ssts: Vec<u8>) { s.t.slices().expect_allowed(&ssts).await? }
    /// Has the UE delete its slices, or only its configured NSSAI. One without test mode is not failed.
    "clear_slices"(only_configured: Option<bool>) {
        match only_configured {
            Some(true) => s.t.slices().tidy(&[NssaiDeleteRequest::Configured(None)]).await?,
            _ => clear_slices(s.t).await?,
        }
    }
    /// Sends the network's names and time. `time` is universal, as in 2030-12-31T13:38:52Z, and
    /// `zone` is in hours.
    "send_nitz"(full_name: String, short_name: String, time: String, zone: i8, daylight_saving: u8) {
        let (full_name, short_name, time) = (full_name.into(), short_name.into(), network_time(&time, zone)?);
        let nitz = Nitz { full_name, short_name, time, daylight_saving_hours: daylight_saving };
        let not_watching = s.t.ue().ask(Action::WatchNitz).await?.err();
        s.t.send(nitz.command()).await?;
        s.memory.nitz = Some((nitz, not_watching));
    }
    /// The UE must show what `send_nitz` gave it.
    "expect_nitz"() {
        let (nitz, not_watching) = s.memory.nitz.take().ok_or("`send_nitz` must come first")?;
        nitz.expect_shown(s.t, not_watching).await?
    }
    /// Sends a short message over NAS, and waits until the UE has acknowledged it. An idle UE is paged.
    "sms"(text: String, sender: Option<Address>) {
        s.t.sms().deliver(&sender.unwrap_or_else(sms::correspondent), &text).await?
    }
    /// Has the UE send a short message, through its controls.
    "compose_sms"(text: String, to: Option<Address>) {
        s.t.ue().trigger(Action::SendSms { to: to.unwrap_or_else(sms::correspondent), text }).await?
    }
    /// Gives the oldest short message from the UE that has not been read. It must have `text`.
    "expect_sms"(text: Option<String>, within: Option<Duration>) {
        let time = within.unwrap_or(s.t.response_time());
        let message = s.t.sms().expect(time).await?;
        if let Some(text) = text {
            Fields::of("SMS").equal("text", format!("{text:?}"), message.to_string()).verify()?;
        }
        status::of_short_message(&message)
    }
    /// Answers the next short message from the UE, or the next `times`, with RP-ERROR.
    "reject_sms"(cause: u8, times: Option<u32>) {
        let cause = Some(cause).filter(|it| *it < 128).ok_or("an RP cause is 0 to 127")?;
        s.world.network().smsf.centre.refuse(cause, times.unwrap_or(1))
    }
    /// Closes the test loop in mode B, which returns each packet after a delay in seconds.
    "close_test_loop"(delay: u8) { s.t.test_loop().close(delay).await? }
    /// Sends a packet on a data bearer, and gives its PDU session.
    "send_packet"() { s.t.test_loop().send_packet().await? }
    /// The test loop must return that packet.
    "expect_packet_back"() { s.t.test_loop().expect_packet_back().await? }
}

/// [`Nitz`] can check only a time that its zone leaves in the same day.
fn network_time(text: &str, zone: i8) -> Reply<NetworkTime> {
    let read = || {
        let time = universal_time(humantime::parse_rfc3339_weak(text).ok()?);
        let zone = Some(zone).filter(|zone| (-12..=14).contains(zone))?;
        time.hour.checked_add_signed(zone).filter(|local| *local < 24 && text.starts_with("20"))?;
        Some(NetworkTime { zone: TimeZone(4 * zone), ..time })
    };
    read().ok_or_else(|| {
        "`time` must be as in 2030-12-31T13:38:52Z, and `zone` must keep it in that day".into()
    })
}

impl Method {
    pub(crate) fn all() -> &'static [Self] {
        METHODS
    }

    pub(crate) fn named(name: &str) -> Result<&'static Self, Refusal> {
        let known: Vec<_> = METHODS.iter().map(|method| method.name).collect();
        names::find("method", name, &known).map(|index| &METHODS[index]).map_err(Refusal::NoMethod)
    }

    pub(super) async fn dispatch(session: &mut Session<'_>, call: Reply<(String, Value)>) -> Reply {
        let (name, params) = call?;
        let method = Self::named(&name)?;
        method.call(session, &method.name_values(params)?).await
    }
}

fn read_call(call: &Members) -> Reply<(&'static Method, Members)> {
    let form = r#"each call is {"method": NAME, "params": {…}}"#;
    let method = Method::named(call.get("method").and_then(Value::as_str).ok_or(form)?)?;
    let params = call.get("params").map_or(Some(Members::new()), |it| it.as_object().cloned());
    let params = params.ok_or(form)?;
    method.check(&params).map(|()| (method, params))
}

/// The API as an OpenRPC document.
pub(crate) fn schema() -> Value {
    let parameter = |it: &Parameter| json!({"name": it.name, "required": it.is_required, "schema": (it.schema)()});
    let method = |it: &Method| {
        let params: Value = it.params.iter().map(parameter).collect();
        json!({"name": it.name, "summary": it.summary, "params": params, "result": {"name": "result", "schema": {}}})
    };
    json!({
        "openrpc": "1.3.2",
        "info": {"title": "nrss", "version": super::VERSION.to_string()},
        "methods": METHODS.iter().map(method).collect::<Value>(),
        "x-limits": {"request_bytes": MAX_REQUEST_BYTES, "waiting_requests": MAX_WAITING_REQUESTS},
    })
}
