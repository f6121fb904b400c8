//! TS 38.523-1 9.1.5.2.4: NAS signalling connection recovery after radio link failure.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.2.4",
    title: "Mobility registration update: the lower layer requests NAS signalling connection recovery",
    purposes: &[Purpose {
        text: "After an RRC connection failure, the UE performs a mobility registration",
        checks: &["4"],
        faults: &[(Fault::NoConnectionRecovery, "4")],
    }],
    // With the default of 30 s the UE would try re-establishment, where it must have gone idle.
    layout: Layout::CELL_A.changed(&[Change::T311(A, Duration::from_secs(3))]),
    preamble: &state::connected,
    body: &body,
    ..Case::USUAL
};

/// For the UE to notice the loss, on top of T310 and T311.
const MARGIN: Duration = Duration::from_millis(1200);

async fn body(t: &mut Test) -> Outcome {
    let (guti, cell) = (t.guti()?, t.cell(A)?);
    t.step("1").departs(
        "The steps are those of TS 38.523-3, and the messages those of the printed tables",
    );
    t.departs("The suite names the SSB in radioLinkMonitoringConfig. Here the UE monitors it by default (TS 38.213 5)");
    t.rrc().release_locally()?;
    t.cells().set_levels(&[(A, Level::Off)]).await?;
    t.step("2").wait(cell.recovery_time + MARGIN).await?;
    t.step("3").cells().set_levels(&[(A, Level::Serving)]).await?;

    let request = t.step("4").check(TP1).registration().expect(MOBILITY).await?;
    let mut fields = Fields::of(RegistrationRequest::NAME)
        .present("5GMM capability", &request.capability)
        .is("last visited registered TAI", cell.tai, request.last_visited_tai);
    if request.capability.as_ref().is_some_and(Capability::s1_mode) {
        fields = fields.present("S1 UE network capability", &request.s1_capability);
    }
    fields.verify()?;
    t.registration().accept_update_with(&|accept| accept.guti(guti)).await
}
