package history

import (
	"slices"
	"strings"
	"sync"

	"starhash/dissect"
	"starhash/internal/column"
)

// The table leg_columns has a row for each leg of a listed flow, and a column for each of storedColumns.
// A span is in nanoseconds. Several texts share one value, with a separator before and after each.

type flowColumn = column.Column[dissect.Transaction]

const separator = "\x1f"

// isStored leaves out the kept columns whose tests SQL would not get right. Those are made on the records.
func isStored(c *flowColumn) bool { return c.Kept && !c.Ordinal && c.Spans == nil }

var storedColumns = sync.OnceValue(func() []*flowColumn { return dissect.FlowColumns().Where(isStored) })

func sqlName(c *flowColumn) string { return "tx_" + c.Name }

func sqlType(c *flowColumn) string {
	if c.IsText() {
		return "TEXT"
	}
	return "BIGINT"
}

var legColumnsTable = sync.OnceValue(func() table {
	names := []string{"start", "capture", "tx", "leg", "legs"}
	for _, c := range storedColumns() {
		names = append(names, sqlName(c))
	}
	return table{name: "leg_columns", columns: names}
})

// columnValues makes the values of storedColumns in memory that it reuses.
type columnValues struct {
	texts []string
	list  []byte
}

// of returns those of each leg in turn.
func (r *columnValues) of(f *Flow) []any {
	values := make([]any, 0, len(f.Legs)*len(storedColumns()))
	for _, t := range f.Legs {
		for _, c := range storedColumns() {
			values = append(values, r.valueOf(c, t))
		}
	}
	return values
}

func (r *columnValues) valueOf(c *flowColumn, t *dissect.Transaction) any {
	if !c.IsText() {
		if span, known := c.Span(t); known {
			return int64(span)
		}
		return nil
	}
	r.texts = c.AppendTexts(r.texts[:0], t)
	switch {
	case len(r.texts) == 0:
		return nil
	case !c.IsList():
		return storable(r.texts[0])
	}
	const mostCompared = 16
	r.list = append(r.list[:0], separator...)
	for i, text := range r.texts {
		if !slices.Contains(r.texts[:min(i, mostCompared)], text) {
			r.list = append(append(r.list, storable(text)...), separator...)
		}
	}
	return string(r.list)
}

var unstorable = strings.NewReplacer(separator, "\uFFFD", "\x00", "\uFFFD")

// storable replaces what would end a text early.
func storable(text string) string {
	if strings.Contains(text, separator) || strings.Contains(text, "\x00") {
		return unstorable.Replace(text)
	}
	return text
}
