package link

import (
	"bytes"
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/capture/packet"
)

// The tags before a PDU that Wireshark exported (LINKTYPE_WIRESHARK_UPPER_PDU).
const (
	tagEnd             = 0
	tagDissector       = 12
	tagHeuristic       = 13
	tagTable           = 14
	tagSource4         = 20
	tagDestination4    = 21
	tagSource6         = 22
	tagDestination6    = 23
	tagPortType        = 24
	tagSourcePort      = 25
	tagDestinationPort = 26
	tagOrigin          = 28
	tagDestination     = 29
	tagFrame           = 30
	tagTableValue      = 32
	tagDirection       = 35
)

// The port types, and the kinds of point code, that these tags give.
const (
	portSCTP, portTCP, portUDP = 1, 2, 3
	ituCode, ansiCode          = 1, 2
)

func exportedName(name, label string) *field.Def {
	return field.Text("exported_pdu."+name, label, field.Hidden, func(item *field.Item) string { return unpadded(item.Raw) }).
		Headline(field.RankTransport)
}

func exportedAddress(name, label, protocol, end string) *field.Def {
	return field.New(field.KindAddress, protocol+"."+end, label, field.Hidden).Also(protocol+".addr", "exported_pdu."+name)
}

func exportedNumber(name, label string) *field.Def {
	return field.Uint("exported_pdu."+name, label, field.Public).Sized(4, 4)
}

// exportedTag describes a tag. If size is not 0, the value has at least so many octets, and those are shown.
type exportedTag struct {
	def  *field.Def
	size int
}

var (
	exportedLayer = field.Protocol("exported_pdu", "Exported PDU")
	otherTag      = field.Bytes("exported_pdu.unknown_tag.val", "Tag", field.Unknown)
	exportedTags  = map[uint16]exportedTag{
		tagDissector:       {exportedName("prot_name", "Protocol"), 0},
		tagHeuristic:       {exportedName("heur_prot_name", "Protocol, found by its content"), 0},
		tagTable:           {exportedName("dis_table_name", "Table"), 0},
		tagSource4:         {exportedAddress("ipv4_src", "Source", "ip", "src"), 4},
		tagDestination4:    {exportedAddress("ipv4_dst", "Destination", "ip", "dst"), 4},
		tagSource6:         {exportedAddress("ipv6_src", "Source", "ipv6", "src"), 16},
		tagDestination6:    {exportedAddress("ipv6_dst", "Destination", "ipv6", "dst"), 16},
		tagPortType:        {exportedNumber("port_type", "Port type").Named(field.Names{portSCTP: "SCTP", portTCP: "TCP", portUDP: "UDP"}), 4},
		tagSourcePort:      {exportedNumber("src_port", "Source port"), 4},
		tagDestinationPort: {exportedNumber("dst_port", "Destination port"), 4},
		tagOrigin:          {exportedNumber("ss7_opc", "Originating point code"), 4},
		tagDestination:     {exportedNumber("ss7_dpc", "Destination point code"), 4},
		tagFrame:           {exportedNumber("orig_fno", "Original frame"), 4},
		tagTableValue:      {exportedNumber("dis_table_val", "Value in the table"), 4},
		tagDirection:       {exportedNumber("p2p_dir", "Direction").Named(field.Names{0: "sent", 1: "received"}), 4},
	}
	// exportedTables gives the selector for each of Wireshark's tables that a PDU may name in place of its protocol.
	exportedTables = map[string]decode.Selector{
		"udp.port": decode.UDPPort, "tcp.port": decode.TCPPort, "sctp.port": decode.SCTPPort, "sctp.ppi": decode.SCTPPPID,
	}
)

func unpadded(name []byte) string { return string(bytes.TrimRight(name, "\x00")) }

