//! Sending a text in PDU mode (TS 27.005 4.3).

use nrss_nas::sms::{Address, Submit, UserData};
use nrss_network::ServiceCentre;

/// The `+CMGS` command for each part, with what is typed at its prompt. The service centre is named,
/// since a test USIM may have none. A text that is too long has no parts.
pub(super) fn commands(to: &Address, text: &str, reference: u8) -> Vec<(String, String)> {
    let centre = hex::encode_upper(Address::to_relay(Some(&ServiceCentre::address())));
    let parts = UserData::split(text, reference).unwrap_or_default().into_iter();
    let tpdus = parts.flat_map(|data| Submit::new(0, to.clone(), data).encode());
    tpdus
        .map(|tpdu| (format!("AT+CMGS={}", tpdu.len()), centre.clone() + &hex::encode_upper(tpdu)))
        .collect()
}
