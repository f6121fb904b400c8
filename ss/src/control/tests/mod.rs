//! The controls against a scripted modem, real processes and a scripted operator.

mod background;
mod modem;
mod operator;
mod programs;
mod replies;

use std::thread;
use std::time::{Duration, Instant};

use nrss_nas::Usim;

use super::router::Router;
use super::values::Values;
use super::*;
use crate::config::control::{ActionName, Method};

fn router(settings: &str) -> Router {
    let settings: ControlSettings = toml::from_str(settings).unwrap();
    settings.check().unwrap();
    Router::new(&settings, Values::of(&Usim::default()), None)
}

/// Polls `attempt` until it gives something. The limit only ends a test that would hang.
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        thread::sleep(Duration::from_millis(2));
    }
}

fn act(control: &mut dyn UeControl, action: Action) -> Outcome {
    control.start(action, Duration::ZERO);
    eventually(|| control.poll(Duration::ZERO))
}

fn transcript(control: &mut dyn UeControl) -> String {
    let dialogue = control.take_dialogue().into_iter().map(|(_, text)| text);
    dialogue
        .chain(control.take_output())
        .map(|line| {
            line + "
"
        })
        .collect()
}

#[test]
fn each_action_goes_to_the_first_method_that_can_do_it_unless_one_is_named() {
    let settings: ControlSettings = toml::from_str(
        r#"at.port = "/dev/null"
           adb = {}
           commands.switch-off = ["relay", "off"]
           use = { read-nitz = "adb", read-slices = "none" }"#,
    )
    .unwrap();
    let methods =
        [ActionName::SwitchOff, ActionName::SwitchOn, ActionName::ReadNitz, ActionName::ReadSlices];
    assert_eq!(
        methods.map(|action| settings.method(action, false)),
        [Method::Command, Method::At, Method::Adb, Method::None]
    );
}

#[test]
fn the_operator_is_asked_only_if_nothing_switches_the_ue_or_the_file_says_so() {
    let method = |text: &str| {
        toml::from_str::<ControlSettings>(text).unwrap().method(ActionName::ReadSlices, false)
    };
    assert_eq!(
        [method(""), method("adb = {}"), method("adb = {}\nprompt = true")],
        [Method::Prompt, Method::None, Method::Prompt]
    );
}

#[test]
fn an_action_without_a_control_is_unavailable() {
    let outcome = act(&mut router("adb = {}"), Action::SetMico(true));
    assert_eq!(
        outcome,
        Err(ControlError::Unavailable("the UE file has no control for `set-mico`".into()))
    );
}

#[test]
fn settings_that_cannot_work_are_refused() {
    for (text, problem) in [
        ("at = { port = 'a', address = 'b' }", "not both"),
        ("at.setup = [\"AT\\rATD112\"]", "one line"),
        ("commands.switch-on = []", "a program and its arguments"),
        ("program = {}", "a program and its arguments"),
        ("use.read-slices = 'adb'\nadb = {}", "not set up for it"),
    ] {
        let error = toml::from_str::<ControlSettings>(text).unwrap().check().unwrap_err();
        assert!(error.contains(problem), "{text}: {error}");
    }
}

#[test]
fn keys_in_the_settings_are_not_shown() {
    let key = "465B5CE8B199B49FAA5F0A2EE238A6BC";
    let text = format!(
        "program = {{ run = ['ue', '--k={key}', '--pin', '4712'], config = 'k: {key}', env = {{ K = '{key}', SIM_PIN = '4712' }} }}"
    );
    let shown = serde_json::to_string(&toml::from_str::<ControlSettings>(&text).unwrap()).unwrap();
    assert_eq!((shown.matches("(hidden)").count(), shown.contains(key)), (5, false));
    assert!(!shown.contains("4712"));
}
