//! A template names only the fields that matter.

use serde_json::{Value, json};

use super::{Kind, Members};
use crate::results::Mismatch;

/// Stands for any value, in a field that must be present.
const ANY: &str = "*";

/// Where the message in `octets` differs from `template`.
///
/// A slip of the pen must not fail a UE. So a template that differs must give a message that can
/// be encoded, and is compared as that message reads, where `22` is `congestion`.
pub(crate) fn mismatches(
    kind: &Kind,
    octets: &[u8],
    template: &Members,
) -> Result<Vec<Mismatch>, String> {
    let (received, template) = (Value::from(kind.fields(octets)?), kind.spelled(template)?.into());
    let compose = |template: &Value| {
        let mut wanted = received.as_object().cloned().unwrap_or_default();
        apply(template, &mut wanted);
        kind.compose(&wanted, &Value::Null).map_err(|why| format!("the template is wrong: {why}"))
    };
    for (name, probe) in probes(&template, &received) {
        let is_unknown = |why: &String| {
            why.contains(&format!("{name}`"))
                && ["no member", "unknown member", "no name"].iter().any(|it| why.contains(it))
        };
        compose(&probe).err().filter(is_unknown).map_or(Ok(()), Err)?;
    }
    let mut literal = Vec::new();
    compare("", &template, &received, &mut literal);
    if literal.is_empty() {
        return Ok(literal);
    }
    match compose(&template) {
        // A template need not be complete where the message has something else.
        Err(why) if why.ends_with("is not written") || why.ends_with("it is missing") => {}
        wanted => {
            if Value::from(kind.fields(&wanted?)?) == received {
                literal.retain(|it| it.expected.contains(ANY) || it.expected == "present");
            }
        }
    }
    Ok(literal)
}

/// For each name that `received` lacks and `template` gives no value, a template that gives it
/// one, so that the codec says whether it knows the name.
fn probes<'t>(template: &'t Value, received: &Value) -> Vec<(&'t str, Value)> {
    let mut all = Vec::new();
    for (key, member) in template.as_object().into_iter().flatten() {
        let mut inner = probes(member, &received[key]);
        if (member.is_null() || member == ANY) && received[key].is_null() {
            inner.push((key, 0.into()));
        }
        all.extend(inner.into_iter().map(|(name, probe)| (name, json!({key: probe}))));
    }
    for (index, item) in template.as_array().into_iter().flatten().enumerate() {
        let inner = probes(item, &received[index]);
        all.extend(inner.into_iter().map(|(name, probe)| (name, json!([probe]))));
    }
    all
}

fn compare(path: &str, template: &Value, received: &Value, found: &mut Vec<Mismatch>) {
    let inside = |key: &dyn ToString| match path {
        "" => key.to_string(),
        _ => format!("{path}.{}", key.to_string()),
    };
    match (template, received) {
        (Value::Object(members), Value::Object(_)) => {
            members.iter().for_each(|(key, it)| compare(&inside(key), it, &received[key], found));
        }
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            for (index, (item, other)) in items.iter().zip(others).enumerate() {
                compare(&inside(&index), item, other, found);
            }
        }
        _ if template == received || (template == ANY && !received.is_null()) => {}
        _ => found.push(Mismatch {
            field: path.to_owned(),
            expected: in_words(template),
            received: in_words(received),
        }),
    }
}

fn in_words(value: &Value) -> String {
    match value {
        Value::Null => "absent".to_owned(),
        Value::String(text) if text == ANY => "present".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// Changes `members` so that they fit `template`.
pub(crate) fn apply(template: &Value, members: &mut Members) {
    for (key, wanted) in template.as_object().into_iter().flatten() {
        match applied(wanted, members.get(key).unwrap_or(&Value::Null)) {
            Value::Null => drop(members.shift_remove(key)),
            value => drop(members.insert(key.clone(), value)),
        }
    }
}

fn applied(template: &Value, received: &Value) -> Value {
    match template {
        Value::Object(wanted) => {
            let mut members = received.as_object().cloned().unwrap_or_default();
            // Another alternative of a choice, as `suci` is of `guti`, takes its place.
            if members.len() == 1 && wanted.keys().all(|key| !members.contains_key(key)) {
                members.retain(|_, value| value.is_number());
            }
            apply(template, &mut members);
            if members.is_empty() && !wanted.is_empty() { Value::Null } else { members.into() }
        }
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, it)| applied(it, &received[index])).collect()
        }
        _ if template == ANY => received.clone(),
        _ => template.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn differences(template: Value) -> Result<Vec<String>, String> {
        let kind = Kind::named("registration reject", Kind::of_nas())?;
        let reject = hex::decode("7e0044165f012a").unwrap();
        let found = mismatches(&kind, &reject, template.as_object().unwrap())?;
        Ok(found
            .iter()
            .map(|it| format!("{}: {} {}", it.field, it.expected, it.received))
            .collect())
    }

    #[test]
    fn a_template_checks_what_it_names_and_its_own_slips_are_no_difference() {
        let fitting = json!({"5GMM cause": 22, "t3346-value": "*", "t3502-value": null});
        assert_eq!(differences(fitting), Ok(vec![]));
        assert_eq!(differences(json!({"t3346-value": 60})).unwrap(), ["t3346-value: 60 600"]);
        assert_eq!(differences(json!({"t3346-value": null})).unwrap(), ["t3346-value: absent 600"]);
        assert_eq!(
            differences(json!({"t3502-value": "*"})).unwrap(),
            ["t3502-value: present absent"]
        );
        assert!(differences(json!({"t3346": 60})).unwrap_err().ends_with("is `t3346-value`"));
        assert!(
            differences(json!({"5gmm-cause": "congestoin"})).unwrap_err().contains("congestoin")
        );
    }

    #[test]
    fn another_alternative_is_a_difference_and_an_unknown_one_is_a_slip() {
        let kind = Kind::named("identity response", Kind::of_nas()).unwrap();
        let imeisv = hex::decode("7e005c00090510000000000000f1").unwrap();
        let count = |identity: Value| {
            let template = Members::from_iter([("mobile-identity".to_owned(), identity)]);
            mismatches(&kind, &imeisv, &template).map(|found| found.len())
        };
        assert_eq!(count(json!({"imeisv": "*", "imei": null})), Ok(0));
        assert_eq!(count(json!({"imei": "*"})), Ok(1));
        assert_eq!(count(json!({"guti": {"tmsi": 5}})), Ok(1));
        for slip in [json!({"imeisvv": "*"}), json!({"imie": null})] {
            assert!(count(slip).unwrap_err().contains("no name"));
        }
    }
}
