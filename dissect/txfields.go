package dissect

import (
	"sync"
	"time"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/internal/column"
)

// transactionField is a filter field that reads a column, of one transaction or of its flow.
type transactionField struct {
	def    *field.Def
	column *flowColumn
	ofFlow bool
}

var transactionFields = map[*field.Def]*transactionField{}

// declareColumn gives a column its filter fields and its key in JSON.
func declareColumn(c *flowColumn) {
	if c.JSON != "" {
		jsonMembers = append(jsonMembers, jsonMember{`"` + c.JSON + `":`, c})
	}
	if c.Nodes {
		c.AddressOf = model.AddressOf
	}
	if c.Label == "" {
		return
	}
	declareField(c, c.Field(), c.Label)
	switch c.Scope {
	case column.AnyLeg:
		declareField(c, c.FlowField(), c.Label+", in any leg of the flow")
	case column.FirstLeg:
		declareField(c, c.FlowField(), c.Label+", in the flow's first leg")
	case column.WholeFlow:
	}
}

func declareField(c *flowColumn, name, label string) {
	var def *field.Def
	if c.IsText() {
		def = field.Text(name, label, field.NoValue, func(item *field.Item) string { return string(item.Raw) })
	} else {
		def = field.New(field.KindSeconds, name, label, field.NoValue)
	}
	def.Ordinal = c.Ordinal
	if c.Words != nil {
		def.Names = numbered(c.Words)
	}
	transactionFields[def] = &transactionField{def, c, name != c.Field()}
}

// describer is the memory that is needed to turn transactions into items.
type describer struct {
	snapshots []snapshotter
	legs      []*Transaction
	items     []field.Item
	texts     []string
	spans     []time.Duration
}

var describers = sync.Pool{New: func() any { return new(describer) }}

// describe appends the values that the set's fields have for a transaction.
func (s *fieldSet) describe(items []field.Item, t *correlate.Transaction) []field.Item {
	if s.ofTransactions == nil {
		return items
	}
	d := describers.Get().(*describer)
	defer describers.Put(d)
	legs := []*correlate.Transaction{t}
	if s.ofFlows && t.Legs != nil {
		legs = t.Legs
	}
	var own *Transaction
	d.legs = d.legs[:0]
	for i, leg := range legs {
		if i == len(d.snapshots) {
			d.snapshots = append(d.snapshots, snapshotter{})
		}
		d.legs = append(d.legs, d.snapshots[i].take(leg))
		if leg == t {
			own = d.legs[i]
		}
	}
	return d.appendItems(items, s, own, d.legs)
}

// appendItems appends the values that a set's fields have for one of a flow's legs.
func (d *describer) appendItems(items []field.Item, s *fieldSet, own *Transaction, legs []*Transaction) []field.Item {
	for _, f := range s.ofTransactions {
		switch {
		case !f.ofFlow:
			items = d.appendValues(items, f, own)
		case f.column.Scope == column.FirstLeg:
			items = d.appendValues(items, f, legs[0])
		default:
			for _, leg := range legs {
				items = d.appendValues(items, f, leg)
			}
		}
	}
	return items
}

func (d *describer) appendValues(items []field.Item, f *transactionField, t *Transaction) []field.Item {
	if f.column.IsText() {
		d.texts = f.column.AppendTexts(d.texts[:0], t)
		for _, text := range d.texts {
			items = append(items, field.Item{Def: f.def, Raw: []byte(text)})
		}
		return items
	}
	d.spans = f.column.AppendSpans(d.spans[:0], t)
	for _, span := range d.spans {
		items = append(items, field.Item{Def: f.def, Number: int64(span)})
	}
	return items
}
