//! The AT session, against modems that misbehave as real ones do.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

use crossbeam_channel::unbounded;
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use super::*;
use crate::link::AtPipe;

/// Echoes each command and sends what `reply` gives for it, a byte at a time, until it gives none.
fn serve(port: impl Read + Write, mut reply: impl FnMut(&str) -> Option<&'static str>) {
    let mut port = BufReader::new(port);
    let mut line = Vec::new();
    while port.read_until(b'\r', &mut line).is_ok_and(|length| length > 0) {
        let command = String::from_utf8(std::mem::take(&mut line)).unwrap();
        let Some(reply) = reply(command.trim()) else { return };
        let text = format!("{command}\r\n{}\r\n", reply.replace('\n', "\r\n"));
        let _ = text.bytes().try_for_each(|byte| port.get_mut().write_all(&[byte]));
    }
}

fn tcp_modem(
    settings: &str,
    reply: impl FnMut(&str) -> Option<&'static str> + Send + 'static,
) -> Router {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let control = router(&format!("at.address = '{}'\n{settings}", listener.local_addr().unwrap()));
    thread::spawn(move || serve(listener.accept().unwrap().0, reply));
    control
}

/// Makes `link` lead to a new pseudo-terminal, and gives its two ends.
fn plug_in(link: &Path) -> (File, File) {
    let modem =
        pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::unlockpt(&modem).unwrap();
    let device = pty::ptsname(&modem, Vec::new()).unwrap().into_string().unwrap();
    let host =
        rustix::fs::open(&device, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())
            .unwrap();
    symlink(device, link).unwrap();
    (modem.into(), host.into())
}

#[test]
fn echo_and_unsolicited_results_do_not_disturb_a_reply() {
    let mut format = 0;
    let mut control = tcp_modem("", move |command| {
        Some(match command {
            "AT+COPS=3,0" | "AT+COPS=3,1" => {
                format = u8::from(command.ends_with('1'));
                "OK"
            }
            "AT+COPS?" if format == 0 => "+QIND: SMS DONE\n+COPS: 0,0,\"FullName\",11\nOK",
            "AT+COPS?" => "+COPS: 0,1,\"SName\",11\n+CTZE: \"+04\",1,\"2026/12/31,14:38:52\"\n\nOK",
            "AT+CCLK?" => "+CME ERROR: 4",
            _ => "OK",
        })
    });
    assert_eq!(act(&mut control, Action::WatchNitz), Ok(Answer::Done));
    let expected = ShownNitz {
        full_name: Some("FullName".into()),
        short_name: Some("SName".into()),
        time_reported: Some(true),
        zone_quarter_hours: Some(4),
        daylight_saving_hours: Some(1),
        local_date: Some((2026, 12, 31)),
        local_hour: Some(14),
    };
    assert_eq!(act(&mut control, Action::ReadNitz), Ok(Answer::Nitz(expected)));
    assert_eq!(transcript(&mut control).matches("AT+CCLK?").count(), 1);
}

#[test]
fn a_refusal_is_unavailable_and_a_busy_sim_is_waited_for() {
    let mut is_busy = true;
    let mut control = tcp_modem("at.setup = ['at+cpin = 1234']", move |command| {
        Some(match command {
            "AT+CFUN=1" if std::mem::take(&mut is_busy) => "+CME ERROR: SIM busy",
            "AT+C5GNSSAIRDP=3,\"00101\"" => "+CME ERROR: operation not supported",
            _ => "OK",
        })
    });
    assert_eq!(act(&mut control, Action::SwitchOn), Ok(Answer::Done));
    let reason =
        "the UE answered AT+C5GNSSAIRDP=3,\"00101\" with +CME ERROR: operation not supported";
    assert_eq!(
        act(&mut control, Action::ReadSlices(Plmn::TEST)),
        Err(ControlError::Refused(reason.into()))
    );
    let transcript = transcript(&mut control);
    assert_eq!((transcript.matches("AT+CFUN=1").count(), transcript.contains("1234")), (2, false));
}

#[test]
fn a_late_result_is_not_taken_for_that_of_the_next_command() {
    let ((to_ue, commands), (replies, from_ue)) = (unbounded::<Vec<u8>>(), unbounded());
    let mut control = Router::new(
        &ControlSettings::default(),
        Values::default(),
        Some(AtPipe { to_ue, from_ue }),
    );
    let (mut now, mut is_late) = (Duration::ZERO, false);
    let mut act = |action| {
        control.start(action, now);
        loop {
            let reply: &[u8] = match commands.try_recv().unwrap_or_default().as_slice() {
                b"" => b"",
                b"AT+COPS=2\r" => {
                    is_late = true;
                    b""
                }
                b"AT+COPS=0\r" => b"ERROR\r\n",
                _ if std::mem::take(&mut is_late) => b"OK\r\nOK\r\n",
                _ => b"OK\r\n",
            };
            replies.send(reply.to_vec()).unwrap();
            now += Duration::from_millis(10);
            if let Some(outcome) = control.poll(now) {
                return outcome.unwrap_err().to_string();
            }
        }
    };
    assert_eq!(act(Action::Deregister), "the UE did not answer AT+COPS=2 within 180 s");
    assert_eq!(act(Action::Register), "the UE answered AT+COPS=0 with ERROR");
}

