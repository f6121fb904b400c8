//! Power, network selection and registration (TS 27.007 7.3, 8.2, 10.1.9, 10.1.47, 10.1.55).

use nrss_identity::Plmn;

use super::{Failure, Form, Outcome, setting};
use crate::nas::{Nas, Standing};

/// The access technology "NR connected to a 5GCN".
const NR: u8 = 11;
const NUMERIC: u8 = 2;

#[derive(Debug, Default)]
pub(super) struct Settings {
    /// How `+COPS?` names the operator: long, short or numeric.
    name_format: u8,
    /// `<n>` of `+C5GREG`.
    reporting: u8,
    reported: Option<Standing>,
}

impl Settings {
    /// `+COPS`.
    pub(super) fn operator(&mut self, form: Form<'_>, nas: &mut Nas) -> Outcome {
        let parameters = match form {
            Form::Set(parameters) => parameters,
            Form::Read => return Ok(vec![self.current_operator(nas)]),
            Form::Test => return Ok(vec!["+COPS: ,,(0-3),(0-2)".to_owned()]),
        };
        let format = parameters.number(1, 0..=NUMERIC)?;
        match parameters.required(0, 0..=3)? {
            0 => nas.select_plmn(None),
            1 => {
                let plmn = parameters.text(2).filter(|_| format == Some(NUMERIC));
                let plmn = plmn.and_then(|text| text.parse::<Plmn>().ok());
                nas.select_plmn(Some(plmn.ok_or(Failure::IncorrectParameters)?));
            }
            2 => nas.attach(false),
            _ => {}
        }
        self.name_format = format.unwrap_or(self.name_format);
        Ok(vec![])
    }

    fn current_operator(&self, nas: &Nas) -> String {
        let mode = u8::from(nas.shared.memory.manual_plmn.is_some());
        let Standing::Registered(tai) = nas.standing() else { return format!("+COPS: {mode}") };
        let nitz = Some(&nas.shared.nitz).filter(|nitz| nitz.plmn == Some(tai.plmn));
        let name = nitz.and_then(|nitz| match self.name_format {
            0 => nitz.full_name.as_deref(),
            1 => nitz.short_name.as_deref(),
            _ => None,
        });
        let on_card = nas.shared.settings.card_network_name.as_deref();
        let name = on_card.filter(|_| self.name_format != NUMERIC).or(name);
        let name = name.map_or_else(|| tai.plmn.to_string(), escape);
        format!("+COPS: {mode},{},\"{name}\",{NR}", self.name_format)
    }

    /// `+C5GREG`.
    pub(super) fn registration(&mut self, form: Form<'_>, nas: &Nas) -> Outcome {
        match form {
            Form::Read => Ok(vec![format!("+C5GREG: {},{}", self.reporting, self.status(nas))]),
            _ => setting("+C5GREG", &mut self.reporting, 2, form),
        }
    }

    pub(super) fn report(&mut self, nas: &Nas) -> Option<String> {
        let changed = self.reported.replace(nas.standing()) != Some(nas.standing());
        (changed && self.reporting > 0).then(|| format!("+C5GREG: {}", self.status(nas)))
    }

    fn status(&self, nas: &Nas) -> String {
        let tai = match nas.standing() {
            Standing::NotTrying => return "0".to_owned(),
            Standing::Searching => return "2".to_owned(),
            Standing::Denied => return "3".to_owned(),
            Standing::Registered(tai) => tai,
        };
        let status = if tai.plmn == nas.shared.usim.imsi.home() { 1 } else { 5 };
        match self.reporting {
            2 => format!("{status},\"{:06X}\",,{NR}", tai.tac),
            _ => status.to_string(),
        }
    }
}

/// V.250 5.4.2.2: the network chooses its name, which must not end the string or the line.
fn escape(name: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' | '\0'..' ' => format!("\\{:02X}", c as u32),
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}

/// `+CFUN`. Levels 0 and 4 are both switch-off, and a reset is switch-off and on.
pub(super) fn functionality(form: Form<'_>, nas: &mut Nas) -> Outcome {
    match form {
        Form::Read => return Ok(vec![format!("+CFUN: {}", u8::from(nas.is_on()))]),
        Form::Test => return Ok(vec!["+CFUN: (0,1,4),(0,1)".to_owned()]),
        Form::Set(parameters) => {
            match (parameters.required(0, 0..=4)?, parameters.number(1, 0..=1)?) {
                (0 | 4, _) => nas.switch_off(),
                (1, reset) => {
                    if reset == Some(1) {
                        nas.switch_off();
                    }
                    nas.switch_on();
                }
                _ => return Err(Failure::IncorrectParameters),
            }
        }
    }
    Ok(vec![])
}

/// `+CGATT`.
pub(super) fn attachment(form: Form<'_>, nas: &mut Nas) -> Outcome {
    match form {
        Form::Set(_) if !nas.is_on() => Err(Failure::NotAllowed),
        Form::Set(parameters) => {
            nas.attach(parameters.required(0, 0..=1)? == 1);
            Ok(vec![])
        }
        _ => setting(
            "+CGATT",
            &mut matches!(nas.standing(), Standing::Registered(_)).into(),
            1,
            form,
        ),
    }
}

/// `+CMICO=[<n>[,<requested mode>]]`.
pub(super) fn mico(form: Form<'_>, nas: &mut Nas) -> Outcome {
    match form {
        Form::Test => Ok(vec!["+CMICO: (0-2),(0,1)".to_owned()]),
        Form::Read => {
            let (requested, current) = (nas.shared.wants_mico(), nas.in_mico_mode());
            Ok(vec![format!("+CMICO: 0,{},{}", u8::from(requested), u8::from(current))])
        }
        Form::Set(parameters) => {
            // TS 27.007 10.1.54: 0 and 1 only switch the report.
            let (is_request, mode) =
                (parameters.number(0, 0..=2)? == Some(2), parameters.number(1, 0..=1)?);
            if is_request {
                nas.request_mico(mode == Some(1));
            }
            Ok(vec![])
        }
    }
}
