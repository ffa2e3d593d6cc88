// Package render writes frames and transactions as text and CSV, for the
// command line and for downloads.
package render

import (
	"encoding/csv"
	"io"
	"regexp"
	"strconv"
	"strings"

	"starhash/dissect"
)

// CSV writes rows that a spreadsheet opens safely.
type CSV struct{ out *csv.Writer }

// NewCSV writes a byte-order mark, without which Excel misreads UTF-8, and the header.
func NewCSV(w io.Writer, header ...string) (*CSV, error) {
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return nil, err
	}
	c := &CSV{csv.NewWriter(w)}
	return c, c.Row(header...)
}

var (
	plainNumber = regexp.MustCompile(`^-?(0|[1-9]\d{0,8})(\.\d*[1-9])?$`)
	// mangled matches what a spreadsheet would run as a formula, or read as a number or date and so change.
	mangled = regexp.MustCompile(`^[\s\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n']|^[\d\s.,/-]+([eE][+-]?\d+)?$`)
)

// Row writes cells. One that would not stay as it is gets a leading apostrophe.
func (c *CSV) Row(cells ...string) error {
	for i, cell := range cells {
		if mangled.MatchString(cell) && !plainNumber.MatchString(cell) {
			cells[i] = "'" + cell
		}
	}
	return c.out.Write(cells)
}

// Flush writes what is buffered.
func (c *CSV) Flush() error {
	c.out.Flush()
	return c.out.Error()
}

const timeLayout = "2006-01-02T15:04:05.000000Z"

// The headers of Transaction and Frame.
var (
	TransactionColumns = []string{
		"id", "flow", "interface", "kind", "initiator", "start", "duration", "imsi", "tmsi", "msisdn", "mmi",
		"operations", "request", "answer", "outcome", "findings", "from", "to",
	}
	FrameColumns = []string{"frame", "time", "from", "to", "protocol", "length", "summary", "transactions", "findings"}
)

// Transaction writes a row.
func (c *CSV) Transaction(t *dissect.Transaction) error {
	var operations []string
	for _, o := range t.Operations {
		operations = append(operations, o.Name)
	}
	return c.Row(t.ID, t.Flow, t.Interface, t.Kind, t.Initiator, t.Start.Format(timeLayout),
		strconv.FormatFloat(float64(t.Duration.Microseconds())/1e6, 'f', -1, 64), t.IMSI, t.TMSI, t.MSISDN, t.MMI,
		strings.Join(operations, " "), Request(t), Answer(t), t.Outcome, rules(t.Findings), t.From.String(), t.To.String())
}

// Frame writes a row.
func (c *CSV) Frame(f *dissect.Frame) error {
	return c.Row(strconv.Itoa(f.Number), f.Time.Format(timeLayout), f.From, f.To, f.Protocol, strconv.Itoa(f.Length),
		f.Summary, strings.Join(f.Transactions, " "), rules(f.Findings))
}
