// Package service knows the supplementary and basic services: their codes
// (TS 29.002 17.7.5, 17.7.9, 17.7.10), their keys (TS 22.030), their groups,
// and the words for what is asked of them and answered. It knows no encoding.
package service

import "fmt"

// Code is an SS-Code.
type Code uint8

// The services whose requests have parts of their own.
const (
	CallCompletion Code = 0x43
	Multicall      Code = 0x45
	Precedence     Code = 0xa1
)

// Service describes an SS-Code.
type Service struct {
	// Name is the ASN.1 identifier and Words what people call it.
	Name, Words string
	// Keys is the service code of TS 22.030 annex B, if there is one.
	Keys string
	// Members lists the services that a group code stands for.
	Members []Code
}

var services = map[Code]Service{
	0x00: {"allSS", "all supplementary services", "", nil},
	0x10: {"allLineIdentificationSS", "all line identification", "", []Code{0x11, 0x12, 0x13, 0x14}},
	0x11: {"clip", "calling line identification presentation", "30", nil},
	0x12: {"clir", "calling line identification restriction", "31", nil},
	0x13: {"colp", "connected line identification presentation", "76", nil},
	0x14: {"colr", "connected line identification restriction", "77", nil},
	0x15: {"mci", "malicious call identification", "", nil},
	0x18: {"allNameIdentificationSS", "all name identification", "", []Code{0x19}},
	0x19: {"cnap", "calling name presentation", "300", nil},
	0x20: {"allForwardingSS", "all call forwarding", "002", []Code{0x21, 0x29, 0x2a, 0x2b}},
	0x21: {"cfu", "call forwarding unconditional", "21", nil},
	0x24: {"cd", "call deflection", "66", nil},
	0x28: {"allCondForwardingSS", "all conditional call forwarding", "004", []Code{0x29, 0x2a, 0x2b}},
	0x29: {"cfb", "forwarding on busy", "67", nil},
	0x2a: {"cfnry", "forwarding on no reply", "61", nil},
	0x2b: {"cfnrc", "forwarding when not reachable", "62", nil},
	0x30: {"allCallOfferingSS", "all call offering", "", []Code{0x31}},
	0x31: {"ect", "explicit call transfer", "96", nil},
	0x32: {"mah", "mobile access hunting", "", nil},
	0x40: {"allCallCompletionSS", "all call completion", "", []Code{0x41, 0x42, 0x43, 0x44}},
	0x41: {"cw", "call waiting", "43", nil},
	0x42: {"hold", "call hold", "", nil},
	0x43: {"ccbs-A", "completion of calls to a busy subscriber", "37", nil},
	0x44: {"ccbs-B", "completion of calls to this subscriber when busy", "", nil},
	0x45: {"mc", "multicall", "88", nil},
	0x50: {"allMultiPartySS", "all multiparty services", "", []Code{0x51}},
	0x51: {"multiPTY", "multiparty", "", nil},
	0x60: {"allCommunityOfInterest-SS", "all community of interest services", "", []Code{0x61}},
	0x61: {"cug", "closed user group", "", nil},
	0x70: {"allChargingSS", "all advice of charge", "", []Code{0x71, 0x72}},
	0x71: {"aoci", "advice of charge (information)", "", nil},
	0x72: {"aocc", "advice of charge (charging)", "", nil},
	0x80: {"allAdditionalInfoTransferSS", "all user-to-user signalling", "360", []Code{0x81, 0x82, 0x83}},
	0x81: {"uus1", "user-to-user signalling 1", "361", nil},
	0x82: {"uus2", "user-to-user signalling 2", "362", nil},
	0x83: {"uus3", "user-to-user signalling 3", "363", nil},
	0x90: {"allBarringSS", "all call barring", "330", []Code{0x92, 0x93, 0x94, 0x9a, 0x9b}},
	0x91: {"barringOfOutgoingCalls", "barring of outgoing calls", "333", []Code{0x92, 0x93, 0x94}},
	0x92: {"baoc", "barring of all outgoing calls", "33", nil},
	0x93: {"boic", "barring of outgoing international calls", "331", nil},
	0x94: {"boicExHC", "barring of outgoing international calls except to the home country", "332", nil},
	0x99: {"barringOfIncomingCalls", "barring of incoming calls", "353", []Code{0x9a, 0x9b}},
	0x9a: {"baic", "barring of all incoming calls", "35", nil},
	0x9b: {"bicRoam", "barring of incoming calls when roaming", "351", nil},
	0xa0: {"allCallPrioritySS", "all call priority services", "", []Code{0xa1}},
	0xa1: {"emlpp", "precedence and pre-emption", "75", nil},
	0xb0: {"allLCSPrivacyException", "all location privacy exceptions", "", []Code{0xb1, 0xb2, 0xb3, 0xb4, 0xb5}},
	0xb1: {"universal", "location by any client", "", nil},
	0xb2: {"callSessionRelated", "location by a client in a call or session", "", nil},
	0xb3: {"callSessionUnrelated", "location by named clients", "", nil},
	0xb4: {"plmnoperator", "location by the operator's clients", "", nil},
	0xb5: {"serviceType", "location by service type", "", nil},
	0xc0: {"allMOLR-SS", "all mobile-originated location requests", "", []Code{0xc1, 0xc2, 0xc3}},
	0xc1: {"basicSelfLocation", "basic self location", "", nil},
	0xc2: {"autonomousSelfLocation", "autonomous self location", "", nil},
	0xc3: {"transferToThirdParty", "transfer of location to a third party", "", nil},
	0xf0: {"allPLMN-specificSS", "all operator-specific services", "", nil},
}

// Service describes the code; one that no release defines is shown as a number.
func (c Code) Service() Service {
	if known, ok := services[c]; ok {
		return known
	}
	if c > 0xf0 {
		return Service{Name: fmt.Sprintf("plmn-specificSS-%X", uint8(c&0xf)), Words: fmt.Sprintf("operator-specific service %d", c&0xf)}
	}
	return Service{Name: fmt.Sprintf("0x%02x", uint8(c)), Words: fmt.Sprintf("unknown service %d", c)}
}

// Registrable tells whether registration applies to the service, and so the R bit (GSM 03.11 2.1.4).
func (c Code) Registrable() bool { return c.IsForwarding() || c == Precedence || c == Multicall }

// IsForwarding tells the call forwarding services and their groups.
func (c Code) IsForwarding() bool { return c == 0x20 || c == 0x21 || c >= 0x28 && c <= 0x2b }

// IsBarring tells the call barring services and their groups.
func (c Code) IsBarring() bool { return c>>4 == 9 }

// Status is an SS-Status (GSM 03.11 2.1.2.1).
type Status uint8

// The bits of a Status.
const (
	Active Status = 1 << iota
	Registered
	Provisioned
	Quiescent
)

// String says what the bits mean. The Q bit counts only beside the A bit.
func (s Status) String() string {
	text := "not provisioned"
	if s&Provisioned != 0 {
		text = "provisioned"
	}
	if s&Registered != 0 {
		text += ", registered"
	}
	switch s & (Active | Quiescent) {
	case Active:
		return text + ", active and operative"
	case Active | Quiescent:
		return text + ", active and quiescent"
	}
	return text + ", not active"
}
