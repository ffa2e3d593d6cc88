// Package derive holds the fields that Wireshark users filter and print by, but that only restate
// what other fields say. They are worked out when asked for, so they cost the decoders nothing.
package derive

import (
	"sync"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
)

// Field has at most one value for each item of its sources.
type Field struct {
	Def *field.Def
	// sources holds the uses of the fields that give a value. related names others that read looks at.
	sources func() map[*field.Def][]filter.Use
	related []string
	read    func(source) (value, bool)
}

// value is a number, or the bytes of a text.
type value struct {
	number int64
	text   []byte
}

// source is an item under the name that a Field asked for.
type source struct {
	*field.Item
	name string
	tree *field.Tree
	// at is its index in the tree.
	at  int
	use filter.Use
}

func (s source) text() string { return s.As(s.use.Alias) }

// previous gives the nearest item before this one in its unit that has the name, or nil.
func (s source) previous(name string) *field.Item {
	for i := s.at - 1; i >= 0 && s.tree.Items[i].Unit == s.Unit; i-- {
		if s.tree.Items[i].Def.Name == name {
			return &s.tree.Items[i]
		}
	}
	return nil
}

// Fields lists them all.
var Fields []*Field

func declare(def *field.Def, read func(source) (value, bool), sources ...string) *Field {
	f := &Field{Def: def.Derive(), read: read, sources: sync.OnceValue(func() map[*field.Def][]filter.Use {
		uses := map[*field.Def][]filter.Use{}
		for _, name := range sources {
			for _, use := range filter.Lookup(name) {
				uses[use.Def] = append(uses[use.Def], use)
			}
		}
		return uses
	})}
	Fields = append(Fields, f)
	return f
}

func number(def *field.Def, read func(source) (int64, bool), sources ...string) *Field {
	return declare(def, func(s source) (value, bool) {
		n, ok := read(s)
		return value{number: n}, ok
	}, sources...)
}

func text(name, label string, read func(source) string, sources ...string) *Field {
	def := field.Text(name, label, field.NoValue, func(item *field.Item) string { return string(item.Raw) })
	return declare(def, func(s source) (value, bool) {
		found := read(s)
		return value{text: []byte(found)}, found != ""
	}, sources...)
}

func (f *Field) alsoReads(names ...string) { f.related = names }

// Needs lists the fields that must be recorded for Append to work.
func (f *Field) Needs() (defs []*field.Def) {
	for def := range f.sources() {
		defs = append(defs, def)
	}
	for _, name := range f.related {
		for _, use := range filter.Lookup(name) {
			defs = append(defs, use.Def)
		}
	}
	return defs
}

// Append adds the field's values to the items of a tree.
func (f *Field) Append(t *field.Tree) {
	sources := f.sources()
	for at := range len(t.Items) {
		for _, use := range sources[t.Items[at].Def] {
			item := t.Items[at]
			if v, ok := f.read(source{&item, use.Name, t, at, use}); ok {
				t.Items = append(t.Items, field.Item{Def: f.Def, Number: v.number, Raw: v.text, Place: item.Place, Unit: item.Unit})
			}
		}
	}
}
