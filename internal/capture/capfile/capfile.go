// Package capfile reads pcap, pcapng and snoop files and writes pcapng. It also
// decompresses them, takes them out of archives and merges them by time. It is
// the one place that guards gopacket's readers against hostile files.
package capfile

import "bytes"

// MaxPacket is the longest packet that is read: libpcap's own maximum.
const MaxPacket = 256 << 10

// Link is a link type of the tcpdump.org registry. gopacket's own type for this has only 8 bits.
type Link uint16

// The link types that starhash decodes.
const (
	LinkNull       Link = 0
	LinkEthernet   Link = 1
	LinkRawBSD     Link = 12
	LinkRawOpenBSD Link = 14
	LinkRaw        Link = 101
	LinkLoop       Link = 108
	LinkSLL        Link = 113
	LinkMTP2Header Link = 139
	LinkMTP2       Link = 140
	LinkMTP3       Link = 141
	LinkSCCP       Link = 142
	// LinkUserFirst to LinkUserLast are set aside for private use.
	LinkUserFirst   Link = 147
	LinkUserLast    Link = 162
	LinkLinuxLAPD   Link = 177
	LinkLAPD        Link = 203
	LinkIPv4        Link = 228
	LinkIPv6        Link = 229
	LinkSCTP        Link = 248
	LinkExportedPDU Link = 252
	LinkSLL2        Link = 276
	linkUnknown     Link = 0xffff
)

// Packet is one record of a capture.
type Packet struct {
	// Time counts nanoseconds since 1970.
	Time int64
	Link Link
	// Interface is the number of the packet's interface within its section of a pcapng, and 0 in other formats.
	Interface uint16
	// Probe names the live source of a recorded packet. The traffic of two probes never mixes.
	Probe string
	// Excerpt tells that packets were left out on purpose, so a gap before this one is no loss.
	Excerpt bool
	// Interfaces counts those that the section has described so far. Writer ignores it.
	Interfaces uint32
	// Length is the length on the wire; Writer takes 0 for len(Data).
	Length int
	// Offset is where Data starts in the file, after decompression.
	Offset int64
	Data   []byte
	// Carried, if not nil, is what a recording holds before this packet of what was known earlier. It names subscribers
	// that the packet may have nothing to do with, so Writer ignores it.
	Carried *bytes.Buffer
	// Verdicts holds the packet's comments that begin with verdict.Mark, one a line. Other comments are not read.
	Verdicts string
}
