package stats

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"starhash/dissect"
	"starhash/internal/column"
)

// Key is a filter field with a value, such as tx.op and registerSS. It stands for a row of a table.
type Key struct{ Field, Value string }

// keyColumn is a column that has a table, with the name of its field.
type keyColumn struct {
	*column.Column[dissect.Transaction]
	field string
}

var keyColumns = sync.OnceValue(func() (all []keyColumn) {
	hasTable := func(c *column.Column[dissect.Transaction]) bool { return c.Figures != nil }
	for _, c := range dissect.FlowColumns().Where(hasTable) {
		all = append(all, keyColumn{c, c.Field()})
	}
	slices.SortStableFunc(all, func(a, b keyColumn) int { return cmp.Compare(a.Figures.Place, b.Figures.Place) })
	return all
})

// keyFinder finds the keys of one flow after another in the same memory.
type keyFinder struct {
	keys   []Key
	values []string
}

// LastTable returns the Place of the last table. Totals that were stored before a table was declared lack it.
func LastTable() int { return keyColumns()[len(keyColumns())-1].Figures.Place }

// of returns the keys that a flow counts under in the tables up to one, each once.
func (k *keyFinder) of(legs []*dissect.Transaction, lastTable int) []Key {
	k.keys = k.keys[:0]
	for _, c := range keyColumns() {
		if c.Figures.Place > lastTable {
			break
		}
		for i, t := range legs {
			if i == 0 || c.Scope == column.AnyLeg {
				k.add(c, t)
			}
		}
	}
	return k.keys
}

func (k *keyFinder) add(c keyColumn, t *dissect.Transaction) {
	const mostKeys = 128
	k.values = c.AppendTexts(k.values[:0], t)
	values := k.values
	if c.Nodes && len(values) > 1 {
		values = values[1:] // the addresses that share a name count together
	}
	for _, value := range values {
		key := Key{c.field, value}
		if len(k.keys) < mostKeys && !slices.Contains(k.keys, key) {
			k.keys = append(k.keys, key)
		}
	}
}

// Table has a row for each value of some columns, the largest first.
type Table struct {
	column.Figures
	Rows []*Row
}

// tables lays the tallies out. A row's filter asks about the whole flow, so it holds beside a filter on any other leg.
func (t *Tallies) tables() (tables []Table) {
	for _, c := range keyColumns() {
		if len(tables) == 0 || tables[len(tables)-1].Figures != *c.Figures {
			tables = append(tables, Table{Figures: *c.Figures})
		}
		table := &tables[len(tables)-1]
		for key, tally := range t.ByKey {
			if key.Field == c.field {
				row := tally.row(key.Value, c.FlowField()+" == "+strconv.Quote(key.Value))
				table.Rows = append(table.Rows, &row)
			}
		}
	}
	for _, table := range tables {
		slices.SortFunc(table.Rows, func(a, b *Row) int { return cmp.Or(b.Flows-a.Flows, cmp.Compare(a.Filter, b.Filter)) })
	}
	return tables
}
