// Package newcolumn_test has a program of its own, because it changes the table of columns for all of it.
package newcolumn_test

import (
	"bufio"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/column"
	"starhash/internal/report/render"
	"starhash/internal/report/stats"
	"starhash/internal/synth"
	"starhash/server/internal/history"
)

// This is the one place.
func init() {
	dissect.FlowColumns().Add(&column.Column[dissect.Transaction]{
		Name: "parity", Label: "Whether the IMSI is odd", Privacy: column.Public, Kept: true, JSON: "parity", CSV: 1000,
		Figures: &column.Figures{Place: 1000, Key: "parities", Title: "By parity", Heading: "Parity"},
		Text: func(t *dissect.Transaction) string {
			if t.IMSI == "" {
				return ""
			}
			return []string{"even", "odd"}[t.IMSI[len(t.IMSI)-1]%2]
		},
	})
}

const filter = `tx.parity == "odd"`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// traffic has three flows, of which two are odd.
func traffic() []byte {
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	for i := range 3 {
		n.Exchange([]synth.Link{n.A(synth.Subscriber(i + 1))}, nil, time.Millisecond, synth.Menu("*100#", "Done")...)
	}
	return file.Bytes()
}

func expectFigures(t *testing.T, report *stats.Report, odd int) {
	t.Helper()
	rows := report.Tables[len(report.Tables)-1].Rows
	at := 0
	if len(rows) > 1 && rows[1].Name == "odd" {
		at = 1
	}
	if len(rows) == 0 || rows[at].Flows != odd || rows[at].Filter != `flow.parity == "odd"` {
		t.Errorf("want %d odd flows in\n%s", odd, report.Text())
	}
	if !bytes.Contains(must(report.MarshalJSON()), []byte(`"parities":[{`)) || !strings.Contains(report.Text(), "PARITY") {
		t.Errorf("the table is not printed:\n%s", report.Text())
	}
}

func TestANewColumnIsInFiltersJSONCSVAndStatistics(t *testing.T) {
	t.Parallel()
	var lines, table bytes.Buffer
	asJSON, asCSV := render.NewRows(bufio.NewWriter(&lines), false, false), render.NewRows(bufio.NewWriter(&table), true, false)
	counter, query := stats.NewCounter(), dissect.Query{Filter: must(dissect.ParseFilter(filter))}
	must(dissect.ScanTransactions(t.Context(), bytes.NewReader(traffic()), query, func(leg *dissect.Transaction) error {
		counter.Add([]*dissect.Transaction{leg})
		must(0, asJSON.Transaction(leg))
		return asCSV.Transaction(leg)
	}))
	must(0, asJSON.Flush())
	must(0, asCSV.Flush())
	if strings.Count(lines.String(), `,"parity":"odd"}`+"\n") != 2 || strings.Count(lines.String(), "\n") != 2 {
		t.Error(lines.String())
	}
	if !strings.Contains(table.String(), ",parity\n") || strings.Count(table.String(), ",odd\n") != 2 {
		t.Error(table.String())
	}
	expectFigures(t, counter.Report(), 2)
}

func TestANewColumnIsInTheHistoryAlsoForFlowsThatItHad(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, history.FileName), must(os.ReadFile("../../../testdata/history-1/data/history.db")), 0o600))
	db := must(history.Embedded(dir))
	defer db.Close()
	must(0, db.Prepare(t.Context()))
	for done := false; !done; {
		done = must(db.Upgrade(t.Context()))
	}
	count := func() int {
		search := must(db.NewSearch(t.Context(), history.Query{Filter: filter}, nil))
		_, total, err := search.Page(t.Context(), "", 0, 1)
		if err != nil || search.InPackets {
			t.Fatal("the rows do not answer", err)
		}
		return total
	}
	before, file := count(), traffic()
	capture := dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
	must(0, capture.Index(t.Context(), bytes.NewReader(file), nil))
	var flows []*history.Flow
	for position := range 3 {
		flows = append(flows, must(history.NewFlowReader(capture).Flow([]*dissect.Transaction{capture.TransactionAt(position)})))
	}
	must(db.Store(t.Context(), history.Capture{ID: "new", Complete: true}, flows))
	if before == 0 || count() != before+2 {
		t.Errorf("%d odd flows before, and %d after", before, count())
	}
	for _, text := range []string{"", filter} {
		expectFigures(t, must(must(db.NewSearch(t.Context(), history.Query{Filter: text}, nil)).Statistics(t.Context())), before+2)
	}
}
