//! Finding the target cell of a handover.

use nrss_phy::config::{SsbCase, arfcn_to_hz};
use nrss_radio::Result;

use super::connection::Connection;
use super::context::Context;
use super::serving::Serving;
use super::survey::Survey;
use crate::lower::{CellId, Request};

/// A connection between two cells. The modem reads the target's SIB1 before random access, and
/// takes the cell's common parameters from there rather than from the handover command.
pub(super) struct Handover {
    target: CellId,
    survey: Survey,
    connection: Option<Connection>,
    /// What RRC has asked for meanwhile.
    pub(super) requests: Vec<Request>,
}

impl Handover {
    pub(super) fn new(
        target: CellId,
        case: SsbCase,
        connection: Connection,
        context: &Context,
    ) -> Option<Self> {
        let mut survey = Survey::new(case, &context.front_end)?;
        survey.begin(vec![arfcn_to_hz(target.ssb_arfcn)]);
        Some(Self { target, survey, connection: Some(connection), requests: Vec::new() })
    }

    /// The new serving cell, once it is found.
    pub(super) fn advance(&mut self, context: &mut Context) -> Result<Option<Serving>> {
        let Some(cells) = self.survey.advance(&mut context.front_end, &[])? else {
            return Ok(None);
        };
        let Some(cell) = cells.iter().find(|cell| cell.id == self.target).cloned() else {
            self.survey.begin(vec![arfcn_to_hz(self.target.ssb_arfcn)]);
            return Ok(None);
        };
        context.cells = cells;
        let mut serving = Serving::new(cell, &context.front_end);
        serving.connection = self.connection.take();
        self.requests.drain(..).for_each(|request| serving.handle(request, context));
        Ok(Some(serving))
    }
}
