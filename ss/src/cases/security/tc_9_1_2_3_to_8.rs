//! TS 38.523-1 9.1.2.3 to 9.1.2.8: each NAS integrity and ciphering algorithm.

use crate::cases::prelude::*;

const SNOW_3G: u8 = 1;
const AES: u8 = 2;
const ZUC: u8 = 3;

const INTEGRITY: Case = Case {
    purposes: &[
        Purpose {
            text: "The UE verifies and protects NAS messages with the integrity algorithm selected",
            checks: &["7-8", "20"],
            faults: &[(Fault::BrokenIntegrity, "7-8")],
        },
        Purpose {
            text: "From then on the UE discards a message that is not integrity protected",
            checks: &["22"],
            faults: &[(Fault::AcceptUnprotected, "22")],
        },
    ],
    ..Case::USUAL
};

const CIPHERING: Case = Case {
    purposes: &[Purpose {
        text: "The UE ciphers and deciphers NAS messages with the algorithm selected",
        checks: &["7-8", "20"],
        faults: &[(Fault::BrokenCiphering, "7-8")],
    }],
    ..Case::USUAL
};

pub(super) static NIA1: Case = Case {
    id: "9.1.2.3",
    title: "Integrity protection: 5G NAS integrity algorithm SNOW 3G",
    body: &async |t: &mut Test| integrity(t, SNOW_3G).await,
    ..INTEGRITY
};

pub(super) static NIA2: Case = Case {
    id: "9.1.2.4",
    title: "Integrity protection: 5G NAS integrity algorithm AES",
    body: &async |t: &mut Test| integrity(t, AES).await,
    ..INTEGRITY
};

pub(super) static NIA3: Case = Case {
    id: "9.1.2.5",
    title: "Integrity protection: 5G NAS integrity algorithm ZUC",
    needs: &[Need::Zuc],
    body: &async |t: &mut Test| integrity(t, ZUC).await,
    ..INTEGRITY
};

pub(super) static NEA1: Case = Case {
    id: "9.1.2.6",
    title: "Ciphering and deciphering: 5G NAS encryption algorithm SNOW 3G",
    body: &async |t: &mut Test| ciphering(t, SNOW_3G).await,
    ..CIPHERING
};

pub(super) static NEA2: Case = Case {
    id: "9.1.2.7",
    title: "Ciphering and deciphering: 5G NAS encryption algorithm AES",
    body: &async |t: &mut Test| ciphering(t, AES).await,
    ..CIPHERING
};

pub(super) static NEA3: Case = Case {
    id: "9.1.2.8",
    title: "Ciphering and deciphering: 5G NAS encryption algorithm ZUC",
    needs: &[Need::Zuc],
    body: &async |t: &mut Test| ciphering(t, ZUC).await,
    ..CIPHERING
};

async fn ciphering(t: &mut Test, ciphering: u8) -> Outcome {
    register_with(t, Algorithms { ciphering, ..t.algorithms() }).await
}

async fn integrity(t: &mut Test, integrity: u8) -> Outcome {
    register_with(t, Algorithms { integrity, ..t.algorithms() }).await?;
    t.step("21").send_as(SecurityHeader::Plain, IdentityRequest::new(IdentityType::IMEI)).await?;
    t.step("22").check(TP2).expect_none::<IdentityResponse>(Timer::seconds(5).shortest()).await
}

async fn register_with(t: &mut Test, algorithms: Algorithms) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-4").registration().expect(INITIAL).await?;
    let keys = t.step("5-6").security().authenticate().await?;
    t.step("7-8").check(TP1).security().take_into_use(keys, algorithms).await?;
    t.step("9-18a1").registration().finish().await?;
    t.step("19").send(IdentityRequest::new(IdentityType::IMEI)).await?;
    t.step("20").check(TP1).security().expect_identity(IdentityType::IMEI).await
}
