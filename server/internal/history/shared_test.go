package history

import (
	"database/sql"
	"errors"
	"slices"
	"testing"
	"time"
)

func (db *DB) partitionsWithFlows(t *testing.T) (all, withFlows []string) {
	for query, list := range map[string]*[]string{
		"SELECT inhrelid::REGCLASS::TEXT FROM pg_inherits WHERE inhparent = 'flows'::REGCLASS ORDER BY 1": &all,
		"SELECT DISTINCT tableoid::REGCLASS::TEXT FROM flows ORDER BY 1":                                  &withFlows,
	} {
		must(0, db.read(t.Context(), func(s *session) error {
			return s.each(func(rows *sql.Rows) error {
				*list = append(*list, "")
				return rows.Scan(&(*list)[len(*list)-1])
			}, query)
		}))
	}
	return all, withFlows
}

func TestFlowsLieInTheirWeeksAndOnlyEmptyWeeksAreDropped(t *testing.T) {
	t.Parallel()
	db, march := inPostgres(t), func(day int) time.Time { return time.Date(2026, 3, day, 0, 0, 0, 0, time.UTC) }
	must(0, db.Partition(t.Context(), march(1), march(6)))
	upload(t, db, "a", sample("map.pcapng")) // of 2 March
	must(0, db.Partition(t.Context(), march(13), march(14)))
	if all, used := db.partitionsWithFlows(t); !slices.Equal(all, []string{"flows_20260226", "flows_20260312", "flows_other"}) || !slices.Equal(used, all[:1]) {
		t.Errorf("%v of %v", used, all)
	}
	if !must(db.Remove(t.Context(), "a")) {
		t.Fatal("the flows were not removed at once")
	}
	must(0, db.Partition(t.Context(), march(13), march(14)))
	// A week whose flows came first stays in the default partition.
	upload(t, db, "b", sample("map.pcapng"))
	must(0, db.Partition(t.Context(), march(1), march(2)))
	if all, used := db.partitionsWithFlows(t); !slices.Equal(all, []string{"flows_20260312", "flows_other"}) || !slices.Equal(used, all[1:]) || len(search(t, db, Query{})) == 0 {
		t.Errorf("%v of %v", used, all)
	}
}

func TestAFencedHistoryWritesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		lost := errors.New("lost")
		_, err := db.Fenced(func(*sql.Tx) error { return lost }).Store(t.Context(), Capture{ID: "a"}, flowsOf(t, load(t, sample("map.pcapng"))))
		if !errors.Is(err, lost) || len(search(t, db, Query{})) > 0 {
			t.Error(err)
		}
	})
}

func TestACaptureThatIsMarkedDeletedShowsNowhere(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		upload(t, db, "a", sample("map.pcapng"))
		first := search(t, db, Query{})[0].Head().ID
		must(0, db.MarkDeleted(t.Context(), "a"))
		if len(search(t, db, Query{})) > 0 || statistics(t, db, Query{}).All.Flows > 0 || must(db.Find(t.Context(), "a", first)) != nil {
			t.Error("its flows are shown")
		}
	})
}

func TestASearchThatARemovalOvertakesShowsNoHiddenFlow(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		upload(t, db, "a", sample("map.pcapng"))
		db.Hide("a")
		s := must(db.NewSearch(t.Context(), Query{}, nil))
		read, _, err := s.candidates(t.Context(), s.span.stretch(), false)
		removeAll(t, db, "a")
		if shown := must(s.test(read)); err != nil || len(read) == 0 || len(shown) > 0 {
			t.Errorf("%d of the %d flows that were read are shown", len(shown), len(read))
		}
	})
}
