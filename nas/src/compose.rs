//! A message from its name and its fields: the inverse of [`crate::describe`].

use nrss_identity::Plmn;
use oxirush_nas::nas_5gs::{Nas5gmmMessageType, Nas5gsMessage, Nas5gsmMessageType};
use serde_json::{Map, Value, json};

use crate::describe::{CONTAINER, short_message};
use crate::message::{MOBILITY, SESSION, TEST_CONTROL};
use crate::{
    AccessType, ActivateTestMode, CloseTestLoop, Envelope, Error, LoopMode, Message, MessageKind,
    NssaiDeleteRequest, SecurityHeader, describe,
};

/// A kind of 5GMM, 5GSM or test-mode message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MessageType {
    name: String,
    protocol: u8,
    code: u8,
}

impl MessageType {
    pub fn all() -> impl Iterator<Item = Self> {
        let of = |protocol| (0..=u8::MAX).filter_map(move |code| Self::new(protocol, code));
        [MOBILITY, SESSION, TEST_CONTROL].into_iter().flat_map(of)
    }

    /// That of a message without security protection.
    pub fn of(plain: &[u8]) -> Option<Self> {
        match *plain {
            [protocol @ MOBILITY, 0, code, ..]
            | [protocol @ SESSION, _, _, code, ..]
            | [protocol @ TEST_CONTROL, code, ..] => Self::new(protocol, code),
            _ => None,
        }
    }

    fn new(protocol: u8, code: u8) -> Option<Self> {
        let name = match (protocol, code) {
            (TEST_CONTROL, _) => Message::decode(&[protocol, code, 0]).ok()?.name().to_owned(),
            (MOBILITY, 0x45) => crate::DeregistrationRequest::NAME.to_owned(),
            (MOBILITY, 0x46) => crate::DeregistrationAccept::NAME.to_owned(),
            (MOBILITY, 0x47) => crate::NetworkDeregistrationRequest::NAME.to_owned(),
            (MOBILITY, 0x48) => crate::NetworkDeregistrationAccept::NAME.to_owned(),
            (MOBILITY, _) => spelled(&format!("{:?}", Nas5gmmMessageType::try_from(code).ok()?))?,
            _ => spelled(&format!("{:?}", Nas5gsmMessageType::try_from(code).ok()?))?,
        };
        Some(Self { name, protocol, code })
    }

