package dissect

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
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

// pasteLayers gives the protocols at which decoding can start, those with the strongest evidence first.
func pasteLayers(registry *decode.Registry) []*decode.Protocol {
	layers := slices.DeleteFunc(slices.Clone(registry.All()), func(p *decode.Protocol) bool { return p.PasteOrder == 0 })
	slices.SortStableFunc(layers, func(a, b *decode.Protocol) int { return a.PasteOrder - b.PasteOrder })
	return layers
}

// Layers lists the layers that Decode can start at.
func Layers() (names []string) {
	for _, p := range pasteLayers(decode.NewRegistry(families)) {
		names = append(names, p.Name)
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
	var d decoder
	_ = d.init(Options{}, everyField(), nil) // there are no rules to refuse
	for _, p := range pasteLayers(d.Protocols) {
		if p.Name == layer || layer == "" && resembles(p, data) {
			if decoded, score := d.readAs(p, data); best == nil || score > bestScore {
				best, bestScore = decoded, score
			}
		}
	}
	if best == nil {
		return nil, fmt.Errorf("these bytes do not begin like any known layer; choose one of %s", strings.Join(Layers(), ", "))
	}
	return best, nil
}

func resembles(p *decode.Protocol, data []byte) bool {
	if p.Resembles != nil {
		return p.Resembles(data)
	}
	return p.Recognize(data)
}

// readAs also scores the reading. One on which a decoder panics scores lowest.
func (d *decoder) readAs(p *decode.Protocol, data []byte) (decoded *Decoded, score int) {
	var panics panicLog
	if !panics.guard(0, func() { decoded, score = d.read(p, data) }) {
		return &Decoded{Layer: p.Name, Components: []Component{}, Findings: panics.findings(0), Tree: []*Node{}, Sources: []Source{{"Frame", data}}}, math.MinInt
	}
	return decoded, score
}

// read gives a score too: components and layers speak for the reading, and damage against it.
func (d *decoder) read(p *decode.Protocol, data []byte) (*Decoded, int) {
	var found []model.Component
	d.OnMessage = func(m *model.Message) { found = append(found, m.Components...) }
	d.Dispatch(p, d.Begin(0, 0, data, nil))
	decoded := &Decoded{Layer: p.Name, Findings: []Finding{}, Sources: publicSources(cloneSources(d.Sources))}
	score := 4 * min(len(found), 1)
	for i := range d.Faults {
		if decoded.Findings = append(decoded.Findings, finding(&d.Faults[i].Fault, 0)); d.Faults[i].IsMalformed() {
			score -= 4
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
	decoded.Tree, nodes = buildTree(d.Items, decoded.Findings)
	decoded.Components = components(found, nodes)
	_, decoded.Summary = summarize(d.Uppermost(), d.Items)
	return decoded, score
}
