//! TS 38.523-1 8.1.1.1.1: the UE finds its own identity among the records of a paging message, and
//! answers no other.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "8.1.1.1.1",
    title: "Paging for connection: multiple paging records",
    purposes: &[
        Purpose {
            text: "The UE does not answer paging for other UEs",
            checks: &["2"],
            faults: &[(Fault::AnswerAnyPaging, "2")],
        },
        Purpose {
            text: "The UE answers when its record follows others, with the cause mt-Access",
            checks: &["4-10"],
            faults: &[(Fault::ReadOnePagingRecord, "4-10"), (Fault::WrongPagingCause, "4-10")],
        },
    ],
    needs: &[Need::Quiet],
    air_seconds: 20,
    preamble: &state::idle,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let attempts = t.rrc().attempts();
    t.step("1").service().page_others().await?;
    let end = t.now() + Duration::from_secs(10);
    t.step("2").check(TP1).departs(BY_NAS);
    t.service().expect_none_for(&[ServiceType::MOBILE_TERMINATED], end).await?;
    t.rrc().rely_on_idle(attempts)?;
    t.step("3").service().page().await?;
    t.step("4-10").check(TP2).departs(
        "The steps for RRC_INACTIVE, which nrss lacks, are left out as for a UE without it",
    );
    t.service().answer_paging().await?;
    t.rrc().check_cause(EstablishmentCause::MtAccess)
}
