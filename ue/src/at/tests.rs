//! The habits of real modems.

use std::time::Duration;

use nrss_nas::{NetworkTime, TimeZone, Usim};

use super::AtPort;
use crate::nas::Nas;
use crate::{Settings, Setup, Ue};

fn ue(settings: Settings) -> Ue {
    Ue::new(Setup::new(Usim::default(), settings, 1)).unwrap()
}

/// What a UE that starts with `memory` reports when it is told that it is noon UTC in `zone`.
fn zone_report(settings: &Settings, memory: &mut Option<String>, zone: i8) -> String {
    let mut setup = Setup::new(Usim::default(), settings.clone(), 1);
    setup.memory = memory.take();
    let (mut nas, mut port, zone) = (Nas::new(setup).unwrap(), AtPort::default(), TimeZone(zone));
    port.clock.reporting = 2;
    let time = NetworkTime { year: 2026, month: 5, day: 4, hour: 12, minute: 0, second: 0, zone };
    let nitz = &mut nas.shared.nitz;
    (nitz.zone, nitz.time, nitz.unreported) = (Some(zone), Some((time, Duration::ZERO)), true);
    port.report_changes(&mut nas);
    *memory = Some(nas.shared.memory.store());
    String::from_utf8(port.take_output(Duration::ZERO)).unwrap().trim().to_owned()
}

#[test]
fn a_zone_may_be_reported_only_when_it_changes() {
    for zone_only_on_change in [false, true] {
        let (settings, mut memory) =
            (Settings { zone_only_on_change, ..Settings::default() }, None);
        let reported = [4, 4, 8].map(|zone| !zone_report(&settings, &mut memory, zone).is_empty());
        assert_eq!(reported, [true, !zone_only_on_change, true]);
    }
}

#[test]
fn a_zone_may_come_with_universal_time() {
    for (zone_with_universal_time, hour) in [(false, 13), (true, 12)] {
        let settings = Settings { zone_with_universal_time, ..Settings::default() };
        let expected = format!("+CTZE: \"+04\",0,\"2026/05/04,{hour}:00:00\"");
        assert_eq!(zone_report(&settings, &mut None, 4), expected);
    }
}

#[test]
fn slices_may_be_hidden_behind_a_bare_ok() {
    let mut ue = ue(Settings { hides_slices: true, ..Settings::default() });
    ue.at_input(b"AT+C5GNSSAIRDP=3\r", Duration::ZERO);
    assert_eq!(ue.at_output(), b"AT+C5GNSSAIRDP=3\r\r\nOK\r\n");
}

#[test]
fn an_answer_may_be_slow() {
    let mut ue = ue(Settings { at_delay_ms: 3000, ..Settings::default() });
    ue.at_input(b"AT\r", Duration::from_secs(1));
    assert_eq!(ue.next_deadline(), Some(Duration::from_secs(4)));
    ue.advance(Duration::from_millis(3999));
    assert_eq!(ue.at_output(), b"");
    ue.advance(Duration::from_secs(4));
    assert_eq!(ue.at_output(), b"AT\r\r\nOK\r\n");
    assert_eq!(ue.next_deadline(), None);
}

#[test]
fn messages_are_stored_in_either_mode_and_not_sent_without_a_network() {
    let mut ue = ue(Settings::default());
    for (typed, answer) in [
        ("ATE0\r", "ATE0|OK"),
        ("AT+CMGW=10\r", ">"),
        ("0001070181F1000002E834\x1A", "+CMGW: 1|OK"),
        ("AT+CMGW=9\r0001070181F1000002E834\x1A", ">|+CMS ERROR: 304"),
        ("AT+CMGS=10\r00\x1B", ">|OK"),
        ("AT+CMGF=1;+CMGW=\"+15\"\rЖ\x1A", ">|+CMGW: 2|OK"),
        ("AT+CMGL=\"ALL\"\r", r#"+CMGL: 1,"STO UNSENT","1",|hi|+CMGL: 2,"STO UNSENT","+15",|Ж|OK"#),
        ("AT+CMGF=0;+CMGR=2\r", "+CMGR: 2,,10|0001000291510008020416|OK"),
        ("AT+CMSS=1\r", "+CMS ERROR: 331"),
        ("AT+CMGD=1;+CPMS=\"ME\";+CMGR=1\r", "+CPMS: 1,255,1,255,1,255|+CMS ERROR: 321"),
    ] {
        ue.at_input(typed.as_bytes(), Duration::ZERO);
        let output = String::from_utf8(ue.at_output()).unwrap();
        let lines: Vec<_> = output.lines().map(str::trim).filter(|it| !it.is_empty()).collect();
        assert_eq!(lines.join("|"), answer);
    }
}
