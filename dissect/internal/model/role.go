package model

import (
	"slices"
	"strings"
)

// Role is what a node is.
type Role uint16

// SomeNode is the role of a node of which nothing is known.
const SomeNode Role = 0

// The roles.
var (
	MS  = AddRole("MS")
	BTS = AddRole("BTS")
	BSC = AddRole("BSC")
	MSC = AddRole("MSC")
	STP = AddRole("STP")
	HLR = AddRole("HLR")
	// EUSE is Osmocom's external USSD server.
	EUSE = AddRole("EUSE")
	// IMSCore is the furthest node of IMS that the capture shows, and a CSCF a proxy before it.
	CSCF    = AddRole("CSCF")
	IMSCore = AddRole("IMS")

	SGSN   = AddRole("SGSN")
	GGSN   = AddRole("GGSN")
	GMLC   = AddRole("GMLC")
	EIR    = AddRole("EIR")
	GsmSCF = AddRole("gsmSCF")
	// Gateway hands USSD to an Application.
	Gateway     = AddRole("gateway")
	Application = AddRole("application")
	// XCAPServer keeps the settings of supplementary services in IMS.
	XCAPServer = AddRole("XCAP server")
	RNC        = AddRole("RNC")
	// HNB is a 3G femtocell.
	HNB        = AddRole("HNB")
	HNBGateway = AddRole("HNB-GW")
	MME        = AddRole("MME")
)

var roleNames = []string{SomeNode: "node"}

// AddRole declares a role. It may only be called while packages are initialised.
func AddRole(name string) Role {
	roleNames = append(roleNames, name)
	return Role(len(roleNames) - 1)
}

func (r Role) String() string { return roleNames[r] }

// RoleNamed undoes String. A name that no role has gives SomeNode.
func RoleNamed(name string) Role { return Role(max(slices.Index(roleNames, name), 0)) }

// AddressOf gives what follows the role in a text such as "XCAP server 192.0.2.1" or "MSC PC 1". Either may have spaces.
func AddressOf(node string) string {
	longest := 0
	for _, role := range roleNames {
		if rest, begins := strings.CutPrefix(node, role); begins && (rest == "" || rest[0] == ' ') {
			longest = max(longest, len(role))
		}
	}
	if longest == 0 {
		return ""
	}
	return strings.TrimPrefix(node[longest:], " ")
}
