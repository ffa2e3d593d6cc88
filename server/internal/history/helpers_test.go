package history

import (
	"bytes"
	"testing"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/report/stats"
	"starhash/internal/synth"
	"starhash/internal/testenv"
	"starhash/server/internal/postgres"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readied(tb testing.TB, db *DB) *DB {
	tb.Cleanup(func() { _ = db.Close() })
	if err := db.Prepare(tb.Context()); err != nil {
		tb.Fatal(err)
	}
	return db
}

func embedded(tb testing.TB) *DB { return readied(tb, must(Embedded(tb.TempDir()))) }

func inPostgres(tb testing.TB) *DB {
	database := must(postgres.Open(testenv.PostgreSQL(tb), "test"))
	tb.Cleanup(func() { _ = database.Close() })
	return readied(tb, New(database.History, PostgreSQL))
}

// onBoth runs a test on an empty history in each database.
func onBoth(t *testing.T, test func(*testing.T, *DB)) {
	t.Parallel()
	for name, open := range map[string]func(testing.TB) *DB{"SQLite": embedded, "PostgreSQL": inPostgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, open(t))
		})
	}
}

func record(write func(*synth.Network)) []byte {
	var file bytes.Buffer
	write(synth.NewNetwork(&file))
	return file.Bytes()
}

func sample(name string) []byte { return must(captures.Sample{File: name}.Data()) }

func load(tb testing.TB, file []byte) *dissect.Capture {
	c := dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
	if err := c.Index(tb.Context(), bytes.NewReader(file), nil); err != nil {
		tb.Fatal(err)
	}
	return c
}

// legsOf returns the legs of each of a capture's flows, with their secrets.
func legsOf(c *dissect.Capture) (flows [][]*dissect.Transaction) {
	for position := range c.Summary().Transactions {
		if positions := c.FlowAt(position); positions[0] == position {
			var legs []*dissect.Transaction
			for _, leg := range positions {
				legs = append(legs, c.TransactionAt(leg))
			}
			flows = append(flows, legs)
		}
	}
	return flows
}

func flowsOf(tb testing.TB, c *dissect.Capture) (flows []*Flow) {
	reader := NewFlowReader(c)
	for _, legs := range legsOf(c) {
		f, err := reader.Flow(legs)
		if err != nil {
			tb.Fatal(err)
		}
		flows = append(flows, f)
	}
	return flows
}

func upload(tb testing.TB, db *DB, id string, file []byte) *dissect.Capture {
	c := load(tb, file)
	must(db.Store(tb.Context(), Capture{ID: id, Complete: true}, flowsOf(tb, c)))
	return c
}

func search(tb testing.TB, db *DB, q Query) []*Flow {
	tb.Helper()
	flows, total, err := must(db.NewSearch(tb.Context(), q, nil)).Page(tb.Context(), "", 0, 1<<30)
	if err != nil || total != len(flows) {
		tb.Fatalf("%+v: %d flows of %d: %v", q, len(flows), total, err)
	}
	return flows
}

func statistics(tb testing.TB, db *DB, q Query) *stats.Report {
	tb.Helper()
	report, err := must(db.NewSearch(tb.Context(), q, nil)).Statistics(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return report
}