    /// As [`describe`] gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_session_management(&self) -> bool {
        self.protocol == SESSION
    }

    /// The fields that a message of this type can have.
    pub fn field_names(&self) -> Vec<String> {
        let mut names = match self.protocol {
            MOBILITY => Nas5gmmMessageType::try_from(self.code).map(|it| it.view_names()).ok(),
            SESSION => Nas5gsmMessageType::try_from(self.code).map(|it| it.view_names()).ok(),
            _ => Some(["loop-mode", "setup", "delete", "plmn", "access"].map(String::from).into()),
        }
        .unwrap_or_default();
        names.retain(|name| !HEADER.contains(&name.as_str()));
        names.push("unknown-ies".to_owned());
        names
    }

    /// Encodes a message without security protection.
    ///
    /// Some values have several codings, as a timer has several units. An IE in `coding`, which is
    /// what [`coding`] gives, keeps those octets for as long as they mean its value.
    pub fn compose(&self, fields: &Map<String, Value>, coding: &Value) -> Result<Vec<u8>, Error> {
        if self.protocol == TEST_CONTROL {
            return self.test_mode(fields)?.encode();
        }
        let mut tree = Value::Object(fields.clone());
        tree["message-type"] = self.code.into();
        // It only explains the octets beside it, which are what is sent.
        let explained =
            tree.get_mut(CONTAINER).and_then(|it| it.as_object_mut()?.shift_remove("sms"));
        if explained.is_some() && explained != short_message(fields).map(|(_, sms)| sms) {
            return Err(refusal(
                "`sms` differs from the `octets` beside it; change those, and leave it out",
            ));
        }
        let mut message = from_tree(&tree)?;
        for (ie, octets) in coding.as_object().into_iter().flatten() {
            let mut coded = tree.clone();
            coded[ie] = json!({"octets": octets});
            if let Some(same) =
                from_tree(&coded).ok().filter(|it| it.to_tree() == message.to_tree())
            {
                (tree, message) = (coded, same);
            }
        }
        message.encode().map_err(refusal)
    }

    fn test_mode(&self, fields: &Map<String, Value>) -> Result<Message, Error> {
        let wrong = |name: &str| refusal(format!("`{name}` is missing or has a wrong value"));
        let text = |name: &str| fields.get(name).and_then(Value::as_str).ok_or_else(|| wrong(name));
        let mode = || {
            let mode = fields.get("loop-mode").and_then(Value::as_u64).filter(|mode| *mode < 8);
            mode.map(|mode| LoopMode(mode as u8)).ok_or_else(|| wrong("loop-mode"))
        };
        let plmn = || match text("plmn")? {
            "all" => Ok(None),
            digits => digits.parse::<Plmn>().map(Some).map_err(|_| wrong("plmn")),
        };
        let access = || {
            let named = text("access")?;
            (1..=3)
                .map(AccessType)
                .find(|it| it.to_string() == named)
                .ok_or_else(|| wrong("access"))
        };
        Ok(match self.name() {
            ActivateTestMode::NAME => ActivateTestMode::new(mode()?).into(),
            CloseTestLoop::NAME => {
                let setup = hex::decode(text("setup")?).map_err(|_| wrong("setup"))?;
                CloseTestLoop { mode: mode()?, setup }.into()
            }
            NssaiDeleteRequest::NAME => match text("delete")? {
                "default-configured" => NssaiDeleteRequest::DefaultConfigured.into(),
                "configured" => NssaiDeleteRequest::Configured(plmn()?).into(),
                "allowed" => NssaiDeleteRequest::Allowed(plmn()?, access()?).into(),
                _ => return Err(wrong("delete")),
            },
            _ => Message::decode(&[TEST_CONTROL, self.code])?,
        })
    }
}

/// What the type of a message decides.
const HEADER: [&str; 4] =
    ["extended-protocol-discriminator", "security-header-type", "spare-half-octet", "message-type"];

/// The octets of each IE of `pdu` that its value alone would not give back, by the IE's name.
pub fn coding(pdu: &[u8]) -> Map<String, Value> {
    let differing = || {
        let envelope = Envelope::parse(pdu).ok()?;
        let plain = if envelope.header == SecurityHeader::Plain { pdu } else { envelope.payload };
        describe(plain).ok()?;
        let message = Nas5gsMessage::decode(plain).ok()?;
        let view = |message: &Nas5gsMessage| serde_json::to_value(message.to_view()).ok();
        let (own, usual) =
            (view(&message)?, view(&Nas5gsMessage::from_tree(message.to_tree()).ok()?)?);
        let ies = own.as_object()?.iter().filter(|(ie, it)| it["octets"] != usual[ie]["octets"]);
        Some(ies.map(|(ie, it)| (ie.clone(), it["octets"].clone())).collect())
    };
    differing().unwrap_or_default()
}

/// `UlNasTransport` gives `UL NAS TRANSPORT`, and `FiveGmmStatus` gives `5GMM STATUS`.
fn spelled(variant: &str) -> Option<String> {
    let mut name = String::new();
    for letter in variant.replace("FiveG", "5g").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push(' ');
        }
        name.push(letter.to_ascii_uppercase());
    }
    (!name.starts_with("UNKNOWN")).then_some(name)
}

fn from_tree(tree: &Value) -> Result<Nas5gsMessage, Error> {
    Nas5gsMessage::from_tree(serde_json::from_value(tree.clone()).map_err(refusal)?)
        .map_err(refusal)
}

fn refusal(cause: impl ToString) -> Error {
    Error::Encoding(cause.to_string().trim_start_matches("cannot encode: ").to_owned())
}
