// Package captures embeds the sample captures.
package captures

import "embed"

//go:generate go run ./generate

//go:embed *.pcap *.pcapng
var files embed.FS

// Sample is a capture that comes with the program.
type Sample struct{ File, Title, Description string }

// Samples lists them, the recorded network first.
func Samples() []Sample {
	return []Sample{
		{"network.pcap", "Recorded network", "Two phones on a real Osmocom network, seen on Um, Abis, A and GSUP, with its real faults."},
		{"ussd-menus.pcapng", "USSD menus", "A banking menu, texts in Arabic and Greek, and a slow service, on A and MAP."},
		{"passwords.pcapng", "Forwarding and barring", "Registrations, interrogations, a password change and a missed lockout, on Um."},
		{"multiparty.pcapng", "Multiparty calls", "Hold, conference, transfer, and calls refused by barring and a closed user group, on A."},
		{"interworking.pcapng", "Broken interworking", "An MSC that changes components and mishandles aborts, between A and MAP."},
		{"map.pcapng", "MAP through an STP", "A location update with subscriber data, and SS dialogues, each seen on both hops."},
		{"volte.pcapng", "USSD on VoLTE", "Codes dialled in SIP, through a proxy and on to MAP: a menu, an error, and two kinds of silence."},
		{"smpp.pcapng", "USSD applications", "Dialogues from MAP on to an application over SMPP: one slow, one refused, one never answered."},
		{"ut.pcapng", "Settings on VoLTE", "Forwarding, waiting and barring over Ut, with digest retries, a wrong password and a lost connection."},
		{"3g.pcapng", "3G and fallback from LTE", "Codes dialled on Iu and at a femtocell, two fallbacks from LTE, and a lost radio connection."},
	}
}

// Data gives the capture's bytes.
func (s Sample) Data() ([]byte, error) { return files.ReadFile(s.File) }
