package coding

import (
	"fmt"
	"net/netip"
	"strings"
)

// PLMN gives the three octets of TS 24.008 10.5.1.3 as MCC-MNC.
func PLMN(octets []byte) string {
	mnc := fmt.Sprintf("%x%x", octets[2]&0xf, octets[2]>>4)
	if octets[1] < 0xf0 {
		mnc += fmt.Sprintf("%x", octets[1]>>4)
	}
	return fmt.Sprintf("%x%x%x-%s", octets[0]&0xf, octets[0]>>4, octets[1]&0xf, mnc)
}

// Area describes a PLMN, or a location area, routing area or cell within one, by its length.
func Area(octets []byte) string {
	if len(octets) < 3 {
		return fmt.Sprintf("%x", octets)
	}
	text := "network " + PLMN(octets)
	if len(octets) >= 5 {
		text += fmt.Sprintf(", LAC %d", bigEndian(octets[3:5]))
	}
	switch len(octets) {
	case 6:
		text += fmt.Sprintf(", RAC %d", octets[5])
	case 7:
		text += fmt.Sprintf(", cell %d", bigEndian(octets[5:]))
	}
	return text
}

// WithinPLMN describes a PLMN followed by one code, such as a tracking area's.
func WithinPLMN(octets []byte, code string) string {
	if len(octets) < 4 {
		return Area(octets)
	}
	return fmt.Sprintf("network %s, %s %d", PLMN(octets), code, bigEndian(octets[3:]))
}

func bigEndian(octets []byte) (n uint64) {
	for _, octet := range octets {
		n = n<<8 | uint64(octet)
	}
	return n
}

// APN joins the labels of an access point name (TS 23.003 9.1). Other text is read as it is.
func APN(octets []byte) string {
	var labels []string
	for rest := octets; len(rest) > 0; rest = rest[1+int(rest[0]):] {
		if int(rest[0]) >= len(rest) {
			return Latin(octets)
		}
		labels = append(labels, Latin(rest[1:1+int(rest[0])]))
	}
	return strings.Join(labels, ".")
}

// IP gives an IPv4 or IPv6 address, with or without the type octet of TS 23.003 5.1.
func IP(octets []byte) string {
	if len(octets) == 5 || len(octets) == 17 {
		octets = octets[1:]
	}
	if address, ok := netip.AddrFromSlice(octets); ok {
		return address.String()
	}
	return fmt.Sprintf("%x", octets)
}
