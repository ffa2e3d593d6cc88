package dissect

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"

	"starhash/dissect/internal/decode/field"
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
	return new(treeBuilder).build(items, findings)
}

// treeBuilder makes trees. Each one reuses the memory of the last.
type treeBuilder struct {
	// outline leaves out what only a page needs: Value, Filter and Hex.
	outline bool
	nodes   []Node
	// pointers holds the node of each item, then the roots, and then the children of each node.
	pointers []*Node
	links    []nodeLink
	text     []byte
}

// nodeLink is what the builder knows of a node before the tree is put together.
type nodeLink struct {
	// parent is -1 for a root.
	parent, children int
	// textEnd is where its text ends in that of all nodes.
	textEnd int
}

// build is buildTree.
func (b *treeBuilder) build(items []field.Item, findings []Finding) (roots, nodes []*Node) {
	for i := range items {
		if items[i].Def.Derived {
			items = items[:i] // they come last, and are in no tree
			break
		}
	}
	count, rootCount := len(items), b.plan(items)
	b.nodes, b.pointers = slices.Grow(b.nodes[:0], count)[:count], slices.Grow(b.pointers[:0], 2*count+1)[:2*count]
	nodes, room := b.pointers[:count:count], b.pointers[count:]
	roots, room = room[:0:rootCount], room[rootCount:]
	text, textStart := string(b.text), 0
	for i, link := range b.links {
		item, n := &items[i], &b.nodes[i]
		n.Name, n.Field, n.Text, n.Findings = item.Def.Label, item.Def.Name, text[textStart:link.textEnd], nil
		n.Source, n.Offset, n.Length = int(item.Source), int(item.Offset), int(item.Length)
		n.Children, room = room[:0:link.children], room[link.children:]
		if nodes[i], textStart = n, link.textEnd; !b.outline {
			fillValue(n, item)
		}
		if link.parent < 0 {
			roots = append(roots, n)
		} else {
			parent := &b.nodes[link.parent]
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

// plan writes the text of each item and finds its parent, so that the tree needs only a few allocations. It counts the roots.
func (b *treeBuilder) plan(items []field.Item) (roots int) {
	const usualText = 16
	links, text := slices.Grow(b.links[:0], len(items)), slices.Grow(b.text[:0], usualText*len(items))
	path := make([]int, 0, 32)
	for i := range items {
		item, start, parent := &items[i], len(text), -1
		if text = item.AppendText(text); len(text) == start && item.Def.Kind == field.KindProtocol {
			text = appendGist(text, descendants(items, i))
		}
		if path = path[:min(int(item.Depth), len(path))]; len(path) == 0 {
			roots++
		} else {
			parent = path[len(path)-1]
			links[parent].children++
		}
		path, links = append(path, i), append(links, nodeLink{parent: parent, textEnd: len(text)})
	}
	b.links, b.text = links, text
	return roots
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
	if n.Hex = nil; item.Primitive {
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
