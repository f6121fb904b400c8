//! Cause values.

code! {
    /// A 5GMM cause (TS 24.501 9.11.3.2).
    Cause & 0xFF {
        ILLEGAL_UE = 3 "illegal UE",
        PEI_NOT_ACCEPTED = 5 "PEI not accepted",
        ILLEGAL_ME = 6 "illegal ME",
        SERVICES_NOT_ALLOWED = 7 "5GS services not allowed",
        IDENTITY_CANNOT_BE_DERIVED = 9 "UE identity cannot be derived by the network",
        IMPLICITLY_DEREGISTERED = 10 "implicitly de-registered",
        PLMN_NOT_ALLOWED = 11 "PLMN not allowed",
        TRACKING_AREA_NOT_ALLOWED = 12 "tracking area not allowed",
        ROAMING_NOT_ALLOWED_IN_AREA = 13 "roaming not allowed in this tracking area",
        NO_SUITABLE_CELLS = 15 "no suitable cells in tracking area",
        MAC_FAILURE = 20 "MAC failure",
        SYNCH_FAILURE = 21 "synch failure",
        CONGESTION = 22 "congestion",
        SECURITY_CAPABILITIES_MISMATCH = 23 "UE security capabilities mismatch",
        SECURITY_MODE_REJECTED = 24 "security mode rejected, unspecified",
        NON_5G_AUTHENTICATION = 26 "non-5G authentication unacceptable",
        N1_MODE_NOT_ALLOWED = 27 "N1 mode not allowed",
        RESTRICTED_SERVICE_AREA = 28 "restricted service area",
        NO_NETWORK_SLICES = 62 "no network slices available",
        NO_RESOURCES_FOR_SLICE_AND_DNN = 67 "insufficient resources for specific slice and DNN",
        NO_RESOURCES_FOR_SLICE = 69 "insufficient resources for specific slice",
        NGKSI_IN_USE = 71 "ngKSI already in use",
        NON_3GPP_ACCESS_NOT_ALLOWED = 72 "non-3GPP access to 5GCN not allowed",
        SERVING_NETWORK_NOT_AUTHORIZED = 73 "serving network not authorized",
        PAYLOAD_NOT_FORWARDED = 90 "payload was not forwarded",
        SEMANTICALLY_INCORRECT = 95 "semantically incorrect message",
        INVALID_MANDATORY_INFORMATION = 96 "invalid mandatory information",
        MESSAGE_TYPE_NOT_IMPLEMENTED = 97 "message type non-existent or not implemented",
        MESSAGE_TYPE_NOT_COMPATIBLE = 98 "message type not compatible with the protocol state",
        IE_NOT_IMPLEMENTED = 99 "information element non-existent or not implemented",
        CONDITIONAL_IE_ERROR = 100 "conditional IE error",
        MESSAGE_NOT_COMPATIBLE = 101 "message not compatible with the protocol state",
        PROTOCOL_ERROR = 111 "protocol error, unspecified",
    }
}

code! {
    /// A 5GSM cause (TS 24.501 9.11.4.2).
    SessionCause & 0xFF {
        INSUFFICIENT_RESOURCES = 26 "insufficient resources",
        UNKNOWN_DNN = 27 "missing or unknown DNN",
        UNKNOWN_SESSION_TYPE = 28 "unknown PDU session type",
        AUTHENTICATION_FAILED = 29 "user authentication or authorization failed",
        REQUEST_REJECTED = 31 "request rejected, unspecified",
        SERVICE_OPTION_NOT_SUPPORTED = 32 "service option not supported",
        NOT_SUBSCRIBED = 33 "requested service option not subscribed",
        REGULAR_DEACTIVATION = 36 "regular deactivation",
        REACTIVATION_REQUESTED = 39 "reactivation requested",
        INVALID_SESSION_IDENTITY = 43 "invalid PDU session identity",
        PTI_MISMATCH = 47 "PTI mismatch",
        IPV4_ONLY = 50 "PDU session type IPv4 only allowed",
        IPV6_ONLY = 51 "PDU session type IPv6 only allowed",
        SESSION_DOES_NOT_EXIST = 54 "PDU session does not exist",
        NO_RESOURCES_FOR_SLICE_AND_DNN = 67 "insufficient resources for specific slice and DNN",
        NO_RESOURCES_FOR_SLICE = 69 "insufficient resources for specific slice",
        INVALID_PTI = 81 "invalid PTI value",
        INVALID_MANDATORY_INFORMATION = 96 "invalid mandatory information",
        MESSAGE_TYPE_NOT_IMPLEMENTED = 97 "message type non-existent or not implemented",
    }
}

code! {
    /// Why an S-NSSAI is rejected (TS 24.501 9.11.3.46, 9.11.3.75).
    SliceCause & 0x0F {
        NOT_IN_PLMN = 0 "not available in the current PLMN",
        NOT_IN_REGISTRATION_AREA = 1 "not available in the current registration area",
        AUTHENTICATION_FAILED = 2 "slice-specific authentication failed",
        MAXIMUM_UES_REACHED = 3 "maximum number of UEs reached",
    }
}
