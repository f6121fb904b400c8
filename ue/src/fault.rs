//! Named ways for the reference UE to break one rule.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

macro_rules! faults {
    ($($variant:ident $name:literal $description:literal,)*) => {
        /// One departure from the specifications. Clauses are those of TS 24.501.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(try_from = "String", into = "String")]
        #[non_exhaustive]
        pub enum Fault {
            $(#[doc = $description] $variant,)*
        }

        impl Fault {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// What the UE does wrong.
            pub fn description(self) -> &'static str {
                match self {
                    $(Self::$variant => $description,)*
                }
            }
        }
    };
}

// A new one goes at the end: the numbers of those that are released must not change.
faults! {
    KeepOldGuti "keep-old-guti" "Keeps its 5G-GUTI when a configuration update gives another (5.4.4.3)",
    NoConfigurationUpdateComplete "no-configuration-update-complete" "Does not acknowledge a configuration update when asked to (5.4.4.3)",
    AcknowledgeNitz "acknowledge-nitz" "Acknowledges a configuration update that does not ask for it (5.4.4.3)",
    IgnoreNitz "ignore-nitz" "Ignores the network's name and time (5.4.4.3)",
    KeepAllowedNssai "keep-allowed-nssai" "Keeps its allowed NSSAI when a configuration update only requests registration (4.6.2.2)",
    NoReRegistration "no-re-registration" "Does not register when a configuration update requests it (5.4.4.3)",
    IgnoreNewAllowedNssai "ignore-new-allowed-nssai" "Ignores the allowed NSSAI of a configuration update (5.4.4.3)",
    DeleteCurrentPlmnSlices "delete-current-plmn-slices" "Deletes the current PLMN's slices too when the slicing subscription changes (4.6.2.2)",
    KeepOtherPlmnSlices "keep-other-plmn-slices" "Keeps other PLMNs' slices when the slicing subscription changes (4.6.2.2)",
    NoNssrgCapability "no-nssrg-capability" "Does not indicate its support of NSSRG (5.5.1.2.2)",
    IgnoreNssrg "ignore-nssrg" "Requests slices that share no NSSRG value (5.5.1.2.2)",
    IgnoreUpdatedSlices "ignore-updated-slices" "Loses at switch-off the slices that a configuration update gave (4.6.2.2)",
    IgnoreRejectedNssai "ignore-rejected-nssai" "Does not store S-NSSAIs that are rejected for the PLMN (4.6.2.2)",
    IgnoreAreaRejectedNssai "ignore-area-rejected-nssai" "Does not store S-NSSAIs that are rejected for the registration area (4.6.2.2)",
    KeepRejectedNssai "keep-rejected-nssai" "Keeps its rejected NSSAI across switch-off (4.6.2.2)",
    KeepAreaRejectedNssai "keep-area-rejected-nssai" "Never deletes S-NSSAIs that are rejected for the registration area (4.6.2.2)",
    KeepFirstSlices "keep-first-slices" "Ignores a new allowed or configured NSSAI once it has an allowed NSSAI (4.6.2.2)",
    IgnoreConfiguredNssai "ignore-configured-nssai" "Does not store a configured NSSAI (4.6.2.2)",
    NoRequestedNssai "no-requested-nssai" "Requests no slices, though it has some stored (5.5.1.2.2)",
    NoConnectionRecovery "no-connection-recovery" "Does not register after an RRC connection failure (5.5.1.3.2)",
    KeepGutiAfterReject "keep-guti-after-reject" "Keeps its 5G-GUTI and keys after a reject that deletes them (5.5.1.3.5)",
    NoRegistrationAfterReject "no-registration-after-reject" "Does not register again after cause #9 or #10 (5.5.1.3.5)",
    IgnoreDefaultNssai "ignore-default-nssai" "Requests no slices when it has only a default configured NSSAI (5.5.1.2.2)",
    InventRequestedNssai "invent-requested-nssai" "Requests a slice though it has none stored (5.5.1.2.2)",
    NoLastVisitedTai "no-last-visited-tai" "Leaves the last visited registered TAI out of its requests (5.5.1.2.2)",
    StaleLastVisitedTai "stale-last-visited-tai" "Does not note the tracking areas that it visits without registering (3.1)",
    IgnoreTaiList "ignore-tai-list" "Takes only the tracking area in which it registered as its registration area (5.5.1.3.4)",
    IgnoreEquivalentPlmns "ignore-equivalent-plmns" "Does not store equivalent PLMNs (5.5.1.2.4)",
    KeepEquivalentPlmns "keep-equivalent-plmns" "Keeps its equivalent PLMNs when REGISTRATION ACCEPT has none (5.5.1.2.4)",
    ForgetForbiddenPlmns "forget-forbidden-plmns" "Keeps away from a forbidden PLMN only until switch-off (5.5.1.2.5)",
    KeepForbiddenAreas "keep-forbidden-areas" "Keeps its forbidden tracking areas across switch-off (5.3.13)",
    NoPlmnSelectionAfterReject "no-plmn-selection-after-reject" "Looks for no other network once its PLMN is forbidden (5.5.1.2.5)",
    IgnoreReject "ignore-reject" "Takes every reject for a failed attempt, whatever its cause (5.5.1.2.5)",
    KeepPartialContext "keep-partial-context" "Keeps its partial security context after cause #10 (5.5.1.3.5)",
    BackOffInEveryPlmn "back-off-in-every-plmn" "Lets T3346 hold it back in other PLMNs too (5.3.9)",
    BackOffInOneArea "back-off-in-one-area" "Stops T3346 on entering a new tracking area (5.3.9)",
    IgnoreT3510 "ignore-t3510" "Waits without end for an answer to REGISTRATION REQUEST (5.5.1.2.7)",
    ShortT3502 "short-t3502" "Waits one minute, not twelve, after its fifth attempt (5.5.1.2.7)",
    NoPeriodicRegistration "no-periodic-registration" "Does not register when T3512 expires (5.3.7)",
    KeepOldT3512 "keep-old-t3512" "Takes T3512 only from an initial registration (5.5.1.3.4)",
    NoMicoIndication "no-mico-indication" "Does not ask for MICO mode when the user wants it (5.5.1.2.2)",
    IgnoreMico "ignore-mico" "Ignores the MICO indication of REGISTRATION ACCEPT (5.5.1.2.4)",
    IgnoreAllPlmnArea "ignore-all-plmn-area" "Does not take the whole PLMN as its registration area when told to (5.5.1.2.4)",
    RefuseUnknownIes "refuse-unknown-ies" "Discards a message that has an IE that it does not know (7.6.1)",
    AcceptWrongMac "accept-wrong-mac" "Answers a challenge whose MAC is wrong (5.4.1.3.6)",
    IgnoreSeparationBit "ignore-separation-bit" "Answers a challenge that is not meant for 5G (5.4.1.3.6)",
    IgnoreSqn "ignore-sqn" "Answers a challenge whose sequence number is out of range (5.4.1.3.6)",
    IgnoreNgksiInUse "ignore-ngksi-in-use" "Answers a challenge with the ngKSI that it has in use (5.4.1.3.6)",
    NoResponseAfterFailure "no-response-after-failure" "Ignores a correct challenge that follows a wrong one (5.4.1.3.7)",
    KeepTrusting "keep-trusting" "Stays with a network that has failed three challenges (5.4.1.3.7)",
    NoBarring "no-barring" "Does not bar a cell that has failed authentication (5.4.1.3.7)",
    IgnoreT3520 "ignore-t3520" "Stays with a network that does not follow up a failed challenge (5.4.1.3.7)",
    IgnoreAuthenticationReject "ignore-authentication-reject" "Ignores AUTHENTICATION REJECT (5.4.1.3.5)",
    IgnoreEapIdentity "ignore-eap-identity" "Does not answer EAP-Request/AKA'-Identity (5.4.1.2.2.6B)",
    IgnoreEapNotification "ignore-eap-notification" "Does not answer EAP-Request/AKA'-Notification (5.4.1.2.2.6)",
    IgnoreEapSuccess "ignore-eap-success" "Takes EAP-Success for a failure (5.4.1.2.2.8)",
    IgnoreNetworkName "ignore-network-name" "Does not check the serving network name of an EAP challenge (5.4.1.2.2.2)",
    NoRetry "no-retry" "Does not register again after its connection has failed in mid-registration (5.5.1.2.7)",
    AcceptWrongCapabilities "accept-wrong-capabilities" "Does not check its replayed security capabilities (5.4.2.3)",
    NoImeisv "no-imeisv" "Leaves out the IMEISV that a security mode command asks for (5.4.2.3)",
    AcceptUnprotected "accept-unprotected" "Acts on plain messages once the exchange is secured (4.4.4.2)",
    NoCleartextRule "no-cleartext-rule" "From its second start on, sends all IEs in the clear when it has no keys (4.4.6)",
    NoReplayedRequest "no-replayed-request" "From its second start on, leaves its request out of SECURITY MODE COMPLETE (4.4.6)",
    BrokenIntegrity "broken-integrity" "From its second start on, gives SECURITY MODE COMPLETE a wrong MAC (4.4.3)",
    BrokenCiphering "broken-ciphering" "From its second start on, does not cipher SECURITY MODE COMPLETE (4.4.5)",
    IgnoreIdentityRequest "ignore-identity-request" "Does not answer IDENTITY REQUEST (5.4.3.3)",
    SuciForMissingGuti "suci-for-missing-guti" "Gives its SUCI when asked for a 5G-GUTI that it lacks (5.4.3.5)",
    ImeiForImeisv "imei-for-imeisv" "Gives its IMEI when asked for its IMEISV (5.4.3.3)",
    ImeisvForImei "imeisv-for-imei" "Gives its IMEISV when asked for its IMEI (5.4.3.3)",

    IgnoreNewArea "ignore-new-area" "Goes on with its procedure when the tracking area changes (5.5.1.2.7, 5.5.2.2.6)",
    SilentSwitchOff "silent-switch-off" "Does not de-register at switch-off (5.5.2.1)",
    AcceptWhileSwitchingOff "accept-while-switching-off" "Answers the network's DEREGISTRATION REQUEST while it switches off (5.5.2.2.6)",
    IdentifyWhileSwitchingOff "identify-while-switching-off" "Answers IDENTITY REQUEST while it switches off (5.5.2.2.6)",
    DeafWhileDeregistering "deaf-while-deregistering" "Ignores a challenge during a normal de-registration (5.5.2.2.6)",
    IgnoreTransmissionFailure "ignore-transmission-failure" "Does not start a procedure again when a handover has lost its request (5.5.2.2.6)",
    IgnoreT3521 "ignore-t3521" "Does not repeat an unanswered DEREGISTRATION REQUEST (5.5.2.2.6)",
    EndlessDeregistration "endless-deregistration" "Repeats DEREGISTRATION REQUEST more than four times (5.5.2.2.6)",
    ForgetDeregistration "forget-deregistration" "Gives up its de-registration in a new tracking area (5.5.2.2.6)",
    StayRegistered "stay-registered" "Stays registered after DEREGISTRATION ACCEPT (5.5.2.2.3)",
    IgnoreNetworkDeregistration "ignore-network-deregistration" "Ignores the network's DEREGISTRATION REQUEST (5.5.2.3.2)",
    NoRegistrationWhenRequired "no-registration-when-required" "Does not register again when a de-registration requires it (5.5.2.3.2)",
    IgnoreT3502Value "ignore-t3502-value" "Ignores the T3502 of REGISTRATION ACCEPT (5.3.8)",
    NoServiceRequestForData "no-service-request-for-data" "Asks for no user plane when it has data to send (5.6.1.1)",
    NoUplinkDataStatus "no-uplink-data-status" "Does not say in SERVICE REQUEST which PDU sessions have data (5.6.1.2)",
    IgnoreT3517 "ignore-t3517" "Waits without end for an answer to SERVICE REQUEST (5.6.1.7)",
    IgnoreT3525 "ignore-t3525" "Goes on asking for service after five unanswered requests (5.6.1.7)",
    WithholdData "withhold-data" "Does not send its pending data when the user plane is back (5.6.1.4.1)",
    ForgetAtSwitchOff "forget-at-switch-off" "Stores nothing across switch-off, like a program that is started afresh (annex C)",
    NoCellSearch "no-cell-search" "Never looks for a cell, so it never starts random access",
    NoMsg3 "no-msg3" "Sends preambles, but never uses the grant of the random access response",
    NoSetupComplete "no-setup-complete" "Does not answer RRCSetup",
    OtherSubscriber "other-subscriber" "Has a USIM with another IMSI",
    WrongKey "wrong-key" "Has a USIM with another key, so it finds the network's MAC wrong",
    NoAuthenticationResponse "no-authentication-response" "Does not answer an authentication request (5.4.1.3.3)",
    WrongResponse "wrong-response" "Answers an authentication challenge with a wrong RES (5.4.1.3.3)",
    RejectSecurityMode "reject-security-mode" "Rejects a correct NAS security mode command (5.4.2.3)",
    WrongN3iwfKey "wrong-n3iwf-key" "Ends IKE_AUTH with another key than K_N3IWF (TS 33.501 7.2.1)",
    NoRrcSecurity "no-rrc-security" "Answers the RRC security mode command with a failure",
    NoCapabilities "no-capabilities" "Does not answer the UE capability enquiry",
    NoRegistrationComplete "no-registration-complete" "Does not acknowledge a new 5G-GUTI in REGISTRATION ACCEPT (5.5.1.2.4)",
    NoPduSession "no-pdu-session" "Never requests a PDU session",
    NoReconfigurationComplete "no-reconfiguration-complete" "Does not answer RRCReconfiguration",
    IgnorePaging "ignore-paging" "Does not answer paging (5.6.2.2.1)",

    NoRacsCapability "no-racs-capability" "Does not indicate its support of RACS (5.5.1.2.2)",
    IgnoreCapabilityId "ignore-capability-id" "Does not store a UE radio capability ID that REGISTRATION ACCEPT gives (4.16)",
    KeepFirstCapabilityId "keep-first-capability-id" "Keeps to the older of two UE radio capability IDs (4.16)",
    IgnoreUpdatedCapabilityId "ignore-updated-capability-id" "Does not store a UE radio capability ID that a configuration update gives (5.4.4.3)",
    NoManufacturerCapabilityId "no-manufacturer-capability-id" "Does not send the UE radio capability ID of its manufacturer (4.16)",
    CapabilityIdInEquivalentPlmn "capability-id-in-equivalent-plmn" "Uses a network-assigned UE radio capability ID in an equivalent PLMN (4.16)",
    KeepCapabilityIds "keep-capability-ids" "Keeps its UE radio capability IDs when a configuration update deletes them (5.4.4.3)",
    IgnoreCapabilityIdDeletion "ignore-capability-id-deletion" "Ignores the deletion of UE radio capability IDs in REGISTRATION ACCEPT (5.5.1.3.4)",
    NoNssaaCapability "no-nssaa-capability" "Does not indicate its support of slice authentication (5.5.1.2.2)",
    WrongSliceResponse "wrong-slice-response" "Answers the challenge of a slice with a wrong RES (5.4.7.2.2)",
    AuthenticateWhileDeregistering "authenticate-while-deregistering" "Answers the challenge of a slice during its de-registration (5.4.7.2.4)",
    RequestPendingNssai "request-pending-nssai" "Requests slices whose authentication is pending (5.5.1.3.2)",
    KeepPendingNssai "keep-pending-nssai" "Never deletes its pending NSSAI (4.6.2.2)",
    UseRejectedSlice "use-rejected-slice" "Requests a PDU session in a slice that is not allowed (6.4.1.2)",
    NoExtendedRejectedCapability "no-extended-rejected-capability" "Does not indicate its support of the extended rejected NSSAI (5.5.1.2.2)",
    IgnoreT3526 "ignore-t3526" "Keeps a slice rejected after T3526 has expired (5.5.1.2.4)",
    RejectDespiteZeroBackOff "reject-despite-zero-back-off" "Takes a slice as rejected though its back-off time is zero (5.5.1.2.4)",
    NoSessionAuthentication "no-session-authentication" "Does not answer PDU SESSION AUTHENTICATION COMMAND (6.3.1.2.2)",
    IgnoreModificationCommand "ignore-modification-command" "Ignores PDU SESSION MODIFICATION COMMAND (6.3.2.3)",
    IgnoreReleaseCommand "ignore-release-command" "Ignores PDU SESSION RELEASE COMMAND (6.3.3.3)",
    NoSessionStatus "no-session-status" "Does not answer a command for a PDU session that it lacks (7.3.2)",
    NoModificationRequest "no-modification-request" "Does not ask to modify a PDU session when the user wants that (6.4.2.2)",
    ModifyWhileReleasing "modify-while-releasing" "Completes the modification of a PDU session that it has asked to release (6.4.3.5)",
    IgnoreT3580 "ignore-t3580" "Does not repeat an unanswered PDU SESSION ESTABLISHMENT REQUEST (6.4.1.6)",
    EndlessSessionRequest "endless-session-request" "Repeats PDU SESSION ESTABLISHMENT REQUEST more than four times (6.4.1.6)",
    IgnoreT3396 "ignore-t3396" "Requests a PDU session while T3396 runs for its DNN (6.2.7)",
    IgnoreT3584 "ignore-t3584" "Requests a PDU session while T3584 runs for its slice and DNN (6.2.8)",
    IgnoreT3585 "ignore-t3585" "Requests a PDU session while T3585 runs for its slice (6.2.8)",
    IgnoreT3585WithoutSlice "ignore-t3585-without-slice" "Starts no T3585 for a request that named no slice (6.4.1.4.2)",
    EndlessBackOff "endless-back-off" "Holds PDU sessions back after their back-off timer has expired (6.2.7, 6.2.8)",
    BackOffOnZero "back-off-on-zero" "Holds PDU sessions back though their back-off time is zero (6.3.3.3, 6.4.1.4.2)",
    BackOffInEverySlice "back-off-in-every-slice" "Lets T3585 hold back the PDU sessions of other slices too (6.2.8)",
    ForgetBackOff "forget-back-off" "Stops the back-off timers of its PDU sessions at switch-off (6.4.1.4.2)",
    IgnoreDeactivatedBackOff "ignore-deactivated-back-off" "Takes a deactivated back-off timer for none (6.3.3.3, 6.4.1.4.2)",
    KeepDeactivatedBackOff "keep-deactivated-back-off" "Keeps a deactivated back-off timer across switch-off (6.3.3.3, 6.4.1.4.2)",
    BackOffDespiteCommand "back-off-despite-command" "Goes on backing off after a command for a PDU session of that slice (6.4.1.4.2)",
    IgnoreBarring "ignore-barring" "Ignores the access barring of SIB1",
    IgnoreAlleviation "ignore-alleviation" "Makes no further attempt after its access was barred",
    KeepBarringOnReselection "keep-barring-on-reselection" "Lets T390 run on in another cell",
    IgnoreWaitTime "ignore-wait-time" "Ignores the wait time of RRCReject",
    AnswerAnyPaging "answer-any-paging" "Answers paging for other UEs",
    ReadOnePagingRecord "read-one-paging-record" "Reads only the first paging record",
    WrongPagingCause "wrong-paging-cause" "Answers paging with the cause mo-Signalling",
    WrongSetupIdentity "wrong-setup-identity" "Gives a wrong second part of its 5G-S-TMSI",
    SelectFirstPlmn "select-first-plmn" "Names the first PLMN of a shared cell, whichever it has selected",
    IgnoreLowestLevel "ignore-lowest-level" "Selects a cell that is under q-RxLevMin",
    NoReselection "no-reselection" "Stays on its cell for as long as that is suitable",
    IgnoreMissingTac "ignore-missing-tac" "Selects a cell without a tracking area code",
    IgnoreReservation "ignore-reservation" "Selects a reserved cell",
    ExcludeCellForever "exclude-cell-forever" "Never returns to a cell that was reserved",
    NoSmsRequest "no-sms-request" "Does not ask for SMS over NAS",
    NoSmsRequestWhenPeriodic "no-sms-request-when-periodic" "Leaves its wish for SMS out of a periodic registration",
    NoFinalCpAck "no-final-cp-ack" "Does not acknowledge the CP-DATA that ends an SMS of its own",
    UnlinkedSms "unlinked-sms" "Sends CP-ACK between linked short messages",
    IgnoreSms "ignore-sms" "Ignores an SMS from the network",
}

/// A name that no fault has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the reference UE has no fault {0:?}; `nrss list` shows the faults of each case")]
pub struct UnknownFault(String);

impl FromStr for Fault {
    type Err = UnknownFault;

    fn from_str(name: &str) -> Result<Self, UnknownFault> {
        let fault = Self::ALL.iter().find(|fault| fault.name() == name);
        fault.copied().ok_or_else(|| UnknownFault(name.to_owned()))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl TryFrom<String> for Fault {
    type Error = UnknownFault;

    fn try_from(name: String) -> Result<Self, UnknownFault> {
        name.parse()
    }
}

impl From<Fault> for String {
    fn from(fault: Fault) -> Self {
        fault.name().to_owned()
    }
}
