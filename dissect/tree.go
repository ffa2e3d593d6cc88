package dissect

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

func cloneSources(sources []field.Source) []field.Source {
	clones := make([]field.Source, len(sources))
	for i, source := range sources {
		clones[i] = field.Source{Name: source.Name, Data: bytes.Clone(source.Data)}
	}
	return clones
}

func publicSources(sources []field.Source) []Source {
	list := make([]Source, len(sources))
	for i, source := range sources {
		list[i] = Source{source.Name, source.Data}
	}
	return list
}

// buildTree turns items into a tree, and also gives the node of each item.
func buildTree(items []field.Item, findings []Finding) (roots, nodes []*Node) {
	var plan treePlan
	plan.draw(items)
	roots, nodes = new(treeBuilder).build(&plan, findings)
	for i, n := range nodes {
		fillValue(n, &items[i])
	}
	return roots, nodes
}

// treePlan is a tree without what only a page needs: Value, Filter and Hex. It is much
// smaller than the items or the nodes, and so is what goes from one goroutine to another.
type treePlan struct {
	nodes []plannedNode
	roots int
	text  []byte
}

type plannedNode struct {
	def   *field.Def
	place model.Place
	// parent is -1 for a root.
	parent, children int32
	// textEnd is where its text ends in that of all nodes.
	textEnd int32
}

// draw writes the text of each item and finds its parent. It reuses the memory of the last plan.
func (p *treePlan) draw(items []field.Item) {
	const usualText = 16
	if at := slices.IndexFunc(items, func(item field.Item) bool { return item.Def.Derived }); at >= 0 {
		items = items[:at] // they come last, and are in no tree
	}
	nodes, text := slices.Grow(p.nodes[:0], len(items))[:len(items)], slices.Grow(p.text[:0], usualText*len(items))
	path, roots := make([]int32, 0, 32), 0
	for i := range items {
		item, n, start := &items[i], &nodes[i], len(text)
		if text = item.AppendText(text); len(text) == start && item.Def.Kind == field.KindProtocol {
			text = appendGist(text, descendants(items, i))
		}
		n.def, n.place, n.parent, n.children, n.textEnd = item.Def, item.Place, -1, 0, int32(len(text))
		if path = path[:min(int(item.Depth), len(path))]; len(path) == 0 {
			roots++
		} else {
			n.parent = path[len(path)-1]
			nodes[n.parent].children++
		}
		path = append(path, int32(i))
	}
	*p = treePlan{nodes, roots, text}
}

// treeBuilder makes the nodes of planned trees. Each tree reuses the memory of the last.
type treeBuilder struct {
	nodes []Node
	// pointers holds the node of each item, then the roots, and then the children of each node.
	pointers []*Node
}

func (b *treeBuilder) build(plan *treePlan, findings []Finding) (roots, nodes []*Node) {
	count := len(plan.nodes)
	b.nodes, b.pointers = slices.Grow(b.nodes[:0], count)[:count], slices.Grow(b.pointers[:0], 2*count+1)[:2*count]
	nodes, room := b.pointers[:count:count], b.pointers[count:]
	roots, room = room[:0:plan.roots], room[plan.roots:]
	text, textStart := string(plan.text), int32(0)
	for i := range plan.nodes {
		planned, n := &plan.nodes[i], &b.nodes[i]
		n.Name, n.Field, n.Text, n.Findings = planned.def.Label, planned.def.Name, text[textStart:planned.textEnd], nil
		n.Source, n.Offset, n.Length = int(planned.place.Source), int(planned.place.Offset), int(planned.place.Length)
		n.Children, room = room[:0:planned.children], room[planned.children:]
		if nodes[i], textStart = n, planned.textEnd; planned.parent < 0 {
			roots = append(roots, n)
		} else {
			parent := &b.nodes[planned.parent]
			parent.Children = append(parent.Children, n)
		}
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

// fillValue sets a node's Hex, Value and Filter.
func fillValue(n *Node, item *field.Item) {
	def := item.Def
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
}

func colonHex(octets []byte) string {
	text := make([]byte, 0, 3*len(octets))
	for i := range octets {
		text = append(hex.AppendEncode(text, octets[i:i+1]), ':')
	}
	return string(text[:len(text)-1])
}
