package history

import (
	"context"
	"database/sql"
	"slices"
	"strings"
	"time"
)

// place is a table of records. Each flow of each capture is in one of the three, and the table "legs" leads to its key.
type place string

const (
	// listed holds the flows that have ended. Only they have columns, terms and totals.
	listed place = "flows"
	// open holds the few flows of recordings that are going on. They are shown too, and are cheap to write again.
	open place = "open_flows"
	// copied holds the flows of which another capture holds more. They are not shown while it does.
	copied place = "copies"
)

var places = []place{listed, open, copied}

func (p place) table() table {
	return table{name: string(p), columns: []string{"start", "capture", "tx", "received", "carried", "record"}}
}

const flowColumns = "start, capture, received, record"

// eachFlow decodes the rows of a statement that selects flowColumns. visit must not use the session.
func (s *session) eachFlow(visit func(f *Flow, capture int64), statement string, args ...any) error {
	return s.each(func(rows *sql.Rows) error {
		var start, capture, received int64
		var record sql.RawBytes
		if err := rows.Scan(&start, &capture, &received, &record); err != nil {
			return err
		}
		f, err := decodeFlow(record, start)
		if err != nil {
			return err
		}
		f.Received = time.UnixMicro(received).UTC()
		visit(f, capture)
		return nil
	}, statement, args...)
}

// readFlows is eachFlow for flows that are kept, and so need their captures.
func (s *session) readFlows(captures captureCache, from place, statement string, args ...any) (all []*Flow, err error) {
	var numbers []int64
	err = s.eachFlow(func(f *Flow, capture int64) {
		f.place = from
		all, numbers = append(all, f), append(numbers, capture)
	}, statement, args...)
	for i := 0; i < len(all) && err == nil; i++ {
		all[i].Capture, err = captures.load(s, numbers[i])
	}
	if err != nil {
		return nil, err
	}
	return all, nil
}

func (p place) selecting(condition string) string {
	return "SELECT " + flowColumns + " FROM " + string(p) + " WHERE " + condition
}

// flows reads the rows that meet a condition.
func (s *session) flows(captures captureCache, from place, condition string, args ...any) ([]*Flow, error) {
	return s.readFlows(captures, from, from.selecting(condition), args...)
}

// flowsWith reads the rows whose columns hold one of some keys, as forKeys takes them.
func (s *session) flowsWith(captures captureCache, from place, columns []string, values []int64) (all []*Flow, err error) {
	err = s.forKeys(columns, values, func(condition string, args ...any) error {
		found, err := s.flows(captures, from, condition, args...)
		all = append(all, found...)
		return err
	})
	return all, err
}

func (s *session) flowsAt(captures captureCache, from place, keys []rowKey) ([]*Flow, error) {
	var values []int64
	for _, key := range keys {
		values = append(values, key.start, key.capture, key.tx)
	}
	return s.flowsWith(captures, from, flowKeyColumns, values)
}

// flowsAnywhere looks for keys in one place after another.
func (s *session) flowsAnywhere(captures captureCache, keys []rowKey, among ...place) (all []*Flow, err error) {
	missing := slices.Clone(keys)
	for _, from := range among {
		found, err := s.flowsAt(captures, from, missing)
		if err != nil {
			return nil, err
		}
		isFound := map[rowKey]bool{}
		for _, f := range found {
			isFound[f.key()] = true
		}
		all = append(all, found...)
		missing = slices.DeleteFunc(missing, func(key rowKey) bool { return isFound[key] })
	}
	return all, nil
}

// flowKeysOf returns the keys that some of a capture's transactions lead to.
func (s *session) flowKeysOf(capture int64, transactions ...int64) (map[int64]rowKey, error) {
	var values []int64
	for _, tx := range transactions {
		values = append(values, capture, tx)
	}
	keys := map[int64]rowKey{}
	collect := func(rows *sql.Rows) error {
		var tx int64
		var key rowKey
		err := rows.Scan(&tx, &key.start, &key.capture, &key.tx)
		keys[tx] = key
		return err
	}
	return keys, s.forKeys(legKeyColumns, values, func(condition string, args ...any) error {
		return s.each(collect, "SELECT "+strings.Join(legsTable.columns[1:], ", ")+" FROM legs WHERE "+condition, args...)
	})
}

// Find returns the flow that a capture's transaction is a leg of, or nil. If the flow went on in a later recording, it is that one's.
func (db *DB) Find(ctx context.Context, capture, transaction string) (f *Flow, err error) {
	err = db.read(ctx, func(s *session) error {
		c, err := s.capture(capture)
		if c == nil || db.isHidden(c) {
			return err
		}
		b := newBatch(s)
		if f, err = b.flowOfLeg(c.number, txNumber(transaction)); f == nil || f.place != copied || !f.Capture.Live {
			return err
		}
		if err := b.loadRivals(f.Capture, []*Flow{f}, listed, open); err != nil {
			return err
		}
		own := f
		for _, rival := range b.rivals.of(own) {
			if rival.Capture.follows(own.Capture) && !db.isHidden(rival.Capture) {
				f = rival
			}
		}
		return nil
	})
	if f == nil || err != nil || db.isHidden(f.Capture) {
		return nil, err
	}
	db.nameNodes(f)
	return f, nil
}

// flowOfLeg may lead to a later recording, since the first version kept no record of a flow that went on there.
func (b *batch) flowOfLeg(capture, tx int64) (*Flow, error) {
	for {
		keys, err := b.flowKeysOf(capture, tx)
		key, found := keys[tx]
		if !found || err != nil {
			return nil, err
		}
		if key.capture != capture {
			capture, tx = key.capture, key.tx
			continue
		}
		flows, err := b.flowsAnywhere(b.captures, []rowKey{key}, places...)
		if len(flows) == 0 {
			return nil, err
		}
		return flows[0], nil
	}
}
