package render

import (
	"bufio"
	"encoding/json"
	"io"

	"starhash/dissect"
)

// Rows writes transactions or frames as CSV or as JSON Lines.
type Rows struct {
	out   *bufio.Writer
	table *CSV
}

// NewRows writes the header row if the format is CSV.
func NewRows(out *bufio.Writer, asCSV, ofFrames bool) *Rows {
	rows := &Rows{out: out}
	if asCSV && ofFrames {
		rows.table = NewCSV(out, frameColumns...)
	} else if asCSV {
		rows.table = NewCSV(out, transactionColumns...)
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
	return JSONLines(r.out).Encode(f)
}

// Flush writes what is buffered.
func (r *Rows) Flush() error { return r.out.Flush() }
