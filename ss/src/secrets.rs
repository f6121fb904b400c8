//! Keeps keys and PINs out of text that is shown or stored.

const KEY_DIGITS: usize = 32;
const HIDDEN: &str = "(hidden)";
/// What starts the name of an AT command, in the standards and at their makers.
const COMMAND_MARKS: &[u8] = b"+^$#%!*&@_";
/// Parts of the names of the commands that take a PIN, a password, or an APDU that may hold one.
const SECRET_COMMANDS: [&str; 17] = [
    "PIN", "PUK", "PWD", "PASS", "AUTH", "LCK", "LOCK", "CACM", "CAMM", "CPUC", "CPBS", "CSIM",
    "CGLA", "CRSM", "CRLA", "CSGP", "PDPP",
];
/// Dialled, these change or unblock a PIN (TS 22.030 6.6).
const SECRET_DIAL_CODES: [&str; 2] = ["**04", "**05"];
/// The ends of the names of options and keys that are followed by a secret.
const SECRET_NAMES: [&str; 8] =
    ["PIN", "PIN1", "PIN2", "PINCODE", "PUK", "PUK2", "PASSWORD", "PASSWD"];
const SHORTEST_PIN: usize = 4;

pub(crate) fn without_secrets(text: &str) -> String {
    let lines = text.split('\n').map(|line| without_keys(&without_pin(line)));
    lines.collect::<Vec<_>>().join("\n")
}

/// A value that stands apart from its name, as an argument does from the option before it.
pub(crate) fn value_without_secrets(name: &str, value: &str) -> String {
    let is_secret = is_secret_name(name) && !value.starts_with('-');
    if is_secret { HIDDEN.to_owned() } else { without_secrets(value) }
}

fn is_secret_name(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    SECRET_NAMES.iter().any(|end| name.ends_with(end))
}

fn without_pin(line: &str) -> String {
    let start = after_secret_command(line).into_iter().chain(after_secret_name(line)).min();
    start.map_or_else(|| line.to_owned(), |start| format!("{}{HIDDEN}", &line[..start]))
}

/// A modem ignores case, and spaces anywhere outside a string (V.250 5.2.1).
fn after_secret_command(line: &str) -> Option<usize> {
    let (mut name, mut squeezed) = (None::<String>, String::new());
    for (index, c) in line.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        squeezed.push(c);
        let takes_secret = |name: &String| {
            !name.contains("PING") && SECRET_COMMANDS.iter().any(|part| name.contains(part))
        };
        if (c == '=' && name.as_ref().is_some_and(takes_secret))
            || SECRET_DIAL_CODES.iter().any(|code| squeezed.ends_with(code))
        {
            return Some(index + 1).filter(|end| line[*end..].trim() != "?");
        }
        match &mut name {
            _ if c.is_ascii() && COMMAND_MARKS.contains(&(c as u8)) => name = Some(String::new()),
            Some(name) if c.is_ascii_alphanumeric() => name.push(c.to_ascii_uppercase()),
            _ => name = None,
        }
    }
    None
}

/// As in `--pin 1234`, `pin: "1234"` and `password=word`.
fn after_secret_name(line: &str) -> Option<usize> {
    let is_gap = |c: char| !c.is_alphanumeric();
    let mut end = 0;
    line.split_inclusive(is_gap).find_map(|piece| {
        let name = piece.trim_end_matches(is_gap);
        let rest = &line[end + name.len()..];
        end += piece.len();
        let value = is_secret_name(name).then(|| rest.trim_start_matches(is_gap))?;
        let is_pin = value.bytes().take_while(u8::is_ascii_digit).count() >= SHORTEST_PIN;
        let is_assigned = rest.trim_start().starts_with('=') && !value.is_empty();
        (is_pin || is_assigned).then_some(line.len() - value.len())
    })
}

/// Hides every run of hexadecimal digits that is long enough to be a key.
fn without_keys(mut text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    while let Some(start) = text.find(|c: char| c.is_ascii_hexdigit()) {
        let (length, digits) = hex_run(&text[start..]);
        shown += &text[..start];
        shown += if digits >= KEY_DIGITS { HIDDEN } else { &text[start..][..length] };
        text = &text[start + length..];
    }
    shown + text
}

/// The length and the digits of the run that starts `text`. Whole octets may be written apart.
fn hex_run(text: &str) -> (usize, usize) {
    let (mut length, mut digits, mut rest) = (0, 0, text);
    loop {
        let group = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
        if group == 0 || digits % 2 == 1 || (digits > 0 && group % 2 == 1) {
            return (length, digits);
        }
        (length, digits) = (text.len() - rest.len() + group, digits + group);
        rest = text[length..].trim_start_matches([' ', ':', '-', '_', ',']);
        rest = rest.strip_prefix("0x").or(rest.strip_prefix("0X")).unwrap_or(rest);
    }
}

#[cfg(test)]
mod tests {
    use super::without_secrets;

    #[test]
    fn keys_are_hidden_in_each_form_that_a_ue_file_takes() {
        for separator in ["", " ", ":", "-", ", 0x"] {
            let key = ["4f"; 16].join(separator);
            assert_eq!(without_secrets(&format!("opc {key} µ")), "opc (hidden) µ");
        }
        let harmless = "2026-12-21 18:14:38 001010123456063 001010123456063 001010123456063";
        assert_eq!(without_secrets(harmless), harmless);
    }

    #[test]
    fn a_pin_is_hidden_wherever_its_command_stands() {
        assert_eq!(without_secrets("at+cmee=2;+cpin=\"1234\""), "at+cmee=2;+cpin=(hidden)");
        for harmless in
            ["AT+CPIN?", "AT+CPIN=?", "+CPIN: SIM PIN", "AT+QPING=1,\"host\"", "AT+CFUN=1"]
        {
            assert_eq!(without_secrets(harmless), harmless);
        }
    }

    #[test]
    fn no_spelling_of_a_command_shows_its_secret() {
        for command in [
            "at+cpin = 4712",
            "AT + C PIN\u{A0}= \"4712\"",
            "AT+CPIN 4712",
            "AT+CPIN2=4712",
            "AT^CPIN=4712",
            "AT+CPIN=?;+CPIN=4712",
            "AT+clck =\"SC\",0,\"4712\"",
            "AT+CPWD\t=\"SC\",\"1111\",\"4712\"",
            "AT+CGAUTH=1,1,\"user\",\"4712\"",
            "AT+CSIM=26,\"00200001084712FFFF\"",
            "ATD**04*1111*4712*4712#",
            "mmcli -i 0 --pin 4712",
            "qmicli --uim-verify-pin=PIN1,4712",
            "pin: '4712'",
        ] {
            assert!(!without_secrets(command).contains("4712"), "{command}");
        }
    }
}
