package render

import (
	"bufio"
	"encoding/json"
	"io"
	"slices"

	"starhash/dissect"
)

// Rows writes transactions or frames as CSV or as JSON Lines.
type Rows struct {
	out    *bufio.Writer
	table  *CSV
	fields []string
}

// NewRows writes the header row if the format is CSV. fields names the Values that the frames have.
func NewRows(out *bufio.Writer, asCSV, ofFrames bool, fields ...string) *Rows {
	rows := &Rows{out: out, fields: fields}
	if asCSV && ofFrames {
		rows.table = NewCSV(out, slices.Concat(frameColumns, fields)...)
	} else if asCSV {
		rows.table = NewCSV(out, transactionHeadings()...)
	}
	return rows
}

// JSONLines returns an encoder that writes one value a line, and does not escape <, > and &.
func JSONLines(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

// Transaction writes a row.
func (r *Rows) Transaction(t *dissect.Transaction) error {
	if r.table != nil {
		return r.table.transaction(t)
	}
	_, err := r.out.Write(append(t.AppendJSON(r.out.AvailableBuffer()), '\n'))
	return err
}

// Frame writes a row.
func (r *Rows) Frame(f *dissect.Frame) error {
	if r.table != nil {
		return r.table.frame(f)
	}
	if len(r.fields) == 0 {
		return JSONLines(r.out).Encode(f)
	}
	return JSONLines(r.out).Encode(struct {
		*dissect.Frame
		Columns map[string][]string `json:"columns"`
	}{f, ValuesByName(r.fields, f)})
}

// ValuesByName pairs a frame's Values with the names of their fields.
func ValuesByName(fields []string, f *dissect.Frame) map[string][]string {
	values := map[string][]string{}
	for i, name := range fields {
		values[name] = f.Values[i]
	}
	return values
}

// Flush writes what is buffered.
func (r *Rows) Flush() error { return r.out.Flush() }
