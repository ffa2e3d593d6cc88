package history

import (
	"database/sql"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/internal/testenv"
	"starhash/server/internal/postgres"
)

// released returns the history of the first version that server/testdata holds, not yet prepared.
func released(t *testing.T) *DB {
	dir := t.TempDir()
	must(0, os.WriteFile(filepath.Join(dir, FileName), must(os.ReadFile("../../testdata/history-1/data/history.db")), 0o600))
	return must(Embedded(dir))
}

// releasedInPostgres has the same rows in the first version's schema, in a week that has its own partitions.
func releasedInPostgres(t *testing.T) *DB {
	database := must(postgres.Open(testenv.PostgreSQL(t), "test"))
	t.Cleanup(func() { _ = database.Close() })
	must(database.History.Exec("CREATE SCHEMA " + postgres.HistorySchema + ";" + PostgreSQL.firstSchema() +
		"CREATE TABLE flows_20260226 PARTITION OF flows FOR VALUES FROM (1772064000000000) TO (1772668800000000);" +
		"CREATE TABLE terms_20260226 PARTITION OF terms FOR VALUES FROM (20510) TO (20517)"))
	from, to := readied(t, released(t)), New(database.History, PostgreSQL)
	must(0, to.transact(t.Context(), to.writer, nil, func(target *session) error {
		numbers := map[int64]int64{}
		for _, c := range must(from.Captures(t.Context())) {
			numbers[c.number] = c.number
			must(0, target.insertCapture(c))
		}
		return from.read(t.Context(), func(source *session) error {
			for _, table := range copiedTables {
				must(copyRows(t.Context(), source, target, table, numbers))
			}
			return nil
		})
	}))
	return to
}

func TestTheFirstVersionAnswersAlikeBeforeAndAfterItsUpgrade(t *testing.T) {
	t.Parallel()
	for name, open := range map[string]func(*testing.T) *DB{"SQLite": released, "PostgreSQL": releasedInPostgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			db := readied(t, open(t))
			answers := func() (all []string) {
				for _, filter := range []string{"", `tx.interface == "um"`, "failed", `tx.node contains "HLR" && !tx.error`, "*100#"} {
					flows := search(t, db, Query{Filter: filter})
					expectToFind(t, db, filter, urls(flows))
					for _, f := range flows {
						all = append(all, f.URL(), string(must(db.Find(t.Context(), f.Capture.ID, f.Head().ID)).Head().AppendJSON(nil)))
					}
					all = append(all, string(must(statistics(t, db, Query{Filter: filter}).MarshalJSON())))
					if len(flows) == 0 {
						t.Errorf("%q finds nothing", filter)
					}
				}
				return all
			}
			before, needed := answers(), must(db.NeedsUpgrade(t.Context()))
			for done := false; !done; {
				done = must(db.Upgrade(t.Context()))
			}
			if diff := cmp.Diff(before, answers()); diff != "" {
				t.Error(diff)
			}
			if !needed || must(db.NeedsUpgrade(t.Context())) || rowsIn(db, "leg_columns") < rowsIn(db, "flows") {
				t.Errorf("%d flows have %d rows of columns", rowsIn(db, "flows"), rowsIn(db, "leg_columns"))
			}
			for _, c := range must(db.Captures(t.Context())) {
				removeAll(t, db, c.ID)
			}
			if left := rowsIn(db, "terms") + rowsIn(db, "legs") + rowsIn(db, "leg_columns"); left > 0 {
				t.Errorf("%d rows outlast their flows", left)
			}
			must(0, db.Partition(t.Context(), time.Now(), time.Now()))
		})
	}
}

func TestAnUpgradeGoesOnInStepsAndFindsFlowsThatWereCountedTwice(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		file := load(t, month())
		// The first version took no two uploads for the same, as this one does not for two sites.
		for _, id := range []string{"one", "two"} {
			must(db.Store(t.Context(), Capture{ID: id, Live: true, Site: id, Complete: true}, flowsOf(t, file)))
		}
		must(db.writer.Exec("UPDATE captures SET live = FALSE; DELETE FROM leg_columns; ALTER TABLE leg_columns DROP COLUMN tx_error"))
		must(0, db.addColumns(t.Context()))
		const filter = `tx.interface == "map"`
		twice, steps := len(search(t, db, Query{Filter: filter})), 0
		for done := false; !done; steps++ {
			done = must(db.Upgrade(t.Context()))
			found := search(t, db, Query{Filter: filter})
			expectToFind(t, db, filter, urls(found))
			starts := slices.CompactFunc(slices.Clone(found), func(a, b *Flow) bool { return a.Head().Start.Equal(b.Head().Start) })
			if len(starts) != twice/2 || done && len(found) != twice/2 {
				t.Errorf("after %d steps, %d flows at %d times, want %d", steps+1, len(found), len(starts), twice/2)
			}
		}
		var unfilled sql.NullInt64
		if must(0, db.reader.QueryRow("SELECT unfilled FROM history").Scan(&unfilled)); steps < 2 || unfilled.Valid {
			t.Errorf("%d steps", steps)
		}
	})
}
