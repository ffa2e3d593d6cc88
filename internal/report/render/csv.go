// Package render writes frames and transactions as text and CSV, for the
// command line and for downloads.
package render

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"starhash/dissect"
	"starhash/internal/column"
)

// CSV writes rows that a spreadsheet opens safely.
type CSV struct {
	out   *csv.Writer
	cells []string
}

// NewCSV writes a byte-order mark, without which Excel misreads UTF-8, and the header.
// Rows are written straight to out, whose Flush reports any error.
func NewCSV(out *bufio.Writer, header ...string) *CSV {
	c := &CSV{out: csv.NewWriter(out)}
	_, _ = out.WriteString("\ufeff")
	_ = c.Row(slices.Clone(header)...)
	return c
}

// isMangled tells whether a spreadsheet would run a cell as a formula, or read it as a number or date and so change it.
func isMangled(cell string) bool {
	return cell != "" && (strings.IndexByte("\t\r\n'", cell[0]) >= 0 || isFormula(cell) || looksNumeric(cell)) && !isPlainNumber(cell)
}

const whiteSpace = " \t\n\f\r"

func isFormula(cell string) bool {
	for _, r := range cell {
		if !strings.ContainsRune(whiteSpace, r) && !unicode.Is(unicode.Cf, r) {
			return strings.ContainsRune("=+-@＝＋－＠", r)
		}
	}
	return false
}

// looksNumeric tells a cell of digits and the marks of numbers and dates, which may end in an exponent.
func looksNumeric(cell string) bool {
	rest := strings.TrimLeftFunc(cell, func(r rune) bool { return isDigit(r) || strings.ContainsRune(whiteSpace+".,/-", r) })
	if rest == "" || rest == cell {
		return rest == ""
	}
	if rest[0] != 'e' && rest[0] != 'E' {
		return false
	}
	if rest = rest[1:]; rest != "" && (rest[0] == '+' || rest[0] == '-') {
		rest = rest[1:]
	}
	return allDigits(rest)
}

// isPlainNumber tells a number that a spreadsheet shows as it is: a short one, without leading or trailing zeros.
func isPlainNumber(cell string) bool {
	const mostDigits = 9
	whole, fraction, hasPoint := strings.Cut(strings.TrimPrefix(cell, "-"), ".")
	if !allDigits(whole) || len(whole) > mostDigits || whole[0] == '0' && whole != "0" {
		return false
	}
	return !hasPoint || allDigits(fraction) && !strings.HasSuffix(fraction, "0")
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func allDigits(text string) bool { return text != "" && strings.TrimLeftFunc(text, isDigit) == "" }

// Row writes cells. A cell that a spreadsheet would run or change gets a leading apostrophe.
func (c *CSV) Row(cells ...string) error {
	for i, cell := range cells {
		if isMangled(cell) {
			cells[i] = "'" + cell
		}
	}
	return c.out.Write(cells)
}

const timeLayout = "2006-01-02T15:04:05.000000Z"

var frameColumns = []string{"frame", "time", "from", "to", "protocol", "length", "summary", "transactions", "findings"}

type flowColumn = column.Column[dissect.Transaction]

var transactionColumns = sync.OnceValue(dissect.FlowColumns().InCSV)

func transactionHeadings() (headings []string) {
	for _, c := range transactionColumns() {
		headings = append(headings, cmp.Or(c.Heading, c.Name))
	}
	return headings
}

func (c *CSV) transaction(t *dissect.Transaction) error {
	c.cells = c.cells[:0]
	for _, each := range transactionColumns() {
		c.cells = append(c.cells, cellOf(each, t))
	}
	return c.Row(c.cells...)
}

// cellOf gives each of a column's values once, with spaces between them. Spans are in seconds.
func cellOf(c *flowColumn, t *dissect.Transaction) string {
	switch {
	case c.Cell != nil:
		return c.Cell(t)
	case c.Texts != nil:
		return distinct(c.Texts(nil, t))
	case c.IsText():
		return c.TextOf(t)
	}
	var seconds []string
	for _, span := range c.AppendSpans(nil, t) {
		seconds = append(seconds, strconv.FormatFloat(float64(span.Microseconds())/1e6, 'f', -1, 64))
	}
	return distinct(seconds)
}

func distinct(texts []string) string {
	if len(texts) < 2 {
		return strings.Join(texts, " ")
	}
	kept, seen := texts[:0], map[string]bool{}
	for _, text := range texts {
		if !seen[text] {
			seen[text] = true
			kept = append(kept, text)
		}
	}
	return strings.Join(kept, " ")
}

func (c *CSV) frame(f *dissect.Frame) error {
	cells := []string{
		strconv.Itoa(f.Number), f.Time.Format(timeLayout), f.From, f.To, f.Protocol, strconv.Itoa(f.Length),
		f.Summary, strings.Join(f.Transactions, " "), rules(f.Findings),
	}
	for _, values := range f.Values {
		cells = append(cells, strings.Join(values, ","))
	}
	return c.Row(cells...)
}
