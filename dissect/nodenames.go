package dissect

import (
	"cmp"
	"slices"
	"sync"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
	"starhash/dissect/internal/model"
)

// nodeNamer is Options.NodeName. A nil one names nothing.
type nodeNamer func(address string) string

var nodeNameField = field.Text("node.name", "Name given to an address in the frame, or to either end of its transaction", field.NoValue,
	func(item *field.Item) string { return string(item.Raw) })

// addressFields holds the fields whose value is a node's address, each with what Endpoint.Address has before that value.
var addressFields = sync.OnceValue(func() map[*field.Def]string {
	fields := map[*field.Def]string{}
	for name, prefix := range map[string]string{"ip.addr": "", "ipv6.addr": "", "sccp.digits": "", "mtp3.pc": "PC ", "sccp.pc": "PC ", "gsmtap.arfcn": "ARFCN "} {
		for _, use := range filter.Lookup(name) {
			fields[use.Def] = prefix
		}
	}
	return fields
})

// Label gives the node's name, or String if it has none.
func (e Endpoint) Label() string { return cmp.Or(e.Name, e.String()) }

func (name nodeNamer) endpoints(ends ...*Endpoint) {
	for _, end := range ends {
		if name != nil && end.Address != "" {
			end.Name = name(end.Address)
		}
	}
}

func (name nodeNamer) transaction(t *Transaction) *Transaction {
	name.endpoints(&t.From, &t.To, &t.FlowNode, &t.WaitingFor, &t.FailedAt)
	for i := 0; t.Fallback != nil && i < len(t.Fallback.Steps); i++ {
		name.endpoints(&t.Fallback.Steps[i].From, &t.Fallback.Steps[i].To)
	}
	return t
}

func (name nodeNamer) messages(messages []Message) []Message {
	for i := range messages {
		m := &messages[i]
		if name.endpoints(&m.From, &m.To); m.Relay != nil {
			name.endpoints(&m.Relay.Via)
		}
	}
	return messages
}

func (name nodeNamer) frame(f *Frame) *Frame {
	if name != nil {
		f.FromName, f.ToName = name(f.From), name(f.To)
		name.tree(f.Tree)
	}
	return f
}

func (name nodeNamer) tree(nodes []*Node) {
	for _, n := range nodes {
		for def, prefix := range addressFields() {
			if def.Name != n.Field {
				continue
			}
			if found := name(prefix + n.Value); found != "" {
				n.Text += " (" + found + ")"
				break
			}
		}
		name.tree(n.Children)
	}
}

// nodeNameSources lists the fields that node.name is made from.
func nodeNameSources() []*field.Def {
	defs := []*field.Def{filter.Lookup("tx.node")[0].Def}
	for def := range addressFields() {
		defs = append(defs, def)
	}
	return defs
}

// items appends the name of each address among the items: as node.name, and as one more value of a field that holds ends.
func (name nodeNamer) items(items []field.Item) []field.Item {
	if name == nil {
		return items
	}
	for i := range len(items) {
		def, address := items[i].Def, ""
		isEnd := holdsEnds(def)
		if isEnd {
			address = model.AddressOf(string(items[i].Raw))
		} else if prefix, isAddress := addressFields()[def]; isAddress {
			address = prefix + items[i].Value()
		}
		if address == "" {
			continue
		}
		if found := name(address); found != "" {
			if items = append(items, field.Item{Def: nodeNameField, Raw: []byte(found)}); isEnd {
				items = append(items, field.Item{Def: def, Raw: []byte(found)})
			}
		}
	}
	return items
}

// named gives a filter that knows the nodes' names.
func (f *Filter) named(name nodeNamer) *Filter {
	if f == nil || name == nil || !slices.ContainsFunc(f.compiled.Defs, readsNames) {
		return f
	}
	with := *f
	with.nodeName = name
	return &with
}

// readsNames tells whether names can be among the values of a field.
func readsNames(def *field.Def) bool { return def == nodeNameField || holdsEnds(def) }

// holdsEnds tells the fields whose values are a role and an address.
func holdsEnds(def *field.Def) bool {
	f := transactionFields[def]
	return f != nil && f.column.Nodes
}
