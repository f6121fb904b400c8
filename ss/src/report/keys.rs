//! `CASE.keys/`: a Wireshark configuration folder with which the capture's IKEv2 and ESP can be read.

use nrss_wlan::KeyTable;

use super::fields::one_line;
use crate::evidence::{Entry, Record};

const PREFERENCES: &str =
    "esp.enable_encryption_decode: TRUE\nesp.enable_authentication_check: TRUE\n";

/// Their names and contents. A case without either has none.
pub(super) fn files(records: &[Record]) -> Vec<(&'static str, String)> {
    let rows = |table| -> String {
        let row = |record: &Record| match &record.entry {
            Entry::Keys(keys) if keys.table == table => Some(one_line(&keys.row) + "\n"),
            _ => None,
        };
        records.iter().filter_map(row).collect()
    };
    if rows(KeyTable::Ike).is_empty() && rows(KeyTable::Esp).is_empty() {
        return Vec::new();
    }
    let [ike, esp] = [KeyTable::Ike, KeyTable::Esp].map(|table| (table.file_name(), rows(table)));
    vec![("preferences", PREFERENCES.to_owned()), ike, esp]
}