// exported reads the tags, and hands the PDU to the protocol that they name.
func exported(cx *decode.Context, b []byte) {
	const spec = "LINKTYPE_WIRESHARK_UPPER_PDU"
	cx.Layer(exportedLayer, b)
	var name, table string
	var tableValue uint32
	var fromPort, toPort uint16
	for more := true; more; {
		if !cx.Need(b, 4, "tag", spec) || !cx.Need(b, 4+int(big.Uint16(b[2:])), "tag", spec) {
			return
		}
		code, whole := big.Uint16(b), b[:4+int(big.Uint16(b[2:]))]
		value, tag := whole[4:], exportedTags[code]
		if b, more = b[len(whole):], code != tagEnd; !more {
			break
		}
		if tag.def == nil || len(value) < tag.size {
			cx.Value(otherTag, whole, value, 0)
			continue
		}
		if tag.size > 0 {
			value = value[:tag.size]
		}
		number := uint32(tag.def.NumberOf(value))
		cx.Value(tag.def, whole, value, int64(number))
		switch code {
		case tagDissector, tagHeuristic:
			name = unpadded(value)
		case tagTable:
			table = unpadded(value)
		case tagTableValue:
			tableValue = number
		case tagSource4, tagSource6:
			cx.From.SetAddress(value)
		case tagDestination4, tagDestination6:
			cx.To.SetAddress(value)
		case tagSourcePort:
			fromPort = uint16(number)
		case tagDestinationPort:
			toPort = uint16(number)
		case tagOrigin:
			cx.Tags.Origin, cx.Tags.HasPointCodes = number, true
		case tagDestination:
			cx.Tags.Destination, cx.Tags.HasPointCodes = number, true
		case tagDirection:
			cx.Tags.Direction, cx.Tags.HasDirection = uint8(number), number <= 1
		}
	}
	cx.From.Port, cx.To.Port = fromPort, toPort
	protocol := cx.Protocols.ByDissector(name)
	if selector, known := exportedTables[table]; known && len(b) > 0 {
		protocol = cx.Protocols.BySelector(selector, tableValue, b)
	}
	if protocol == nil || len(b) == 0 {
		cx.AddAny(field.Data, b)
		return
	}
	bare(cx, protocol, b)
}

// AppendExported appends the tags that name a PDU's protocol and ends. The PDU itself follows them.
func AppendExported(b []byte, protocol *decode.Protocol, route packet.Route, tags decode.Tags) []byte {
	add := func(code uint16, value []byte) {
		value = slices.Concat(value, make([]byte, -len(value)&3))
		b = append(big.AppendUint16(big.AppendUint16(b, code), uint16(len(value))), value...)
	}
	word := func(n uint32) []byte { return big.AppendUint32(nil, n) }
	add(tagDissector, []byte(protocol.Dissectors[0]))
	if from, to := route.From.Addr(), route.To.Addr(); from.Is4() && to.Is4() {
		add(tagSource4, from.AsSlice())
		add(tagDestination4, to.AsSlice())
	} else if from.Is6() && to.Is6() {
		add(tagSource6, from.AsSlice())
		add(tagDestination6, to.AsSlice())
	}
	if route.From.Port() != 0 || route.To.Port() != 0 {
		add(tagPortType, word(map[decode.Carrier]uint32{decode.OverSCTP: portSCTP, decode.OverTCP: portTCP, decode.OverUDP: portUDP}[protocol.Over]))
		add(tagSourcePort, word(uint32(route.From.Port())))
		add(tagDestinationPort, word(uint32(route.To.Port())))
	}
	if tags.HasPointCodes {
		kind := byte(ituCode)
		if tags.Origin|tags.Destination > 0xffff {
			kind = ansiCode
		}
		add(tagOrigin, append(word(tags.Origin), 0, kind, 0))
		add(tagDestination, append(word(tags.Destination), 0, kind, 0))
	}
	if tags.HasDirection {
		add(tagDirection, word(uint32(tags.Direction)))
	}
	add(tagEnd, nil)
	return b
}
