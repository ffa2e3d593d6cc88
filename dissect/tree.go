package dissect

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"

	"starhash/dissect/internal/decode/field"
)

func sources(t *field.Tree) []Source {
	list := make([]Source, len(t.Sources))
	for i, source := range t.Sources {
		list[i] = Source{source.Name, bytes.Clone(source.Data)}
	}
	return list
}

// buildTree turns items into a tree, and also gives the node of each item.
func buildTree(items []field.Item, findings []Finding) (roots, nodes []*Node) {
	if derived := slices.IndexFunc(items, func(item field.Item) bool { return item.Def.Derived }); derived >= 0 {
		items = items[:derived] // they come last
	}
	nodes, roots = make([]*Node, len(items)), []*Node{}
	var path []*Node
	for i := range items {
		if nodes[i] = newNode(&items[i]); items[i].Def.Kind == field.KindProtocol && nodes[i].Text == "" {
			nodes[i].Text = gist(descendants(items, i))
		}
		if path = path[:min(int(items[i].Depth), len(path))]; len(path) == 0 {
			roots = append(roots, nodes[i])
		} else {
			parent := path[len(path)-1]
			parent.Children = append(parent.Children, nodes[i])
		}
		path = append(path, nodes[i])
	}
	for _, f := range findings {
		if node := atFault(nodes, f); node != nil {
			node.Findings = append(node.Findings, f)
		}
	}
	return roots, nodes
}

// descendants gives the items within the one at an index.
func descendants(items []field.Item, at int) []field.Item {
	end := at + 1
	for end < len(items) && items[end].Depth > items[at].Depth {
		end++
	}
	return items[at+1 : end]
}

// atFault gives the finding's own field if it is there, or else the innermost node around its bytes.
func atFault(nodes []*Node, f Finding) (around *Node) {
	for _, n := range nodes {
		if n.Source != f.Source || n.Offset > f.Offset || n.Offset+n.Length < f.Offset+f.Length {
			continue
		}
		if n.Field == f.Field && n.Offset == f.Offset {
			return n
		}
		if n.Length > 0 {
			around = n
		}
	}
	return around
}

func newNode(item *field.Item) *Node {
	def := item.Def
	n := &Node{
		Name: def.Label, Field: def.Name, Text: item.Text(), Children: []*Node{},
		Source: int(item.Source), Offset: int(item.Offset), Length: int(item.Length),
	}
	if item.Primitive {
		n.Hex = new(Octets(bytes.Clone(item.Raw)))
	}
	name := def.Self()
	for _, alias := range def.Aliases {
		if def.Kind == field.KindBytes && alias.Kind == field.KindText && item.As(alias) != "" {
			name = alias
			break
		}
	}
	n.Value, n.Filter = item.As(name), name.Name
	switch {
	case n.Value == "":
	case name.Kind == field.KindText:
		n.Filter += " == " + strconv.Quote(n.Value)
	case name.Kind != field.KindBytes:
		n.Filter += " == " + n.Value
	case len(item.Raw) <= 64:
		n.Filter += " == " + colonHex(item.Raw)
	}
	return n
}

func colonHex(octets []byte) string {
	text := make([]byte, 0, 3*len(octets))
	for i := range octets {
		text = append(hex.AppendEncode(text, octets[i:i+1]), ':')
	}
	return string(text[:len(text)-1])
}
