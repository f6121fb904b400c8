//! Moves IE values in and out of the codec's IE types, each of which wraps a number or octets.

use oxirush_nas::nas_5gs::*;

use crate::ie::Ie;

pub(super) trait Wire {
    fn from_value(octets: Vec<u8>) -> Self;
    fn to_value(&self) -> Vec<u8>;
}

pub(super) fn write<W: Wire>(value: &impl Ie) -> W {
    W::from_value(value.to_octets())
}

pub(super) fn read<T: Ie>(wire: &impl Wire) -> Option<T> {
    T::from_octets(&wire.to_value())
}

impl Wire for u8 {
    fn from_value(octets: Vec<u8>) -> Self {
        octets.first().copied().unwrap_or(0)
    }

    fn to_value(&self) -> Vec<u8> {
        vec![*self]
    }
}

impl Wire for u16 {
    fn from_value(octets: Vec<u8>) -> Self {
        octets.first_chunk().copied().map_or(0, Self::from_be_bytes)
    }

    fn to_value(&self) -> Vec<u8> {
        self.to_be_bytes().to_vec()
    }
}

impl Wire for Octets {
    fn from_value(octets: Vec<u8>) -> Self {
        octets.into()
    }

    fn to_value(&self) -> Vec<u8> {
        self.to_vec()
    }
}

macro_rules! wire {
    ($($name:ident)*) => {$(
        impl Wire for $name {
            fn from_value(octets: Vec<u8>) -> Self {
                Self { value: Wire::from_value(octets) }
            }

            fn to_value(&self) -> Vec<u8> {
                Wire::to_value(&self.value)
            }
        }
    )*};
}

wire! {
    NasAbba NasAdditional5gSecurityInformation NasAdditionalInformationRequested
    NasAllowedPduSessionStatus NasAlwaysOnPduSessionIndication NasAlwaysOnPduSessionRequested
    NasAuthenticationFailureParameter NasAuthenticationParameterAutn NasAuthenticationParameterRand
    NasAuthenticationResponseParameter NasConfigurationUpdateIndication NasDaylightSavingTime
    NasDeRegistrationType NasDnn NasEapMessage NasEpsBearerContextStatus NasEpsNasMessageContainer
    NasEpsNasSecurityAlgorithms NasExtendedDrxParameters NasExtendedProtocolConfigurationOptions
    NasExtendedRejectedNssai NasFGmmCapability NasFGmmCause NasFGsDrxParameters NasFGsIdentityType
    NasFGsMobileIdentity NasFGsNetworkFeatureSupport NasFGsRegistrationResult NasFGsRegistrationType
    NasFGsTrackingAreaIdentity NasFGsTrackingAreaIdentityList NasFGsUpdateType NasFGsmCapability
    NasFGsmCause NasGprsTimer2 NasGprsTimer3 NasImeisvRequest NasIntegrityProtectionMaximumDataRate
    NasKeySetIdentifier NasLadnIndication NasMappedNssai NasMessageContainer NasMicoIndication
    NasMobileStationClassmark2 NasN5gcIndication NasNbN1ModeDrxParameters NasNetworkName
    NasNetworkSlicingIndication NasNssai NasNssaiInclusionMode NasNssrgInformation
    NasPagingRestriction NasPayloadContainer NasPayloadContainerType NasPduAddress
    NasPduSessionIdentity2 NasPduSessionReactivationResult NasPduSessionStatus NasPduSessionType
    NasPeipsAssistanceInformation NasPlmnList NasQosFlowDescriptions NasQosRules NasRejectedNssai
    NasRequestType NasS1UeNetworkCapability NasS1UeSecurityCapability NasSNssai
    NasSecurityAlgorithms NasServiceAreaList NasServiceLevelAaContainer NasServiceType
    NasSessionAmbr NasSscMode NasSupportedCodecList NasT3512Value NasTimeZone NasTimeZoneAndTime
    NasUeRadioCapabilityId NasUeRequestType NasUeSecurityCapability NasUeStatus NasUeUsageSetting
    NasUeRadioCapabilityIdDeletionIndication NasUplinkDataStatus NasWusAssistanceInformation
}
