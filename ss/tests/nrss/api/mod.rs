//! The API, through Python cases, `nrss ctl` and a bare socket.

mod cell;
#[cfg(feature = "soapy")]
mod guards;
mod package;
mod python;
mod sms;

use std::fs;

use crate::harness::Bench;

/// A file `NAME.py` with one case of that name. The first line of `body` is line 4.
fn write_case(bench: &Bench, name: &str, options: &str, body: &str) {
    let head = format!("from nrss import *\n@case('{name}', 'A case', {options})\ndef body(t):\n");
    let lines: String = body.lines().map(|line| format!("    {}\n", line.trim_start())).collect();
    bench.write(&format!("{name}.py"), head + &lines);
}

fn copy_example(bench: &Bench, name: &str) {
    let examples = nrss_test_support::workspace_root().join("examples");
    bench.write(name, fs::read(examples.join(name)).unwrap());
}
