package dissect

import (
	"bytes"
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// ComponentReader reads the components of many transactions, several times as fast as Capture.Messages. It serves one goroutine.
type ComponentReader struct {
	reader *reader
	worded func(name string) bool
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

// ComponentReader prepares to read components. Only the nodes whose Name is worded get their Text, which is costly.
func (c *Capture) ComponentReader(worded func(name string) bool) *ComponentReader {
	return &ComponentReader{reader: c.newReader(aboveTransport()), worded: worded}
}

// Messages gives a transaction's first messages in the frames that wanted picks, at most limit of them. They have only
// their Frame and Components, and the nodes of a parameter only their Name, Field, Text, Hex and Children.
func (c *ComponentReader) Messages(position, limit int, wanted func(frame int) bool) (messages []Message, err error) {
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
		if sighting.Role != correlate.Whole || len(messages) == limit || !wanted(int(sighting.Frame)) {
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

// subtree makes the nodes of an item and of those within it.
func (c *ComponentReader) subtree(items []field.Item, at int) *Node {
	items = items[at : at+1+len(descendants(items, at))]
	nodes := make([]Node, len(items))
	path := make([]*Node, 0, 8)
	for i := range items {
		item, n := &items[i], &nodes[i]
		n.Name, n.Field = item.Def.Label, item.Def.Name
		if c.worded(n.Name) {
			n.Text = item.Text()
		}
		if item.Primitive {
			n.Hex = new(Octets(bytes.Clone(item.Raw)))
		}
		path = path[:min(int(item.Depth-items[0].Depth), len(path))]
		if len(path) > 0 {
			parent := path[len(path)-1]
			parent.Children = append(parent.Children, n)
		}
		path = append(path, n)
	}
	return &nodes[0]
}
