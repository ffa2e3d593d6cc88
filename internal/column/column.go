// Package column describes the columns of a flow. Filter fields, JSON, CSV, the history's SQL and the keys
// of statistics are all made from one Table of them, which package dissect fills.
package column

import (
	"cmp"
	"slices"
	"time"
)

// Privacy says what a column's values tell about a person.
type Privacy uint8

// The degrees of privacy. Every column must give one.
const (
	// Public values describe the network or the service. Only they can be keys of statistics.
	Public Privacy = iota + 1
	// Personal values may identify somebody.
	Personal
	// Typed values may hold what somebody typed. The history cuts that off before it keeps them.
	Typed
	// Secret values are never kept.
	Secret
)

// Scope says what a column is for a whole flow, which is its filter field "flow.NAME".
type Scope uint8

// The scopes.
const (
	// AnyLeg gives a flow the values of all its legs.
	AnyLeg Scope = iota
	// FirstLeg gives a flow the values of its first leg.
	FirstLeg
	// WholeFlow is for what all legs share. It needs no second field.
	WholeFlow
)

// Column is one thing that is known of each leg of a flow. T is the type of a leg.
type Column[T any] struct {
	// Name names the filter field "tx.NAME", and the column in SQL. A column without a Label has neither.
	Name, Label string
	Privacy     Privacy
	// Kept is true if the history can answer filters on the column without the packets.
	Kept  bool
	Scope Scope

	// One of these getters gives the values, and so the type. An empty text is no value. Member is for a text
	// that lies in the leg as it is, and also lets the history put it back there.
	Member func(*T) *string
	Text   func(*T) string
	Texts  func(list []string, leg *T) []string
	Span   func(*T) (span time.Duration, known bool)
	Spans  func(list []time.Duration, leg *T) []time.Duration

	// Words lists known values, which only serve completion.
	Words []string
	// Ordinal marks a text that is ordered as the number it begins with.
	Ordinal bool
	// Nodes marks texts that are a role and an address. A node that has a name gives that as its next value.
	Nodes bool
	// AddressOf takes the address out of such a text. It is set when the column is declared.
	AddressOf func(node string) string

	// JSON is the column's key in a transaction's object, if it has one. Sparse leaves the key out in place of null.
	JSON   string
	Sparse bool
	// AppendJSON, if not nil, appends the value in place of the getter's. If it appends nothing, the key is left out.
	AppendJSON func(b []byte, leg *T) []byte

	// CSV is the column's place in a row from 1 on, or 0 for none. A new column goes last.
	CSV int
	// Heading and Cell, if set, stand in CSV for the name and for the getter's value.
	Heading string
	Cell    func(*T) string

	// Figures is the table of statistics that has a row for each of the column's values, if any.
	Figures *Figures
}

// Figures describes a table of statistics. Several columns may share one.
type Figures struct {
	// Place orders the tables. A new one goes last, by which the history knows that its totals lack it.
	Place int
	// Key names the table in JSON, Title on a page, and Heading its first column.
	Key, Title, Heading string
}

// Field returns the name of the filter field for one leg.
func (c *Column[T]) Field() string { return "tx." + c.Name }

// FlowField returns the name of the filter field for a whole flow.
func (c *Column[T]) FlowField() string {
	if c.Scope == WholeFlow {
		return c.Field()
	}
	return "flow." + c.Name
}

// IsText reports whether the values are texts. Otherwise they are spans of time.
func (c *Column[T]) IsText() bool { return c.Span == nil && c.Spans == nil }

// IsList reports whether a leg can have several values.
func (c *Column[T]) IsList() bool { return c.Texts != nil || c.Spans != nil }

// TextOf returns the value of a column of one text.
func (c *Column[T]) TextOf(leg *T) string {
	if c.Member != nil {
		return *c.Member(leg)
	}
	return c.Text(leg)
}

// AppendTexts appends a leg's values of a column of texts.
func (c *Column[T]) AppendTexts(list []string, leg *T) []string {
	if c.Texts != nil {
		return c.Texts(list, leg)
	}
	return Known(list, c.TextOf(leg))
}

// AppendSpans appends a leg's values of a column of spans.
func (c *Column[T]) AppendSpans(list []time.Duration, leg *T) []time.Duration {
	if c.Spans != nil {
		return c.Spans(list, leg)
	}
	if span, known := c.Span(leg); known {
		return append(list, span)
	}
	return list
}

// Known appends those of some texts that are not empty.
func Known(list []string, texts ...string) []string {
	for _, text := range texts {
		if text != "" {
			list = append(list, text)
		}
	}
	return list
}

// Table holds the columns in the order of their keys in JSON. It changes only while the program is initialised.
type Table[T any] struct {
	columns []*Column[T]
	onAdd   func(*Column[T])
}

// NewTable returns a table that shows each of its columns to onAdd.
func NewTable[T any](onAdd func(*Column[T]), columns []*Column[T]) *Table[T] {
	table := &Table[T]{onAdd: onAdd}
	for _, c := range columns {
		table.Add(c)
	}
	return table
}

// Add adds a column. It panics if the declaration would let personal data go where it must not.
func (t *Table[T]) Add(c *Column[T]) {
	switch {
	case c.Privacy == 0:
		panic("the column " + c.Name + " does not say how private it is")
	case c.Privacy == Secret && c.Kept:
		panic("the history must not keep the column " + c.Name)
	case c.Figures != nil && (c.Privacy != Public || !c.Kept || !c.IsText()):
		panic("statistics need the column " + c.Name + " to be a public text that is kept")
	}
	t.columns = append(t.columns, c)
	t.onAdd(c)
}

// Where lists the columns that pass a test.
func (t *Table[T]) Where(passes func(*Column[T]) bool) []*Column[T] {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c *Column[T]) bool { return !passes(c) })
}

// InCSV lists the columns of a CSV row, in their order.
func (t *Table[T]) InCSV() []*Column[T] {
	columns := t.Where(func(c *Column[T]) bool { return c.CSV > 0 })
	slices.SortFunc(columns, func(a, b *Column[T]) int { return cmp.Compare(a.CSV, b.CSV) })
	return columns
}

// ByField returns the column that a filter field of a leg or of a flow reads, or nil.
func (t *Table[T]) ByField(field string) *Column[T] {
	for _, c := range t.columns {
		if c.Label != "" && (c.Field() == field || c.FlowField() == field) {
			return c
		}
	}
	return nil
}
