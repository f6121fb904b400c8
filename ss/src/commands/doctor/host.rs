//! The host: the driver, real-time rights, the CPU's governor, and its speed.

use nrss_radio::realtime::{self, Refusal};

use super::findings::{Finding, Findings};
use crate::cells::Cell;
use crate::commands::bench::speed;
use crate::config::Profile;
use crate::radio;

pub(super) fn examine(profile: &Profile, cell: &Cell, findings: &mut Findings) {
    findings.add(match nrss_radio::soapy_driver(&radio::soapy_config(profile, &[0])) {
        Ok(driver) => Finding::ok("driver", format!("SoapySDR has the driver {driver:?}")),
        Err(error) => Finding::problem("driver", error),
    });
    if findings.has_problem() {
        return;
    }
    let cpu = radio::sample_cpu(&profile.radio);
    // On a thread that then ends, so that nothing else runs at that priority.
    let promote = move || realtime::raise_priority().and_then(|()| realtime::pin(cpu));
    let promoted = std::thread::spawn(promote).join();
    let granted = format!("the sample thread gets SCHED_FIFO on CPU {cpu}");
    findings.add(right("priority", promoted.unwrap_or(Err(Refusal::Priority)), &granted));
    findings.add(right("memory", realtime::lock_memory(), "memory can be locked"));
    let path = format!("/sys/devices/system/cpu/cpu{cpu}/cpufreq/scaling_governor");
    findings.add(governor(cpu, std::fs::read_to_string(path).ok().as_deref()));
    findings.add(fit(cell, profile.radio.sample_rate));
}

fn right(check: &'static str, outcome: Result<(), Refusal>, granted: &str) -> Finding {
    match outcome {
        Ok(()) => Finding::ok(check, granted),
        Err(refusal) => Finding::warning(check, &refusal).advise(refusal.remedy()),
    }
}

fn governor(cpu: usize, name: Option<&str>) -> Finding {
    match name.map(str::trim) {
        None => Finding::ok("governor", format!("CPU {cpu} shows no frequency scaling")),
        Some("performance") => Finding::ok("governor", format!("CPU {cpu} stays at full speed")),
        Some(name) => {
            Finding::warning("governor", format!("CPU {cpu} slows down between slots ({name})"))
                .advise("run `sudo cpupower frequency-set --governor performance`")
        }
    }
}

fn fit(cell: &Cell, sample_rate: u32) -> Finding {
    let report = match speed::measure(cell, sample_rate, 1) {
        Ok(report) => report,
        Err(error) => return Finding::warning("speed", format!("not measured: {error}")),
    };
    let (needed, slot) = (report.slot_p999_us, report.slot_us);
    let text = format!("two loaded cells take up to {needed} µs of a {slot} µs slot");
    let finding = if report.fits_real_time {
        Finding::ok("speed", text)
    } else {
        Finding::warning("speed", text)
            .advise("half of each slot should stay free: use a release build, a 10 MHz profile or a faster host")
    };
    finding.with("slot_p999_us", needed).with("slot_us", slot)
}

#[cfg(test)]
mod tests {
    use super::super::findings::Status;

    #[test]
    fn only_a_governor_that_scales_is_warned_of() {
        let statuses = [None, Some("performance\n"), Some("powersave\n")]
            .map(|name| super::governor(1, name).status);
        assert_eq!(statuses, [Status::Ok, Status::Ok, Status::Warning]);
    }
}
