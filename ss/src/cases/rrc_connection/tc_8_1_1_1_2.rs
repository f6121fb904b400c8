//! TS 38.523-1 8.1.1.1.2: paged in a cell that two PLMNs share, the UE names itself and its PLMN.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "8.1.1.1.2",
    title: "Paging for connection: shared network",
    purposes: &[Purpose {
        text: "The UE connects with the cause mt-Access, its 5G-S-TMSI and its PLMN",
        checks: &["2-8"],
        faults: &[(Fault::WrongPagingCause, "2-8"), (Fault::WrongSetupIdentity, "2-8")],
    }],
    layout: Layout::CELL_A.changed(&[Change::Plmns(A, &[A, G])]),
    preamble: &state::idle,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").service().page().await?;
    t.step("2-8").check(TP1).service().answer_paging().await?;
    t.rrc().check_cause(EstablishmentCause::MtAccess)?;
    t.rrc().check_identity()?;
    t.rrc().check_selected_plmn(1)?;
    t.step("9b1").departs(
        "The steps for RRC_INACTIVE, which nrss lacks, are left out as for a UE without it",
    );
    t.release().await
}