#[test]
fn a_serial_port_may_vanish_and_return_across_a_power_cycle() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("ttyUSB2");
    let mut control =
        router(&format!("at = {{ port = {link:?}, commands.switch-off = ['AT+CFUN=1,1'] }}"));
    let (modem, _host) = plug_in(&link);
    let first_life =
        thread::spawn(|| serve(modem, |command| (command != "AT+CFUN=1,1").then_some("OK")));
    assert_eq!(act(&mut control, Action::SwitchOff), Ok(Answer::Done));
    first_life.join().unwrap();
    fs::remove_file(&link).unwrap();

    control.start(Action::SwitchOn, Duration::ZERO);
    assert_eq!(control.poll(Duration::ZERO), None);
    let (modem, _host) = plug_in(&link);
    thread::spawn(|| serve(modem, |_| Some("RDY\nOK")));
    assert_eq!(eventually(|| control.poll(Duration::ZERO)), Ok(Answer::Done));
    let transcript = transcript(&mut control);
    assert!(
        transcript.contains("vanished") && transcript.matches("AT+CMEE=2").count() == 2,
        "{transcript}"
    );
}

fn port_failure(port: &Path) -> String {
    match act(
        &mut router(&format!("at.port = {port:?}\ntimeouts.port_seconds = 2")),
        Action::SwitchOn,
    ) {
        Err(ControlError::Failed(reason)) => reason,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_port_that_is_missing_or_is_a_file_is_our_failure() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(port_failure(&file.path().with_extension("gone")).ends_with("there is no such device"));
    assert!(port_failure(file.path()).ends_with("it is not a serial port"));
}

#[test]
fn a_port_that_modem_manager_holds_is_named_with_the_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let (link, program) = (folder.path().join("ttyUSB2"), folder.path().join("ModemManager"));
    let (_modem, host) = plug_in(&link);
    symlink("/bin/sh", &program).unwrap();
    let mut holder = Command::new(program)
        .args(["-c", "read line"])
        .stdin(Stdio::piped())
        .stdout(host)
        .spawn()
        .unwrap();
    let reason = port_failure(&link);
    holder.wait().unwrap();
    assert!(
        reason.contains("ModemManager has it open: `sudo systemctl stop ModemManager`"),
        "{reason}"
    );
}

fn commands_sent(control: &mut Router) -> Vec<String> {
    transcript(control).lines().filter(|line| line.starts_with("AT+")).map(String::from).collect()
}

#[test]
fn mico_mode_is_asked_for_in_the_form_that_the_modem_knows() {
    for (newer_form, expected) in
        [("OK", &["AT+CMICO=3,1"][..]), ("ERROR", &["AT+CMICO=3,1", "AT+CMICO=2,1"])]
    {
        let reply =
            move |command: &str| Some(if command == "AT+CMICO=3,1" { newer_form } else { "OK" });
        let mut control = tcp_modem("", reply);
        assert_eq!(act(&mut control, Action::SetMico(true)), Ok(Answer::Done));
        assert_eq!(commands_sent(&mut control)[1..], *expected);
        assert_eq!(act(&mut control, Action::SetMico(false)), Ok(Answer::Done));
        assert_eq!(commands_sent(&mut control), ["AT+CMICO=2,0"]);
    }
}

#[test]
fn no_carrier_ends_the_activation_of_a_context_and_no_other_command() {
    let mut control = tcp_modem("", |command| {
        Some(match command {
            "AT+CGACT=1,1" => "NO CARRIER",
            "AT+CFUN=0" => "NO CARRIER\nOK",
            _ => "OK",
        })
    });
    let refusal = ControlError::Refused("the UE answered AT+CGACT=1,1 with NO CARRIER".into());
    assert_eq!(act(&mut control, Action::EstablishPduSession), Err(refusal));
    assert_eq!(act(&mut control, Action::SwitchOff), Ok(Answer::Done));
}

#[test]
fn a_modem_that_cannot_link_messages_is_sent_no_part_of_a_long_text() {
    let mut control = tcp_modem("", |it| Some(if it == "AT+CMMS=1" { "ERROR" } else { "OK" }));
    let long = Action::SendSms { to: "123".parse().unwrap(), text: "x".repeat(400) };
    let refusal = ControlError::Refused("the UE answered AT+CMMS=1 with ERROR".into());
    assert_eq!(act(&mut control, long), Err(refusal));
}

#[test]
fn a_quectel_is_kept_from_carrier_profiles_before_its_contexts_are_deleted() {
    let file: toml::Table = crate::config::UE_FILES.text("quectel").unwrap().parse().unwrap();
    let setup = format!("at.setup = {}", file["control"]["at"]["setup"]);
    let mut control = tcp_modem(&setup, |_| Some("OK"));
    assert_eq!(act(&mut control, Action::SwitchOn), Ok(Answer::Done));
    let sent = commands_sent(&mut control);
    let place = |command| sent.iter().position(|line| line == command).unwrap();
    assert!(place("AT+QMBNCFG=\"AutoSel\",0") < place("AT+CGDCONT=2"), "{sent:?}");
}
