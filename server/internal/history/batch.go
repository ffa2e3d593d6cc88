package history

import (
	"cmp"
	"slices"
)

var (
	legsTable   = table{name: "legs", columns: []string{"capture", "tx", "flow_start", "flow_capture", "flow_tx"}}
	termsTable  = table{name: "terms", columns: []string{"day", "term", "start", "capture", "tx", "imsi"}}
	titlesTable = table{name: "titles", columns: []string{"term", "capture"}, repeats: true}

	flowKeyColumns = []string{"start", "capture", "tx"}
	legKeyColumns  = legsTable.columns[:2]
	termKeyColumns = termsTable.columns[:5]
)

type legKey struct{ capture, tx int64 }

// batch gathers the rows that one transaction removes and adds, and writes them at the end, many to a statement.
type batch struct {
	*session
	captures captureCache
	rivals   rivals

	// removed holds the keys to delete from each place, and added the flows that are then written to theirs.
	removed map[place][]int64
	added   []*Flow
	isAdded map[*Flow]bool
	// legsBefore holds where the legs of removed flows led. Those that lead there again are left alone.
	legsBefore   map[legKey]rowKey
	removedTerms []int64
	totals       totalsChange
}

func newBatch(s *session) *batch {
	return &batch{
		session: s, captures: captureCache{}, removed: map[place][]int64{}, isAdded: map[*Flow]bool{},
		legsBefore: map[legKey]rowKey{}, totals: totalsChange{},
	}
}

// remove takes flows away that have been read from the database.
func (b *batch) remove(flows ...*Flow) {
	for _, f := range flows {
		key := f.key()
		b.removed[f.place] = append(b.removed[f.place], key.start, key.capture, key.tx)
		for _, t := range f.Legs {
			b.legsBefore[legKey{key.capture, txNumber(t.ID)}] = key
		}
		if f.place != listed {
			continue
		}
		b.totals.of(f).Uncount(f.Legs, f.lastTable)
		terms, _ := termsOf(f)
		for _, t := range terms {
			b.removedTerms = append(b.removedTerms, floor(key.start, day)/day, t.term, key.start, key.capture, key.tx)
		}
	}
}

func (b *batch) add(f *Flow, to place) {
	f.place, b.isAdded[f] = to, true
	b.added = append(b.added, f)
}

func (b *batch) move(f *Flow, to place) {
	if b.isAdded[f] {
		f.place = to
		return
	}
	b.remove(f)
	b.add(f, to)
}

// finish writes the batch. It goes through the tables in the order in which Partition locks them.
func (b *batch) finish() error {
	var values columnValues
	for _, f := range b.added {
		f.prepare(&values, f.place == listed)
	}
	defer func() {
		for _, f := range b.added {
			f.prepared = prepared{}
		}
	}()
	for _, step := range []func() error{b.writeRecords, b.writeColumns, b.writeTerms, b.writeLegs} {
		if err := step(); err != nil {
			return err
		}
	}
	return b.totals.save(b.session)
}

func (b *batch) writeRecords() error {
	for _, place := range places {
		values := make([]any, 0, len(b.added)*len(place.table().columns))
		for _, f := range b.added {
			if key := f.key(); f.place == place {
				received, carried := max(f.Received.UnixMicro(), 0), int64(0)
				if f.Carried != 0 {
					carried = 1
				}
				values = append(values, key.start, key.capture, key.tx, received, carried, f.record)
			}
		}
		if err := b.delete(string(place), flowKeyColumns, b.removed[place]); err != nil {
			return err
		}
		if err := b.insert(place.table(), values); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) writeColumns() error {
	legs, width := 0, len(storedColumns())
	for _, f := range b.added {
		legs += len(f.columns) / width
	}
	values := make([]any, 0, legs*len(legColumnsTable().columns))
	for _, f := range b.added {
		if f.place != listed {
			continue
		}
		key := f.key()
		for i := range f.Legs {
			values = append(values, key.start, key.capture, key.tx, int64(i), int64(len(f.Legs)))
			values = append(values, f.columns[i*width:][:width]...)
		}
		b.totals.of(f).Count(f.Legs)
	}
	if err := b.delete("leg_columns", flowKeyColumns, b.removed[listed]); err != nil {
		return err
	}
	return b.insert(legColumnsTable(), values)
}

func (b *batch) writeTerms() error {
	var terms, titles [][]int64
	isTitle := map[[2]int64]bool{}
	for _, f := range b.added {
		if f.place != listed {
			continue
		}
		key := f.key()
		for _, t := range f.terms {
			terms = append(terms, []int64{floor(key.start, day) / day, t.term, key.start, key.capture, key.tx, t.imsi})
		}
		for _, title := range f.titles {
			if row := [2]int64{title, key.capture}; !isTitle[row] {
				titles, isTitle[row] = append(titles, []int64{title, key.capture}), true
			}
		}
	}
	if err := b.delete("terms", termKeyColumns, b.removedTerms); err != nil {
		return err
	}
	if err := b.insert(termsTable, inOrder(terms)); err != nil {
		return err
	}
	return b.insert(titlesTable, inOrder(titles))
}

// inOrder returns the values of rows in the order of their table, so that each page is visited once.
func inOrder(rows [][]int64) (values []any) {
	slices.SortFunc(rows, slices.Compare)
	for _, row := range rows {
		if values == nil {
			values = make([]any, 0, len(rows)*len(row))
		}
		for _, value := range row {
			values = append(values, value)
		}
	}
	return values
}

func (b *batch) writeLegs() error {
	var rows [][]int64
	for _, f := range b.added {
		key := f.key()
		for _, t := range f.Legs {
			leg := legKey{key.capture, txNumber(t.ID)}
			if before, known := b.legsBefore[leg]; known && before == key {
				delete(b.legsBefore, leg)
			} else {
				rows = append(rows, []int64{leg.capture, leg.tx, key.start, key.capture, key.tx})
			}
		}
	}
	stale := make([]legKey, 0, len(b.legsBefore))
	for leg := range b.legsBefore {
		stale = append(stale, leg)
	}
	slices.SortFunc(stale, func(x, y legKey) int { return cmp.Or(cmp.Compare(x.capture, y.capture), cmp.Compare(x.tx, y.tx)) })
	var keys []int64
	for _, leg := range stale {
		keys = append(keys, leg.capture, leg.tx)
	}
	if err := b.delete("legs", legKeyColumns, keys); err != nil {
		return err
	}
	return b.insert(legsTable, inOrder(rows))
}
