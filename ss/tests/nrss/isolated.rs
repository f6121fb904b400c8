//! Runs a script in namespaces of its own, where it can have ports 500 and 4500 and change routes.

use std::process::{Command, Stdio};

use crate::harness::{Bench, Ran};

/// Whatever the script starts ends with it, since it is process 1 of its namespace.
const NAMESPACES: [&str; 7] =
    ["--map-root-user", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"];
const PROLOGUE: &str =
    "set -e; PATH=$PATH:/usr/sbin:/sbin; ip link set lo up; mount -t tmpfs none /run";

/// The script finds the binary in `$NRSS`. `None` on a host that allows no namespaces.
pub(crate) fn run(bench: &Bench, script: &str) -> Option<Ran> {
    let run = |script: &str| {
        let mut unshare = Command::new("unshare");
        unshare.args(NAMESPACES).args(["sh", "-c", &format!("{PROLOGUE}\n{script}")]);
        Ran::from(
            unshare
                .env("NRSS", env!("CARGO_BIN_EXE_nrss"))
                .current_dir(bench.path(""))
                .stdin(Stdio::null()),
        )
    };
    let probe = run("");
    let refusal = format!("no namespaces can be made here: {}", probe.stderr.trim());
    nrss_test_support::require(probe.status == 0, &refusal)?;
    Some(run(script))
}

/// The same for a script that makes TUN interfaces. `soon COMMAND` repeats one until it succeeds.
pub(crate) fn run_with_tun(bench: &Bench, script: &str) -> Option<Ran> {
    const SOON: &str = r#"soon() { for _ in $(seq 600); do "$@" >/dev/null 2>&1 && return; sleep 0.2; done; cat *.log >&2; return 1; }"#;
    let is_usable = std::fs::File::options().write(true).open("/dev/net/tun").is_ok();
    nrss_test_support::require(is_usable, "it needs /dev/net/tun")?;
    run(bench, &format!("{SOON}\n{script}"))
}
