//! The user's commands, a UE that is a program, and adb.

use std::fs;
use std::path::Path;

use super::*;

fn is_running(pid: &str) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", pid.trim()));
    status.is_ok_and(|status| !status.contains("zombie"))
}

/// The transcript up to a line that contains `text`.
fn transcript_until(control: &mut Router, text: &str) -> String {
    let mut seen = String::new();
    eventually(|| {
        assert_eq!(control.poll(Duration::ZERO), None);
        seen += &transcript(control);
        seen.lines().any(|line| !line.starts_with('$') && line.contains(text)).then_some(())
    });
    seen
}

#[test]
fn values_reach_a_command_as_arguments_and_environment_only() {
    let mut control = router(
        r#"commands.select-plmn = ["sh", "-c", 'echo "$1 $NRSS_PLMN $NRSS_ACTION {plmn} [$NRSS_K] $2"', "sh", "{plmn}", "; $(id)"]"#,
    );
    assert_eq!(act(&mut control, Action::SelectPlmn(Some(Plmn::TEST))), Ok(Answer::Done));
    assert!(transcript(&mut control).ends_with("\n00101 00101 select-plmn {plmn} [] ; $(id)\n"));
}

#[test]
fn a_command_answers_in_the_form_of_at_replies() {
    let mut control =
        router(r#"commands.read-slices = ["echo", '+C5GNSSAIRDP: "00101",0,"",2,"03"']"#);
    let Ok(Answer::Slices(slices)) = act(&mut control, Action::ReadSlices(Plmn::TEST)) else {
        panic!()
    };
    assert_eq!(slices.allowed_3gpp, [StoredSlice { sst: 3, sd: None }]);
}

#[test]
fn a_command_that_fails_hangs_or_is_missing_is_our_failure() {
    for (command, reason) in [
        (
            r#"["sh", "-c", "echo no hub >&2; exit 3"]"#,
            "sh ended with exit status: 3; its last output: no hub",
        ),
        (r#"["sleep", "600"]"#, "sleep did not end within 3 s"),
        (r#"["/no/such/relay"]"#, "cannot run /no/such/relay"),
        (r#"["{env:NRSS_NOT_SET}"]"#, "the environment variable NRSS_NOT_SET"),
        (r#"["echo", "{plnm}"]"#, "{plnm} in the UE file has no value"),
    ] {
        let mut control =
            router(&format!("commands.switch-on = {command}\ntimeouts.command_seconds = 3"));
        let outcome = act(&mut control, Action::SwitchOn);
        assert!(
            matches!(&outcome, Err(ControlError::Failed(text)) if text.contains(reason)),
            "{outcome:?}"
        );
    }
}

#[test]
fn a_program_is_started_once_and_given_time_to_end() {
    let mut control = router(
        r#"program.run = ["sh", "-c", "trap 'echo detached; exit' TERM; cat $0; while :; do sleep 0.05; done", "{config}"]
           program.stop_signal = "TERM"
           program.stop_seconds = 100
           program.config = "imsi {imsi} key {k}\n""#,
    );
    assert_eq!(act(&mut control, Action::SwitchOff), Ok(Answer::Done));
    assert_eq!(
        [Action::SwitchOn, Action::SwitchOn].map(|on| act(&mut control, on)),
        [Ok(Answer::Done), Ok(Answer::Done)]
    );
    let started = transcript_until(&mut control, "imsi");
    assert!(
        started.ends_with("imsi 001010123456063 key (hidden)\n")
            && started.matches("$ sh").count() == 1,
        "{started}"
    );
    let config = started.lines().next().and_then(|line| line.rsplit(' ').next()).unwrap();
    assert!(fs::read_to_string(config).unwrap().contains("000102030405060708090a0b0c0d0e0f"));
    assert_eq!(act(&mut control, Action::SwitchOff), Ok(Answer::Done));
    assert!(transcript(&mut control).contains("detached") && !Path::new(config).exists());
}

#[test]
fn a_stop_command_that_fails_or_hangs_is_our_failure() {
    for stop in [r#"["false"]"#, r#"["sleep", "600"]"#] {
        let mut control = router(&format!(
            r#"program = {{ run = ["sleep", "600"], stop = {stop}, stop_seconds = 1 }}"#
        ));
        assert_eq!(act(&mut control, Action::SwitchOn), Ok(Answer::Done));
        let outcome = act(&mut control, Action::SwitchOff);
        assert!(matches!(outcome, Err(ControlError::Failed(_))), "{outcome:?}");
    }
}

#[test]
fn a_stubborn_program_and_its_children_are_never_left_running() {
    let settings = r#"program = { run = ["sh", "-c", "trap '' INT; sleep 600 & echo pids $$ $!; wait"], stop_seconds = 1 }"#;
    for is_switched_off in [true, false] {
        let mut control = router(settings);
        assert_eq!(act(&mut control, Action::SwitchOn), Ok(Answer::Done));
        let seen = transcript_until(&mut control, "pids");
        let pids: Vec<_> = seen.split_whitespace().rev().take(2).collect();
        assert!(pids.iter().all(|pid| is_running(pid)));
        if is_switched_off {
            assert_eq!(act(&mut control, Action::SwitchOff), Ok(Answer::Done));
        } else {
            drop(control);
        }
        eventually(|| (!pids.iter().any(|pid| is_running(pid))).then_some(()));
    }
}

#[test]
fn a_program_that_dies_is_reported_with_its_last_words() {
    let mut control =
        router(r#"program.run = ["sh", "-c", "printf '\\033[31mbad option\\033[0m\\n'; exit 2"]"#);
    assert_eq!(act(&mut control, Action::SwitchOn), Ok(Answer::Done));
    let reason = "sh ended by itself with exit status: 2; its last output: bad option";
    assert_eq!(
        eventually(|| control.poll(Duration::ZERO)),
        Err(ControlError::Failed(reason.into()))
    );
}

#[test]
fn a_program_that_crashes_or_quits_is_gone() {
    for ending in ["kill -KILL $$", "exit 0"] {
        let mut control = router(&format!("program.run = ['sh', '-c', '{ending}']"));
        assert_eq!(act(&mut control, Action::SwitchOn), Ok(Answer::Done));
        assert!(matches!(eventually(|| control.poll(Duration::ZERO)), Err(ControlError::Gone(_))));
    }
}

/// A stand-in for adb in `folder`. A child writes it: one that this process had open could not be
/// run by another thread.
fn install_adb(folder: &Path, script: &str) -> std::path::PathBuf {
    let adb = folder.join("adb");
    let install = std::process::Command::new("sh")
        .args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" > \"$0\" && chmod +x \"$0\""])
        .arg(&adb)
        .arg(script)
        .status();
    assert!(install.unwrap().success());
    adb
}

#[test]
fn adb_lets_nitz_set_the_zone_and_puts_back_only_what_it_changed() {
    let changes = [
        "auto_time_zone 1",
        "set_geo_detection_enabled false",
        "set_geo_detection_enabled true",
        "auto_time_zone 0",
    ];
    for (automatic, by_location, expected) in
        [("0", "true", &changes[..]), ("1", "true", &changes[1..3]), ("1", "Unknown command", &[])]
    {
        let folder = tempfile::tempdir().unwrap();
        let script = format!(
            "case \"$*\" in *'settings get'*) echo {automatic};; *is_geo*) echo {by_location};; \
             *) shift $(($# - 2)); echo \"$*\" >> \"$0.log\";; esac"
        );
        let adb = install_adb(folder.path(), &script);
        let mut control = router(&format!("adb.program = {adb:?}"));
        assert_eq!(act(&mut control, Action::WatchNitz), Ok(Answer::Done));
        let log = || fs::read_to_string(adb.with_extension("log")).unwrap_or_default();
        assert_eq!(log().lines().collect::<Vec<_>>(), expected[..expected.len() / 2]);
        drop(control);
        assert_eq!(log().lines().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn adb_works_flight_mode_and_reads_name_and_zone() {
    let folder = tempfile::tempdir().unwrap();
    let script = "case \"$*\" in *gsm.operator.alpha) echo ,FullName;; *date*) echo -0330;; esac";
    let adb = install_adb(folder.path(), script);
    let mut control =
        router(&format!("adb = {{ program = {adb:?}, serial = 'A1', reboot = true }}"));
    for action in [Action::SwitchOn, Action::SwitchOff, Action::SwitchOn] {
        assert_eq!(act(&mut control, action), Ok(Answer::Done));
    }
    let transcript = transcript(&mut control);
    let ends: Vec<_> = transcript
        .lines()
        .filter(|line| line.contains("adb -s A1 "))
        .filter_map(|line| line.rsplit(' ').next())
        .collect();
    assert_eq!(
        ends,
        ["disable", "enable", "-1", "reboot", "wait-for-disconnect", "done", "disable"]
    );
    let shown = ShownNitz {
        full_name: Some("FullName".into()),
        zone_quarter_hours: Some(-14),
        ..Default::default()
    };
    assert_eq!(act(&mut control, Action::ReadNitz), Ok(Answer::Nitz(shown)));
}

#[test]
fn adb_takes_nr_and_mobile_data_away_and_puts_them_back() {
    let folder = tempfile::tempdir().unwrap();
    let script = "case \"$*\" in *get-allowed*) echo 'GSM|NR';; *'settings get'*) echo 1;; \
        *set-allowed*) echo $7 >> \"$0.log\"; echo completed;; *) echo $4 >> \"$0.log\";; esac";
    let adb = install_adb(folder.path(), script);
    let mut control = router(&format!("adb.program = {adb:?}"));
    for action in
        [Action::Deregister, Action::Register, Action::SetMobileData(false), Action::Deregister]
    {
        assert_eq!(act(&mut control, action), Ok(Answer::Done));
    }
    drop(control);
    let (without, before) = ("1001000000000000", "10001000000000000000");
    let log = fs::read_to_string(adb.with_extension("log")).unwrap();
    assert_eq!(
        log.lines().collect::<Vec<_>>(),
        [without, before, "disable", without, before, "enable"]
    );

    let mut control =
        router(&format!("adb.program = {:?}", install_adb(folder.path(), "echo Unknown command")));
    assert!(matches!(act(&mut control, Action::Deregister), Err(ControlError::Unavailable(_))));
}
