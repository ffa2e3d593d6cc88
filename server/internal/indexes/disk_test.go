package indexes

import (
	"os"
	"reflect"
	"testing"

	"starhash/internal/report/stats"
	"starhash/server/internal/store"
)

// requestsOnDisk makes a capture large enough for its index to be stored.
const requestsOnDisk = 400

// reopen closes a capture's index as a restart would, and opens it again.
func (r rig) reopen(x *Index, c store.Capture) *Index {
	r.lock.Lock()
	r.drop(x)
	r.lock.Unlock()
	x.Release()
	return r.indexed(c)
}

func (r rig) stat(path string) os.FileInfo {
	r.Helper()
	info, err := os.Stat(path)
	if err != nil {
		r.Fatal(err)
	}
	return info
}

func (r rig) statistics(x *Index) *stats.Report {
	r.Helper()
	report, err := x.Statistics(r.Context(), "")
	if err != nil {
		r.Fatal(err)
	}
	return report
}

func TestAnIndexAndItsTotalsComeBackFromDisk(t *testing.T) {
	r := start(t)
	c := r.add(requestsOnDisk)
	built := r.indexed(c)
	counted, last := r.statistics(built), built.TransactionAt(requestsOnDisk-1)
	index, totals := r.stat(r.store.IndexPath(c.ID)), r.stat(r.store.TotalsPath(c.ID))
	if use := r.store.DiskUse(c); use != c.Size+index.Size()+totals.Size() {
		t.Errorf("the capture is said to take %d bytes", use)
	}

	restored := r.reopen(built, c)
	changed, _ := restored.Changes(0, 2*requestsOnDisk)
	if !reflect.DeepEqual(restored.Transaction(last.ID), last) || len(changed) != requestsOnDisk || !reflect.DeepEqual(r.statistics(restored).Tables, counted.Tables) {
		t.Errorf("it differs, with %d transactions", len(changed))
	}
	if !r.stat(r.store.IndexPath(c.ID)).ModTime().Equal(index.ModTime()) || !r.stat(r.store.TotalsPath(c.ID)).ModTime().Equal(totals.ModTime()) {
		t.Error("the index or the totals were written again")
	}

	restored.Release()
	if err := r.Delete(c.ID); err != nil || r.store.DiskUse(c) != c.Size {
		t.Errorf("its caches outlive the capture: %v", err)
	}
}

func TestADamagedIndexIsMadeAgain(t *testing.T) {
	r := start(t)
	c := r.add(requestsOnDisk)
	x := r.indexed(c)
	want := r.statistics(x).All
	overwrite := func(at int64) func(string) error {
		return func(path string) error {
			file, err := os.OpenFile(path, os.O_WRONLY, 0)
			if err != nil {
				return err
			}
			defer file.Close()
			_, err = file.WriteAt([]byte("damage"), at)
			return err
		}
	}
	for name, harm := range map[string]func(path string) error{
		"missing": os.Remove, "cut": func(path string) error { return os.Truncate(path, 40) }, "header": overwrite(0), "page": overwrite(100),
	} {
		for _, path := range []string{r.store.IndexPath(c.ID), r.store.TotalsPath(c.ID)} {
			if err := harm(path); err != nil {
				t.Fatal(err)
			}
			r.reopen(x, c).Release() // damage within a page is found once the index is open
			x = r.indexed(c)
			if got := r.statistics(x).All; !reflect.DeepEqual(got, want) || x.CheckIndex(t.Context()) != nil {
				t.Errorf("%s in %s: %+v", name, path, got)
			}
		}
	}
}

func TestASmallCaptureHasNoIndexOnDisk(t *testing.T) {
	r := start(t)
	c := r.add(3)
	if report := r.statistics(r.indexed(c)); report.All.Flows != 3 || r.store.DiskUse(c) != c.Size {
		t.Errorf("%d flows in %d bytes", report.All.Flows, r.store.DiskUse(c))
	}
}
