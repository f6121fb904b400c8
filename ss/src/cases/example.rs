use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "example",
    title: "Identification of a connected UE",
    purposes: &[Purpose {
        text: "The UE gives its IMEISV when asked",
        checks: &["2"],
        faults: &[(Fault::ImeiForImeisv, "2")],
    }],
    preamble: &state::connected,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").send(IdentityRequest::new(IdentityType::IMEISV)).await?;
    let response = t.step("2").check(TP1).expect::<IdentityResponse>().await?;
    Fields::of(IdentityResponse::NAME)
        .equal("type of identity", IdentityType::IMEISV, response.identity.kind())
        .verify()?;
    t.step("3").release().await
}
