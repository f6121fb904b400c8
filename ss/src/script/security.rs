//! Authentication, security mode and identification, with the flaws that cases put in them
//! (TS 24.501 5.4.1 to 5.4.3).

use nrss_nas::{
    AkaAlgorithm, Algorithms, AuthenticationFailure, AuthenticationRequest, AuthenticationResponse,
    AuthenticationResult, Cause, Eap, EapBody, IdentityResponse, IdentityType, KeySetId,
    MessageKind, SecurityModeCommand, SecurityModeComplete,
};
use nrss_network::{ABBA, Challenge, NewKeys};

use super::test::Test;
use crate::fields::Fields;
use crate::services::{authentication, mobility, security};
use crate::stop::Outcome;

/// What is wrong with a challenge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flaw {
    Mac,
    /// The separation bit of AMF is 0.
    Non5g,
    Sequence,
    NgksiInUse,
}

impl Flaw {
    /// The cause with which the UE refuses it in 5G-AKA (5.4.1.3.6).
    fn cause(self) -> Cause {
        match self {
            Self::Mac => Cause::MAC_FAILURE,
            Self::Non5g => Cause::NON_5G_AUTHENTICATION,
            Self::Sequence => Cause::SYNCH_FAILURE,
            Self::NgksiInUse => Cause::NGKSI_IN_USE,
        }
    }
}

impl Test {
    pub(crate) fn security(&mut self) -> Security<'_> {
        Security(self)
    }

    pub(crate) fn eap(&mut self) -> EapAka<'_> {
        EapAka(self)
    }

    /// Those of NAS that the UE file names.
    pub(crate) fn algorithms(&self) -> Algorithms {
        self.world().network().amf.policy.algorithms
    }
}

pub(crate) struct Security<'t>(&'t mut Test);

impl Security<'_> {
    /// Steps 5 to 13 of TS 38.508-1 Table 4.5.2.2-2: authentication, NAS and AS security, and the
    /// capability enquiry.
    pub(crate) async fn secure(self) -> Outcome {
        self.0.security().secure_nas().await?;
        self.0.test_loop().activate_if_wanted().await?;
        mobility::secure_access(&self.0.peer).await
    }

    /// Steps 5 to 9, unless they are done on this connection.
    pub(crate) async fn secure_nas(self) -> Outcome {
        security::secure_nas(&self.0.peer).await
    }

    /// 5G-AKA.
    pub(crate) async fn authenticate(self) -> Outcome<NewKeys> {
        authentication::by_5g_aka(&self.0.peer).await
    }

    pub(crate) fn challenge(self) -> Challenge {
        authentication::challenge(&self.0.peer)
    }

    pub(crate) fn flawed_challenge(self, flaw: Flaw) -> Challenge {
        let (t, mut challenge) = (&*self.0, authentication::challenge(&self.0.peer));
        let (usim, vector) = (&t.settings().subscription.usim, challenge.vector.clone());
        let (rand, sqn, amf) = (vector.rand, vector.sqn, vector.amf());
        match flaw {
            Flaw::Mac => challenge.vector.autn[8..].iter_mut().for_each(|octet| *octet = !*octet),
            Flaw::Non5g => challenge.vector = usim.vector(rand, sqn, amf & 0x7FFF),
            // TS 34.108 8.1.2.2: the test algorithm keeps no SQN, and resynchronises on this AMF.
            Flaw::Sequence if usim.algorithm == AkaAlgorithm::Xor => {
                challenge.vector = usim.vector(rand, sqn, 0xFFFF);
            }
            Flaw::Sequence => challenge.vector = usim.vector(rand, 0, amf),
            Flaw::NgksiInUse => {
                challenge.ngksi = t.world().network().amf.keys.ngksi().unwrap_or(KeySetId::NONE);
            }
        }
        challenge
    }

    /// AUTHENTICATION FAILURE for `challenge`, with the cause that its flaw calls for.
    pub(crate) async fn expect_refusal(self, challenge: &Challenge, flaw: Flaw) -> Outcome {
        let failure: AuthenticationFailure = self.0.expect().await?;
        Fields::of(AuthenticationFailure::NAME)
            .equal("5GMM cause", flaw.cause(), failure.cause)
            .verify()?;
        if flaw == Flaw::Sequence { self.resynchronise(challenge, failure.auts) } else { Ok(()) }
    }

    pub(crate) fn resynchronise(self, challenge: &Challenge, auts: Option<[u8; 14]>) -> Outcome {
        authentication::resynchronise(&self.0.peer, challenge, auts)
    }

    /// The security mode exchange, with default contents.
    pub(crate) async fn take_into_use(self, keys: NewKeys, algorithms: Algorithms) -> Outcome {
        security::exchange(&self.0.peer, keys, algorithms).await
    }

    /// Makes the new context current, and gives the default SECURITY MODE COMMAND for it.
    pub(crate) fn command(self, keys: NewKeys) -> Outcome<SecurityModeCommand> {
        security::command(&self.0.peer, keys, self.0.algorithms())
    }

    pub(crate) async fn expect_complete(
        self,
        command: &SecurityModeCommand,
    ) -> Outcome<SecurityModeComplete> {
        security::expect_complete(&self.0.peer, command).await
    }

    /// Goes back to the context before, after SECURITY MODE REJECT.
    pub(crate) fn abort_command(self) {
        self.0.world().network().amf.keys.abort_change();
    }

    /// IDENTITY RESPONSE with an identity of this kind.
    pub(crate) async fn expect_identity(self, kind: IdentityType) -> Outcome {
        check_identity(&self.0.expect().await?, kind)
    }
}

