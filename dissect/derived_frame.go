package dissect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/proto/link"
	"starhash/internal/capture/capfile"
)

// Wireshark's columns. Before its version 4.2 they went by their titles.
var (
	numberColumn      = derivedNumber("_ws.col.No.", "Number column").Also("_ws.col.number")
	timeColumn        = derivedText("_ws.col.Time", "Time column").Also("_ws.col.cls_time")
	sourceColumn      = derivedText("_ws.col.Source", "Source column").Also("_ws.col.def_src")
	destinationColumn = derivedText("_ws.col.Destination", "Destination column").Also("_ws.col.def_dst")
	protocolColumn    = derivedText("_ws.col.Protocol", "Protocol column").Also("_ws.col.protocol")
	lengthColumn      = derivedNumber("_ws.col.Length", "Length column").Also("_ws.col.packet_length")
	infoColumn        = derivedText("_ws.col.Info", "Info column").Also("_ws.col.info")
)

var (
	protocolsField     = derivedText("frame.protocols", "Protocols in the frame")
	encapsulationField = derivedNumber("frame.encap_type", "Wireshark's number for the link type")
	interfaceField     = derivedNumber("frame.interface_id", "Interface in a pcapng")
	deltaField         = derivedSeconds("frame.time_delta", "Seconds since the frame before")
	// The view of a scan corrects shownDeltaField, since only it knows which frames are shown.
	shownDeltaField = derivedSeconds("frame.time_delta_displayed", "Seconds since the last frame shown")
)

// layersAndHeadlines holds what deriveProtocols reads. Every kind of component is a headline.
var layersAndHeadlines = field.FamilyWhere(func(def *field.Def) bool { return def.Kind == field.KindProtocol || def.Rank > 0 })

var frameDerivations = []*derivation{
	{
		defs:  []*field.Def{numberColumn, timeColumn, sourceColumn, destinationColumn, lengthColumn},
		needs: fieldsNamed("frame.time_relative", "frame.len", "mtp3.pc"), ofFrame: derivePlainColumns,
	},
	{defs: []*field.Def{protocolColumn, infoColumn}, needs: headlines.Members, ofFrame: deriveSummaryColumns},
	{defs: []*field.Def{protocolsField}, needs: layersAndHeadlines.Members, ofFrame: deriveProtocols},
	{defs: []*field.Def{encapsulationField}, ofFrame: deriveEncapsulation},
	{defs: []*field.Def{interfaceField}, ofIndex: deriveInterface},
	{defs: []*field.Def{deltaField, shownDeltaField}, ofIndex: deriveDelta},
}

// derivePlainColumns gives point codes as the ends where there are any, as Wireshark does.
func derivePlainColumns(d *decoder) {
	var source, destination string
	if d.From.Addr().IsValid() {
		source, destination = d.From.Addr().String(), d.To.Addr().String()
	}
	d.emitNumber(numberColumn, int64(d.Frame))
	for _, item := range d.Items {
		switch item.Def.Name {
		case "frame.len":
			d.emitNumber(lengthColumn, item.Number)
		case "frame.time_relative":
			d.emitText(timeColumn, fmt.Sprintf("%.6f", float64(item.Number)/1e9))
		case "mtp3.opc", "m3ua.protocol_data_opc":
			source = item.Value()
		case "mtp3.dpc", "m3ua.protocol_data_dpc":
			destination = item.Value()
		}
	}
	d.emitText(sourceColumn, source)
	d.emitText(destinationColumn, destination)
}

func deriveSummaryColumns(d *decoder) {
	protocol, summary := summarize(d.Uppermost(), d.Items)
	d.emitText(protocolColumn, protocol)
	d.emitText(infoColumn, summary)
}

// deriveProtocols adds the two steps that Wireshark lists though they have no node: raw IP and the EtherType.
func deriveProtocols(d *decoder) {
	var names []string
	for _, item := range d.Items {
		switch name := item.Def.Name; {
		case item.Def == link.FrameLayer:
		case item.Def.Kind != field.KindProtocol:
			isComponent := slices.ContainsFunc(item.Def.Aliases, func(a field.Alias) bool { return a.Name == "gsm_map" })
			if isComponent && len(names) > 0 && names[len(names)-1] != "gsm_map" {
				names = append(names, "gsm_map")
			}
		case names == nil && d.Link == capfile.LinkRaw:
			names = []string{"raw", name}
		case name == "eth" || name == "vlan" || name == "sll":
			names = append(names, name, "ethertype")
		default:
			names = append(names, name)
		}
	}
	d.emitText(protocolsField, strings.Join(names, ":"))
}

var encapsulations = map[capfile.Link]int64{
	capfile.LinkNull: 15, capfile.LinkEthernet: 1, capfile.LinkRawBSD: 7, capfile.LinkRawOpenBSD: 7, capfile.LinkRaw: 7, capfile.LinkLoop: 174,
	capfile.LinkSLL: 25, capfile.LinkMTP2Header: 75, capfile.LinkMTP2: 42, capfile.LinkMTP3: 43, capfile.LinkSCCP: 101, capfile.LinkLinuxLAPD: 88,
	capfile.LinkLAPD: 131, capfile.LinkIPv4: 129, capfile.LinkIPv6: 130, capfile.LinkSCTP: 149, capfile.LinkExportedPDU: 155, capfile.LinkSLL2: 210,
}

func deriveEncapsulation(d *decoder) {
	const firstUser = 45
	if number, known := encapsulations[d.Link]; known {
		d.emitNumber(encapsulationField, number)
	} else if d.Link >= capfile.LinkUserFirst && d.Link <= capfile.LinkUserLast {
		d.emitNumber(encapsulationField, firstUser+int64(d.Link-capfile.LinkUserFirst))
	}
}

func deriveInterface(r *reader) {
	if r.format == "" {
		r.format = cmp.Or(r.capture.Summary().Format, "unknown")
	}
	if r.format == "pcapng" {
		r.emitNumber(interfaceField, int64(r.packet.Interface))
	}
}

func deriveDelta(r *reader) {
	r.capture.lock.RLock()
	defer r.capture.lock.RUnlock()
	before, _, _ := r.capture.index.Frame(max(r.Frame-1, 1))
	delta := r.packet.Time - before.Time
	r.emitNumber(deltaField, delta)
	r.emitNumber(shownDeltaField, delta)
}
