//! The UE's subscription to its own registration (RFC 3680, RFC 6665, TS 24.229 5.4.2.1).

use std::time::Duration;

use super::Registrar;
use super::registration::Binding;
use crate::{Incoming, Message, header};

/// RFC 3680 4.4.
const DEFAULT_SECONDS: u32 = 3761;

pub(super) struct Subscription {
    call: String,
    /// The From and the To of a NOTIFY.
    ours: String,
    theirs: String,
    target: String,
    event: String,
    notifications: u32,
    until: Duration,
}

impl Registrar {
    /// Accepts and notifies, or else gives the refusal to send.
    pub(super) fn subscribe(&mut self, request: &Incoming, now: Duration) -> Option<Message> {
        let message = &request.message;
        if header::bare(message.get("Event")) != "reg" {
            return Some(message.response(489).with("Allow-Events", "reg"));
        }
        let call = message.get("Call-ID");
        let earlier = self.subscription.as_ref().filter(|it| it.call == call && now < it.until);
        if earlier.is_none() && header::parameter(message.get("To"), "tag").is_some() {
            return Some(message.response(481));
        }
        let seconds = message.get("Expires").parse().unwrap_or(DEFAULT_SECONDS);
        let own = format!("<sip:scscf@{}>", request.flow.server());
        let response = message.response(200).with("Expires", seconds).with("Contact", own);
        self.subscription = Some(Subscription {
            call: call.to_owned(),
            notifications: earlier.map_or(0, |it| it.notifications),
            ours: self.agent.respond(request, response, now),
            theirs: message.get("From").to_owned(),
            target: header::uri(message.get("Contact")).to_owned(),
            event: message.get("Event").to_owned(),
            until: now + Duration::from_secs(seconds.into()),
        });
        self.notify(now);
        None
    }

    fn notify(&mut self, now: Duration) {
        let (Some(subscription), Some(binding)) = (&mut self.subscription, &self.binding) else {
            return;
        };
        let state = match subscription.until.saturating_sub(now).as_secs() {
            0 => "terminated;reason=timeout".to_owned(),
            seconds => format!("active;expires={seconds}"),
        };
        let document = registration_information(binding, subscription.notifications, now);
        subscription.notifications = subscription.notifications.wrapping_add(1);
        let request = Message::request("NOTIFY", &subscription.target)
            .with("From", &subscription.ours)
            .with("To", &subscription.theirs)
            .with("Call-ID", &subscription.call)
            .with("CSeq", format!("{} NOTIFY", subscription.notifications))
            .with("Contact", format!("<sip:scscf@{}>", binding.flow.server()))
            .with("Event", &subscription.event)
            .with("Subscription-State", state)
            .with_body("application/reginfo+xml", document);
        self.send(request, now);
    }

    /// RFC 6665 4.2.2.
    pub(super) fn take_response(&mut self, response: &Message) {
        self.subscription
            .take_if(|it| it.call == response.get("Call-ID") && response.status() == Some(481));
    }
}

fn registration_information(binding: &Binding, version: u32, now: Duration) -> String {
    let seconds = binding.until.saturating_sub(now).as_secs();
    let feature = |parameter| {
        let (name, value) = header::assignment(parameter);
        format!(r#"<unknown-param name="{}">{}</unknown-param>"#, escaped(name), escaped(value))
    };
    let features = header::parameters(&binding.contact).filter(|it| it.starts_with('+'));
    let features: String = features.map(feature).collect();
    let contact = escaped(header::uri(&binding.contact));
    let registration = |(index, identity): (usize, &String)| {
        let (identity, event) =
            (escaped(identity), if index == 0 { "registered" } else { "created" });
        format!(
            "<registration aor=\"{identity}\" id=\"r{index}\" state=\"active\">\r\n\
            <contact id=\"c{index}\" state=\"active\" event=\"{event}\" expires=\"{seconds}\">\
            <uri>{contact}</uri>{features}</contact>\r\n</registration>\r\n"
        )
    };
    let registrations: String = binding.identities.iter().enumerate().map(registration).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n\
        <reginfo xmlns=\"urn:ietf:params:xml:ns:reginfo\" version=\"{version}\" state=\"full\">\r\n\
        {registrations}</reginfo>\r\n"
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