pub(crate) fn check_identity(response: &IdentityResponse, kind: IdentityType) -> Outcome {
    Fields::of(IdentityResponse::NAME)
        .equal("type of identity", kind, response.identity.kind())
        .verify()
}

pub(crate) struct EapAka<'t>(&'t mut Test);

impl EapAka<'_> {
    /// An AUTHENTICATION REQUEST that carries an EAP request without AT_MAC.
    pub(crate) async fn send(self, identifier: u8, body: EapBody) -> Outcome {
        let request = AuthenticationRequest::new(self.0.security().challenge().ngksi, ABBA);
        self.0.send(request.eap(Eap::new(identifier, body).encode())).await
    }

    /// AUTHENTICATION RESPONSE with the EAP response `name`, of which `read` takes what it needs.
    pub(crate) async fn expect<T>(
        self,
        identifier: u8,
        name: &str,
        read: impl FnOnce(&EapBody) -> Option<T>,
    ) -> Outcome<T> {
        let response: AuthenticationResponse = self.0.expect().await?;
        authentication::read_eap(
            AuthenticationResponse::NAME,
            response.eap.as_deref(),
            identifier,
            name,
            read,
        )
    }

    /// A correct challenge, and the response with the right AT_RES and AT_MAC.
    pub(crate) async fn authenticate(self, identifier: u8) -> Outcome<NewKeys> {
        authentication::by_eap(&self.0.peer, identifier).await
    }

    /// A challenge of a slice or a data network, and its EAP packet.
    pub(crate) fn secondary_challenge(self) -> Outcome<(Challenge, Vec<u8>)> {
        let challenge = self.0.security().challenge();
        let packet = challenge.eap_request(0, self.0.serving_tai()?.plmn).eap.unwrap_or_default();
        Ok((challenge, packet))
    }

    /// The `packet` in the message `carrier` is the right response to that.
    pub(crate) fn check_secondary(
        self,
        challenge: &Challenge,
        carrier: &'static str,
        packet: &[u8],
    ) -> Outcome {
        authentication::check_eap(&self.0.peer, challenge, 0, carrier, Some(packet))
    }

    /// AUTHENTICATION RESULT with EAP-Success or EAP-Failure, for the last challenge.
    pub(crate) async fn conclude(self, identifier: u8, body: EapBody) -> Outcome {
        let abba = (body == EapBody::Success).then(|| ABBA.to_vec());
        let ngksi = self.0.world().network().amf.keys.last_ngksi();
        let mut result = AuthenticationResult::new(ngksi, Eap::new(identifier, body).encode());
        result.abba = abba;
        self.0.send(result).await
    }
}
