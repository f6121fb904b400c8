//! PDU sessions (TS 27.007 10.1.1, 10.1.10, 10.1.11, 10.1.14, 10.1.49).

use nrss_nas::{PduAddress, SessionType};

use super::{Failure, Form, Outcome};
use crate::nas::{Nas, Profile};

const CIDS: std::ops::RangeInclusive<u8> = 1..=14;
const TYPES: [(&str, SessionType); 3] =
    [("IP", SessionType::IPV4), ("IPV6", SessionType::IPV6), ("IPV4V6", SessionType::IPV4V6)];

fn each_profile(nas: &Nas, line: impl Fn(&Profile) -> String) -> Outcome {
    Ok(nas.shared.profiles.iter().map(line).collect())
}

/// TS 23.003 9.1, or empty.
fn is_dnn(name: &str) -> bool {
    let is_label = |label: &str| {
        (1..=63).contains(&label.len())
            && label.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'-')
    };
    name.is_empty() || (name.len() < 100 && name.split('.').all(is_label))
}

/// `+CGDCONT`. With only a context identifier, it deletes that definition.
pub(super) fn define(form: Form<'_>, nas: &mut Nas) -> Outcome {
    let parameters = match form {
        Form::Set(parameters) => parameters,
        Form::Test => {
            return Ok(TYPES.map(|(name, _)| format!("+CGDCONT: (1-14),\"{name}\"")).into());
        }
        Form::Read => {
            return each_profile(nas, |Profile { cid, session_type, dnn, .. }| {
                let name = TYPES.iter().find(|(_, kind)| kind == session_type).map_or("", |t| t.0);
                format!("+CGDCONT: {cid},\"{name}\",\"{dnn}\"")
            });
        }
    };
    let (cid, dnn) = (parameters.required(0, CIDS)?, parameters.text(2).unwrap_or(""));
    let session_type = parameters.text(1).map(|asked| {
        let known = TYPES.iter().find(|(name, _)| name.eq_ignore_ascii_case(asked) && is_dnn(dnn));
        known.map(|(_, kind)| *kind).ok_or(Failure::IncorrectParameters)
    });
    let session_type = session_type.transpose()?;
    let slice = parameters.text(17).map(str::parse).transpose();
    let slice = slice.map_err(|_| Failure::IncorrectParameters)?;
    let profiles = &mut nas.shared.profiles;
    let automatic = profiles.extract_if(.., |profile| profile.cid == cid).any(|old| old.automatic);
    profiles.extend(session_type.map(|session_type| Profile {
        slice,
        automatic,
        ..Profile::new(cid, session_type, dnn)
    }));
    profiles.sort_by_key(|profile| profile.cid);
    Ok(vec![])
}

/// `+CGACT`. It answers as soon as the request is queued.
pub(super) fn activate(form: Form<'_>, nas: &mut Nas) -> Outcome {
    match form {
        Form::Test => Ok(vec!["+CGACT: (0,1)".to_owned()]),
        Form::Read => each_profile(nas, |Profile { cid, .. }| {
            format!("+CGACT: {cid},{}", u8::from(nas.active_session(*cid).is_some()))
        }),
        Form::Set(parameters) => {
            let active = parameters.required(0, 0..=1)? == 1;
            let cids = match parameters.number(1, CIDS)? {
                Some(cid) => vec![cid],
                None => nas.shared.profiles.iter().map(|profile| profile.cid).collect(),
            };
            let queued = cids.into_iter().all(|cid| nas.activate(cid, active));
            queued.then(Vec::new).ok_or(Failure::NotAllowed)
        }
    }
}

/// `+CGPADDR`, with the IPv4 address of each context that has one.
pub(super) fn addresses(form: Form<'_>, nas: &Nas) -> Outcome {
    let Form::Set(parameters) = form else { return Ok(vec![]) };
    let only = parameters.number(0, CIDS)?;
    let asked =
        nas.shared.profiles.iter().map(|p| p.cid).filter(|cid| only.is_none_or(|o| o == *cid));
    let line = |cid| match nas.active_session(cid).flatten().and_then(PduAddress::ipv4) {
        Some(address) => format!("+CGPADDR: {cid},\"{address}\""),
        None => format!("+CGPADDR: {cid}"),
    };
    Ok(asked.map(line).collect())
}

/// `+C5GQOS`, with a 5QI alone.
pub(super) fn define_quality(form: Form<'_>, nas: &mut Nas) -> Outcome {
    let Form::Set(parameters) = form else { return Ok(vec![]) };
    let (cid, five_qi) = (parameters.required(0, CIDS)?, parameters.number(1, 0..=254)?);
    let profile = nas.shared.profiles.iter_mut().find(|profile| profile.cid == cid);
    profile.ok_or(Failure::NotAllowed)?.five_qi = five_qi;
    Ok(vec![])
}

/// `+CGCMOD`. It answers as soon as the request is queued.
pub(super) fn modify(form: Form<'_>, nas: &mut Nas) -> Outcome {
    let Form::Set(parameters) = form else { return Ok(vec![]) };
    nas.modify(parameters.required(0, CIDS)?).then(Vec::new).ok_or(Failure::NotAllowed)
}
