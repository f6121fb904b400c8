//! TS 38.523-1 11.3: unified access control, for a UE of access identity 0.

mod tc_11_3_12;
mod tc_11_3_4;
mod tc_11_3_8;

use super::prelude::*;

pub(super) static CASES: &[&Case] = &[&tc_11_3_4::CASE, &tc_11_3_8::CASE, &tc_11_3_12::CASE];

/// Bars every attempt that `list`, a member of `uac-BarringInfo`, refers to the first set.
fn bar(t: &mut Test, cell: NgcCell, list: &str, entries: serde_json::Value, time: &str) -> Outcome {
    let set = json!({"uac-BarringFactor": "p00", "uac-BarringTime": time, "uac-BarringForAccessIdentity": "FE"});
    t.departs("Access identities other than 0 are barred too, so that a USIM with a special access class does not fail");
    t.cells().change_sib1(
        cell,
        &json!({"uac-BarringInfo": {list: entries, "uac-BarringInfoSetList": [set]}}),
    )
}

/// On Cell A.
fn bar_category(t: &mut Test, category: u8, time: &str) -> Outcome {
    let entries = json!([{"accessCategory": category, "uac-barringInfoSetIndex": 1}]);
    bar(t, A, "uac-BarringForCommon", entries, time)
}

fn unbar(t: &mut Test, cell: NgcCell) -> Outcome {
    t.cells().change_sib1(cell, &json!({"uac-BarringInfo": null}))
}
