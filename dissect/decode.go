package dissect

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/l3"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/radio"
	"starhash/dissect/internal/ss7"
	"starhash/internal/capture/capfile"
)

// Decoded is a single message.
type Decoded struct {
	// Layer is the one of Layers that the bytes were read as.
	Layer      string      `json:"as"`
	Summary    string      `json:"summary"`
	Components []Component `json:"components"`
	Findings   []Finding   `json:"findings"`
	Tree       []*Node     `json:"tree"`
	Sources    []Source    `json:"sources"`
}

// entry is a layer at which decoding can start.
type entry struct {
	name string
	// plausible tells whether bytes begin as this layer does.
	plausible func(b []byte) bool
	decode    func(d *decoder, b []byte)
}

func linkEntry(name string, link capfile.Link, plausible func([]byte) bool) entry {
	return entry{name, plausible, func(d *decoder, b []byte) { d.Link(&d.Context, link, b) }}
}

func sigtranEntry(name string, ppid uint32) entry {
	return entry{name, func(b []byte) bool { return ss7.Sniff(b) == ppid }, func(d *decoder, b []byte) { d.SS7.UserMessage(&d.Context, ppid, b) }}
}

// carriesIP tells whether an EtherType at an offset announces IP or a VLAN.
func carriesIP(at int) func([]byte) bool {
	return func(b []byte) bool {
		return len(b) >= 42 && slices.Contains([]string{"\x08\x00", "\x86\xdd", "\x81\x00", "\x88\xa8"}, string(b[at:at+2]))
	}
}

// entries holds those with the strongest evidence first.
var entries = []entry{
	linkEntry("ethernet", capfile.LinkEthernet, carriesIP(12)),
	linkEntry("sll", capfile.LinkSLL, carriesIP(14)),
	linkEntry("sll2", capfile.LinkSLL2, carriesIP(0)),
	linkEntry("ip", capfile.LinkRaw, func(b []byte) bool { return len(b) > 28 && (b[0] == 0x45 || b[0] == 0x60 && len(b) > 48) }),
	{"gsmtap", radio.Proven, func(d *decoder, b []byte) { d.Radio.Decode(&d.Context, b) }},
	sigtranEntry("m3ua", ss7.M3UA), sigtranEntry("m2pa", ss7.M2PA), sigtranEntry("m2ua", ss7.M2UA), sigtranEntry("sua", ss7.SUA),
	{"tcap", ss7.IsTCAP, func(d *decoder, b []byte) { d.SS7.TCAP(&d.Context, b) }},
	{"component", func(b []byte) bool { return b[0] >= 0xa1 && b[0] <= 0xa4 || b[0] == 0xa7 }, func(d *decoder, b []byte) {
		d.Deliver(&pass.Message{Components: d.Components(b, component.Current, nil)})
	}},
	{"l3", l3.Plausible, func(d *decoder, b []byte) {
		var message l3.Decoder
		message.Decode(&d.Context, b)
		message.Deliver(nil, pass.UnknownSide)
	}},
	linkEntry("sccp", capfile.LinkSCCP, ss7.IsSCCP),
	linkEntry("mtp3", capfile.LinkMTP3, func(b []byte) bool { return b[0]&0xf == 3 && len(b) > 8 && (ss7.IsSCCP(b[5:]) || ss7.IsSCCP(b[8:])) }),
	{"gsup", func(b []byte) bool { return len(b) > 8 && b[1] == 1 && b[2] <= 8 }, func(d *decoder, b []byte) { d.IPA.GSUP(&d.Context, b) }},
}

// Layers lists the layers that Decode can start at.
func Layers() []string {
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = e.name
	}
	return names
}

// Decode reads one message or frame, starting at one of Layers. If layer is
// empty, the one that fits best is used. Damage is reported as findings; an
// error means that there is nothing to decode, or no layer to decode it as.
func Decode(data []byte, layer string) (*Decoded, error) {
	if layer != "" && !slices.Contains(Layers(), layer) {
		return nil, fmt.Errorf("no layer is named %q; choose one of %s", layer, strings.Join(Layers(), ", "))
	}
	if len(data) == 0 {
		return nil, errors.New("there are no bytes to decode")
	}
	if len(data) > capfile.MaxPacket {
		return nil, fmt.Errorf("the message has %d bytes, and the limit is %d", len(data), capfile.MaxPacket)
	}
	var best *Decoded
	bestScore := 0
	for _, e := range entries {
		if e.name == layer || layer == "" && e.plausible(data) {
			if decoded, score := e.read(data); best == nil || score > bestScore {
				best, bestScore = decoded, score
			}
		}
	}
	if best == nil {
		return nil, fmt.Errorf("these bytes do not begin like any known layer; choose one of %s", strings.Join(Layers(), ", "))
	}
	return best, nil
}

// read also scores the reading: components and layers speak for it, and damage against it.
func (e *entry) read(data []byte) (*Decoded, int) {
	d := new(decoder)
	var found []component.Component
	d.Want(everyField())
	d.OnMessage = func(m *pass.Message) { found = append(found, m.Components...) }
	e.decode(d, d.Begin(0, 0, data, nil))
	decoded := &Decoded{Layer: e.name, Findings: []Finding{}, Sources: sources(&d.Tree)}
	score := 4 * min(len(found), 1)
	for i := range d.Faults {
		if decoded.Findings = append(decoded.Findings, finding(&d.Faults[i], 0)); d.Faults[i].IsMalformed() {
			score -= 2
		}
	}
	for _, item := range d.Items {
		if item.Def.Kind == field.KindProtocol {
			score++
		} else if item.Def == field.Data {
			score--
		}
	}
	var nodes []*Node
	decoded.Tree, nodes = grow(d.Items, decoded.Findings)
	decoded.Components = components(found, nodes)
	_, decoded.Summary = summarize(d.Items)
	return decoded, score
}
