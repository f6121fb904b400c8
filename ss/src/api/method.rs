//! One call of the API: its parameters, and how it is made.

use std::pin::Pin;

use serde_json::Value;

use super::params::{Param, field};
use super::refusal::Reply;
use super::session::Session;
use crate::data::{Members, names};

pub(super) type Running<'s> = Pin<Box<dyn Future<Output = Reply> + 's>>;

pub(crate) struct Method {
    pub(crate) name: &'static str,
    pub(crate) summary: &'static str,
    pub(crate) params: &'static [Parameter],
    pub(super) run: for<'s, 't> fn(&'s mut Session<'t>, &'s Members) -> Running<'s>,
}

pub(crate) struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) is_required: bool,
    pub(crate) schema: fn() -> Value,
    pub(super) check: fn(&Members, &str) -> Reply<()>,
}

pub(super) fn check<T: Param>(params: &Members, name: &str) -> Reply<()> {
    field::<T>(params, name).map(drop)
}

impl Method {
    /// The parameters of a request, with those that are given by position under their names.
    pub(super) fn name_values(&self, params: Value) -> Reply<Members> {
        let values = match params {
            Value::Array(values) => values,
            Value::Object(members) => return Ok(members),
            _ => Vec::new(),
        };
        if values.len() > self.params.len() {
            return Err(format!("`{}` has {} parameters", self.name, self.params.len()).into());
        }
        Ok(self.params.iter().map(|it| it.name.to_owned()).zip(values).collect())
    }

    fn check_names(&self, params: &Members) -> Reply<()> {
        let (known, what): (Vec<_>, _) = (
            self.params.iter().map(|it| it.name).collect(),
            format!("parameter of `{}`", self.name),
        );
        Ok(params.keys().try_for_each(|name| names::find_exact(&what, name, &known).map(drop))?)
    }

    /// For a call that is made later.
    pub(super) fn check(&self, params: &Members) -> Reply<()> {
        self.check_names(params)?;
        self.params.iter().try_for_each(|it| (it.check)(params, it.name))
    }

    pub(super) async fn call(&self, session: &mut Session<'_>, params: &Members) -> Reply {
        self.check_names(params)?;
        (self.run)(session, params).await
    }
}
