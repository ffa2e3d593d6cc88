package dissect

import (
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// ComponentReader reads the components of many transactions, several times as fast as Capture.Messages. It serves one goroutine.
type ComponentReader struct {
	reader        *reader
	texts, octets []string
	// nodes holds, at the index of its item, the node of each parameter of the frame at hand.
	nodes []*Node
}

// aboveTransport holds the fields of the layers that can hold a parameter.
var aboveTransport = sync.OnceValue(func() field.Set {
	below := []string{"frame", "eth", "ip", "ipv6", "sctp", "m3ua", "mtp3", "sccp", "tcap"}
	wanted := slices.Clone(everyField())
	for _, def := range field.All() {
		layer, _, _ := strings.Cut(def.Name, ".")
		wanted[def.ID] = wanted[def.ID] && !slices.Contains(below, layer)
	}
	return wanted
})

// ComponentReader prepares to read components. Of a parameter it gives only the nodes that are named in texts, with their Text,
// those named in octets, with the first octet of their Hex, and the nodes above them. All have their Name.
func (c *Capture) ComponentReader(texts, octets []string) *ComponentReader {
	return &ComponentReader{reader: c.newReader(aboveTransport()), texts: texts, octets: octets}
}

// Messages gives a transaction's first messages in the frames that isIn picks, at most limit of them. They have only
// their Frame and Components.
func (c *ComponentReader) Messages(position, limit int, isIn func(frame int) bool) (messages []Message, err error) {
	capture := c.reader.capture
	capture.lock.RLock()
	t := capture.at(position)
	if t == nil {
		capture.lock.RUnlock()
		return nil, ErrNotFound
	}
	sightings := slices.Clone(t.Sightings)
	capture.lock.RUnlock()
	for _, sighting := range sightings {
		if sighting.Role != correlate.Whole || len(messages) == limit || !isIn(int(sighting.Frame)) {
			continue
		}
		found, err := c.components(sighting)
		if err != nil {
			return nil, err
		}
		messages = append(messages, Message{Frame: int(sighting.Frame), Components: found})
	}
	return messages, nil
}

func (c *ComponentReader) components(sighting correlate.Sighting) ([]Component, error) {
	r := c.reader
	var seen []model.Component
	r.OnMessage = func(delivered *model.Message) {
		if r.Unit == sighting.Unit {
			seen = slices.Clone(delivered.Components)
		}
	}
	if err := r.decode(sighting.Frame); err != nil {
		return nil, err
	}
	c.nodes = append(c.nodes[:0], make([]*Node, len(r.Items))...)
	r.panics.guard(sighting.Frame, func() {
		for i := range seen {
			if at := int(seen[i].ParameterItem); at > 0 && at < len(r.Items) {
				c.nodes[at] = c.subtree(r.Items, at)
			}
		}
	})
	return components(seen, c.nodes), nil
}

// subtree makes the node of an item, or gives nil if nothing in it is wanted.
func (c *ComponentReader) subtree(items []field.Item, at int) *Node {
	item := &items[at]
	name := item.Def.Label
	if slices.Contains(c.texts, name) {
		return &Node{Name: name, Text: item.Text()}
	}
	if item.Primitive && len(item.Raw) > 0 && slices.Contains(c.octets, name) {
		return &Node{Name: name, Hex: &Octets{item.Raw[0]}}
	}
	var children []*Node
	for next := at + 1; next < len(items) && items[next].Depth > item.Depth; next += 1 + len(descendants(items, next)) {
		if child := c.subtree(items, next); child != nil {
			children = append(children, child)
		}
	}
	if children == nil {
		return nil
	}
	return &Node{Name: name, Children: children}
}
