package stats

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect"
	"starhash/internal/service"
)

// Key is a filter field with a value, such as tx.op and registerSS. It stands for a row of a table.
type Key struct{ Field, Value string }

// NodeField is the field of the table of nodes.
const NodeField = "tx.flow_node"

// MostValues bounds the values of a field that are counted, however many the traffic has.
const MostValues = 2000

// Keys returns those that a flow counts under, each once. node is what to call its furthest node.
// The result uses the memory of reused.
func Keys(reused []Key, legs []*dissect.Transaction, node string) []Key {
	const mostKeys = 128
	keys := reused[:0]
	add := func(field, value string) {
		if key := (Key{field, value}); value != "" && len(keys) < mostKeys && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	add(NodeField, node)
	for _, t := range legs {
		if dialsUSSD(t) {
			add("tx.service", service.Dialled(t.MMI))
		}
		add("tx.cause", t.Cause)
		for i := range t.Operations {
			o := &t.Operations[i]
			add("tx.op", o.Name)
			add("tx.error", o.Error)
			add("tx.problem", o.Problem)
		}
		for i := range t.Findings {
			add("tx.finding", t.Findings[i].Rule)
		}
	}
	return keys
}

func dialsUSSD(t *dissect.Transaction) bool {
	return len(t.Operations) > 0 && (strings.HasPrefix(t.Operations[0].Name, "processUnstructuredSS") || t.Operations[0].Name == "beginSubscriberActivity")
}

// SetTables names each row after its key, and puts it into that field's table. A table's largest row comes first.
func (r *Report) SetTables(rows map[Key]*Row) {
	tables := map[string]*[]*Row{"tx.op": &r.Operations, "tx.service": &r.Services, NodeField: &r.Nodes, "tx.finding": &r.Rules}
	for key, row := range rows {
		row.Name, row.Filter = key.Value, key.Field+" == "+strconv.Quote(key.Value)
		table := cmp.Or(tables[key.Field], &r.Errors)
		*table = append(*table, row)
	}
	for _, table := range [][]*Row{r.Operations, r.Services, r.Nodes, r.Errors, r.Rules} {
		slices.SortFunc(table, func(a, b *Row) int { return cmp.Or(b.Flows-a.Flows, cmp.Compare(a.Filter, b.Filter)) })
	}
}
