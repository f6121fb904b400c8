//! The parts of a header field's value (RFC 3261 7.3.1, 20.10, 25.1).

/// Cuts at each `separator` that is outside quotes and angle brackets.
pub(crate) fn split(value: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut is_escaped, mut is_bracketed) = (false, false, false);
    let is_cut = move |letter: char| {
        match letter {
            _ if is_escaped => is_escaped = false,
            '\\' if is_quoted => is_escaped = true,
            '"' if !is_bracketed => is_quoted = !is_quoted,
            '<' | '>' if !is_quoted => is_bracketed = letter == '<',
            _ => return letter == separator && !is_quoted && !is_bracketed,
        }
        false
    };
    value.split(is_cut).map(str::trim).filter(|part| !part.is_empty())
}

/// The name and the value of `name=value`, without quotes. A name alone has an empty value.
pub(crate) fn assignment(text: &str) -> (&str, &str) {
    let (name, value) = text.split_once('=').unwrap_or((text, ""));
    (name.trim(), value.trim().trim_matches('"'))
}

pub(crate) fn find<'a>(parts: impl Iterator<Item = &'a str>, name: &str) -> Option<&'a str> {
    parts.map(assignment).find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|it| it.1)
}

/// What stands before the parameters.
pub(crate) fn bare(value: &str) -> &str {
    split(value, ';').next().unwrap_or_default()
}

pub(crate) fn parameters(value: &str) -> impl Iterator<Item = &str> {
    split(value, ';').skip(1)
}

pub(crate) fn parameter<'a>(value: &'a str, name: &str) -> Option<&'a str> {
    find(parameters(value), name)
}

/// `value` with this parameter last, in place of any that it has of that name.
pub(crate) fn with_parameter(value: &str, name: &str, setting: impl std::fmt::Display) -> String {
    let others = parameters(value).filter(|it| !assignment(it).0.eq_ignore_ascii_case(name));
    let kept: Vec<&str> = std::iter::once(bare(value)).chain(others).collect();
    format!("{};{name}={setting}", kept.join(";"))
}

/// The URI of an address such as From or Contact.
pub(crate) fn uri(address: &str) -> &str {
    let address = bare(address);
    address.rsplit_once('<').map_or(address, |(_, uri)| uri.trim_end_matches('>'))
}

/// The host of a SIP URI, with its port if it has one.
pub(crate) fn host(uri: &str) -> &str {
    let after = uri.rsplit_once('@').or(uri.split_once(':')).map_or(uri, |(_, after)| after);
    after.split([';', '?']).next().unwrap_or_default()
}

/// The port at the end of a host, or of a Via without its parameters.
pub(crate) fn port(host: &str) -> Option<u16> {
    host.rsplit_once(':')?.1.trim().parse().ok().filter(|port| *port != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_count_only_outside_quotes_and_brackets() {
        let list =
            r#""A, \"<B>;" <sip:a@[2001:db8::1]:5062;x=1,2> ; +i="<urn:a;b>";Expires = 7, sip:c@d"#;
        let [first, second] = split(list, ',').collect::<Vec<_>>()[..] else { panic!() };
        assert_eq!((uri(first), uri(second)), ("sip:a@[2001:db8::1]:5062;x=1,2", "sip:c@d"));
        assert_eq!((port(host(uri(first))), port("[2001:db8::1]")), (Some(5062), None));
        let found = ["+i", "expires", "x"].map(|name| parameter(first, name));
        assert_eq!(found, [Some("<urn:a;b>"), Some("7"), None]);
        assert!(with_parameter(first, "expires", 9).ends_with(r#">;+i="<urn:a;b>";expires=9"#));
    }
}
